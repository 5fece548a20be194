"""What each row adds to its cell, where that is not one person."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
import scipy

from pandas_epi.data.columns import get_column
from pandas_epi.data.contents.amounts import read_frequencies, read_time, refuse_rows
from pandas_epi.data.contents.codes import Floats, Mask
from pandas_epi.data.contents.levels import column_levels
from pandas_epi.data.patterns import LOG_TIME, REPEATS, count_rows, hidden_column
from pandas_epi.data.study import Study

# A table of counts that holds only ones and twos is believable up to this many rows.
_MOST_ROWS_OF_ONES_AND_TWOS = 4


@dataclass
class Amounts:
    sums: dict[str, Floats] = field(default_factory=dict)
    missing: dict[Hashable, Mask] = field(default_factory=dict)
    # Whether the outcome was taken for counts of events unasked, though most rows hold 0, 1 or 2.
    may_be_codes: bool = False

    def add_missing(self, name: Hashable, numbers: Floats, stand_in: float) -> Floats:
        if not np.isnan(numbers.sum()):
            return numbers
        self.missing[name] = np.isnan(numbers)
        return np.where(self.missing[name], stand_in, numbers)


def read_amounts(study: Study, with_constant: bool) -> Amounts:
    """A row whose size is missing counts as one person left out."""
    amounts = Amounts()

    def frequencies(name: Hashable, role: str) -> Floats:
        return read_frequencies(get_column(study.frame, name, role), name, role)

    def weighted(numbers: Floats) -> Floats:
        return numbers if weights is None else np.multiply(numbers, weights, dtype=float)

    weights = repeats = hidden_column(study.frame, REPEATS)
    if repeats is not None:
        amounts.sums["rows"] = repeats
    if study.weights is not None:
        weights = weighted(amounts.add_missing(study.weights, frequencies(study.weights, "Weights"), 1.0))
    if weights is not None:
        amounts.sums["people"] = weights
    if study.trials is not None:
        events, trials = frequencies(study.outcome, "Outcome"), frequencies(study.trials, "Trials")
        refuse_rows(
            events > trials,
            f"Outcome {study.outcome!r} has more events than trials in {study.trials!r}",
            get_column(study.frame, study.outcome, "outcome"),
            "trials is the size of the whole group, events included.",
        )
        amounts.sums["people"] = weighted(amounts.add_missing(study.trials, trials, 1.0))
        amounts.sums["events"] = weighted(amounts.add_missing(study.outcome, events, 0.0))
    if study.time is not None:
        time = amounts.add_missing(
            study.time, read_time(get_column(study.frame, study.time, "time"), study.time), 0.0
        )
        amounts.sums["time"] = weighted(time)
        counted: Floats | float = 1.0
        if study.counts_events or (study.event is None and study.nonevent is None and _holds_counts(study)):
            counted = amounts.add_missing(study.outcome, frequencies(study.outcome, "Outcome"), 0.0)
            amounts.sums["events"] = weighted(counted)
            small = np.asarray(counted <= 2)
            share = small.mean() if repeats is None else np.average(small, weights=repeats)
            amounts.may_be_codes = not study.counts_events and bool(share > 0.5)
        if with_constant:
            logs = hidden_column(study.frame, LOG_TIME)
            logs = np.log(np.where(time > 0, time, 1)) if logs is None else logs
            amounts.sums["constant"] = weighted(counted * logs - scipy.special.gammaln(counted + 1.0))
    return amounts


def _holds_counts(study: Study) -> bool:
    """With time, an outcome of numbers other than 0 and 1 counts events, unless it looks like a 1/2 code."""
    levels, _ = column_levels(
        get_column(study.frame, study.outcome, "outcome"), study.outcome, with_codes=False
    )
    if not len(levels) or levels.pair or levels.numbers is None:
        return False
    is_small_table = study.weights is None and count_rows(study.frame) <= _MOST_ROWS_OF_ONES_AND_TWOS
    return levels.numbers.tolist() != [1, 2] or is_small_table
