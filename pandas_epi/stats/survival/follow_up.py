"""Who is followed from when to when, and how that ends."""

from dataclasses import dataclass, replace

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, Mask

# Enough for a time that was stored in single precision.
_SAME_TIME = 1.2e-7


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

    def take(self, rows: Ints | Mask | slice) -> "FollowUp":
        return replace(
            self,
            exit=self.exit[rows],
            entry=None if self.entry is None else self.entry[rows],
            people=self.people[rows],
            is_event=self.is_event[rows],
            is_competing=self.is_competing[rows],
        )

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


class Keys:
    """The distinct ones among some keys below ``size``, in order."""

    def __init__(self, keys: Ints, size: int) -> None:
        self._counts: Ints | None = None
        # A table of all the possible keys spares sorting and searching.
        if size <= 8 * len(keys) + 4096:
            occurs = np.zeros(size, dtype=bool)
            occurs[keys] = True
            self.distinct: Ints = np.flatnonzero(occurs)
            self._counts = np.cumsum(occurs)
        else:
            self.distinct = np.unique(keys)

    def up_to(self, keys: Ints) -> Ints:
        """How many of them are at or below each of these."""
        if self._counts is not None:
            return self._counts[keys]
        # A search in order stays in the cache.
        order, found = np.argsort(keys), np.empty(len(keys), dtype=np.intp)
        found[order] = np.searchsorted(self.distinct, keys[order], side="right")
        return found
