"""What a table's notes and a methods paragraph say of splines."""

from collections.abc import Sequence

from pandas_epi.names import Spline
from pandas_epi.report.language.wording import description
from pandas_epi.report.rows import Row, known
from pandas_epi.report.style import Style


def spline_sentences(rows: Sequence[Row], style: Style, in_prose: bool = False) -> list[str]:
    template = "We modelled {term} as {spline}." if in_prose else "The model has {term} as {spline}."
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
    # A comma can't separate numbers that have commas of their own.
    if any("," in knot for knot in knots):
        knots = ["; ".join(knots[:-1]), knots[-1]]
    return style.say("{spline} with knots at {knots}", spline=kind, knots=style.listing(knots))


def joint_test_text(row: Row, style: Style) -> str:
    return style.phrase(description("terms", row.association_method))


def joint_test_sentence(row: Row, style: Style) -> str:
    if not (row.is_spline and known(row.p_value)):
        return ""
    template = "A curve has no single estimate; its p-value tests all its coefficients ({method})."
    return style.say(template, method=joint_test_text(row, style))
