"""Degenerate frames through every call: a valid result or one of our errors, and never a stray warning."""

import datetime
import decimal
import inspect
import os
import warnings
import zlib
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import pandas_epi as pe
from pandas_epi.result.glossary import GLOSSARY
from tests.calls import EVERY_CALL, PLANS, Call

# Raise it for a longer search.
ROUNDS = int(os.environ.get("PANDAS_EPI_TEST_ROUNDS", "5"))
DTYPES = [
    "float64",
    "float32",
    "float16",
    "Int64",
    "UInt8",
    "Float64",
    "boolean",
    "category",
    "object",
    "string",
]
DTYPES += [
    "string[pyarrow]",
    "double[pyarrow]",
    "Sparse[float]",
    "complex128",
    "timedelta64[s]",
    "datetime64[s]",
]
ODD_VALUES = [
    np.inf,
    -1,
    0.5,
    1e300,
    "?",
    "",
    b"x",
    (1, 2),
    [1],
    None,
    pd.NaT,
    decimal.Decimal(1),
    datetime.date(2020, 1, 1),
]


def typed(dtype):
    def change(column, rng):
        whole = column.astype("Int64")
        return (
            whole > 0
            if dtype == "boolean"
            else column
            if "[s]" not in dtype and dtype != "complex128"
            else column.fillna(0)
        ).astype(dtype)

    return change


def with_odd_value(column, rng):
    values = column.tolist()
    values[:1] = [ODD_VALUES[rng.integers(len(ODD_VALUES))]][: len(values)]
    return pd.Series(values, column.index, dtype=None if rng.random() < 0.5 else object)


COLUMN_CHANGES = [
    *map(typed, DTYPES),
    *[with_odd_value] * 3,
    *[lambda column, rng: column * 0 + rng.integers(2)] * 4,
    *[lambda column, rng: column.mask(rng.random(len(column)) < 0.5)] * 3,
    lambda column, rng: column * np.nan,
    lambda column, rng: pd.Series(None, column.index, dtype=object),
    lambda column, rng: pd.Series(pa.nulls(len(column)), column.index, dtype=pd.ArrowDtype(pa.null())),
    lambda column, rng: column.astype(pd.CategoricalDtype([5, 3, 2, 1, 0], ordered=True)),
    lambda column, rng: pd.cut(column, [-1, 0, 1, 2, 3, 4]),
    lambda column, rng: column.map({0: "no", 1: " Yes", 2: "yes", 3: ""}),
    lambda column, rng: column + np.arange(len(column)),
]


def hostile_frame(rng, call):
    size = rng.choice([0, 1, 2, 3, 5, 8, 12, 30, 30, 60])
    levels = {"x": (0, 3), "y": (0, 2), "t": (0, 2), "u": (0, 2), "s": (1, 4), "g": (0, 2), "years": (0, 4)}
    frame = pd.DataFrame({name: rng.integers(*ends, size) for name, ends in levels.items()})
    frame["n"] = rng.integers(0, 4, size) * 10 ** rng.choice([0, 0, 1, 6, 12, 17]).astype(np.int64)
    if rng.random() < 0.3:
        frame["y"] = [frame.t, (frame.x > 0) * 1, frame.y * frame.t, frame.y * (frame.s > 1)][rng.integers(4)]
    parameters = inspect.signature(getattr(pe, call.name)).parameters
    more = {
        "by": "g",
        "weights": "n",
        "alternative": "less",
        "conf_level": 0.999999,
        "correction": True,
        "null": 0.5,
    }
    options = {
        name: value
        for name, value in more.items()
        if name in parameters and rng.random() < (0.5 if name in ("by", "weights") else 0.1)
    }
    used = [name for name in frame if repr(name) in repr((call.columns, call.options, options))]
    for name in rng.choice(used, min(rng.integers(3), len(used)), replace=False):
        change = COLUMN_CHANGES[rng.integers(len(COLUMN_CHANGES))]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                frame[name] = change(frame[name], rng)
            except (TypeError, ValueError):  # pandas has no such column for these values
                continue
    frame.index = [frame.index, np.zeros(size), pd.MultiIndex.from_arrays([frame.index % 2] * 2)][
        rng.integers(3)
    ]
    return frame, options | call.options


