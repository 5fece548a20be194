"""Summaries and comparisons of groups, from cells that each hold some people with one value."""

import math
from typing import NamedTuple

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats, Ints, Mask, ratio_or_zero, starts_of, sums_at

_FEW_GROUPS = 8


class Moments(NamedTuple):
    n: Floats
    mean: Floats
    variance: Floats

    def take(self, index: Ints) -> "Moments":
        return Moments(self.n[index], self.mean[index], self.variance[index])


def moments(values: Floats, people: Floats, group: Ints, size: int) -> Moments:

    def total(amounts: Floats) -> Floats:
        return sums_at(group, amounts, size) if size != 1 else np.array([amounts.sum()], dtype=float)

    n = total(people)
    # Measuring from a value in the data makes the variance of a constant exactly zero.
    origin = values[0] if len(values) else 0.0
    shifted = np.subtract(values, origin, dtype=float)
    mean = total(people * shifted) / n
    shifted -= mean[0] if size == 1 else mean[group]
    shifted *= shifted
    squares = total(people * shifted)
    # A group's rounding error is not variation.
    squares = np.where(squares > n * (1e-14 * mean) ** 2, squares, 0.0)
    return Moments(n, mean + origin, np.where(n > 1, squares / (n - 1), np.nan))


def welch(one: Moments, other: Moments) -> tuple[Floats, Floats]:
    """The variance of the difference of two means, and Satterthwaite's degrees of freedom."""
    first, second = one.variance / one.n, other.variance / other.n
    share = first / (first + second)
    return first + second, 1 / (share**2 / (one.n - 1) + (1 - share) ** 2 / (other.n - 1))


def skewness(values: Floats, people: Floats) -> float:
    centred = values - np.average(values, weights=people)
    squares, n = people * centred**2, people.sum()
    return float((squares @ centred / n) / (squares.sum() / n) ** 1.5)


def rising_order(values: Floats) -> Ints:
    return np.arange(len(values)) if (values[1:] >= values[:-1]).all() else np.argsort(values)


def in_order(values: Floats, people: Floats, group: Ints) -> tuple[Floats, Floats, Ints]:
    """The cells by rising value."""
    if len(people) and people.min() == people.max() and group.max() < _FEW_GROUPS:
        # Sorting values alone is several times as quick, and sorted runs merge quickly.
        runs = [np.sort(values[group == each]) for each in range(group.max() + 1)]
        values, group = np.concatenate(runs), np.repeat(np.arange(len(runs)), list(map(len, runs)))
        order = np.argsort(values, kind="stable")
        return values[order], people, group[order]
    order = np.argsort(values)
    return values[order], people[order], group[order]


def _ties(values: Floats) -> Ints:
    """Each value's place among the distinct ones."""
    order, tie = rising_order(values), np.empty(len(values), dtype=np.intp)
    tie[order] = np.cumsum(np.diff(values[order], prepend=values[order[:1]]) > 0)
    return tie


def quartiles(values: Floats, people: Floats, group: Ints, size: int) -> Floats:
    """``[quartile, group]``, interpolated between people as pandas and R do by default."""
    (below, above), share = beside_quartiles(values, people, group, size)
    return below + share * (above - below)


def beside_quartiles(values: Floats, people: Floats, group: Ints, size: int) -> tuple[Floats, Floats]:
    """The values of the people just below and above each, and how far between them it is; NaN in an empty group."""
    order = rising_order(values)
    if size > 1:
        # Small integers are sorted by counting.
        order = order[np.argsort(group[order].astype(np.min_scalar_type(size)), kind="stable")]
    n, running = np.bincount(group, people, minlength=size), np.cumsum(people[order])
    position = (n - 1) * np.array([[0.25], [0.5], [0.75]])
    ranks = np.cumsum(n) - n + 1 + np.array([np.floor(position), np.ceil(position)])
    places = np.minimum(np.searchsorted(running, ranks), len(values) - 1)
    return values[order[places]], np.where(n > 0, position % 1, np.nan)


def largest_mean_difference(found: Moments) -> float:
    """The largest difference between two groups' means, over the root of their mean variance."""
    gaps = np.abs(np.subtract.outer(found.mean, found.mean))
    return _largest(ratio_or_zero(gaps, np.sqrt(np.add.outer(found.variance, found.variance) / 2)))


