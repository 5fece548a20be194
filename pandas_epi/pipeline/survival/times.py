"""The median, the median follow-up and the restricted mean of each curve."""

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.pipeline.models.support import FEW_EVENTS
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.survival.points import Points, estimator_name
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.inference import LOG, Inference, wald
from pandas_epi.stats.survival.curves import Curves
from pandas_epi.stats.survival.limits import share_limits


def median_rows(counts: Counts, curves: Curves, inference: Inference) -> Rows:
    if counts.study.competing is None:
        low, high = share_limits(curves.survival, curves.variance, "log_log", inference)
    else:
        high, low = (1 - each for each in share_limits(curves.risk, curves.variance, "log_log", inference))
    whole = Points.of_steps(curves, curves.lasts)
    rows = _rows(counts, whole, "median", "log_log", inference)
    is_lost = whole.has_collapsed & np.isnan(curves.halfway(high))
    rows.note(is_lost, notes.COLLAPSED)
    _median(rows, whole, 1 - curves.risk, np.where(is_lost[curves.curve], np.nan, low), high, is_lost)
    rows.set_error(curves.halfway_error(1 - curves.risk, curves.variance), LOG)
    # The cautions are those of the time at which the curve reaches ½, or else ends.
    reached = Points.at(curves, whole.curve, np.fmin(curves.first(curves.risk >= 0.5), whole.time))
    reached.note_cautions(rows, ~np.isnan(rows["estimate"]) & ~is_lost)
    return rows


def follow_up_rows(counts: Counts, curves: Curves, inference: Inference) -> Rows:
    """By the reverse Kaplan–Meier curve, in which being censored is the event."""
    whole = Points.of_steps(curves, curves.lasts)
    is_late = ~np.isnan(curves.first((curves.lost < 0) & (curves.time > 0)))
    censored = np.maximum(curves.lost, 0)
    followed = np.where(is_late[curves.curve], np.nan, np.exp(curves.product_limit(censored)))
    variance = followed**2 * curves.so_far(curves.greenwood(censored))
    variance = np.where(followed < 1, variance, 0.0)
    rows = _rows(counts, whole, "median_follow_up", "log_log", inference).set(model="reverse_kaplan_meier")
    rows.note(is_late, notes.FOLLOW_UP_WITH_ENTRY)
    _median(rows, whole, followed, *share_limits(followed, variance, "log_log", inference), is_late)
    return rows.set_error(curves.halfway_error(followed, variance), LOG)


def restricted_mean_rows(counts: Counts, curves: Curves, until: float, inference: Inference) -> Rows:
    points = Points.at(curves, np.arange(curves.size), np.full(curves.size, until))
    mean, variance = restricted_means(counts, points, until)
    rows = _rows(counts, points, restricted_name(counts), "wald", inference).set(at=until)
    found = wald(mean, variance, inference, bounds=(0, until))
    rows.set(estimate=mean, conf_low=found.conf_low, conf_high=found.conf_high, std_error=np.sqrt(variance))
    rows.set_error(rows["std_error"])
    points.note_unknown(rows)
    assert found.truncated is not None
    rows.note(found.truncated, notes.TRUNCATED)
    rows.note(variance == 0, notes.NO_SPREAD_IN_TIME)
    rows.note((variance > 0) & (rows["events"] < FEW_EVENTS), notes.FEW_EVENTS_BY_THEN)
    points.note_cautions(rows)
    return rows


def restricted_name(counts: Counts) -> str:
    """Time after a competing event is neither lived free of the event nor lost to it, so only the loss is defined."""
    return "restricted_mean" if counts.study.competing is None else "restricted_mean_lost"


def restricted_means(counts: Counts, points: Points, until: float) -> tuple[Floats, Floats]:
    lost, variance = (
        np.where(points.is_known, each[points.curve], np.nan) for each in points.curves.time_lost(until)
    )
    variance = np.where(points.has_collapsed, np.nan, variance)
    return until - lost if counts.study.competing is None else lost, variance


def _rows(counts: Counts, points: Points, measure: str, method: str, inference: Inference) -> Rows:
    rows = Rows(counts, points.curve, event=counts.event)
    rows.set(measure=measure, model=estimator_name(counts), method=method, conf_level=inference.conf_level)
    rows.set_counts(points.so_far(points.curves.events), points.total)
    return rows.set(at=np.nan, std_error=np.nan)


def _median(
    rows: Rows, whole: Points, falling: Floats, low: Floats, high: Floats, is_explained: Mask | bool = False
) -> Rows:
    estimate, earliest, latest = map(whole.curves.halfway, (falling, low, high))
    rows.set(estimate=estimate, conf_low=earliest, conf_high=latest)
    rows.note(whole.is_empty, notes.NO_PEOPLE)
    is_reverse = rows.columns["measure"] == "median_follow_up"
    unreached = notes.FOLLOW_UP_NOT_REACHED if is_reverse else notes.MEDIAN_NOT_REACHED
    rows.note(np.isnan(estimate) & ~(whole.is_empty | is_explained), unreached)
    rows.note(~(np.isnan(estimate) | is_explained) & np.isnan(earliest), notes.MEDIAN_WITHOUT_LIMITS)
    rows.note(~np.isnan(earliest) & np.isnan(latest), notes.LIMIT_NOT_REACHED)
    return rows
