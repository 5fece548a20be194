"""How people were ranked for the indices of inequality, and which end is which."""

from pandas_epi.names import split_names
from pandas_epi.report.language.wording import description
from pandas_epi.report.rows import Row
from pandas_epi.report.style import Style
from pandas_epi.result.families import Family


def index_text(row: Row, style: Style) -> str:
    # A methods paragraph puts all of this in parentheses.
    limits = style.phrase(description("any", row.method)).replace("(CR2)", "CR2")
    if row.measure == "concentration_index":
        return style.say("covariance with the rank, with {limits}", limits=limits)
    model = style.phrase(description("models", row.model))
    return style.say("{model} on the rank, with {limits}", model=model, limits=limits)


def ranking_sentence(row: Row, style: Style) -> str:
    if row.family is not Family.INEQUALITY:
        return ""
    ends = [style.level(row.exposure, each) for each in split_names(row.position_ends)]
    low, high = ends or (style.say("the lowest value"), style.say("the highest value"))
    template = "People were ranked by {position}, from {low} (rank 0) to {high} (rank 1)."
    if any(row.groups.values()):
        template = (
            "Within each group, people were ranked by {position}, from {low} (rank 0) to {high} (rank 1)."
        )
    return style.say(template, position=style.name(row.exposure), low=low, high=high)


def direction_sentence(row: Row, style: Style) -> str:
    if row.family is not Family.INEQUALITY:
        return ""
    return style.say(
        "A negative index, or a relative index under 1, means more of the outcome towards rank 0."
    )
