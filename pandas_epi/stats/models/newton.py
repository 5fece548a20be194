"""The one Newton solver, for every likelihood."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from pandas_epi.stats.arrays import Floats, Mask

_MOST_ITERATIONS = 300
_MOST_HALVINGS = 40
# Of the standardised coefficients. No result shows what so short a step does to the information.
LEAST_STEP = 1e-9


class Evaluation(NamedTuple):
    log_likelihood: float
    score: Floats
    information: Floats


class Likelihood(ABC):
    """A concave log-likelihood in the coefficients of the standardised design ``z``."""

    z: Floats
    # Twice the gain that Newton's step must still promise for the search to go on.
    tolerance = 1e-9
    # Where a pass over the rows is costly, a step this short is taken without one.
    least_step = 0.0

    @abstractmethod
    def evaluate(self, gamma: Floats) -> Evaluation: ...

    @abstractmethod
    def residuals(self, gamma: Floats) -> tuple[Floats, Floats]:
        """Each row's observed minus expected events, and their variance."""

    def start(self) -> Floats:
        return np.zeros(len(self.z))

    def highest(self, start: Floats, directions: Floats | None = None) -> "Maximum":
        """The best fit that can be reached from ``start``, along the columns of ``directions`` if they are given."""
        return maximize(self, start, directions)

    def reweighted(self, ratios: Floats) -> "Likelihood":
        """For a survey's replicate, with each row's weight multiplied."""
        raise NotImplementedError

    def information_along(self, directions: Floats, gamma: Floats, variance: Floats) -> Floats:
        """``[direction, row]``: each row's information along some directions, given its `residuals`' variance."""
        return (directions @ self.z) ** 2 * variance

    def varying(self, rows: Mask) -> Floats:
        """The part of the design that these rows alone can estimate."""
        return self.z[:, rows]


class Maximum(NamedTuple):
    gamma: Floats
    at: Evaluation
    iterations: int
    converged: bool
    # The gain below which the search stopped.
    resolution: float


def maximize(likelihood: Likelihood, start: Floats, directions: Floats | None = None) -> Maximum:
    """Climb from ``start``, moving only along the columns of ``directions`` if they are given.

    Where the maximum is at infinity the gain still dies away, so the search ends with the likelihood at its
    supremum and the finite coefficients at their limits.
    """
    basis = np.eye(len(start)) if directions is None else directions
    gamma, at = start, likelihood.evaluate(start)
    resolution = likelihood.tolerance * max(1.0, np.diag(at.information).max(initial=0) / 1e4)
    for iteration in range(_MOST_ITERATIONS):
        step = basis @ solve(basis.T @ at.information @ basis, basis.T @ at.score)
        gain = float(step @ at.score)
        if not gain > 1e-13 * resolution:
            return Maximum(gamma, at, iteration, bool(np.isfinite(gain)), resolution)
        if np.abs(step).max() < likelihood.least_step and gain < resolution:
            return Maximum(gamma + step, at, iteration + 1, True, resolution)
        step *= min(1.0, max(10.0, float(np.abs(gamma).max())) / np.abs(step).max())
        rounding = 1e-12 * (1 + abs(at.log_likelihood))
        for _ in range(_MOST_HALVINGS):
            trial = likelihood.evaluate(gamma + step)
            if trial.log_likelihood >= at.log_likelihood - rounding:
                break
            step /= 2
        else:
            return Maximum(gamma, at, iteration, gain < 1e3 * resolution, resolution)
        gamma, at = gamma + step, trial
        if gain < resolution:
            return Maximum(gamma, at, iteration + 1, True, resolution)
    return Maximum(gamma, at, _MOST_ITERATIONS, False, resolution)


def solve(information: Floats, score: Floats) -> Floats:
    """information⁻¹·score, kept finite in directions whose information has been lost to rounding."""
    if not (np.isfinite(information).all() and information.size):
        return np.full(score.shape, np.nan)
    values, vectors = np.linalg.eigh(information)
    return vectors @ ((vectors.T @ score).T / np.maximum(values, max(1e-15 * values[-1], 1e-30))).T
