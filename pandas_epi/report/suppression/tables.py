"""Which cells of a two-way table of counts to hide, when its totals are taken to be known.

A small count is safe once the reader can't tell it from another value. That holds if it is a corner of a rectangle of
hidden cells around which one person can be moved: no total changes, and each corner still fits the mark that it shows.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from pandas_epi.report.suppression.hidden import Hidden

# SMALL shows as "<5". A PARTNER is 5 or more, and a FREE cell may be anything.
SHOWN, SMALL, PARTNER, FREE = range(4)

Numbers = NDArray[np.float64]
States = NDArray[np.intp]


@dataclass(frozen=True)
class Protected:
    """The last column holds the rows' totals."""

    counts: Numbers
    states: States
    # Of the columns' totals.
    sums: States
    least: int

    def cell(self, row: int, column: int) -> float:
        return self._shown(self.counts[row, column], self.states[row, column])

    def column_sum(self, column: int) -> float:
        return self._shown(self.counts[:, column].sum(), self.sums[column])

    def _shown(self, count: float, state: int) -> float:
        if state == SHOWN:
            return float(count)
        return Hidden(f"<{self.least}") if state == SMALL else Hidden()


def protect(inner: Numbers, least: int, costs: Numbers | None = None, is_alone: bool = False) -> Protected:
    """``costs`` say how much each cell, with the totals, would be missed; an infinite one is never hidden.

    A table ``is_alone`` if neither its columns' totals, nor other tables with those totals, are shown.
    """
    counts = np.column_stack([inner, inner.sum(axis=1)])
    costs = np.ones(counts.shape) if costs is None else costs
    sums = _sum_states(inner.sum(axis=0), least)
    is_small = (counts > 0) & (counts < least) & np.isfinite(costs)
    states = np.where(is_small, SMALL, SHOWN)
    # Its cells would add up to a total that is hidden.
    states[:, sums != SHOWN] = FREE
    if not all(_cover(counts, states, costs, least, *at) for at in np.argwhere(states == SMALL)):
        has_room = min(np.count_nonzero(inner.sum(axis=axis)) for axis in (0, 1)) > 1
        keeps_totals = has_room and not (is_small[:, -1].any() or sums[-1]) and np.isfinite(costs).all()
        states[:] = FREE
        states[:, -1] = SHOWN if keeps_totals else FREE
    elif is_alone:
        states[is_small & (sums == SMALL)] = SMALL
    return Protected(counts, states, sums, least)


def protect_across(tables: Sequence[Protected], lines: Sequence[Sequence[Hashable]]) -> None:
    """Hide more in some groups' tables, whose sum over the groups is known. ``lines`` label each table's.

    A person who moves round a rectangle of hidden cells in one group must be able to move back in another.
    """
    if len(tables) < 2 or not any(table.states.any() for table in tables):
        return
    labels = list(dict.fromkeys(label for own in lines for label in own))
    place = {label: at for at, label in enumerate(labels)}
    places = [[place[label] for label in own] for own in lines]
    counts = np.zeros((len(tables), len(labels), tables[0].counts.shape[1]))
    states = np.full(counts.shape, FREE)
    for at, table in enumerate(tables):
        counts[at, places[at]], states[at, places[at]] = table.counts, table.states
    least, sizes = tables[0].least, counts.sum(axis=(1, 2))
    is_small = (counts > 0) & (counts < least) & (states != SHOWN)
    rises, falls = (counts > 0) & (counts != least - 1), (counts > 1) & (counts != least)
    needed = (states != SHOWN) & (counts > 0)
    for at in np.flatnonzero(needed.any(axis=(1, 2))).tolist():
        cells, small = needed[at], is_small[at]
        can_move = (rises[at][small] & falls[:, small]) | (falls[at][small] & rises[:, small])
        fits = can_move.all(axis=1) & (counts[:, cells] > 0).all(axis=1)
        price = (states[:, cells] == SHOWN).sum(axis=1) + sizes / (2 * sizes.max()) + cells.size * ~fits
        price[sizes == 0] = price[at] = np.inf
        other = int(price.argmin())
        if price[other] == np.inf:
            continue
        if fits[other]:
            states[other][cells & (states[other] == SHOWN)] = PARTNER
        else:
            # With no mark to say how large they are, the two groups' counts are known only by their sum.
            states[at][cells] = states[other][cells] = FREE
    for at, table in enumerate(tables):
        table.states[:] = states[at, places[at]]


def _sum_states(sums: Numbers, least: int) -> States:
    """The columns' totals are a table of their own, with one known total, which comes last."""
    counts = np.column_stack([sums, sums])
    states = np.where((counts > 0) & (counts < least), SMALL, SHOWN)
    if 0 < sums.sum() < least:
        return np.append(np.full(len(sums), FREE), SMALL)
    if not all(
        _cover(counts, states, np.ones(counts.shape), least, *at) for at in np.argwhere(states == SMALL)
    ):
        states[:] = FREE
    return np.append(states[:, 0], SHOWN)


def _cover(counts: Numbers, states: States, costs: Numbers, least: int, row: int, column: int) -> bool:
    """Hide the cheapest rectangle that protects one cell, if there is any."""
    is_free = states == FREE
    can_rise = is_free | ((counts > 0) & (counts != least - 1))
    can_fall = np.where(is_free, counts > 0, (counts > 1) & (counts != least))
    # Between equals, smaller counts are the lesser loss.
    price = np.where(states == SHOWN, costs + counts / (100 * counts.max()), 0.0)
    price = np.where(np.isfinite(costs), price, np.inf)
    moved = {1: np.where(can_rise, price, np.inf), -1: np.where(can_fall, price, np.inf)}
    last, best, corner = counts.shape[1] - 1, np.inf, (0, 0)
    for step, other in product((1, -1), range(last + 1)):
        if other == column:
            continue
        # A row's total moves with its cell, and another cell against it.
        across = step if last in (column, other) else -step
        whole = moved[step][row, column] + moved[across][row, other]
        whole = whole + moved[-step][:, column] + moved[-across][:, other]
        whole[row] = np.inf
        if whole.min() < best:
            best, corner = whole.min(), (int(whole.argmin()), other)
    if best == np.inf:
        return False
    for at in product((row, corner[0]), (column, corner[1])):
        states[at] = states[at] or PARTNER
    return True
