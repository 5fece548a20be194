"""What the logistic and Poisson regressions share: each row has events, among people or in person-time."""

from abc import abstractmethod
from typing import ClassVar

import numpy as np

from pandas_epi.data.design.terms import Term
from pandas_epi.pipeline.models.families.firth import Penalizable
from pandas_epi.pipeline.models.families.independent import IndependentRows
from pandas_epi.pipeline.models.level_counts import Parts
from pandas_epi.pipeline.models.setup import Problem, Setup
from pandas_epi.pipeline.models.support import Support
from pandas_epi.pipeline.models.together import usual_fits
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.result.note import Template
from pandas_epi.stats import dispersion
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.models.batched import Batches, BatchFit, OverBatches, Overview
from pandas_epi.stats.models.fit import Fit


class Events(Penalizable, IndependentRows):
    batch_obstacle: ClassVar[str | None] = None

    @abstractmethod
    def unit_variance(self, fitted: Floats) -> Floats:
        """That of the events of one person, or in one unit of time."""

    def why_no_fit(self, events: float, total: float) -> Template | None:
        return None if events else notes.NO_EVENTS

    def fit_batches(self, batches: Batches, overview: Overview) -> OverBatches:
        return BatchFit(batches, overview)

    def fit_together(self, setup: Setup, terms: list[Term]) -> dict[int, tuple[Fit, Support]]:
        return usual_fits(setup, terms)

    def row_sums(self, setup: Setup, problem: Problem) -> dict[str, Floats]:
        """What shows how the rows of each cell vary about it."""
        return setup.row_sums(problem)

    def ignored_dispersion(self, setup: Setup, problem: Problem, fit: Fit) -> float:
        return self.overdispersion(setup, problem, fit) if setup.sampling.is_independent else np.nan

    def overdispersion(self, setup: Setup, problem: Problem, fit: Fit) -> float:
        """Of the rows' counts about the fit; NaN unless it is clear."""
        if isinstance(fit, OverBatches):
            return fit.overdispersion
        sums, size, fitted = (
            self.row_sums(setup, problem),
            problem.response.data[1],
            fitted_by_row(problem, fit),
        )
        unit_variance, units = self.unit_variance(fitted), sums["units"].sum()
        left = 1 - fit.rank / units
        ratio = dispersion.overdispersion(
            dispersion.squared_residuals(sums, fitted).sum(),
            unit_variance @ size * left,
            dispersion.variance_of_squares(unit_variance, size, sums["size_squared"]).sum() * left,
            units - fit.rank,
        )
        return float(ratio)


class EventsAmongPeople(Events):
    fitted_measure = "risk"

    def unit_variance(self, fitted: Floats) -> Floats:
        return np.maximum(fitted * (1 - fitted), 0)

    def why_no_fit(self, events: float, total: float) -> Template | None:
        return notes.ONLY_EVENTS if events == total else super().why_no_fit(events, total)

    def outcome_counts(self, data: Floats, equation: int) -> Floats:
        return events_and_nonevents(data)

    def summarize(self, setup: Setup, parts: Parts, events: Floats) -> list[Floats]:
        """A survey's counts come with their weighted percentage."""
        counts = super().summarize(setup, parts, events)
        if parts.weights is None:
            return counts
        return [
            *counts,
            100 * parts.total(events * parts.weights) / parts.total(parts.size_of_cell * parts.weights),
        ]

    def set_summaries(self, rows: Rows, own: Floats, at_reference: Floats) -> None:
        super().set_summaries(rows, own[:2], at_reference[:2])
        if rows.counts.sample:
            rows.set(weighted_percent=own[2], weighted_percent_ref=at_reference[2])


def events_and_nonevents(data: Floats) -> Floats:
    events, people = data
    return np.array([events, people - events])


def fitted_by_row(problem: Problem, fit: Fit) -> Floats:
    return problem.response.inverse_link(fit.gamma @ fit.plain.z)
