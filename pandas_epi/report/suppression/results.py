"""A result's rows, with small counts hidden."""

from collections.abc import Sequence

from pandas_epi.errors import InputError
from pandas_epi.report.rows import Row
from pandas_epi.report.style import Style
from pandas_epi.report.suppression import counts, estimates
from pandas_epi.report.suppression.hidden import WITHHELD, is_hidden
from pandas_epi.report.suppression.made_from import Arrangement, arrangement_of, check_stated
from pandas_epi.report.suppression.missing import of_missing_values
from pandas_epi.report.suppression.withheld import is_withheld, without_counts
from pandas_epi.report.table import Cell, Table


def suppressed(rows: list[Row], style: Style, is_alone: bool = True) -> list[Row]:
    return list(suppressed_by_row(rows, style, is_alone).values())


def suppressed_by_row(rows: list[Row], style: Style, is_alone: bool = True) -> dict[Row, Row]:
    """What to show for each row. A curve's rows that could be counted are absent."""
    assert style.suppress
    check_stated(rows)
    arrangement = arrangement_of(rows[0])
    if arrangement not in (Arrangement.CELLS, Arrangement.TABLE_ONE, Arrangement.GAPS):
        return estimates.of_estimates(rows, style.suppress, is_alone)
    if not is_alone:
        raise InputError(
            "suppress= can't protect separate tables of counts side by side. Make one, with by=."
        )
    if arrangement is Arrangement.GAPS:
        return of_missing_values(rows, style.suppress)
    if arrangement is Arrangement.TABLE_ONE:
        shown = counts.of_table_one(rows, style.suppress, style.show_missing != "hide")
    else:
        shown = counts.of_cells(rows, style.suppress)
    return dict(zip(rows, shown, strict=True))


def suppressed_together(panels: list[list[Row]], style: Style) -> list[list[Row]]:
    """One panel may be the sum of others, so where they would hide different lines of an exposure, all its lines go."""

    def subject(row: Row) -> tuple[str, str]:
        return row.term or row.exposure, row.outcome

    def hidden_lines(rows: list[Row], of: tuple[str, str]) -> frozenset[tuple[str, ...]]:
        own = [row for row in rows if subject(row) == of]
        found = {
            row.key(*row.groups, "stratum", "level", "at")
            for row in own
            if is_hidden(row.events, row.total) or (row.is_measured and is_withheld(row))
        }
        others = {
            row.key(*row.groups, "stratum", "reference", "at")
            for row in own
            if is_hidden(row.events_ref, row.total_ref)
        }
        return frozenset(found | others)

    panels = [suppressed(rows, style, is_alone=len(panels) == 1) for rows in panels]
    subjects = [{subject(row) for row in rows} for rows in panels]
    unsafe = {
        each
        for each in set().union(*subjects)
        if len({hidden_lines(rows, each) for rows, own in zip(panels, subjects, strict=True) if each in own})
        > 1
    }
    return [[without_counts(row) if subject(row) in unsafe else row for row in rows] for rows in panels]


def suppression_note(table: Table, style: Style) -> Sequence[Cell]:
    if not style.suppress:
        return []
    texts = (text for column in table.values for text in (column.header, *(c.text for c in column.cells)))
    return [Cell(suppression_sentences(style, any(WITHHELD in text for text in texts)))]


def suppression_sentences(style: Style, has_asterisk: bool) -> str:
    assert style.suppress
    said = style.say("Counts from 1 to {most} are hidden.", most=style.suppress - 1)
    return (
        f"{said} {style.say('An asterisk stands for a value that could reveal one.')}"
        if has_asterisk
        else said
    )
