"""A level's mean outcome in a target population, with each row's influence on it.

The influence includes that on the fitted models, as their estimating equations are stacked under the mean's own.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.responses import Response


class Mean(NamedTuple):
    value: float
    influence: Floats


class Weights(NamedTuple):
    """One arm's inverse-probability weights, which are 0 outside it, and their slope along the log odds."""

    values: Floats
    slope: Floats
    fit: Fit

    @classmethod
    def of(cls, fit: Fit, is_exposed: Mask, for_exposed_arm: bool, to_the_exposed: bool) -> "Weights":
        """``fit`` is the logistic model of exposure."""
        sign = -1.0 if for_exposed_arm else 1.0
        # The odds of being in the other arm: 1/e = 1 + these for the exposed.
        odds = np.where(is_exposed == for_exposed_arm, np.exp(sign * (fit.gamma @ fit.plain.z)), 0.0)
        in_arm = (is_exposed == for_exposed_arm) * 1.0
        if not to_the_exposed:
            return cls(in_arm + odds, sign * odds, fit)
        return cls(in_arm, 0 * odds, fit) if for_exposed_arm else cls(odds, odds, fit)

    def influence(self, amounts: Floats) -> Floats:
        """On Σ weight·amount, through the model of exposure."""
        return _through(self.fit, self.fit.plain.z @ (self.slope * amounts))


@dataclass(frozen=True)
class Counterfactual:
    """The outcome model with everyone's exposure set to one level."""

    fit: Fit
    response: Response
    # The design's columns that involve the exposure, and what setting it adds to them.
    columns: Ints
    shift: Floats

    def fitted(self) -> Floats:
        fit = self.fit
        change = (fit.basis.transform[self.columns] @ fit.gamma) @ self.shift
        return self.response.inverse_link(fit.gamma @ fit.plain.z + change)

    def design_sum(self, amounts: Floats) -> Floats:
        return self.fit.plain.z @ amounts + (self.shift @ amounts) @ self.fit.basis.transform[self.columns]

    def is_estimable(self, rows: Mask) -> bool:
        """Not where the exposure is collinear with other terms, as when one of their levels has no one exposed."""
        basis = self.fit.basis
        if basis.kept.all():
            return True
        moves = self.shift[:, rows].T @ basis.scaling[self.columns]
        return bool((np.abs(moves @ basis.aliases) <= 1e-7 * np.linalg.norm(moves, axis=1)[:, None]).all())

    def effective_size(self, people: Floats, in_target: Floats) -> float:
        """The people whose plain mean would be as precise, if the model were linear."""
        z, centre = self.fit.plain.z, self.design_sum(in_target) / in_target.sum()
        return float(1 / (centre @ np.linalg.solve((z * people) @ z.T, centre)))


def standardized_mean(model: Counterfactual, in_target: Floats, weights: Weights | None = None) -> Mean:
    """The mean of the predictions over each row's people ``in_target``. With ``weights`` it is doubly robust."""
    fitted, size = model.fitted(), in_target.sum()
    own, relying = in_target * fitted, in_target
    if weights:
        total, people = model.response.data
        residual = total - people * fitted
        own, relying = own + weights.values * residual, in_target - weights.values * people
    value = own.sum() / size
    influence = own - in_target * value
    influence += _through(model.fit, model.design_sum(relying * model.response.slope(fitted)))
    if weights:
        influence += weights.influence(residual)
    return Mean(float(value), influence / size)


def weighted_mean(response: Response, weights: Weights) -> Mean:
    total, people = response.data
    size = weights.values @ people
    value = weights.values @ total / size
    residual = total - people * value
    return Mean(float(value), (weights.values * residual + weights.influence(residual)) / size)


def effective_size(weights: Floats, people: Floats) -> float:
    """Kish's: the people whose unweighted mean would be as precise."""
    return float((people @ weights) ** 2 / (people @ weights**2))


def _through(fit: Fit, gradient: Floats) -> Floats:
    """Each row's influence on something with this gradient in the coefficients."""
    return (gradient @ fit.bread) @ fit.plain.z * fit.residual
