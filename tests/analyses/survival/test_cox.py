import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import pandas_epi as pe
from pandas_epi.result import notes
from pandas_epi.stats.survival.risk_sets import Spans
from pandas_epi.stats.survival.ties import tied_terms
from tests.analyses.survival.data import COMPETING, FOLLOWED, IN_R, LIMITS, agrees, people
from tests.helpers import close, expand, only, same

TERMS = ["arm", "x", "dose"]
NEW = pd.DataFrame({"arm": [0, 1], "x": [-0.5, 1], "dose": [2, 0], "site": [1, 3]})


def fitted(result):
    return result[result.note != notes.REFERENCE().text]


def log_likelihood(frame, eta):
    """Efron's, by its definition, for events and strata one at a time."""
    total, strata = 0.0, frame.get("site", 0 * frame.time)
    for (site, time), events in frame[frame.sick == 1].groupby([strata, "time"]):
        at_risk, own = eta[(strata == site) & (frame.time >= time)], eta[events.index]
        top = at_risk.max()
        left = np.exp(at_risk - top).sum() - np.arange(len(own)) / len(own) * np.exp(own - top).sum()
        total += (own - top).sum() - np.log(left).sum()
    return total


@pytest.mark.independent("R survival::coxph", "cox", "Model.proportional_hazards", "Model.schoenfeld")
@pytest.mark.parametrize("case", IN_R["cox"], ids=lambda case: "{ties}-{late}-{strata}".format(**case))
def test_agrees_with_coxph(case):
    options = {"time": "time", "ties": case["ties"], "categorical": "dose"}
    options |= {"entry": "entry" if case["late"] else None, "strata": "site" if case["strata"] else None}
    model = FOLLOWED.epi.fit.cox("sick", TERMS, **options)
    agrees(fitted(model.tidy()), {name: case[name] for name in ("coefficient", "std_error", "p_value")}, 1e-7)
    agrees(model.glance(), {"log_likelihood": [case["log_likelihood"]], "bic": [case["bic"]]})
    tests = [only(model.test(TERMS, method)).statistic for method in ("likelihood_ratio", "score", "wald")]
    assert tests == close(case["tests"], 1e-7)
    assert model.proportional_hazards().statistic.tolist() == close(case["proportional"], 1e-6)
    squares = (
        model.schoenfeld().groupby(["term", "level"], sort=False).residual.apply(lambda each: each @ each)
    )
    assert squares.tolist() == close(case["residuals"], 1e-7)
    np.testing.assert_allclose(model.predict_interval(NEW, at=10), case["risks"], 1e-7)
    agrees(
        fitted(FOLLOWED.epi.cox("sick", TERMS, cluster="clinic", **options)),
        {"std_error": case["clustered"]},
        1e-7,
    )


@pytest.mark.independent("R cmprsk::crr", "cox")
def test_fine_gray_agrees_with_crr_and_finegray():
    model, expected = (
        FOLLOWED.epi.fit.cox("status", ["arm", "x"], time="time", **COMPETING),
        IN_R["fine_gray"],
    )
    agrees(model.tidy(), {name: expected[name] for name in ("coefficient", "std_error")}, 1e-7)
    assert model.predict(NEW, at=10).tolist() == close(expected["risks"], 1e-7)
    for name, more in (
        ("fine_gray_strata", {"strata": "site"}),
        ("fine_gray_late", {"entry": "exact_entry"}),
    ):
        result = FOLLOWED.epi.cox("status", ["arm", "x"], time="exact", **COMPETING, **more)
        agrees(result, {"coefficient": IN_R[name]}, 1e-7)


@pytest.mark.independent("direct optimisation", "cox")
@pytest.mark.parametrize("strata", [None, "site"])
def test_profile_limits_are_where_the_partial_likelihood_falls(strata):
    frame = FOLLOWED[["time", "sick", "arm", "x", *([strata] if strata else [])]][:60]
    row = frame.epi.cox("sick", ["arm", "x"], time="time", strata=strata, method="profile").iloc[0]

    def best(ratio):
        def loss(slope):
            return -log_likelihood(frame, np.log(ratio) * frame.arm + slope * frame.x)

        return -optimize.minimize_scalar(loss, (0, 1), tol=1e-6).fun

    drops = 2 * (best(row.estimate) - np.array([best(row.conf_low), best(row.conf_high), best(1)]))
    assert drops.tolist() == close(stats.chi2.isf([0.05, 0.05, row.p_value], 1).tolist(), 1e-6)


def test_by_hand_with_ties():
    # Two die at once among three, of whom the first is exposed: r/((r + 2)(r/2 + 3/2)), and r/(r + 2)² for Breslow.
    frame = people([1, 1, 2], [1, 1, 0], arm=[1, 0, 0])
    assert only(frame.epi.cox("sick", "arm", time="time")).estimate == close(np.sqrt(6))
    assert only(frame.epi.cox("sick", "arm", time="time", ties="breslow")).estimate == close(2)


