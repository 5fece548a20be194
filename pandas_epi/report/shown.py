"""The rows of a result that a reader is shown."""

import math

from pandas_epi.report.rows import Row, known
from pandas_epi.result import notes
from pandas_epi.result.note import Kind

_OF_HARM = ("attributable_fraction_exposed", "attributable_fraction_population")
_OF_A_COEFFICIENT = (
    *("estimate", "conf_low", "conf_high", "coefficient", "std_error", "statistic", "dof", "denominator_dof"),
    *("increment", "overall_p_value"),
)


def shown_rows(rows: list[Row]) -> list[Row]:
    return _with_one_line_a_spline(_with_fitting_fractions(rows))


def _with_one_line_a_spline(rows: list[Row]) -> list[Row]:
    """The coefficients of a basis are no effects, so their joint test stands for them all."""
    found, seen = [], set()
    for row in rows:
        if not (row.is_spline and row.level):
            found.append(row)
            continue
        key = row.key(
            *row.groups, "outcome", "event", "term", "terms", "splines", "method", "overall_p_value"
        )
        if key not in seen:
            seen.add(key)
            found.append(_as_joint_test(row))
    return found


def _as_joint_test(row: Row) -> Row:
    said = row.notes.without(notes.SPLINE_BASIS)
    if known(row.overall_p_value):
        # Why one coefficient has no estimate is of no matter to the test, unless another term has taken its part.
        said = said.only(lambda note: note.kind is not Kind.REASON or note.is_any(notes.COLLINEAR))
    blank = dict.fromkeys(_OF_A_COEFFICIENT, math.nan)
    return row.but(
        **blank, level="", reference="", increment_kind="", p_value=row.overall_p_value, notes=said
    )


def _with_fitting_fractions(rows: list[Row]) -> list[Row]:
    """A harmful exposure has attributable fractions, and a protective one a prevented fraction.

    A negative fraction stays where the user has kept no other.
    """

    def sample(row: Row) -> tuple[str, ...]:
        return row.key(*row.groups, "exposure", "level", "outcome", "strata")

    harmful = {sample(row) for row in rows if row.measure in _OF_HARM and row.estimate > 0}
    protective = {sample(row) for row in rows if row.measure == "prevented_fraction" and row.estimate > 0}

    def fits(row: Row) -> bool:
        if row.measure == "prevented_fraction" and row.estimate < 0:
            return sample(row) not in harmful
        return not (row.measure in _OF_HARM and row.estimate < 0 and sample(row) in protective)

    return list(filter(fits, rows))
