"""Cohen's kappa."""

from typing import NamedTuple

import numpy as np

from pandas_epi.stats.arrays import Floats


class Kappa(NamedTuple):
    estimate: Floats
    variance: Floats
    observed: Floats
    expected: Floats


def kappa(tables: Floats, weights: Floats) -> Kappa:
    """From ``tables[group, first, second]`` and agreement weights, with Fleiss, Cohen and Everitt's variance."""
    n = tables.sum(axis=(1, 2))
    shares = tables / n[:, None, None]
    first, second = shares.sum(axis=2), shares.sum(axis=1)
    # Disagreement keeps its digits when nearly everyone is in one category.
    apart = 1 - weights
    by_row, by_column = second @ apart.T, first @ apart
    observed, expected = (shares * apart).sum(axis=(1, 2)), (first * by_row).sum(axis=1)
    ratio = observed / expected
    influence = (by_row[:, :, None] + by_column[:, None, :]) * ratio[:, None, None] - apart
    influence -= observed[:, None, None]
    influence[np.abs(influence) < 1e-14] = 0
    variance = (shares * influence**2).sum(axis=(1, 2)) / (n * expected**2)
    return Kappa(1 - ratio, variance, 1 - observed, 1 - expected)
