"""The smallest count that a row's numbers would give away, which `suppress=` goes by.

A reader is taken to know the totals. One number then gives a cell away where the totals leave few cells free.
"""

import math
import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.columns import column_label
from pandas_epi.data.contents.choices import Event
from pandas_epi.data.contents.tally import number_combinations
from pandas_epi.names import INTERCEPT, split_terms
from pandas_epi.result.families import OF_MODELS, Family
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.tables.two_by_two import Tables

# With more free cells than this, many tables give the same printed number, unless they have few people for each.
MOST_FREE_CELLS, _FEW_PER_FREE_CELL = 4, 5
# Up to this many patterns of covariates or strata, a fit is taken to give their counts away.
_MOST_PATTERNS = 12
# A number of people, a mean and an SD fix the counts at up to three values.
_MOST_VALUES = 3
# The rows of these families hold every count that they are made from, so they need no such column.
HOLD_THEIR_COUNTS = (Family.COUNTS, Family.DESCRIPTIVE, Family.EPIDEMIC, Family.CURVE, Family.ROC)

# Each cell's level, and the number of levels.
Factor = tuple[Ints, int]


def smallest_of(*counts: Any) -> Floats:
    """Row by row. A count of 0 tells of no one, so where there is no other the answer is infinite."""
    found: Any = np.inf
    for each in counts:
        found = np.where((each > 0) & (each < found), each, found)
    return found


def smallest_in_strata(tables: Tables, is_timed: bool, every_cell: bool = False) -> Floats:
    """For each comparison's number pooled over its strata, or with ``every_cell`` for numbers about each of them."""
    cells = (tables.a, tables.c) if is_timed else tables.cells
    found = smallest_of(*map(tables.total, cells))
    if (tables.n_strata <= 1).all():
        return found
    is_open = every_cell | (tables.n_strata <= MOST_FREE_CELLS)
    if is_open.any():
        found = np.where(is_open, tables.smallest(smallest_of(*cells)), found)
    if is_timed:
        return smallest_of(
            found, tables.total(tables.a * (tables.n0 > 0)), tables.total(tables.c * (tables.n1 > 0))
        )
    # In matched pairs these are the two kinds of discordant pair, and the totals give the concordant ones from them.
    a, b, c, d = tables.cells
    above, below = tables.total(np.minimum(a, d)), tables.total(np.minimum(b, c))
    in_pairs = tables.total(tables.n > 2) == 0
    concordant = (in_pairs * tables.total(np.minimum(*pair)) for pair in ((a, b), (c, d)))
    return smallest_of(found, above, below, *concordant)


def smallest_in_table(cells: Floats, free: Floats, minority: Floats) -> Floats:
    """For one statistic of a whole table, from its smallest cell and its people outside the commonest column."""
    is_open = (free <= MOST_FREE_CELLS) | (minority < _FEW_PER_FREE_CELL * free)
    return np.where(is_open, cells, smallest_of(minority))


class _Role(Enum):
    EXPOSURE = auto()
    STRATA = auto()


@dataclass(frozen=True)
class _Table:
    """Each group's smallest cell, its lines and columns, its people, and those outside its commonest column."""

    cell: Floats
    lines: Floats
    columns: Floats
    people: Floats
    minority: Floats

    @classmethod
    def of(cls, codes: list[Ints], sizes: list[int], people: Floats) -> "_Table":
        """The codes are of the group, then of the lines, then of the column."""
        group, size = codes[0], sizes[0]
        smallest, commonest = np.full(size, np.inf), np.zeros(size)
        cell, cells = number_combinations(codes, sizes)
        np.minimum.at(smallest, group[cells], np.bincount(cell, people, len(cells)))
        column, columns = number_combinations([group, codes[-1]], [size, sizes[-1]])
        np.maximum.at(commonest, group[columns], np.bincount(column, people, len(columns)))
        _, lines = number_combinations(codes[:-1], sizes[:-1])
        n_lines, n_columns = (np.bincount(group[each], minlength=size) * 1.0 for each in (lines, columns))
        total = np.bincount(group, people, size) * 1.0
        return cls(smallest, n_lines, n_columns, total, total - commonest)

    @property
    def behind_a_statistic(self) -> Floats:
        return smallest_in_table(self.cell, (self.lines - 1) * np.maximum(self.columns - 1, 1), self.minority)

    @property
    def behind_an_order(self) -> Floats:
        """Each line has an odds ratio of its own, which leaves its other cells free."""
        return smallest_in_table(self.cell, np.maximum(self.columns - 1, 1), self.minority)


