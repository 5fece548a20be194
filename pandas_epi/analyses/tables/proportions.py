"""The share of people who have an outcome."""

import numpy as np

from pandas_epi.arguments import Column, Columns
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.errors import InputError
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.designs import check_design
from pandas_epi.pipeline.options import check_inference, check_probability, check_tested
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.surveys.estimates import proportion_rows
from pandas_epi.pipeline.tables.frequencies import (
    choose_proportion_method,
    estimate_proportions,
)
from pandas_epi.result import Result
from pandas_epi.result.families import Family
from pandas_epi.result.scaled import per_people
from pandas_epi.stats.inference import Inference


@analysis(supports=["survey", "imputations"])
def risk(
    study: Study,
    outcome: Column,
    *,
    per: float = 1,
    design: str | None = None,
    by: Columns = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    trials: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    correction: bool = False,
    missing: str = "drop",
) -> Result:
    """The proportion of people who have the event, with its confidence interval.

    Methods:

    - ``wilson``: the score interval.
    - ``exact``: Clopper and Pearson's limits, which never cover less often than stated.
    - ``midp``: the same with half the observed count's probability in each tail.
    - ``wald``: p ± z·√(p(1 − p)/n). With no events, or only events, the row gets ``wilson``, and a note.

    With `survey`: ``logit``; ``korn_graubard``, which are Clopper and Pearson's on the effective size and also serve at
    0 and 100%; or ``wald``. A note marks what NCHS's standards call unreliable.

    Parameters
    ----------
    per
        The number of people to state it per, such as 100_000. By default it is a proportion.
    null
        A proportion to test against, per `per`. By default there is no test.

    Returns
    -------
    Result
        A row for each group, with `estimate`, `conf_low`, `conf_high`, `events` and `total`.

    Examples
    --------
    >>> df = pe.datasets.tolbutamide()
    >>> df.epi.risk("died", by="treatment")[["treatment", "estimate", "conf_low", "conf_high"]]
         treatment estimate conf_low conf_high
    0      placebo   0.1024  0.06798    0.1515
    1  tolbutamide   0.1471    0.105    0.2022
    """
    check_design(study, "risk")
    return _proportion(study, "risk", method, conf_level, alternative, null, correction)


@analysis(supports=["survey", "imputations"])
def prevalence(
    study: Study,
    outcome: Column,
    *,
    per: float = 1,
    design: str | None = None,
    by: Columns = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    trials: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    correction: bool = False,
    missing: str = "drop",
) -> Result:
    """The proportion of people who have a condition, in a cross-sectional study.

    The arithmetic is that of `risk`. Methods: ``wilson``, ``exact``, ``midp`` or ``wald``; with `survey`, ``logit``,
    ``korn_graubard`` or ``wald``.

    Parameters
    ----------
    per
        The number of people to state it per, such as 100_000. By default it is a proportion.
    null
        A proportion to test against, per `per`. By default there is no test.

    Returns
    -------
    Result
        A row for each group, with `estimate`, `conf_low`, `conf_high`, `events` and `total`.

    Examples
    --------
    >>> df = pe.from_counts([[14, 7], [12, 27]])
    >>> df.epi.prevalence("outcome")[["estimate", "conf_low", "conf_high"]]
      estimate conf_low conf_high
    0   0.4333   0.3157     0.559
    """
    check_design(study, "prevalence")
    return _proportion(study, "prevalence", method, conf_level, alternative, null, correction)


def _proportion(
    study: Study,
    measure: str,
    method: str | None,
    conf_level: float,
    alternative: str,
    null: float | None,
    correction: bool,
) -> Result:
    per = study.per
    if per < 1:
        raise InputError(f"per is a number of people, such as 100_000, so it can't be {per!r}.")
    if null is not None and per != 1:
        null = check_tested(conf_level, alternative, null, np.nan, 0, per).null / per
    tested = np.nan if null is None else check_probability("null", null, 0.1)
    rows = _rows(study, measure, method, check_inference(conf_level, alternative, tested, correction))
    return per_people(build([rows if per == 1 else rows.set(per=per)], Family.ESTIMATE))


def _rows(study: Study, measure: str, method: str | None, inference: Inference) -> Rows:
    if study.survey:
        return proportion_rows(count_cells(study)[0], measure, method, inference)
    method = choose_proportion_method(method, inference)
    (counts,) = count_cells(study)
    event = counts.event
    events, total = map(counts.per_group, counts.events_and_total(event))
    rows = Rows(counts, np.arange(len(total)), event=event).set(measure=measure)
    return estimate_proportions(rows, events, total, method, inference)
