"""A model with a working correlation, for repeated measures and cluster trials."""

import re

import numpy as np

from pandas_epi.data.contents.dates import days_of_dates
from pandas_epi.data.contents.kinds import Kind
from pandas_epi.data.contents.tally import number_combinations
from pandas_epi.errors import InputError, plural
from pandas_epi.pipeline.models.setup import Problem, Setup
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.models.correlated import (
    Autoregressive,
    Exchangeable,
    NotPositiveDefinite,
    WorkingCorrelation,
)
from pandas_epi.stats.models.fit import Fit


def allow_for_correlation(fit: Fit, setup: Setup, problem: Problem) -> None:
    """Among several groups, one whose correlation is impossible keeps its fit without one, and its rows say so."""
    study = setup.counts.study
    try:
        fit.correlate(_working_correlation(setup, problem))
    except NotPositiveDefinite as error:
        if len(setup.problems) > 1:
            return
        cause = (
            "The outcome hardly varies within clusters, so analyse one row a cluster, or leave"
            if error.correlation > 0
            else "A cluster's rows are no more alike than any others, so leave"
        )
        raise InputError(
            f"The {study.correlation} correlation is estimated as {error.correlation:.3g}, which is not positive "
            f"definite for these clusters. {cause} out correlation= and pass method='satterthwaite'."
        ) from None


def _working_correlation(setup: Setup, problem: Problem) -> WorkingCorrelation:
    study, sampling = setup.counts.study, setup.sampling_in(problem)
    clusters = sampling.clusters
    assert clusters is not None
    if problem.response.is_timeless.any():
        raise InputError(
            f"Some rows have events but no time in {study.time!r}, so their residuals are infinite and give no "
            "correlation. Correct the time, or leave out correlation=."
        )
    if study.correlation == "exchangeable":
        return Exchangeable(clusters, sampling.units)
    levels, codes = setup.counts.coded[study.visit]
    codes = codes[problem.cells]
    visit, _ = number_combinations([clusters, codes], [int(clusters.max()) + 1, len(levels)])
    is_repeated = np.bincount(visit, sampling.units)[visit] > 1
    if count := len(np.unique(clusters[is_repeated])):
        raise InputError(
            f"{count:,} {plural(count, 'cluster')} of {study.cluster!r} {'has' if count == 1 else 'have'} several rows "
            f"at one value of visit={study.visit!r}, such as {levels.labels[codes[is_repeated][0]]}, and 'ar1' needs "
            "one row a visit. Remove the duplicates; or, if an identifier is reused in each centre, list both "
            "columns in cluster=."
        )
    return Autoregressive(clusters, _times_of_levels(setup)[codes])


def _times_of_levels(setup: Setup) -> Floats:
    """Numbers, dates and labels such as "Week 4" say how far apart visits are. Other labels are evenly spaced."""
    study = setup.counts.study
    levels, kind = setup.counts.coded[study.visit][0], study.source.content(study.visit).kind
    if kind is Kind.DATE:
        return days_of_dates(levels)
    if kind is Kind.DURATION:
        return np.array([each.total_seconds() for each in levels.values])
    if kind is Kind.NUMBER and levels.numbers is not None:
        return levels.numbers
    parts = [re.split(r"(\d+)", label) for label in levels.labels]
    if all(len(each) == 3 and each[::2] == parts[0][::2] for each in parts):
        return np.array([float(each[1]) for each in parts])
    if kind is Kind.CATEGORY and len(levels) > 2:
        raise InputError(
            f"visit={study.visit!r} has {levels.describe()}, which have no order. Make it a number, a date or an "
            "ordered categorical."
        )
    return np.arange(len(levels)) * 1.0
