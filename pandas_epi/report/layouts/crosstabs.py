"""The layout of counts: a wide crosstab, or the tidy cells of one."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pandas_epi.errors import InputError
from pandas_epi.report.flags import with_flags_among
from pandas_epi.report.language.sentences import survey_sentence
from pandas_epi.report.layouts import labels
from pandas_epi.report.layouts.footnotes import Footnotes
from pandas_epi.report.rows import Row, known, varies
from pandas_epi.report.style import ABSENT, Style, as_text
from pandas_epi.report.suppression.tables import protect
from pandas_epi.report.table import Cell, Column, Table, label_column
from pandas_epi.result.remarks import AVERAGES, VALUES, WEIGHTED, split_count, split_remarks


def is_crosstab(frame: pd.DataFrame) -> bool:
    numeric = all(pd.api.types.is_numeric_dtype(dtype) for dtype in frame.dtypes)
    return numeric and frame.columns.name is not None and frame.index.names[-1] is not None


def crosstab_table(frame: pd.DataFrame, style: Style) -> Table:
    outcome, remarks = split_remarks(as_text(frame.columns.name))
    names = [as_text(name) for name in frame.index.names]
    keys = [[as_text(label) for label in frame.index.get_level_values(depth)] for depth in range(len(names))]
    stacked = names[0] == "exposure" and names[-1] == "level"

    owners = [
        keys[0] if stacked and depth == len(names) - 1 else [name] * len(frame)
        for depth, name in enumerate(names)
    ]
    pairs = [pair for own, each in zip(owners, keys, strict=True) for pair in zip(own, each, strict=True)]
    style = with_flags_among(style, [*pairs, *((outcome, as_text(name)) for name in frame.columns)])

    def level(column: str, label: str) -> str:
        return style.phrase(label) if label == "Total" else style.level(column, label)

    columns = [
        label_column(f"index {depth}", style.name(name), ((each, level(name, each)) for each in keys[depth]))
        for depth, name in enumerate(names)
    ]
    if stacked:
        columns[0] = label_column(
            "exposure", style.say("Exposure"), ((name, style.name(name)) for name in keys[0])
        )
        levels = zip(keys[-1], map(level, keys[0], keys[-1]), strict=True)
        columns[-1] = label_column("level", style.say("Level"), levels)

    is_percent = any(VALUES[kind] in remarks for kind in ("row_percent", "column_percent"))
    usual = 2 if VALUES["residual"] in remarks else 1
    if WEIGHTED in remarks and not is_percent and frame.to_numpy().max() >= 1000:
        usual = 0
    # Counts that are averaged over imputations are still read as people.
    are_people = WEIGHTED not in remarks and not any(each in remarks for each in VALUES.values())
    digits = usual if style.digits is None else style.digits
    shown = _numbers(frame, remarks, style)
    for (name, values), numbers in zip(frame.items(), shown, strict=True):
        places = 0 if values.dtype.kind in "iub" else digits
        unit = "%" if is_percent else ""
        texts = [style.number(value, places) + unit if known(value) else ABSENT for value in numbers]
        if are_people and style.digits is None:
            texts = [style.count(value) for value in numbers]
        spanner = "" if name == "Total" else style.name(outcome)
        columns.append(
            Column(as_text(name), level(outcome, as_text(name)), list(map(Cell, texts)), spanner=spanner)
        )
    return Table(columns, [_remark_sentence(remark, style) for remark in remarks])


def _numbers(frame: pd.DataFrame, remarks: list[str], style: Style) -> list[list[float]]:
    """Each column's."""
    if style.percent_of or style.show_missing != "count":
        raise InputError("A crosstab's values are settled. For percentages, pass values= to crosstab().")
    if not style.suppress:
        return [values.to_numpy(dtype=float, na_value=float("nan")).tolist() for _, values in frame.items()]
    has_other_values = any(each in VALUES.values() for each in remarks)
    if has_other_values or WEIGHTED in remarks or frame.index.nlevels > 1:
        raise InputError(
            "suppress= takes a plain crosstab of counts. For any other, report counts() instead."
        )
    is_line, is_column = frame.index != "Total", frame.columns != "Total"
    table = protect(frame.loc[is_line, is_column].to_numpy(dtype=float), style.suppress)
    lines, columns = (np.where(each, np.cumsum(each) - 1, -1) for each in (is_line, is_column))
    return [[table.column_sum(j) if i < 0 else table.cell(i, j) for i in lines] for j in columns]


def _remark_sentence(remark: str, style: Style) -> str:
    if remark in VALUES.values():
        return style.say("Values are {values}.", values=style.phrase(remark))
    if remark == WEIGHTED:
        return style.say("Values are weighted to the survey's population.")
    exposure, colon, rest = remark.rpartition(": ")
    phrase, count = split_count(rest)
    if phrase == AVERAGES:
        return style.say("Values are averages over {count} imputations.", count=style.count(count))
    return f"{style.name(exposure)}{colon}{style.say(phrase, count=style.safe_count(count))}."


def counts_table(rows: list[Row], style: Style) -> Table:
    """A row for each exposure level and a column for each outcome level, as n (row %)."""
    by = list(rows[0].groups)
    blocks: dict[tuple[str, ...], dict[str, Row]] = {}
    found: dict[tuple[str, str], dict[tuple[str, ...], Row]] = {}
    block = (*by, "exposure", "strata", "stratum")
    for row in rows:
        blocks.setdefault(row.key(*block), {}).setdefault(row.level, row)
        found.setdefault((row.outcome, row.outcome_level), {})[row.key(*block, "level")] = row
    lines = [line for levels in blocks.values() for line in levels.values()]

    chosen, several = [labels.group(name, style) for name in by], varies(lines, "exposure")
    if several:
        chosen.append(labels.subject(style.say("Exposure"), style))
    if any(line.stratum for line in lines):
        header = style.say("Stratum") if varies(lines, "strata") else ", ".join(style.names(lines[0].strata))
        chosen.append(labels.stratum(header, style))
    chosen.append(labels.level(style.say("Level") if several else style.name(lines[0].exposure), style))
    columns = [label.column(lines) for label in chosen]

    footnotes = Footnotes(lines, style)
    # Where cases and controls were sampled apart, a row's percentage would look like a risk.
    is_sampled = any(row.has_sampled_cases for row in rows)
    by_column = style.percent_of == "column" if style.percent_of else is_sampled
    footnotes.add(
        style.say(
            "Values are counts, with column percentages."
            if by_column
            else "Values are counts, with row percentages."
        )
    )
    footnotes.add_each(lambda row: survey_sentence(row, style))
    footnotes.add_imputations()
    several_samples = varies(lines, *by, "exposure")
    footnotes.add_missing(by_row=several_samples)
    footnotes.add_row_notes(several_samples)
    columns[-1].cells = [
        replace(cell, remarks=tuple(own))
        for cell, own in zip(columns[-1].cells, footnotes.by_row, strict=True)
    ]

    def cell(row: Row | None) -> Cell:
        if row is None:
            return Cell()
        count, percent = style.count(row.count), row.column_percent if by_column else row.row_percent
        return Cell(f"{count} ({style.percent(percent / 100)})" if known(percent) else count)

    for (outcome, level), own in found.items():
        column = [cell(own.get(line.key(*block, "level"))) for line in lines]
        columns.append(Column(level, style.level(outcome, level), column, spanner=style.name(outcome)))
    return Table(columns, footnotes.general)
