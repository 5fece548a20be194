"""Weighted means and proportions in the arms of each group, and the variance of their combinations."""

from functools import cached_property

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, sums_at
from pandas_epi.stats.descriptive import Moments
from pandas_epi.stats.inference import IDENTITY, Scale
from pandas_epi.stats.influence import ROUNDING, Estimator, Sampling, covariance, variances


class WeightedMeans:
    """Arrays are ``[group, arm]``."""

    def __init__(
        self, values: Floats, sampling: Sampling, group: Ints, arm: Ints | int, shape: tuple[int, int]
    ) -> None:
        self.values, self.sampling, self.group, self.shape = values, sampling, group, shape
        self.slot, self._mass = group * shape[1] + arm, sampling.mass
        # Measuring from a value in the data makes the variance of a constant exactly zero.
        self._origin = values[0] if len(values) and not 0 <= values[0] <= 1 else 0.0
        self._moved = values - self._origin if self._origin else values
        self.n, self.mass = self.total(sampling.units), self.total(self._mass)
        self.mean = self._mean_by(self._mass)
        self._residual = values - self.mean.ravel()[self.slot]

    def total(self, values: Floats) -> Floats:
        return sums_at(self.slot, values, self.shape[0] * self.shape[1]).reshape(self.shape)

    def _mean_by(self, mass: Floats) -> Floats:
        return self._origin + self.total(mass * self._moved) / self.total(mass)

    @cached_property
    def moments(self) -> Moments:
        """The people, and the population's mean and variance."""
        squares = self.total(self._mass * self._residual**2) / self.mass
        squares = np.where(squares > (1e-14 * self.mean) ** 2, squares, 0.0)
        return Moments(self.n, self.mean, np.where(self.n > 1, squares * self.n / (self.n - 1), np.nan))

    @cached_property
    def kish_size(self) -> Floats:
        return self.mass**2 / self.total(self._mass**2 / self.sampling.units)

    @cached_property
    def clusters(self) -> Floats:
        return self.sampling.count_clusters(self.slot, self.shape[0] * self.shape[1]).reshape(self.shape)

    @cached_property
    def dof(self) -> Floats:
        """Each group's."""
        return self.sampling.dof(self.group, self.shape[0])

    @cached_property
    def _replicated(self) -> Floats:
        assert self.sampling.replicates
        return np.array([self._mean_by(self._mass * ratio) for ratio in self.sampling.replicates.ratios])

    def combination(self, coefficients: Floats, scale: Scale = IDENTITY) -> Estimator:
        """For each group, Σ coefficient × the arm's mean on ``scale``."""
        used = coefficients != 0

        def estimate(mass: Floats) -> Floats:
            return scale.link(self._mean_by(mass))[:, used] @ coefficients[used]

        # An arm whose values are all alike has no influence, whatever rounding leaves of its residuals.
        gradient = np.where(used & (self.moments.variance > 0), coefficients * scale.slope(self.mean), 0.0)
        influence = (gradient / self.mass).ravel()[self.slot] * self._mass * self._residual
        return Estimator(self.sampling, self.group, estimate, influence)

    def variance(self, coefficients: Floats, scale: Scale = IDENTITY) -> Floats:
        """That of the combination."""
        is_known = np.isfinite(scale.slope(self.mean) + self.mean)[:, coefficients != 0].all(axis=1)
        return np.where(is_known, variances(self.combination(coefficients, scale), self.shape[0]), np.nan)

    def wald_statistic(self) -> tuple[float, int]:
        """For a single group: the χ² that its arms share one mean, and its degrees of freedom."""
        first, *others = np.flatnonzero(self.n[0])
        if replicates := self.sampling.replicates:
            changes = self._replicated[:, 0] - self.mean
            spread = replicates.covariance(changes[:, others] - changes[:, [first]])
        else:
            own = self._mass * self._residual / self.mass[0, self.slot]
            signs = (self.slot == np.array(others)[:, None]) * 1.0 - (self.slot == first)
            spread = covariance(signs * own, self.sampling)
        gaps, floor = self.mean[0, others] - self.mean[0, first], ROUNDING * np.var(self.values)
        if not (others and floor and np.isfinite(spread).all() and np.linalg.eigvalsh(spread)[0] > floor):
            return np.nan, len(others)
        return float(gaps @ np.linalg.solve(spread, gaps)), len(others)
