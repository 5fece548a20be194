"""What each row adds to its cell, where that is not one person."""

import functools
from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
import scipy

from pandas_epi.data.clock import read_time
from pandas_epi.data.contents.amounts import (
    read_frequencies,
    refuse_rows,
)
from pandas_epi.data.contents.codes import Floats, Mask
from pandas_epi.data.contents.patterns import Hidden, count_rows, hidden_column
from pandas_epi.data.contents.tally import Amount, Product
from pandas_epi.data.study import Study
from pandas_epi.data.survey import sample_of

# A table of counts that holds only ones and twos is believable up to this many rows.
_MOST_ROWS_OF_ONES_AND_TWOS = 4


@dataclass
class Amounts:
    sums: dict[str, Amount] = field(default_factory=dict)
    missing: dict[Hashable, Mask] = field(default_factory=dict)
    # Whether the outcome was taken for counts of events unasked, though it looks as if it could hold codes.
    may_be_codes: bool = False

    def add_missing(self, name: Hashable, numbers: Floats, stand_in: float) -> Floats:
        if not np.isnan(numbers.sum()):
            return numbers
        self.missing[name] = np.isnan(numbers)
        return np.where(self.missing[name], stand_in, numbers)


def read_amounts(study: Study, with_constant: bool) -> Amounts:
    """A row whose size is missing counts as one person left out."""
    amounts, source = Amounts(), study.source

    def frequencies(name: Hashable, role: str) -> Floats:
        return read_frequencies(source.column(name), name, role)

    def weighted(numbers: Floats) -> Floats:
        return numbers if weights is None else np.multiply(numbers, weights, dtype=float)

    for name in source.required:
        if (gaps := source.gaps(name)).any():
            amounts.missing[name] = gaps
    weights = repeats = hidden_column(study.frame, Hidden.REPEATS)
    if repeats is not None:
        amounts.sums["rows"] = repeats
    if study.weights is not None:
        weights = weighted(amounts.add_missing(study.weights, frequencies(study.weights, "Weights"), 1.0))
    if study.survey and not (in_sample := sample_of(source, study.survey).weights > 0).all():
        weights = weighted(in_sample * 1.0)
    if weights is not None:
        amounts.sums["people"] = weights
    if study.trials is not None:
        events, trials = frequencies(study.outcome, "Outcome"), frequencies(study.trials, "Trials")
        refuse_rows(
            events > trials,
            f"Outcome {study.outcome!r} has more events than trials in {study.trials!r}",
            source.column(study.outcome),
            "trials is the size of the whole group, events included.",
        )
        trials, events = (
            amounts.add_missing(study.trials, trials, 1.0),
            amounts.add_missing(study.outcome, events, 0.0),
        )
        amounts.sums |= {"people": weighted(trials), "events": weighted(events)}
        amounts.sums |= _second_moments(events, trials, None, weights)
    if study.time is not None:
        time = amounts.add_missing(study.time, read_time(source, study.time), 0.0)
        amounts.sums["time"] = weighted(time)
        counted: Floats | float = 1.0
        if _outcome_is_count(study):
            counted = amounts.add_missing(study.outcome, frequencies(study.outcome, "Outcome"), 0.0)
            amounts.sums["events"] = weighted(counted)
            amounts.may_be_codes = not _is_known_count(study) and _may_be_codes(np.asarray(counted), repeats)
        if with_constant or "events" in amounts.sums:
            squares = hidden_column(study.frame, Hidden.SQUARED_TIME)
            amounts.sums |= _second_moments(np.broadcast_to(counted, len(time)), time, squares, weights)
        if with_constant:
            logs = hidden_column(study.frame, Hidden.LOG_TIME)
            logs = np.log(np.where(time > 0, time, 1)) if logs is None else logs
            amounts.sums["constant"] = weighted(counted * logs - scipy.special.gammaln(counted + 1.0))
            if "events" in amounts.sums:
                inverse = hidden_column(study.frame, Hidden.INVERSE_TIME)
                inverse = np.where(time > 0, 1 / time, 0.0) if inverse is None else inverse
                own = scipy.special.xlogy(counted, counted) - counted * logs - counted
                amounts.sums["events_with_time"] = weighted(counted * (time > 0))
                amounts.sums["squares_over_time"] = weighted(np.square(counted, dtype=float) * inverse)
                amounts.sums["saturated"] = weighted(own * (time > 0))
    return amounts


def _second_moments(
    events: Floats, size: Floats, squares: Floats | None, weights: Floats | None
) -> dict[str, Amount]:
    """What shows how a cell's rows vary about it. ``squares`` of the sizes are given where those are means."""
    weights = np.broadcast_to(1.0, len(size)) if weights is None else weights

    def product(*arrays: Floats) -> Product:
        return Product(lambda *blocks: functools.reduce(np.multiply, blocks), (weights, *arrays))

    return {
        "units": Product(lambda weight, size: weight * (size > 0), (weights, size)),
        "events_squared": product(events, events),
        "events_by_size": product(events, size),
        "size_squared": product(size, size) if squares is None else product(squares),
    }


def _may_be_codes(counted: Floats, repeats: Floats | None) -> bool:
    """Most rows hold 0, 1 or 2; or many hold 0 and none 1, as with causes of death."""
    small, zero = (np.average(each, weights=repeats) for each in (counted <= 2, counted == 0))
    return bool(small > 0.5 or (zero > 0.1 and not (counted == 1).any()))


def _outcome_is_count(study: Study) -> bool:
    """With time, an outcome of numbers other than 0 and 1 counts events, unless it looks like a 1/2 code."""
    if study.counts_events or study.names_levels:
        return study.counts_events
    levels = study.source.levels(study.outcome)
    if not len(levels) or levels.pair or levels.numbers is None:
        return False
    is_small_table = study.weights is None and count_rows(study.frame) <= _MOST_ROWS_OF_ONES_AND_TWOS
    return levels.numbers.tolist() != [1, 2] or is_small_table or _is_known_count(study)


def _is_known_count(study: Study) -> bool:
    """By the user's word, or as the column that split_time makes."""
    return study.counts_events or (study.outcome, study.time) == ("events", "person_years")
