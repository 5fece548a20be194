"""The calls in calls.txt, as a user wrote them against the release, and the simulated data that they run on."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import pandas_epi as pe

FOLDER = Path(__file__).parent
CALLS = (FOLDER / "calls.txt").read_text(encoding="utf-8").splitlines()


def frames():
    # The legacy generator's stream is the same under every numpy.
    random = np.random.RandomState(0)
    s, g = random.randint(1, 4, 400), random.randint(0, 2, 400)
    x = random.binomial(2, 0.2 + 0.12 * s)
    coded = pd.DataFrame({"x": x, "y": random.binomial(1, 0.1 + 0.12 * x + 0.06 * s), "s": s, "g": g})
    coded = coded.assign(t=(x > 0) * 1, u=(s > 1) * 1, years=1 + x / 4 + s / 8)
    people = pe.datasets.simulated_cohort(1500)
    people["obese"] = (people.bmi >= 30).astype("boolean").mask(people.bmi.isna())
    people["band"] = pd.cut(people.age, [30, 50, 60, 80]).cat.rename_categories(str)
    return {"coded": coded, "people": people}


def run(call, data):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pe.EpiWarning)
        return eval(call, {"pe": pe, **data})
