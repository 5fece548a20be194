"""One column described in each group, as counts of its levels or as summaries of its numbers."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pandas_epi.data.binned import Bins
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.columns import column_label
from pandas_epi.data.contents.amounts import in_own_unit, parse_numbers
from pandas_epi.data.contents.choices import check_few_enough
from pandas_epi.data.contents.dates import days_of_dates, days_of_durations
from pandas_epi.data.contents.doubts import warn_of_codes, warn_of_unknown
from pandas_epi.data.contents.kinds import Kind, content_of
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.split import SplitSource
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError
from pandas_epi.pipeline.options import DEFAULT_DRAWS, DEFAULT_SEED
from pandas_epi.pipeline.rows import Rows
from pandas_epi.stats import descriptive
from pandas_epi.stats.arrays import Floats, Ints

_SKEWED = 1.0
_SMALL_GROUP, _MOST_PERMUTED = 5, 500


class GroupTest(NamedTuple):
    p_value: float
    method: str
    is_doubtful: bool = False
    is_approximate: bool = False


class _Column(ABC):
    """The column is the outcome of ``counts``."""

    def __init__(self, counts: Counts, measure: str, rows_per_group: int) -> None:
        self.counts, self.measure, self._rows_per_group = counts, measure, rows_per_group

    @property
    def dof(self) -> int:
        """Those of the test that the groups are alike."""
        return max(int(np.count_nonzero(np.bincount(self.counts.group))) - 1, 0)

    def overall_rows(self) -> Rows:
        return self._rows("overall", 0 * self.counts.group, self.counts.n_missing.sum(keepdims=True))

    def group_rows(self) -> Rows:
        return self._rows("group", self.counts.group, self.counts.n_missing)

    def _rows(self, kind: str, group: Ints, n_missing: Floats) -> Rows:
        size = len(n_missing)
        index = np.repeat(np.arange(size), self._rows_per_group)
        total = np.bincount(group, self.counts.count, minlength=size)[index] * 1.0
        rows = Rows(self.counts, index).drop("outcome")
        rows.set(
            variable=column_label(self.counts.outcome.name),
            kind=kind,
            measure=self.measure,
            level="",
            event="",
            value_unit="",
        )
        rows.set(total=total, count=total, n_missing=n_missing[index], n=total + n_missing[index])
        rows.set(**dict.fromkeys(("percent", "mean", "sd", "median", "q1", "q3"), np.nan))
        return self._summarised(rows, group, size)

    @abstractmethod
    def _summarised(self, rows: Rows, group: Ints, size: int) -> Rows: ...


class Categories(_Column):
    def __init__(self, counts: Counts) -> None:
        levels = counts.outcome
        check_few_enough(levels, "Column")
        warn_of_unknown(levels, also_words=False)
        self._pair = None if _is_in_letters(levels) else levels.pair
        self._labels = (levels.possible if len(levels) == 1 and self._pair else levels.labels) or [""]
        super().__init__(counts, "count", len(self._labels))
        self._level = np.array([self._labels.index(label) for label in levels.labels], dtype=np.intp)[
            counts.column
        ]
        self.table = self._tabulated(counts.group, len(counts.groups), counts.mass)

    @property
    def dof(self) -> int:
        return super().dof * max(int(self.table.any(axis=0).sum()) - 1, 0)

    def standardized_difference(self) -> float:
        return descriptive.largest_share_difference(self.table)

    def _tabulated(self, group: Ints, size: int, amounts: Floats) -> Floats:
        width = len(self._labels)
        cells = np.bincount(group * width + self._level, amounts, minlength=size * width)
        return cells.reshape(size, width) * 1.0

    def _summarised(self, rows: Rows, group: Ints, size: int) -> Rows:
        count, pair = self._tabulated(group, size, self.counts.count).ravel(), self._pair
        event = pair.positive if pair and pair.is_yes_or_no else ""
        return rows.set(
            level=self._labels * size, event=event, count=count, percent=100 * count / rows["total"]
        )


class Numbers(_Column):
    def __init__(self, counts: Counts, measure: str | None, exact: Counts | None = None) -> None:
        """Where ``counts`` are of an engine's bins, the means and SDs come from the stand-ins in ``exact``."""
        if counts.study.is_measured:
            counts, self._unit = _in_order(counts), ""
            self._values = counts.measured[counts.study.outcome]
        else:
            numbers, self._unit = _numbers_of(counts.outcome)
            self._values = numbers[counts.column]
        if not np.isfinite(self._values).all():
            raise InputError(
                f"Column {counts.outcome.name!r} has an infinite or undefined value. Correct it, or set it to missing."
            )
        if measure is None and self._unit == "date":
            measure = "median"
        if measure is None:
            is_skewed = abs(descriptive.skewness(self._values, counts.mass)) > _SKEWED
            measure = counts.study.source.once(
                ("summary", counts.outcome.name), "median" if is_skewed else "mean"
            )
        super().__init__(counts, measure, 1)
        self._exact = exact or counts
        self._exact_values = self._values if exact is None else _numbers_of(exact.outcome)[0][exact.column]
        self._moments = self._moments_by(self._exact.group, len(counts.groups))

    def _moments_by(self, group: Ints, size: int) -> descriptive.Moments:
        return descriptive.moments(self._exact_values, self._exact.count, group, size)

    def standardized_difference(self) -> float:
        return descriptive.largest_mean_difference(self._moments)

    def test(self) -> GroupTest:
        sizes = self._moments.n[self._moments.n > 0]
        values, people, group = self._values, self.counts.count, self.counts.group
        two, is_small = len(sizes) == 2, sizes.min() < _SMALL_GROUP
        if self.measure == "mean":
            return GroupTest(
                descriptive.welch_p_value(self._moments), "welch_t" if two else "welch_anova", is_small
            )
        p_value = descriptive.kruskal_p_value(values, people, group)
        can_permute = sizes.sum() <= _MOST_PERMUTED and not np.isnan(p_value)
        if can_permute and two and sizes.min() < 2 * _SMALL_GROUP:
            smaller = np.flatnonzero(self._moments.n == sizes.min())[0]
            return GroupTest(
                descriptive.exact_rank_sum_p_value(values, people, group == smaller), "wilcoxon_exact"
            )
        if can_permute and is_small:
            p_value = descriptive.simulated_kruskal_p_value(
                values, people, group, DEFAULT_DRAWS, DEFAULT_SEED
            )
            return GroupTest(p_value, "kruskal_wallis_monte_carlo")
        return GroupTest(
            p_value, "wilcoxon" if two else "kruskal_wallis", is_small, self._exact is not self.counts
        )

    def _summarised(self, rows: Rows, group: Ints, size: int) -> Rows:
        found = self._moments if size > 1 else self._moments_by(0 * self._exact.group, 1)
        q1, median, q3 = descriptive.quartiles(self._values, self.counts.count, group, size)
        return rows.set(
            mean=found.mean, sd=np.sqrt(found.variance), median=median, q1=q1, q3=q3, value_unit=self._unit
        )


