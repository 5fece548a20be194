"""The test of interaction compares the estimates that the rows show. The data are simulated."""

import json

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats

import pandas_epi as pe
from pandas_epi.data.engines import grouping
from pandas_epi.result import notes
from pandas_epi.result.note_cells import notes_of
from tests.helpers import DATA, close, read, with_jackknife

R = json.loads((DATA.parent / "uncertainty_from_r.json").read_text(encoding="utf-8"))
FRAME, REPLICATES = with_jackknife(read("simulated_subgroups"), "h", "psu", "w")
SURVEY = FRAME.epi.survey(weights="w", strata="h", cluster="psu")
HAZARDS = {"time": "t", "measure": "hazard_ratio"}


def subgroup_rows(outcome="y", frame=FRAME, exposure="x", **options):
    return pe.subgroups(frame, exposure, outcome, "k", **{"adjust": "z"} | options).query(
        "kind == 'subgroup'"
    )


@pytest.mark.independent("R's glm, coxph, sandwich and survey, with every term by subgroup", "subgroups")
@pytest.mark.parametrize(
    ("name", "outcome", "options", "method"),
    [
        ("odds", "y", {}, "likelihood_ratio"),
        ("rates", "y", {"time": "t"}, "likelihood_ratio"),
        ("hazards", "y", HAZARDS, "likelihood_ratio"),
        ("risks", "y", {"measure": "risk_ratio"}, "wald"),
        ("clustered_odds", "y", {"cluster": "psu"}, "wald_f"),
        ("clustered_means", "v", {"cluster": "psu"}, "wald_f"),
        ("clustered_hazards", "y", HAZARDS | {"cluster": "psu"}, "wald_f"),
        ("survey_odds", "y", {"survey": SURVEY}, "adjusted_wald"),
        ("replicate_odds", "y", {"survey": REPLICATES}, "adjusted_wald"),
        ("replicate_differences", "y", {"survey": REPLICATES, "measure": "risk_difference"}, "adjusted_wald"),
    ],
)
def test_against_r(name, outcome, options, method):
    row = subgroup_rows(outcome, **options).iloc[-1]
    # R's iterations stop at about this precision.
    assert (row.interaction_p_value, row.interaction_method) == (close(R[name], rel=1e-6), method)


def test_with_three_arms_only_the_one_compared_is_shared():
    assert subgroup_rows(exposure="arm").query("level == 'b'").interaction_p_value.iloc[0] == close(
        R["arm_b"], rel=1e-6
    )


def test_linearised_differences_are_near_the_jackknifes():
    found = subgroup_rows(survey=SURVEY, measure="risk_difference").interaction_p_value.iloc[0]
    assert found == close(R["replicate_differences"], rel=0.05)


def test_two_subgroups_of_means_get_welchs_t():
    rows = subgroup_rows("v", FRAME.query("k != 'r'"), adjust=None)
    variances = rows.wald_std_error**2
    dof = variances.sum() ** 2 / (variances**2 / rows.denominator_dof).sum()
    ratio = abs(rows.estimate.diff().iloc[1]) / np.sqrt(variances.sum())
    assert rows.interaction_p_value.tolist() == close([2 * stats.t.sf(ratio, dof)] * 2)


