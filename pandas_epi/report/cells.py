"""The text of a result's cells and headers."""

import math
import re
from collections.abc import Sequence

from pandas_epi.names import AT_LEAST, COLON, INTERCEPT, POLYNOMIAL, Product
from pandas_epi.report import times
from pandas_epi.report.flags import is_bare, is_yes
from pandas_epi.report.language.wording import HYPOTHESES
from pandas_epi.report.rows import Row, known
from pandas_epi.report.style import ABSENT, Style, places_for, uncapitalized
from pandas_epi.report.suppression.hidden import Hidden, is_hidden
from pandas_epi.result import notes
from pandas_epi.result.families import Family

_MOST_SHARED = 5
# These are tested for each term, and in a row with no term for all of them together.
OF_EACH_TERM = ("proportional_hazards", "proportional_odds")
# The columns that a row has for its reference too.
OF_AN_ARM = ("events", "total", "time", "mean", "sd", "weighted_percent", "stated_others")


def title(row: Row, style: Style, with_unit: bool = True) -> str:
    """What the row estimates or tests."""
    quantity = row.quantity
    if row.hypothesis in HYPOTHESES:
        return style.say(HYPOTHESES[row.hypothesis], measure=uncapitalized(style.phrase(quantity.title)))
    is_share = row.measure == "risk" and row.family is Family.PATTERN and row.design == "case_control"
    name = style.say("Share of cases") if is_share else style.phrase(quantity.title)
    if row.model and row.measure == "relative_difference":
        name = f"{name} ({style.phrase(row.model)})"
    if row.measure == "risk" and row.competing_event:
        name = style.say("Cumulative incidence")
    if row.time_column and with_unit:
        name = times.with_time(name, row, style)
    if quantity.unit == "time":
        unit = times.unit_text(row, style)
        return f"{name}, {unit}" if unit and with_unit else name
    if quantity.unit == "per":
        per = times.per_text(row, style)
        return style.say("{measure} per {per}", measure=name, per=per) if with_unit and per else name
    return f"{name}, {style.say(quantity.unit)}" if quantity.unit and with_unit else name


def terms_text(terms: list[Product], style: Style) -> str:
    def product(term: Product) -> str:
        whole = COLON.join(term)
        return style.name(whole) if style.name(whole) != whole else " × ".join(map(style.name, term))

    return ", ".join(map(product, terms))


def subject_text(row: Row, style: Style) -> str:
    """The exposure, or the terms, that the row is about."""
    if row.term == INTERCEPT:
        return style.say("Baseline")
    if row.hypothesis in OF_EACH_TERM and not row.term:
        return style.say("All terms")
    return terms_text(row.own_terms, style) if row.term else style.name(row.exposure)


def heading_text(row: Row, style: Style) -> str:
    """The same, and for a slope what it is for each of."""
    text = subject_text(row, style)
    if row.increment_kind == "sd":
        return style.say(
            "{term}, per SD ({amount})", term=text, amount=style.short(float(f"{row.increment:.3g}"))
        )
    is_of_flags = bool(row.term) and len(row.own_terms[0]) > 1 and set(row.own_terms[0]) <= style.flags
    if known(row.increment) or (row.is_slope and not is_of_flags):
        amount = style.short(row.increment if known(row.increment) else 1)
        return style.say("{term}, per {amount}", term=text, amount=amount)
    return text


def level_text(row: Row, style: Style, level: str) -> str:
    if not level or row.family is Family.CONTRAST:
        return level
    if row.family is Family.DOSE_RESPONSE:
        return exposure_text(row, float(level), style)
    if row.own_splines:
        level = re.sub(r"\bnonlinear(?= \d)", style.say("nonlinear"), level)
    return style.levels(row.own_terms[0], level, COLON) if row.term else style.level(row.exposure, level)


def exposure_text(row: Row, value: float, style: Style) -> str:
    """A value on a dose-response curve."""
    knots = row.own_splines[0].knots if row.own_splines else (0.0,)
    return style.among(value, knots[-1] - knots[0])


def arm_text(row: Row, style: Style, level: str) -> str:
    """A level as a column's header, where a bare yes or code would not say of what."""
    text = level_text(row, style, level)
    return f"{subject_text(row, style)}: {text}" if is_bare(text) else text


def versus_text(row: Row, style: Style) -> str:
    """The row's level, against its reference if it compares the two."""
    level, reference = level_text(row, style, row.level), level_text(row, style, row.reference)
    compares = row.is_comparison or row.is_test or (bool(row.term) and not row.comparison)
    if compares and row.level and row.reference and row.level != row.reference:
        return style.say("{level} vs {reference}", level=level, reference=reference)
    return level


