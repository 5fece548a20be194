"""One exposure's crude or adjusted rows of an effect table, from the tables, a model or standardisation."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from pandas_epi.analyses.adjusted.effects import adjusted_effect
from pandas_epi.analyses.adjusted.means import mean_difference
from pandas_epi.analyses.models.hazards import cox
from pandas_epi.analyses.models.model import Model
from pandas_epi.analyses.models.outcomes import multinomial, negative_binomial, ordinal
from pandas_epi.analyses.models.regression import linear, logistic, poisson
from pandas_epi.analyses.papers.parts import EFFECTS
from pandas_epi.analyses.strata.trend import trend_test
from pandas_epi.analyses.survival.curves import survival_effect
from pandas_epi.analyses.tables.association import association_test
from pandas_epi.data.columns import column_label
from pandas_epi.data.contents.kinds import Kind, are_many, is_measurement
from pandas_epi.data.design.variables import numeric_columns, references_of
from pandas_epi.data.outcomes import as_counts, as_ordered, as_unordered
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, check_choice, warnings_withheld
from pandas_epi.pipeline.call import run_on
from pandas_epi.pipeline.designs import asks_for_hazards, check_design, check_risks, is_measured
from pandas_epi.pipeline.tables.measures import MEASURES, choose_measure
from pandas_epi.pipeline.tables.scores import choose_scores
from pandas_epi.result import Result, notes
from pandas_epi.result.build import columns_of, group_numbers, label_columns, only_columns, stack_columns
from pandas_epi.result.glossary import BOOKKEEPING, GLOSSARY, OF_CLUSTERS, OF_IMPUTATIONS
from pandas_epi.result.note import Notes
from pandas_epi.result.note_cells import note_columns, noted, notes_of, with_notes

# What the rows have in common, whichever call made them.
SHARED_COLUMNS = (
    *("level", "reference", "outcome", "event", "measure", "estimate", "conf_low", "conf_high", "p_value"),
    *("events", "total", "time", "per", "mean", "sd", "weighted_percent", "n_missing", "missing_percent"),
    *("increment", "increment_kind", "method", "conf_level", "null", "alternative", "model"),
    *OF_CLUSTERS,
    *OF_IMPUTATIONS,
    *(
        "time_column",
        "time_unit",
        "entry_column",
        "competing_event",
        "ties_method",
        "nonevent",
        "outcome_order",
        "denominator_dof",
        "design_dof",
        "splines",
        "note",
    ),
    *(name for name in GLOSSARY if name.startswith("survey_")),
    *BOOKKEEPING,
)
OF_AN_ARM = ("events", "total", "time", "mean", "sd", "weighted_percent")
# The study carries the choice between these to each model.
MODEL_LIMITS = ("wald", "satterthwaite")
# The measures that are named for their regression, which gives their crude rows too.
OWN_MODELS = {"ordinal": ordinal, "multinomial": multinomial, "negative_binomial": negative_binomial}


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What is the same for every exposure."""

    measure: str
    method: str
    conf_level: float
    tests: list[str]
    references: dict[Hashable, object]
    categorical: list[Hashable]
    robust: bool
    increments: dict[Hashable, float | str] = field(default_factory=dict)

    @property
    def is_standardized(self) -> bool:
        """No regression's coefficient is a difference in risks."""
        return self.measure in ("risk_difference", "prevalence_difference")

    def is_table(self, study: Study, is_category: bool, adjusting: list[Hashable]) -> bool:
        """Whether a table's own method gives the rows, with no model."""
        has_design = (
            self.robust or study.cluster is not None or (bool(study.survey) and study.time is not None)
        )
        return is_category and not (adjusting or study.strata or has_design or self.is_only_modelled)

    @property
    def is_only_modelled(self) -> bool:
        """Whether no table gives the measure, and no penalty mends its separation."""
        return self.measure in ("hazard_ratio", *OWN_MODELS)

    def shown_measure(self, study: Study) -> str:
        if self.measure == "negative_binomial":
            return "mean_ratio" if study.time is None else "rate_ratio"
        if self.measure in OWN_MODELS:
            return "odds_ratio"
        return self.measure if study.competing is None else "subdistribution_hazard_ratio"

    def without(self, exposure: Hashable) -> "Plan":
        """For a fit in which the exposure is a score."""
        references = {name: level for name, level in self.references.items() if name != exposure}
        return replace(
            self, references=references, categorical=[name for name in self.categorical if name != exposure]
        )


