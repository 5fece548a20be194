"""A model's tests and limits claim no more than its data show. The data are simulated."""

import json

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from pandas_epi.result import notes
from pandas_epi.result.note_cells import notes_of
from tests.helpers import DATA, close, only, read

R = json.loads((DATA.parent / "uncertainty_from_r.json").read_text(encoding="utf-8"))
FRAME = read("simulated_subgroups")


def says(result, note):
    return [own.has(note) for own in notes_of(result)]


@pytest.mark.independent("R's clubSandwich", "linear")
def test_robust_least_squares_against_r():
    model = FRAME.epi.fit.linear("v", ["z", "arm"], robust=True)
    rows = model.tidy().dropna(subset="p_value")
    assert set(rows.method) == {"hc2"}
    for ours, theirs in (("std_error", "std_error"), ("denominator_dof", "dof"), ("p_value", "p_value")):
        assert rows[ours].tolist() == close(R["robust"][theirs], rel=1e-8)
    assert only(model.test("arm"))[["statistic", "denominator_dof", "p_value"]].tolist() == close(
        R["robust_joint"], rel=1e-8
    )
    assert only(model.contrast({"arm": "c"}, {"arm": "a"})).p_value == close(rows.p_value.iloc[-1])


def test_adjusted_mean_differences_allow_for_unequal_variances_as_crude_ones_do():
    table = FRAME.epi.effect_table("arm", "v", adjust="z", p_values="overall").query("kind == 'adjusted'")
    assert table.p_value.dropna().tolist() == close(R["robust"]["p_value"][2:], rel=1e-8)
    assert table.overall_p_value.iloc[0] == close(R["robust_joint"][2], rel=1e-8)
    welch = only(FRAME.epi.mean_difference("x", "v"))
    assert FRAME.epi.linear("v", "x", robust=True).std_error.iloc[-1] == close(welch.std_error)


def test_a_level_of_one_person_has_no_robust_limits_and_spoils_no_others():
    frame = FRAME.assign(arm=FRAME.arm.mask(FRAME.index == 0, "d"))
    rows = frame.epi.linear("v", ["x", "arm"], robust=True).dropna(subset="wald_scale").query("level != 'a'")
    assert rows.conf_low.isna().tolist() == says(rows, notes.NO_OWN_VARIANCE) == [False] * 4 + [True]


