"""Text that is already formatted and escaped, lined up in columns."""

import unicodedata
from collections.abc import Sequence

from pandas_epi.report.table import Table

# What comes before, between and after a row's cells in tabulate's formats.
_JOINTS = {"pipe": ("| ", " | ", " |"), "latex_raw": (" ", " & ", r" \\")}


def line_up(
    table: Table, headers: Sequence[str], rows: Sequence[Sequence[str]], layout: str
) -> tuple[list[str], list[str]]:
    """The lines above the rows, then the rows. tabulate sets only the first, as it is slow over thousands of cells."""
    # Imported here because it is slow to load and most calls render nothing.
    from tabulate import tabulate

    columns = list(zip(*rows, strict=True))
    widths = [
        max(width_of(header) + 2, *map(width_of, own)) for header, own in zip(headers, columns, strict=True)
    ]
    align = ["left" if column.is_label else "right" for column in table.columns]
    lines = tabulate([["x" * each for each in widths]], headers, layout, colalign=align).split("\n")
    padded = [
        [aligned(text, width, column.is_label) for text in own]
        for own, width, column in zip(columns, widths, table.columns, strict=True)
    ]
    before, between, after = _JOINTS[layout]
    above = lines[: -1 if layout == "pipe" else -3]
    return above, [before + between.join(row) + after for row in zip(*padded, strict=True)]


def aligned(text: str, width: int, is_left: bool) -> str:
    padding = " " * (width - width_of(text))
    return text + padding if is_left else padding + text


def width_of(text: str) -> int:
    """In a terminal, where an East Asian letter takes two places and a combining accent none."""
    if text.isascii() or (max(text) < "\u2e80" and unicodedata.is_normalized("NFC", text)):
        return len(text)
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    return len(text) + wide - sum(bool(unicodedata.combining(letter)) for letter in text)
