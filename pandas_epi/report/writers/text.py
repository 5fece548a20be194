"""A table for the terminal."""

import textwrap

from pandas_epi.report.table import Table, one_line, superscript
from pandas_epi.report.writers.grid import line_up

# Stands in for leading spaces, which tabulate would strip. Private-use signs never survive in cell text.
_INDENT = "\ue000\ue000"


def write_text(table: Table) -> str:
    headers = [one_line(column.header) for column in table.columns]
    rows = [[_INDENT * cell.indent + one_line(cell.plain) for cell in row] for row in table.rows]
    widths = [max(len(header) + 2, *(len(row[at]) for row in rows)) for at, header in enumerate(headers)]
    start = 0
    for text, span in table.spanners:
        # The columns under a spanning header make room for its longest word.
        longest = max(map(len, one_line(text).split()), default=0)
        if longest > sum(width + 2 for width in widths[start : start + span]) - 2:
            headers[start] = headers[start].rjust(longest - 2, _INDENT[0])
        start += span
    lines = line_up(table, headers, rows, "simple")
    lines = [line.replace(_INDENT[0], " ") for line in lines]
    if table.spanners:
        lines[:0] = _spanning_lines(table, [len(rule) for rule in lines[1].split()])
    width = max(60, *map(len, lines))
    above = [*textwrap.wrap(one_line(table.caption), width), ""] if table.caption else []
    below = [
        line
        for note in table.notes
        for line in textwrap.wrap(
            one_line(f"{superscript(note.marks)} {note.text}"), width, break_on_hyphens=False
        )
    ]
    return "\n".join(line.rstrip() for line in [*above, *lines, *([""] if below else []), *below])


def _spanning_lines(table: Table, widths: list[int]) -> list[str]:
    """Spanning headers centred over their columns, on as many lines as the longest needs."""
    blocks, start = [], 0
    for text, span in table.spanners:
        room = sum(widths[start : start + span]) + 2 * (span - 1)
        blocks.append((room, [*textwrap.wrap(one_line(text), room), "-" * room] if text else []))
        start += span
    height = max(len(lines) for _, lines in blocks)
    padded = [[line.center(room) for line in [""] * (height - len(lines)) + lines] for room, lines in blocks]
    return ["  ".join(parts) for parts in zip(*padded, strict=True)]
