import matplotlib.pyplot as plt
import pytest

import pandas_epi as pe
from tests.analyses.survival.data import COMPETING, FOLLOWED
from tests.helpers import close


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize(
    ("outcome", "options"), [("sick", {}), ("status", COMPETING), ("sick", {"entry": "entry"})]
)
def test_curves_and_numbers_at_risk_are_the_datas(outcome, options):
    ax = FOLLOWED.epi.plot.survival("dose", outcome, time="time", ticks=[0, 5, 12], **options)
    steps = [line for line in ax.get_lines() if line.get_drawstyle() == "steps-post"]
    expected = FOLLOWED.epi.survival(outcome, time="time", by="dose", at=5, **options).estimate
    assert [line.get_ydata()[line.get_xdata() <= 5][-1] for line in steps] == close(list(100 * expected))
    entry = FOLLOWED.entry if "entry" in options else 0
    counted = [
        (tick, str(((FOLLOWED.dose == dose) & (FOLLOWED.time >= tick) & (entry < max(tick, 0.5))).sum()))
        for dose in range(3)
        for tick in (0, 5, 12)
    ]
    assert [(text.xy[0], text.get_text()) for text in ax.texts if text.get_text().isdigit()] == counted


def test_no_text_collides_or_leaves_the_figure():
    frame = FOLLOWED.assign(group=(FOLLOWED.clinic % 5).map("A long name for $group {}$".format))
    ax = frame.epi.plot.survival("group", "sick", time="time", p_value=True, language="pt")
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in [*ax.texts, ax.xaxis.label, *ax.get_xticklabels()]]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert all(ax.figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_the_figure_warns_of_those_left_out():
    with pytest.warns(pe.EpiWarning, match="missing values: 2"):
        FOLLOWED.assign(time=FOLLOWED.time.mask(FOLLOWED.index < 2)).epi.plot.survival(
            None, "sick", time="time"
        )


def test_schoenfeld_draws_the_chosen_coefficient():
    model = FOLLOWED.epi.fit.cox("sick", ["x", "dose"], time="time", categorical="dose")
    ax = pe.plot.schoenfeld(model, "dose", 2)
    assert ax.get_lines()[0].get_ydata().mean() == close(model.tidy().coefficient.iloc[-1], 1e-6)
    assert ax.get_title("left").startswith("dose: 2 vs 0 (all levels: p = ")
