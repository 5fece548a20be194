"""A column of periods as a time in years, whether it holds numbers, dates, pandas periods or their labels."""

import datetime
import math
import numbers
import re
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.contents.dates import days_of_dates, days_since_1970
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.timeline import DAYS_IN_YEAR
from pandas_epi.errors import InputError

_MONTH = re.compile(r"(\d{4})[-/](0[1-9]|1[0-2])|(0?[1-9]|1[0-2])[-/](\d{4})")
_QUARTER = re.compile(r"(\d{4})[- ]?[QT]([1-4])")
_WEEK = re.compile(r"(\d{4})-?W(\d\d)")
_YEARS = re.compile(r"(\d{4}) ?(?:-|–|/|a|to) ?(\d{4})")
_LONG_DECIMAL = re.compile(r"\d+\.\d{4,}")
_CALENDAR_YEARS = (1500, 2200)
# Times closer than this, in years, are the same.
SAME_TIME = 1e-7


@dataclass(frozen=True)
class Periods:
    """One value for each level of the column."""

    name: Hashable
    labels: list[str]
    years: Floats
    # For numbers, how many make a year; for dates, the days since 1970.
    per_year: float = 1
    days: Floats | None = None
    is_monthly: bool = False

    @property
    def are_calendar_years(self) -> bool:
        return bool(_CALENDAR_YEARS[0] <= self.years.min() and self.years.max() <= _CALENDAR_YEARS[1])

    def describe(self) -> str:
        first, last = (self.labels[at] for at in (self.years.argmin(), self.years.argmax()))
        return f"{self.name!r} runs from {first} to {last}"

    def time_of(self, value: Any, argument: str) -> float:
        """Of a period that the user names."""
        if str(value) in self.labels:
            return float(self.years[self.labels.index(str(value))])
        is_number = (
            isinstance(value, numbers.Real) and not isinstance(value, bool) and np.isfinite(float(value))
        )
        if is_number and self.days is None:
            return float(value) / self.per_year
        day = _first_day(f"{value}-01" if is_number else value)
        if self.days is None or day is None:
            raise InputError(f"{argument} must name a period, not {value!r}. {self.describe()}.")
        days = days_since_1970([day])
        if days[0] in self.days:
            return float(self.years[np.argmax(self.days == days[0])])
        if self.is_monthly:
            dates = _dates(self.days)
            is_usual_day = day.is_month_end if dates.is_month_end.all() else day.day == dates[0].day
            return day.year + (day.month - 1 + (0 if is_usual_day else (day.day - 1) / 31)) / 12
        return float(1970 + days[0] / DAYS_IN_YEAR)

    def including(self, value: Any, argument: str) -> tuple["Periods", int]:
        """With a level for a period that the user names, and its place. A day within a month means the next month."""
        time, label = self.time_of(value, argument), str(value)
        if self.is_monthly:
            year, month = divmod(math.ceil(12 * (time - SAME_TIME)), 12)
            time = year + month / 12
            if not (_QUARTER.fullmatch(label) or label.isdigit()):
                label = f"{year}-{month + 1:02}"
        elif isinstance(value, (datetime.date, np.datetime64)):
            label = f"{pd.Timestamp(value):%Y-%m-%d}"
        distance = np.abs(self.years - time)
        if distance.min() < SAME_TIME:
            return self, int(distance.argmin())
        labels = [*self.labels, *_shortened([label])]
        return replace(self, labels=labels, years=np.append(self.years, time)), len(self.labels)


def read_periods(levels: Levels, season: float | None) -> Periods:
    values = levels.values.tolist()
    if levels.stored_as == "duration":
        raise InputError(f"period {levels.name!r} holds durations. Pass years, dates or pandas periods.")
    if all(isinstance(each, pd.Interval) and isinstance(each.mid, numbers.Real) for each in values):
        found = _of_numbers(levels, np.array([each.mid for each in values], dtype=float), season)
    elif all(bands := [_YEARS.fullmatch(label) for label in levels.labels]):
        middles = [(int(band[1]) + int(band[2])) / 2 for band in bands if band]
        found = _of_numbers(levels, np.array(middles), season)
    elif levels.stored_as != "date" and not isinstance(values[0], pd.Period) and _are_numbers(levels):
        found = _of_numbers(levels, np.asarray(levels.numerals.values, dtype=float), season)
    elif levels.text is not None and 0.5 < np.mean(levels.numerals.is_number) < 1:
        label = levels.labels[np.argmin(levels.numerals.is_number)]
        raise InputError(f"period {levels.name!r} holds numbers, but also {label!r}. Leave those rows out.")
    else:
        found = _of_dates(levels)
    if not np.isfinite(found.years).all():
        label = levels.labels[np.argmin(np.isfinite(found.years))]
        raise InputError(f"period {levels.name!r} has {label!r}, which is no time. Make it a missing value.")
    order = np.argsort(found.years, kind="stable")
    if len(twice := np.flatnonzero(np.diff(found.years[order]) < SAME_TIME)):
        first, second = (levels.labels[at] for at in order[twice[0] : twice[0] + 2])
        raise InputError(
            f"period {levels.name!r} gives one period twice, as {first!r} and {second!r}. Write each in one way; "
            "for dates, .dt.to_period('M') makes months."
        )
    return found


