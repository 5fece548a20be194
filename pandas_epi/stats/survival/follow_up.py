"""Who is followed from when to when, and how that ends."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, Mask

# Enough for a time that was stored in single precision.
_SAME_TIME = 1.2e-7
_DAYS_IN_YEAR = 365.25


def shortest_reaching(time: Floats | float) -> Floats:
    """The shortest follow-up that counts as reaching a time: that time, unless it is a whole number of years.

    Five years are 1,826.25 days on average, but follow-up of five calendar years may end on day 1,826.
    """
    shortest = np.asarray(time, dtype=float)
    # The unit may be years, months or days.
    for in_a_year in (1, 12, _DAYS_IN_YEAR):
        years = np.divide(time, in_a_year)
        # Half a day more allows for times that were rounded.
        days = np.floor(years * _DAYS_IN_YEAR) - 0.5
        is_whole = (years >= 1) & (years % 1 == 0)
        shortest = np.where(is_whole, np.minimum(shortest, days / _DAYS_IN_YEAR * in_a_year), shortest)
    return shortest


@dataclass(frozen=True)
class FollowUp:
    """A row's people are at risk on (entry, exit]. Both are positions in ``times``."""

    times: Floats
    exit: Ints
    # None where everyone is at risk from the start, time 0 included.
    entry: Ints | None
    people: Floats
    is_event: Mask
    is_competing: Mask
    # In a survey, what each of a row's people counts for.
    weights: Floats | None = None

    def take(self, rows: Ints | Mask | slice) -> "FollowUp":
        return replace(
            self,
            exit=self.exit[rows],
            entry=None if self.entry is None else self.entry[rows],
            people=self.people[rows],
            is_event=self.is_event[rows],
            is_competing=self.is_competing[rows],
            weights=None if self.weights is None else self.weights[rows],
        )

    @cached_property
    def mass(self) -> Floats:
        return self.people if self.weights is None else self.people * self.weights

    @property
    def span(self) -> int:
        """The keys that one curve or stratum takes up. Its first is for the start, before any time."""
        return len(self.times) + 1

    def rank_through(self, time: Floats | float) -> Ints:
        """That of the last time at or before this one, or −1."""
        return np.searchsorted(self.times, np.multiply(time, 1 + _SAME_TIME), side="right") - 1

    def rank_before(self, time: Floats | float) -> Ints:
        return np.searchsorted(self.times, np.multiply(time, 1 - _SAME_TIME), side="left") - 1

    def keys(self, block: Ints, rank: Ints | int) -> Ints:
        """Integers in the order of curve or stratum, and then of time."""
        return block.astype(np.int64, copy=False) * self.span + rank + 1
