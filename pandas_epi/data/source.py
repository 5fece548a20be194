"""The frame of one call. Each column is read once, however many analyses the call is made of."""

import copy
from collections.abc import Callable, Hashable, Iterable, Mapping, Sized
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from pandas_epi.data.columns import check_frame, get_column
from pandas_epi.data.contents.amounts import check_finite, read_duration, read_frequencies, read_numbers
from pandas_epi.data.contents.codes import BLOCK_ROWS, Codes, Floats, Ints, Mask, as_floats, encode
from pandas_epi.data.contents.dates import days_of_dates, days_since_1970
from pandas_epi.data.contents.doubts import UNKNOWN_CODES, warn_of_codes
from pandas_epi.data.contents.kinds import Content, Kind, content_of
from pandas_epi.data.contents.levels import Levels, settle_levels
from pandas_epi.data.contents.patterns import holds_patterns
from pandas_epi.data.contents.tally import tally
from pandas_epi.data.engines.stream import Stream
from pandas_epi.errors import InputError

T = TypeVar("T")

_FIRST_ROWS = 2000
_FEWEST_WIDE = 4
_BY_DTYPE = {"M": Kind.DATE, "m": Kind.DURATION}


class Source:
    def __init__(self, frame: pd.DataFrame, sizes: Mapping[str, Hashable] | None = None) -> None:
        """``sizes`` are the columns of weights and trials, by role. A row of size 0 holds no one."""
        check_frame(frame)
        self.frame, self._sizes = frame, sizes or {}
        # Columns that a row must also have to be complete, though the analysis does not use them.
        self.required: tuple[Hashable, ...] = ()
        # In a call on many columns, one that is empty keeps a row, where alone it would be refused.
        self.is_one_of_many = False
        # Where the rows are stand-ins for an engine's, the way to those.
        self.stream: Stream | None = None
        # In one of several imputations: the columns that differ between them, and the decisions that they all share.
        self.imputed: frozenset[Hashable] = frozenset()
        self.decisions: dict[Hashable, Any] | None = None
        self._replaced: dict[Hashable, pd.Series[Any]] = {}
        self._codes: dict[Hashable, Codes] = {}
        self._contents: dict[Hashable, Content] = {}
        # Where the rows stand in a survey, by its id.
        self.samples: dict[int, Any] = {}
        # Each column's levels, and the level of each of its codes' slots. Counting adds those that it meets first.
        self.settled: dict[Hashable, tuple[Levels, Ints]] = {}

    def column(self, name: Hashable) -> "pd.Series[Any]":
        return self._replaced[name] if name in self._replaced else get_column(self.frame, name, "column")

    def codes(self, name: Hashable) -> Codes:
        codes = self._codes.get(name) or encode(self.column(name), name)
        # Keeping a measurement's codes would double its memory.
        if codes.size <= BLOCK_ROWS // 16:
            self._codes[name] = codes
        return codes

    def levels(self, name: Hashable) -> Levels:
        return self._settle(name)[0]

    def level_of_rows(self, name: Hashable) -> Ints:
        """−1 where a row has none."""
        return self._settle(name)[1][self.codes(name).slots]

    def rows_at(self, name: Hashable, levels: Mask) -> Mask:
        """The rows at some of a column's levels."""
        codes = self.codes(name)
        slots = np.flatnonzero(np.append(levels, False)[self._settle(name)[1]])
        return (
            np.isin(codes.codes, slots + codes.low)
            if len(slots) != 1
            else codes.codes == slots[0] + codes.low
        )

    def content(self, name: Hashable) -> Content:
        if name not in self._contents:
            self._contents[name] = self._content(name)
        return self._contents[name]

    def _content(self, name: Hashable) -> Content:
        column = self.column(name)
        if column.dtype.kind in _BY_DTYPE:
            return Content(_BY_DTYPE[column.dtype.kind])
        # Three distinct values prove that numbers are no flag, which spares sorting a million of them.
        if column.dtype.kind in "iuf" and len(self._first_numbers(name)) > 2:
            return Content(Kind.NUMBER, is_numeric=True)
        return content_of(self.levels(name))

    def has_many_numbers(self, name: Hashable, are_many: Callable[[Floats], bool]) -> bool:
        """Whether its distinct numbers or durations pass a test, which more of them would pass too."""
        kind = self.content(name).kind
        if kind not in (Kind.NUMBER, Kind.DURATION):
            return False
        if kind is Kind.DURATION:
            numbers, _ = read_duration(self.column(name))
        elif self.column(name).dtype.kind not in "iuf":
            numbers = read_numbers(self.column(name), name, "The")
        elif are_many(self._first_numbers(name)):
            return True
        else:
            numbers = as_floats(self.column(name))
        numbers = numbers if self._occupied is None else numbers[self._occupied]
        return are_many(pd.unique(numbers[~np.isnan(numbers)]))

    def rarely_repeats(self, name: Hashable) -> bool:
        """Whether it holds so many distinct decimals that listing them as levels would be a waste."""
        return self.column(name).dtype.kind == "f" and len(self._first_numbers(name)) > 0.9 * _FIRST_ROWS

    def numbers(self, name: Hashable, role: str) -> Floats:
        """Finite numbers, with NaN where they are missing. This may be a view of the caller's data."""
        numbers = read_numbers(self.column(name), name, role)
        check_finite(numbers, f"{role} {name!r}", self.column(name))
        # Looking at the extremes first spares most columns a search for their distinct values.
        if name not in self._replaced and len(numbers) and not np.nansum(numbers[:100] % 1):
            extremes = np.fmax.reduce(numbers), -np.fmin.reduce(numbers)
            if np.isin(extremes, UNKNOWN_CODES).any():
                held = numbers if self._occupied is None else numbers[self._occupied]
                warn_of_codes(name, np.sort(pd.unique(held[~np.isnan(held)])), role == "Term")
        return numbers

    def measurement(self, name: Hashable) -> tuple[Floats, str]:
        """An outcome to average, and its unit if it is a duration."""
        content = self.content(name)
        if content.kind is Kind.DURATION:
            return read_duration(self.column(name))
        if content.pair and content.pair.positive != "True" and not self.levels(name).are_numbers:
            raise InputError(
                f"Outcome {name!r} must hold numbers, but has {self.levels(name).describe()}. For the share who have "
                "one of them, use risk, risk_difference or logistic."
            )
        return self.numbers(name, "Outcome"), ""

    def gaps(self, name: Hashable) -> Mask:
        """The rows that miss a value."""
        dtype = self.column(name).dtype
        if isinstance(dtype, np.dtype) and dtype.kind in "biu":
            return np.zeros(len(self.frame), dtype=bool)
        if self.content(name).kind is Kind.NUMBER:
            return np.isnan(read_numbers(self.column(name), name, "The"))
        return self.level_of_rows(name) < 0

    def complete_for(self, names: Iterable[Hashable]) -> "Source":
        """The same frame, in which a row that misses one of these columns is left out and counted."""
        other = copy.copy(self)
        other.required = (*self.required, *names)
        return other

    def among(self, columns: Sized) -> "Source":
        """The same frame, for analysing each of several columns in turn."""
        other = copy.copy(self)
        other.is_one_of_many = len(columns) > 1
        return other

    @cached_property
    def n_empty_rows(self) -> int:
        """The rows with nothing in any column, as spreadsheets leave them. In a narrow frame they may be people."""
        if self.frame.shape[1] < _FEWEST_WIDE or holds_patterns(self.frame):
            return 0
        rows: Ints | slice = slice(None)
        for _, column in self.frame.items():
            some = column.iloc[rows]
            is_blank = some.isna().to_numpy()
            if pd.api.types.is_string_dtype(some.dtype):
                is_blank = is_blank | some.isin(["", " "]).to_numpy()
            rows = np.flatnonzero(is_blank) if isinstance(rows, slice) else rows[is_blank]
            if not len(rows):
                return 0
        return int(is_blank.sum())

    def once(self, question: Hashable, answer: T) -> T:
        """For a choice that depends on the data. All imputations take the first one's answer."""
        return answer if self.decisions is None else self.decisions.setdefault(question, answer)

    def adopt_levels(self, levels: Levels) -> None:
        """Take the levels that a column has in a wider frame, though some may have no one here."""
        name, own = levels.name, self.levels(levels.name)
        if own.labels == levels.labels:
            return
        place = {label: at for at, label in enumerate(levels.labels)}
        places = [
            place[label] if label in place else place[str(levels.lookup(label))] for label in own.labels
        ]
        self.settled[name] = levels, np.array([*places, -1])[self.settled[name][1]]
        self._contents[name] = content_of(levels)

    def with_scores(self, name: Hashable, scores: Floats) -> "Source":
        """The same frame, with a number in place of each of a column's levels."""
        other = copy.copy(self)
        numbers = np.append(scores, np.nan)[self.level_of_rows(name)]
        other._replaced = self._replaced | {name: pd.Series(numbers, index=self.frame.index)}
        other._codes, other.settled = dict(self._codes), dict(self.settled)
        other._contents = {}
        other._codes.pop(name, None)
        other.settled.pop(name, None)
        return other

    def with_levels(self, name: Hashable, numbers: Floats, level_of_rows: Ints) -> "Source":
        """The same frame, with a column's levels given as numbers in order."""
        other, values = copy.copy(self), pd.Index(numbers, copy=False)
        other._codes = self._codes | {name: Codes(level_of_rows, -1, len(values) + 1, values, values.dtype)}
        levels, other._contents = Levels(name, values, values.dtype, stored_as="number"), {}
        other.settled = self.settled | {name: (levels, np.arange(-1, len(values)))}
        return other

    def days(self, name: Hashable) -> Floats:
        """A column of dates as days since 1970, with NaN where they are missing."""
        column = self.column(name)
        if column.dtype.kind == "M" and not isinstance(column.dtype, pd.ArrowDtype):
            return days_since_1970(column)
        return np.append(days_of_dates(self.levels(name)), np.nan)[self.level_of_rows(name)]

    def _first_numbers(self, name: Hashable) -> Floats:
        some = as_floats(self.column(name).iloc[:_FIRST_ROWS])
        some = some if self._occupied is None else some[self._occupied[:_FIRST_ROWS]]
        return np.unique(some[~np.isnan(some)])

    def _settle(self, name: Hashable) -> tuple[Levels, Ints]:
        if name not in self.settled:
            codes = self.codes(name)
            slots, is_seen = self._slots_in(codes, slice(_FIRST_ROWS))
            # Once every possible value has been seen, the other rows can add nothing.
            first_value = 0 if codes.distinct is None else 1
            if is_seen[slots >= first_value].sum() < codes.size - first_value:
                slots, is_seen = self._slots_in(codes, slice(None))
            self.settled[name] = settle_levels(name, codes, slots, is_seen)
        return self.settled[name]

    def _slots_in(self, codes: Codes, rows: slice) -> tuple[Ints, Mask]:
        """The slots that occur, and whether each holds someone."""
        amounts = [] if self._occupied is None else [self._occupied[rows] * 1.0]
        cells = tally([replace(codes, codes=codes.codes[rows])], amounts)
        return cells.slots[0], (cells.sums[0] if amounts else cells.rows) > 0

    @cached_property
    def _occupied(self) -> Mask | None:
        """The rows that hold someone, unless all do."""
        filled = [
            (read_numbers if role == "Survey weights" else read_frequencies)(self.column(name), name, role)
            != 0
            for role, name in self._sizes.items()
        ]
        return None if all(each.all() for each in filled) else np.all(filled, axis=0)
