import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import pandas_epi as pe
from tests.helpers import close, only

PLANS = [
    ("risks", "risk_ratio", 0.6, "n", {"risk_ref": 0.3}),
    ("risks", "risk_ratio", 1.7, "n", {"risk_ref": 0.3, "correction": True}),
    ("case_control", "odds_ratio", 2.2, "n", {"exposed_controls": 0.15}),
    ("means", "difference", 4, "n", {"sd": 11}),
    ("hazards", "hazard_ratio", 0.7, "events", {}),
]
Z = stats.norm.ppf([0.975, 0.9])
DRAWS = 4000


@pytest.mark.parametrize("more", [{}, {"ratio": 2.5, "alpha": 0.01, "design_effect": 1.4}])
@pytest.mark.parametrize(("name", "effect", "value", "size", "given"), PLANS)
def test_solving_one_way_and_back_returns_what_was_asked(name, effect, value, size, given, more):
    def plan(**known):
        return only(getattr(pe.plan, name)(**given, **more, **known))

    needed = plan(**{effect: value}, power=0.85)[size]
    power = plan(**{effect: value, size: needed}).power
    assert plan(**{effect: value, size: needed - 2}).power < 0.85 <= power < 0.86
    direction = "higher" if value > 1 else "lower"
    assert plan(**{size: needed}, power=power, direction=direction)[effect] == close(value, 1e-8)


@pytest.mark.independent("formula", "plan.risks", "plan.case_control", "plan.hazards", "plan.prevalence")
def test_sizes_are_the_closed_forms():
    one, other, ratio = 0.25, 0.1, 3
    mean = (one + ratio * other) / (1 + ratio)
    spreads = np.sqrt([(1 + ratio) * mean * (1 - mean), ratio * one * (1 - one) + other * (1 - other)])
    plain = (Z @ spreads) ** 2 / (ratio * (one - other) ** 2)
    corrected = plain / 4 * (1 + np.sqrt(1 + 2 * (ratio + 1) / (plain * ratio * (one - other)))) ** 2
    for correction, size in ((False, plain), (True, corrected)):
        options = {"power": 0.9, "ratio": ratio, "correction": correction}
        for row in (
            pe.plan.risks(risk_ref=0.1, risk_ratio=2.5, **options),
            pe.plan.case_control(exposed_controls=0.1, odds_ratio=3, **options),
        ):
            assert list(only(row)[["total", "total_ref"]]) == list(np.ceil([size, ratio * size]))
    events = np.ceil(4 * Z.sum() ** 2 / np.log(1.5) ** 2)
    row = only(pe.plan.hazards(hazard_ratio=1.5, power=0.9, risk=0.25))
    assert [row.events, row.total] == [events, 2 * events]
    assert pe.plan.prevalence(expected=0.5, margin=0.05, population=[1000, 10**9]).n.tolist() == [278, 385]
    assert only(pe.plan.prevalence(expected=0.2, n=400)).margin == close(Z[0] * 0.02)


@pytest.mark.independent("definition", "plan.means")
def test_the_power_of_a_t_test_is_its_integral():
    critical, shift = stats.t.ppf(0.975, 16), 1.1 / np.sqrt(1 / 6 + 1 / 12)
    expected = integrate.quad(
        lambda v: stats.norm.sf(critical * np.sqrt(v / 16) - shift) * stats.chi2.pdf(v, 16), 0, 200
    )[0]
    assert only(pe.plan.means(difference=-5.5, sd=5, n=18, ratio=2)).power == close(expected, 1e-7)


@pytest.mark.parametrize(
    ("plan", "shares"),
    [
        (pe.plan.risks(risk_ref=0.2, risk_ratio=1.5, power=0.8), (0.3, 0.2)),
        (pe.plan.risks(risk_ref=0.2, risk_ratio=0.5, power=0.9, ratio=2, correction=True), (0.1, 0.2)),
        (pe.plan.case_control(exposed_controls=0.25, odds_ratio=2, power=0.8, ratio=3), (0.4, 0.25)),
    ],
)
def test_our_chi_square_test_reaches_the_planned_power(plan, shares):
    row, rng = only(plan), np.random.default_rng(0)
    arms = zip((row.total, row.total_ref), shares, strict=True)
    frame = pd.concat(
        pd.DataFrame({"x": x, "y": rng.binomial(n, p, DRAWS), "n": n}) for x, (n, p) in enumerate(arms)
    )
    tests = frame.reset_index().epi.association_test(
        "x", "y", trials="n", by="index", correction=bool(row.correction)
    )
    assert (tests.p_value < 0.05).mean() == close(row.power, abs=0.02)


