"""Least squares, as a fit like the others."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.inference import Test, adjusted_wald, f_test
from pandas_epi.stats.influence import Sampling
from pandas_epi.stats.models.basis import standardize
from pandas_epi.stats.models.correlated import WorkingCorrelation
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.newton import Evaluation, Maximum, solve
from pandas_epi.stats.models.responses import Response, RowLikelihood
from pandas_epi.stats.models.unequal_variances import Residuals, Sums, UnequalVariances

# Residuals this small beside the outcome are rounding error.
_ROUNDING = 1e-14


@dataclass(frozen=True)
class Gaussian(Response):
    """The sum of the outcome over a row's people, and their number."""

    variance: float = 1.0

    def terms(self, eta: Floats) -> tuple[Floats, Floats, Floats]:
        total, people = self.data
        return -self.deviance(eta) / 2, (total - people * eta) / self.variance, people / self.variance

    def deviance(self, eta: Floats) -> Floats:
        total, people = self.data
        return (total - people * eta) ** 2 / people / self.variance

    def inverse_link(self, eta: Floats) -> Floats:
        return eta

    def slope(self, fitted: Floats) -> Floats:
        return np.ones(len(fitted))

    def summarized(self, x: Floats) -> tuple[Floats, Floats]:
        """Least squares needs only these, with the outcome last."""
        total, people = self.data
        return np.vstack([x, total / people]), people


class LinearFit(Fit):
    """Its likelihood is at the estimated variance, so that residuals and leverages mean what they do elsewhere."""

    limits_dof: float
    # Whether its errors allow each person a variance of their own.
    is_robust = False

    def __init__(self, x: Floats, response: Gaussian) -> None:
        """This overwrites ``x``. The people in a row all have the same outcome."""
        z, self.basis = standardize(x, True)
        total, people = response.data
        gram, gamma = RowLikelihood(z, response).evaluate(np.zeros(len(z))).information, np.zeros(len(z))
        # The second pass wins back the digits that the normal equations lose.
        for _ in range(2):
            gamma = gamma + solve(gram, z @ (total - people * (gamma @ z)))
        self.gamma, self.rank, n = gamma, len(z), people.sum()
        self.squares = float(response.deviance(gamma @ z).sum())
        if self.squares <= _ROUNDING**2 * (total**2 / people).sum() or n <= self.rank:
            self.squares = 0.0
        self.residual_dof = self.limits_dof = float(n - self.rank)
        variance = self.squares / self.residual_dof if self.squares else 1.0

        self.response = replace(response, variance=variance)
        self.plain = self.likelihood = RowLikelihood(z, self.response)
        log_likelihood = -n / 2 * (np.log(2 * np.pi * self.squares / n) + 1)
        self.at = Evaluation(log_likelihood, np.zeros(self.rank), gram / variance)
        self.maximum = Maximum(gamma, self.at, 1, True, 0.0)
        self.residual, self.variance = self.plain.residuals(gamma)
        self.residual *= bool(self.squares)
        self.runaway = np.zeros((self.rank, 0))
        self.bread = solve(self.at.information, np.eye(self.rank))
        self.spread = self.bread * (1.0 if self.squares else np.nan)

    def over_rows(self, job: Callable[[Residuals], Sums]) -> Sums:
        total, people = self.response.data
        return job(Residuals(self.plain.z, people, total / people - self.gamma @ self.plain.z))

    @property
    def unequal_variances(self) -> UnequalVariances:
        return UnequalVariances(self.over_rows, self.bread / self.response.variance)

    @cached_property
    def has_misleading_error(self) -> Mask:
        """For each coefficient, whether the variances are so unequal that its usual error is clearly wrong."""
        return self.unequal_variances.misleads(self.basis.transform)

    def correlate(self, working: WorkingCorrelation) -> None:
        """An exact fit has no residuals to correlate."""
        if self.squares:
            super().correlate(working)

    def allow_for(self, sampling: Sampling, score_covariance: Callable[[], Floats]) -> Mask:
        if not sampling.is_independent:
            return super().allow_for(sampling, score_covariance)
        spread, missed = self.unequal_variances.covariance()
        self.is_robust, self.spread = True, spread * (1.0 if self.squares else np.nan)
        mapped = self.basis.transform
        usual = (mapped @ self.unequal_variances.inverse * mapped).sum(axis=1)
        return (mapped @ missed * mapped).sum(axis=1) > 1e-9 * usual

    def dof_of(self, contrasts: Floats) -> Floats | float | None:
        if not self.is_robust:
            return super().dof_of(contrasts)
        mapped = contrasts @ self.basis.transform
        return np.array([self.unequal_variances.dof(row[None]) if row.any() else np.nan for row in mapped])

    def test_together(self, columns: Ints, method: str) -> Test:
        statistic, dof = self.test(columns, method)
        if not (self.is_robust and dof):
            return super().test_together(columns, method)
        below = self.unequal_variances.dof(self.basis.testable(columns))
        return adjusted_wald(np.array([statistic]), np.array([dof * 1.0]), below)

    def test(self, columns: Ints, method: str) -> tuple[float, int]:
        """Wald's, the score and the likelihood-ratio test are one and the same here."""
        return super().test(columns, "wald")

    def joint_test(self, statistic: Floats, dof: Floats, base: tuple[float, int] = (0.0, 0)) -> Test:
        if self.covariance_dof is not None:
            return super().joint_test(statistic, dof)
        # Terms that are out on both sides add to the residual, and to its degrees of freedom.
        variance_ratio = (
            (self.limits_dof + base[0]) / (self.limits_dof + base[1]) if self.limits_dof else np.nan
        )
        return f_test(statistic / dof / variance_ratio, dof, self.limits_dof + base[1])
