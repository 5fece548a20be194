"""Pooled estimators, homogeneity, trend in the effect and simultaneous limits."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from scipy import optimize, stats

import pandas_epi as pe
from tests import oracles
from tests.calls import cohort
from tests.helpers import NUMBERS, close, counted, gridded, only, random_tables, run

TABLES = [(14, 7, 12, 27), (9, 41, 20, 29), (30, 11, 8, 6)]
Z = stats.norm.isf(0.025)
SMALL = [
    *(random_tables(seed, 3 + seed % 3, most=6) for seed in range(10)),
    [(3, 1, 1, 3)] * 4,
    [(1, 0, 0, 1)] * 3 + [(0, 1, 1, 0)] * 2 + [(1, 0, 1, 2), (1, 0, 1, 2), (0, 1, 2, 1), (3, 2, 1, 4)],
    [(25, 0, 0, 25), (0, 22, 30, 1), (4, 5, 6, 3)],
]


def configurations(tables):
    """Every way to spread the observed exposed cases, with its exact weight."""
    parts = [oracles.stratum_weights(*table) for table in tables]
    observed = tuple(table[0] for table in tables)
    every = [counts for counts in itertools.product(*parts) if sum(counts) == sum(observed)]
    return {
        counts: math.prod(part[u] for part, u in zip(parts, counts, strict=True)) for counts in every
    }, observed


def agrees_with_simulation(row, expected):
    return row.p_value == pytest.approx(expected, abs=4 * row.simulation_error + 1e-4)


@pytest.mark.parametrize("tables", SMALL)
@pytest.mark.independent("enumeration", "homogeneity_test")
def test_zelen_equals_enumeration(tables):
    weights, observed = configurations(tables)
    expected = sum(w for w in weights.values() if w <= weights[observed]) / sum(weights.values())
    assert run("homogeneity_test", *tables, method="exact").p_value == close(expected)
    assert agrees_with_simulation(
        run("homogeneity_test", *tables, method="monte_carlo", draws=40_000), expected
    )


@pytest.mark.parametrize("tables", SMALL)
@pytest.mark.independent("enumeration", "effect_trend_test")
def test_exact_trend_in_the_effect_equals_enumeration(tables):
    weights, observed = configurations(tables)
    scores = [0, 1.5, 2, 2, 7, 8, 8, 9, 11][: len(tables)]
    less, greater = (
        sum(w for counts, w in weights.items() if side * np.dot(scores, np.subtract(counts, observed)) >= 0)
        / sum(weights.values())
        for side in (-1, 1)
    )
    for alternative, expected in (
        ("less", less),
        ("greater", greater),
        ("two-sided", min(1, 2 * min(less, greater))),
    ):
        options = {"scores": dict(enumerate(scores)), "alternative": alternative}
        assert run("effect_trend_test", *tables, method="exact", **options).p_value == close(expected)
        assert agrees_with_simulation(
            run("effect_trend_test", *tables, method="monte_carlo", **options), expected
        )


def test_direction_of_a_trend_in_the_effect():
    rising = [(5, 15, 15, 5), (10, 10, 10, 10), (15, 5, 6, 14)]
    row = run("effect_trend_test", *rising, alternative="greater")
    assert (row.direction, row.scores) == ("increasing", "values")
    assert row.p_value == close(run("effect_trend_test", *rising).p_value / 2)
    assert run("effect_trend_test", *rising[::-1]).direction == "decreasing"
    assert run("effect_trend_test", *[TABLES[0]] * 3).direction == "none"
    midranks = {0: 30.5, 1: 110, 2: 187}
    ranked = run("effect_trend_test", *TABLES, scores="rank")
    assert ranked.statistic == close(run("effect_trend_test", *TABLES, scores=midranks).statistic)


def test_exact_tests_at_real_sizes():
    alcohol = pe.datasets.alcohol()
    exact, simulated = (
        only(alcohol.epi.homogeneity_test("daily_drinker", "infarction", "risk_score", method=method))
        for method in ("exact", "monte_carlo")
    )
    assert agrees_with_simulation(simulated, exact.p_value)


@pytest.mark.parametrize("call", ["homogeneity_test", "effect_trend_test"])
def test_simulation_works_where_the_exact_test_refuses(call):
    rng = np.random.default_rng(0)
    tables = [(a, 600 - a, c, 500 - c) for a, c in rng.binomial((600, 500), (0.4, 0.3), (40, 2))]
    with pytest.raises(pe.LimitError, match="method='monte_carlo'"):
        run(call, *tables, method="exact")
    assert run(call, *tables, method="monte_carlo").p_value == pytest.approx(
        run(call, *tables).p_value, abs=0.03
    )


def test_conditional_likelihood_ratio_with_a_zero_cell():
    tables = [(0, 6, 4, 3), (5, 2, 3, 8), (2, 2, 1, 5)]

    def best(some):
        def minus_log_p(theta):
            return -sum(
                float(mpmath.log(oracles.total_distribution([t], math.exp(theta))[t[0]])) for t in some
            )

        return -optimize.minimize_scalar(minus_log_p, bounds=(-40, 40), options={"xatol": 1e-9}).fun

    row = run("homogeneity_test", *tables, method="conditional_likelihood_ratio")
    assert row.statistic == close(2 * (sum(best([table]) for table in tables) - best(tables)))
    assert row.p_value == close(stats.chi2.sf(row.statistic, 2))


def test_zelens_asymptotic_test_is_a_difference_of_cmh_statistics():
    each = sum(run("association_test", table, method="cmh").statistic for table in TABLES)
    row = run("homogeneity_test", *TABLES, method="zelen_asymptotic")
    assert row.statistic == close(each - run("mantel_haenszel", *TABLES).statistic)
    assert "only when the common odds ratio is 1" in row.note


def test_woolf_with_a_zero_cell_names_a_method_that_copes():
    tables = [(0, 25, 6, 19), *TABLES]
    for call in ("odds_ratio", "risk_ratio"):
        assert "'mantel_haenszel' copes" in run(call, *tables, method="woolf").note
    assert "'likelihood_ratio' copes" in run("homogeneity_test", *tables, method="woolf").note
    assert run("homogeneity_test", *tables, measure="risk_ratio").method == "likelihood_ratio"


@pytest.mark.parametrize("method", ["arithmetic", "harmonic"])
def test_garts_means(method):
    a, b, c, d = np.array(TABLES).T
    weight = 1 / (1 / a + 1 / b + 1 / c + 1 / d)
    mean = (np.average if method == "arithmetic" else stats.hmean)(a * d / (b * c), weights=weight)
    row = run("odds_ratio", *TABLES, method=method, null=1.2)
    assert row.estimate == close(mean)
    assert row.p_value == close(2 * stats.norm.sf(math.sqrt(weight.sum()) * abs(mean / 1.2 - 1)))
    assert run("odds_ratio", (3, 1, 2, 4), (1, 2, 2, 5), method=method).conf_high == math.inf


@pytest.mark.parametrize("standard", ["case", "control", "total"])
def test_standardised_odds_ratios_have_delta_method_limits(standard):
    tables = [*TABLES, (0, 0, 5, 9)]
    a, b, c, d = np.array(tables).T
    weight = {"case": a + c, "control": b + d, "total": a + b + c + d}[standard]
    shares, sizes = np.concatenate([a / (a + c), b / (b + d)]), np.concatenate([a + c, b + d])

    def log_ratio(p):
        cases, controls = (np.average(half, weights=weight) for half in np.split(p, 2))
        return np.log(cases / (1 - cases) * (1 - controls) / controls)

    gradient = np.array([log_ratio(shares + 1e-20j * unit).imag * 1e20 for unit in np.eye(8)])
    error = math.sqrt(gradient**2 @ (shares * (1 - shares) / sizes))
    row = run("odds_ratio", *tables, (4, 0, 2, 0), method=f"{standard}_standardized")
    expected = [
        *np.exp(log_ratio(shares) + np.array([0, -Z, Z]) * error),
        2 * stats.norm.sf(abs(log_ratio(shares)) / error),
    ]
    assert row[NUMBERS].tolist() == close(expected)
    assert row.n_strata == 4


def test_indirect_has_a_note_and_no_interval():
    row = run("odds_ratio", *TABLES, method="indirect")
    assert row[NUMBERS].isna().tolist() == [False, True, True, True]
    assert "biased toward 1" in row.note


def test_the_unconditional_estimate_on_pairs_is_squared_and_says_so():
    row = run("odds_ratio", *[(1, 0, 0, 1)] * 12, *[(0, 1, 1, 0)] * 4, method="mle")
    assert row.estimate == close(9)
    assert "biased" in row.note


@pytest.mark.parametrize(
    ("call", "pooled", "crude"),
    [
        *(("odds_ratio", name, name) for name in ("exact", "midp", "likelihood", "score")),
        *(("odds_ratio", name, "wald") for name in ("mantel_haenszel", "mle", "woolf", "case_standardized")),
        *(("risk_ratio", name, "wald") for name in ("mantel_haenszel", "mle", "woolf")),
        ("risk_ratio", "score", "score"),
        ("risk_difference", "mantel_haenszel", "wald"),
        ("risk_difference", "score", "score"),
    ],
)
def test_one_stratum_equals_the_crude_analysis(call, pooled, crude):
    row = only(getattr(counted(TABLES[0]).epi, call)("x", "y", "s", weights="n", method=pooled, null=0.5))
    assert row[NUMBERS].tolist() == close(run(call, TABLES[0], method=crude, null=0.5)[NUMBERS].tolist())


@pytest.mark.parametrize("measure", ["odds_ratio", "standardized_difference"])
@pytest.mark.independent("identity", "chi_square_partition")
def test_the_partition_adds_up(measure):
    result = counted(*TABLES).epi.chi_square_partition("x", "y", "s", weights="n", measure=measure)
    total, association, homogeneity = result.statistic
    assert total == close(association + homogeneity)
    assert result.dof.tolist() == [3, 1, 2]
    assert result.p_value.tolist() == close(stats.chi2.sf(result.statistic, result.dof).tolist())
    if measure == "standardized_difference":
        assert total == close(
            sum(stats.chi2_contingency(np.reshape(t, (2, 2)), correction=False)[0] for t in TABLES)
        )
        assert association == close(run("trend_test", *TABLES, method="cochran_armitage").statistic)


def test_a_pair_of_strata_is_tested_by_the_score_statistic_on_all_the_degrees_of_freedom():
    result = counted(*TABLES, (3, 4, 0, 0)).epi.compare_strata("x", "y", "s", weights="n")
    assert (result.stratum + result.stratum_ref).tolist() == ["10", "20", "21", "30", "31", "32"]
    statistic = run("homogeneity_test", *TABLES[:2], method="score").statistic
    assert result.loc[0, ["estimate", "p_value"]].tolist() == close(
        [9 * 29 / (41 * 20) / 4.5, stats.chi2.sf(statistic, 2)]
    )
    assert result.note[3:].str.contains("empty row or column").all()


def test_limits_between_strata_invert_their_test_also_with_zero_cells():
    frame = counted((0, 25, 6, 19), *TABLES)
    row = frame.epi.compare_strata("x", "y", "s", weights="n").iloc[0]
    assert row.estimate == row.conf_high == math.inf
    assert frame.epi.compare_strata("x", "y", "s", weights="n", null=row.conf_low).p_value[0] == close(0.05)


def test_simultaneous_odds_ratios_are_score_limits_at_a_wider_level():
    frame = pe.datasets.histology()
    contrast = {
        "level": ["cigarette", "mixed"],
        "reference": ["none", "pipe"],
        "event": ["adenocarcinoma", "epidermoid"],
    }
    row = only(frame.epi.simultaneous_odds_ratios("smoking", "diagnosis", contrasts=[contrast]))
    wider = run(
        "odds_ratio",
        (484, 394, 34, 124),
        method="score",
        conf_level=stats.chi2.cdf(stats.chi2.ppf(0.95, 6), 1),
    )
    assert row[NUMBERS].tolist() == close([*wider[NUMBERS[:3]], stats.chi2.sf(wider.statistic, 6)])
    assert (row.level, row.nonevent, row.dof) == ("cigarette or mixed", "control", 6)
    assert len(frame.epi.simultaneous_odds_ratios("smoking", "diagnosis")) == 6
    merged = frame.epi.simultaneous_odds_ratios(
        "smoking", "diagnosis", nonevent=["control", "adenocarcinoma"]
    )
    assert merged.dof.tolist() == [3] * 3


def test_simultaneous_limits_on_a_two_by_two_table_are_the_plain_ones():
    row = run("simultaneous_odds_ratios", TABLES[0])
    assert row[NUMBERS].tolist() == close(run("odds_ratio", TABLES[0], method="score")[NUMBERS].tolist())


@pytest.mark.parametrize("seed", range(4))
def test_fisher_with_strata_uses_the_summed_table(seed):
    strata = np.random.default_rng(seed).integers(0, 3, (3, 3, 2))
    sums = {}
    for parts in itertools.product(*map(oracles.tables_like, strata)):
        key = sum(table for table, _ in parts).tobytes()
        sums[key] = sums.get(key, 0) + math.prod(p for _, p in parts)
    expected = float(sum(p for p in sums.values() if p <= sums[strata.sum(axis=0).tobytes()]))
    assert only(
        gridded(*strata).epi.association_test("x", "y", "s", weights="n", method="fisher")
    ).p_value == close(expected)


@pytest.mark.independent("direct optimisation", "homogeneity_test")
def test_likelihood_ratio_for_a_common_risk_difference():
    frame = cohort(8).assign(t=lambda f: f.x > 0)
    cells = frame.groupby(["s", "t"]).y.agg(["sum", "size"]).to_numpy().T.reshape(2, 3, 2)

    def loss(point):
        return -stats.binom.logpmf(*cells, point[:3, None] + [0, point[3]]).sum()

    tight = {"xatol": 1e-9, "fatol": 1e-12, "maxiter": 5000}
    common = optimize.minimize(loss, np.array([0.2, 0.2, 0.2, 0.1]), method="Nelder-Mead", options=tight).fun
    statistic = 2 * (common + stats.binom.logpmf(*cells, cells[0] / cells[1]).sum())
    row = frame.epi.homogeneity_test(
        "t", "y", "s", measure="risk_difference", method="likelihood_ratio"
    ).iloc[0]
    assert [row.statistic, row.p_value] == close([statistic, stats.chi2.sf(statistic, 2)], 1e-7)
