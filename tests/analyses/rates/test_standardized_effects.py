"""Ratios and differences of directly standardised values, and the note on an implausible SMR."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import pandas_epi as pe
from pandas_epi.result import notes
from pandas_epi.result.note_cells import notes_of

NUMBERS = ["estimate", "conf_low", "conf_high", "p_value"]
SHARES = np.array([12, 19, 68, 1]) / 100
TABLE = pd.DataFrame(
    {
        "x": [1] * 4 + [0] * 4,
        "age": ["0-4", "5-14", "15-79", "80+"] * 2,
        "deaths": [1, 0, 19, 6, 2, 3, 11, 4],
        "size": [150, 420, 900, 40, 700, 810, 1300, 25],
    }
)
RATES = {"standard": "segi", "time": "size", "event": "count"}
CALLS = [
    "rate_ratio",
    "rate_difference",
    "risk_ratio",
    "risk_difference",
    "prevalence_ratio",
    "prevalence_difference",
]


def run(call, frame=TABLE, **options):
    usual = RATES if call.startswith("rate") else {"standard": "segi", "trials": "size"}
    return getattr(pe, call)(frame, "x", "deaths", "age", **usual | options)


def own_limits(arm, is_rate, tail):
    events, size = arm["deaths"].to_numpy(), arm["size"].to_numpy()
    weight = SHARES / size
    value, step = weight @ events, weight.max()
    if is_rate:
        variance = weight**2 @ events
        low = stats.gamma.ppf(tail, value**2 / variance, scale=variance / value)
        mean, variance = value + step, variance + step**2
        return value, low, stats.gamma.isf(tail, mean**2 / variance, scale=variance / mean)
    variance = weight**2 @ (events * (size - events) / (size - 1))

    def upper(share):
        mean = (share + step) / (1 + step)
        people = mean * (1 - mean) * (1 + step) ** 2 / (variance + step**2 * (1 - share) ** 2)
        return stats.beta.isf(tail, people * mean, people * (1 - mean))

    return value, 1 - upper(1 - value), upper(value)


@pytest.mark.independent("MOVER's defining equation, solved by brute force", *CALLS)
@pytest.mark.parametrize("call", CALLS)
def test_estimate_limits_and_p_value_solve_their_equations(call):
    def recovered(times, tail):
        (p1, l1, u1), (p0, l0, u0) = (
            own_limits(TABLE[TABLE.x == x], call.startswith("rate"), tail) for x in (1, 0)
        )
        gap = p1 - times * p0
        return gap, gap - np.hypot(p1 - l1, times * (u0 - p0)), gap + np.hypot(u1 - p1, times * (p0 - l0))

    expected = list(recovered(1, 0.025))
    if call.endswith("ratio"):
        expected = [optimize.brentq(lambda r, at=at: recovered(r, 0.025)[at], 0.01, 50) for at in range(3)]
    expected.append(2 * optimize.brentq(lambda tail: recovered(1, tail)[1], 1e-6, 0.4))
    assert run(call)[NUMBERS].iloc[0].tolist() == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("call", CALLS[:4])
def test_each_limit_is_where_its_test_just_rejects(call):
    row = run(call).iloc[0]
    for alternative, limit in (("greater", row.conf_low), ("less", row.conf_high)):
        assert run(call, null=limit, alternative=alternative)["p_value"][0] == pytest.approx(0.025, rel=1e-7)
    assert run(call, alternative="less")["p_value"][0] > 0.9


def test_the_values_compared_are_those_of_standardize():
    values = pe.standardize(TABLE, "deaths", "age", by="x", per=1000, **RATES)["estimate"]
    assert run("rate_difference", per=1000)["estimate"][0] == pytest.approx(values[1] - values[0])
    own = dict(zip(TABLE["age"], SHARES, strict=False))
    assert run("rate_ratio", standard=own)["estimate"][0] == pytest.approx(values[1] / values[0])


def test_each_group_and_level_is_as_if_alone():
    third = TABLE[TABLE.x == 1].assign(x=2, deaths=[3, 1, 8, 0])
    parts = {"a": pd.concat([TABLE, third]), "b": pd.concat([TABLE.assign(size=TABLE["size"] + 90), third])}
    frame = pd.concat(parts, names=["town"]).reset_index(level=0)
    alone = [run("rate_ratio", part[part.x.isin([0, x])]) for part in parts.values() for x in (1, 2)]
    together = run("rate_ratio", frame, by="town")
    assert together[NUMBERS].to_numpy() == pytest.approx(pd.concat(alone)[NUMBERS].to_numpy())


def test_a_standard_may_differ_by_group():
    frame = pd.concat([TABLE.assign(sex="F"), TABLE.assign(sex="M")])
    standard = frame[frame.x == 1][["sex", "age"]].assign(people=[*SHARES, 4, 3, 2, 1])
    result = run("rate_ratio", frame, by="sex", standard=standard)
    of_men = run("rate_ratio", standard=dict(zip(TABLE["age"], [4, 3, 2, 1], strict=False)))
    assert result["estimate"].tolist() == pytest.approx(
        [run("rate_ratio")["estimate"][0], of_men["estimate"][0]]
    )
    assert set(result["strata"]) == {"age"}


@pytest.mark.parametrize("call", ["rate_ratio", "risk_ratio"])
def test_a_level_without_events_keeps_a_finite_limit(call):
    frame = TABLE.assign(deaths=TABLE.deaths * (TABLE.x == 0))
    zero, infinite = run(call, frame).iloc[0], run(call, frame, reference=1).iloc[0]
    assert (zero.estimate, zero.conf_low, infinite.estimate, infinite.conf_high) == (0, 0, np.inf, np.inf)
    assert infinite.conf_low == pytest.approx(1 / zero.conf_high)
    assert 0 < zero.p_value == pytest.approx(infinite.p_value)


def test_what_cannot_be_estimated_says_why():
    for frame, reason in (
        (TABLE.iloc[1:], notes.LEVEL_LACKS_STRATA),
        (TABLE.assign(deaths=0), notes.NO_EVENTS),
    ):
        result = run("rate_ratio", frame)
        assert result[NUMBERS].isna().all(axis=None)
        assert notes_of(result)[0].has(reason)
    empty = run("rate_difference", TABLE.assign(deaths=0)).iloc[0]
    assert empty.conf_low < empty.estimate == 0 < empty.conf_high
    assert empty.p_value == 1


def test_options_that_do_not_apply_are_refused():
    with pytest.raises(pe.InputError, match="needs strata="):
        pe.rate_ratio(TABLE, "x", "deaths", **RATES)
    with pytest.raises(pe.InputError, match="mover"):
        run("rate_ratio", method="mantel_haenszel")
    with pytest.raises(pe.InputError, match="continuity"):
        run("risk_ratio", correction=True)


def people():
    rng, n = np.random.default_rng(3), 400
    frame = pd.DataFrame(
        {"age": rng.integers(20, 35, n), "w": rng.uniform(1, 4, n), "psu": rng.integers(0, 30, n)}
    )
    frame["x"] = rng.random(n) < frame.age / 70
    return frame.assign(y=(rng.random(n) < frame.age / 100 + 0.15 * frame.x) * 1.0)


@pytest.mark.independent(
    "Linearisation by numerical derivatives", "prevalence_ratio", "prevalence_difference"
)
@pytest.mark.parametrize("call", ["prevalence_ratio", "prevalence_difference"])
def test_a_survey_has_the_designs_variance(call):
    frame, is_ratio = people(), call.endswith("ratio")
    cell = (frame.x * 3 + frame.age // 5 - 4).to_numpy()

    def effect(weights):
        means = np.bincount(cell, weights * frame.y) / np.bincount(cell, weights)
        low, high = np.average(means.reshape(2, 3), axis=1, weights=[8.22, 7.93, 7.61])
        return np.log(high / low) if is_ratio else high - low

    nudges = [1e-5 * frame.w * (frame.psu == psu) for psu in range(30)]
    totals = [(effect(frame.w + nudge) - effect(frame.w - nudge)) / 2e-5 for nudge in nudges]
    value, error = effect(frame.w), np.sqrt(30 * np.var(totals, ddof=1))
    limits = value + np.array([0, -1, 1]) * stats.t.ppf(0.975, 29) * error
    expected = [*(np.exp(limits) if is_ratio else limits), 2 * stats.t.sf(abs(value) / error, 29)]
    survey = frame.epi.survey(weights="w", cluster="psu")
    result = getattr(pe, call)(frame, "x", "y", "age", standard="who", survey=survey)
    assert result[NUMBERS].iloc[0].tolist() == pytest.approx(expected, rel=1e-6)


def test_imputations_pool_the_log_ratio_and_still_name_the_standard():
    frame = people()[["age", "x", "y"]]
    imputations = pe.impute(frame.assign(y=frame.y.mask(frame.index < 40)), list(frame), m=3)
    pooled = pe.prevalence_ratio(imputations, "x", "y", "age", standard="who")
    each = pd.concat(pe.prevalence_ratio(one, "x", "y", "age", standard="who") for one in imputations)
    logs = np.log(each["estimate"])
    assert pooled["estimate"][0] == pytest.approx(np.exp(logs.mean()))
    variance = (each["wald_std_error"] ** 2).mean() + (1 + 1 / len(each)) * logs.var()
    assert pooled["wald_std_error"][0] ** 2 == pytest.approx(variance)
    text = pooled.epi.methods_text()
    assert "directly standardised" in text
    assert "WHO" in text
    assert "Katz" not in text


def test_suppression_hides_a_ratio_that_rests_on_a_small_count():
    frame = TABLE.assign(deaths=[1, 0, 1, 0, 12, 13, 21, 14])
    result = run("rate_ratio", frame)
    shown = f"{result['estimate'][0]:.2f}"
    assert shown in str(result.epi.report())
    assert shown not in str(result.epi.report(suppress=5))


@pytest.mark.parametrize(("per", "is_noted"), [(1, True), (1000, False), (10**6, True)])
def test_an_smr_in_the_wrong_units_is_noted(per, is_noted):
    national = dict(zip(TABLE["age"], [4, 2, 12, 150], strict=False))
    result = pe.smr(TABLE, "deaths", "age", **RATES | {"standard": national}, per=per, by="x")
    assert [each.has(notes.IMPLAUSIBLE_SMR) for each in notes_of(result)] == [is_noted] * 2


def test_an_extreme_smr_on_few_events_is_not_noted():
    frame = pd.DataFrame({"town": ["a", "b"], "age": "all", "deaths": [0, 1], "size": [900, 2]})
    result = pe.smr(frame, "deaths", "age", **RATES | {"standard": {"all": 0.002}}, by="town")
    assert not any(each.has(notes.IMPLAUSIBLE_SMR) for each in notes_of(result))
