"""Ordinal, multinomial and negative binomial regression, against R and their definitions. The data are simulated."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import optimize, special, stats

import pandas_epi as pe
from pandas_epi.result import notes
from pandas_epi.result.note_cells import notes_of
from pandas_epi.stats.models.multinomial import Multinomial
from pandas_epi.stats.models.ordinal import ProportionalOdds
from tests.helpers import DATA, close, only, read, same, with_jackknife

R = json.loads((DATA.parent / "outcomes_from_r.json").read_text(encoding="utf-8"))
FRAME, TERMS = read("simulated_outcomes"), ["x", "z", "arm"]
NEW = pd.DataFrame({"x": [0, 1], "z": [40, 65], "arm": ["c", "a"]})
DESIGN = np.column_stack([np.ones(len(FRAME)), FRAME.x, FRAME.z - 50, FRAME.arm == "b", FRAME.arm == "c"])
CALLS = {
    "ordinal": {"outcome": "grade"},
    "multinomial": {"outcome": "grade"},
    "negative_binomial": {"outcome": "visits", "time": "t"},
}
each_call = pytest.mark.parametrize("call", CALLS)
# R's multinom climbs by BFGS, which leaves about five digits. Its other fits were run until nothing changed.
TOLERANCE = {"ordinal": 1e-7, "multinomial": 2e-4, "negative_binomial": 1e-6}


def fit(call, frame=FRAME, terms=TERMS, **options):
    return getattr(frame.epi.fit, call)(terms=terms, **CALLS[call] | options)


def numbers(result):
    return result.dropna(subset="p_value")[["estimate", "conf_low", "conf_high", "p_value"]].to_numpy()


def says(result, note):
    return [own.has(note) for own in notes_of(result)]


def log_likelihoods(call, values, time):
    """Each row's, by the textbook's formula. The first value is the coefficient of x."""
    rows, level = np.arange(len(FRAME)), FRAME.grade.to_numpy() - 1
    if call == "ordinal":
        above = special.expit(np.r_[np.inf, values[4:], -np.inf][:, None] + DESIGN[:, 1:] @ values[:4])
        return np.log(above[level, rows] - above[level + 1, rows])
    design = np.roll(DESIGN, -1, axis=1)
    if call == "multinomial":
        return special.log_softmax(np.vstack([0 * rows, values.reshape(3, 5) @ design.T]), axis=0)[
            level, rows
        ]
    mean, size = time * np.exp(design @ values[:5]), np.exp(values[5])
    return stats.nbinom.logpmf(FRAME.visits, size, size / (size + mean))


def climbed(call, time, weights=1, held=None):
    """The maximum and its place, by a general optimiser, with the coefficient of x held if a value is given."""
    start = {"ordinal": np.r_[np.zeros(4), 1, 0, -1], "multinomial": np.zeros(15)}.get(call, np.zeros(6))
    fixed = [] if held is None else [held]
    found = optimize.minimize(
        lambda free: (
            -np.nan_to_num(np.sum(weights * log_likelihoods(call, np.r_[fixed, free], time)), nan=-1e9)
        ),
        start[len(fixed) :],
        jac="3-point",
    )
    return -found.fun, np.r_[fixed, found.x]


@pytest.mark.independent("R's ordinal, nnet and MASS", *CALLS, "Model.glance", "Model.test", "compare_models")
@each_call
def test_against_r(call):
    model, expected, tolerance = fit(call), R[call], TOLERANCE[call]
    np.testing.assert_allclose(numbers(model.tidy()), expected["rows"], rtol=10 * tolerance)
    assert model.glance().aic[0] == close(expected["aic"], rel=1e-9)
    table = pe.compare_models(fit(call, terms=["x", "z"]), model)
    for p_value in (
        model.test("arm").p_value[0],
        table.p_value[1],
        model.select(keep=["x", "z"]).steps.p_value[0],
    ):
        assert p_value == close(expected["arm"], rel=1e-6)


@pytest.mark.independent("R's ordinal, nnet and MASS", "Model.predict", "Model.predict_interval")
@pytest.mark.parametrize("call", ["ordinal", "multinomial"])
def test_each_level_has_a_column_of_probabilities(call):
    model = fit(call)
    found = model.predict_interval(NEW) if call == "ordinal" else model.predict(NEW)
    np.testing.assert_allclose(found.to_numpy().T.ravel(), R[call]["chances"], rtol=10 * TOLERANCE[call])
    gapped = model.predict(NEW.assign(z=[40, None]))
    assert gapped.columns.tolist() == [1, 2, 3, 4]
    assert gapped.isna().all(axis=1).tolist() == [False, True]


def test_a_saturated_multinomial_predicts_each_proportion_with_its_logit_limits():
    found = fit("multinomial", terms="x").predict_interval(NEW)
    counts = pd.crosstab(FRAME.x, FRAME.grade).to_numpy()
    others = counts.sum(axis=1, keepdims=True) - counts
    low = np.log(counts / others) - stats.norm.ppf(0.975) * np.sqrt(1 / counts + 1 / others)
    np.testing.assert_allclose(found["conf_low"], special.expit(low), rtol=1e-8)


@pytest.mark.independent("R's MASS", "negative_binomial")
def test_counts_against_r():
    model, expected = fit("negative_binomial"), R["negative_binomial"]
    assert model.glance().dispersion[0] == close(expected["alpha"], rel=1e-7)
    np.testing.assert_allclose(model.predict_interval(NEW), expected["rates"], rtol=1e-6)
    # Counts in the thousands take the other way to their log-gamma terms.
    large = FRAME.epi.fit.negative_binomial("large", TERMS)
    np.testing.assert_allclose(numbers(large.tidy())[:, :3], np.array(R["large"]["rows"])[:, :3], rtol=1e-7)
    assert large.glance()[["aic", "dispersion"]].iloc[0].tolist() == close(
        [R["large"]["aic"], R["large"]["alpha"]], 1e-7
    )
    assert set(large.tidy().measure) == {"mean", "mean_ratio"}


def test_diagnostics_of_counts_are_rs_where_each_row_is_a_pattern():
    frame = FRAME.assign(z=FRAME.z + 1e-9 * np.arange(len(FRAME)))
    found = fit("negative_binomial", frame).diagnostics()
    np.testing.assert_allclose(np.sort(found.leverage), R["negative_binomial"]["leverage"], rtol=1e-6)
    assert (found.deviance_residual**2).sum() == close(R["negative_binomial"]["deviance"], rel=1e-6)


@pytest.mark.independent("R's glm and sandwich", "poisson")
def test_poisson_counts_need_no_time():
    model, expected = FRAME.epi.fit.poisson("visits", TERMS), R["poisson"]
    tidy, names = model.tidy(), ["aic", "deviance", "pearson"]
    np.testing.assert_allclose(numbers(tidy), expected["rows"], rtol=1e-6)
    assert model.glance()[names].iloc[0].tolist() == close([expected[name] for name in names], rel=1e-8)
    robust = FRAME.epi.poisson("visits", TERMS, robust=True)
    assert robust.std_error.dropna().tolist() == close(expected["robust"], rel=1e-6)
    assert tidy.query("term == 'arm'")["mean"].tolist() == close(FRAME.groupby("arm").visits.mean().tolist())
    assert "negative_binomial" in tidy.note[1]
    assert not any(says(robust, notes.OVERDISPERSED_RATES))
    assert "ratio of means" in tidy.epi.to_markdown()


@pytest.mark.independent("its defining equation", *CALLS)
@pytest.mark.parametrize(
    ("call", "options"), [*((call, {}) for call in CALLS), ("negative_binomial", {"time": None})]
)
def test_profile_limits_lose_the_critical_likelihood(call, options):
    row = fit(call, method="profile", **options).tidy(terms="x").iloc[0]
    time = 1 if options else FRAME.t
    best, _ = climbed(call, time)
    low, high, null = (
        2 * (best - climbed(call, time, held=np.log(each))[0]) for each in (row.conf_low, row.conf_high, 1)
    )
    assert [low, high, null] == close(
        [stats.chi2.ppf(0.95, 1)] * 2 + [stats.chi2.isf(row.p_value, 1)], rel=1e-6
    )


def test_profile_limits_of_the_cuts_stay_in_order_with_a_rare_level():
    frame = FRAME.drop(FRAME.index[FRAME.grade == 2][1:])
    profiled, wald = (fit("ordinal", frame, "x", method=name).tidy() for name in ("profile", "wald"))
    # With over 30 people at each end, the two kinds of limit are near each other.
    np.testing.assert_allclose(
        profiled[["conf_low", "conf_high"]], wald[["conf_low", "conf_high"]], rtol=0.05
    )


def derivatives(function, at, step=1e-4):
    return np.array(
        [(function(at + move) - function(at - move)) / (2 * step) for move in step * np.eye(len(at))]
    )


@pytest.mark.independent("the sandwich of numerical derivatives", *CALLS)
@pytest.mark.parametrize(
    ("call", "options"), [*((call, {}) for call in CALLS), ("negative_binomial", {"time": None})]
)
def test_a_surveys_errors_are_the_sandwich(call, options):
    row = fit(call, survey=FRAME.epi.survey(weights="w", cluster="psu"), **options).tidy(terms="x").iloc[0]
    time = 1 if options else FRAME.t
    _, best = climbed(call, time, FRAME.w.to_numpy())

    def scores(values):
        return derivatives(lambda each: log_likelihoods(call, each, time), values) * FRAME.w.to_numpy()

    influence = np.linalg.solve(derivatives(lambda each: scores(each).sum(axis=1), best), scores(best))[0]
    error = np.sqrt(24 / 23 * np.sum(np.bincount(FRAME.psu, influence) ** 2))
    high = np.exp(best[0] + stats.t.ppf(0.975, 23) * error)
    # Central differences of 1e-4, with ages that run to ±30, are right to about 1e-5.
    assert [row.coefficient, row.std_error, row.conf_high] == close([best[0], error, high], rel=5e-5)


@pytest.mark.independent("R's survey and ordinal", "ordinal")
def test_ordinal_surveys_against_r():
    frame, replicates = with_jackknife(FRAME, "h", "psu", "w")
    linearised, refitted = (
        fit("ordinal", frame, survey=each).tidy(terms=TERMS).dropna(subset="std_error")
        for each in (frame.epi.survey(weights="w", strata="h", cluster="psu"), replicates)
    )
    # svyolr's information is from finite differences.
    np.testing.assert_allclose(linearised[["coefficient", "std_error"]], R["ordinal"]["survey"], rtol=2e-3)
    assert refitted.std_error.tolist() == close(R["ordinal"]["jackknife"], rel=1e-6)


@pytest.mark.independent("our logistic, for two levels", "ordinal", "multinomial")
@pytest.mark.parametrize("call", ["ordinal", "multinomial"])
@pytest.mark.parametrize("method", ["wald", "satterthwaite"])
def test_two_levels_give_logistic_regression(call, method):
    frame, options = FRAME.assign(grade=FRAME.grade > 2), {"cluster": "psu", "method": method}
    found, expected = fit(call, frame, **options), frame.epi.fit.logistic("grade", TERMS, **options)
    np.testing.assert_allclose(
        numbers(found.tidy(terms=TERMS)), numbers(expected.tidy(terms=TERMS)), rtol=1e-7
    )


@pytest.mark.parametrize("kind", [ProportionalOdds, Multinomial])
def test_the_rows_information_adds_up_to_the_whole(kind):
    likelihood = kind(DESIGN.T / 10, FRAME.grade.to_numpy() - 1, FRAME.w.to_numpy() * 1.0, 4)
    rng = np.random.default_rng(0)
    gamma = likelihood.start() + rng.normal(0, 0.1, len(likelihood.start()))
    directions, (residual, variance) = rng.normal(size=(3, len(gamma))), likelihood.residuals(gamma)
    whole = likelihood.evaluate(gamma)
    along = likelihood.information_along(directions, gamma, variance).sum(axis=1)
    np.testing.assert_allclose(along, np.diag(directions @ whole.information @ directions.T), rtol=1e-10)
    np.testing.assert_allclose(likelihood.scores(residual).sum(axis=1), whole.score, rtol=1e-9)


@pytest.mark.parametrize("call", ["multinomial", "ordinal"])
def test_many_rows_give_what_their_weights_do(call):
    """From 20,000 rows, the search starts at a sample's fit."""
    frame = FRAME.assign(n=FRAME.w * 30)
    rows = frame.loc[frame.index.repeat(frame.n)]
    found, expected = (
        fit(call, *each, formula="x + z", terms=None, **more)
        for each, more in (([rows], {}), ([frame], {"weights": "n"}))
    )
    np.testing.assert_allclose(numbers(found.tidy())[:, :3], numbers(expected.tidy())[:, :3], rtol=1e-8)


