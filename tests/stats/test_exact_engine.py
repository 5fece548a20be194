"""Exact estimates, limits and p-values against their defining equations."""

import math

import mpmath
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pandas_epi.stats.exact import conditional
from pandas_epi.stats.exact.family import Family, rate_weights
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.tables.two_by_two import Tables
from tests import oracles
from tests.helpers import close, counted, gridded, only, random_tables, run

STRATA = [
    *([table] for table in random_tables(1, 12, most=12, least=1)),
    [(0, 25, 6, 19)],
    [(7, 0, 2, 9)],
    [(500, 3, 2, 600)],
    [(1, 300, 250, 1)],
    [(1, 0, 0, 1)],
    random_tables(2, 5, most=15, least=1),
    [(0, 4, 2, 5), (0, 9, 3, 1)],
    [(1, 0, 0, 1)] * 37 + [(0, 1, 1, 0)] * 14 + [(1, 0, 1, 2)] * 5,
    [(190, 81, 10, 99), (75, 25, 25, 75), (3, 1, 0, 2)],
    [(300, 0, 0, 300), (0, 200, 250, 0)],
]


@pytest.mark.parametrize(("method", "share"), [("exact", 1.0), ("midp", 0.5)])
@pytest.mark.parametrize("conf_level", [0.95, 0.5, 1 - 1e-9])
@pytest.mark.parametrize("tables", STRATA)
@pytest.mark.independent("defining equation", "odds_ratio")
def test_tail_methods_solve_their_equations(tables, conf_level, method, share):
    row = run("odds_ratio", *tables, method=method, conf_level=conf_level, null=1.7)
    observed = sum(table[0] for table in tables)
    weights = oracles.convolve(oracles.stratum_weights(*table) for table in tables)

    def tails(ratio):
        return oracles.tails(oracles.tilted(weights, ratio), observed, share)

    alpha = (1 - conf_level) / 2
    assert row.p_value == close(min(1, 2 * min(tails(1.7))))
    if observed == min(weights):
        assert row.estimate == row.conf_low == 0
    else:
        assert tails(row.conf_low)[1] == close(alpha)
    if observed == max(weights):
        assert row.estimate == row.conf_high == math.inf
    else:
        assert tails(row.conf_high)[0] == close(alpha)
    if 0 < row.estimate < math.inf and method == "midp":
        assert tails(row.estimate)[0] == close(0.5)
    elif 0 < row.estimate < math.inf:
        assert float(sum(u * p for u, p in oracles.tilted(weights, row.estimate).items())) == close(observed)


@pytest.mark.parametrize("tables", STRATA)
@pytest.mark.independent("defining equation", "odds_ratio")
def test_likelihood_limits_drop_by_the_critical_value(tables):
    row = run("odds_ratio", *tables, method="likelihood", null=0.4)
    observed = sum(table[0] for table in tables)

    def log_p(ratio):
        return (
            float(mpmath.log(oracles.total_distribution(tables, ratio)[observed]))
            if 0 < ratio < math.inf
            else 0
        )

    assert row.estimate == run("odds_ratio", *tables, method="exact").estimate
    assert row.statistic == close(2 * (log_p(row.estimate) - log_p(0.4)))
    assert row.p_value == close(stats.chi2.sf(row.statistic, 1))
    for limit in {row.conf_low, row.conf_high} - {0, math.inf}:
        assert 2 * (log_p(row.estimate) - log_p(limit)) == close(stats.chi2.ppf(0.95, 1))


def test_likelihood_statistic_far_beyond_the_smallest_float():
    table = (3000, 40, 25, 4000)
    row = run("odds_ratio", table, method="likelihood")
    at = [mpmath.log(oracles.total_distribution([table], ratio)[3000]) for ratio in (row.estimate, 1)]
    assert row.statistic == close(float(2 * (at[0] - at[1])))


HUGE = [
    (5_829_225, 5_692_693, 5_760_959, 5_760_959),
    (2_000_100_000, 1_000_000_000, 3_000_000_000, 1_500_000_000),
    (3, 4_000_000_000, 11, 2_500_000_000),
    (3_000_000_000, 2, 5, 1_000_000_000),
    (40_000, 3_000_000_000, 1_000_000_000, 7_000),
]