Described = Categories | Numbers


def _in_order(counts: Counts) -> Counts:
    """One sort serves all the quartiles and the ranks. Of the cells, only what a summary reads is put in order."""
    name = counts.study.outcome
    values, people, group = descriptive.in_order(counts.measured[name], counts.count, counts.group)
    return replace(counts, group=group, count=people, measured={name: values})


def binned_counts(study: Study) -> tuple[Counts, Counts] | None:
    """For an outcome with too many values for an engine to send: its bins, exact at the quartiles; and stand-ins."""
    source, name = study.source, study.outcome
    if not isinstance(source, SplitSource) or study.survey or not study.takes_stand_ins:
        return None
    if not (source.is_measurement(name) and source.is_fine([name, *study.by])):
        return None
    (exact,) = count_cells(replace(study, source=source.part(study.by, averaged=[name])))
    bins = Bins.of(source, name, study.by)
    (coarse,) = count_cells(replace(study, source=bins.part(source, study.by)))
    values, people = _numbers_of(coarse.outcome)[0][coarse.column], coarse.count
    near = [
        descriptive.beside_quartiles(values, people, group, size)[0].ravel()
        for group, size in ((coarse.group, len(coarse.groups)), (0 * coarse.group, 1))
    ]
    (counts,) = count_cells(replace(study, source=bins.part(source, study.by, np.concatenate(near).tolist())))
    return counts, exact


def _numbers_of(levels: Levels) -> tuple[Floats, str]:
    """Each level's number, and the unit if it is a date or a duration."""
    kind = content_of(levels).kind
    if kind is Kind.DATE:
        return days_of_dates(levels), "date"
    if kind is Kind.DURATION:
        return in_own_unit(days_of_durations(levels))
    numbers = levels.numbers
    if numbers is None:
        numbers = parse_numbers(levels.labels, levels.values.tolist(), levels.name, "The")
    warn_of_codes(levels.name, numbers[~np.isnan(numbers)], could_be_category=True)
    return numbers, ""


def _is_in_letters(levels: Levels) -> bool:
    """S and N are yes and no in Portuguese, but also south and north. Only Y says which is meant."""
    words = {label.casefold() for label in levels.labels}
    return bool(words) and "y" not in words and all(len(word) == 1 and word.isalpha() for word in words)
