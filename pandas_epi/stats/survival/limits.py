"""Limits for a point on a curve."""

import numpy as np

from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import LOG, Inference, Scale, wald_or_student

METHODS = ("log_log", "log", "wald")
_LOG_LOG = Scale(lambda share: -np.log(-np.log(share)), lambda value: np.exp(-np.exp(-value)))


def share_limits(
    share: Floats, variance: Floats, method: str, inference: Inference, dof: Floats | None = None
) -> tuple[Floats, Floats]:
    """NaN where there is no variance."""
    if method == "log_log":
        found = wald_or_student(share, variance / (share * np.log(share)) ** 2, dof, inference, _LOG_LOG)
    elif method == "log":
        found = wald_or_student(share, variance / share**2, dof, inference, LOG)
    else:
        found = wald_or_student(share, variance, dof, inference)
    return np.clip(found.conf_low, 0, 1), np.clip(found.conf_high, 0, 1)


def exact_margin(size: Floats, inference: Inference) -> Floats:
    """How far Clopper and Pearson's limit is from 0 or 1, when that many people are all alike."""
    return -np.expm1(np.log(inference.tail) / size)
