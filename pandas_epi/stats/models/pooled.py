"""One group's coefficients in all the imputations."""

from typing import NamedTuple

import numpy as np

from pandas_epi.stats import pooling
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.inference import Test
from pandas_epi.stats.models.fit import Fit


class PooledCoefficients(NamedTuple):
    # NaN where an imputation has no finite estimate.
    values: Floats
    covariances: Floats

    @property
    def covariance(self) -> Floats:
        return pooling.total_covariance(self.values, self.covariances)

    def test_together(self, fit: Fit, columns: Ints) -> Test:
        """``fit`` is any one imputation's. Its own Wald test shows how few degrees of freedom the sampling has."""
        (chi_square, size), own = fit.test(columns, "wald"), fit.test_together(columns, "wald")
        used = columns[fit.basis.kept[columns]]
        # If other terms can stand in for some of these, their coefficients are not what is tested.
        if len(used) != size or np.isnan(own.p_value[0]):
            return Test(*np.full((3, 1), np.nan))
        complete_dof, shrink = np.inf, 1.0
        if own.denominator_dof is not None:
            complete_dof = float(own.denominator_dof[0])
            shrink = float(own.statistic[0] * size / chi_square) if chi_square else 1.0
        return pooling.pooled_wald(
            self.values[:, used], self.covariances[:, used][:, :, used], complete_dof, shrink
        )
