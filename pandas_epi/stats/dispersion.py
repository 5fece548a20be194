"""Whether counts vary between rows more than Poisson or binomial counts would."""

from collections.abc import Mapping

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats

# Below this ratio, 95% limits still cover 92%. With fewer rows, a table's own structure would pass for it.
_LEAST_RATIO, _LEAST_DOF, _LEVEL = 1.25, 8, 0.01


def squared_residuals(sums: Mapping[str, Floats], fitted: Floats) -> Floats:
    """Σ(y − fitted·size)² over each cell's rows."""
    cross = sums["events_by_size"]
    return np.maximum(sums["events_squared"] - 2 * fitted * cross + fitted**2 * sums["size_squared"], 0.0)


def overdispersion(squares: Floats, expected: Floats, variance: Floats, dof: Floats) -> Floats:
    """The ratio of summed squared residuals to their expectation where it is clearly above 1, and else NaN.

    The sum is taken to be a gamma variable with that expectation and ``variance``. Unlike Pearson's χ², it is not
    thrown by one event in a row with almost no time.
    """
    ratio, shape = squares / expected, expected**2 / variance
    is_clear = scipy.special.gammaincc(shape, ratio * shape) < _LEVEL
    return np.where(is_clear & (ratio > _LEAST_RATIO) & (dof >= _LEAST_DOF), ratio, np.nan)


def variance_of_squares(unit_variance: Floats, size: Floats, size_squared: Floats) -> Floats:
    """Of Σ(y − μ)², as for Poisson counts: Σ(2μ² + μ)."""
    return 2 * unit_variance**2 * size_squared + unit_variance * size
