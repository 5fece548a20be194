"""The usual Table 2: crude and adjusted effects of several exposures."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.analyses.models.model import Model
from pandas_epi.analyses.models.regression import regression_setup
from pandas_epi.analyses.strata.trend import trend_rows
from pandas_epi.analyses.tables.association import association_rows
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Combinations
from pandas_epi.data.columns import Column, Columns, column_label, column_list, get_column
from pandas_epi.data.contents.choices import per_column
from pandas_epi.data.contents.levels import column_levels
from pandas_epi.data.contents.tally import number_combinations
from pandas_epi.data.design.terms import Products
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.designs import check_design
from pandas_epi.pipeline.models.coefficients import coefficient_rows
from pandas_epi.pipeline.models.setup import Setup
from pandas_epi.pipeline.options import Simulation, check_flag, choose_some
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.tables.comparisons import comparisons_of
from pandas_epi.pipeline.tables.estimation import effect_rows
from pandas_epi.pipeline.tables.grid import grid_of
from pandas_epi.pipeline.tables.measures import ODDS_RATIO, Measure, choose_measure
from pandas_epi.pipeline.tables.scores import choose_scores
from pandas_epi.progress import track
from pandas_epi.result import Result, notes
from pandas_epi.stats.inference import LOG, Inference

_KEPT = (
    *("level", "reference", "outcome", "event", "measure", "estimate", "conf_low", "conf_high", "p_value"),
    *("events", "total", "time", "per", "n_missing", "method", "conf_level", "null", "alternative", "model"),
    *("cluster", "association_method", "overall_p_value", "trend_p_value"),
)


@analysis
def effect_table(
    frame: pd.DataFrame,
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
    time: Column = None,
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
    roles = ("exposures", "outcome", "strata")
    study = Study(
        frame,
        exposures,
        outcome,
        strata,
        by,
        None,
        event,
        nonevent,
        weights,
        trials,
        missing,
        time=time,
        per=per,
        roles=roles,
    )
    chosen = choose_measure(measure, study)
    check_design(design, study, chosen.name)
    inference = chosen.inference(conf_level)
    method = check_choice(
        "method",
        method or ("model" if chosen.scale is LOG else "mantel_haenszel"),
        ("model", "mantel_haenszel"),
    )
    if method == "model" and chosen.scale is not LOG:
        raise InputError(f"No model here gives a {chosen.name}. Use method='mantel_haenszel'.")
    if method == "model" and study.strata_columns and chosen is not ODDS_RATIO:
        raise InputError("A model of matched sets gives only odds ratios. Use method='mantel_haenszel'.")
    if method != "model" and cluster is not None:
        raise InputError("cluster= needs method='model'. Leave out one of them.")
    tests = [] if p_values is None else choose_some("p_values", p_values, ("overall", "trend"))
    check_flag("same_people", same_people)
    covariates, categories = column_list(frame, adjust), column_list(frame, categorical)
    every = list(dict.fromkeys([*study.exposures, *covariates]))
    if stray := [name for name in categories if name not in every]:
        raise InputError(
            f"categorical names {stray[0]!r}, which is not among the exposures or adjust. Add it there."
        )
    references = _references(frame, reference, every)

    parts = []
    for position, exposure in enumerate(track(study.exposures, "exposures")):
        others = [name for name in covariates if name != exposure]
        for kind in ("crude", "adjusted")[: 1 + bool(covariates)]:
            read = others if kind == "adjusted" or same_people else []
            if method == "model":
                found = _model_rows(
                    study, exposure, read, kind, chosen, inference, tests, categories, references, cluster
                )
            else:
                own = replace(
                    study,
                    exposure=[exposure],
                    strata=[*study.strata_columns, *read],
                    reference=references.get(exposure),
                )
                found = _table_rows(
                    own,
                    len(study.strata_columns) + len(others) * (kind == "adjusted"),
                    chosen,
                    inference,
                    tests,
                )
            for rows in found:
                rows.columns = {name: values for name, values in rows.columns.items() if name in _KEPT}
                rows.set(exposure=column_label(exposure), kind=kind, adjustment=method, measure=chosen.name)
                rows.set(adjusted_for=", ".join(map(column_label, others)) * (kind == "adjusted"))
                rows.set(strata=", ".join(map(column_label, study.strata_columns)))
                rows.rank = 2 * position + (kind == "adjusted")
            parts += found
    return build(parts, design=design or "")


def _references(frame: pd.DataFrame, given: Any, names: list[Hashable]) -> dict[Hashable, Any]:
    if isinstance(given, dict) or given is None:
        return {
            name: level
            for name, level in zip(names, per_column(given, names, "reference"), strict=True)
            if level is not None
        }
    having = [
        name
        for name in names
        if column_levels(get_column(frame, name, "exposures"), name, False)[0].lookup(given)
    ]
    return dict.fromkeys(having or names[:1], given)


def _model_rows(
    study: Study,
    exposure: Hashable,
    others: list[Hashable],
    kind: str,
    measure: Measure,
    inference: Inference,
    tests: list[str],
    categories: list[Hashable],
    references: dict[Hashable, Any],
    cluster: Hashable,
) -> list[Rows]:
    names = [exposure, *others]
    # A yes/no exposure gets a reference row like any other category.
    column = get_column(study.frame, exposure, "exposures")
    is_binary = column.iloc[:100].nunique() <= 2 and column_levels(column, exposure, False)[0].pair
    categorical = [
        name for name in names if name in categories or name in references or (name == exposure and is_binary)
    ]
    setup = regression_setup(
        replace(study, exposure=None, roles=(None, "outcome", "strata")),
        "logistic" if measure is ODDS_RATIO else "poisson",
        (names, None, categorical, {name: references[name] for name in names if name in references}, None),
        inference,
        cluster,
    )
    terms = setup.design.terms[: None if kind == "adjusted" else 1]
    setup = replace(setup, only_identified=True)
    model = Model(setup, terms)
    own = {"overall": model, "trend": _trend_model(setup, len(terms)) if "trend" in tests else None}
    p_values = {
        test: each.test(each._terms[0].name).p_value.to_numpy() for test in tests if (each := own[test])
    }
    parts = []
    for group, fit in enumerate(model._fits):
        rows = coefficient_rows(setup, group, terms, fit, inference)
        rows = rows.take(np.array(rows["term"]) == terms[0].name)
        rows.set(
            **{f"{test}_p_value": p_values[test][group] if test in p_values else np.nan for test in tests}
        )
        rows.note(
            bool(fit) and any(np.isnan(each[group]) for each in p_values.values()), notes.TERMS_UNTESTABLE
        )
        parts.append(
            rows.set(association_method=("wald" if setup.uses_sandwich else "likelihood_ratio") * bool(tests))
        )
    return parts


def _trend_model(setup: Setup, n_terms: int) -> Model | None:
    """The same model with the exposure's levels as scores."""
    name, variable = next(iter(setup.design.variables.items()))
    if variable.levels is not None:
        if len(variable.levels) > 2 and not variable.levels.has_order:
            return None
        scores = choose_scores(variable.levels, None).values
        variable = replace(variable, coding=scores[:, None], contrasts=(("", ""),), reference="")
    variables = setup.design.variables | {name: variable}
    design = Products(variables, [(each,) for each in variables])
    return Model(replace(setup, design=design), design.terms[:n_terms])


