"""What each row adds to its cell, where that is not one person."""

import functools
from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
import scipy

from pandas_epi.data.clock import read_time, unit_of
from pandas_epi.data.columns import column_label
from pandas_epi.data.contents.amounts import (
    read_frequencies,
    refuse_rows,
)
from pandas_epi.data.contents.censoring import names_censoring
from pandas_epi.data.contents.codes import Floats, Mask
from pandas_epi.data.contents.doubts import codes_among
from pandas_epi.data.contents.kinds import is_measurement
from pandas_epi.data.contents.patterns import Hidden, count_rows, hidden_column
from pandas_epi.data.contents.tally import Amount, Product
from pandas_epi.data.contents.words import word_set, words_in_name
from pandas_epi.data.study import Study
from pandas_epi.data.survey import sample_of

# A table of counts that holds only ones and twos is believable up to this many rows.
_MOST_ROWS_OF_ONES_AND_TWOS = 4
# More time than one person is followed for. Where the unit is not known, it may be days.
_LIFETIME = {"years": 120, "months": 1440, "weeks": 6300, "days": 44_000, "hours": 1_000_000, "": 20_000}
_POPULATION_WORDS = word_set(
    "pop popn population populacao poblacion inhabitants habitantes py pyr pyrs pys pyar"
)
_COUNT_WORDS = word_set(
    "n num number count counts cases deaths events casos obitos mortes muertes defunciones eventos"
)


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
        if _outcome_is_count(study, time, repeats):
            counted = amounts.add_missing(study.outcome, frequencies(study.outcome, "Outcome"), 0.0)
            amounts.sums["events"] = weighted(counted)
            amounts.may_be_codes = (
                not _is_known_count(study)
                and _may_be_codes(np.asarray(counted), repeats)
                and not _are_groups(study, time, repeats)
            )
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


def _outcome_is_count(study: Study, time: Floats, repeats: Floats | None) -> bool:
    """With time, an outcome of numbers other than 0 and 1 counts events, unless it looks like a 1/2 code."""
    if study.counts_events or study.names_levels:
        return study.counts_events
    levels = study.source.levels(study.outcome)
    if not len(levels) or levels.known_pair or names_censoring(study.outcome):
        return False
    numbers = levels.numerals.values[levels.numerals.is_number]
    if len(numbers) < len(levels) - len(levels.unknown):
        # Reading them as counts names the text that is among them.
        return levels.stored_as == "other" and len(numbers) > 0 and is_measurement(levels)
    if sorted(numbers.tolist()) != [1, 2]:
        return len(numbers) > 0
    is_small_table = study.weights is None and count_rows(study.frame) <= _MOST_ROWS_OF_ONES_AND_TWOS
    return is_small_table or _is_known_count(study) or _exceeds_a_lifetime(study, time, repeats)


def _exceeds_a_lifetime(study: Study, time: Floats, repeats: Floats | None) -> bool:
    is_population = not _POPULATION_WORDS.isdisjoint(words_in_name(column_label(study.time)))
    unit = "years" if is_population else unit_of(study.source, study.time)
    return bool(np.average(time, weights=repeats) > _LIFETIME.get(unit, np.inf))


def _are_groups(study: Study, time: Floats, repeats: Floats | None) -> bool:
    """Whether rows hold too much time to be people; or would if it is in years, and the outcome's name is a count's."""
    if _exceeds_a_lifetime(study, time, repeats):
        return True
    if unit_of(study.source, study.time) or np.average(time, weights=repeats) <= _LIFETIME["years"]:
        return False
    numerals = study.source.levels(study.outcome).numerals
    is_named = not _COUNT_WORDS.isdisjoint(words_in_name(column_label(study.outcome)))
    return is_named and not len(codes_among(numerals.values[numerals.is_number]))


def _is_known_count(study: Study) -> bool:
    """By the user's word, or as the column that split_time makes."""
    return study.counts_events or (study.outcome, study.time) == ("events", "person_years")
