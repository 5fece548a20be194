"""The layout of estimates and tests. Whatever differs between rows becomes a column; the rest, a note."""

from dataclasses import replace
from functools import partial

from pandas_epi.report import cells
from pandas_epi.report.footnotes import Footnotes, add_homogeneity
from pandas_epi.report.language.sentences import SETTINGS, comparison_text
from pandas_epi.report.records import Record, varies
from pandas_epi.report.sheet import Sheet
from pandas_epi.report.style import Style, capitalized
from pandas_epi.report.table import Table, label_columns
from pandas_epi.report.value_columns import value_columns


def result_table(records: list[Record], by: list[str], style: Style, name_exposures: bool = False) -> Table:
    records = [record for record in records if not cells.is_baseline(record)] or records
    sheet = Sheet(with_one_adjustment(records), by, style, name_exposures)
    lines = sheet.lines
    labels = label_columns(
        {key: (header, list(map(text, lines))) for key, (header, text) in sheet.labels.items()}
    )
    values, footnotes = value_columns(sheet), _footnotes(sheet)
    shown = [column for column in values if not column.optional]
    rows = [at for at, line in enumerate(lines) if "is_reference" not in line]
    for at, remarks in zip(rows, footnotes.by_row, strict=True):
        main = [c for c in shown if c.key in ("estimate", "p_value") and c.cells[at].text] or shown or labels
        main[0].cells[at] = replace(main[0].cells[at], remarks=tuple(remarks))
    breaks = {at for at, line in enumerate(lines) if at and line["kind"] == "crude"}
    return Table(labels + values, list(dict.fromkeys(footnotes.general)), breaks=breaks)


def with_one_adjustment(records: list[Record]) -> list[Record]:
    """Exposures that are adjusted for one list, each less itself, share one footnote."""
    lists = {
        record["exposure"]: record["adjusted_for"].split(", ") for record in records if record["adjusted_for"]
    }
    union = list(dict.fromkeys(name for names in lists.values() for name in names))
    if len(set(map(tuple, lists.values()))) < 2 or any(
        {*names, own} != {*union, own} for own, names in lists.items()
    ):
        return records
    return [
        record | {"adjusted_for": ", ".join(union), "is_mutual": True} if record["adjusted_for"] else record
        for record in records
    ]


def _footnotes(sheet: Sheet) -> Footnotes:
    style, records = sheet.style, sheet.records
    footnotes = Footnotes(records, style)
    if "outcome" not in sheet.labels:
        footnotes.add_each(lambda record: _subject(record, style))
    if "level" not in sheet.labels or sheet.has("comparison"):
        footnotes.add_each(lambda record: comparison_text(record, style))
    footnotes.add_methods(with_adjustment=not {"strata", "candidate"} & set(sheet.labels))
    # Where intervals are of several kinds, the header can't name them.
    if len({cells.interval_header(record, style) for record in sheet.estimates}) > 1:
        footnotes.add_each(
            lambda r: "" if cells.is_test(r) else f"{capitalized(cells.interval_header(r, style))}."
        )
    for each in SETTINGS:
        footnotes.add_each(partial(each, style=style))
    add_homogeneity(footnotes, sheet.homogeneity_as_column)
    if not sheet.missing_as_column:
        footnotes.add_missing()
    footnotes.add_row_notes(sheet.several_samples or varies(records, "level"))
    return footnotes


def _subject(record: Record, style: Style) -> str:
    if record["first"] and not record["outcome"]:
        first, second = style.name(record["first"]), style.name(record["second"])
        event = (
            " " + style.say("Event: {event}.", event=record["event"])
            if record["event"] not in ("", "True", "1")
            else ""
        )
        return style.say("First: {first}. Second: {second}.", first=first, second=second) + event
    template = "Reference standard: {outcome}." if cells.is_diagnostic(record) else "Outcome: {outcome}."
    return style.say(template, outcome=cells.outcome_text(record, style)) if record["outcome"] else ""
