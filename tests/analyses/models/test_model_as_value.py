"""A model keeps nothing of the caller's, and can be pickled."""

import gc
import pickle
import subprocess
import sys
import weakref

import numpy as np
import polars as pl
import pytest

import pandas_epi as pe
from tests.helpers import same

Y = "heart_disease"
FITS = [
    lambda df: pe.fit.logistic(df, Y, ["smoking", "bmi", ("smoking", "bmi")], by="sex"),
    lambda df: pe.fit.logistic(df, Y, ["diabetes", "bmi"], strata="clinic", firth=True),
    lambda df: pe.fit.logistic(df, Y, formula="C(smoking) + bs(bmi, df=3) + I(sex == 'male')"),
    lambda df: pe.fit.logistic(df, Y, ["smoking", "bmi"], weights="n").select(),
    lambda df: pe.fit.logistic(pl.from_pandas(df), Y, ["sex", "age"]),
    lambda df: pe.fit.poisson(df, Y, ["sex", "bmi"], time="years", cluster="clinic"),
    lambda df: pe.fit.odds_ratio_regression(df, "diabetes", Y, "education", "education"),
    lambda df: pe.fit.exposure_model(df, "diabetes", Y, confounders="bmi", modifiers="sex"),
]


def people():
    frame = pe.datasets.simulated_cohort(500).dropna()
    return frame.assign(n=2.0, years=frame.years + 0.1, secret="never used")


def assert_alike(one, other):
    same(one.tidy(0.9), other.tidy(0.9))
    same(one.glance(), other.glance())
    same(one.predict_interval(people()), other.predict_interval(people()))


@pytest.mark.parametrize("fit", FITS)
def test_editing_the_frame_changes_nothing(fit):
    frame = people()
    model = fit(frame)
    for name in ("bmi", "years", "n", "age"):
        frame.loc[:, name] = np.arange(1, len(frame) + 1)
    assert_alike(model, fit(people()))
    alive = weakref.ref(frame)
    del frame
    gc.collect()
    assert alive() is None


@pytest.mark.parametrize("fit", FITS)
def test_pickling(fit):
    saved = pickle.dumps(fit(people()))
    assert b"secret" not in saved
    assert_alike(pickle.loads(saved), fit(people()))


def test_a_model_from_another_process_compares():
    code = (
        "import pickle, sys, pandas_epi as pe; df = pe.datasets.simulated_cohort(500);"
        f"pickle.dump(df.epi.fit.logistic('{Y}', 'bmi'), sys.stdout.buffer)"
    )
    small = pickle.loads(subprocess.check_output([sys.executable, "-c", code]))
    large = pe.datasets.simulated_cohort(500).epi.fit.logistic(Y, ["bmi", "sex"])
    assert pe.compare_models(small, large).dof[1] == 1
