"""Columns that are added up and not grouped: weights, trials, time and counts of events."""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.contents.codes import Floats, Mask, as_floats, encode
from pandas_epi.data.contents.patterns import holds_patterns
from pandas_epi.data.contents.words import label_of, unknown_among
from pandas_epi.errors import InputError, listing, warn

_CORRECT_IT = "Correct it, or set it to missing if it is a code for unknown."
_BEYOND_DETECTION = (
    "A value beyond a limit of detection is not missing: replace it with a number beyond that limit."
)
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}([.,]\d{3})+")
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+")


def read_numbers(column: "pd.Series[Any]", name: Hashable, role: str, whole: bool = False) -> Floats:
    """A column as floats, with NaN where it is missing. The result may be a view of the caller's data."""
    if column.dtype.kind in "biuf":
        return as_floats(column)
    codes = encode(column, name)
    assert codes.distinct is not None
    used = np.bincount(codes.codes.astype(np.intp) + 1, minlength=codes.size)[1:] > 0
    numbers = np.full(codes.size, np.nan)
    labels = [label_of(value) for value in codes.distinct[used]]
    numbers[np.flatnonzero(used)] = parse_numbers(labels, name, role, whole)
    return numbers[codes.codes]


def read_frequencies(column: "pd.Series[Any]", name: Hashable, role: str) -> Floats:
    """Whole numbers. A column of integers is given as it is, since a copy would double its memory."""
    is_integer = isinstance(column.dtype, np.dtype) and column.dtype.kind in "iu"
    numbers: Any = column.to_numpy() if is_integer else read_numbers(column, name, role, whole=True)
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
    durations = column if column.dtype.kind == "m" else pd.to_timedelta(column)
    return (durations.dt.total_seconds() / (365.25 * 86_400)).to_numpy(dtype=float, na_value=np.nan)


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


def parse_numbers(labels: list[str], name: Hashable, role: str, whole: bool = False) -> list[float]:
    """Numbers typed as text. A decimal comma is read as such unless it could be a thousands separator."""
    subject, unknown = f"{role} column {name!r}", unknown_among(labels)
    labels = ["" if label in unknown else label for label in labels]
    marked = [label for label in labels if "," in label or "." in label]
    commas = [label for label in marked if "," in label]
    if commas and all(_DECIMAL_COMMA.fullmatch(label) for label in marked):
        ambiguous = all(_THOUSANDS.fullmatch(label) for label in marked)
    else:
        ambiguous = any(re.fullmatch(r"[-+]?[\d.,]+", label) for label in commas) or (
            whole and bool(marked) and all(_THOUSANDS.fullmatch(label) for label in marked)
        )
    if ambiguous:
        raise InputError(
            f"{subject} has the text {(commas or marked)[0]!r}, whose separator could mark decimals or "
            "thousands. Read the file with decimal= and thousands= set, so that the column holds numbers."
        )
    numbers = []
    for label in labels:
        text = {"": "nan", "True": "1", "False": "0"}.get(label, label)
        try:
            numbers.append(float(text.replace(",", ".").replace("_", "?")))
        except ValueError:
            advice = (
                _BEYOND_DETECTION if label.startswith(tuple("<>≤≥")) else "Correct it, or set it to missing."
            )
            raise InputError(f"{subject} must hold numbers, but has {label!r}. {advice}") from None
    if unknown:
        warn(
            f"Column {name!r} is read as numbers, with {listing(map(repr, unknown))} as missing. To confirm that, "
            f"use pd.to_numeric(..., errors='coerce'); if the numbers are codes, pass categorical=[{name!r}]."
        )
    return numbers
