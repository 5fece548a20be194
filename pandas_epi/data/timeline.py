"""When each row's follow-up starts and ends, in days, from dates, decimal years or lengths of time."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from pandas_epi.data.clock import count_marked, refuse_reversed, unit_of
from pandas_epi.data.contents.amounts import check_amounts, read_numbers, read_years
from pandas_epi.data.contents.codes import Floats, Ints, Mask
from pandas_epi.data.contents.kinds import Kind
from pandas_epi.data.source import Source
from pandas_epi.errors import InputError, check_choice, plural, warn

DAYS_IN_YEAR = 365.25
LONGEST_LIFE = 125
CALENDAR_YEARS = (1000, 3000)
_DAYS_IN = {"years": DAYS_IN_YEAR, "months": DAYS_IN_YEAR / 12, "weeks": 7.0, "days": 1.0}
# From here up, a number is a date written without its dashes.
_LEAST_COMPACT_DATE = 10_000_101
# In days. Decimal years and their sums are rounded, so an end that is meant to be on a cut may be this far from it.
_ROUNDING = 1e-6


class Days(NamedTuple):
    start: Floats
    end: Floats
    birth: Floats | None
    # The rows that miss each column's value.
    gaps: dict[Hashable, Mask]
    # Whether days count from 1970 in years that all have 365.25, and not by the calendar.
    has_even_years: bool
    # Times this close are the same.
    tolerance: float


@dataclass(frozen=True)
class Timeline:
    """The columns that place follow-up in time. There is an ``end`` or a ``duration``."""

    start: Hashable = None
    end: Hashable = None
    duration: Hashable = None
    birth: Hashable = None
    entry_age: Hashable = None
    time_unit: str | None = None
    needs_calendar: bool = False
    # The last cut of age or of follow-up, in years.
    last_cut: float = 0.0

    def __post_init__(self) -> None:
        if self.time_unit is not None:
            check_choice("time_unit", self.time_unit, _DAYS_IN)
        if (self.end is None) == (self.duration is None):
            raise InputError(
                "Pass either start and end, or duration=, the column of each person's length of follow-up."
            )
        if self.birth is not None and self.entry_age is not None:
            raise InputError("birth= and entry_age= both give the age. Pass only one.")
        given = {
            "end": self.end is not None,
            "period=": self.needs_calendar,
            "birth=": self.birth is not None,
        }
        if self.start is None and (asked := next(filter(given.get, given), None)):
            raise InputError(f"{asked} needs start=, the column that says when follow-up starts.")

    @property
    def points(self) -> list[Hashable]:
        """The columns of points in time, in the order start, end, birth."""
        return [name for name in (self.start, self.end, self.birth) if name is not None]

    @property
    def has_lengths(self) -> bool:
        return self.duration is not None or self.entry_age is not None

    def read(self, source: Source) -> Days:
        numbers = [name for name in self.points if _holds_numbers(source, name)]
        if numbers and (dates := [name for name in self.points if name not in numbers]):
            raise InputError(
                f"{numbers[0]!r} must hold dates, as {dates[0]!r} does, but has numbers. Make them all dates, or all "
                "decimal years such as 1995.5."
            )
        if self.time_unit and not numbers and self.duration is None:
            raise InputError("time_unit= is for follow-up in numbers, and these are dates. Leave it out.")
        days = self._numbers(source) if numbers else {name: source.days(name) for name in self.points}
        start = np.zeros(len(source.frame)) if self.start is None else days[self.start]
        gaps = {name: np.isnan(values) for name, values in days.items()}
        if self.duration is None:
            end = days[self.end]
            refuse_reversed(source, end < start, self.start, self.end)
        else:
            length = _length(source, self.duration, self.time_unit)
            end, gaps[self.duration] = start + length, np.isnan(length)
        birth = None if self.birth is None else days[self.birth]
        if birth is not None:
            refuse_reversed(source, start < birth, self.birth, self.start)
        elif self.entry_age is not None:
            # Follow-up on the scale of age starts at the entry age itself.
            age = _length(source, self.entry_age, self.time_unit if self.entry_age == self.start else None)
            birth, gaps[self.entry_age] = start - age, np.isnan(age)
        is_dated = not (numbers or self.has_lengths)
        if self.last_cut > LONGEST_LIFE and not is_dated:
            raise InputError(
                f"The cuts of age= and follow_up= are in years, whatever time_unit= is, but {self.last_cut:g} is over "
                f"{LONGEST_LIFE}. Give them in years, as in follow_up=[1, 5]. The last band is open."
            )
        self._check_span(source, end - (start if birth is None else birth), is_dated)
        return Days(start, end, birth, gaps, bool(numbers), 0.0 if is_dated else _ROUNDING)

    def durations(self, source: Source, row: Ints, days: Floats) -> "Floats | pd.TimedeltaIndex":
        """The days of pieces of these rows, in the unit of ``duration``. A row in one piece keeps its length."""
        is_whole = np.bincount(row)[row] == 1
        if source.content(self.duration).kind is Kind.DURATION:
            days = np.where(is_whole, _in_days(source, self.duration, None)[row], days)
            return pd.to_timedelta(days, unit="D").round("us")
        parts = days / _DAYS_IN[self.time_unit or "years"]
        return np.where(is_whole, source.numbers(self.duration, "The")[row], parts)

    def _numbers(self, source: Source) -> dict[Hashable, Floats]:
        """Calendar years, or else times since any origin that a person's columns share."""
        if not self.needs_calendar:
            # Beside a duration, the unit is the duration's.
            unit = self.time_unit if self.duration is None else None
            return {name: _in_days(source, name, unit) for name in self.points}
        years = {name: _in_days(source, name, None) / DAYS_IN_YEAR for name in self.points}
        for name, values in years.items():
            if (is_outside := (values < CALENDAR_YEARS[0]) | (values > CALENDAR_YEARS[1])).any():
                raise InputError(
                    f"period= needs dates or calendar years such as 1995.5, but {name!r} has "
                    f"{values[is_outside][0]:g}. For days since a program's origin, convert it with "
                    "pd.to_datetime(..., unit='D', origin=...)."
                )
        if self.duration is None and self.time_unit not in (None, "years"):
            raise InputError(f"{self.start!r} and {self.end!r} are calendar years. Leave out time_unit=.")
        return {name: (values - 1970) * DAYS_IN_YEAR for name, values in years.items()}

    def _check_span(self, source: Source, span: Floats, is_dated: bool) -> None:
        if not (is_long := span > LONGEST_LIFE * DAYS_IN_YEAR).any():
            return
        count, at = count_marked(source, is_long), int(np.argmax(is_long))
        rows = f"{count:,} {plural(count, 'row')}"
        if not is_dated:
            raise InputError(
                f"Follow-up or age is over {LONGEST_LIFE} years in {rows}, such as {span[at] / DAYS_IN_YEAR:g}. If "
                "follow-up is not in years, pass time_unit=, such as 'days'. Make codes for unknown missing."
            )
        first = self.start if self.birth is None else self.birth
        warn(
            f"{self.end!r} is over {LONGEST_LIFE} years after {first!r} in {rows}, such as "
            f"{source.column(self.end).iloc[at]} and {source.column(first).iloc[at]}. Check for a mistyped date, or "
            "one that stands for unknown."
        )


