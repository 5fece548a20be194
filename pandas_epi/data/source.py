"""The frame of one call. Each column is read once, however many analyses the call is made of."""

import copy
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.columns import check_frame, get_column
from pandas_epi.data.contents.amounts import check_finite, read_frequencies, read_numbers
from pandas_epi.data.contents.codes import BLOCK_ROWS, Codes, Floats, Ints, Mask, encode
from pandas_epi.data.contents.kinds import Content, Kind, content_of
from pandas_epi.data.contents.levels import Levels, settle_levels
from pandas_epi.data.contents.tally import tally

_BY_DTYPE = {"M": Kind.DATE, "m": Kind.DURATION}


class Source:
    def __init__(self, frame: pd.DataFrame, sizes: Mapping[str, Hashable] | None = None) -> None:
        """``sizes`` are the columns of weights and trials, by role. A row of size 0 holds no one."""
        check_frame(frame)
        self.frame, self._sizes = frame, sizes or {}
        # Columns that a row must also have to be complete, though the analysis does not use them.
        self.required: tuple[Hashable, ...] = ()
        self._replaced: dict[Hashable, pd.Series[Any]] = {}
        self._codes: dict[Hashable, Codes] = {}
        self._levels: dict[Hashable, tuple[Levels, Ints]] = {}

    def column(self, name: Hashable) -> "pd.Series[Any]":
        return self._replaced[name] if name in self._replaced else get_column(self.frame, name, "column")

    def codes(self, name: Hashable) -> Codes:
        codes = self._codes.get(name) or encode(self.column(name), name)
        # Keeping a measurement's codes would double its memory.
        if codes.size <= BLOCK_ROWS // 16:
            self._codes[name] = codes
        return codes

    def levels(self, name: Hashable) -> Levels:
        return self._settled(name)[0]

    def level_of_rows(self, name: Hashable) -> Ints:
        """−1 where a row has none."""
        return self._settled(name)[1][self.codes(name).slots]

    def content(self, name: Hashable) -> Content:
        column = self.column(name)
        if column.dtype.kind in _BY_DTYPE:
            return Content(_BY_DTYPE[column.dtype.kind])
        if column.dtype.kind in "iuf":
            # Three distinct values prove that numbers are no flag, which spares sorting a million of them.
            some = column.iloc[:1000].to_numpy(dtype=float, na_value=np.nan)
            some = some if self._occupied is None else some[self._occupied[:1000]]
            if len(np.unique(some[~np.isnan(some)])) > 2:
                return Content(Kind.NUMBER, is_numeric=True)
        return content_of(self.levels(name))

    def numbers(self, name: Hashable, role: str) -> Floats:
        """Finite numbers, with NaN where they are missing. This may be a view of the caller's data."""
        numbers = read_numbers(self.column(name), name, role)
        check_finite(numbers, f"{role} {name!r}", self.column(name))
        return numbers

    def gaps(self, name: Hashable) -> Mask:
        """The rows that miss a value."""
        if self.content(name).kind is Kind.NUMBER:
            return np.isnan(read_numbers(self.column(name), name, "The"))
        return self.level_of_rows(name) < 0

    def complete_for(self, names: Iterable[Hashable]) -> "Source":
        """The same frame, in which a row that misses one of these columns is left out and counted."""
        other = copy.copy(self)
        other.required = (*self.required, *names)
        return other

    def with_scores(self, name: Hashable, scores: Floats) -> "Source":
        """The same frame, with a number in place of each of a column's levels."""
        other = copy.copy(self)
        numbers = np.append(scores, np.nan)[self.level_of_rows(name)]
        other._replaced = self._replaced | {name: pd.Series(numbers, index=self.frame.index)}
        other._codes, other._levels = dict(self._codes), dict(self._levels)
        other._codes.pop(name, None)
        other._levels.pop(name, None)
        return other

    def _settled(self, name: Hashable) -> tuple[Levels, Ints]:
        if name not in self._levels:
            codes = self.codes(name)
            cells = tally([codes], [] if self._occupied is None else [self._occupied * 1.0])
            people = cells.sums[0] if cells.sums else cells.rows
            self._levels[name] = settle_levels(name, codes, cells.slots[0], people > 0)
        return self._levels[name]

    @cached_property
    def _occupied(self) -> Mask | None:
        """The rows that hold someone, unless all do."""
        filled = [read_frequencies(self.column(name), name, role) != 0 for role, name in self._sizes.items()]
        return None if all(each.all() for each in filled) else np.all(filled, axis=0)