def test_the_score_test_is_the_logrank_test_when_no_times_tie():
    model = FOLLOWED.epi.fit.cox("sick", "dose", time="exact", categorical="dose", strata="site")
    logrank = only(FOLLOWED.epi.logrank_test("dose", "sick", "site", time="exact"))
    assert only(model.test(method="score")).statistic == close(logrank.statistic)


@pytest.mark.parametrize(
    ("outcome", "options"), [("sick", {}), ("sick", {"cluster": "clinic"}), ("status", COMPETING)]
)
def test_weights_stand_for_repeated_rows(outcome, options):
    frame = FOLLOWED.assign(n=FOLLOWED.clinic % 3)
    models = [
        data.epi.fit.cox(outcome, TERMS, time="time", entry="entry", **options, **more)
        for data, more in ((frame, {"weights": "n"}), (expand(frame), {}))
    ]
    for look in (
        pe.Model.tidy,
        pe.Model.proportional_hazards,
        lambda model: model.predict_interval(NEW, at=9),
    ):
        same(*map(look, models))


def test_robust_limits_of_a_predicted_risk_are_the_jackknifes():
    frame, scale = FOLLOWED[:40].assign(id=range(40)), 10**7

    def predicted(weights, **more):
        model = frame.assign(n=weights).epi.fit.cox(
            "sick", "x", time="time", ties="breslow", weights="n", **more
        )
        return np.log(-np.log1p(-model.predict_interval(NEW[:1], at=9).iloc[0]))

    influence = [
        (predicted(scale + 1000 * unit) - predicted(scale - 1000 * unit)).estimate * scale / 2000
        for unit in np.eye(40)
    ]
    found = predicted(1, cluster="id")
    assert found.conf_high - found.estimate == close(
        stats.norm.ppf(0.975) * np.linalg.norm(influence) * np.sqrt(40 / 39), 1e-5
    )


@pytest.mark.parametrize("options", [{}, {"strata": "site"}, {"entry": "entry"}])
def test_an_arm_without_events_has_an_infinite_ratio_and_leaves_the_others_alone(options):
    frame = FOLLOWED.assign(sick=FOLLOWED.sick * FOLLOWED.arm)
    with pytest.warns(pe.EpiWarning, match="Separation: 'arm'.* Merge"):
        model = frame.epi.fit.cox("sick", ["arm", "x"], time="time", **options)
    result = model.tidy()
    assert result.separated.tolist() == [True, False]
    assert result.estimate[0] == result.conf_high[0] == np.inf
    assert 1 < result.conf_low[0] < np.inf
    alone = frame.query("arm == 1").epi.fit.cox("sick", "x", time="time", **options)
    assert list(result.loc[1, LIMITS]) == close(list(only(alone.tidy())[LIMITS]), 1e-7)
    assert model.predict(NEW, at=9).tolist() == close([0, alone.predict(NEW, at=9)[1]], 1e-6)
    assert model.proportional_hazards().note[0] == notes.NO_CHANGE_TO_TEST().text


def test_one_arm_failing_wholly_before_the_other_is_separation_too():
    frame = pd.concat(
        [people(range(1, 13), 1, arm=[1] * 6 + [0] * 6, site=site) for site in (1, 2)], ignore_index=True
    )
    with pytest.warns(pe.EpiWarning, match="Separation"):
        row = only(frame.epi.cox("sick", "arm", time="time", strata="site"))
    drop = log_likelihood(frame, 50.0 * frame.arm) - log_likelihood(frame, np.log(row.conf_low) * frame.arm)
    assert [row.estimate, 2 * drop] == close([np.inf, stats.chi2.isf(0.05, 1)], 1e-6)


def test_an_outlying_value_is_not_separation():
    frame = FOLLOWED[["time", "sick", "x"]].copy()
    frame.loc[frame.sick.idxmin(), "x"] = -30_000.5
    result = frame.epi.cox("sick", "x", time="time")
    same(result[LIMITS], frame.drop(frame.sick.idxmin()).epi.cox("sick", "x", time="time")[LIMITS])


def test_a_term_that_never_differs_among_those_at_risk_keeps_a_row():
    early, late = (
        FOLLOWED.assign(era=0),
        FOLLOWED.assign(era=1, entry=FOLLOWED.entry + 50, time=FOLLOWED.time + 50),
    )
    result = pd.concat([early, late]).epi.cox("sick", ["era", "x"], time="time", entry="entry")
    assert result.note[0] == notes.CONSTANT_AT_RISK().text
    assert result.estimate[1] == close(early.epi.cox("sick", "x", time="time", entry="entry").estimate[0])


def test_predictions_run_on_across_a_gap():
    early, late = FOLLOWED[:80], FOLLOWED[80:].eval("time = time + 50").eval("entry = entry + 50")
    gapped = pd.concat([early, late])
    # One person of almost no hazard joins the two halves, and changes nothing.
    joined = pd.concat([gapped, people([90], 0, entry=0, x=-200.5)])
    found = [
        each.epi.fit.cox("sick", "x", time="time", entry="entry").predict_interval(NEW, at=55)
        for each in (gapped, joined)
    ]
    np.testing.assert_allclose(*found, 1e-7)


