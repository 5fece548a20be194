"""Working correlations, and limits for few or unequal clusters. The data are simulated, with missed visits."""

import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import linalg, special, stats

import pandas_epi as pe
from pandas_epi.result import notes
from pandas_epi.result.note_cells import notes_of
from tests.helpers import DATA, close, only, read
from tests.validation import clusters as simulated

R = json.loads((DATA.parent / "clusters_from_r.json").read_text(encoding="utf-8"))
FRAME, TERMS = read("simulated_visits"), ["x", "z", "k"]
MODELS = {
    "logistic": (pe.fit.logistic, "y", {}),
    "linear": (pe.fit.linear, "v", {}),
    "risks": (pe.fit.poisson, "y", {}),
    "rates": (pe.fit.poisson, "c", {"time": "t", "event": "count"}),
}
CORRELATIONS = {
    "exchangeable": {"correlation": "exchangeable"},
    "ar1": {"correlation": "ar1", "visit": "visit"},
}
FEW = {"cluster": "person", "method": "satterthwaite"}
NUMBERS = ["estimate", "conf_low", "conf_high", "p_value", "denominator_dof"]


def fit(name, frame=FRAME, terms=TERMS, **options):
    call, outcome, own = MODELS[name]
    return call(frame, outcome, terms, **{"cluster": "person"} | own | options)


def estimated(model):
    return model.tidy().dropna(subset="p_value")


def numbers(result):
    return result[NUMBERS].dropna(subset="p_value").to_numpy().ravel().tolist()


def says(result, note):
    return [own.has(note) for own in notes_of(result)]


@pytest.mark.independent("R's geepack", "logistic", "poisson", "linear")
@pytest.mark.parametrize("correlation", CORRELATIONS)
@pytest.mark.parametrize("name", MODELS)
def test_estimating_equations_against_r(name, correlation):
    rows, theirs = estimated(fit(name, method="wald", **CORRELATIONS[correlation])), R[correlation][name]
    assert rows.coefficient.tolist() == close(theirs["coefficient"], rel=1e-7)
    assert (rows.std_error * np.sqrt(35 / 36)).tolist() == close(theirs["std_error"], rel=1e-7)
    assert rows.within_correlation.tolist() == close([theirs["correlation"]] * 5, rel=1e-7)
    assert rows[["n_clusters", "n_records"]].drop_duplicates().to_numpy().tolist() == [[36, len(FRAME)]]


@pytest.mark.independent("R's clubSandwich", "logistic", "poisson", "linear")
@pytest.mark.parametrize("name", MODELS)
def test_satterthwaite_against_r(name):
    model, theirs = fit(name, **FEW), R["satterthwaite"][name]
    rows = estimated(model)
    for column in ("std_error", "denominator_dof", "p_value"):
        assert rows[column].tolist() == close(theirs[column], rel=1e-7)
    reach = stats.t.ppf(0.975, theirs["denominator_dof"]) * theirs["std_error"]
    on_scale = rows.conf_high if name == "linear" else np.log(rows.conf_high)
    assert (on_scale - rows.coefficient).tolist() == close(reach.tolist(), rel=1e-7)
    joint = only(model.test(["x", "k"]))
    assert joint[["statistic", "denominator_dof", "p_value"]].tolist() == close(theirs["joint"], rel=1e-7)
    assert numbers(model.contrast({"k": "c"}, {"k": "a"})) == close(numbers(rows.tail(1)))


def dense_cr2(design, residual, cluster, contrast):
    """Bell and McCaffrey's error and degrees of freedom, from matrices of all the rows by all the rows."""
    inverse = np.linalg.inv(design.T @ design)
    left, loadings = np.eye(len(design)) - design @ inverse @ design.T, []
    for own in (cluster == each for each in np.unique(cluster)):
        loading = np.zeros(len(design))
        loading[own] = np.linalg.solve(
            linalg.sqrtm(left[np.ix_(own, own)]).real, design[own] @ inverse @ contrast
        )
        loadings.append(loading)
    products = np.array(loadings) @ left @ np.transpose(loadings)
    return np.linalg.norm(np.array(loadings) @ residual), np.trace(products) ** 2 / np.sum(products**2)


