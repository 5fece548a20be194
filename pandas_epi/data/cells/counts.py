"""The counts that every analysis starts from."""

import copy
import zlib
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.clock import unit_of
from pandas_epi.data.columns import column_label, frame_of
from pandas_epi.data.contents.choices import Event, choose_among_competing, choose_event, per_column
from pandas_epi.data.contents.codes import Floats, Ints, Mask
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.contents.patterns import as_patterns, holds_patterns
from pandas_epi.data.contents.tally import number_combinations
from pandas_epi.data.engines.stream import Stream
from pandas_epi.data.source import Source
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Sample
from pandas_epi.errors import InputError
from pandas_epi.names import COMMA, join_names


@dataclass(frozen=True)
class Combinations:
    """The combinations of some columns that occur, in order. No columns make one combination."""

    levels: list[Levels]
    codes: list[Ints]

    def __len__(self) -> int:
        return len(self.codes[0]) if self.codes else 1

    @property
    def name(self) -> str:
        return join_names(column_label(levels.name) for levels in self.levels)

    def label_columns(self) -> list[Any]:
        return [np.array(each.labels, dtype=object)[codes] for each, codes in self._pairs()]

    def labels(self) -> Any:
        if len(self.levels) < 2:
            return self.label_columns()[0] if self.levels else np.array([""], dtype=object)
        first, *rest = (
            np.array([join_names([label]) for label in each.labels], dtype=object)[codes]
            for each, codes in self._pairs()
        )
        for more in rest:
            first = first + COMMA + more
        return first

    def columns(self, index: Ints) -> dict[Hashable, Any]:
        return {levels.name: levels.column(codes[index]) for levels, codes in self._pairs()}

    def of_rows(self, source: Source) -> Ints:
        """Each row's combination, or −1. The frame may be another than these came from."""
        if not self.levels:
            return np.zeros(len(source.frame), dtype=np.intp)
        codes = []
        for levels in self.levels:
            place = {label: at for at, label in enumerate(levels.labels)}
            own = source.levels(levels.name).labels
            known = [
                place[label] if label in place else place.get(str(levels.lookup(label)), -1) for label in own
            ]
            codes.append(np.array([*known, -1])[source.level_of_rows(levels.name)])
        return pd.MultiIndex.from_arrays(self.codes).get_indexer(pd.MultiIndex.from_arrays(codes))

    def _pairs(self) -> list[tuple[Levels, Ints]]:
        return list(zip(self.levels, self.codes, strict=True))


