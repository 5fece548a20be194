"""Events per unit of person-time, and their ratios and differences."""

from typing import Any

import numpy as np

from pandas_epi.arguments import Column, Columns, PersonTime
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.study import Study
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import check_tested
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.tables.frequencies import (
    choose_rate_method,
    estimate_poisson,
)
from pandas_epi.pipeline.tables.standardized_effects import pooled_or_standardized
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family


@analysis(supports=["imputations"])
def rate(
    study: Study,
    outcome: Column,
    *,
    time: PersonTime,
    per: float = 1,
    design: str | None = None,
    by: Columns = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    missing: str = "drop",
) -> Result:
    """Events over person-time, with its confidence interval.

    Methods:

    - ``exact``: Poisson limits. With no events, the lower limit is 0.
    - ``midp``: the same with half the observed count's probability in each tail.
    - ``wald``: on the log scale. With no events the row gets ``exact``, and a note.

    Parameters
    ----------
    null
        A rate to test against, per `per`. By default there is no test.

    Returns
    -------
    Result
        A row for each group, with `estimate`, `conf_low`, `conf_high`, `events` and `time`.

    Examples
    --------
    >>> result = pe.datasets.doctors().epi.rate("deaths", time="person_years", by="smoker", per=1000)
    >>> result[["smoker", "estimate", "conf_low", "conf_high"]]
       smoker estimate conf_low conf_high
    0   False    4.846    3.938       5.9
    1    True    6.656    6.133     7.212
    """
    inference = check_tested(conf_level, alternative, null, np.nan, 0)
    method = choose_rate_method(method)
    (counts,) = count_cells(study.require_time("rate"))
    chosen = counts.event
    events, person_time = (counts.per_group(amount) for amount in counts.events_and_total(chosen))
    rows = Rows(counts, np.arange(len(events)), event=chosen).set(measure="rate", time=person_time, per=per)
    return build(
        [estimate_poisson(rows, events, person_time / per, method, inference, notes.NO_TIME)], Family.ESTIMATE
    )


@analysis(supports=["imputations"])
def rate_ratio(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    time: PersonTime,
    per: float = 1,
    standard: Any = None,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    correction: bool = False,
    missing: str = "drop",
) -> Result:
    """The rate at each exposure level, over the rate at the reference.

    Methods without strata:

    - ``wald``: on the log scale. A level without events gets ``exact`` instead, and a note.
    - ``score``: from the binomial share of the events that are exposed.
    - ``exact``, ``midp``, ``likelihood``: conditional on the total of events.

    Methods with strata:

    - ``mantel_haenszel``: with Greenland and Robins's variance, and the score test of no effect.
    - ``mle``: as from Poisson regression on the strata, with Wald limits; ``score``, with score limits.
    - ``exact``, ``midp``, ``likelihood``: conditional on each stratum's total of events.

    Parameters
    ----------
    standard
        A standard population for the `strata`, as in `standardize`, such as "who". The directly standardised
        rates are then compared, with ``mover`` limits.

    Returns
    -------
    Result
        A row for each level but the reference, with `estimate`, `conf_low`, `conf_high` and `p_value`.

    Examples
    --------
    >>> df = pe.datasets.doctors()
    >>> df.epi.rate_ratio("smoker", "deaths", "age_group", time="person_years")[["estimate", "conf_low", "conf_high"]]
      estimate conf_low conf_high
    0    1.346    1.087     1.666
    """
    return pooled_or_standardized(
        study, "rate_ratio", standard, method, conf_level, alternative, null, correction
    )


@analysis(supports=["imputations"])
def rate_difference(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    time: PersonTime,
    per: float = 1,
    standard: Any = None,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    correction: bool = False,
    missing: str = "drop",
) -> Result:
    """The rate at each exposure level, minus the rate at the reference, per `per`.

    Methods:

    - ``wald``; with strata ``mantel_haenszel``, with Greenland and Robins's variance. With no events at all,
      the row gets ``score``, and a note.
    - ``score``: the same estimate, with Miettinen and Nurminen's limits.

    Parameters
    ----------
    standard
        A standard population for the `strata`, as in `standardize`, such as "who". The directly standardised
        rates are then compared, with ``mover`` limits.

    Returns
    -------
    Result
        A row for each level but the reference, with `estimate`, `conf_low`, `conf_high` and `p_value`.

    Examples
    --------
    >>> df = pe.datasets.fluoroscopy()
    >>> result = df.epi.rate_difference("fluoroscopy", "breast_cancers", time="person_years", per=10_000)
    >>> result[["estimate", "conf_low", "conf_high"]]
      estimate conf_low conf_high
    0     6.75   0.7493     12.75
    """
    return pooled_or_standardized(
        study, "rate_difference", standard, method, conf_level, alternative, null, correction
    )
