"""Limits for a point on a curve."""

import numpy as np

from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import IDENTITY, LOG, LOG_LOG, Inference, wald_or_student

_SCALES = {"log_log": LOG_LOG, "log": LOG, "wald": IDENTITY}
METHODS = tuple(_SCALES)


def share_limits(
    share: Floats, variance: Floats, method: str, inference: Inference, dof: Floats | None = None
) -> tuple[Floats, Floats]:
    """NaN where there is no variance."""
    scale = _SCALES[method]
    found = wald_or_student(share, variance * scale.slope(share) ** 2, dof, inference, scale)
    return np.clip(found.conf_low, 0, 1), np.clip(found.conf_high, 0, 1)


def exact_margin(size: Floats, inference: Inference) -> Floats:
    """How far Clopper and Pearson's limit is from 0 or 1, when that many people are all alike."""
    return -np.expm1(np.log(inference.tail) / size)