def fits_at_cuts():
    return [sm.Logit(FRAME.grade > cut, DESIGN).fit(disp=0, tol=1e-13) for cut in (1, 2, 3)]


def wald_of_cuts(fits, covariance, columns):
    gaps = np.kron([[1, -1, 0], [1, 0, -1]], np.eye(5)[columns])
    values = gaps @ np.concatenate([each.params for each in fits])
    return values @ np.linalg.solve(gaps @ covariance @ gaps.T, values)


@pytest.mark.independent("Brant's formula, on statsmodels' fits", "Model.proportional_odds")
def test_brant():
    fits, model = fits_at_cuts(), fit("ordinal")
    chances = [each.predict() for each in fits]

    def block(a, b):
        shared = chances[max(a, b)] - chances[a] * chances[b]
        return np.array(fits[a].cov_params()) @ (DESIGN.T * shared) @ DESIGN @ np.array(fits[b].cov_params())

    covariance = np.block([[block(a, b) for b in range(3)] for a in range(3)])
    expected = [wald_of_cuts(fits, covariance, own) for own in ([1], [2], [3, 4], [1, 2, 3, 4])]
    found = model.proportional_odds()
    assert found[["term", "dof"]].to_numpy().tolist() == [["x", 2], ["z", 2], ["arm", 4], ["", 8]]
    assert found.p_value.tolist() == close(stats.chi2.sf(expected, found.dof), rel=1e-7)
    at_cuts = model.proportional_odds(cuts=True).query("term == 'x'")
    assert at_cuts.event.tolist() == ["≥ 2", "≥ 3", "≥ 4"]
    np.testing.assert_allclose(
        at_cuts[["coefficient", "std_error"]],
        [[each.params.iloc[1], each.bse.iloc[1]] for each in fits],
        rtol=1e-7,
    )


