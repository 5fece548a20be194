"""The parts of one date as people write it. What only a whole column can settle is left to `dates`."""

import re
from functools import lru_cache
from typing import NamedTuple

from pandas_epi.data.contents.words import fold

# English, Portuguese, Spanish, French, German, Italian and Dutch, without accents.
_MONTHS = (
    "january janeiro enero janvier januar gennaio januari",
    "february fevereiro febrero fevrier februar febbraio februari",
    "march marco marzo mars marz maart mrz mrt",
    "april abril avril aprile",
    "may maio mayo mai maggio mei",
    "june junho junio juin juni giugno",
    "july julho julio juillet juli luglio",
    "august agosto aout augustus",
    "september setembro septiembre septembre settembre",
    "october outubro octubre octobre oktober ottobre",
    "november novembro noviembre novembre",
    "december dezembro diciembre decembre dezember dicembre",
)
_WORD = r"[^\W\d_]{3,}"
_DAY = r"(?P<first>\d\d?)(?:st|nd|rd|th|er|º|°)?"
_YEAR = r"(?P<year>\d{4}|\d\d(?!:\d))"
_GAP = r"(?:\s+del?\s+|\s+of\s+|[-/.,\s]*)"
_NAME = rf"(?P<name>{_WORD})"
_SHAPES = [
    re.compile(rf"(?<![\d:./-]){shape}(?!\d)", re.I)
    for shape in (
        r"(?P<year>\d{4})(?P<iso>[-/.])(?P<second>\d\d?)[-/.](?P<first>\d\d?)",
        r"(?P<first>\d\d?)[-/.] ?(?P<second>\d\d?)[-/.] ?" + _YEAR,
        rf"(?P<year>\d{{4}})[-/ ]?{_NAME}[-/ ]?(?P<first>\d\d?)",
        _DAY + _GAP + _NAME + _GAP + _YEAR,
        rf"{_NAME}[-/.\s]*{_DAY}[-/,\s]+{_YEAR}",
    )
]
_WEEKDAY = re.compile(
    r"(mon|tue|wed|thu|fri|sat|sun|seg|ter|qua|qui|sex|s[aá]b|dom|lun|mar|mi[eé]|jue|vie)[^\W\d_]*(-feira)?\.?",
    re.I,
)
# An abbreviation, an offset and a name, any of which may be absent: GMT-0300 (Brasilia Standard Time).
_ZONE = (
    r"(?:Z|(?![AP]M\b)[A-Z]{2,5}|(?i:utc|gmt))? ?(?:[-+]\d\d?(?::?\d\d)?)? ?"
    r"(?:[A-Z]{3,5}|\[?[A-Za-z]+/[\w/+-]+\]?|\([^\d()]+\))?"
)
_CLOCK = re.compile(
    r"(?i:(?:t|at|[aà]s?|a las|um|om)? ?"
    r"(?P<hour>\d\d?)(?:(?:[:.]| ?h ?)?(?P<minute>\d\d)(?:(?:[:.m]|min)?(?P<second>\d\d(?:[.,]\d+)?))?|(?= ?[hap]))"
    r" ?(?:(?P<half>[ap])\.? ?m\b\.?|h(?:rs?|s|ours|oras)?\.?|min|uhr|[ms])?) ?" + _ZONE
)
_ONLY_HOUR = re.compile(r" [ T]\d\d")
_ONLY_ZONE = re.compile(r"(Z|UTC|GMT)?")


class Written(NamedTuple):
    text: str
    year: int
    # The day and the month; or, unless ``has_order``, perhaps the month and the day.
    first: int
    second: int
    has_order: bool
    has_century: bool
    # Since midnight on its own clock, whatever its zone; None if what goes with the date is no time of day.
    seconds: float | None


def read_written(text: str) -> Written | None:
    """None if the text has nothing in the shape of a date."""
    for shape in _SHAPES:
        if found := shape.search(text):
            parts = found.groupdict()
            second = _month_named(parts["name"]) if "name" in parts else int(parts["second"])
            if second is None:
                continue
            seconds = _seconds(f"{text[: found.start()]} {text[found.end() :]}")
            has_order, year = "name" in parts or "iso" in parts, parts["year"]
            return Written(text, int(year), int(parts["first"]), second, has_order, len(year) == 4, seconds)
    return None


@lru_cache(maxsize=256)
def _month_named(name: str) -> int | None:
    """By its name, or by a beginning that only one month has."""
    start = fold(name)
    months = [
        number
        for number, names in enumerate(_MONTHS, 1)
        if any(each.startswith(start) for each in names.split())
    ]
    return months[0] if len(months) == 1 else None


@lru_cache(maxsize=4096)
def _seconds(rest: str) -> float | None:
    rest = " ".join((rest + "h" if _ONLY_HOUR.fullmatch(rest) else rest).split())
    if weekday := _WEEKDAY.match(rest.lstrip(", (")):
        rest = rest.lstrip(", (")[weekday.end() :].lstrip(")")
    rest = rest.lstrip(" ,;:@_-–").rstrip(" ,;.-–")
    if _ONLY_ZONE.fullmatch(rest):
        return 0.0
    if not (found := _CLOCK.fullmatch(rest)):
        return None
    hour, minute, half = int(found["hour"]), int(found["minute"] or 0), (found["half"] or "").lower()
    second = float((found["second"] or "0").replace(",", "."))
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half == "p")
    seconds = 3600 * hour + 60 * minute + second
    is_time = minute < 60 and second < 61 and seconds <= 86_400 and not (half == "a" and hour > 12)
    return seconds if is_time else None
