"""Cautions reach a figure, and small counts stay out of it. The people are simulated."""

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from tests.plot.test_plots import check_legible, texts

SMALL = pe.from_counts([[2, 41], [20, 50]])
LARGE = pe.from_counts([[12, 31], [20, 50]])
COHORT = pe.datasets.simulated_cohort(60)


def said(ax):
    check_legible(ax)
    return " ".join(" ".join(texts(ax)).split())


def drawn(ax):
    """Everything that a reader could measure or read."""
    shapes = [patch.get_bbox().bounds for patch in ax.patches]
    lines = [np.nan_to_num(line.get_xydata()).tolist() for line in ax.lines]
    return texts(ax), shapes, lines, ax.get_xlim(), ax.get_ylim()


def test_a_log_rank_p_value_has_its_caution():
    frame = pd.DataFrame({"t": np.arange(1, 41), "y": 1, "x": [1] + [0] * 39})
    assert "Log-rank p < 0.001 — An expected count" in said(
        frame.epi.plot.survival("x", "y", time="t", p_value=True)
    )


def test_a_forest_marks_only_the_estimates_that_have_a_caution():
    frame = pe.from_counts([[[2, 9], [3, 12]], [[40, 50], [30, 70]]])
    ax = frame.epi.odds_ratio("exposure", "outcome", by="stratum").epi.plot.forest(language="pt")
    assert [text.endswith("ᵃ") for text in texts(ax) if "; " in text and "(" in text] == [True, False]
    assert "ᵃ Uma" in said(ax)


def test_the_other_figures_have_their_cautions():
    assert "under 20 cases" in said(COHORT.epi.plot.roc("age", "heart_disease"))
    result = pe.datasets.simulated_cohort(150).epi.balance("diabetes", ["age", "smoking", "bmi"])
    assert result.note.str.contains("over 0.1").any()
    assert "over 0.1 after weighting" in said(result.epi.plot.balance())


@pytest.mark.parametrize(
    "draw",
    [
        lambda frame: frame.epi.plot.bar("exposure", "outcome", suppress=5),
        lambda frame: frame.epi.plot.bar("exposure", "outcome", values="row_percent", suppress=5),
        lambda frame: frame.epi.odds_ratio("exposure", "outcome").epi.plot.forest(
            columns="counts", suppress=5
        ),
        lambda frame: frame.epi.plot.balance("exposure", "outcome", suppress=5),
        lambda frame: frame.assign(t=np.where(frame.outcome == frame.outcome[0], 1, 4)).epi.plot.survival(
            "exposure", "outcome", time="t", ticks=[0, 2, 4], p_value=True, suppress=5
        ),
    ],
)
def test_two_studies_with_the_same_totals_draw_the_same_figure(draw):
    ax = draw(SMALL)
    assert "Counts from 1 to 4 are hidden" in said(ax)
    assert drawn(ax) == drawn(draw(pe.from_counts([[3, 40], [19, 51]])))
    assert drawn(ax) != drawn(draw(LARGE))


def test_an_epidemic_curve_hides_a_small_day_and_a_partner():
    def draw(*cases):
        frame = pd.DataFrame({"on": pd.date_range("2024-05-01", periods=4), "n": cases})
        return frame.epi.plot.epidemic_curve("on", weights="n", suppress=5)

    ax = draw(2, 30, 21, 9)
    assert [bar.get_height() for bar in ax.containers[0]] == [0, 30, 21, 0]
    assert {"<5", "*"} <= set(texts(ax))
    assert texts(ax) == texts(draw(3, 30, 21, 8))


def test_what_cannot_be_protected_is_refused():
    for draw in (pe.plot.mosaic, pe.plot.spine):
        with pytest.raises(pe.InputError, match=r"plot\.bar"):
            draw(SMALL, "exposure", "outcome", suppress=5)
        assert drawn(draw(LARGE, "exposure", "outcome", suppress=5)) == drawn(
            draw(LARGE, "exposure", "outcome")
        )
    with pytest.raises(pe.InputError, match="ROC curve"):
        COHORT.epi.plot.roc("age", "heart_disease", suppress=5)
    with pytest.raises(pe.InputError, match="marks="):
        COHORT.epi.plot.survival(None, "heart_disease", time="years", marks=True, suppress=5)