def test_brant_allows_for_a_design():
    fits, frame = fits_at_cuts(), FRAME.assign(one=1)
    influence = np.hstack([each.model.score_obs(each.params) @ np.array(each.cov_params()) for each in fits])
    sums = pd.DataFrame(influence).groupby(FRAME.psu).sum().to_numpy()
    expected = wald_of_cuts(fits, sums.T @ sums * 24 / 23, [1]) * 22 / 23 / 2
    found = fit("ordinal", frame, survey=frame.epi.survey(weights="one", cluster="psu")).proportional_odds()
    assert found.p_value[0] == close(stats.f.sf(expected, 2, 22), rel=1e-6)
    # Copies of a cluster's rows are no more evidence.
    once, twice = (
        fit("ordinal", each, cluster="psu").proportional_odds() for each in (FRAME, pd.concat([FRAME] * 2))
    )
    assert once.p_value.tolist() == close(twice.p_value.tolist(), rel=1e-6)


def test_brant_leaves_out_a_cut_that_is_separated():
    found = fit("ordinal", FRAME.query("not (x == 0 and grade == 4)"), "x").proportional_odds()
    assert found.dof.tolist() == [1, 1]
    assert all(says(found, notes.CUTS_SKIPPED))


def test_counts_that_vary_less_than_poissons_get_the_poisson_fit():
    frame = FRAME.assign(visits=np.round(FRAME.t * (2 + FRAME.x)))
    found = fit("negative_binomial", frame).tidy()
    np.testing.assert_allclose(
        numbers(found), numbers(frame.epi.poisson("visits", TERMS, time="t", event="count")), rtol=1e-7
    )
    assert set(found.dispersion) == {0}
    assert says(found, notes.POISSON_INSTEAD) == found.p_value.notna().tolist()


