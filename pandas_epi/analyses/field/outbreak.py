"""Cases by their date of onset."""

import datetime
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.arguments import Column, Columns
from pandas_epi.data.onsets import MOST_ROWS, count_onsets
from pandas_epi.data.split import SplitSource
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, LimitError, did_you_mean, listing, warn
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Ints, Mask, sums_at
from pandas_epi.stats.field.periods import DAY, NAMED, Periods, stray_dates


@analysis(outcome="date")
def epidemic_curve(
    study: Study,
    date: Column,
    interval: Any = "day",
    *,
    by: Columns = None,
    weights: Column = None,
    missing: str = "drop",
) -> Result:
    """The number of cases in each period, empty ones too. Each row of the frame with a date is a case.

    Times are read on their own local clock. A few dates that lie far from all the others get a warning: they keep
    their rows, but the empty periods that lead to them are left out.

    With `weights`, each row is a count of cases. Dates and groups reported with 0 cases are kept. A period with a
    missing count gets a note, and has no count unless its other rows have cases.

    Parameters
    ----------
    date
        The column of dates or times of onset: datetimes, dates, or text that can be read in only one way.
    interval
        "day"; "week", as ISO counts them from Monday; "epiweek", as CDC and Brazil count them from Sunday; "month";
        "year"; or a length such as "6h" or "3D", counted from midnight of the first case's day.
    by
        The column or columns whose groups each get a row for every period, a categorical's unused ones too.

    Returns
    -------
    Result
        A row for each group and period, with its `start`, its `period` label and its `count`.

    Examples
    --------
    >>> pe.datasets.oswego().epi.epidemic_curve("onset", "6h")[["period", "count"]]
                 period  count
    0  1940-04-18 12:00      1
    1  1940-04-18 18:00     19
    2  1940-04-19 00:00     25
    3  1940-04-19 06:00      1
    """
    periods = _periods_of(interval)
    if isinstance(source := study.source, SplitSource):
        # No period begins within an hour, or a minute, so the engine need not tell those times apart.
        unit = next((unit for unit, length in (("1h", 3600), ("1m", 60)) if not periods.length % length), "")
        coarser = {date: partial(_rounded, unit)} if unit and source.glimpse.is_naive_time(date) else None
        study = replace(study, source=source.part([date, *study.by], coarser=coarser))
    onsets = count_onsets(study, date)
    counts, days, is_seen = onsets.counts, onsets.days, onsets.is_reported
    cases = sums_at(counts.column, counts.count, len(days))
    seconds = np.floor(np.round(days * DAY, 3)).astype(np.int64)
    is_stray = np.zeros(len(days), dtype=bool)
    is_stray[is_seen] = stray_dates(days[is_seen], np.maximum(cases[is_seen], 1), periods.length / DAY or 365)
    is_usual = is_seen & ~is_stray
    if periods.name not in NAMED:
        first_case = seconds[is_usual][np.argmax(cases[is_usual] > 0)]
        periods = replace(periods, origin=int(first_case // DAY * DAY))
    _warn_of_dates(date, periods, seconds[is_usual], seconds[is_stray])

    number, n_groups = periods.number(seconds), len(counts.groups)
    shown = _shown(number, is_usual, is_stray, n_groups)
    place, size = np.searchsorted(shown, number), n_groups * len(shown)
    found = sums_at(counts.group * len(shown) + place[counts.column], counts.count, size)
    lacks_count = np.zeros(size, dtype=bool)
    lacks_count[onsets.unknown_group * len(shown) + place[onsets.unknown_day]] = True
    labels, is_far = np.array(periods.labels(shown), dtype=object), np.isin(shown, number[is_stray])

    def rows_at(where: Mask) -> Rows:
        group, period = np.divmod(np.flatnonzero(where), len(shown))
        rows = Rows(counts, group, period).set(period_length=periods.name)
        rows.set(start=periods.start(shown)[period], period=labels[period])
        rows.note(is_far[period], notes.STRAY_DATE)
        return rows

    is_known = (found > 0) | ~lacks_count
    parts = [rows_at(is_known).set(count=found[is_known])]
    parts[0].note(lacks_count[is_known], notes.PARTIAL_COUNT)
    if not is_known.all():
        parts.append(rows_at(~is_known))
        parts[1].note(True, notes.UNKNOWN_COUNT)
    if lacks_count.any():
        lacking = labels[lacks_count.reshape(n_groups, -1).any(axis=0)]
        warn(
            f"{weights!r} has a missing count in {listing(lacking)}. If there were no cases, fill it with 0."
        )
    return build(parts, Family.EPIDEMIC)


def _rounded(unit: str, nw: Any, frame: Any, alias: str) -> tuple[Any, list[str]]:
    return frame.with_columns(nw.col(alias).dt.truncate(unit)), []


def _periods_of(interval: Any) -> Periods:
    if isinstance(interval, str) and interval in NAMED:
        return Periods.named(interval)
    # Without its unit, pandas would take a number as nanoseconds.
    is_text = isinstance(interval, str) and interval[:1].isdigit() and interval[-1:].isalpha()
    seconds = 0.0
    if is_text or isinstance(interval, (datetime.timedelta, np.timedelta64)):
        try:
            seconds = pd.Timedelta(_spelt_for_pandas(interval)).total_seconds()
        except ValueError:
            seconds = 0.0
    if not (seconds >= 1 and seconds % 1 == 0):
        raise InputError(
            f"Unknown interval {interval!r}.{did_you_mean(interval, NAMED)} Choose {listing(map(repr, NAMED), 'or')}; "
            "or a length such as '30min', '6h' or '3D'."
        )
    unit, size = next(
        (unit, size) for unit, size in (("D", DAY), ("h", 3600), ("min", 60), ("s", 1)) if seconds % size == 0
    )
    return Periods(f"{seconds / size:.0f}{unit}", int(seconds))


def _spelt_for_pandas(interval: Any) -> Any:
    """Its versions disagree on the case of these letters, and an m could be minutes or months."""
    if not isinstance(interval, str):
        return interval
    number, unit = interval[:-1], interval[-1]
    units = {"h": "h", "d": "D", "w": "W", "m": "?"}
    return number + units.get(unit.lower(), unit) if number[-1] in "0123456789 " else interval


def _shown(number: Ints, is_usual: Mask, is_stray: Mask, n_groups: int) -> Ints:
    first, last = number[is_usual][[0, -1]]
    if (last - first + 1) * n_groups > MOST_ROWS:
        raise LimitError(
            f"The curve would have {(last - first + 1) * n_groups:,} rows, and the limit is {MOST_ROWS:,}. Pass a "
            "longer interval, or check the first and last dates."
        )
    return np.union1d(np.arange(first, last + 1), number[is_stray])


def _warn_of_dates(name: Column, periods: Periods, usual: Ints, stray: Ints) -> None:
    days = Periods.named("day")
    if len(stray):
        first, last = days.labels(usual[[0, -1]] // DAY)
        warn(
            f"{name!r} has {listing(days.labels(np.unique(stray // DAY)))}, far from the other dates, which run from "
            f"{first} to {last}. Check for a mistyped date. The empty periods in between are left out."
        )
    if periods.length % DAY and not (usual % DAY).any():
        warn(
            f"{name!r} has no times of day, so every case falls at midnight. Add the times, or use interval='day'."
        )
