"""Passes over an engine's rows, for what their patterns can't give. Each row finds its pattern by its keys."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pandas_epi.data.contents.codes import Floats, Ints, encode
from pandas_epi.data.engines.adapter import Adapter, Sums, added, changed_rows
from pandas_epi.data.engines.grouping import Selection
from pandas_epi.errors import InputError

# Rows worked on at a time, so that their arrays stay in the processor's cache.
_BLOCK_ROWS = 1 << 15
_MOST_DENSE = 1 << 22


class Found(NamedTuple):
    """Some rows that are of the patterns looked for."""

    pattern: Ints
    columns: dict[Hashable, Any]


class Lookup:
    """Numbers the distinct rows of some columns of keys, and finds other rows among them."""

    def __init__(self, keys: pd.DataFrame) -> None:
        self._steps: list[tuple[Hashable, dict[Any, int], Any]] = []
        number, self.size = np.zeros(len(keys), dtype=np.intp), 1
        for name, column in keys.items():
            values = {value: at for at, value in enumerate(dict.fromkeys(_slots(column)[1]))}
            key = number * len(values) + _places(column, values)
            number, distinct = pd.factorize(key)
            table: Any = pd.Index(distinct)
            if (grid := self.size * len(values)) <= _MOST_DENSE:
                table = np.full(grid + 1, -1)
                table[distinct] = np.arange(len(distinct))
            self._steps.append((name, values, table))
            self.size = len(distinct)
        self.of_keys: Ints = number

    def find(self, columns: dict[Hashable, "pd.Series[Any]"], length: int) -> Ints:
        """−1 for a row that is of none."""
        number = np.zeros(length, dtype=np.intp)
        for name, values, table in self._steps:
            place = _places(columns[name], values)
            key = np.where((number | place) < 0, -1, number * len(values) + place)
            number = table.get_indexer(pd.Index(key)) if isinstance(table, pd.Index) else table[key]
        return number


def _slots(column: "pd.Series[Any]") -> tuple[Ints, list[Any]]:
    """Each row's slot, and each slot's value, with None for missing."""
    codes = encode(column, column.name)
    if codes.distinct is None:
        return codes.slots, list(range(codes.low, codes.low + codes.size))
    return codes.slots, [None, *(None if pd.isna(value) else value for value in codes.distinct.tolist())]


def _places(column: "pd.Series[Any]", values: dict[Any, int]) -> Ints:
    slots, own = _slots(column)
    return np.array([values.get(value, -1) for value in own], dtype=np.intp)[slots]


@dataclass(frozen=True)
class Stream:
    """``keys`` and ``repeats`` go with the frame of patterns. The columns to ``read`` differ within a pattern."""

    engine: Adapter | None
    keys: pd.DataFrame
    repeats: Floats
    read: tuple[Hashable, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        # A database's connection can't be saved with a model.
        return Stream, (None, self.keys, self.repeats, self.read)

    def total(
        self, lookup: Lookup, job: Callable[[Found], Sums], reader: Callable[["pd.Series[Any]"], Any]
    ) -> Sums:
        """``reader`` makes an array of each column that is read."""
        if self.engine is None:
            raise InputError(
                "This needs another pass over the engine's rows, which a saved model no longer has. Fit it again."
            )
        selection = Selection(self.engine, [*self.keys.columns, *self.read])
        sums = self.engine.total(selection.frame, _Pass(selection.alias, self.read, lookup, job, reader))
        pattern = lookup.find(dict(self.keys.items()), len(self.keys))
        expected = np.bincount(pattern + 1, self.repeats, lookup.size + 1)
        if not np.array_equal(sums.pop("rows_by_pattern", 0), expected):
            raise changed_rows()
        for name, size in zip(self.read, sums.pop("sizes_read"), strict=True):
            self.engine.check_unchanged(("size", name), float(size))
        return sums


class _Pass:
    """What is sent to the engine's workers. It is no dataclass, which Dask would take apart."""

    def __init__(
        self,
        aliases: dict[Hashable, str],
        read: tuple[Hashable, ...],
        lookup: Lookup,
        job: Callable[[Found], Sums],
        reader: Callable[["pd.Series[Any]"], Any],
    ) -> None:
        self._aliases, self._read, self._lookup, self._job, self._reader = aliases, read, lookup, job, reader

    def __call__(self, batch: pd.DataFrame) -> Sums:
        columns = {name: batch[alias] for name, alias in self._aliases.items()}
        pattern = self._lookup.find(columns, len(batch))
        with np.errstate(all="ignore"):
            values = {name: self._reader(columns[name]) for name in self._read}
            # These two show whether the query gave the same rows as before.
            return added(map(self._job, self._blocks(pattern, values))) | {
                "rows_by_pattern": np.bincount(pattern + 1, minlength=self._lookup.size + 1),
                "sizes_read": np.array([np.abs(each).sum(where=each == each) for each in values.values()]),
            }

    def _blocks(self, pattern: Ints, values: dict[Hashable, Any]) -> Iterator[Found]:
        # With many patterns, short blocks would spend their time on the sums by pattern.
        step = max(_BLOCK_ROWS, self._lookup.size)
        for start in range(0, len(pattern), step):
            rows: Ints | slice = slice(start, start + step)
            if (is_foreign := pattern[rows] < 0).any():
                rows = start + np.flatnonzero(~is_foreign)
            if len(own := pattern[rows]):
                yield Found(own, {name: each[rows] for name, each in values.items()})
