"""Small counts of missing values. A column's count is a sum of patterns, so subtraction gives many others."""

import math
from collections.abc import Iterator

from pandas_epi.names import split_names
from pandas_epi.report.rows import Row
from pandas_epi.report.suppression.counts import grouped, with_safe_missing
from pandas_epi.report.suppression.groups import with_a_partner
from pandas_epi.report.suppression.hidden import WITHHELD, Hidden


def of_missing_values(rows: list[Row], least: int) -> dict[Row, Row]:
    """What to show for each row. Where a pattern gives a small count, all become one line, and the rest are absent."""
    by_group = grouped(rows, lambda row: row.key(*row.groups))
    groups = {row: own for own in by_group for row in own}
    is_small = any(0 < count < least for own in by_group for count in _of_patterns(own))
    shown: dict[Row, Row] = {}
    for line in grouped(rows, lambda row: row.key("kind", "variable")):
        sizes = {row: row.total for row in line}
        small = {row: n for row in line for n in _given_by(row, groups[row]) if 0 < n < least}
        hidden = with_a_partner(small, sizes, least)
        unsized = with_a_partner({row: n for row, n in sizes.items() if 0 < n < least}, sizes, least)
        is_small |= bool(hidden)
        for row in line:
            is_marked = len(line) == 1 and row.kind == "column" and 0 < row.count < least <= row.total
            is_hidden = row in hidden or row in unsized
            count = Hidden(f"<{least}" if is_marked else WITHHELD)
            own = row.but(count=count, percent=math.nan) if is_hidden else row
            shown[row] = own.but(total=Hidden()) if row in unsized else own
    for group in by_group if is_small else ():
        _merge_patterns(group, shown)
    kept = [row for row in rows if row in shown]
    safe = with_safe_missing([shown[row] for row in kept], least, is_one_table=not rows[0].groups)
    return dict(zip(kept, safe, strict=True))


def _merge_patterns(group: list[Row], shown: dict[Row, Row]) -> None:
    """Their names and order would rank their counts, so they don't stay with asterisks."""
    patterns = [row for row in group if row.kind in ("pattern", "other")]
    if not patterns:
        return
    complete = next((shown[row] for row in group if row.kind == "complete"), None)
    count, percent = (
        (complete.total - complete.count, 100 - complete.percent) if complete else (Hidden(), math.nan)
    )
    shown[patterns[0]] = shown[patterns[0]].but(kind="other", variable="", count=count, percent=percent)
    for row in patterns[1:]:
        del shown[row]


def _given_by(row: Row, group: list[Row]) -> Iterator[float]:
    """The counts that follow from the row's. The complete cases also give who misses other columns, or several."""
    yield from (row.count, row.total - row.count)
    if row.kind == "complete":
        incomplete, columns = row.total - row.count, [each.count for each in group if each.kind == "column"]
        yield from (*columns, *(incomplete - count for count in columns), sum(columns) - incomplete)


def _of_patterns(group: list[Row]) -> Iterator[float]:
    """Those of the people in no listed pattern: all of them, and those with and without each column."""
    listed = [(split_names(row.variable), row.count) for row in group if row.kind == "pattern"]
    others = group[0].total - sum(row.count for row in group if row.kind in ("pattern", "complete"))
    yield others
    for row in group:
        if row.kind == "column":
            rest = row.count - sum(count for names, count in listed if row.variable in names)
            yield from (rest, others - rest)
