"""Frames of other engines, grouped where they live so that only their patterns come back."""

from pandas_epi.data.engines.adapter import Adapter
from pandas_epi.data.engines.arrow import Arrow
from pandas_epi.data.engines.dask import Dask
from pandas_epi.data.engines.duckdb import DuckDB
from pandas_epi.data.engines.polars import Polars
from pandas_epi.data.engines.spark import Spark

_BY_PACKAGE: dict[str, type[Adapter]] = {
    "polars": Polars,
    "pyarrow": Arrow,
    "duckdb": DuckDB,
    "dask": Dask,
    "pyspark": Spark,
}


def adapter_for(frame: object) -> Adapter | None:
    """None for pandas, and for anything else that is no engine's."""
    for kind in type(frame).__mro__:
        package = kind.__module__.partition(".")[0].lstrip("_")
        if package in _BY_PACKAGE:
            return _BY_PACKAGE[package](frame)
    return None
