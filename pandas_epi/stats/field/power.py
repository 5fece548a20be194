"""The power of two-sided tests, counting rejections on the side of the effect. Sizes need not be whole."""

import math
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import pairwise

import numpy as np
import scipy

# Where the share of people with the event is not given, the power is the lowest at these.
_ANY_RISK = (1e-6, 0.5, 0.9, 1.0)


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


def two_hazards(hazard_ratio: float, events: float, alpha: float) -> float:
    """Schoenfeld's, for the log-rank test. It is for equal arms."""
    shift = abs(math.log(hazard_ratio)) * math.sqrt(events) / 2
    return float(scipy.special.ndtr(shift - critical(alpha)))


def logrank(hazard_ratio: float, events: float, ratio: float, alpha: float, risk: float | None) -> float:
    """From the statistic's own mean and variance, if the trial stops when ``risk`` of its people have an event."""
    moments = (_logrank_moments(hazard_ratio, ratio, each) for each in ((risk,) if risk else _ANY_RISK))
    return min(
        float(scipy.special.ndtr((mean * math.sqrt(events) - critical(alpha)) / sd)) for mean, sd in moments
    )


@lru_cache(maxsize=4096)
def _logrank_moments(hazard_ratio: float, ratio: float, risk: float) -> tuple[float, float]:
    """The size of z for each root of an event, and its standard deviation by the delta method, in large samples.

    Time is the reference arm's cumulative hazard, so only proportional hazards are assumed. Each event falls in one
    arm by chance, which adds to the score and also changes who is at risk later.
    """
    effect, exposed, risk = min(max(hazard_ratio, 1e-9), 1e9), 1 / (1 + ratio), min(risk, 1 - 1e-9)

    def excess(log_time: float) -> float:
        time = math.exp(log_time)
        return -exposed * math.expm1(-effect * time) - (1 - exposed) * math.expm1(-time) - risk

    end = scipy.optimize.brentq(excess, -80, 30, xtol=1e-14)
    log_time, step = np.linspace(min(end, -math.log(max(effect, 1))) - 14, end, 600, retstep=True)
    time = np.exp(log_time)
    width = step * time
    width[[0, -1]] /= 2
    # The shares of all the people who are still at risk in each arm, kept from underflow.
    one, other = (
        share * np.exp(-np.minimum(hazard * time, 200))
        for share, hazard in ((exposed, effect), (1 - exposed, 1))
    )
    share = one / (one + other)
    rate = effect * one + other
    score = (effect - 1) * (share * other) @ width
    variance = (share * (1 - share) * rate) @ width
    # An extra event among the exposed fades in proportion to this, as it leaves fewer of them to have one later.
    fading = one * other / rate
    later = share * other * (1 + score * (1 - 2 * share) / (2 * variance)) * width
    influence = fading[-1] + np.cumsum(later[::-1])[::-1] - later / 2
    spread = effect * (influence**2 / fading) @ width / variance
    return abs(score) / math.sqrt(variance * risk), math.sqrt(spread)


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
