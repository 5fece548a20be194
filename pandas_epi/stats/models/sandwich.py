"""The variance that robust errors miss in a level of almost nobody."""

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats, Ints, Mask, ratio_or_zero


def for_level(direction: Floats, total: float, dispersion: float) -> Floats:
    """What adds the model's variance of one level's mean, times ``dispersion``, and nothing to other coefficients.

    A fit passes through the mean of a level that has one unit, so the sandwich finds no variance there.
    """
    return dispersion * ratio_or_zero(np.outer(direction, direction), np.array(total))


def cluster_dispersion(residual: Floats, variance: Floats, clusters: Ints, rows: Mask) -> float:
    """How many times its model variance the clusters at ``rows`` should have, going by the other clusters."""
    sums, expected = np.bincount(clusters, residual), np.bincount(clusters, variance)
    others = (np.bincount(clusters, rows) == 0) & (expected > 0)
    dof = others.sum() - 1
    if dof < 1:
        return np.nan
    excess = max(np.sum(sums[others] ** 2 / expected[others]) / dof - 1, 0.0)
    # The excess grows with a cluster's size, and an estimate of it from few clusters needs t for z.
    size = max(variance[rows].sum() / len(np.unique(clusters[rows])) / expected[others].mean(), 1.0)
    return float((1 + excess * size) * (scipy.special.stdtrit(dof, 0.975) / scipy.special.ndtri(0.975)) ** 2)
