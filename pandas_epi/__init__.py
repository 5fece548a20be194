"""Epidemiological analyses of pandas DataFrames.

Importing the package registers ``df.epi``. Each of its methods is also a function here that takes the frame
first: ``df.epi.odds_ratio(...)`` is ``pandas_epi.odds_ratio(df, ...)``.
"""

from pandas_epi import accessor as accessor
from pandas_epi import convert, datasets, fit, plot
from pandas_epi.analyses.models.comparison import compare_models
from pandas_epi.analyses.models.model import Model
from pandas_epi.analyses.models.tidy import exposure_model, logistic, odds_ratio_regression, poisson
from pandas_epi.analyses.paired.agreement import kappa
from pandas_epi.analyses.paired.diagnostic import diagnostic_accuracy
from pandas_epi.analyses.paired.matched import matched, mcnemar
from pandas_epi.analyses.papers.effect_table import effect_table
from pandas_epi.analyses.papers.summary import summary
from pandas_epi.analyses.papers.table_one import table_one
from pandas_epi.analyses.rates.impact import absolute_risk, impact
from pandas_epi.analyses.rates.interaction import interaction
from pandas_epi.analyses.rates.rates import rate, rate_difference, rate_ratio
from pandas_epi.analyses.rates.relative_difference import relative_difference
from pandas_epi.analyses.rates.standardization import smr, standardize
from pandas_epi.analyses.strata.confounding import confounding
from pandas_epi.analyses.strata.critical_region import critical_region
from pandas_epi.analyses.strata.effect_trend import effect_trend_test
from pandas_epi.analyses.strata.homogeneity import chi_square_partition, compare_strata, homogeneity_test
from pandas_epi.analyses.strata.simultaneous import simultaneous_odds_ratios
from pandas_epi.analyses.strata.stratified import mantel_haenszel, stratified
from pandas_epi.analyses.strata.trend import trend_test
from pandas_epi.analyses.tables.association import association_test
from pandas_epi.analyses.tables.counts import counts, crosstab, from_counts
from pandas_epi.analyses.tables.effects import (
    odds_ratio,
    prevalence_difference,
    prevalence_ratio,
    risk_difference,
    risk_ratio,
)
from pandas_epi.analyses.tables.proportions import prevalence, risk
from pandas_epi.errors import ColumnError, EpiError, EpiWarning, InputError, LimitError, MissingExtraError
from pandas_epi.report.methods import methods_text
from pandas_epi.report.report import Report, report, side_by_side, to_latex, to_markdown
from pandas_epi.result import Result

__version__ = "0.1.0"

__all__ = [
    "ColumnError",
    "EpiError",
    "EpiWarning",
    "InputError",
    "LimitError",
    "MissingExtraError",
    "Model",
    "Report",
    "Result",
    "absolute_risk",
    "association_test",
    "chi_square_partition",
    "compare_models",
    "compare_strata",
    "confounding",
    "convert",
    "counts",
    "critical_region",
    "crosstab",
    "datasets",
    "diagnostic_accuracy",
    "effect_table",
    "effect_trend_test",
    "exposure_model",
    "fit",
    "from_counts",
    "homogeneity_test",
    "impact",
    "interaction",
    "kappa",
    "logistic",
    "mantel_haenszel",
    "matched",
    "mcnemar",
    "methods_text",
    "odds_ratio",
    "odds_ratio_regression",
    "plot",
    "poisson",
    "prevalence",
    "prevalence_difference",
    "prevalence_ratio",
    "rate",
    "rate_difference",
    "rate_ratio",
    "relative_difference",
    "report",
    "risk",
    "risk_difference",
    "risk_ratio",
    "side_by_side",
    "simultaneous_odds_ratios",
    "smr",
    "standardize",
    "stratified",
    "summary",
    "table_one",
    "to_latex",
    "to_markdown",
    "trend_test",
]
