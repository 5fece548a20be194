"""Which counts each family's numbers are made from. A family that is not listed here can't be suppressed."""

import math
from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from pandas_epi.errors import InputError
from pandas_epi.report.rows import Row
from pandas_epi.result.families import Family


class Arrangement(Enum):
    """How a result's counts fit together, which decides what else must go when one is hidden."""

    # Each row is one cell of a table.
    CELLS = auto()
    TABLE_ONE = auto()
    # Columns' counts of missing values, and the patterns that add up to them.
    GAPS = auto()
    # Each row has a line of a table of events by level or by group, and perhaps the reference's line too.
    BY_LEVEL = auto()
    BY_STRATUM = auto()
    # Each row is one time of a curve.
    IN_TIME = auto()
    # A small count in any row hides its whole group.
    TOGETHER = auto()


class MadeFrom(NamedTuple):
    arrangement: Arrangement
    counts: Callable[[Row], Sequence[float]]


def _cell(row: Row) -> list[float]:
    return [row.count]


def _arms(row: Row) -> list[float]:
    """The events, the other people and the total, at the level and at the reference."""
    arms = (row.events, row.total), (row.events_ref, row.total_ref)
    return [count for events, total in arms for count in (events, total - events, total)]


def _model(row: Row) -> list[float]:
    return [*_arms(row), row.n]


def _pairs(row: Row) -> list[float]:
    return [row.both, row.first_only, row.second_only, row.neither, row.total]


def _curve(row: Row) -> list[float]:
    return [row.total, row.at_risk, row.cumulative_events, row.total - row.cumulative_events]


def _threshold(row: Row) -> list[float]:
    """The two arms, and each one's people on either side of the threshold."""
    shares = (row.sensitivity, row.events), (row.specificity, row.total - row.events)
    return [
        *_arms(row),
        *(round(each * people, 6) for share, people in shares for each in (share, 1 - share)),
    ]


MADE_FROM = {
    Family.COUNTS: MadeFrom(Arrangement.CELLS, _cell),
    Family.EPIDEMIC: MadeFrom(Arrangement.CELLS, _cell),
    Family.DESCRIPTIVE: MadeFrom(Arrangement.TABLE_ONE, _cell),
    Family.MISSING: MadeFrom(Arrangement.GAPS, _cell),
    Family.ESTIMATE: MadeFrom(Arrangement.BY_LEVEL, _arms),
    Family.EFFECT: MadeFrom(Arrangement.BY_LEVEL, _arms),
    Family.EFFECT_TABLE: MadeFrom(Arrangement.BY_LEVEL, _arms),
    Family.SMR: MadeFrom(Arrangement.BY_LEVEL, _arms),
    Family.COEFFICIENT: MadeFrom(Arrangement.BY_LEVEL, _model),
    Family.STRATIFIED: MadeFrom(Arrangement.BY_STRATUM, _arms),
    Family.SUBGROUP: MadeFrom(Arrangement.BY_STRATUM, _arms),
    Family.TEST: MadeFrom(Arrangement.TOGETHER, _arms),
    Family.CONFOUNDING: MadeFrom(Arrangement.TOGETHER, _arms),
    Family.INTERACTION: MadeFrom(Arrangement.TOGETHER, _arms),
    Family.INEQUALITY: MadeFrom(Arrangement.TOGETHER, _arms),
    Family.CRITICAL_REGION: MadeFrom(Arrangement.TOGETHER, _arms),
    Family.DIAGNOSTIC: MadeFrom(Arrangement.TOGETHER, _arms),
    Family.BALANCE: MadeFrom(Arrangement.TOGETHER, _arms),
    Family.SURVIVAL_TIME: MadeFrom(Arrangement.TOGETHER, _arms),
    Family.TREND: MadeFrom(Arrangement.TOGETHER, _arms),
    Family.PAIRED: MadeFrom(Arrangement.TOGETHER, _pairs),
    Family.CURVE: MadeFrom(Arrangement.IN_TIME, _curve),
    Family.AREA: MadeFrom(Arrangement.TOGETHER, _threshold),
    Family.CONTRAST: MadeFrom(Arrangement.TOGETHER, _model),
    Family.DOSE_RESPONSE: MadeFrom(Arrangement.TOGETHER, _model),
    Family.MODEL_TEST: MadeFrom(Arrangement.TOGETHER, _model),
    Family.MODEL_FIT: MadeFrom(Arrangement.TOGETHER, _model),
    Family.PATTERN: MadeFrom(Arrangement.TOGETHER, _model),
}
_UNSTATED = (
    "suppress= can't protect this result, since it doesn't say which counts its numbers are made from."
)
WHY_NOT = {
    Family.PLAN: "A plan counts no real people, so it has nothing to suppress. Leave that out.",
    Family.ROC: "Each step of a ROC curve gives a small count away. Report auc() instead.",
}


def check_stated(rows: Sequence[Row]) -> None:
    for family in dict.fromkeys(row.family for row in rows):
        if family not in MADE_FROM:
            raise InputError(WHY_NOT.get(family, _UNSTATED))


def smallest_held(row: Row) -> float:
    """Of the counts in the row's own columns, the smallest above 0. It is infinite if there is none."""
    return min((count for count in MADE_FROM[row.family].counts(row) if count > 0), default=math.inf)


def arrangement_of(row: Row) -> Arrangement:
    return MADE_FROM[row.family].arrangement
