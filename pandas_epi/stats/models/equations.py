"""Fits with a set of coefficients for each of several equations, and perhaps parameters of their own."""

from abc import abstractmethod
from collections.abc import Callable

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, Mask, sums_at
from pandas_epi.stats.models.basis import Basis, standardize
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.newton import Likelihood, maximize


class EquationsLikelihood(Likelihood):
    """Its parameters are the coefficients of ``z`` in each equation in turn, and then its own.

    Its residuals are ``[equation or own parameter, row]``: the slope of a row's log-likelihood along each.
    """

    n_equations = 1
    n_own = 0

    def start(self) -> Floats:
        return np.zeros(self.n_equations * len(self.z) + self.n_own)

    def split(self, gamma: Floats) -> tuple[Floats, Floats]:
        """The linear predictors ``[equation, row]``, and the parameters of its own."""
        coefficients, own = np.split(gamma, [self.n_equations * len(self.z)])
        return coefficients.reshape(self.n_equations, len(self.z)) @ self.z, own

    def scores(self, residual: Floats) -> Floats:
        """``[parameter, row]``: each row's influence on the score."""
        of_equations, own = np.split(residual, [self.n_equations])
        return np.vstack([*(self.z * each for each in of_equations), own])

    def information_along(self, directions: Floats, gamma: Floats, variance: Floats) -> Floats:
        """This takes a row's residuals as uncorrelated. A likelihood in which they are not should do better."""
        found = np.empty((len(directions), self.z.shape[1]))
        for at, (moved, own) in enumerate(map(self.split, directions)):
            found[at] = (moved**2 * variance[: self.n_equations]).sum(axis=0) + own**2 @ variance[
                self.n_equations :
            ]
        return found


class EquationsFit(Fit):
    plain: EquationsLikelihood

    def __init__(
        self, x: Floats, likelihood: Callable[[Floats], EquationsLikelihood], has_intercept: bool
    ) -> None:
        """This overwrites ``x``."""
        z, basis = standardize(x, has_intercept)
        plain = likelihood(z)
        self._climb(plain, basis.repeated(plain.n_equations, plain.n_own))

    def _climb(self, likelihood: EquationsLikelihood, basis: Basis) -> None:
        self.plain = self.likelihood = likelihood
        self.basis = basis
        self.maximum = maximize(self.plain, self.plain.start())
        self._settle(self.maximum.at)

    def directions(self) -> tuple[Floats, Floats]:
        """A row can inform one equation and be predicted perfectly in another, so this goes by the information."""
        return self._directions_by_information(
            lambda change: max(np.abs(part).max(initial=0) for part in self.plain.split(change))
        )

    def scores(self) -> Floats:
        return self.plain.scores(self.residual)

    def cluster_dispersion(self, clusters: Ints, rows: Mask) -> float:
        """No one factor holds for every equation, so a level within too few clusters gets no limits."""
        return np.nan


class LevelsLikelihood(EquationsLikelihood):
    """Each row is at one level of the outcome, from 0 up, and has a weight. The first column of ``z`` is constant."""

    def __init__(self, z: Floats, level: Ints, weights: Floats, n_levels: int) -> None:
        self.z, self.level, self.weights, self.n_levels = z, level, weights, n_levels
        self.totals = sums_at(level, weights, n_levels)

    @abstractmethod
    def probabilities(self, gamma: Floats, z: Floats) -> Floats:
        """``[level, row]``, for any rows of a design like its own."""

    def take(self, rows: Ints | Mask) -> "LevelsLikelihood":
        return type(self)(self.z[:, rows], self.level[rows], self.weights[rows], self.n_levels)

    def reweighted(self, ratios: Floats) -> "LevelsLikelihood":
        rows = np.flatnonzero(ratios)
        return type(self)(self.z[:, rows], self.level[rows], (self.weights * ratios)[rows], self.n_levels)


class LevelsFit(EquationsFit):
    plain: LevelsLikelihood
    # The outcome's levels that someone is in. The likelihood has only those.
    is_present: Mask

    @abstractmethod
    def chances(self, design: Floats) -> tuple[Floats, list[Floats]]:
        """For the levels present: each one's chance at each row, and its slopes ``[row, coefficient]``."""
