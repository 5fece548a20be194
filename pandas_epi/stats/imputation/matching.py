"""Predictive mean matching: a missing number is copied from someone whose prediction is close to its own."""

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats, Ints, Mask

DONORS = 5
# Predictions are in standard deviations. Equal rows can differ by rounding, and must still count as tied.
_DECIMALS = 10


def linear_draw(
    products: Floats, with_target: Floats, squares: float, n_rows: int, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """From cross-products: the least-squares coefficients, and a draw from their posterior under a flat prior."""
    lower = np.linalg.cholesky(products)
    rotated = scipy.linalg.solve_triangular(lower, with_target, lower=True, check_finite=False)
    variance = max(squares - rotated @ rotated, 0) / random.chisquare(max(n_rows - len(products), 1))
    noise = np.sqrt(variance) * random.standard_normal(len(products))
    estimate, drawn = np.linalg.solve(lower.T, np.column_stack([rotated, rotated + noise])).T
    return estimate, drawn


def match(offered: Floats, wanted: Floats, random: np.random.Generator) -> Ints:
    """For each wanted prediction, the position of one of the nearest that are offered."""
    offered = offered.round(_DECIMALS)
    order, count = np.argsort(offered), min(DONORS, len(offered))
    ranked = offered[order]
    # The nearest donors are consecutive. Their window moves up by one at each of these midpoints.
    first = np.searchsorted(ranked[:-count] + ranked[count:], 2 * wanted)
    chosen = first + random.integers(count, size=len(wanted))
    is_repeat = np.concatenate([[False], ranked[1:] == ranked[:-1], [False]])
    donors, tied = order[chosen], np.flatnonzero(is_repeat[chosen] | is_repeat[chosen + 1])
    if len(tied):
        donors[tied] = _among_equals(order, is_repeat[:-1], chosen[tied], random)
    return donors


def _among_equals(order: Ints, is_repeat: Mask, chosen: Ints, random: np.random.Generator) -> Ints:
    """Any donor with the same prediction may stand in for the chosen one.

    With only categorical predictors, whole groups are tied and the drawn coefficients hardly change who is matched. The
    donors therefore get the weights of a Bayesian bootstrap, which carry the uncertainty about each group's values.
    """
    starts, run = np.append(np.flatnonzero(~is_repeat), len(order)), np.cumsum(~is_repeat) - 1
    # Sorting leaves ties in an order that depends on the processor, and a seed must not.
    order = np.sort(run * len(order) + order) % len(order)
    edges = np.append(0, np.cumsum(random.standard_exponential(len(order))))
    low, high = starts[run[chosen]], starts[run[chosen] + 1]
    return order[(np.searchsorted(edges, random.uniform(edges[low], edges[high])) - 1).clip(low, high - 1)]