def test_a_small_group_that_varies_more_has_a_note():
    rng, x = np.random.default_rng(0), np.arange(600) < 100
    frame = pd.DataFrame(
        {
            "x": x,
            "z": np.arange(600) % 2,
            "y": rng.poisson(rng.gamma(np.where(x, 0.5, 5), np.where(x, 8, 0.8))),
        }
    )
    counted = frame.value_counts().reset_index(name="n")
    for found in (
        frame.epi.negative_binomial("y", ["x", "z"]),
        counted.epi.negative_binomial("y", ["x", "z"], weights="n"),
    ):
        assert says(found, notes.UNEQUAL_DISPERSION) == [False, True, False]


@each_call
def test_row_order_plays_no_part(call):
    same(fit(call, FRAME.sample(frac=1, random_state=0)).tidy(), fit(call).tidy())


@pytest.mark.parametrize(
    ("call", "change", "estimates"),
    [
        ("ordinal", {"grade": 4}, [np.inf]),
        ("multinomial", {"grade": 1}, [0, 0, 0]),
        ("negative_binomial", {"visits": 0}, [0]),
    ],
)
def test_separation(call, change, estimates):
    frame = FRAME.assign(
        **{name: FRAME[name].mask(FRAME.arm == "c", value) for name, value in change.items()}
    )
    with pytest.warns(pe.EpiWarning, match="Separation: 'arm'"):
        model = fit(call, frame)
    found = model.tidy()
    assert found.query("separated").estimate.tolist() == estimates
    assert np.isfinite(
        np.log(found.query("separated")[["conf_low", "conf_high"]] + 1e-300).abs().min(axis=1)
    ).all()
    # Those people then say nothing of the other terms.
    others = fit(call, frame.query("arm != 'c'"))
    np.testing.assert_allclose(numbers(found.query("not separated")), numbers(others.tidy()), rtol=1e-6)
    np.testing.assert_allclose(model.predict(NEW)[1:], others.predict(NEW[1:]), rtol=1e-6)


