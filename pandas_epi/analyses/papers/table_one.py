"""The characteristics of the people in a study, by group."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.analyses.tables.association import overall_test
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.columns import Column, Columns, check_frame, column_label, column_list
from pandas_epi.data.contents.amounts import parse_numbers
from pandas_epi.data.contents.choices import check_discrete, is_measurement, per_column
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, LimitError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import Simulation, check_flag
from pandas_epi.pipeline.rows import SMALL_EXPECTED_COUNT, Rows
from pandas_epi.result import Result, make_result, notes
from pandas_epi.stats import descriptive
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.tables import independence
from pandas_epi.stats.tables.grids import Grids

MOST_GROUPS = 100
_SKEWED = 1.0
_NUMBERS = ("mean", "sd", "median", "q1", "q3")


@analysis
def table_one(
    frame: pd.DataFrame,
    columns: Columns,
    *,
    by: Columns = None,
    summary: str | Mapping[Hashable, str] | None = None,
    categorical: Columns = None,
    overall: bool = True,
    p_values: bool = False,
    weights: Column = None,
    missing: str = "drop",
) -> Result:
    """A Table 1: n (%) for categories, and mean (SD) or median (IQR) for numbers, in each group.

    Text, categoricals, booleans and 0/1 are categories. Other numbers get the mean, or the median if their
    skewness is beyond ±1. Each column is summarised among the people who have a value for it. The standardised
    difference is absolute, and with more than two groups the largest between any two.

    Parameters
    ----------
    columns
        The column or columns to describe.
    by
        The column or columns whose groups are compared.
    summary
        "mean" or "median" for all the numbers, or a dict by column of "mean", "median" or "count".
    overall
        Whether to add rows for all the groups together.
    p_values
        Whether to test for differences: Pearson's χ², or Fisher's test if an expected count is under 5;
        Welch's test for means; Wilcoxon's or Kruskal and Wallis's for medians.

    Returns
    -------
    Result
        A row for each `variable`, `level` and group. `kind` is ``"overall"`` or ``"group"``, and `measure` says
        which summary to print. `total` is the denominator, and `n` the group's size.

    Examples
    --------
    >>> result = pe.datasets.simulated_cohort().epi.table_one(["age", "triglycerides"], by="sex")
    >>> result[["sex", "variable", "measure", "mean", "median", "standardized_difference"]]
          sex       variable measure  mean median standardized_difference
    0     NaN            age    mean 55.88     56                 0.02073
    1  female            age    mean 55.79     55                 0.02073
    2    male            age    mean 55.97     56                 0.02073
    3     NaN  triglycerides  median 154.9    129                 0.04865
    4  female  triglycerides  median 157.2    133                 0.04865
    5    male  triglycerides  median 152.5    127                 0.04865
    """
    check_frame(frame)
    names, categories = column_list(frame, columns), column_list(frame, categorical)
    if not names or len(set(map(str, names))) < len(names):
        raise InputError("columns must name at least one column, and each only once.")
    if stray := [name for name in categories if name not in names]:
        raise InputError(f"categorical names {stray[0]!r}, which is not among the columns. Add it to them.")
    check_flag("overall", overall), check_flag("p_values", p_values)
    parts: list[Rows] = []
    for name, wanted in zip(names, per_column(summary, names, "summary"), strict=True):
        roles = (None, "columns", "strata")
        (counts,) = count_cells(
            Study(frame, None, name, None, by, None, None, None, weights, None, missing, roles=roles)
        )
        if len(counts.groups) > MOST_GROUPS:
            raise LimitError(
                f"by makes {len(counts.groups):,} groups, and a Table 1 takes up to {MOST_GROUPS}. "
                "Merge them, as with pd.cut."
            )
        if wanted is not None:
            check_choice("summary", wanted, ("mean", "median", "count")[: 2 + isinstance(summary, Mapping)])
        parts += _variable_rows(
            counts, "count" if name in categories else wanted, isinstance(summary, Mapping), overall, p_values
        )

    group = np.concatenate([rows.group if rows["kind"][0] == "group" else rows.group - 1 for rows in parts])
    by_columns = parts[0].counts.groups.columns(np.maximum(group, 0))
    if overall:
        by_columns = {name: _nullable(column).mask(group < 0) for name, column in by_columns.items()}
    for rows in parts:
        rows.note_exclusions()
    return make_result(
        [(len(rows), rows.columns | {"note": rows.notes}) for rows in parts],
        np.arange(len(group)),
        by_columns,
    )


def _variable_rows(counts: Counts, wanted: Any, insists: bool, overall: bool, p_values: bool) -> list[Rows]:
    levels, size = counts.outcome, len(counts.groups)
    numbers = None if wanted == "count" else _numbers(levels, insists and wanted is not None)
    values = None if numbers is None else numbers[counts.column]
    measure = "count"
    if values is not None:
        measure = wanted or (
            "median" if abs(descriptive.skewness(values, counts.count)) > _SKEWED else "mean"
        )
    labels = (
        [levels.pair.negative, levels.pair.positive] if levels.pair and len(levels) == 1 else levels.labels
    )
    level = (
        np.array([labels.index(label) for label in levels.labels])[counts.column]
        if values is None
        else counts.column
    )

    def summarise(kind: str, group: Ints, size: int, n_missing: Floats) -> Rows:
        total = np.bincount(group, counts.count, minlength=size) * 1.0
        index = np.repeat(np.arange(size), len(labels) if values is None else 1)
        rows = (
            Rows(counts, index)
            .drop("outcome")
            .set(variable=column_label(levels.name), kind=kind, measure=measure)
        )
        rows.set(
            total=total[index], n_missing=n_missing[index], n=(total + n_missing)[index], level="", event=""
        )
        rows.set(count=total[index], percent=np.nan, **dict.fromkeys(_NUMBERS, np.nan))
        if values is None:
            count = np.bincount(group * len(labels) + level, counts.count, minlength=len(index))
            is_yes_no = levels.pair and "yes" in levels.pair.vocabulary.written
            event = levels.pair.positive if levels.pair and is_yes_no else ""
            return rows.set(level=labels * size, event=event, count=count, percent=100 * count / total[index])
        found = descriptive.moments(values, counts.count, group, size)
        q1, median, q3 = descriptive.quartiles(values, counts.count, group, size)
        return rows.set(mean=found.mean, sd=np.sqrt(found.variance), median=median, q1=q1, q3=q3)

    has_groups = bool(counts.groups.levels)
    parts = [summarise("overall", 0 * counts.group, 1, counts.n_missing.sum(keepdims=True))] * (
        overall or not has_groups
    )
    if not has_groups:
        return parts
    parts.append(summarise("group", counts.group, size, counts.n_missing))
    if values is None:
        table = parts[-1]["count"].reshape(size, -1) * 1.0
        compared: dict[str, Any] = {"standardized_difference": descriptive.largest_share_difference(table)}
    else:
        found = descriptive.moments(values, counts.count, counts.group, size)
        compared = {"standardized_difference": descriptive.largest_mean_difference(found)}
    if p_values:
        two = np.count_nonzero(counts.per_group(counts.count)) == 2
        if values is None:
            compared |= _category_test(table)
        elif measure == "mean":
            compared |= {
                "p_value": descriptive.welch_p_value(found),
                "method": "welch_t" if two else "welch_anova",
            }
        else:
            p_value = descriptive.kruskal_p_value(values, counts.count, counts.group)
            compared |= {"p_value": p_value, "method": "wilcoxon" if two else "kruskal_wallis"}
    for rows in parts:
        rows.set(**compared).note(
            p_values and bool(np.isnan(compared["p_value"])),
            notes.NOT_COMPARABLE.format(column=rows["variable"][0]),
        )
    return parts


def _numbers(levels: Levels, insists: bool) -> Floats | None:
    """The levels as numbers, or None if the column is a category."""
    if levels.values.dtype.kind in "mM":
        raise InputError(
            f"{levels.name!r} holds dates or durations. Turn it into a number, such as years, or a category."
        )
    typed = levels.text is None or not (
        levels.categorical or any(isinstance(value, str) for value in levels.values)
    )
    is_number = (typed and levels.numbers is not None and not levels.pair) or (
        not levels.categorical and is_measurement(levels)
    )
    if not (is_number or insists):
        check_discrete(replace(levels, categorical=True), "Column")
        return None
    numbers = (
        levels.numbers
        if levels.numbers is not None
        else np.array(parse_numbers(levels.labels, f"Column {levels.name!r}"))
    )
    if not np.isfinite(numbers).all():
        raise InputError(
            f"Column {levels.name!r} has an infinite or undefined value. Correct it, or set it to missing."
        )
    return numbers


def _category_test(table: Floats) -> dict[str, Any]:
    table = table[table.any(axis=1)][:, table.any(axis=0)]
    if min(table.shape) < 2:
        return {"p_value": np.nan, "method": "pearson"}
    grids = Grids(table[None], np.zeros(1, dtype=np.intp), 1)
    method = "fisher" if independence.smallest_expected(table) < SMALL_EXPECTED_COUNT else "pearson"
    try:
        test = overall_test(grids, method, Inference(), Simulation(), stratified=False)
    except LimitError:
        method = "monte_carlo"
        test = overall_test(grids, method, Inference(), Simulation(), stratified=False)
    return {"p_value": test.p_value[0], "method": method}


def _nullable(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """The overall rows belong to no group, which plain integers and booleans can't say."""
    return (
        column.convert_dtypes()
        if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biu"
        else column
    )
