"""No row claims more than its data hold, and a composite is never bolder than its parts."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pandas_epi as pe
from pandas_epi.result import notes
from tests.data.test_untidy_columns import PEOPLE
from tests.helpers import NUMBERS, close, counted, expand, only, random_tables, run, same


def compared(table, kind="crude"):
    return table[(table.kind == kind) & (table.level != table.reference)]


@pytest.mark.parametrize("measure", ["odds_ratio", "risk_ratio", "risk_difference"])
def test_crude_rows_are_the_table_calls(measure):
    for cells in [(3, 37, 0, 40), (1, 0, 50, 50), *random_tables(1, 12, most=5)]:
        if sum(cells[:2]) and sum(cells[2:]):
            table = counted(cells).epi.effect_table("x", "y", weights="n", measure=measure)
            alone = getattr(counted(cells).epi, measure)("x", "y", weights="n")
            same(compared(table)[[*NUMBERS, "note"]], alone[[*NUMBERS, "note"]])


def test_one_reference_leaves_numeric_adjusters_linear():
    found = PEOPLE.epi.effect_table("s", "y", adjust="years", reference=1)
    model = PEOPLE.epi.logistic("y", ["years", "s"], categorical="s", reference={"s": 1})
    same(compared(found, "adjusted")[NUMBERS], model.query("level in ['0', '2']")[NUMBERS])


@pytest.mark.parametrize(("measure", "call"), [("odds_ratio", "logistic"), ("risk_ratio", "poisson")])
def test_a_separated_adjusted_row_has_the_penalized_limit(measure, call):
    frame = expand(counted((3, 37, 0, 40))).assign(z=np.arange(80) % 7)
    with pytest.warns(pe.EpiWarning, match="Separation"):
        row = only(compared(frame.epi.effect_table("x", "y", adjust="z", measure=measure), "adjusted"))
    firth = getattr(frame.epi, call)("y", ["z", "x"], firth=True, method="profile").iloc[-1]
    assert (row.estimate, row.conf_high) == (np.inf, np.inf)
    assert (row.conf_low, row.p_value) == close((firth.conf_low, firth.p_value))
    assert row.conf_low < 1
    assert notes.PENALIZED_INSTEAD().text in row.note


def test_a_level_of_one_person_has_the_models_variance():
    frame = pd.DataFrame({"g": list("abc"), "y": [50, 70, 1], "n": [100, 100, 1]})
    rows = frame.epi.poisson("y", "g", trials="n").set_index("level")
    # The log of a Poisson count of 1 has the variance 1; the reference's robust one is 1/50 − 1/100.
    assert rows.std_error["c"] ** 2 == close(1 + 0.01)
    assert rows.std_error["b"] ** 2 == close(1 / 70 - 0.01 + 0.01)
    assert notes.FEW_IN_LEVEL().text in rows.note["c"]
    assert notes.VARIANCE_ADDED().text in rows.note["c"]
    assert rows.note["b"] == ""


def test_few_events_are_noted_in_a_formulas_cells_and_within_sets():
    frame = counted((30, 30, 20, 40), (2, 30, 20, 40))
    found = frame.epi.logistic("y", formula="x * s", weights="n")
    assert notes.FEW_IN_LEVEL().text in found.note.iloc[-1]
    concordant = pd.DataFrame({"s": np.arange(400) // 2, "y": np.arange(400) % 2}).assign(
        x=lambda df: df.s % 2
    )
    concordant.loc[[0, 5, 9], "x"] = 1
    assert notes.FEW_IN_LEVEL().text in only(concordant.epi.logistic("y", "x", strata="s")).note


def test_one_exposed_cluster_is_as_uncertain_as_one_of_the_others():
    frame = pd.DataFrame({"unit": range(30), "y": [20, *np.resize([8, 12, 15, 18, 22], 29)], "n": 50})
    row = frame.assign(x=frame.unit == 0).epi.logistic("y", "x", trials="n", cluster="unit").iloc[1]
    spread = np.log(frame.y / (50 - frame.y))[1:].std()
    assert row.std_error == close(spread, 0.1)
    assert notes.FEW_EFFECTIVE_CLUSTERS().text in row.note


@pytest.mark.parametrize(
    ("call", "cells"), [("risk_ratio", (20, 0, 250, 250)), ("risk_difference", (1, 0, 30, 70))]
)
def test_an_arm_that_is_all_alike_gets_score_limits_unless_wald_is_named(call, cells):
    assert run(call, cells)[NUMBERS].tolist() == close(run(call, cells, method="score")[NUMBERS].tolist())
    assert run(call, cells, method="wald").method == "wald"


@pytest.mark.parametrize("call", ["mantel_haenszel", "risk_ratio", "association_test"])
def test_people_in_skipped_strata_are_counted(call):
    frame = counted((3, 2, 1, 4), *[(2, 1, 0, 0)] * 20)
    with pytest.warns(pe.EpiWarning, match="Most of the data"):
        note = getattr(frame.epi, call)("x", "y", "s", weights="n").note[0]
    assert notes.PEOPLE_SKIPPED(count=60).text in note
    assert notes.MOST_SKIPPED(percent=85).text in note


def test_matched_levels_say_that_they_are_compared_in_pairs():
    frame = PEOPLE.assign(match=PEOPLE.index // 4)
    assert (frame.epi.matched("s", "y", "match").note == notes.LEVEL_PAIRS().text).all()
    assert frame.epi.matched("x", "y", "match").note[0] == ""


def test_a_trend_without_an_order_is_explained():
    table = PEOPLE.assign(s=PEOPLE.s.map({0: "u", 1: "v", 2: "w"})).epi.effect_table(
        "s", "y", p_values="trend"
    )
    assert table.trend_p_value.isna().all()
    assert "no order" in table.epi.report().to_text()


def test_table_ones_tests_in_small_groups():
    frame = pd.DataFrame({"g": list("aaaabbbbb"), "v": [1, 2, 3, 7.5, 4, 5, 60, 8, 9]})
    exact = stats.mannwhitneyu(frame.v[:4], frame.v[4:], method="exact").pvalue
    assert frame.epi.table_one("v", by="g", p_values=True, summary="median").p_value[0] == close(exact)
    # R: t.test(c(3, 1, 2, 7), c(5, 5, 5))
    frame = pd.DataFrame({"g": list("aaaabbb"), "v": [3, 1, 2, 7, 5, 5, 5]})
    assert frame.epi.table_one("v", by="g", p_values=True, summary="mean").p_value[0] == close(
        0.275354184539, 1e-8
    )


def test_a_rank_test_with_ties_is_the_permutation_test():
    first, second = [1, 1, 2, 5], [2, 5, 5, 7, 9, 9]
    frame = pd.DataFrame({"g": [0] * 4 + [1] * 6, "v": first + second})
    ranks = stats.rankdata(frame.v)
    every = stats.permutation_test((ranks[:4], ranks[4:]), lambda own, _: own.sum(), n_resamples=np.inf)
    assert frame.epi.table_one("v", by="g", p_values=True, summary="median").p_value[0] == close(every.pvalue)
