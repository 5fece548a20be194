"""Groups add up to totals that a reader knows, so what is hidden in one group must be hidden in another too."""

from collections import Counter
from collections.abc import Hashable, Mapping, Set
from typing import TypeVar

from pandas_epi.report.rows import Row, known

Key = TypeVar("Key", bound=Hashable)


def with_a_partner(small: Mapping[Key, float], sizes: Mapping[Key, float], least: int) -> Set[Key]:
    """The groups to hide: those with a ``small`` count, and if need be the smallest of the others that has people.

    Small counts cover one another unless their sum fixes them, as when each is 1.
    """
    counts = set(small.values())
    others = [key for key, size in sizes.items() if key not in small and size != 0]
    if not small or not others or (len(small) > 1 and counts not in ({1}, {least - 1})):
        return set(small)
    return {*small, min(others, key=sizes.__getitem__)}


def with_partners_each_way(
    hidden: Set[tuple[str, ...]], sizes: Mapping[tuple[str, ...], float]
) -> set[tuple[str, ...]]:
    """With several ``by`` columns, the total at each level of each is known, so no hidden group may be alone in one."""
    at_level: dict[tuple[int, str], list[tuple[str, ...]]] = {}
    for group in sizes:
        for level in enumerate(group) if sizes[group] else ():
            at_level.setdefault(level, []).append(group)
    found, waiting = set(hidden), sorted(hidden)
    n_hidden = Counter(level for group in hidden for level in enumerate(group))
    for group in waiting:
        for level in enumerate(group):
            others = (
                [each for each in at_level.get(level, ()) if each not in found]
                if n_hidden[level] == 1
                else []
            )
            if others:
                # One whose other levels have hidden groups already needs no further partner.
                partner = min(
                    others, key=lambda each: (sum(not n_hidden[own] for own in enumerate(each)), sizes[each])
                )
                found.add(partner)
                waiting.append(partner)
                n_hidden.update(enumerate(partner))
    return found


def size_of(rows: list[Row]) -> float:
    """Roughly the people or events behind some rows, which says how much they would be missed."""
    held = (count for row in rows for count in (row.total, row.n, row.events, row.smallest_count))
    return max(filter(known, held), default=1)
