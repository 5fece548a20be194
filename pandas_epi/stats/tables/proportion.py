"""One binomial proportion."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pandas_epi.stats import inference as infer
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.exact import conditional
from pandas_epi.stats.exact.family import Family
from pandas_epi.stats.exact.weights import Binomial
from pandas_epi.stats.inference import LOGIT, Estimates, Inference, Scale


def wilson_limits(
    events: Floats, total: Floats, z: Floats | float, correction: bool
) -> tuple[Floats, Floats]:
    """The proportions at which the score deviate is ±z, for z ≥ 0."""
    slack = 0.5 if correction else 0.0

    def root_sum(count: Floats) -> Floats:
        return count + z**2 / 2 + z * np.sqrt(count * (total - count) / total + z**2 / 4)

    fewer, more = np.maximum(events - slack, 0), np.minimum(events + slack, total)
    low = np.where(fewer > 0, fewer**2 / (total * root_sum(fewer)), 0.0)
    return low, np.where(more < total, root_sum(more) / (total + z**2), 1.0)


def wilson(events: Floats, total: Floats, inference: Inference) -> Estimates:
    def deviate(logit: Floats, side: int) -> Floats:
        p, q = LOGIT.inverse(logit), LOGIT.inverse(-logit)
        excess = events * q - (total - events) * p - side * inference.correction / 2
        return excess / np.sqrt(total * p * q)

    near = np.log((events + 0.5) / (total - events + 0.5))
    spread = np.sqrt(1 / (events + 0.5) + 1 / (total - events + 0.5))
    return infer.invert(deviate, events / total, near, spread, inference, LOGIT)


def wald(events: Floats, total: Floats, inference: Inference) -> Estimates:
    variance = events * (total - events) / total**3
    return infer.wald(events / total, variance, inference, bounds=(0.0, 1.0), step=1 / total)


def exact(events: Floats, total: Floats, inference: Inference) -> Estimates:
    """Clopper and Pearson's limits."""
    return _binomial(conditional.exact, events, total, inference)


def midp(events: Floats, total: Floats, inference: Inference) -> Estimates:
    return _binomial(conditional.midp, events, total, inference)


def _binomial(
    method: Callable[[Family, Inference, Scale], Estimates],
    events: Floats,
    total: Floats,
    inference: Inference,
) -> Estimates:
    weights = Binomial(np.array([events, total - events, np.ones(len(events))]))
    found = method(Family.of(weights, np.arange(len(events))), inference, LOGIT)
    return replace(found, estimate=events / total)
