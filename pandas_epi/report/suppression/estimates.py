"""Small counts beside estimates. An estimate goes when any count that it is made from does."""

from collections.abc import Hashable, Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from pandas_epi.report.rows import Row, known
from pandas_epi.report.suppression.counts import grouped, with_safe_missing
from pandas_epi.report.suppression.curves import of_curves
from pandas_epi.report.suppression.groups import size_of, with_a_partner, with_partners_each_way
from pandas_epi.report.suppression.hidden import Hidden, is_hidden
from pandas_epi.report.suppression.made_from import Arrangement, arrangement_of, smallest_held
from pandas_epi.report.suppression.nested import without_sums_of_hidden
from pandas_epi.report.suppression.tables import Protected, protect, protect_across
from pandas_epi.report.suppression.unstated import smallest_behind
from pandas_epi.report.suppression.withheld import (
    is_withheld,
    without_counts,
    without_estimate,
    without_joint_tests,
)
from pandas_epi.result import notes
from pandas_epi.result.families import Family


class _Arm(NamedTuple):
    """One line of one of the tables behind a result. ``suffix`` ends the names of its columns in a row."""

    # Its group, and then what the groups' tables share.
    table: tuple[Hashable, ...]
    line: Hashable
    suffix: str


_Tables = dict[tuple[Hashable, ...], dict[Hashable, tuple[float, ...]]]


def of_estimates(rows: list[Row], least: int, is_alone: bool) -> dict[Row, Row]:
    """What to show for each row. Those to leave out are absent."""
    changed: dict[Row, Row | None] = {}
    for own in grouped(rows, lambda row: row.key("outcome", "event", "first", "second")):
        if curves := [row for row in own if arrangement_of(row) is Arrangement.IN_TIME]:
            changed |= of_curves(curves, least)
        if others := [row for row in own if arrangement_of(row) is not Arrangement.IN_TIME]:
            tables = _tables(others)
            shown = _together(others, least) if tables is None else _by_tables(others, tables, least)
            by_row = dict(zip(others, shown, strict=True))
            by_row = without_sums_of_hidden(_by_counts_behind(by_row, least))
            changed |= _apart_in_time(_crossed(by_row), least)
    is_one_table = len(grouped(rows, lambda row: row.key(*row.groups, "exposure", "kind", "terms"))) == 1
    kept = {row: shown_row for row in rows if (shown_row := changed[row])}
    kept = _with_sizes_alike(kept)
    safe = with_safe_missing(list(kept.values()), least, is_alone and is_one_table)
    return dict(zip(kept, safe, strict=True))


def _with_sizes_alike(shown: dict[Row, Row]) -> dict[Row, Row]:
    """A model has one n, so where some of its rows hide it, they all do."""

    def model(row: Row) -> Hashable:
        return row.key(*row.groups, "outcome", "terms", "n")

    hidden = {model(row) for row, own in shown.items() if row.terms and is_hidden(own.n)}
    return {
        row: own.but(n=Hidden()) if hidden and model(row) in hidden else own for row, own in shown.items()
    }


def _hidden_groups(rows: list[Row], small: dict[Row, float], least: int) -> list[Row]:
    """All the rows of the groups that have a small count, and of their partner."""
    if not any(row in small for row in rows):
        return []
    # A row for all the groups shows their sum, and a model's patterns add up within each level of each term.
    if not all(all(row.groups.values()) for row in rows) or rows[0].family is Family.PATTERN:
        return rows
    parts = dict(enumerate(grouped(rows, lambda row: row.key(*row.groups))))
    fewest = {at: min(small.get(row, least) for row in part) for at, part in parts.items()}
    hidden = with_a_partner(
        {at: count for at, count in fewest.items() if count < least},
        {at: size_of(part) for at, part in parts.items()},
        least,
    )
    return [row for at in hidden for row in parts[at]]


def _together(rows: list[Row], least: int) -> list[Row]:
    small = {row: count for row in rows if (count := smallest_held(row)) < least}
    hidden = set(_hidden_groups(rows, small, least))
    return [without_counts(row) if row in hidden else row for row in rows]


