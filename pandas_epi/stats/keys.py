"""Numbering integer keys."""

import numpy as np

from pandas_epi.stats.arrays import Ints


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

    def number(self, keys: Ints) -> Ints:
        """The place of each of these, which must be among them."""
        return self.up_to(keys) - 1
