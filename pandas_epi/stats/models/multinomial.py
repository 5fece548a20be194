"""The multinomial likelihood, with an equation for the log odds of each level against the first."""

from collections.abc import Iterator

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, sums_at
from pandas_epi.stats.models.basis import row_blocks, standardize
from pandas_epi.stats.models.equations import LevelsFit, LevelsLikelihood
from pandas_epi.stats.models.newton import Evaluation, Maximum, maximize, solve

# A prime is unlikely to fall in step with a pattern in the rows.
_MANY_ROWS, _STRIDE, _ROUGH_STEPS = 20_000, 11, 2


class Multinomial(LevelsLikelihood):
    def __init__(self, z: Floats, level: Ints, weights: Floats, n_levels: int) -> None:
        super().__init__(z, level, weights, n_levels)
        self.n_equations = n_levels - 1
        self._observed = (level == np.arange(1, n_levels)[:, None]) * weights

    def start(self) -> Floats:
        """With many rows, the fit to a sample of them saves some passes."""
        gamma, totals = np.zeros((self.n_equations, len(self.z))), np.maximum(self.totals, 0) + 0.5
        gamma[:, 0] = np.log(totals[1:] / totals[0]) / self.z[0, 0]
        if len(self.level) < _MANY_ROWS:
            return gamma.ravel()
        found = maximize(self.take(np.arange(0, len(self.level), _STRIDE)), gamma.ravel())
        # Separation, as where the sample misses a rare level, takes many more steps.
        return self._nearer(found) if found.converged and found.iterations <= 8 else gamma.ravel()

    def _nearer(self, of_sample: Maximum) -> Floats:
        """Steps with the sample's information, which each cost a third of one with that of all the rows."""
        gamma, information, gain = of_sample.gamma, _STRIDE * of_sample.at.information, np.inf
        for _ in range(_ROUGH_STEPS):
            score = np.sum([residual @ z.T for z, _, _, residual, _ in self._blocks(gamma)], axis=0).ravel()
            step = solve(information, score)
            # The sample may have missed what matters in some direction.
            if not (step @ score < gain / 10 and np.abs(step).max() < 0.5):
                return of_sample.gamma
            gamma, gain = gamma + step, float(step @ score)
        return gamma

    def _blocks(self, gamma: Floats) -> Iterator[tuple[Floats, Floats, Floats, Floats, float]]:
        """Each block's design, its chances of the later levels, weights, residuals and log-likelihood."""
        coefficients = gamma.reshape(self.n_equations, len(self.z))
        for block in row_blocks(self.z):
            z, weights, observed = self.z[:, block], self.weights[block], self._observed[:, block]
            eta = coefficients @ z
            chances, log_sum = softmax(eta)
            total = float(np.einsum("ij,ij->", observed, eta) - weights @ log_sum)
            yield z, chances[1:], weights, observed - chances[1:] * weights, total

    def evaluate(self, gamma: Floats) -> Evaluation:
        width, count, (one, other) = len(self.z), self.n_equations, np.triu_indices(self.n_equations)
        total, score, sums = 0.0, np.zeros((count, width)), np.zeros((len(one), width, width))
        for z, chances, weights, residual, log_likelihood in self._blocks(gamma):
            total += log_likelihood
            score += residual @ z.T
            sums += _grams(z, (chances * weights)[one] * ((one == other)[:, None] - chances[other]))
        information = np.empty((count, width, count, width))
        information[one, :, other] = information[other, :, one] = sums
        return Evaluation(total, score.ravel(), information.reshape(len(gamma), len(gamma)))

    def residuals(self, gamma: Floats) -> tuple[Floats, Floats]:
        chances = self.probabilities(gamma, self.z)[1:]
        return self._observed - chances * self.weights, chances * (1 - chances) * self.weights

    def information_along(self, directions: Floats, gamma: Floats, variance: Floats) -> Floats:
        """It is the variance, over a row's levels, of how far their linear predictors move."""
        chances, found = self.probabilities(gamma, self.z)[1:], np.empty((len(directions), len(self.level)))
        for at, (moved, _) in enumerate(map(self.split, directions)):
            weighted = chances * moved
            found[at] = np.einsum("ij,ij->j", weighted, moved) - weighted.sum(axis=0) ** 2
        return found * self.weights

    def probabilities(self, gamma: Floats, z: Floats) -> Floats:
        return softmax(gamma.reshape(self.n_equations, len(z)) @ z)[0]


def _grams(z: Floats, weights: Floats) -> Floats:
    """z·diag(w)·zᵀ for each row w of the weights, in the way that takes fewer products."""
    if 2 * len(weights) < len(z):
        return np.array([z * each @ z.T for each in weights])
    found = np.empty((len(weights), len(z), len(z)))
    for at, column in enumerate(z):
        found[:, at, at:] = found[:, at:, at] = (z[at:] * column @ weights.T).T
    return found


def softmax(eta: Floats) -> tuple[Floats, Floats]:
    """The chances ``[level, row]`` from the log odds against the first level, and minus the log of its chance."""
    peak = eta.max(axis=0, initial=0)
    chances = np.empty((len(eta) + 1, len(peak)))
    chances[0] = -peak
    np.subtract(eta, peak, out=chances[1:])
    whole = np.exp(chances, out=chances).sum(axis=0)
    chances *= 1 / whole
    return chances, peak + np.log(whole)


class MultinomialFit(LevelsFit):
    """A level that no one is in has no equation, and its coefficients count as dropped. The first must have someone."""

    def __init__(self, x: Floats, level: Ints, weights: Floats, n_levels: int) -> None:
        """This overwrites ``x``, whose first column is constant."""
        self.is_present = sums_at(level, weights, n_levels) > 0
        z, basis = standardize(x, has_intercept=True)
        likelihood = Multinomial(
            z, (np.cumsum(self.is_present) - 1)[level], weights, int(self.is_present.sum())
        )
        basis = basis.repeated(likelihood.n_equations, 0)
        self._climb(likelihood, basis.among(np.repeat(self.is_present[1:], len(x))))

    def chances(self, design: Floats) -> tuple[Floats, list[Floats]]:
        has_equation = self.is_present[1:]
        coefficients = (self.basis.transform @ self.gamma).reshape(len(has_equation), -1)
        chances = softmax(coefficients[has_equation] @ design.T)[0]
        slopes: list[Floats] = []
        for level, chance in enumerate(chances):
            along = np.zeros((len(has_equation), len(design)))
            along[has_equation] = (chance * ((np.arange(len(chances)) == level)[:, None] - chances))[1:]
            slopes.append(np.hstack([each[:, None] * design for each in along]))
        return chances, slopes
