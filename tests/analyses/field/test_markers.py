import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pandas_epi as pe
from pandas_epi.result import notes
from tests.helpers import NUMBERS, close, only, same


def marked(seed, decimals=0, size=90):
    rng = np.random.default_rng(seed)
    ill = rng.random(size) < 0.35
    a = rng.normal(2 * ill, 2)
    return pd.DataFrame({"ill": ill, "a": a.round(decimals), "b": rng.normal(a / 2, 2).round(decimals)})


def wins(frame, name):
    gaps = np.subtract.outer(frame[name][frame.ill].to_numpy(), frame[name][~frame.ill].to_numpy())
    return (np.sign(gaps) + 1) / 2


def by_delong(pairs, null):
    error = np.sqrt(sum(stats.sem(pairs.mean(axis=axis)) ** 2 for axis in (0, 1)))
    return [
        pairs.mean(),
        *stats.norm.interval(0.95, pairs.mean(), error),
        2 * stats.norm.sf(abs(pairs.mean() - null) / error),
    ]


@pytest.mark.independent("definition", "auc")
@pytest.mark.parametrize("decimals", [0, 1, 9])
def test_areas_are_mann_whitneys_with_delongs_errors(decimals):
    frame = marked(decimals, decimals)
    frame.loc[:4, "b"] = np.nan
    result, both = frame.epi.auc(["a", "b"], "ill"), frame.dropna()
    expected = [
        by_delong(wins(frame, "a"), 0.5),
        by_delong(wins(both, "b"), 0.5),
        by_delong(wins(both, "b") - wins(both, "a"), 0),
    ]
    np.testing.assert_allclose(result[NUMBERS], expected, 1e-10)
    assert result.n_missing.tolist() == [0, 5, 5]
    u = stats.mannwhitneyu(frame.a[frame.ill], frame.a[~frame.ill]).statistic
    assert result.estimate[0] == close(u / frame.ill.sum() / (~frame.ill).sum())


@pytest.mark.independent("definition", "roc")
@pytest.mark.parametrize(("direction", "sign"), [("higher", 1), ("lower", -1)])
def test_each_threshold_is_a_table_and_the_best_has_the_highest_index(direction, sign):
    frame = marked(3).assign(a=lambda frame: sign * frame.a)
    curve = frame.epi.roc("a", "ill", direction=direction)
    assert sorted(curve.threshold) == sorted(frame.a.unique())
    for _, row in curve.iterrows():
        positive = sign * frame.a >= sign * row.threshold
        assert [row.sensitivity, row.specificity] == close(
            [positive[frame.ill].mean(), (~positive)[~frame.ill].mean()]
        )
    names = ["threshold", "sensitivity", "specificity", "youden"]
    same(frame.epi.auc("a", "ill", direction=direction)[names], curve.loc[[curve.youden.idxmax()], names])


def test_the_direction_is_never_guessed():
    frame = marked(4, size=300)
    row = only(frame.assign(a=-frame.a).epi.auc("a", "ill"))
    assert row.estimate == close(1 - only(frame.epi.auc("a", "ill")).estimate)
    assert "lower values" in row.note


def test_pure_noise_averages_a_half():
    rng = np.random.default_rng(5)
    frame = pd.DataFrame(
        {"a": rng.normal(size=50_000), "ill": np.arange(50_000) % 5 < 2, "g": np.arange(50_000) // 100}
    )
    result = frame.epi.auc("a", "ill", by="g")
    assert result.estimate.mean() == close(0.5, abs=0.008)
    assert 0.02 < (result.p_value < 0.05).mean() < 0.08


def test_ordered_categories_text_and_left_out_states():
    frame = marked(6).assign(
        grade=lambda frame: pd.cut(frame.a, [-99, 0, 2, 99], labels=["low", "mid", "high"])
    )
    expected = frame.assign(grade=frame.grade.cat.codes).epi.auc("grade", "ill")[NUMBERS]
    same(frame.epi.auc("grade", "ill")[NUMBERS], expected)
    assert "≥ mid" in frame.epi.roc("grade", "ill").epi.to_markdown()
    same(frame.astype({"a": str}).epi.auc("a", "ill")[NUMBERS], frame.epi.auc("a", "ill")[NUMBERS])
    states = frame.assign(ill=frame.ill.map({True: "Poor", False: "Good"}).mask(frame.index < 9, "Unsure"))
    same(
        states.epi.auc("a", "ill", event="Poor", nonevent="Good")[NUMBERS],
        frame[9:].epi.auc("a", "ill")[NUMBERS],
    )
    with pytest.raises(pe.InputError, match="ordered"):
        frame.astype({"grade": str}).epi.auc("grade", "ill")


def test_a_perfect_marker_gets_no_confident_interval():
    row = only(pd.DataFrame({"a": range(8), "ill": [0] * 5 + [1] * 3}).epi.auc("a", "ill"))
    assert (row.estimate, row.threshold, row.note) == (1, 5, notes.NO_AREA_VARIANCE().text)
    assert np.isnan(row.conf_low)