def test_no_events_is_a_row_with_a_reason():
    model = FOLLOWED.assign(sick=0).epi.fit.cox("sick", "x", time="time")
    assert only(model.tidy()).note == notes.NO_EVENTS().text
    assert model.predict(NEW, at=3).isna().all()


def test_it_is_a_model_like_the_others():
    frame = FOLLOWED.copy()
    model = frame.epi.fit.cox("sick", ["arm", "x", "clinic"], time="time")
    frame["time"] = 1
    model, smaller = (
        pickle.loads(pickle.dumps(model)),
        FOLLOWED.epi.fit.cox("sick", ["arm", "x"], time="time"),
    )
    same(model.select(keep="arm").tidy()[LIMITS], smaller.tidy()[LIMITS])
    assert pe.compare_models(smaller, model).p_value[1] == close(only(model.test("clinic")).p_value, 1e-6)
    assert only(model.contrast({"x": 2}, {"x": 0})).estimate == close(model.tidy().estimate[1] ** 2)
    assert FOLLOWED.epi.fit.cox("sick", "clinic", time="time").select(alpha=1e-9).tidy().empty
    with pytest.warns(pe.EpiWarning, match="followed until"):
        assert smaller.predict(NEW, at=99).isna().all()
    for job, message in (
        (model.fitted, "predict"),
        (model.goodness_of_fit, "proportional"),
        (lambda: model.predict(NEW), "at="),
    ):
        with pytest.raises(pe.InputError, match=message):
            job()
    with pytest.raises(pe.InputError, match="differ in kind"):
        pe.compare_models(smaller, FOLLOWED.epi.fit.cox("sick", TERMS, time="exact"))


@pytest.mark.independent("R survival::coxph", "effect_table")
@pytest.mark.parametrize("strata", [None, "site"])
def test_effect_table_holds_coxphs_hazard_ratios(strata):
    options = {
        "time": "time",
        "measure": "hazard_ratio",
        "categorical": "dose",
        "strata": strata,
        "method": "model",
    }
    table = FOLLOWED.epi.effect_table(TERMS, "sick", adjust=TERMS, **options)
    expected = IN_R["cox"][strata is not None]
    agrees(
        fitted(table.query("kind == 'adjusted'")),
        {"estimate": np.exp(expected["coefficient"]), "p_value": expected["p_value"]},
        1e-7,
    )
    # With censoring, the share with the event is no risk.
    assert "%)" not in table.epi.to_markdown()


def test_effect_table_takes_competing_risks_and_an_empty_column():
    table = FOLLOWED.assign(none=np.nan).epi.effect_table(
        ["arm", "none"], "status", time="time", adjust="x", **COMPETING
    )
    assert table.estimate[3] == close(np.exp(IN_R["fine_gray"]["coefficient"][0]), 1e-7)
    assert "Subdistribution hazard ratio" in table.epi.to_markdown()
    with pytest.raises(pe.InputError, match="for hazard ratios"):
        FOLLOWED.epi.effect_table("arm", "sick", time="time", entry="entry", measure="rate_ratio")


@pytest.mark.parametrize("size", [1, 2, 7, 8, 33])
def test_careful_sums_keep_tiny_values(size):
    rng = np.random.default_rng(size)
    first, last = np.sort(rng.integers(0, size + 1, (2, 40)), axis=0)
    inside = (first[:, None] <= np.arange(size)) & (np.arange(size) < last[:, None])
    rows, sets, spans = (
        10 ** rng.uniform(-60, 0, 40),
        10 ** rng.uniform(-60, 0, size),
        Spans(first, last, size),
    )
    # Up to 40 positive terms sum to within 5e-15 in any order. A difference of running sums would lose every digit.
    np.testing.assert_allclose(spans.over_rows(rows, careful=True), rows @ inside, 1e-12)
    np.testing.assert_allclose(spans.over_sets(sets, careful=True), inside @ sets, 1e-12)


def test_fine_gray_notes_an_early_competing_event_that_outweighs_the_rest():
    first = people([1, 9], 0, status=[2, 0], entry=0, x=[0.5, 0.1])
    frame = pd.concat([first, FOLLOWED.eval("time = time + 3").assign(entry=3)])
    assert (
        only(frame.epi.cox("status", "x", time="time", entry="entry", **COMPETING)).note
        == notes.HEAVY_EARLY_WEIGHT().text
    )
    assert only(frame[2:].epi.cox("status", "x", time="time", entry="entry", **COMPETING)).note == ""


@pytest.mark.parametrize("share", [1e-6, 0.5, 1])
def test_efrons_sum_over_many_ties_keeps_its_digits(share):
    events = np.array([1.0, 32, 33, 37, 64, 65, 1000, 30_001])
    own, gone, count = tied_terms(events)
    expected = [np.sum((np.arange(d) / d / (1 - share * np.arange(d) / d)) ** 2) for d in events]
    # The last term divides by 1 − 30,000/30,001, which magnifies that fraction's rounding to at most 3.3e-12 in
    # the square, on either side.
    np.testing.assert_allclose(np.bincount(own, count * (gone / (1 - share * gone)) ** 2), expected, 1e-11)
