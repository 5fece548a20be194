"""Fits every group's series, and makes the rows. Series of one length, method and shape are fitted together."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.columns import column_label
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.trends.plan import Plan
from pandas_epi.pipeline.trends.series import Observed
from pandas_epi.progress import track
from pandas_epi.result import notes
from pandas_epi.result.note import Template
from pandas_epi.result.series import Course, write_courses
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.inference import IDENTITY, LOG, Inference, student
from pandas_epi.stats.trends import joinpoints
from pandas_epi.stats.trends.lines import (
    METHODS,
    Series,
    orthogonalize,
    predict,
    sampling_variance,
    serial_correlation,
)
from pandas_epi.stats.trends.shapes import Shape, contrasts

_FEW_EVENTS = 5
# Residuals are noted from a one-sided p-value of 0.1, since the test has little power in a short series.
_CORRELATED = 1.2816
# Prais–Winsten limits are too narrow with fewer degrees of freedom than this, or with few periods in effect.
_SHORT_SERIES, _SHORT_IN_EFFECT = 60, 15
# A joinpoint is unclear where the change of slope is under so many standard errors.
_CLEAR_BEND = 3.0
_RATIOS = ("level_change", "trend_change")


@dataclass
class _Groups:
    """What is found for each group. ``estimate`` and ``variance`` have a column for each of its rows."""

    n_bends: Ints
    # The levels at which its segments start and end, or −1.
    edges: Ints
    estimate: Floats
    variance: Floats
    dof: Floats
    correlation: Floats
    method: Any
    course: Any
    notes: dict[Template, Floats] = field(default_factory=dict)

    def note(self, template: Template, groups: Ints, value: Any = 1) -> None:
        """The value is the note's count if it has one, and 0 leaves a group without the note."""
        self.notes.setdefault(template, np.zeros(len(self.dof)))[groups] = value


def trend_rows(counts: Counts, observed: Observed, plan: Plan, inference: Inference) -> list[Rows]:
    found = _fit_groups(observed, plan)
    slots = np.arange(found.estimate.shape[1])
    if plan.is_interrupted:
        measures = {
            "level_change": slots == 4,
            "trend_change": slots == 3,
            "annual_percent_change": slots < 2,
        }
    else:
        measures = {"annual_percent_change": slots <= found.n_bends[:, None]}
        if plan.joinpoint_method:
            measures["average_annual_percent_change"] = slots == found.n_bends[:, None] + 1
    parts = []
    for rank, (measure, is_wanted) in enumerate(measures.items()):
        group, slot = np.nonzero(np.broadcast_to(is_wanted, found.estimate.shape))
        rows = Rows(counts, group, rank, counts.event).set(measure=measure)
        _estimate(rows, found, slot, measure in _RATIOS, inference)
        _name_periods(rows, found, observed, plan, slot, measure)
        _describe(rows, found, observed, plan)
        parts.append(rows)
    return parts


def _fit_groups(observed: Observed, plan: Plan) -> _Groups:
    size, n_bends = len(observed.length), len(plan.given) + plan.n_searched
    most = joinpoints.MOST_BY_BIC if plan.joinpoint_method == "bic" else n_bends
    found = _Groups(
        np.full(size, n_bends),
        np.full((size, most + 2), -1),
        np.full((size, 2 * most + 3), np.nan),
        np.full((size, 2 * most + 3), np.nan),
        np.full(size, np.nan),
        np.full(size, np.nan),
        np.full(size, plan.method, dtype=object),
        np.full(size, "", dtype=object),
    )
    found.edges[:, 1 : 1 + len(plan.given)] = plan.given
    found.note(notes.NO_PEOPLE, np.flatnonzero(observed.length + observed.n_incomplete == 0))
    found.note(notes.TOO_FEW_PERIODS, np.flatnonzero((observed.length == 0) & (observed.n_incomplete > 0)))
    for length in track(np.unique(observed.length[observed.length > 0]).tolist(), "series"):
        groups = np.flatnonzero(observed.length == length)
        places = observed.places(groups)
        series = observed.rates.take(places)
        found.edges[groups, 0], found.edges[groups, n_bends + 1] = observed.period[places[:, [0, -1]]].T
        is_long = plan.suits(series.years) & (length >= plan.fewest_periods)
        is_usable = is_long & series.rate.any(axis=1)
        found.note(notes.TOO_FEW_PERIODS, groups[~is_long])
        found.note(notes.NO_EVENTS, groups[is_long & ~is_usable])
        # Zero has no logarithm, and a proportion of 1 has no variance to take a weight from.
        has_zero = is_usable & ~series.rate.all(axis=1) & (plan.method != "poisson")
        has_one = is_usable & ~has_zero & ~series.variance.all(axis=1) & (plan.method == "weighted")
        found.note(notes.POISSON_FOR_ZERO, groups[has_zero])
        found.note(notes.POISSON_FOR_ALL, groups[has_one])
        found.method[groups[has_zero | has_one]] = "poisson"
        for method in METHODS:
            own = groups[is_usable & (found.method[groups] == method)]
            for alike, bends in _bends(observed, plan, own, method) if len(own) else ():
                if len(alike):
                    _fit_alike(found, observed, plan, alike, bends, method)
    return found


