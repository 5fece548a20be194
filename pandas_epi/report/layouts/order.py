"""Where the reference's line goes among the other levels."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

from pandas_epi.names import split_names
from pandas_epi.report.rows import Row

# A minus sign follows no letter or digit, as the dash of "5-9" does.
_NUMBER = re.compile(r"(?:(?<!\w)(?<!\d )-)?(?:\d+(?:\.\d+)?|\binf\b)")


def with_reference_in_place(reference: Row, others: Sequence[Row]) -> list[Row]:
    """In its place among levels that have an order and are still in it, and otherwise first."""
    levels = [row.level for row in others]
    before = set(split_names(reference.before_reference)) or _below_by_number(reference.level, levels)
    place = sum(level in before for level in levels)
    if len(others) < 2 or not before.issuperset(levels[:place]):
        place = 0
    return [*others[:place], reference, *others[place:]]


def with_frequencies_in_order(rows: list[Row]) -> list[Row]:
    """The same for the levels' own risks or means, which a result gives with the reference first."""
    found: list[Row] = []
    for _, run in groupby(rows, lambda row: row.key(*row.groups, "outcome", "exposure", "measure", "at")):
        first, *others = run
        has_reference = first.level == first.reference != "" and not first.term
        are_levels = has_reference and all(row.level != first.level for row in others)
        found += with_reference_in_place(first, others) if are_levels else [first, *others]
    return found


def _below_by_number(reference: str, levels: list[str]) -> set[str]:
    """For a result that does not store its order, that of the numbers in its labels, as in Q1 or 40-49."""
    own, *numbers = (_numbers(label) for label in (reference, *levels))
    if not (own and all(numbers)) or numbers != sorted(numbers):
        return set()
    return {level for level, each in zip(levels, numbers, strict=True) if each < own}


@lru_cache(maxsize=1024)
def _numbers(label: str) -> list[float]:
    found = [float(each) for each in _NUMBER.findall(re.sub(r",(?=\d{3}\b)", "", label))]
    return [float("-inf"), *found] if found and label.startswith(("<", "≤")) else found
