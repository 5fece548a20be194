"""The figure of a dose-response curve, and splines in other figures. The people are simulated."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from tests.helpers import close

COHORT = pe.datasets.simulated_cohort()
CURVE = COHORT.epi.dose_response("bmi", "heart_disease", "age", reference=25)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def curves(ax):
    return [line for line in ax.get_lines() if len(line.get_xdata()) > 2]


def bars(ax):
    (strip,) = ax.child_axes
    return [patch.get_data() for patch in strip.patches if patch.get_fill()]


def test_the_curve_band_reference_and_tests_are_the_results():
    ax = CURVE.epi.plot.dose_response()
    (line,) = curves(ax)
    assert ax.get_yscale() == "log"
    assert line.get_xydata() == close(CURVE[["exposure_value", "estimate"]].to_numpy())
    corners = set(map(tuple, ax.collections[0].get_paths()[0].vertices))
    for limit in ("conf_low", "conf_high"):
        assert set(zip(CURVE.exposure_value, CURVE[limit].fillna(1), strict=True)) <= corners
    assert [[25, 1]] in [each.get_xydata().tolist() for each in ax.get_lines()]
    assert (
        ax.get_title("right")
        == f"Overall p = {CURVE.overall_p_value[0]:.3f}; non-linearity p = {CURVE.nonlinearity_p_value[0]:.3f}"
    )


def test_the_histogram_is_the_datas():
    ((heights, edges, _),) = bars(CURVE.epi.plot.dose_response())
    known = COHORT.bmi.dropna()
    assert heights * np.diff(edges) == close(100 * np.histogram(known, edges)[0] / len(known))


def test_suppression_leaves_no_small_bar():
    frame = COHORT.iloc[:150]
    ax = frame.epi.plot.dose_response("bmi", "heart_disease", suppress=10)
    ((_, edges, _),) = bars(ax)
    counts = np.histogram(frame.bmi.dropna(), [-np.inf, *edges, np.inf])[0]
    assert len(counts) > 5
    assert counts[counts > 0].min() >= 10


def test_groups_are_overlaid_and_no_text_collides():
    frame = COHORT.assign(group=COHORT.sex.astype(str).map("_A long name for the $group {}$".format))
    ax = frame.epi.plot.dose_response("age", "bmi", by="group", language="pt")
    assert ax.get_yscale() == "linear"
    assert len(curves(ax)) == len(bars(ax)) == 2
    assert all("não linearidade: p" in text.get_text() for text in ax.get_legend().get_texts())
    (strip,) = ax.child_axes
    texts = [*ax.texts, *strip.texts, ax.get_legend(), ax.yaxis.label, strip.xaxis.label, strip.yaxis.label]
    # The layout is made again for each file that is saved.
    for _ in range(2):
        ax.figure.canvas.draw()
        boxes = [text.get_window_extent() for text in texts]
        assert all(box.count_overlaps(boxes) == 1 for box in boxes)
        assert all(ax.figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_crude_and_adjusted_curves_share_a_histogram():
    crude = COHORT.epi.dose_response("bmi", "heart_disease", reference=25)
    ax = pd.concat([crude, CURVE]).epi.plot.dose_response()
    assert [text.get_text().split(" (")[0] for text in ax.get_legend().get_texts()] == [
        "Crude",
        "Adjusted for age",
    ]
    assert len(bars(ax)) == 1


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (COHORT, "takes a result"),
        (CURVE.iloc[:3], "at least 5 values"),
        (pd.concat([CURVE, CURVE]), "told apart"),
        (pd.concat([CURVE, CURVE.assign(exposure="age")]), "one exposure"),
    ],
)
def test_refusals(frame, message):
    with pytest.raises(pe.InputError, match=message):
        pe.plot.dose_response(frame)


def test_a_forest_plot_gives_a_spline_its_test_and_no_marker():
    result = COHORT.epi.logistic("heart_disease", ["age", "bmi"], splines="bmi")
    ax = result.epi.plot.forest()
    assert f"Spline, p = {result.overall_p_value[2]:.3f}" in [text.get_text() for text in ax.texts]
    markers = [
        line.get_xdata() for line in ax.get_lines() if line.get_marker() == "s" and len(line.get_xdata())
    ]
    assert markers == [[result.estimate[1]]]
    with pytest.raises(pe.InputError, match=r"plot\.dose_response"):
        result.query("term == 'bmi'").epi.plot.forest()


def test_a_splines_residuals_are_not_called_hazard_ratios():
    model = COHORT.epi.fit.cox("heart_disease", "bmi", time="years", splines="bmi")
    ax = pe.plot.schoenfeld(model, "bmi", "nonlinear 1")
    assert ax.get_ylabel() == "Coefficient of the spline"
    assert "whole curve" in ax.get_title("left")
