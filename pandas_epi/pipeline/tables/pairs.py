"""Two yes/no columns about the same people, as one 2×2 table for each group."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.columns import column_label
from pandas_epi.data.contents.choices import Event, choose_event, per_column
from pandas_epi.data.contents.levels import Levels
from pandas_epi.errors import InputError
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.smallest import smallest_of
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats


@dataclass(frozen=True)
class Pairs:
    counts: Counts
    first: Event
    second: Event

    def cells(self) -> list[Floats]:
        """Events in both columns, in the first only, in the second only, and in neither."""
        counts = self.counts
        kept = counts.count * self.first.is_kept[counts.row] * self.second.is_kept[counts.column]
        first, second = self.first.is_event[counts.row], self.second.is_event[counts.column]
        return [
            counts.per_group(kept * (first == x) * (second == y))
            for x in (True, False)
            for y in (True, False)
        ]

    def rows(self) -> Rows:
        counts = self.counts
        rows = Rows(counts, np.arange(len(counts.groups))).set(smallest_count=smallest_of(*self.cells()))
        dropped = np.zeros(len(counts.count), dtype=bool)
        for levels, event, codes in (
            (counts.exposure, self.first, counts.row),
            (counts.outcome, self.second, counts.column),
        ):
            people = counts.per_group(counts.count * (~event.is_kept[codes] & ~dropped))
            dropped |= ~event.is_kept[codes]
            rows.note(
                people > 0,
                notes.PAIRS_LEFT_OUT,
                people,
                column=column_label(levels.name),
                levels=event.left_out,
            )
        return rows


def pairs_of(counts: Counts) -> Pairs:
    """``event`` and ``nonevent`` are dicts by column, or apply to each column that has such levels."""
    study = counts.study
    names = [*study.exposures, study.outcome]
    events = []
    for levels, other, role in (
        (counts.exposure, counts.outcome, study.argument("exposure")),
        (counts.outcome, counts.exposure, study.argument("outcome")),
    ):
        if not levels.pair and set(levels.labels) & set(other.labels):
            # Columns on one scale know each other's levels, in case one never took the event.
            levels = replace(levels, aliases={label: label for label in other.labels} | levels.aliases)
        named = [
            per_column(given, names, argument)[names.index(levels.name)]
            if isinstance(given, Mapping) or not _is_for_other(levels, other)
            else None
            for argument, given in (("event", study.event), ("nonevent", study.nonevent))
        ]
        try:
            events.append(choose_event(levels, named[0], named[1], f"The {role} column"))
        except InputError as error:
            raise InputError(
                f"{error} For one column only, pass a dict: event={{{levels.name!r}: ...}}."
            ) from None
    return Pairs(counts, *events)


def as_first_and_second(rows: Rows) -> Rows:
    """Paired columns are not an exposure and an outcome."""
    return rows.set(first=rows.columns.pop("exposure"), second=rows.columns.pop("outcome"))


def _is_for_other(levels: Levels, other: Levels) -> bool:
    """A yes/no column needs no argument, so those given for a column on another scale pass it by."""
    return bool(levels.pair) and not other.pair and not set(levels.labels) <= set(other.labels)
