"""A row without its estimate, or without its counts too."""

import math

from pandas_epi.report.rows import Row, known
from pandas_epi.report.suppression.hidden import Hidden, is_hidden
from pandas_epi.result import notes
from pandas_epi.result.glossary import GLOSSARY

_PEOPLE = (
    *("events", "total", "events_ref", "total_ref", "cumulative_events", "at_risk"),
    *("both", "first_only", "second_only", "neither", "n"),
)
_SETTINGS = (
    *("at", "time", "time_ref", "per", "conf_level", "null", "increment", "threshold", "alpha"),
    *("missing_percent", "exposure_value"),
)
_DERIVED = [name for name, entry in GLOSSARY.items() if entry.kind == "number" and name not in _SETTINGS]
_OF_ALL_LEVELS = [name for name in _DERIVED if name.endswith("_p_value")] + ["weight"]
_P_VALUES = ("p_value", "overall_p_value", "nonlinearity_p_value", "trend_p_value", "interaction_p_value")


def _withheld(row: Row, names: list[str]) -> dict[str, float]:
    """A p-value keeps its cell, for the asterisk."""
    return {name: Hidden() if name in _P_VALUES and known(getattr(row, name)) else math.nan for name in names}


def without_joint_tests(row: Row) -> Row:
    return row.but(**_withheld(row, _OF_ALL_LEVELS))


def without_estimate(row: Row) -> Row:
    kept = row.notes.about_the_sample
    blank = row.but(**_withheld(row, _DERIVED), notes=kept, method="", direction="", reading="")
    # The informative sets are the sum of the two kinds of discordant pair, and the counts give their difference.
    if row.in_matched_sets:
        blank = blank.but(n_strata=Hidden(), n_uninformative=Hidden())
    if known(row.difference_before):
        blank = blank.but(difference_before=Hidden(), difference_after=Hidden())
    if row.is_reference:
        return blank.but(estimate=row.estimate, notes=kept.plus(notes.REFERENCE()))
    return blank if row.is_test else blank.but(estimate=Hidden())


def without_counts(row: Row) -> Row:
    return without_estimate(row).but(**{name: Hidden() for name in _PEOPLE if known(getattr(row, name))})


def is_withheld(row: Row) -> bool:
    return is_hidden(row.estimate, row.p_value, row.difference_before)
