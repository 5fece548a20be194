"""Columns that are added up and not grouped: weights, trials, time and counts of events."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.contents.codes import Floats, Mask, as_floats, encode
from pandas_epi.data.contents.numerals import read_numerals
from pandas_epi.data.contents.patterns import holds_patterns
from pandas_epi.data.contents.words import label_of, masking, unknown_among
from pandas_epi.errors import InputError, columns_that, listing, warn_of_column

_CORRECT_IT = "Correct it, or set it to missing if it is a code for unknown."
_BEYOND_DETECTION = (
    "A value beyond a limit of detection is not missing: replace it with a number beyond that limit."
)
_IN_A_DAY = {"days": 1, "hours": 24, "minutes": 1440, "seconds": 86_400}


def read_numbers(column: "pd.Series[Any]", name: Hashable, role: str) -> Floats:
    """A column as floats, with NaN where it is missing. The result may be a view of the caller's data."""
    if column.dtype.kind in "biuf":
        return as_floats(column)
    codes = encode(column, name)
    assert codes.distinct is not None
    used = np.bincount(codes.codes.astype(np.intp) + 1, minlength=codes.size)[1:] > 0
    numbers = np.full(codes.size, np.nan)
    stored = codes.distinct[used].tolist()
    numbers[np.flatnonzero(used)] = parse_numbers([label_of(value) for value in stored], stored, name, role)
    return numbers[codes.codes]


def read_frequencies(column: "pd.Series[Any]", name: Hashable, role: str) -> Floats:
    """Whole numbers. A column of integers is given as it is, since a copy would double its memory."""
    is_integer = isinstance(column.dtype, np.dtype) and column.dtype.kind in "iu"
    numbers: Any = column.to_numpy() if is_integer else read_numbers(column, name, role)
    subject = f"{role} column {name!r}"
    check_amounts(numbers, subject, column)
    if column.dtype.kind not in "biu":
        whole = np.round(numbers)
        advice = (
            "Weights are frequencies: whole numbers of people. Survey or inverse-probability weights need "
            "other variances: pass survey=df.epi.survey(weights=...) instead."
            if role == "Weights"
            else "Counts must be whole numbers."
        )
        # A count worked out as share × total can be a rounding error away from whole.
        refuse_rows(
            np.abs(numbers - whole) > 1e-13 * whole, f"{subject} has a fractional value", column, advice
        )
        numbers = whole
    return numbers


def read_years(column: "pd.Series[Any]") -> Floats:
    """Durations, as years of 365.25 days."""
    return _seconds(column) / (365.25 * 86_400)


def read_duration(column: "pd.Series[Any]") -> tuple[Floats, str]:
    """Durations as a measurement, and its unit."""
    return in_own_unit(_seconds(column) / 86_400)


def in_own_unit(days: Floats) -> tuple[Floats, str]:
    """Days, or if none of the durations reaches two, the largest unit of which one does."""
    longest = np.fmax.reduce(np.abs(days), initial=0)
    unit = next((unit for unit, each in _IN_A_DAY.items() if longest * each >= 2), "seconds")
    return days * _IN_A_DAY[unit], unit


def _seconds(column: "pd.Series[Any]") -> Floats:
    durations = column if column.dtype.kind == "m" else pd.to_timedelta(column)
    return durations.dt.total_seconds().to_numpy(dtype=float, na_value=np.nan)


def check_finite(numbers: Floats, subject: str, column: "pd.Series[Any]") -> None:
    if not np.isfinite(numbers.sum()):
        refuse_rows(np.isinf(numbers), f"{subject} has an infinite value", column, _CORRECT_IT)


def check_amounts(numbers: Floats, subject: str, column: "pd.Series[Any]") -> None:
    if not (numbers.min(initial=0) >= 0 and numbers.max(initial=0) < np.inf):
        refuse_rows(numbers < 0, f"{subject} has a negative value", column, _CORRECT_IT)
        check_finite(numbers, subject, column)


def refuse_rows(bad: Mask, problem: str, column: "pd.Series[Any]", advice: str) -> None:
    if bad.any():
        first = int(np.argmax(bad))
        more = f" and {bad.sum() - 1:,} more" if bad.sum() > 1 else ""
        place = "" if holds_patterns(column) else f" in row {column.index[first]}{more}"
        raise InputError(f"{problem}: {column.iloc[first]}{place}. {advice}")


def parse_numbers(labels: list[str], stored: Sequence[object], name: Hashable, role: str) -> Floats:
    """Labels that must be numbers, or markers of a missing value. ``stored`` are the values behind them."""
    subject = f"{role} column {name!r}"
    numerals = read_numerals([{"True": "1", "False": "0"}.get(label, label) for label in labels], stored)
    others = [labels[at] for at in np.flatnonzero(~numerals.is_number) if labels[at]]
    unknown = unknown_among(others)
    if stray := [label for label in others if label not in unknown]:
        advice = (
            _BEYOND_DETECTION if stray[0].startswith(tuple("<>≤≥")) else "Correct it, or set it to missing."
        )
        raise InputError(f"{subject} must hold numbers, but has {stray[0]!r}. {advice}")
    numbers = numerals.settled(subject)
    if unknown:
        warn_of_column(_markers_as_missing, name, unknown)
    return numbers


def _markers_as_missing(found: Mapping[Hashable, list[str]]) -> str:
    markers = list(dict.fromkeys(marker for each in found.values() for marker in each))
    # Official tables, such as Brazil's, write a count of 0 as a dash.
    zero = " If '-' stands for zero, use .replace('-', '0')." if "-" in markers else ""
    return (
        f"{columns_that(found, 'is', 'are')} read as numbers, with {listing(map(repr, markers))} as missing. To "
        f"confirm that, use {masking(markers)}.{zero}"
    )
