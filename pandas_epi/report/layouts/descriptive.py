"""The layout of a Table 1: a row for each characteristic, and a column for each group."""

import math
from collections.abc import Callable

from pandas_epi.report.footnotes import split_note
from pandas_epi.report.language.wording import description
from pandas_epi.report.records import Record, key_of, known, original_name
from pandas_epi.report.style import ABSENT, Style, capitalized
from pandas_epi.report.table import Cell, Column, Table, label_columns

SUMMARIES = {"count": "n (%)", "mean": "mean (SD)", "median": "median (IQR)"}
_MISSING = None
Line = tuple[str, str | None]


def descriptive_table(records: list[Record], by: list[str], style: Style) -> Table:
    variables: dict[str, list[Record]] = {}
    groups: dict[tuple[str, ...], Record] = {}
    for record in records:
        variables.setdefault(record["variable"], []).append(record)
        groups.setdefault(key_of(record, by), record)
    lines: list[Line] = []
    for name, own in variables.items():
        levels = list(dict.fromkeys(record["level"] for record in own))
        # A yes/no column needs only its yes.
        lines += [
            (name, level)
            for level in ([own[0]["event"]] if own[0]["event"] and own[0]["event"] in levels else levels)
        ]
        lines += [(name, _MISSING)] * any(record["n_missing"] > 0 for record in own)

    def heading(name: str) -> str:
        return f"{style.name(name)}, {style.phrase(SUMMARIES[variables[name][0]['measure']])}"

    def level_text(name: str, level: str | None) -> str:
        return (
            style.say("Missing")
            if level is _MISSING
            else ""
            if level in ("", variables[name][0]["event"])
            else style.level(name, str(level))
        )

    columns = label_columns(
        {
            "exposure": ("", [heading(name) for name, _ in lines]),
            "level": ("", [level_text(*line) for line in lines]),
        }
    )
    found = {(key_of(record, by), record["variable"], record["level"]): record for record in records}
    missing = {(key_of(record, by), record["variable"]): record["n_missing"] for record in records}
    digits = {name: _digits(own, style) for name, own in variables.items()}
    for key, first in groups.items():
        cells = [
            Cell(
                style.count(missing.get((key, name), math.nan))
                if level is _MISSING
                else _summary(found.get((key, name, level)), digits[name], style)
            )
            for name, level in lines
        ]
        label = (
            ", ".join(style.level(original_name(name), first[name]) for name in by)
            if any(key)
            else style.say("Overall")
        )
        spanner = ", ".join(style.name(original_name(name)) for name in by) * any(key)
        columns.append(
            Column(
                "groups" if any(key) else "overall",
                f"{label} (n = {style.count(first['n'])})",
                cells,
                spanner=spanner,
            )
        )

    def per_variable(
        key: str, header: str, text: Callable[[float], str], remark: Callable[[Record], str]
    ) -> list[Column]:
        firsts = [
            variables[name][0] if not at or lines[at - 1][0] != name else None
            for at, (name, _) in enumerate(lines)
        ]
        cells = [
            Cell(text(r[key]), tuple(filter(None, [remark(r)]))) if r and known(r[key]) else Cell()
            for r in firsts
        ]
        return [Column(key, header, cells, per_block=True)] * any(cell.text for cell in cells)

    def test_name(record: Record) -> str:
        return f"{capitalized(style.phrase(description('association', record['method'])))}."

    columns += per_variable(
        "standardized_difference", style.say("SMD"), lambda value: style.number(value, 2), lambda _: ""
    )
    columns += per_variable("p_value", "p", style.p_value, test_name)
    remarks = [style.say("Percentages and summaries are of the people with a known value.")] * any(
        level is _MISSING for _, level in lines
    )
    if any(known(record["standardized_difference"]) for record in records):
        several = sum(map(any, groups)) > 2
        remarks.append(
            style.say(
                "SMD: the largest standardised difference between two groups."
                if several
                else "SMD: standardised difference."
            )
        )
    remarks += [style.phrase(sentence) for record in records for sentence in split_note(record["note"])]
    return Table(columns, list(dict.fromkeys(remarks)))


def _digits(records: list[Record], style: Style) -> int:
    """Enough decimals to show two digits of the spread, and none that whole-number quartiles don't have."""
    if style.digits is not None:
        return style.digits
    quartiles = [record[name] for record in records for name in ("q1", "median", "q3") if known(record[name])]
    if records[0]["measure"] == "median" and all(value.is_integer() for value in quartiles):
        return 0
    spread = max((record["sd"] for record in records if record["sd"] > 0), default=1.0)
    return max(1 - math.floor(math.log10(spread)), int(spread < 100))


def _summary(record: Record | None, digits: int, style: Style) -> str:
    if record is None or not record["total"]:
        return ABSENT
    if record["measure"] == "count":
        return f"{style.count(record['count'])} ({style.percent(record['percent'] / 100)})"
    mean, sd, median, q1, q3 = (
        style.number(record[name], digits) for name in ("mean", "sd", "median", "q1", "q3")
    )
    return (
        f"{mean} ({sd})" if record["measure"] == "mean" else style.interval(median, q1, q3, record["q1"] < 0)
    )
