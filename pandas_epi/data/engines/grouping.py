"""One pass in the engine, from its rows to their distinct patterns."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.columns import position_of
from pandas_epi.data.contents.patterns import Hidden, as_patterns
from pandas_epi.data.engines.adapter import Adapter
from pandas_epi.errors import InputError, LimitError, listing
from pandas_epi.progress import stage

MOST_PATTERNS = 5_000_000
_MEANS = {Hidden.LOG_TIME: "_log", Hidden.SQUARED_TIME: "_square", Hidden.INVERSE_TIME: "_inverse"}


def collect_patterns(engine: Adapter, keys: list[Hashable], time: Hashable = None) -> pd.DataFrame:
    """Group by ``keys``. Person-time is added up unless it is among them, since each person has their own."""
    nw, empty = engine.narwhals, engine.empty()
    aliases = [f"_key_{at}" for at in range(empty.shape[1])]

    def alias_of(name: Hashable) -> str:
        return aliases[position_of(empty, name, "column")]

    wanted = keys if time is None else [*keys, time]
    labels = dict(zip(aliases, engine.names(), strict=True))
    groups = list(dict.fromkeys(map(alias_of, wanted)))
    selected = frame = engine.select(aliases, groups)
    schema = frame.collect_schema()
    if nested := [labels[alias] for alias in groups if schema[alias].is_nested()]:
        raise InputError(
            f"Column {nested[0]!r} holds lists or other containers. Give each row one plain value."
        )

    summed = None
    if time is not None and alias_of(time) not in map(alias_of, keys) and schema[alias_of(time)].is_numeric():
        summed = groups.pop()
    # Arrow has no integers this wide, so they travel as text.
    wide = [alias for alias in groups if schema[alias] in (nw.Int128, nw.UInt128)]
    frame = frame.with_columns(nw.col(alias).cast(nw.String) for alias in wide)
    grouped = _counted(nw, frame, groups) if summed is None else _with_time(nw, frame, groups, summed)
    with stage("grouping in the engine"):
        found = engine.to_pandas(grouped.head(MOST_PATTERNS + 1), selected)
    if len(found) > MOST_PATTERNS:
        raise LimitError(
            f"{listing(map(repr, dict.fromkeys(wanted)))} have over {MOST_PATTERNS:,} distinct combinations, the "
            "most that is brought back from an engine. Round or band the numbers, pass fewer columns at a time, or "
            "load these columns into pandas."
        )

    for alias in wide:
        found[alias] = pd.Series(
            [None if pd.isna(text) else int(text) for text in found[alias]], dtype=object
        )
    rows = found["_rows"].to_numpy(dtype=float)
    columns: dict[Hashable, Any] = {labels[alias]: found[alias] for alias in groups}
    if summed is not None:
        total, least = (found[name].to_numpy(dtype=float) for name in ("_time", "_least"))
        mean = np.where(least < 0, least, total / rows)
        columns[labels[summed]] = np.where(found["_unknown"], np.nan, mean)
        columns |= {label: found[name].to_numpy(dtype=float) / rows for label, name in _MEANS.items()}
    return as_patterns(columns | {Hidden.REPEATS: rows})


def _counted(nw: Any, frame: Any, groups: list[str], *sums: Any) -> Any:
    return frame.group_by(groups).agg(nw.len().alias("_rows"), *sums)


def _with_time(nw: Any, frame: Any, groups: list[str], name: str) -> Any:
    """Rows with missing, negative or no time stay apart, to be counted or refused as in pandas."""
    time, known = nw.col(name).cast(nw.Float64), nw.col("_time")
    frame = frame.with_columns(_unknown=time.is_null() | time.is_nan().fill_null(True))
    frame = frame.with_columns(_time=nw.when(~nw.col("_unknown")).then(time).otherwise(0.0))
    frame = frame.with_columns(
        _negative=known < 0, _zero=known == 0, _positive=nw.when(known > 0).then(known).otherwise(1.0)
    )
    positive = nw.col("_positive")
    frame = frame.with_columns(
        _log=positive.log(), _square=known * known, _inverse=known / positive / positive
    )
    sums = known.sum(), known.min().alias("_least"), *(nw.col(name).sum() for name in _MEANS.values())
    return _counted(nw, frame, [*groups, "_unknown", "_negative", "_zero"], *sums)
