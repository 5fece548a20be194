"""Least squares where the outcome's variance differs between people.

The errors are MacKinnon and White's HC2, which divides each squared residual by 1 − leverage. The degrees of freedom
are Bell and McCaffrey's, and for several coefficients Tipton and Pustejovsky's. With two groups and nothing else,
the errors are Welch's. Everything here is a sum over rows, so it also runs over an engine's batches.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

from pandas_epi.stats.arrays import Floats, Mask

Sums = dict[str, Any]
# A row with a leverage this near 1 is fitted exactly, whatever its outcome.
_FULL_LEVERAGE = 1 - 1e-9
# Variances count as unequal when a coefficient's is off by this factor, and by this many of its own standard errors.
_CLEAR_RATIO, _CLEAR_DEVIATE = 1.25, 2.58


class Residuals(NamedTuple):
    """Some rows of a fit. The people of a row share its design and its residual."""

    z: Floats
    people: Floats
    residual: Floats


@dataclass(frozen=True)
class UnequalVariances:
    # Adds up what a job finds in each block of the fit's rows.
    total: Callable[[Callable[[Residuals], Sums]], Sums]
    # The inverse of Σ people·zzᵀ.
    inverse: Floats

    def covariance(self) -> tuple[Floats, Floats]:
        """That of the coefficients; and Σ zzᵀ over the rows that are fitted exactly, whose variance it misses."""
        sums = self.total(partial(_sandwich_sums, self.inverse))
        return self.inverse @ sums["meat"] @ self.inverse, self.inverse @ sums["exact"] @ self.inverse

    def dof(self, contrasts: Floats) -> float:
        """Those of the estimated covariance of some independent combinations of the coefficients."""
        values, axes = np.linalg.eigh(contrasts @ self.inverse @ contrasts.T)
        standard = (axes / np.sqrt(values)).T @ contrasts @ self.inverse
        sums, size = self.total(partial(_variation_sums, self.inverse, standard)), len(contrasts)
        products = self.inverse @ sums["grams"]
        variation = sums["own"] + np.einsum("kij,kji->k", products, products)
        # Each pair of different combinations stands for two entries of the covariance.
        entries = [1 + (one != other) for one, other in combinations_with_replacement(range(size), 2)]
        return float(size * (size + 1) / (2 * variation @ entries))

    def misleads(self, contrasts: Floats) -> Mask:
        """Whether one pooled variance clearly gives each combination the wrong standard error."""
        sums = self.total(partial(_spread_sums, contrasts @ self.inverse))
        pooled = sums["squares"] / sums["people"]
        excess = sums["weighted"] - pooled * sums["weights"]
        # This is Koenker's form of Breusch and Pagan's test, along each combination's own squared weights.
        noise = (sums["fourths"] / sums["people"] - pooled**2) * (
            sums["squared_weights"] - sums["weights"] ** 2 / sums["people"]
        )
        ratio = sums["weighted"] / (pooled * sums["weights"])
        return (excess**2 > _CLEAR_DEVIATE**2 * noise) & (np.abs(np.log(ratio)) > np.log(_CLEAR_RATIO))


def _leverage(inverse: Floats, rows: Residuals) -> tuple[Floats, Floats]:
    """Each person's leverage, and 1/(1 − leverage), or 0 where they are fitted exactly."""
    leverage = (inverse @ rows.z * rows.z).sum(axis=0)
    return leverage, 1 / np.where(leverage < _FULL_LEVERAGE, 1 - leverage, np.inf)


def _sandwich_sums(inverse: Floats, rows: Residuals) -> Sums:
    _, inflation = _leverage(inverse, rows)
    exact = rows.z[:, inflation == 0]
    return {
        "meat": (rows.z * (rows.people * rows.residual**2 * inflation)) @ rows.z.T,
        "exact": exact @ exact.T,
    }


def _variation_sums(inverse: Floats, standard: Floats, rows: Residuals) -> Sums:
    leverage, inflation = _leverage(inverse, rows)
    own, grams = [], []
    for one, other in combinations_with_replacement(standard @ rows.z, 2):
        weight = one * other * inflation
        own.append(rows.people @ (weight**2 * (1 - 2 * leverage)))
        grams.append((rows.z * (rows.people * weight)) @ rows.z.T)
    return {"own": np.array(own), "grams": np.array(grams)}


def _spread_sums(through: Floats, rows: Residuals) -> Sums:
    weights, squares = np.square(through @ rows.z), rows.people * rows.residual**2
    return {
        "people": rows.people.sum(),
        "squares": squares.sum(),
        "fourths": squares @ rows.residual**2,
        "weights": weights @ rows.people,
        "weighted": weights @ squares,
        "squared_weights": np.square(weights) @ rows.people,
    }