def test_the_usual_errors_note_unequal_variances_only_where_they_mislead():
    random = np.random.default_rng(0)
    frame = pd.DataFrame(
        {"x": np.arange(900) % 5 == 0, "half": np.arange(900) // 5 % 2, "e": random.normal(size=900)}
    )
    model = frame.assign(v=frame.e * (1 + frame.x) * (1 + frame.half)).epi.fit.linear("v", ["x", "half"])
    # With arms of equal size, the pooled error is right whatever their variances.
    assert (
        says(model.tidy()[1:], notes.UNEQUAL_VARIANCES)
        == says(model.test(), notes.UNEQUAL_VARIANCES)
        == [True, False]
    )
    assert not any(says(frame.epi.linear("e", ["x", "half"]), notes.UNEQUAL_VARIANCES))


def test_a_clustered_joint_test_is_walds_f():
    row = only(FRAME.epi.fit.logistic("y", ["z", "arm"], cluster="psu").test("arm"))
    assert (row.method, row.dof, row.denominator_dof) == ("wald_f", 2, 22)
    assert row.p_value == close(R["clustered_joint"], rel=1e-6)


@pytest.mark.parametrize(
    ("fit", "note"),
    [
        (lambda: FRAME.epi.fit.logistic("y", "k", cluster="h"), notes.FEW_EFFECTIVE_CLUSTERS),
        (lambda: FRAME.epi.fit.cox("y", "k", time="t", cluster="h"), notes.FEW_EFFECTIVE_CLUSTERS),
        (
            lambda: FRAME.assign(k=np.where(FRAME.psu < 1, "q", "p")).epi.fit.linear("v", "k", cluster="psu"),
            notes.VARIANCE_ADDED,
        ),
        (lambda: FRAME[:60].epi.fit.logistic("y", ["k", "z", "v", "t", "w", "h"]), notes.FEW_PER_COEFFICIENT),
        (lambda: FRAME.epi.fit.poisson("y", "k", firth=True), notes.POISSON_FOR_RISKS),
    ],
)
def test_tests_and_contrasts_keep_the_cautions_of_the_coefficients(fit, note):
    model = fit()
    for result in (
        model.tidy(terms="k").query("level == 'q'"),
        model.test("k"),
        model.contrast({"k": "q"}, {"k": "p"}),
    ):
        assert says(result, note) == [True]


def test_no_risk_is_predicted_before_anyone_is_followed():
    frame = FRAME.assign(start=50 + FRAME.h + 20 * (FRAME.k == "r"))
    model = frame.assign(end=frame.start + frame.t).epi.fit.cox(
        "y", "x", time="end", entry="start", strata="k"
    )
    with pytest.warns(pe.EpiWarning, match="yet followed"):
        risks = model.predict(frame, at=55)
    assert (risks.isna() == (frame.k == "r")).all()


def split(frame, pieces=4):
    """The people with a high z have their follow-up in several rows."""
    high = frame[frame.z > 0.5]
    parts = [
        high.assign(start=high.t * at / pieces, t=high.t * (at + 1) / pieces, y=high.y * (at == pieces - 1))
        for at in range(pieces)
    ]
    return pd.concat([frame.drop(high.index), *parts]).assign(years=lambda rows: rows.t - rows.start)


def test_an_sd_counts_each_person_once():
    people = FRAME.assign(person=FRAME.index, start=0.0)
    rows, per_sd = split(people), {"increment": {"z": "sd"}}
    for result in (
        rows.epi.cox("y", "z", time="t", entry="start", cluster="person", **per_sd),
        rows.epi.poisson("y", "z", time="years", cluster="person", **per_sd),
        people.epi.cox("y", "z", time="t", entry="start", cluster="psu", **per_sd),
        people.epi.logistic("y", "z", cluster="psu", **per_sd),
    ):
        assert result.increment.iloc[-1] == close(FRAME.z.std())
        assert not any(says(result, notes.SD_OF_ROWS))
    assert says(rows.epi.cox("y", "z", time="t", entry="start", **per_sd), notes.SD_OF_ROWS) == [True]


@pytest.mark.parametrize("options", [{"time": "t"}, {"strata": "psu"}], ids=str)
def test_a_line_is_nested_in_a_spline_of_the_same_column(options):
    fit = pe.fit.cox if "time" in options else pe.fit.logistic
    line, spline, other = (
        fit(FRAME, "y", formula=each, **options) for each in ("z", "bs(z, df=4)", "bs(v, df=4)")
    )
    gain = 2 * (only(spline.glance()).log_likelihood - only(line.glance()).log_likelihood)
    assert pe.compare_models(line, spline).iloc[-1][["statistic", "dof"]].tolist() == close([gain, 3])
    assert says(pe.compare_models(line, other), notes.NOT_NESTED) == [False, True]


def test_a_basis_that_adds_up_to_a_constant_is_not_said_to_be_constant():
    model = FRAME.epi.fit.logistic("y", formula="cr(z, df=4)")
    assert all(says(model.tidy(), notes.REDUNDANT_COLUMNS))
    assert model.tidy().estimate.isna().all()
    assert only(model.test()).dof == 3
    assert only(model.contrast({"z": 1}, {"z": 0})).conf_low > 0


@pytest.mark.parametrize("options", [{}, {"measure": "risk_ratio"}, {"cluster": "psu"}], ids=str)
def test_the_advice_on_separation_can_be_followed(options):
    frame = FRAME.assign(y=FRAME.y * (FRAME.arm != "c"))
    with pytest.warns(pe.EpiWarning, match="Separation") as said:
        frame.epi.effect_table("x", "y", adjust="arm", **options)
    (call,) = {
        name for name in ("logistic", "poisson") if f"use {name}() with firth=True" in str(said[0].message)
    }
    assert np.isfinite(
        getattr(frame.epi, call)("y", ["x", "arm"], firth=True, cluster=options.get("cluster")).coefficient
    ).all()


def test_dates_are_categories_where_a_formula_says_so():
    frame = FRAME.assign(
        wave=pd.to_datetime(FRAME.k.map({"p": "2020-01-01", "q": "2021-01-01", "r": "2022-01-01"}))
    )
    assert frame.epi.logistic("y", formula="C(wave)").estimate.tolist() == close(
        frame.epi.logistic("y", "k").estimate.tolist()
    )


def test_a_sentence_names_a_prevalence_ratio_and_a_durations_unit():
    ratio = FRAME.epi.poisson("y", "x", design="cross_sectional")
    assert [ratio.epi.inline(language=each)[:2] for each in ("en", "pt")] == ["PR", "RP"]
    stay = FRAME.assign(stay=pd.to_timedelta(FRAME.t, unit="D"))
    assert " dias (" in stay.epi.linear("stay", "x", robust=True).epi.inline(language="pt")
