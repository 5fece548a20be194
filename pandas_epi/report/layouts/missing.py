"""The layout of missing values: a line for each column and each pattern, and a column for each group."""

from pandas_epi.errors import InputError
from pandas_epi.report.layouts.footnotes import Footnotes
from pandas_epi.report.remarks import note_remark
from pandas_epi.report.rows import Row, distinct, known, original_name
from pandas_epi.report.style import ABSENT, Style
from pandas_epi.report.table import Cell, Column, Table, label_column


def missing_table(rows: list[Row], style: Style) -> Table:
    if style.percent_of or style.show_missing != "count":
        raise InputError("percent= and show_missing= are for a Table 1. Leave them out.")
    ordered = sorted(rows, key=lambda row: (row.kind != "column", row.kind == "other"))
    lines = {row.key("kind", "variable"): row for row in ordered}
    groups: dict[tuple[str, ...], dict[tuple[str, ...], Row]] = {}
    for row in rows:
        groups.setdefault(row.key(*row.groups), {})[row.key("kind", "variable")] = row
    headings = (
        (row.kind == "column", style.say("Missing, n (%)" if row.kind == "column" else "Pattern, n (%)"))
        for row in lines.values()
    )
    columns = [
        label_column("exposure", "", headings),
        label_column("level", "", ((key, line_name(row, style)) for key, row in lines.items())),
    ]
    for own in groups.values():
        first = next(iter(own.values()))
        group = {original_name(name): level for name, level in first.groups.items()}
        name = ", ".join(style.level(*each) for each in group.items()) or style.say("Overall")
        cells = [Cell(amount_text(own[key], style) if key in own else ABSENT) for key in lines]
        spanner = ", ".join(map(style.name, group))
        columns.append(Column("counts", f"{name} (n = {style.count(first.total)})", cells, spanner=spanner))
    footnotes = Footnotes(rows, style)
    footnotes.add_missing()
    said = distinct(note_remark(note, style) for row in rows for note in row.notes.shown)
    return Table(columns, distinct(footnotes.general) + said, stub=style.say("Variable"))


def line_name(row: Row, style: Style) -> str:
    if row.kind == "column":
        return style.name(row.variable)
    if row.kind == "pattern":
        return style.say("Only {columns} missing", columns=style.listing(style.names(row.variable)))
    return style.say("Complete cases" if row.kind == "complete" else "Other patterns")


def amount_text(row: Row, style: Style) -> str:
    count = style.count(row.count)
    return f"{count} ({style.percent(row.percent / 100)})" if known(row.percent) else count
