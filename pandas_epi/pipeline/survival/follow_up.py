"""The follow-up in a study's cells, and the times at which to look at it."""

import datetime
import numbers
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.contents.kinds import Kind
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError
from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.survival.follow_up import FollowUp

_YEAR = pd.Timedelta(days=365.25)


def follow_up_of(counts: Counts) -> tuple[FollowUp, Mask]:
    """Of every cell; and which cells are ever at risk."""
    study, event = counts.study, counts.event
    levels, ends = counts.coded[study.end]
    assert levels.numbers is not None
    is_competing = np.array([label in event.competing for label in counts.outcome.labels], dtype=bool)
    follow_up = FollowUp(
        times=levels.numbers,
        exit=ends,
        entry=None if study.entry is None else counts.coded[study.entry][1],
        people=counts.count * 1.0,
        is_event=event.is_event[counts.column],
        is_competing=is_competing[counts.column],
    )
    is_kept = event.is_kept[counts.column]
    return follow_up, is_kept if study.entry is None else is_kept & (counts.duration > 0)


def check_times(study: Study, at: Any) -> Floats:
    """One time or several, on the scale of the time column, in order."""
    holds_durations = study.source.content(study.end).kind is Kind.DURATION
    times = []
    for each in at if pd.api.types.is_list_like(at) and len(at) else [at]:
        is_duration = isinstance(each, (datetime.timedelta, np.timedelta64))
        if is_duration and not holds_durations:
            raise InputError(
                f"{study.end!r} holds numbers, so at must be a number in the same unit, not {each!r}."
            )
        time = pd.Timedelta(each) / _YEAR if is_duration else each
        if isinstance(time, bool) or not (isinstance(time, numbers.Real) and 0 <= float(time) < np.inf):
            raise InputError(f"at must be a time from 0 up, or a list of them, not {each!r}.")
        times.append(float(time))
    return np.unique(times)