@pytest.mark.parametrize("call", ["ordinal", "multinomial"])
@pytest.mark.parametrize("level", [2, 4])
def test_a_group_that_lacks_a_level_is_fitted_on_the_others(call, level):
    frame = FRAME[(FRAME.half == 0) | (FRAME.grade != level)]
    model, alone = fit(call, frame, by="half"), fit(call, frame.query("half == 1"))
    found = model.tidy()
    np.testing.assert_allclose(numbers(found.query("half == 1")), numbers(alone.tidy()), rtol=1e-8)
    assert says(found, notes.EMPTY_OUTCOME_LEVELS) == (found.half == 1).tolist()
    chances = model.predict(NEW.assign(half=1))
    assert chances.pop(level).tolist() == [0, 0]
    np.testing.assert_allclose(chances, alone.predict(NEW), rtol=1e-8)
    assert model.test("x").p_value[1] == close(alone.test("x").p_value[0], rel=1e-6)


def test_a_group_that_lacks_the_lowest_level():
    frame = FRAME[(FRAME.half == 0) | (FRAME.grade > 1)]
    model, alone = fit("ordinal", frame, by="half"), fit("ordinal", frame.query("half == 1"))
    np.testing.assert_allclose(numbers(model.tidy().query("half == 1")), numbers(alone.tidy()), rtol=1e-8)
    assert model.proportional_odds().p_value[4:].tolist() == close(
        alone.proportional_odds().p_value.tolist(), 1e-7
    )
    found = fit("multinomial", frame, by="half").tidy()
    assert says(found, notes.NO_NONEVENTS) == (found.half == 1).tolist()


WORDS = FRAME.grade.map({1: "none", 2: "mild", 3: "severe", 4: "fatal"})


