"""Text that is already formatted and escaped, lined up in columns by tabulate."""

import functools
import unicodedata
from collections.abc import Sequence
from typing import Literal

from pandas_epi.report.table import Table

# These characters are for private use. They are not printable, so the writers have removed any from the text.
_INDENT, _SECOND_PLACE, _FIRST_STAND_IN = "\ue001", "\ue002", 0xF0000


def line_up(
    table: Table,
    rows: Sequence[Sequence[str]],
    layout: Literal["plain", "pipe", "latex_raw"],
    headers: Sequence[str] = (),
) -> list[str]:
    """The lines that tabulate makes of the rows."""
    # Imported here because it is slow to load and most calls render nothing.
    from tabulate import tabulate

    stand_ins: dict[str, str] = {}
    text = tabulate(
        [[_measurable(cell, stand_ins) for cell in row] for row in rows],
        [_measurable(header, stand_ins) for header in headers],
        layout,
        colalign=["left" if column.is_label else "right" for column in table.columns],
        disable_numparse=True,
    )
    if stand_ins:
        text = text.translate({ord(own): letter for letter, own in stand_ins.items()})
    return text.replace(_SECOND_PLACE, "").replace(_INDENT, " ").split("\n")


def _measurable(text: str, stand_ins: dict[str, str]) -> str:
    """The text with one character for each place that it takes, and no leading space.

    tabulate strips indents unless a global option is set, and counts characters unless wcwidth is installed.
    So an indent, a wide letter and a letter with combining accents each pass through it as a stand-in.
    """
    if text.startswith(" "):
        return _INDENT + _measurable(text[1:], stand_ins)
    if text.isascii() or set(map(_places, text)) == {1}:
        return text
    letters: list[str] = []
    for character in text:
        if letters and not _places(character):
            letters[-1] += character
        else:
            letters.append(character)
    return "".join(_stand_in(letter, stand_ins) for letter in letters)


def _stand_in(letter: str, stand_ins: dict[str, str]) -> str:
    width = width_of(letter)
    if width == len(letter) == 1:
        return letter
    return stand_ins.setdefault(letter, chr(_FIRST_STAND_IN + len(stand_ins))) + _SECOND_PLACE * (width - 1)


def width_of(text: str) -> int:
    """In a terminal, where an East Asian letter takes two places and a combining accent none."""
    return len(text) if text.isascii() else sum(map(_places, text))


@functools.cache
def _places(character: str) -> int:
    if unicodedata.combining(character):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