def _by_counts_behind(shown: dict[Row, Row], least: int) -> dict[Row, Row]:
    """Hide the numbers that are made from a small count which their rows don't hold."""

    def subject(row: Row) -> Hashable:
        # Where rows hold their events, their tables have been protected, and each row stands alone.
        stands_alone = known(row.events) and not _go_together(row)
        own = row.key("level", "kind", "stratum", "measure") if stands_alone else ()
        return row.key("exposure", "term", "candidate", "strata"), own

    small = {row: count for row in shown if (count := smallest_behind(row, least)) < least}
    if not small:
        return shown
    # A product's small cell is within reach of its main effects too.
    has_products = any(
        row.family is Family.COEFFICIENT and len(row.own_terms[0]) > 1 for row in small if row.term
    )
    found = dict(shown)
    for own in grouped(shown, lambda row: None if has_products else subject(row)):
        # A row whose own counts are hidden has its partners already.
        if not has_products and all(_is_covered(shown[row]) for row in own if row in small):
            continue
        for row in _hidden_groups(own, small, least):
            found[row] = (without_counts if _go_together(row) else without_estimate)(shown[row])
    return found


def _go_together(row: Row) -> bool:
    """The counts at an outcome's several levels, or cuts, give each other away by subtraction."""
    has_several = row.is_multinomial or (bool(row.outcome_order) and known(row.events))
    return has_several or arrangement_of(row) is Arrangement.TOGETHER


def _is_covered(row: Row) -> bool:
    return is_hidden(row.events, row.events_ref, row.total, row.total_ref) and (
        is_withheld(row) or row.is_reference
    )


def _crossed(shown: dict[Row, Row]) -> dict[Row, Row]:
    """Hide more groups where there are several ``by`` columns."""
    crossed = [row for row in shown if len(row.groups) > 1]
    for own in grouped(crossed, lambda row: row.key("exposure", "term", "candidate")):
        parts = {
            part[0].key(*part[0].groups): part for part in grouped(own, lambda row: row.key(*row.groups))
        }
        hidden = {key for key, part in parts.items() if any(is_withheld(shown[row]) for row in part)}
        more = with_partners_each_way(hidden, {key: size_of(part) for key, part in parts.items()}) - hidden
        shown |= {row: without_counts(row) for key in more for row in parts[key]}
    return shown


def _apart_in_time(shown: dict[Row, Row], least: int) -> dict[Row, Row]:
    """The events by two times give those in between, so the earlier count goes where they are few."""
    timed = [row for row in shown if row.time_column and not row.term]
    for own in grouped(timed, lambda row: row.key(*row.groups, "exposure", "level", "stratum", "strata")):
        for name in ("events", "events_ref"):
            counts = sorted({getattr(row, name) for row in own if known(getattr(row, name))})
            earlier = {first for first, second in combinations(counts, 2) if second - first < least}
            shown |= {row: shown[row].but(**{name: Hidden()}) for row in own if getattr(row, name) in earlier}
    return shown


def _arms(row: Row) -> Iterator[_Arm]:
    groups = row.key(*row.groups)
    model = row.key("exposure", "term", "terms", "adjusted_for", "at")
    if arrangement_of(row) is Arrangement.BY_STRATUM and row.stratum:
        for suffix in ("", "_ref") if row.level else ("",):
            arm = row.reference if suffix else row.level
            yield _Arm((groups, row.exposure, row.strata, arm), row.stratum, suffix)
    elif row.level and row.reference and (row.has_own_counts or not row.term):
        table = groups, model, row.kind
        yield _Arm(table, row.level, "")
        if row.total_ref > 0 or row.time_ref > 0:
            yield _Arm(table, row.reference, "_ref")
    elif row.level and not row.term:
        yield _Arm((groups, model, row.kind), row.level, "")
    else:
        # Risks and rates by group are one table. A row for all the groups is another.
        yield _Arm((None, tuple(map(bool, groups)), model, row.kind), groups, "")


def _counts(row: Row, suffix: str) -> tuple[float, ...]:
    events, total = getattr(row, f"events{suffix}"), getattr(row, f"total{suffix}")
    return (events, total - events) if known(events + total) else (events if known(events) else total,)


