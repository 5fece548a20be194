"""One group's rows in an engine, read as blocks of a model's design and response."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from pandas_epi.data.contents.codes import as_floats
from pandas_epi.data.contents.patterns import Hidden
from pandas_epi.data.design.terms import Design, Term
from pandas_epi.data.engines.stream import Found, Lookup, Stream
from pandas_epi.pipeline.models.setup import Problem, Setup
from pandas_epi.stats.arrays import Floats, sums_at
from pandas_epi.stats.models.batched import Batches, Block, OverBatches, Overview, Sums
from pandas_epi.stats.models.responses import Response


@dataclass(frozen=True, kw_only=True)
class _Reader:
    """What a row's pattern doesn't settle comes from the row itself."""

    design: Design
    terms: list[Term]
    kind: type[Response]
    # By pattern: the variables that are keys, and what one row adds to the events, total, units and copies.
    values: dict[Hashable, Any]
    amounts: Floats
    # The columns, if they are read, of a measured outcome, person-time and a survey's weights.
    outcome: Hashable
    time: Hashable
    weights: Hashable
    # By pattern: the survey's weight where it is a key, and what scales weights to average 1.
    scale: Floats | None

    def done(self, job: Callable[[Block], Sums], found: Found) -> Sums:
        pattern, columns = found
        is_kept = np.ones(len(pattern), dtype=bool)
        for name, each in columns.items():
            is_kept &= each > 0 if name == self.weights else ~np.isnan(each)
        if self.time is not None:
            is_kept &= (columns[self.time] > 0) | (self.amounts[0][pattern] > 0)
        if not is_kept.all():
            pattern, columns = pattern[is_kept], {name: each[is_kept] for name, each in columns.items()}
        if not len(pattern):
            return {}
        events, total, units, copies = (each[pattern] for each in self.amounts)
        events = events if self.outcome is None else units * columns[self.outcome]
        data = np.array([events, total if self.time is None else units * columns[self.time]])
        if self.scale is not None:
            data *= self.scale[pattern] * (1.0 if self.weights is None else columns[self.weights])
        values = columns | {name: each[pattern] for name, each in self.values.items()}
        x = self.design.matrix(values, len(pattern), self.terms, intercept=True)
        return job(Block(x, self.kind(data), pattern, units, copies, values))


@dataclass(frozen=True)
class _EngineBatches(Batches):
    stream: Stream
    lookup: Lookup
    reader: _Reader

    def total(self, job: Callable[[Block], Sums]) -> Sums:
        return self.stream.total(self.lookup, partial(self.reader.done, job), as_floats)


def fit_batches(setup: Setup, problem: Problem, terms: list[Term]) -> OverBatches:
    columns, _ = problem.response.summarized(setup.matrix(problem.cells, problem.length, terms))
    centre = np.average(columns, axis=1, weights=setup.sampling_in(problem).mass)
    batches = _batches_of(setup, problem, terms)
    return setup.family.fit_batches(batches, Overview.of(batches, centre))


def _batches_of(setup: Setup, problem: Problem, terms: list[Term]) -> Batches:
    counts, cells, study = setup.counts, problem.cells, setup.counts.study
    stream = counts.stream
    assert stream
    of_cell = counts.measured[Hidden.ROW].astype(np.intp)
    rows, example = np.unique(of_cell[cells], return_index=True)
    lookup = Lookup(stream.keys.iloc[rows])
    pattern, sizes = (
        lookup.of_keys[np.searchsorted(rows, of_cell[cells])],
        sums_at(lookup.of_keys, stream.repeats[rows], lookup.size),
    )

    def by_pattern(of_rows: Any) -> Any:
        found = np.empty(lookup.size, dtype=of_rows.dtype)
        found[lookup.of_keys] = of_rows
        return found

    def for_each_row(amounts: Floats) -> Floats:
        """The two cells of a row with counted events each have a part."""
        return by_pattern((sums_at(of_cell, amounts, len(stream.repeats)) / stream.repeats)[rows])

    def if_read(name: Hashable) -> Hashable:
        return name if name in stream.read else None

    copies = counts.row_sums["units"] if study.trials is not None else counts.people
    scale, weights = None, if_read(study.survey.weights) if study.survey else None
    if counts.sample:
        scaled = np.asarray(setup.sampling_in(problem).weights)
        scale = by_pattern((scaled if weights is None else scaled / counts.sample.weights[cells])[example])
    reader = _Reader(
        design=setup.design,
        terms=terms,
        kind=type(problem.response),
        values={
            name: by_pattern(each[cells][example])
            for name, each in setup.values.items()
            if name not in stream.read
        },
        amounts=np.array([for_each_row(each) for each in (setup.events, setup.total, counts.people, copies)]),
        outcome=if_read(study.outcome),
        time=if_read(study.time),
        weights=weights,
        scale=scale,
    )
    # A cell with events but no time has no people of its own, and still takes its part.
    people = counts.people[cells] + (counts.people[cells] == 0)
    share = people / sums_at(pattern, people, lookup.size)[pattern]
    return _EngineBatches(pattern, share, sizes, stream, lookup, reader)
