"""The family of a row that stores none: one saved by version 0.1 or 0.2, or built by hand."""

import math

from pandas_epi.report.language.wording import DIAGNOSTIC, KINDS
from pandas_epi.result.families import Family
from pandas_epi.result.glossary import Fields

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


def inferred_family(row: Fields) -> Family:
    if row.outcome_level:
        return Family.COUNTS
    if not math.isnan(row.exposure_value):
        return Family.DOSE_RESPONSE
    if row.kind in ("column", "complete", "pattern", "other"):
        return Family.MISSING
    if row.variable:
        return Family.DESCRIPTIVE
    if row.solved_for:
        return Family.PLAN
    if row.position_ends:
        return Family.INEQUALITY
    if row.period_column:
        return Family.TREND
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