def _are_numbers(levels: Levels) -> bool:
    return bool(np.all(levels.numerals.is_number))


def _of_numbers(levels: Levels, values: Floats, season: float | None) -> Periods:
    year, part = np.divmod(values, 100)
    if ((year >= 1800) & (year <= _CALENDAR_YEARS[1]) & (part >= 1) & (part <= 53)).all():
        raise InputError(
            f"period {levels.name!r} has numbers such as {levels.labels[0]}, which look like a year and a month or "
            "week, and would jump at each new year. Make them dates, as with pd.to_datetime(..., format='%Y%m')."
        )
    if ((year >= 180_000) & (year <= 220_000) & (part >= 1) & (part <= 31)).all():
        raise InputError(
            f"period {levels.name!r} has numbers such as {levels.labels[0]}, which look like dates. Convert them "
            "with pd.to_datetime(..., format='%Y%m%d')."
        )
    if _are_coded_parts_of_years(values):
        raise InputError(
            f"period {levels.name!r} has numbers such as {levels.labels[0]}, which look like a year and a quarter or "
            "month, and would jump at each new year. Make them dates, or labels such as 2020Q1 or 2020-03."
        )
    # Decimal years already say how many periods make one.
    is_decimal = len(values) > 1 and np.median(np.diff(np.sort(values))) < 0.75
    per_year = 1 if season is None or is_decimal else season
    if per_year != 1 and _are_recent_years(values):
        raise InputError(
            f"season={season:g} needs periods shorter than a year, but {levels.name!r} has calendar years such as "
            f"{levels.labels[0]}. Leave season= out, or pass a column of dates or months."
        )
    return Periods(levels.name, _shortened(levels.labels), values / per_year, per_year)


def _are_recent_years(values: Floats) -> bool:
    return bool(((values >= 1800) & (values <= _CALENDAR_YEARS[1])).all())


def _are_coded_parts_of_years(values: Floats) -> bool:
    """As 19831 or 1983.1 for a first quarter, or 1983.02 for February."""
    for scale, base, last in ((1, 10, 4), (10, 10, 4), (100, 100, 12)):
        codes = np.round(values * scale)
        year, part = np.divmod(codes, base)
        is_code = (np.abs(values * scale - codes) < 0.01) & (part >= 1) & (part <= last)
        if is_code.all() and _are_recent_years(year) and np.ptp(part) > 0:
            return True
    return False


def _shortened(labels: list[str]) -> list[str]:
    """Three decimals of a year tell its days apart."""
    short = [f"{float(each):.3f}" if _LONG_DECIMAL.fullmatch(each) else each for each in labels]
    return short if len(set(short)) == len(short) else labels


def _dates(days: Floats) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(days.astype("datetime64[D]").astype("datetime64[s]"))


def _first_day(value: Any) -> "pd.Timestamp | None":
    """Of a date, a pandas period, or a label that can be read in only one way."""
    if isinstance(value, pd.Period):
        return value.start_time
    if isinstance(value, (datetime.date, np.datetime64)):
        return None if pd.isna(value) else pd.Timestamp(value).tz_localize(None).normalize()
    text = str(value)
    try:
        if found := _MONTH.fullmatch(text):
            return pd.Timestamp(int(found[1] or found[4]), int(found[2] or found[3]), 1)
        if found := _QUARTER.fullmatch(text):
            return pd.Timestamp(int(found[1]), 3 * int(found[2]) - 2, 1)
        if found := _WEEK.fullmatch(text):
            return pd.Timestamp(datetime.date.fromisocalendar(int(found[1]), int(found[2]), 1))
        return pd.Timestamp(datetime.date.fromisoformat(text))
    except ValueError:
        return None


def _of_dates(levels: Levels) -> Periods:
    starts = [_first_day(each) for each in levels.values.tolist()]
    try:
        days = np.floor(days_of_dates(levels)) if None in starts else days_since_1970(starts)
    except InputError as error:
        raise InputError(
            f"period must hold years or other numbers, dates, pandas periods, or labels such as 2020-01. {error}"
        ) from None
    if np.isnan(days).any():
        return Periods(levels.name, levels.labels, days)
    dates = _dates(days)
    # Months differ in length, but a monthly series is evenly spaced.
    is_monthly = bool(dates.is_month_end.all() or dates.day.nunique() == 1)
    years = (dates.year + (dates.month - 1) / 12).to_numpy() if is_monthly else 1970 + days / DAYS_IN_YEAR
    form = "%Y-%m-%d"
    if is_monthly:
        form = "%Y" if dates.month.nunique() == 1 else "%Y-%m"
    has_own_labels = None not in starts and levels.stored_as != "date" and "/" not in levels.labels[0]
    labels = levels.labels if has_own_labels else dates.strftime(form).tolist()
    return Periods(levels.name, labels, years, days=days, is_monthly=is_monthly)
