"""Cases by date and group, with what was reported as none or as unknown."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Combinations, Counts
from pandas_epi.data.contents.amounts import read_frequencies
from pandas_epi.data.contents.codes import Floats, Ints, Mask
from pandas_epi.data.contents.levels import settle_levels
from pandas_epi.data.contents.patterns import Hidden, hidden_column
from pandas_epi.data.source import Source
from pandas_epi.data.study import Study
from pandas_epi.errors import LimitError

MOST_ROWS = 1_000_000


@dataclass(frozen=True)
class Onsets:
    # The distinct dates in order, as days since 1970. A cell's ``column`` is its place among them.
    days: Floats
    # Whether some row has that date, be its count 0 or missing.
    is_reported: Mask
    counts: Counts
    # The group and the date of each row whose count is missing.
    unknown_group: Ints
    unknown_day: Ints


def count_onsets(study: Study, date: Hashable) -> Onsets:
    # Without the weights as its sizes, a source keeps the dates and groups that have no cases.
    source = Source(study.frame)
    for name in study.by:
        if (codes := source.codes(name)).categorical:
            every = np.arange(codes.size)
            source.settled[name] = settle_levels(name, codes, every, every >= 0)
    level, days = pd.factorize(source.days(date), sort=True)
    source = source.with_levels(date, days, level)
    (listed,) = count_cells(replace(study, source=source, weights=None))
    counts, unknown = listed, np.zeros(0, dtype=np.intp)
    if study.weights is not None:
        # Counts that are all 0 make a curve too.
        source.is_one_of_many = True
        (counts,) = count_cells(replace(study, source=source))
        weights = read_frequencies(source.column(study.weights), study.weights, "Weights")
        unknown = np.flatnonzero(np.isnan(weights) & (level >= 0))

    groups = _with_declared(listed.groups)
    place, n_missing = _places(groups, counts.groups.codes, 1), np.zeros(len(groups))
    n_missing[place] = counts.n_missing
    own = [source.level_of_rows(name)[unknown] if len(unknown) else unknown for name in study.by]
    unknown_group = _places(groups, own, len(unknown))
    is_grouped = unknown_group >= 0
    # Reports call the people left out those with no date, and these rows have one.
    repeats = hidden_column(study.frame, Hidden.REPEATS)
    own_rows = None if repeats is None else repeats[unknown[is_grouped]]
    n_missing -= np.bincount(unknown_group[is_grouped], own_rows, len(groups))
    return Onsets(
        days,
        np.bincount(listed.column, minlength=len(days)) > 0,
        replace(counts, groups=groups, group=place[counts.group], n_missing=n_missing),
        unknown_group[is_grouped],
        level[unknown[is_grouped]],
    )


def _with_declared(groups: Combinations) -> Combinations:
    """A declared category that no row has joins each combination of the other columns."""
    codes = np.array(groups.codes, dtype=np.intp)
    for at, levels in enumerate(groups.levels):
        absent = np.setdiff1d(np.arange(len(levels)), codes[at])
        if not (levels.categorical and len(absent)):
            continue
        others = np.unique(np.where(np.arange(len(codes))[:, None] == at, 0, codes), axis=1)
        if len(absent) * others.shape[1] > MOST_ROWS:
            raise LimitError(
                f"With the unused categories of {levels.name!r}, the curve would pass the limit of {MOST_ROWS:,} "
                "rows. Drop them with .cat.remove_unused_categories()."
            )
        added = np.repeat(others, len(absent), axis=1)
        added[at] = np.tile(absent, others.shape[1])
        codes = np.unique(np.hstack([codes, added]), axis=1)
    return Combinations(groups.levels, list(codes))


def _places(groups: Combinations, codes: list[Ints], length: int) -> Ints:
    """Of some combinations among the groups, or −1. Without columns, there are ``length`` in the one group."""
    if not codes:
        return np.zeros(length, dtype=np.intp)
    return pd.MultiIndex.from_arrays(groups.codes).get_indexer(pd.MultiIndex.from_arrays(codes))
