"""Figures: what is drawn where, and that no text is clipped or overlaps."""

import itertools

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

import pandas_epi as pe
from pandas_epi.plot.canvas import colours
from tests.calls import CALLS, cohort
from tests.helpers import close, counted

COHORT = pe.datasets.simulated_cohort(600)
MODEL = COHORT.epi.fit.logistic("heart_disease", ["smoking", "age"])
AWKWARD = pd.DataFrame({"$x$": ["$1 or $2", "_a", "5% & up"] * 4, "y_$": ["_no", "$yes$"] * 6})


def texts(ax):
    return [text.get_text() for text in ax.findobj(Text) if text.get_text().strip()]


def check_legible(ax):
    ax.figure.canvas.draw()
    ticks = [
        label
        for axis, (low, high) in ((ax.xaxis, ax.get_xlim()), (ax.yaxis, sorted(ax.get_ylim())))
        for at, label in zip(axis.get_ticklocs(), axis.get_ticklabels(), strict=True)
        if low <= at <= high
    ]
    legend = [*ax.get_legend().get_texts(), ax.get_legend().get_title()] if ax.get_legend() else []
    boxes = [
        Text.get_window_extent(text)
        for text in [*ax.texts, *ticks, *legend, ax.xaxis.label, ax.yaxis.label]
        if text.get_text().strip()
    ]
    page = ax.figure.bbox.padded(1)
    assert all(page.contains(*box.min) and page.contains(*box.max) for box in boxes)
    assert not any(
        one.padded(-1).overlaps(other.padded(-1)) for one, other in itertools.combinations(boxes, 2)
    )


def marks(ax, marker):
    return [
        tuple(line.get_xydata()[0])
        for line in ax.lines
        if line.get_marker() == marker and len(line.get_xdata())
    ]


def test_forest_of_strata():
    result = counted((0, 25, 6, 19), (30, 40, 50, 10), (3, 4, 5, 2), (8, 0, 4, 4)).epi.stratified(
        "x", "y", "s", weights="n"
    )
    ax = result.epi.plot.forest()
    assert ax.get_xscale() == "log"
    assert marks(ax, "s") == [(result.estimate[row], row) for row in (1, 2, 4)]
    assert (marks(ax, "<"), marks(ax, ">")) == ([(ax.get_xlim()[0], 0)], [(ax.get_xlim()[1], 3)])
    sizes = [line.get_markersize() for line in ax.lines if line.get_marker() == "s" and len(line.get_xdata())]
    assert sizes[0] > sizes[1]
    (diamond,) = ax.patches
    assert diamond.get_xy()[:3, 0].tolist() == close(
        result.iloc[-1][["conf_low", "estimate", "conf_high"]].tolist()
    )
    assert "0.00 (0.00–0.75)" in texts(ax)


def test_forest_options():
    _, own = plt.subplots(layout="constrained")
    result = COHORT.epi.risk_difference("smoking", "heart_disease")
    ax = pe.plot.forest(result, ax=own, labels={"current": "Fuma"}, language="pt", limits=(-5, 8))
    assert (ax, ax.get_xscale(), ax.get_xlim()) == (own, "linear", (-5, 8))
    assert {"Fuma", "Diferença de riscos, pontos %"} <= set(texts(ax))
    assert marks(ax, "s")[0][0] == close(100 * result.estimate[0])
    with pytest.raises(pe.InputError, match="needs estimates"):
        COHORT.epi.association_test("smoking", "heart_disease").epi.plot.forest()


@pytest.mark.parametrize(
    "call", list({call.name: call for call in CALLS if "estimate" in call(cohort(0))}.values()), ids=str
)
def test_a_forest_of_any_estimates_is_legible(call):
    check_legible(call(cohort(0)).epi.plot.forest())


def test_pictures_of_counts():
    table = pd.crosstab(COHORT.smoking, COHORT.heart_disease).to_numpy()[:, ::-1]
    bars = COHORT.epi.plot.bar("smoking", "heart_disease").patches
    assert [bar.get_height() for bar in bars] == table.T.ravel().tolist()
    for draw in (pe.plot.mosaic, pe.plot.spine):
        areas = np.array(
            [
                tile.get_width() * tile.get_height()
                for tile in draw(COHORT, "smoking", "heart_disease").patches
            ]
        )
        assert (areas / areas.sum() * 600).tolist() == close(table.T.ravel().tolist())
    frame = COHORT.assign(smoking=COHORT.smoking.mask(COHORT.index < 4))
    assert "missing values: 4" in frame.epi.plot.bar("smoking", "heart_disease").get_xlabel()


@pytest.mark.parametrize("name", ["bar", "mosaic", "spine"])
def test_pictures_of_counts_are_legible_and_keep_text_as_typed(name):
    draw = getattr(pe.plot, name)
    check_legible(draw(pe.datasets.histology(), "smoking", "diagnosis"))
    check_legible(draw(COHORT, "education", "heart_disease", "sex", language="pt"))
    ax = draw(AWKWARD, "$x$", "y_$")
    check_legible(ax)
    assert {"$1 or $2", "_a", "_no", "$yes$", "y_$"} <= set(texts(ax))
    assert not any(text.get_parse_math() for text in ax.findobj(Text) if "$" in text.get_text())


@pytest.mark.parametrize(
    ("name", "options", "column"),
    [
        ("residuals", {}, "deviance_residual"),
        ("residuals", {"kind": "pearson"}, "residual"),
        ("leverage", {}, "leverage"),
        ("displacement", {}, "displacement"),
        ("delta_beta", {"term": "smoking[current]"}, "delta_beta_smoking[current]"),
    ],
)
def test_index_plots_label_the_extremes(name, options, column):
    table = MODEL.diagnostics()
    ax = getattr(table.epi.plot, name)(**options)
    np.testing.assert_array_equal(ax.collections[0].get_offsets(), table[["pattern", column]])
    assert [int(text.get_text()) for text in ax.texts] == table.pattern[
        table[column].abs().nlargest(3).index
    ].tolist()
    check_legible(ax)


def test_normal_plot():
    table = MODEL.diagnostics()
    ax = pe.plot.normal(MODEL)
    x, y = ax.collections[0].get_offsets().T
    assert y.tolist() == close(sorted(table.deviance_residual / np.sqrt(1 - table.leverage)))
    assert x[0] == close(-x[-1])
    check_legible(ax)


@pytest.mark.parametrize("count", [2, 3, 6])
def test_colours_differ_in_greyscale(count):
    rgb = np.array([plt.matplotlib.colors.to_rgb(colour) for colour in colours(count)])
    assert np.diff(rgb @ [0.299, 0.587, 0.114]).min() > 0.1