def _table_rows(
    study: Study, n_adjusting: int, measure: Measure, inference: Inference, tests: list[str]
) -> list[Rows]:
    """Only the first ``n_adjusting`` strata columns adjust; the others just decide who is complete."""
    (counts,) = count_cells(study)
    strata = counts.strata
    if n_adjusting < len(strata.levels):
        kept = [codes[counts.stratum] for codes in strata.codes[:n_adjusting]]
        stratum, example = number_combinations(
            [0 * counts.stratum, *kept], [1, *map(len, strata.levels[:n_adjusting])]
        )
        counts = replace(
            counts,
            strata=Combinations(strata.levels[:n_adjusting], [codes[example] for codes in kept]),
            stratum=stratum,
        )
    comparisons = comparisons_of(counts)
    rows = effect_rows(comparisons, measure, "mantel_haenszel" if n_adjusting else "wald", inference)
    first = np.arange(0, len(rows), len(comparisons.levels))
    reference = (
        comparisons.rows(first)
        .describe("", inference)
        .set(level=comparisons.reference, estimate=measure.no_effect)
    )
    reference.set_counts(comparisons.crude.c[first], comparisons.crude.n0[first])
    reference.note(True, notes.REFERENCE)

    grid, method = grid_of(counts), "score" if measure.timed else "cmh"
    p_values = {test: np.full(len(first), np.nan) for test in tests}
    if "overall" in tests:
        p_values["overall"] = association_rows(grid, method, inference, Simulation())["p_value"]
    if "trend" in tests and (len(counts.exposure) <= 2 or counts.exposure.has_order):
        p_values["trend"] = trend_rows(grid, "mantel", None, inference, Simulation())["p_value"]
    for each in (reference, rows):
        each.set(model="", association_method=method * bool(tests))
        each.set(**{f"{test}_p_value": p_values[test][each.group] for test in tests})
    return [reference, rows]
