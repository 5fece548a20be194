"""A survey's column in a Table 1: weighted summaries, and design-based tests."""

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.pipeline.descriptive import Categories, GroupTest, Numbers
from pandas_epi.pipeline.models.support import FEW_EVENTS
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.sampling import sampling_of
from pandas_epi.pipeline.surveys.tests import table_test
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.descriptive import Moments
from pandas_epi.stats.inference import adjusted_wald
from pandas_epi.stats.surveys.means import WeightedMeans
from pandas_epi.stats.surveys.ranks import weighted_quartiles, weighted_ranks


class SurveyCategories(Categories):
    def test(self) -> GroupTest:
        counts = self.counts
        found = table_test(counts.group, self._level, sampling_of(counts))
        return GroupTest(found.p_value[0], "rao_scott", _has_small_group(counts))

    def _summarised(self, rows: Rows, group: Ints, size: int) -> Rows:
        totals = self._tabulated(group, size, self.counts.mass)
        percent = 100 * totals / totals.sum(axis=1, keepdims=True)
        return (
            super()._summarised(rows, group, size).set(weighted_count=totals.ravel(), percent=percent.ravel())
        )


class SurveyNumbers(Numbers):
    def __init__(self, counts: Counts, measure: str | None) -> None:
        super().__init__(counts, measure)
        self._sampling = sampling_of(counts)
        self._moments = self._weighted_moments(counts.group, len(counts.groups))

    def test(self) -> GroupTest:
        """For medians it is Lumley and Scott's, which compares the mean ranks."""
        counts, is_mean = self.counts, self.measure == "mean"
        values = self._values if is_mean else weighted_ranks(self._values, counts.mass)
        means = self._means(values, counts.group, len(counts.groups))
        statistic, dof = means.wald_statistic()
        # A group within one cluster shows none of its own variance.
        statistic = np.nan if (means.clusters == 1).any() else statistic
        found = adjusted_wald(np.array([statistic]), np.array([dof * 1.0]), means.dof[0])
        return GroupTest(
            found.p_value[0], "adjusted_wald" if is_mean else "design_rank", _has_small_group(counts)
        )

    def _summarised(self, rows: Rows, group: Ints, size: int) -> Rows:
        found = self._weighted_moments(group, size)
        parts = (group == each for each in range(size))
        q1, median, q3 = np.transpose(
            [weighted_quartiles(self._values[own], self._sampling.take(own)) for own in parts]
        )
        rows.set(weighted_count=np.bincount(group, self.counts.mass, size), value_unit=self._unit)
        return rows.set(mean=found.mean, sd=np.sqrt(found.variance), median=median, q1=q1, q3=q3)

    def _means(self, values: Floats, group: Ints, size: int) -> WeightedMeans:
        return WeightedMeans(values, self._sampling, 0 * group, group, (1, size))

    def _weighted_moments(self, group: Ints, size: int) -> Moments:
        return Moments(*(each[0] for each in self._means(self._values, group, size).moments))


def _has_small_group(counts: Counts) -> bool:
    sizes = counts.per_group(counts.count)
    return bool(((sizes > 0) & (sizes < FEW_EVENTS)).any())
