"""A table for the terminal."""

import textwrap
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

from pandas_epi.report.table import Cell, Column, Table, filled, one_line, superscript, unbreakable
from pandas_epi.report.writers.grid import line_up, width_of

# This is what tabulate's plain format puts between columns.
_GAP = "  "
_NARROWEST_LABEL = 18


def write_text(table: Table, room: int | None = None) -> str:
    blocks = [_lines(part, widths) for part, widths in _fitted(table, room)]
    lines = [line for block in blocks for line in ["", *block]][1:]
    width = min(max(60, *map(width_of, lines)), room or 10**6)
    above = [*textwrap.wrap(one_line(table.caption), width), ""] if table.caption else []
    below = [
        line
        for note in table.notes
        for line in textwrap.wrap(
            one_line(f"{superscript(note.marks)} {note.text}"), width, break_on_hyphens=False
        )
    ]
    return "\n".join(line.rstrip() for line in [*above, *lines, *([""] if below else []), *below])


def _fitted(table: Table, room: int | None) -> Iterator[tuple[Table, list[int]]]:
    """Break headers, then labels, then put intervals under their estimates; last, set the columns in several blocks."""
    columns = table.columns
    cells = [max(width_of(cell.plain) + 2 * cell.indent for cell in column.cells) for column in columns]
    headers = [width_of(column.header) for column in columns]
    natural = _with_spanners(
        table, [max(own, header + 2) for own, header in zip(cells, headers, strict=True)]
    )
    if room is None or _total(natural) <= room:
        yield table, natural
        return
    words = [max(map(width_of, unbreakable(column.header)), default=0) for column in columns]
    broken = list(map(max, cells, words))
    wrapped = [
        max(min(own, _NARROWEST_LABEL, room // 4 - 2), _longest_part(column), word)
        if column.is_label
        else own
        for column, own, word in zip(columns, broken, words, strict=True)
    ]
    stacked = [
        own if column.is_label else max(_longest_part(column), word)
        for column, own, word in zip(columns, wrapped, words, strict=True)
    ]
    for floor, ceiling in ((broken, natural), (wrapped, broken), (stacked, broken)):
        if _total(widths := _with_spanners(table, floor)) <= room:
            yield table, _widened(table, widths, ceiling, room)
            return
    values = table.values
    if len(values) < 2:
        yield table, _with_spanners(table, stacked)
        return
    count = len(table.labels)
    fitting = sum(_total(wrapped[: count + more]) <= room for more in range(1, len(values)))
    # A spanning header's columns stay together where they can.
    cuts = [
        at
        for at in range(1, fitting + 1)
        if not values[at].spanner or values[at].spanner != values[at - 1].spanner
    ]
    cut = max(cuts, default=max(fitting, 1))
    for part in (values[:cut], values[cut:]):
        yield from _fitted(replace(table, columns=table.labels + part), room)


def _total(widths: list[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _widened(table: Table, widths: list[int], ceiling: list[int], room: int) -> list[int]:
    """Spare room goes to labels. Another column takes it only if that is all that it lacks."""
    widths = list(widths)
    for at, column in enumerate(table.columns):
        lack, spare = max(ceiling[at] - widths[at], 0), room - _total(widths)
        if column.is_label or lack <= spare:
            widths[at] += min(lack, spare)
    return widths


def _with_spanners(table: Table, widths: list[int]) -> list[int]:
    """The columns under a spanning header make room for its longest word."""
    widths, start = list(widths), 0
    for text, span in table.spanners:
        longest = max(map(width_of, text.split()), default=0)
        widths[start] += max(longest - _total(widths[start : start + span]), 0)
        start += span
    return widths


def _parts(cell: Cell, is_label: bool) -> list[str]:
    """Where a cell may break: a label between words, and a number before its parenthesis."""
    text = one_line(cell.plain)
    return text.split() if is_label else text.replace(" (", "\n(", 1).split("\n")


def _longest_part(column: Column) -> int:
    parts = ((part, cell) for cell in column.cells for part in _parts(cell, column.is_label))
    return max((width_of(part) + 2 * cell.indent for part, cell in parts), default=0)


def _lines(table: Table, widths: list[int]) -> list[str]:
    pairs = list(zip(table.columns, widths, strict=True))

    def row(texts: list[list[str]], is_header: bool = False) -> list[tuple[str, ...]]:
        height = max(1, *map(len, texts))
        padded = [[""] * (height - len(own)) + own for own in texts] if is_header else texts
        return list(zip_longest(*padded, fillvalue=""))

    def lines_of(cell: Cell, column: Column, width: int) -> list[str]:
        indent, text = _GAP * cell.indent, one_line(cell.plain)
        if len(indent) + width_of(text) <= width:
            return [indent + text]
        return [
            indent + line for line in filled(_parts(cell, column.is_label), width - len(indent), width_of)
        ]

    # tabulate widens a column by two for its header, so the headers and their rule go to it as rows.
    lines = row(
        [filled(unbreakable(column.header), width, width_of) for column, width in pairs], is_header=True
    )
    lines.append(tuple("-" * width for width in widths))
    for cells in table.rows:
        lines += row([lines_of(cell, *pair) for cell, pair in zip(cells, pairs, strict=True)])
    return (_spanning_lines(table, widths) if table.spanners else []) + line_up(table, lines, "plain")


def _spanning_lines(table: Table, widths: list[int]) -> list[str]:
    """Spanning headers centred over their columns, on as many lines as the longest needs."""
    blocks, start = [], 0
    for text, span in table.spanners:
        room = _total(widths[start : start + span])
        blocks.append((room, [*textwrap.wrap(one_line(text), room), "-" * room] if text else []))
        start += span
    height = max(len(lines) for _, lines in blocks)
    padded = [[line.center(room) for line in [""] * (height - len(lines)) + lines] for room, lines in blocks]
    return [_GAP.join(parts) for parts in zip(*padded, strict=True)]