def _tables(rows: list[Row]) -> _Tables | None:
    """Each table's lines with their counts; None for rows that are not so simply made."""
    tables: _Tables = {}
    for row in rows:
        if row.is_overall:
            continue
        if (
            arrangement_of(row) is Arrangement.TOGETHER
            or row.stratum_ref
            or row.measure.startswith("exposed_")
        ):
            return None
        for arm in _arms(row):
            counts, lines = _counts(row, arm.suffix), tables.setdefault(arm.table, {})
            if lines.setdefault(arm.line, counts) != counts or len(counts) != len(next(iter(lines.values()))):
                return None
    return tables


def _protected(rows: list[Row], tables: _Tables, least: int) -> dict[tuple[Hashable, ...], Protected]:
    references = {(arm.table, row.reference) for row in rows for arm in _arms(row)}
    found: dict[tuple[Hashable, ...], Protected] = {}
    for key, lines in tables.items():
        inner = np.array(list(lines.values()))
        # Hiding the reference would take every estimate with it.
        costs = np.outer([1 + ((key, line) in references) for line in lines], [1.0] * inner.shape[1] + [3.0])
        found[key] = protect(inner, least, costs, is_alone=len(tables) == 1)
    of_strata = {arm.table for row in rows if row.stratum for arm in _arms(row)}
    # A stratum's arms add up to its cases, and the groups to the table of everyone.
    arms = grouped([key for key in tables if key in of_strata], lambda key: key[:-1])
    groups = grouped(tables, lambda key: key[1:])
    for keys in (*arms, *groups, *arms):
        for alike in grouped(keys, lambda key: found[key].counts.shape[1]):
            protect_across([found[key] for key in alike], [list(tables[key]) for key in alike])
    return found


def _by_tables(rows: list[Row], tables: _Tables, least: int) -> list[Row]:
    protected = _protected(rows, tables, least)
    touched: set[Hashable] = {key for key, table in protected.items() if table.states.any()}
    shown: dict[tuple[Hashable, Hashable], list[float]] = {
        (key, line): [table.cell(at, column) for column in range(table.counts.shape[1])]
        for key, table in protected.items()
        for at, line in enumerate(tables[key])
    }
    has_products = any(len(term) > 1 for row in rows for term in row.model_terms)
    # An interaction's cells are not printed, but its limits give them.
    if has_products and any(row.notes.has(notes.FEW_IN_LEVEL, notes.SEPARATED) for row in rows):
        return [without_estimate(_with_cells(row, shown, touched)) for row in rows]
    if not touched:
        return rows
    doubtful = [row for row in rows if not row.is_overall and any(arm.table in touched for arm in _arms(row))]
    # Strata add up to the whole, and so do groups and the terms of an interaction.
    if any(_is_a_sum(row, rows) for row in doubtful):
        return [without_counts(row) for row in rows]
    samples = {row.key(*row.groups, "exposure") for row in doubtful}
    found = []
    for row in rows:
        is_near = row.key(*row.groups, "exposure") in samples
        is_pooled = row.is_overall or (
            row.family is Family.STRATIFIED and not row.stratum and row.is_adjusted
        )
        own = row if row.is_overall else _with_cells(row, shown, touched)
        found.append(without_estimate(own) if is_near and (is_pooled or has_products) else own)
    return found


def _is_a_sum(row: Row, rows: list[Row]) -> bool:
    if arrangement_of(row) is Arrangement.BY_STRATUM:
        return not row.stratum and any(other.stratum for other in rows)
    has_whole = not all(all(other.groups.values()) for other in rows)
    return has_whole and (bool(row.level) or not all(row.groups.values()))


def _with_cells(row: Row, shown: dict[tuple[Hashable, Hashable], list[float]], touched: set[Hashable]) -> Row:
    arms = list(_arms(row))
    if not any(arm.table in touched for arm in arms):
        return row
    changes: dict[str, float] = {}
    for arm in arms:
        *cells, total = shown[arm.table, arm.line]
        if len(cells) == 2:
            names = (f"events{arm.suffix}", f"stated_others{arm.suffix}", f"total{arm.suffix}")
            changes |= zip(names, (*cells, total), strict=True)
        else:
            changes[("events" if known(row.events) else "total") + arm.suffix] = cells[0]
    # An effect table's reference has its counts in another row.
    at_reference = shown.get((arms[0].table, row.reference), []) if not row.stratum else []
    if not is_hidden(*changes.values(), *at_reference):
        return without_joint_tests(row).but(**changes)
    return without_estimate(row).but(**changes)