@pytest.mark.parametrize("correlation", CORRELATIONS)
def test_a_working_correlation_has_satterthwaites_limits_of_its_whitened_rows(correlation):
    rows = estimated(fit("logistic", terms=["x", "z"], **CORRELATIONS[correlation]))
    design, rho = np.column_stack([np.ones(len(FRAME)), FRAME.x, FRAME.z]), rows.within_correlation.iloc[0]
    risk, lags = (
        special.expit(design @ rows.coefficient),
        np.abs(np.subtract.outer(*[FRAME.visit.to_numpy()] * 2)),
    )
    working = np.equal.outer(*[FRAME.person.to_numpy()] * 2) * rho ** (
        lags if correlation == "ar1" else lags > 0
    )
    root, spread = np.linalg.cholesky(working), np.sqrt(risk * (1 - risk))
    whitened, residual = (
        np.linalg.solve(root, design * spread[:, None]),
        np.linalg.solve(root, (FRAME.y - risk) / spread),
    )
    assert np.abs(whitened.T @ residual).max() < 1e-7
    expected = dense_cr2(whitened, residual, FRAME.person.to_numpy(), np.eye(3)[1])
    assert rows[["std_error", "denominator_dof"]].iloc[1].tolist() == close(expected, rel=1e-8)


def test_with_each_person_a_cluster_it_is_robust_least_squares():
    alone = fit("linear", FRAME.assign(person=range(len(FRAME))), **FEW)
    robust = FRAME.epi.fit.linear("v", TERMS, robust=True)
    assert numbers(alone.tidy()) == close(numbers(robust.tidy()))
    assert only(alone.test("k")).p_value == close(only(robust.test("k")).p_value)


@pytest.mark.independent("its defining equation", "cox")
def test_cox_has_the_limits_of_poisson_rows_in_its_risk_sets():
    """Each row is the distance from its risk set's mean, beside a constant for the level of the baseline."""
    frame = FRAME[FRAME.person < 12].assign(t=lambda d: d.t + np.arange(len(d)) / 1e4)
    rows = frame.epi.cox("y", ["x", "z"], time="t", **FEW)
    x, risk = frame[["x", "z"]].to_numpy(), np.exp(frame[["x", "z"]].to_numpy() @ rows.coefficient)
    design, residual, cluster = [], [], []
    for time in frame.t[frame.y == 1]:
        at_risk = (frame.t >= time).to_numpy()
        expected = risk[at_risk] / risk[at_risk].sum()
        centred = np.column_stack([x[at_risk] - expected @ x[at_risk], np.ones(len(expected))])
        design += list(centred * np.sqrt(expected)[:, None])
        residual += list(((frame.t[at_risk] == time) - expected) / np.sqrt(expected))
        cluster += list(frame.person[at_risk])
    expected = dense_cr2(np.array(design), np.array(residual), np.array(cluster), np.eye(3)[0])
    assert rows[["std_error", "denominator_dof"]].iloc[0].tolist() == close(expected, rel=1e-7)


@pytest.mark.independent("R's clubSandwich", "adjusted_effect")
@pytest.mark.parametrize("method", ["standardization", "ipw", "doubly_robust"])
def test_an_unadjusted_difference_has_the_limits_of_least_squares(method):
    """Exposure is the same within each cluster, so enlarging a cluster's influence is all that CR2 does."""
    found = FRAME.epi.adjusted_effect("x", "v", cluster="person", method=[method, "satterthwaite"])
    assert numbers(found) == close(numbers(fit("linear", terms="x", **FEW).tidy().tail(1)), rel=1e-8)


def test_an_adjusted_ratio_is_wider_than_with_the_usual_errors_and_says_how_it_was_found():
    usual, few = (
        only(FRAME.epi.adjusted_effect("x", "y", "z", measure="risk_ratio", **options))
        for options in ({"cluster": "person"}, FEW)
    )
    assert few.estimate == usual.estimate
    assert 1 < few.std_error / usual.std_error < 1.1
    assert few.denominator_dof == close(
        estimated(fit("linear", terms=["x", "z"], **FEW)).denominator_dof.iloc[1]
    )
    assert "Satterthwaite" in FRAME.epi.adjusted_effect("x", "y", "z", **FEW).epi.methods_text()


SETTINGS = [FEW, *CORRELATIONS.values()]


