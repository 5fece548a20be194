"""Survival curves, their medians and restricted means, and their contrasts at a time."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from pandas_epi.arguments import Column, Columns
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.errors import InputError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import check_inference, choose_some
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.survival import times
from pandas_epi.pipeline.survival.effects import Arms
from pandas_epi.pipeline.survival.follow_up import check_size, check_times
from pandas_epi.pipeline.survival.points import Points, curves_of, estimator_name, fill_curve
from pandas_epi.result import Result
from pandas_epi.result.families import Family
from pandas_epi.stats.survival.curves import Curves
from pandas_epi.stats.survival.limits import METHODS

_NO_EFFECT = {"risk_difference": 0.0, "risk_ratio": 1.0, "restricted_mean_difference": 0.0}
# Restricted means and contrasts are worked out one time after another.
_MOST_TIMES = 2_000


@analysis(supports=["survey", "imputations"])
def survival(
    study: Study,
    outcome: Column,
    *,
    time: Column,
    at: Any = None,
    entry: Column = None,
    competing: object = None,
    measure: str | None = None,
    by: Columns = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    method: str | None = None,
    conf_level: float = 0.95,
    missing: str = "drop",
) -> Result:
    """The Kaplan–Meier curve; with `competing`, the Aalen–Johansen risk.

    The standard error is Greenwood's. For the Aalen–Johansen risk it is the delta method's, which without late entry
    is the infinitesimal jackknife's. Past the last follow-up the estimate is NaN, unless the curve has reached 0.
    Follow-up of five calendar years, which may be 1,826 days, reaches at=5.

    Methods:

    - ``log_log``: limits on the scale of log(−log S), which stay between 0 and 1.
    - ``log``: on that of log S, which is R's default.
    - ``wald``: S ± z·SE.

    A curve at 0 or 1 has no standard error, so those rows get exact limits, and a note.

    Parameters
    ----------
    at
        The time or times to read the curve at. By default each time with an event; "all" adds those at which
        someone is censored, and the first entry.
    measure
        "survival", or "risk" for 1 − S. With `competing` the default is "risk", and "survival" is free of every event.

    Returns
    -------
    Result
        A row for each group and time, with `at`, `at_risk`, `estimate`, its limits and `std_error`. `events` and
        `n_censored` are since the row before, and `cumulative_events` since the start.

    Examples
    --------
    >>> result = pe.datasets.freireich().epi.survival("relapsed", time="weeks", at=10, by="treatment")
    >>> result[["treatment", "at_risk", "events", "estimate", "conf_low", "conf_high"]]
      treatment  at_risk  events estimate conf_low conf_high
    0      6-MP       15       5   0.7529   0.5032    0.8894
    1   placebo        8      13    0.381   0.1831    0.5778
    """
    usual = "survival" if competing is None else "risk"
    measure = check_choice("measure", measure or usual, ("survival", "risk"))
    method, inference = check_choice("method", method or METHODS[0], METHODS), check_inference(conf_level)
    (counts,) = count_cells(study.to_event())
    if measure == "survival" and competing is not None:
        counts = counts.with_any_event()

    curves = curves_of(counts, counts.group, len(counts.groups))
    points = _points(counts.study, curves, at)
    rows = Rows(counts, points.curve, event=counts.event)
    so_far, censored = points.so_far(curves.events), points.so_far(np.maximum(curves.lost, 0))
    rows.set_counts(points.since_previous(so_far), points.total)
    rows.set(model=estimator_name(counts), at=points.time, at_risk=points.at_risk)
    rows.set(cumulative_events=so_far, n_censored=points.since_previous(censored))
    fill_curve(rows, points, measure, method, inference)
    return build([rows], Family.CURVE)


def _points(study: Study, curves: Curves, at: Any) -> Points:
    is_all = isinstance(at, str) and at == "all"
    if at is not None and not is_all:
        asked = check_times(study, at)
        check_size(len(asked), curves.size)
        return Points.at(curves, np.repeat(np.arange(curves.size), len(asked)), np.tile(asked, curves.size))
    shown = (curves.leaving if is_all else curves.events) > 0
    if is_all:
        shown |= (curves.entering > 0) & (curves.so_far(curves.entering) == curves.entering)
    # A curve that never moves keeps one row, at its end.
    shown[curves.lasts] |= np.isnan(curves.first(shown))
    return Points.of_steps(curves, np.flatnonzero(shown))


@analysis(supports=["imputations"])
def survival_time(
    study: Study,
    outcome: Column,
    *,
    time: Column,
    at: Any = None,
    entry: Column = None,
    competing: object = None,
    measure: str | Sequence[str] | None = None,
    by: Columns = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    conf_level: float = 0.95,
    missing: str = "drop",
) -> Result:
    """The median time to the event, the median follow-up and, with `at`, the restricted mean.

    A median is where the curve reaches ½, or the midpoint if it stays there, and its limits are where the log-log
    limits do. One that is not reached is NaN, with a note. The median follow-up is that of the reverse Kaplan–Meier
    curve. The restricted mean is the area under the curve from 0 to `at`, with Wald limits. With `competing` it is the
    area under the risk, which is the time lost to the event: ``restricted_mean_lost``.

    Parameters
    ----------
    at
        The time or times up to which to take the restricted mean.
    measure
        Only some of "median", "median_follow_up" and "restricted_mean".

    Returns
    -------
    Result
        A row for each group and `measure`, with `estimate` and its limits in the unit of `time`.

    Examples
    --------
    >>> result = pe.datasets.freireich().epi.survival_time("relapsed", time="weeks", at=20, by="treatment")
    >>> result[["treatment", "measure", "estimate", "conf_low", "conf_high"]]
      treatment           measure estimate conf_low conf_high
    0      6-MP            median       23       13       NaN
    1      6-MP  median_follow_up       25       11        32
    2      6-MP   restricted_mean    16.12    13.66     18.57
    3   placebo            median        8        4        11
    4   placebo  median_follow_up      NaN      NaN       NaN
    5   placebo   restricted_mean    8.429    5.943     10.91
    """
    every = ("median", "median_follow_up", "restricted_mean")
    wanted = every if measure is None else choose_some("measure", measure, every)
    if at is None and measure is not None and "restricted_mean" in wanted:
        raise InputError("A restricted mean needs at=, the time up to which it is taken.")
    inference = check_inference(conf_level)
    (counts,) = count_cells(study.to_event())
    asked = [] if at is None else check_times(counts.study, at, _MOST_TIMES).tolist()
    check_size(len(asked), len(counts.groups))
    curves, parts = curves_of(counts, counts.group, len(counts.groups)), []
    if "median" in wanted:
        parts.append(times.median_rows(counts, curves, inference))
    if "median_follow_up" in wanted:
        parts.append(times.follow_up_rows(counts, curves, inference))
    if "restricted_mean" in wanted:
        parts += [times.restricted_mean_rows(counts, curves, until, inference) for until in asked]
    return build(parts, Family.SURVIVAL_TIME)


@analysis(supports=["imputations"])
def survival_effect(
    study: Study,
    exposure: Columns,
    outcome: Column,
    *,
    time: Column,
    at: Any,
    entry: Column = None,
    competing: object = None,
    measure: str | Sequence[str] | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    missing: str = "drop",
) -> Result:
    """Each level's curve against the reference's at a time. Unlike a hazard ratio, it needs no proportional hazards.

    The risks are those of `survival`, and the restricted means those of `survival_time`. Limits are Wald's, on the log
    scale for the ratio. Where a risk is 0 or 1, they are the score method's on the arms' effective sizes. With `entry`,
    both curves start at the later of their first entries.

    Parameters
    ----------
    at
        The time or times at which to compare.
    measure
        Only some of "risk_difference", "risk_ratio" and "restricted_mean_difference".

    Returns
    -------
    Result
        A row for each level, time and `measure`, with `estimate`, its limits and test, and the events by that time.

    Examples
    --------
    >>> result = pe.datasets.freireich().epi.survival_effect("treatment", "relapsed", time="weeks", at=12)
    >>> result[["level", "measure", "estimate", "conf_low", "conf_high"]]
      level                     measure estimate conf_low conf_high
    0  6-MP             risk_difference  -0.5625  -0.8152   -0.3097
    1  6-MP                  risk_ratio   0.3052   0.1382    0.6738
    2  6-MP  restricted_mean_difference    3.497      1.5     5.495
    """
    wanted = list(_NO_EFFECT) if measure is None else choose_some("measure", measure, _NO_EFFECT)
    inference, study = check_inference(conf_level, alternative), study.to_event()
    asked, every = check_times(study, at, _MOST_TIMES).tolist(), count_cells(study)
    comparisons = sum(len(counts.groups) * max(len(counts.exposure) - 1, 1) for counts in every)
    check_size(len(asked), comparisons * len(wanted))
    parts = []
    for counts in every:
        for arms, until in product(Arms.each(counts), asked):
            parts += [arms.rows(name, until, replace(inference, null=_NO_EFFECT[name])) for name in wanted]
    return build(parts, Family.EFFECT)
