"""``df.epi``: the public functions, bound to a frame."""

from collections.abc import Callable
from importlib import import_module
from types import MethodType
from typing import Any

import pandas as pd

from pandas_epi import fit as fitting
from pandas_epi import plot as plotting
from pandas_epi.after_import import after_import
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
from pandas_epi.analyses.tables.counts import counts, crosstab
from pandas_epi.analyses.tables.effects import (
    odds_ratio,
    prevalence_difference,
    prevalence_ratio,
    risk_difference,
    risk_ratio,
)
from pandas_epi.analyses.tables.proportions import prevalence, risk
from pandas_epi.report.methods import methods_text
from pandas_epi.report.report import report, to_latex, to_markdown


class _Bound:
    """Binds a function to the accessor's frame, so both share one signature and one docstring."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def __get__(self, accessor: "_Namespace | None", owner: type) -> Callable[..., Any]:
        return self._function if accessor is None else MethodType(self._function, accessor._frame)


class _Namespace:
    def __init__(self, frame: pd.DataFrame) -> None:
        self._frame = frame


class _Fit(_Namespace):
    """Fitted models of this frame."""

    logistic = _Bound(fitting.logistic)
    poisson = _Bound(fitting.poisson)
    odds_ratio_regression = _Bound(fitting.odds_ratio_regression)
    exposure_model = _Bound(fitting.exposure_model)


class _Plot(_Namespace):
    """Figures of this frame or result."""

    forest = _Bound(plotting.forest)
    bar = _Bound(plotting.bar)
    mosaic = _Bound(plotting.mosaic)
    spine = _Bound(plotting.spine)
    residuals = _Bound(plotting.residuals)
    leverage = _Bound(plotting.leverage)
    displacement = _Bound(plotting.displacement)
    delta_beta = _Bound(plotting.delta_beta)
    normal = _Bound(plotting.normal)


@pd.api.extensions.register_dataframe_accessor("epi")
class EpiAccessor(_Namespace):
    """Epidemiological analyses of this frame, and reports of their results."""

    crosstab = _Bound(crosstab)
    counts = _Bound(counts)
    risk = _Bound(risk)
    prevalence = _Bound(prevalence)
    odds_ratio = _Bound(odds_ratio)
    risk_ratio = _Bound(risk_ratio)
    risk_difference = _Bound(risk_difference)
    prevalence_ratio = _Bound(prevalence_ratio)
    prevalence_difference = _Bound(prevalence_difference)
    association_test = _Bound(association_test)
    mantel_haenszel = _Bound(mantel_haenszel)
    stratified = _Bound(stratified)
    summary = _Bound(summary)
    homogeneity_test = _Bound(homogeneity_test)
    chi_square_partition = _Bound(chi_square_partition)
    compare_strata = _Bound(compare_strata)
    trend_test = _Bound(trend_test)
    simultaneous_odds_ratios = _Bound(simultaneous_odds_ratios)
    critical_region = _Bound(critical_region)
    confounding = _Bound(confounding)
    matched = _Bound(matched)
    mcnemar = _Bound(mcnemar)
    kappa = _Bound(kappa)
    diagnostic_accuracy = _Bound(diagnostic_accuracy)
    effect_trend_test = _Bound(effect_trend_test)
    rate = _Bound(rate)
    rate_ratio = _Bound(rate_ratio)
    rate_difference = _Bound(rate_difference)
    standardize = _Bound(standardize)
    smr = _Bound(smr)
    impact = _Bound(impact)
    absolute_risk = _Bound(absolute_risk)
    relative_difference = _Bound(relative_difference)
    interaction = _Bound(interaction)
    logistic = _Bound(logistic)
    poisson = _Bound(poisson)
    odds_ratio_regression = _Bound(odds_ratio_regression)
    exposure_model = _Bound(exposure_model)
    table_one = _Bound(table_one)
    effect_table = _Bound(effect_table)
    methods_text = _Bound(methods_text)
    report = _Bound(report)
    to_markdown = _Bound(to_markdown)
    to_latex = _Bound(to_latex)

    @property
    def fit(self) -> _Fit:
        """The regressions, returning a model in place of its coefficients."""
        return _Fit(self._frame)

    @property
    def plot(self) -> _Plot:
        """Figures, which need the `plot` extra."""
        return _Plot(self._frame)


after_import(
    "dask.dataframe",
    lambda dask: import_module(f"{dask.__name__}.extensions").register_dataframe_accessor("epi")(EpiAccessor),
)