def _holds_numbers(source: Source, name: Hashable) -> bool:
    """An empty column is left to be read as missing dates."""
    column = source.column(name)
    if column.dtype.kind in "mM":
        return column.dtype.kind == "m"
    if column.dtype.kind in "iuf":
        numbers = read_numbers(column, name, "The")
    elif source.levels(name).are_numbers:
        numbers = source.levels(name).numerals.values
    else:
        return False
    return bool(np.fmax.reduce(numbers, initial=np.nan) < _LEAST_COMPACT_DATE)


def _in_days(source: Source, name: Hashable, unit: str | None) -> Floats:
    if source.content(name).kind is Kind.DURATION:
        return read_years(source.column(name)) * DAYS_IN_YEAR
    if unit is None and (named := unit_of(source, name)) not in ("", "years"):
        raise InputError(
            f"{name!r} would be read as years, but its name says {named}. If it is follow-up, pass time_unit=. "
            "Otherwise make a column of years."
        )
    return source.numbers(name, "The") * _DAYS_IN[unit or "years"]


def _length(source: Source, name: Hashable, unit: str | None) -> Floats:
    if source.content(name).kind is Kind.DATE:
        raise InputError(
            f"{name!r} must hold lengths of time, but has dates. Pass it as start, end or birth=."
        )
    days = _in_days(source, name, unit)
    check_amounts(days, f"Column {name!r}", source.column(name))
    return days
