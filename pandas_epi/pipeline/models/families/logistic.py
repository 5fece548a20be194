"""Logistic regression, ordinary or conditional on each matched set's number of cases."""

from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar

import numpy as np

from pandas_epi.data.study import Study
from pandas_epi.errors import InputError
from pandas_epi.pipeline.models.families.events import EventsAmongPeople, events_and_nonevents
from pandas_epi.pipeline.models.families.firth import Firth, Penalizable
from pandas_epi.pipeline.models.families.goodness import ChiSquareFit, FitTest
from pandas_epi.pipeline.models.families.patterns import ByPattern, Patterns
from pandas_epi.pipeline.models.family import ModelFamily
from pandas_epi.pipeline.models.setup import Index, Problem, Setup
from pandas_epi.pipeline.models.support import TermCells
from pandas_epi.result import notes
from pandas_epi.result.note import Template
from pandas_epi.stats.arrays import Floats, Ints, Mask, run_starts
from pandas_epi.stats.inference import LOGIT
from pandas_epi.stats.models import checks, responses
from pandas_epi.stats.models.conditional import ConditionalLikelihood, within_sets
from pandas_epi.stats.models.firth import Penalized
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.tables.fitted import deviance_terms


class Logistic(EventsAmongPeople, ChiSquareFit):
    name = "logistic"
    measure = "odds_ratio"
    baseline = "odds"
    response = responses.Logistic
    fitted_scale = LOGIT
    tests_of_fit = ("deviance", "pearson", "hosmer_lemeshow")

    def least_expected(self, patterns: Patterns, size: int) -> float:
        events, people = patterns.response.data
        expected = events - patterns.residual
        return np.minimum(expected, people - expected).min()

    def grouped_tests(self, patterns: Patterns, dof: int, groups: int) -> list[FitTest]:
        events, people = patterns.response.data
        statistic, found, least = checks.hosmer_lemeshow(events, people, patterns.fitted, groups)
        # The groups can't leave more freedom than the patterns that they are made of.
        return [FitTest(statistic, min(found - 2, dof), least, found)]

    def why_sparse(self, data: Floats, size: int) -> Template | None:
        events, people = data
        return super().why_sparse(data, size) or (
            notes.FEW_NONEVENTS if (people - events).sum() < size else None
        )


@dataclass(frozen=True, kw_only=True)
class MatchedRows(Problem):
    """Those of the sets that have both cases and controls, in order of their ``sets``."""

    sets: Ints


class ConditionalLogistic(Penalizable, ByPattern[MatchedRows]):
    name = "conditional_logistic"
    measure = "odds_ratio"
    fitted_measure = "odds_ratio"
    has_intercept = False
    constant_note = notes.CONSTANT_IN_SETS
    batch_obstacle: ClassVar[str | None] = "A conditional model"

    def check_study(self, study: Study) -> None:
        study.refuse_survey("The conditional likelihood of strata=", "Put those columns among the terms.")
        if study.correlation:
            raise InputError(
                "strata= conditions on each set, and correlation= averages over clusters. Pass only one of them."
            )

    def check_setup(self, setup: Setup) -> None:
        if not setup.design.terms:
            raise InputError(
                "A conditional model has no intercept, so it needs terms. Name at least one column."
            )
        clusters = setup.sampling.clusters
        if clusters is not None and any(
            len(run_starts(each.sets, clusters[each.cells])) > each.n_strata for each in setup.problems
        ):
            raise InputError(
                f"Some matched sets span several levels of cluster={setup.counts.study.cluster!r}. Each must lie "
                "in one."
            )

    def problems(self, setup: Setup) -> list[MatchedRows]:
        return [self.problem(setup, cells) for cells in setup.group_cells]

    def problem(self, setup: Setup, cells: Index) -> MatchedRows:
        sets = setup.counts.stratum[cells]
        events, people = (np.bincount(sets, each[cells]) for each in (setup.events, setup.total))
        informative = (events > 0) & (events < people)
        order = np.flatnonzero(informative[sets])
        order = order[np.argsort(sets[order], kind="stable")]
        chosen = np.arange(len(setup.events))[cells][order]
        used = int(informative.sum())
        response = responses.Logistic(np.array([setup.events[chosen], setup.total[chosen]]))
        reason = None if used else notes.NO_INFORMATIVE_STRATUM
        return MatchedRows(chosen, response, reason, used, int((people > 0).sum()) - used, sets=sets[order])

    def fit(self, x: Floats, problem: MatchedRows) -> Fit:
        (events, people), sets = problem.response.data, problem.sets
        likelihood = partial(ConditionalLikelihood, events=events, people=people, sets=sets)
        return self.maximized(within_sets(x, sets), likelihood)

    def outcome_counts(self, data: Floats, equation: int) -> Floats:
        return events_and_nonevents(data)

    def informative_rows(self, problem: MatchedRows, cells: TermCells) -> Mask:
        """A matched set in which the term does not vary says nothing about it."""
        return cells.varies_in_set(problem.sets)

    def pooled(self, problem: MatchedRows, fit: Fit, pattern: Ints, example: Ints, cells: Ints) -> Patterns:
        """With one case a set, the fit is a log-linear one with an intercept for each set."""
        z, response = fit.plain.z[:, example], problem.response.pooled(pattern)
        sets, (events, people) = problem.sets[example], response.data
        if np.bincount(sets, events).max() > 1:
            raise InputError(
                "Diagnostics of a conditional model need one case in each set. With larger strata, fit them as a "
                "categorical term instead."
            )
        residual = np.bincount(pattern, fit.residual) * 1.0
        expected = np.maximum(events - residual, 0)
        means = np.array([np.bincount(sets, row * expected)[sets] for row in z]).reshape(z.shape)
        deviance = deviance_terms(events, expected)
        return Patterns(cells, z - means, response, expected / people, residual, expected, deviance)


class FirthLogistic(Firth, Logistic):
    name = "firth_logistic"


class FirthConditionalLogistic(Firth, ConditionalLogistic):
    name = "firth_conditional_logistic"
    penalized = Penalized


def logistic_family(is_matched: bool, firth: bool) -> ModelFamily[Any]:
    if is_matched:
        return FirthConditionalLogistic() if firth else ConditionalLogistic()
    return FirthLogistic() if firth else Logistic()
