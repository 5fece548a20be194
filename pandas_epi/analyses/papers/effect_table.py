"""The usual Table 2: crude and adjusted effects of several exposures."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import nullcontext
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
from pandas_epi.errors import InputError, check_choice, warnings_withheld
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
    robust: bool

    def without(self, exposure: Hashable) -> "_Plan":
        """For a fit in which the exposure is a score."""
        references = {name: level for name, level in self.references.items() if name != exposure}
        return replace(
            self, references=references, categorical=[name for name in self.categorical if name != exposure]
        )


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
    robust: bool = False,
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

    A category's crude rows are those of `odds_ratio` and its kin, unless errors are clustered or robust or sets are
    matched. A model's separated row gets its limit and p-value from Firth's penalised profile likelihood.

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
    chosen = choose_measure(measure, study)
    check_design(study, chosen.name)
    method = _choose_method(study, method, chosen, cluster)
    if robust and not (method == "model" and chosen.timed):
        raise InputError("robust=True is for rate ratios by method='model'. Leave it out.")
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
        robust=check_flag("robust", robust),
    )
    study = replace(study, source=study.source.among(study.exposures))
    constants = {"adjustment": method, "measure": chosen.name, "design": design or ""}
    constants["strata"] = join_names(map(column_label, study.strata))

    pieces = []
    for exposure in track(study.exposures, "exposures"):
        others = [name for name in covariates if name != exposure]
        complete = replace(study, source=study.source.complete_for(others))
        parts = {"crude": (complete if same_people else study, []), "adjusted": (study, others)}
        for kind in parts if covariates else ["crude"]:
            own, adjusting = parts[kind]
            if not _varies(study, exposure):
                rows = _by_tables(own, replace(plan, tests=[]), exposure, [])
                rows = rows[rows["method"] != ""].assign(method="")
            else:
                rows = (_by_model if method == "model" else _by_tables)(own, plan, exposure, adjusting)
            if "trend" in plan.tests and not _has_trend(study, exposure):
                reason = notes.NO_ORDER.format(column=column_label(exposure))
                rows = _noted(rows, reason).assign(trend_p_value=np.nan)
            if kind == "adjusted" and not adjusting:
                rows = _noted(rows, notes.NOT_ADJUSTED)
            rows = rows[[name for name in rows.columns if name in _KEPT or name not in GLOSSARY]]
            adjusted_for = join_names(map(column_label, adjusting))
            pieces.append(
                rows.assign(
                    exposure=column_label(exposure), kind=kind, adjusted_for=adjusted_for, **constants
                )
            )
    return stack(pieces)


def _noted(rows: pd.DataFrame, sentence: str) -> pd.DataFrame:
    return rows.assign(note=[notes.merged(each, sentence) for each in rows["note"]])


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


def _by_model(study: Study, plan: _Plan, exposure: Hashable, adjusting: list[Hashable]) -> pd.DataFrame:
    # Of collinear terms the last gets no estimate, and the exposure's must not stand in for an adjuster's.
    terms = [*adjusting, exposure]
    content = study.source.content(exposure)
    # A yes/no exposure gets a reference row like any other category.
    if content.kind is Kind.FLAG:
        plan = replace(plan, categorical=[*plan.categorical, exposure])
    is_category = not content.is_numeric or exposure in (*plan.categorical, *plan.references)
    is_table = is_category and not (adjusting or study.strata or plan.robust) and plan.cluster is None

    # The table has its own way with a zero cell, so the model's warning would be of nothing shown.
    with warnings_withheld("Separation") if is_table else nullcontext():
        model = _fit(study, plan, terms)
    rows: pd.DataFrame = model.tidy(terms=[exposure]).assign(association_method="")
    is_penalized = plan.cluster is None and bool(np.isinf(rows["coefficient"]).any())
    if is_penalized and (plan.tests or not is_table):
        model = _fit(study, plan, terms, firth=True)
    if is_table:
        rows = _with_table_numbers(rows, _by_tables(study, replace(plan, tests=[]), exposure, []))
    elif is_penalized:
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
        test = _fit(scored, plan.without(exposure), terms, firth=is_penalized).test([exposure])
    return _with_test(rows, "trend", test)


def _fit(study: Study, plan: _Plan, terms: list[Hashable], firth: bool = False) -> Model:
    references = {name: plan.references[name] for name in terms if name in plan.references}
    options = {
        "categorical": [name for name in terms if name in plan.categorical or name in references],
        "reference": references,
        "cluster": plan.cluster,
        "conf_level": plan.conf_level,
        "firth": firth,
        "method": "profile" if firth else None,
    }
    if plan.measure is ODDS_RATIO:
        return run_on(study, logistic, study.outcome, terms, strata=study.strata, **options)
    return run_on(study, poisson, study.outcome, terms, robust=plan.robust and not firth, **options)


def _with_table_numbers(rows: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """Without a zero cell the model's numbers are the table's, so its name stays on those rows."""
    usual = rows.loc[rows["method"] != "profile", "method"].iloc[0]
    is_usual = table["method"].isin(["", "wald"])
    model = np.where(is_usual, rows["model"].iloc[0], "")
    return table.assign(method=np.where(is_usual, usual, table["method"]), model=model)


def _with_penalized_limits(rows: pd.DataFrame, penalized: Result) -> pd.DataFrame:
    """The estimate stays 0 or infinite, and the interval open on that side."""
    rises, falls = rows["coefficient"] == np.inf, rows["coefficient"] == -np.inf
    # Firth's own estimate can be on the other side of 1, where the interval is open.
    agrees = (penalized["estimate"] > 1) == rises
    mended = _noted(rows, notes.PENALIZED_INSTEAD).assign(
        conf_low=penalized["conf_low"].mask(falls, 0.0),
        conf_high=penalized["conf_high"].mask(rises, np.inf),
        p_value=penalized["p_value"].where(agrees, 1.0),
        method="penalized_profile",
    )
    return pd.concat([rows[~(rises | falls)], mended[rises | falls]]).sort_index()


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
    """A whole exposure's p-value on each of its rows, with those of the test's notes that the rows lack."""
    own = test.iloc[group_numbers(rows)]
    note = [
        notes.merged(ours, *(each for each in notes.sentences(theirs) if not notes.is_overdispersion(each)))
        for ours, theirs in zip(rows["note"], own["note"], strict=True)
    ]
    return rows.assign(**{f"{name}_p_value": own["p_value"].to_numpy()}, note=note)
