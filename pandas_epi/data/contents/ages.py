"""The ages that a label stands for: a band such as "5 a 9", an interval, or a single year."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.contents.words import fold
from pandas_epi.errors import InputError, listing

# A larger number is a code, such as 999 for unknown, or a year.
_OLDEST = 125
_FILLER = re.compile(r"(?<![a-z])(ages?|aged|years?|yrs?|y|old|of|anos?|ans?|de|idade|edad|jahre)(?![a-z])")
_AGE = r"(\d+)"
_END = r"(-?(?:\d+(?:\.\d+)?|inf))"
_INTERVAL = re.compile(rf"([\[(]){_END}[,;]{_END}([\])])")
_RANGE = re.compile(rf"{_AGE}(?:[-‐‑–—−_]|to|a|ate|bis){_AGE}")
_RANGE_BELOW = re.compile(rf"{_AGE}(?:[-–]|to|a)(?:<|under|menos){_AGE}")
_BELOW = re.compile(rf"(?:<|under|below|lessthan|menor(?:es)?(?:que)?|menos){_AGE}")
_UP_TO = re.compile(
    rf"(?:<=|≤|upto|ate|hasta){_AGE}|{_AGE}(?:and|or|e|ou|o|&)?(?:under|younger|less|below|menos)"
)
_FROM = re.compile(
    rf"(?:>=|≥){_AGE}|{_AGE}(?:and|or|e|ou|o|et|&)?(?:\+|plus|over|older|above|more|up|mais|mas)"
)
_OVER = re.compile(rf"(?:>|over|above|olderthan|morethan|mais|maior(?:es)?(?:que)?|acima|mas){_AGE}")


class Ages(NamedTuple):
    """From the birthday ``start`` up to, but not including, the birthday ``stop``."""

    start: float
    stop: float

    @property
    def label(self) -> str:
        if math.isinf(self.stop):
            return f"{self.start:g}+"
        return f"{self.start:g}" if self.stop - self.start == 1 else f"{self.start:g}–{self.stop - 1:g}"


def read_ages(levels: Levels) -> list[Ages]:
    """Each level's ages. Only exact ages in one year of life may share any."""
    if levels.numbers is not None:
        return _single_years(levels)
    texts = [re.sub(r"\s", "", _FILLER.sub("", fold(label))) for label in levels.labels]
    stops = {ages.stop for ages in map(_ages_in, texts) if ages}
    found = []
    for text in texts:
        if over := _OVER.fullmatch(text):
            # After "80-84", people write both ">84" and ">85" for the same band.
            found.append(Ages(int(over[1]) + (int(over[1]) not in stops), math.inf))
        elif ages := _ages_in(text):
            found.append(ages)
        else:
            raise _not_ages(levels, levels.labels[len(found)])
    for (earlier, first), (later, second) in pairwise(sorted(zip(found, levels.labels, strict=True))):
        if later.start < earlier.stop:
            raise InputError(
                f"The age bands {first!r} and {second!r} of {levels.name!r} overlap. Give each age one band, as in "
                "'0-4' and '5-9', and leave out any rows of totals."
            )
    return found


def _ages_in(text: str) -> Ages | None:
    if found := _INTERVAL.fullmatch(text):
        # Ages are in completed years, so (4, 9] is 5 to 9.
        low, high = max(float(found[2]), -1), min(float(found[3]), _OLDEST)
        start = math.ceil(low) if found[1] == "[" else math.floor(low) + 1
        stop = math.ceil(high) if found[4] == ")" else math.floor(high) + 1
    elif found := _RANGE.fullmatch(text):
        start, stop = int(found[1]), int(found[2]) + 1
    elif found := _RANGE_BELOW.fullmatch(text):
        start, stop = int(found[1]), int(found[2])
    elif found := _BELOW.fullmatch(text):
        start, stop = 0, int(found[1])
    elif found := _UP_TO.fullmatch(text):
        start, stop = 0, int(found[1] or found[2]) + 1
    elif found := _FROM.fullmatch(text):
        start, stop = int(found[1] or found[2]), _OLDEST
    elif text.isdecimal():
        start, stop = int(text), int(text) + 1
    else:
        return None
    start = max(start, 0)
    return Ages(start, math.inf if stop >= _OLDEST else stop) if start < min(stop, _OLDEST) else None


def _single_years(levels: Levels) -> list[Ages]:
    assert levels.numbers is not None
    numbers = levels.numbers.tolist()
    for at, number in enumerate(numbers):
        if not 0 <= number < _OLDEST:
            raise _not_ages(levels, levels.labels[at])
    if len(numbers) > 1 and all((number - numbers[0]) % 5 == 0 for number in numbers):
        raise InputError(
            f"{levels.name!r} has only {listing(levels.labels)}, which may be the starts, middles or ends of age "
            "bands. Label each band with its ages, as in '40-44' and '85+'."
        )
    return [Ages(math.floor(number), math.floor(number) + 1) for number in numbers]


def _not_ages(levels: Levels, label: str) -> InputError:
    return InputError(
        f"A built-in standard needs ages in years, but {levels.name!r} has {label!r}. Use labels such as '0-4' and "
        "'85+', intervals or single years. Make unknown ages missing, and leave out any rows of totals."
    )
