"""Other engines give what pandas gives."""

import subprocess
import sys
import warnings
from itertools import product

import dask.dataframe as dd
import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import pandas_epi as pe
from pandas_epi.data.contents.patterns import Hidden
from pandas_epi.data.engines import adapter_for, grouping
from tests.calls import CALLS, cohort
from tests.data.conftest import ENGINES
from tests.helpers import close


def agree(result, expected):
    if "g" in expected:  # a by column keeps its engine's text dtype, with that dtype's missing value
        result, expected = (each.assign(g=each.g.fillna("")) for each in (result, expected))
    pd.testing.assert_frame_equal(result, expected, rtol=1e-8, atol=1e-10, check_dtype=False)


def untidy():
    """Null, NaN and blank text in each role, and a time of each person's own."""
    frame, rng = cohort(1), np.random.default_rng(1)

    def gaps(values, *blanks):
        values = list(values)
        for at in rng.choice(len(values), 12, replace=False):
            values[at] = blanks[at % len(blanks)]
        return pa.array(values)

    return pa.table(
        {
            "x": gaps(frame.x.tolist(), None),
            "t": gaps(
                np.where(frame.x > 0, rng.choice(["Yes", "yes "], len(frame)), "NO").tolist(), None, "", " "
            ),
            "u": gaps((frame.s > 1).tolist(), None),
            "y": gaps(frame.y * 1.0, None, np.nan),
            "s": gaps(frame.s * 1.0, None, np.nan),
            "g": gaps(np.array(["north", "south"])[frame.g].tolist(), None, ""),
            "n": gaps(rng.integers(0, 4, len(frame)).tolist(), None),
            "years": gaps(rng.exponential(2, len(frame)), None, np.nan, 0.0),
            "unused": [[at] for at in range(len(frame))],
        }
    )


UNTIDY = untidy()


@pytest.fixture(scope="module")
def native(load):
    return load(UNTIDY)


@pytest.mark.parametrize("part", range(3))
def test_every_analysis_equals_pandas(native, load, part):
    """All calls read an engine alike, so the engines share them out. Spark, which runs apart, takes them all."""
    calls = list({(call.name, "time" in call.options): call for call in CALLS}.values())
    calls = calls if load.engine == "spark" else calls[ENGINES.index(load.engine) :: 5]
    for call, more in product(calls[part::3], ({}, {"by": "g", "weights": "n"})):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Separation", pe.EpiWarning)
            function = getattr(pe, call.name)
            agree(
                *(
                    function(each, *call.columns, **call.options, **more)
                    for each in (native, UNTIDY.to_pandas())
                )
            )


@pytest.mark.parametrize(
    "job",
    [
        lambda frame: pe.crosstab(frame, "t", "y", "s"),
        lambda frame: pe.odds_ratio(frame=frame, exposure=["t", "u"], outcome="y"),
        lambda frame: pe.risk(frame, "u", by="g"),
        lambda frame: pe.table_one(frame, ["years", "t", "x"], by="g", p_values=True),
        lambda frame: pe.fit.poisson(frame, "y", ["t", "s"], time="years").glance(),
        lambda frame: pe.fit.logistic(frame, "y", ["t", "s", ("t", "s")]).diagnostics(),
        lambda frame: pe.logistic(frame, "y", ["u", "years"], cluster="s"),
        lambda frame: pe.logistic(frame, "y", formula="t + bs(years, knots=[2])"),
        lambda frame: pe.compare_models(
            *(pe.fit.logistic(frame, "y", t, patterns=["x", "s"]) for t in ("x", ["x", "s"]))
        ),
    ],
)
def test_other_results_equal_pandas(native, job):
    agree(job(native), job(UNTIDY.to_pandas()))


def test_only_patterns_come_back(native):
    found = grouping.collect_patterns(adapter_for(native), ["u"], "years")
    assert len(found) <= 6
    assert found[Hidden.REPEATS].sum() == len(UNTIDY)


def test_identifiers_above_floating_point_stay_apart(load):
    table = {
        "set": pa.array([2**60, 2**60, 2**60 + 1, 2**60 + 1, None]),
        "x": [1, 0, 0, 1, 1],
        "y": [1, 0, 1, 0, 1],
    }
    frame = load(table)
    frame = (
        dd.from_pandas(pa.table(table).to_pandas(types_mapper=pd.ArrowDtype))
        if hasattr(frame, "dask")
        else frame
    )
    assert pe.matched(frame, "x", "y", "set").n_strata[0] == 2


def test_refusals(load, native, monkeypatch):
    with pytest.raises(pe.ColumnError, match="Did you mean 'years'"):
        pe.rate(native, "y", time="year")
    with pytest.raises(pe.InputError, match=r"'y' \(12 rows\)"):
        pe.risk(native, "y", missing="raise")
    with pytest.raises(pe.InputError, match="learns a mean or knots"):
        pe.logistic(native, "y", formula="center(x)")
    with pytest.raises(pe.InputError, match="learns a mean or knots"):
        pe.logistic(load(pe.datasets.simulated_cohort()), "heart_disease", formula="sex + bs(age, df=4)")
    with pytest.raises(pe.InputError, match=r"negative value: -2\.0\. "):
        pe.rate(load({"y": [1, 1, 1, 0], "t": [9.0, -2.0, -1.0, 3.0]}), "y", time="t")
    with pytest.raises(pe.InputError, match="No usable rows"):
        pe.rate(load(UNTIDY.slice(0, 0)), "y", time="years")
    monkeypatch.setattr(grouping, "MOST_PATTERNS", 100)
    with pytest.raises(pe.LimitError, match="over 100 distinct values"):
        pe.auc(native, "years", "y")


