"""Which columns of 0 and 1 read as No and Yes, and which levels need no more than their column's name."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from pandas_epi.report.rows import Row, original_name
from pandas_epi.report.style import Style

_YES = re.compile(r"(\d+[ _.:=-]+)?(yes|y|true|sim|s)|1", re.IGNORECASE)
_NO = re.compile(r"(\d+[ _.:=-]+)?(no|n|false|n[ãa]o)|0", re.IGNORECASE)


def with_flags(style: Style, rows: Iterable[Row]) -> Style:
    return with_flags_among(style, chain.from_iterable(map(_levels_in, rows)))


def with_flags_among(style: Style, levels: Iterable[tuple[str, str]]) -> Style:
    """From pairs of a column and a level. One with a third level is a score, whose 0 and 1 stay numbers."""
    found: dict[str, set[str]] = {}
    for column, level in set(levels):
        found.setdefault(column, set()).add(level)
    flags = frozenset(column for column, own in found.items() if own - {"", "Total"} == {"0", "1"})
    return replace(style, flags=flags) if flags else style


def is_yes(level: str) -> bool:
    return bool(_YES.fullmatch(level))


def is_bare(text: str) -> bool:
    """A code, a yes or a no says nothing without its column."""
    return not any(map(str.isalpha, text)) or is_yes(text) or bool(_NO.fullmatch(text))


def is_yes_against_no(column: str, level: str, reference: str, style: Style) -> bool:
    """As they are shown, since a user's labels may make more of them."""
    shown = style.level(column, level), style.level(column, reference)
    return is_yes(shown[0]) and bool(_NO.fullmatch(shown[1])) and shown[0] != "1"


def _levels_in(row: Row) -> Iterator[tuple[str, str]]:
    yield from ((original_name(name), level) for name, level in row.groups.items())
    column = row.term or row.variable or row.exposure
    yield from ((column, row.level), (column, row.reference), (row.outcome, row.outcome_level))
    yield from ((row.strata, row.stratum), (row.strata, row.stratum_ref))
