"""Generalised estimating equations (Liang and Zeger 1986).

Each working correlation can be undone in one pass over a cluster's rows, which is called whitening them. The whitened
rows are then fitted as if they were independent, so no matrix of a cluster's rows by its rows is ever made.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, ratio_or_zero, run_starts
from pandas_epi.stats.models.newton import Evaluation, Likelihood, Maximum, solve

_MOST_ITERATIONS = 200
# The squared length of the last step, in standard errors.
_CONVERGED = 1e-18
# A working correlation this near to being singular would give one cluster nearly all the weight.
_MARGIN = 1e-8


class NotPositiveDefinite(Exception):
    """The residuals give a correlation that no cluster of this size or spacing could have."""

    def __init__(self, correlation: float) -> None:
        self.correlation = correlation


class WorkingCorrelation(ABC):
    """Its methods take rows in its ``order``. Each row stands for ``units`` people or records that are alike."""

    def __init__(self, order: Ints, clusters: Ints, units: Floats) -> None:
        self.order, self.clusters, self.units = order, clusters[order], units[order]
        self.starts = run_starts(self.clusters)
        self.lengths = np.diff(self.starts, append=len(order))

    @abstractmethod
    def estimate(self, residual: Floats) -> float:
        """From Pearson residuals whose mean square is 1. It is NaN if no cluster holds a pair."""

    @abstractmethod
    def whiten(self, values: Floats, correlation: float) -> Floats:
        """``values`` is ``[column, row]``, for one unit of each row."""


class Exchangeable(WorkingCorrelation):
    """Any two members of a cluster are equally alike."""

    def __init__(self, clusters: Ints, units: Floats) -> None:
        super().__init__(np.argsort(clusters, kind="stable"), clusters, units)
        self._sizes = np.add.reduceat(self.units, self.starts)

    def estimate(self, residual: Floats) -> float:
        sums, sizes = np.add.reduceat(self.units * residual, self.starts), self._sizes
        if sizes.max() < 2:
            return np.nan
        correlation = float((sums @ sums - self.units @ residual**2) / (sizes @ (sizes - 1)))
        if not min(1 - correlation, 1 + (sizes.max() - 1) * correlation) > _MARGIN:
            raise NotPositiveDefinite(correlation)
        return correlation

    def whiten(self, values: Floats, correlation: float) -> Floats:
        share = 1 - np.sqrt((1 - correlation) / (1 + (self._sizes - 1) * correlation))
        means = np.add.reduceat(values * self.units, self.starts, axis=1) / self._sizes
        return (values - np.repeat(means * share, self.lengths, axis=1)) * np.sqrt(
            self.units / (1 - correlation)
        )


class Autoregressive(WorkingCorrelation):
    """The correlation of two visits is ρ to the power of the time between them, counted in median gaps."""

    def __init__(self, clusters: Ints, visits: Floats) -> None:
        super().__init__(np.lexsort((visits, clusters)), clusters, np.ones(len(clusters)))
        self._follows = np.diff(self.clusters) == 0
        visits = visits[self.order]
        gaps = np.sort(np.diff(visits)[self._follows])
        # The search is for the correlation across the shortest gap, since all its powers then have a finite slope.
        shortest, usual = (gaps[0], gaps[(len(gaps) - 1) // 2]) if len(gaps) else (1.0, 1.0)
        times = (visits - np.repeat(visits[self.starts], self.lengths)) / shortest
        is_regular = np.allclose(times, np.round(times), rtol=0, atol=1e-6)
        self._times, self._usual = np.round(times) if is_regular else times, usual / shortest
        # A negative number has only whole powers, and an even one would hide its sign.
        self._lowest = -1 + _MARGIN / 2 if is_regular and round(self._usual) == 1 else 0.0
        self._latest: float | None = None

    def _powers(self, step: float, less: int = 0) -> Floats:
        """``step`` to the power of each row's gap to the next, less so much; 0 where the next is another cluster's."""
        return self._follows * step ** (np.where(self._follows, np.diff(self._times), 1) - less)

    def _improvement(self, residual: Floats, step: float) -> float:
        """Gauss and Newton's, from the rows that are one visit apart, then two, and so on until they tell nothing."""
        carried, power, times = self._powers(step), self._powers(step, less=1), self._times
        gain = curvature = 0.0
        for apart in range(1, self.lengths.max()):
            slope = (times[apart:] - times[:-apart]) * power
            gain += float(slope @ (residual[apart:] * residual[:-apart]) - step * (slope @ power))
            curvature += float(slope @ slope)
            power = power[:-1] * carried[apart:]
            if power @ power < 1e-24 * curvature:
                break
        return gain / curvature

    def estimate(self, residual: Floats) -> float:
        """By least squares over all the pairs' products, as in R's geepack."""
        if not self._follows.any():
            return np.nan
        step = self._latest
        if step is None:
            adjacent = np.mean((residual[1:] * residual[:-1])[self._follows])
            step = float(np.clip(adjacent, 0.05, 0.95) ** (1 / self._usual))
        for _ in range(_MOST_ITERATIONS):
            # No step goes more than half of the way to 1, where the slopes grow without limit.
            moved = float(np.clip(step + self._improvement(residual, step), self._lowest, (1 + step) / 2))
            change, step = abs(moved - step), moved
            # Each later call goes on from here, so the last digits come as the coefficients settle.
            if change < 1e-6 * (1 - step) or (1 - step) * self._usual < _MARGIN / 2:
                break
        self._latest, correlation = step, step if step < 0 else step**self._usual
        if not 1 - abs(correlation) > _MARGIN:
            raise NotPositiveDefinite(round(correlation, 6))
        return float(correlation)

    def whiten(self, values: Floats, correlation: float) -> Floats:
        carried = self._powers(correlation if correlation < 0 else correlation ** (1 / self._usual))
        whitened = values.copy()
        whitened[:, 1:] = (values[:, 1:] - carried * values[:, :-1]) / np.sqrt(1 - carried**2)
        return whitened


