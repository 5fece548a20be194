"""Stacks of 2×2 tables."""

from dataclasses import dataclass

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, Mask


@dataclass(frozen=True)
class Tables:
    """The strata of many comparisons, end to end.

    ``a`` of ``n1`` exposed and ``c`` of ``n0`` unexposed have the event. For rates, ``n1`` and ``n0`` are
    person-time. ``owner`` rises, and says to which of the ``size`` comparisons each stratum belongs.
    """

    a: Floats
    n1: Floats
    c: Floats
    n0: Floats
    owner: Ints
    size: int

    @classmethod
    def separate(cls, a: Floats, n1: Floats, c: Floats, n0: Floats) -> "Tables":
        """Each table as a comparison of its own."""
        return cls(a, n1, c, n0, np.arange(len(a)), len(a))

    @property
    def b(self) -> Floats:
        return self.n1 - self.a

    @property
    def d(self) -> Floats:
        return self.n0 - self.c

    @property
    def n(self) -> Floats:
        return self.n1 + self.n0

    @property
    def events(self) -> Floats:
        return self.a + self.c

    @property
    def cells(self) -> tuple[Floats, Floats, Floats, Floats]:
        return self.a, self.b, self.c, self.d

    @property
    def n_strata(self) -> Floats:
        return np.bincount(self.owner, minlength=self.size).astype(float)

    def total(self, values: Floats | Mask) -> Floats:
        """Sum a value over each comparison's strata."""
        return np.bincount(self.owner, values, minlength=self.size).astype(float, copy=False)

    def smallest(self, values: Floats) -> Floats:
        least = np.full(self.size, np.inf)
        np.fmin.at(least, self.owner, values)
        return least

    def each(self) -> list[Ints]:
        """Each comparison's strata, for the methods that simulate or search one comparison at a time."""
        return np.split(np.arange(len(self.owner)), np.searchsorted(self.owner, np.arange(1, self.size)))

    def take(self, strata: Ints) -> "Tables":
        """Some strata, each as a comparison of its own."""
        return Tables.separate(self.a[strata], self.n1[strata], self.c[strata], self.n0[strata])

    def crude(self) -> "Tables":
        return Tables.separate(*(self.total(cell) for cell in (self.a, self.n1, self.c, self.n0)))

    def unpooled(self) -> "Tables":
        return Tables.separate(self.a, self.n1, self.c, self.n0)

    def select(self, keep: Mask) -> tuple["Tables", Mask]:
        """The kept strata, and which comparisons still have one; the rest are renumbered away."""
        left = self.total(keep) > 0
        owner = (np.cumsum(left) - 1)[self.owner[keep]]
        return Tables(self.a[keep], self.n1[keep], self.c[keep], self.n0[keep], owner, int(left.sum())), left

    def has_both_arms(self) -> Mask:
        return (self.n1 > 0) & (self.n0 > 0)

    def has_events(self) -> Mask:
        return self.has_both_arms() & (self.events > 0)

    def has_all_margins(self) -> Mask:
        return self.has_events() & (self.events < self.n)
