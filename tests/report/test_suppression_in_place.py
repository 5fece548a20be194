"""What is hidden and what stays, in curves, pairs, means, sentences and results saved without `smallest_count`."""

import warnings

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe

pytestmark = pytest.mark.filterwarnings("ignore::pandas_epi.EpiWarning")


def people(rows, *columns):
    cells = pd.DataFrame(rows, columns=[*columns, "n"])
    return cells.loc[cells.index.repeat(cells.n)].drop(columns="n").reset_index(drop=True)


def shown(result, least=5):
    return result.epi.report(suppress=least).to_frame()


def is_untouched(result):
    return shown(result).equals(result.epi.report().to_frame())


def pairs(both, case_only, control_only, neither):
    kinds = [[[1, 1], [0, 0]], [[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, 0], [1, 1]]]
    return pe.from_counts(np.repeat(kinds, [both, case_only, control_only, neither], axis=0))


FLAG = people([("a", 1, 2), ("a", 0, 41), ("b", 1, 20), ("b", 0, 50), ("c", 1, 40), ("c", 0, 60)], "x", "y")
FOLLOWED = people([(1, 1, 20), (1, 0, 9), (2, 1, 30), (2, 0, 8), (3, 1, 25), (4, 1, 2), (4, 0, 40)], "t", "y")


def test_a_curve_keeps_its_estimates_before_a_small_last_step():
    table = shown(FOLLOWED.epi.survival("y", time="t"))
    assert table["Events so far"].tolist() == ["20", "50", "*", "*"]
    assert (table.iloc[:, -1] == "*").tolist() == [False, False, False, True]


def test_without_censoring_the_estimate_would_give_the_last_step():
    table = shown(FOLLOWED.query("y == 1 or t == 4").epi.survival("y", time="t"))
    assert table["Events so far"].tolist() == ["20", "50", "*", "77"]
    assert table.iloc[2, -1] == "*"


def test_few_censored_take_only_the_number_at_risk():
    frame = people([(1, 1, 20), (1, 0, 2), (2, 1, 30), (2, 0, 40)], "t", "y")
    table = shown(frame.epi.survival("y", time="t", at=[1.5, 2]))
    assert table["At risk"].tolist() == ["*", "70"]
    assert "*" not in table.iloc[:, -1].tolist()


def test_the_rows_of_a_hidden_curve_cannot_be_counted():
    frame = people([(1, 1, 1), (2, 1, 1), (3, 1, 1), (9, 0, 40)], "t", "y")
    assert len(shown(frame.epi.survival("y", time="t"))) == 1


@pytest.mark.parametrize("call", ["matched", "odds_ratio", "logistic"])
def test_few_discordant_pairs_of_one_kind(call):
    def text(*counts):
        frame = pairs(*counts)
        if call == "logistic":
            return (
                frame.epi.logistic("outcome", "exposure", strata="stratum").epi.report(suppress=5).to_text()
            )
        return getattr(pe, call)(frame, "exposure", "outcome", "stratum").epi.report(suppress=5).to_text()

    # Both have 50 exposed cases and 32 exposed controls.
    assert text(30, 20, 2, 40) == text(29, 21, 3, 39)
    assert "*" not in text(30, 40, 20, 40)


@pytest.mark.parametrize("coding", [{0: 0, 1: 1}, {0: 1, 1: 2}, {0: 0, 1: 100}])
def test_the_mean_of_a_flag_takes_a_partner(coding):
    result = FLAG.assign(y=FLAG.y.map(coding)).epi.mean("y", by="x")
    assert (shown(result).iloc[:, -1] == "*").tolist() == [True, True, False]


@pytest.mark.parametrize("step", [1, 3])
def test_so_does_its_mean_in_a_table_1(step):
    table = shown(FLAG.assign(y=step * FLAG.y).epi.table_one("y", by="x", summary={"y": "mean"}))
    assert (table.iloc[0, 1:] == "*").tolist() == [False, True, True, False]


@pytest.mark.parametrize("call", ["logistic", "linear"])
def test_the_slope_of_a_number_with_two_values_is_a_table(call):
    frame = FLAG.query("x != 'c'").assign(x=lambda own: 10 * (own.x == "b") + 10)
    assert shown(getattr(pe, call)(frame, "y", "x")).iloc[-1, -1] == "*"


def test_two_groups_of_one_event_do_not_cover_each_other():
    frame = people(
        [(g, y, n) for g, e in zip("abcd", (1, 1, 20, 30), strict=True) for y, n in ((1, e), (0, 60))],
        "g",
        "y",
    )
    table = shown(frame.assign(t=2).epi.survival_time("y", time="t", by="g", measure="median"))
    assert table["Events/total"].tolist() == ["*/*", "*/*", "*/*", "30/90"]


