"""Dates and durations, however they are stored or typed."""

import contextlib
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.contents.words import unknown_among
from pandas_epi.errors import InputError

_TIME = r"([ T]\d{1,2}:\d\d\S*( ?[AP]M)?)?"
_YEAR_FIRST = re.compile(r"\d{4}([-/])\d{1,2}\1\d{1,2}" + _TIME)
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.])(\d{1,2})\2(\d{4}|\d\d)" + _TIME)
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_NAMED_MONTH = re.compile(
    rf"(\d{{1,2}}[- ]?{_MONTH}[- ]?\d{{2,4}}|{_MONTH} \d{{1,2}},? \d{{4}}){_TIME}", re.I
)
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
# pandas would also make a date of a year or a month alone.
_SOME_DATE = re.compile("|".join([r"^\d{1,4}[-/.]\d{1,2}[-/.]\d", _NAMED_MONTH.pattern]), re.I)
_CONVERT_IT = "Convert it with pd.to_datetime(..., format=...)."
_DAY = pd.Timedelta(days=1)


def look_like_dates(labels: Sequence[str]) -> bool:
    """Most of them, so that one mistyped date does not turn the rest into categories."""
    shapes = (_YEAR_FIRST, _YEAR_LAST, _NAMED_MONTH)
    return 2 * sum(any(shape.fullmatch(label) for shape in shapes) for label in labels) > len(labels)


def days_of_dates(levels: Levels) -> Floats:
    """Each level's days since 1970 on its own clock, or NaN for a marker of a missing value."""
    dates: Any = levels.values
    if levels.stored_as != "date":
        dates = _parsed(levels)
    elif dates.dtype == object:
        dates = [pd.Timestamp(each).tz_localize(None) for each in dates]
    return days_since_1970(dates)


def days_since_1970(dates: Any) -> Floats:
    return (pd.DatetimeIndex(dates).tz_localize(None).to_numpy() - np.datetime64(0, "s")) / np.timedelta64(
        1, "D"
    )


def days_of_durations(levels: Levels) -> Floats:
    return (pd.to_timedelta(levels.values.tolist()) / _DAY).to_numpy(dtype=float)


def _parsed(levels: Levels) -> "pd.DatetimeIndex":
    unknown = set(unknown_among(levels.labels))
    texts = [None if label in unknown else label for label in levels.labels]
    if stray := [text for text in texts if text and not _SOME_DATE.search(text)]:
        raise InputError(f"{levels.name!r} must hold dates, but has {stray[0]!r}. {_CONVERT_IT}")
    if all(_ISO_DAY.fullmatch(text) for text in texts if text):
        # All at once is a hundred times as fast. A day that does not exist is named below.
        with contextlib.suppress(ValueError):
            return pd.DatetimeIndex(np.array([text or "NaT" for text in texts], dtype="datetime64[s]"))
    parts = [found for label in levels.labels if (found := _YEAR_LAST.fullmatch(label))]
    day_first, month_first = (any(int(found[at]) > 12 for found in parts) for at in (1, 3))
    if parts and (day_first == month_first or any(len(found[4]) < 4 for found in parts)):
        raise InputError(
            f"{levels.name!r} holds dates such as {parts[0][0]!r}, which can be read in two ways. {_CONVERT_IT}"
        )
    dates = []
    for text in texts:
        try:
            is_day_first = day_first and bool(text and _YEAR_LAST.fullmatch(text))
            dates.append(pd.to_datetime(text or "NaT", dayfirst=is_day_first).tz_localize(None))
        except ValueError:
            raise InputError(
                f"{levels.name!r} holds dates, but {text!r} is not one. Correct it. {_CONVERT_IT}"
            ) from None
    return pd.DatetimeIndex(dates)
