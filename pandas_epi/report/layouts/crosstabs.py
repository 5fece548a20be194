"""The layout of counts: a wide crosstab, or the tidy cells of one."""

import pandas as pd

from pandas_epi.report.footnotes import Footnotes
from pandas_epi.report.records import Record, key_of, known, original_name, varies
from pandas_epi.report.style import Style, as_text
from pandas_epi.report.table import Cell, Column, Table, label_columns
from pandas_epi.result import notes


def is_crosstab(frame: pd.DataFrame) -> bool:
    numeric = all(pd.api.types.is_numeric_dtype(dtype) for dtype in frame.dtypes)
    return numeric and frame.columns.name is not None and frame.index.names[-1] is not None


def crosstab_table(frame: pd.DataFrame, style: Style) -> Table:
    outcome, remarks = notes.split_remarks(as_text(frame.columns.name))
    names = [as_text(name) for name in frame.index.names]
    keys = [[as_text(label) for label in frame.index.get_level_values(depth)] for depth in range(len(names))]
    stacked = names[0] == "exposure" and names[-1] == "level"

    def level(column: str, label: str) -> str:
        return style.phrase(label) if label == "Total" else style.level(column, label)

    texts = {
        name: (style.name(name), [level(name, label) for label in labels])
        for name, labels in zip(names, keys, strict=True)
    }
    if stacked:
        texts["exposure"] = style.say("Exposure"), [style.name(name) for name in keys[0]]
        texts["level"] = style.say("Level"), list(map(level, keys[0], keys[-1]))
    columns = label_columns(texts)

    is_percent = any(notes.CROSSTAB_VALUES[kind] in remarks for kind in ("row_percent", "column_percent"))
    digits = 2 if notes.CROSSTAB_VALUES["residual"] in remarks else 1
    for name, values in frame.items():
        places = 0 if values.dtype.kind in "iub" else digits if style.digits is None else style.digits
        numbers = values.to_numpy(dtype=float, na_value=float("nan"))
        cells = [Cell(style.number(value, places) + "%" * (is_percent and known(value))) for value in numbers]
        spanner = "" if name == "Total" else style.name(outcome)
        columns.append(Column(as_text(name), level(outcome, as_text(name)), cells, spanner=spanner))
    sentences = [
        style.say("Values are {values}.", values=style.phrase(remark))
        if remark in notes.CROSSTAB_VALUES.values()
        else f"{style.phrase(remark)}."
        for remark in remarks
    ]
    return Table(columns, sentences)


def counts_table(records: list[Record], by: list[str], style: Style) -> Table:
    """A row for each exposure level and a column for each outcome level, as n (row %)."""
    first = records[0]
    lines: dict[tuple[str, ...], Record] = {}
    cells: dict[tuple[str, str], dict[tuple[str, ...], Record]] = {}
    for record in records:
        line = key_of(record, [*by, "exposure", "strata", "stratum", "level"])
        lines.setdefault(line, record)
        cells.setdefault((record["outcome"], record["outcome_level"]), {})[line] = record
    rows = list(lines.values())

    texts = {
        name: (style.name(original_name(name)), [style.level(original_name(name), row[name]) for row in rows])
        for name in by
    }
    several = varies(rows, "exposure")
    if several:
        texts["exposure"] = style.say("Exposure"), [style.name(row["exposure"]) for row in rows]
    if any(row["stratum"] for row in rows):
        header = style.say("Stratum") if varies(rows, "strata") else ", ".join(style.names(first["strata"]))
        texts["stratum"] = header, [style.stratum(row["strata"], row["stratum"]) for row in rows]
    header = style.say("Level") if several else style.name(first["exposure"])
    texts["level"] = header, [style.level(row["exposure"], row["level"]) for row in rows]
    columns = label_columns(texts)

    def cell(record: Record | None) -> Cell:
        if record is None:
            return Cell()
        share = record["row_percent"] / 100
        return Cell(style.count(record["count"]) + (f" ({style.percent(share)})" if known(share) else ""))

    for (outcome, level), found in cells.items():
        column = [cell(found.get(line)) for line in lines]
        columns.append(Column(level, style.level(outcome, level), column, spanner=style.name(outcome)))

    footnotes = Footnotes(rows, style)
    footnotes.add(style.say("Values are counts, with row percentages."))
    several_samples = varies(rows, *by, "exposure")
    footnotes.add_missing(by_row=several_samples)
    footnotes.add_row_notes(several_samples)
    levels = columns[len(texts) - 1]
    levels.cells = [
        Cell(cell.text, tuple(own)) for cell, own in zip(levels.cells, footnotes.by_row, strict=True)
    ]
    return Table(columns, footnotes.general)
