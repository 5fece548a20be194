"""Tests against ordered alternatives, and their level probabilities."""

import math
import runpy
from pathlib import Path

import mpmath
import numpy as np
import pytest
from scipy import optimize, stats

import pandas_epi as pe
from pandas_epi.stats.strata.isotonic import level_probabilities
from tests import helpers, oracles
from tests.analyses.rates.test_rates import run
from tests.helpers import close


def chances(weights):
    return level_probabilities(np.array([weights], dtype=float))[0]


@pytest.mark.parametrize("size", [2, 3, 5, 12, 60])
def test_equal_weights_give_stirling_numbers(size):
    expected = [
        abs(int(mpmath.stirling1(size, level, exact=True))) / math.factorial(size)
        for level in range(1, size + 1)
    ]
    assert chances([1] * size).tolist() == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(("size", "point"), [(3, 3.820), (4, 4.528), (5, 5.049), (12, 6.937)])
def test_published_five_percent_points(size, point):
    p = chances([1] * size)[1:]
    root = optimize.brentq(lambda x: p @ stats.chi2.sf(x, range(1, size)) - 0.05, 1, 20)
    assert root == pytest.approx(point, abs=1e-3)


@pytest.mark.parametrize("w", [[1, 5, 2, 9], [1e-3, 1, 1e3, 0.1], [40, 1, 1, 60]])
def test_four_unequal_weights_have_a_closed_form(w):
    angles = sum(
        math.asin(-math.sqrt(w[i] * w[i + 2] / ((w[i] + w[i + 1]) * (w[i + 1] + w[i + 2])))) for i in (0, 1)
    )
    assert chances(w)[3] == pytest.approx(1 / 8 + angles / (4 * math.pi), abs=1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_twelve_unequal_weights(seed):
    """Two facts of any polyhedral cone hold to rounding, and each chance agrees with simulation."""
    rng = np.random.default_rng(seed)
    weights = np.exp(rng.normal(0, 2, 12))
    p = chances(weights)
    assert [p[::2].sum(), p[1::2].sum()] == pytest.approx([0.5, 0.5], abs=1e-9)
    assert p.tolist() == pytest.approx(chances(weights[::-1]).tolist(), abs=1e-9)
    noise = rng.normal(size=(20_000, 12)) / np.sqrt(weights)
    levels = [len(optimize.isotonic_regression(y, weights=weights).blocks) - 1 for y in noise]
    assert np.all(
        np.abs(np.bincount(levels, minlength=13)[1:] / 20_000 - p) <= 4 * np.sqrt(p / 20_000) + 1e-4
    )


def test_paula_with_more_unexposed_events():
    strata = [(10, 100, 40, 210), (25, 90, 38, 200), (18, 110, 41, 190), (30, 80, 33, 170)]
    a, t1, c, t0 = np.array(strata).T
    scale, weights = t0.sum() / t1.sum(), c / (t0 / t1) ** 2
    common = run("rate_ratio", *strata, method="mle").estimate
    eta = 2 * scale * np.arcsinh(np.sqrt(np.append(a * t0 / (c * t1), common) / scale))
    statistic = weights @ (optimize.isotonic_regression(eta[:-1], weights=weights).x - eta[-1]) ** 2
    row = run("effect_trend_test", *strata, method="isotonic", alternative="greater")
    assert [row.statistic, row.p_value] == close(
        [statistic, chances(weights)[1:] @ stats.chi2.sf(statistic, [1, 2, 3])]
    )
    assert row.note == ""
    backwards = run("effect_trend_test", *strata, method="isotonic", alternative="less", scores=[9, 5, 2, 1])
    assert backwards.p_value == close(row.p_value)
    assert (
        "twofold"
        in run("effect_trend_test", *strata, (9, 10, 30, 900), method="isotonic", alternative="less").note
    )


@pytest.mark.independent("direct optimisation", "effect_trend_test")
def test_likelihood_ratio_for_odds_against_constrained_optimisation():
    tables = [(4, 9, 8, 5), (9, 4, 5, 6), (6, 6, 5, 9), (12, 2, 3, 8)]

    def log_p(theta):
        return sum(
            float(mpmath.log(oracles.total_distribution([t], math.exp(x))[t[0]]))
            for t, x in zip(tables, theta, strict=True)
        )

    best = optimize.minimize(
        lambda s: -log_p(np.cumsum(s)), [0, 1, 1, 1], bounds=[(None, None)] + [(0, None)] * 3, tol=1e-13
    )
    common = helpers.run("odds_ratio", *tables, method="exact").estimate
    information = []
    for table in tables:
        p = oracles.total_distribution([table], common)
        information.append(float(sum(u**2 * q for u, q in p.items()) - sum(u * q for u, q in p.items()) ** 2))
    statistic = 2 * (-best.fun - log_p([math.log(common)] * 4))
    options = {"method": "isotonic_likelihood_ratio"}
    row = helpers.run("effect_trend_test", *tables, alternative="greater", **options)
    assert [row.statistic, row.p_value] == close(
        [statistic, chances(information)[1:] @ stats.chi2.sf(statistic, [1, 2, 3])], 1e-7
    )
    assert helpers.run("effect_trend_test", *tables, alternative="less", **options).p_value == 1


@pytest.mark.independent("identity", "effect_trend_test")
def test_likelihood_ratio_for_rates_already_in_order_is_that_of_homogeneity():
    strata = [(0, 10, 9, 30), (5, 20, 9, 30), (12, 10, 0, 25)]
    row = run("effect_trend_test", *strata, method="isotonic_likelihood_ratio", alternative="greater")
    assert row.statistic == close(run("homogeneity_test", *strata, method="likelihood_ratio").statistic)


def test_refusals():
    with pytest.raises(pe.InputError, match="tests one order"):
        run("effect_trend_test", (1, 2, 3, 4), (2, 3, 4, 5), method="isotonic")
    with pytest.raises(pe.InputError, match="is for rate ratios"):
        helpers.run("effect_trend_test", (1, 2, 3, 4), (2, 3, 4, 5), method="isotonic", alternative="less")
    with pytest.raises(pe.LimitError, match="use method='score'"):
        run("effect_trend_test", *[(5, 2, 3, 4)] * 201, method="isotonic", alternative="less")


def test_the_power_study_agrees_with_paulas():
    study = runpy.run_path(str(Path(__file__).parents[3] / "examples" / "power_of_ordered_tests.py"))
    power = study["power"]
    error = np.sqrt(power * (1 - power) * (1 / 500 + 1 / study["REPLICATES"]))
    assert ((power - study["published"]).abs() < 3 * error).all(axis=None)
