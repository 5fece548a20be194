"""Simulated follow-up, and what R gives for it."""

import json

import numpy as np
import pandas as pd

from tests.helpers import DATA, read

FOLLOWED = read("simulated_follow_up")
IN_R = json.loads((DATA.parent / "survival_from_r.json").read_text())
COMPETING = {"event": 1, "competing": 2}
LIMITS = ["estimate", "conf_low", "conf_high"]


def agrees(result, expected, rtol=1e-8):
    for name, values in expected.items():
        np.testing.assert_allclose(
            result[name], [np.nan if each == "NA" else each for each in values], rtol, err_msg=name
        )


def people(time, sick, **more):
    return pd.DataFrame({"time": time, "sick": sick, **more})


def in_two_rows(frame, start):
    """Each person's follow-up, cut at a time of their own, shuffled."""
    frame = frame.assign(id=range(len(frame)), start=start)
    cut = np.floor((frame.start + frame.time) / 2)
    inside = cut > frame.start
    early = frame.assign(time=cut, sick=0, status=0)[inside]
    return pd.concat([early, frame.assign(start=cut.where(inside, frame.start))]).sample(
        frac=1, random_state=0
    )
