"""Drawing a missing level from a logistic, ordinal or multinomial regression."""

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.models.equations import LevelsLikelihood
from pandas_epi.stats.models.multinomial import Multinomial, softmax
from pandas_epi.stats.models.newton import maximize, solve
from pandas_epi.stats.models.ordinal import ProportionalOdds

# One Newton step misses the maximum by under half the root of its gain times its squared length, in standard errors.
_ONE_STEP_IS_ENOUGH = 0.05
_TOLERANCE, _RIDGE = 1e-4, 1e-12
_MOST_PLAIN_STEPS, _MOST_RESCALINGS = 6, 50
# Under perfect prediction, Newton's steps stay about 1 long however little they gain.
_ENDLESS_STEP = 0.05


class LevelsModel:
    """One column's regression. It is refitted at each turn, starting from its last fit."""

    def __init__(self, level: Ints, n_levels: int, is_ordered: bool) -> None:
        self._level, self._n_levels, self._is_ordered = level, n_levels, is_ordered and n_levels > 2
        self._last: dict[bytes, Floats] = {}
        # Whether perfect prediction has been met. From then on, every fit is augmented.
        self.is_augmented = False

    def posterior(self, z: Floats, predictors: Ints) -> tuple[Floats, Floats]:
        """The estimates and their information. ``predictors`` says which columns the design ``z`` holds."""
        plain, key = self._likelihood(z, self._level, np.ones(len(self._level))), predictors.tobytes()
        if not self.is_augmented:
            estimate, information, is_finite = _fit(plain, self._last.get(key))
            if is_finite:
                self._last[key] = estimate
                return estimate, information
            self.is_augmented, self._last = True, {}
        augmented = self._likelihood(*with_pseudo_rows(z, self._level, self._n_levels))
        self._last[key], information, _ = _fit(augmented, self._last.get(key))
        return self._recentred(plain, self._last[key]), information

    def _recentred(self, plain: LevelsLikelihood, estimate: Floats) -> Floats:
        """With the intercepts fitted to the real rows. The added ones would make a rare level much commoner."""
        if self._is_ordered:
            return maximize(
                plain, estimate, np.eye(len(estimate))[:, np.r_[0, len(plain.z) : len(estimate)]]
            ).gamma
        coefficients = estimate.reshape(-1, len(plain.z)).copy()
        eta, moved = coefficients @ plain.z, np.zeros((len(coefficients), 1))
        # Proportional fitting needs no information matrix, which is large where there are many levels.
        for _ in range(_MOST_RESCALINGS):
            gaps = np.log(plain.totals / softmax(eta + moved)[0].sum(axis=1))
            moved[:, 0] += gaps[1:] - gaps[0]
            if np.abs(gaps).max() < _TOLERANCE:
                break
        coefficients[:, :1] += moved
        return coefficients.ravel()

    def levels(self, coefficients: Floats, z: Floats, uniform: Floats, shift: float = 0) -> Ints:
        """The level of each row of ``z``, at a quantile of its distribution. ``shift`` is added to the log odds."""
        if self._is_ordered:
            cuts = np.append(0, coefficients[len(z) :])[:, None]
            return (coefficients[: len(z)] @ z + shift + cuts > np.log(1 / uniform - 1)).sum(axis=0)
        chances = softmax(coefficients.reshape(-1, len(z)) @ z + shift)[0]
        return (np.cumsum(chances[:-1], axis=0) < uniform).sum(axis=0)

    def _likelihood(self, z: Floats, level: Ints, weights: Floats) -> LevelsLikelihood:
        likelihood = (ProportionalOdds if self._is_ordered else Multinomial)(
            z, level, weights, self._n_levels
        )
        likelihood.tolerance = _TOLERANCE
        return likelihood


def normal_draw(estimate: Floats, information: Floats, random: np.random.Generator) -> Floats:
    """From the large-sample posterior."""
    noise = random.standard_normal(len(estimate))
    return estimate + scipy.linalg.solve_triangular(_root(information), noise, check_finite=False)


def _root(information: Floats) -> Floats:
    """Its upper Cholesky factor. The small ridge stands in for information that rounding has lost."""
    return np.linalg.cholesky(information + _RIDGE * information.max() * np.eye(len(information))).T


def with_pseudo_rows(z: Floats, level: Ints, n_levels: int) -> tuple[Floats, Ints, Floats]:
    """White, Daniel and Royston's (2010) augmented design, levels and weights.

    Each of the p predictors gets a row at every level a standard deviation above its mean, and another below, with the
    other predictors at their means. Together these rows weigh as much as p + 1 people.
    """
    steps = np.diag(z.std(axis=1))[:, 1:]
    points = np.tile(z.mean(axis=1)[:, None] + np.hstack([steps, -steps]), n_levels)
    count = points.shape[1]
    return (
        np.hstack([z, points]),
        np.append(level, np.repeat(np.arange(n_levels), count // n_levels)),
        np.append(np.ones(len(level)), np.full(count, len(z) / max(count, 1))),
    )


def _fit(likelihood: LevelsLikelihood, last: Floats | None) -> tuple[Floats, Floats, bool]:
    """The estimates, their information, and whether the maximum is finite."""
    if last is not None and (near := _from_nearby(likelihood, last)):
        return *near, True
    found = maximize(likelihood, likelihood.start() if last is None else last)
    step = solve(found.at.information, found.at.score)
    return found.gamma, found.at.information, bool(found.converged and np.abs(step).max() < _ENDLESS_STEP)


def _from_nearby(likelihood: LevelsLikelihood, gamma: Floats) -> tuple[Floats, Floats] | None:
    """Plain Newton steps, until what is left is far below the noise of a draw. None if they don't get there."""
    reached = -np.inf
    for _ in range(_MOST_PLAIN_STEPS):
        at = likelihood.evaluate(gamma)
        if not at.log_likelihood > reached:
            return None
        step = scipy.linalg.cho_solve((_root(at.information), False), at.score, check_finite=False)
        gamma, reached = gamma + step, at.log_likelihood
        if (step @ at.score) * (step @ step) < _ONE_STEP_IS_ENOUGH and np.abs(step).max() < 0.5:
            return gamma, at.information
    return None