def _bends(observed: Observed, plan: Plan, groups: Ints, method: str) -> Iterator[tuple[Ints, Ints]]:
    """The groups that have the same number of bends, and the levels at which those fall."""
    if not plan.are_bends_estimated:
        yield groups, np.tile(plan.given, (len(groups), 1))
        return
    places = observed.places(groups)
    setting = observed.rates.take(places), METHODS[method], plan.season
    chosen: list[tuple[Ints, Ints]]
    if plan.n_searched:
        chosen = [(np.arange(len(groups)), joinpoints.search(*setting, plan.n_searched)[0])]
    else:
        chosen = joinpoints.choose_by_bic(*setting)
    for which, at in chosen:
        yield groups[which], observed.period[np.take_along_axis(places[which], at, 1)]


def _fit_alike(
    found: _Groups, observed: Observed, plan: Plan, groups: Ints, bends: Ints, method: str
) -> None:
    places = observed.places(groups)
    series: Series = observed.rates.take(places)
    shape = Shape(series.years, plan.periods.years[bends], plan.season, plan.is_interrupted)
    design, count, length = shape.design(), shape.n_bends, places.shape[1]
    fit = METHODS[method](series, design)
    each = contrasts(
        shape, design, fit, sampling_variance(series, METHODS[method], fit), plan.are_bends_estimated
    )
    has_few_events = observed.events[groups] < _FEW_EVENTS
    each.variance[has_few_events] = np.nan
    is_fitted = np.isfinite(each.estimate.sum(axis=1))
    has_limits = is_fitted & np.isfinite(each.variance).all(axis=1)

    found.n_bends[groups], found.dof[groups] = count, each.dof
    found.edges[groups, 1 : count + 1] = (
        bends if not plan.are_bends_estimated else np.where(is_fitted[:, None], bends, -1)
    )
    found.edges[groups, count + 1] = observed.period[places[:, -1]]
    width = each.estimate.shape[1]
    found.estimate[groups, :width], found.variance[groups, :width] = each.estimate, each.variance
    lines = (
        np.exp(predict(design[:, :columns], fit.coefficients[:, :columns]))
        for columns in (None, shape.n_trend_columns, 2)
    )
    fitted, trend, unchanged = lines
    is_bend = (shape.since_bends == 0).any(axis=1)
    if plan.is_interrupted:
        is_bend = np.diff(shape.since_bends[:, 0] >= 0, prepend=False)
    time = series.years * plan.periods.per_year
    found.course[groups] = write_courses(Course(time, series.rate, fitted, trend, unchanged, is_bend))

    found.note(notes.NO_FINITE_TREND, groups, ~is_fitted)
    found.note(notes.EXACT_TREND, groups, is_fitted & ~has_limits & ~has_few_events)
    found.note(notes.FEW_EVENTS_IN_SERIES, groups, is_fitted & has_few_events)
    found.note(notes.LITTLE_SCATTER, groups, has_limits & each.is_too_smooth)
    found.note(notes.GAPS_IN_SERIES, groups, np.maximum(np.round(series.steps) - 1, 0).sum(axis=1))
    found.note(notes.LOW_COUNTS, groups, has_limits & ((fitted * series.size).min(axis=1) < _FEW_EVENTS))
    if method == "prais_winsten":
        correlation = fit.correlation
        in_effect = length * (1 - correlation) / (1 + correlation)
        is_short = (each.dof < _SHORT_SERIES) | (in_effect < _SHORT_IN_EFFECT)
        found.note(notes.SHORT_SERIES, groups, has_limits & is_short)
    else:
        basis, _ = orthogonalize(fit.whiten(design))
        correlation, deviate = serial_correlation(series, fit.residuals(design), basis)
        found.note(notes.AUTOCORRELATED, groups, has_limits & (deviate > _CORRELATED))
    found.correlation[groups] = np.where(has_limits, correlation, np.nan)
    if plan.are_bends_estimated:
        is_unclear = (each.estimate**2 < _CLEAR_BEND**2 * each.variance)[:, count + 2 :].any(axis=1)
        found.note(notes.UNCLEAR_JOINPOINT, groups, is_unclear)
        found.note(notes.CHOSEN_JOINPOINTS, groups, has_limits & (plan.joinpoint_method == "bic"))


