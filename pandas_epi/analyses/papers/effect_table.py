"""The usual Table 2: crude and adjusted effects of several exposures."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

from pandas_epi.analyses.papers.effect_rows import (
    MODEL_LIMITS,
    OWN_MODELS,
    SHARED_COLUMNS,
    Plan,
    choose_effect,
    exposure_rows,
    references_for,
)
from pandas_epi.arguments import Column, Columns, Increments, PersonTime, Splines
from pandas_epi.data.columns import column_label, column_list
from pandas_epi.data.contents.kinds import Kind, are_many
from pandas_epi.data.design.increments import Spread, check_increments
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.errors import InputError, check_choice
from pandas_epi.names import join_names
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import check_categorical, check_flag, choose_some
from pandas_epi.pipeline.tables.measures import MEASURES
from pandas_epi.progress import track
from pandas_epi.result import Result, notes
from pandas_epi.result.build import columns_of, label_columns, stack_columns
from pandas_epi.result.families import Family
from pandas_epi.result.note_cells import noted

_KEPT = (*SHARED_COLUMNS, "association_method", "overall_p_value", "trend_p_value")


@analysis(exposure="exposures", supports=["survey", "cluster", "correlation", "stand_ins", "imputed_parts"])
def effect_table(
    study: Study,
    exposures: Columns,
    outcome: Column,
    *,
    adjust: Columns = None,
    measure: str | None = None,
    method: str | None = None,
    p_values: str | Sequence[str] | None = None,
    same_people: bool = True,
    design: str | None = None,
    categorical: Columns = None,
    splines: Splines = None,
    strata: Columns = None,
    cluster: Columns = None,
    correlation: str | None = None,
    visit: Column = None,
    robust: bool = False,
    time: PersonTime = None,
    entry: Column = None,
    competing: object = None,
    per: float = 1,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    trials: Column = None,
    conf_level: float = 0.95,
    missing: str = "drop",
    increment: Increments = None,
) -> Result:
    """A Table 2: for each exposure and level, its counts, and its crude and adjusted effect.

    Methods of adjustment:

    - ``model``: logistic regression for odds ratios; Poisson regression for rate ratios and, with robust errors, risk
      ratios; Cox regression for hazard ratios; linear regression for means. Numbers other than 0/1 enter linearly. Risk
      differences are standardised to everyone, as by `adjusted_effect`.
    - ``mantel_haenszel``: within the strata of all the `adjust` columns. It is the default for rate differences, and
      for risk differences unless an adjuster is continuous or there is a `cluster`.
    - ``wald`` or ``satterthwaite``: the model, with those limits for its `cluster`. The second is the default with
      `correlation`.

    A category's crude rows are those of `odds_ratio`, `mean_difference` and their kin, unless errors are clustered or
    robust or sets are matched. A model's separated row gets its limit and p-value from Firth's penalised profile
    likelihood.

    Parameters
    ----------
    exposures
        The column or columns. Each is analysed on its own, on the rows complete for it.
    adjust
        The column or columns to adjust each exposure for. An exposure may be among them, so passing the
        exposures adjusts each for the others.
    measure
        The effect, as in `mantel_haenszel`; "mean_difference", which is the default for a measured outcome;
        "hazard_ratio", which is the default with `entry` or `competing`; or "ordinal", "multinomial" or
        "negative_binomial", for the ratios from that regression.
    time
        A column of person-time, or for hazard ratios of when follow-up ends. Timedeltas are read as years.
    p_values
        "overall", "trend" or both, for a p-value for each exposure beside those for its levels. Exposures whose
        levels have no order get no trend.
    same_people
        Whether the crude estimates also leave out the people who miss an `adjust` column.
    strata
        The column or columns of matched sets, to condition both estimates on; for hazard ratios, of separate baselines.
    robust
        Whether rate ratios get robust errors, as in `poisson`.
    reference
        A dict of reference levels by column, or one level for each column that has it.

    Returns
    -------
    Result
        A row for each exposure, `kind` (``"crude"`` or ``"adjusted"``) and level, with the reference rows.

    Examples
    --------
    >>> result = pe.datasets.simulated_cohort().epi.effect_table("smoking", "heart_disease", adjust=["age", "sex"])
    >>> result[["level", "kind", "estimate", "conf_low", "conf_high"]]
         level      kind estimate conf_low conf_high
    0    never     crude        1      NaN       NaN
    1   former     crude    1.211    0.941     1.557
    2  current     crude    2.236    1.772     2.822
    3    never  adjusted        1      NaN       NaN
    4   former  adjusted    1.333    1.027      1.73
    5  current  adjusted    2.583    2.014     3.313
    """
    covariates = column_list(study.frame, adjust)
    every = list(dict.fromkeys([*study.exposures, *covariates]))
    categories = check_categorical(study, categorical, every, "the exposures or adjust")
    measure = choose_effect(study, measure)
    method = _choose_method(study, method, measure, [name for name in covariates if name not in categories])
    if robust and not (method == "model" and measure == "rate_ratio"):
        raise InputError("robust=True is for rate ratios by method='model'. Leave it out.")
    check_flag("same_people", same_people)
    plan = Plan(
        measure=measure,
        method=method,
        conf_level=conf_level,
        tests=[] if p_values is None else choose_some("p_values", p_values, ("overall", "trend")),
        references=references_for(study, every, categories if method == "model" else every),
        categorical=categories,
        robust=check_flag("robust", robust),
    )
    increments = _increments(study, plan, check_increments(increment, every))
    study = replace(study, source=study.source.among(study.exposures))
    constants = {"adjustment": method, "measure": plan.shown_measure(study), "design": design or ""}
    constants["result_family"] = Family.EFFECT_TABLE.value
    constants["strata"] = join_names(map(column_label, study.strata))

    pieces = []
    for exposure in track(study.exposures, "exposures"):
        others = [name for name in covariates if name != exposure]
        complete = replace(study, source=study.source.complete_for(others))
        parts = {"crude": (complete if same_people else study, []), "adjusted": (study, others)}
        plan = replace(plan, increments={name: increments[name] for name in increments.keys() & {exposure}})
        for kind in parts if covariates else ["crude"]:
            own, adjusting = parts[kind]
            rows = exposure_rows(own, plan, exposure, adjusting)
            if "sd" in set(rows.get("increment_kind", ())):
                # The adjusted row has the crude row's SD, even where it has fewer people.
                plan = replace(plan, increments={exposure: Spread(rows["increment"].iloc[0])})
            if kind == "adjusted" and not adjusting:
                rows = noted(rows, notes.NOT_ADJUSTED())
            named = {"exposure": column_label(exposure), "kind": kind}
            named["adjusted_for"] = join_names(map(column_label, adjusting))
            pieces.append((rows[label_columns(rows)], columns_of(rows, _KEPT) | named | constants))
    return stack_columns(pieces)


def _increments(study: Study, plan: Plan, given: dict[Hashable, float | str]) -> dict[Hashable, float | str]:
    if given and (plan.method != "model" or plan.is_standardized):
        raise InputError("increment= is for slopes, which only ratios and means from method='model' have.")
    for name in given:
        is_number = study.source.content(name).kind is Kind.NUMBER
        if name in study.splines:
            raise InputError(f"{name!r} enters as a spline, so it has no increment. Leave it out.")
        if not is_number or name in (*plan.categorical, *plan.references):
            raise InputError(f"{name!r} enters as a category, so it has no increment. Leave it out.")
    return given


def _choose_method(study: Study, method: str | None, measure: str, adjusters: list[Hashable]) -> str:
    """Strata suit a difference unless an adjuster is continuous, which leaves almost everyone alone in one."""
    if measure in OWN_MODELS and method == "mantel_haenszel":
        raise InputError(f"measure={measure!r} comes from a model. Leave out method=.")
    has_model = measure != "rate_difference" and (
        measure in ("odds_ratio", "hazard_ratio") or not study.strata
    )
    prefers_strata = measure in MEASURES and not MEASURES[measure].is_ratio
    if method == "mantel_haenszel" or measure == "rate_difference":
        study.refuse_survey(
            "Mantel and Haenszel's method", "Leave out method=, for a model; with time=, ask for a ratio."
        )
    if prefers_strata and has_model and not method:
        is_continuous = any(study.source.has_many_numbers(name, are_many) for name in adjusters)
        prefers_strata = study.is_simple_sample and not (is_continuous or study.splines)
    usual = "mantel_haenszel" if prefers_strata else "model"
    method = check_choice("method", method or usual, ("model", "mantel_haenszel", *MODEL_LIMITS))
    method = "model" if method in MODEL_LIMITS else method
    if measure == "mean_difference" and (method != "model" or study.strata):
        raise InputError(
            "Differences in means come from a model without strata=. Put those columns in adjust."
        )
    if measure == "hazard_ratio" and method != "model":
        raise InputError(
            "Hazard ratios come from a model. Leave out method=; strata= gives separate baselines."
        )
    if method == "model" and measure == "rate_difference":
        raise InputError(
            "No model here gives a rate_difference. Leave out method=, and band any measurements in adjust, as with "
            "pd.cut; or ask for a rate_ratio."
        )
    if method == "model" and not has_model:
        raise InputError("A model of matched sets gives only odds ratios. Use method='mantel_haenszel'.")
    if method != "model" and study.splines:
        raise InputError(
            "splines= needs a model, and these estimates are pooled over strata. Ask for a ratio by method='model'."
        )
    if method != "model" and study.cluster is not None:
        raise InputError("cluster= needs method='model'. Leave out one of them.")
    return method
