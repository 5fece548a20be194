"""Tables of counts, wide and tidy, and the way back from counts to rows."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pandas_epi.arguments import Column, Columns
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.columns import column_label
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.errors import InputError, LimitError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.designs import check_risks
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.tables.grid import Grid, grid_of
from pandas_epi.result import Crosstab, Result, remarks
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.tables.independence import expected_counts

MOST_ROWS_FROM_COUNTS = 100_000_000
_VALUES = ("count", "expected", "row_percent", "column_percent", "residual")


@analysis(supports=["survey", "imputations"])
def crosstab(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    values: str = "count",
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    trials: Column = None,
    missing: str = "drop",
) -> pd.DataFrame:
    """The table as textbooks print it: the exposed and the event first, with totals.

    An exposure or outcome with more than two levels keeps its own order. Any people left out, and any
    `values` but counts, are named in square brackets after the outcome's name. With `survey`, counts are the
    population's estimated totals.

    Parameters
    ----------
    strata
        The column or columns to give a table for each level of.
    values
        "count", "expected" (under independence, within each table), "row_percent", "column_percent", or
        "residual" (Pearson's, without totals).

    Returns
    -------
    pandas.DataFrame
        Labelled with text: `by`, `strata` and exposure in the index, and the outcome in the columns.

    Examples
    --------
    >>> pe.datasets.tolbutamide().epi.crosstab("treatment", "died")
    died         True  False  Total
    treatment
    tolbutamide    30    174    204
    placebo        21    184    205
    Total          51    358    409
    """
    if values == "row_percent":
        check_risks(study, "row percentages")
    check_choice("values", values, _VALUES)
    if values == "residual":
        study.refuse_survey(
            "Pearson's residual", "Compare the percentages, and test with association_test()."
        )
    grids = [grid_of(each) for each in count_cells(study)]
    table = pd.concat([_wide(grid.weighted(), values, len(grids) > 1) for grid in grids])
    said = [] if values == "count" else [remarks.VALUES[values]]
    said += [remarks.WEIGHTED] if survey else []
    for grid in grids:
        said += _left_out(grid, len(grids) > 1)
    table.columns.name = remarks.with_remarks(column_label(outcome), said)
    return Crosstab(table)


@analysis(supports=["survey", "imputations"])
def counts(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    trials: Column = None,
    missing: str = "drop",
) -> Result:
    """The cells of `crosstab`, one a row, with empty cells included.

    Parameters
    ----------
    strata
        The column or columns to give a table for each level of.

    Returns
    -------
    Result
        With `level`, `outcome_level`, `stratum`, `count`, `expected`, `row_percent`, `column_percent` and
        `residual`. With `survey`, `count` stays the people, beside `weighted_count`; the rest are weighted.

    Examples
    --------
    >>> pe.datasets.azt().epi.counts("treatment", "died")[["level", "outcome_level", "count", "expected"]]
            level outcome_level  count expected
    0  zidovudine          True      1    8.741
    1  zidovudine         False    144    136.3
    2     placebo          True     16    8.259
    3     placebo         False    121    128.7
    """
    parts = []
    for each in count_cells(study):
        grid = grid_of(each)
        cells, row_labels, column_labels = _as_printed(grid)
        table, row, column = (index.ravel() for index in np.indices(cells.shape))
        rows = Rows(each, grid.tables.owner[table], event=grid.event).set(
            level=row_labels[row],
            reference=grid.reference,
            event=grid.event.label if grid.event else "",
            outcome_level=column_labels[column],
            stratum=each.strata.labels()[grid.stratum[table]],
            strata=each.strata.name,
            **{name: _with_totals(cells, name)[:, :-1, :-1].ravel() for name in _VALUES},
        )
        if survey:
            weighted = {
                name: _with_totals(_as_printed(grid.weighted())[0], name)[:, :-1, :-1].ravel()
                for name in _VALUES
            }
            rows.set(**weighted | {"count": rows["count"], "weighted_count": weighted["count"]}).drop(
                "residual"
            )
        parts.append(rows)
    return build(parts, Family.COUNTS)


def from_counts(table: ArrayLike) -> pd.DataFrame:
    """One row a person, from a 2×2 table of counts or a list of such tables.

    Parameters
    ----------
    table
        ``[[a, b], [c, d]]``: exposed cases and non-cases, then unexposed cases and non-cases.

    Returns
    -------
    pandas.DataFrame
        With `exposure` and `outcome` as 1 or 0, and `stratum` numbered from 1.

    Examples
    --------
    >>> pe.from_counts([[2, 0], [1, 1]])
       exposure  outcome  stratum
    0         1        1        1
    1         1        1        1
    2         0        1        1
    3         0        0        1
    """
    usage = "Pass [[a, b], [c, d]], with the exposed and the event first, or a list of such tables."
    if isinstance(table, pd.DataFrame):
        raise InputError(
            "from_counts reads cells by position, and a DataFrame such as pd.crosstab's usually has the "
            f"unexposed first. {usage}"
        )
    try:
        cells = np.asarray(table, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"table must hold numbers in rows of two. {usage}") from None
    if cells.ndim not in (2, 3) or cells.shape[-2:] != (2, 2):
        raise InputError(f"table has shape {cells.shape}, but each table must be 2×2. {usage}")
    valid = np.isfinite(cells) & (cells >= 0) & (cells == np.floor(cells))
    if not valid.all():
        raise InputError(
            f"table has the count {cells[~valid][0]:g}. Counts must be whole numbers, 0 or more."
        )
    if cells.sum() > MOST_ROWS_FROM_COUNTS:
        raise LimitError(
            f"table has {cells.sum():,.0f} people, and the limit is {MOST_ROWS_FROM_COUNTS:,} rows. "
            "Put one cell in each row of a frame, and pass its counts as weights=."
        )
    cell = np.repeat(np.arange(cells.size), cells.ravel().astype(np.intp))
    return pd.DataFrame({"exposure": 1 - cell // 2 % 2, "outcome": 1 - cell % 2, "stratum": cell // 4 + 1})


def _as_printed(grid: Grid) -> tuple[Floats, Any, Any]:
    rows = slice(None, None, -1 if len(grid.row_labels) == 2 else 1)
    columns = slice(None, None, -1 if grid.event else 1)
    return (
        grid.tables.cells[:, rows, columns],
        np.array(grid.row_labels[rows], dtype=object),
        np.array(grid.column_labels[columns], dtype=object),
    )


def _with_totals(cells: Floats, values: str) -> Floats:
    def bordered(inner: Floats) -> Floats:
        inner = np.concatenate([inner, inner.sum(axis=1, keepdims=True)], axis=1)
        return np.concatenate([inner, inner.sum(axis=2, keepdims=True)], axis=2)

    observed = bordered(cells)
    if values == "count":
        return observed
    if values in ("row_percent", "column_percent"):
        return 100 * observed / (observed[:, :, -1:] if values == "row_percent" else observed[:, -1:, :])
    expected = observed.copy()
    expected[:, :-1, :-1] = expected_counts(cells)
    return expected if values == "expected" else (observed - expected) / np.sqrt(expected)


def _wide(grid: Grid, values: str, one_of_several: bool) -> pd.DataFrame:
    cells, row_labels, column_labels = _as_printed(grid)
    body: Any = _with_totals(cells, values)
    if values == "count" and not grid.counts.sample:
        body = body.astype(np.int64)
    if values == "residual":
        body = body[:, :-1, :-1]
    else:
        row_labels, column_labels = _and_total(row_labels), _and_total(column_labels)
    table = np.repeat(np.arange(len(body)), len(row_labels))
    names, keys = [], []
    for combinations, index in ((grid.counts.groups, grid.tables.owner), (grid.counts.strata, grid.stratum)):
        names += [column_label(levels.name) for levels in combinations.levels]
        keys += [labels[index[table]] for labels in combinations.label_columns()]
    exposure = column_label(grid.counts.exposure.name)
    names.append("level" if one_of_several else exposure)
    keys.append(np.tile(row_labels, len(body)))
    if one_of_several:
        names.insert(0, "exposure")
        keys.insert(0, np.full(len(table), exposure, dtype=object))
    rows = pd.MultiIndex.from_arrays(keys, names=names) if len(keys) > 1 else pd.Index(keys[0], name=names[0])
    return pd.DataFrame(body.reshape(-1, len(column_labels)), index=rows, columns=column_labels)


def _and_total(labels: Any) -> Any:
    total = "Total"
    while total in labels:
        total += " (all)"
    return np.append(labels, total)


def _left_out(grid: Grid, one_of_several: bool) -> list[str]:
    each = grid.counts
    prefix = f"{column_label(each.exposure.name)}: " if one_of_several else ""
    return [
        prefix + text.format(count=f"{people:,.0f}")
        for text, people in (
            (remarks.MISSING, each.n_missing.sum() + each.n_ungrouped),
            (remarks.OTHER_LEVELS, each.count.sum() - grid.people.sum()),
        )
        if people
    ]
