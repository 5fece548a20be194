"""Risks or means at each level of exposure, adjusted by standardisation or weighting."""

from functools import cache, partial

import numpy as np

from pandas_epi.arguments import Column, Columns, Formula, Splines, Terms
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.errors import InputError, check_choice
from pandas_epi.pipeline.across_groups import Comparison, SharedSampling
from pandas_epi.pipeline.adjusted.arms import TARGETS, Adjustment, Arms, read_arms
from pandas_epi.pipeline.adjusted.estimation import METHODS, estimate_means
from pandas_epi.pipeline.adjusted.rows import compares, effect_rows, idle_rows
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.designs import MEANS, check_design, check_risks, is_measured
from pandas_epi.pipeline.options import check_tested, choose_some
from pandas_epi.pipeline.rows import build
from pandas_epi.progress import track
from pandas_epi.result import Result
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import Inference

_RISKS = ("risk", "risk_difference", "risk_ratio", "odds_ratio")
_PREVALENCES = ("prevalence", "prevalence_difference", "prevalence_ratio", "odds_ratio")


@analysis(terms="adjust", supports=["survey", "cluster", "stand_ins", "imputations"])
def adjusted_effect(
    study: Study,
    exposure: Columns,
    outcome: Column,
    adjust: Terms = None,
    *,
    method: str | list[str] | None = None,
    target: str = "everyone",
    measure: str | list[str] | None = None,
    formula: Formula = None,
    categorical: Columns = None,
    splines: Splines = None,
    cluster: Columns = None,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    trials: Column = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    missing: str = "drop",
) -> Result:
    """Each level's risk or mean as if its people had the target's covariates, and their differences and ratios.

    Methods:

    - ``standardization``: the predictions of one logistic or linear model at each level, averaged over the target.
    - ``ipw``: each arm's mean, weighted by the inverse of its chance in a logistic model of a two-level exposure.
    - ``doubly_robust``: the standardised mean, plus the arm's weighted residuals. One right model is enough.
    - ``satterthwaite``: with `cluster`, standardisation with limits that hold with few or unequal clusters. For
      another method with those limits, list both, as in ``method=["ipw", "satterthwaite"]``.

    Limits come from the stacked estimating equations, so they include the sampling of the covariates and the fitting
    of the models. Ratios are ratios of averages, with limits on the log scale. To read the effects as causal, `adjust`
    must hold all the confounders, and each kind of person must be able to have each level.

    Parameters
    ----------
    outcome
        An event, or a measurement: numbers that are fractional, or have more than five values.
    adjust
        A column or a list of columns, with a tuple for an interaction, which may include the exposure. The model of
        exposure has the terms that don't.
    measure
        One or a list of "risk", "risk_difference", "risk_ratio" and "odds_ratio", or their names for prevalences; for
        a measurement, "mean" and "mean_difference". By default all that apply.
    formula
        In place of `adjust`, a right-hand side such as "sex + bs(age, df=4)". The exposure is added to it.
    null
        The value under test, where there is one `measure`. By default, no effect.

    Returns
    -------
    Result
        A row for each `measure` and `level`, with the `crude` value from the same people.

    Examples
    --------
    >>> result = pe.datasets.simulated_cohort().epi.adjusted_effect("diabetes", "heart_disease", ["age", "sex", "bmi"])
    >>> result[["measure", "level", "crude", "estimate", "conf_low", "conf_high"]]
               measure level  crude estimate conf_low conf_high
    0             risk    no 0.1351   0.1381   0.1246    0.1516
    1             risk   yes 0.2842   0.2543   0.2129    0.2957
    2  risk_difference   yes 0.1491   0.1162  0.07299    0.1595
    3       risk_ratio   yes  2.104    1.842    1.526     2.222
    4       odds_ratio   yes  2.543    2.129    1.669     2.716
    """
    method = _choose_method(method)
    study, measures = _choose_measures(study, measure)
    inferences = {name: _inference(name, conf_level, alternative, null, len(measures)) for name in measures}
    adjustment = Adjustment(
        terms=adjust,
        formula=formula,
        categorical=categorical,
        target=check_choice("target", target, TARGETS),
        is_weighted=method != "standardization",
    )
    parts = []
    for position in track(range(len(study.exposures)), "exposures"):
        arms = read_arms(study, position, adjustment)
        if not isinstance(arms, Arms):
            parts += [idle_rows(arms, name, method, each) for name, each in inferences.items()]
            continue
        if method != "standardization":
            arms.check_weighting("Use method='standardization'.")
        for group in track(range(len(arms.counts.groups)), "fitting"):
            means = estimate_means(arms, group, method)
            parts += [
                effect_rows(arms, group, means, name, method, each) for name, each in inferences.items()
            ]
    for rows in parts:
        rows.family = None if compares(rows.columns["measure"]) else Family.ESTIMATE
    return build(parts, Family.EFFECT)


@analysis(terms="adjust", supports=["survey", "cluster", "stand_ins", "imputations"])
def differences_across_groups(
    study: Study,
    exposure: Column,
    outcome: Column,
    adjust: Terms,
    *,
    categorical: Columns,
    splines: Splines,
    cluster: Columns = None,
    method: str | None = None,
    by: Columns,
    reference: object,
    event: object,
    nonevent: object,
    weights: Column,
    survey: Survey | None,
    trials: Column,
    missing: str,
) -> Comparison:
    # For `subgroups`: the test that standardised differences are the same in some `by` groups.
    arms = read_arms(
        study,
        0,
        Adjustment(terms=adjust, formula=None, categorical=categorical, target="everyone", is_weighted=False),
    )
    assert isinstance(arms, Arms)
    means_in = cache(partial(estimate_means, arms, method="standardization"))

    def movement(group: int, level: str) -> Floats:
        levels = np.eye(len(arms.labels))
        return means_in(group).movement(levels[arms.labels.index(level)] - levels[0])

    def difference(group: int, level: str) -> float:
        return float(means_in(group).value[arms.labels.index(level)] - means_in(group).value[0])

    return SharedSampling(
        arms.setup.sampling, [each.cells for each in arms.setup.problems], movement, difference
    )


def _choose_method(given: str | list[str] | None) -> str:
    named = [] if given is None else choose_some("method", given, (*METHODS, "satterthwaite"))
    first, *others = [name for name in named if name != "satterthwaite"] or METHODS[:1]
    if others:
        raise InputError(f"method names both {first!r} and {others[0]!r}. Run the analysis once with each.")
    return first


def _choose_measures(study: Study, measure: object) -> tuple[Study, list[str]]:
    choices = dict.fromkeys([*_RISKS, *_PREVALENCES, *MEANS])
    named = [] if measure is None else choose_some("measure", measure, choices)
    check_risks(study, "adjusted risks or means")
    if is_measured(study, named):
        return study.measured(), [
            check_choice("measure", each, MEANS, " for a measurement") for each in named or MEANS
        ]
    for name in named:
        check_design(study, name)
    return study, named or list(_PREVALENCES if study.design == "cross_sectional" else _RISKS)


def _inference(
    measure: str, conf_level: float, alternative: str, null: float | None, n_measures: int
) -> Inference:
    if null is not None and n_measures > 1:
        raise InputError("null= is a value of one measure. Name it, as in measure='risk_difference'.")
    if measure.endswith("_ratio"):
        return check_tested(conf_level, alternative, null, 1.0, low=0)
    return check_tested(conf_level, alternative, null, 0.0 if compares(measure) else np.nan)
