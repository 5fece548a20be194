"""Person-time split by age, calendar period and time since entry."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.arguments import Column, Columns
from pandas_epi.data.columns import frame_of, position_of
from pandas_epi.data.contents.choices import choose_event
from pandas_epi.data.contents.codes import Codes
from pandas_epi.data.contents.tally import RunningTally, tally
from pandas_epi.data.dated import Dated, read_dated
from pandas_epi.data.study import Study
from pandas_epi.data.timeline import DAYS_IN_YEAR, Timeline
from pandas_epi.errors import InputError, LimitError
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.survival.bands import Bands, pieces_of, size_of_split
from pandas_epi.pipeline.survival.endings import without_early_endings
from pandas_epi.pipeline.survival.person_time import Amounts, amounts_of

# Rows added by splitting, times columns.
MOST_ADDED_VALUES = 100_000_000


@analysis(summed_by="by")
def split_time(
    study: Study,
    outcome: Column,
    start: Column = None,
    end: Column = None,
    *,
    duration: Column = None,
    birth: Column = None,
    entry_age: Column = None,
    time_unit: str | None = None,
    age: Any = None,
    period: Any = None,
    follow_up: Any = None,
    by: Columns = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    missing: str = "drop",
) -> pd.DataFrame:
    """Follow-up cut into bands, ready for `rate`, `smr` and `poisson`.

    Years are 365.25 days, and periods start on 1 January. The outer bands are open, so all the time and every event is
    kept. An event on the day of a cut belongs to the band that ends there, and one without follow-up to the band of
    its day. Someone with no date of birth keeps their time, in no age band.

    Parameters
    ----------
    start
        The column that says when follow-up starts. It holds dates (datetimes, or text that can be read in only one
        way), decimal years such as 1995.5, or numbers on another scale, such as age.
    end
        The column that says when it ends, in the same way.
    duration
        In place of `end`, the column of lengths of follow-up: numbers or timedeltas. Only `period` and `birth` then
        need a `start`. Without `by`, each row gets its own part of the length in this column.
    birth
        The column of births, for `age`, in the same way as `start`.
    entry_age
        In place of `birth`, the column of ages in years when follow-up starts. It may be `start` itself.
    time_unit
        The unit of a `duration` in numbers, or else of `start` and `end`: "years", which is the default, "months",
        "weeks" or "days". The bands and the result are always in years.
    age
        The ages at which new bands begin: [50, 60] makes <50, 50-59 and 60+.
    period
        The calendar years at which new bands begin.
    follow_up
        The years since `start` at which new bands begin.
    by
        The column or columns to sum the bands within, or [] for none. This never builds the rows, so it takes little
        memory.
    missing
        "drop" warns of the rows that miss a date or the outcome, and "raise" refuses them. With `by` they are left
        out; without, each keeps one row that has no `person_years`, for later analyses to count.

    Returns
    -------
    DataFrame
        With `age_band`, `period_band` and `follow_up_band` as asked for, `person_years` and `events`. Without `by` it
        has a row for each person and band, with their other columns and their index. Only a person's last row
        keeps their outcome. The rows before it have the level for no event yet, such as 0, "no" or "censored"; where
        there is none, they get a new one, with a warning.

    Examples
    --------
    >>> df = pe.datasets.simulated_cohort()
    >>> df.epi.split_time("heart_disease", "entry", "exit", birth="birth", age=[55, 65], by=[]).round()
      age_band  person_years  events
    0      <55        6850.0      61
    1    55-64       10603.0     175
    2      65+        8205.0     227
    """
    study = study.followed()
    timeline = Timeline(start, end, duration, birth, entry_age, time_unit, needs_calendar=period is not None)
    has_ages = birth is not None or entry_age is not None
    if age is not None and not has_ages:
        raise InputError(
            "age= needs birth=, the column of dates of birth, or entry_age=, that of ages at the start."
        )
    if has_ages and age is None:
        given = "entry_age" if birth is None else "birth"
        raise InputError(f"{given}= is for bands of age. Pass age= too, as in age=[50, 60].")
    asked = {"age": age, "period": period, "follow_up": follow_up}
    bands = [Bands.of(name, cuts) for name, cuts in asked.items() if cuts is not None]
    lengths = [cut for band in bands if band.name != "period" for cut in band.cuts]
    timeline = replace(timeline, last_cut=float(max(lengths, default=0)))
    kept = study.by if by is not None else [name for name in study.frame.columns if name != outcome]
    if taken := [
        name for name in kept if name in ("person_years", "events", *(f"{b.name}_band" for b in bands))
    ]:
        raise InputError(
            f"split_time adds the column {taken[0]!r}, which the frame already has. Rename or drop it."
        )
    if by is not None:
        return _summed(*amounts_of(study, timeline, bands), bands)
    return _by_person(study, timeline, read_dated(study, timeline, "Those rows get no person_years."), bands)


def _summed(study: Study, amounts: Iterator[Amounts], bands: list[Bands]) -> pd.DataFrame:
    """A missing value in `by` is a group of its own, so that its time is not lost."""
    source = study.source
    levels = [source.levels(name) for name in study.by]
    groups = [source.level_of_rows(name).astype(np.int32) for name in study.by]
    sizes = [*map(len, levels), *(len(each.labels) for each in bands)]
    table = RunningTally()
    for pieces in amounts:
        codes = [*(group[pieces.row] for group in groups), *pieces.bands]
        # Missing values take the last slot.
        keys = [
            Codes(np.where(code < 0, size, code), 0, size + 1)
            for code, size in zip(codes, sizes, strict=True)
        ]
        keys = keys or [Codes(np.zeros(len(pieces.row), dtype=np.uint8), 0, 1)]
        table.add(tally(keys, [pieces.people, pieces.days, pieces.events]), keys)

    cells = table.total()
    people, days, events = cells.sums
    order = np.lexsort(cells.slots[::-1])
    order = order[people[order] > 0]
    slots = [
        np.where(slot[order] < size, slot[order], -1) for slot, size in zip(cells.slots, sizes, strict=False)
    ]
    columns: dict[Hashable, Any] = {}
    for each, slot in zip(levels, slots, strict=False):
        columns[each.name] = each.column(np.arange(len(each))).reindex(slot).reset_index(drop=True)
    for band, slot in zip(bands, slots[len(levels) :], strict=True):
        columns[f"{band.name}_band"] = band.column(slot)
    return frame_of(
        columns | {"person_years": days[order] / DAYS_IN_YEAR, "events": events[order].astype(np.int64)}
    )


def _by_person(study: Study, timeline: Timeline, dated: Dated, bands: list[Bands]) -> pd.DataFrame:
    added, width = size_of_split(dated, bands)[0], study.frame.shape[1] + len(bands) + 2
    if added * width > MOST_ADDED_VALUES:
        raise LimitError(
            f"Splitting would add about {added:,} rows of {width:,} columns, and the limit is {MOST_ADDED_VALUES:,} "
            "values. Pass by= for the summed table, use wider bands, or keep fewer columns."
        )
    found, lacking = list(pieces_of(dated, bands)), np.flatnonzero(~dated.is_complete)
    person = np.concatenate([*(pieces.person for pieces in found), lacking])
    order = np.argsort(person, kind="stable")
    person = person[order]

    def joined(parts: list[Any], blank: object) -> Any:
        return np.concatenate([*parts, np.full(len(lacking), blank)])[order]

    rows = pd.DataFrame(study.frame).take(person)
    is_event, is_last = dated.is_event[person], joined([pieces.is_last for pieces in found], True)
    levels, position = study.source.levels(study.outcome), position_of(rows, study.outcome, "outcome")
    event = choose_event(levels, study.event, study.nonevent)
    rows.isetitem(position, without_early_endings(rows.iloc[:, position], levels, event, ~is_last))
    for at, band in enumerate(bands):
        rows[f"{band.name}_band"] = band.column(joined([pieces.bands[at] for pieces in found], -1))
    days = joined([pieces.days for pieces in found], np.nan)
    if timeline.duration is not None:
        # Left whole, it would count a person's time once for each of their rows.
        rows[timeline.duration] = timeline.durations(study.source, person, days)
    rows["person_years"] = days / DAYS_IN_YEAR
    rows["events"] = (is_event & is_last).astype(np.int64)
    return rows
