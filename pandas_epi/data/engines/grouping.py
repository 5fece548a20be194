"""One pass in the engine, from its rows to their distinct patterns."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.columns import position_of
from pandas_epi.data.contents.codes import as_floats
from pandas_epi.data.contents.patterns import Hidden, as_patterns
from pandas_epi.data.engines.adapter import KEY, Adapter
from pandas_epi.data.engines.stand_ins import StandIns, with_known
from pandas_epi.errors import InputError, LimitError, listing, warn_of_column
from pandas_epi.progress import stage

MOST_PATTERNS = 5_000_000
_MEANS = {Hidden.LOG_TIME: "_log", Hidden.SQUARED_TIME: "_square", Hidden.INVERSE_TIME: "_inverse"}


# From narwhals, a frame and a column's alias: the frame with a coarser column of that name, and any more keys.
Coarsening = Callable[[Any, Any, str], tuple[Any, list[str]]]


class Selection:
    """Some of an engine's columns, under aliases that any engine takes."""

    def __init__(self, engine: Adapter, names: Iterable[Hashable]) -> None:
        self.engine, empty = engine, engine.empty()
        aliases = [f"{KEY}{at}" for at in range(empty.shape[1])]
        self.alias = {name: aliases[position_of(empty, name, "column")] for name in names}
        self.label = dict(zip(aliases, engine.names(), strict=True))
        self.frame = engine.select(aliases, list(dict.fromkeys(self.alias.values())))
        self.schema = self.frame.collect_schema()
        if nested := [name for name, alias in self.alias.items() if self.schema[alias].is_nested()]:
            raise InputError(
                f"Column {nested[0]!r} holds lists or other containers. Give each row one plain value."
            )
        for name, alias in self.alias.items():
            if engine.to_local_times and (zone := getattr(self.schema[alias], "time_zone", None)):
                warn_of_column(_read_in_session_zone, name, (zone, engine.to_local_times))

    def is_numeric(self, name: Hashable) -> bool:
        return bool(self.schema[self.alias[name]].is_numeric())

    def with_wide_as_text(self) -> tuple[Any, list[str]]:
        """Arrow has no integers this wide, so they travel as text."""
        nw = self.engine.narwhals
        wide = [alias for alias in self.schema if self.schema[alias] in (nw.Int128, nw.UInt128)]
        return self.frame.with_columns(nw.col(alias).cast(nw.String) for alias in wide), wide


def _read_in_session_zone(found: Mapping[Hashable, tuple[str, str]]) -> str:
    zone, advice = next(iter(found.values()))
    return (
        f"The engine keeps no time zone for {listing(map(repr, found))}, so times are read in its session's, {zone}. "
        f"That can move them to another day. For local times, {advice}."
    )


class OverflowOfPatterns(LimitError):
    """Found by grouping, where the first rows had not shown it."""


def too_many_patterns(names: Iterable[Hashable], kind: type[LimitError] = LimitError) -> LimitError:
    columns = [repr(name) for name in dict.fromkeys(names)]
    verb, what = ("has", "values") if len(columns) == 1 else ("have", "combinations")
    return kind(
        f"{listing(columns)} {verb} over {MOST_PATTERNS:,} distinct {what}, the most that this analysis brings back "
        "from an engine. Round or band any measurements, or load the data into pandas."
    )


