"""The text of a result's cells and headers."""

import math

from pandas_epi.report.language.wording import DIAGNOSTIC, HYPOTHESES, quantity_of
from pandas_epi.report.records import Record, key_of, known
from pandas_epi.report.style import ABSENT, Style, uncapitalized
from pandas_epi.result import notes


def is_test(record: Record) -> bool:
    """Whether the row has no estimate to show, as for a test or a model's statistics."""
    return (
        bool(record["hypothesis"] or (record["model"] and not record["measure"]))
        or record["measure"] == "association"
    )


def is_overall(record: Record) -> bool:
    """A test of a whole table, where levels are not compared one by one."""
    return record["measure"] == "association" or (
        record["hypothesis"] in ("association", "trend") and not record["measure"]
    )


def is_across_strata(record: Record) -> bool:
    """A test that compares the strata, where others adjust for them."""
    return record["hypothesis"] not in ("", "critical_region") and bool(record["measure"])


def is_diagnostic(record: Record) -> bool:
    return record["measure"] in DIAGNOSTIC


def is_comparison(record: Record) -> bool:
    compares = quantity_of(record).no_effect is not None and not is_diagnostic(record)
    return compares and bool(record["reference"]) and not record["term"] and not is_test(record)


def is_adjusted(record: Record) -> bool:
    return bool(record["strata"]) and record["kind"] in ("", "adjusted")


def title(record: Record, style: Style, with_unit: bool = True) -> str:
    """What the row estimates or tests."""
    quantity = quantity_of(record)
    if record["hypothesis"] in HYPOTHESES:
        return style.say(
            HYPOTHESES[record["hypothesis"]], measure=uncapitalized(style.phrase(quantity.title))
        )
    name = style.phrase(quantity.title)
    if record["model"] and record["measure"] == "relative_difference":
        name = f"{name} ({style.phrase(record['model'])})"
    if quantity.unit == "per":
        per = style.say("{measure} per {per}", measure=name, per=style.short(record["per"]))
        return per if with_unit and known(record["per"]) and record["per"] != 1 else name
    return f"{name}, {style.say(quantity.unit)}" if quantity.unit and with_unit else name


def is_baseline(record: Record) -> bool:
    """An intercept that is no ratio, which papers leave out."""
    return record["term"] == "(Intercept)" and record["measure"] in ("odds", "risk", "rate")


def term_text(record: Record, style: Style) -> str:
    """A term, or a list of terms, with the columns' labels."""
    if record["term"] == "(Intercept)":
        return style.say("Baseline")
    return ", ".join(
        " × ".join(map(style.name, each.split(":"))) if style.name(each) == each else style.name(each)
        for each in (record["term"] or record["terms"]).split(", ")
    )


def level_text(record: Record, style: Style, versus: bool = False) -> str:
    level, reference = (
        style.stratum(record["term"], record[name], ":")
        if record["term"]
        else style.level(record["exposure"], record[name])
        for name in ("level", "reference")
    )
    if (
        versus
        and record["level"]
        and record["reference"]
        and (is_comparison(record) or is_test(record) or record["term"])
    ):
        return style.say("{level} vs {reference}", level=level, reference=reference)
    return level if record["level"] else ""


def outcome_text(record: Record, style: Style) -> str:
    name = style.name(record["outcome"])
    if not record["outcome"] and record["first"]:
        return style.say(
            "{level} vs {reference}",
            level=style.name(record["first"]),
            reference=style.name(record["second"]),
        )
    event, nonevent = (style.level(record["outcome"], record[part]) for part in ("event", "nonevent"))
    if record["nonevent"]:
        return style.say("{level} vs {reference}", level=event, reference=nonevent)
    return name if record["event"] in ("", "True", "1") else f"{name} = {event}"


def interval_header(record: Record, style: Style) -> str:
    if not known(record["conf_level"]):
        return style.say("CI")
    one_sided = record["alternative"] in ("less", "greater")
    level = style.short(100 * record["conf_level"])
    return style.say("one-sided {level}% CI" if one_sided else "{level}% CI", level=level)


