"""Drawing a missing level from a logistic, ordinal or multinomial regression."""

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.models.equations import LevelsLikelihood
from pandas_epi.stats.models.multinomial import Multinomial, softmax
from pandas_epi.stats.models.newton import maximize, solve
from pandas_epi.stats.models.ordinal import ProportionalOdds

# One Newton step misses the maximum by under half the root of its gain times its squared length, in standard errors.
_ONE_STEP_IS_ENOUGH = 0.05
_TOLERANCE = 1e-4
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
        # The added rows are spread evenly over the levels, which would make a rare level much commoner. So the
        # intercepts are fitted again to the real rows.
        places = np.arange(len(information))
        is_intercept = (places % len(z) == 0) | (places >= plain.n_equations * len(z))
        return maximize(plain, self._last[key], np.eye(len(places))[:, is_intercept]).gamma, information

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
    """From the large-sample posterior. The symmetric root does not depend on the signs of the eigenvectors."""
    values, vectors = np.linalg.eigh(information)
    spread = np.maximum(values, 1e-15 * values[-1]) ** -0.5
    return estimate + vectors @ (spread * (random.standard_normal(len(values)) @ vectors))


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
    start = likelihood.start() if last is None else last
    if last is not None:
        at = likelihood.evaluate(last)
        step = solve(at.information, at.score)
        if (step @ at.score) * (step @ step) < _ONE_STEP_IS_ENOUGH and np.abs(step).max() < 0.5:
            return last + step, at.information, True
    found = maximize(likelihood, start)
    step = solve(found.at.information, found.at.score)
    return found.gamma, found.at.information, bool(found.converged and np.abs(step).max() < _ENDLESS_STEP)
