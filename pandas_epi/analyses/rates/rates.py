"""Events per unit of person-time, and their ratios and differences."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.columns import Column, Columns
from pandas_epi.data.contents.choices import choose_event
from pandas_epi.data.study import Study
from pandas_epi.errors import check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import check_inference, check_number
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.tables.estimation import effect_result
from pandas_epi.result import Result, notes
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import Estimates, Inference
from pandas_epi.stats.rates import rates

_METHODS: dict[str, Callable[[Floats, Floats, Inference], Estimates]] = {
    "exact": rates.poisson,
    "midp": partial(rates.poisson, observed_share=0.5),
    "wald": rates.wald,
}


@analysis
def rate(
    frame: pd.DataFrame,
    outcome: Column,
    *,
    time: Column,
    per: float = 1,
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
    roles = (None, "outcome", "strata")
    study = Study(
        frame,
        None,
        outcome,
        None,
        by,
        None,
        event,
        nonevent,
        weights,
        None,
        missing,
        time=time,
        per=per,
        roles=roles,
    )
    inference = check_inference(
        conf_level, alternative, np.nan if null is None else check_number("null", null, 0, np.inf)
    )
    method = choose_rate_method(method)
    (counts,) = count_cells(study.require_time("rate"))
    chosen = choose_event(counts.outcome, study.event, study.nonevent)
    events, person_time = (counts.per_group(amount) for amount in counts.events_and_total(chosen))
    rows = Rows(counts, np.arange(len(events)), event=chosen).set(measure="rate")
    return build([estimate_rates(rows, events, person_time, method, inference)])


@analysis
def rate_ratio(
    frame: pd.DataFrame,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    time: Column,
    per: float = 1,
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
    study = Study(
        frame,
        exposure,
        outcome,
        strata,
        by,
        reference,
        event,
        nonevent,
        weights,
        None,
        missing,
        time=time,
        per=per,
    )
    return effect_result(study, "rate_ratio", method, conf_level, alternative, null, correction)


@analysis
def rate_difference(
    frame: pd.DataFrame,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    time: Column,
    per: float = 1,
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
    study = Study(
        frame,
        exposure,
        outcome,
        strata,
        by,
        reference,
        event,
        nonevent,
        weights,
        None,
        missing,
        time=time,
        per=per,
    )
    return effect_result(study, "rate_difference", method, conf_level, alternative, null, correction)


def choose_rate_method(method: str | None) -> str:
    return "exact" if method is None else check_choice("method", method, _METHODS, " for a rate")


def estimate_rates(rows: Rows, events: Floats, time: Floats, method: str, inference: Inference) -> Rows:
    per = rows.counts.study.per
    return estimate_poisson(
        rows.set(time=time, per=per), events, time / per, method, inference, notes.NO_TIME
    )


def estimate_poisson(
    rows: Rows, events: Floats, base: Floats, method: str, inference: Inference, empty: str
) -> Rows:
    """A count of events over a known ``base``: person-time, or the events expected."""
    rows.describe(method, inference).set(events=events)
    known = base > 0
    rows.note(~known, empty)
    for name, where in ((method, known), ("exact", known & (events == 0) & (method == "wald"))):
        rows.fill_estimates(where, _METHODS[name](events[where], base[where], inference))
        rows.fill(where, method=name)
    rows.note(known & (events == 0) & (method == "wald"), notes.EXACT_INSTEAD)
    rows.note(known & (events == 0) & (inference.alternative == "two-sided"), notes.one_sided(inference.tail))
    rows.note_small_expected(
        known & (rows["method"] == "wald"), (base * inference.null)[known & (rows["method"] == "wald")]
    )
    return rows