@pytest.mark.parametrize("options", SETTINGS, ids=["satterthwaite", *CORRELATIONS])
@pytest.mark.parametrize("name", MODELS)
def test_row_order_engines_groups_and_gaps_play_no_part(name, options):
    expected = numbers(fit(name, **options).tidy())
    shuffled = FRAME.sample(frac=1, random_state=1)
    padded = pd.concat([shuffled, FRAME.head(3).assign(z=np.nan)]).assign(g=0)
    grouped = fit(name, pd.concat([padded, shuffled.head(120).assign(g=1)]), by="g", **options).tidy()
    engine = fit(name, pl.DataFrame(shuffled.to_dict("list")), **options).tidy()
    for found in (grouped.query("g == 0"), engine):
        assert numbers(found) == close(expected, rel=1e-7)


@pytest.mark.parametrize("options", SETTINGS[:2], ids=["satterthwaite", "exchangeable"])
@pytest.mark.parametrize("name", MODELS)
def test_a_weight_is_that_many_rows_of_the_cluster(name, options):
    frame = FRAME.assign(n=FRAME.index % 3)
    expanded = fit(name, frame.loc[frame.index.repeat(frame.n)], **options).tidy()
    weighted = fit(name, frame, weights="n", **options).tidy()
    assert numbers(weighted) == close(numbers(expanded), rel=1e-7)
    assert weighted.n_records.iloc[0] == frame.n.sum()


@pytest.mark.parametrize("name", ["logistic", "risks"])
def test_trials_are_the_people_of_a_cluster(name):
    grouped = FRAME.groupby(["person", "x", "k"], as_index=False).agg(y=("y", "sum"), n=("y", "size"))
    found = fit(name, grouped, ["x", "k"], trials="n", correlation="exchangeable").tidy()
    assert numbers(found) == close(
        numbers(fit(name, terms=["x", "k"], correlation="exchangeable").tidy()), rel=1e-7
    )


def test_many_rows_that_are_alike_keep_their_own_times():
    frame = pd.concat([FRAME.assign(person=FRAME.person + 36 * copy) for copy in range(15)])
    once, copied = (
        estimated(fit("rates", each, ["x", "k"], correlation="exchangeable")) for each in (FRAME, frame)
    )
    assert copied.estimate.tolist() == close(once.estimate.tolist(), rel=1e-7)


@pytest.mark.parametrize(
    "visits",
    [
        FRAME.visit * 6 - 6,
        FRAME.visit / 12,
        pd.Timestamp("2020-01-01") + pd.to_timedelta(FRAME.visit * 28, "D"),
        pd.to_timedelta(FRAME.visit * 7, "D"),
        "V" + FRAME.visit.astype(str),
        FRAME.visit.astype(str),
    ],
    ids=["months", "years", "dates", "durations", "labels", "text"],
)
def test_visits_may_be_written_in_any_unit(visits):
    found, expected = (
        estimated(fit("linear", each, **CORRELATIONS["ar1"])) for each in (FRAME.assign(visit=visits), FRAME)
    )
    assert [*numbers(found), *found.within_correlation] == close(
        [*numbers(expected), *expected.within_correlation], rel=1e-7
    )


def test_irregular_visits_minimise_the_squared_errors_of_all_pairs():
    frame = FRAME.assign(visit=FRAME.visit * 30 + FRAME.index % 17)
    model = fit("linear", frame, **CORRELATIONS["ar1"])
    residual = (frame.v - model.predict(frame)).to_numpy()
    lags = np.subtract.outer(*[frame.visit.to_numpy()] * 2)
    is_pair = np.equal.outer(*[frame.person.to_numpy()] * 2) & (lags > 0)
    products = np.outer(residual, residual)[is_pair] / np.mean(residual**2)
    gaps = lags[is_pair] / frame.groupby("person").visit.diff().quantile(0.5, interpolation="lower")
    rho = model.tidy().within_correlation.iloc[0]
    errors = [np.sum((products - (rho + change) ** gaps) ** 2) for change in (-1e-5, 0, 1e-5)]
    assert np.argmin(errors) == 1


