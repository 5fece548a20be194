"""Sums over the combinations of several coded columns."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pandas_epi.data.contents.codes import BLOCK_ROWS, Codes, Floats, Ints
from pandas_epi.progress import track


@dataclass(frozen=True)
class Tally:
    """For each combination that occurs: its slot in each column, its rows, and the sum of each amount."""

    slots: list[Ints]
    rows: Floats
    sums: list[Floats]


@dataclass(frozen=True)
class Product:
    """An amount that is worked out a block at a time, so that it takes no memory of its own."""

    function: Callable[..., Floats]
    arrays: tuple[Floats, ...]

    def __getitem__(self, rows: slice) -> Floats:
        return self.function(*(np.asarray(each[rows], dtype=float) for each in self.arrays))


Amount = Floats | Product


def tally(columns: Sequence[Codes], amounts: Sequence[Amount] = ()) -> Tally:
    n_rows = len(columns[0].codes)
    grid = math.prod(column.size for column in columns)
    # A grid of a few megabytes is worth it even where it is not much smaller than the rows.
    is_small = grid <= max(n_rows // 8, min(n_rows // 2, 4 * BLOCK_ROWS), 4096)
    return _on_grid(columns, amounts, grid) if is_small else _sparse(columns, amounts)


def _on_grid(columns: Sequence[Codes], amounts: Sequence[Amount], grid: int) -> Tally:
    # Narrow integers are faster. They wrap round, so only the finished key has to fit.
    kind = np.promote_types(np.uint16, np.min_scalar_type(grid - 1))
    offset = 0
    for column in columns:
        offset = offset * column.size + column.low
    modulus = 256**kind.itemsize
    rows, sums = np.zeros(grid), [np.zeros(grid) for _ in amounts]
    step = max(BLOCK_ROWS, grid)
    keys = np.empty(min(step, len(columns[0].codes)), dtype=np.intp)
    for start in track(range(0, len(columns[0].codes), step), "counting"):
        block = slice(start, start + step)
        narrow = columns[0].codes[block].astype(kind)
        for column in columns[1:]:
            narrow *= column.size % modulus
            narrow += column.codes[block].astype(kind)
        if offset:
            narrow -= offset % modulus
        key = keys[: len(narrow)]
        key[:] = narrow
        rows += np.bincount(key, minlength=grid)
        for total, amount in zip(sums, amounts, strict=True):
            total += np.bincount(key, amount[block], minlength=grid)
    cells = np.flatnonzero(rows)
    slots = np.unravel_index(cells, [column.size for column in columns])
    return Tally(list(slots), rows[cells], [total[cells] for total in sums])


def _sparse(columns: Sequence[Codes], amounts: Sequence[Amount]) -> Tally:
    """Where the full grid would not fit: a block at a time while that shrinks it, as for towns within regions."""
    if len(columns[0].codes) <= 4 * BLOCK_ROWS:
        return _hashed(columns, amounts)
    running = RunningTally()
    for start in track(range(0, len(columns[0].codes), BLOCK_ROWS), "counting"):
        block = slice(start, start + BLOCK_ROWS)
        own = [replace(column, codes=column.codes[block]) for column in columns]
        part = _hashed(own, [amount[block] for amount in amounts])
        if len(part.rows) > BLOCK_ROWS // 8:
            return _hashed(columns, amounts)
        running.add(part, columns)
    return running.total()


class RunningTally:
    """Tallies of the same columns, merged whenever the newer ones have grown to half of the merged one."""

    def __init__(self) -> None:
        self._parts: list[Tally] = []

    def add(self, part: Tally, columns: Sequence[Codes]) -> None:
        self._parts.append(part)
        self._columns = columns
        if len(self._parts[0].rows) <= 2 * sum(len(each.rows) for each in self._parts[1:]):
            self._parts = [self.total()]

    def total(self) -> Tally:
        return _merged(self._parts, self._columns)


def _merged(parts: list[Tally], columns: Sequence[Codes]) -> Tally:
    slots = map(np.concatenate, zip(*(part.slots for part in parts), strict=True))
    merged = _hashed(
        [Codes(slot, 0, column.size) for slot, column in zip(slots, columns, strict=True)],
        [np.concatenate(each) for each in zip(*([part.rows, *part.sums] for part in parts), strict=True)],
    )
    return Tally(merged.slots, merged.sums[0], merged.sums[1:])


def _hashed(columns: Sequence[Codes], amounts: Sequence[Amount]) -> Tally:
    slots = [column.slots for column in columns]
    cell, example = number_combinations(slots, [column.size for column in columns], sort=False)
    return Tally(
        [slot[example] for slot in slots],
        np.bincount(cell).astype(float),
        [np.bincount(cell, amount[:]).astype(float, copy=False) for amount in amounts],
    )


def number_combinations(codes: Sequence[Ints], sizes: Sequence[int], sort: bool = True) -> tuple[Ints, Ints]:
    """Number the combinations that occur, in order. Also gives the position of an example of each."""
    key: Ints = codes[0].astype(np.int64, copy=False)
    size = sizes[0]
    for more, more_size in zip(codes[1:], sizes[1:], strict=True):
        if size * more_size >= 2**63:
            key, size = _renumber(key, size, sort)
        key, size = key * more_size + more, size * more_size
    number, size = _renumber(key, size, sort)
    example = np.empty(size, dtype=np.intp)
    example[number] = np.arange(len(number))
    return number, example


def _renumber(key: Ints, size: int, sort: bool) -> tuple[Ints, int]:
    if size <= max(4 * len(key), 4096):
        occurs = np.zeros(size, dtype=bool)
        occurs[key] = True
        return (np.cumsum(occurs) - 1)[key], int(occurs.sum())
    number, distinct = pd.factorize(key, sort=sort)
    return number, len(distinct)