@dataclass(frozen=True)
class Counts:
    """The complete cells of one exposure. A cell may be listed more than once, and empty ones are absent."""

    study: Study
    position: int  # of the exposure, in the list given
    groups: Combinations
    strata: Combinations
    exposure: Levels
    outcome: Levels

    # One value a cell. ``count`` is of people or, where the outcome counts events in time, of those events.
    group: Ints
    stratum: Ints
    row: Ints
    column: Ints
    count: Floats
    people: Floats
    time: Floats | None
    # For models: further columns as levels and codes, or as numbers; and the Poisson likelihood's constant.
    coded: dict[Hashable, tuple[Levels, Ints]]
    measured: dict[Hashable, Floats]
    constant: Floats | None
    # Further sums over each cell's rows, which show how they vary: see `row_amounts`. Of the two halves of a
    # cell with counted events, one has them all.
    row_sums: dict[str, Floats]
    has_counted_events: bool
    # In a survey each row is a cell of its own.
    sample: Sample | None

    n_missing: Floats  # people left out of each group
    n_ungrouped: float  # people with a missing value in a ``by`` column
    n_weightless: int  # rows whose survey weight is 0
    n_empty_rows: int  # among those left out
    # For models: a checksum of which rows were left out.
    rows_left_out: int
    # Whether numbers read as counts of events look as if they could be codes, such as 9 for unknown.
    counts_may_be_codes: bool
    # Where the cells only stand in for an engine's rows, the way to those rows.
    stream: Stream | None = None
    # For a measured outcome that is a duration.
    outcome_unit: str = ""

    @property
    def reference(self) -> object:
        """As the user gave it for this exposure."""
        return per_column(self.study.reference, self.study.exposures, "reference")[self.position]

    @cached_property
    def event(self) -> Event:
        study = self.study
        if study.is_measured:
            return Event("", "", np.zeros(1, dtype=bool), np.ones(1, dtype=bool), [])
        if study.competing is not None:
            return choose_among_competing(self.outcome, study.event, study.nonevent, study.competing)
        try:
            return choose_event(
                self.outcome, study.event_levels, study.nonevent, timed=study.time is not None
            )
        except InputError as error:
            if study.end is None or not 2 < len(self.outcome) < 10:
                raise
            raise InputError(f"{error} Name any level that precludes the event in competing=.") from None

    @property
    def is_idle(self) -> bool:
        """Whether this is one exposure among several that has nothing to compare. It keeps a row, with the reason."""
        is_one_of_many = len(self.study.exposures) > 1 or self.study.source.is_one_of_many
        return is_one_of_many and len(self.exposure.possible) < 2

    @cached_property
    def duration(self) -> Floats:
        """With late entry, how long each cell's people are at risk."""
        (levels, ends), (_, entries) = (self.coded[name] for name in self.study.clock)
        assert levels.numbers is not None
        return levels.numbers[ends] - levels.numbers[entries]

    @cached_property
    def person_time_unit(self) -> str:
        return unit_of(self.study.source, self.study.time)

    @cached_property
    def missing_percent(self) -> Floats:
        """In each group that has any, unless counted events or split_time's bands show that rows are not people."""
        is_split = any(
            f"{scale}_band" in self.study.frame.columns for scale in ("age", "period", "follow_up")
        )
        if self.has_counted_events or (is_split and self.study.time == "person_years"):
            return np.full(len(self.groups), np.nan)
        analysed = self.per_group(self.count * self.event.is_kept[self.column])
        return np.where(
            self.n_missing > 0, 100 * self.n_missing / np.maximum(self.n_missing + analysed, 1), np.nan
        )

    @cached_property
    def cluster(self) -> Ints | None:
        """Each cell's, with ``cluster=``."""
        if not self.study.clusters:
            return None
        levels, codes = zip(*(self.coded[name] for name in self.study.clusters), strict=True)
        return codes[0] if len(codes) == 1 else number_combinations(list(codes), list(map(len, levels)))[0]

    @cached_property
    def cluster_sizes(self) -> Floats:
        """For each group: the clusters analysed, the records in them, and the sum of their squared sizes."""
        assert self.cluster is not None
        width = int(self.cluster.max(initial=0)) + 1
        pair, example = number_combinations([self.group, self.cluster], [len(self.groups), width])
        sizes = np.bincount(pair, self.people * self.event.is_kept[self.column], len(example))
        return np.array(
            [
                np.bincount(self.group[example], each, len(self.groups))
                for each in (sizes > 0, sizes, sizes**2)
            ]
        )

    @property
    def mass(self) -> Floats:
        """Each cell's count; in a survey, the population that it stands for."""
        return self.count if self.sample is None else self.count * self.sample.weights

    def per_group(self, values: Floats) -> Floats:
        return np.bincount(self.group, values, minlength=len(self.groups)).astype(float, copy=False)

    def events_and_total(self, event: Event) -> tuple[Floats, Floats]:
        """Each cell's events, and its people or person-time; zero for the outcome levels left out.

        In place of events, a measured outcome has its sum.
        """
        if self.study.is_measured:
            return self.count * self.measured[self.study.outcome], self.count
        if self.study.entry is not None:
            people = self.count * event.is_kept[self.column]
            return people * event.is_event[self.column] * (self.duration > 0), people * self.duration
        total = self.count if self.time is None else self.time
        events = self.count * event.is_event[self.column]
        if self.has_counted_events and self.time is not None and self.study.needs_own_time:
            # The unit is the row, so its events join its time in the second of its two cells.
            events = np.roll(events, len(events) // 2)
        return events, total * event.is_kept[self.column]

    def blocks(self, keep: Mask) -> tuple[Ints, Ints, Ints]:
        """Number the (group, stratum) pairs of the kept cells: each cell's, then each pair's two parts."""
        group, stratum = self.group[keep], self.stratum[keep]
        block, example = number_combinations([group, stratum], [len(self.groups), len(self.strata)])
        return block, group[example], stratum[example]

    def detached(self) -> "Counts":
        """These counts with nothing of the caller's: no frame, and no view of its columns or lists."""
        study, used = self.study, [*self.coded, *self.measured]
        empty = {name: study.source.column(name).take([]) for name in used}
        source = Source(as_patterns(empty) if holds_patterns(study.frame) else frame_of(empty))
        chosen = {
            name: copy.deepcopy(getattr(study, name))
            for name in ("reference", "event", "nonevent", "competing")
        }
        names = ("count", "people", "time", "constant")
        sums: dict[str, Any] = {
            name: _own(getattr(self, name)) for name in names if getattr(self, name) is not None
        }
        measured = {name: _own(values) for name, values in self.measured.items()}
        other = replace(self, **sums, measured=measured, study=replace(study, source=source, **chosen))
        if study.time is not None:
            # These two look at the frame.
            vars(other).update(person_time_unit=self.person_time_unit, missing_percent=self.missing_percent)
        return other

    def with_any_event(self) -> "Counts":
        """These counts with the competing events as events too."""
        event, other = self.event, replace(self, study=replace(self.study, competing=None))
        is_event = event.is_event | np.isin(self.outcome.labels, event.competing)
        label = " or ".join([event.label, *event.competing])
        vars(other)["event"] = replace(event, label=label, is_event=is_event, competing=())
        return other

    def without(self, missing: Mask) -> "Counts":
        """These counts with some more cells left out as missing."""
        keep = ~missing
        names = ("group", "stratum", "row", "column", "count", "people", "time", "constant")
        cells: dict[str, Any] = {
            name: getattr(self, name)[keep] for name in names if getattr(self, name) is not None
        }
        return replace(
            self,
            **cells,
            sample=self.sample and self.sample.take(keep),
            coded={name: (levels, codes[keep]) for name, (levels, codes) in self.coded.items()},
            row_sums={name: values[keep] for name, values in self.row_sums.items()},
            measured={name: values[keep] for name, values in self.measured.items()},
            n_missing=self.n_missing + self.per_group(self.people * missing),
            rows_left_out=self.rows_left_out ^ checksum(missing),
        )


def checksum(rows: Mask) -> int:
    """Unlike ``hash``, the same in every process."""
    return zlib.crc32(np.flatnonzero(rows).tobytes())


def _own(values: Floats) -> Floats:
    return values if values.flags.owndata else values.copy()
