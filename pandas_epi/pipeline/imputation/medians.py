"""Median times. Their limits are read from a curve's band, and one standard error describes them badly."""

import numpy as np

from pandas_epi.pipeline.imputation.pooled_columns import PooledColumns
from pandas_epi.stats import pooling
from pandas_epi.stats.arrays import Mask
from pandas_epi.stats.inference import Inference

MEDIANS = ("median", "median_follow_up")


def restate_medians(pooled: PooledColumns, is_median: Mask) -> None:
    """Each side is pooled with the error that its own limits imply. One that an imputation doesn't reach stays open."""
    aligned, inference = pooled.aligned, Inference(pooled["conf_level"][is_median][0])
    values = np.log(aligned.numbers("estimate"))
    for name, side in (("conf_low", -1), ("conf_high", 1)):
        errors = (np.log(aligned.numbers(name)) - values) / inference.critical
        found = pooling.rubin(values, errors**2)
        reach = pooling.critical_values(found.dof, inference) * np.sqrt(found.variance)
        pooled.fill(is_median, **{name: np.exp(found.estimate + side * reach)})
