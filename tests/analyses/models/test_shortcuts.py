"""The quick ways for many groups and many rows give what the plain way gives."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import pandas_epi as pe
from pandas_epi.data.design import variables
from pandas_epi.data.source import Source
from pandas_epi.pipeline.models import together
from pandas_epi.stats.models import profiles, responses


def people(size, groups):
    rng = np.random.default_rng(groups)
    g, x = rng.integers(0, groups, size), rng.normal(50, 10, size)
    dose = rng.choice(["a", "b", "c"], size, p=[0.6, 0.3, 0.1])
    y = rng.random(size) < expit(-1 + (x - 50) * (g % 5) / 30 + (dose == "b"))
    return pd.DataFrame(
        {
            "g": g,
            "x": x,
            "dose": dose,
            "y": y,
            "n": rng.integers(0, 3, size),
            "years": rng.exponential(2, size),
        }
    )


@pytest.mark.parametrize(
    "fit",
    [
        lambda frame: frame.epi.fit.logistic("y", ["x", "dose", "n"], by="g"),
        lambda frame: frame.epi.fit.logistic("y", ["x", "dose", ("x", "dose")], by="g", weights="n"),
        lambda frame: frame.epi.fit.poisson("y", ["x", "dose"], time="years", by="g", method="profile"),
    ],
)
def test_groups_together_equal_groups_one_by_one(fit, monkeypatch):
    frame = people(3000, 25)
    # Groups with no events, a constant, separation, a number that is a flag, an absent level and a far value.
    frame.loc[frame.g == 0, "y"] = False
    frame.loc[frame.g == 1, "x"] = 0.1
    frame.loc[frame.g == 2, "y"] = frame.x > 50
    frame.loc[frame.g == 3, "n"] = frame.n.clip(0, 1)
    frame.loc[frame.g == 4, "dose"] = frame.dose.replace("c", "a")
    frame.loc[frame.index[frame.g == 5][0], "x"] = 1e9
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pe.EpiWarning)
        quick = fit(frame)
        assert 10 < len(together.usual_fits(quick._fits.setup, quick._fits.terms)) < 23
        monkeypatch.setattr(together, "_FEWEST_GROUPS", 10**6)
        plain = fit(frame)
    for view in (pe.Model.tidy, pe.Model.test, lambda model: model.glance().drop(columns="iterations")):
        pd.testing.assert_frame_equal(view(quick), view(plain), rtol=1e-8, atol=1e-10)


@pytest.mark.parametrize("size", [40, 400, 20_000])
def test_profile_limits_by_newton_equal_those_by_search(size, monkeypatch):
    frame = people(size, 5)
    quick = frame.epi.logistic("y", ["x", "n"], method="profile", null=1.1)
    monkeypatch.setattr(profiles, "_MOST_STEPS", 0)
    pd.testing.assert_frame_equal(
        quick, frame.epi.logistic("y", ["x", "n"], method="profile", null=1.1), rtol=1e-8
    )


def test_a_start_from_a_sample_changes_nothing(monkeypatch):
    frame = people(160_000, 5)
    quick = frame.epi.poisson("y", ["x", "dose"])
    monkeypatch.setattr(responses, "_MANY_ROWS", 10**9)
    pd.testing.assert_frame_equal(quick, frame.epi.poisson("y", ["x", "dose"]), rtol=1e-8)


def test_a_table_1_of_numbers_that_never_repeat_equals_that_of_their_levels():
    frame = people(3000, 3).assign(years=lambda own: own.years.mask(own.index % 50 == 0))
    for options in ({}, {"weights": "n"}):
        # As objects, the numbers are listed as levels.
        quick, plain = (
            each.epi.table_one(["x", "years"], by="g", p_values=True, **options)
            for each in (frame, frame.astype({"x": object, "years": object}))
        )
        pd.testing.assert_frame_equal(quick, plain, rtol=1e-10)


def test_flags_are_collapsed_without_being_read_as_floats(monkeypatch):
    frame = people(5000, 2).assign(old=lambda own: own.x > 50)
    read, numbers = [], Source.numbers
    monkeypatch.setattr(
        Source, "numbers", lambda self, name, role: read.append(name) or numbers(self, name, role)
    )
    quick = frame.epi.logistic("y", ["g", "old", "n"])
    assert read == ["n"]
    monkeypatch.setattr(variables, "_SAMPLE_ROWS", 10**9)
    pd.testing.assert_frame_equal(quick, frame.epi.logistic("y", ["g", "old", "n"]), rtol=1e-8)