@pytest.mark.parametrize("table", HUGE)
@pytest.mark.parametrize(("method", "share"), [("exact", 1.0), ("midp", 0.5)])
def test_counts_in_the_billions(table, method, share):
    row = run("odds_ratio", table, method=method)

    def tail(ratio, side):
        offsets, p = oracles.huge_distribution(table, ratio)
        return float(p @ np.heaviside(side * offsets, share))

    assert tail(row.conf_low, 1) == close(0.025)
    assert tail(row.conf_high, -1) == close(0.025)
    null = row.conf_low**2 / row.conf_high
    assert run("odds_ratio", table, method=method, null=null).p_value == close(2 * tail(null, 1))


def test_wide_strata_where_the_convolution_skips_terms():
    tables = [(60_300, 50_000, 70_000, 60_000), (90_000, 40_000, 110_000, 50_000), (3, 9, 4, 5)]
    row = run("odds_ratio", *tables, method="exact")

    def upper_tail(ratio):
        first, total = 0, np.ones(1)
        for table in tables:
            offsets, p = oracles.huge_distribution(table, ratio)
            first, total = first + offsets[0], np.convolve(total, p.astype(float))
        return total[-first:].sum()

    assert upper_tail(row.conf_low) == close(0.025)
    assert row.p_value == close(2 * upper_tail(1.0))
    assert run("odds_ratio", *tables, method="exact", null=0.9).p_value == close(2 * upper_tail(0.9))


def test_a_hundred_thousand_pairs_are_binomial():
    pairs = [(1, 0, 0, 1)] * 50_600 + [(0, 1, 1, 0)] * 49_400
    cells = np.array(pairs)
    frame = pd.DataFrame({"x": [1, 1, 0, 0] * len(cells), "y": [1, 0] * 2 * len(cells), "n": cells.ravel()})
    row = only(frame.assign(s=frame.index // 4).epi.odds_ratio("x", "y", "s", weights="n", method="exact"))
    low, high = stats.binomtest(50_600, 100_000).proportion_ci()
    assert [row.estimate, row.conf_low, row.conf_high] == close(
        [506 / 494, low / (1 - low), high / (1 - high)]
    )
    assert row.p_value == close(2 * stats.binom.sf(50_599, 100_000, 0.5))


def test_binomial_weights_over_strata():
    a, t1, c, t0 = np.array([[4.0, 9, 0], [10, 35, 2], [7, 3, 2], [60, 20, 9]])
    tables = Tables(a, t1, c, t0, np.zeros(3, dtype=int), 1)
    with np.errstate(all="ignore"):
        found = conditional.exact(Family.of(rate_weights(tables), tables.owner), Inference(null=1.0))

    def distribution(ratio):
        shares = ratio * t1 / (ratio * t1 + t0)
        return oracles.convolve(
            {u: stats.binom.pmf(u, m, p) for u in range(int(m) + 1)}
            for m, p in zip(a + c, shares, strict=True)
        )

    assert oracles.tails(distribution(found.conf_low[0]), 13)[1] == close(0.025)
    assert oracles.tails(distribution(found.conf_high[0]), 13)[0] == close(0.025)
    assert found.test.p_value[0] == close(2 * oracles.tails(distribution(1), 13)[1])


def test_many_groups_in_several_batches_equal_separate_calls():
    tables = random_tables(3, 3000, most=90, least=1)
    result = counted(*tables).epi.odds_ratio("x", "y", by="s", weights="n", method="exact")
    for at in (0, 1499, 2999):
        alone = run("odds_ratio", tables[at], method="exact")
        assert result.loc[at, ["conf_low", "p_value"]].tolist() == close([alone.conf_low, alone.p_value])


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.independent("enumeration", "association_test")
def test_fisher_equals_enumeration(seed):
    shape = [(2, 2), (2, 4), (3, 3), (4, 3)][seed % 4]
    table = np.random.default_rng(seed).integers(0, 4 if seed % 4 > 1 else 7, shape)
    every = list(oracles.tables_like(table))
    observed = next(p for other, p in every if (other == table).all())
    row = only(gridded(table).epi.association_test("x", "y", weights="n", method="fisher"))
    assert row.p_value == close(float(sum(p for _, p in every if p <= observed)))


def test_fisher_keeps_its_digits_in_the_far_tail():
    table = [[30, 0, 1], [0, 25, 28]]
    every = list(oracles.tables_like(table))
    observed = next(p for other, p in every if (other == table).all())
    row = only(gridded(table).epi.association_test("x", "y", weights="n", method="fisher"))
    assert row.p_value == close(float(sum(p for _, p in every if p <= observed)))
    assert row.p_value < 1e-18