def choose_effect(study: Study, measure: str | None) -> str:
    if measure is not None:
        check_choice("measure", measure, [*MEASURES, "mean_difference", "hazard_ratio", *OWN_MODELS])
    if asks_for_hazards({"measure": measure, "entry": study.entry, "competing": study.competing}):
        study.require_time("hazard_ratio")
        return "hazard_ratio"
    if study.entry is not None or study.competing is not None:
        raise InputError(f"entry= and competing= are for hazard ratios, not {measure}. Leave out measure=.")
    if measure is not None and measure in OWN_MODELS:
        if study.strata:
            raise InputError(
                f"measure={measure!r} has no model of matched sets. Put the strata= columns in adjust."
            )
        # The regression has no such keywords as some that this refuses, and would never be given them.
        as_modelled(study, measure)
        return measure
    if is_measured(study, [] if measure is None else [measure]):
        check_risks(study.measured(), "differences in means")
        return "mean_difference"
    name = choose_measure(measure, study).name
    check_design(study, name)
    return name


def as_modelled(study: Study, measure: str) -> Study:
    """The study with its outcome read as the measure's regression reads it."""
    if measure == "negative_binomial":
        return as_counts(study)
    if measure in OWN_MODELS:
        return (as_ordered if measure == "ordinal" else as_unordered)(study)[0]
    if measure == "hazard_ratio":
        return study.to_event()
    return study.measured() if measure == "mean_difference" else study


def references_for(
    study: Study, columns: list[Hashable], categorical: list[Hashable]
) -> dict[Hashable, object]:
    numeric = numeric_columns(study.source, columns, categorical)
    candidates = [name for name in columns if name not in numeric]
    if study.reference is not None and not isinstance(study.reference, Mapping):
        # A single level makes categories of an exposure's few numbers, but never of an adjuster's.
        coded = [name for name in study.exposures if not is_measurement(study.source.levels(name))]
        candidates = list(dict.fromkeys([*coded, *candidates]))
    return references_of(study.source, study.reference, columns, candidates)


def exposure_rows(study: Study, plan: Plan, exposure: Hashable, adjusting: list[Hashable]) -> pd.DataFrame:
    if not _varies(study, exposure) and plan.measure in OWN_MODELS:
        return _without_comparison(study, plan, exposure)
    if not _varies(study, exposure):
        # With nothing to compare there is no variance, and the tables take no clusters, nor a survey with person-time.
        own = replace(study, cluster=None, survey=study.survey if study.time is None else None)
        rows = _by_tables(own, replace(plan, tests=[]), exposure, [])
        return rows[rows["method"] != ""].assign(method="")
    rows = (_by_model if plan.method == "model" else _by_tables)(study, plan, exposure, adjusting)
    if "trend" in plan.tests and not _has_trend(study, exposure):
        return noted(rows, notes.NO_ORDER(column=column_label(exposure))).assign(trend_p_value=np.nan)
    return rows


