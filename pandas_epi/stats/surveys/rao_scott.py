"""Rao and Scott's second-order test of independence."""

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, ratio_or_zero, sums_at
from pandas_epi.stats.influence import Sampling, covariance
from pandas_epi.stats.models.basis import split_space


def rao_scott(row: Ints, column: Ints, sampling: Sampling) -> tuple[float, float]:
    """The F statistic and its numerator's degrees of freedom. Every row and column must hold someone."""
    shape, mass = (int(row.max()) + 1, int(column.max()) + 1), sampling.mass
    cell, size = row * shape[1] + column, shape[0] * shape[1]

    def shares_by(weights: Floats) -> Floats:
        return sums_at(cell, weights, size) / weights.sum()

    shares = shares_by(mass)
    expected = np.outer(shares.reshape(shape).sum(axis=1), shares.reshape(shape).sum(axis=0)).ravel()
    pearson = np.sum((shares - expected) ** 2 / expected)

    # The contrasts of the log shares that independence makes zero.
    margins = np.hstack(
        [np.repeat(np.eye(shape[0]), shape[1], axis=0), np.tile(np.eye(shape[1]), (shape[0], 1))]
    )
    contrasts = split_space(margins)[1]
    gradient = contrasts * ratio_or_zero((shares > 0) * 1.0, shares)[:, None]
    if replicates := sampling.replicates:
        changes = np.array([shares_by(mass * ratio) - shares for ratio in replicates.ratios])
        spread = replicates.covariance(changes @ gradient)
    else:
        spread = covariance((gradient - shares @ gradient).T[:, cell] * (mass / mass.sum()), sampling)
    effects = np.linalg.pinv(contrasts.T @ gradient, rcond=1e-12, hermitian=True) @ spread
    total = np.trace(effects)
    if not total * sampling.units.sum() > 1e-20:
        return np.nan, np.nan
    return float(pearson / total), float(total**2 / np.trace(effects @ effects))
