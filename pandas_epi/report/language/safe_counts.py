"""Rows for a methods paragraph that must give no small count away.

A table hides a row's method with its estimate, but a paragraph must still describe it. So the rows stay whole, and
lose only the numbers that a paragraph can print.
"""

import math

from pandas_epi.errors import InputError
from pandas_epi.report.rows import Row, known
from pandas_epi.report.style import Style
from pandas_epi.report.suppression.hidden import WITHHELD, Hidden, is_hidden
from pandas_epi.report.suppression.results import suppressed_by_row
from pandas_epi.result.families import Family
from pandas_epi.result.note import Kind, Note, Notes


def with_safe_counts(rows: list[Row], style: Style) -> list[Row]:
    if not style.suppress:
        return rows
    # Results of different kinds may have been stacked, and each is protected as its own table would be.
    tables: dict[Family | None, list[Row]] = {}
    for row in rows:
        is_apart = row.family in (
            Family.COUNTS,
            Family.DESCRIPTIVE,
            Family.EPIDEMIC,
            Family.PLAN,
            Family.MISSING,
        )
        tables.setdefault(row.family if is_apart else None, []).append(row)
    safe = {row: row for row in tables.pop(Family.PLAN, [])}
    for own in tables.values():
        try:
            shown = suppressed_by_row(own, style)
        except InputError:
            # Where no table can be protected, no count is given at all.
            shown = {}
        for row in own:
            # A curve's table leaves out the rows that would give a count away.
            absent = row.but(notes=Notes(), n_missing=row.n_missing if shown else Hidden(), total=Hidden())
            safe[row] = _guarded(row, shown.get(row, absent), style.suppress)
    return [safe[row] for row in rows]


def _guarded(row: Row, shown: Row, least: int) -> Row:
    """``shown`` is the same row as its table would have it."""
    sizes = (shown.total, shown.total_ref, shown.effective_size, shown.effective_size_ref)
    has_sizes = all(known(size) and size >= least for size in sizes) and not is_hidden(*sizes)
    is_small = row.n_missing > 0 and (
        row.n_missing < least or is_hidden(shown.n_missing) or shown.n_missing != row.n_missing
    )
    return row.but(
        n_missing=Hidden() if is_small else row.n_missing,
        effective_size=row.effective_size if has_sizes and not is_small else math.nan,
        notes=Notes(_safe(note, note in shown.notes, least) for note in row.notes),
        hides_notes=is_hidden(shown.estimate, shown.events, shown.total, shown.count)
        or not {*row.notes} <= {*shown.notes},
    )


def _safe(note: Note, is_in_table: bool, least: int) -> Note:
    """A percentage of people gives their count. A decision's numbers are settings, which are the user's own."""
    if note.kind is Kind.DECISION or not note.key:
        return note
    # A number of clusters is no count of people, unless it is as small as one that is hidden.
    is_in_table |= not note.people and note.counted >= least
    values = tuple(
        (
            name,
            WITHHELD if isinstance(value, (int, float)) and (name == "percent" or not is_in_table) else value,
        )
        for name, value in note.values
    )
    return note._replace(values=values)
