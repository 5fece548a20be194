"""Sums over the people at risk at each event time, and over each person's event times, in linear time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, Mask, sums_at
from pandas_epi.stats.keys import Keys
from pandas_epi.stats.survival.follow_up import FollowUp


@dataclass(frozen=True)
class Spans:
    """Each row is in the sets from ``first`` up to, but not including, ``last``.

    The quick sums add a row when it comes and subtract it when it goes, which loses values that are tiny beside
    others. The ``careful`` ones only add, over blocks of 1, 2, 4… sets, and take n log n steps.
    """

    first: Ints
    last: Ints
    size: int

    @cached_property
    def is_nested(self) -> bool:
        """Whether every row is in from the first set, so that nothing is subtracted."""
        return not self.first.any()

    def over_rows(self, values: Floats, careful: bool = False) -> Floats:
        """For each set, the sum of its rows' values."""
        if careful and not self.is_nested:
            return np.sum(
                [sums_at(block, values[rows], self.size)[of_set] for rows, block, of_set in self._blocks()],
                axis=0,
            )
        changes = sums_at(self.last, values, self.size + 1)
        if not self.is_nested:
            changes -= sums_at(self.first, values, self.size + 1)
        return np.cumsum(changes[:0:-1])[::-1]

    def over_sets(self, values: Floats, careful: bool = False) -> Floats:
        """For each row, the sum of its sets' values."""
        if careful and not self.is_nested:
            found = np.zeros(len(self.first))
            for rows, block, of_set in self._blocks():
                found[rows] += np.bincount(of_set, values)[block]
            return found
        running = np.append(0.0, np.cumsum(values))
        return running[self.last] if self.is_nested else running[self.last] - running[self.first]

    def links(self) -> Mask:
        """Whether each set but the first shares a row with the one before."""
        continuing = Spans(np.minimum(self.first + 1, self.last), self.last, self.size)
        return continuing.over_rows(np.ones(len(self.first)))[1:] > 0

    def _blocks(self) -> Iterator[tuple[Mask, Ints, Ints]]:
        """Some rows, a block that lies wholly in each one's span, and every set's block."""
        low, high, of_set = self.first.copy(), self.last.copy(), np.arange(self.size)
        for _ in range(self.size.bit_length()):
            rows = (low < high) & (low % 2 == 1)
            yield rows, low[rows], of_set
            low += rows
            rows = (low < high) & (high % 2 == 1)
            high -= rows
            yield rows, high[rows], of_set
            low, high, of_set = low // 2, high // 2, of_set // 2


class RiskSets:
    """A set for each stratum and time with an event, in that order."""

    def __init__(self, follow_up: FollowUp, stratum: Ints) -> None:
        self.follow_up, self.stratum_of_row = follow_up, stratum
        exits = follow_up.keys(stratum, follow_up.exit)
        self.event_rows = np.flatnonzero(follow_up.is_event)
        keys = Keys(exits[self.event_rows], (int(stratum.max(initial=0)) + 1) * follow_up.span)
        self.size = len(keys.distinct)
        self.stratum, rank = np.divmod(keys.distinct, follow_up.span)
        self.rank = rank - 1
        entries = follow_up.keys(stratum, -1 if follow_up.entry is None else follow_up.entry)
        self.spans = Spans(keys.up_to(entries), keys.up_to(exits), self.size)
        # The set of each of the event rows.
        self.own_set = self.spans.last[self.event_rows] - 1
        self.events = self.over_events(follow_up.mass[self.event_rows])

    def weighted(self, weights: Floats, rows: Mask | slice = slice(None)) -> "RiskSets":
        return type(self)(replace(self.follow_up, weights=weights).take(rows), self.stratum_of_row[rows])

    def over_rows(self, values: Floats, careful: bool = False) -> Floats:
        return self.spans.over_rows(values, careful)

    def over_sets(self, values: Floats, careful: bool = False) -> Floats:
        return self.spans.over_sets(values, careful)

    def over_events(self, values: Floats) -> Floats:
        """From a value for each of the event rows."""
        return sums_at(self.own_set, values, self.size)

    def links(self) -> Mask:
        return self.spans.links()

    def set_of_row(self) -> Ints:
        """One of each row's sets, or −1 if it is in none."""
        return np.where(self.spans.first < self.spans.last, self.spans.first, -1)
