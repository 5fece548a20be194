"""From influence values to a variance.

To first order, an estimate's error is a sum of one value for each person: their influence. An estimator works those
out and knows nothing of the sampling. Anything derived from it multiplies them by its gradient.
"""

from dataclasses import dataclass

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints


@dataclass(frozen=True)
class Sampling:
    """How the rows came to be in the study."""

    # The units that each row stands for, all with the same influence.
    units: Floats
    clusters: Ints | None = None

    @property
    def n_clusters(self) -> int:
        return 0 if self.clusters is None else int(np.count_nonzero(np.bincount(self.clusters)))


def covariance(influence: Floats, sampling: Sampling) -> Floats:
    """From ``influence[estimate, row]``, summed over each row's units. Clusters have the factor G/(G − 1)."""
    if sampling.clusters is None:
        return (influence / sampling.units) @ influence.T
    totals = np.zeros((len(influence), sampling.clusters.max() + 1))
    for at, values in enumerate(influence):
        totals[at] = np.bincount(sampling.clusters, values)
    count = sampling.n_clusters
    return totals @ totals.T * (count / (count - 1) if count > 1 else np.nan)
