"""Pooling, on imputations that mice made of simulated people."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pandas_epi as pe
from pandas_epi.analyses.models import pooled as pooled_models
from pandas_epi.pipeline.imputation.pooled_rows import pooled_result
from pandas_epi.result import notes
from pandas_epi.result.note_cells import noted, notes_of
from tests.helpers import DATA, NUMBERS, close, only, read

R = json.loads((DATA.parent / "pooling_from_r.json").read_text(encoding="utf-8"))
LONG, TERMS = read("simulated_imputations"), ["x", "z", "k"]
IMPUTED = LONG.epi.imputations(".imp")
FRAMES = list(IMPUTED)
MODELS = {"logistic": ("y", {}), "linear": ("v", {}), "cox": ("y", {"time": "t"})}
POOLED = [*NUMBERS, "denominator_dof", "missing_information", "simulation_error"]
TESTED = ["statistic", "denominator_dof", "p_value"]


def imputations(*frames):
    return (
        pd.concat(frames, keys=range(1, len(frames) + 1), names=["number"])
        .reset_index("number")
        .epi.imputations("number")
    )


def says(result, note):
    return [own.has(note) for own in notes_of(result)]


def fit(name, imputed=IMPUTED, terms=TERMS, **more):
    outcome, options = MODELS[name]
    return getattr(imputed.epi.fit, name)(outcome, terms, **options, **more)


def on_scale(row, name):
    values = row[POOLED].to_numpy(dtype=float)
    return [*(values[:3] if name == "linear" else np.log(values[:3])), *values[3:]]


@pytest.mark.independent("R's mice and mitml", "logistic", "linear", "cox", "Model.test", "Model.contrast")
@pytest.mark.parametrize("name", MODELS)
def test_a_model_against_r(name):
    model = fit(name)
    assert on_scale(only(model.tidy(terms="x")), name) == close(R[name]["x"], rel=1e-6)
    assert on_scale(only(model.contrast({"k": "c"}, {"k": "b"})), name) == close(
        R[name]["contrast"], rel=1e-6
    )
    assert only(model.test("k"))[TESTED].tolist() == close(R[name]["joint"], rel=1e-6)
    assert model.covariance().loc["x", "x"] == close(only(model.tidy(terms="x")).std_error ** 2)


def test_predictions_and_chi_square_tests_against_r():
    found = fit("logistic").predict_interval(pd.DataFrame({"x": [1], "z": [0.5], "k": ["b"]}))
    assert found.iloc[0].tolist() == close(R["predicted"], rel=1e-6)
    assert only(IMPUTED.epi.association_test("k", "y"))[TESTED].tolist() == close(R["association"], rel=1e-8)
    assert only(IMPUTED.epi.logrank_test("k", "y", time="t"))[TESTED].tolist() == close(
        R["logrank"], rel=1e-8
    )
    table = IMPUTED.epi.table_one("k", by="y", p_values=True)
    assert table.p_value.iloc[0] == close(R["association"][2], rel=1e-8)


def test_a_cox_risk_and_an_ordinal_chance_are_pooled_on_the_scale_of_their_limits():
    new = FRAMES[0].head(2)
    risks = np.array([fit("cox", frame).predict(new, at=0.5) for frame in FRAMES])
    assert fit("cox").predict(new, at=0.5).tolist() == close(
        (1 - np.exp(-stats.gmean(-np.log(1 - risks)))).tolist()
    )
    graded = IMPUTED.assign(grade=lambda d: np.digitize(d.v, [0, 1]))
    chances = graded.epi.fit.ordinal("grade", TERMS).predict(new)
    assert chances.sum(axis=1).tolist() == close([1, 1], rel=0.01)


def test_composites_have_their_parts_pooled_numbers():
    model = fit("logistic", terms=["x", "z", "k"])
    table = IMPUTED.epi.effect_table("k", "y", adjust=["x", "z"], p_values="overall").query(
        "kind == 'adjusted'"
    )
    assert table[POOLED].iloc[-1].tolist() == close(model.tidy()[POOLED].iloc[-1].tolist())
    assert table.overall_p_value.iloc[0] == close(R["logistic"]["joint"][2], rel=1e-6)

    curve = only(IMPUTED.epi.dose_response("z", "y", ["x", "k"], knots=[-1, 0, 1], reference=0, at=0.7))
    spline = fit("logistic", splines={"z": [-1, 0, 1]})
    assert curve[POOLED].tolist() == close(
        only(spline.contrast({"z": 0.7}, {"z": 0}))[POOLED].tolist(), rel=1e-7
    )
    assert curve.overall_p_value == close(only(spline.test("z")).p_value, rel=1e-7)


@pytest.mark.parametrize("measure", ["odds_ratio", "risk_ratio", "risk_difference"])
def test_a_test_of_interaction_has_the_pooled_variance_of_the_difference(measure):
    """The subgroups are imputed, so their estimates move together."""
    imputed = IMPUTED.assign(high=lambda d: d.z > 0)
    each = [frame.epi.subgroups("x", "y", "high", adjust="v", measure=measure)[1:] for frame in imputed]
    gaps = np.array([own.wald_estimate.diff().iloc[-1] for own in each])
    variance = np.mean([(own.wald_std_error**2).sum() for own in each]) + 1.2 * gaps.var(ddof=1)
    p_value = imputed.epi.subgroups("x", "y", "high", adjust="v", measure=measure).interaction_p_value.iloc[
        -1
    ]
    # The degrees of freedom are between those of one subgroup's estimate and infinity.
    assert (
        2 * stats.norm.sf(abs(gaps.mean()) / variance**0.5)
        < p_value
        < 2 * stats.t.sf(abs(gaps.mean()) / variance**0.5, 10)
    )


def test_measures_of_impact_follow_from_the_pooled_ratio_and_difference():
    rows = IMPUTED.epi.impact("x", "y", design="cohort").set_index("measure")
    ratio, difference = (
        only(call("x", "y")) for call in (IMPUTED.epi.risk_ratio, IMPUTED.epi.risk_difference)
    )
    limits = ratio[NUMBERS[:3]].to_numpy(dtype=float)
    assert rows.loc["attributable_fraction_exposed", NUMBERS].tolist() == close(
        [*1 - 1 / limits, ratio.p_value]
    )
    assert rows.loc["excess_relative_risk", NUMBERS[:3]].tolist() == close((limits - 1).tolist())
    needed = rows.loc["number_needed_to_harm"]
    assert needed[["estimate", "conf_low", "p_value"]].tolist() == close(
        [1 / difference.estimate, 1 / difference.conf_high, difference.p_value]
    )
    opposed = imputations(FRAMES[0], FRAMES[0].assign(x=1 - FRAMES[0].x), FRAMES[1])
    needed = only(opposed.epi.impact("x", "y", design="cohort", measure="number_needed_to_treat"))
    assert needed.opposite_limit == close(-1 / only(opposed.epi.risk_difference("x", "y")).conf_low)


def test_a_one_sided_test_keeps_its_direction():
    greater, less = (
        only(IMPUTED.epi.trend_test("x", "y", alternative=side)).p_value for side in ("greater", "less")
    )
    assert greater + less == close(1)
    assert greater < 0.5
    row = only(IMPUTED.epi.risk_ratio("x", "y", alternative="greater"))
    assert (row.p_value, row.conf_high) == (close(only(IMPUTED.epi.risk_ratio("x", "y")).p_value / 2), np.inf)


@pytest.mark.parametrize(
    ("call", "columns", "options"),
    [
        ("odds_ratio", ("k", "y"), {}),
        ("mean", ("v",), {}),
        ("linear", ("v", TERMS), {}),
        ("association_test", ("k", "y"), {}),
        ("survival", ("y",), {"time": "t"}),
        ("logistic", ("y", TERMS), {"cluster": ".id", "method": "satterthwaite"}),
    ],
)
def test_imputations_that_agree_give_the_plain_result(call, columns, options):
    plain = getattr(FRAMES[0].epi, call)(*columns, **options)
    pooled = getattr(imputations(*[FRAMES[0]] * 3).epi, call)(*columns, **options)
    pd.testing.assert_frame_equal(pooled[plain.columns], plain, check_dtype=False, rtol=1e-12)
    assert not pooled.get("missing_information", pooled.imputations * 0).any()


def test_with_no_variance_between_imputations_a_joint_test_is_walds():
    same = imputations(*[FRAMES[0]] * 3)
    for name, method in (("logistic", "wald"), ("linear", None)):
        assert only(fit(name, same).test("k")).p_value == close(
            only(fit(name, FRAMES[0]).test("k", method)).p_value
        )


def test_a_zero_cell_that_no_imputed_value_reaches_keeps_its_exact_limits():
    imputed = IMPUTED.assign(rare=lambda d: (d.y == 1) & (d[".id"] < 20))
    pooled, plain = (only(each.epi.odds_ratio("rare", "y")) for each in (imputed, next(iter(imputed))))
    assert (pooled.method, pooled.conf_low) == ("exact", plain.conf_low)


def test_a_row_that_some_imputations_cannot_estimate_is_not_pooled_from_the_rest():
    separated = FRAMES[1].assign(k=FRAMES[1].k.mask((FRAMES[1].k == "c") & (FRAMES[1].y == 0), "a"))
    imputed = imputations(FRAMES[0], separated, FRAMES[2])
    rows = imputed.epi.odds_ratio("k", "y")
    assert (
        rows[NUMBERS].isna().all(axis=1).tolist() == says(rows, notes.NOT_ESTIMATED_IN_SOME) == [False, True]
    )
    with pytest.warns(pe.EpiWarning, match="Separation"):
        model = fit("logistic", imputed)
    assert model.tidy().estimate.isna().tolist() == [False] * 5 + [True]
    assert model.test().p_value.isna().tolist() == [False, False, True]


def test_a_level_in_only_some_imputations_keeps_its_row_and_moves_no_reference():
    with_more = FRAMES[1].assign(k=FRAMES[1].k.mask(FRAMES[1][".id"] < 15, "d"))
    imputed = imputations(FRAMES[0], with_more, FRAMES[2])
    for rows in (
        imputed.epi.risk_ratio("k", "y"),
        imputed.epi.logistic("y", "k")[2:],
        imputed.epi.risk("y", by="k")[1:],
    ):
        assert rows.estimate.isna().tolist() == [False, False, True]
        assert rows.note.iloc[-1]
    assert imputed.epi.table_one("k")["count"].iloc[-1] == close(14 / 3)
    assert np.isnan(only(fit("logistic", imputed).test("k")).p_value)
    three = imputations(FRAMES[0], FRAMES[1].assign(x=FRAMES[1].x.mask(FRAMES[1][".id"] < 15, 2)))
    assert three.epi.logistic("y", "x").level.tolist() == ["", ""]


def test_a_filter_on_an_imputed_column_pools_each_imputations_own_people():
    cutoff = 0.1  # noqa: F841 (the query reads it)
    row = only(IMPUTED.query("z > @cutoff").epi.mean("v"))
    kept = [frame.v[frame.z > 0.1] for frame in FRAMES]
    assert [row.estimate, row.total] == close(
        [np.mean([each.mean() for each in kept]), np.mean(list(map(len, kept)))]
    )


def test_knots_increments_and_summaries_are_settled_once():
    assert (
        fit("logistic", splines="z").tidy().splines.iloc[0]
        == fit("logistic", FRAMES[0], splines="z").tidy().splines.iloc[0]
    )
    per_sd = only(fit("linear", increment={"z": "sd"}).tidy(terms="z"))
    assert per_sd.estimate == close(only(fit("linear").tidy(terms="z")).estimate * per_sd.increment)
    skewed = imputations(FRAMES[0], FRAMES[1].assign(z=np.exp(2 * FRAMES[1].z)))
    assert skewed.epi.table_one("z").measure.tolist() == ["mean"]
    with pytest.raises(pe.InputError, match="differ between imputations"):
        IMPUTED.epi.logistic("y", formula="bs(z, df=4)")


def test_curves_of_imputed_groups_step_at_every_imputations_times():
    curves = IMPUTED.epi.survival("y", time="t", by="x")
    exposed = curves.query("x == 1")
    assert exposed["at"].tolist() == sorted(
        {time for frame in FRAMES for time in frame.query("x == 1 and y == 1").t}
    )
    middle = exposed.iloc[len(exposed) // 2]
    at_once = IMPUTED.epi.survival("y", time="t", by="x", at=middle["at"]).iloc[1]
    assert middle[NUMBERS[:3]].tolist() == close(at_once[NUMBERS[:3]].tolist())
    assert exposed.n_censored[: len(exposed) // 2 + 1].sum() == close(at_once.n_censored)


def test_a_large_simulation_error_says_how_many_imputations_would_do():
    row = only(IMPUTED.epi.linear("v", "x").tail(1))
    needed = 5 * (10 * row.simulation_error / row.std_error) ** 2
    assert needed > 5
    assert notes.FEW_IMPUTATIONS(count=10 * np.ceil(needed / 10)).text in row.note


def test_a_model_too_large_to_keep_is_fitted_again_and_pickles(monkeypatch):
    expected = fit("logistic").test().p_value.tolist()
    monkeypatch.setattr(pooled_models, "_MOST_KEPT", 0)
    assert pickle.loads(pickle.dumps(fit("logistic"))).test().p_value.tolist() == close(expected)


@pytest.mark.parametrize(
    ("run", "message"),
    [
        (
            lambda: IMPUTED.epi.odds_ratio("x", "y", method="exact"),
            "'exact' can't be pooled.*Leave out method=",
        ),
        (lambda: IMPUTED.epi.association_test("x", "y", method="fisher"), "'fisher' can't be pooled"),
        (lambda: IMPUTED.epi.logistic("y", "x", method="profile"), "'profile' can't be pooled"),
        (lambda: IMPUTED.epi.risk_difference("x", "y", correction=True), "no continuity correction"),
        (lambda: IMPUTED.epi.roc("z", "y"), "Use auc"),
        (lambda: fit("logistic").test("k", "likelihood_ratio"), "pooled Wald test"),
        (lambda: fit("logistic").select(), "Stepwise selection can't be pooled"),
        (lambda: pe.compare_models(fit("logistic"), fit("logistic")), "Test terms with test"),
        (lambda: IMPUTED.epi.report(), "Imputations"),
    ],
)
def test_refusals(run, message):
    with pytest.raises(pe.InputError, match=message):
        run()


def test_one_fit_that_did_not_converge_marks_the_pooled_rows():
    each = [fit("logistic", frame).glance() for frame in FRAMES]
    each[3] = noted(each[3].assign(converged=False), notes.NOT_CONVERGED())
    pooled = pooled_result(each, {}, (), has_named_method=False)
    assert (only(pooled).converged, says(pooled, notes.NOT_CONVERGED)) == (False, [True])


def test_a_median_keeps_the_shape_of_its_own_limits():
    columns = ["estimate", "conf_low", "conf_high"]
    same, plain = (
        each.epi.survival_time("y", time="t", by="k")[columns]
        for each in (imputations(*[FRAMES[0]] * 2), FRAMES[0])
    )
    pd.testing.assert_frame_equal(same, plain)
    each = np.array([frame.epi.survival_time("y", time="t", by="k")[columns] for frame in FRAMES])
    pooled, middle = IMPUTED.epi.survival_time("y", time="t", by="k")[columns], stats.gmean(each)
    assert np.isnan(each[:, :, 2]).any()
    assert pooled.isna().to_numpy().tolist() == np.isnan(middle).tolist()
    assert (pooled.conf_low < middle[:, 1])[pooled.estimate.notna()].all()


def test_a_risk_of_zero_in_every_imputation_has_the_widest_limits():
    imputed = IMPUTED.assign(never=0)
    widest = np.max([frame.epi.risk("never", by="k").conf_high for frame in imputed], axis=0)
    assert imputed.epi.risk("never", by="k").conf_high.tolist() == widest.tolist()


def test_a_row_that_cannot_be_pooled_keeps_its_confidence_level():
    imputed = imputations(FRAMES[0], FRAMES[1].assign(k=FRAMES[1].k.mask(FRAMES[1][".id"] < 15, "d")))
    assert "95% CI)" in imputed.epi.risk("y", by="k").epi.to_markdown()


def test_an_analysis_of_columns_that_were_not_imputed_says_so():
    imputed = IMPUTED.assign(gappy=lambda d: d.v.mask(d[".id"] < 10))
    assert says(imputed.epi.mean("gappy"), notes.NOTHING_IMPUTED) == [True]


def test_recoding_a_column_that_the_imputation_left_out_does_not_hide_it():
    imputed = LONG[LONG[".imp"] == 0].epi.impute(["z", "v"], m=2, iterations=1)
    with pytest.warns(pe.EpiWarning, match="left out 'ill'"):
        imputed.assign(ill=lambda d: d.y == 1, high=lambda d: d.z > 0).epi.odds_ratio("high", "ill")


def test_rows_that_were_imputed_as_people_take_no_frequencies_and_a_number_is_no_cluster():
    observed = LONG[LONG[".imp"] == 0].assign(n=2, site=lambda d: d[".id"] % 30)
    imputed = observed.epi.impute(["z", "v", "site"], m=2, iterations=1)
    with pytest.raises(pe.InputError, match="Expand the rows before imputing"):
        imputed.epi.mean("z", weights="n")
    assert all(says(imputed.epi.linear("v", "z", cluster="site"), notes.CLUSTERS_NOT_IMPUTED))
