"""Whether an effect differs between a column's subgroups."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import pandas as pd

from pandas_epi.analyses.papers.effect_rows import Plan, fit_model
from pandas_epi.analyses.strata.homogeneity import homogeneity_test
from pandas_epi.data.contents.choices import choose_event
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError
from pandas_epi.pipeline.call import run_on
from pandas_epi.pipeline.tables.homogeneity import across_estimates
from pandas_epi.pipeline.tables.measures import MEASURES
from pandas_epi.result import notes
from pandas_epi.result.build import group_numbers, label_columns
from pandas_epi.result.note import Notes
from pandas_epi.result.note_cells import NOTE_COLUMNS, note_columns, noted, notes_of, with_notes


def interaction_test(
    study: Study, plan: Plan, factor: Hashable, adjusters: list[Hashable], rows: pd.DataFrame
) -> pd.DataFrame:
    """The subgroups' rows, each with the test and its notes."""
    (exposure,), has_design = study.exposures, not study.is_simple_sample
    is_difference = plan.measure in MEASURES and not MEASURES[plan.measure].is_ratio
    keys = [*label_columns(rows), "level"]
    if plan.measure in MEASURES and exposure in plan.categorical and not (adjusters or has_design):
        options = {"measure": plan.measure, "reference": plan.references.get(exposure)}
        tests: pd.DataFrame = run_on(study, homogeneity_test, [exposure], study.outcome, [factor], **options)
    elif is_difference and not has_design:
        tests = _from_differences(rows, keys)
    else:
        if is_difference:
            study, plan = _with_event_as_number(study), replace(plan, measure="mean_difference")
        tests = _from_models(study, plan, factor, adjusters, rows)

    place = {key: at for at, key in enumerate(_keys_of(tests, keys))}
    own = tests.iloc[[place[key] for key in _keys_of(rows, keys)]]
    said = list(map(_with_gist, notes_of(rows), notes_of(own), own["p_value"]))
    return with_notes(rows, said).assign(
        interaction_p_value=own["p_value"].to_numpy(), interaction_method=own["method"].to_numpy()
    )


def _from_models(
    study: Study, plan: Plan, factor: Hashable, adjusters: list[Hashable], rows: pd.DataFrame
) -> pd.DataFrame:
    """Each comparison is tested on its own two arms, and without the subgroups in which no one had the event."""
    by, fitted, tests = label_columns(rows), {}, []
    for _, own in rows.groupby([group_numbers(rows), "level"], sort=False):
        is_blank = own["estimate"].isna()
        is_blank &= own["events"] + own.get("events_ref", 0) == 0 if "events" in own else False
        arms, blank = (own["level"].iloc[0], own["reference"].iloc[0]), tuple(own["stratum"][is_blank])
        if len(own) - len(blank) < 2:
            tests.append(own.iloc[:1].assign(p_value=np.nan, method="", **note_columns([])))
            continue
        if (arms, blank) not in fitted:
            fitted[arms, blank] = _product_test(study, plan, factor, adjusters, arms, blank)
        found = fitted[arms, blank]
        group = dict(zip(_keys_of(found, by), range(len(found)), strict=True))[_keys_of(own, by)[0]]
        test = found.iloc[[group]]
        test = noted(test, notes.STRATA_SKIPPED(count=len(blank))) if blank else test
        tests.append(test.assign(level=arms[0]))
    return pd.concat([test[[*by, "level", "p_value", "method", *NOTE_COLUMNS]] for test in tests])


def _product_test(
    study: Study,
    plan: Plan,
    factor: Hashable,
    adjusters: list[Hashable],
    arms: tuple[str, str],
    blank: tuple[str, ...],
) -> pd.DataFrame:
    (exposure,), source = study.exposures, study.source
    if arms[0]:
        scores = {arms[0]: 1.0, arms[1]: 0.0}
        labels = source.levels(exposure).labels
        source = source.with_scores(exposure, np.array([scores.get(label, np.nan) for label in labels]))
    labels = source.levels(factor).labels
    source = source.with_scores(factor, np.where(np.isin(labels, blank), np.nan, np.arange(len(labels))))
    plan = plan.without(exposure).without(factor)
    plan = replace(plan, categorical=[*plan.categorical, factor])
    terms = [*adjusters, exposure, factor, (exposure, factor)]
    return fit_model(replace(study, source=source, missing="drop"), plan, terms).test([(exposure, factor)])


def _keys_of(rows: pd.DataFrame, keys: list[Hashable]) -> list[tuple[object, ...]]:
    return list(rows[keys].itertuples(index=False, name=None)) if keys else [()] * len(rows)


def _from_differences(rows: pd.DataFrame, keys: list[Hashable]) -> pd.DataFrame:
    part = pd.factorize(pd.Series(_keys_of(rows, keys), dtype=object))[0]
    estimate, std_error = rows[["wald_estimate", "wald_std_error"]].to_numpy(dtype=float).T
    p_value = across_estimates(estimate, std_error, part)[part]
    return rows[keys].assign(p_value=p_value, method="wald")


def _with_event_as_number(study: Study) -> Study:
    if study.trials is not None:
        raise InputError(
            "With cluster=, subgroups tests differences on one row a person. Ask for a ratio instead."
        )
    event = choose_event(study.source.levels(study.outcome), study.event, study.nonevent)
    source = study.source.with_scores(study.outcome, np.where(event.is_kept, event.is_event, np.nan))
    return replace(study, source=source, event=None, nonevent=None, missing="drop")


def _with_gist(ours: Notes, theirs: Notes, p_value: float) -> Notes:
    """The test's notes speak of strata and terms, so only their gist is passed on."""
    if np.isnan(p_value):
        return ours.plus(notes.NO_INTERACTION_TEST())
    if theirs.has(notes.SMALL_EXPECTED, notes.SMALL_EXPECTED_HOMOGENEITY, notes.FEW_IN_TERM):
        ours = ours.plus(notes.THIN_INTERACTION())
    return ours.plus(notes.SUBGROUPS_SKIPPED()) if theirs.has(notes.STRATA_SKIPPED) else ours
