"""The usual Table 2: crude and adjusted effects of several exposures."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pandas_epi.analyses.models.model import Model
from pandas_epi.analyses.models.regression import logistic, poisson
from pandas_epi.analyses.papers.parts import EFFECTS
from pandas_epi.analyses.strata.trend import trend_test
from pandas_epi.analyses.tables.association import association_test
from pandas_epi.arguments import Column, Columns, PersonTime
from pandas_epi.data.columns import column_label, column_list
from pandas_epi.data.contents.kinds import Kind, is_measurement
from pandas_epi.data.design.variables import numeric_columns, references_of
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, check_choice
from pandas_epi.names import join_names
from pandas_epi.pipeline.call import analysis, run_on
from pandas_epi.pipeline.designs import check_design
from pandas_epi.pipeline.options import check_categorical, check_flag, choose_some
from pandas_epi.pipeline.tables.measures import ODDS_RATIO, Measure, choose_measure
from pandas_epi.pipeline.tables.scores import choose_scores
from pandas_epi.progress import track
from pandas_epi.result import Result, notes
from pandas_epi.result.build import group_numbers, stack
from pandas_epi.result.glossary import GLOSSARY

_KEPT = (
    *("level", "reference", "outcome", "event", "measure", "estimate", "conf_low", "conf_high", "p_value"),
    *("events", "total", "time", "per", "n_missing", "method", "conf_level", "null", "alternative", "model"),
    *("cluster", "association_method", "overall_p_value", "trend_p_value", "note"),
)


@dataclass(frozen=True, kw_only=True)
class _Plan:
    """What is the same for every exposure."""

    measure: Measure
    conf_level: float
    tests: list[str]
    references: dict[Hashable, object]
    categorical: list[Hashable]
    cluster: Hashable


@analysis(exposure="exposures")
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
    strata: Columns = None,
    cluster: Column = None,
    time: PersonTime = None,
    per: float = 1,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    conf_level: float = 0.95,
    missing: str = "drop",
) -> Result:
    """A Table 2: for each exposure and level, its counts, and its crude and adjusted effect.

    Methods of adjustment:

    - ``model``: logistic regression for odds ratios, and Poisson regression for rate ratios or, with robust
      errors, risk ratios. Numbers other than 0/1 enter linearly.
    - ``mantel_haenszel``: within the strata of all the `adjust` columns. It is the only one for differences.

    Parameters
    ----------
    exposures
        The column or columns. Each is analysed on its own, on the rows complete for it.
    adjust
        The column or columns to adjust each exposure for. An exposure may be among them, so passing the
        exposures adjusts each for the others.
    measure
        The effect, as in `mantel_haenszel`.
    p_values
        "overall", "trend" or both, for a p-value for each exposure beside those for its levels. Exposures whose
        levels have no order get no trend.
    same_people
        Whether the crude estimates also leave out the people who miss an `adjust` column.
    strata
        The column or columns of matched sets, to condition both estimates on.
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
    chosen = choose_measure(measure, study)
    check_design(study, chosen.name)
    method = _choose_method(study, method, chosen, cluster)
    check_flag("same_people", same_people)
    covariates = column_list(study.frame, adjust)
    every = list(dict.fromkeys([*study.exposures, *covariates]))
    categories = check_categorical(study, categorical, every, "the exposures or adjust")
    numeric = numeric_columns(study.source, every, categories) if method == "model" else []
    candidates = [name for name in every if name not in numeric]
    if reference is not None and not isinstance(reference, Mapping):
        # A single level makes categories of an exposure's few numbers, but never of an adjuster's.
        coded = [name for name in study.exposures if not is_measurement(study.source.levels(name))]
        candidates = list(dict.fromkeys([*coded, *candidates]))
    plan = _Plan(
        measure=chosen,
        conf_level=conf_level,
        tests=[] if p_values is None else choose_some("p_values", p_values, ("overall", "trend")),
        references=references_of(study.source, reference, every, candidates),
        categorical=categories,
        cluster=cluster,
    )
    estimate = _by_model if method == "model" else _by_tables
    constants = {"adjustment": method, "measure": chosen.name, "design": design or ""}
    constants["strata"] = join_names(map(column_label, study.strata))

    pieces = []
    for exposure in track(study.exposures, "exposures"):
        others = [name for name in covariates if name != exposure]
        complete = replace(study, source=study.source.complete_for(others))
        parts = {"crude": (complete if same_people else study, []), "adjusted": (study, others)}
        for kind in parts if covariates else ["crude"]:
            own, adjusting = parts[kind]
            rows = estimate(own, plan, exposure, adjusting)
            if "trend" in plan.tests and not _has_trend(study, exposure):
                rows = rows.assign(trend_p_value=np.nan)
            rows = rows[[name for name in rows.columns if name in _KEPT or name not in GLOSSARY]]
            adjusted_for = join_names(map(column_label, adjusting))
            pieces.append(
                rows.assign(
                    exposure=column_label(exposure), kind=kind, adjusted_for=adjusted_for, **constants
                )
            )
    return stack(pieces)