def check_valid(result):
    assert len(result)
    if "note" not in result:
        return
    assert set(result.columns[1:]) <= {*GLOSSARY, *"xytusg"} or "pattern" in result
    numbers = result.reindex(columns=["estimate", "conf_low", "conf_high", "p_value"]).astype(float)
    assert not ((numbers.p_value < 0) | (numbers.p_value > 1)).any()
    assert not (numbers.conf_low > numbers.conf_high).any()
    if "estimate" in result and "hypothesis" not in result:
        unexplained = numbers.estimate.isna() & numbers.p_value.isna() & (result.note == "")
        assert not unexplained.any()


def attempt(job):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pe.EpiWarning)
        try:
            return job()
        except pe.EpiError:
            return None


def rounds(call):
    for seed in range(ROUNDS):
        frame, options = hostile_frame(np.random.default_rng([seed, zlib.crc32(str(call).encode())]), call)
        print(seed, options, frame.dtypes.astype(str).to_dict(), frame.to_dict("list"))
        yield frame, options


@pytest.mark.parametrize("call", EVERY_CALL, ids=str)
def test_analyses(call):
    for frame, options in rounds(call):
        before = frame.copy()
        result = attempt(lambda: getattr(pe, call.name)(frame, *call.columns, **options))  # noqa: B023
        assert repr(frame.to_dict("list")) == repr(before.to_dict("list"))
        if result is not None:
            check_valid(result)
            assert repr(result)
            assert "nan" not in result.epi.to_markdown().split()
            attempt(result.epi.methods_text)
            attempt(result[:1].epi.inline)
            report = attempt(partial(result.epi.report, suppress=5, reference_rows=False, style="jama"))
            assert report is None or "nan" not in report.to_text(width=60).split()


MODEL_JOBS = ("glance", "covariance", "fitted", "test", "select", "diagnostics", "goodness_of_fit")
MODEL_JOBS += ("proportional_hazards", "schoenfeld")


@pytest.mark.parametrize("call", [call for call in EVERY_CALL if call.name in pe.fit.__all__], ids=str)
def test_models(call):
    for frame, options in rounds(call):
        model = attempt(lambda: getattr(pe.fit, call.name)(frame, *call.columns, **options))  # noqa: B023
        if model is not None:
            for name in MODEL_JOBS:
                found = attempt(getattr(model, name))
                if isinstance(found, pe.Result) and len(found):
                    assert found.epi.to_latex()
            predicted = attempt(lambda: model.predict(frame, at=1 if call.name == "cox" else None))  # noqa: B023
            assert predicted is None or call.name == "linear" or not (predicted < 0).any(axis=None)
            attempt(lambda: pe.compare_models(model, model))  # noqa: B023


AWKWARD_DATES = [
    "2020-01-31",
    "2019-12-31 23:59",
    "1900-01-01",
    "2204-02-29",
    "31/01/2020",
    "",
    ".",
    None,
    5,
    np.inf,
]


@pytest.mark.parametrize("seed", range(4 * ROUNDS))
def test_calls_on_dates(seed):
    rng = np.random.default_rng(seed)
    frame, options = hostile_frame(rng, Call("risk", ("y",), {}))
    for name in ("start", "end"):
        values = np.array(AWKWARD_DATES, dtype=object)[
            rng.choice(rng.integers(1, len(AWKWARD_DATES) + 1), len(frame))
        ]
        frame[name] = (
            pd.to_datetime(values, errors="coerce", format="mixed")
            if seed % 2 and values.size and all(isinstance(each, str) for each in values)
            else values
        )
    shared = {name: value for name, value in options.items() if name in ("by", "weights")}
    curve = attempt(
        lambda: pe.epidemic_curve(frame, "start", str(rng.choice(["year", "epiweek", "month"])), **shared)
    )
    assert curve is None or (curve["count"] >= 0).all()
    table = attempt(lambda: pe.split_time(frame, "y", "start", "end", follow_up=[1], **shared))
    assert table is None or not (table.person_years < 0).any()


@pytest.mark.parametrize("name", PLANS)
def test_plans(name):
    for argument in inspect.signature(getattr(pe.plan, name)).parameters:
        for value in (0, -1, 1, 1e-300, 1e300, np.nan, np.inf, "2", None, [], True):
            plan = attempt(lambda: getattr(pe.plan, name)(**PLANS[name] | {argument: value}))  # noqa: B023
            assert plan is None or "nan" not in f"{plan.epi.to_markdown()} {plan.epi.methods_text()}".split()
