"""The rows of a result that a reader is shown."""

from pandas_epi.report.rows import Row

_OF_HARM = ("attributable_fraction_exposed", "attributable_fraction_population")


def with_fitting_fractions(rows: list[Row]) -> list[Row]:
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
