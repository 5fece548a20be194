"""Poisson regression: of rates, of counts with no time, and of risks with robust errors."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy

from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, warn
from pandas_epi.pipeline.models.families.events import Events, EventsAmongPeople, fitted_by_row
from pandas_epi.pipeline.models.families.firth import Firth
from pandas_epi.pipeline.models.families.goodness import ChiSquareFit
from pandas_epi.pipeline.models.families.independent import Discrepancy
from pandas_epi.pipeline.models.families.mean_counts import MeanCounts
from pandas_epi.pipeline.models.families.patterns import Patterns
from pandas_epi.pipeline.models.family import ModelFamily
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.setup import Problem, Setup
from pandas_epi.pipeline.models.support import TermCells
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.stats import dispersion
from pandas_epi.stats.arrays import Floats, Ints, Mask, ratio_or_zero
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.influence import Sampling, covariance
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.responses import LogLinear


class PoissonRates(Events, ChiSquareFit):
    """With robust errors, the unit is a row of the frame."""

    name = "poisson"
    measure = "rate_ratio"
    baseline = "rate"
    fitted_measure = "rate"
    response = LogLinear

    def check_setup(self, setup: Setup) -> None:
        for name, variable in setup.design.variables.items():
            if variable.levels or variable.is_flag:
                codes = setup.values[name].astype(np.intp)
                if ((np.bincount(codes, setup.events) > 0) & (np.bincount(codes, setup.total) == 0)).any():
                    raise InputError(
                        f"A level of {name!r} has events but no time. Correct the time, or merge levels."
                    )

    def unit_variance(self, fitted: Floats) -> Floats:
        return fitted

    def outcome_counts(self, data: Floats, equation: int) -> Floats:
        return data[:1]

    def score_covariance(self, setup: Setup, problem: Problem, fit: Fit, sampling: Sampling) -> Floats:
        if setup.counts.stream or not sampling.is_independent:
            return fit.score_covariance(sampling)
        # A cell's rows differ in their time, so it stands in as one unit with their sum of squares.
        residual = np.sqrt(
            dispersion.squared_residuals(self.row_sums(setup, problem), fitted_by_row(problem, fit))
        )
        return covariance(fit.plain.z * residual, Sampling(np.ones(problem.length)))

    def units_by_level(self, setup: Setup, problem: Problem, cells: TermCells) -> Floats:
        return cells.totals(self.row_sums(setup, problem)["units"])

    def unit_dispersion(self, setup: Setup, problem: Problem, fit: Fit) -> float:
        return float(np.fmax(self.overdispersion(setup, problem, fit), 1.0))

    def ignored_dispersion(self, setup: Setup, problem: Problem, fit: Fit) -> float:
        return self.overdispersion(setup, problem, fit) if setup.sampling.has_likelihood else np.nan

    def discrepancy(self, setup: Setup, problem: Problem, fit: Fit, patterns: Patterns) -> Discrepancy:
        if not _is_checked_by_row(setup):
            return super().discrepancy(setup, problem, fit, patterns)
        sums, (events, time), eta = (
            self.row_sums(setup, problem),
            problem.response.data,
            fit.gamma @ fit.plain.z,
        )
        timed, expected = sums["events_with_time"], time @ np.exp(eta)
        deviance = 2 * (sums["saturated"].sum() - timed @ eta + expected)
        pearson = ratio_or_zero(sums["squares_over_time"], np.exp(eta)).sum() - 2 * timed.sum() + expected
        return Discrepancy(
            max(deviance, 0.0), max(pearson, 0.0), int(sums["units"].sum()), timed.sum() < events.sum()
        )

    def shares_saturated_model(self, setup: Setup, finest: Setup) -> bool:
        both_by_row = _is_checked_by_row(setup) and _is_checked_by_row(finest)
        return both_by_row or super().shares_saturated_model(setup, finest)

    def least_expected(self, patterns: Patterns, size: int) -> float:
        expected = patterns.response.data[0] - patterns.residual
        return min(expected[~patterns.response.is_timeless].min(), expected.sum() / size)


def _is_checked_by_row(setup: Setup) -> bool:
    """Counts of events are judged row by row, as pooling them into patterns would hide how they vary."""
    return (setup.counts.has_counted_events or setup.counts.study.is_measured) and setup.patterns is None


class PoissonCounts(MeanCounts, PoissonRates):
    def row_sums(self, setup: Setup, problem: Problem) -> dict[str, Floats]:
        """A cell's rows all have the same count, and one unit of time each."""
        events, people = setup.events[problem.cells], setup.total[problem.cells]
        squares = events**2 / people
        return {
            **dict.fromkeys(("units", "size_squared"), people),
            **dict.fromkeys(("events_by_size", "events_with_time"), events),
            **dict.fromkeys(("events_squared", "squares_over_time"), squares),
            "saturated": scipy.special.xlogy(events, events / people) - events,
        }


class PoissonRisks(EventsAmongPeople):
    name = "poisson"
    measure = "risk_ratio"
    baseline = "risk"
    response = LogLinear

    def thin_levels(self, problem: Problem, cells: TermCells) -> Mask:
        events, people = map(cells.totals, problem.response.data)
        return (people <= 3) | ((events == people) & (people < 30))

    def note_limits(
        self, rows: Rows, has_numbers: Mask, fits: Fits, lines: Sequence[Ints], fitted: Mask
    ) -> None:
        rows.note(has_numbers & fits.setup.sampling.has_likelihood, notes.POISSON_FOR_RISKS)

    def predict(self, fits: Fits, frame: pd.DataFrame, inference: Inference, at: Any) -> Floats:
        found = super().predict(fits, frame, inference, at)
        if (found[0] > 1).any():
            warn("Some predicted risks are above 1, as a Poisson model allows. For risks, use logistic().")
        return found


class FirthRates(Firth, PoissonRates):
    name = "firth_poisson"


class FirthCounts(Firth, PoissonCounts):
    name = "firth_poisson"


class FirthRisks(Firth, PoissonRisks):
    name = "firth_poisson"


def poisson_family(study: Study, firth: bool, robust: bool) -> ModelFamily[Any]:
    """The Poisson variance is too large for a yes/no outcome, so errors for risks are robust unless penalised."""
    if study.is_measured:
        return FirthCounts(is_robust=robust) if firth else PoissonCounts(is_robust=robust)
    if study.time is not None:
        return FirthRates(is_robust=robust) if firth else PoissonRates(is_robust=robust)
    return FirthRisks(is_robust=robust) if firth else PoissonRisks(is_robust=True)
