"""What a pooled row says of its imputations. It is kept as JSON in one cell, which any file format preserves."""

import json
from dataclasses import asdict, dataclass, field, fields
from functools import lru_cache


@dataclass(frozen=True, kw_only=True)
class Imputed:
    """Columns go by their labels. Whatever is not known of another program's imputations is empty."""

    n_rows: int = 0
    n_incomplete: int | None = None
    n_imputed: dict[str, int] = field(default_factory=dict)
    methods: dict[str, str] = field(default_factory=dict)
    iterations: int = 0
    # The listed columns and the outcome.
    predictors: list[str] = field(default_factory=list)
    time: str = ""
    design: list[str] = field(default_factory=list)
    by: list[str] = field(default_factory=list)
    shift: dict[str, float] = field(default_factory=dict)

    def to_cell(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False)


@lru_cache(maxsize=64)
def read_imputed(cell: str) -> Imputed:
    """A later version may have saved more than this one knows, and a cell that was cut short says nothing."""
    try:
        stored = json.loads(cell)
        return Imputed(**{each.name: stored[each.name] for each in fields(Imputed) if each.name in stored})
    except (ValueError, TypeError):
        return Imputed()
