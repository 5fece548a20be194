"""The engines. Spark runs only with PANDAS_EPI_TEST_SPARK=1 and pyspark installed."""

import os

import dask
import dask.dataframe as dd
import duckdb
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

ENGINES = ["polars", "polars-lazy", "pyarrow", "duckdb", "dask"]
ENGINES += ["spark"] * bool(os.environ.get("PANDAS_EPI_TEST_SPARK"))


@pytest.fixture(scope="module", params=ENGINES)
def load(request, tmp_path_factory):
    """A function that puts an Arrow table in the engine, through a Parquet file."""

    def through(read):
        def load(table):
            path = tmp_path_factory.mktemp("engine") / "rows.parquet"
            pq.write_table(pa.table(table).replace_schema_metadata(), path, row_group_size=150)
            return read(str(path))

        load.engine = request.param
        return load

    if request.param == "dask":
        # A cluster's workers have a test of their own.
        with dask.config.set(scheduler="synchronous"):
            yield through(lambda path: dd.read_parquet(path).repartition(npartitions=3))
    elif request.param == "spark":
        from pyspark.sql import SparkSession

        builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
        builder = builder.config("spark.driver.host", "127.0.0.1").config("spark.sql.shuffle.partitions", 2)
        with builder.getOrCreate() as spark:
            yield through(spark.read.parquet)
    else:
        readers = {"polars": pl.read_parquet, "polars-lazy": pl.scan_parquet, "pyarrow": pq.read_table}
        yield through(readers.get(request.param, duckdb.read_parquet))
