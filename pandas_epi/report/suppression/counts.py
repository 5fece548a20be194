"""Small counts in a Table 1, a table of counts and an epidemic curve."""

import math
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

import numpy as np

from pandas_epi.errors import InputError
from pandas_epi.report.rows import Row
from pandas_epi.report.suppression.groups import with_a_partner
from pandas_epi.report.suppression.hidden import Hidden, is_hidden
from pandas_epi.report.suppression.tables import FREE, SHOWN, Protected, protect, protect_across
from pandas_epi.report.suppression.unstated import rarer_count
from pandas_epi.result.families import Family

_SUMMARIES = ("mean", "sd", "median", "q1", "q3")
_COMPARISONS = dict.fromkeys(("p_value", "standardized_difference"), math.nan)


Item = TypeVar("Item")


def grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    found: dict[Hashable, list[Item]] = {}
    for item in items:
        found.setdefault(key(item), []).append(item)
    return list(found.values())


def places(rows: Iterable[Row], key: Callable[[Row], Hashable]) -> dict[Hashable, int]:
    return {each: at for at, each in enumerate(dict.fromkeys(map(key, rows)))}


def with_safe_missing(rows: list[Row], least: int, is_one_table: bool) -> list[Row]:
    """Beside other tables of the same people, a small number left out is their totals' difference: it goes unsaid."""
    is_small = any(0 < row.n_missing < least for row in rows)
    if is_one_table:
        return [row.but(n_missing=Hidden(f"<{least}")) if 0 < row.n_missing < least else row for row in rows]

    return [
        row.but(
            n_missing=0 if is_small else row.n_missing,
            notes=row.notes.only(lambda note: not 0 < note.people < least),
        )
        for row in rows
    ]


def of_cells(rows: list[Row], least: int) -> list[Row]:
    is_curve = rows[0].family is Family.EPIDEMIC

    def line(row: Row) -> Hashable:
        return row.period if is_curve else row.key(*row.groups, "stratum", "level")

    def column(row: Row) -> Hashable:
        return row.key(*row.groups) if is_curve else row.outcome_level

    tables, changed = grouped(rows, lambda row: row.key("exposure", "outcome", "strata")), {}
    for own in tables:
        lines, columns = places(own, line), places(own, column)
        inner = np.zeros((len(lines), len(columns)))
        for row in own:
            inner[lines[line(row)], columns[column(row)]] = np.nan_to_num(row.count)
        table = protect(inner, least, is_alone=len(tables) == 1)
        if not is_curve:
            _protect_parts(table, [each[0] for each in grouped(own, line)])
        for row in own:
            i, j = lines[line(row)], columns[column(row)]
            # A percentage gives its denominator away, and within strata a column's is no known total.
            changed[row] = row.but(
                count=row.count if math.isnan(row.count) else table.cell(i, j),
                row_percent=math.nan if table.states[i, [j, -1]].any() else row.row_percent,
                column_percent=math.nan if table.states[:, j].any() else row.column_percent,
            )
    is_one_table = len(tables) == 1 and not rows[0].groups
    return with_safe_missing([changed[row] for row in rows], least, is_one_table)


def _protect_parts(table: Protected, firsts: list[Row]) -> None:
    """Each group's or stratum's own totals are known too. ``firsts`` has a row for each line of the table."""
    parts = grouped(firsts, lambda row: row.key(*row.groups, "stratum"))
    if len(parts) < 2 or not table.states.any():
        return
    place = {row: at for at, row in enumerate(firsts)}
    lines = [[place[row] for row in part] for part in parts]
    own = [protect(table.counts[each, :-1], table.least) for each in lines]
    strata = grouped(range(len(parts)), lambda at: parts[at][0].key(*parts[at][0].groups))
    groups = grouped(range(len(parts)), lambda at: parts[at][0].stratum)
    for alike in (*strata, *groups, *strata):
        protect_across([own[at] for at in alike], [[row.level for row in parts[at]] for at in alike])
    for each, part in zip(lines, own, strict=True):
        is_vague = (table.states[each] == SHOWN) | (part.states == FREE)
        table.states[each] = np.where(is_vague, part.states, table.states[each])


