"""The families of results. Each row stores its own, which decides its layout and how its small counts are hidden."""

from enum import Enum


class Family(Enum):
    """Saved results hold these values, so they never change."""

    COUNTS = "counts"
    DESCRIPTIVE = "descriptive"
    # Risks, rates and means, and measures of impact.
    ESTIMATE = "estimate"
    EFFECT = "effect"
    TEST = "test"
    STRATIFIED = "stratified"
    CONFOUNDING = "confounding"
    INTERACTION = "interaction"
    INEQUALITY = "inequality"
    CRITICAL_REGION = "critical_region"
    SMR = "smr"
    PAIRED = "paired"
    DIAGNOSTIC = "diagnostic"
    COEFFICIENT = "coefficient"
    CONTRAST = "contrast"
    MODEL_TEST = "model_test"
    MODEL_FIT = "model_fit"
    PATTERN = "pattern"
    BALANCE = "balance"
    EFFECT_TABLE = "effect_table"
    SUBGROUP = "subgroup"
    DOSE_RESPONSE = "dose_response"
    CURVE = "curve"
    SURVIVAL_TIME = "survival_time"
    EPIDEMIC = "epidemic"
    TREND = "trend"
    ROC = "roc"
    AREA = "area"
    PLAN = "plan"
    MISSING = "missing"
    # For a call that names no family. Its rows get the general layout, and can't be suppressed.
    OTHER = "other"

    @classmethod
    def _missing_(cls, value: object) -> "Family":
        """A later version may have saved a family that this one doesn't know."""
        return cls.OTHER


OF_MODELS = frozenset(
    {Family.COEFFICIENT, Family.CONTRAST, Family.MODEL_TEST, Family.MODEL_FIT, Family.PATTERN}
)
# Their rows may come from a table or from a model.
OF_PAPERS = frozenset({Family.EFFECT_TABLE, Family.SUBGROUP, Family.DOSE_RESPONSE})