@pytest.mark.parametrize(
    "grade",
    [
        pd.Categorical(WORDS, ["none", "mild", "severe", "fatal"], ordered=True),
        FRAME.grade.astype(str) + "_" + WORDS,
        FRAME.grade.map({1: "<5", 2: "5-9", 3: "10-19", 4: "20+"}),
        (FRAME.grade * 5).astype(str),
    ],
)
def test_an_order_may_be_written_in_many_ways(grade):
    np.testing.assert_allclose(
        numbers(fit("ordinal", FRAME.assign(grade=grade)).tidy()), R["ordinal"]["rows"], rtol=1e-6
    )


def test_multinomial_levels_are_chosen_by_value():
    frame = FRAME.assign(grade=WORDS)
    assert set(fit("multinomial", frame).tidy().nonevent) == {"none"}
    found = fit("multinomial", frame, event="fatal", nonevent=["none", "mild"]).tidy()
    expected = frame.epi.logistic("grade", TERMS, event="fatal", nonevent=["none", "mild"])
    shared = ["event", "estimate", "conf_low", "events", "total", "note"]
    same(found[shared], expected[shared])


@pytest.mark.parametrize(
    ("call", "values", "options", "message"),
    [
        ("ordinal", WORDS, {}, "have no order"),
        ("ordinal", WORDS.astype("category"), {}, "have no order"),
        ("ordinal", FRAME.grade.astype(str).mask(FRAME.index < 3, "unknown"), {}, "no place on a scale"),
        ("ordinal", pd.Categorical(FRAME.grade, range(1, 6), ordered=True), {}, "No one has '5'"),
        ("ordinal", FRAME.z, {}, "takes up to 101"),
        ("ordinal", 3, {}, "two levels or more"),
        ("ordinal", FRAME.grade, {"design": "case_control"}, "can't support proportional odds"),
        ("multinomial", pd.Categorical(FRAME.grade, range(5)), {}, "No one has '0'"),
        ("multinomial", FRAME.z, {}, "looks continuous"),
        ("multinomial", FRAME.grade, {"event": 2}, "nonevent="),
        ("multinomial", FRAME.grade, {"nonevent": 7}, "not a level"),
        ("negative_binomial", FRAME.z, {"time": None}, "whole numbers"),
        ("negative_binomial", FRAME.visits - 1, {"time": None}, "from 0 up"),
        ("negative_binomial", FRAME.visits, {"time": "half"}, "events but no time"),
    ],
)
def test_bad_outcomes_are_refused(call, values, options, message):
    with pytest.raises(pe.EpiError, match=message):
        fit(call, FRAME.assign(**{CALLS[call]["outcome"]: values}), **options)


def test_poisson_does_not_take_codes_for_counts():
    for codes in ({1: 1, 2: 2, 3: 2, 4: 9}, {1: 0, 2: 1, 3: 1, 4: 9}):
        with pytest.raises(pe.InputError, match="ambiguous"):
            FRAME.assign(y=FRAME.grade.map(codes)).epi.poisson("y", "x")
    frame = FRAME.assign(y=FRAME.grade - 1)
    with pytest.warns(pe.EpiWarning, match="read as a count"):
        same(frame.epi.poisson("y", "x"), frame.epi.poisson("y", "x", event="count"))


@each_call
def test_an_effect_table_has_the_models_rows(call):
    frame = FRAME.assign(constant="a", empty=None)
    options = {"adjust": ["x", "z"], "measure": call, "p_values": "overall"} | CALLS[call]
    table = frame.epi.effect_table(["arm", "constant", "empty"], **options)
    for kind, model in (("crude", fit(call, terms="arm")), ("adjusted", fit(call))):
        rows = table[(table.kind == kind) & (table.exposure == "arm")]
        np.testing.assert_allclose(numbers(rows), numbers(model.tidy(terms="arm")), rtol=1e-8)
        assert rows.overall_p_value.iloc[0] == close(model.test("arm").p_value[0], rel=1e-6)
    assert set(table.exposure) == {"arm", "constant", "empty"}
    assert set(table.event) == set(table.query("exposure == 'arm'").event)


@pytest.mark.independent("R's ordinal", "subgroups")
def test_ordinal_subgroups_keep_their_own_cuts():
    found = FRAME.epi.subgroups("x", "grade", "half", measure="ordinal")
    assert found.interaction_p_value[1] == close(R["ordinal"]["interaction"], rel=1e-6)