def collect_patterns(
    engine: Adapter,
    keys: list[Hashable],
    time: Hashable = None,
    *,
    centres: Mapping[Hashable, float] | None = None,
    weights: Sequence[Hashable] = (),
    coarser: Mapping[Hashable, Coarsening] | None = None,
) -> pd.DataFrame:
    """Group by ``keys``. Person-time is added up unless it is among them, since each person has their own.

    The columns of ``centres`` get stand-ins, as do a survey's ``weights``, of which any but the first are replicates.
    """
    nw, centres = engine.narwhals, centres or {}
    selection = Selection(engine, [*keys, *([] if time is None else [time]), *centres, *weights])
    alias, labels = selection.alias, selection.label
    frame, wide = selection.with_wide_as_text()
    groups = list(dict.fromkeys(alias[name] for name in keys))
    more: list[str] = []
    sums: list[Any] = []
    is_summed = time is not None and alias[time] not in groups and selection.is_numeric(time)
    if is_summed:
        frame, more, sums = _with_time(nw, frame, alias[time])
    elif time is not None and alias[time] not in groups:
        groups.append(alias[time])
    first, *replicates = [alias[name] for name in weights] or [""]
    stand_ins = StandIns({alias[name]: centre for name, centre in centres.items()}, first, tuple(replicates))
    frame, flags, moments = stand_ins.prepared(nw, frame)
    # The values of these do not come back, so their sizes are what can show that they have changed.
    unseen = [name for name in (*centres, *(coarser or ())) if selection.is_numeric(name)]
    for name in unseen:
        size = f"{alias[name]}_size"
        frame = with_known(nw, frame, alias[name], "_has_size", size).with_columns(nw.col(size).abs())
        sums.append(nw.col(size).sum())
    extra: list[str] = []
    for name, coarsen in (coarser or {}).items():
        frame, own = coarsen(nw, frame, alias[name])
        extra += own
    grouped = frame.group_by([*groups, *more, *flags, *extra]).agg(nw.len().alias("_rows"), *sums, *moments)
    with stage("grouping in the engine"):
        found = engine.to_pandas(grouped.head(MOST_PATTERNS + 1), selection.frame)
    if len(found) > MOST_PATTERNS:
        raise too_many_patterns((labels[each] for each in groups), OverflowOfPatterns)

    for each in set(wide) & set(groups):
        found[each] = pd.Series([None if pd.isna(text) else int(text) for text in found[each]], dtype=object)
    rows = found["_rows"].to_numpy(dtype=float)
    engine.check_unchanged("rows", int(rows.sum()))
    for name in unseen:
        engine.check_unchanged(("size", name), float(found[f"{alias[name]}_size"].sum()))
    columns: dict[Hashable, Any] = {labels.get(each, each): found[each] for each in (*groups, *extra)}
    if is_summed:
        total, least = (found[name].to_numpy(dtype=float) for name in ("_time", "_least"))
        columns[labels[alias[time]]] = np.where(
            found["_known"], np.where(least < 0, least, total / rows), np.nan
        )
        columns |= {label: found[name].to_numpy(dtype=float) / rows for label, name in _MEANS.items()}
    if stand_ins.aliases:
        pattern, rows, values = stand_ins.rows(found)
        columns = {
            name: pd.Series(each).take(pattern).reset_index(drop=True) for name, each in columns.items()
        }
        columns |= {labels[each]: own for each, own in values.items()}
    return as_patterns(columns | {Hidden.REPEATS: rows})


def check_keys_unchanged(engine: Adapter, patterns: pd.DataFrame, names: Iterable[Hashable]) -> None:
    """Each grouping by a column must find the same values in it, as often."""
    rows = np.asarray(patterns[Hidden.REPEATS])
    for name in names:
        column = patterns[name]
        if column.dtype.kind in "iuf":
            engine.check_unchanged(("size", name), float(np.nansum(np.abs(as_floats(column)) * rows)))
        else:
            hashes = pd.util.hash_pandas_object(column, index=False).to_numpy()
            engine.check_unchanged(("values", name), int((hashes * rows.astype(np.uint64)).sum()))


def _with_time(nw: Any, frame: Any, alias: str) -> tuple[Any, list[str], list[Any]]:
    """Rows with missing, negative or no time stay apart, to be counted or refused as in pandas."""
    frame, known = with_known(nw, frame, alias, "_known", "_time"), nw.col("_time")
    frame = frame.with_columns(
        _negative=known < 0, _zero=known == 0, _positive=nw.when(known > 0).then(known).otherwise(1.0)
    )
    positive = nw.col("_positive")
    frame = frame.with_columns(
        _log=positive.log(), _square=known * known, _inverse=known / positive / positive
    )
    sums = [known.sum(), known.min().alias("_least"), *(nw.col(name).sum() for name in _MEANS.values())]
    return frame, ["_known", "_negative", "_zero"], sums
