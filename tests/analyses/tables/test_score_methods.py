"""Score, mid-p and Wald methods against their definitions and published examples."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from tests import oracles
from tests.helpers import close, only, random_tables, run

Z = stats.norm.isf(0.025)
STRATA = [
    *([table] for table in random_tables(4, 6, least=1)),
    [(0, 25, 6, 19)],
    [(9, 0, 4, 7)],
    [(5, 8, 0, 13)],
    [(3, 2_000_000_000, 17, 3_000_000_000)],
    random_tables(5, 4, least=1),
    [(0, 4, 2, 5), (0, 9, 3, 1)],
]


def check_inverts(row, deviate, null, open_ends):
    """The limits are where the deviate is ±z, and the p-value is its tail at the null."""
    if row.conf_low not in open_ends:
        assert deviate(row.conf_low, 1) == close(Z, 1e-8)
    if row.conf_high not in open_ends:
        assert deviate(row.conf_high, -1) == close(-Z, 1e-8)
    assert row.conf_low <= row.estimate <= row.conf_high
    assert row.conf_low not in open_ends or row.conf_high not in open_ends
    tails = stats.norm.sf(deviate(null, 1)), stats.norm.cdf(deviate(null, -1))
    assert row.p_value == close(min(1, 2 * min(tails)), 1e-8)


@pytest.mark.parametrize("correction", [False, True])
@pytest.mark.parametrize("tables", STRATA)
@pytest.mark.independent("defining equation", "odds_ratio")
def test_cornfield(tables, correction):
    def deviate(ratio, side):
        fitted = [oracles.fitted_table(table, ratio) for table in tables]
        excess = sum(table[0] - fit[0] for table, fit in zip(tables, fitted, strict=True))
        return (excess - side * correction / 2) / math.sqrt(sum(1 / (1 / fit).sum() for fit in fitted))

    row = run("odds_ratio", *tables, method="score", null=1.3, correction=correction)
    check_inverts(row, deviate, 1.3, (0, math.inf))
    if 0 < row.estimate < math.inf:
        assert deviate(row.estimate, 0) == pytest.approx(0, abs=1e-9)


def weighted_deviate(tables, risks, contrast, inflate):
    gap = variance = 0
    for a, b, c, d in tables:
        n1, n0, n = a + b, c + d, a + b + c + d
        p1, p0 = risks((a, b, c, d))
        weight = n1 * n0 / n
        factor, shift = contrast
        gap += weight * (a / n1 - factor * c / n0 - shift)
        spread = p1 * (1 - p1) / n1 + factor**2 * p0 * (1 - p0) / n0
        variance += weight**2 * spread * (n / (n - 1) if inflate else 1)
    return gap / math.sqrt(variance)


@pytest.mark.parametrize("tables", [*STRATA, [(6, 0, 11, 0)]])
@pytest.mark.independent("defining equation", "risk_ratio")
def test_score_risk_ratio(tables):
    def deviate(ratio, _side):
        return weighted_deviate(
            tables, lambda t: oracles.risks_at_ratio(t, ratio), (ratio, 0), len(tables) > 1
        )

    check_inverts(run("risk_ratio", *tables, method="score", null=0.8), deviate, 0.8, (0, math.inf))


@pytest.mark.parametrize("tables", [*STRATA, [(0, 10, 0, 20)], [(10, 0, 0, 20)]])
@pytest.mark.independent("defining equation", "risk_difference")
def test_miettinen_nurminen(tables):
    def deviate(delta, _side):
        return weighted_deviate(tables, lambda t: oracles.risks_at_difference(t, delta), (1, delta), True)

    null = 1e-9 if sum(tables[0]) > 1e9 else -0.1
    check_inverts(run("risk_difference", *tables, method="score", null=null), deviate, null, (-1, 1))


# Newcombe (1998), Statistics in Medicine 17:873, Table II, methods 10 and 11.
@pytest.mark.parametrize(
    ("table", "plain", "corrected"),
    [
        ((56, 14, 48, 32), (0.0524, 0.3339), (0.0428, 0.3422)),
        ((9, 1, 3, 7), (0.1705, 0.8090), (0.1013, 0.8387)),
        ((5, 51, 0, 29), (-0.0381, 0.1926), (-0.0667, 0.2037)),
        ((0, 10, 0, 20), (-0.1611, 0.2775), (-0.2005, 0.3445)),
        ((10, 0, 0, 20), (0.6791, 1.0), (0.6014, 1.0)),
    ],
)
@pytest.mark.independent("defining equation", "risk_difference")
def test_newcombe(table, plain, corrected):
    for correction, limits in ((False, plain), (True, corrected)):
        row = run("risk_difference", table, method="newcombe", correction=correction)
        assert (row.conf_low, row.conf_high) == pytest.approx(limits, abs=5e-5)
        at_limit = run("risk_difference", table, method="newcombe", correction=correction, null=row.conf_low)
        assert at_limit.p_value == close(0.05)


def proportion(events, total, **options):
    return only(pd.DataFrame({"y": [events], "n": [total]}).epi.risk("y", trials="n", **options))


@pytest.mark.parametrize(("events", "total"), [(81, 263), (1, 29), (0, 20), (12, 12), (40, 3_000_000)])
@pytest.mark.parametrize(("method", "share"), [("exact", 0), ("midp", 0.5)])
@pytest.mark.independent("defining equation", "risk")
def test_exact_proportions(events, total, method, share):
    def tails(p):
        at = share * stats.binom.pmf(events, total, p)
        return stats.binom.cdf(events, total, p) - at, stats.binom.sf(events - 1, total, p) - at

    null = (events + 2) / (total + 9)
    row = proportion(events, total, method=method, null=null)
    assert row.estimate == events / total
    assert row.conf_low == 0 if events == 0 else tails(row.conf_low)[1] == close(0.025)
    assert row.conf_high == 1 if events == total else tails(row.conf_high)[0] == close(0.025)
    assert row.p_value == close(min(1, 2 * min(tails(null))))


def test_wald_proportion():
    row = proportion(81, 263, method="wald", null=0.25)
    assert row.p_value == close(2 * stats.norm.sf((81 / 263 - 0.25) / math.sqrt(81 * 182 / 263**3)))
    # Newcombe (1998), Statistics in Medicine 17:857, Table II, method 2.
    row = proportion(81, 263, method="wald", correction=True)
    assert (row.conf_low, row.conf_high) == pytest.approx((0.2503, 0.3657), abs=5e-5)
    assert math.isnan(row.p_value)


def test_wald_limits_stay_in_range_and_say_so():
    row = proportion(1, 29, method="wald")
    assert row.conf_low == 0
    assert "cut off" in row.note
    row = run("risk_difference", (9, 1, 0, 7), method="wald")
    assert row.conf_high == 1
    assert "cut off" in row.note


def test_wald_proportion_without_events_uses_wilson():
    row = proportion(0, 20, method="wald")
    assert (row.method, row.conf_low, row.conf_high) == ("wilson", 0, close(Z**2 / (20 + Z**2)))


@pytest.mark.parametrize(("call", "null"), [("odds_ratio", 2), ("risk_ratio", 0.5), ("risk_difference", 0.1)])
def test_mantel_haenszel_tests_other_nulls_by_wald(call, null):
    tables = [(8, 98, 5, 115), (22, 76, 16, 69)]
    row = run(call, *tables, null=null)
    link = np.log if call.endswith("ratio") else np.asarray
    error = (link(row.conf_high) - link(row.estimate)) / Z
    assert row.p_value == close(2 * stats.norm.sf(abs(link(row.estimate) - link(null)) / error))
    assert "Wald" in row.note


@pytest.mark.parametrize(
    ("measure", "risks", "bounds"),
    [
        ("risk_ratio", oracles.risks_at_ratio, (0.01, 20)),
        ("risk_difference", oracles.risks_at_difference, (-0.9, 0.9)),
    ],
)
@pytest.mark.parametrize(
    "tables", [[(0, 25, 0, 9), (0, 12, 6, 19), (7, 4, 5, 9)], [(6, 0, 4, 0), (3, 9, 8, 2), (0, 7, 2, 5)]]
)
def test_homogeneity_with_a_zero_cell_is_the_likelihood_ratio(tables, measure, risks, bounds):
    used = [table for table in tables if measure == "risk_difference" or table[0] + table[2]]

    def deviance(effect):
        return 2 * sum(
            oracles.binomial_log_likelihood(t, t[0] / (t[0] + t[1]), t[2] / (t[2] + t[3]))
            - oracles.binomial_log_likelihood(t, *risks(t, effect))
            for t in used
        )

    best = optimize.minimize_scalar(deviance, bounds=bounds, options={"xatol": 1e-9}).fun
    # The likelihood has a corner at no effect when a stratum has no events, or nothing else.
    best = min(best, deviance(1 if measure == "risk_ratio" else 0))
    row = run("mantel_haenszel", *tables, measure=measure)
    assert row.homogeneity_method == "likelihood_ratio"
    assert row.homogeneity_p_value == close(stats.chi2.sf(best, len(used) - 1), 1e-8)
