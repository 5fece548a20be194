"""The events and people, or the means, at the levels that a model's rows compare."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pandas_epi.data.design.terms import Term
from pandas_epi.pipeline.models.setup import Index, Setup
from pandas_epi.pipeline.rows import Rows
from pandas_epi.stats.arrays import Floats, Ints, sums_at
from pandas_epi.stats.descriptive import moments


@dataclass(frozen=True)
class Parts:
    """Some groups' cells, end to end, with a part for each level in each group."""

    cells: Index
    # Each cell's people or person-time, and its survey weight.
    size_of_cell: Floats
    weights: Floats | None
    group_lengths: list[int]
    # Each cell's level, or None if all are at the first.
    levels: Ints | None
    n_levels: int

    @property
    def count(self) -> int:
        return self.n_levels * len(self.group_lengths)

    @cached_property
    def of_cell(self) -> Ints:
        n_groups = len(self.group_lengths)
        group = np.repeat(np.arange(n_groups), self.group_lengths)
        return group if self.levels is None else self.levels * n_groups + group

    def total(self, values: Floats) -> Floats:
        # With a million cells in one part, a plain sum is several times quicker.
        if self.levels is None and len(self.group_lengths) == 1:
            return np.append(values.sum(), np.zeros(self.count - 1))
        return sums_at(self.of_cell, values, self.count)

    def moments(self, setup: Setup) -> list[Floats]:
        """The people in each part, and the mean and variance of their measured outcome."""
        values = setup.counts.measured[setup.counts.study.outcome][self.cells]
        people, n = self.size_of_cell, self.total(self.size_of_cell)
        if self.weights is not None:
            # Within each level the weights are scaled to add up to its people.
            people = people * self.weights * (n / self.total(people * self.weights))[self.of_cell]
        return [n, *moments(values, people, self.of_cell, self.count)[1:]]


def set_level_counts(
    rows: Rows, setup: Setup, events: Floats, groups: Ints, lines: list[tuple[Term | None, str, str]]
) -> None:
    """Each line is a term, a level and its reference. One without levels has the whole model's counts."""
    of_groups, count = [setup.group_cells[group] for group in groups], len(groups)
    cells = of_groups[0] if count == 1 else np.concatenate(of_groups)
    people, weights, events = setup.total[cells], setup.sampling.weights, events[cells]
    lengths = [len(people)] if count == 1 else [np.size(each) for each in of_groups]
    # The second level has nobody in it.
    whole = Parts(cells, people, None if weights is None else weights[cells], lengths, None, 2)

    def summaries(parts: Parts) -> Floats:
        """``[level, group, number]``."""
        return np.transpose(setup.family.summarize(setup, parts, events)).reshape(parts.n_levels, count, -1)

    overall, nobody = summaries(whole)
    by_level: dict[str, dict[str, Floats]] = {}
    for name, own_term in {term.name: term for term, _, _ in lines if term}.items():
        if found := _levels_of(setup, cells, len(people), own_term):
            labels, codes = found
            parts = replace(whole, levels=codes, n_levels=len(labels))
            by_level[name] = dict(zip(labels, summaries(parts), strict=True))
    at_level, at_reference = [], []
    for term, level, reference in lines:
        known = by_level.get(term.name) if term else None
        at_level.append(known.get(level, nobody) if known else overall)
        at_reference.append(known.get(reference, nobody) if known else nobody)
    width = nobody.shape[1]
    own, other = (
        np.reshape(each, (-1, count, width)).T.reshape(width, -1) for each in (at_level, at_reference)
    )
    setup.family.set_summaries(rows, own, other)
    if not setup.counts.study.is_of_records:
        rows.set(n=np.repeat(whole.total(people)[:count], len(lines)))


def _levels_of(setup: Setup, cells: Index, length: int, term: Term) -> tuple[list[str], Ints] | None:
    """The term's levels, and each cell's."""
    variable = term.variable
    if variable is None and term.reference:
        indicators = setup.matrix(cells, length, [term])[int(setup.family.has_intercept) :]
        codes = np.arange(1, len(indicators) + 1) @ indicators
        return [term.reference, *(level for level, _ in term.contrasts)], codes.astype(np.intp)
    if variable is None or not (variable.reference or variable.is_flag):
        return None
    labels = variable.levels.labels if variable.levels else list(term.contrasts[0][::-1])
    return labels, setup.values[variable.name][cells].astype(np.intp)
