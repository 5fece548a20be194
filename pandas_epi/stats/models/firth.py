"""Firth's penalty: half the log determinant of the information."""

from collections.abc import Callable

import numpy as np

from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.models.basis import standardize
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.newton import Evaluation, Likelihood, Maximum, maximize, solve
from pandas_epi.stats.models.responses import RowLikelihood

_DIFFERENCE_STEP = 1e-5
_HIGH_LEVERAGE = 0.3


class Penalized(Likelihood):
    """A likelihood with the penalty, whose slope is found by differences.

    The curvature that it reports is only close to the penalised one, so the search converges linearly and
    needs a finer tolerance.
    """

    tolerance = 1e-16

    def __init__(self, plain: Likelihood) -> None:
        self.plain, self.z = plain, plain.z

    def evaluate(self, gamma: Floats) -> Evaluation:
        at = self.plain.evaluate(gamma)
        slope, curvature = self._derivatives(gamma, at.information)
        penalized = at.log_likelihood + _penalty(at.information)
        return Evaluation(penalized, at.score + slope, at.information + curvature)

    def _derivatives(self, gamma: Floats, information: Floats) -> tuple[Floats, Floats]:
        """What the penalty adds to the score, and roughly to the information."""
        steps = _DIFFERENCE_STEP * np.eye(len(gamma))
        up, down = (
            [_penalty(self.plain.evaluate(gamma + s * step).information) for step in steps] for s in (1, -1)
        )
        return np.subtract(up, down) / (2 * _DIFFERENCE_STEP), np.zeros(information.shape)

    def residuals(self, gamma: Floats) -> tuple[Floats, Floats]:
        return self.plain.residuals(gamma)

    def highest(self, start: Floats, directions: Floats | None = None) -> Maximum:
        """The penalty is not concave: an outlying row can make a second peak, at which it is fitted perfectly."""
        found = maximize(self, start, directions)
        basis = np.eye(len(start)) if directions is None else directions
        if not basis.size:
            return found
        residual, variance = self.plain.residuals(found.gamma)
        information = self.plain.evaluate(found.gamma).information
        pulls = basis @ solve(basis.T @ information @ basis, basis.T @ self.z)
        spread = (pulls * self.z).sum(axis=0)
        leverage = variance * spread
        # A row that has a coefficient to itself leaves no choice.
        outlying = np.flatnonzero((leverage > _HIGH_LEVERAGE) & (leverage < 1 - 1e-9))
        if not len(outlying):
            return found
        toward_plain = maximize(self.plain, found.gamma, directions).gamma - found.gamma
        toward_plain *= min(1.0, 8 / max(np.abs(toward_plain).max(), 1e-300))
        moves = [toward_plain, toward_plain / 2]
        for row in outlying[np.argsort(-leverage[outlying])][:3]:
            moves.append(3 * np.sign(residual[row]) * pulls[:, row] / np.sqrt(spread[row]))
        rough = type(self)(self.plain)
        rough.tolerance = 1e-7
        best = max((maximize(rough, found.gamma + move, directions) for move in moves), key=_height)
        return maximize(self, best.gamma, directions) if _height(best) > _height(found) + 1e-9 else found


class PenalizedRows(Penalized):
    """For independent rows, the penalty's slope follows from their leverages."""

    plain: RowLikelihood
    tolerance = 1e-20

    def _derivatives(self, gamma: Floats, information: Floats) -> tuple[Floats, Floats]:
        slope, curvature = self.plain.response.penalty_terms(gamma @ self.z)
        leverage = self.plain.residuals(gamma)[1] * (solve(information, self.z) * self.z).sum(axis=0)
        return self.z @ (leverage * slope), (self.z * (leverage * curvature)) @ self.z.T


class FirthFit(Fit):
    def __init__(
        self,
        x: Floats,
        likelihood: Callable[[Floats], Likelihood],
        has_intercept: bool,
        penalized: type[Penalized],
    ) -> None:
        """This overwrites ``x``."""
        z, self.basis = standardize(x, has_intercept)
        self.plain = likelihood(z)
        self.likelihood = penalized(self.plain)
        self.maximum = self.likelihood.highest(self.likelihood.start())
        self._settle(self.plain.evaluate(self.maximum.gamma))

    def directions(self) -> tuple[Floats, Floats]:
        """The penalty keeps every estimate finite."""
        return np.eye(self.rank), np.zeros((self.rank, 0))


def _height(peak: Maximum) -> float:
    return float(np.nan_to_num(peak.at.log_likelihood, nan=-np.inf))


def _penalty(information: Floats) -> float:
    sign, log_determinant = np.linalg.slogdet(information)
    return float(log_determinant / 2) if sign > 0 else -np.inf