def with_sizes(records: list[Record]) -> list[Record]:
    """Add the size that sets each row's decimals: its measure's smallest, so that a column lines up."""

    def size_of(record: Record) -> float:
        quantity = quantity_of(record)
        sizes = [abs(record[name]) * quantity.factor for name in ("estimate", "conf_high", "conf_low")]
        sizes = [size for size in sizes if 0 < size < math.inf] or [math.inf]
        return max(sizes) if quantity.signed else sizes[0]

    sizes = [size_of(record) for record in records]
    smallest: dict[tuple[str, ...], float] = {}
    for record, size in zip(records, sizes, strict=True):
        key = key_of(record, ("measure", "per"))
        smallest[key] = min(smallest.get(key, math.inf), size)
    return [
        record
        | {"size": max(smallest[key_of(record, ("measure", "per"))], size / 100) if size < math.inf else 0}
        for record, size in zip(records, sizes, strict=True)
    ]


def value_text(record: Record, name: str, style: Style) -> str:
    """An estimate or limit, which never rounds onto zero, nor a limit onto the null, unless it is there."""
    quantity = quantity_of(record)
    value = record[name] * quantity.factor
    digits = quantity.digits if style.digits is None else style.digits
    if quantity.significant and style.digits is None and record.get("size"):
        digits = max(digits, quantity.significant - 1 - math.floor(math.log10(record["size"])))
    # A narrow interval gets the decimals that it needs to show its width.
    width = (record["conf_high"] - record["conf_low"]) * quantity.factor
    if 0 < width < math.inf and style.digits is None:
        digits = max(digits, min(-math.floor(math.log10(width)), 10))
    apart_from = [] if quantity.signed else [0.0]
    if name == "estimate" and quantity.no_effect is not None:
        excluded = record["conf_low"] > quantity.no_effect or record["conf_high"] < quantity.no_effect
        apart_from += [quantity.no_effect * quantity.factor] * excluded
    if quantity.family == "proportion":
        apart_from.append(quantity.factor)
    if name in ("conf_low", "conf_high"):
        no_effect = math.nan if quantity.no_effect is None else quantity.no_effect
        apart_from += [no_effect * quantity.factor, record["null"] * quantity.factor]
    return style.number(value, 0 if abs(value) >= 1000 and style.digits is None else digits, apart_from)


def estimate_text(record: Record, style: Style) -> str:
    if is_test(record):
        return ""
    estimate, low, high = (value_text(record, name, style) for name in ("estimate", "conf_low", "conf_high"))
    if low == high == ABSENT:
        return (
            style.say("{value} (reference)", value=estimate)
            if record["note"].startswith(notes.REFERENCE)
            else estimate
        )
    if known(record["opposite_limit"]):
        other = "{limit} to treat" if record["measure"] == "number_needed_to_harm" else "{limit} to harm"
        other = style.say(other, limit=value_text(record, "opposite_limit", style))
        return style.interval(estimate, low, style.say("{low} to {high}", low=high, high=other), signed=True)
    return style.interval(estimate, low, high, quantity_of(record).signed)


def reference_text(record: Record, style: Style) -> str:
    no_effect = value_text(
        record | {"estimate": quantity_of(record).no_effect, "conf_low": math.nan, "conf_high": math.nan},
        "estimate",
        style,
    )
    return style.say("{value} (reference)", value=no_effect)


def p_text(record: Record, style: Style, name: str = "p_value") -> str:
    if known(record[name]):
        return style.p_value(record[name], record["conf_level"])
    is_expected = (
        (
            is_test(record)
            and bool(record["hypothesis"] or record["measure"])
            and record["hypothesis"] not in ("critical_region", "models")
        )
        if name == "p_value"
        else record["candidate"]
    )
    return ABSENT if is_expected else ""


def counts_text(record: Record, style: Style, suffix: str = "", with_percent: bool = True) -> str:
    events, total, time = (record[name + suffix] for name in ("events", "total", "time"))
    if known(events) and known(time):
        return f"{style.count(events)}/{time_text(time, style)}"
    return style.fraction(events, total, with_percent) if known(events) and known(total) else ""


def time_text(time: float, style: Style) -> str:
    return style.number(time, 0 if time >= 100 or time.is_integer() else 1, [0])
