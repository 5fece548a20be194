"""Rules for combining the analyses of several imputations, which are the first axis of every array."""

from typing import NamedTuple

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import Inference, Test, chi_square_test, f_test

# A variance between imputations that is this small beside that within them is rounding error.
_ROUNDING = 1e-18
# Past this many degrees of freedom, t is the normal distribution to nine digits.
_AS_INFINITE = 1e9


class Pooled(NamedTuple):
    estimate: Floats
    variance: Floats
    # Infinite for normal limits.
    dof: Floats
    missing_information: Floats
    # The standard error that comes from having only so many imputations.
    simulation_error: Floats


def rubin(estimates: Floats, variances: Floats, complete_dof: Floats | float = np.inf) -> Pooled:
    """Rubin's (1987) rules, with Barnard and Rubin's (1999) degrees of freedom.

    Where the imputations all agree, nothing is missing, and the degrees of freedom are the complete data's.
    """
    count, within = len(estimates), variances.mean(axis=0)
    changes = estimates - estimates[0]
    between = changes.var(axis=0, ddof=1)
    between = np.where(between <= _ROUNDING * within, 0.0, between)
    total = within + (1 + 1 / count) * between
    share = 1 - within / total
    dof = 1 / (share**2 / (count - 1) + 1 / _observed_dof(np.asarray(complete_dof), share))
    dof = np.where(between == 0, complete_dof, dof)
    missing = np.where(between == 0, 0.0, share + (1 - share) * 2 / (dof + 3))
    return Pooled(
        estimates[0] + changes.mean(axis=0),
        total,
        np.where(dof > _AS_INFINITE, np.inf, dof),
        missing,
        np.sqrt(between / count),
    )


def _observed_dof(complete_dof: Floats, share_missing: Floats) -> Floats:
    return (1 - 2 / (complete_dof + 3)) * complete_dof * (1 - share_missing)


def total_covariance(estimates: Floats, covariances: Floats) -> Floats:
    return covariances.mean(axis=0) + between_covariance(estimates)


def between_covariance(estimates: Floats) -> Floats:
    """What the imputations add to the covariance of the pooled estimates."""
    return (1 + 1 / len(estimates)) * np.atleast_2d(np.cov(estimates - estimates[0], rowvar=False))


def pooled_wald(
    estimates: Floats, covariances: Floats, complete_dof: float = np.inf, shrink: float = 1.0
) -> Test:
    """Li, Raghunathan and Rubin's (1991) D1, that the estimates are all zero.

    With complete data the test would be F on ``complete_dof``, of Wald's χ² times ``shrink`` over its own dof.
    """
    (count, size), within, mean = estimates.shape, covariances.mean(axis=0), estimates.mean(axis=0)
    scale = np.sqrt(np.diag(within))
    correlation = within / np.outer(scale, scale)
    if (
        not (np.isfinite(estimates).all() and np.isfinite(correlation).all())
        or np.linalg.cond(correlation) > 1e12
    ):
        return _f_or_chi_square(np.nan, size, np.inf)
    increase = float(np.trace(np.linalg.solve(correlation, between_covariance(estimates / scale))) / size)
    statistic = (
        shrink * float(mean / scale @ np.linalg.solve(correlation, mean / scale)) / (size * (1 + increase))
    )
    if increase <= _ROUNDING:
        return _f_or_chi_square(statistic, size, complete_dof)
    return _f_or_chi_square(statistic, size, _dof_of_d1(size * (count - 1), size, increase, complete_dof))


def _dof_of_d1(spread: int, size: int, increase: float, complete_dof: float) -> float:
    """Reiter's (2007) where the complete data have few. His series needs enough of them; else they combine as for t."""
    if spread > 4:
        large = 4 + (spread - 4) * (1 + (1 - 2 / spread) / increase) ** 2
    else:
        large = spread * (1 + 1 / size) * (1 + 1 / increase) ** 2 / 2
    if np.isinf(complete_dof):
        return large
    whole = float(_observed_dof(np.array(complete_dof), np.zeros(())))
    ratio = increase * spread / max(spread - 2, 1)
    less_two, less_four = whole - 2 * (1 + ratio), whole - 4 * (1 + ratio)
    if spread <= 4 or less_four < 4:
        return 1 / (1 / large + (1 + increase) / whole)
    series = less_two / less_four / (1 + ratio) ** 2 + 8 * less_two / less_four**2 / (1 + ratio)
    series += 4 / less_four / (1 + ratio) + 4 / less_four / less_two + 16 * less_two / less_four**3
    series += 8 / less_four**2
    return 4 + 1 / (1 / less_four + ratio**2 * series / (spread - 4))


def _f_or_chi_square(statistic: float, dof: float, denominator_dof: float) -> Test:
    return _as_f(np.array([statistic]), np.array([dof * 1.0]), np.array([denominator_dof]))


def _as_f(statistic: Floats, dof: Floats, denominator_dof: Floats) -> Test:
    """With infinite degrees of freedom below, the test is χ², and none are stated."""
    is_infinite = denominator_dof > _AS_INFINITE
    as_f = f_test(statistic, dof, np.where(is_infinite, np.nan, denominator_dof))
    as_chi_square = chi_square_test(statistic * dof, dof)
    statistic, dof, p_value = (
        np.where(is_infinite, getattr(as_chi_square, name), getattr(as_f, name))
        for name in ("statistic", "dof", "p_value")
    )
    return Test(statistic, dof, p_value, denominator_dof=as_f.denominator_dof)


def pooled_chi_square(statistics: Floats, dof: Floats) -> Test:
    """Li, Meng, Raghunathan and Rubin's (1991) D2."""
    count = len(statistics)
    increase = (1 + 1 / count) * np.sqrt(statistics).var(axis=0, ddof=1)
    statistic = (statistics.mean(axis=0) / dof - (count + 1) / (count - 1) * increase) / (1 + increase)
    return _as_f(np.maximum(statistic, 0), dof, dof ** (-3 / count) * (count - 1) * (1 + 1 / increase) ** 2)


def as_chi_square(p_values: Floats, dof: Floats) -> Floats:
    """The χ² that has each p-value, so that F tests and exact tests can be pooled too."""
    return scipy.special.chdtri(dof, np.clip(p_values, 1e-300, 1))


def pooled_one_sided(p_values: Floats) -> Test:
    """Licht's (2010): each p-value's normal deviate is an estimate with a variance of 1."""
    deviates = -scipy.special.ndtri(np.clip(p_values, 1e-300, 1 - 1e-16))
    found = rubin(deviates, np.ones(deviates.shape))
    ratio, dof = found.estimate / np.sqrt(found.variance), np.minimum(found.dof, _AS_INFINITE)
    return Test(ratio**2, np.ones(len(ratio)), scipy.special.stdtr(dof, -ratio), denominator_dof=dof)


def critical_values(dof: Floats, inference: Inference) -> Floats:
    """Those of t, or with infinite degrees of freedom of the normal distribution."""
    is_finite = np.isfinite(dof)
    return np.where(
        is_finite, -scipy.special.stdtrit(np.where(is_finite, dof, 1), inference.tail), inference.critical
    )
