"""Some of an engine's rows, which say whether grouping by some columns is worth a pass."""

import math
from collections.abc import Hashable, Sequence
from functools import cached_property, partial

import numpy as np
import pandas as pd

from pandas_epi.data.columns import frame_of
from pandas_epi.data.contents.codes import encode
from pandas_epi.data.contents.tally import tally
from pandas_epi.data.engines import grouping
from pandas_epi.data.engines.adapter import Adapter, Sums

# A column of text or whole numbers is taken to have about this many values, and one of dates this many.
_USUAL_LEVELS, _USUAL_DATES = 100, 30_000


class Glimpse:
    """The table's first rows. If those may be unrepresentative, a sample of the whole table, which costs one pass."""

    def __init__(self, engine: Adapter, names: Sequence[Hashable], is_spread: bool = False) -> None:
        self._is_spread = is_spread
        self._engine, self._selection = engine, grouping.Selection(engine, names)
        self._size = grouping.MOST_PATTERNS // 10

    @cached_property
    def frame(self) -> pd.DataFrame:
        selection, found = self._selection, self._first
        # As in a registry's early years, before something was measured.
        has_dull = any(
            found[alias].nunique() < 2 for alias in selection.schema if self._likely_levels(alias) == math.inf
        )
        if (self._is_spread or has_dull) and self.n_rows > len(found):
            draw = partial(_drawn, self._size / self.n_rows)
            found = pd.concat(
                self._engine.total(selection.with_wide_as_text()[0], draw)["rows"], ignore_index=True
            )
        return frame_of({selection.label[alias]: found[alias] for alias in selection.schema})

    @cached_property
    def _first(self) -> pd.DataFrame:
        first = self._engine.first_rows(self._selection.with_wide_as_text()[0], self._size)
        if len(first) < self._size:
            self._engine.check_unchanged("rows", len(first))
        return first

    @cached_property
    def n_rows(self) -> int:
        if len(self._first) < self._size:
            return len(self._first)
        count = self._engine.count_rows(self._selection.frame)
        self._engine.check_unchanged("rows", count)
        return count

    def is_numeric(self, name: Hashable) -> bool:
        return self._selection.is_numeric(name)

    def holds_dates(self, name: Hashable) -> bool:
        """As such, and not as text, whose order of day and month could differ from batch to batch."""
        nw, dtype = self._engine.narwhals, self._selection.schema[self._selection.alias[name]]
        return dtype in (nw.Date, nw.Datetime) or pd.api.types.infer_dtype(self.frame[name]) in (
            "date",
            "datetime",
            "datetime64",
        )

    def is_naive_time(self, name: Hashable) -> bool:
        dtype = self._selection.schema[self._selection.alias[name]]
        return dtype == self._engine.narwhals.Datetime and not dtype.time_zone

    def has_too_many(self, names: Sequence[Hashable]) -> bool:
        """Whether their patterns look set to pass the limit. Where their types make that unlikely, nothing is read."""
        if (
            math.prod(self._likely_levels(self._selection.alias[name]) for name in dict.fromkeys(names))
            <= grouping.MOST_PATTERNS
        ):
            return False
        return self.expected_patterns(names) > grouping.MOST_PATTERNS

    def expected_patterns(self, names: Sequence[Hashable]) -> float:
        """In the whole frame, from those seen once and twice so far (Chao 1984; Shen, Chao and Lin 2003)."""
        if self.frame.empty or not names:
            return 0
        seen = tally([encode(self.frame[name], name) for name in dict.fromkeys(names)]).rows
        once, twice, size = np.sum(seen == 1), np.sum(seen == 2), len(self.frame)
        # With so few, the frame needn't even be counted.
        if not once or (twice and len(seen) + once**2 / (2 * twice) <= self._size):
            return len(seen)
        new = (self.n_rows - size) * once / size
        unseen = once**2 / (2 * twice) if twice else math.inf
        return float(len(seen) + (-unseen * math.expm1(-new / unseen) if twice else new))

    def _likely_levels(self, alias: str) -> float:
        nw, dtype = self._engine.narwhals, self._selection.schema[alias]
        if dtype.is_float() or dtype in (nw.Datetime, nw.Duration, nw.Decimal):
            return math.inf
        return {nw.Boolean: 2, nw.Date: _USUAL_DATES}.get(dtype.base_type(), _USUAL_LEVELS)


def _drawn(share: float, batch: pd.DataFrame) -> Sums:
    return {"rows": [batch[np.random.default_rng(len(batch)).random(len(batch)) < share]]}
