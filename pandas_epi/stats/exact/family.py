"""The strata of many comparisons, each comparison with a common θ."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, run_starts
from pandas_epi.stats.exact.distribution import (
    ROUNDING_DEPTH,
    UNDERFLOW_DEPTH,
    Distributions,
    sum_by_owner,
)
from pandas_epi.stats.exact.weights import Binomial, Hypergeometric, Weights
from pandas_epi.stats.roots import find_root
from pandas_epi.stats.tables.two_by_two import Tables

# Small enough for the processor's cache, large enough to hide the cost of numpy's calls.
_BATCH_POINTS = 100_000


@dataclass(frozen=True)
class Family:
    """Strata in order of ``owner``; every comparison has at least one, and all can vary."""

    weights: Weights
    owner: Ints
    copies: Ints

    @classmethod
    def of(cls, weights: Weights, owner: Ints) -> "Family":
        """Identical strata, such as matched pairs, are kept once and counted."""
        if len(run_starts(owner)) == len(owner):
            return cls(weights, owner, np.ones(len(owner), dtype=np.intp))
        order = np.lexsort((*weights.data, owner))
        starts = run_starts(owner[order], *weights.data[:, order])
        return cls(weights.take(order[starts]), owner[order[starts]], np.diff(starts, append=len(owner)))

    @property
    def size(self) -> int:
        return int(self.owner[-1]) + 1

    def total(self, per_stratum: Floats) -> Floats:
        return np.bincount(self.owner, self.copies * per_stratum).astype(float, copy=False)

    def take(self, comparisons: Ints) -> "Family":
        """Some comparisons, given in rising order."""
        strata = np.flatnonzero(np.isin(self.owner, comparisons))
        owner = np.searchsorted(comparisons, self.owner[strata])
        return Family(self.weights.take(strata), owner, self.copies[strata])

    def in_batches(self, job: Callable[["Family"], Floats]) -> Floats:
        """Run a job on a few comparisons at a time, and join the answers along their last axis."""
        least, greatest = self.weights.support()
        span = greatest - least
        points = np.bincount(self.owner, np.minimum(span + 1, UNDERFLOW_DEPTH + 40 * np.sqrt(span)))
        edges = np.searchsorted(self.owner, run_starts(np.cumsum(points) // _BATCH_POINTS))
        answers = []
        for strata in np.split(np.arange(len(self.owner)), edges[1:]):
            owner = self.owner[strata] - self.owner[strata[0]]
            answers.append(job(Family(self.weights.take(strata), owner, self.copies[strata])))
        return np.concatenate(answers, axis=-1)

    def sum_at(self, theta: Floats, depth: float) -> Distributions:
        """The distribution of each comparison's total, as an offset from the observed total."""
        terms = self.weights.distributions(theta[self.owner], depth)
        return sum_by_owner(terms, self.copies, self.owner, depth)

    def log_likelihood(self, theta: Floats) -> Floats:
        return self.total(self.weights.log_likelihood(theta[self.owner]))

    @cached_property
    def extreme(self) -> Floats:
        """−1 where the observed total is the least possible, 1 where it is the greatest, else 0."""
        least, greatest = self.weights.support()
        return (self.total(greatest) == 0) * 1.0 - (self.total(least) == 0)

    @cached_property
    def centre(self) -> Floats:
        """The θ whose mean is the observed total, or half a count inside it where that is extreme."""
        above, below = (self.total(part) for part in self.weights.rough_ratio())
        slack = 0.5 * (above + below) / (1 + above + below) * np.abs(self.extreme)
        start = np.log((above + slack) / (below + slack))
        spread = 1 / np.sqrt(self.total(self.weights.rough_moments(start[self.owner])[1]))
        spread = np.minimum(spread, 1.0)

        def shortfall(theta: Floats) -> Floats:
            mean = self.weights.distributions(theta[self.owner], ROUNDING_DEPTH).mean
            return (-self.extreme / 2 - self.total(mean)) * spread

        return find_root(shortfall, start, spread)

    @property
    def mle(self) -> Floats:
        """The conditional maximum-likelihood θ."""
        return np.where(self.extreme == 0, self.centre, self.extreme * np.inf)


def odds_weights(tables: Tables) -> Weights:
    return Hypergeometric(np.array(tables.cells))


def rate_weights(tables: Tables) -> Weights:
    return Binomial(np.array([tables.a, tables.c, tables.n1 / tables.n0]))
