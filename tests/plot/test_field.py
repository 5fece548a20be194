import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from tests.helpers import close
from tests.plot.test_plots import check_legible, texts

TRIAL = pe.datasets.simulated_trial()


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def test_the_forest_of_subgroups_is_the_one_that_trials_print():
    result = TRIAL.epi.subgroups("arm", "admitted", ["sex", "region"], measure="hazard_ratio", time="months")
    ax = result.epi.plot.forest(favours=("drug", "placebo"))
    bold = [label.get_text() for label in ax.get_yticklabels() if label.get_fontweight() == "bold"]
    assert bold == ["Overall", "sex", "region"]
    assert {
        f"{result.events[0]}/800",
        f"{result.events_ref[0]}/800",
        "← Favours drug",
        "Favours placebo →",
    } <= set(texts(ax))
    assert texts(ax).count(f"{result.interaction_p_value.iloc[-1]:.3f}") == 1
    assert [line.get_xdata()[0] for line in ax.get_lines()[:2]] == [1, result.estimate[0]]
    check_legible(ax)


@pytest.mark.parametrize("language", ["en", "pt"])
def test_long_labels_and_forty_rows_do_not_collide(language):
    rng = np.random.default_rng(0)
    columns = {
        f"Left ventricular ejection fraction at the screening visit, number {at}": rng.choice(
            ["under 30% of the volume", "b", "c"], 1600
        )
        for at in range(10)
    }
    result = TRIAL.assign(**columns).epi.subgroups(
        "arm", "admitted", list(columns), measure="risk_difference"
    )
    check_legible(result.epi.plot.forest(favours=("the new drug", "usual care alone"), language=language))


def test_a_forest_takes_the_reports_columns():
    table = TRIAL.epi.effect_table(["sex", "severity"], "admitted", adjust="age")
    ax = table.epi.plot.forest(columns=["counts", "p_value"])
    assert set(table.epi.report().to_frame().to_numpy()[:, 1:].ravel()) - {""} <= set(texts(ax))
    check_legible(ax)


def test_bars_touch_and_stack():
    frame = pe.datasets.oswego()
    ax, expected = (
        frame.epi.plot.epidemic_curve("onset", "2h", by="sex"),
        frame.epi.epidemic_curve("onset", "2h", by="sex"),
    )
    lower, upper = ax.containers
    assert [bar.get_height() for bar in (*lower, *upper)] == expected["count"].tolist()
    assert [bar.get_y() for bar in upper] == [bar.get_height() for bar in lower]
    assert [bar.get_x() + bar.get_width() for bar in lower[:-1]] == [bar.get_x() for bar in lower[1:]]


@pytest.mark.parametrize(
    ("interval", "days"),
    [("day", 1), ("day", 45), ("day", 400), ("week", 900), ("month", 2000), ("year", 9000), ("6h", 5)],
)
def test_dates_on_the_axis_do_not_collide(interval, days):
    frame = pd.DataFrame({"onset": pd.date_range("2019-11-17 03:00", periods=days)})
    check_legible(frame.epi.plot.epidemic_curve("onset", interval, language="pt"))


def test_the_area_under_the_drawn_curve_is_the_auc():
    ax = TRIAL.epi.plot.roc(["age", "severity"], "admitted")
    areas = [
        np.diff(line.get_xdata()) @ np.convolve(line.get_ydata(), [0.5, 0.5], "valid") / 1e4
        for line in ax.get_lines()[1:]
    ]
    assert areas == close(TRIAL.epi.auc(["age", "severity"], "admitted").estimate[:2].tolist())
    check_legible(ax)


def test_a_missing_count_is_marked_in_the_figure_and_the_report():
    frame = pd.DataFrame({"day": pd.date_range("2024-05-01", periods=3), "n": [30, None, 41]})
    with pytest.warns(pe.EpiWarning, match="missing count"):
        curve = frame.epi.epidemic_curve("day", weights="n")
    assert [text.get_position() for text in curve.epi.plot.epidemic_curve().texts] == [(1.5, 0)]
    for options in ({}, {"suppress": 5}):
        text = curve.epi.report(**options).to_text()
        assert "41" in text
        assert "Not known" in text
