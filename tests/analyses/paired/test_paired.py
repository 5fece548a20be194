"""Matched sets, McNemar's test, kappa and diagnostic accuracy."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pandas_epi as pe
from tests.helpers import NUMBERS, close, expand, only, read

Z = stats.norm.isf(0.025)


def wide(both, first, second, neither):
    return expand(pd.DataFrame({"a": [1, 1, 0, 0], "b": [1, 0, 1, 0], "n": [both, first, second, neither]}))


PAIRS = wide(27, 29, 8, 4).reset_index(drop=True)
LONG = (
    PAIRS.reset_index().melt("index", value_name="exposed").assign(case=lambda frame: frame.variable == "a")
)


@pytest.mark.parametrize("correction", [False, True])
def test_on_pairs_mantel_haenszel_is_mcnemar(correction):
    matched = only(
        LONG.epi.matched("exposed", "case", "index", method="mantel_haenszel", correction=correction)
    )
    mcnemar = only(PAIRS.epi.mcnemar("a", "b", correction=correction))
    expected = close([29 / 8, (21 - correction) ** 2 / 37])
    assert [matched.estimate, matched.statistic] == expected
    assert [mcnemar.estimate, mcnemar.statistic] == expected
    assert (matched.n_strata, matched.n_uninformative, matched.note) == (37, 31, "")
    assert mcnemar[["both", "first_only", "second_only", "neither", "total"]].tolist() == [27, 29, 8, 4, 68]


@pytest.mark.parametrize(("method", "share"), [("exact", 0), ("midp", 0.5)])
@pytest.mark.independent("defining equation", "matched", "mcnemar")
def test_exact_methods_on_pairs_are_binomial(method, share):
    matched = only(LONG.epi.matched("exposed", "case", "index", method=method))
    mcnemar = only(PAIRS.epi.mcnemar("a", "b", method=method))

    def upper_tail(ratio):
        return stats.binom.sf(28, 37, ratio / (1 + ratio)) - share * stats.binom.pmf(
            29, 37, ratio / (1 + ratio)
        )

    assert matched[NUMBERS[1:]].tolist() == close(mcnemar[NUMBERS[1:]].tolist())
    assert [mcnemar.estimate, upper_tail(mcnemar.conf_low), mcnemar.p_value] == close(
        [29 / 8, 0.025, 2 * upper_tail(1)]
    )


def test_pairs_without_discordance():
    row = only(wide(5, 7, 0, 3).epi.mcnemar("a", "b"))
    assert [row.estimate, row.conf_low] == close([math.inf, 7 / Z**2])
    assert "no discordant pairs" in only(wide(5, 0, 0, 3).epi.mcnemar("a", "b")).note


def test_each_paired_column_has_its_event_by_value():
    expected = close(29 / 8)
    assert only(PAIRS.assign(b=PAIRS.b.map({1: "Sim", 0: "Não"})).epi.mcnemar("a", "b")).estimate == expected
    coded = 2 - PAIRS
    assert only(coded.epi.mcnemar("a", "b", event=1)).estimate == expected
    assert only(PAIRS.assign(a=PAIRS.a + 1).epi.mcnemar("a", "b", event=2)).estimate == expected
    assert (
        only(coded.assign(b=PAIRS.b + 1).epi.mcnemar("a", "b", event={"a": 1, "b": 2})).estimate == expected
    )
    assert only(coded.assign(b=2).epi.mcnemar("a", "b", event=1)).first_only == 56
    with pytest.raises(
        pe.InputError, match="The first column 'a' has levels 1 and 2, so the event is ambiguous"
    ):
        coded.epi.mcnemar("a", "b")


@pytest.mark.parametrize("options", [{"event": 2, "nonevent": 1}, {"nonevent": 1}, {"event": 2}], ids=str)
def test_codes_for_one_column_never_invert_a_yes_no_column(options):
    frame = pd.DataFrame({"test": ["yes", "yes", "no", "no"], "ill": [2, 1, 2, 1], "n": [90, 30, 10, 170]})
    assert frame.epi.diagnostic_accuracy("test", "ill", weights="n", **options).estimate[:2].tolist() == [
        0.9,
        0.85,
    ]


def test_other_levels_of_either_column_are_counted():
    frame = pd.concat([PAIRS, pd.DataFrame({"a": [9, 9, 1], "b": [9, 0, 9]})])
    row = only(frame.epi.mcnemar("a", "b", event=1, nonevent=0))
    assert row.total == 68
    assert row.note == "Pairs left out because a is 9: 2. Pairs left out because b is 9: 1."


RATINGS = read("simulated_ratings")
LINEAR = 1 - np.abs(np.subtract.outer(range(4), range(4))) / 3


def kappa(frame=RATINGS, **options):
    return only(frame.epi.kappa("first", "second", weights="count", **options))


def test_kappa_with_any_matrix_has_the_delta_method_error():
    weights = np.array([[1, 0.8, 0.1, 0], [0.5, 1, 0.6, 0.2], [0, 0.3, 1, 0.9], [0, 0, 0.4, 1]])
    table = RATINGS.pivot(index="first", columns="second", values="count").to_numpy()

    def statistic(cells):
        shares = cells / cells.sum()
        chance = shares.sum(axis=1) @ weights @ shares.sum(axis=0)
        return ((weights * shares).sum() - chance) / (1 - chance)

    gradient = np.array([statistic(table + 1e-20j * unit.reshape(4, 4)).imag * 1e20 for unit in np.eye(16)])
    value, error = statistic(table), math.sqrt(gradient**2 @ table.ravel())
    row = kappa(weighting=weights, null=0.5)
    assert row[NUMBERS].tolist() == close(
        [value, value - Z * error, value + Z * error, 2 * stats.norm.sf(abs(value - 0.5) / error)]
    )
    assert row.observed_agreement == close((weights * table).sum() / table.sum())


def test_ways_to_state_the_same_weights():
    expected = close(kappa(weighting="linear").estimate)
    names = ["none", "mild", "bad", "worst"]
    words = RATINGS.assign(**{c: RATINGS[c].map(dict(enumerate(names, 1))) for c in ("first", "second")})
    ordered = words.astype({"first": pd.CategoricalDtype(names, ordered=True)})
    assert kappa(weighting=LINEAR).estimate == expected
    assert kappa(weighting=3 - 3 * LINEAR).estimate == expected
    assert kappa(ordered, weighting="linear").estimate == expected
    assert kappa(words, weighting=pd.DataFrame(LINEAR, names, names)).estimate == expected
    assert (
        kappa(words, weighting="linear", scores=dict(zip(names, (0, 2, 4, 6), strict=True))).estimate
        == expected
    )
    assert kappa(words).estimate == close(kappa().estimate)
    for weighting in ("linear", LINEAR):
        with pytest.raises(pe.InputError, match="which have no order"):
            kappa(words, weighting=weighting)
    with pytest.raises(pe.InputError, match="4×4 matrix"):
        kappa(weighting=np.eye(3))
    with pytest.raises(pe.InputError, match="1 on the diagonal"):
        kappa(weighting=LINEAR / 2)


def test_kappa_is_over_both_raters_levels():
    frame = pd.DataFrame({"a": list("xxyyzz"), "b": list("yyyzzw")})
    assert only(frame.epi.kappa("a", "b")).estimate == close((2 / 6 - 10 / 36) / (1 - 10 / 36))
    spelt = PAIRS.assign(a=PAIRS.a.map({1: "case", 0: "control"}), b=PAIRS.b * 1.0)
    assert only(spelt.epi.kappa("a", "b")).estimate == close(only(PAIRS.epi.kappa("a", "b")).estimate)
    assert "no category in common" in only(frame.assign(b=list("pqpqpr")).epi.kappa("a", "b")).note


def test_degenerate_kappas():
    same = only(pd.DataFrame({"a": ["x"] * 5, "b": "x"}).epi.kappa("a", "b"))
    assert math.isnan(same.estimate)
    assert "no room for disagreement" in same.note
    for cells, estimate in (((4, 0, 0, 3), 1), ((4, 7, 0, 0), 0)):
        row = only(wide(*cells).epi.kappa("a", "b"))
        # Kappa is 1 minus a ratio of two sums over four cells, so it rounds some 16 times at most.
        assert row.estimate == pytest.approx(estimate, abs=16 * math.ulp(1))
        assert math.isnan(row.conf_low)
        assert "standard error is zero" in row.note


def test_predictive_values_at_a_given_prevalence():
    result = wide(90, 30, 10, 170).epi.diagnostic_accuracy("a", "b", prevalence=0.02).set_index("measure")
    # Bayes' rule, with Mercaldo, Lau and Zhou's limits on the logit scale.
    for measure, odds, variance in (
        ("positive_predictive_value", 0.9 * 0.02 / (0.15 * 0.98), 0.1 / 90 + 0.85 / 30),
        ("negative_predictive_value", 0.85 * 0.98 / (0.1 * 0.02), 0.9 / 10 + 0.15 / 170),
    ):
        expected = odds * np.exp(np.array([0, -Z, Z]) * math.sqrt(variance))
        assert result.loc[measure, NUMBERS[:3]].tolist() == close((expected / (1 + expected)).tolist())
        assert "overall frequency of 2%" in result.note[measure]


def test_a_perfectly_specific_test():
    result = wide(9, 0, 3, 20).epi.diagnostic_accuracy("a", "b").set_index("measure")
    assert result.estimate[
        ["specificity", "positive_likelihood_ratio", "diagnostic_odds_ratio"]
    ].tolist() == [1, math.inf, math.inf]
    assert np.isfinite(result.conf_low).all()
    healthy = wide(0, 4, 0, 20).epi.diagnostic_accuracy("a", "b").set_index("measure")
    assert healthy.note["sensitivity"] == "Not estimable: the denominator is zero."


@pytest.mark.parametrize(
    ("table", "is_noted"), [((4, 9, 8, 60), True), ((30, 3, 1, 60), True), ((5, 4, 1, 60), False)]
)
def test_kappa_notes_few_agreements_or_disagreements(table, is_noted):
    frame = pd.DataFrame({"a": [1, 1, 0, 0], "b": [1, 0, 1, 0], "n": table})
    assert ("under 5" in frame.epi.kappa("a", "b", weights="n").note[0]) == is_noted
