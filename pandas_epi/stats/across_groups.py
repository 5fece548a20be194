"""Tests that several groups, each analysed on its own people, share one effect."""

from collections.abc import Sequence

import numpy as np

from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import Test, adjusted_wald, chi_square_test, f_test
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.roots import find_root


def likelihood_ratio(fits: Sequence[Fit], parameter: int, estimates: Floats) -> Test:
    """Under the null this one parameter is the same in every fit, and each keeps its own of all the others.

    ``estimates`` are the fits' own, which separation may have made infinite.
    """

    def slope(values: Floats) -> Floats:
        """That of the sum of the profile log-likelihoods, which falls through 0 at the shared value."""
        return np.array([sum(fit.profile_slope(parameter, values[0]) for fit in fits)])

    statistic = np.nan
    if not (np.isposinf(estimates).all() or np.isneginf(estimates).all()):
        is_finite = np.isfinite(estimates)
        weights = np.array([1 / fit.covariance[parameter, parameter] for fit in fits])[is_finite]
        near = np.average(estimates[is_finite], weights=weights) if weights.size else 0.0
        step = weights.sum() ** -0.5 if weights.size else 1.0
        steps = find_root(
            lambda x: np.round(step * slope(near + step * x), 7), np.zeros(1), np.ones(1), bound=1e4
        )
        statistic = sum(fit.drop(fit.holding([parameter], near + step * steps)) for fit in fits)
    return chi_square_test(np.array([statistic]), np.array([len(fits) - 1.0]))


def welch(estimates: Floats, errors: Floats, dof: Floats) -> Test:
    """Welch's (1951) F for independent estimates, whose errors have these degrees of freedom.

    If they are all infinite, it is Wald's χ².
    """
    weights, size = errors**-2, len(estimates)
    shares = weights / weights.sum()
    statistic, spent = np.array([weights @ (estimates - shares @ estimates) ** 2]), np.array([size - 1.0])
    doubt = _doubt(shares, dof) / (size**2 - 1)
    if not doubt:
        return chi_square_test(statistic, spent)
    return f_test(statistic / spent / (1 + 2 * (size - 2) * doubt), spent, 1 / (3 * doubt))


def pooled_dof(errors: Floats, dof: Floats) -> float:
    """Nel and van der Merwe's (1986), for differences of estimates that each have their own clusters."""
    shares, size = errors**-2 / np.sum(errors**-2), len(errors)
    return size * (size - 1) / (2 * _doubt(shares, dof))


def _doubt(shares: Floats, dof: Floats) -> float:
    """How uncertain the errors are, each counted by how little its estimate weighs in the pooled one."""
    return np.sum((1 - shares) ** 2 / dof)


def correlated(estimates: Floats, covariance: Floats, dof: float) -> Test:
    """Wald's F for estimates that share clusters or a survey's strata, whose covariance has ``dof``."""
    size = len(estimates) - 1
    differences = np.column_stack([-np.ones(size), np.eye(size)])
    gaps, spread = differences @ estimates, differences @ covariance @ differences.T
    is_known = np.isfinite(spread).all() and np.linalg.eigvalsh(spread)[0] > 1e-12 * np.diag(covariance).max()
    statistic = gaps @ np.linalg.solve(spread, gaps) if is_known else np.nan
    return adjusted_wald(np.array([statistic]), np.array([size * 1.0]), dof)