class Solution(NamedTuple):
    # It has no log-likelihood.
    maximum: Maximum
    correlation: float
    # The whitened design ``[coefficient, row]`` and residuals, in the rows' own order.
    z: Floats
    residual: Floats


def solve_equations(
    likelihood: Likelihood, start: Maximum, directions: Floats, working: WorkingCorrelation
) -> Solution:
    """From the fit that ignores the correlation, moving only along the columns of ``directions``."""
    gamma, units, z, last_gain = start.gamma, working.units, likelihood.z[:, working.order], np.inf
    for iteration in range(1, _MOST_ITERATIONS + 1):
        residual, variance = (each[working.order] / units for each in likelihood.residuals(gamma))
        pearson = ratio_or_zero(residual, np.sqrt(variance))
        scale = np.sqrt(units @ pearson**2 / units.sum())
        correlation = working.estimate(pearson / scale) if scale > 0 else np.nan
        whitened = working.whiten(np.vstack([z * np.sqrt(variance), pearson]), np.nan_to_num(correlation))
        sums = whitened @ whitened.T
        at = Evaluation(np.nan, sums[-1, :-1], sums[:-1, :-1])
        step = directions @ solve(directions.T @ at.information @ directions, directions.T @ at.score)
        gain = float(step @ at.score)
        # Rounding can keep the steps from shrinking to the last digits.
        has_converged = gain < _CONVERGED or last_gain <= gain < 1e-10
        if has_converged or iteration == _MOST_ITERATIONS or not np.isfinite(gain):
            break
        gamma, last_gain = gamma + step / max(1.0, np.abs(step).max()), gain
    whitened[:, working.order] = whitened.copy()
    maximum = Maximum(gamma, at, start.iterations + iteration, has_converged, start.resolution)
    return Solution(maximum, correlation, whitened[:-1], whitened[-1])
