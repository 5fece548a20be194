"""Person-time: the input, exact inference, and tests of trend."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import pandas_epi as pe
from tests import oracles
from tests.calls import CALLS, cohort
from tests.helpers import NUMBERS, close, only, same_but_for_overdispersion

Z = stats.norm.isf(0.025)
DOCTORS = pe.datasets.doctors()


def timed(*strata):
    """Strata of (exposed events, their time, unexposed events, their time)."""
    rows = [(1 - arm, s, *cells[2 * arm : 2 * arm + 2]) for s, cells in enumerate(strata) for arm in (0, 1)]
    return pd.DataFrame(rows, columns=["x", "s", "y", "t"])


def run(call, *strata, **options):
    return only(getattr(timed(*strata).epi, call)("x", "y", *["s"] * (len(strata) > 1), time="t", **options))


def people():
    frame = cohort(0)
    return frame.assign(days=np.random.default_rng(0).integers(0, 2000, len(frame)))


# A negative binomial model is of how its rows vary, so they can't be added up.
@pytest.mark.parametrize(
    "call", [call for call in CALLS if call.adds_up_time and call.name != "negative_binomial"], ids=str
)
def test_people_with_timedeltas_equal_aggregated_person_years(call):
    frame = people().assign(t=lambda f: (f.x > 0) * 1, u=lambda f: (f.s > 1) * 1)
    aggregated = frame.groupby(["x", "s", "t", "u"], as_index=False)[["y", "days"]].sum()

    def result(data, years):
        return getattr(data.assign(years=years).epi, call.name)(*call.columns, **call.options)

    same_but_for_overdispersion(
        result(frame, pd.to_timedelta(frame.days, unit="D")), result(aggregated, aggregated.days / 365.25)
    )


@pytest.mark.parametrize("dtype", ["timedelta64[s]", "duration[s][pyarrow]", object])
def test_kinds_of_timedelta(dtype):
    time = pd.Series(pd.to_timedelta([365.25, 730.5, None], unit="D")).astype(dtype)
    row = only(pd.DataFrame({"y": ["dead", "alive", "dead"], "t": time}).epi.rate("y", time="t", per=300))
    assert (row.estimate, row.time, row.n_missing) == (close(100), 3, 1)


def test_flags_counts_and_codes():
    frame = pd.DataFrame({"y": [1, 2] * 10, "t": "0,5"})
    with pytest.raises(pe.InputError, match="Pass event=1 or event=2"):
        frame.epi.rate("y", time="t")
    assert only(frame.epi.rate("y", time="t", event=2)).estimate == 1
    assert run("rate_ratio", (2, 10, 1, 30)).estimate == close(6)
    coded = frame.assign(y=[0, 1, 0, 9] * 5)
    with pytest.warns(pe.EpiWarning, match="added up as a count"):
        assert "added up as a count" in only(coded.epi.rate("y", time="t")).note
    assert only(coded.epi.rate("y", time="t", event=1, nonevent=0))[["events", "time"]].tolist() == [5, 7.5]


def test_codes_are_caught_however_the_rows_are_laid_out():
    pairs = pd.DataFrame({"x": [1, 0] * 4, "s": np.arange(8) // 2, "y": [2, 1, 2, 1, 2, 2, 1, 1], "t": 1})
    with pytest.raises(pe.InputError, match="If they count events, pass event='count'"):
        pairs.epi.rate_ratio("x", "y", "s", time="t")
    assert only(pairs.epi.rate_ratio("x", "y", "s", time="t", event="count")).estimate == close(1.4)
    weighted = pd.DataFrame({"y": [1, 0, 9], "t": 1, "n": [20, 75, 5]})
    with pytest.warns(pe.EpiWarning, match="added up as a count"):
        assert "added up" in only(weighted.epi.rate("y", time="t", weights="n")).note
    assert "added up" not in only(weighted.epi.rate("y", time="t", weights="n", event="count")).note
    with pytest.raises(pe.InputError, match="ambiguous"):
        weighted[:2].assign(y=[1, 2]).epi.rate("y", time="t", weights="n")


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (timed((3, -1, 2, 5)), {}, "Time column 't' has a negative value: -1 in row 0"),
        (timed((1, 0, 2, 5)), {}, "The group with x = 1 has events but no time in 't'"),
        (timed((3, 0, 2, 5), (1, 4, 1, 4)), {"strata": "s"}, "with x = 1 and s = 0 has events but no time"),
        (timed((3, 1, 2, 5)).assign(t=pd.Timestamp("2020")), {}, "holds dates"),
        (timed((2.5, 1, 2, 5)), {}, "Counts must be whole numbers"),
        (timed((3, 1, 2, 5)), {"per": 0}, "per must be a number above 0"),
        (timed((3, 1, 2, 5)), {"time": None}, "rate_ratio needs time="),
    ],
)
def test_refusals(frame, options, message):
    with pytest.raises(pe.InputError, match=message):
        frame.epi.rate_ratio("x", "y", **{"time": "t"} | options)


def test_measures_and_time_must_agree():
    with pytest.raises(pe.InputError, match="measure='risk_ratio' takes no time="):
        run("mantel_haenszel", (3, 1, 2, 5), (1, 4, 1, 4), measure="risk_ratio")
    with pytest.raises(pe.InputError, match="Pass only one"):
        DOCTORS.assign(n=999).epi.summary("smoker", "deaths", time="person_years", trials="n")


def test_one_event_on_day_zero_is_fine():
    frame = pd.DataFrame({"x": [1, 1, 0, 1], "y": [1, 0, 1, 1], "t": [0, 4, 8, 0], "s": [1, 1, 1, 2]})
    assert only(frame.epi.rate_ratio("x", "y", time="t")).estimate == close(4)
    assert "skipped" in only(frame.epi.rate_ratio("x", "y", "s", time="t")).note


@pytest.mark.parametrize("events", [0, 1, 15, 4_000_000])
@pytest.mark.parametrize(("method", "share"), [("exact", 0), ("midp", 0.5)])
@pytest.mark.independent("defining equation", "rate")
def test_one_rate(events, method, share):
    def tails(rate):
        at = share * stats.poisson.pmf(events, rate * 2.5)
        return stats.poisson.cdf(events, rate * 2.5) - at, stats.poisson.sf(events - 1, rate * 2.5) - at

    null = (events + 3) / 2.5
    row = only(
        pd.DataFrame({"y": [events], "t": [250]}).epi.rate("y", time="t", per=100, method=method, null=null)
    )
    assert row.estimate == close(events / 2.5)
    assert row.conf_low == 0 if events == 0 else tails(row.conf_low)[1] == close(0.025, 1e-8)
    assert [tails(row.conf_high)[0], row.p_value] == close([0.025, min(1, 2 * min(tails(null)))], 1e-8)
    assert ("one-sided, at 97.5%" in row.note) == (events == 0)


@pytest.mark.independent("formula", "rate")
def test_wald_rate_and_its_fallback():
    result = pd.DataFrame({"y": [16, 0], "t": 8, "g": [1, 2]}).epi.rate(
        "y", time="t", by="g", method="wald", null=1
    )
    assert result.loc[0, NUMBERS].tolist() == close(
        [2, 2 * math.exp(-Z / 4), 2 * math.exp(Z / 4), 2 * stats.norm.sf(4 * math.log(2))]
    )
    assert (result.method[1], result.conf_high[1]) == ("exact", close(-math.log(0.025) / 8))


STRATA = [(4, 10, 7, 60), (9, 35, 3, 20), (0, 2, 2, 9)]


def binomials(strata, ratio):
    return [
        {u: stats.binom.pmf(u, a + c, ratio * t1 / (ratio * t1 + t0)) for u in range(a + c + 1)}
        for a, t1, c, t0 in strata
    ]


@pytest.mark.parametrize(("method", "share"), [("exact", 1), ("midp", 0.5)])
@pytest.mark.parametrize("strata", [STRATA, STRATA[:1], STRATA[2:]])
@pytest.mark.independent("defining equation", "rate_ratio")
def test_exact_rate_ratio(strata, method, share):
    def tails(ratio):
        return oracles.tails(
            oracles.convolve(binomials(strata, ratio)), sum(each[0] for each in strata), share
        )

    row = run("rate_ratio", *strata, method=method)
    assert (
        row.conf_low == 0 if len(strata) == 1 and not strata[0][0] else tails(row.conf_low)[1] == close(0.025)
    )
    assert [tails(row.conf_high)[0], row.p_value] == close([0.025, min(1, 2 * min(tails(1)))])


@pytest.mark.independent("enumeration", "critical_region", "effect_trend_test", "homogeneity_test")
def test_exact_tests_across_strata_equal_enumeration():
    parts = binomials(STRATA, 1)
    every = {
        u: math.prod(p[k] for p, k in zip(parts, u, strict=True))
        for u in itertools.product(*parts)
        if sum(u) == 13
    }
    norm, observed = sum(every.values()), every[4, 9, 0]
    zelen = sum(p for p in every.values() if p <= observed * (1 + 1e-9)) / norm
    falling = sum(p for u, p in every.items() if u[1] + 2 * u[2] <= 9) / norm
    assert run("homogeneity_test", *STRATA, method="exact").p_value == close(zelen)
    assert run("effect_trend_test", *STRATA, method="exact", alternative="less").p_value == close(falling)
    region = run("critical_region", *STRATA, alternative="greater")
    total = oracles.convolve(parts)
    size = (
        sum(p for u, p in total.items() if u > region.critical_high)
        + region.gamma_high * total[region.critical_high]
    )
    assert size == close(0.05, 1e-10)


@pytest.mark.parametrize("n_strata", [1, 2])
@pytest.mark.independent("enumeration", "trend_test")
def test_exact_trend_in_rates_equals_enumeration(n_strata):
    frame = pd.DataFrame(
        {"x": [0, 1, 2.5] * 2, "s": [0] * 3 + [1] * 3, "y": [1, 2, 4, 0, 1, 0], "t": [9, 5, 4, 2, 7, 1]}
    )
    frame = frame[frame.s < n_strata]
    parts = []
    for _, part in frame.groupby("s"):
        parts.append({})
        for counts in itertools.product(range(part.y.sum() + 1), repeat=3):
            value = part.x @ counts
            parts[-1][value] = parts[-1].get(value, 0) + stats.multinomial.pmf(
                counts, part.y.sum(), part.t / part.t.sum()
            )
    expected = sum(p for value, p in oracles.convolve(parts).items() if value >= frame.x @ frame.y)
    exact, simulated = (
        only(frame.epi.trend_test("x", "y", "s", time="t", method=m, alternative="greater"))
        for m in ("exact", "monte_carlo")
    )
    assert exact.p_value == close(expected)
    assert simulated.p_value == pytest.approx(expected, abs=4 * simulated.simulation_error)


@pytest.mark.parametrize(
    "strata", [STRATA, STRATA[:1], STRATA[2:], [(0, 4, 0, 9)], [(30, 10_000, 0, 10), (0, 10, 10, 10_000)]]
)
@pytest.mark.independent("defining equation", "rate_difference")
def test_score_limits_of_a_rate_difference(strata):
    def deviate(delta):
        gap = variance = 0
        for a, t1, c, t0 in strata:
            least = max(0, -delta) + 1e-15

            def slope(r, a=a, c=c, time=t1 + t0):
                return a / (r + delta) + c / r - time

            base = optimize.brentq(slope, least, 99, xtol=1e-15) if slope(least) > 0 else least
            weight = t1 * t0 / (t1 + t0)
            gap, variance = (
                gap + weight * (a / t1 - c / t0 - delta),
                variance + weight**2 * ((base + delta) / t1 + base / t0),
            )
        return gap / math.sqrt(variance)

    row = run("rate_difference", *strata, method="score", per=10, null=0.5)
    assert [deviate(row.conf_low / 10), deviate(row.conf_high / 10)] == close([Z, -Z])
    assert row.p_value == close(2 * stats.norm.sf(abs(deviate(0.05))))


@pytest.mark.independent("scipy", "confounding")
def test_confounding_in_person_time():
    row = only(DOCTORS.epi.confounding("smoker", "deaths", "age_group", time="person_years"))
    unexposed = DOCTORS[~DOCTORS.smoker]
    expected = unexposed.person_years / unexposed.person_years.sum() * unexposed.deaths.sum()
    time = DOCTORS.pivot(index="age_group", columns="smoker", values="person_years")
    assert row.outcome_p_value == close(stats.chisquare(unexposed.deaths, expected).pvalue)
    assert row.exposure_cramers_v == close(stats.contingency.association(time))
    assert math.isnan(row.exposure_p_value)


@pytest.mark.independent("enumeration", "critical_region", "effect_trend_test", "homogeneity_test")
def test_one_stratums_region_and_simulations_across_strata():
    region, (total,) = run("critical_region", STRATA[1], alternative="greater"), binomials(STRATA[1:2], 1)
    beyond = sum(p for u, p in total.items() if u > region.critical_high)
    assert beyond + region.gamma_high * total[region.critical_high] == close(0.05, 1e-10)
    for call in ("effect_trend_test", "homogeneity_test"):
        exact, simulated = (run(call, *STRATA, method=method) for method in ("exact", "monte_carlo"))
        assert simulated.p_value == pytest.approx(exact.p_value, abs=4 * simulated.simulation_error)


@pytest.mark.independent("formula", "trend_test")
@pytest.mark.parametrize("method", ["mantel", "cochran_armitage"])
@pytest.mark.parametrize("strata", [None, "s"])
def test_large_sample_trend_in_rates(method, strata):
    frame = pd.DataFrame(
        {"x": [0, 1, 2.5] * 2, "s": [0] * 3 + [1] * 3, "y": [11, 12, 24, 3, 19, 5], "t": [9, 5, 4, 2, 7, 1]}
    )
    score = variance = 0
    for _, part in frame.groupby(strata or np.zeros(6)):
        gap = part.x - np.average(part.x, weights=part.t)
        score, variance = score + gap @ part.y, variance + part.y.sum() * np.average(gap**2, weights=part.t)
    row = only(frame.epi.trend_test("x", "y", strata, time="t", method=method))
    assert [row.statistic, row.p_value] == close([score**2 / variance, stats.chi2.sf(score**2 / variance, 1)])


@pytest.mark.independent("defining equation", "rate_ratio")
@pytest.mark.parametrize("method", ["score", "likelihood"])
@pytest.mark.parametrize("strata", [STRATA[1:2], STRATA])
def test_score_and_likelihood_limits_of_a_rate_ratio(method, strata):
    a, time, c, time_ref = np.transpose(strata)

    def law(ratio):
        return stats.binom((a + c).astype(int), ratio * time / (ratio * time + time_ref))

    def statistic(ratio):
        if method == "score":
            return (a - law(ratio).mean()).sum() ** 2 / law(ratio).var().sum()
        return 2 * (law(row.estimate).logpmf(a) - law(ratio).logpmf(a)).sum()

    row = run("rate_ratio", *strata, method=method)
    assert law(row.estimate).mean().sum() == close(a.sum())
    assert [statistic(row.conf_low), statistic(row.conf_high)] == close([Z**2, Z**2])
    assert row.p_value == close(stats.chi2.sf(statistic(1), 1))
