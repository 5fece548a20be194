"""How much is missing, and in which patterns."""

from collections.abc import Hashable
from dataclasses import replace
from numbers import Integral

import numpy as np
import pandas as pd

from pandas_epi.arguments import Column, Columns, with_short_types
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.columns import check_frame, check_roles, column_label, column_list
from pandas_epi.data.engines import adapter_for
from pandas_epi.data.gaps import patterns_of_gaps, unknown_levels
from pandas_epi.data.split import SplitSource
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.errors import InputError
from pandas_epi.names import join_names
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.imputation.imputations import Imputations
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import Result, notes
from pandas_epi.result.build import make_result
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Floats, Ints, Mask


@with_short_types
def missing_values(
    frame: pd.DataFrame,
    columns: Columns = None,
    *,
    by: Columns = None,
    patterns: int = 5,
    weights: Column = None,
    survey: Survey | None = None,
) -> Result:
    """Each column's missing count and share, the complete cases, and the commonest patterns of missing values.

    A value is missing if the analyses would take it so: NaN or None, blank text, or a marker such as "." among numbers
    or dates. A category such as "unknown" stays a level, and a note says so.

    Parameters
    ----------
    frame
        The data as observed.
    columns
        The column or columns to look at. By default, all but those of `by` and `weights`.
    by
        The column or columns within whose groups to count.
    patterns
        How many patterns to list, beside the complete cases. They are the commonest in all the groups together.
    weights
        A column of whole numbers: each row stands for that many people.
    survey
        Refused, since the counts are of the sample itself.

    Returns
    -------
    Result
        `count` people of `total` in each row. Where `kind` is ``"column"`` they miss `variable`; where it is
        ``"pattern"`` they miss exactly the columns that `variable` lists. The ``"complete"`` miss none, and the
        ``"other"`` have a rarer pattern.

    Examples
    --------
    >>> df = pd.DataFrame({"bmi": [22, None, 31, None, 27], "smoking": ["no", "yes", " ", None, "no"]})
    >>> df.epi.missing_values()[["variable", "kind", "count", "percent"]]
           variable      kind  count percent
    0           bmi    column      2      40
    1       smoking    column      2      40
    2                complete      2      40
    3           bmi   pattern      1      20
    4       smoking   pattern      1      20
    5  bmi, smoking   pattern      1      20
    """
    if isinstance(frame, Imputations):
        raise InputError(
            "Imputations have no gaps left to count. Call missing_values() on the frame as observed."
        )
    if survey is not None:
        raise InputError(
            "missing_values() counts the sample itself, so it takes no survey=. For a share of the population, use "
            "prevalence(survey=) of a column that says whether the value is missing."
        )
    if isinstance(patterns, bool) or not isinstance(patterns, Integral) or patterns < 0:
        raise InputError(f"patterns is how many to list, a whole number from 0 up; not {patterns!r}.")
    if columns is None:
        engine = adapter_for(frame)
        empty = engine.empty() if engine else frame
        check_frame(empty)
        columns = [name for name in empty.columns if name not in (*column_list(empty, by), weights)]
    return _count_gaps(frame, columns, by=by, patterns=patterns, weights=weights)


@analysis
def _count_gaps(
    study: Study, columns: Columns, *, by: Columns = None, patterns: int, weights: Column = None
) -> Result:
    names, source = column_list(study.frame, columns), study.source
    if not names:
        raise InputError(
            "columns is empty, so there is nothing to count. Name a column, or a list of columns."
        )
    check_roles(study.frame, {"columns": names, "by": study.by})
    if isinstance(source, SplitSource):
        # Of a measurement it only matters whether it is known, which its stand-ins keep.
        averaged = [name for name in names if source.is_measurement(name)]
        source = source.part(
            [*study.by, *(name for name in names if name not in averaged)], averaged=averaged
        )
    if source.frame.empty:
        raise InputError("No usable rows: the frame is empty. Check any filter applied before this call.")
    pattern, misses = patterns_of_gaps(source, names)
    key = object()
    (counts,) = count_cells(replace(study, source=source, is_measured=True), measured={key: pattern * 1.0})
    parts = _rows(counts, counts.measured[key].astype(np.intp), misses, names, patterns)
    for name, rows in zip(names, parts, strict=False):
        if found := unknown_levels(source, name):
            rows.note(True, notes.UNKNOWN_IS_A_LEVEL, column=column_label(name), levels=found)
    group = np.concatenate([rows.group for rows in parts])
    order = np.argsort(group, kind="stable")
    return make_result(
        [(len(rows), rows.finished(Family.MISSING)) for rows in parts],
        order,
        counts.groups.columns(group[order]),
    )


def _rows(counts: Counts, pattern: Ints, misses: Mask, names: list[Hashable], most: int) -> list[Rows]:
    """A part for each column, and then for each pattern."""
    labels, total = (
        np.array([column_label(name) for name in names], dtype=object),
        counts.per_group(counts.count),
    )

    def part(kind: str, variable: str, is_counted: Mask) -> Rows:
        count: Floats = counts.per_group(counts.count * is_counted[pattern])
        rows = Rows(counts, np.arange(len(total))).drop("outcome")
        rows.set(variable=variable, kind=kind, count=count, percent=100 * count / total, total=total)
        rows.note_exclusions()
        return rows

    people, is_incomplete = np.bincount(pattern, counts.count, len(misses)), misses.any(axis=1)
    # Between equals, the pattern with fewer and earlier columns comes first.
    ranked = np.lexsort((-np.arange(len(misses)), misses.sum(axis=1), -people))
    ranked = ranked[(is_incomplete & (people > 0))[ranked]]
    parts = [part("column", label, own) for label, own in zip(labels, misses.T, strict=True)]
    parts.append(part("complete", "", np.asarray(~is_incomplete)))
    parts += [
        part("pattern", join_names(labels[misses[at]]), np.arange(len(misses)) == at) for at in ranked[:most]
    ]
    if 0 < most < len(ranked):
        parts.append(part("other", "", np.isin(np.arange(len(misses)), ranked[most:])))
    return parts
