"""The p-values of a pooled result that belong to no estimate."""

import numpy as np

from pandas_epi.pipeline.imputation.pooled_columns import PooledColumns, agree
from pandas_epi.result import notes
from pandas_epi.stats import pooling
from pandas_epi.stats.arrays import Floats

# A model's joint test is pooled from its coefficients, so its rows arrive with the pooled test in every imputation.
POOLED_WALD = "d1"


def pool_tests(pooled: PooledColumns) -> None:
    aligned = pooled.aligned
    if "homogeneity_p_value" in aligned:
        p_values, dof = aligned.numbers("homogeneity_p_value"), aligned.numbers("n_strata").max(axis=0) - 1
        test = pooling.pooled_chi_square(pooling.as_chi_square(p_values, dof), dof)
        pooled.fill(~agree(p_values), homogeneity_p_value=test.p_value)
    if "p_value" not in aligned:
        return
    p_values, is_done = aligned.numbers("p_value"), pooled["method"] == POOLED_WALD
    is_own = (
        ~(pooled.is_by_rubin & ~np.isnan(pooled["null"]))
        & ~pooled.is_withheld
        & aligned.is_present.all(axis=0)
    )
    is_untested = is_own & np.isnan(p_values).any(axis=0) & ~agree(p_values)
    pooled.fill(is_own & is_done, pooling=POOLED_WALD)

    dof = aligned.numbers("dof").max(axis=0)
    where = is_own & ~is_done & ~is_untested & ~agree(p_values)
    is_one_sided = np.isin(pooled["alternative"], ("less", "greater"))
    pooled["denominator_dof"] = pooled["denominator_dof"]
    for own, name, test in (
        (where & is_one_sided, "z", pooling.pooled_one_sided(p_values)),
        (where & ~is_one_sided, "d2", pooling.pooled_chi_square(_chi_squares(pooled, p_values, dof), dof)),
    ):
        pooled.fill(
            own, p_value=test.p_value, **({"statistic": test.statistic} if "statistic" in aligned else {})
        )
        # A row with an estimate keeps the degrees of freedom of its limits.
        pooled.fill(
            own & ~pooled.is_by_rubin, dof=test.dof, denominator_dof=test.denominator_dof, pooling=name
        )
    is_untested |= where & np.isnan(pooled["p_value"])
    pooled.fill(is_untested, **{name: np.nan for name in ("p_value", "statistic") if name in aligned})
    pooled.note(is_untested, notes.NOT_TESTED_IN_SOME())


def _chi_squares(pooled: PooledColumns, p_values: Floats, dof: Floats) -> Floats:
    """Another kind of test, or one that lacks a level in some imputations, counts as the χ² with its p-value."""
    statistic, own_dof, below = map(pooled.aligned.numbers, ("statistic", "dof", "denominator_dof"))
    is_chi_square = np.isnan(below) & (own_dof == dof) & ~np.isnan(statistic)
    return np.where(is_chi_square, statistic, pooling.as_chi_square(p_values, dof))
