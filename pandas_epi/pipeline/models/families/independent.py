"""Families whose likelihood is a sum over independent rows, and so has a saturated model to compare with."""

from functools import partial
from typing import ClassVar, NamedTuple

import numpy as np

from pandas_epi.pipeline.models import comparison
from pandas_epi.pipeline.models.families.patterns import ByPattern, Patterns
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.setup import Index, Problem, Setup
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.result.note import Template
from pandas_epi.stats.arrays import Floats, Ints, ratio_or_zero
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.responses import Response, RowLikelihood


class Discrepancy(NamedTuple):
    """How far the data are from the fit, over ``size`` patterns or rows."""

    deviance: float
    pearson: float
    size: int
    leaves_out_events: bool


class IndependentRows(ByPattern[Problem]):
    # The likelihood of one row.
    response: ClassVar[type[Response]]

    def problems(self, setup: Setup) -> list[Problem]:
        return [self.problem(setup, cells) for cells in setup.group_cells]

    def problem(self, setup: Setup, cells: Index) -> Problem:
        response = self.response(np.array([setup.events[cells], setup.total[cells]]))
        events, total = response.data.sum(axis=1).tolist()
        return Problem(cells, response, self.why_no_fit(events, total) if total else notes.NO_PEOPLE)

    def why_no_fit(self, events: float, total: float) -> Template | None:
        """The note for a group whose totals leave nothing to estimate, if they do."""
        return None

    def fit(self, x: Floats, problem: Problem) -> Fit:
        return self.maximized(x, partial(RowLikelihood, response=problem.response))

    def pooled(self, problem: Problem, fit: Fit, pattern: Ints, example: Ints, cells: Ints) -> Patterns:
        z, response = fit.plain.z[:, example], problem.response.pooled(pattern)
        eta = fit.gamma @ z
        _, residual, variance = response.terms(eta)
        deviance = np.maximum(response.deviance(eta), 0)
        return Patterns(cells, z, response, response.inverse_link(eta), residual, variance, deviance)

    def discrepancy(self, setup: Setup, problem: Problem, fit: Fit, patterns: Patterns) -> Discrepancy:
        used = ~patterns.response.is_timeless
        pearson = ratio_or_zero(patterns.residual**2, patterns.variance)[used].sum()
        return Discrepancy(patterns.deviance[used].sum(), pearson, int(used.sum()), not used.all())

    def set_deviance(self, rows: Rows, setup: Setup, problem: Problem, fit: Fit) -> None:
        if setup.counts.stream:
            rows.drop("n_patterns").note(True, notes.NO_PATTERNS)
            return
        found = self.discrepancy(setup, problem, fit, self.patterns(setup, problem, fit))
        rows.note(found.leaves_out_events, notes.EVENTS_WITHOUT_TIME)
        rows.set(
            deviance=found.deviance, dof=found.size - fit.rank, pearson=found.pearson, n_patterns=found.size
        )

    def shares_saturated_model(self, setup: Setup, finest: Setup) -> bool:
        return set(setup.pattern_columns) <= set(finest.pattern_columns)

    def compare(self, models: list[Fits], group: int) -> list[Rows]:
        """Deviances are restated on the finest of the models' patterns."""
        parts = comparison.likelihood_steps(models, group)
        log_likelihood, deviance, n_patterns, size = (
            comparison.of_each(parts, name)
            for name in ("log_likelihood", "deviance", "n_patterns", "n_coefficients")
        )
        finest = int(np.argmax(n_patterns))
        for at, (fits, rows) in enumerate(zip(models, parts, strict=True)):
            if fits.by_group[group] is None:
                continue
            if any(each.setup.counts.stream for each in models):
                rows.set(deviance=np.nan, residual_dof=np.nan)
            elif self.shares_saturated_model(fits.setup, models[finest].setup):
                gap = 2 * (log_likelihood[finest] - log_likelihood[at])
                rows.set(deviance=max(deviance[finest] + gap, 0), n_patterns=n_patterns[finest])
                rows.set(residual_dof=n_patterns[finest] - size[at])
            else:
                rows.note(True, notes.OTHER_PATTERNS)
        return comparison.tested(models, group, parts)
