"""Weighted quantiles and ranks."""

import numpy as np

from pandas_epi.stats.arrays import Floats, sums_at
from pandas_epi.stats.descriptive import quartiles
from pandas_epi.stats.influence import Sampling


def weighted_quartiles(values: Floats, sampling: Sampling) -> Floats:
    """The least values at which the weighted distribution reaches ¼, ½ and ¾. Equal weights give the ordinary ones."""
    assert sampling.weights is not None
    if not len(values):
        return np.full(3, np.nan)
    if not np.ptp(sampling.weights):
        return quartiles(values, sampling.units, np.zeros(len(values), dtype=np.intp), 1)[:, 0]
    order = np.argsort(values)
    reached = np.cumsum(sampling.mass[order])
    return values[order][np.searchsorted(reached, reached[-1] * (np.array([0.25, 0.5, 0.75]) - 1e-12))]


def weighted_ranks(values: Floats, mass: Floats) -> Floats:
    """Each value's midrank in the population, from 0 to 1."""
    distinct, tie = np.unique(values, return_inverse=True)
    tied = sums_at(tie, mass, len(distinct))
    return ((np.cumsum(tied) - tied / 2) / mass.sum())[tie]
