"""Limits for a survey's proportion, and whether it meets NCHS's standards."""

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.inference import Estimates, Inference, exact_test


def effective_size(share: Floats, variance: Floats, n: Floats, dof: Floats, tail: float) -> Floats:
    """Korn and Graubard's: that of a random sample as precise, allowing for the degrees of freedom; at most n."""
    ratio = scipy.special.stdtrit(n - 1, tail) / scipy.special.stdtrit(dof, tail)
    size = np.where((share == 0) | (share == 1), n, np.minimum(share * (1 - share) / variance * ratio**2, n))
    return np.where(dof > 0, size, np.nan)


def korn_graubard(share: Floats, size: Floats, inference: Inference) -> Estimates:
    """Clopper and Pearson's limits on an effective size."""
    events, others = share * size, (1 - share) * size
    low = np.where(events == 0, 0.0, scipy.special.betaincinv(events, others + 1, inference.tail))
    high = np.where(others == 0, 1.0, scipy.special.betainccinv(events + 1, others, inference.tail))
    untested = 0 * inference.null
    greater = np.where(events == 0, 1 + untested, scipy.special.betainc(events, others + 1, inference.null))
    less = np.where(others == 0, 1 + untested, scipy.special.betaincc(events + 1, others, inference.null))
    return Estimates(
        share, *inference.one_sided(low, high, (0, 1)), exact_test(inference.p_value(less, greater))
    )


def is_unreliable(share: Floats, variance: Floats, n: Floats, dof: Floats) -> Mask:
    """By Parker et al. (2017): an effective size under 30, or a 95% interval that is too wide."""
    found = korn_graubard(share, effective_size(share, variance, n, dof, 0.025), Inference())
    width = found.conf_high - found.conf_low
    is_small = np.fmin(share * (1 - share) / variance, n) < 30
    return is_small | (width >= 0.3) | ((width > 0.05) & (width > 1.3 * share))


def for_dof(dof: Floats, tail: float) -> Floats:
    """What shrinks a sample size, so that normal limits on it are as wide as t limits."""
    return (scipy.special.ndtri(tail) / scipy.special.stdtrit(dof, tail)) ** 2
