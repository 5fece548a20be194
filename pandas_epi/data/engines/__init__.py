"""Frames of other engines, grouped where they live so that only their patterns come back."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.patterns import LOG_TIME, REPEATS, as_patterns
from pandas_epi.errors import InputError, LimitError, listing, require_extra
from pandas_epi.progress import stage

MOST_PATTERNS = 5_000_000
_ENGINES = ("polars", "pyarrow", "duckdb", "dask", "pyspark")


def is_foreign(frame: object) -> bool:
    return bool(_engine_of(frame))


def _engine_of(frame: object) -> str:
    packages = (kind.__module__.partition(".")[0].lstrip("_") for kind in type(frame).__mro__)
    return next((name for name in packages if name in _ENGINES), "")


def collect_patterns(
    native: Any, choose: Callable[[pd.DataFrame], list[Hashable]], time: Hashable
) -> pd.DataFrame:
    """``choose`` names the columns to group by, given an empty frame that has them all.

    Person-time is added up unless it is among them, since each person has their own.
    """
    nw = require_extra("narwhals", "engines")
    engine = _engine_of(native)
    names, renamed = _numbered(native, engine)
    keys = choose(pd.DataFrame(columns=names))
    used = {name: f"_key_{names.index(name)}" for name in [*keys, *[time] * (time is not None)]}
    frame = nw.from_native(renamed).select(list(used.values()))
    schema = frame.collect_schema()
    if nested := [name for name, alias in used.items() if schema[alias].is_nested()]:
        raise InputError(
            f"Column {nested[0]!r} holds lists or other containers. Give each row one plain value."
        )

    adds_time = time is not None and time not in keys and schema[used[time]].is_numeric()
    groups, sums = [alias for name, alias in used.items() if not (adds_time and name == time)], []
    if adds_time:
        frame = _with_time(nw, frame, used[time])
        groups += ["_unknown", "_negative"]
        sums = [nw.col("_time").sum(), nw.col("_log").sum(), nw.col("_time").min().alias("_least")]
    frame = frame.with_columns(
        nw.col(name).cast(nw.Int64) for name in groups if schema.get(name) == nw.Int128
    )
    if engine == "pyarrow":
        frame = nw.from_native(frame.to_native().unify_dictionaries())
    with stage("grouping in the engine"):
        found = _bring_back(frame.group_by(groups).agg(nw.len().alias("_rows"), *sums), nw, engine)
    if len(found) > MOST_PATTERNS:
        raise LimitError(
            f"{listing(map(repr, used))} have over {MOST_PATTERNS:,} distinct combinations, the most that is brought "
            "back from an engine. Round or band the numbers, pass fewer columns at a time, or load these columns "
            "into pandas."
        )

    if engine == "dask":
        for alias in used.values():
            # Categories that Dask doesn't know beforehand come in the order of its partitions.
            if renamed[alias].dtype == "category" and not (
                renamed[alias].cat.known or found[alias].cat.ordered
            ):
                found[alias] = found[alias].astype(object).infer_objects()
    rows = found["_rows"].to_numpy(dtype=float)
    columns: dict[Hashable, Any] = {name: found[alias] for name, alias in used.items() if alias in groups}
    if adds_time:
        total, logs, least = (found[name].to_numpy(dtype=float) for name in ("_time", "_log", "_least"))
        columns[time] = np.where(found["_unknown"], np.nan, np.where(least < 0, least, total / rows))
        columns[LOG_TIME] = logs / rows
    return as_patterns(columns | {REPEATS: rows})


def _numbered(native: Any, engine: str) -> tuple[list[Hashable], Any]:
    """The columns' names, and the frame with numbers in their place.

    Engines have their own rules for names that repeat, differ only in case, or look like a pattern.
    """
    if not hasattr(
        native, "column_names" if engine == "pyarrow" else "select_dtypes" if engine == "dask" else "select"
    ):
        raise InputError(f"The data must be a whole frame or table, not a {type(native).__name__}.")
    if engine == "polars":
        names = native.collect_schema().names()
    else:
        names = list(native.column_names if engine == "pyarrow" else native.columns)
    numbers = [f"_key_{at}" for at in range(len(names))]
    if engine == "duckdb":
        return names, native.project(", ".join(f"#{at + 1} AS {number}" for at, number in enumerate(numbers)))
    if engine == "pyspark":
        return names, native.toDF(*numbers)
    if engine == "pyarrow":
        return names, require_extra("pyarrow", "engines").table(native).rename_columns(numbers)
    new = dict(zip(names, numbers, strict=True))
    if engine == "polars":
        return names, native.rename(new)
    wider = {name: "float32" for name, dtype in native.dtypes.items() if dtype == "float16"}
    return names, (native.astype(wider) if wider else native).rename(columns=new).reset_index(drop=True)


def _with_time(nw: Any, frame: Any, name: str) -> Any:
    """Rows with missing or negative time stay apart, to be counted or refused as in pandas."""
    time = nw.col(name).cast(nw.Float64)
    frame = frame.with_columns(_unknown=time.is_null() | time.is_nan().fill_null(True))
    frame = frame.with_columns(_time=nw.when(~nw.col("_unknown")).then(time).otherwise(0.0))
    known = nw.col("_time")
    return frame.with_columns(_negative=known < 0, _log=nw.when(known > 0).then(known).otherwise(1.0).log())


def _bring_back(grouped: Any, nw: Any, engine: str) -> pd.DataFrame:
    grouped = grouped.head(MOST_PATTERNS + 1)
    if engine == "dask":
        return grouped.collect().to_native().reset_index(drop=True)
    arrow = require_extra("pyarrow", "engines")
    schema = grouped.collect_schema()
    table = (grouped.collect() if isinstance(grouped, nw.LazyFrame) else grouped).to_arrow()
    return pd.DataFrame(
        {
            name: _from_arrow(arrow, column, dtype.categories if dtype == nw.Enum else None, engine)
            for (name, dtype), column in zip(schema.items(), table.columns, strict=True)
        }
    )


def _from_arrow(arrow: Any, column: Any, categories: Any, engine: str) -> Any:
    kind, types = column.type, arrow.types
    if categories is not None:
        # DuckDB makes an enum of any categorical, ordered or not.
        return pd.Categorical(column.to_pylist(), list(categories), ordered=engine == "polars")
    if types.is_dictionary(kind) and not kind.ordered:
        # An unordered dictionary lists its values as they first came, which is no order.
        kind = arrow.large_string() if str(kind.value_type) == "string_view" else kind.value_type
        column = column.cast(arrow.dictionary(arrow.int32(), kind)).cast(kind)
    if types.is_interval(kind):
        spans = column.to_pylist()
        if any(span and span.months for span in spans):
            raise InputError(
                "An interval holds months, whose length is ambiguous. Pass person-time as a number, such as "
                "datediff('day', entry, exit) / 365.25."
            )
        return pd.to_timedelta(
            [pd.Timedelta(days=span.days, nanoseconds=span.nanoseconds) if span else None for span in spans]
        )
    if column.null_count and (types.is_integer(kind) or types.is_boolean(kind)):
        # Floats would merge identifiers above 2**53.
        return pd.array(column.to_pylist())
    return column.to_pandas()