def of_table_one(rows: list[Row], least: int, shows_missing: bool) -> list[Row]:
    changed = {}
    for own in grouped(rows, lambda row: row.variable):
        parts = [row for row in own if row.kind != "overall"] or own
        groups, levels = places(parts, lambda row: row.key(*row.groups)), places(own, lambda row: row.level)
        inner = np.zeros((len(levels) + 1, len(groups)))
        for row in parts:
            inner[[levels[row.level], -1], groups[row.key(*row.groups)]] = row.count, row.n_missing
        sizes = {row.n for row in parts} | {row.n for row in own}
        # Averages over imputations add up only to within rounding.
        if (
            not np.isclose([[size] for size in sizes], [*inner.sum(axis=0), inner.sum()], 0, 1e-6)
            .any(axis=1)
            .all()
        ):
            raise InputError(
                "suppress= needs a whole Table 1, and rows or groups of this one were filtered out."
            )
        table = protect(inner, least, _costs(own[0], list(levels), inner, shows_missing))
        for row in own:
            column = -1 if row.kind == "overall" else groups[row.key(*row.groups)]
            changed[row] = _described(row, table, levels[row.level], column)
        changed |= _without_telling_means({row: changed[row] for row in own}, parts, least)
    return [changed[row] for row in rows]


def _without_telling_means(shown: dict[Row, Row], groups: list[Row], least: int) -> dict[Row, Row]:
    """The mean of a column with two values is a count of people."""
    counts = {row: _rarer_count(row, least) for row in shown}
    if min(counts.values()) >= least:
        return shown
    small = {row: counts[row] for row in groups if counts[row] < least}
    hidden = with_a_partner(small, {row: row.count for row in groups}, least)
    is_all = any(count < least for row, count in counts.items() if row not in groups)
    summaries = dict.fromkeys(_SUMMARIES, Hidden())
    return {
        row: own.but(**_COMPARISONS, **(summaries if is_all or row in hidden else {}))
        for row, own in shown.items()
    }


def _rarer_count(row: Row, least: int) -> float:
    """Averages over imputations don't show whether a column has two values, so any that may have is taken to."""
    if row.is_imputed and row.sd > 0 and (row.q1 == row.q3 or row.count < 4 * least):
        gap = (row.mean - row.median) ** 2
        return max(row.count * gap / (gap + row.sd**2), 1)
    return rarer_count(row.mean, row.sd, row.count, row.median)


def _costs(first: Row, levels: list[Hashable], inner: np.ndarray, shows_missing: bool) -> np.ndarray:
    costs = np.ones((len(inner), inner.shape[1] + 1))
    costs[:, -1] = 1.5
    # The no of a yes/no column has no line, and nor have the people with a number.
    is_unseen = [not level or (first.event in levels and level != first.event) for level in levels]
    costs[:-1][is_unseen] = 0.1
    costs[-1] = 2 * costs[-1] if shows_missing else np.inf
    return costs


def _described(row: Row, table: Protected, level: int, column: int) -> Row:
    if not table.states.any():
        return row
    count, n_missing = table.cell(level, column), table.cell(-1, column) if table.counts[-1].any() else 0.0
    row = row.but(
        n=table.column_sum(column), n_missing=n_missing, notes=row.notes.about_the_sample, **_COMPARISONS
    )
    if is_hidden(count, n_missing):
        row = row.but(percent=math.nan, total=Hidden())
    if row.measure == "count":
        return row.but(count=count, weighted_count=math.nan if is_hidden(count) else row.weighted_count)
    # The overall mean weights the groups' means by their hidden sizes.
    is_telling = row.kind == "overall" and table.states.shape[1] > 2
    if is_telling or table.sums[column] != SHOWN or 0 < table.counts[level, column] < table.least:
        return row.but(**dict.fromkeys(_SUMMARIES, Hidden()))
    return row
