"""Times and their units, as text."""

import math

from pandas_epi.report.language.wording import UNITS
from pandas_epi.report.rows import Row, known
from pandas_epi.report.style import Style, uncapitalized


def unit_text(row: Row, style: Style) -> str:
    """Empty where it is not known."""
    return style.phrase(style.time_unit or row.time_unit)


def person_time_text(row: Row, style: Style, is_one: bool = False) -> str:
    """Such as "person-years". A unit that is not ours, such as "catheter-days", stays as it is."""
    unit = style.time_unit or row.time_unit
    if unit not in UNITS:
        return unit
    if is_one:
        return style.say("person-{unit}", unit=style.phrase(UNITS[unit]))
    return style.say("person-{unit}s", unit=style.phrase(UNITS[unit]))


def per_text(row: Row, style: Style) -> str:
    """What a rate is per, as far as that is known."""
    if row.is_per_people:
        return style.short(row.per)
    unit = person_time_text(row, style, is_one=row.per == 1)
    if not known(row.per) or row.per == 1:
        return unit if known(row.per) else ""
    return f"{style.short(row.per)} {unit}".strip()


def axis_text(row: Row, style: Style) -> str:
    """What heads a column or an axis of times: the column's own label if it has one, or its scale is not follow-up."""
    name, unit = style.name(row.time_column), unit_text(row, style)
    if name == row.time_column and unit and not row.entry_column:
        name = style.say("Time")
    return name if unit.casefold() in name.casefold() else f"{name}, {unit}"


def number_text(time: float, style: Style) -> str:
    return style.short(float(f"{time:.5g}") if time < 1e4 else round(time))


def when_text(row: Row, style: Style) -> str:
    """The row's own time, as in "5 years" or "age = 70"."""
    time, unit = _in_best_unit(row, style)
    if not unit or row.entry_column:
        return f"{style.name(row.time_column)} = {number_text(row.at, style)}"
    return f"{number_text(time, style)} {style.phrase(UNITS.get(unit, unit) if time == 1 else unit)}"


def with_time(name: str, row: Row, style: Style) -> str:
    """A measure's name with its time, as in "1-year survival"."""
    if not known(row.at):
        return name
    time, unit = _in_best_unit(row, style)
    if style.language == "en" and unit in UNITS and not row.entry_column:
        return f"{number_text(time, style)}-{UNITS[unit]} {uncapitalized(name)}"
    template = "{measure} up to {time}" if row.quantity.unit == "time" else "{measure} at {time}"
    return style.say(template, measure=name, time=when_text(row, style))


def _in_best_unit(row: Row, style: Style) -> tuple[float, str]:
    """Durations are read as years, but 30 days is better said so."""
    unit, days = style.time_unit or row.time_unit, row.at * 365.25
    if unit == "years" and not row.at.is_integer() and math.isclose(days, round(days), rel_tol=1e-9):
        return round(days), "days"
    return row.at, unit