class SmallestCounts:
    """For the rows made from one exposure's cells. Tables are counted only where rows don't hold them."""

    def __init__(self, counts: Counts, event: Event | None) -> None:
        self.counts, self.event = counts, None if counts.study.is_measured else event
        self._tables: dict[tuple[object, ...], _Table] = {}
        self._factors: dict[str, Factor | None] = {}
        # The terms that have rows for their levels, which numbers may be the codes of.
        self._with_levels: set[str] = set()

    def of_rows(self, columns: Mapping[str, Any], group: Ints, family: Family) -> Floats:
        """An estimator that knows better has set the rows' ``smallest_count`` itself."""
        held = []
        for arm in ("", "_ref"):
            events, total = (
                np.asarray(columns.get(name + arm, np.nan), float) for name in ("events", "total")
            )
            held += [events, total - events, total]
        if "smallest_count" in columns:
            return smallest_of(*held, columns["smallest_count"])
        if self._outcome is None and family is not Family.BALANCE:
            return smallest_of(*held)
        if family in OF_MODELS or family is Family.BALANCE:
            held.append(self._of_model(columns, group, family))
        if family is not Family.BALANCE and (self.counts.study.exposures or family not in OF_MODELS):
            held.append(self._of_exposure(family)[group])
        return smallest_of(*held)

    def _of_exposure(self, family: Family) -> Floats:
        counts, found = self.counts, np.full(len(self.counts.groups), np.inf)
        if family is Family.TEST:
            found = self._table(_Role.EXPOSURE).behind_a_statistic
        elif family is Family.INEQUALITY:
            # Given the totals, all the indices come from one sum: that of the events' ranks.
            table = self._table(_Role.EXPOSURE)
            found = np.where(
                table.lines <= _MOST_PATTERNS, table.behind_a_statistic, smallest_of(table.minority)
            )
        elif counts.study.is_measured or family in OF_MODELS:
            found = self._table(_Role.EXPOSURE).cell
        return np.minimum(found, self._within_strata(_Role.EXPOSURE))

    def _within_strata(self, *keys: "str | _Role") -> Floats:
        """A number pooled over a few strata gives their cells away."""
        found = np.full(len(self.counts.groups), np.inf)
        if (
            self.counts.strata.levels
            and (has_few := self._table(_Role.STRATA).lines <= MOST_FREE_CELLS).any()
        ):
            by_stratum = self._table(*keys, _Role.STRATA)
            return np.where(has_few & (by_stratum.lines <= _MOST_PATTERNS), by_stratum.cell, found)
        return found

    def _of_model(self, columns: Mapping[str, Any], group: Ints, family: Family) -> Floats:
        terms, levels = (
            np.broadcast_to(np.asarray(columns.get(name, ""), dtype=object), len(group))
            for name in ("term", "level")
        )
        # A spline's rows are reported as one test, and their levels are none of its column's.
        tested = set(
            terms[np.broadcast_to(np.asarray(columns.get("association_method", "")) != "", len(group))]
        )
        self._with_levels |= set(terms[levels != ""].tolist()) - tested
        subjects, found = levels if family is Family.CONTRAST else terms, np.full(len(group), np.inf)
        for subject in set(subjects.tolist()):
            own = subjects == subject
            kind = Family.MODEL_TEST if subject in tested else family
            for each in self._of_subject(subject, kind, "events" in columns) if subject else [self._of_fit()]:
                found[own] = np.minimum(found[own], each[group[own]])
        return found

    def _of_fit(self) -> Floats:
        """For a row about a whole model, which a reader can't redo without each person's measurements."""
        if not all(map(self._factor, self._covariates)):
            return self._table().cell
        patterns = self._table(*self._covariates, _Role.STRATA)
        return np.where(patterns.lines <= _MOST_PATTERNS, patterns.cell, self._table().cell)

    def _of_subject(self, subject: str, family: Family, has_events: bool) -> list[Floats]:
        """The subject is a row's terms, or a contrast's setting."""
        labels = [[subject]] if family is Family.CONTRAST else split_terms(subject)
        products = [self._named_in(product) for product in labels]
        found = (
            [self._within_strata(*names) for names in products if all(map(self._factor, names))]
            if self.counts.strata.levels
            else []
        )
        has_levels = family is Family.CONTRAST or subject in self._with_levels
        # The rows of a main effect's levels hold their events and people.
        keeps_levels = self.counts.study.keeps_levels
        if (
            family is Family.COEFFICIENT
            and has_levels
            and not (self.counts.study.is_measured or keeps_levels)
        ):
            products = [names for names in products if len(names) > 1]
        for names in products:
            factors = list(filter(self._factor, names))
            is_of_all = self.counts.study.is_measured or (keeps_levels and subject == INTERCEPT)
            if family is Family.COEFFICIENT and not factors and not is_of_all:
                continue
            table = self._table(*factors, by_arm=family is Family.BALANCE)
            if has_levels and factors and family is Family.COEFFICIENT and keeps_levels and not has_events:
                # An ordinal model gives one number for all of a level's cells.
                found.append(table.behind_an_order)
            elif has_levels:
                found.append(table.cell)
            elif family is Family.MODEL_TEST:
                found.append(table.behind_a_statistic)
            else:
                # A slope is one sum over its column's values, which gives a cell away only if they are two.
                found.append(
                    np.where(table.lines <= 2 ** len(factors), table.cell, smallest_of(table.minority))
                )
        return found

    def _named_in(self, labels: Sequence[str]) -> list[str]:
        """A formula's term, or a contrast's setting, has its columns' names within it."""
        return [
            name
            for label in labels
            for name in ([label] if label in self._covariates else self._covariates)
            if re.search(rf"(?<!\w){re.escape(name)}(?!\w)", label)
        ]

    @cached_property
    def _covariates(self) -> dict[str, Hashable]:
        counts, study = self.counts, self.counts.study
        apart = [*study.clock, *study.clusters, study.outcome]
        return {column_label(name): name for name in (*counts.coded, *counts.measured) if name not in apart}

    def _factor(self, key: "str | _Role") -> Factor | None:
        """None for a measurement, whether or not its rows were collapsed by value."""
        counts = self.counts
        if key is _Role.EXPOSURE:
            return counts.row, max(len(counts.exposure), 1)
        if key is _Role.STRATA:
            return counts.stratum, len(counts.strata)
        if key not in self._factors:
            name = self._covariates[key]
            if name in counts.coded:
                levels, codes = counts.coded[name]
                is_category = levels.numbers is None or key in self._with_levels
                has_levels = is_category or as_levels(np.asarray(levels.numbers), _MOST_PATTERNS)
                self._factors[key] = (codes, max(len(levels), 1)) if has_levels else None
            else:
                self._factors[key] = as_levels(counts.measured[name], _MOST_PATTERNS)
        return self._factors[key]

    @cached_property
    def _outcome(self) -> Factor | None:
        counts, study = self.counts, self.counts.study
        if study.is_measured:
            values = counts.measured.get(study.outcome)
            return None if values is None else as_levels(values, _MOST_VALUES)
        return counts.column, len(counts.outcome)

    def _table(self, *keys: "str | _Role", by_arm: bool = False) -> _Table:
        """Some columns' combinations against the outcome, or against the exposure."""
        if (keys, by_arm) not in self._tables:
            factors = [factor for key in keys if (factor := self._factor(key))]
            columns = self._factor(_Role.EXPOSURE) if by_arm else self._outcome
            assert columns
            self._tables[keys, by_arm] = self._counted(factors, columns)
        return self._tables[keys, by_arm]

    def _counted(self, factors: list[Factor], columns: Factor) -> _Table:
        counts, event, size = self.counts, self.event, len(self.counts.groups)
        codes, sizes = zip((counts.group, size), *factors, columns, strict=True)
        (*lines, column), people = _collapsed(codes, sizes, counts.count)
        if event:
            # Records without the event are stretches of time, and need not be people.
            people *= (event.is_event if counts.study.is_of_records else event.is_kept)[column]
            column = column if counts.study.keeps_levels else event.is_event[column] * 1
        table = _Table.of(
            [each[people > 0] for each in (*lines, column)],
            [*sizes[:-1], max(sizes[-1], 2)],
            people[people > 0],
        )
        return replace(table, minority=table.people) if counts.study.is_of_records else table


