"""The order of labels that hold numbers, such as age bands and doses."""

import math
import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from pandas_epi.data.contents.words import ZERO_WORDS, fold, unknown_among

# Past this many, labels are identifiers whose order no one reads.
_MOST_LABELS = 1000
_BELOW = re.compile(r"<|≤|⩽|\b(under|below|less|fewer|up to|menos|menor|ate|hasta|moins|unter|onder|meno)\b")
_ABOVE = re.compile(r">|≥|⩾|\+|\b(over|above|more|older|plus|mais|maior|mas|mayor|uber|boven|oltre)\b")
_JOINING = re.compile("to|and|or|than|from|de|a|e|ou|que|y|o|et|bis|und|tot|en|di")
# Children's ages come in several units, here in days.
_DAYS = {
    **dict.fromkeys(("day", "dia", "jour"), 1.0),
    **dict.fromkeys(("week", "semana", "semaine"), 7.0),
    **dict.fromkeys(("month", "me", "mese", "moi"), 365 / 12),
    **dict.fromkeys(("year", "yr", "ano", "an"), 365.0),
}
# In "2/week" and "2 a day", a longer unit makes less.
_PER = re.compile(r"/|\d ?(a|an) [^\d]")
# A minus sign follows no letter, and no digit even at a distance, as the dash of "5 - 9" does.
_NUMBER = re.compile(r"((?<!\w)(?<!\d )[-−])?(\d+(?:[.,]\d+)*|\binf\b)")
# "1_Good" and "2. 20-29" are numbered. "1 Good" and "2-Fair" may be, but "500 mg" and "5-FU" are not.
_NUMBERED = re.compile(r"[(\[]?(\d+)(?:(\s*(?:[.,](?!\d)|[):=_\]])\s*)\S|[\s–-]+[^\W\d_])")
_READINGS: tuple[Callable[[str], str], ...] = (
    lambda text: re.sub(r",(?=\d{3}\b)", "", text).replace(",", "."),
    lambda text: text.replace(".", "").replace(",", "."),
)


def in_order(labels: Sequence[str]) -> list[str]:
    """Bands by their numbers, with unknown last; other text by its letters, with 2 before 10."""
    if len(labels) > _MOST_LABELS:
        return sorted(labels)
    unknown = sorted(unknown_among(labels))
    known = [label for label in labels if label not in unknown]
    if bands := order_of(known) or bands_in_order(known, may_overlap=True):
        return bands + unknown
    numbered = [label for label in known if _NUMBER.search(label)]
    if len(numbered) > 2 and (bands := bands_in_order(numbered)):
        return bands + sorted(set(known) - set(bands)) + unknown
    return sorted(
        labels, key=lambda label: (re.sub(r"(?<![\d.])\d+", lambda run: run[0].zfill(24), label), label)
    )


def order_of(labels: Sequence[str]) -> list[str] | None:
    """The labels in the order that they state themselves, as bands or by being numbered."""
    return bands_in_order(labels) or _numbered_in_order(labels)


def _numbered_in_order(labels: Sequence[str]) -> list[str] | None:
    if not 1 < len(labels) <= _MOST_LABELS:
        return None
    found = [match for label in labels if (match := _NUMBERED.match(label))]
    numbered = {int(match[1]): match.string for match in found}
    # The 9 of "9_Unknown" is no place on the scale.
    if len(numbered) < len(labels) or unknown_among(labels):
        return None
    counts_up = min(numbered) <= 1 and max(numbered) - min(numbered) == len(labels) - 1
    if counts_up or all(match[2] for match in found):
        return [numbered[number] for number in sorted(numbered)]
    return None


def bands_in_order(labels: Sequence[str], may_overlap: bool = False) -> list[str] | None:
    """The labels in order, if they are amounts or ranges of one unit that don't overlap. "None" is the lowest."""
    zero = [label for label in labels if fold(label) in ZERO_WORDS]
    rest = [label for label in labels if label not in zero]
    if len(zero) > 1 or len(rest) < 2 or len(labels) > _MOST_LABELS or not _share_a_unit(rest):
        return None
    units = [_unit(fold(label)) for label in rest]
    scales = [_DAYS[unit] if _DAYS.keys() >= set(units) else 1.0 for unit in units]
    for reading in _READINGS:
        spans = [_span(fold(label), reading, scale) for label, scale in zip(rest, scales, strict=True)]
        if None in spans:
            continue
        ranked = sorted(zip(filter(None, spans), rest, strict=True))
        if may_overlap or all(low != high and low[1] <= high[0] for (low, _), (high, _) in pairwise(ranked)):
            return zero + [label for _, label in ranked]
    return None


def _unit(label: str) -> str:
    plain = _NUMBER.sub(" ", _ABOVE.sub(" ", _BELOW.sub(" ", label)))
    words = [word for word in re.findall(r"[^\W\d_]+", plain) if not _JOINING.fullmatch(word)]
    return " ".join(word.removesuffix("s") for word in words)


def _share_a_unit(labels: Sequence[str]) -> bool:
    units = {label: _unit(label) for label in map(fold, labels)}
    has_range = any(
        _ABOVE.search(each) or _BELOW.search(each) or len(_NUMBER.findall(each)) == 2 for each in units
    )
    are_amounts = not any(unit and label.startswith(unit.split()[0]) for label, unit in units.items())
    is_shared = len(set(units.values()) - {""}) <= 1 or all(
        unit in _DAYS and not _PER.search(label) for label, unit in units.items()
    )
    # "Clinic 1" and "Clinic 2" are names, but "Age 0-4" and "Age 5-9" are bands.
    return is_shared and (are_amounts or has_range)


def _span(label: str, reading: Callable[[str], str], scale: float) -> tuple[float, float] | None:
    try:
        numbers = [
            float(reading(digits)) * (-scale if sign else scale) for sign, digits in _NUMBER.findall(label)
        ]
    except ValueError:
        return None
    if len(numbers) == 2:
        return (numbers[0], numbers[1]) if numbers[0] <= numbers[1] else None
    if len(numbers) != 1:
        return None
    if _BELOW.search(label):
        return -math.inf, numbers[0]
    return numbers[0], math.inf if _ABOVE.search(label) else numbers[0]
