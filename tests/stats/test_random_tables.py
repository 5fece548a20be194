"""Tables drawn with both margins fixed, against scipy's law of them."""

import numpy as np
from scipy import stats

from pandas_epi.stats.tables.independence import draw_tables


def test_each_table_comes_as_often_as_scipy_says():
    table, draws = np.array([[3.0, 0, 2], [1, 4, 2]]), 50_000
    drawn, seen = np.unique(
        draw_tables(table, "both", draws, np.random.default_rng(0)), axis=0, return_counts=True
    )
    law = stats.random_table(table.sum(axis=1), table.sum(axis=0))
    expected = draws * np.array([law.pmf(each) for each in drawn])
    assert abs(expected.sum() / draws - 1) < 1e-9
    assert stats.chisquare(seen, expected).pvalue > 0.01
