"""The layout of a Table 1: a row for each characteristic, and a column for each group."""

import math
import re
from collections.abc import Callable
from datetime import date, timedelta
from typing import NamedTuple

from pandas_epi.errors import InputError, columns_that, warn
from pandas_epi.report.flags import is_yes
from pandas_epi.report.language.imputations import imputation_sentences
from pandas_epi.report.language.sentences import as_pooled, survey_sentence
from pandas_epi.report.language.wording import SUMMARIES, UNITS, description
from pandas_epi.report.remarks import kinds_of, merged, note_remark
from pandas_epi.report.rows import Row, distinct, known, original_name
from pandas_epi.report.style import ABSENT, Style, capitalized
from pandas_epi.report.suppression.hidden import WITHHELD, is_hidden
from pandas_epi.report.table import Cell, Column, Table, label_column

_YEAR = re.compile(r"year|yr|(?<![a-z])ano(?![a-z])", re.IGNORECASE)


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
    lines = [line for own in variables.values() for line in _lines(own, style)]
    digits = {name: _digits(own, style) for name, own in variables.items()}

    wholes = _row_totals(rows, style)
    coded = [
        name
        for name, own in variables.items()
        if own[0].measure != "count" and all(style.is_labelled(name, code) for code in ("1", "2"))
    ]
    if coded:
        rest = (
            "is summarised as a number. Name it"
            if len(coded) == 1
            else "are summarised as numbers. Name them"
        )
        warn(f"{columns_that(coded, 'has', 'have')} labelled values, but {rest} in table_one's categorical=.")

    def test_cell(row: Row) -> Cell:
        name = capitalized(as_pooled(style.phrase(description("association", row.method)), row, style))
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
        *(_group_column(own, lines, digits, wholes, style) for own in groups.values()),
        *differences,
        *_per_variable("p_value", style.p_header("p"), lines, test_cell),
    ]
    remarks = distinct(survey_sentence(row, style) for row in rows)
    if wholes:
        remarks.append(style.say("Percentages are of each row."))
    elif any(row.n_missing > 0 for row in rows):
        remarks.append(style.say("Percentages and summaries are of the people with a known value."))
        if style.show_missing == "percent":
            remarks.append(style.say("Those of missing values are of everyone in the column."))
    if differences and sum(own[0].kind != "overall" for own in groups.values()) > 2:
        remarks.append(style.say("SMD: the largest standardised difference between two groups."))
    elif differences:
        remarks.append(style.say("SMD: standardised difference."))
    remarks += imputation_sentences(rows, style)
    remarks += _notes(rows, style)
    return Table(columns, remarks)


def _notes(rows: list[Row], style: Style) -> list[str]:
    columns_of: dict[str, list[str]] = {}
    for note, variable in dict.fromkeys((note, row.variable) for row in rows for note in row.notes.shown):
        columns_of.setdefault(note_remark(note, style), []).append(style.name(variable))
    return [merged(kind, columns_of.__getitem__, style) for kind in kinds_of(columns_of)]


def _shows_only_yes(row: Row, style: Style) -> bool:
    return bool(row.event) and (
        not style.is_labelled(row.variable, row.event) or is_yes(style.level(row.variable, row.event))
    )


def _lines(rows: list[Row], style: Style) -> list[_Line]:
    first, levels = rows[0], list(dict.fromkeys(row.level for row in rows))
    # A yes/no column needs only its yes, unless labels make something else of it.
    if first.event in levels and _shows_only_yes(first, style):
        levels = [first.event]
    lines = [_Line(first, level) for level in levels]
    has_missing = style.show_missing != "hide" and any(row.n_missing > 0 for row in rows)
    return [*lines, _Line(first, "", is_missing=True)] if has_missing else lines


def _amount(row: Row, is_missing: bool) -> float:
    """What a row percentage is made from. In a survey that is weighted, which the missing are not."""
    if is_missing:
        return row.n_missing
    return row.weighted_count if row.survey_weights and not is_hidden(row.count) else row.count


def _row_totals(rows: list[Row], style: Style) -> dict[tuple[str, str | None], float]:
    """For row percentages, by characteristic and level; the missing have None for their level."""
    if style.percent_of != "row":
        return {}
    if all(row.kind == "overall" for row in rows):
        raise InputError("percent='row' compares groups, and this Table 1 has none. Pass by= to table_one.")
    parts: dict[tuple[str, str | None], dict[tuple[str, ...], float]] = {}
    # The overall rows count the groups that were filtered out too.
    for row in [row for row in rows if row.kind == "overall"] or rows:
        for level in (row.level, None):
            parts.setdefault((row.variable, level), {})[row.key(*row.groups)] = _amount(row, level is None)
    return {key: sum(own.values()) for key, own in parts.items()}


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
    return (
        ""
        if not line.level or (line.level == line.first.event and _shows_only_yes(line.first, style))
        else style.level(line.first.variable, line.level)
    )


def _group_column(
    rows: list[Row],
    lines: list[_Line],
    digits: dict[str, int],
    wholes: dict[tuple[str, str | None], float],
    style: Style,
) -> Column:
    found = {(row.variable, row.level): row for row in rows}
    any_of = {row.variable: row for row in rows}

    def share(row: Row, level: str | None) -> float:
        part = _amount(row, level is None)
        whole = wholes.get((row.variable, level), row.n)
        if is_hidden(part, whole) or not whole or (wholes and row.kind == "overall"):
            return math.nan
        return part / whole if wholes or level is None else row.percent / 100

    def counted(count: float, share: float) -> str:
        return f"{style.count(count)} ({style.percent(share)})" if known(share) else style.count(count)

    def text(line: _Line) -> str:
        name = line.first.variable
        row = any_of.get(name) if line.is_missing else found.get((name, line.level))
        if row is None or not (row.total or line.is_missing):
            return ABSENT
        if line.is_missing:
            return counted(row.n_missing, share(row, None) if style.show_missing == "percent" else math.nan)
        if row.measure == "count":
            return counted(row.count, share(row, row.level))
        return _summary(row, digits[name], style)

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
    rows = [row for row in rows if not is_hidden(row.mean)] or rows
    quartiles = [value for row in rows for value in (row.q1, row.median, row.q3) if known(value)]
    if rows[0].measure == "median" and all(value.is_integer() for value in quartiles):
        return 0
    spread = max((row.sd for row in rows if row.sd > 0), default=1.0)
    return max(1 - math.floor(math.log10(spread)), int(spread < 100))


def _summary(row: Row, digits: int, style: Style) -> str:
    if is_hidden(row.mean):
        return WITHHELD
    if row.value_unit == "date":
        return _dates(row, style)
    mean, sd, median, q1, q3 = (
        style.number(value, digits) for value in (row.mean, row.sd, row.median, row.q1, row.q3)
    )
    if _YEAR.search(row.variable) and 1800 <= row.q1 <= row.q3 <= 2200:
        # A calendar year has no separator of thousands.
        mean, median, q1, q3 = (each[0] + each[2:] for each in (mean, median, q1, q3))
    return f"{mean} ({sd})" if row.measure == "mean" else style.interval(median, q1, q3, row.q1 < 0)


def _dates(row: Row, style: Style) -> str:
    mean, median, q1, q3 = (
        (date(1970, 1, 1) + timedelta(math.floor(days))).isoformat()
        for days in (row.mean, row.median, row.q1, row.q3)
    )
    if row.measure == "mean":
        return f"{mean} ({style.number(row.sd, 1)} {style.phrase('days')})"
    return style.interval(median, q1, q3, signed=True)
