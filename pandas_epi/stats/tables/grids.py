"""Stacks of r×s tables."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, Mask, run_starts
from pandas_epi.stats.tables.two_by_two import Tables


@dataclass(frozen=True)
class Grids:
    """``cells[stratum, row, column]``, with rising ``owner`` saying which of ``size`` analyses each is in."""

    cells: Floats
    owner: Ints
    size: int

    def total(self, values: Floats | Mask) -> Floats:
        """Sum over each analysis's strata; the values may have further axes."""
        sums = np.zeros((self.size, *values.shape[1:]))
        starts = run_starts(self.owner)
        sums[self.owner[starts]] = np.add.reduceat(values, starts, axis=0, dtype=float)
        return sums

    def select(self, keep: Mask) -> tuple["Grids", Mask]:
        """The kept strata, and which analyses still have one; the rest are renumbered away."""
        left = self.total(keep) > 0
        return Grids(self.cells[keep], (np.cumsum(left) - 1)[self.owner[keep]], int(left.sum())), left

    def each(self) -> Iterator[slice]:
        """Each analysis's strata, for the methods that simulate or search one analysis at a time."""
        edges = np.searchsorted(self.owner, np.arange(self.size + 1))
        return map(slice, edges[:-1], edges[1:])

    def as_two_by_two(self) -> Tables:
        """The last row as the exposed, and the last column as the event."""
        totals = self.cells.sum(axis=2)
        return Tables(
            self.cells[:, 1, 1], totals[:, 1], self.cells[:, 0, 1], totals[:, 0], self.owner, self.size
        )


def without_empty(cells: Floats) -> Floats:
    """Some strata, less the rows and columns that are empty in all of them."""
    return cells[:, cells.any(axis=(0, 2))][:, :, cells.any(axis=(0, 1))]
