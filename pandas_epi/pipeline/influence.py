"""Limits for any estimator that gives influence values, for independent people, clusters or a survey."""

import numpy as np

from pandas_epi.pipeline.clusters import name_clusters, note_few_clusters
from pandas_epi.pipeline.models.support import FEW_EVENTS
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.sampling import DESIGN_BASED, note_no_limits
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import IDENTITY, Inference, Scale, student
from pandas_epi.stats.influence import Estimator, variances


def fill_from_influence(
    rows: Rows,
    estimator: Estimator,
    inference: Inference,
    scale: Scale = IDENTITY,
    bounds: tuple[float, float] = (-np.inf, np.inf),
) -> Floats:
    """Fill a row for each group, with t limits on the sampling's degrees of freedom. Returns the variances."""
    sampling, group, study = estimator.sampling, estimator.group, rows.counts.study
    value, dof = estimator.estimate(sampling.mass), sampling.dof(group, len(rows))
    variance = variances(estimator, len(rows))
    variance = np.where(np.isfinite(variance + value) & (dof > 0), variance, np.nan)
    rows.describe(DESIGN_BASED if study.survey else "robust", inference)
    found = student(scale.inverse(value), variance, dof, inference, scale, bounds)
    rows.fill_estimates(np.ones(len(rows), dtype=bool), found)

    has_limits = ~np.isnan(found.conf_low)
    lacks_limits = ~(has_limits | np.isnan(value))
    if study.survey:
        note_no_limits(rows.set(design_dof=dof), lacks_limits, dof, variance)
        return variance
    rows.note(lacks_limits & (dof < 1), notes.ONE_UNIT)
    rows.note(lacks_limits & (dof >= 1), notes.NO_ROBUST_VARIANCE)
    if study.cluster is None:
        rows.note(has_limits & (dof + 1 < FEW_EVENTS), notes.FEW_IN_LEVEL)
    else:
        note_few_clusters(name_clusters(rows), has_limits, sampling.effective_clusters(group, len(rows)))
    return variance
