"""Scores, dose-response trend and the generalised Cochran–Mantel–Haenszel tests."""

import itertools
import math

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy import stats

import pandas_epi as pe
from tests import oracles
from tests.helpers import close, expand, gridded, only, read

ORDINAL = expand(read("simulated_ordinal"), "count")


@pytest.mark.parametrize("scores", [None, "rank", "pooled_rank", {1: 0, 2: 5, 3: 50}], ids=str)
@pytest.mark.parametrize(("method", "lost"), [("mantel", 1), ("cochran_armitage", 0)])
@pytest.mark.independent("formula", "trend_test")
def test_large_sample_trend_from_individual_rows(scores, method, lost):
    people = ORDINAL[["dose", "grade"]].reset_index(drop=True)
    centre = ORDINAL.centre.to_numpy()
    if scores == "rank":
        people = people.groupby(centre).rank(pct=True)
    elif scores == "pooled_rank":
        people = people.rank()
    elif scores:
        people = people.assign(dose=people.dose.map(scores))
    parts = [part - part.mean() for _, part in people.groupby(centre)]
    excess = sum(part.dose @ part.grade for part in parts)
    variance = sum((part.dose @ part.dose) * (part.grade @ part.grade) / (len(part) - lost) for part in parts)
    row = only(
        ORDINAL.epi.trend_test("dose", "grade", "centre", scores=scores, method=method, alternative="less")
    )
    assert [row.statistic, row.p_value] == close(
        [excess**2 / variance, stats.norm.cdf(excess / math.sqrt(variance))]
    )
    assert row.direction == ("increasing" if excess > 0 else "decreasing")


@pytest.mark.parametrize("shape", [(1, 4, 2), (1, 3, 3), (1, 2, 4), (3, 3, 2), (2, 3, 3)])
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.independent("enumeration", "trend_test")
def test_exact_trend_equals_enumeration(shape, seed):
    strata = np.random.default_rng(seed).integers(0, 3, shape) + np.eye(*shape[1:], dtype=int)
    x, y = np.array([0, 1, 2.5, 7])[: shape[1]], np.arange(shape[2])
    total = oracles.convolve(
        {value: sum(p for t, p in every if x @ t @ y == value) for value in {x @ t @ y for t, _ in every}}
        for every in (list(oracles.tables_like(table)) for table in strata)
    )
    observed = x @ strata.sum(axis=0) @ y
    less, greater = (
        float(sum(p for value, p in total.items() if side * (value - observed) >= 0)) for side in (-1, 1)
    )
    for alternative, expected in (
        ("less", less),
        ("greater", greater),
        ("two-sided", min(1, 2 * min(less, greater))),
    ):
        exact, simulated = (
            only(
                gridded(*strata).epi.trend_test(
                    "x",
                    "y",
                    "s",
                    weights="n",
                    scores=dict(enumerate(x, 2)),
                    method=m,
                    alternative=alternative,
                )
            )
            for m in ("exact", "monte_carlo")
        )
        assert exact.p_value == close(expected)
        assert simulated.p_value == pytest.approx(expected, abs=4 * simulated.simulation_error + 1e-3)


def test_simulation_with_many_matched_sets_agrees_with_the_exact_test():
    rng = np.random.default_rng(1)
    frame = pd.DataFrame(
        {"s": np.repeat(np.arange(200), 3), "y": [1, 0, 0] * 200, "x": rng.integers(0, 3, 600)}
    )
    exact, simulated = (only(frame.epi.trend_test("x", "y", "s", method=m)) for m in ("exact", "monte_carlo"))
    assert simulated.p_value == pytest.approx(exact.p_value, abs=4 * simulated.simulation_error)


@pytest.mark.independent("enumeration", "association_test")
def test_stratified_monte_carlo_orders_by_the_cmh_statistic():
    strata = [[[2, 0], [1, 1], [0, 2]], [[1, 1], [2, 0], [0, 1]]]

    def statistic(tables):
        return only(gridded(*tables).epi.association_test("x", "y", "s", weights="n")).statistic

    every = itertools.product(*map(oracles.tables_like, strata))
    observed = statistic(strata) - 1e-9
    expected = float(sum(p * q for (one, p), (two, q) in every if statistic([one, two]) >= observed))
    row = only(gridded(*strata).epi.association_test("x", "y", "s", weights="n", method="monte_carlo"))
    assert row.p_value == pytest.approx(expected, abs=4 * row.simulation_error)


