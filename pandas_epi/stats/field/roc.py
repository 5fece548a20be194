"""ROC curves, and their area with DeLong's variance, from sorted values."""

from typing import NamedTuple

import numpy as np

from pandas_epi.stats.arrays import Floats, Mask, run_starts


class Sorted(NamedTuple):
    """The distinct values of the cases or of the others, in order, with the people at each."""

    values: Floats
    people: Floats

    @classmethod
    def of(cls, values: Floats, rows: Mask, people: Floats | None) -> "Sorted":
        own = np.compress(rows, values)
        if people is not None:
            distinct, place = np.unique(own, return_inverse=True)
            return cls(distinct, np.bincount(place, people[rows], len(distinct)) * 1.0)
        own.sort()
        if (own[1:] != own[:-1]).all():
            return cls(own, np.ones(len(own)))
        starts = run_starts(own)
        return cls(own[starts], np.diff(starts, append=len(own)) * 1.0)

    def below(self, thresholds: Floats) -> tuple[Floats, Floats]:
        """The people under each threshold, and those at it."""
        if not len(self.values):
            return np.zeros(len(thresholds)), np.zeros(len(thresholds))
        place = np.searchsorted(self.values, thresholds)
        nearest, running = np.minimum(place, len(self.values) - 1), np.zeros(len(self.values) + 1)
        np.cumsum(self.people, out=running[1:])
        return running[place], self.people[nearest] * (self.values[nearest] == thresholds)


class Area(NamedTuple):
    area: float
    variance: float
    # Youden's best.
    threshold: float
    sensitivity: float
    specificity: float


def curve(cases: Sorted, others: Sorted) -> tuple[Floats, Floats, Floats]:
    """Each value as a threshold, with its sensitivity and specificity."""
    thresholds = np.union1d(cases.values, others.values)
    missed, cleared = cases.below(thresholds)[0], others.below(thresholds)[0]
    return thresholds, (cases.people.sum() - missed) / cases.people.sum(), cleared / others.people.sum()


def area(cases: Sorted, others: Sorted) -> Area:
    m, n = cases.people.sum(), others.people.sum()
    if not (m and n):
        return Area(*[np.nan] * 5)
    below, tied = others.below(cases.values)
    caught = np.cumsum(cases.people[::-1])[::-1]
    placement = (below + tied / 2) / n
    mean = float(cases.people @ placement / m)
    of_cases = cases.people @ (placement - mean) ** 2

    # The others between two of the cases' values share one placement, and so do those tied with one.
    between = np.diff(below, prepend=0)
    between[1:] -= tied[:-1]
    of_others = between @ (caught / m - mean) ** 2 + (n - below[-1] - tied[-1]) * mean**2
    if tied.any():
        of_others += tied @ ((caught - cases.people / 2) / m - mean) ** 2
    variance = of_cases / (m * (m - 1)) + of_others / (n * (n - 1))
    # In whole numbers, equally good thresholds are exactly equal, and the most sensitive is taken.
    best = np.argmax(caught * n + below * m)
    return Area(
        mean, float(variance * (variance > 1e-28)), cases.values[best], caught[best] / m, below[best] / n
    )


def paired_difference(first: Floats, second: Floats, is_case: Mask, people: Floats) -> tuple[float, float]:
    """The second marker's area less the first's, on the same people, and its variance."""
    gaps = _placements(second, is_case, people) - _placements(first, is_case, people)
    difference = people[is_case] @ gaps[is_case] / people[is_case].sum()
    variance = 0.0
    for side in (is_case, ~is_case):
        count = people[side].sum()
        variance += people[side] @ (gaps[side] - difference) ** 2 / (count * (count - 1))
    return float(difference), float(variance * (variance > 1e-28))


def _placements(values: Floats, is_case: Mask, people: Floats) -> Floats:
    """For a case, the share of the others below them; for one of the others, the share of cases above."""
    distinct, place = np.unique(values, return_inverse=True)
    cases, others = (np.bincount(place, people * side, len(distinct)) for side in (is_case, ~is_case))
    beaten, beating = np.cumsum(others) - others / 2, cases.sum() - np.cumsum(cases) + cases / 2
    return np.where(is_case, (beaten / others.sum())[place], (beating / cases.sum())[place])
