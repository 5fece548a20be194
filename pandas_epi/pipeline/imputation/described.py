"""The columns in which a pooled row says how its imputations were made."""

from collections.abc import Hashable, Iterable
from typing import Any

from pandas_epi.data.columns import column_label
from pandas_epi.names import join_names
from pandas_epi.pipeline.imputation.origin import Origin
from pandas_epi.result.imputed import Imputed


def origin_columns(origin: Origin) -> dict[str, Any]:
    """Each must be in the glossary's ``OF_IMPUTATIONS``."""
    found = described(origin)
    shifts = join_names(f"{name}: {amount:+g}" for name, amount in found.shift.items())
    return {"imputation_shift": shifts, "imputation_data": found.to_cell()}


def described(origin: Origin) -> Imputed:
    counts = {column_label(name): int(count) for name, count in origin.n_imputed.items() if count}
    apart = (origin.time, origin.entry)
    return Imputed(
        n_rows=int(origin.n_rows),
        n_incomplete=None if origin.n_incomplete is None else int(origin.n_incomplete),
        n_imputed=counts,
        methods={column_label(name): method for name, method in origin.methods.items()},
        iterations=int(origin.iterations),
        predictors=_labels(name for name in (*origin.columns, origin.outcome) if name not in apart),
        time="" if origin.time is None else column_label(origin.time),
        design=_labels(origin.design),
        by=_labels(origin.by),
        shift={column_label(name): float(amount) for name, amount in origin.shift.items() if amount},
    )


def _labels(names: Iterable[Hashable]) -> list[str]:
    return list(dict.fromkeys(column_label(name) for name in names if name is not None))
