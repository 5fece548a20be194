"""The Cochran–Mantel–Haenszel test on 2×2 strata, and the counts that it expects."""

import numpy as np

from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import Inference, Test, excess_test
from pandas_epi.stats.tables.fitted import Cells
from pandas_epi.stats.tables.two_by_two import Tables


def null_moments(tables: Tables) -> tuple[Floats, Floats]:
    """Each stratum's observed minus expected exposed cases, and the hypergeometric variance."""
    a, b, c, d = tables.cells
    n = tables.n
    return (a * d - b * c) / n, tables.n1 * tables.n0 * (a + c) * (b + d) / (n**2 * (n - 1))


def cmh_test(tables: Tables, inference: Inference) -> Test:
    excess, variance = null_moments(tables)
    return excess_test(inference, tables.total(excess), tables.total(variance))


def null_expected(tables: Tables) -> Cells:
    events, others, n = tables.events, tables.n - tables.events, tables.n
    return tables.n1 * events / n, tables.n1 * others / n, tables.n0 * events / n, tables.n0 * others / n


def expected_room(tables: Tables) -> tuple[Floats, Floats]:
    """How far each stratum's expected count of exposed cases lies from the two ends of its range."""
    a, b, c, d = null_expected(tables)
    return np.minimum(a, d), np.minimum(b, c)
