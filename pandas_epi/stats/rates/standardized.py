"""Ratios and differences of two independent, directly standardised rates or risks.

The limits are recovered from those of the two values (MOVER: Zou and Donner 2008, Donner and Zou 2012), so they
stay asymmetric, and exist with no events in one group.
"""

from typing import NamedTuple

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.inference import GREATER, IDENTITY, LESS, LOG, Estimates, Inference, exact_test
from pandas_epi.stats.roots import find_root

# Beyond these deviates, a tail's probability rounds to 1 or to 0.
_LEAST_DEVIATE, _MOST_DEVIATE = -8.0, 37.0


class Standardized(NamedTuple):
    value: Floats
    variance: Floats
    # What one more event would add to the value.
    step: Floats
    is_risk: bool

    def take(self, where: Mask) -> "Standardized":
        return Standardized(self.value[where], self.variance[where], self.step[where], self.is_risk)

    def reach(self, tail: Floats | float, side: int) -> Floats:
        """How far the value's limit lies above it (``GREATER``) or below it (``LESS``).

        For a rate the limits are gamma quantiles, and the upper one allows for one more event. For a risk they are
        beta quantiles, and the lower limit is the upper one of the people without the event.
        """
        if self.is_risk:
            share = self.value if side == GREATER else 1 - self.value
            mean = (share + self.step) / (1 + self.step)
            variance = (self.variance + (self.step * (1 - share)) ** 2) / (1 + self.step) ** 2
            size = mean * (1 - mean) / variance
            limit = 1 - scipy.special.betaincinv(size * (1 - mean), size * mean, tail)
            return np.where(share < 1, limit - share, 0.0)
        if side == GREATER:
            mean, variance = self.value + self.step, self.variance + self.step**2
            return variance / mean * scipy.special.gammainccinv(mean**2 / variance, tail) - self.value
        shape = self.value**2 / self.variance
        return np.where(
            self.value > 0, self.value * (1 - scipy.special.gammaincinv(shape, tail) / shape), 0.0
        )


def standardized(
    events: Floats, base: Floats, shares: Floats, owner: Ints, size: int, is_risk: bool
) -> Standardized:
    """From each stratum's events, people or person-time, and share of the standard, which must be above 0."""

    def total(values: Floats) -> Floats:
        return np.bincount(owner, values, minlength=size) * 1.0

    weight = shares / base
    step = np.zeros(size)
    np.maximum.at(step, owner, weight)
    # Dividing by the shares' own sum keeps a risk of 100% exact.
    value = total(shares * (events / base)) / total(shares)
    spread = events
    if is_risk:
        # A stratum of one person shows no variance, so it borrows that of the whole.
        spread = np.where(base > 1, events * (base - events) / (base - 1), (value * (1 - value))[owner])
    return Standardized(value, total(weight**2 * spread), step, is_risk)


def difference(first: Standardized, second: Standardized, inference: Inference) -> Estimates:
    estimate, most = first.value - second.value, 1.0 if first.is_risk else np.inf
    low = estimate - _margin(first, second, 1.0, inference.tail, LESS)
    high = estimate + _margin(first, second, 1.0, inference.tail, GREATER)
    return Estimates(
        estimate,
        *inference.one_sided(low, high, (-most, most)),
        exact_test(_p_value(first, second, 1.0, estimate - inference.null, inference)),
        np.sqrt(first.variance + second.variance),
        IDENTITY,
    )


def ratio(first: Standardized, second: Standardized, inference: Inference) -> Estimates:
    """The limits are the ratios r at which those of first − r × second reach 0."""
    low, high = _lower_ratio(first, second, inference.tail), 1 / _lower_ratio(second, first, inference.tail)
    gap = first.value - inference.null * second.value
    return Estimates(
        first.value / second.value,
        *inference.one_sided(low, high, (0, np.inf)),
        exact_test(_p_value(first, second, inference.null, gap, inference)),
        np.sqrt(first.variance / first.value**2 + second.variance / second.value**2),
        LOG,
    )


def _lower_ratio(first: Standardized, second: Standardized, tail: float) -> Floats:
    """The smaller root of a quadratic, in the form that holds when its leading term is 0 or negative."""
    constant = first.value**2 - first.reach(tail, LESS) ** 2
    leading, product = second.value**2 - second.reach(tail, GREATER) ** 2, first.value * second.value
    return np.where(constant > 0, constant / (product + np.sqrt(product**2 - leading * constant)), 0.0)


def _margin(
    first: Standardized, second: Standardized, times: float, tail: Floats | float, side: int
) -> Floats:
    """The reach of first − times × second. It keeps its sign, so that it gives p-values over ½ too."""
    reaches = first.reach(tail, side), times * second.reach(tail, -side)
    squared = sum(reach * np.abs(reach) for reach in reaches)
    return np.sign(squared) * np.sqrt(np.abs(squared))


def _p_value(
    first: Standardized, second: Standardized, times: float, gap: Floats, inference: Inference
) -> Floats:
    """Each side's p-value is the tail at which its limit meets the null."""
    unit = np.sqrt(first.variance + first.step**2 + times**2 * (second.variance + second.step**2))

    def one_sided(side: int) -> Floats:
        def excess(deviate: Floats) -> Floats:
            tail = scipy.special.ndtr(-np.clip(deviate, _LEAST_DEVIATE, _MOST_DEVIATE))
            return (side * gap - _margin(first, second, times, tail, -side)) / unit

        start = np.clip(side * gap / unit, -3, 3)
        return scipy.special.ndtr(-find_root(excess, start, np.ones(len(gap)), bound=_MOST_DEVIATE))

    return inference.p_value(one_sided(LESS), one_sided(GREATER))
