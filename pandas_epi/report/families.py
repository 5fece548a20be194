"""Which family of results a row is of. This is decided here alone, from the columns that say what a row is."""

import math
from enum import Enum, auto

from pandas_epi.report.language.wording import DIAGNOSTIC, KINDS
from pandas_epi.result.glossary import Fields


class Family(Enum):
    COUNTS = auto()
    DESCRIPTIVE = auto()
    EFFECT_TABLE = auto()
    COEFFICIENT = auto()
    CONTRAST = auto()
    MODEL_TEST = auto()
    MODEL_FIT = auto()
    PATTERN = auto()
    CRITICAL_REGION = auto()
    TEST = auto()
    CONFOUNDING = auto()
    INTERACTION = auto()
    STRATIFIED = auto()
    DIAGNOSTIC = auto()
    PAIRED = auto()
    SMR = auto()
    BALANCE = auto()
    SUBGROUP = auto()
    EPIDEMIC = auto()
    ROC = auto()
    AREA = auto()
    PLAN = auto()
    CURVE = auto()
    SURVIVAL_TIME = auto()
    EFFECT = auto()
    # Risks and rates, measures of impact, and any measure that is not ours.
    ESTIMATE = auto()


OF_MODELS = frozenset(
    {Family.COEFFICIENT, Family.CONTRAST, Family.MODEL_TEST, Family.MODEL_FIT, Family.PATTERN}
)

# Their rows may come from a table or from a model.
OF_PAPERS = frozenset({Family.EFFECT_TABLE, Family.SUBGROUP})
_BY_HYPOTHESIS = {
    "terms": Family.MODEL_TEST,
    "goodness_of_fit": Family.MODEL_TEST,
    "proportional_hazards": Family.MODEL_TEST,
    "models": Family.MODEL_FIT,
    "critical_region": Family.CRITICAL_REGION,
}
_BY_KIND = dict.fromkeys(KINDS, Family.INTERACTION) | dict.fromkeys(
    ("stratum", "crude", "adjusted"), Family.STRATIFIED
)
_BY_MEASURE = {
    **dict.fromkeys(DIAGNOSTIC, Family.DIAGNOSTIC),
    **dict.fromkeys(("kappa", "paired_odds_ratio"), Family.PAIRED),
    **dict.fromkeys(("odds_ratio", "risk_ratio", "rate_ratio", "prevalence_ratio"), Family.EFFECT),
    **dict.fromkeys(("risk_difference", "rate_difference", "prevalence_difference"), Family.EFFECT),
    **dict.fromkeys(("restricted_mean_difference", "restricted_mean_lost_difference"), Family.EFFECT),
    **dict.fromkeys(
        ("median", "median_follow_up", "restricted_mean", "restricted_mean_lost"), Family.SURVIVAL_TIME
    ),
    "mean_difference": Family.EFFECT,
    "ratio_of_odds_ratios": Family.STRATIFIED,
    "association": Family.TEST,
    "smr": Family.SMR,
}


def family_of(row: Fields) -> Family:
    if row.outcome_level:
        return Family.COUNTS
    if row.variable:
        return Family.DESCRIPTIVE
    if row.solved_for:
        return Family.PLAN
    if row.period_length:
        return Family.EPIDEMIC
    if row.marker_direction:
        return Family.AREA if row.measure else Family.ROC
    if row.kind in ("overall", "subgroup"):
        return Family.SUBGROUP
    if row.measure == "balance":
        return Family.BALANCE
    if row.adjustment:
        return Family.EFFECT_TABLE
    if row.hypothesis:
        return _BY_HYPOTHESIS.get(row.hypothesis, Family.TEST)
    if row.term:
        # A column of that name has its counts.
        return Family.CONTRAST if row.term == "contrast" and math.isnan(row.events) else Family.COEFFICIENT
    if not math.isnan(row.pattern):
        return Family.PATTERN
    if row.model and not row.measure:
        return Family.MODEL_FIT
    if row.time_column and row.measure in ("survival", "risk"):
        return Family.CURVE
    if row.candidate:
        return Family.CONFOUNDING
    if row.kind in _BY_KIND:
        return _BY_KIND[row.kind]
    return Family.ESTIMATE if row.basis else _BY_MEASURE.get(row.measure, Family.ESTIMATE)
