"""The mean of a measured outcome, and its difference between levels of exposure."""

import numpy as np

from pandas_epi.arguments import Column, Columns
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.models.support import FEW_EVENTS
from pandas_epi.pipeline.options import check_tested
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.surveys import estimates as surveys
from pandas_epi.pipeline.tables.comparisons import levels_to_compare
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.descriptive import Moments, moments, welch
from pandas_epi.stats.inference import Inference, student


@analysis(supports=["survey", "stand_ins", "imputations"])
def mean(
    study: Study,
    outcome: Column,
    *,
    by: Columns = None,
    weights: Column = None,
    survey: Survey | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    missing: str = "drop",
) -> Result:
    """The mean, with t limits.

    Parameters
    ----------
    outcome
        A column of numbers or of durations. Those are in days, or a smaller unit if all are short, as a note says.
    null
        A mean to test against. By default there is no test.

    Returns
    -------
    Result
        A row for each group, with `estimate`, its limits, `std_error`, `sd` and the people as `total`.

    Examples
    --------
    >>> pe.datasets.simulated_cohort().epi.mean("bmi", by="sex")[["sex", "estimate", "conf_low", "conf_high", "sd"]]
          sex estimate conf_low conf_high    sd
    0  female    27.03    26.82     27.23 4.045
    1    male    26.93    26.72     27.15 4.095
    """
    inference = check_tested(conf_level, alternative, null, np.nan)
    (counts,) = count_cells(study.measured())
    if survey:
        return build([surveys.mean_rows(counts, inference)], Family.ESTIMATE)
    found = _moments(counts, counts.group, len(counts.groups))
    rows = Rows(counts, np.arange(len(counts.groups))).describe("t", inference).set(measure="mean")
    rows.set_moments(found)
    _fill(rows, found.mean, found.variance / found.n, found.n - 1, found.n, inference)
    rows.note(found.n == 0, notes.NO_PEOPLE)
    return build([rows], Family.ESTIMATE)


@analysis(supports=["survey", "stand_ins", "imputations"])
def mean_difference(
    study: Study,
    exposure: Columns,
    outcome: Column,
    *,
    by: Columns = None,
    reference: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    missing: str = "drop",
) -> Result:
    """Each level's mean less the reference's, with Welch's limits and test, which let their variances differ.

    To adjust for other columns, use `linear` or `adjusted_effect`.

    Parameters
    ----------
    outcome
        A column of numbers or of durations. Those are in days, or a smaller unit if all are short, as a note says.

    Returns
    -------
    Result
        A row for each level, with `estimate`, its limits and test, and the `total`, `mean` and `sd` of both levels.

    Examples
    --------
    >>> result = pe.datasets.simulated_cohort().epi.mean_difference("diabetes", "bmi")
    >>> result[["level", "mean", "mean_ref", "estimate", "conf_low", "conf_high"]]
      level  mean mean_ref estimate conf_low conf_high
    0   yes 28.74    26.72    2.023    1.533     2.512
    """
    inference = check_tested(conf_level, alternative, null, 0.0)
    every = count_cells(study.measured())
    if survey:
        return build(
            [rows for counts in every for rows in surveys.effect_rows(counts, "mean_difference", inference)],
            Family.EFFECT,
        )
    return build([_difference_rows(counts, inference) for counts in every], Family.EFFECT)


def _difference_rows(counts: Counts, inference: Inference) -> Rows:
    reference, levels = levels_to_compare(counts)
    labels = [reference, *levels]
    arm = np.array([labels.index(label) for label in counts.exposure.labels], dtype=np.intp)[counts.row]
    found = _moments(counts, counts.group * len(labels) + arm, len(counts.groups) * len(labels))
    group, level = np.divmod(np.arange(len(counts.groups) * len(levels)), len(levels))
    own, base = found.take(group * len(labels) + level + 1), found.take(group * len(labels))

    rows = Rows(counts, group, level).describe("welch", inference)
    rows.set(measure="mean_difference", level=np.array(levels, dtype=object)[level], reference=reference)
    rows.set_moments(own, base)
    fewest = np.minimum(own.n, base.n)
    _fill(rows, own.mean - base.mean, *welch(own, base), fewest, inference)
    is_nobody = counts.per_group(counts.count)[group] == 0
    rows.note(is_nobody, notes.NO_PEOPLE)
    rows.note((fewest == 0) & ~is_nobody, notes.EMPTY_ARM)
    return rows


def _moments(counts: Counts, cell: Ints, size: int) -> Moments:
    return moments(counts.measured[counts.study.outcome], counts.count, cell, size)


def _fill(
    rows: Rows, value: Floats, variance: Floats, dof: Floats, fewest: Floats, inference: Inference
) -> None:
    found = student(value, variance, dof, inference)
    rows.drop("correction").set(std_error=found.std_error).fill_estimates(
        np.ones(len(rows), dtype=bool), found
    )
    has_limits = ~np.isnan(found.conf_low)
    rows.note(fewest == 1, notes.ONE_UNIT)
    rows.note((fewest > 1) & ~has_limits, notes.NO_RESIDUAL_VARIANCE)
    rows.note(has_limits & (fewest < FEW_EVENTS), notes.FEW_IN_LEVEL)
