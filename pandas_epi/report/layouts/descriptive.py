"""The layout of a Table 1: a row for each characteristic, and a column for each group."""

import math
from collections.abc import Callable
from datetime import date, timedelta
from typing import NamedTuple

from pandas_epi.report.language.sentences import survey_sentence
from pandas_epi.report.language.wording import SUMMARIES, UNITS, description
from pandas_epi.report.rows import Row, distinct, known, original_name
from pandas_epi.report.style import ABSENT, Style, capitalized
from pandas_epi.report.table import Cell, Column, Table, label_column
from pandas_epi.result import notes


class _Line(NamedTuple):
    # The characteristic's first row.
    first: Row
    level: str
    is_missing: bool = False


def descriptive_table(rows: list[Row], style: Style) -> Table:
    variables: dict[str, list[Row]] = {}
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        variables.setdefault(row.variable, []).append(row)
    for row in sorted(rows, key=lambda row: row.kind != "overall"):
        groups.setdefault(row.key(*row.groups), []).append(row)
    lines = [line for own in variables.values() for line in _lines(own)]
    digits = {name: _digits(own, style) for name, own in variables.items()}

    def test_cell(row: Row) -> Cell:
        name = capitalized(style.phrase(description("association", row.method)))
        return Cell(style.p_value(row.p_value), (f"{name}.",)) if known(row.p_value) else Cell()

    def difference_cell(row: Row) -> Cell:
        return (
            Cell(style.number(row.standardized_difference, 2))
            if known(row.standardized_difference)
            else Cell()
        )

    differences = _per_variable("standardized_difference", style.say("SMD"), lines, difference_cell)
    columns = [
        label_column("exposure", "", ((line.first.variable, _heading(line.first, style)) for line in lines)),
        label_column("level", "", ((line[1:], _level_text(line, style)) for line in lines)),
        *(_group_column(own, lines, digits, style) for own in groups.values()),
        *differences,
        *_per_variable("p_value", "p", lines, test_cell),
    ]
    remarks = distinct(survey_sentence(row, style) for row in rows)
    if any(line.is_missing for line in lines):
        remarks.append(style.say("Percentages and summaries are of the people with a known value."))
    if differences and sum(own[0].kind != "overall" for own in groups.values()) > 2:
        remarks.append(style.say("SMD: the largest standardised difference between two groups."))
    elif differences:
        remarks.append(style.say("SMD: standardised difference."))
    remarks += distinct(style.note(sentence) for row in rows for sentence in notes.sentences(row.note))
    return Table(columns, remarks)


def _lines(rows: list[Row]) -> list[_Line]:
    first, levels = rows[0], list(dict.fromkeys(row.level for row in rows))
    # A yes/no column needs only its yes.
    if first.event and first.event in levels:
        levels = [first.event]
    lines = [_Line(first, level) for level in levels]
    return [*lines, _Line(first, "", is_missing=True)] if any(row.n_missing > 0 for row in rows) else lines


def _heading(row: Row, style: Style) -> str:
    name = style.name(row.variable)
    if row.value_unit in UNITS:
        name = f"{name} ({style.phrase(row.value_unit)})"
    # Of an empty column, no one can say whether it would have been counted or averaged.
    return (
        name
        if row.measure == "count" and not row.level
        else f"{name}, {style.phrase(SUMMARIES[row.measure])}"
    )


def _level_text(line: _Line, style: Style) -> str:
    if line.is_missing:
        return style.say("Missing")
    return "" if line.level in ("", line.first.event) else style.level(line.first.variable, line.level)


def _group_column(rows: list[Row], lines: list[_Line], digits: dict[str, int], style: Style) -> Column:
    found = {(row.variable, row.level): row for row in rows}
    missing = {row.variable: row.n_missing for row in rows}

    def text(line: _Line) -> str:
        name = line.first.variable
        if line.is_missing:
            return style.count(missing.get(name, math.nan))
        return _summary(found.get((name, line.level)), digits[name], style)

    cells, size = [Cell(text(line)) for line in lines], f"(n = {style.count(rows[0].n)})"
    group = {original_name(name): level for name, level in rows[0].groups.items() if level}
    if not group:
        return Column("overall", f"{style.say('Overall')} {size}", cells)
    label = ", ".join(style.level(name, level) for name, level in group.items())
    return Column("groups", f"{label} {size}", cells, spanner=", ".join(map(style.name, group)))


def _per_variable(key: str, header: str, lines: list[_Line], cell_of: Callable[[Row], Cell]) -> list[Column]:
    """A column with a value on each characteristic's first line, unless it would be empty."""
    cells = [
        Cell() if at and lines[at - 1].first is line.first else cell_of(line.first)
        for at, line in enumerate(lines)
    ]
    return [Column(key, header, cells, per_block=True)] if any(cell.text for cell in cells) else []


def _digits(rows: list[Row], style: Style) -> int:
    """Enough decimals to show two digits of the spread, and none that whole-number quartiles don't have."""
    if style.digits is not None:
        return style.digits
    quartiles = [value for row in rows for value in (row.q1, row.median, row.q3) if known(value)]
    if rows[0].measure == "median" and all(value.is_integer() for value in quartiles):
        return 0
    spread = max((row.sd for row in rows if row.sd > 0), default=1.0)
    return max(1 - math.floor(math.log10(spread)), int(spread < 100))


def _summary(row: Row | None, digits: int, style: Style) -> str:
    if row is None or not row.total:
        return ABSENT
    if row.measure == "count":
        return f"{style.count(row.count)} ({style.percent(row.percent / 100)})"
    if row.value_unit == "date":
        return _dates(row, style)
    mean, sd, median, q1, q3 = (
        style.number(value, digits) for value in (row.mean, row.sd, row.median, row.q1, row.q3)
    )
    return f"{mean} ({sd})" if row.measure == "mean" else style.interval(median, q1, q3, row.q1 < 0)


def _dates(row: Row, style: Style) -> str:
    mean, median, q1, q3 = (
        (date(1970, 1, 1) + timedelta(math.floor(days))).isoformat()
        for days in (row.mean, row.median, row.q1, row.q3)
    )
    if row.measure == "mean":
        return f"{mean} ({style.number(row.sd, 1)} {style.phrase('days')})"
    return style.interval(median, q1, q3, signed=True)
