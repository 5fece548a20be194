"""Agreement between two raters."""

from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.arguments import Column, Columns
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.contents.choices import check_discrete
from pandas_epi.data.contents.levels import Levels, joint_levels
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, LimitError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import check_tested
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.smallest import smallest_in_table, smallest_of
from pandas_epi.pipeline.tables.grid import MOST_CELLS
from pandas_epi.pipeline.tables.pairs import as_first_and_second
from pandas_epi.pipeline.tables.scores import check_ordered, choose_scores
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import Inference, wald
from pandas_epi.stats.tables import agreement


@analysis(exposure="first", outcome="second", supports=["imputations"])
def kappa(
    study: Study,
    first: Columns,
    second: Column,
    *,
    weighting: Any = None,
    scores: Any = None,
    by: Columns = None,
    weights: Column = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    missing: str = "drop",
) -> Result:
    """Cohen's kappa: agreement beyond chance, over all the levels that either rater used.

    The standard error is Fleiss, Cohen and Everitt's, and serves both the interval and the test. Programs
    that test with the standard error under no agreement give a different p-value.

    Parameters
    ----------
    frame
        One row a subject, or counts with `weights`. It is never changed.
    first
        The first rater's column, or a list of columns to compare with the second in turn.
    second
        The second rater's column.
    weighting
        None; "linear" or "quadratic" in the distance between `scores`; or a square matrix of agreement
        weights (1 on the diagonal) or disagreement weights (0 on it). A DataFrame is matched by its labels,
        and any other matrix is in the order of the levels.
    null
        The value under test. By default 0.

    Returns
    -------
    Result
        With the `estimate`, its `std_error`, limits and test, `observed_agreement` and `expected_agreement`.

    Examples
    --------
    >>> df = pd.DataFrame({"a": [1, 1, 0, 0], "b": [1, 0, 1, 0], "n": [20, 5, 10, 15]})
    >>> df.epi.kappa("a", "b", weights="n")[["estimate", "std_error", "observed_agreement"]]
      estimate std_error observed_agreement
    0      0.4     0.127                0.7
    """
    inference = check_tested(conf_level, alternative, null, 0.0, -1, 1)
    if isinstance(weighting, str):
        check_choice("weighting", weighting, ("linear", "quadratic"))
    elif scores is not None:
        raise InputError(
            "scores= sets the distances of a weighted kappa. Pass weighting='linear' or 'quadratic'."
        )
    return build(
        [_kappa_rows(counts, weighting, scores, inference) for counts in count_cells(study)], Family.PAIRED
    )


def _kappa_rows(counts: Counts, weighting: Any, scores: Any, inference: Inference) -> Rows:
    for levels in (counts.exposure, counts.outcome):
        check_discrete(levels, "Rating")
    levels, first, second = joint_levels(counts.exposure, counts.outcome)
    size, n_groups = len(levels), len(counts.groups)
    if n_groups * size**2 > MOST_CELLS:
        raise LimitError(f"Kappa needs more than {MOST_CELLS:,} cells. Merge levels or groups.")
    cell = (counts.group * size + first[counts.row]) * size + second[counts.column]
    tables = np.bincount(cell, counts.count, minlength=n_groups * size**2).reshape(n_groups, size, size) * 1.0
    rows = as_first_and_second(Rows(counts, np.arange(n_groups))).describe("wald", inference)
    rows.set(measure="kappa", total=tables.sum(axis=(1, 2)), scores="")

    bounds = (-1.0, 1.0)
    matrix: Floats
    if weighting is None:
        name, matrix = "none", np.eye(size)
    elif isinstance(weighting, str):
        chosen = choose_scores(levels, scores)
        values = chosen.of(tables.sum(axis=(0, 1)) + tables.sum(axis=(0, 2)))
        distance = np.abs(np.subtract.outer(values, values)) / (np.ptp(values) or 1)
        name, matrix = weighting, 1 - distance ** (1 if weighting == "linear" else 2)
        rows.set(scores=str(chosen))
    else:
        name, matrix, bounds = "custom", _agreement_matrix(weighting, levels), (-np.inf, 1.0)
    found = agreement.kappa(tables, matrix)
    rows.fill_estimates(
        np.ones(n_groups, dtype=bool), wald(found.estimate, found.variance, inference, bounds=bounds)
    )
    rows.set(weighting=name, std_error=np.sqrt(found.variance))
    rows.set(observed_agreement=found.observed, expected_agreement=found.expected)
    rows.note(rows["total"] == 0, notes.NO_PEOPLE)
    rows.note((rows["total"] > 0) & np.isnan(found.estimate), notes.ONE_CATEGORY)
    rows.note(found.variance == 0, notes.NO_KAPPA_VARIANCE)
    agreeing, in_use = np.diagonal(tables, axis1=1, axis2=2), tables.any(axis=1) | tables.any(axis=2)
    disagreeing = rows["total"] - agreeing.sum(axis=1)
    is_thin = ((agreeing < 5) & in_use).any(axis=1) | (disagreeing < 5)
    rows.note(is_thin & (found.variance > 0), notes.SMALL_COUNT)
    rows.note(not set(first) & set(second), notes.NO_SHARED_CATEGORY)
    fewest = smallest_of(tables).min(axis=(1, 2), initial=np.inf)
    minority = rows["total"] - tables.sum(axis=1).max(axis=1, initial=0)
    in_table = smallest_in_table(fewest, (in_use.sum(axis=1) - 1.0) ** 2, minority)
    return rows.set(smallest_count=smallest_of(in_table, agreeing.sum(axis=1), disagreeing))


def _agreement_matrix(given: Any, levels: Levels) -> Floats:
    size = len(levels)
    if isinstance(given, pd.DataFrame) and not (
        isinstance(given.index, pd.RangeIndex) and given.shape == (size, size)
    ):
        axes = [[levels.lookup(label) for label in axis] for axis in given.axes]
        if any(label not in axis for axis in axes for label in levels.labels):
            raise InputError(f"weighting must have a row and a column for each of the {levels.describe()}.")
        given = given.to_numpy()[np.ix_(*([axis.index(label) for label in levels.labels] for axis in axes))]
    elif size > 2:
        check_ordered(levels, "pass the weights as a DataFrame labelled with the levels")
    try:
        matrix = np.array(given, dtype=float)
    except (TypeError, ValueError):
        matrix = np.empty(0)
    if matrix.shape != (size, size) or not np.isfinite(matrix).all():
        raise InputError(
            f"weighting must be 'linear', 'quadratic' or a {size}×{size} matrix, for the {levels.describe()}."
        )
    if (np.diag(matrix) == 0).all() and matrix.min() == 0 < matrix.max():
        return 1 - matrix / matrix.max()
    if (np.diag(matrix) != 1).any() or matrix.min() < 0 or matrix.max() > 1:
        raise InputError(
            "weighting must hold agreement weights from 0 to 1 with 1 on the diagonal, or disagreement weights "
            "of 0 or more with 0 on the diagonal."
        )
    return matrix
