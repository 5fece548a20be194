"""Profile limits by Newton's method on the limit and the other coefficients at once (Venzon and Moolgavkar 1988).

Each step goes to where the quadratic through the present point has its answer. Where that does not settle, as when the
likelihood is far from quadratic, these give None and a search takes over.
"""

from collections.abc import Callable

import numpy as np

from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.models.newton import Evaluation, Likelihood, Maximum, solve

_MOST_STEPS = 8
# In standard errors.
_PRECISION = 1e-10


def limit(likelihood: Likelihood, maximum: Maximum, row: Floats, deviate: float) -> float | None:
    """The value of ``row @ gamma`` at which the signed root of the likelihood ratio is ``deviate``."""
    target = maximum.at.log_likelihood - deviate**2 / 2

    def move(top: float, _value: float, variance: float) -> float:
        return -np.sign(deviate) * np.sqrt(2 * (top - target) * variance)

    found = _settled(likelihood, maximum, row, move)
    return found and found[0]


def drop_at(likelihood: Likelihood, maximum: Maximum, row: Floats, held: float) -> float | None:
    """Twice the log-likelihood lost by holding ``row @ gamma`` at a value."""
    found = _settled(likelihood, maximum, row, lambda _top, value, _variance: held - value)
    return found and max(2 * (maximum.at.log_likelihood - found[1]), 0.0)


def _settled(
    likelihood: Likelihood, maximum: Maximum, row: Floats, move: Callable[[float, float, float], float]
) -> tuple[float, float] | None:
    """The value and the log-likelihood. ``move`` says how far to go from the quadratic's top."""
    gamma, at = maximum.gamma, maximum.at
    lengths: list[float] = []
    for _ in range(_MOST_STEPS):
        step = _step(at, gamma, row, move)
        gamma, length = gamma + step, float(np.sqrt(abs(step @ at.information @ step)))
        if not np.isfinite(length) or (lengths and length > max(lengths[-1] / 2, 1e-6)):
            return None
        # What the quadratic misses is the cube of the step, times a skewness that the last two steps show.
        if lengths and (length < 1e-6 or length**4 < _PRECISION * lengths[-1] ** 2 * max(lengths[0], 1) / 10):
            return float(row @ gamma), at.log_likelihood + float(at.score @ step) - length**2 / 2
        lengths.append(length)
        at = likelihood.evaluate(gamma)
    return None


def _step(at: Evaluation, gamma: Floats, row: Floats, move: Callable[[float, float, float], float]) -> Floats:
    climb, along = solve(at.information, np.column_stack([at.score, row])).T
    top, variance = at.log_likelihood + at.score @ climb / 2, row @ along
    return climb + along * move(top, row @ (gamma + climb), variance) / variance
