"""A plan as a sentence for the protocol."""

from pandas_epi.report.language.wording import description
from pandas_epi.report.rows import Row, known
from pandas_epi.report.style import Style


def plan_sentence(row: Row, style: Style) -> str:
    return " ".join([_claim(row, style), *map(style.note, row.notes.shown)])


def _claim(row: Row, style: Style) -> str:
    remarks = ", ".join(assumptions(row, style))
    if row.measure == "prevalence":
        return style.say(
            "A sample of {n} people estimates a prevalence of {expected} to within {margin} percentage points, with "
            "{level} confidence ({method}).",
            n=style.count(row.n),
            expected=percent_text(row.expected, style),
            margin=number_text(100 * row.margin, style),
            level=percent_text(row.conf_level, style),
            method=remarks,
        )
    return style.say(
        "With {size}, the study has {power} power to detect {effect}, at a two-sided level of {alpha} ({method}).",
        size=_size(row, style),
        power=percent_text(row.power, style),
        effect=_effect(row, style),
        alpha=percent_text(row.alpha, style),
        method=remarks,
    )


def assumptions(row: Row, style: Style) -> list[str]:
    found = [style.phrase(description("plans", row.method))]
    if row.correction:
        found.append(style.say("with continuity correction"))
    if row.design_effect != 1:
        found.append(style.say("design effect {value}", value=number_text(row.design_effect, style)))
    if known(row.population):
        found.append(style.say("population of {value}", value=style.count(row.population)))
    return found


def number_text(value: float, style: Style) -> str:
    return style.short(
        float(f"{value:.3g}") if abs(value) < 100 and float(f"{value:.3g}") != 1 else round(value, 3)
    )


def percent_text(share: float, style: Style) -> str:
    return f">{style.number(99.9, 1)}%" if 0.9995 <= share < 1 else f"{number_text(100 * share, style)}%"


def _size(row: Row, style: Style) -> str:
    total, total_ref, n = (style.count(each) for each in (row.total, row.total_ref, row.n))
    # Arms are rounded up, so they may not add up to a size that was given.
    is_split = row.total + row.total_ref == row.n
    if row.measure == "odds_ratio" and is_split:
        return style.say("{cases} cases and {controls} controls", cases=total, controls=total_ref)
    people = style.say(
        "{n} people ({exposed} in one arm and {unexposed} in the reference arm)",
        n=n,
        exposed=total,
        unexposed=total_ref,
    )
    if not is_split:
        people = style.say("{n} people in groups of 1 to {ratio}", n=n, ratio=number_text(row.ratio, style))
    elif row.total == row.total_ref:
        people = style.say("{n} people ({each} in each arm)", n=n, each=total)
    if row.measure != "hazard_ratio":
        return people
    events = style.say("{count} events", count=style.count(row.events))
    if known(row.n):
        return style.say("{events} among {people}", events=events, people=people)
    return (
        events
        if row.ratio == 1
        else style.say(
            "{events} and arms of 1 to {ratio}", events=events, ratio=number_text(row.ratio, style)
        )
    )


def _effect(row: Row, style: Style) -> str:
    if row.measure == "risk_ratio":
        own, base = (percent_text(each, style) for each in (row.risk_ref * row.risk_ratio, row.risk_ref))
        return style.say(
            "a risk ratio of {value} ({own} against {base})",
            value=number_text(row.risk_ratio, style),
            own=own,
            base=base,
        )
    if row.measure == "odds_ratio":
        base = percent_text(row.exposed_controls, style)
        return style.say(
            "an odds ratio of {value} where {base} of controls are exposed",
            value=number_text(row.odds_ratio, style),
            base=base,
        )
    if row.measure == "hazard_ratio":
        return style.say("a hazard ratio of {value}", value=number_text(row.hazard_ratio, style))
    value, sd = number_text(row.difference, style), number_text(row.sd, style)
    return style.say("a difference in means of {value} (SD {sd})", value=value, sd=sd)
