"""Follow-up cut into bands, as amounts to add up: from a frame's rows, or summed over an engine's batches."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pandas_epi.data.contents.dates import days_since_1970
from pandas_epi.data.contents.patterns import Hidden, as_patterns
from pandas_epi.data.dated import Dated, read_dated
from pandas_epi.data.engines import grouping
from pandas_epi.data.engines.adapter import Sums
from pandas_epi.data.engines.stream import Found, Lookup, Stream
from pandas_epi.data.split import SplitSource
from pandas_epi.data.study import Study
from pandas_epi.data.timeline import DAYS_IN_YEAR, LONGEST_LIFE, Timeline
from pandas_epi.errors import LimitError
from pandas_epi.pipeline.survival.bands import Bands, pieces_of, size_of_split
from pandas_epi.stats.arrays import Floats, Ints, sums_at

_FATE = "Those rows are left out."
MOST_SUMMED_ROWS = 10_000_000


class Amounts(NamedTuple):
    """``row`` is a row of the study's frame that is in the same groups. A band of −1 is unknown."""

    row: Ints
    bands: list[Ints]
    people: Floats
    days: Floats
    events: Floats


def amounts_of(study: Study, timeline: Timeline, bands: list[Bands]) -> tuple[Study, Iterator[Amounts]]:
    if isinstance(study.source, SplitSource):
        return _over_batches(study, study.source, timeline, bands)
    dated = read_dated(study, timeline, _FATE)
    _check_size(study, dated, bands)
    return study, _of_rows(dated, bands)


def _check_size(study: Study, dated: Dated, bands: list[Bands]) -> None:
    groups = min(math.prod(len(study.source.levels(name)) + 1 for name in study.by), len(dated.start))
    if groups * math.prod(len(each.labels) for each in bands) <= MOST_SUMMED_ROWS:
        return
    cuts, combinations = size_of_split(dated, bands)
    if (size := min(len(dated.start) + cuts, groups * combinations)) > MOST_SUMMED_ROWS:
        raise LimitError(
            f"The table could have {size:,} rows, and the limit is {MOST_SUMMED_ROWS:,}. Use wider bands, or fewer "
            "groups in by=."
        )


def _of_rows(dated: Dated, bands: list[Bands]) -> Iterator[Amounts]:
    for pieces in pieces_of(dated, bands):
        people = np.ones(len(pieces.days)) if dated.people is None else dated.people[pieces.person]
        events = people * (pieces.is_last & dated.is_event[pieces.person])
        yield Amounts(pieces.person, list(pieces.bands), people, people * pieces.days, events)


def _over_batches(
    study: Study, source: SplitSource, timeline: Timeline, bands: list[Bands]
) -> tuple[Study, Iterator[Amounts]]:
    """One row of each kind comes back with the sums, so that its dates and outcome are checked as in pandas."""
    dates = timeline.points
    if timeline.has_lengths or not all(map(source.glimpse.holds_dates, dates)):
        raise grouping.too_many_patterns(source.named)
    patterns = source.part([*study.by, study.outcome]).frame
    keys = patterns.drop(columns=[Hidden.REPEATS])
    lookup = Lookup(keys)
    shape = lookup.size, *(len(each.labels) + 1 for each in bands)
    if math.prod(shape) > grouping.MOST_PATTERNS:
        raise grouping.too_many_patterns(source.named)
    stream = Stream(source.engine, keys, np.asarray(patterns[Hidden.REPEATS]), tuple(dict.fromkeys(dates)))
    sums = stream.total(lookup, partial(_block_sums, dates, bands, shape), _days)

    pattern, repeats, *days = np.hstack(sums["examples"])
    pattern, of_pattern = pattern.astype(np.intp), np.unique(lookup.of_keys, return_index=True)[1]
    columns: dict[Hashable, Any] = dict(keys.iloc[of_pattern[pattern]].reset_index(drop=True).items())
    columns |= {
        name: pd.to_datetime(np.round(86_400 * each), unit="s")
        for name, each in zip(dates, days, strict=True)
    }
    study = replace(study, source=source.source_of(as_patterns(columns | {Hidden.REPEATS: repeats})))
    dated = read_dated(study, timeline, _FATE)
    assert dated.people is not None

    complete = np.full(lookup.size, -1)
    complete[pattern[dated.is_complete]] = np.flatnonzero(dated.is_complete)
    cells = np.flatnonzero(sums["amounts"][0])
    own, *places = np.unravel_index(cells, shape)
    is_kept = complete[own] >= 0
    row = complete[own][is_kept]
    pieces, time, ends = sums["amounts"][:, cells[is_kept]] * (dated.people / repeats)[row]
    codes: list[Ints] = [each[is_kept] - 1 for each in places]
    return study, iter([Amounts(row, codes, pieces, time, ends * dated.is_event[row])])


def _days(column: "pd.Series[Any]") -> Floats:
    values: Any = column.array
    if isinstance(column.dtype, pd.ArrowDtype) and "date" in str(column.dtype):
        values = values.__arrow_array__().cast("timestamp[s]").to_numpy()
    return days_since_1970(values)


def _block_sums(dates: list[Hashable], bands: list[Bands], shape: tuple[int, ...], found: Found) -> Sums:
    days = [found.columns[name] for name in dates]
    start, end, first = days[0], days[1], days[-1] if len(days) > 2 else days[0]
    faults = [end < start, start < first, end - first > LONGEST_LIFE * DAYS_IN_YEAR, *map(np.isnan, days)]
    kind = found.pattern * 2 ** len(faults) + 2 ** np.arange(len(faults)) @ np.array(faults)
    _, example, repeats = np.unique(kind, return_index=True, return_counts=True)

    dated = Dated(start, end, first if len(days) > 2 else None, end < start, end >= start, None)
    amounts = np.zeros((3, math.prod(shape)))
    for pieces in pieces_of(dated, bands):
        cell = np.ravel_multi_index(
            [found.pattern[pieces.person], *(band + 1 for band in pieces.bands)], shape
        )
        amounts += [
            sums_at(cell, each, amounts.shape[1])
            for each in (np.ones(len(cell)), pieces.days, 1.0 * pieces.is_last)
        ]
    examples = np.array([found.pattern[example], repeats, *(each[example] for each in days)])
    return {"amounts": amounts, "examples": [examples]}
