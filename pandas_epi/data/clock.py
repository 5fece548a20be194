"""The columns that say when follow-up starts and ends, on one scale."""

import re
from collections.abc import Hashable

import numpy as np
import pandas as pd

from pandas_epi.data.columns import column_label
from pandas_epi.data.contents.amounts import check_amounts, read_numbers, read_years
from pandas_epi.data.contents.codes import Floats, Ints, Mask
from pandas_epi.data.contents.kinds import Kind
from pandas_epi.data.contents.patterns import Hidden, hidden_column, holds_patterns
from pandas_epi.data.source import Source
from pandas_epi.errors import InputError, plural

# Times this close, as a share of their mean, differ only by the rounding in a subtraction.
_TIED = 1.5e-8
_UNITS = {"hours": "horas", "days": "dias", "weeks": "semanas", "months": "meses", "years": "anos"}
_PERSON_YEARS = {"pyears", "pyrs", "pyr", "personyears"}
_SCALES = {
    "hundred",
    "hundreds",
    "thousand",
    "thousands",
    "million",
    "millions",
    "k",
    "mil",
    "milhares",
    "log",
}


def read_time(source: Source, name: Hashable, role: str = "Time") -> Floats:
    """Numbers, or durations as years."""
    column, kind = source.column(name), source.content(name).kind
    if kind is Kind.DATE:
        raise InputError(
            f"{role} column {name!r} holds dates. Subtract each person's entry from their exit first, or for "
            "person-time by age or period use split_time()."
        )
    time = read_years(column) if kind is Kind.DURATION else read_numbers(column, name, role)
    check_amounts(time, f"{role} column {name!r}", column)
    return time


def unit_of(source: Source, name: Hashable) -> str:
    """Years for durations; else the one unit that the column's name holds, as in days_to_death; else nothing."""
    if source.content(name).kind is Kind.DURATION:
        return "years"
    words = set(re.findall(r"[^\W_]+", column_label(name).lower()))
    words |= {"years"} if words & _PERSON_YEARS else set()
    named = [unit for unit, portuguese in _UNITS.items() if words & {unit, portuguese}]
    # As in years_x1000 or days_over_30, a number may rescale it.
    is_rescaled = bool(words & _SCALES) or not all(word.isalpha() for word in words)
    return named[0] if len(named) == 1 and not is_rescaled else ""


def on_one_clock(source: Source, end: Hashable, entry: Hashable) -> Source:
    """The same frame, with the distinct times of both columns as the levels of each."""
    if entry is None:
        return source.with_levels(end, *_ranked(read_time(source, end)))
    both = np.concatenate([read_time(source, entry, "Entry"), read_time(source, end)])
    if (source.content(end).kind is Kind.DURATION) != (source.content(entry).kind is Kind.DURATION):
        raise InputError(f"{entry!r} and {end!r} must be on one scale: both numbers, or both durations.")
    times, ranks = _ranked(both)
    starts, ends = np.split(ranks, 2)
    refuse_reversed(source, (ends >= 0) & (ends < starts), entry, end)
    return source.with_levels(entry, times, starts).with_levels(end, times, ends)


def refuse_reversed(source: Source, is_reversed: Mask, earlier: Hashable, later: Hashable) -> None:
    if not is_reversed.any():
        return
    count, first = count_marked(source, is_reversed), int(np.argmax(is_reversed))
    place = "" if holds_patterns(source.frame) else f"row {source.frame.index[first]}, with "
    raise InputError(
        f"{later!r} is before {earlier!r} in {count:,} {plural(count, 'row')}, such as {place}"
        f"{source.column(later).iloc[first]} and {source.column(earlier).iloc[first]}. Correct those values, or set "
        "them to missing."
    )


def count_marked(source: Source, rows: Mask) -> int:
    """In the user's frame, of whose rows an engine's pattern stands for several."""
    repeats = hidden_column(source.frame, Hidden.REPEATS)
    return int(rows.sum() if repeats is None else repeats[rows].sum())


def _ranked(times: Floats) -> tuple[Floats, Ints]:
    """The distinct times in order, and each row's place among them, or −1."""
    codes, distinct = pd.factorize(times)
    order = np.argsort(distinct)
    ordered = distinct[order]
    is_new = np.diff(ordered, prepend=-np.inf) > _TIED * ordered.sum() / max(len(ordered), 1)
    rank = np.full(len(distinct) + 1, -1)
    rank[order] = np.cumsum(is_new) - 1
    return ordered[is_new], rank[codes]
