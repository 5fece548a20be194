"""Each row's follow-up as dates, with its event and its group, for splitting into bands."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from pandas_epi.data.clock import count_marked
from pandas_epi.data.columns import check_roles
from pandas_epi.data.contents.amounts import read_frequencies
from pandas_epi.data.contents.choices import choose_event
from pandas_epi.data.contents.codes import Floats, Mask
from pandas_epi.data.contents.patterns import Hidden, hidden_column
from pandas_epi.data.study import Study
from pandas_epi.data.timeline import Timeline
from pandas_epi.errors import InputError, listing, plural, warn


@dataclass(frozen=True)
class Dated:
    """Dates are days since 1970."""

    start: Floats
    end: Floats
    birth: Floats | None
    is_event: Mask
    # Whether the row has both dates and an outcome.
    is_complete: Mask
    # The people that each row stands for, unless all stand for one.
    people: Floats | None
    # As in `Days`.
    has_even_years: bool = False
    tolerance: float = 0.0


def read_dated(study: Study, timeline: Timeline, fate: str) -> Dated:
    """``fate`` says what becomes of the rows that are not complete."""
    source = study.source
    if study.frame.empty:
        raise InputError("No usable rows: the frame is empty. Check any filter applied before this call.")
    # Follow-up may start at birth, or be on the scale of age.
    named = {"start": timeline.start, "end": timeline.end, "duration": timeline.duration}
    check_roles(
        study.frame, study.columns | {role: [name] for role, name in named.items() if name is not None}
    )
    days = timeline.read(source)

    event = choose_event(source.levels(study.outcome), study.event, study.nonevent)
    level = source.level_of_rows(study.outcome)
    gaps = {name: days.gaps[name] for name in named.values() if name is not None} | {study.outcome: level < 0}
    people = hidden_column(study.frame, Hidden.REPEATS)
    if study.weights is not None:
        weights = read_frequencies(source.column(study.weights), study.weights, "Weights")
        people, gaps[study.weights] = weights * (1.0 if people is None else people), np.isnan(weights)
    if study.missing == "raise":
        others = {name: source.gaps(name) for name in study.by}
        if found := _described(study, gaps | others | days.gaps):
            raise InputError(f"Values are missing in {found}. Fill them in, or pass missing='drop'.")

    is_other = ~np.append(event.is_kept, True)[level]
    is_complete = ~np.any([*gaps.values(), is_other], axis=0)
    if found := _described(study, gaps):
        warn(f"Values are missing in {found}. {fate}")
    if count := count_marked(source, is_other):
        warn(
            f"{study.outcome!r} is {listing(event.left_out, 'or')} in {count:,} {plural(count, 'row')}. {fate}"
        )
    if not is_complete.any():
        raise InputError("No usable rows: every row misses a date or its outcome. Check those columns.")
    return Dated(
        days.start,
        days.end,
        days.birth,
        np.append(event.is_event, False)[level],
        is_complete,
        people,
        days.has_even_years,
        days.tolerance,
    )


def _described(study: Study, gaps: dict[Hashable, Mask]) -> str:
    counts = {name: count_marked(study.source, gap) for name, gap in gaps.items()}
    return listing(f"{name!r} ({count:,} {plural(count, 'row')})" for name, count in counts.items() if count)
