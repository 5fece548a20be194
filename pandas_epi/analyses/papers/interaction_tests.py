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
from pandas_epi.result.build import label_columns


def interaction_test(
    study: Study, plan: Plan, factor: Hashable, adjusters: list[Hashable], rows: pd.DataFrame
) -> pd.DataFrame:
    """The subgroups' rows, each with the test and its notes."""
    (exposure,), has_design = study.exposures, plan.cluster is not None or study.survey is not None
    is_difference = plan.measure in MEASURES and not MEASURES[plan.measure].is_ratio
    keys = label_columns(rows)
    if plan.measure in MEASURES and exposure in plan.categorical and not (adjusters or has_design):
        options = {"measure": plan.measure, "reference": plan.references.get(exposure)}
        tests: pd.DataFrame = run_on(study, homogeneity_test, [exposure], study.outcome, [factor], **options)
        keys.append("level")
    elif is_difference and not has_design:
        keys.append("level")
        tests = _from_differences(rows, keys, plan.conf_level)
    else:
        if is_difference:
            study, plan = _with_event_as_number(study), replace(plan, measure="mean_difference")
        plan = replace(plan, categorical=[*plan.categorical, factor])
        tests = fit_model(study, plan, [*adjusters, exposure, factor, (exposure, factor)]).test(
            [(exposure, factor)]
        )

    place = {key: at for at, key in enumerate(_keys_of(tests, keys))}
    own = tests.iloc[[place[key] for key in _keys_of(rows, keys)]]
    note = [_with_notes(*each) for each in zip(rows["note"], own["note"], own["p_value"], strict=True)]
    return rows.assign(
        interaction_p_value=own["p_value"].to_numpy(), interaction_method=own["method"].to_numpy(), note=note
    )


def _keys_of(rows: pd.DataFrame, keys: list[Hashable]) -> list[tuple[object, ...]]:
    return list(rows[keys].itertuples(index=False, name=None)) if keys else [()] * len(rows)


def _from_differences(rows: pd.DataFrame, keys: list[Hashable], conf_level: float) -> pd.DataFrame:
    part = pd.factorize(pd.Series(_keys_of(rows, keys), dtype=object))[0]
    estimate, low, high = rows[["estimate", "conf_low", "conf_high"]].to_numpy(dtype=float).T
    p_value = across_estimates(estimate, low, high, conf_level, part)[part]
    return rows[keys].assign(p_value=p_value, method="wald", note="")


def _with_event_as_number(study: Study) -> Study:
    if study.trials is not None:
        raise InputError(
            "With cluster=, subgroups tests differences on one row a person. Ask for a ratio instead."
        )
    event = choose_event(study.source.levels(study.outcome), study.event, study.nonevent)
    source = study.source.with_scores(study.outcome, np.where(event.is_kept, event.is_event, np.nan))
    return replace(study, source=source, event=None, nonevent=None, missing="drop")


def _with_notes(ours: str, theirs: str, p_value: float) -> str:
    """The test's notes speak of strata and terms, so only their gist is passed on."""
    if np.isnan(p_value):
        return notes.merged(ours, notes.NO_INTERACTION_TEST)
    is_thin = any(
        each in theirs for each in (notes.SMALL_EXPECTED, notes.SMALL_EXPECTED_HOMOGENEITY, notes.FEW_IN_TERM)
    )
    is_partial = any(notes.matches(notes.STRATA_SKIPPED, each) for each in notes.sentences(theirs))
    return notes.merged(
        ours, notes.THIN_INTERACTION if is_thin else "", notes.SUBGROUPS_SKIPPED if is_partial else ""
    )
