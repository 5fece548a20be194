"""A trial's table of subgroups."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import pandas as pd

from pandas_epi.analyses.papers.effect_rows import (
    MODEL_LIMITS,
    OF_AN_ARM,
    SHARED_COLUMNS,
    Plan,
    as_modelled,
    choose_effect,
    exposure_rows,
    references_for,
)
from pandas_epi.analyses.papers.interaction_tests import with_interaction_test
from pandas_epi.arguments import Column, Columns, PersonTime, Splines
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.columns import check_roles, column_label, column_list
from pandas_epi.data.contents.choices import check_discrete
from pandas_epi.data.contents.kinds import is_measurement
from pandas_epi.data.contents.tally import number_combinations
from pandas_epi.data.narrowing import for_model
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.errors import InputError, check_choice, warnings_withheld
from pandas_epi.names import join_names
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import check_categorical
from pandas_epi.progress import track
from pandas_epi.result import Result, notes
from pandas_epi.result.build import group_numbers, label_columns, only_columns, stack
from pandas_epi.result.families import Family
from pandas_epi.result.note_cells import notes_of, with_notes

_KEPT = (
    *SHARED_COLUMNS,
    *(f"{name}_ref" for name in OF_AN_ARM),
)


@analysis(supports=["survey", "cluster", "correlation", "stand_ins", "imputed_parts"], modifiers="groups")
def subgroups(
    study: Study,
    exposure: Column,
    outcome: Column,
    groups: Columns,
    *,
    measure: str | None = None,
    method: str | None = None,
    adjust: Columns = None,
    design: str | None = None,
    categorical: Columns = None,
    splines: Splines = None,
    cluster: Columns = None,
    correlation: str | None = None,
    visit: Column = None,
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
) -> Result:
    """The overall effect, then the effect within each level of some columns, with a test of interaction for each.

    Each row is analysed on its own people, as `effect_table` would, and the test compares the estimates that the rows
    show. Each subgroup keeps its own adjusters' slopes, baseline hazard and variance, and under the null only the
    effect is shared. With several arms or a multinomial outcome, each comparison has a test of its own.
    The test is:

    - for tables, `homogeneity_test`'s default;
    - for odds, rate and hazard ratios from a model, and ratios of mean counts, the likelihood ratio;
    - for means, Welch's F, and for other estimates with robust errors, Wald's χ²;
    - with `cluster` or `survey`, Wald's F, which allows for the clusters that subgroups share, and has fewer
      degrees of freedom where they have their own.

    Parameters
    ----------
    exposure
        The column of treatments.
    groups
        The column or columns whose levels are the subgroups.
    measure
        The effect, as in `effect_table`.
    method
        With `cluster`, the models' limits: "wald", or "satterthwaite", which is the default with `correlation`.
    adjust
        The column or columns to adjust for. One that is constant within a subgroup is dropped there, with a note.
    time
        A column of person-time, or for hazard ratios of when follow-up ends. Timedeltas are read as years.

    Returns
    -------
    Result
        A row of the `kind` ``"overall"``, then one for each ``"subgroup"``: the `stratum` of the column `strata`. Each
        has both arms' counts, and its column's `interaction_p_value`.

    Examples
    --------
    >>> result = pe.datasets.tolbutamide().epi.subgroups("treatment", "died", "age_group", measure="risk_ratio")
    >>> result[["stratum", "estimate", "conf_low", "conf_high", "interaction_p_value"]]
           stratum estimate conf_low conf_high interaction_p_value
    0                 1.436    0.851     2.422                 NaN
    1     under 55    1.811   0.6112     5.368               0.505
    2  55 and over    1.193   0.6713     2.119               0.505
    """
    factors, adjusters = column_list(study.frame, groups), column_list(study.frame, adjust)
    check_roles(study.frame, study.columns | {"groups": factors})
    check_roles(study.frame, study.columns | {"adjust": adjusters})
    for name in factors:
        check_discrete(study.source.levels(name), "Subgroup column")
    every = list(dict.fromkeys([exposure, *adjusters]))
    categories = check_categorical(study, categorical, [*every, *factors], "the exposure, groups or adjust")
    # A few doses are arms, not a slope.
    categories += [] if is_measurement(study.source.levels(exposure)) else [exposure]
    check_choice("method", method or "wald", MODEL_LIMITS)
    measure = choose_effect(study, measure)
    if measure == "rate_difference" and not study.is_simple_sample:
        raise InputError(
            "No model here gives a rate_difference for clusters or a survey. Ask for a rate_ratio."
        )
    if exposure in study.splines:
        raise InputError(
            f"A spline of {exposure!r} has no one estimate to compare. For its curve in each subgroup, use "
            "dose_response with by=."
        )
    if measure == "rate_difference" and study.splines:
        raise InputError(
            "splines= needs a model, and none here gives a rate_difference. Ask for a rate_ratio."
        )
    plan = Plan(
        measure=measure,
        method="mantel_haenszel" if measure == "rate_difference" else "model",
        conf_level=conf_level,
        tests=[],
        references=references_for(study, every, categories),
        categorical=categories,
        robust=False,
    )

    # The rows' own notes tell of separation, and an adjuster's in a small subgroup does no harm.
    with warnings_withheld("Separation"):
        overall = _effects(study, plan, adjusters).assign(kind="overall", strata="", stratum="")
        if overall.empty:
            raise InputError(f"Exposure {exposure!r} has one level among the people analysed. It needs two.")
        pieces = [overall.assign(interaction_p_value=np.nan, interaction_method="")]
        pieces += [_within(study, plan, name, adjusters) for name in track(factors, "subgroups")]
    constants = {
        "exposure": column_label(exposure),
        "measure": plan.shown_measure(study),
        "design": design or "",
        "result_family": Family.SUBGROUP.value,
    }
    return stack([piece.assign(**constants) for piece in pieces])


def _effects(study: Study, plan: Plan, adjusters: list[Hashable]) -> pd.DataFrame:
    (exposure,) = study.exposures
    if plan.is_table(study, exposure in plan.categorical, adjusters):
        plan = replace(plan, method="mantel_haenszel")
    rows = exposure_rows(study, plan, exposure, adjusters)
    rows = rows[[not own.has(notes.REFERENCE) for own in notes_of(rows)]].reset_index(drop=True)
    return only_columns(rows, _KEPT).assign(adjusted_for=join_names(map(column_label, adjusters)))


def _within(study: Study, plan: Plan, factor: Hashable, adjusters: list[Hashable]) -> pd.DataFrame:
    study, others = replace(study, by=[*study.by, factor]), [name for name in adjusters if name != factor]
    rows = with_interaction_test(study, plan, others, _effects(study, plan, others))
    if adjusters:
        varies = _varying(study, plan, others)[group_numbers(rows)]
        kept = [[name for name, does in zip(others, own, strict=True) if does] for own in varies]
        dropped = [[column_label(name) for name in adjusters if name not in own] for own in kept]
        said = [
            own.plus(notes.CONSTANT_IN_SUBGROUP(columns=names)) if names else own
            for own, names in zip(notes_of(rows), dropped, strict=True)
        ]
        rows = with_notes(rows, said).assign(
            adjusted_for=[join_names(map(column_label, own)) for own in kept]
        )
    column = label_columns(rows)[-1]
    stratum = [study.source.levels(factor).find(value, "groups") for value in rows[column]]
    return rows.drop(columns=[column]).assign(
        kind="subgroup", strata=join_names([column_label(factor)]), stratum=stratum
    )


def _varying(study: Study, plan: Plan, adjusters: list[Hashable]) -> np.ndarray:
    """``[group, adjuster]``: whether it varies among the people analysed there."""
    study = as_modelled(study, plan.measure)
    (counts,) = count_cells(for_model(study, [], adjusters), adjusters)
    kept, size = counts.event.is_kept[counts.column], len(counts.groups)
    group, found = counts.group[kept], np.zeros((size, len(adjusters)), dtype=bool)
    for at, name in enumerate(adjusters):
        levels, codes = counts.coded[name]
        _, example = number_combinations([group, codes[kept]], [size, len(levels)])
        found[:, at] = np.bincount(group[example], minlength=size) != 1
    return found