def test_declared_order_counts_and_order_of_arrival_does_not():
    dose, y = ["some", "much", "little", "much", "little", "some", "much"], [1, 0, 1, 1, 0, 0, 1]
    order = ["some", "little", "much"]
    declared = pd.DataFrame({"dose": pd.Categorical(dose, order, ordered=True), "y": y})
    as_enum = duckdb.from_df(declared)
    for frame in (
        pl.DataFrame({"dose": pl.Series(dose, dtype=pl.Enum(order)), "y": y}),
        pa.table(declared),
        as_enum,
    ):
        agree(pe.odds_ratio(frame, "dose", "y"), declared.epi.odds_ratio("dose", "y"))
    arrived = pa.chunked_array([pa.array(part).dictionary_encode() for part in (dose[:2], dose[2:])])
    for frame in (
        dd.from_pandas(pd.DataFrame({"dose": dose, "y": y}), 7).astype({"dose": "category"}),
        pl.DataFrame({"dose": pl.Series(dose, dtype=pl.Categorical), "y": y}),
        pa.table({"dose": arrived, "y": y}),
    ):
        agree(
            pe.odds_ratio(frame, "dose", "y"),
            pd.DataFrame({"dose": dose, "y": y}).epi.odds_ratio("dose", "y"),
        )


def test_durations_are_years():
    frame = pd.DataFrame({"y": [1, 0, 1, 0], "t": pd.to_timedelta([400, 400, 31.5, None], unit="D")})
    in_days = duckdb.sql(
        "from (values (1, interval 400 day), (0, interval 400 day), (1, interval 756 hour), (0, null)) v(y, t)"
    )
    for native in (pl.from_pandas(frame), pa.table(frame), in_days, dd.from_pandas(frame)):
        assert pe.rate(native, "y", time="t").estimate[0] == close(2 / (831.5 / 365.25))
    with pytest.raises(pe.InputError, match="holds months"):
        pe.rate(duckdb.sql("select 1 as y, interval 13 month as t"), "y", time="t")


def test_containers_and_single_columns_are_refused():
    with pytest.raises(pe.InputError, match="lists or other containers"):
        pe.risk(UNTIDY, "unused")
    with pytest.raises(pe.InputError, match="whole frame or table"):
        pe.risk(pl.Series([1, 0]), "y")


@pytest.mark.parametrize(
    "imports",
    [
        "pandas_epi as pe; assert 'dask' not in sys.modules; import dask.dataframe as dd",
        "dask.dataframe as dd, pandas_epi as pe",
    ],
)
def test_dask_frames_get_the_accessor_in_either_order(imports):
    script = f"import sys, {imports}; print(dd.from_pandas(pe.datasets.tolbutamide(), 2).epi.risk('died').events[0])"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "51"


def test_import_loads_no_optional_or_slow_package():
    slow = [
        "scipy.special",
        "scipy.stats",
        "tabulate",
        "matplotlib",
        "narwhals",
        "formulaic",
        "docx",
        "openpyxl",
    ]
    script = f"import sys, pandas_epi; print([name for name in {slow} if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


@pytest.mark.parametrize("name", ["X", "*", "^.*$", "a.b `c`", "_key_0"])
def test_any_name_reads_its_own_column(name):
    frame = cohort(2).rename(columns={"g": name})
    relation = duckdb.from_df(cohort(2)).project(f'x, y, s, g as "{name}"')
    for native in (relation, pa.table(frame), pl.from_pandas(frame), dd.from_pandas(frame, 2)):
        agree(pe.risk_ratio(native, ["x", name], "y"), frame.epi.risk_ratio(["x", name], "y"))


def test_a_repeated_name_shifts_no_other_column():
    frame = cohort(2).reset_index(names="id")
    database = duckdb.connect().register("a", frame[["id", "s"]]).register("b", frame.drop(columns="s"))
    joined = database.sql("select * from a join b on a.id = b.id")
    table = pa.table([frame[name] for name in joined.columns], joined.columns)
    for native in (joined, table):
        agree(pe.risk_ratio(native, "g", "y"), frame.epi.risk_ratio("g", "y"))
        with pytest.raises(pe.InputError, match="2 columns are named 'id'"):
            pe.risk(native, "y", by="id")


def test_a_sorted_duckdb_enum_declares_no_order():
    frame = pd.DataFrame({"x": pd.Categorical(["never", "current", "former"] * 2), "y": [1, 0, 1, 0, 1, 0]})
    assert set(pe.risk_ratio(duckdb.from_df(frame), "x", "y").reference) == {"never"}


def test_widths_that_arrow_or_dask_lack():
    frame = cohort(2)
    for native in (
        pl.from_pandas(frame).cast({"x": pl.Int128}),
        dd.from_pandas(frame.astype({"x": "float16"})),
    ):
        agree(pe.risk_ratio(native, "x", "y"), frame.epi.risk_ratio("x", "y"))
