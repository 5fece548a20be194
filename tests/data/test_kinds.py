"""A column is of one kind in every call, whatever its dtype, the order of its rows, or its engine."""

import datetime
import warnings
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from dask import dataframe as dd

import pandas_epi as pe

# More rows than any sample that could be taken for the whole.
SIZE = 2600
RNG = np.random.default_rng(0)
Y = RNG.integers(0, 2, SIZE)


def drawn(*values):
    return pd.Series(np.sort(RNG.integers(0, len(values), SIZE))).map(dict(enumerate(values)))


def with_blank(column):
    return column.astype(object).mask(column.index == 7, " ")


PARITY, AGE, FLAG = drawn(*range(8)), drawn(*range(20, 45)), drawn(0, 1)
# Its third value comes only at the very end.
LATE = FLAG.mask(FLAG.index >= SIZE - 30, 5)
NUMERIC = ["int8", "uint64", "float32", "Int64", "Float64", "int64[pyarrow]", object]
TEXT = [object, "string", "string[pyarrow]"]
COLUMNS = {
    "number": [
        *(PARITY.astype(dtype) for dtype in NUMERIC),
        *(AGE.astype(str).astype(dtype) for dtype in TEXT),
        with_blank(PARITY),
        with_blank(AGE.astype(str)),
        PARITY.map(Decimal),
        LATE,
        drawn(*(f"{value},5" for value in range(12))),
    ],
    "flag": [
        *(FLAG.astype(dtype) for dtype in [*NUMERIC, bool, "boolean", "category", str]),
        with_blank(FLAG),
        with_blank(FLAG == 1),
        drawn("no", "No ", "YES", "yes"),
    ],
    "category": [
        *(drawn("a", "b", "c").astype(dtype) for dtype in [*TEXT, "category"]),
        PARITY.astype(str),
        PARITY.astype("category"),
        drawn(1, "1", 2, 3).astype(object),
    ],
    "date": [
        drawn(*(datetime.date(2020, 1, day) for day in range(1, 26))),
        drawn(*pd.date_range("2020-01-01", periods=25)),
    ],
}
CASES = [
    pytest.param(kind, column, id=f"{kind}-{at}-{column.dtype}")
    for kind, columns in COLUMNS.items()
    for at, column in enumerate(columns)
]
ENGINES = {
    "polars": pl.from_pandas,
    "pyarrow": pa.Table.from_pandas,
    "duckdb": duckdb.from_df,
    "dask": lambda frame: dd.from_pandas(frame, npartitions=3),
}


def kind_seen(call):
    """By the levels that a call's rows have for the column."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pe.EpiWarning)
            result = call()
    except pe.InputError as error:
        return "date" if "holds dates" in str(error) else str(error)
    if "date" in set(result.get("value_unit", ())):
        return "date"
    levels = set(result.level) - {""}
    if levels & {"1", "True", "yes"} and len(levels) <= 2:
        return "flag"
    return "category" if levels else "number"


def kinds_seen(frame):
    calls = [
        lambda: pe.table_one(frame, "c"),
        lambda: pe.logistic(frame, "y", "c"),
        lambda: pe.poisson(frame, "y", formula="c"),
        lambda: pe.effect_table(frame, "c", "y"),
    ]
    return {kind_seen(call) for call in calls}


@pytest.mark.parametrize(("kind", "column"), CASES)
def test_every_call_in_any_row_order(kind, column):
    frame = pd.DataFrame({"c": column, "y": Y})
    for rows in (frame, frame[::-1], frame.sample(frac=1, random_state=0)):
        assert kinds_seen(rows) == {kind}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("kind", "column"),
    [
        *(("number", each) for each in (PARITY, LATE, AGE.astype(str))),
        *(("flag", each) for each in (FLAG, FLAG == 1, drawn("no", "yes"))),
        *(("category", each) for each in (drawn("a", "b", "c"), PARITY.astype(str))),
        ("date", COLUMNS["date"][1]),
    ],
)
def test_every_engine(engine, kind, column):
    assert kinds_seen(ENGINES[engine](pd.DataFrame({"c": column, "y": Y}))) == {kind}


def test_a_row_that_holds_no_one_has_no_say():
    frame = pd.DataFrame({"c": [0, 0, 1, 1, 9], "y": [0, 1, 0, 1, 1], "n": [5, 7, 9, 4, 0]})
    assert kind_seen(lambda: frame.epi.logistic("y", "c", weights="n")) == "flag"
    assert kind_seen(lambda: frame.epi.table_one("c", weights="n")) == "flag"
