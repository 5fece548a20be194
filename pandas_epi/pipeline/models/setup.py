"""What a model is fitted on: the cells, the design, the sampling, and each group's rows."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.contents.tally import number_combinations
from pandas_epi.data.design.terms import Design, Term
from pandas_epi.data.design.variables import values_of
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, check_choice, listing
from pandas_epi.names import join_terms
from pandas_epi.pipeline.clusters import name_clusters
from pandas_epi.pipeline.models.parameters import Equation, Parameters
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.sampling import sampling_of
from pandas_epi.result.note import Template
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.influence import Sampling
from pandas_epi.stats.models.responses import Response

if TYPE_CHECKING:
    from pandas_epi.pipeline.models.family import ModelFamily

Index = Ints | slice


@dataclass(frozen=True)
class Problem:
    """One group's rows: the cell that gives each its covariates, and its response. A family may add to it."""

    cells: Index
    response: Response
    # Why there is nothing to fit, if so.
    reason: Template | None = None
    n_strata: int = 0
    n_skipped: int = 0
    caution: Template | None = None

    @property
    def length(self) -> int:
        return int(self.response.data.shape[1])

    def weighted(self, weights: Floats | None) -> "Problem":
        """With each row's people counting for its weight."""
        if weights is None:
            return self
        return replace(self, response=replace(self.response, data=self.response.data * weights))


@dataclass(frozen=True, kw_only=True)
class Setup:
    family: "ModelFamily[Any]"
    counts: Counts
    design: Design
    # Each cell's events or sum of a measured outcome, and its people or time; zero for cells that are left out.
    events: Floats
    total: Floats
    method: str
    inference: Inference
    patterns: list[Hashable] | None = None
    # The columns of terms that selection dropped.
    unused: frozenset[Hashable] = frozenset()
    # Columns for all of the model's results.
    columns: dict[str, Any] = field(default_factory=dict)
    note: Template | None = None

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
        group, size = self.counts.group[cells], len(self.counts.groups)
        # Small integers are sorted by counting.
        cells = cells[np.argsort(group.astype(np.min_scalar_type(size)), kind="stable")]
        ends = np.cumsum(np.bincount(group, minlength=size)).tolist()
        return [cells[start:end] for start, end in pairwise([0, *ends])]

    @cached_property
    def people_by_group(self) -> Floats:
        """With those who had no follow-up, and so add nothing to the fit."""
        return self.counts.per_group(self.counts.people * self.counts.event.is_kept[self.counts.column])

    @cached_property
    def problems(self) -> list[Any]:
        """Each group's `Problem`, of the kind that the family makes."""
        return self.family.problems(self)

    @cached_property
    def equations(self) -> list[Equation]:
        return self.family.equations(self)

    def parameters(self, terms: list[Term]) -> Parameters:
        return Parameters(terms, self.family.has_intercept, self.equations, self.family.own_parameters(self))

    @property
    def pattern_columns(self) -> list[Hashable]:
        own = (
            [name for name in self.design.variables if name not in self.unused]
            if self.patterns is None
            else self.patterns
        )
        return list(dict.fromkeys([*self.counts.study.strata, *own]))

    def checked(self) -> "Setup":
        self.family.check_setup(self)
        for problem in self.problems:
            if self.patterns is not None and not problem.reason:
                self.pattern_of(problem)
        return self

    def matrix(self, cells: Index, length: int, terms: list[Term]) -> Floats:
        values = {name: each[cells] for name, each in self.values.items()}
        return self.design.matrix(values, length, terms, self.family.has_intercept)

    def row_sums(self, problem: Problem) -> dict[str, Floats]:
        sums = {name: each[problem.cells] for name, each in self.counts.row_sums.items()}
        if not self.counts.has_counted_events:
            # These were summed as if every row had the event.
            has_event = self.events[problem.cells] > 0
            sums |= {name: sums[name] * has_event for name in ("events_squared", "events_by_size")}
        return sums

    @cached_property
    def sampling(self) -> Sampling:
        """That of all the cells."""
        return replace(sampling_of(self.counts), is_robust=self.family.is_robust)

    def sampling_in(self, problem: Problem) -> Sampling:
        return self.sampling.take(problem.cells).rescaled()

    @cached_property
    def design_dofs(self) -> Floats | None:
        """Each group's, in a survey."""
        if not self.sampling.has_design:
            return None
        return self.sampling.take(self.kept).dof(self.counts.group[self.kept], len(self.counts.groups))

    @property
    def wald_name(self) -> str:
        return self.sampling.wald_name(
            self.family.robust_name if self.family.is_robust else self.family.wald_name
        )

    @property
    def blank_test(self) -> dict[str, float]:
        """A test's columns, which a result has whether or not any group could be fitted."""
        of_design = ["denominator_dof"] if self.sampling.has_design or self.sampling.is_satterthwaite else []
        return dict.fromkeys([*self.family.test_columns, *of_design], np.nan)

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
                name not in (*self.pattern_columns, *self.unused)
                and (values[problem.cells] != values[problem.cells][example][pattern]).any()
            ):
                columns = listing(map(repr, self.pattern_columns))
                raise InputError(
                    f"{name!r} varies among people who are alike in {columns or 'patterns=[]'}. Add it to patterns=."
                )
        return pattern, example

    def rows(
        self, groups: int | Ints, length: int, terms: list[Term], equation: Equation | None = None
    ) -> Rows:
        """So many rows about each of some groups' models, or about one of their equations."""
        group = np.repeat(groups, length)
        rows = Rows(self.counts, group, event=self.counts.event)
        rows.set(
            model=self.family.name,
            terms=join_terms(term.labels for term in terms),
            strata=self.counts.strata.name,
            **self.design.spline_columns(terms),
            **self.family.outcome_labels() | self.columns,
        )
        if equation and equation.event:
            rows.set(event=equation.event)
        name_clusters(rows)
        if self.design_dofs is not None:
            rows.set(design_dof=self.design_dofs[group])
        for each in np.ravel(groups).tolist():
            for text in filter(None, (self.problems[each].reason, self.problems[each].caution)):
                rows.note(group == each, text)
        rows.note(True, self.note)
        return rows


def choose_limits(
    study: Study, method: str | None, is_robust: bool = False, takes_clusters: bool = True
) -> str:
    """How limits are found. Satterthwaite's are a kind of Wald's, which the study's sampling tells apart."""
    name = check_choice("method", method or "wald", ("wald", "profile", *["satterthwaite"] * takes_clusters))
    if name == "profile" and (is_robust or not study.is_simple_sample):
        raise InputError(
            "Profile limits need a true likelihood, and this model has robust errors. Leave out method=."
        )
    return "profile" if name == "profile" else "wald"


def reasons_for_patterns(study: Study) -> str | None:
    """What keeps a clustered model from being summed over an engine's batches, if anything does."""
    if study.correlation:
        return "A working correlation"
    return "Satterthwaite's method" if study.is_satterthwaite else None
