"""Terms that overlap, cross or come from a formula: their estimates, counts, tests and labels."""

import pandas as pd
import pytest

import pandas_epi as pe
from tests.helpers import close

Y = "heart_disease"
COHORT = pe.datasets.simulated_cohort(900).assign(
    current=lambda df: df.smoking == "current",
    ever=lambda df: df.smoking != "never",
    dose=lambda df: df.smoking.map({"never": 0, "former": 1, "current": 5}).astype(int),
)
FIT = COHORT.epi.fit


def gain(large, small):
    first, second = (FIT.logistic(Y, terms).glance().iloc[0] for terms in (large, small))
    return 2 * (first.log_likelihood - second.log_likelihood)


@pytest.mark.parametrize("terms", [["current", "smoking", "age"], ["smoking", "current", "age"]])
def test_a_collinear_term_stands_in_for_the_one_tested(terms):
    model = FIT.logistic(Y, terms)
    found = model.test().set_index("term")
    assert pd.isna(found.p_value["current"])
    assert (found.statistic["smoking"], found.dof["smoking"]) == (
        close(gain(terms, ["current", "age"]), 1e-7),
        1,
    )
    for method in ("wald", "score"):
        plain = FIT.logistic(Y, ["current", "ever", "age"]).test("ever", method)
        assert model.test("smoking", method).statistic[0] == close(plain.statistic[0], 1e-7)
    assert "current" not in set(model.select("forward", keep="smoking").tidy().term)


def test_an_effect_table_has_no_estimate_that_depends_on_the_column_dropped():
    row = COHORT.epi.effect_table("ever", Y, adjust="smoking", p_values="overall").iloc[-1]
    assert pd.isna(row.estimate)
    assert "collinear with smoking" in row.note
    assert "No test" in row.note


def test_categories_crossed_on_their_own_are_a_joint_exposure():
    joint = COHORT.assign(both=COHORT.smoking.astype(str) + ":" + COHORT.sex.astype(str))
    numbers = ["estimate", "conf_low", "events", "total"]
    expected = joint.epi.logistic(Y, "both", reference="never:female").set_index("level")[numbers]
    result = COHORT.epi.logistic(Y, [("smoking", "sex")])
    pd.testing.assert_frame_equal(result.set_index("level")[numbers].sort_index(), expected.sort_index())
    text = str(result.epi.report(labels={"sex": {"male": "Men"}}))
    assert "current × Men" in text
    assert f"/{expected.total['current:male']} " in text


def test_only_an_interaction_with_its_margins_is_a_ratio_of_ratios():
    assert "ratio of ratios" in COHORT.epi.logistic(Y, ["sex", "ever", ("sex", "ever")]).note.iloc[-1]
    within = COHORT.epi.logistic(Y, ["sex", ("sex", "ever")]).iloc[-2:]
    assert within.note.tolist() == ["", ""]
    assert within.estimate.tolist() == close(
        COHORT.epi.odds_ratio("ever", Y, by="sex").estimate.tolist(), 1e-7
    )


def test_formula_levels_have_their_own_counts_and_splines_print_none():
    counts = ["events", "total", "events_ref", "total_ref"]
    expected = COHORT.epi.logistic(Y, "dose", categorical="dose")[counts]
    pd.testing.assert_frame_equal(COHORT.epi.logistic(Y, formula="C(dose)")[counts], expected)
    assert "/900" not in str(COHORT.epi.logistic(Y, formula="bs(age, df=4)").epi.report())


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("age + age^2", "For a square"),
        ("log(age)**2", "For a square"),
        ("I(age > age.median())", "depends on the other rows"),
        ("sex + I(age - np.mean(age))", "depends on the other rows"),
    ],
)
def test_formula_traps_are_refused(formula, message):
    with pytest.raises(pe.InputError, match=message):
        FIT.logistic(Y, formula=formula)


@pytest.mark.parametrize(
    ("formula", "size"),
    [("I(age**2)", 2), ("(age + bmi)**2", 4), ("I((age - 50)**2 + age**3)", 2), ("center(age)", 2)],
)
def test_sound_powers_and_centring_pass(formula, size):
    assert COHORT.epi.logistic(Y, formula=formula).estimate.count() == size


def test_a_formula_refuses_a_level_that_it_never_saw():
    with pytest.raises(pe.InputError, match="level that the model lacks"):
        FIT.logistic(Y, formula="C(dose)").predict(pd.DataFrame({"dose": [0, 4]}))


def test_nesting_is_found_by_value():
    for small, formula, dof in (("age", "bs(age, df=4) + sex", 4), ("smoking", "C(smoking) + sex", 1)):
        assert pe.compare_models(FIT.logistic(Y, small), FIT.logistic(Y, formula=formula)).dof[1] == dof
    other = pe.compare_models(FIT.logistic(Y, "age"), FIT.logistic(Y, formula="log(age) + sex"))
    assert pd.isna(other.p_value[1])


@pytest.mark.parametrize(("exposure", "method"), [("diabetes", "asymptotic"), ("ever", "exact")])
def test_other_likelihoods_and_exposures_do_not_compare(exposure, method):
    small = FIT.odds_ratio_regression(exposure, Y, "education", method=method)
    with pytest.raises(pe.InputError, match="Only their terms may differ"):
        pe.compare_models(small, FIT.odds_ratio_regression("diabetes", Y, "education", "education"))


def test_an_exposure_model_fits_the_share_exposed_and_names_its_exposure():
    model = FIT.exposure_model("ever", Y)
    assert set(model.fitted().measure) == {"share_exposed"}
    assert sorted(model.fitted().estimate) == close(sorted(COHORT.groupby(Y).ever.mean()), 1e-8)
    assert "Exposure: ever" in model.tidy().epi.methods_text()


def test_a_predicted_risk_above_one_warns():
    with pytest.warns(pe.EpiWarning, match="above 1"):
        FIT.poisson(Y, "age").predict(pd.DataFrame({"age": [120]}))


def test_a_forest_names_each_measure_where_they_differ():
    both = pd.concat([COHORT.epi.logistic(Y, "age"), COHORT.epi.poisson(Y, "age", conf_level=0.9)])
    stubs = " | ".join(label.get_text() for label in both.epi.plot.forest().get_yticklabels()).lower()
    assert "odds ratio, 95% ci" in stubs
    assert "risk ratio, 90% ci" in stubs


def test_selection_may_leave_a_conditional_model_with_no_terms():
    model = FIT.logistic(Y, "current", strata="education").select(alpha=1e-30)
    assert model.steps.action.tolist() == ["drop"]
    assert model.glance().n_coefficients[0] == 0
    assert model.tidy().empty


def test_matched_sets_stand_in_for_the_main_effect_of_a_column_matched_on():
    sets = COHORT.assign(set=COHORT.groupby(["sex", "education"], observed=True).ngroup())
    row = sets.epi.logistic(Y, ["diabetes", ("diabetes", "sex")], strata="set").iloc[-1]
    women, men = sets.epi.matched("diabetes", Y, "set", by="sex").estimate
    assert (row.level, row.estimate) == ("yes:male", close(men / women, 1e-7))
    assert "ratio of ratios" in row.note
