"""Types and settings that only other engines have."""

import dask.dataframe as dd
import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import pandas_epi as pe
from tests.data.test_untidy_columns import PEOPLE, numbers
from tests.helpers import close, same


def rate_ratio(frame):
    return numbers(pe.rate_ratio(frame, "x", "y", "s", time="years"))


@pytest.mark.parametrize("column", ["x", "y", "s", "years"])
@pytest.mark.parametrize("kind", [pa.uint64(), pa.decimal128(30, 2), pa.float16()], ids=str)
def test_arrows_numbers(column, kind):
    values = PEOPLE[column].to_numpy()
    array = pa.array(values.astype(np.float16)) if kind == pa.float16() else pa.array(values).cast(kind)
    table = pa.table(dict(PEOPLE.items()) | {column: array})
    for frame in (table, table.to_pandas(types_mapper=pd.ArrowDtype)):
        assert rate_ratio(frame) == close(rate_ratio(PEOPLE))


def test_intervals_through_arrow():
    frame = PEOPLE.assign(band=pd.cut(PEOPLE.age, [0, 30, 50, 100]))
    table = pa.Table.from_pandas(frame)
    for other in (table, table.to_pandas(types_mapper=pd.ArrowDtype)):
        same(pe.odds_ratio(other, "band", "y"), frame.epi.odds_ratio("band", "y"))


def test_identifiers_of_128_bits_stay_apart():
    relation = duckdb.from_df(PEOPLE).project(f"* replace (s::hugeint + {2**100} as s)")
    assert rate_ratio(relation) == close(rate_ratio(PEOPLE))
    wide = pl.from_pandas(PEOPLE).with_columns(pl.col("s").cast(pl.Int128))
    assert rate_ratio(wide) == close(rate_ratio(PEOPLE))


@pytest.mark.parametrize("collation", ["noaccent", "nocase"])
def test_a_collation_merges_no_labels(collation):
    frame = PEOPLE.assign(s=np.array(["Belém", "Belem", "BELEM"], dtype=object)[PEOPLE.s])
    relation = duckdb.from_df(frame.astype({"s": object})).project(f"* replace (s collate {collation} as s)")
    with pytest.warns(pe.EpiWarning, match="differ only in"):
        assert rate_ratio(relation) == close(rate_ratio(PEOPLE))


def test_a_dask_index_gets_a_hint():
    with pytest.raises(pe.ColumnError, match="reset_index"):
        rate_ratio(dd.from_pandas(PEOPLE.set_index("s").sort_index(), 2))
