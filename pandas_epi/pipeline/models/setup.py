"""What a model is fitted on: the cells, the design, and each group's fit."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.contents.tally import number_combinations
from pandas_epi.data.design.terms import Design, Term
from pandas_epi.data.design.variables import values_of
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, check_choice, listing
from pandas_epi.names import join_terms
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.surveys.sampling import DESIGN_BASED, check_cluster, sampling_of
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Ints, Mask, run_starts
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.influence import Sampling
from pandas_epi.stats.models.families import Response
from pandas_epi.stats.survival.risk_sets import RiskSets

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
    risk_sets: RiskSets | None = None
    caution: str = ""

    @property
    def length(self) -> int:
        return int(self.response.data.shape[1])

    def weighted(self, weights: Floats | None) -> "Problem":
        """With each row's people counting for its weight."""
        if weights is None:
            return self
        response, sets = replace(self.response, data=self.response.data * weights), self.risk_sets
        return replace(self, response=response, risk_sets=sets and sets.weighted(weights))


@dataclass(frozen=True, kw_only=True)
class Setup:
    counts: Counts
    design: Design
    # Each cell's events or sum of a measured outcome, and its people or time; zero for cells that are left out.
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
    # Whether each matched set, or risk set, has a baseline of its own in place of an intercept.
    conditional: bool = False
    # The columns of terms that selection dropped.
    unused: frozenset[Hashable] = frozenset()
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
    def problems(self) -> list[Problem]:
        return [self.problem(self, cells) for cells in self.group_cells]

    @property
    def pattern_columns(self) -> list[Hashable]:
        own = (
            [name for name in self.design.variables if name not in self.unused]
            if self.patterns is None
            else self.patterns
        )
        return list(dict.fromkeys([*self.counts.study.strata, *own]))

    @property
    def is_checked_by_row(self) -> bool:
        """Counts of events are judged row by row, as pooling them into patterns would hide how they vary."""
        return self.counts.has_counted_events and self.counts.time is not None and self.patterns is None

    @property
    def is_linear(self) -> bool:
        return self.baseline == "mean"

    @property
    def is_cox(self) -> bool:
        return self.baseline == "hazard"

    @property
    def uses_sandwich(self) -> bool:
        return self.is_robust or self.cluster is not None or self.is_survey

    @property
    def is_survey(self) -> bool:
        return self.counts.sample is not None

    @property
    def uses_t(self) -> bool:
        """Whether limits are from t, and joint tests from F."""
        return self.is_linear or self.is_survey

    @property
    def wald_name(self) -> str:
        """What Wald limits are called, given where their errors come from."""
        if self.is_survey:
            return DESIGN_BASED
        if self.cluster is not None:
            return "cluster"
        if self.is_linear:
            return "t"
        return "robust" if self.is_robust else "wald"

    def checked(self) -> "Setup":
        if self.conditional and not self.design.terms:
            kind = "Cox" if self.is_cox else "conditional"
            raise InputError(f"A {kind} model has no intercept, so it needs terms. Name at least one column.")
        for problem in self.problems:
            if self.patterns is not None and not problem.reason:
                self.pattern_of(problem)
        for name, variable in self.design.variables.items():
            if self.counts.time is not None and (variable.levels or variable.is_flag):
                codes = self.values[name].astype(np.intp)
                if ((np.bincount(codes, self.events) > 0) & (np.bincount(codes, self.total) == 0)).any():
                    raise InputError(
                        f"A level of {name!r} has events but no time. Correct the time, or merge levels."
                    )
        return self

    def matrix(self, cells: Index, length: int, terms: list[Term]) -> Floats:
        values = {name: each[cells] for name, each in self.values.items()}
        return self.design.matrix(values, length, terms, intercept=not self.conditional)

    def row_sums(self, problem: Problem) -> dict[str, Floats]:
        sums = {name: each[problem.cells] for name, each in self.counts.row_sums.items()}
        if not self.counts.has_counted_events:
            # These were summed as if every row had the event.
            has_event = self.events[problem.cells] > 0
            sums |= {name: sums[name] * has_event for name in ("events_squared", "events_by_size")}
        return sums

    def clusters(self, problem: Problem) -> Ints | None:
        if self.is_survey:
            return self.sampling(problem).clusters
        if self.cluster is None:
            return None
        clusters = self.counts.coded[self.cluster][1][problem.cells]
        if problem.sets is not None and len(run_starts(problem.sets, clusters)) > problem.n_strata:
            raise InputError(
                f"Some matched sets span several levels of cluster={self.cluster!r}. Each must lie in one."
            )
        return clusters

    def sampling(self, problem: Problem) -> Sampling:
        if not self.is_survey:
            return Sampling(problem.response.data[1], self.clusters(problem))
        own = self._survey_sampling.take(problem.cells)
        assert own.weights is not None
        # Weights that average 1 keep the solver's tolerances meaningful.
        return replace(own, weights=own.weights * own.units.sum() / own.mass.sum())

    @cached_property
    def _survey_sampling(self) -> Sampling:
        return sampling_of(self.counts)

    @cached_property
    def design_dofs(self) -> Floats:
        kept = self.kept
        return self._survey_sampling.take(kept).dof(self.counts.group[kept], len(self.counts.groups))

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

    def set_counts(self, rows: Rows, events: Floats, total: Floats) -> None:
        """A linear model has no events."""
        if self.is_linear:
            rows.set(total=total)
        else:
            rows.set_counts(events, total)

    def rows(self, groups: int | Ints, length: int, terms: list[Term]) -> Rows:
        """So many rows about each of some groups' models."""
        group = np.repeat(groups, length)
        rows = Rows(self.counts, group, event=self.counts.event)
        name = f"firth_{self.name}" if self.firth else self.name
        rows.set(
            model=name,
            terms=join_terms(term.labels for term in terms),
            strata=self.counts.strata.name,
            **self.columns,
        )
        if self.is_survey:
            rows.set(design_dof=self.design_dofs[group])
        for each in np.ravel(groups).tolist():
            for text in filter(None, (self.problems[each].reason, self.problems[each].caution)):
                rows.note(group == each, text)
        rows.note(bool(self.note), self.note)
        return rows


