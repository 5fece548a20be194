"""The most powerful conditional test, as a rule for rejecting."""

from collections.abc import Sequence

import numpy as np

from pandas_epi.arguments import Column, Columns, PersonTime
from pandas_epi.data.study import Study
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import check_number, check_probability
from pandas_epi.pipeline.rows import build
from pandas_epi.pipeline.tables.comparisons import compare
from pandas_epi.pipeline.tables.estimation import rows_for_test
from pandas_epi.pipeline.tables.measures import choose_measure
from pandas_epi.result import Result, families
from pandas_epi.stats.exact import most_powerful
from pandas_epi.stats.exact.family import Family

_COLUMNS = ("critical_low", "gamma_low", "critical_high", "gamma_high", "rejection_probability", "power")


@analysis
def critical_region(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    measure: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    time: PersonTime = None,
    null: float = 1,
    alpha: float = 0.05,
    alternative: str = "two-sided",
    against: float | Sequence[float] | None = None,
    missing: str = "drop",
) -> Result:
    """The uniformly most powerful (one-sided) or most powerful unbiased (two-sided) conditional test.

    The test rejects when the exposed cases, summed over strata, are below `critical_low` or above
    `critical_high`, and with probability `gamma_low` or `gamma_high` when they equal one; the two add up
    where the counts coincide. Its size is exactly `alpha`. Two-sided, it also has E[aφ] = α·E[a], so that
    its power is never below `alpha`.

    Parameters
    ----------
    measure
        "odds_ratio", or with `time` "rate_ratio".
    alpha
        The size of the test.
    alternative
        "two-sided", "less" or "greater". The side that a one-sided test lacks is infinite.
    against
        A true effect, or a list of them, at which to give the power conditional on the margins.

    Returns
    -------
    Result
        A row for each comparison and each `against`, with the `rejection_probability` for the data.

    Examples
    --------
    >>> df = pe.datasets.tea()
    >>> result = df.epi.critical_region("milk_first", "guessed_milk_first", alternative="greater", against=9)
    >>> result[["events", "critical_high", "gamma_high", "rejection_probability", "power"]]
       events critical_high gamma_high rejection_probability  power
    0       3             3     0.1562                0.1562 0.3939
    """
    chosen = choose_measure(measure, study, conditional=True)
    inference = chosen.inference(alternative=alternative, null=null)
    size = check_probability("alpha", alpha, 0.05)
    listed = np.ravel(np.array([] if against is None else against, dtype=object))
    effects = [check_number("against", effect, 0, np.inf) for effect in listed]
    assert chosen.weights
    parts = []
    for comparisons in compare(study):
        usable, testable = comparisons.tables.select(chosen.informative(comparisons.tables))
        if usable.size:
            family = Family.of(chosen.weights(usable), usable.owner)
            region = most_powerful.critical_region(
                family, np.log(inference.null), size, inference.alternative
            )
        for effect in effects or [np.nan]:
            rows, _ = rows_for_test(comparisons, chosen, "critical_region", "randomized", inference)
            rows.set(alpha=size, null=inference.null, against=effect, **dict.fromkeys(_COLUMNS, np.nan))
            rows.drop("statistic", "dof", "p_value", "correction")
            parts.append(rows)
            if not usable.size:
                continue
            observed = comparisons.crude.a[testable]
            rows.fill(
                testable,
                critical_low=observed + region.low,
                gamma_low=region.gamma_low,
                critical_high=observed + region.high,
                gamma_high=region.gamma_high,
                rejection_probability=region.rejects(0.0),
            )
            if effects:
                rows.fill(
                    testable, power=most_powerful.power(family, region, np.full(usable.size, np.log(effect)))
                )
    return build(parts, families.Family.CRITICAL_REGION)
