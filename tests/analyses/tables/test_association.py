import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests import oracles
from tests.helpers import close, counted, gridded, only, run

TABLE = [[7, 2, 4], [1, 6, 3], [2, 2, 9]]


def on_grid(table, **options):
    return only(gridded(table).epi.association_test("x", "y", weights="n", **options))


@pytest.mark.parametrize(("method", "power"), [("pearson", 1), ("likelihood_ratio", 0), ("neyman", -2)])
def test_chi_squares_on_larger_tables(method, power):
    expected = stats.chi2_contingency(TABLE, lambda_=power)
    row = on_grid(TABLE, method=method)
    assert [row.statistic, row.dof, row.p_value] == close([expected.statistic, 4, expected.pvalue])


def test_yates_takes_off_no_more_than_the_gap():
    row = run("association_test", (5, 6, 5, 5), method="yates")
    assert (row.statistic, row.p_value, row.correction) == (0, 1, True)


def test_neyman_with_an_empty_cell_gives_a_reason():
    row = run("association_test", (0, 25, 6, 19), method="neyman")
    assert math.isnan(row.p_value)
    assert "empty cell" in row.note


def test_levels_absent_from_a_group_leave_its_degrees_of_freedom():
    frame = gridded(TABLE, [[7, 2, 0], [1, 6, 0], [0, 0, 0]], [[3, 0, 0], [4, 0, 0], [0, 0, 0]])
    result = frame.epi.association_test("x", "y", by="s", weights="n")
    assert result.dof[:2].tolist() == [4, 1]
    assert result.p_value[1] == close(stats.chi2_contingency([[7, 2], [1, 6]], correction=False).pvalue)
    assert "only one level" in result.note[2]


def test_small_expected_counts_are_noted():
    assert "under 5" in run("association_test", (11, 9, 14, 166)).note
    assert run("association_test", (11, 9, 14, 166), method="fisher").note == ""
    assert run("association_test", (6, 4, 4, 6)).note == ""


def chi_square(table, power):
    table = np.array(table)
    table = table[table.any(axis=1)][:, table.any(axis=0)]
    return stats.chi2_contingency(table, correction=False, lambda_=power).statistic if table.size else 0


def chance(fixed, observed, table):
    rows, columns, n = observed.sum(axis=1), observed.sum(axis=0), observed.sum()
    if fixed == "none":
        return stats.poisson.pmf(table, np.outer(rows, columns) / n).prod()
    if fixed == "total":
        return stats.multinomial.pmf(table.ravel(), n, np.outer(rows, columns).ravel() / n**2)
    if fixed == "outcome":
        return chance("exposure", observed.T, table.T)
    return stats.binom.pmf(table[:, 0], rows, columns[0] / n).prod() * (table.sum(axis=1) == rows).all()


@pytest.mark.parametrize("fixed", ["exposure", "outcome", "total", "none"])
@pytest.mark.independent("enumeration", "association_test")
def test_monte_carlo_follows_the_design(fixed):
    observed = np.array([[2, 0], [1, 3]])
    grid = np.array(list(itertools.product(range(11), repeat=4))).reshape(-1, 2, 2)
    (a, b), (c, d) = grid.transpose(1, 2, 0)
    extreme = (a + b + c + d) * (a * d - b * c) ** 2 / np.maximum(
        (a + b) * (c + d) * (a + c) * (b + d), 1
    ) >= 3 - 1e-9
    grid = grid[extreme & (grid.sum(axis=(1, 2)) == 6 if fixed != "none" else grid.sum(axis=(1, 2)) < 17)]
    expected = sum(chance(fixed, observed, table) for table in grid)
    row = on_grid(observed, method="monte_carlo", fixed=fixed, draws=200_000)
    assert row.statistic == close(3)
    assert row.p_value == pytest.approx(expected, abs=4 * row.simulation_error)


@pytest.mark.parametrize(("statistic", "power"), [("pearson", 1), ("likelihood_ratio", 0)])
def test_monte_carlo_with_both_margins(statistic, power):
    table = [[4, 0, 1], [1, 3, 2]]
    observed = chi_square(table, power) - 1e-9
    expected = float(
        sum(p for other, p in oracles.tables_like(table) if chi_square(other, power) >= observed)
    )
    row = on_grid(table, method="monte_carlo", statistic=statistic, draws=200_000)
    assert row.p_value == pytest.approx(expected, abs=4 * row.simulation_error)
    assert row.simulation_error == close(math.sqrt(row.p_value * (1 - row.p_value) / 200_000))


@pytest.mark.parametrize("alternative", ["less", "greater"])
def test_one_sided_monte_carlo_approaches_fisher(alternative):
    row = run("association_test", (7, 3, 4, 9), method="monte_carlo", alternative=alternative)
    fisher = stats.fisher_exact([[7, 3], [4, 9]], alternative).pvalue
    assert row.p_value == pytest.approx(fisher, abs=4 * row.simulation_error)


def test_monte_carlo_repeats_and_counts_the_data_as_a_draw():
    frame = counted((9, 5, 6, 11))

    def p_value(**options):
        return only(
            frame.epi.association_test("x", "y", weights="n", method="monte_carlo", **options)
        ).p_value

    assert p_value() == p_value() != p_value(seed=5)
    assert run("association_test", (90, 5, 6, 110), method="monte_carlo", draws=99).p_value == 0.01


@pytest.mark.parametrize("strata", [None, "s"])
@pytest.mark.independent("formula", "association_test")
def test_equal_rates(strata):
    frame = pd.DataFrame(
        {
            "s": [0, 0, 0, 1, 1, 1],
            "x": [*"abcabc"],
            "y": [9, 14, 30, 21, 8, 17],
            "t": [90, 70, 160, 80, 55, 40],
        }
    )
    excess, covariance = np.zeros(3), np.zeros((3, 3))
    for _, part in frame.groupby(strata or (lambda _: 0)):
        events, time = part.groupby("x")[["y", "t"]].sum().to_numpy().T
        shares = time / time.sum()
        excess += events - events.sum() * shares
        covariance += events.sum() * (np.diag(shares) - np.outer(shares, shares))
    statistic = excess @ np.linalg.pinv(covariance, 1e-10) @ excess
    row = frame.epi.association_test("x", "y", strata, time="t").iloc[0]
    assert [row.statistic, row.p_value] == close([statistic, np.exp(-statistic / 2)])
