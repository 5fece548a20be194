"""Epidemiological analyses of pandas DataFrames.

Importing the package registers ``df.epi``. Each of its methods is also a function here that takes the frame
first: ``df.epi.odds_ratio(...)`` is ``pandas_epi.odds_ratio(df, ...)``.
"""

import sys
from typing import TYPE_CHECKING

from pandas_epi import (
    accessor as accessor,
    convert as convert,
    datasets as datasets,
    fit as fit,
    plan as plan,
    plot as plot,
)
from pandas_epi.analyses.adjusted.balance import balance as balance
from pandas_epi.analyses.adjusted.e_value import e_value as e_value
from pandas_epi.analyses.adjusted.effects import adjusted_effect as adjusted_effect
from pandas_epi.analyses.adjusted.means import mean as mean, mean_difference as mean_difference
from pandas_epi.analyses.field.markers import auc as auc, roc as roc
from pandas_epi.analyses.field.outbreak import epidemic_curve as epidemic_curve
from pandas_epi.analyses.missing.imputations import imputations as imputations
from pandas_epi.analyses.missing.impute import impute as impute
from pandas_epi.analyses.missing.missing_values import missing_values as missing_values
from pandas_epi.analyses.models.model import Model as Model, compare_models as compare_models
from pandas_epi.analyses.models.tidy import (
    cox as cox,
    exposure_model as exposure_model,
    linear as linear,
    logistic as logistic,
    multinomial as multinomial,
    negative_binomial as negative_binomial,
    odds_ratio_regression as odds_ratio_regression,
    ordinal as ordinal,
    poisson as poisson,
)
from pandas_epi.analyses.paired.agreement import kappa as kappa
from pandas_epi.analyses.paired.diagnostic import diagnostic_accuracy as diagnostic_accuracy
from pandas_epi.analyses.paired.matched import matched as matched, mcnemar as mcnemar
from pandas_epi.analyses.papers.dose_response import dose_response as dose_response
from pandas_epi.analyses.papers.effect_table import effect_table as effect_table
from pandas_epi.analyses.papers.subgroups import subgroups as subgroups
from pandas_epi.analyses.papers.summary import summary as summary
from pandas_epi.analyses.papers.table_one import table_one as table_one
from pandas_epi.analyses.rates.impact import absolute_risk as absolute_risk, impact as impact
from pandas_epi.analyses.rates.inequality import inequality as inequality
from pandas_epi.analyses.rates.interaction import interaction as interaction
from pandas_epi.analyses.rates.rates import (
    rate as rate,
    rate_difference as rate_difference,
    rate_ratio as rate_ratio,
)
from pandas_epi.analyses.rates.relative_difference import relative_difference as relative_difference
from pandas_epi.analyses.rates.standardization import smr as smr, standardize as standardize
from pandas_epi.analyses.strata.confounding import confounding as confounding
from pandas_epi.analyses.strata.critical_region import critical_region as critical_region
from pandas_epi.analyses.strata.effect_trend import effect_trend_test as effect_trend_test
from pandas_epi.analyses.strata.homogeneity import (
    chi_square_partition as chi_square_partition,
    compare_strata as compare_strata,
    homogeneity_test as homogeneity_test,
)
from pandas_epi.analyses.strata.simultaneous import simultaneous_odds_ratios as simultaneous_odds_ratios
from pandas_epi.analyses.strata.stratified import mantel_haenszel as mantel_haenszel, stratified as stratified
from pandas_epi.analyses.strata.trend import trend_test as trend_test
from pandas_epi.analyses.surveillance.time_trend import time_trend as time_trend
from pandas_epi.analyses.survival.curves import (
    survival as survival,
    survival_effect as survival_effect,
    survival_time as survival_time,
)
from pandas_epi.analyses.survival.logrank import logrank_test as logrank_test
from pandas_epi.analyses.survival.person_time import split_time as split_time
from pandas_epi.analyses.tables.association import association_test as association_test
from pandas_epi.analyses.tables.counts import (
    counts as counts,
    crosstab as crosstab,
    from_counts as from_counts,
)
from pandas_epi.analyses.tables.design import survey as survey
from pandas_epi.analyses.tables.effects import (
    odds_ratio as odds_ratio,
    prevalence_difference as prevalence_difference,
    prevalence_ratio as prevalence_ratio,
    risk_difference as risk_difference,
    risk_ratio as risk_ratio,
)
from pandas_epi.analyses.tables.proportions import prevalence as prevalence, risk as risk
from pandas_epi.data.survey import Survey as Survey
from pandas_epi.errors import (
    ColumnError as ColumnError,
    EpiError as EpiError,
    EpiWarning as EpiWarning,
    InputError as InputError,
    LimitError as LimitError,
    MissingExtraError as MissingExtraError,
)
from pandas_epi.pipeline.imputation.imputations import Imputations as Imputations
from pandas_epi.report.inline import inline as inline
from pandas_epi.report.language.methods import methods_text as methods_text
from pandas_epi.report.report import (
    Report as Report,
    report as report,
    side_by_side as side_by_side,
    to_latex as to_latex,
    to_markdown as to_markdown,
)
from pandas_epi.result import Result as Result

__version__ = "0.2.0"

# Importing a call above is all that it takes to export it and make it a method. Type checkers read the imports.
if not TYPE_CHECKING:
    __all__ = sorted(name for name, each in globals().items() if callable(each) and name[0] != "_")
    __all__ += ["convert", "datasets", "fit", "plan", "plot"]
accessor.bind(sys.modules[__name__])
