"""Replicate weights show their clusters by their rank. The data are simulated."""

import json

import numpy as np
import polars as pl
import pytest
from scipy import stats

import pandas_epi as pe
from pandas_epi.data.engines import grouping
from pandas_epi.result import notes
from pandas_epi.result.note_cells import notes_of
from tests.helpers import DATA, close, only, read, with_jackknife

R = json.loads((DATA.parent / "uncertainty_from_r.json").read_text(encoding="utf-8"))
FRAME, SURVEY = with_jackknife(read("simulated_subgroups"), "h", "psu", "w")
DESIGN = {"weights": "w", "replicates": list(SURVEY.replicates), "scale": list(SURVEY.scale)}
CALLS = {
    "risk_ratio": lambda frame, **more: frame.epi.risk_ratio("x", "y", **more),
    "mean_difference": lambda frame, **more: frame.epi.mean_difference("x", "v", **more),
    "association_test": lambda frame, **more: frame.epi.association_test("x", "y", **more),
    "logistic": lambda frame, **more: frame.epi.logistic("y", ["z", "x"], **more),
    "poisson": lambda frame, **more: frame.epi.poisson("y", ["z", "x"], **more),
    "linear": lambda frame, **more: frame.epi.linear("v", ["z", "x"], **more),
    "cox": lambda frame, **more: frame.epi.cox("y", ["z", "x"], time="t", **more),
    "adjusted_effect": lambda frame, **more: frame.epi.adjusted_effect(
        "x", "y", "z", method="doubly_robust", **more
    ),
    "table_one": lambda frame, **more: frame.epi.table_one("v", by="x", p_values=True, **more),
}


def test_degrees_of_freedom_are_those_of_the_group_analysed():
    assert SURVEY.design_dof == only(FRAME.epi.mean("v", survey=SURVEY)).design_dof == 16
    rows = FRAME.assign(early=FRAME.h <= 3).epi.prevalence("y", by="early", survey=SURVEY)
    assert rows.design_dof.tolist() == [10, R["domain_dof"]]


@pytest.mark.parametrize(
    "design", [DESIGN, {"weights": "w", "strata": "h", "cluster": "psu"}], ids=["replicates", "strata"]
)
def test_stated_degrees_of_freedom_are_used(design):
    survey = FRAME.epi.survey(dof=7, **design)
    for row in (only(FRAME.epi.mean("v", survey=survey)), FRAME.epi.linear("v", "x", survey=survey).iloc[-1]):
        assert (row.design_dof, row.conf_high - row.estimate) == (
            7,
            close(stats.t.ppf(0.975, 7) * row.std_error),
        )
    assert "7 design degrees of freedom" in repr(survey)
    with pytest.raises(pe.InputError, match="dof must be"):
        FRAME.epi.survey(dof=0, **design)


@pytest.mark.parametrize("call", CALLS)
def test_a_level_within_one_cluster_gets_no_test(call):
    assert np.isnan(CALLS[call](FRAME.assign(x=(FRAME.psu == 4) * 1), survey=SURVEY).p_value.iloc[-1])


@pytest.mark.parametrize("call", ["risk_ratio", "logistic", "adjusted_effect"])
def test_a_level_in_few_clusters_says_so(call):
    few, many = (
        CALLS[call](frame, survey=SURVEY) for frame in (FRAME.assign(x=FRAME.x * (FRAME.psu < 5)), FRAME)
    )
    assert [notes_of(each)[-1].has(notes.FEW_CLUSTERS_IN_REPLICATES) for each in (few, many)] == [True, False]


@pytest.mark.parametrize("call", CALLS)
def test_a_negative_replicate_weight_counts_as_what_it_is(call):
    """The variance is smooth in one weight, so its value at 0 is about halfway between those at −1 and 1."""

    def p_value(weight):
        frame = FRAME.assign(r0=FRAME.r0.mask(FRAME.index == 10, weight))
        return CALLS[call](frame, survey=frame.epi.survey(dof=16, **DESIGN)).p_value.iloc[-1]

    below, zero, above = map(p_value, (-1.0, 0.0, 1.0))
    assert abs((below + above) / 2 - zero) < 0.2 * abs(above - below)


def test_an_engine_that_sums_the_replicates_asks_for_the_degrees_of_freedom(monkeypatch):
    monkeypatch.setattr(grouping, "MOST_PATTERNS", 300)
    with pytest.warns(pe.EpiWarning, match="all take 16, .*dof="):
        unstated = pe.prevalence(pl.from_pandas(FRAME), "y", survey=SURVEY)
    assert only(unstated).conf_low == close(only(FRAME.epi.prevalence("y", survey=SURVEY)).conf_low)
    found = pe.risk_ratio(pl.from_pandas(FRAME), "x", "y", survey=FRAME.epi.survey(dof=16, **DESIGN))
    assert only(found).conf_low == close(only(FRAME.epi.risk_ratio("x", "y", survey=SURVEY)).conf_low)


@pytest.mark.parametrize(
    "design",
    [DESIGN, {"weights": "w", "strata": "h", "cluster": "psu"}, {"weights": "w", "strata": "k"}],
    ids=["replicates", "clusters", "people"],
)
def test_wholly_blank_rows_are_counted_and_change_nothing(design):
    frame = FRAME.reindex([-1, *FRAME.index, -2, -3]).fillna({"k": " "})
    expected = only(FRAME.epi.risk_ratio("x", "y", survey=FRAME.epi.survey(**design)))
    for rows in (frame, pl.from_pandas(frame)):
        found = only(pe.risk_ratio(rows, "x", "y", survey=pe.survey(rows, **design)))
        assert (found.conf_low, found.n_missing) == (close(expected.conf_low), 3)
    with pytest.raises(pe.InputError, match="missing in 1 row"):
        frame.assign(y=frame.y.fillna({-1: 0})).epi.survey(**design)
