"""Tests of equal effects against effects that only rise along the strata, as they are ordered in the tables.

``sign`` is 1 for a rising alternative and −1 for a falling one.
"""

from collections.abc import Callable

import numpy as np
import scipy

from pandas_epi.errors import LimitError
from pandas_epi.stats.arrays import Floats, Ints, run_starts, starts_of
from pandas_epi.stats.exact.distribution import ROUNDING_DEPTH
from pandas_epi.stats.exact.family import Family
from pandas_epi.stats.exact.weights import Weights
from pandas_epi.stats.inference import Test
from pandas_epi.stats.rates import rates
from pandas_epi.stats.tables.two_by_two import Tables

MOST_STRATA = 200
_GRID_STEP = 0.08
_NUMBERS_AT_ONCE = 2_000_000


def paula_weights(tables: Tables) -> tuple[Floats, Floats]:
    """Each stratum's weight, and whether its comparison uses the exposed (1) or the unexposed (−1)."""
    side = np.where(tables.total(tables.a) >= tables.total(tables.c), 1.0, -1.0)
    time_ratio = tables.n0 / tables.n1
    return np.where(side[tables.owner] > 0, tables.a * time_ratio**2, tables.c / time_ratio**2), side


def paula(tables: Tables, sign: int) -> Test:
    """Paula's 1982 test for rate ratios. A stratum without events in the group used has no weight."""
    weight, side = paula_weights(tables)
    time_ratio = tables.total(tables.n0) / tables.total(tables.n1)

    def stabilized(ratio: Floats, owner: Ints) -> Floats:
        c, power = time_ratio[owner], side[owner]
        return -power * 2 * c**-power * np.arcsinh((c / ratio) ** (power / 2))

    used = weight > 0
    owner, weight = tables.owner[used], weight[used]
    eta = stabilized(rates.ratio_per_stratum(tables)[0][used], owner)
    block, means = pool_adjacent_violators(
        owner, lambda at: np.bincount(at, weight * eta) / np.bincount(at, weight), sign
    )
    common = stabilized(rates.mle_estimate(tables), np.arange(tables.size))
    return _chi_bar_test(
        np.bincount(owner, weight * (means[block] - common[owner]) ** 2) * 1.0, weight, owner
    )


def likelihood_ratio(tables: Tables, weights: Weights, sign: int) -> Test:
    """Twice the gain in conditional log-likelihood from one common effect to the monotone fit."""

    def fit(owner: Ints) -> Floats:
        return Family.of(weights, owner).in_batches(
            lambda batch: np.array([batch.mle, batch.log_likelihood(batch.mle)])
        )

    block, _ = pool_adjacent_violators(tables.owner, lambda at: fit(at)[0], sign)
    block_owner = tables.owner[run_starts(block)]
    theta, common = fit(tables.owner)
    gain = np.where(np.bincount(block_owner) > 1, np.bincount(block_owner, fit(block)[1]) - common, 0.0)
    information = weights.distributions(theta[tables.owner], ROUNDING_DEPTH).variance
    return _chi_bar_test(np.maximum(2 * gain, 0), information, tables.owner)


def pool_adjacent_violators(owner: Ints, fit: Callable[[Ints], Floats], sign: int) -> tuple[Ints, Floats]:
    """Merge neighbouring strata until the blocks' fits are in order; gives each stratum's block, and the fits.

    scipy's isotonic regression takes one least-squares problem; this takes many, and any convex loss.
    """
    block: Ints = np.arange(len(owner))
    while True:
        values, block_owner = fit(block), owner[run_starts(block)]
        violates = (block_owner[1:] == block_owner[:-1]) & (sign * values[1:] <= sign * values[:-1])
        if not violates.any():
            return block, values
        block = np.concatenate([[0], np.cumsum(~violates)])[block]


def level_probabilities(weights: Floats) -> Floats:
    """For each row of weights, the chance that a monotone fit to normal noise has 1, 2, … K levels.

    A fit's levels are blocks of strata that each pool to one level and whose means rise, so the chances follow
    from a recursion over where the last block starts, with its mean on a grid.
    """
    rows, size = weights.shape
    weights = weights / weights.sum(axis=1, keepdims=True)
    # Points spread as sinh resolve the narrowest and the widest density alike.
    half = int(np.ceil(np.arcsinh(9 / np.sqrt(weights.min())) / _GRID_STEP))
    step = max(_NUMBERS_AT_ONCE // (size * size * half), 1)
    if rows > step:
        return np.concatenate([level_probabilities(weights[at : at + step]) for at in range(0, rows, step)])
    index = np.arange(-half, half + 1)
    x, dx = np.sinh(index * _GRID_STEP), np.cosh(index * _GRID_STEP) * _GRID_STEP
    # Integrates the sinc interpolant up to each point, which converges exponentially for smooth densities.
    cumulate = 0.5 + scipy.special.sici(np.pi * (index - index[:, None]))[0] / np.pi

    # In [row, i, j], the block of strata i to j. ``density`` is of its mean, times its chance of one level.
    totals = np.cumsum(np.triu(np.ones((size, size))) * weights[:, None, :], axis=2)[..., None]
    density = np.sqrt(totals / (2 * np.pi)) * np.exp(-totals * x**2 / 2) * dx
    for first in reversed(range(size)):
        below = np.zeros((rows, size, len(x)))
        for last in range(first, size):
            several = (below[:, first:last] * density[:, first + 1 : last + 1, last]).sum(axis=1)
            density[:, first, last] *= 1 - several.sum(axis=1, keepdims=True)
            below[:, last] = (several + density[:, first, last]) @ cumulate

    chances = np.zeros((rows, size))
    ending = density[:, 0]
    for level in range(size):
        chances[:, level] = ending[:, -1].sum(axis=1)
        ending = np.einsum("rig,rijg->rjg", ending[:, level:-1] @ cumulate, density[:, level + 1 :])
    return np.maximum(chances, 0)


def _chi_bar_test(statistic: Floats, weights: Floats, owner: Ints) -> Test:
    sizes = np.bincount(owner)
    if sizes.max() > MOST_STRATA:
        raise LimitError(
            f"The isotonic tests take up to {MOST_STRATA} strata, and these data have {sizes.max():,}. Merge "
            "strata, or use method='score'."
        )
    p_value = np.full(len(sizes), np.nan)
    for size in np.unique(sizes[sizes > 1]):
        rows = np.flatnonzero(sizes == size)
        chances = level_probabilities(weights[starts_of(sizes)[rows, None] + np.arange(size)])
        tail = (chances[:, 1:] * scipy.special.chdtrc(np.arange(1, size), statistic[rows, None])).sum(axis=1)
        p_value[rows] = np.where(statistic[rows] > 1e-12, np.minimum(tail, 1.0), 1.0)
    return Test(np.where(sizes > 1, statistic, np.nan), np.full(len(sizes), np.nan), p_value)