def _choose_method(study: Study, method: str | None, measure: Measure, cluster: Hashable) -> str:
    default = "model" if measure.is_ratio else "mantel_haenszel"
    method = check_choice("method", method or default, ("model", "mantel_haenszel"))
    if method == "model" and not measure.is_ratio:
        raise InputError(f"No model here gives a {measure.name}. Use method='mantel_haenszel'.")
    if method == "model" and study.strata and measure is not ODDS_RATIO:
        raise InputError("A model of matched sets gives only odds ratios. Use method='mantel_haenszel'.")
    if method != "model" and cluster is not None:
        raise InputError("cluster= needs method='model'. Leave out one of them.")
    return method


def _has_trend(study: Study, exposure: Hashable) -> bool:
    return study.source.content(exposure).kind is not Kind.CATEGORY or len(study.source.levels(exposure)) <= 2


def _by_model(study: Study, plan: _Plan, exposure: Hashable, adjusting: list[Hashable]) -> pd.DataFrame:
    # Of collinear terms the last gets no estimate, and the exposure's must not stand in for an adjuster's.
    terms = [*adjusting, exposure]
    references = {name: plan.references[name] for name in terms if name in plan.references}
    categories = [name for name in terms if name in plan.categorical or name in references]
    # A yes/no exposure gets a reference row like any other category.
    if study.source.content(exposure).kind is Kind.FLAG:
        categories.append(exposure)

    model = _fit(study, plan, terms, categories, references)
    tidy = model.tidy()
    rows = tidy[tidy["term"] == tidy["term"].iloc[-1]].assign(association_method="")
    if not plan.tests:
        return rows
    test = model.test([exposure])
    rows = rows.assign(association_method=test["method"].iloc[0])
    if "overall" in plan.tests:
        rows = _with_test(rows, "overall", test)
    if "trend" not in plan.tests or not _has_trend(study, exposure):
        return rows
    if exposure in categories or not study.source.content(exposure).is_numeric:
        scores = choose_scores(study.source.levels(exposure), None).values
        scored = replace(study, source=study.source.with_scores(exposure, scores))
        references.pop(exposure, None)
        categories = [name for name in categories if name != exposure]
        test = _fit(scored, plan, terms, categories, references).test([exposure])
    return _with_test(rows, "trend", test)


def _fit(
    study: Study,
    plan: _Plan,
    terms: list[Hashable],
    categories: list[Hashable],
    references: dict[Hashable, object],
) -> Model:
    options = {
        "categorical": categories,
        "reference": references,
        "cluster": plan.cluster,
        "conf_level": plan.conf_level,
    }
    if plan.measure is ODDS_RATIO:
        return run_on(study, logistic, study.outcome, terms, strata=study.strata, **options)
    return run_on(study, poisson, study.outcome, terms, **options)


def _by_tables(study: Study, plan: _Plan, exposure: Hashable, adjusting: list[Hashable]) -> pd.DataFrame:
    columns = [exposure], study.outcome, [*study.strata, *adjusting]
    reference = plan.references.get(exposure)
    effects = run_on(
        study, EFFECTS[plan.measure.name], *columns, reference=reference, conf_level=plan.conf_level
    )
    method = "score" if plan.measure.timed else "cmh"
    rows: pd.DataFrame = stack([_reference_rows(effects, plan.measure), effects])
    rows = rows.assign(model="", association_method=method if plan.tests else "")
    if "overall" in plan.tests:
        rows = _with_test(
            rows, "overall", run_on(study, association_test, *columns, reference=reference, method=method)
        )
    if "trend" in plan.tests and _has_trend(study, exposure):
        rows = _with_test(rows, "trend", run_on(study, trend_test, *columns, reference=reference))
    return rows


def _reference_rows(effects: Result, measure: Measure) -> pd.DataFrame:
    first = effects[effects["level"] == effects["level"].iloc[0]]
    counts = {name: first[f"{name}_ref"] for name in ("events", "total", "time") if name in first.columns}
    note = [" ".join([notes.REFERENCE, *notes.about_the_sample(each)]) for each in first["note"]]
    no_limits = dict.fromkeys(("conf_low", "conf_high", "p_value"), np.nan)
    return first.assign(
        level=first["reference"], estimate=measure.no_effect, method="", note=note, **counts, **no_limits
    )


def _with_test(rows: pd.DataFrame, name: str, test: Result) -> pd.DataFrame:
    """A whole exposure's p-value on each of its rows, with the test's own notes."""
    own = test.iloc[group_numbers(rows)]
    note = [notes.merged(*pair) for pair in zip(rows["note"], own["note"], strict=True)]
    return rows.assign(**{f"{name}_p_value": own["p_value"].to_numpy()}, note=note)
