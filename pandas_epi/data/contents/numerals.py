"""The one rule for numbers typed as text, whose points and commas may mark decimals or thousands."""

import contextlib
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pandas_epi.data.contents.codes import Floats, Mask
from pandas_epi.errors import InputError

# One separator before three digits, as in 50.412 or 1,200. Any other number shows what its separators mean.
_TWO_WAYS = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")
# For each decimal mark, a number with its thousands in groups. India groups the higher digits in twos.
_SHAPES = {
    ".": re.compile(r"[-+]?([1-9]\d{0,2}([, '’]\d{3})+|[1-9]\d?(,\d\d)+,\d{3}|\d*)(\.\d+)?([eE][-+]?\d+)?"),
    ",": re.compile(r"[-+]?([1-9]\d{0,2}([. '’]\d{3})+|\d*)(,\d+)?([eE][-+]?\d+)?"),
}
_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
_FIRST_CHARACTERS = frozenset("0123456789+-−,")
_SPELLINGS = str.maketrans("−\u2009", "- ")


@dataclass(frozen=True)
class Numerals:
    """A column's labels as numbers."""

    # NaN for a label that is no number. While `unsettled`, these are a guess that is fit only for sorting.
    values: Floats
    # A label that can be read in two ways, if the rest of its column does not say which.
    unsettled: str = ""

    @property
    def is_number(self) -> Mask:
        return ~np.isnan(self.values)

    def settled(self, subject: str) -> Floats:
        if self.unsettled:
            raise InputError(
                f"{subject} has the text {self.unsettled!r}, whose separator could mark decimals or thousands. Read "
                "the file with decimal= and thousands= set, or convert the column: for thousands, with "
                f"pd.to_numeric(column.replace('[{self.unsettled[-4]}]', '', regex=True), errors='coerce'); for "
                "decimals, with pd.to_numeric(column.replace(',', '.', regex=True), errors='coerce')."
            )
        return self.values


def read_numerals(labels: Sequence[str], stored: Sequence[object] | None = None) -> Numerals:
    """A label such as 50.412 takes its meaning from the column's other labels, such as 1.220,5 or 0.75.

    ``stored`` are the values behind the labels, of which some may be numbers already.
    """
    values = _plain_numbers(labels)
    is_plain = ~np.isnan(values)
    marks, two_ways = set(), []
    for at in np.flatnonzero(~is_plain).tolist():
        if not labels[at][-1:].isdigit():
            continue
        if _TWO_WAYS.fullmatch(labels[at]):
            two_ways.append(at)
        elif labels[at][0] in _FIRST_CHARACTERS:
            values[at], mark = _written_number(labels[at])
            marks.add(mark)
    marks.discard("")
    has_grouping_points = "," in marks and any("." in labels[at] for at in np.flatnonzero(~is_plain).tolist())
    converted: list[int] = []
    for at in np.flatnonzero(is_plain).tolist():
        if "." not in labels[at]:
            continue
        is_text = stored is None or isinstance(stored[at], (str, bytes))
        if _TWO_WAYS.fullmatch(labels[at]):
            (two_ways if is_text else converted).append(at)
        elif is_text:
            marks.add(".")
            if marks == {"."}:
                # That settles the column, and Python has read its other points as decimals already.
                break
    if converted and has_grouping_points:
        # A spreadsheet took 50.412 for a decimal, and left as text the 1.220.530 that it could not read.
        return Numerals(values, labels[converted[0]])
    if not two_ways:
        return Numerals(values)
    readings = []
    for mark in marks if len(marks) == 1 else _SHAPES:
        readings.append(values.copy())
        readings[-1][two_ways] = [_with_mark(labels[at], mark) for at in two_ways]
    if len(readings) == 1:
        return Numerals(readings[0])
    return Numerals(min(readings, key=_spread), labels[min(two_ways)])


def _plain_numbers(labels: Sequence[str]) -> Floats:
    if "_" not in "".join(labels):
        with contextlib.suppress(ValueError):
            return np.fromiter(map(float, labels), float, len(labels))
    return np.array([_plain_number(label) for label in labels], dtype=float)


def _plain_number(label: str) -> float:
    try:
        # Python would read the label "18_24" as 1824.
        return math.nan if "_" in label else float(label)
    except ValueError:
        return math.nan


def _written_number(label: str) -> tuple[float, str]:
    """A number that Python can't read, and the decimal mark that it implies, if it implies one."""
    found = {mark: number for mark in _SHAPES if not math.isnan(number := _with_mark(label, mark))}
    return next(iter(found.values()), math.nan), next(iter(found)) if len(found) == 1 else ""


def _with_mark(label: str, mark: str) -> float:
    text = label if label.isascii() else label.translate(_SPELLINGS)
    return _plain_number(text.translate(_PLAIN[mark])) if _SHAPES[mark].fullmatch(text) else math.nan


def _spread(values: Floats) -> float:
    """Beside 500, 1.000 is more likely a thousand; beside 2, more likely one."""
    return float(np.ptp(np.log1p(np.abs(values[np.isfinite(values)]))))