@pytest.mark.parametrize("call", ["risk", "mean"])
def test_with_two_by_columns_no_hidden_group_is_alone_at_a_level(call):
    events = np.array([[2, 20, 30], [25, 35, 15], [40, 10, 45]])
    frame = people(
        [(*at, y, n) for at, e in np.ndenumerate(events) for y, n in ((1, e), (0, 60))], "a", "b", "y"
    )
    is_hidden = (
        (shown(getattr(pe, call)(frame, "y", by=["a", "b"])).iloc[:, -1] == "*").to_numpy().reshape(3, 3)
    )
    assert is_hidden[0, 0]
    assert {*is_hidden.sum(axis=0), *is_hidden.sum(axis=1)} == {0, 2}


def test_one_small_exposure_leaves_the_others_tested():
    frame = FLAG.assign(z=np.arange(len(FLAG)) % 2)
    assert (shown(frame.epi.association_test(["x", "z"], "y"))["p"] == "*").tolist() == [True, False]


def test_a_statistic_of_many_free_cells_stays():
    counts = np.random.default_rng(0).integers(100, 400, (6, 6))
    counts[0, 5] = 2
    frame = people([(*at, count) for at, count in np.ndenumerate(counts)], "a", "b")
    assert is_untouched(frame.epi.association_test("a", "b"))
    assert is_untouched(frame.epi.kappa("a", "b"))


def test_an_interaction_is_hidden_at_any_threshold():
    frame = pe.from_counts([[[19, 33], [8, 40]], [[11, 11], [25, 46]]])
    terms = ["exposure", "stratum", ("exposure", "stratum")]
    result = frame.epi.logistic("outcome", terms, categorical="stratum")
    assert is_untouched(result)
    assert shown(result, 10).iloc[-1, -1] == "*"


def test_regions_do_not_give_away_a_site():
    counts = {"a": (2, 40, 20, 30), "b": (15, 40, 20, 33), "c": (25, 60, 40, 70)}
    kinds = [(1, 1), (1, 0), (0, 1), (0, 0)]
    cells = [(site, *kind, n) for site, own in counts.items() for kind, n in zip(kinds, own, strict=True)]
    frame = people(cells, "site", "x", "y")
    frame = frame.assign(region=frame.site.map({"a": "u", "b": "v", "c": "u"}), even=frame.index % 2)
    result = frame.epi.subgroups("x", "y", ["site", "region", "even"], measure="risk_ratio")
    text = result.epi.report(suppress=5).to_text()
    assert "25/85" in text
    assert "27/127" not in text
    assert "15/55" not in text
    # A column that cuts across the sites stays.
    assert shown(result).iloc[-2:, 1:4].equals(result.epi.report().to_frame().iloc[-2:, 1:4])


SAVED = {
    "test": lambda frame: frame.query("x != 'c'").epi.association_test("x", "y"),
    "mean": lambda frame: frame.epi.mean("y", by="x"),
    "difference": lambda frame: frame.epi.mean_difference("x", "y"),
    "linear": lambda frame: frame.epi.linear("y", "x"),
    "kappa": lambda frame: frame.assign(x=frame.x != "a", y=frame.y == 1).epi.kappa("x", "y"),
    "absolute": lambda frame: frame.epi.absolute_risk("x", "y", population_risk=0.01),
}


@pytest.mark.parametrize("call", SAVED.values(), ids=SAVED)
def test_a_result_that_stores_no_smallest_count(call):
    small, large = (call(each).drop(columns="smallest_count") for each in (FLAG, pd.concat([FLAG] * 30)))
    assert not is_untouched(small)
    assert is_untouched(large)


@pytest.mark.parametrize("dropped", [[], ["smallest_count"]])
def test_an_estimate_whose_counts_were_dropped_is_still_hidden(dropped):
    result = pe.risk(pd.DataFrame({"y": [1] * 2 + [0] * 35}), "y")
    assert shown(result.drop(columns=["events", "total", *dropped]), 5).iloc[0, -1] == "*"


def test_inline_hides_what_the_report_does():
    result = FLAG.epi.risk("y", by="x")
    texts = [result.epi.inline(x=level, suppress=5) for level in "abc"]
    assert texts == ["risk * (counts from 1 to 4 are hidden)"] * 2 + [result.epi.inline(x="c")]
    test = FLAG.epi.association_test("x", "y")
    assert test.epi.inline(suppress=5) == "p = * (counts from 1 to 4 are hidden)"
    with pytest.raises(pe.InputError, match="from 3 up"):
        test.epi.inline(suppress=1)


def test_inline_gives_its_cautions_as_one_warning():
    frame = people([(1, 1, 1, 2), (3, 1, 0, 3), (1, 0, 1, 3), (3, 0, 0, 4)], "t", "x", "y")
    result = frame.epi.survival_effect("x", "y", time="t", at=2, measure="risk_ratio")
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        result.epi.inline()
    (warning,) = heard
    assert "under 5" in str(warning.message)
    assert "under 10" in str(warning.message)
