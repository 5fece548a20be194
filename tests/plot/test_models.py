"""Figures of ordered outcomes, counts and curves. The people are simulated."""

import matplotlib.pyplot as plt
import pytest

from tests.helpers import close
from tests.plot.test_dose_response import bars
from tests.report.test_model_wording import LONG_NAMES, PEOPLE, SEPARATED


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def test_joint_tests_are_no_one_curves_own():
    legend = (
        PEOPLE.epi.dose_response("age", "grade", measure="multinomial").epi.plot.dose_response().get_legend()
    )
    assert [each.get_text() for each in legend.get_texts()] == ["1 vs 0", "2 vs 0", "3 vs 0"]
    assert legend.get_title().get_text().count("levels together\n(overall p") == 1


def test_each_whole_number_has_its_own_bar():
    ((heights, edges, _),) = bars(PEOPLE.epi.dose_response("year", "died").epi.plot.dose_response())
    assert heights == close(100 * PEOPLE.year.value_counts(normalize=True).sort_index().to_numpy())
    assert edges[[0, -1]].tolist() == [1980.5, 1993.5]


def test_long_levels_leave_a_forest_plot_its_room():
    ax = LONG_NAMES.epi.multinomial("grade", "x").epi.plot.forest()
    ax.figure.draw_without_rendering()
    assert ax.get_window_extent().width / ax.figure.dpi > 2.5


def test_a_test_has_its_mark_and_a_dash_its_reason():
    frame = SEPARATED.assign(ward=SEPARATED.ward.mask((SEPARATED.index > 380) & (SEPARATED.x == 0), "c"))
    ax = frame.epi.subgroups("x", "visits", "ward", measure="negative_binomial").epi.plot.forest()
    texts = [each.get_text() for each in ax.texts]
    (dash,) = (each for each in texts if each.startswith("—"))
    (tested,) = (each for each in texts if each.startswith("0.") and "(" not in each)
    assert f"{dash[-1]} Not estimable" in " ".join(texts)
    assert f"{tested[-1]} The test of interaction leaves out" in " ".join(texts)
