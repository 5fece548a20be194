"""The times at which curves are read. All data are simulated."""

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from tests.helpers import close, only


def trial(last_day):
    days = [400, 800, *[last_day] * 18]
    return pd.DataFrame({"days": days * 2, "died": [1, 1, *[0] * 18] * 2, "arm": np.repeat([0, 1], 20)})


@pytest.mark.parametrize(
    ("time", "at"),
    [
        (lambda days: pd.to_timedelta(days, "D"), 5),
        (lambda days: days / 365.25, 5),
        (lambda days: (days / 365.25).round(3), 5),
        (lambda days: days / 30.4375, 60),
        (lambda days: days, 5 * 365.25),
    ],
)
def test_five_calendar_years_reach_five_years_and_a_day_less_does_not(time, at):
    whole, short = (trial(day).assign(t=lambda frame: time(frame.days)) for day in (1826, 1825))
    row = only(whole.epi.survival("died", time="t", at=at))
    assert (row.estimate, row.at_risk, row.note) == (close(0.9), 36, "")
    mean = only(whole.epi.survival_time("died", time="t", at=at, measure="restricted_mean")).estimate
    assert mean / at == close(0.9 + 0.05 * 1200 / 1826.25, 1e-4)
    assert whole.epi.survival_effect("arm", "died", time="t", at=at).estimate.tolist() == close([0, 1, 0])
    assert np.isnan(only(short.epi.survival("died", time="t", at=at)).estimate)


def test_too_many_times_are_refused():
    frame = trial(1826).assign(person=range(40))
    with pytest.raises(pe.LimitError, match="over 1,000,000 times"):
        frame.epi.survival("died", time="days", at=range(10**10))
    with pytest.raises(pe.LimitError, match="4,000,000 rows"):
        frame.epi.survival("died", time="days", at=np.arange(100_000), by="person")
    with pytest.raises(pe.LimitError, match="over 2,000 times"):
        frame.epi.survival_time("died", time="days", at=range(3000))
    with pytest.raises(pe.LimitError, match="over 2,000 times"):
        frame.epi.survival_effect("arm", "died", time="days", at=range(3000))
