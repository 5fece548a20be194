"""Whether an effect differs between a column's subgroups. The test compares the estimates that the rows show."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import pandas as pd

from pandas_epi.analyses.adjusted.effects import differences_across_groups
from pandas_epi.analyses.models.model import across_groups
from pandas_epi.analyses.papers.effect_rows import OWN_MODELS, Plan, adjustment_options, fit_model, model_plan
from pandas_epi.analyses.strata.homogeneity import homogeneity_test
from pandas_epi.data.study import Study
from pandas_epi.pipeline.across_groups import Compared, Comparison, Shown, as_independent
from pandas_epi.pipeline.call import run_on
from pandas_epi.pipeline.tables.measures import MEASURES
from pandas_epi.result import notes
from pandas_epi.result.build import group_numbers, label_columns
from pandas_epi.result.note import Notes
from pandas_epi.result.note_cells import notes_of, with_notes

# The rows of these come from a true likelihood, unless the sampling or a competing event rules that out.
_BY_LIKELIHOOD = ("odds_ratio", "rate_ratio", "hazard_ratio", *OWN_MODELS)
# The cautions about a subgroup's estimate that put the test in doubt too.
_DOUBTS = {
    notes.THIN_INTERACTION: (notes.FEW_IN_LEVEL, notes.SMALL_EXPECTED, notes.SEPARATED),
    notes.FEW_CLUSTERS_IN_INTERACTION: (
        notes.FEW_EFFECTIVE_CLUSTERS,
        notes.VERY_FEW_CLUSTERS,
        notes.FEW_CLUSTERS_IN_LEVEL,
        notes.FEW_CLUSTERS_IN_REPLICATES,
    ),
}
# One comparison's p-value and method, and its notes.
_Tested = tuple[float, str, Notes]


def with_interaction_test(
    study: Study, plan: Plan, adjusters: list[Hashable], rows: pd.DataFrame
) -> pd.DataFrame:
    """The last of the study's ``by`` columns is the one whose levels are the subgroups, and ``rows`` are theirs."""
    (exposure,), outer = study.exposures, label_columns(rows)[:-1]
    keys = _keys_of(rows, [*outer, "level", *(["event"] if "nonevent" in rows else [])])
    is_of_tables = plan.measure in MEASURES and exposure in plan.categorical and not adjusters
    if is_of_tables and study.is_simple_sample:
        tested = _by_homogeneity(study, plan)
    else:
        tested = _by_comparison(_choose_comparison(study, plan, adjusters), rows, keys)
    p_value, method, said = zip(*(tested[key] for key in keys), strict=True)
    merged = [ours.plus(*theirs) for ours, theirs in zip(notes_of(rows), said, strict=True)]
    return with_notes(rows, merged).assign(interaction_p_value=p_value, interaction_method=method)


def _by_homogeneity(study: Study, plan: Plan) -> dict[Hashable, _Tested]:
    (exposure,), (*by, factor) = study.exposures, study.by
    options = {"measure": plan.measure, "reference": plan.references.get(exposure)}
    tests = run_on(replace(study, by=by), homogeneity_test, [exposure], study.outcome, [factor], **options)
    gists = map(_gist, notes_of(tests), tests["p_value"])
    found = zip(tests["p_value"], tests["method"], gists, strict=True)
    return dict(zip(_keys_of(tests, [*label_columns(tests), "level"]), found, strict=True))


def _gist(said: Notes, p_value: float) -> Notes:
    """The test's notes speak of strata, so only their gist is passed on."""
    if np.isnan(p_value):
        is_extreme = said.has(notes.EXTREME_COMMON_EFFECT)
        return Notes([notes.INTERACTION_ALL_EXTREME() if is_extreme else notes.NO_INTERACTION_TEST()])
    passed = {
        notes.SMALL_EXPECTED_HOMOGENEITY: notes.THIN_INTERACTION,
        notes.STRATA_SKIPPED: notes.SUBGROUPS_SKIPPED,
    }
    return Notes(ours() for theirs, ours in passed.items() if said.has(theirs))


def _choose_comparison(study: Study, plan: Plan, adjusters: list[Hashable]) -> Comparison:
    (exposure,) = study.exposures
    if study.has_independent_groups and (plan.measure not in _BY_LIKELIHOOD or study.competing is not None):
        return as_independent
    if plan.is_standardized:
        options = adjustment_options(plan, exposure, adjusters)
        return run_on(study, differences_across_groups, exposure, study.outcome, adjusters, **options)
    return across_groups(
        fit_model(study, model_plan(study, plan, exposure), [*adjusters, exposure]), exposure
    )


def _by_comparison(compare: Comparison, rows: pd.DataFrame, keys: list[Hashable]) -> dict[Hashable, _Tested]:
    """Each comparison of two arms has a test of its own, which leaves out the subgroups that tell nothing."""
    places: dict[Hashable, list[int]] = {}
    for at, key in enumerate(keys):
        places.setdefault(key, []).append(at)
    numbers = rows.reindex(columns=["estimate", "wald_std_error", "denominator_dof"]).to_numpy(dtype=float)
    estimate = np.where(rows["wald_scale"].to_numpy() == "log", np.log(numbers[:, 0]), numbers[:, 0])
    error, dof = numbers[:, 1], np.nan_to_num(numbers[:, 2], nan=np.inf)
    group, earlier = group_numbers(rows), notes_of(rows)
    tested: dict[Hashable, _Tested] = {}
    for key, every in places.items():
        # An infinite estimate has no error either, but leaving it out would hide the greatest difference.
        used = [at for at in every if np.isinf(estimate[at]) or np.isfinite(estimate[at] + error[at])]
        found = Compared(np.nan, "", notes.NO_INTERACTION_TEST)
        if len(used) > 1:
            first = rows.iloc[used[0]]
            found = compare(
                Shown(
                    first["level"],
                    group[used],
                    estimate[used],
                    error[used],
                    dof[used],
                    first.get("event", ""),
                )
            )
        applies = {ours: any(earlier[at].has(*theirs) for at in used) for ours, theirs in _DOUBTS.items()}
        applies[notes.SUBGROUPS_SKIPPED] = len(used) < len(every)
        said = (
            [found.reason()]
            if np.isnan(found.p_value)
            else [note() for note, does in applies.items() if does]
        )
        tested[key] = found.p_value, found.method, Notes(said)
    return tested


def _keys_of(rows: pd.DataFrame, names: list[Hashable]) -> list[Hashable]:
    return list(rows[names].itertuples(index=False, name=None))