def stratum_text(row: Row, style: Style) -> str:
    stratum, earlier = (style.levels(row.strata_names, each) for each in (row.stratum, row.stratum_ref))
    if row.stratum_ref:
        return style.say("{level} vs {reference}", level=stratum, reference=earlier)
    if row.stratum:
        return stratum
    return style.say("Adjusted" if row.is_adjusted else "Crude")


def outcome_text(row: Row, style: Style) -> str:
    name = style.name(row.outcome)
    if not row.outcome and row.first:
        return style.say(
            "{level} vs {reference}",
            level=style.name(row.first),
            reference=style.name(row.second),
        )
    if row.is_ordinal or (row.is_multinomial and not row.event):
        return name
    if row.outcome_order:
        return f"{name} {AT_LEAST}{style.level(row.outcome, row.event.removeprefix(AT_LEAST))}"
    event, nonevent = (style.level(row.outcome, each) for each in (row.event, row.nonevent))
    if row.nonevent:
        return style.say("{level} vs {reference}", level=event, reference=nonevent)
    if not row.event or (is_yes(row.event) and not row.competing_event and is_yes(event)):
        return name
    # "Outcome: outcome = Poor" would say it twice.
    return event if name.lower() in ("outcome", "desfecho") else f"{name} = {event}"


def interval_header(row: Row, style: Style) -> str:
    if not known(row.conf_level):
        return style.say("CI")
    one_sided = row.alternative in ("less", "greater")
    level = style.short(100 * row.conf_level)
    return style.say("one-sided {level}% CI" if one_sided else "{level}% CI", level=level)


def interval_headers(rows: Sequence[Row], style: Style) -> set[str]:
    one_of_each = {(str(row.conf_level), row.alternative): row for row in rows if not row.is_test}
    return {interval_header(row, style) for row in one_of_each.values()}


def with_sizes(rows: list[Row]) -> list[Row]:
    """Add the size that sets each row's decimals: its measure's smallest, so that a column lines up."""

    def size_of(row: Row) -> float:
        sizes = [abs(value) * row.quantity.factor for value in (row.estimate, row.conf_high, row.conf_low)]
        sizes = [size for size in sizes if 0 < size < math.inf] or [math.inf]
        return max(sizes) if row.quantity.signed else sizes[0]

    def kind_of(row: Row) -> tuple[object, ...]:
        return *row.key("measure", "per"), row.is_slope

    if not any(row.quantity.significant for row in rows):
        return rows
    sizes = [size_of(row) for row in rows]
    smallest: dict[tuple[object, ...], float] = {}
    for row, size in zip(rows, sizes, strict=True):
        smallest[kind_of(row)] = min(smallest.get(kind_of(row), math.inf), size)
    # A median of whole days needs no decimals.
    fractional = {
        kind_of(row)
        for row in rows
        if any(each % 1 > 0 for each in (row.estimate, row.conf_low, row.conf_high))
    }
    return [
        row.but(
            size=max(smallest[kind_of(row)], size / 100),
            is_whole=row.quantity.unit == "time" and kind_of(row) not in fractional,
        )
        if row.quantity.significant and size < math.inf
        else row
        for row, size in zip(rows, sizes, strict=True)
    ]


def value_text(row: Row, name: str, style: Style) -> str:
    value = getattr(row, name) * row.quantity.factor
    if _is_far(row, value):
        return style.scientific(value)
    return style.number(value, _places(row, name, style))


def _is_far(row: Row, value: float) -> bool:
    """A ratio per one unit of a badly scaled number can be this far out."""
    is_tiny = not row.quantity.signed and 0 < value < (1e-4 if 0 < row.estimate < 1e-9 else 1e-9)
    return is_tiny or 1e9 <= abs(value) < math.inf


def _places(row: Row, name: str, style: Style) -> int:
    """An estimate or limit never rounds onto zero, nor a limit onto the null, unless it is there."""
    quantity = row.quantity
    value = getattr(row, name) * quantity.factor
    if not math.isfinite(value) or _is_far(row, value):
        return 0
    digits = quantity.digits if style.digits is None else style.digits
    if quantity.significant and style.digits is None and row.size and not row.is_whole:
        digits = max(digits, quantity.significant - 1 - math.floor(math.log10(row.size)))
    # A narrow interval gets the decimals that it needs to show its width.
    width = (row.conf_high - row.conf_low) * quantity.factor
    if 0 < width < math.inf and value and style.digits is None:
        digits = max(digits, min(-math.floor(math.log10(width)), 10))
    apart_from = [] if quantity.signed else [0.0]
    no_effect = math.nan if quantity.no_effect is None else quantity.no_effect
    if name == "estimate" and (row.conf_low > no_effect or row.conf_high < no_effect):
        apart_from.append(no_effect * quantity.factor)
    if quantity.family == "proportion":
        apart_from.append(quantity.factor)
    if name in ("conf_low", "conf_high"):
        apart_from += [no_effect * quantity.factor, row.null * quantity.factor]
    is_large = abs(value) >= 1000 and style.digits is None and not width < 10
    return places_for(value, 0 if is_large else digits, apart_from)