def _without_comparison(study: Study, plan: Plan, exposure: Hashable) -> pd.DataFrame:
    """The tables' row and reason for an exposure that does not vary, with the model's names for its outcome."""
    measure = plan.shown_measure(study).replace("mean_ratio", "mean_difference")
    rows = exposure_rows(as_modelled(study, plan.measure), replace(plan, measure=measure), exposure, [])
    alone = fit_model(study, replace(plan, increments={}), []).tidy()
    named = only_columns(alone, ("event", "nonevent", "outcome_order", "model")).drop(
        columns=label_columns(alone)
    )
    blank = dict.fromkeys({"events", "total", "weighted_percent"} & set(rows.columns), np.nan)
    return pd.concat(
        [rows.assign(**blank, **each) for _, each in named.drop_duplicates().iterrows()], ignore_index=True
    )


def _varies(study: Study, exposure: Hashable) -> bool:
    """Among several exposures, one with no values to compare keeps a row with the reason."""
    source = study.source
    if not source.is_one_of_many:
        return True
    if source.content(exposure).kind is Kind.NUMBER:
        return not source.gaps(exposure).all()
    return len(source.levels(exposure).possible) > 1


def _has_trend(study: Study, exposure: Hashable) -> bool:
    kind = study.source.content(exposure).kind
    if kind is Kind.NUMBER:
        return True
    levels = study.source.levels(exposure)
    # Stata's reader orders any labelled column, with "Refused" at the top.
    return len(levels) <= 2 or (kind is not Kind.CATEGORY and not levels.unknown)


def model_plan(study: Study, plan: Plan, exposure: Hashable) -> Plan:
    """A yes/no exposure gets a reference row like any other category."""
    is_category = study.source.content(exposure).kind is Kind.FLAG or plan.is_standardized
    return replace(plan, categorical=[*plan.categorical, exposure]) if is_category else plan


def _by_model(study: Study, plan: Plan, exposure: Hashable, adjusting: list[Hashable]) -> pd.DataFrame:
    # Of collinear terms the last gets no estimate, and the exposure's must not stand in for an adjuster's.
    terms = [*adjusting, exposure]
    content = study.source.content(exposure)
    if plan.is_standardized and (
        exposure in study.splines or study.source.has_many_numbers(exposure, are_many)
    ):
        raise InputError(
            f"Exposure {exposure!r} looks continuous, but a difference in risks compares levels. Group it with "
            f"pd.cut(df[{exposure!r}], ...), or ask for a ratio, which has a slope."
        )
    plan = model_plan(study, plan, exposure)
    is_category = not content.is_numeric or exposure in (*plan.categorical, *plan.references)
    is_table = plan.is_table(study, is_category and exposure not in study.splines, adjusting)
    if is_table or plan.is_standardized:
        rows = (_by_tables if is_table else _by_standardization)(
            study, replace(plan, tests=[]), exposure, adjusting
        )
        rows = _with_model_names(study, plan, rows) if plan.measure.endswith("_ratio") else rows
        if not plan.tests:
            return rows
        # These have their own way with a zero cell, so the model's warning would be of nothing shown.
        with warnings_withheld("Separation"):
            model = fit_model(study, plan, terms)
        is_penalized = _is_separated(study, plan, model.tidy(terms=[exposure]))
        model = fit_model(study, plan, terms, firth=True) if is_penalized else model
    else:
        model = fit_model(study, plan, terms)
        # An adjuster's spline brings a column of tests, which only a spline's own rows fill.
        rows = model.tidy(terms=[exposure]).drop(columns="overall_p_value", errors="ignore")
        rows = rows.assign(association_method="")
        if exposure in study.splines:
            return _of_spline(study, plan, terms, model, rows)
        if is_penalized := _is_separated(study, plan, rows):
            model = fit_model(study, plan, terms, firth=True)
            rows = _with_penalized_limits(rows, model.tidy(terms=[exposure]))
    if not plan.tests:
        return rows

    test = model.test([exposure])
    rows = rows.assign(
        association_method="penalized_likelihood_ratio" if is_penalized else test["method"].iloc[0]
    )
    if "overall" in plan.tests:
        rows = _with_test(rows, "overall", test)
    if "trend" not in plan.tests or not _has_trend(study, exposure):
        return rows
    if is_category:
        scores = choose_scores(study.source.levels(exposure), None).values
        scored = replace(study, source=study.source.with_scores(exposure, scores))
        test = fit_model(scored, plan.without(exposure), terms, firth=is_penalized).test([exposure])
    return _with_test(rows, "trend", test)