def test_several_columns_together_name_a_cluster():
    frame = FRAME.assign(centre=FRAME.person // 10, number=FRAME.person % 10)
    found = fit("logistic", frame, cluster=["centre", "number"], **CORRELATIONS["ar1"]).tidy()
    assert numbers(found) == close(numbers(fit("logistic", **CORRELATIONS["ar1"]).tidy()))
    assert "clustered by the combination of centre and number" in found.epi.methods_text()
    with pytest.raises(pe.InputError, match=r"several rows at one value of visit='visit'.*list both"):
        fit("logistic", frame, cluster="number", **CORRELATIONS["ar1"])
    with pytest.warns(pe.EpiWarning, match="every row is a cluster of its own"):
        fit("logistic", cluster=["person", "visit"]).tidy()


def test_the_effective_number_of_clusters_is_that_of_their_shares_of_the_variance():
    frame = simulated.trials("3 exposed of 30", 1)
    shares = np.array([1 / 3**2] * 3 + [1 / 27**2] * 27)
    for result in (
        frame.epi.linear("score", "x", cluster="cluster"),
        frame.epi.adjusted_effect("x", "score", cluster="cluster"),
    ):
        assert result.effective_clusters.iloc[-1] == close(shares.sum() ** 2 / (shares @ shares))
        assert says(result, notes.FEW_EFFECTIVE_CLUSTERS)[-1]
    assert says(
        frame.epi.linear("score", "x", cluster="cluster", method="satterthwaite"), notes.VERY_FEW_CLUSTERS
    )[-1]
    assert not says(frame.epi.linear("score", "age", cluster="cluster"), notes.FEW_EFFECTIVE_CLUSTERS)[-1]


def test_very_unequal_clusters_have_a_caution_unless_their_correlation_is_modelled():
    frame, call = simulated.trials("40 unequal", 1), {"outcome": "score", "terms": "x", "cluster": "cluster"}
    assert says(frame.epi.linear(**call, method="satterthwaite"), notes.UNEQUAL_CLUSTERS)[-1]
    assert frame.epi.linear(**call, correlation="exchangeable").note.iloc[-1] == ""


@pytest.mark.parametrize("options", SETTINGS[:2], ids=["satterthwaite", "exchangeable"])
def test_a_level_within_one_cluster_has_no_limits_and_spoils_no_others(options):
    frame = FRAME.assign(lone=FRAME.person == 4, dose=(FRAME.person == 5) * FRAME.t)
    model = fit("linear", frame, ["z", "lone", "dose"], **options)
    rows = model.tidy().set_index("term")
    assert rows.conf_low.isna().tolist() == [False, False, True, True]
    assert says(rows, notes.WITHIN_ONE_CLUSTER)[2:] == [True, True]
    assert np.isnan(only(model.test("lone")).p_value)


def test_an_impossible_correlation_is_refused_or_among_groups_replaced():
    constant = pd.concat([FRAME.groupby("person").head(1).assign(visit=at) for at in (1, 2)])
    for options in CORRELATIONS.values():
        with pytest.raises(pe.InputError, match=r"not positive definite.*one row a cluster"):
            fit("linear", constant, "x", **options)
    centred = FRAME.assign(v=FRAME.v - FRAME.groupby("person").v.transform("mean"))
    with pytest.raises(pe.InputError, match=r"estimated as -0.2.*no more alike"):
        fit("linear", centred, "x", correlation="exchangeable")
    frame = pd.concat([centred.assign(g=0), FRAME.assign(g=1)])
    rows = fit("linear", frame, "x", by="g", correlation="exchangeable").tidy()
    assert says(rows, notes.INDEPENDENCE_INSTEAD) == [True, True, False, False]
    assert rows.std_error[:2].tolist() == close(fit("linear", centred, "x", **FEW).tidy().std_error.tolist())


def test_separation_is_still_flagged():
    frame = FRAME.assign(y=FRAME.y.mask(FRAME.k == "c", 0))
    with pytest.warns(pe.EpiWarning, match="Separation"):
        rows = fit("logistic", frame, correlation="exchangeable").tidy()
    assert rows.estimate.iloc[-1] == 0
    assert rows.conf_low[:3].notna().all()


@pytest.mark.parametrize(
    ("call", "options", "message"),
    [
        ("logistic", {"correlation": "exchangeable"}, "needs cluster="),
        ("logistic", {"method": "satterthwaite"}, "needs cluster="),
        ("logistic", {"cluster": "person", "correlation": "unstructured"}, "Choose 'exchangeable' or 'ar1'"),
        ("logistic", {"cluster": "person", "correlation": "ar1"}, "needs visit="),
        ("logistic", {"cluster": "person", "visit": "visit"}, "only for correlation='ar1'"),
        ("logistic", {"cluster": "person", "correlation": "ar1", "visit": "word"}, "have no order"),
        ("logistic", {"cluster": "person", "correlation": "exchangeable", "firth": True}, "Firth"),
        ("logistic", {"cluster": "person", "correlation": "exchangeable", "strata": "person"}, "strata="),
        (
            "logistic",
            {"cluster": "person", "correlation": "exchangeable", "method": "profile"},
            "true likelihood",
        ),
        ("logistic", {"survey": pe.survey(FRAME, weights="t"), "method": "satterthwaite"}, "for a survey"),
        (
            "poisson",
            {"cluster": "person", "correlation": "exchangeable", "time": "none"},
            "events but no time",
        ),
        ("cox", {"cluster": "person", "correlation": "exchangeable", "time": "t"}, "takes no correlation="),
    ],
)
def test_refusals(call, options, message):
    words = FRAME.visit.map(dict(enumerate(["start", "early", "middle", "late", "end", "after"], 1)))
    frame = FRAME.assign(word=words, none=FRAME.t.mask(FRAME.index == FRAME.y.idxmax(), 0))
    with pytest.raises((pe.InputError, TypeError), match=message):
        getattr(frame.epi, call)("y", "x", **options)


def test_a_model_with_a_correlation_predicts_pickles_and_has_no_likelihood():
    model = pickle.loads(pickle.dumps(fit("logistic", terms="x", correlation="exchangeable")))
    rows, found = model.tidy(), model.predict_interval(pd.DataFrame({"x": [0]})).iloc[0]
    assert found.estimate == close(special.expit(rows.coefficient[0]))
    reach = stats.t.ppf(0.975, rows.denominator_dof.min()) * rows.std_error[0]
    assert special.logit(found.conf_high) == close(rows.coefficient[0] + reach)
    assert only(model.glance())[["deviance", "aic"]].isna().all()
    for refused in (model.diagnostics, model.goodness_of_fit, model.select):
        with pytest.raises(pe.InputError, match="likelihood"):
            refused()


@pytest.mark.parametrize("options", [*SETTINGS, {"correlation": "exchangeable", "method": "wald"}])
def test_tables_for_papers_hand_the_options_to_their_models(options):
    options = {"cluster": "person"} | options
    columns = ["estimate", "conf_low", "p_value", "n_clusters"]
    model = fit("logistic", terms=["z", "x"], **options)
    expected = estimated(model)[columns].iloc[-1].tolist()
    table = FRAME.epi.effect_table("x", "y", adjust="z", p_values="overall", **options)
    assert table[columns].iloc[-1].tolist() == close(expected)
    assert table.overall_p_value.iloc[-1] == close(only(model.test("x")).p_value)
    groups = FRAME.assign(g=FRAME.person % 2).epi.subgroups("x", "y", "g", adjust="z", **options)
    assert groups[columns].iloc[0].tolist() == close(expected)
    assert 0 < groups.interaction_p_value.iloc[-1] < 1


def test_reports_give_the_records_and_clusters_unless_they_could_reveal_a_count():
    result = fit("logistic", **CORRELATIONS["ar1"]).tidy()
    assert f"There were {len(FRAME)} records in 36 clusters." in result.epi.methods_text()
    assert "autorregressiva de primeira ordem ao longo de visit" in result.epi.methods_text(language="pt")
    assert str(len(FRAME)) not in result.epi.methods_text(suppress=5)


def test_a_group_with_one_row_a_cluster_is_no_reason_for_a_warning():
    frame = FRAME.assign(centre=FRAME.person // 10, number=FRAME.person % 10)
    rows = fit("linear", frame, "x", cluster=["centre", "number"], by="visit").tidy()
    assert rows.n_clusters.tolist() == rows.n_records.tolist()


def test_a_call_without_clusters_has_no_such_method():
    with pytest.raises(pe.InputError, match="Unknown method 'satterthwaite'"):
        FRAME.epi.exposure_model("x", "y", method="satterthwaite")
