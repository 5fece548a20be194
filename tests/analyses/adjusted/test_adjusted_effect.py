"""Standardisation and weighting, against their stacked equations solved numerically."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

import pandas_epi as pe
from pandas_epi.result import notes
from tests.helpers import NUMBERS, close, counted, expand, only, same

METHODS = ["standardization", "ipw", "doubly_robust"]
EACH_METHOD = pytest.mark.parametrize("method", METHODS)
EACH_TARGET = pytest.mark.parametrize("target", ["everyone", "exposed"])


def simulated(size=400, confounding=0.7):
    rng = np.random.default_rng(3)
    z, s = rng.normal(size=size), rng.integers(0, 2, size)
    x = rng.binomial(1, special.expit(-0.6 + confounding * z + 0.5 * s))
    y = rng.binomial(1, special.expit(-1 + 0.7 * x + 0.8 * z - 0.4 * s))
    return pd.DataFrame(
        {"x": x, "y": y, "z": z, "s": s, "m": rng.normal(x + z + x * z), "unit": np.arange(size) % 40}
    )


PEOPLE = simulated()


def stacked(outcome, method, target, cluster):
    """The two means and their covariance, for the outcome model x + z + s + x·z."""
    x, y, z, s = (PEOPLE[name].to_numpy() for name in ("x", outcome, "z", "s"))
    link, one = special.expit if outcome == "y" else np.asarray, np.ones(len(x))
    in_target = x if target == "exposed" else one

    def design(level):
        return np.array([one, level * one, z, s, level * z])

    def equations(theta):
        beta, alpha, means = np.split(theta, [5, 8])
        chance = special.expit(alpha @ [one, z, s])
        rows = [*design(x) * (y - link(beta @ design(x))), *np.array([one, z, s]) * (x - chance)]
        for level, weight in enumerate([(1 - x) / (1 - chance), x / chance]):
            weight = weight * (chance if target == "exposed" else 1)
            fitted = link(beta @ design(level))
            standardized = in_target * (fitted - means[level])
            by_method = [standardized, weight * (y - means[level]), standardized + weight * (y - fitted)]
            rows.append(by_method[METHODS.index(method)])
        return np.array(rows)

    # fsolve warns when rounding stalls it, so it stops well short of that.
    theta = optimize.fsolve(lambda each: equations(each).sum(axis=1), np.zeros(10), xtol=1e-10)
    steps = 1e-5 * np.eye(10)
    slope = np.transpose([(equations(theta + h) - equations(theta - h)).sum(axis=1) / 2e-5 for h in steps])
    influence = np.linalg.solve(slope, equations(theta))[8:]
    if cluster:
        influence = np.array([np.bincount(PEOPLE.unit, each) for each in influence]) * np.sqrt(40 / 39)
    return theta[8:], influence @ influence.T


@pytest.mark.independent("defining equation", "adjusted_effect")
@EACH_METHOD
@EACH_TARGET
@pytest.mark.parametrize("cluster", [None, "unit"])
@pytest.mark.parametrize("outcome", ["y", "m"])
def test_estimates_limits_and_tests(method, target, cluster, outcome):
    (m0, m1), spread = stacked(outcome, method, target, cluster)
    wanted = [(m0, [1, 0], np.nan, float), (m1, [0, 1], np.nan, float), (m1 - m0, [-1, 1], 0, float)]
    if outcome == "y":
        wanted.append((np.log(m1 / m0), [-1 / m0, 1 / m1], 0, np.exp))
        wanted.append(
            (special.logit(m1) - special.logit(m0), [-1 / m0 / (1 - m0), 1 / m1 / (1 - m1)], 0, np.exp)
        )
    expected = []
    for value, gradient, null, back in wanted:
        error = np.sqrt(gradient @ spread @ gradient)
        limits = [back(value + stats.norm.ppf(each) * error) for each in (0.5, 0.05, 0.95)]
        expected.append([*limits, 2 * stats.norm.sf(abs(value - null) / error)])
    options = {"method": method, "target": target, "cluster": cluster, "conf_level": 0.9}
    for terms in ({"adjust": ["z", "s", ("x", "z")]}, {"formula": "s + x * z"}):
        found = PEOPLE.epi.adjusted_effect("x", outcome, **terms, **options)
        np.testing.assert_allclose(found[NUMBERS], expected, rtol=1e-6)


TABLE = counted((12, 18, 9, 61), (40, 25, 11, 14), (7, 6, 30, 52))


@EACH_METHOD
@EACH_TARGET
def test_a_saturated_model_is_direct_standardisation(method, target):
    cells = TABLE.n.to_numpy().reshape(3, 2, 2)
    risks, sizes = cells[:, ::-1, 0] / cells[:, ::-1].sum(axis=2), cells.sum(axis=2)
    by_hand = np.average(risks, axis=0, weights=sizes[:, 0] if target == "exposed" else sizes.sum(axis=1))
    options = {"categorical": "s", "weights": "n", "target": target}
    found = TABLE.epi.adjusted_effect("x", "y", [("x", "s")], method=method, **options)
    assert found.estimate[:2].tolist() == close(by_hand.tolist())
    same(found[NUMBERS], TABLE.epi.adjusted_effect("x", "y", [("x", "s")], **options)[NUMBERS])


@EACH_METHOD
@pytest.mark.parametrize("cluster", [None, "unit"])
def test_grouped_rows_equal_individual_ones(method, cluster):
    def run(frame, **options):
        return frame.epi.adjusted_effect("x", "y", "s", method=method, cluster=cluster, **options)[NUMBERS]

    cells = PEOPLE.groupby(["x", "y", "s", "unit"], as_index=False).size()
    groups = (
        PEOPLE.groupby(["x", "s", "unit"], as_index=False).y.agg(["sum", "size"]).rename(columns={"sum": "y"})
    )
    assert run(PEOPLE).conf_low.notna().all()
    same(run(cells, weights="size"), run(PEOPLE))
    same(run(groups, trials="size"), run(PEOPLE))


def test_without_adjustment_it_is_the_table():
    found = TABLE.epi.adjusted_effect("x", "y", weights="n")[2:]
    tables = [getattr(TABLE.epi, name)("x", "y", weights="n") for name in found.measure]
    same(found[NUMBERS], pd.concat(tables)[NUMBERS])
    assert found.crude.tolist() == close(found.estimate.tolist())


@EACH_TARGET
def test_several_levels(target):
    frame = PEOPLE.assign(dose=np.array(["none", "low", "high"])[PEOPLE.x + PEOPLE.x * PEOPLE.s])
    model, people = frame.epi.fit.logistic("y", ["dose", "z"]), frame[frame.x >= (target == "exposed")]
    found = frame.epi.adjusted_effect("dose", "y", "z", target=target)
    risks = {level: model.predict(people.assign(dose=level)).mean() for level in ("none", "high", "low")}
    assert found.query("measure == 'risk'").set_index("level").estimate.to_dict() == close(risks)
    assert found.query("measure == 'risk_ratio'").estimate.tolist() == close(
        [risks[each] / risks["none"] for each in ("high", "low")]
    )
    with pytest.raises(pe.InputError, match="needs an exposure of two levels"):
        frame.epi.adjusted_effect("dose", "y", "z", method="ipw")


@EACH_METHOD
def test_lists_references_and_words(method):
    def run(frame, exposure, adjust, **options):
        return frame.epi.adjusted_effect(exposure, "y", adjust, method=method, **options)

    both = run(PEOPLE, ["x", "s"], ["x", "s", "z"])
    same(both[NUMBERS], pd.concat([run(PEOPLE, "x", ["s", "z"]), run(PEOPLE, "s", ["x", "z"])])[NUMBERS])
    flipped = run(PEOPLE.assign(x=1 - PEOPLE.x), "x", "z", target="exposed", reference=1)
    worded = run(PEOPLE.assign(x=PEOPLE.x.map({0: "Não", 1: "Sim"})), "x", "z", target="exposed")
    same(flipped[NUMBERS], run(PEOPLE, "x", "z", target="exposed")[NUMBERS])
    same(worded[NUMBERS], flipped[NUMBERS])


@EACH_METHOD
def test_an_arm_without_events_has_a_risk_and_a_cautious_difference(method):
    frame = expand(counted((3, 37, 0, 40))).assign(z=np.arange(80) % 7)
    found = frame.epi.adjusted_effect("x", "y", "z", method=method)
    assert found.estimate[0] == 0
    assert found.conf_high[0] == close(only(frame[frame.x == 0].epi.risk("y")).conf_high, 0.1)
    assert found.conf_low[2] < 0 < found.estimate[2]
    assert found.estimate[3] == np.inf
    assert np.isnan(found.p_value[3])
    assert (found.note != "").all()


def test_a_covariate_that_separates_still_gives_risks():
    frame = PEOPLE.assign(safe=(PEOPLE.y == 0) & (PEOPLE.index % 3 == 0))
    found, rest = frame.epi.adjusted_effect("x", "y", ["z", "safe"]), frame[~frame.safe]
    assert found.estimate[:2].tolist() == close(
        (rest.epi.adjusted_effect("x", "y", "z").estimate[:2] * len(rest) / 400).tolist(), 1e-7
    )
    assert found.conf_low.notna().all()
    assert found.note.str.contains("Separation").all()


@EACH_METHOD
@pytest.mark.parametrize("covariate", [PEOPLE.x * 2, PEOPLE.z + 20 * PEOPLE.x], ids=["a copy", "apart"])
def test_no_overlap_gives_no_interval(method, covariate):
    found = PEOPLE.assign(c=covariate).epi.adjusted_effect("x", "y", "c", method=method)[2:]
    assert found.conf_low.isna().all()
    assert found.note.str.contains("overlap").all()


@EACH_METHOD
def test_poor_overlap_and_extreme_weights_are_noted(method):
    assert (PEOPLE.epi.adjusted_effect("x", "y", "z", method=method).note == "").all()
    note = simulated(2000, 3.0).epi.adjusted_effect("x", "y", "z", method=method).note[2]
    assert "Poor overlap" in note
    assert ("Extreme weights" in note) == (method != "standardization")
    partly = PEOPLE.assign(only_unexposed=(PEOPLE.x == 0) & (PEOPLE.index < 40))
    for target in ("everyone", "exposed"):
        found = partly.epi.adjusted_effect("x", "y", "only_unexposed", method=method, target=target)
        assert ("No overlap" in found.note[2]) == (target == "everyone")


@EACH_METHOD
def test_a_group_with_an_empty_arm_keeps_its_rows(method):
    frame = PEOPLE[(PEOPLE.s == 0) | (PEOPLE.x == 0)]
    found = frame.epi.adjusted_effect("x", "y", "z", by="s", method=method)
    same(found[:5][NUMBERS], frame[frame.s == 0].epi.adjusted_effect("x", "y", "z", method=method)[NUMBERS])
    assert found[5:].estimate.isna().all()
    assert (found[5:].note == notes.EMPTY_ARM().text).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"exposure": "z"}, "looks continuous"),
        ({"outcome": "codes"}, "event is ambiguous"),
        ({"design": "case_control"}, "can't support adjusted risks"),
        ({"measure": ["risk", "mean"]}, "for a measurement"),
        ({"measure": "mean", "event": 1}, "takes no event="),
        ({"adjust": "y"}, "both outcome and adjust"),
        ({"null": 1}, "one measure"),
        ({"formula": "z"}, "Pass only one"),
        ({"adjust": None, "formula": "x:z", "method": "ipw"}, "term of its own"),
        ({"target": "treated"}, "'exposed'"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(pe.InputError, match=message):
        pe.adjusted_effect(
            PEOPLE.assign(codes=PEOPLE.y + 1), **{"exposure": "x", "outcome": "y", "adjust": "s"} | options
        )


@pytest.mark.parametrize(
    ("frame", "options", "reason"),
    [
        (PEOPLE.assign(z=PEOPLE.y * 5 + PEOPLE.index / 100), {}, notes.ALL_PREDICTED().text),
        (PEOPLE, {"cluster": "s"}, notes.TOO_FEW_CLUSTERS().text),
        (
            pd.DataFrame(
                {"x": [1] * 3 + [0] * 60, "z": [0, 5, 5.5, *np.linspace(-1, 4, 60)], "y": np.arange(63) % 2}
            ),
            {"method": "ipw"},
            notes.ONE_WEIGHT().text,
        ),
    ],
)
def test_no_interval_rests_on_nothing(frame, options, reason):
    found = frame.epi.adjusted_effect("x", "y", "z", **options)[2:]
    assert found.conf_low.isna().all()
    assert all(reason in note for note in found.note)


def test_weighting_names_only_the_terms_that_it_fits():
    assert set(PEOPLE.epi.adjusted_effect("x", "y", formula="x * z + z:s", method="ipw").terms) == {"z, z:s"}


def test_effect_table_standardises_differences_once_an_adjuster_is_continuous():
    def table(adjust, **options):
        return PEOPLE.epi.effect_table("x", "y", adjust=adjust, measure="risk_difference", **options)

    assert set(table("s").adjustment) == {"mantel_haenszel"}
    for found, adjust in ((table(["z", "s"]), ["z", "s"]), (table("s", method="model"), "s")):
        same(found[1:2][NUMBERS], PEOPLE.epi.risk_difference("x", "y")[NUMBERS])
        same(
            found[3:][NUMBERS],
            PEOPLE.epi.adjusted_effect("x", "y", adjust, measure="risk_difference")[NUMBERS],
        )


@pytest.mark.independent("formula", "balance")
@EACH_TARGET
def test_balance(target):
    chance = PEOPLE.epi.fit.logistic("x", ["z", "s"]).predict(PEOPLE)
    weights = np.where(PEOPLE.x, 1 / chance, 1 / (1 - chance)) * (chance if target == "exposed" else 1)
    arms = [PEOPLE.assign(w=weights)[PEOPLE.x == level] for level in (1, 0)]
    found = PEOPLE.epi.balance("x", ["z", "s"], target=target).set_index("term")
    for name, lost in (("z", 1), ("s", 0)):
        spread = np.sqrt(np.mean([arm[name].var(ddof=lost) for arm in arms]))
        before = np.subtract(*(arm[name].mean() for arm in arms)) / spread
        after = np.subtract(*(np.average(arm[name], weights=arm.w) for arm in arms)) / spread
        assert found.loc[name, ["difference_before", "difference_after"]].tolist() == close(
            [before, after], 1e-7
        )
    summary = found.iloc[0][["smallest_weight", "largest_weight", "effective_size", "effective_size_ref"]]
    sizes = [arm.w.sum() ** 2 / (arm.w**2).sum() for arm in arms]
    assert summary.tolist() == close([weights.min(), weights.max(), *sizes], 1e-7)


def test_the_balance_plot_draws_the_result():
    result = PEOPLE.epi.balance("x", ["z", "s"])
    for axes in (result.epi.plot.balance(), PEOPLE.epi.plot.balance("x", ["z", "s"])):
        drawn = {line.get_label(): list(line.get_xdata()) for line in axes.lines}
        assert drawn["Before weighting"] == result.difference_before.tolist()
        assert drawn["After weighting"] == result.difference_after.tolist()
        assert [label.get_text() for label in axes.get_yticklabels()] == ["z", "s: 1"]
