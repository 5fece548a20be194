"""What a table's notes and a methods paragraph say of splines."""

from collections.abc import Sequence

from pandas_epi.names import Spline
from pandas_epi.report.language.wording import description
from pandas_epi.report.rows import Row, known
from pandas_epi.report.style import Style
from pandas_epi.result.families import Family


def spline_sentences(rows: Sequence[Row], style: Style, in_prose: bool = False) -> list[str]:
    template = "We modelled {term} as {spline}." if in_prose else "Curve for {term}: {spline}."
    one_of_each = {row.splines: row for row in rows}.values()
    return [
        style.say(template, term=style.name(spline.label), spline=_described(spline, style))
        for spline in dict.fromkeys(spline for row in one_of_each for spline in row.model_splines)
    ]


def _described(spline: Spline, style: Style) -> str:
    kind = style.phrase(description("splines", spline.kind))
    if not spline.knots:
        return kind
    knots = [style.among(knot, spline.knots[-1] - spline.knots[0]) for knot in spline.knots]
    # They all get the decimals of the longest.
    point = style.number(0, 1)[1]
    places = max(len(knot.partition(point)[2]) for knot in knots)
    if places:
        knots = [f"{whole}{point}{rest:0<{places}}" for whole, _, rest in (k.partition(point) for k in knots)]
    # A comma can't separate numbers that have commas of their own.
    if any("," in knot for knot in knots):
        knots = ["; ".join(knots[:-1]), knots[-1]]
    return style.say("{spline} with knots at {knots}", spline=kind, knots=style.listing(knots))


def joint_test_text(row: Row, style: Style) -> str:
    return style.phrase(description("terms", row.association_method))


def purposes_of_joint_test(row: Row, style: Style) -> list[str]:
    """What a spline's tests were for, unless the row gives them as those of a whole exposure."""
    if row.family is Family.DOSE_RESPONSE:
        tests = {
            style.say("the overall association"): row.overall_p_value,
            style.say("non-linearity"): row.nonlinearity_p_value,
        }
        return [purpose for purpose, p_value in tests.items() if known(p_value)]
    is_tested = row.is_spline and known(row.p_value) and not known(row.overall_p_value)
    return [style.say("each curve as a whole")] if is_tested else []


def joint_test_sentence(row: Row, style: Style) -> str:
    if row.family is Family.DOSE_RESPONSE and (known(row.overall_p_value) or known(row.nonlinearity_p_value)):
        return style.say("P-values for the whole curve: {method}.", method=joint_test_text(row, style))
    if not (row.is_spline and known(row.p_value)):
        return ""
    template = "A curve has no single estimate; its p-value tests all its coefficients ({method})."
    return style.say(template, method=joint_test_text(row, style))
