"""A result's rows, with small counts hidden."""

from collections.abc import Sequence

from pandas_epi.errors import InputError
from pandas_epi.report.families import Family
from pandas_epi.report.rows import Row
from pandas_epi.report.style import Style
from pandas_epi.report.suppression import counts, estimates
from pandas_epi.report.suppression.hidden import WITHHELD
from pandas_epi.report.table import Cell, Table


def suppressed(rows: list[Row], style: Style) -> list[Row]:
    assert style.suppress
    family = rows[0].family
    if family is Family.PLAN:
        raise InputError("A plan counts no real people, so it has nothing to suppress. Leave that out.")
    if family is Family.DESCRIPTIVE:
        return counts.of_table_one(rows, style.suppress, style.show_missing != "hide")
    if family in (Family.COUNTS, Family.EPIDEMIC):
        return counts.of_cells(rows, style.suppress)
    return estimates.of_estimates(rows, style.suppress)


def suppression_note(table: Table, style: Style) -> Sequence[Cell]:
    if not style.suppress:
        return []
    said = [style.say("Counts from 1 to {most} are hidden.", most=style.suppress - 1)]
    if any(
        WITHHELD in text
        for column in table.values
        for text in (column.header, *(c.text for c in column.cells))
    ):
        said.append(style.say("An asterisk stands for a value that could reveal one."))
    return [Cell(" ".join(said))]
