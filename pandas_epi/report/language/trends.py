"""How a time trend was fitted, in words."""

from pandas_epi.report.rows import Row, known
from pandas_epi.report.style import Style

_JOINPOINTS = {
    "given": "The joinpoints were specified, and the average weights each segment by its length.",
    "search": (
        "Joinpoints were placed by a search of the observed periods, and the limits allow for that. The average "
        "weights each segment by its length."
    ),
    "bic": (
        "The number of joinpoints, up to three, was chosen by the Bayesian information criterion (BIC3), and their "
        "places by a search of the observed periods. The average weights each segment by its length."
    ),
}


def span_text(row: Row, style: Style) -> str:
    first, last = (style.level(row.period_column, each) for each in (row.period_from, row.period_to))
    if not (first and last):
        return ""
    if first == last:
        return first
    return (
        f"{first}–{last}" if (first + last).isdigit() else style.say("{low} to {high}", low=first, high=last)
    )


def observed_text(row: Row, style: Style) -> str:
    """What the trend is in."""
    if known(row.per):
        return style.say("Standardised rate" if row.strata else "Rate")
    return style.say("Standardised proportion" if row.strata else "Proportion")


def trend_sentence(row: Row, style: Style) -> str:
    if not row.period_column:
        return ""
    template = "The trend is in the logarithm of the {measure}, over {column}."
    said = [
        style.say(template, measure=observed_text(row, style).lower(), column=style.name(row.period_column))
    ]
    if row.joinpoint_method:
        said.append(style.phrase(_JOINPOINTS.get(row.joinpoint_method, "")))
    if row.interruption:
        template = "The level and the slope could change from {period}, and both changes are ratios."
        said.append(style.say(template, period=style.level(row.period_column, row.interruption)))
    if known(row.season_length):
        template = "Harmonic terms allowed for a season of {count} periods."
        said.append(style.say(template, count=style.short(row.season_length)))
    return " ".join(said)
