"""Firth's penalty: half the log determinant of the information."""

import numpy as np

from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.models.families import RowLikelihood
from pandas_epi.stats.models.newton import Evaluation, Likelihood, Maximum, maximize, solve

_DIFFERENCE_STEP = 1e-5
_HIGH_LEVERAGE = 0.3


class Penalized(Likelihood):
    """A logistic or Poisson likelihood, ordinary or conditional, with the penalty.

    The curvature that it reports is only close to the penalised one, so the search converges linearly and
    needs a finer tolerance.
    """

    def __init__(self, plain: Likelihood) -> None:
        self.plain, self.z = plain, plain.z
        self.tolerance = 1e-20 if isinstance(plain, RowLikelihood) else 1e-16

    def evaluate(self, gamma: Floats) -> Evaluation:
        at = self.plain.evaluate(gamma)
        penalized = at.log_likelihood + _penalty(at.information)
        if isinstance(self.plain, RowLikelihood):
            slope, curvature = self.plain.response.penalty_terms(gamma @ self.z)
            leverage = self.plain.residuals(gamma)[1] * (solve(at.information, self.z) * self.z).sum(axis=0)
            extra = (self.z * (leverage * curvature)) @ self.z.T
            return Evaluation(penalized, at.score + self.z @ (leverage * slope), at.information + extra)
        steps = _DIFFERENCE_STEP * np.eye(len(gamma))
        up, down = (
            [_penalty(self.plain.evaluate(gamma + s * step).information) for step in steps] for s in (1, -1)
        )
        return Evaluation(
            penalized, at.score + np.subtract(up, down) / (2 * _DIFFERENCE_STEP), at.information
        )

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
        rough = Penalized(self.plain)
        rough.tolerance = 1e-7
        best = max((maximize(rough, found.gamma + move, directions) for move in moves), key=_height)
        return maximize(self, best.gamma, directions) if _height(best) > _height(found) + 1e-9 else found


def _height(peak: Maximum) -> float:
    return float(np.nan_to_num(peak.at.log_likelihood, nan=-np.inf))


def _penalty(information: Floats) -> float:
    sign, log_determinant = np.linalg.slogdet(information)
    return float(log_determinant / 2) if sign > 0 else -np.inf
