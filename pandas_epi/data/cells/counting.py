"""One pass over the rows for each exposure."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from pandas_epi.data.cells.counts import Combinations, Counts, checksum
from pandas_epi.data.cells.row_amounts import Amounts, read_amounts
from pandas_epi.data.cells.survey_like import warn_of_survey_weights
from pandas_epi.data.contents.choices import MOST_LEVELS
from pandas_epi.data.contents.codes import Codes, Floats, Ints, Mask
from pandas_epi.data.contents.doubts import warn_of_unknown
from pandas_epi.data.contents.levels import Levels, settle_levels
from pandas_epi.data.contents.patterns import count_rows
from pandas_epi.data.contents.tally import Tally, number_combinations, tally
from pandas_epi.data.narrowing import for_counts
from pandas_epi.data.split import SplitSource
from pandas_epi.data.study import Study
from pandas_epi.data.survey import sample_of
from pandas_epi.errors import InputError, LimitError, listing, plural, warn
from pandas_epi.progress import track

# Whole numbers are exact in floating point up to about 9e15.
MOST_PEOPLE = 10**15
# A frame with one row a cell, and no more rows than this, is taken for a table of counts.
_MOST_TABLE_ROWS = 200
_TOTALS = ("rows", "people", "events", "time", "constant")


def count_cells(
    study: Study,
    coded: Sequence[Hashable] | None = None,
    measured: Mapping[Hashable, Floats] | None = None,
    collapse: bool = True,
) -> list[Counts]:
    """Models name further columns to group by, or pass ``measured`` numbers and keep each row as a cell."""
    if isinstance(study.source, SplitSource):
        return [
            _one_exposure(study, position, coded)
            for position in track(range(len(study.exposures) or 1), "exposures")
        ]
    if study.frame.empty:
        raise InputError("No usable rows: the frame is empty. Check any filter applied before this call.")
    if study.clock or study.clusters:
        coded = list(dict.fromkeys([*(coded or ()), *study.clock, *study.cluster_keys]))
    amounts = read_amounts(study, with_constant=coded is not None)
    unit = ""
    if study.is_measured:
        # A study of the exposure alone has no outcome to read.
        values, unit = (
            (np.zeros(len(study.frame)), "")
            if study.outcome is None
            else study.source.measurement(study.outcome)
        )
        measured, collapse = {**(measured or {}), study.outcome: values}, False
    collapse = collapse and not study.needs_own_time
    warn_of_survey_weights(study)
    numbers = {name: amounts.add_missing(name, values, 0.0) for name, values in (measured or {}).items()}
    names = [*study.by, *study.strata, *(coded or ())]
    if "events" not in amounts.sums and not study.is_measured:
        names.append(study.outcome)
    shared = {name: study.source.codes(name) for name in dict.fromkeys(names)}
    every = []
    for position in track(range(len(study.exposures) or 1), "exposures"):
        own = {name: study.source.codes(name) for name in study.exposures[position : position + 1]}
        every.append(_Cells(study, shared | own, amounts, collapse))
    # An empty column keeps its row beside the others.
    if not (study.source.is_one_of_many or any(cells.complete.any() for cells in every)):
        found = every[0].missing_text()
        cause = f"every row misses a value, in {found}" if found else "every row stands for 0 people"
        raise InputError(f"No usable rows: {cause}. Check those columns, or analyse others.")
    counts = [cells.counts(position, coded, numbers, unit) for position, cells in enumerate(every)]
    for each in counts:
        if study.time is not None:
            _check_time(each)
        if study.entry is not None:
            _warn_of_lost_events(each)
        if each.counts_may_be_codes:
            warn(
                f"Outcome {study.outcome!r} is added up as a count of events. If it is one, pass event='count'; if "
                "its numbers are codes, such as causes of death, pass event= and nonevent=."
            )
        for levels in each.strata.levels:
            if len(levels) <= MOST_LEVELS and levels.unknown:
                warn_of_unknown(levels, also_words=False)
    return counts


def _one_exposure(study: Study, position: int, coded: Sequence[Hashable] | None) -> Counts:
    source = study.source if study.source.is_one_of_many else study.source.among(study.exposures)
    own = replace(study, source=source, exposures=study.exposures[position : position + 1])
    own = for_counts(own, coded or ())
    (counts,) = count_cells(own, coded)
    return replace(counts, study=replace(own, exposures=study.exposures), position=position)


class _Cells:
    """The combinations of the columns' raw values that occur, with their levels settled."""

    def __init__(
        self,
        study: Study,
        columns: dict[Hashable, Codes],
        amounts: Amounts,
        collapse: bool,
    ) -> None:
        settled = study.source.settled
        self.study, self.columns, self.amounts, self.settled = study, columns, amounts, settled
        flags = {name: Codes(gaps.view(np.uint8), 0, 2) for name, gaps in amounts.missing.items()}
        keys = [*columns.values(), *flags.values()] or [
            Codes(np.zeros(len(study.frame), dtype=np.uint8), 0, 1)
        ]
        sums = list(amounts.sums.values())
        if collapse:
            cells = tally(keys, sums)
        else:
            own_sums = [np.asarray(each[:], dtype=float) for each in sums]
            cells = Tally([key.slots for key in keys], np.ones(len(study.frame)), own_sums)
        self.sums = dict(zip(amounts.sums, cells.sums, strict=True))
        self.rows, self.people = (self.sums.get(name, cells.rows) for name in ("rows", "people"))
        if self.people.sum() > MOST_PEOPLE:
            raise LimitError(
                f"The counts add up to {self.people.sum():.3g} people, and the limit is {MOST_PEOPLE:.0e}. "
                "Check that weights and trials are numbers of people."
            )

        self.occupied = occupied = self.people > 0
        self.codes: dict[Hashable, Ints] = {}
        for (name, column), slots in zip(columns.items(), cells.slots, strict=False):
            if name not in settled:
                settled[name] = settle_levels(name, column, slots, occupied)
            self.codes[name] = settled[name][1][slots]
        gaps = {name: occupied & (code < 0) for name, code in self.codes.items()}
        gaps |= {
            name: occupied & (flag > 0)
            for name, flag in zip(flags, cells.slots[len(columns) :], strict=False)
        }
        self.gaps = {name: gap for name, gap in gaps.items() if gap.any()}
        self.complete = occupied & ~np.any([*self.gaps.values(), ~occupied], axis=0)
        if self.gaps and study.missing == "raise":
            raise InputError(
                f"Values are missing in {self.missing_text()}. Fill them in, or pass missing='drop' to leave those "
                "rows out."
            )

    def missing_text(self) -> str:
        rows = {name: self.rows[gap].sum() for name, gap in self.gaps.items()}
        return listing(f"{name!r} ({count:,.0f} {plural(count, 'row')})" for name, count in rows.items())

    def combine(self, names: list[Hashable], keep: Mask) -> tuple[Combinations, Ints]:
        number = np.zeros(len(keep), dtype=np.intp)
        if not names:
            return Combinations([], []), number
        levels, kept = [self.settled[name][0] for name in names], [self.codes[name][keep] for name in names]
        number[keep], example = number_combinations(kept, [len(each) for each in levels])
        return Combinations(levels, [code[example] for code in kept]), number

    def counts(
        self,
        position: int,
        coded: Sequence[Hashable] | None,
        measured: dict[Hashable, Floats],
        outcome_unit: str,
    ) -> Counts:
        study, sums, people = self.study, self.sums, self.people
        grouped = np.all([self.occupied] + [self.codes[name] >= 0 for name in study.by], axis=0)
        groups, group = self.combine(study.by, grouped)
        strata, stratum = self.combine(study.strata, self.complete)
        lost = grouped & ~self.complete

        cell: Ints | slice = slice(None) if self.complete.all() else np.flatnonzero(self.complete)
        if "events" in sums:
            # Each cell becomes two: its events, then its other people or its time.
            events, size = sums["events"][cell], people[cell]
            outcome, column = Levels(study.outcome, pd.Index([0, 1])), np.repeat([1, 0], len(events))
            count = np.concatenate([events, 0 * size if "time" in sums else size - events])
            cell, shares = np.tile(np.flatnonzero(self.complete), 2), 1 - column
            holds_sums = np.concatenate([events > 0, events == 0])
            persons = people[cell] * shares if "time" in sums else count
        else:
            count = persons = people[cell]
            if study.is_measured:
                outcome, column = Levels(study.outcome, pd.Index([0])), np.zeros(len(count), dtype=np.intp)
            else:
                outcome, column = self.settled[study.outcome][0], self.codes[study.outcome][cell]
            shares = holds_sums = np.ones(1, dtype=np.intp)
        if study.exposures:
            name = study.exposures[position]
            exposure, row = self.settled[name][0], self.codes[name][cell]
        else:
            exposure, row = Levels("", pd.Index([0])), np.zeros(len(count), dtype=np.intp)
        is_table = (
            study.weights is None and count_rows(study.frame) <= _MOST_TABLE_ROWS and self.rows.max() == 1
        )
        sample = sample_of(study.source, study.survey) if study.survey else None
        return Counts(
            study=study,
            position=position,
            groups=groups,
            strata=strata,
            exposure=exposure,
            outcome=outcome,
            group=group[cell],
            stratum=stratum[cell],
            row=row,
            column=column,
            count=count,
            people=persons,
            time=sums["time"][cell] * shares if "time" in sums else None,
            coded={
                name: (self.settled[name][0], self.codes[name][cell])
                for name in [*(coded or ()), *study.strata]
                if coded is not None
            },
            measured={name: values[cell] for name, values in measured.items()},
            constant=sums["constant"][cell] if "constant" in sums else None,
            row_sums={name: each[cell] * holds_sums for name, each in sums.items() if name not in _TOTALS},
            has_counted_events="events" in sums,
            sample=sample and sample.take(cell),
            n_weightless=int(self.rows[~self.occupied].sum()) if sample else 0,
            n_missing=np.bincount(group[lost], people[lost], minlength=len(groups)) * 1.0,
            n_ungrouped=float(people[self.occupied & ~grouped].sum()),
            n_empty_rows=study.source.n_empty_rows if study.outcome in self.gaps else 0,
            rows_left_out=0 if coded is None else self.checksum_of_gaps(),
            counts_may_be_codes=self.amounts.may_be_codes and not is_table and people.sum() > 10,
            stream=study.source.stream,
            outcome_unit=outcome_unit,
        )

    def checksum_of_gaps(self) -> int:
        gaps = [
            self.amounts.missing[name]
            if name in self.amounts.missing
            else self.settled[name][1][self.columns[name].slots] < 0
            for name in self.gaps
        ]
        return checksum(np.any(gaps, axis=0)) if gaps else 0


