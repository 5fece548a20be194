"""One row of a result, as it goes in a sentence."""

from typing import Any

import pandas as pd

from pandas_epi.arguments import with_short_types
from pandas_epi.errors import InputError, did_you_mean, listing, warn
from pandas_epi.report import cells, times
from pandas_epi.report.rows import Row, distinct, known, rows_of
from pandas_epi.report.shown import shown_rows
from pandas_epi.report.style import ABSENT, P_FLOOR, Style, as_text, uncapitalized
from pandas_epi.report.suppression.hidden import WITHHELD, Hidden
from pandas_epi.report.suppression.results import suppressed_by_row, suppression_sentences
from pandas_epi.report.suppression.withheld import is_withheld
from pandas_epi.result import notes
from pandas_epi.result.glossary import GLOSSARY

_TELLING = (
    *("exposure", "term", "level", "exposure_value", "outcome", "kind"),
    *("strata", "stratum", "measure", "at", "method"),
)


@with_short_types
def inline(
    frame: pd.DataFrame,
    *,
    digits: int | None = None,
    interval: str | None = None,
    p_floor: float = P_FLOOR,
    language: str = "en",
    time_unit: str | None = None,
    style: str | None = None,
    suppress: int | None = None,
    **where: Any,
) -> str:
    """One estimate with its interval and p-value, as it goes in a sentence.

    Reference rows and intercepts don't count, and a spline gives its joint test. A sentence has no footnotes, so the
    row's cautions come as one warning.

    Parameters
    ----------
    frame
        A result.
    digits, interval, p_floor, language, time_unit, style
        As in `report`.
    suppress
        The smallest count to show. Where `report` would hide the row's number, the text has an asterisk and says why.
    **where
        Values of the result's columns that pick the row, as in ``level="current", kind="adjusted"``.

    Examples
    --------
    >>> pe.datasets.tolbutamide().epi.odds_ratio("treatment", "died", "age_group").epi.inline()
    'OR 1.40 (95% CI 0.76–2.58; p = 0.275)'
    """
    chosen = Style(digits, None, interval, p_floor, language, time_unit, style, suppress=suppress)
    rows = shown_rows(rows_of(frame))
    row = _the_row(rows, where)
    if suppress:
        # The other rows decide too, since this one may be the partner of a small count.
        shown = suppressed_by_row(rows, chosen).get(row)
        if shown is None or is_withheld(shown):
            return _withheld(row, chosen)
    (row,) = cells.with_sizes([row])
    if not (known(row.estimate) or known(row.p_value) or row.notes.has(notes.MEDIAN_NOT_REACHED)):
        raise InputError(f"This row has no estimate or p-value to quote. {row.note}".strip())
    if row.cautions:
        warn(" ".join(map(Style(suppress=suppress).note, row.cautions)))
    p_value = [cells.p_relation(row.p_value, row, chosen)] if known(row.p_value) else []
    if row.is_test or row.is_spline:
        return p_value[0]
    estimate, low, high = cells.estimate_parts(row, chosen)
    inside = "; ".join(p_value if low == high == ABSENT else [_limits(row, low, high, chosen), *p_value])
    text = f"{_name(row, chosen)} {estimate}{_unit(row, chosen) if known(row.estimate) else ''}"
    return f"{text} ({inside})" if inside else text


def _withheld(row: Row, style: Style) -> str:
    number = (
        cells.p_relation(Hidden(), row, style)
        if row.is_test or row.is_spline
        else f"{_name(row, style)} {WITHHELD}"
    )
    return f"{number} ({uncapitalized(suppression_sentences(style, has_asterisk=False)).rstrip('.')})"


def _the_row(rows: list[Row], where: dict[str, Any]) -> Row:
    names = [*rows[0].groups, *GLOSSARY]
    for name, value in where.items():
        if name not in names:
            raise InputError(
                f"The result has no column {name!r} to pick a row by.{did_you_mean(name, names)}"
            )
        held = distinct(_value(row, name) for row in rows)
        rows = [row for row in rows if _value(row, name) == as_text(value)]
        if not rows:
            raise InputError(f"No row has {name}={value!r}. There are {listing(map(repr, held)) or 'none'}.")
    rows = [row for row in rows if not (row.is_reference or row.is_baseline)] or rows
    if len(rows) > 1:
        differing = [
            name for name in (*rows[0].groups, *_TELLING) if len({_value(row, name) for row in rows}) > 1
        ]
        choices = [f"{name}={_value(rows[-1], name)!r}" for name in differing[:3]]
        how = f", as in inline({', '.join(choices)})" if choices else " with iloc[[...]]"
        raise InputError(f"inline quotes one row, and this result has {len(rows):,}. Pick one{how}.")
    if rows[0].is_reference:
        raise InputError("That row is the reference, which has no estimate of its own. Pick another level.")
    return rows[0]


def _value(row: Row, name: str) -> str:
    return row.groups[name] if name in row.groups else as_text(getattr(row, name))


def _name(row: Row, style: Style) -> str:
    name = style.phrase(row.quantity.abbreviation) or uncapitalized(cells.title(row, style, False))
    if row.time_column:
        name = times.with_time(name, row, style)
    return name


def _unit(row: Row, style: Style) -> str:
    unit = row.quantity.unit
    if unit == "%":
        return unit
    text = style.say("percentage points") if unit == "% points" else ""
    for name, note in notes.OUTCOME_UNITS.items():
        if row.notes.has(note):
            text = style.phrase(name)
    if unit == "time":
        text = times.unit_text(row, style)
    if unit == "per" and (per := times.per_text(row, style)):
        text = style.say("per {per}", per=per)
    if row.increment_kind == "sd":
        text = style.say("per SD of {amount}", amount=style.short(float(f"{row.increment:.3g}")))
    elif known(row.increment):
        text = style.say(
            "per unit" if row.increment == 1 else "per {amount} units", amount=style.short(row.increment)
        )
    return f" {text}" if text else ""


def _limits(row: Row, low: str, high: str, style: Style) -> str:
    # Portuguese tables put a semicolon between limits, which here comes before the p-value.
    is_worded = row.quantity.signed or known(row.opposite_limit) or style.language == "pt"
    template = style.phrase("{low} to {high}") if is_worded else style.usual_interval(signed=False)
    if style.interval_format:
        template = style.interval_format.replace("{estimate}", "").strip(" ()[]")
    limits = template.replace("{low}", low).replace("{high}", high)
    return f"{cells.interval_header(row, style)}{style.journal.after_interval}{limits}"
