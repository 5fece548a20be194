"""The χ² tests of fit, for families whose patterns hold counts."""

from abc import abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np

from pandas_epi.pipeline.models.families.independent import IndependentRows
from pandas_epi.pipeline.models.families.patterns import Patterns
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.options import check_whole
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.result.note import Template
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import (
    chi_square_test,
)


class FitTest(NamedTuple):
    statistic: float
    dof: int
    least_expected: float
    # The patterns or groups that it is summed over.
    size: int


class ChiSquareFit(IndependentRows):
    # The deviance and Pearson's χ² come first, and then those of `grouped_tests`.
    tests_of_fit: ClassVar[tuple[str, ...]] = ("deviance", "pearson")

    @abstractmethod
    def least_expected(self, patterns: Patterns, size: int) -> float:
        """The smallest expected count behind a χ² over ``size`` patterns or rows."""

    def grouped_tests(self, patterns: Patterns, dof: int, groups: int) -> list[FitTest]:
        """Those that pool the patterns into groups. ``dof`` are the patterns' own."""
        return []

    def why_sparse(self, data: Floats, size: int) -> Template | None:
        """With about one person a pattern, the two statistics are not χ² at all. Gives the note, if so."""
        return notes.SPARSE_PATTERNS if data[0].sum() < size else None

    def goodness_of_fit(self, fits: Fits, groups: int) -> list[Rows]:
        fits.setup.counts.study.refuse_survey("A χ² test of fit", "Test added terms with test().")
        count = check_whole("groups", groups, 3)
        return [self._goodness_rows(fits, group, count) for group, _ in fits.each()]

    def _goodness_rows(self, fits: Fits, group: int, groups: int) -> Rows:
        setup, fit, problem = fits.setup, fits.by_group[group], fits.setup.problems[group]
        rows = setup.rows(group, len(self.tests_of_fit), fits.terms)
        rows.set(hypothesis="goodness_of_fit", method=list(self.tests_of_fit))
        rows.set(statistic=np.nan, dof=np.nan, p_value=np.nan, n_patterns=0)
        if fit is None:
            return rows
        patterns = self.patterns(setup, problem, fit)
        overall = self.discrepancy(setup, problem, fit, patterns)
        size, free, least = overall.size, overall.size - fit.rank, self.least_expected(patterns, overall.size)
        by_pattern = [FitTest(each, free, least, size) for each in (overall.deviance, overall.pearson)]
        statistics, dof, least_expected, sizes = np.transpose(
            by_pattern + self.grouped_tests(patterns, free, groups)
        )
        everywhere = np.ones(len(rows), dtype=bool)
        rows.set(n_patterns=sizes).fill_test(everywhere, chi_square_test(statistics, dof))
        rows.note_small_expected(everywhere, least_expected)
        if reason := self.why_sparse(patterns.response.data, size):
            withheld = (np.arange(len(rows)) < len(by_pattern)) & (dof > 0)
            rows.fill(withheld, p_value=np.nan)
            rows.note(withheld, reason)
        rows.note(overall.leaves_out_events, notes.EVENTS_WITHOUT_TIME)
        rows.note(dof <= 0, notes.NO_RESIDUAL_DOF)
        rows.note(setup.counts.study.cluster is not None, notes.IGNORES_CLUSTERS)
        return rows