def _collapsed(codes: Sequence[Ints], sizes: Sequence[int], count: Floats) -> tuple[list[Ints], Floats]:
    """A survey or a model may have a cell for each person, so this takes as few passes over them as it can."""
    if math.prod(sizes) > len(count):
        cell, example = number_combinations(codes, sizes)
        return [each[example] for each in codes], np.bincount(cell, count, len(example)) * 1.0
    key = np.zeros(len(count), dtype=np.intp)
    for each, size in zip(codes, sizes, strict=True):
        if size > 1:
            key *= size
            key += each
    people = np.bincount(key, count)
    occupied = np.flatnonzero(people)
    return list(np.unravel_index(occupied, sizes)), people[occupied] * 1.0


def as_levels(values: Floats, most: int) -> Factor | None:
    """A flag or a short score as levels. Only whole numbers count, since an engine's stand-ins have few values too."""
    if not _has_few_whole(np.unique(values[:50]), most):
        return None
    is_one = values == 1
    if (is_one | (values == 0)).all():
        return is_one.view(np.uint8), 2
    codes, distinct = pd.factorize(values, use_na_sentinel=False)
    return (codes, len(distinct)) if _has_few_whole(distinct, most) else None


def _has_few_whole(distinct: Floats, most: int) -> bool:
    return len(distinct) <= most and bool((distinct % 1 == 0).all())