def _of_spline(
    study: Study, plan: Plan, terms: list[Hashable], model: Model, basis: pd.DataFrame
) -> pd.DataFrame:
    """No one estimate describes a curve, so the exposure, which is the last term, has one row with its test."""
    exposure, test = terms[-1], model.test([terms[-1]])
    rows = basis[basis["level"] == basis["level"].iloc[0]]
    blank = ("estimate", "conf_low", "conf_high", "denominator_dof", "wald_estimate", "wald_std_error")
    rows = rows.assign(**dict.fromkeys(rows.columns.intersection(blank), np.nan), level="")
    rows = with_notes(rows, [own.about_the_sample for own in notes_of(rows)])
    rows = _with_test(rows.assign(association_method=test["method"].iloc[0]), "overall", test)
    rows = rows.assign(p_value=rows["overall_p_value"])
    if "trend" in plan.tests:
        straight = replace(
            study, splines={name: own for name, own in study.splines.items() if name != exposure}
        )
        rows = _with_test(rows, "trend", fit_model(straight, plan, terms).test([exposure]))
    return rows if "overall" in plan.tests else rows.drop(columns="overall_p_value")


def _is_separated(study: Study, plan: Plan, coefficients: pd.DataFrame) -> bool:
    """So that Firth's likelihood should take over, which it can't for clusters, surveys or some models."""
    has_penalty = study.is_simple_sample and not plan.is_only_modelled
    return has_penalty and bool(np.isinf(coefficients["coefficient"]).any())


def adjustment_options(plan: Plan, exposure: Hashable, adjusting: list[Hashable]) -> dict[str, object]:
    categorical = [name for name in adjusting if name in (*plan.categorical, *plan.references)]
    return {"categorical": categorical, "reference": plan.references.get(exposure)}


def _by_standardization(
    study: Study, plan: Plan, exposure: Hashable, adjusting: list[Hashable]
) -> pd.DataFrame:
    effects = run_on(
        study,
        adjusted_effect,
        [exposure],
        study.outcome,
        adjusting,
        measure=plan.measure,
        conf_level=plan.conf_level,
        **adjustment_options(plan, exposure, adjusting),
    )
    return _with_reference_rows(effects).assign(association_method="")


def fit_model(study: Study, plan: Plan, terms: list[Hashable], firth: bool = False) -> Model:
    references = {name: plan.references[name] for name in terms if name in plan.references}
    options = {
        "categorical": [name for name in terms if name in plan.categorical or name in references],
        "reference": references,
        "increment": {name: amount for name, amount in plan.increments.items() if name in terms},
        "conf_level": plan.conf_level,
    }
    if plan.measure == "mean_difference":
        # The crude differences are Welch's, so the adjusted ones allow for unequal variances too.
        return run_on(study, linear, study.outcome, terms, robust=True, **options)
    if plan.measure == "hazard_ratio":
        return run_on(study, cox, study.outcome, terms, strata=study.strata, **options)
    if plan.measure in OWN_MODELS:
        return run_on(study, OWN_MODELS[plan.measure], study.outcome, terms, **options)
    options |= {"firth": firth, "method": "profile" if firth else None}
    if plan.measure == "odds_ratio" or plan.is_standardized:
        return run_on(study, logistic, study.outcome, terms, strata=study.strata, **options)
    return run_on(study, poisson, study.outcome, terms, robust=plan.robust and not firth, **options)