def test_our_t_and_logrank_tests_reach_the_planned_power():
    rng = np.random.default_rng(1)

    def trials(n):
        draw, person = np.divmod(np.arange(DRAWS * n), n)
        return pd.DataFrame({"draw": draw, "x": person % 2})

    frame = trials(only(pe.plan.means(difference=5, sd=9, power=0.8)).n)
    tests = frame.assign(y=rng.normal(5 * frame.x, 9)).epi.mean_difference("x", "y", by="draw")
    assert (tests.p_value < 0.05).mean() == close(0.8, abs=0.02)
    frame = trials(
        only(pe.plan.hazards(hazard_ratio=0.65, power=0.8, risk=(1 - np.exp([-1, -0.65])).mean())).n
    )
    onset = rng.exponential(0.65**-frame.x)
    tests = frame.assign(y=onset < 1, t=np.ceil(200 * np.minimum(onset, 1))).epi.logrank_test(
        "x", "y", time="t", by="draw"
    )
    assert (tests.p_value < 0.05).mean() == close(0.8, abs=0.02)


def simulated_logrank_power(hazard_ratio, events, exposed, unexposed, draws=20_000):
    """Only the order of the events matters, so each is drawn in turn from those still at risk."""
    rng, score, variance = np.random.default_rng(2), 0, 0
    for _ in range(events):
        share = exposed / (exposed + unexposed)
        is_exposed = rng.random(draws) < hazard_ratio * exposed / (hazard_ratio * exposed + unexposed)
        score, variance = score + is_exposed - share, variance + share * (1 - share)
        exposed, unexposed = exposed - is_exposed, unexposed - ~is_exposed
    return np.mean(score**2 > Z[0] ** 2 * variance)


@pytest.mark.parametrize("risk", [0.3, 0.8])
@pytest.mark.parametrize("ratio", [1 / 3, 3])
@pytest.mark.parametrize("hazard_ratio", [0.6, 1.7])
def test_unequal_arms_have_the_power_of_simulated_trials(hazard_ratio, ratio, risk):
    given = {"hazard_ratio": hazard_ratio, "ratio": ratio}
    row = only(pe.plan.hazards(**given, power=0.8, risk=risk))
    found = simulated_logrank_power(hazard_ratio, row.events, row.total, row.total_ref)
    assert found == close(0.8, abs=0.02)
    assert only(pe.plan.hazards(**given, power=0.8)).events >= row.events


def test_with_rare_events_the_logrank_test_is_a_binomial_one():
    share = 0.5 / (0.5 + 3)
    shift = (np.sqrt(88) * (0.25 - share) - Z[0] * np.sqrt(0.25 * 0.75)) / np.sqrt(share * (1 - share))
    row = only(pe.plan.hazards(hazard_ratio=0.5, events=88, ratio=3, risk=1e-6))
    assert row.power == close(stats.norm.cdf(shift), 1e-4)


def test_schoenfelds_formula_is_noted_where_it_overstates():
    plans = pe.plan.hazards(hazard_ratio=[0.7, 0.25], power=0.8, risk=0.1)
    assert plans.note.str.contains("overstates").tolist() == [False, True]


def test_lists_give_each_combination_and_a_sentence():
    result = pe.plan.risks(risk_ref=[0.1, 0.2], risk_ratio=2, power=[0.8, 0.9])
    assert result[["risk_ref", "power"]].to_numpy().tolist() == [
        [0.1, 0.8],
        [0.1, 0.9],
        [0.2, 0.8],
        [0.2, 0.9],
    ]
    assert (
        result[:1].epi.methods_text().startswith("With 398 people (199 in each arm), the study has 80% power")
    )
    assert result[:1].epi.methods_text(language="pt").startswith("Com 398 pessoas")
    assert result.epi.report().to_frame()["Total"][0] == "398"


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("risks", {"risk_ref": 0.6, "risk_ratio": 2, "power": 0.8}, "100% or more"),
        ("risks", {"risk_ref": 0.6, "risk_ratio": 1, "power": 0.8}, "no effect"),
        ("risks", {"risk_ref": 10, "risk_ratio": 2, "power": 0.8}, "For 10%, pass risk_ref=0.1"),
        ("risks", {"risk_ref": 0.1, "risk_ratio": 2, "power": 80}, "pass power=0.8"),
        ("risks", {"risk_ref": 0.1, "risk_ratio": 2, "power": 0.03}, "no more than alpha"),
        ("risks", {"risk_ref": 0.9, "n": 20, "power": 0.9}, "No risk_ratio gives power"),
        ("risks", {"risk_ref": 0.1, "risk_ratio": 2}, "n and power are left out"),
        ("hazards", {"hazard_ratio": 2, "events": 50, "power": 0.8}, "all are given"),
        ("hazards", {"hazard_ratio": -2, "power": 0.8}, "above 0"),
        ("means", {"difference": 1, "sd": 1, "n": 2}, "no degrees of freedom"),
        ("prevalence", {"expected": 0.2, "n": 500, "population": 300}, "smaller than its population"),
    ],
)
def test_impossible_requests_say_why(name, given, message):
    with pytest.raises(pe.InputError, match=message):
        getattr(pe.plan, name)(**given)
