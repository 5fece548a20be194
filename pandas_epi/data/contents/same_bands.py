"""Bands of ages or of calendar years that are written differently in the data and in a table of a population."""

import math
import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from pandas_epi.data.contents.ages import read_ages
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.contents.words import fold, label_of
from pandas_epi.errors import InputError

# From the first year up to, but not including, the second.
_Span = tuple[float, float]

_YEARS = re.compile(r"(\d{4})(?:(?:[-‐‑–—−_]|to|a)(\d{4}|\d\d))?")
_HALF_OPEN = re.compile(r"\[(\d{4})(?:\.0)?,(\d{4})(?:\.0)?\)")
_FIRST_CALENDAR_YEAR = 1000


def labels_for(levels: Levels, keys: Iterable[object]) -> dict[object, str]:
    """The data's label for each key: the level that it names, or else the band of the same years, or else its own."""
    named = {key: levels.lookup(key) for key in dict.fromkeys(keys)}
    found = {key: label or label_of(key) for key, label in named.items()}
    unmatched = set(levels.labels) - set(named.values())
    if not unmatched or levels.text is None:
        return found
    spans = zip(_spans(levels), levels.labels, strict=True)
    band_of = {span: label for span, label in spans if span and label in unmatched}
    texts = list(dict.fromkeys(map(label_of, named)))
    table = Levels(levels.name, pd.Index(texts, dtype=object), text=texts)
    if table.are_numbers:
        of_keys = _from_starts(table.numerals.values.tolist())
    else:
        of_keys = [[span] if span else [] for span in _spans(table)]
    same = {
        text: band_of[span]
        for text, own in zip(texts, of_keys, strict=True)
        for span in own
        if span in band_of
    }
    return {
        key: label if label in levels.labels else same.get(label_of(key), label)
        for key, label in found.items()
    }


def _spans(levels: Levels) -> list[_Span | None]:
    try:
        return [(ages.start, ages.stop) for ages in read_ages(levels)]
    except InputError:
        return [_calendar_years(re.sub(r"\s", "", fold(label))) for label in levels.labels]


def _calendar_years(text: str) -> _Span | None:
    if found := _HALF_OPEN.fullmatch(text):
        return int(found[1]), int(found[2])
    if not (found := _YEARS.fullmatch(text)):
        return None
    first, last = int(found[1]), int(found[2] or found[1])
    return first, (last if last >= 100 else first + (last - first) % 100) + 1


def _from_starts(starts: list[float]) -> list[list[_Span]]:
    """Each band runs to the next one's start. The last is as wide as the one before it or, for ages, may be open."""
    ordered = np.unique(starts).tolist()
    if len(ordered) < 2:
        return [[] for _ in starts]
    stops = dict(zip(ordered, [*ordered[1:], 2 * ordered[-1] - ordered[-2]], strict=True))
    return [
        [(start, stops[start]), *([(start, math.inf)] if start == ordered[-1] < _FIRST_CALENDAR_YEAR else [])]
        for start in starts
    ]
