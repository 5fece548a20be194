"""Limits for a sum of estimates, recovered from each one's own limits (Zou and Donner's MOVER)."""

import numpy as np

from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import Estimates, Inference, normal_test
from pandas_epi.stats.roots import find_root

# Beyond this deviate a p-value is 0 in floating point.
_FURTHEST = 39.0


def weighted_sum(
    weights: Floats, estimates: Floats, lows: Floats, highs: Floats
) -> tuple[Floats, Floats, Floats]:
    """Of independent estimates, one a row, with positive weights."""
    value = weights @ estimates
    below, above = (np.sqrt(weights**2 @ (limits - estimates) ** 2) for limits in (lows, highs))
    return value, value - below, value + above


def reri(values: Floats, log_variances: Floats, inference: Inference) -> Estimates:
    """Zou's (2008) limits for R₁₁ − R₁₀ − R₀₁ + 1, and the test that they invert.

    ``values`` are the risks, odds or rates with neither exposure, the first, the second and both.
    """
    ratios, signs = values[1:] / values[0], np.array([[-1.0], [-1.0], [1.0]])
    errors = np.sqrt(log_variances[1:] + log_variances[0])
    # The three log ratios share the variance of their reference.
    correlation = np.where(
        np.eye(3, dtype=bool)[..., None], 1.0, log_variances[0] / (errors[:, None] * errors)
    )
    estimate = (signs * ratios).sum(axis=0) + 1

    def limit(deviate: Floats) -> Floats:
        """The lower limit at a positive deviate, and the upper at a negative one."""
        moves = ratios * np.expm1(-signs * deviate * errors)
        shifts = signs * np.abs(moves)
        spread = np.sqrt(np.einsum("ig,ijg,jg->g", shifts, correlation, shifts))
        return estimate - np.sign(deviate) * spread

    ones = np.ones(len(estimate))
    low, high = limit(inference.critical * ones), limit(-inference.critical * ones)
    known = np.isfinite(low) & np.isfinite(high)
    unit = (high - low) / (2 * inference.critical)
    deviate = find_root(lambda each: (limit(each) - inference.null) / unit, 0 * ones, ones, known, _FURTHEST)
    test = normal_test(inference, np.clip(deviate, -_FURTHEST, _FURTHEST))
    return Estimates(estimate, np.where(known, low, np.nan), np.where(known, high, np.nan), test)
