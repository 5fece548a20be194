"""Negative binomial regression, of rates or of counts with no time."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, cast

import numpy as np
import scipy

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError
from pandas_epi.pipeline.models.families.mean_counts import MeanCounts
from pandas_epi.pipeline.models.families.patterns import ByPattern, Patterns
from pandas_epi.pipeline.models.family import ModelFamily
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.setup import Index, Problem, Setup
from pandas_epi.pipeline.rows import Rows, widen
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.negative_binomial import NegativeBinomialFit
from pandas_epi.stats.models.responses import LogLinear

# With fewer rows for each coefficient, α is too small too often.
_FEW_ROWS = 10


@dataclass(frozen=True, kw_only=True)
class CountedRows(Problem):
    """The response has each cell's totals. Its rows all have this count and this time."""

    counts: Floats
    time: Floats
    n_rows: float


class NegativeBinomialRates(ByPattern[CountedRows]):
    name = "negative_binomial"
    measure = "rate_ratio"
    baseline = "rate"
    fitted_measure = "rate"
    batch_obstacle: ClassVar[str | None] = "A negative binomial model"

    def keys(self, study: Study) -> list[Hashable]:
        """Unlike Poisson counts, these can't be added up."""
        return [] if study.time is None else [study.outcome, study.time]

    def events_and_total(self, counts: Counts) -> tuple[Floats, Floats]:
        events, total = super().events_and_total(counts)
        if counts.time is None or counts.sample is not None:
            return events, total
        # A row's events join its time, in the second of its two cells.
        return np.roll(events, len(events) // 2), total

    def check_setup(self, setup: Setup) -> None:
        if ((setup.events > 0) & (setup.total == 0)).any():
            raise InputError(
                f"Some rows have events but no time in {setup.counts.study.time!r}, which a negative binomial model "
                "can't fit. Correct the time, or give them a little, such as half a day."
            )

    def problems(self, setup: Setup) -> list[CountedRows]:
        return [self.problem(setup, cells) for cells in setup.group_cells]

    def problem(self, setup: Setup, cells: Index) -> CountedRows:
        data, people = np.array([setup.events[cells], setup.total[cells]]), setup.counts.people[cells]
        reason = None if data[0].any() else notes.NO_EVENTS
        reason = reason if len(people) else notes.NO_PEOPLE
        counts, time = data / people
        return CountedRows(
            cells, LogLinear(data), reason, counts=np.round(counts), time=time, n_rows=people.sum()
        )

    def fit(self, x: Floats, problem: CountedRows) -> Fit:
        return NegativeBinomialFit(x, problem.counts, problem.time, problem.response.data[1] / problem.time)

    def outcome_counts(self, data: Floats, equation: int) -> Floats:
        return data[:1]

    def describe_fits(self, rows: Rows, fits: Fits) -> None:
        rows.set(dispersion=_dispersions(fits)[rows.group])

    def note_limits(
        self, rows: Rows, has_numbers: Mask, fits: Fits, lines: Sequence[Ints], fitted: Mask
    ) -> None:
        rows.note(has_numbers & (_dispersions(fits)[rows.group] == 0), notes.POISSON_INSTEAD)
        if not fits.setup.sampling.has_likelihood:
            return
        sizes = np.array([each.n_rows for each in fits.setup.problems])[rows.group]
        rows.note(has_numbers & (sizes < _FEW_ROWS * fits.parameters.width), notes.FEW_COUNTS)
        own = [cast(NegativeBinomialFit, fits.by_group[group]) for group in rows.group[fitted][:: len(lines)]]
        misleads = np.array([fit.has_small_error[line].any() for fit in own for line in lines])
        rows.note(has_numbers & widen(fitted, misleads), notes.UNEQUAL_DISPERSION)

    def n_estimated(self, fit: Fit) -> int:
        """α is estimated too, also where it comes out as 0."""
        return fit.rank + 1

    def pooled(self, problem: CountedRows, fit: Fit, pattern: Ints, example: Ints, cells: Ints) -> Patterns:
        z, response = fit.plain.z[:, example], problem.response.pooled(pattern)
        residual, variance = (np.bincount(pattern, each) * 1.0 for each in (fit.residual, fit.variance))
        rate, (events, time) = np.exp(fit.gamma @ z), response.data
        # A pattern's total is taken as negative binomial with its own variance, which is exact if its times are equal.
        squares = np.bincount(pattern, problem.response.data[1] * problem.time)
        alpha, expected = cast(NegativeBinomialFit, fit).dispersion * squares / time**2, rate * time
        gap = (events - expected) / (1 + alpha * expected)
        rest = np.where(alpha > 0, (events + 1 / alpha) * np.log1p(alpha * gap), gap)
        deviance = 2 * (scipy.special.xlogy(events, events / expected) - rest)
        return Patterns(cells, z, response, rate, residual, variance, deviance)

    def goodness_of_fit(self, fits: Fits, groups: int) -> list[Rows]:
        raise InputError(
            "A negative binomial model fits its own variance, so a χ² test of fit says nothing of it. Test added "
            "terms with test(), or look at diagnostics()."
        )


class NegativeBinomialCounts(MeanCounts, NegativeBinomialRates):
    batch_obstacle = NegativeBinomialRates.batch_obstacle


def _dispersions(fits: Fits) -> Floats:
    return np.array([cast(NegativeBinomialFit, fit).dispersion if fit else np.nan for fit in fits.by_group])


def negative_binomial_family(study: Study) -> ModelFamily[Any]:
    return NegativeBinomialCounts() if study.time is None else NegativeBinomialRates()
