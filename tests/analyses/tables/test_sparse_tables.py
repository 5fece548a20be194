"""Zero cells and strata without information: nothing is decided silently."""

import math

import pytest

from tests.helpers import NUMBERS, close, counted, run

FULL = [(14, 7, 12, 27), (9, 41, 20, 29)]


@pytest.mark.parametrize(
    ("call", "tables", "method", "estimate"),
    [
        ("odds_ratio", [(0, 25, 6, 19)], "exact", 0),
        ("odds_ratio", [(30, 0, 10, 20)], "exact", math.inf),
        ("odds_ratio", [(3, 0, 1, 2), (2, 4, 0, 5)], "exact", math.inf),
        ("risk_ratio", [(0, 25, 6, 19)], "score", 0),
        ("risk_ratio", [(6, 0, 11, 0)], "score", 1),
        ("risk_ratio", [(3, 1, 0, 2), (2, 4, 0, 5)], "score", math.inf),
        ("risk_difference", [(0, 10, 0, 20)], "score", 0),
        ("risk_difference", [(3, 0, 0, 7), (11, 0, 0, 2)], "score", 1),
    ],
)
def test_where_the_usual_interval_is_undefined_the_row_says_what_was_used(call, tables, method, estimate):
    row = run(call, *tables)
    assert (row.method, row.estimate) == (method, estimate)
    assert f"the {method} method is used" in row.note
    assert row[NUMBERS].tolist() == run(call, *tables, method=method)[NUMBERS].tolist()
    assert 0 < abs(row.conf_high if estimate == 0 else row.conf_low) < math.inf


def test_a_zero_cell_changes_only_its_own_row():
    result = counted((0, 25, 6, 19), FULL[0]).epi.odds_ratio("x", "y", by="s", weights="n")
    assert result.method.tolist() == ["exact", "wald"]
    assert result.estimate.tolist() == [0, 4.5]


@pytest.mark.parametrize(
    ("call", "table", "reason"),
    [
        ("odds_ratio", (0, 5, 0, 9), "there are no events"),
        ("odds_ratio", (5, 0, 9, 0), "everyone has the event"),
        ("risk_ratio", (0, 5, 0, 9), "there are no events"),
        ("risk_difference", (0, 0, 4, 9), "groups is empty"),
    ],
)
def test_what_cannot_be_estimated_keeps_its_row(call, table, reason):
    row = run(call, table)
    assert row[NUMBERS].isna().all()
    assert reason in row.note
    assert row.n_strata == 0


@pytest.mark.parametrize(("measure", "used"), [("odds_ratio", 2), ("risk_ratio", 3), ("risk_difference", 4)])
def test_each_measure_skips_its_own_strata(measure, used):
    extra = [(4, 0, 3, 0), (0, 5, 0, 6), (2, 3, 0, 0), (1, 0, 0, 0)]
    row = run("mantel_haenszel", *FULL, *extra, measure=measure)
    without = run("mantel_haenszel", *FULL, *extra[: used - 2], measure=measure)
    assert row.n_strata == used
    assert f"skipped for lack of information: {6 - used}." in row.note
    names = [*NUMBERS, "homogeneity_p_value"]
    assert row[names].tolist() == close(without[names].tolist())
    everyone = tuple(map(sum, zip(*FULL, *extra, strict=True)))
    assert row.crude == close(run(measure, everyone).estimate)


def test_no_informative_stratum():
    row = run("mantel_haenszel", (3, 4, 0, 0), (0, 0, 2, 5))
    assert math.isnan(row.estimate)
    assert row.crude == close(15 / 8)
    assert "no stratum has information" in row.note


def test_homogeneity_needs_two_strata_and_a_finite_effect():
    assert "fewer than two strata" in run("mantel_haenszel", FULL[0], (1, 0, 0, 0)).note
    row = run("mantel_haenszel", (3, 0, 1, 2), (2, 4, 0, 5))
    assert math.isnan(row.homogeneity_p_value)
    assert "zero or infinite" in row.note
