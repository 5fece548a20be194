"""Each group's rate in each period, crude or standardised."""

from dataclasses import dataclass

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.cells.standard import Standard
from pandas_epi.data.contents.tally import number_combinations
from pandas_epi.data.periods import Periods
from pandas_epi.errors import InputError, warn
from pandas_epi.pipeline.smallest import MOST_FREE_CELLS, smallest_of
from pandas_epi.pipeline.tables.standards import shares_of
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.trends.lines import Series

# A row with this many people, or this much person-time, is a population's and not a person's.
_SMALLEST_POPULATION = 1000


@dataclass(frozen=True)
class Observed:
    """The periods that have a rate, in order of group and time."""

    period: Ints
    rates: Series
    # One value a group, as are the rest.
    length: Ints
    events: Floats
    total: Floats
    smallest_count: Floats
    # The periods left out because a stratum of the standard is empty in them.
    n_incomplete: Floats

    def places(self, groups: Ints) -> Ints:
        """``[series, period]``, for groups of the same length."""
        return (np.cumsum(self.length) - self.length)[groups, None] + np.arange(self.length[groups[0]])


def observe(counts: Counts, periods: Periods, standard: Standard | None) -> Observed:
    study, n_groups, n_strata = counts.study, len(counts.groups), len(counts.strata)
    in_order = np.argsort(periods.years)
    rank = np.argsort(in_order)[counts.coded[periods.name][1]]
    cell, example = number_combinations(
        [counts.group, rank, counts.stratum], [n_groups, len(in_order), n_strata]
    )
    events, total = (np.bincount(cell, each) * 1.0 for each in counts.events_and_total(counts.event))
    group, period, stratum = counts.group[example], in_order[rank[example]], counts.stratum[example]
    if (is_timeless := (events > 0) & (total == 0)).any():
        at = np.argmax(is_timeless)
        where = f" in stratum {counts.strata.labels()[stratum[at]]!r}" if standard else ""
        raise InputError(
            f"Period {periods.labels[period[at]]} has events but no time in {study.time!r}{where}. Correct the time, "
            "or leave those rows out."
        )
    _check_repeats(counts, cell, total, periods, period)

    point, first = number_combinations([group, rank[example]], [n_groups, len(in_order)])

    def by_point(values: Floats | Mask) -> Floats:
        return np.bincount(point, values, len(first)) * 1.0

    share: Floats = np.ones(len(total))
    needed: Ints = np.ones(n_groups, dtype=np.intp)
    if standard:
        share, part = shares_of(standard)[stratum], standard.part_of_stratum
        needed = np.bincount(part, standard.values > 0, len(standard.unused))[standard.part_of_group]
    weight = np.where(total > 0, share * study.per / total, 0.0)
    is_risk = study.time is None
    spared = np.where(total > 0, 1 - events / total, 0.0) if is_risk else 1.0
    rate, variance = by_point(weight * events), by_point(weight**2 * events * spared)
    size = by_point(total) / study.per
    if standard:
        # The strata's rates over all periods stand in for a period's own, which may all be zero.
        block, _ = number_combinations([group, stratum], [n_groups, n_strata])
        expected = total * np.nan_to_num(np.bincount(block, events) / np.bincount(block, total))[block]
        size = by_point(weight * expected) / by_point(weight**2 * expected)

    owner, is_filled = group[first], by_point(total) > 0
    is_kept = is_filled & (by_point(weight > 0) == needed[owner])

    length = np.bincount(owner[is_kept], minlength=n_groups)
    # A series with no period left still shows the counts that it has.
    is_counted = is_kept | (length == 0)[owner]

    def by_group(values: Floats) -> Floats:
        return np.bincount(owner[is_counted], values[is_counted], n_groups) * 1.0

    smallest = np.full(n_groups, np.inf)
    others = (total - events) * is_risk
    np.minimum.at(smallest, owner, smallest_of(by_point(events), by_point(others)))
    if 1 < n_strata <= MOST_FREE_CELLS:
        np.minimum.at(smallest, group, smallest_of(events, others))
    return Observed(
        period[first][is_kept],
        Series(periods.years[period[first]], rate, variance, size).take(is_kept),
        length,
        by_group(by_point(events)),
        by_group(by_point(total)),
        smallest,
        np.bincount(owner, is_filled & ~is_kept, n_groups) * 1.0,
    )


def _check_repeats(counts: Counts, cell: Ints, total: Floats, periods: Periods, period: Ints) -> None:
    """A period's rows are added up, which is wrong if they are the same population twice."""
    if not counts.has_counted_events or counts.study.weights is not None:
        return
    rows, squares = (np.bincount(cell, counts.row_sums[name]) for name in ("units", "size_squared"))
    unevenness = rows * squares / total**2 - 1
    is_repeated = (rows > 1) & (total >= _SMALLEST_POPULATION * rows)
    is_stray = is_repeated & (unevenness < 1e-4)
    if is_stray.any() and np.mean(rows == 1) > 0.5:
        raise InputError(
            f"Period {periods.labels[period[np.argmax(is_stray)]]} is given more than once with about the same "
            "population, while most periods have one row. Drop the repeat; or if the rows are different people, "
            "add them up first."
        )
    if (is_repeated & (unevenness < 1e-12)).all():
        warn(
            "Each period has several rows with the same population, and they are added up. If they are the same "
            "people, as with a row for each cause, pass by= or add up only their events first."
        )