def independent_rows(kind: type[Response], setup: Setup, cells: Index) -> Problem:
    response = kind(np.array([setup.events[cells], setup.total[cells]]))
    events, total = response.data.sum(axis=1).tolist()
    reason, needs_both = "", not (setup.firth or setup.is_linear)
    if not total:
        reason = notes.NO_PEOPLE
    elif needs_both and not events:
        reason = notes.NO_EVENTS
    elif needs_both and events == total and setup.counts.time is None:
        reason = notes.ONLY_EVENTS
    return Problem(cells, response, reason=reason)


def matched_rows(kind: type[Response], setup: Setup, cells: Index) -> Problem:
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


def stratum_rows(kind: type[Response], exposed: Mask, setup: Setup, cells: Index) -> Problem:
    """A row for each stratum's 2×2 table."""
    _, example, stratum = np.unique(setup.counts.stratum[cells], return_index=True, return_inverse=True)
    events, others = setup.events[cells], (setup.total - setup.events)[cells]
    arms = exposed[cells], ~exposed[cells]
    tables = np.array([np.bincount(stratum, x * arm) for arm in arms for x in (events, others)], dtype=float)
    a, b, c, d = tables
    used = (a + b) * (c + d) * (a + c) * (b + d) > 0
    chosen = np.arange(len(exposed))[cells][example[used]]
    reason = "" if used.any() else notes.NO_INFORMATIVE_STRATUM
    return Problem(chosen, kind(tables[:, used]), None, reason, int(used.sum()), int((~used).sum()))


def choose_limits(study: Study, method: str | None, cluster: Hashable = None, is_robust: bool = False) -> str:
    check_cluster(study, cluster)
    name = check_choice("method", method or "wald", ("wald", "profile"))
    if name == "profile" and (is_robust or cluster is not None or study.survey):
        raise InputError(
            "Profile limits need a true likelihood, and this model has robust errors. Leave out method=."
        )
    return name


def term_columns(terms: list[Term], intercept: bool) -> dict[str, Ints]:
    """Where each term's coefficients are."""
    ends = int(intercept) + np.cumsum([len(term.contrasts) for term in terms], dtype=np.intp)
    return {
        term.name: np.arange(end - len(term.contrasts), end) for term, end in zip(terms, ends, strict=True)
    }
