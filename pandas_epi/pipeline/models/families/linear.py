"""Linear regression, with t limits and F tests."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from pandas_epi.errors import InputError
from pandas_epi.pipeline.models import comparison
from pandas_epi.pipeline.models.families.independent import IndependentRows
from pandas_epi.pipeline.models.families.patterns import Patterns
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.level_counts import Parts
from pandas_epi.pipeline.models.setup import Problem, Setup
from pandas_epi.pipeline.rows import Rows, widen
from pandas_epi.result import notes
from pandas_epi.result.note import Template
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.descriptive import Moments
from pandas_epi.stats.inference import IDENTITY, f_test
from pandas_epi.stats.influence import Sampling
from pandas_epi.stats.models.batched import Batches, LinearBatchFit, OverBatches, Overview
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.linear import Gaussian, LinearFit


class Linear(IndependentRows):
    name = "linear"
    measure = "mean_difference"
    baseline = "mean"
    fitted_measure = "mean"
    scale = IDENTITY
    fitted_scale = IDENTITY
    response = Gaussian
    wald_name = "t"
    robust_name = "hc2"
    tests = ("f",)
    robust_tests = ("f",)
    test_columns = ("statistic", "dof", "denominator_dof", "p_value")
    batch_obstacle = None

    def fit(self, x: Floats, problem: Problem) -> Fit:
        return LinearFit(x, Gaussian(problem.response.data))

    def fit_batches(self, batches: Batches, overview: Overview) -> OverBatches:
        return LinearBatchFit(batches, overview)

    def outcome_counts(self, data: Floats, equation: int) -> Floats:
        """There are no events, so only the people count."""
        return data[1:]

    def set_counts(self, rows: Rows, events: Floats, total: Floats) -> None:
        rows.set(total=total)

    def summarize(self, setup: Setup, parts: Parts, events: Floats) -> list[Floats]:
        return parts.moments(setup)

    def set_summaries(self, rows: Rows, own: Floats, at_reference: Floats) -> None:
        rows.set_moments(Moments(*own), Moments(*at_reference))

    def note_limits(
        self, rows: Rows, has_numbers: Mask, fits: Fits, lines: Sequence[Ints], fitted: Mask
    ) -> None:
        if not fits.setup.sampling.has_likelihood:
            return
        misleads = []
        for group in rows.group[fitted][:: len(lines)].tolist():
            by_parameter = cast(LinearFit, fits.by_group[group]).has_misleading_error
            misleads += [by_parameter[own].any() for own in lines]
        rows.note(has_numbers & widen(fitted, np.array(misleads)), notes.UNEQUAL_VARIANCES)

    def why_no_variance(self, sampling: Sampling) -> Template:
        return (
            notes.NO_OWN_VARIANCE
            if self.is_robust and sampling.is_independent
            else super().why_no_variance(sampling)
        )

    def note_interactions(self, rows: Rows, where: Mask) -> None:
        rows.note(where, notes.DIFFERENCE_OF_DIFFERENCES)

    def pooled(self, problem: Problem, fit: Fit, pattern: Ints, example: Ints, cells: Ints) -> Patterns:
        """Residuals are measured against the estimated variance."""
        response = Gaussian(problem.response.data, cast(LinearFit, fit).response.variance)
        return super().pooled(replace(problem, response=response), fit, pattern, example, cells)

    def check_selection(self, fit: Fit) -> None:
        if not cast(LinearFit, fit).squares:
            raise InputError("The model fits exactly, so its terms have no tests. Select among fewer terms.")

    def blank_glance(self, rows: Rows) -> None:
        rows.drop("pearson", "n_patterns").set(sd=np.nan, r_squared=np.nan)

    def n_estimated(self, fit: Fit) -> int:
        """The variance is estimated too."""
        return fit.rank + 1

    def set_deviance(self, rows: Rows, setup: Setup, problem: Problem, fit: Fit) -> None:
        (total, people), own = problem.response.data, cast(LinearFit, fit)
        about_mean = people @ (total / people - total.sum() / people.sum()) ** 2
        rows.set(sd=np.sqrt(np.divide(own.squares, own.residual_dof)), r_squared=1 - own.squares / about_mean)
        rows.set(deviance=own.squares, dof=own.residual_dof)

    def compare(self, models: list[Fits], group: int) -> list[Rows]:
        """F tests, against the residual variance of the largest model."""
        parts = [rows.set(denominator_dof=np.nan) for rows in comparison.steps(models, group, "f")]
        squares, dof = comparison.of_each(parts, "deviance"), comparison.of_each(parts, "residual_dof")
        largest = int(np.argmin(dof))
        variance = squares[largest] / dof[largest] or np.nan
        for rows, small, large in comparison.nested_pairs(models, group, parts):
            gain, spent = squares[[small]] - squares[[large]], dof[[small]] - dof[[large]]
            rows.fill_test(np.ones(1, dtype=bool), f_test(gain / spent / variance, spent, dof[largest]))
        return parts
