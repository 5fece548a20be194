"""Breslow's and Prentice's models for case-control data."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pandas_epi.analyses.models.model import Model
from pandas_epi.arguments import Column, Columns, Formula, Splines, Terms
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.contents.choices import Event, two_levels
from pandas_epi.data.design.terms import Products, parse_terms
from pandas_epi.data.design.variables import Variable, indicators, is_constant_in_strata, values_of
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.models.families.exposure import exposure_family
from pandas_epi.pipeline.models.families.odds_ratios import ODDS_RATIO_REGRESSIONS
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.reading import read_model
from pandas_epi.pipeline.models.setup import Setup, choose_limits
from pandas_epi.pipeline.options import check_flag
from pandas_epi.pipeline.tables.measures import ODDS_RATIO
from pandas_epi.stats.arrays import Mask


@analysis(supports=["imputations"], modifiers="terms")
def odds_ratio_regression(
    study: Study,
    exposure: Column,
    outcome: Column,
    strata: Columns,
    terms: Terms = None,
    *,
    formula: Formula = None,
    categorical: Columns = None,
    splines: Splines = None,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    missing: str = "drop",
) -> Model:
    """The log odds ratio as a linear function of stratum-level covariates (Zelen 1971, Breslow 1976).

    Methods:

    - ``exact``: from each stratum's conditional mean and variance, which suits strata of any size.
    - ``asymptotic``: from its fitted table, which needs large strata.

    The intercept is the odds ratio with every term at 0 or its reference, and each term is a ratio of odds
    ratios. The model's `fitted()` gives each stratum's ratio, and `goodness_of_fit()` the χ² about them.

    Parameters
    ----------
    exposure
        A column with two levels.
    strata
        The column or columns that make the 2×2 tables. Each term must be constant within a stratum.

    Returns
    -------
    Model

    Examples
    --------
    >>> df = pe.datasets.alcohol()
    >>> result = df.epi.odds_ratio_regression("daily_drinker", "infarction", "risk_score", terms="risk_score")
    >>> result[["term", "estimate", "conf_low", "conf_high", "p_value"]]
              term estimate conf_low conf_high p_value
    0  (Intercept)   0.9416   0.4601     1.927   0.869
    1   risk_score   0.9796   0.7634     1.257   0.871
    """
    method = check_choice("method", method or "exact", ODDS_RATIO_REGRESSIONS)
    inference = ODDS_RATIO.inference(conf_level, alternative, null)
    own, others = _split_reference(reference, exposure)
    counts, terms_design = read_model(
        study, terms, formula=formula, categorical=categorical, reference=others
    )
    exposed, comparison = _exposed(counts, own)
    events, total = counts.events_and_total(counts.event)
    for name, variable in terms_design.variables.items():
        _check_constant(counts, name, values_of(counts, variable))
    setup = Setup(
        family=ODDS_RATIO_REGRESSIONS[method](exposed=exposed),
        counts=counts,
        design=terms_design,
        events=events,
        total=total,
        method=method,
        inference=inference,
        columns={"comparison": comparison},
    )
    return Model(Fits.of(setup.checked()))


@analysis(supports=["stand_ins", "imputations"])
def exposure_model(
    study: Study,
    exposure: Column,
    outcome: Column,
    *,
    confounders: Terms = None,
    modifiers: Terms = None,
    categorical: Columns = None,
    splines: Splines = None,
    strata: Columns = None,
    firth: bool = False,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    missing: str = "drop",
) -> Model:
    """Prentice's (1976) model of exposure given disease: logit P(exposed) = δ + αD + Z′β + D·W′γ.

    The odds ratio is exp(α + W′γ). Each row has a `role`: ``"intercept"`` (δ), ``"association"`` (α, under the
    outcome's name), ``"confounder"`` (β) or ``"modifier"`` (γ). With several control groups in `nonevent`, the
    cases are compared with each, so there is an α for each. The model's `test()` tests β, γ and both.

    Methods: ``wald`` or ``profile``.

    Parameters
    ----------
    exposure
        A column with two levels.
    confounders
        The terms Z: a column or a list, with a tuple for an interaction.
    modifiers
        The terms W. They always enter Z too.
    strata
        The column or columns of matched sets, to condition on.
    firth
        Whether to use Firth's penalised likelihood, whose estimates are always finite.

    Returns
    -------
    Model

    Examples
    --------
    >>> df = pe.datasets.estrogen()
    >>> result = df.epi.exposure_model("estrogen", "endometrial_cancer", confounders="patient_group")
    >>> result[["role", "term", "level", "estimate", "conf_low", "conf_high"]]
              role                term             level estimate conf_low conf_high
    0    intercept         (Intercept)                     0.4316   0.2942    0.6333
    1  association  endometrial_cancer              True    5.312    3.483       8.1
    2   confounder       patient_group          ordinary        1      NaN       NaN
    3   confounder       patient_group  referral pattern   0.3328   0.2204    0.5025
    """
    method, inference = (
        choose_limits(study, method, takes_clusters=False),
        ODDS_RATIO.inference(conf_level, alternative, null),
    )
    modifying = parse_terms(study.frame, modifiers, "modifiers")
    every = parse_terms(study.frame, confounders, "confounders") + modifying
    adjusting = list({frozenset(each): each for each in every}.values())
    terms = [each if len(each) > 1 else each[0] for each in adjusting]
    own, others = _split_reference(reference, exposure)
    counts, covariates = read_model(study, terms, categorical=categorical, reference=others)
    exposed, comparison = _exposed(counts, own)

    variables = {outcome: _disease(counts, counts.event), **covariates.variables}
    terms_design = Products(variables, [(outcome,), *adjusting, *((outcome, *each) for each in modifying)])
    roles = ["association", *["confounder"] * len(adjusting), *["modifier"] * len(modifying)]
    role_of = {term.name: role for term, role in zip(terms_design.terms, roles, strict=True)}
    people = counts.count * counts.event.is_kept[counts.column]
    setup = Setup(
        family=exposure_family(role_of, bool(study.strata), check_flag("firth", firth)),
        counts=replace(counts, coded=counts.coded | {outcome: (counts.outcome, counts.column)}),
        design=terms_design,
        events=people * exposed,
        total=people,
        method=method,
        inference=inference,
        columns={"comparison": comparison},
    )
    return Model(Fits.of(setup.checked()))


def _split_reference(reference: object, exposure: Hashable) -> tuple[object, object]:
    """A single level is the exposure's; a dict may also hold the terms'."""
    if not isinstance(reference, Mapping):
        return reference, None
    return reference.get(exposure), {name: level for name, level in reference.items() if name != exposure}


def _exposed(counts: Counts, reference: object) -> tuple[Mask, str]:
    unexposed, exposed = two_levels(counts.exposure, reference)
    return (np.array(counts.exposure.labels) != unexposed)[counts.row], f"{exposed} vs {unexposed}"


def _disease(counts: Counts, event: Event) -> Variable:
    """Cases against the controls; with several control groups, against each."""
    levels = counts.outcome
    controls = [
        label
        for label, control in zip(levels.labels, event.is_kept & ~event.is_event, strict=True)
        if control
    ]
    used = tuple(label for label, kept in zip(levels.labels, event.is_kept, strict=True) if kept)
    if len(controls) < 2:
        return Variable(
            levels.name, levels, event.is_event[:, None] * 1.0, ((event.label, event.other_label),), used=used
        )
    coding = -indicators(levels, controls)
    return Variable(
        levels.name,
        levels,
        coding,
        tuple((f"{event.label} vs {control}", control) for control in controls),
        used=used,
    )


def _check_constant(counts: Counts, name: Hashable, values: Any) -> None:
    if not is_constant_in_strata(counts, values):
        raise InputError(
            f"Term {name!r} varies within strata of {counts.strata.name!r}, but it must be a property of a stratum. "
            "Add it to strata, or use logistic() with an interaction."
        )