def test_each_multinomial_comparison_has_its_own_interaction_test():
    """Without adjusters the model is saturated, so it is the test of the two levels' own tables."""
    found = FRAME.epi.subgroups("x", "grade", "half", measure="multinomial").query("stratum == '1'")
    for level, p_value in zip(found.event, found.interaction_p_value, strict=True):
        model = FRAME.epi.fit.logistic("grade", ["x", "half", ("x", "half")], event=level, nonevent=1)
        assert p_value == close(only(model.test(("x", "half"))).p_value, rel=1e-6)


@pytest.mark.parametrize(
    ("language", "direction", "compared"),
    [
        ("en", "higher level of grade, in the order 1, 2, 3, 4", "2 vs 1"),
        ("pt", "nível mais alto de grade", "2 vs"),
    ],
)
def test_reports_say_what_is_compared(language, direction, compared):
    result = fit("ordinal").tidy()
    for text in (result.epi.to_markdown(language=language), result.epi.methods_text(language=language)):
        assert direction in text
    report = fit("multinomial").tidy().epi.report(language=language)
    assert compared in report.to_markdown()
    # Each of three levels has a count, an estimate and a p-value, beside the labels and the non-events' count.
    assert report.to_frame().shape == (8, 11)


def test_a_figure_names_the_direction():
    ax = fit("ordinal").tidy().epi.plot.forest()
    assert any("higher level of grade" in text.get_text() for text in [*ax.texts, *ax.figure.texts])


def test_a_share_of_two_levels_is_never_printed_as_a_risk():
    both = pd.concat([fit("multinomial").tidy(), FRAME.epi.linear("z", "x")])
    assert "%)" not in both.epi.to_markdown()


@pytest.mark.parametrize(
    ("call", "measure", "options"),
    [
        ("ordinal", "ordinal", {"method": "satterthwaite"}),
        ("logistic", "odds_ratio", {"correlation": "exchangeable"}),
        ("logistic", "odds_ratio", {"correlation": "exchangeable", "method": "wald"}),
    ],
)
def test_a_papers_tables_hand_on_how_to_treat_clusters(call, measure, options):
    frame, options = (
        FRAME.assign(grade=FRAME.grade > 2) if call == "logistic" else FRAME,
        options | {"cluster": "psu"},
    )
    expected = numbers(getattr(frame.epi.fit, call)("grade", ["z", "x"], **options).tidy(terms="x"))
    options |= {"adjust": "z", "measure": measure}
    np.testing.assert_allclose(
        numbers(frame.epi.effect_table("x", "grade", **options))[1:], expected, rtol=1e-7
    )
    np.testing.assert_allclose(
        numbers(frame.epi.subgroups("x", "grade", "half", **options))[:1], expected, rtol=1e-7
    )


@pytest.mark.parametrize("level", [1, 2, 4])
def test_no_level_of_the_outcome_is_given_away_by_the_others(level):
    """Two studies with the same margins, and 2 or 3 exposed people at one level, print the same."""

    def printed(count):
        cells = np.array([[40, 50, 60, 30], [35, 45, 25, 55]])
        moved = cells[1, level - 1] - count
        cells[:, [level - 1, 2]] += moved * np.array([[1, -1], [-1, 1]])
        frame = pd.DataFrame(
            [(x, y + 1, n) for (x, y), n in np.ndenumerate(cells)], columns=["x", "grade", "n"]
        )
        ordinal = fit("ordinal", frame, "x", weights="n")
        results = [ordinal.tidy(), ordinal.proportional_odds(), ordinal.proportional_odds(cuts=True)]
        results += [fit("multinomial", frame, "x", weights="n").tidy()]
        results += [
            frame.epi.effect_table("x", "grade", measure="multinomial", weights="n", p_values="overall")
        ]
        results += [frame.assign(g="a").epi.subgroups("x", "grade", "g", measure="multinomial", weights="n")]
        return [each.epi.to_markdown(suppress=5) for each in results]

    assert printed(2) == printed(3)