def _with_model_names(study: Study, plan: Plan, table: pd.DataFrame) -> pd.DataFrame:
    """Without a zero cell the model's numbers are the table's, so its name stays on those rows."""
    model = "logistic" if plan.measure == "odds_ratio" else "poisson"
    usual = "robust" if model == "poisson" and study.time is None else "wald"
    is_usual = table["method"].isin(["", "wald", "design_based"])
    method = np.where(is_usual, "design_based" if study.survey else usual, table["method"])
    return table.assign(method=method, model=np.where(is_usual, model, ""))


def _with_penalized_limits(rows: pd.DataFrame, penalized: Result) -> pd.DataFrame:
    """The estimate stays 0 or infinite, and the interval open on that side."""
    rises, falls = rows["coefficient"] == np.inf, rows["coefficient"] == -np.inf
    # Firth's own estimate can be on the other side of 1, where the interval is open.
    agrees = (penalized["estimate"] > 1) == rises
    mended = noted(rows, notes.PENALIZED_INSTEAD()).assign(
        conf_low=penalized["conf_low"].mask(falls, 0.0),
        conf_high=penalized["conf_high"].mask(rises, np.inf),
        p_value=penalized["p_value"].where(agrees, 1.0),
        method="penalized_profile",
    )
    return pd.concat([rows[~(rises | falls)], mended[rises | falls]]).sort_index()


def _by_tables(study: Study, plan: Plan, exposure: Hashable, adjusting: list[Hashable]) -> pd.DataFrame:
    columns = [exposure], study.outcome, [*study.strata, *adjusting]
    reference = plan.references.get(exposure)
    options = {"reference": reference, "conf_level": plan.conf_level}
    if plan.measure == "mean_difference":
        effects = run_on(study, mean_difference, *columns[:2], **options)
    elif plan.measure == "hazard_ratio":
        # Only an exposure with nothing to compare comes here, for its row and the reason.
        effects = run_on(study, survival_effect, *columns[:2], at=0, measure="risk_ratio", **options)
    else:
        effects = run_on(study, EFFECTS[plan.measure], *columns, **options)
    method = "cmh" if study.time is None else "score"
    rows: pd.DataFrame = _with_reference_rows(effects)
    rows = rows.assign(model="", association_method=method if plan.tests else "")
    if "overall" in plan.tests:
        rows = _with_test(
            rows, "overall", run_on(study, association_test, *columns, reference=reference, method=method)
        )
    if "trend" in plan.tests and _has_trend(study, exposure):
        rows = _with_test(rows, "trend", run_on(study, trend_test, *columns, reference=reference))
    return rows


def _with_reference_rows(effects: Result) -> Result:
    own = columns_of(effects)
    is_first = own["level"] == own["level"][0]
    first = {name: values[is_first] for name, values in own.items()}
    counts = {name: first[f"{name}_ref"] for name in OF_AN_ARM if name in first}
    said = [Notes([notes.REFERENCE(), *each.about_the_sample]) for each in notes_of(effects[is_first])]
    blanks = dict.fromkeys(
        ("conf_low", "conf_high", "p_value", "wald_estimate", "wald_std_error"), np.nan
    ) | {"method": ""}
    blanks |= dict.fromkeys(
        first.keys() & {"denominator_dof", "missing_information", "simulation_error"}, np.nan
    )
    first |= {"level": first["reference"], "estimate": first["null"]} | note_columns(said) | counts | blanks
    labels = effects[label_columns(effects)]
    return stack_columns([(labels[is_first], first), (labels, own)])


def _with_test(rows: pd.DataFrame, name: str, test: Result) -> pd.DataFrame:
    """A whole exposure's p-value on each of its rows, with those of the test's notes that the rows lack."""
    own = test.iloc[group_numbers(rows)]
    said = [
        ours.plus(*theirs.without(notes.OVERDISPERSED_RATES, notes.OVERDISPERSED_RISKS))
        for ours, theirs in zip(notes_of(rows), notes_of(own), strict=True)
    ]
    return with_notes(rows, said).assign(**{f"{name}_p_value": own["p_value"].to_numpy()})
