"""Fitted models: ``df.epi.fit.logistic(...)`` is ``pandas_epi.fit.logistic(df, ...)``."""

from pandas_epi.analyses.models import case_control, hazards, outcomes, regression
from pandas_epi.analyses.models.model import self_contained

logistic = self_contained(regression.logistic)
poisson = self_contained(regression.poisson)
linear = self_contained(regression.linear)
ordinal = self_contained(outcomes.ordinal)
multinomial = self_contained(outcomes.multinomial)
negative_binomial = self_contained(outcomes.negative_binomial)
cox = self_contained(hazards.cox)
odds_ratio_regression = self_contained(case_control.odds_ratio_regression)
exposure_model = self_contained(case_control.exposure_model)

__all__ = [
    "cox",
    "exposure_model",
    "linear",
    "logistic",
    "multinomial",
    "negative_binomial",
    "odds_ratio_regression",
    "ordinal",
    "poisson",
]