@pytest.mark.parametrize(
    "options", [{}, HAZARDS, {"measure": "risk_difference"}, {"cluster": "psu"}, {"survey": SURVEY}], ids=str
)
def test_each_by_group_is_tested_alone(options):
    frame = FRAME.assign(half=FRAME.index // 300)
    alone = [subgroup_rows(frame=own, **options).interaction_p_value for _, own in frame.groupby("half")]
    assert subgroup_rows(frame=frame, by="half", **options).interaction_p_value.tolist() == close(
        pd.concat(alone).tolist(), rel=1e-7
    )


@pytest.mark.parametrize("measure", ["odds_ratio", "risk_difference", "mean_difference"])
@pytest.mark.parametrize("options", [{}, {"cluster": "psu"}], ids=str)
def test_an_engines_batches_give_the_same(measure, options, monkeypatch):
    random = np.random.default_rng(0)
    frame = pd.concat([FRAME] * 8, ignore_index=True)
    frame = frame.assign(
        z=frame.z + random.normal(size=len(frame)), v=frame.v + random.normal(size=len(frame))
    )
    options, outcome = options | {"measure": measure}, "v" if measure == "mean_difference" else "y"
    monkeypatch.setattr(grouping, "MOST_PATTERNS", 2000)
    found = subgroup_rows(outcome, pl.from_pandas(frame[["x", "y", "v", "z", "k", "psu"]]), **options)
    assert found.interaction_p_value.iloc[0] == close(
        subgroup_rows(outcome, frame, **options).interaction_p_value.iloc[0], rel=1e-6
    )


@pytest.mark.filterwarnings("ignore::pandas_epi.EpiWarning")
def test_an_infinite_estimate_counts_in_a_likelihood_ratio_and_stops_a_wald_test():
    frame = FRAME.assign(y=FRAME.y.mask((FRAME.k == "r") & (FRAME.x == 0), 0))
    models = [frame.epi.fit.logistic("y", ["k", "z", "x", ("k", "z"), *more]) for more in ([], [("k", "x")])]
    assert subgroup_rows(frame=frame).interaction_p_value.iloc[0] == close(
        pe.compare_models(*models).p_value[1], rel=1e-5
    )
    rows = subgroup_rows(frame=frame, cluster="psu")
    assert rows.interaction_p_value.isna().all()
    assert all(own.has(notes.INTERACTION_LACKS_ERROR) for own in notes_of(rows))


def test_subgroups_with_clusters_of_their_own_get_satterthwaites_degrees_of_freedom():
    rows = subgroup_rows("v", FRAME.assign(k=FRAME.psu <= 7), adjust=None, cluster="psu")
    variances, dof = rows.wald_std_error**2, rows.denominator_dof
    assert sorted(dof) == [7, 15]
    ratio = abs(rows.estimate.diff().iloc[1]) / np.sqrt(variances.sum())
    expected = 2 * stats.t.sf(ratio, variances.sum() ** 2 / (variances**2 / dof).sum())
    assert rows.interaction_p_value.tolist() == close([expected] * 2)
    heading = rows.epi.report().to_frame().iloc[0]
    assert all(own.has(notes.FEW_CLUSTERS_IN_INTERACTION) for own in notes_of(rows))
    assert heading.iloc[-1].startswith(f"{expected:.3f}")


@pytest.mark.filterwarnings("ignore::pandas_epi.EpiWarning")
def test_a_tiny_subgroup_without_events_is_left_out_of_the_test():
    tiny = FRAME.iloc[:3].assign(k="tiny", y=0, x=[0, 1, 1])
    rows = subgroup_rows(frame=pd.concat([FRAME, tiny]), measure="risk_difference")
    assert rows.interaction_p_value.iloc[0] == close(
        subgroup_rows(measure="risk_difference").interaction_p_value.iloc[0]
    )
    assert all(own.has(notes.SUBGROUPS_SKIPPED) for own in notes_of(rows))


def test_too_few_clusters_is_the_reason_given():
    frame = FRAME.query("h <= 2").assign(k=lambda people: people.index // 24 % 6)
    rows = subgroup_rows("v", frame, adjust=None, survey=SURVEY)
    assert rows.conf_low.notna().all()
    assert all(own.has(notes.INTERACTION_LACKS_CLUSTERS) for own in notes_of(rows))


def test_a_suppressed_paragraph_keeps_the_number_of_clusters():
    frame = FRAME.assign(k=FRAME.psu <= 7)
    frame = frame.drop(frame.query("k and x == 1 and y == 1").index[2:])
    result = pe.subgroups(frame, "x", "y", "k", cluster="psu")
    assert "There were 24 clusters." in result.epi.methods_text(suppress=5)
