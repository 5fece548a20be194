"""Predictive mean matching: a missing number is copied from someone whose prediction is close to its own."""

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats, Ints, Mask

DONORS = 5
# Predictions are in standard deviations. Equal rows can differ by rounding, and must still count as tied.
_DECIMALS = 10
# By chance alone, the fifth donor is this many times farther from one prediction than from another in 2% of rows.
_FARTHER = 4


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


def match(offered: Floats, wanted: Floats, fitted: Floats, random: np.random.Generator) -> Ints:
    """For each wanted prediction, the position of one of the nearest that are offered.

    ``wanted`` come from the drawn coefficients, and ``fitted`` are the same rows' predictions from the estimates.
    """
    offered = offered.round(_DECIMALS)
    order, count = np.argsort(offered), min(DONORS, len(offered))
    ranked = offered[order]
    # The nearest donors are consecutive. Their window moves up by one at each of these midpoints.
    midpoints, both = (ranked[:-count] + ranked[count:]) / 2, np.array([wanted, fitted])
    first = np.searchsorted(midpoints, both.T).T
    reach, own_reach = np.maximum(both - ranked[first], ranked[first + count - 1] - both)
    chosen = first[0] + random.integers(count, size=len(wanted))
    # Where predictions lie in clumps, a draw can push a whole clump past its edge, onto the same five donors. Such a
    # row may take any donor that is no farther than its own neighbours now are.
    is_stranded = reach > _FARTHER * own_reach
    is_repeat = np.concatenate([[False], ranked[1:] == ranked[:-1], [False]])
    donors, wide = order[chosen], np.flatnonzero(is_stranded | is_repeat[chosen] | is_repeat[chosen + 1])
    if len(wide):
        centre = np.where(is_stranded, wanted, ranked[chosen])[wide]
        radius = (is_stranded * (np.abs(wanted - fitted) + own_reach))[wide] + 10.0**-_DECIMALS / 2
        low, high = np.searchsorted(ranked, [centre - radius, centre + radius])
        donors[wide] = _bootstrapped(_with_ties_in_order(order, is_repeat), low, high, random)
    return donors


def _with_ties_in_order(order: Ints, is_repeat: Mask) -> Ints:
    """Sorting leaves ties in an order that depends on the processor, and what a seed gives must not."""
    if not is_repeat.any():
        return order
    return np.sort(np.cumsum(~is_repeat[:-1]) * len(order) + order) % len(order)


def _bootstrapped(donors: Ints, low: Ints, high: Ints, random: np.random.Generator) -> Ints:
    """One from each range of donors, all of whom are equally eligible.

    The drawn coefficients hardly change who is in such a range. The donors therefore get the weights of a Bayesian
    bootstrap, which carry the uncertainty about their values instead.
    """
    edges = np.append(0, np.cumsum(random.standard_exponential(len(donors))))
    return donors[(np.searchsorted(edges, random.uniform(edges[low], edges[high])) - 1).clip(low, high - 1)]