def estimate_parts(row: Row, style: Style) -> list[str]:
    """The estimate and its limits, to the decimals that the most demanding of them needs."""
    if row.is_reference and row.quantity.no_effect == row.estimate == 1:
        return [
            style.number(1, row.quantity.digits if style.digits is None else style.digits),
            ABSENT,
            ABSENT,
        ]
    names, factor = ("estimate", "conf_low", "conf_high"), row.quantity.factor
    places = [_places(row, name, style) for name in names]
    # One limit next to 0 is no reason to write the others to nine places.
    shared = max(each for each in (0, *places) if each <= max(places[0], _MOST_SHARED))
    values = [getattr(row, name) * factor for name in names]
    estimate, low, high = (
        style.scientific(value) if _is_far(row, value) else style.number(value, max(own, shared))
        for value, own in zip(values, places, strict=True)
    )
    if row.is_reference and (row.is_measured or row.quantity.unit == "time"):
        estimate = style.count(0)
    if row.notes.has(notes.MEDIAN_NOT_REACHED, notes.FOLLOW_UP_NOT_REACHED):
        estimate, high = style.say("Not reached"), high if low == ABSENT else style.say("NR")
    elif row.notes.has(notes.LIMIT_NOT_REACHED):
        high = style.say("NR")
    if known(row.opposite_limit):
        other = "{limit} to treat" if row.measure == "number_needed_to_harm" else "{limit} to harm"
        other = style.say(other, limit=value_text(row, "opposite_limit", style))
        high = style.say("{low} to {high}", low=high, high=other)
    return [estimate, low, high]


def estimate_text(row: Row, style: Style) -> str:
    if row.is_test:
        return ""
    if isinstance(row.estimate, Hidden):
        return row.estimate.mark
    if row.is_spline:
        return style.say("Polynomial" if row.own_splines[0].kind == POLYNOMIAL else "Spline")
    estimate, low, high = estimate_parts(row, style)
    if low == high == ABSENT:
        return style.say("{value} (reference)", value=estimate) if row.is_reference else estimate
    return style.interval(estimate, low, high, row.quantity.signed or known(row.opposite_limit))


def p_text(value: float, row: Row, style: Style, is_expected: bool = False) -> str:
    if known(value):
        return style.p_value(value, row.conf_level)
    return ABSENT if is_expected else ""


def p_relation(value: float, row: Row, style: Style) -> str:
    """A p-value in a sentence: "p = 0.275" or "p < 0.001"."""
    text, gap = p_text(value, row, style, is_expected=True), style.journal.around_sign
    sign, number = (text[0], text[1:]) if text[0] in "<>" else ("=", text)
    return gap.join([style.journal.p_letter, sign, number])


def count_text(value: float, style: Style) -> str:
    return style.count(value) if known(value) else ""


def at_reference(row: Row) -> Row:
    """A line for the row's reference level, with that level's counts."""
    no_effect = math.nan if row.quantity.no_effect is None else row.quantity.no_effect
    arm = {name: getattr(row, f"{name}_ref") for name in OF_AN_ARM}
    return row.but(
        level=row.reference, estimate=no_effect, conf_low=math.nan, conf_high=math.nan, is_added=True, **arm
    )


def observed_text(value: float, spread: float, style: Style) -> str:
    """A mean or its SD, to the decimals that show two digits of that SD, or three from 10 up."""
    size = spread if spread > 0 else abs(value)
    digits = max(1 - math.floor(math.log10(size)), 1) if size > 0 else 1
    return style.number(value, 0 if size >= 100 else digits)


def mean_text(row: Row, spread: float, style: Style) -> str:
    if not known(row.mean):
        return ""
    mean, sd = (observed_text(each, spread, style) for each in (row.mean, row.sd))
    return f"{mean} ({sd})"


def counts_text(row: Row, style: Style, with_percent: bool = True) -> str:
    if row.is_ordinal:
        return count_text(row.total, style)
    if known(row.events) and known(row.time):
        return f"{style.count(row.events)}/{time_text(row.time, style)}"
    # The share who had the event is no risk with censoring, nor among two of an outcome's several levels.
    with_percent = with_percent and not (row.time_column or row.is_multinomial)
    if not known(row.events + row.total):
        return ""
    with_percent = with_percent and not is_hidden(row.events, row.total)
    if row.survey_weights and with_percent and known(row.weighted_percent):
        return f"{style.fraction(row.events, row.total, False)} ({style.percent(row.weighted_percent / 100)})"
    return style.fraction(row.events, row.total, with_percent and not row.survey_weights)


def time_text(time: float, style: Style) -> str:
    return style.number(time, 0 if time >= 100 or time.is_integer() else 1, [0])
