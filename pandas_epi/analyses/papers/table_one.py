"""The characteristics of the people in a study, by group."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.analyses.tables.association import association_test
from pandas_epi.arguments import Column, Columns
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.columns import column_list
from pandas_epi.data.contents.choices import per_column
from pandas_epi.data.contents.doubts import warn_of_labelled_numbers
from pandas_epi.data.contents.kinds import Kind, content_of
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.errors import InputError, LimitError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.descriptive import Categories, Described, GroupTest, Numbers, binned_counts
from pandas_epi.pipeline.options import check_categorical, check_flag
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.surveys.descriptive import SurveyCategories, SurveyNumbers
from pandas_epi.result import Result, notes
from pandas_epi.result.build import make_result
from pandas_epi.result.families import Family
from pandas_epi.result.note_cells import notes_of

MOST_GROUPS = 100
_SUMMARISED = (Kind.NUMBER, Kind.DATE, Kind.DURATION)


@analysis(supports=["survey", "stand_ins", "imputations"])
def table_one(
    study: Study,
    columns: Columns,
    *,
    by: Columns = None,
    summary: str | Mapping[Hashable, str] | None = None,
    categorical: Columns = None,
    overall: bool = True,
    p_values: bool = False,
    weights: Column = None,
    survey: Survey | None = None,
    missing: str = "drop",
) -> Result:
    """A Table 1: n (%) for categories, and mean (SD) or median (IQR) for numbers, in each group.

    Text, categoricals, booleans and 0/1 are categories. Other numbers get the mean, or the median if their
    skewness is beyond ±1. Durations are numbers of days, or of a smaller unit if all are short, and dates get their
    median. Each column is summarised among the people who have a value for it. The standardised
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
        Welch's test for means; Wilcoxon's or Kruskal and Wallis's for medians, by permutation where a group
        is small. With `survey`: Rao and Scott's test, and design-based Wald tests of means or of ranks.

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
    names = column_list(study.frame, columns)
    if not names or len(set(map(str, names))) < len(names):
        raise InputError("columns must name at least one column, and each only once.")
    categories = check_categorical(study, categorical, names, "the columns")
    check_flag("overall", overall), check_flag("p_values", p_values)
    parts: list[Rows] = []
    for name, wanted in zip(names, per_column(summary, names, "summary"), strict=True):
        own = replace(
            study, outcome=name, source=study.source.among(names), argument_names={"outcome": "columns"}
        )
        is_named = isinstance(summary, Mapping) and wanted is not None
        counts, exact = _counted(own.checked(), name in categories or wanted == "count", is_named)
        if len(counts.groups) > MOST_GROUPS:
            raise LimitError(
                f"by makes {len(counts.groups):,} groups, and a Table 1 takes up to {MOST_GROUPS}. "
                "Merge them, as with pd.cut."
            )
        if wanted is not None:
            check_choice("summary", wanted, ("mean", "median", "count") if is_named else ("mean", "median"))
        is_summarised = is_named or counts.study.is_measured or content_of(counts.outcome).kind in _SUMMARISED
        if name in categories or wanted == "count" or not is_summarised or not len(counts.count):
            described: Described = (SurveyCategories if survey else Categories)(counts)
        else:
            measure = None if wanted is None else str(wanted)
            described = SurveyNumbers(counts, measure) if survey else Numbers(counts, measure, exact)
        parts += _variable_rows(described, overall, p_values)

    group = np.concatenate([rows.group if rows["kind"][0] == "group" else rows.group - 1 for rows in parts])
    by_columns = parts[0].counts.groups.columns(np.maximum(group, 0))
    if overall:
        by_columns = {name: _nullable(column).mask(group < 0) for name, column in by_columns.items()}
    for rows in parts:
        rows.note_exclusions()
    return make_result(
        [(len(rows), rows.finished(Family.DESCRIPTIVE)) for rows in parts],
        np.arange(len(group)),
        by_columns,
    )


def _counted(study: Study, as_categories: bool, as_numbers: bool) -> tuple[Counts, Counts | None]:
    """The cells; and where those are an engine's bins, the stand-ins that have the exact means."""
    if as_categories:
        return count_cells(study)[0], None
    if binned := binned_counts(study):
        return binned
    if not study.survey and study.source.rarely_repeats(study.outcome):
        return count_cells(replace(study, is_measured=True))[0], None
    (counts,) = count_cells(study)
    levels = counts.outcome
    warn_of_labelled_numbers(levels)
    if not levels.unknown or not (as_numbers or content_of(levels).kind in _SUMMARISED):
        return counts, None
    # Among numbers or dates, a marker such as "." is a missing value.
    return counts.without(np.isin(levels.labels, levels.unknown)[counts.column]), None


def _variable_rows(described: Described, overall: bool, p_values: bool) -> list[Rows]:
    if not described.counts.groups.levels:
        return [described.overall_rows()]
    parts = [described.overall_rows(), described.group_rows()] if overall else [described.group_rows()]
    compared: dict[str, Any] = {"standardized_difference": described.standardized_difference()}
    if p_values:
        test = (
            described.test()
            if isinstance(described, (Numbers, SurveyCategories))
            else _category_test(described)
        )
        compared |= {"p_value": test.p_value, "method": test.method, "dof": described.dof or np.nan}
    for rows in parts:
        is_untested = p_values and bool(np.isnan(compared["p_value"]))
        reason = notes.NOT_COMPARABLE_IN_SURVEY if rows.counts.sample else notes.NOT_COMPARABLE
        rows.set(**compared).note(is_untested, reason, column=rows["variable"][0])
        rows.note(p_values and test.is_approximate, notes.BINNED_RANKS, column=rows["variable"][0])
        rows.note(
            p_values and test.is_doubtful and not is_untested, notes.SMALL_GROUP, column=rows["variable"][0]
        )
    return parts


def _category_test(described: Categories) -> GroupTest:
    table, counts = described.table, described.counts
    group, level = np.nonzero(table)
    if not len(group):
        return GroupTest(np.nan, "pearson")
    cells = pd.DataFrame(
        {"group": pd.Categorical(group), "level": pd.Categorical(level), "n": table[group, level]}
    )

    def test(method: str) -> Result:
        return association_test(cells, "group", "level", weights="n", method=method)

    found = test("pearson")
    if counts.study.source.once(
        ("exact test", counts.outcome.name), notes_of(found)[0].has(notes.SMALL_EXPECTED)
    ):
        try:
            found = test("fisher")
        except LimitError:
            found = test("monte_carlo")
    return GroupTest(found["p_value"].iloc[0], found["method"].iloc[0])


def _nullable(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """The overall rows belong to no group, which plain integers and booleans can't say."""
    return (
        column.convert_dtypes()
        if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biu"
        else column
    )
