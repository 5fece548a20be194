"""What a model is fitted on: the cells, the design, and each group's fit."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.contents.choices import Event
from pandas_epi.data.contents.tally import number_combinations
from pandas_epi.data.design.terms import Design, Term
from pandas_epi.data.design.variables import values_of
from pandas_epi.errors import InputError, listing
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Ints, Mask, run_starts
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.models.conditional import ConditionalLikelihood, within_sets
from pandas_epi.stats.models.families import Response, RowLikelihood
from pandas_epi.stats.models.fit import Fit

Index = Ints | slice


@dataclass(frozen=True)
class Problem:
    """One group's rows: the cell that gives each its covariates, its response, and its matched set."""

    cells: Index
    response: Response
    sets: Ints | None = None
    # Why there is nothing to fit, if so.
    reason: str = ""
    n_strata: int = 0
    n_skipped: int = 0

    @property
    def length(self) -> int:
        return int(self.response.data.shape[1])


@dataclass(frozen=True)
class Setup:
    counts: Counts
    event: Event | None
    design: Design
    # Each cell's events, and people or time; zero for cells that are left out.
    events: Floats
    total: Floats
    # From a group's cells to its rows.
    problem: Callable[["Setup", Index], Problem]
    name: str
    measure: str
    baseline: str
    method: str
    inference: Inference
    firth: bool = False
    is_robust: bool = False
    cluster: Hashable = None
    patterns: list[Hashable] | None = None
    conditional: bool = False
    # Whether a term that is collinear with a later one also goes without an estimate.
    only_identified: bool = False
    # Columns for all of the model's results, and the role and measure of each term where they have one.
    columns: dict[str, Any] = field(default_factory=dict)
    roles: dict[str, tuple[str, str]] = field(default_factory=dict)
    note: str = ""

    @cached_property
    def values(self) -> dict[Hashable, Any]:
        return {name: values_of(self.counts, variable) for name, variable in self.design.variables.items()}

    @cached_property
    def kept(self) -> Mask:
        return (self.events > 0) | (self.total > 0)

    @cached_property
    def group_cells(self) -> list[Index]:
        if len(self.counts.groups) == 1 and self.kept.all():
            return [slice(None)]
        cells = np.flatnonzero(self.kept)
        cells = cells[np.argsort(self.counts.group[cells], kind="stable")]
        return list(
            np.split(cells, np.searchsorted(self.counts.group[cells], np.arange(1, len(self.counts.groups))))
        )

    @cached_property
    def problems(self) -> list[Problem]:
        return [self.problem(self, cells) for cells in self.group_cells]

    @property
    def pattern_columns(self) -> list[Hashable]:
        own = list(self.design.variables) if self.patterns is None else self.patterns
        return list(dict.fromkeys([*self.counts.study.strata_columns, *own]))

    @property
    def uses_sandwich(self) -> bool:
        return self.is_robust or self.cluster is not None

    def matrix(self, cells: Index, length: int, terms: list[Term]) -> Floats:
        values = {name: each[cells] for name, each in self.values.items()}
        return self.design.matrix(values, length, terms, intercept=not self.conditional)

    def fit(self, problem: Problem, terms: list[Term]) -> Fit | None:
        if problem.reason:
            return None
        x, response, sets = self.matrix(problem.cells, problem.length, terms), problem.response, problem.sets
        if sets is None:
            fit = Fit(x, lambda z: RowLikelihood(z, response), True, self.firth)
        else:
            events, people = response.data
            fit = Fit(
                within_sets(x, sets),
                lambda z: ConditionalLikelihood(z, events, people, sets),
                False,
                self.firth,
            )
        if self.uses_sandwich:
            fit.use_sandwich(self.clusters(problem), response.data[1])
        return fit

    def clusters(self, problem: Problem) -> Ints | None:
        if self.cluster is None:
            return None
        clusters = self.counts.coded[self.cluster][1][problem.cells]
        if problem.sets is not None and len(run_starts(problem.sets, clusters)) > problem.n_strata:
            raise InputError(
                f"Some matched sets span several levels of cluster={self.cluster!r}. Each must lie in one."
            )
        return clusters

    def pattern_of(self, problem: Problem) -> tuple[Ints, Ints]:
        """Each row's covariate pattern, in order of the columns' values, and an example row of each."""
        codes: list[Ints] = [np.zeros(problem.length, dtype=np.intp)]
        for name in self.pattern_columns:
            values = (
                self.counts.measured[name] if name in self.counts.measured else self.counts.coded[name][1]
            )
            codes.append(pd.factorize(values[problem.cells], sort=True)[0])
        pattern, example = number_combinations(codes, [int(each.max()) + 1 for each in codes])
        for name, values in self.values.items():
            if (
                name not in self.pattern_columns
                and (values[problem.cells] != values[problem.cells][example][pattern]).any()
            ):
                columns = listing(map(repr, self.pattern_columns))
                raise InputError(
                    f"{name!r} varies among people who are alike in {columns or 'patterns=[]'}. Add it to patterns=."
                )
        return pattern, example

    def rows(self, group: int, length: int, terms: list[Term]) -> Rows:
        """Rows about one group's model."""
        rows = Rows(self.counts, np.full(length, group), event=self.event)
        name = f"firth_{self.name}" if self.firth else self.name
        rows.set(
            model=name,
            terms=", ".join(term.name for term in terms),
            strata=self.counts.strata.name,
            **self.columns,
        )
        rows.note(bool(self.problems[group].reason), self.problems[group].reason)
        rows.note(bool(self.note), self.note)
        return rows


def independent_rows(kind: type[Response]) -> Callable[[Setup, Index], Problem]:
    def problem(setup: Setup, cells: Index) -> Problem:
        response = kind(np.array([setup.events[cells], setup.total[cells]]))
        events, total = response.data.sum(axis=1)
        reason = notes.NO_PEOPLE if not total else ""
        if total and not setup.firth:
            reason = (
                notes.NO_EVENTS
                if not events
                else notes.ONLY_EVENTS * int(events == total and setup.counts.time is None)
            )
        return Problem(cells, response, reason=reason)

    return problem


def matched_rows(kind: type[Response]) -> Callable[[Setup, Index], Problem]:
    def problem(setup: Setup, cells: Index) -> Problem:
        sets = setup.counts.stratum[cells]
        events, people = (np.bincount(sets, each[cells]) for each in (setup.events, setup.total))
        informative = (events > 0) & (events < people)
        order = np.flatnonzero(informative[sets])
        order = order[np.argsort(sets[order], kind="stable")]
        chosen = np.arange(len(setup.events))[cells][order]
        used = int(informative.sum())
        response = kind(np.array([setup.events[chosen], setup.total[chosen]]))
        reason = "" if used else notes.NO_INFORMATIVE_STRATUM
        return Problem(chosen, response, sets[order], reason, used, int((people > 0).sum()) - used)

    return problem


def term_columns(terms: list[Term], intercept: bool) -> dict[str, Ints]:
    """Where each term's coefficients are."""
    ends = int(intercept) + np.cumsum([len(term.contrasts) for term in terms], dtype=np.intp)
    return {
        term.name: np.arange(end - len(term.contrasts), end) for term, end in zip(terms, ends, strict=True)
    }