def _check_time(counts: Counts) -> None:
    """One person's event on day 0 is fine, even alone in a stratum; a whole group's events need some time."""
    study = counts.study
    events, time = counts.events_and_total(counts.event)
    parts = [
        (counts.groups.name, counts.groups.labels, counts.group, len(counts.groups)),
        (str(counts.exposure.name), lambda: counts.exposure.labels, counts.row, len(counts.exposure)),
        (counts.strata.name, counts.strata.labels, counts.stratum, len(counts.strata)),
    ]
    for used, allowed in ((parts[:2], 0), (parts, 1)):
        cell, example = number_combinations([part[2] for part in used], [part[3] for part in used])
        bad = example[(np.bincount(cell, events) > allowed) & (np.bincount(cell, time) == 0)]
        if len(bad):
            where = listing(f"{name} = {labels()[codes[bad[0]]]}" for name, labels, codes, _ in used if name)
            raise InputError(
                f"{f'The group with {where}' if where else 'The sample'} has events but no time in "
                f"{study.time!r}, so its rate would be infinite. Correct the time, or leave those rows out."
            )


def _warn_of_lost_events(counts: Counts) -> None:
    study = counts.study
    if lost := counts.count[(counts.duration == 0) & counts.event.is_event[counts.column]].sum():
        warn(
            f"{study.end!r} equals {study.entry!r} for {lost:,.0f} of the events, so they are in no risk set and are "
            f"left out. To count them, add a little time to {study.end!r} in those rows, such as half a day."
        )