def _estimate(rows: Rows, found: _Groups, slot: Ints, is_ratio: bool, inference: Inference) -> None:
    slope, variance = found.estimate[rows.group, slot], found.variance[rows.group, slot]
    on_log_scale = student(slope, variance, found.dof[rows.group], inference)
    rows.describe("", inference).fill_estimates(np.ones(len(rows), dtype=bool), on_log_scale)
    rows.set(coefficient=slope, std_error=np.sqrt(variance))
    if is_ratio:
        rows.transform(np.exp)
        rows.set_wald(LOG, rows["std_error"])
    else:
        rows.transform(lambda value: 100 * np.expm1(value))
        rows.set_wald(IDENTITY, 100 * np.exp(slope) * rows["std_error"])


def _name_periods(
    rows: Rows, found: _Groups, observed: Observed, plan: Plan, slot: Ints, measure: str
) -> None:
    group, periods = rows.group, plan.periods
    start, end = found.edges[group, 0], found.edges[group, found.n_bends[group] + 1]
    if measure == "annual_percent_change":
        start, end = found.edges[group, slot], found.edges[group, slot + 1]
    if measure in _RATIOS:
        start = end = found.edges[group, 1]
    elif plan.is_interrupted:
        # The first segment ends with the group's last period before the change.
        owner = np.repeat(np.arange(len(observed.length)), observed.length)
        n_before = np.bincount(
            owner[observed.rates.years < periods.years[plan.given[0]]], minlength=len(found.dof)
        )
        last = np.where(n_before > 0, np.cumsum(observed.length) - observed.length + n_before - 1, -1)
        end = np.where(slot == 0, np.append(observed.period, -1)[last[group]], end)
    labels = np.array([*periods.labels, ""], dtype=object)
    rows.set(period_from=labels[start], period_to=labels[end], period_column=column_label(periods.name))
    rows.set(interruption=labels[plan.given[0]] if plan.is_interrupted else "")


def _describe(rows: Rows, found: _Groups, observed: Observed, plan: Plan) -> None:
    group, periods = rows.group, plan.periods
    rows.set_counts(observed.events[group], observed.total[group])
    rows.set(method=found.method[group], n_periods=observed.length[group], series_data=found.course[group])
    rows.set(autocorrelation=found.correlation[group], smallest_count=observed.smallest_count[group])
    rows.set(
        joinpoint_method=plan.joinpoint_method, season_length=plan.season.periods if plan.season else np.nan
    )
    for template, values in found.notes.items():
        own = values[group]
        rows.note(own > 0, template, own if template is notes.GAPS_IN_SERIES else None)
    rows.note(observed.n_incomplete[group] > 0, notes.INCOMPLETE_PERIODS, observed.n_incomplete[group])
    if periods.days is None and (periods.per_year != 1 or not periods.are_calendar_years):
        rows.note(True, notes.PERIODS_IN_YEAR, column=column_label(periods.name), number=periods.per_year)
