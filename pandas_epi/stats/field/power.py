"""The power of two-sided tests, counting rejections on the side of the effect. Sizes need not be whole."""

import math
from collections.abc import Callable, Iterable
from itertools import pairwise

import scipy


def two_shares(one: float, other: float, n: float, n_other: float, alpha: float, correction: bool) -> float:
    """Fleiss's, with the pooled variance under the null."""
    pooled, inverse = (n * one + n_other * other) / (n + n_other), 1 / n + 1 / n_other
    gap = abs(one - other) - (inverse / 2 if correction else 0)
    needed = critical(alpha) * math.sqrt(pooled * (1 - pooled) * inverse)
    return float(
        scipy.special.ndtr((gap - needed) / math.sqrt(one * (1 - one) / n + other * (1 - other) / n_other))
    )


def two_means(difference: float, n: float, n_other: float, alpha: float) -> float:
    """Of the t-test, by the noncentral t. The difference is in standard deviations."""
    dof, shift = n + n_other - 2, abs(difference) / math.sqrt(1 / n + 1 / n_other)
    if dof < 1:
        return 0.0
    from scipy.stats import nct  # slow to import, and needed nowhere else

    power = float(nct.sf(-scipy.special.stdtrit(dof, alpha / 2), dof, shift))
    # Far in its tail the distribution has no digits left.
    return 1.0 if math.isnan(power) else power


def two_hazards(hazard_ratio: float, events: float, ratio: float, alpha: float) -> float:
    """Schoenfeld's, for the log-rank test."""
    shift = abs(math.log(hazard_ratio)) * math.sqrt(events * ratio) / (1 + ratio)
    return float(scipy.special.ndtr(shift - critical(alpha)))


def critical(alpha: float) -> float:
    return -float(scipy.special.ndtri(alpha / 2))


def first_reaching(
    function: Callable[[float], float], target: float, trials: Iterable[float]
) -> float | None:
    """Where the function first rises through the target, along some values that it is tried at."""
    for before, after in pairwise(trials):
        if function(before) < target <= function(after):
            return float(
                scipy.optimize.brentq(lambda x: function(x) - target, before, after, xtol=1e-300, rtol=1e-13)
            )
    return None
