"""Every phrase that a report or plot can print in its own words."""

import ast
import re
from pathlib import Path

import pandas_epi
from pandas_epi.report.language import wording
from pandas_epi.report.layouts import value_columns
from pandas_epi.result import remarks
from pandas_epi.result.note import FIXED_MARGINS

ROOT = Path(pandas_epi.__file__).parent


def strings_in(value):
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict):
        for each in value.values():
            yield from strings_in(each)


def choices_in(node):
    """The strings that an expression can come to."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    elif isinstance(node, ast.IfExp):
        yield from choices_in(node.body)
        yield from choices_in(node.orelse)
    elif isinstance(node, ast.Call) and isinstance(getattr(node.func, "value", None), ast.Dict):
        for each in (*node.func.value.values, *node.args[1:]):
            yield from choices_in(each)


def all_phrases():
    found = [*FIXED_MARGINS.values(), *remarks.VALUES.values(), remarks.MISSING, remarks.OTHER_LEVELS]
    for table in (wording.KINDS, wording.HYPOTHESES, wording._DESCRIPTIONS, wording.SUMMARIES, wording.UNITS):
        found += strings_in(table)
    found += [
        text
        for quantity in wording.QUANTITIES.values()
        for text in (quantity.title, quantity.unit)
        if text not in ("per", "time")
    ]
    found += [*wording.UNITS, *wording.PLURALS.values(), *wording.PURPOSES.values()]
    found += [*wording.ABBREVIATIONS.values(), *wording.KINDS_OF_SEVERAL.values()]
    found += wording.NOTES_OF_SEVERAL.values()
    columns = value_columns.BEFORE_ESTIMATE + value_columns.AFTER_ESTIMATE + value_columns.ON_REQUEST
    columns += value_columns.AFTER_TESTS + value_columns.OF_SURVEYS
    found += [text for _, header, _, spanner in columns for text in (header, spanner)]
    for path in sorted([*ROOT.glob("report/**/*.py"), *ROOT.glob("plot/*.py")]):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "say":
                found += choices_in(node.args[0])
            elif (
                isinstance(node, ast.Assign)
                and getattr(node.targets[0], "id", "") in ("template", "phrase", "other")
                and "interval" not in ast.unparse(node)
            ):
                found += choices_in(node.value)
    return [text for text in dict.fromkeys(found) if re.search("[A-Za-z]{2}", text)]
