"""From a frame to the layout that suits it."""

from collections.abc import Hashable, Mapping, Sequence

import pandas as pd

from pandas_epi.errors import InputError, listing
from pandas_epi.report import arrange
from pandas_epi.report.layouts.crosstabs import counts_table, crosstab_table, is_crosstab
from pandas_epi.report.layouts.descriptive import descriptive_table
from pandas_epi.report.records import Record, original_name, read_records
from pandas_epi.report.results import result_table
from pandas_epi.report.style import Style, as_text, capitalized
from pandas_epi.report.table import Table

_MAIN_COLUMNS = {"estimate", "p_value", "rejection_probability", "log_likelihood", "leverage", "count"}
Panels = dict[str, tuple[list[Record], list[str]]]


def lay_out(
    frame: pd.DataFrame, style: Style, columns: Sequence[str] | None = None, across: Hashable = None
) -> Table:
    if across is None and is_crosstab(check_result(frame)):
        return _arranged({"": crosstab_table(frame, style)}, style, columns)
    return lay_out_records(*records_of(frame), style, columns, across)


def lay_out_records(
    records: list[Record], by: list[str], style: Style, columns: Sequence[str] | None, across: Hashable
) -> Table:
    # An effect table has crude and adjusted rows for the same levels, and no strata of its own.
    if across is None and all(record["adjustment"] for record in records):
        across = "kind"
    if across is None:
        return _arranged({"": _table_of(records, by, style)}, style, columns)
    name = as_text(across)
    name = f"by_{name}" if f"by_{name}" in by else name
    if not any(record.get(name) for record in records):
        choices = [*by, *(each for each in ("outcome", "measure", "method", "kind") if records[0][each])]
        raise InputError(
            f"across={across!r} is not a label column of this result. Choose {listing(map(repr, choices), 'or')}."
        )
    panels: Panels = {}
    for record in records:
        text = as_text(record[name])
        header = (
            style.level(original_name(name), text)
            if name in by
            else style.name(text)
            if name == "outcome"
            else style.phrase(capitalized(text.replace("_", " ")))
        )
        own = record | {"kind": ""} if name == "kind" else record
        panels.setdefault(header or style.say("All"), ([], [each for each in by if each != name]))[0].append(
            own
        )
    return _side_by_side(panels, style, columns)


def lay_out_several(
    frames: Mapping[Hashable, pd.DataFrame], style: Style, columns: Sequence[str] | None
) -> Table:
    if not isinstance(frames, Mapping) or not frames:
        raise InputError(
            "side_by_side takes a dict of headers and results, such as {'Men': one, 'Women': other}."
        )
    return _side_by_side(
        {style.name(as_text(name)): records_of(frame) for name, frame in frames.items()}, style, columns
    )


def check_result(frame: pd.DataFrame) -> pd.DataFrame:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            f"A report needs a result, which is a DataFrame, not {type(frame).__name__}. For a model, call tidy()."
        )
    if frame.empty:
        raise InputError("The result has no rows to report. Check any filter applied to it.")
    return frame


def records_of(frame: pd.DataFrame) -> tuple[list[Record], list[str]]:
    present = _MAIN_COLUMNS & set(check_result(frame).columns)
    if not present or (present == {"count"} and not {"outcome_level", "variable"} & set(frame.columns)):
        raise InputError(
            "This frame is not a result: it has no 'estimate' or 'p_value' column. Run an analysis first, "
            "as in df.epi.odds_ratio(...).epi.report()."
        )
    return read_records(frame)


def _table_of(records: list[Record], by: list[str], style: Style, name_exposures: bool = False) -> Table:
    for column, layout in (("outcome_level", counts_table), ("variable", descriptive_table)):
        if any(record[column] for record in records):
            if not all(record[column] for record in records):
                raise InputError(
                    "Counts and descriptive tables can't be stacked with other results. Report them separately."
                )
            return layout(records, by, style)
    return result_table(records, by, style, name_exposures)


def _side_by_side(panels: Panels, style: Style, columns: Sequence[str] | None) -> Table:
    every = [record for records, _ in panels.values() for record in records]
    # Rows are matched by their labels, so a level must say whose it is.
    named = len({record["exposure"] for record in every}) > 1 or any(
        r["term"] or r["adjustment"] for r in every
    )
    tables = {}
    for header, (records, by) in panels.items():
        if all(record["adjustment"] and record["kind"] for record in records):
            for kind in dict.fromkeys(record["kind"] for record in records):
                part = [record | {"kind": ""} for record in records if record["kind"] == kind]
                tables[f"{header}, {style.phrase(kind)}"] = _table_of(part, by, style, named)
        else:
            tables[header] = _table_of(records, by, style, named)
    return _arranged(tables, style, columns)


def _arranged(tables: dict[str, Table], style: Style, columns: Sequence[str] | None) -> Table:
    arrange.choose_columns(list(tables.values()), [columns] if isinstance(columns, str) else columns)
    return arrange.finish(tables[""] if list(tables) == [""] else arrange.side_by_side(tables), style)
