"""The follow-up in a study's cells, and the times at which to look at it."""

import datetime
import numbers
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.contents.kinds import Kind
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, LimitError, plural
from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.survival.follow_up import FollowUp

_YEAR = pd.Timedelta(days=365.25)
MOST_ROWS = 1_000_000
# A long list of these is checked all at once.
_PLAIN_NUMBERS = ("integer", "floating", "mixed-integer-float")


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


def check_times(study: Study, at: Any, most: int = MOST_ROWS) -> Floats:
    """One time or several, on the scale of the time column, in order."""
    if isinstance(at, Iterator):
        at = list(islice(at, most + 1))
    if pd.api.types.is_list_like(at) and len(at) > most:
        raise LimitError(f"at has over {most:,} times, which is the limit. Ask for fewer.")
    is_sequence = isinstance(at, (list, range, np.ndarray, pd.Index, pd.Series))
    if is_sequence and pd.api.types.infer_dtype(np.array(at, dtype=object), skipna=False) in _PLAIN_NUMBERS:
        plain = np.array(at, dtype=float)
        if plain.ndim == 1 and len(plain) and ((plain >= 0) & (plain < np.inf)).all():
            return np.unique(plain)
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


def check_size(n_times: int, rows_for_each: int) -> None:
    if (size := n_times * rows_for_each) > MOST_ROWS:
        raise LimitError(
            f"The {n_times:,} {plural(n_times, 'time')} in at would make {size:,} rows, and the limit is "
            f"{MOST_ROWS:,}. Ask for fewer times, or fewer groups."
        )
