"""The engines. Spark runs only with PANDAS_EPI_TEST_SPARK=1 and pyspark installed."""

import os

import dask.dataframe as dd
import distributed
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

        return load

    if request.param == "dask":
        options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "scheduler_port": 0}
        options |= {"dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
        with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster):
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
