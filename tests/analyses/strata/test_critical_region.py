import numpy as np
import pytest
from scipy import optimize

from tests import oracles
from tests.helpers import close, counted, random_tables, run

STRATA = [[(3, 1, 1, 3)], [(1, 0, 0, 1)], [(1, 9, 0, 30)], [(14, 7, 12, 27)], [(90, 400, 150, 200)]]
STRATA += [random_tables(1, 4, most=9, least=1), [(2, 5, 3, 1), (4, 0, 2, 0), (1, 1, 6, 3)]]


def rule(row, counts):
    return (
        (counts < row.critical_low)
        + row.gamma_low * (counts == row.critical_low)
        + (counts > row.critical_high)
        + row.gamma_high * (counts == row.critical_high)
    )


def distribution(tables, ratio):
    found = oracles.total_distribution(tables, ratio)
    return np.array(list(found)), np.array([float(p) for p in found.values()])


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
@pytest.mark.parametrize(("null", "alpha"), [(1, 0.05), (2.5, 0.2), (0.7, 1e-4)])
@pytest.mark.parametrize("tables", STRATA)
@pytest.mark.independent("enumeration", "critical_region")
def test_size_power_and_unbiasedness(tables, null, alpha, alternative):
    row = run("critical_region", *tables, null=null, alpha=alpha, alternative=alternative, against=1.8)
    counts, p = distribution(tables, null)
    rejects = rule(row, counts)
    assert p @ rejects == close(alpha, 1e-10)
    assert rejects.max() <= 1
    # The slack only widens the relative tolerance, for a power too small to show beside probabilities that sum to 1.
    assert row.power == close(distribution(tables, 1.8)[1] @ rejects, abs=1e-15)
    assert row.rejection_probability == rule(row, row.events)
    if alternative == "two-sided":
        assert p @ (counts * rejects) == close(alpha * (p @ counts), 1e-10)


@pytest.mark.parametrize("tables", STRATA)
def test_two_sided_power_is_never_below_the_size(tables):
    result = counted(*tables).epi.critical_region(
        "x", "y", "s", weights="n", against=np.geomspace(0.05, 20, 41)
    )
    assert result.power.min() == close(0.05, 1e-10)


@pytest.mark.parametrize(
    ("alternative", "against"), [("two-sided", 3), ("two-sided", 0.4), ("greater", 3), ("less", 0.4)]
)
def test_no_other_test_has_more_power(alternative, against):
    tables = [(4, 7, 2, 9), (3, 2, 2, 6)]
    (counts, p), (_, q) = distribution(tables, 1), distribution(tables, against)
    constraints = np.array([p, p * counts] if alternative == "two-sided" else [p])
    best = optimize.linprog(-q, A_eq=constraints, b_eq=0.05 * constraints.sum(axis=1), bounds=(0, 1))
    assert run("critical_region", *tables, alternative=alternative, against=against).power == close(
        -best.fun, 1e-7
    )
