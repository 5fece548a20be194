"""Regression against R's values, and against the table analyses that it must reproduce."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

import pandas_epi as pe
from tests.helpers import DATA, NUMBERS, close, expand, only, read, same

R = json.loads((DATA.parent / "models_from_r.json").read_text())
PEOPLE = read("simulated_cohort").assign(
    band=lambda f: pd.Categorical(np.digitize(f.age, [45, 55, 65])),
    clinic=lambda f: f.index % 25,
    large=lambda f: f.index % 6,
    years=lambda f: 1 + f.index % 7 / 2,
)
TERMS = ["smoker", "band", "bmi"]
MODEL = PEOPLE.epi.fit.logistic("case", TERMS)
TRIAL = pe.datasets.tolbutamide()


def fitted_rows(result):
    return result[result.note != "Reference."]


def check(result, expected, **names):
    for column in {"coefficient": "coefficient", "std_error": "std_error", "p_value": "p_value"} | names:
        if names.get(column, column) in expected:
            assert fitted_rows(result)[column].tolist() == close(expected[names.get(column, column)], 1e-6), (
                column
            )


@pytest.mark.independent("R glm", "Model.tidy", "Model.glance", "Model.covariance")
def test_logistic():
    check(MODEL.tidy(), R["logistic"])
    assert MODEL.tidy().level.tolist() == ["", "1", "0", "1", "2", "3", ""]
    assert only(MODEL.glance())[["log_likelihood", "aic", "bic"]].tolist() == close(R["logistic"]["glance"])
    assert np.sqrt(np.diag(MODEL.covariance())).tolist() == close(R["logistic"]["std_error"], 1e-6)
    assert MODEL.covariance().index.tolist() == [
        "(Intercept)",
        "smoker",
        "band[1]",
        "band[2]",
        "band[3]",
        "bmi",
    ]
    same(PEOPLE.epi.logistic("case", TERMS), MODEL.tidy())


@pytest.mark.parametrize("method", ["likelihood_ratio", "wald", "score"])
@pytest.mark.independent("R anova.glm", "Model.test")
def test_joint_tests(method):
    row = only(MODEL.test("band", method))
    assert [row.statistic, row.p_value] == close(
        [R["logistic"][method], stats.chi2.sf(R["logistic"][method], 3)], 1e-6
    )


def test_robust_errors_and_poisson():
    clustered = PEOPLE.epi.logistic("case", TERMS, cluster="clinic")
    assert fitted_rows(clustered).std_error.tolist() == close(R["logistic"]["cluster"], 1e-6)
    check(PEOPLE.epi.poisson("case", TERMS), R["risk"])
    model = PEOPLE.epi.fit.poisson("case", TERMS, time="years")
    check(model.tidy(), R["rate"])
    assert only(model.glance())[["log_likelihood", "aic", "bic"]].tolist() == close(R["rate"]["glance"])
    check(PEOPLE.epi.poisson("case", TERMS, time="years", cluster="clinic"), R["rate"], std_error="cluster")


def test_interactions_by_tuple_and_by_formula():
    frame = PEOPLE.assign(log_bmi=np.log(PEOPLE.bmi))
    by_tuple = frame.epi.logistic("case", ["smoker", "band", "log_bmi", ("smoker", "band")])
    by_formula = frame.epi.logistic("case", formula="smoker * band + log(bmi)")
    for result in (by_tuple, by_formula):
        check(result, R["interaction"])
        assert result[["term", "level"]].iloc[-1].tolist() == ["smoker:band", "3"]
    check(frame.epi.logistic("case", ["band", ("band", "smoker")]), R["nested"])


def test_a_column_labelled_with_a_tuple_is_no_interaction():
    frame = PEOPLE.set_axis(
        pd.Index([("smoker", "age") if c == "bmi" else c for c in PEOPLE], tupleize_cols=False), axis=1
    )
    assert frame.epi.logistic("case", [("smoker", "age")]).coefficient[1] == close(
        PEOPLE.epi.logistic("case", "bmi").coefficient[1]
    )


def test_formulas_see_only_the_frame_and_count_what_they_drop():
    frame = PEOPLE.assign(band=PEOPLE.band.cat.add_categories("unused"), dose=PEOPLE.bmi - 20.05)
    result = frame.epi.logistic("case", formula="band + sqrt(dose) + C(large)")
    assert set(result.n_missing) == {(frame.dose < 0).sum()}
    plain = (
        frame[frame.dose > 0]
        .assign(root=lambda f: f.dose**0.5)
        .epi.logistic("case", ["band", "root", "large"], categorical="large")
    )
    assert result.estimate.tolist() == close(plain.estimate.tolist())
    assert result.level.tolist() == plain.level.tolist()
    with pytest.raises(pe.ColumnError, match="No column 'PEOPLE'"):
        frame.epi.logistic("case", formula="I(PEOPLE)")
    spline = frame.epi.fit.logistic("case", formula="bs(age, df=4) + center(bmi)")
    assert spline.predict(frame[:5]).tolist() == close(spline.predict(frame)[:5].tolist())


def test_firth():
    check(PEOPLE.epi.logistic("case", TERMS, firth=True), R["firth"])
    sparse = pe.from_counts([[30, 0], [10, 20]]).epi.logistic("outcome", "exposure", firth=True)
    assert sparse.estimate[1] == close(30.5 * 20.5 / (0.5 * 10.5))


@pytest.mark.parametrize("firth", [False, True])
@pytest.mark.independent("direct optimisation", "logistic", "poisson")
def test_profile_limits_by_direct_optimisation(firth):
    frame = PEOPLE[:60]
    x = np.column_stack([np.ones(60), frame.smoker, (frame.age - 55) / 10])

    def loss(beta):
        p = special.expit(x @ beta)
        return (
            -stats.bernoulli.logpmf(frame.case, p).sum()
            - firth * np.linalg.slogdet(x.T * (p * (1 - p)) @ x)[1] / 2
        )

    def profile(value):
        return 2 * optimize.minimize(lambda b: loss(np.array([b[0], value, b[1]])), [0, 0], tol=1e-12).fun

    row = frame.epi.logistic("case", ["smoker", "age"], method="profile", firth=firth).iloc[1]
    least = profile(row.coefficient)
    assert least == close(2 * optimize.minimize(loss, [0, 0, 0], tol=1e-12).fun)
    assert [profile(math.log(limit)) - least for limit in (row.conf_low, row.conf_high)] == close(
        [stats.chi2.ppf(0.95, 1)] * 2, 1e-7
    )
    assert row.p_value == close(stats.chi2.sf(profile(0) - least, 1), 1e-7)


def test_conditional_with_many_cases_a_set():
    model = PEOPLE.epi.fit.logistic("case", ["smoker", "age", "bmi"], strata="large")
    check(model.tidy(), R["conditional"])
    assert only(model.glance()).log_likelihood == close(R["conditional"]["log_likelihood"])
    assert only(model.test(["smoker", "age", "bmi"], "score")).statistic == close(R["conditional"]["score"])


def test_conditional_firth_on_pairs_adds_a_half():
    frame = pe.from_counts([[[1, 0], [0, 1]]] * 7)
    assert frame.epi.logistic("outcome", "exposure", strata="stratum", firth=True).estimate[0] == close(
        7.5 / 0.5, 1e-7
    )


@pytest.mark.independent("identity", "logistic")
def test_identities_with_the_table_analyses():
    def agree(model, table, names=NUMBERS):
        assert only(model[model.level == "tolbutamide"])[names].tolist() == close(
            only(table)[names].tolist(), 1e-8
        )

    columns = ("treatment", "died", "age_group")
    agree(TRIAL.epi.logistic("died", "treatment"), TRIAL.epi.odds_ratio(*columns[:2]))
    agree(TRIAL.epi.poisson("died", "treatment"), TRIAL.epi.risk_ratio(*columns[:2]))
    agree(
        TRIAL.epi.logistic("died", ["treatment", "age_group"]), TRIAL.epi.odds_ratio(*columns, method="mle")
    )
    conditional = TRIAL.epi.logistic("died", "treatment", strata="age_group", method="profile")
    agree(conditional, TRIAL.epi.odds_ratio(*columns, method="exact"), ["estimate"])
    agree(conditional, TRIAL.epi.odds_ratio(*columns, method="likelihood"))
    for method, pooled in (("exact", "exact"), ("asymptotic", "mle")):
        intercept = only(TRIAL.epi.odds_ratio_regression(*columns, method=method))
        assert intercept.estimate == close(only(TRIAL.epi.odds_ratio(*columns, method=pooled)).estimate)


@pytest.mark.parametrize("dtype", [bool, "boolean", object, float, "Int8", "bool[pyarrow]"], ids=str)
@pytest.mark.parametrize("copies", [1, 10])
def test_booleans_and_numbers_give_the_same_sign(dtype, copies):
    frame = (
        pd.concat([PEOPLE] * copies)
        .astype({"smoker": bool, "case": bool})
        .astype({"smoker": dtype, "case": dtype})
    )
    assert frame.epi.logistic("case", ["smoker", "band"]).coefficient.tolist() == close(
        PEOPLE.epi.logistic("case", ["smoker", "band"]).coefficient.tolist()
    )


def test_collapsed_rows_and_sampled_starts_change_nothing():
    once = PEOPLE.epi.logistic("case", TERMS)
    for frame in (
        pd.concat([PEOPLE] * 25),
        pd.concat([PEOPLE] * 400).assign(bmi=lambda f: f.bmi + np.arange(len(f)) * 1e-16 * 40),
    ):
        result = frame.epi.logistic("case", TERMS)
        assert result.coefficient.tolist() == close(once.coefficient.tolist(), 1e-8)
        assert (result.std_error[1] * math.sqrt(len(frame) / 400)) == close(once.std_error[1], 1e-8)


def test_a_measurement_read_as_text():
    frame = PEOPLE.assign(bmi=PEOPLE.bmi.astype(str).str.replace(".", ","))
    same(frame.epi.logistic("case", TERMS), MODEL.tidy())
    with pytest.raises(pe.InputError, match="must hold numbers, but has '>40'"):
        frame.assign(bmi=frame.bmi.where(frame.index > 0, ">40")).epi.logistic("case", TERMS)


@pytest.mark.independent("R glm", "Model.diagnostics")
def test_diagnostics():
    model = PEOPLE.epi.fit.logistic("case", ["smoker", "band"])
    result = model.diagnostics()
    assert result.columns[:2].tolist() == ["smoker", "band"]
    for name in ("fitted", "residual", "deviance_residual", "leverage", "displacement", "delta_beta_smoker"):
        assert result[name].tolist() == close(R["patterns"][name], 1e-6), name
    tests = model.goodness_of_fit()
    assert tests.statistic[:2].tolist() == close([R["patterns"]["deviance"], R["patterns"]["pearson"]])
    assert tests.p_value[:2].tolist() == close(stats.chi2.sf(tests.statistic[:2], 3).tolist())


@pytest.mark.parametrize(
    "model",
    [
        MODEL,
        PEOPLE.epi.fit.poisson("case", TERMS, time="years"),
        pe.datasets.alcohol().epi.fit.odds_ratio_regression(
            "daily_drinker", "infarction", "risk_score", "risk_score"
        ),
    ],
)
def test_leverages_and_deviance_residuals_add_up(model):
    result, overall = model.diagnostics(), only(model.glance())
    assert result.leverage.sum() == close(overall.n_coefficients)
    assert [(result.deviance_residual**2).sum(), (result.residual**2).sum()] == close(
        [overall.deviance, overall.pearson]
    )


def test_diagnostics_of_matched_sets_are_those_of_a_log_linear_model():
    frame = PEOPLE.assign(s=PEOPLE.index // 4, case=[1, 0, 0, 0] * 100)[:160]
    conditional = frame.epi.fit.logistic("case", ["age", "bmi"], strata="s").diagnostics()
    plain = (
        frame.assign(t=1)
        .epi.fit.poisson("case", ["s", "age", "bmi"], categorical="s", time="t")
        .diagnostics()
    )
    assert conditional.residual.tolist() == close(plain.residual.tolist(), 1e-7)
    assert conditional.leverage.tolist() == close((plain.leverage - plain.fitted).tolist(), 1e-6)
    with pytest.raises(pe.InputError, match="one case in each set"):
        PEOPLE.epi.fit.logistic("case", "age", strata="large").diagnostics()


@pytest.mark.independent("formula", "Model.goodness_of_fit")
def test_hosmer_lemeshow():
    result = MODEL.goodness_of_fit()
    expected = R["logistic"]["hosmer_lemeshow"]
    assert result.iloc[2][["statistic", "dof", "p_value"]].tolist() == close(
        [expected, 8, stats.chi2.sf(expected, 8)], 1e-7
    )
    assert result.p_value[:2].isna().all()
    few = TRIAL.epi.fit.logistic("died", ["treatment", "age_group"]).goodness_of_fit()
    assert few.iloc[2][["statistic", "dof"]].tolist() == close([few.statistic[1], 1])
    two = TRIAL.epi.fit.logistic("died", "treatment").goodness_of_fit()
    assert two.p_value.isna().all()
    assert two.note.str.contains("too few distinct fitted values").all()


@pytest.mark.independent("R glm", "Model.predict", "Model.predict_interval")
def test_predictions():
    new = (
        PEOPLE[:4]
        .assign(bmi=[*PEOPLE.bmi[:3], np.nan], band=PEOPLE.band[:4].astype(str))
        .set_axis(list("abcd"))
    )
    found = MODEL.predict_interval(new)
    assert found.estimate[:3].tolist() == close(R["logistic"]["predicted"])
    assert found.conf_low[:3].tolist() == close(R["logistic"]["predicted_low"], 1e-6)
    assert MODEL.predict(new).isna().to_dict() == {"a": False, "b": False, "c": False, "d": True}
    with pytest.raises(pe.InputError, match="the model was fitted on"):
        MODEL.predict(new.assign(band="7"))
    rates = pe.datasets.doctors().epi.fit.poisson("deaths", "smoker", time="person_years", per=1000)
    assert (
        rates.predict(pd.DataFrame({"smoker": [False]}))[0] == close(99 / 20.43) == rates.tidy().estimate[0]
    )


def test_a_model_by_group_is_its_separate_models():
    model = PEOPLE.epi.fit.logistic("case", ["age", "bmi"], by="smoker")
    part = PEOPLE[PEOPLE.smoker == 1]
    alone = part.epi.fit.logistic("case", ["age", "bmi"])
    for name in ("glance", "diagnostics", "goodness_of_fit", "test", "fitted"):
        same(getattr(model, name)().query("smoker == 1").drop(columns="smoker"), getattr(alone, name)())
    assert model.predict(PEOPLE)[part.index].tolist() == close(alone.predict(part).tolist())
    same(model.covariance().loc[1], alone.covariance())


@pytest.mark.independent("formula", "Model.contrast")
def test_contrasts():
    model = TRIAL.epi.fit.logistic("died", ["treatment", "age_group", ("treatment", "age_group")])
    row = only(
        model.contrast({"treatment": "tolbutamide", "age_group": "55 and over"}, {"treatment": "placebo"})
    )
    within = TRIAL.epi.odds_ratio("treatment", "died", by="age_group").iloc[1]
    assert row[NUMBERS].tolist() == close(within[NUMBERS].tolist())
    with pytest.raises(pe.InputError, match="depends on 'age_group'"):
        model.contrast({"treatment": "tolbutamide"}, {"treatment": "placebo"})
    logged = PEOPLE.epi.fit.logistic("case", formula="smoker + log(bmi)")
    assert only(logged.contrast({"bmi": 40}, {"bmi": 20})).estimate == close(
        2 ** logged.tidy().coefficient[2]
    )


@pytest.mark.independent("R anova.glm", "compare_models")
def test_deviance_tables():
    small = PEOPLE.epi.fit.logistic("case", ["smoker", "bmi"])
    shared = PEOPLE.epi.fit.logistic("case", ["smoker", "bmi"], patterns=TERMS)
    for first in (small, shared):
        table = pe.compare_models(first, MODEL)
        assert [table.statistic[1], -table.deviance.diff()[1]] == close(
            [R["logistic"]["likelihood_ratio"]] * 2
        )
        assert (table.dof[1], -table.residual_dof.diff()[1]) == (3, 3)
    assert only(shared.glance()).deviance == close(table.deviance[0])
    assert "compare their AIC" in pe.compare_models(PEOPLE.epi.fit.logistic("case", "age"), MODEL).note[1]
    with pytest.raises(pe.InputError, match="'bmi' varies among people who are alike in 'smoker'"):
        PEOPLE.epi.fit.logistic("case", ["smoker", "bmi"], patterns="smoker")


def test_models_on_different_rows_are_refused():
    alike = PEOPLE.index[(PEOPLE.case == 0) & (PEOPLE.smoker == 0)]
    frame = PEOPLE.assign(
        age=PEOPLE.age.mask(PEOPLE.index == alike[0]), bmi=PEOPLE.bmi.mask(PEOPLE.index == alike[1])
    )
    fit = pe.fit.logistic
    for pair in (
        (fit(frame, "case", "smoker"), fit(frame, "case", ["smoker", "age"])),
        (fit(frame, "case", ["smoker", "bmi"]), fit(frame, "case", ["smoker", "age"])),
        (fit(PEOPLE.drop(alike[0]), "case", "bmi"), fit(PEOPLE.drop(alike[1]), "case", ["bmi", "age"])),
    ):
        with pytest.raises(pe.InputError, match="different rows"):
            pe.compare_models(*pair)


@pytest.mark.parametrize("direction", ["backward", "forward", "both"])
@pytest.mark.independent("its parts", "Model.select")
def test_selection_keeps_the_hierarchy_and_the_rows(direction):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(900, 4)), columns=["a", "b", "noise", "kept"])
    frame = frame.assign(
        y=rng.random(900) < special.expit(frame.a + 0.5 * frame.b * (1 + 2 * frame.a)),
        noise=frame.noise.mask(frame.index < 9),
    )
    full = frame.epi.fit.logistic("y", ["a", "b", "noise", "kept", ("a", "b"), ("a", "noise")])
    chosen = full.select(direction=direction, keep="kept")
    assert chosen.tidy().term.tolist() == ["(Intercept)", "a", "b", "kept", "a:b"]
    assert chosen.tidy().coefficient.tolist() == close(
        frame.dropna().epi.logistic("y", ["a", "b", "kept", ("a", "b")]).coefficient.tolist()
    )
    steps = list(zip(chosen.steps.action, chosen.steps.term, strict=True))
    if direction == "forward":
        assert steps == [("add", "a"), ("add", "b"), ("add", "a:b"), ("stop", "noise")]
    else:
        assert steps[:2] == [("drop", "a:noise"), ("drop", "noise")]
        assert chosen.steps.p_value[0] == close(only(full.test(("a", "noise"))).p_value)


@pytest.mark.independent("formula", "Model.fitted")
def test_odds_ratio_regression_fits_each_stratum():
    frame = pe.datasets.mice()
    columns = ("fungicide", "tumour", ["strain", "sex"])
    saturated = frame.epi.fit.odds_ratio_regression(*columns, ["strain", "sex", ("strain", "sex")])
    alone = frame.epi.odds_ratio(*columns[:2], by=columns[2], method="exact")
    assert saturated.fitted().estimate.tolist() == close(alone.estimate.tolist())
    for method, tests in (
        ("exact", ["conditional_likelihood_ratio"]),
        ("asymptotic", ["likelihood_ratio", "score"]),
    ):
        found = frame.epi.fit.odds_ratio_regression(*columns, method=method).goodness_of_fit()
        assert found.p_value[: len(tests)].tolist() == close(
            [only(frame.epi.homogeneity_test(*columns, method=m)).p_value for m in tests]
        )
    with pytest.raises(pe.InputError, match="'sex' varies within strata"):
        frame.epi.odds_ratio_regression("fungicide", "tumour", "strain", "sex")


def test_exposure_model():
    model = PEOPLE.epi.fit.exposure_model("smoker", "case", confounders="bmi", modifiers="age")
    check(model.tidy(), R["exposure"])
    assert model.tidy().role.tolist() == ["intercept", "association", "confounder", "confounder", "modifier"]
    assert model.test().dof.tolist() == [2, 1, 3]
    assert model.test().statistic[2] == close(R["exposure"]["joint"])


@pytest.mark.independent("identity", "exposure_model")
def test_exposure_model_with_two_control_groups_and_with_matched_sets():
    frame = pe.datasets.histology().assign(smoker=lambda f: f.smoking != "none")
    result = frame.epi.exposure_model(
        "smoker", "diagnosis", event="epidermoid", nonevent=["control", "adenocarcinoma"]
    )
    for _, row in result[result.role == "association"].iterrows():
        alone = only(frame.epi.odds_ratio("smoker", "diagnosis", event="epidermoid", nonevent=row.reference))
        assert row[NUMBERS].tolist() == close(alone[NUMBERS].tolist())
    assert len(result) == 3
    sets = read("simulated_sets")
    assert only(sets.epi.exposure_model("smoker", "case", strata="set")).estimate == close(
        only(sets.epi.matched("smoker", "case", "set")).estimate
    )


def test_weights_in_a_clustered_model_are_people():
    counts = PEOPLE.groupby(["smoker", "clinic", "case"], as_index=False).size()
    same(
        counts.epi.logistic("case", "smoker", cluster="clinic", weights="size"),
        expand(counts, "size").epi.logistic("case", "smoker", cluster="clinic"),
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: PEOPLE.epi.logistic("case", "age", formula="age"), "Pass only one"),
        (lambda: PEOPLE.epi.logistic("case", formula="case ~ age"), "only the right-hand side"),
        (lambda: PEOPLE.epi.logistic("case", formula="0 + age"), "can't remove the intercept"),
        (lambda: PEOPLE.epi.logistic("case", formula="age +* bmi"), "failed"),
        (lambda: PEOPLE.epi.logistic("case", formula="log(smoker)"), "infinite value"),
        (lambda: PEOPLE.epi.logistic("case", ["age", "age"]), "repeats 'age'"),
        (lambda: PEOPLE.epi.logistic("case", ["age", "case"]), "both outcome and terms"),
        (lambda: PEOPLE.epi.logistic("case", "age", reference={"age": 50}), r"Pass categorical=\['age'\]"),
        (lambda: PEOPLE.epi.logistic("case", "age", categorical="bmi"), "not among the terms"),
        (lambda: PEOPLE.assign(age=np.inf).epi.logistic("case", "age"), "infinite value"),
        (
            lambda: PEOPLE.assign(age=pd.to_datetime(PEOPLE.index, unit="D")).epi.logistic("case", "age"),
            "holds dates",
        ),
        (lambda: PEOPLE.epi.poisson("case", "age", method="profile"), "robust errors"),
        (lambda: PEOPLE.epi.fit.poisson("case", "age").test(method="score"), "robust errors"),
        (lambda: PEOPLE.epi.logistic("case", "age", strata="large", cluster="clinic"), "span several levels"),
        (lambda: PEOPLE.epi.logistic("case", strata="large"), "needs terms"),
        (lambda: MODEL.test("smokr"), "Did you mean 'smoker'"),
        (lambda: pe.compare_models(MODEL, MODEL.tidy()), "fitted models"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(pe.InputError, match=message):
        call()


@pytest.mark.independent("direct optimisation", "poisson")
def test_poisson_profile_limits():
    frame = pe.datasets.doctors().rename(columns={"smoker": "t", "deaths": "y", "person_years": "years"})
    events, time = frame.groupby("t")[["y", "years"]].sum().to_numpy().T

    def deviance(ratio):
        share = ratio * time[1] / (time @ [1, ratio])
        return 2 * np.diff(stats.binom.logpmf(events[1], events.sum(), [share, events[1] / events.sum()]))[0]

    row = frame.epi.poisson("y", "t", time="years", method="profile").iloc[1]
    assert [deviance(row.conf_low), deviance(row.conf_high)] == close([stats.chi2.isf(0.05, 1)] * 2, 1e-7)
    assert row.p_value == close(stats.chi2.sf(deviance(1), 1), 1e-7)
