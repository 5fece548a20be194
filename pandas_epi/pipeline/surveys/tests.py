"""A survey's tests of association."""

import numpy as np

from pandas_epi.errors import LimitError
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.sampling import sampling_of
from pandas_epi.pipeline.tables.grid import Grid
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Ints
from pandas_epi.stats.inference import Inference, Test, f_test
from pandas_epi.stats.influence import Sampling
from pandas_epi.stats.surveys.rao_scott import rao_scott
from pandas_epi.stats.tables.independence import expected_counts

_MOST_CELLS = 1024


def association_rows(grid: Grid, inference: Inference) -> Rows:
    counts = grid.counts
    rows = (
        grid.rows()
        .describe_test("rao_scott", inference)
        .set(hypothesis="association", denominator_dof=np.nan)
    )
    sampling, group = sampling_of(counts).take(grid.kept), counts.group[grid.kept]
    dof = sampling.dof(group, len(rows))
    rows.set(design_dof=dof).note(grid.people == 0, notes.NO_PEOPLE)
    for cells, owner in zip(grid.tables.cells, grid.tables.owner, strict=True):
        own, where = group == owner, np.arange(len(rows)) == owner
        if min(cells.any(axis=0).sum(), cells.any(axis=1).sum()) < 2:
            rows.note(where, notes.NO_VARIATION)
            continue
        rows.fill_test(where, table_test(grid.row[own], grid.column[own], sampling.take(own)))
        expected = expected_counts(cells[None])
        rows.note_small_expected(where, expected[expected > 0].min(keepdims=True))
        rows.note(where & np.isnan(rows["p_value"]), notes.NO_DESIGN_TEST)
    return rows


def table_test(row: Ints, column: Ints, sampling: Sampling) -> Test:
    (rows, row), (columns, column) = (np.unique(each, return_inverse=True) for each in (row, column))
    if len(rows) * len(columns) > _MOST_CELLS:
        raise LimitError(f"Rao and Scott's test takes up to {_MOST_CELLS:,} cells. Merge levels.")
    # A level within one cluster shows none of its own variance.
    is_testable = min(len(rows), len(columns)) > 1 and sampling.count_clusters(row, len(rows)).min() > 1
    statistic, dof = rao_scott(row, column, sampling) if is_testable else (np.nan, np.nan)
    return f_test(np.array([statistic]), np.array([dof]), dof * sampling.dof())