def largest_share_difference(table: Floats) -> float:
    """The same for ``table[group, level]``: Yang and Dalton's Mahalanobis distance between the shares."""
    shares = table[table.any(axis=1)]
    shares = shares / shares.sum(axis=1, keepdims=True)
    # With d the gap and m the mean of two groups' shares, their mean covariance is diag(m) − mm′ − dd′/4.
    gaps, means = shares[:, None] - shares, (shares[:, None] + shares) / 2
    distance = ratio_or_zero(gaps**2, means).sum(axis=2)
    return _largest(np.sqrt(distance / np.maximum(1 - distance / 4, 0)))


def welch_p_value(found: Moments) -> float:
    """Welch's test of equal means, which for two groups is his t-test."""
    n, mean, variance = (each[found.n > 0] for each in found)
    if len(n) == 2:
        # In this form one of the two groups may be constant.
        errors = variance / n
        dof = errors.sum() ** 2 / np.sum(errors**2 / (n - 1))
        return float(scipy.special.fdtrc(1, dof, (mean[0] - mean[1]) ** 2 / errors.sum()))
    weight, size = n / variance, len(n)
    share = weight / weight.sum()
    spread = np.sum((1 - share) ** 2 / (n - 1)) / (size**2 - 1)
    statistic = weight @ (mean - share @ mean) ** 2 / (size - 1) / (1 + 2 * (size - 2) * spread)
    return float(scipy.special.fdtrc(size - 1, 1 / (3 * spread), statistic))


def kruskal_p_value(values: Floats, people: Floats, group: Ints) -> float:
    """Kruskal and Wallis's test with midranks for ties, which for two groups is Wilcoxon's."""
    total = people.sum()
    if (values[1:] > values[:-1]).all():
        ranks = np.cumsum(people) - (people + total) / 2
    else:
        tie = _ties(values)
        tied = np.bincount(tie, people)
        ranks = (np.cumsum(tied) - tied / 2 - total / 2)[tie]
    sums, n = np.bincount(group, people * ranks) * 1.0, np.bincount(group, people) * 1.0
    statistic = (total - 1) * ratio_or_zero(sums**2, n).sum() / (people @ ranks**2)
    return (
        float(scipy.special.chdtrc(np.count_nonzero(n) - 1, statistic)) if np.count_nonzero(n) > 1 else np.nan
    )


def exact_rank_sum_p_value(values: Floats, people: Floats, in_group: Mask) -> float:
    """Twice the smaller tail of a small group's rank sum, over all ways to choose it. Ties keep their midranks."""
    tie = _ties(values)
    tied = np.bincount(tie, people).astype(np.int64)
    doubled = 2 * np.cumsum(tied) - tied + 1
    size, observed = int(people[in_group].sum()), int(people[in_group] @ doubled[tie[in_group]])
    ways = np.zeros((size + 1, size * doubled[-1] + 1))  # by how many are chosen, and their doubled rank sum
    ways[0, 0] = 1
    for count, rank in zip(tied, doubled, strict=True):
        before = ways.copy()
        for chosen in range(1, min(count, size) + 1):
            ways[chosen:, chosen * rank :] += math.comb(count, chosen) * before[:-chosen, : -chosen * rank]
    chances = ways[size] / ways[size].sum()
    return float(min(1.0, 2 * min(chances[: observed + 1].sum(), chances[observed:].sum())))


def simulated_kruskal_p_value(values: Floats, people: Floats, group: Ints, draws: int, seed: int) -> float:
    """From random allocations of the same people to groups of the same sizes."""
    tie = _ties(values)
    tied, sizes = np.bincount(tie, people), np.bincount(group, people).astype(np.intp)
    midranks, sizes = np.cumsum(tied) - tied / 2, sizes[sizes > 0]
    observed = np.bincount(group, people * midranks[tie])[np.bincount(group, people) > 0]
    ranks = np.tile(np.repeat(midranks, tied.astype(np.intp)), (draws, 1))
    sums = np.add.reduceat(np.random.default_rng(seed).permuted(ranks, axis=1), starts_of(sizes), axis=1)
    hits = (sums**2 / sizes).sum(axis=1) >= (observed**2 / sizes).sum() * (1 - 1e-12)
    return float((hits.sum() + 1) / (draws + 1))


def _largest(pairs: Floats) -> float:
    between = pairs[np.triu_indices(len(pairs), 1)]
    return float(np.fmax.reduce(between, initial=np.nan))
