"""Dates and durations, however they are stored or typed. Day, month and century are settled once for a column."""

import contextlib
import datetime
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.contents.words import unknown_among
from pandas_epi.data.contents.written_dates import Written, read_written
from pandas_epi.errors import InputError, found_in_columns, warn, warn_of_column

_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_CONVERT_IT = "Convert it with pd.to_datetime(..., format=...)."
_DAY = pd.Timedelta(days=1)
_EPOCH = datetime.date(1970, 1, 1).toordinal()
# The years 1 to 9999, in days since 1970. Databases store an infinite date as one far outside them.
CALENDAR = (datetime.date.min.toordinal() - _EPOCH, datetime.date.max.toordinal() + 1 - _EPOCH)
# Fewer dates than these could all fall before the 13th of their months by chance.
_FEWEST_SWAPPED = 5


def look_like_dates(labels: Sequence[str]) -> bool:
    """Most of them, so that one mistyped date does not turn the rest into categories."""
    dates = (read_written(label) for label in labels if sum(map(str.isdigit, label)) > 2)
    return 2 * sum(date is not None and date.seconds is not None for date in dates) > len(labels)


def days_of_dates(levels: Levels) -> Floats:
    """Each level's days since 1970 on its own clock, or NaN for a marker of a missing value."""
    dates: Any = levels.values
    if levels.stored_as != "date":
        return _days_of_texts(levels.name, levels.labels)
    if dates.dtype == object:
        dates = [pd.Timestamp(each).tz_localize(None) for each in dates]
    return days_since_1970(dates)


def days_since_1970(dates: Any) -> Floats:
    """NaN for a date that is missing or infinite."""
    local = pd.DatetimeIndex(dates).tz_localize(None).to_numpy()
    days: Floats = (local - np.datetime64(0, "s")) / np.timedelta64(1, "D")
    days[(days < CALENDAR[0]) | (days >= CALENDAR[1])] = np.nan
    return days


def days_of_durations(levels: Levels) -> Floats:
    return (pd.to_timedelta(levels.values.tolist()) / _DAY).to_numpy(dtype=float)


def _days_of_texts(name: Hashable, labels: list[str]) -> Floats:
    unknown = {*unknown_among(labels), "infinity", "-infinity"}
    is_known = np.array([label not in unknown for label in labels], dtype=bool)
    texts, days = [label for label in labels if label not in unknown], np.full(len(labels), np.nan)
    if all(map(_ISO_DAY.fullmatch, texts)):
        # All at once is many times as fast. A day that does not exist is named below.
        with contextlib.suppress(ValueError):
            days[is_known] = np.array(texts, dtype="datetime64[D]").astype(float)
            return days
    dates = []
    for text in texts:
        if (date := read_written(text)) is None:
            raise InputError(f"{name!r} must hold dates, but has {text!r}. {_CONVERT_IT}")
        dates.append(date)
    dates = _with_centuries(name, _with_days_first(name, dates))
    days[is_known] = _days(name, _with_excel_undone(name, dates))
    return days


def _days(name: Hashable, dates: Iterable[Written]) -> list[float]:
    days = []
    for date in dates:
        if date.seconds is None:
            raise InputError(
                f"{name!r} holds dates, but the rest of {date.text!r} is no time of day. Correct it. {_CONVERT_IT}"
            )
        try:
            day = datetime.date(date.year, date.second, date.first).toordinal() - _EPOCH
        except ValueError:
            raise InputError(
                f"{name!r} holds dates, but {date.text!r} is not one. Correct it. {_CONVERT_IT}"
            ) from None
        days.append(day + date.seconds / 86_400)
    return days


def _swapped(date: Written) -> Written:
    return date._replace(first=date.second, second=date.first)


def _with_days_first(name: Hashable, dates: list[Written]) -> list[Written]:
    """A number over 12 shows which part is the day, for the whole column."""
    unsure = [date for date in dates if not date.has_order]
    day_first = next((date for date in unsure if date.second <= 12 < date.first), None)
    month_first = next((date for date in unsure if date.first <= 12 < date.second), None)
    if day_first and month_first:
        raise InputError(
            f"{name!r} has {day_first.text!r} with the day first and {month_first.text!r} with the month first, so "
            "its other dates can be read in two ways. Write them all in one order."
        )
    if month_first:
        return [date if date.has_order else _swapped(date) for date in dates]
    doubtful = [] if day_first else [date for date in unsure if 12 >= date.first != date.second]
    short = [date for date in unsure if not date.has_century]
    # 25/04/21 could also be 21 April 2025.
    if all(date.year <= 31 for date in short) and _full_years({date.first for date in short}):
        doubtful += short
    if doubtful:
        raise InputError(
            f"{name!r} holds dates such as {doubtful[0].text!r}, which can be read in two ways. {_CONVERT_IT}"
        )
    return dates


def _full_years(short: set[int]) -> dict[int, int]:
    """Each as the latest such year that has begun; or nothing, if that would tear a run of years in two."""
    now = datetime.date.today().year
    full = {year: now - (now - year) % 100 for year in short}
    years = sorted(full.values())
    return full if years and np.diff(years).max(initial=0) < years[0] + 100 - years[-1] else {}


def _with_centuries(name: Hashable, dates: list[Written]) -> list[Written]:
    short = [date for date in dates if not date.has_century]
    if not short:
        return dates
    full = _full_years({date.year for date in short})
    if not full:
        raise InputError(
            f"{name!r} has years of two digits, as in {short[0].text!r}, and they could be of either century. "
            "Write the years in full."
        )
    span = " to ".join(map(str, sorted({min(full.values()), max(full.values())})))
    warn_of_column(_short_years, name, [f"years of two digits, read as {span}"])
    return [date if date.has_century else date._replace(year=full[date.year]) for date in dates]


def _short_years(found: Mapping[Hashable, list[str]]) -> str:
    return f"{found_in_columns(found)}. If that is wrong, write the years in full."


def _with_excel_undone(name: Hashable, dates: list[Written]) -> list[Written]:
    """A spreadsheet that expects the other order swaps the dates up to the 12th, and leaves the later ones as text."""
    is_half = all((date.first <= 12) == date.has_order for date in dates)
    converted = [date for date in dates if date.has_order and date.first != date.second]
    left = next((date for date in dates if not date.has_order), None)
    # The label of a stored date starts with its year.
    if not (is_half and left and converted and all(_ISO_DAY.match(date.text) for date in converted)):
        return dates
    undone = [_swapped(date) if date.has_order else date for date in dates]
    span, span_undone = (np.ptp(_days(name, each)) for each in (dates, undone))
    if 2 * span < span_undone:
        return dates
    seen = (
        f"{name!r} mixes dates up to the 12th, such as {converted[0].text}, with text for later days, such as "
        f"{left.text!r}. Excel leaves a column so when it swaps day and month."
    )
    if 2 * span_undone < span and len({(date.first, date.second) for date in converted}) >= _FEWEST_SWAPPED:
        warn(f"{seen} They are swapped back, which brings the dates together. Check them against the source.")
        return undone
    raise InputError(f"{seen} Check them against the source, and write all the dates in one way.")