def test_simulation_works_where_exact_tests_refuse():
    frame = gridded(*np.random.default_rng(2).integers(200, 260, (4, 4, 3)))
    for call, method in ((frame.epi.trend_test, "exact"), (frame.epi.association_test, "fisher")):
        with pytest.raises(pe.LimitError, match="method='monte_carlo'"):
            call("x", "y", "s", weights="n", method=method)
        simulated = call("x", "y", "s", weights="n", method="monte_carlo").p_value[0]
        assert simulated == pytest.approx(call("x", "y", "s", weights="n").p_value[0], abs=0.03)


def test_on_two_levels_all_the_tests_are_the_cmh_test():
    frame = pe.datasets.mice()
    columns = ("fungicide", "tumour", ["strain", "sex"])
    for correction in (False, True):
        expected = frame.epi.mantel_haenszel(*columns, correction=correction).statistic[0]
        assert frame.epi.trend_test(*columns, correction=correction).statistic[0] == close(expected)
    for method in ("cmh", "mean_score", "correlation"):
        row = only(frame.epi.association_test(*columns, method=method, alternative="greater"))
        assert row.p_value == close(0.00399673149851 / 2)


def test_levels_that_never_meet_lose_a_degree_of_freedom():
    first, second = [[9, 4], [3, 8], [0, 0], [0, 0]], [[0, 0], [0, 0], [5, 6], [7, 2]]
    result = gridded(first, second).epi.association_test("x", "y", "s", weights="n")
    apart = gridded(first, second).epi.association_test("x", "y", by="s", weights="n", method="cmh")
    assert [result.statistic[0], result.dof[0]] == close([apart.statistic.sum(), 2])


def test_where_scores_come_from():
    words = ORDINAL.dose.map({1: "low", 2: "mid", 3: "high"}).to_numpy()
    order = ["low", "mid", "high"]
    expected = close(ORDINAL.epi.trend_test("dose", "grade").statistic[0])

    def statistic(dose, **options):
        return ORDINAL.assign(dose=dose).epi.trend_test("dose", "grade", **options).statistic[0]

    assert statistic(pd.Categorical(words, [*order, "unused"], ordered=True)) == expected
    assert statistic(pd.Categorical(words, order)) == expected
    assert statistic(words, scores={"high": 30, "mid": 20, "low": 10, "unused": 99}) == expected
    assert (
        statistic(words, scores={"dose": {"low": 0, "mid": 1, "high": 2}, "grade": [2, 4, 6, 8]}) == expected
    )
    assert statistic((ORDINAL.dose * 5).astype(str).to_numpy()) == expected
    mixed = ORDINAL.dose.map({1: 0, 2: 5, 3: "many"}).to_numpy()
    for unordered in (
        words,
        pd.Categorical(words),
        mixed,
        pd.arrays.ArrowExtensionArray(pa.array(words).dictionary_encode()),
    ):
        for scores in (None, "rank", [1, 2, 3]):
            with pytest.raises(pe.InputError, match="which have no order"):
                statistic(unordered, scores=scores)


def test_direction_follows_the_event_and_the_reference():
    frame = pe.datasets.framingham_weight()
    words = frame.assign(heart_disease=frame.heart_disease.map({True: "case", False: "control"}))
    row = only(words.epi.trend_test("relative_weight", "heart_disease"))
    assert (row.direction, row.scores) == ("increasing", "<100 = 1; 100–112 = 2; 113–119 = 3; 120+ = 4")
    assert (
        only(words.epi.trend_test("relative_weight", "heart_disease", event="control")).direction
        == "decreasing"
    )
    coded = frame.assign(heart_disease=pd.Categorical(frame.heart_disease * 1, [1, 0]))
    assert only(coded.epi.trend_test("relative_weight", "heart_disease", event=0)).direction == "decreasing"
    assert only(pe.datasets.azt().epi.trend_test("treatment", "died")).direction == "decreasing"


@pytest.mark.parametrize(
    ("scores", "message"),
    [
        ({1: 0, 2: 1}, "no number for 3"),
        ({1: 4, 2: 4, 3: 4}, "the same number"),
        ([1, 2], "a number for each of the 3 levels"),
        ([1, 2, np.nan], "Each score must be a finite number"),
        ("ranks", "Did you mean 'rank'"),
        ({"dos": "rank"}, "has the key 'dos'"),
    ],
)
def test_bad_scores(scores, message):
    with pytest.raises(pe.InputError, match=message):
        ORDINAL.epi.trend_test("dose", "grade", scores=scores)
