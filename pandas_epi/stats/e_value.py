"""VanderWeele and Ding's (2017) E-value."""

import numpy as np

from pandas_epi.stats.arrays import Floats


def e_values(estimate: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Of risk ratios, and of their limits nearer 1."""
    nearer = np.minimum(np.maximum(low, 1.0), high)
    return _of(estimate), _of(nearer)


def from_common_odds_ratio(ratio: Floats) -> Floats:
    return np.sqrt(ratio)


def from_common_hazard_ratio(ratio: Floats) -> Floats:
    return (1 - 0.5 ** np.sqrt(ratio)) / (1 - 0.5 ** np.sqrt(1 / ratio))


def _of(ratio: Floats) -> Floats:
    away = np.maximum(ratio, 1 / ratio)
    return away + np.sqrt(away * (away - 1))
