"""Small counts beside estimates. An estimate goes when any count that it is made from does."""

import math
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from pandas_epi.report.rows import Row, known
from pandas_epi.report.suppression.counts import grouped, with_safe_missing
from pandas_epi.report.suppression.hidden import Hidden, is_hidden
from pandas_epi.report.suppression.made_from import Arrangement, arrangement_of, has_small_count
from pandas_epi.report.suppression.tables import protect
from pandas_epi.result import notes
from pandas_epi.result.families import Family
from pandas_epi.result.glossary import GLOSSARY

_PEOPLE = (
    *("events", "total", "events_ref", "total_ref", "cumulative_events", "at_risk"),
    *("both", "first_only", "second_only", "neither", "n"),
)
_SETTINGS = (
    "at",
    "time",
    "time_ref",
    "per",
    "conf_level",
    "null",
    "increment",
    "threshold",
    "alpha",
    "missing_percent",
)
_DERIVED = [name for name, entry in GLOSSARY.items() if entry.kind == "number" and name not in _SETTINGS]
_OF_ALL_LEVELS = [name for name in _DERIVED if name.endswith("_p_value")] + ["weight"]
_P_VALUES = ("p_value", "overall_p_value", "trend_p_value", "interaction_p_value")


class _Arm(NamedTuple):
    """One line of one of the tables behind a result. ``suffix`` ends the names of its columns in a row."""

    table: Hashable
    line: Hashable
    suffix: str


def of_estimates(rows: list[Row], least: int, is_alone: bool) -> list[Row]:
    changed: dict[Row, Row] = {}
    for own in grouped(rows, lambda row: row.key("outcome", "event", "first", "second")):
        tables = _tables(own)
        if tables is None:
            # Groups stand apart, unless a row for them all shows their sum.
            are_apart = all(all(row.groups.values()) for row in own)
            for part in grouped(own, lambda row: row.key(*row.groups)) if are_apart else [own]:
                has_small = any(has_small_count(row, least) for row in part)
                changed |= {row: without_counts(row) if has_small else row for row in part}
        else:
            changed |= zip(own, _by_tables(own, tables, least), strict=True)
    is_one_table = len(grouped(rows, lambda row: row.key(*row.groups, "exposure", "kind", "terms"))) == 1
    return with_safe_missing([changed[row] for row in rows], least, is_alone and is_one_table)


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
        yield _Arm((tuple(map(bool, groups)), model, row.kind, "groups"), groups, "")


def _counts(row: Row, suffix: str) -> tuple[float, ...]:
    events, total = getattr(row, f"events{suffix}"), getattr(row, f"total{suffix}")
    return (events, total - events) if known(events + total) else (events if known(events) else total,)


def _tables(rows: list[Row]) -> dict[Hashable, dict[Hashable, tuple[float, ...]]] | None:
    """Each table's lines with their counts; None for rows that are not so simply made."""
    tables: dict[Hashable, dict[Hashable, tuple[float, ...]]] = {}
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


def _by_tables(
    rows: list[Row], tables: dict[Hashable, dict[Hashable, tuple[float, ...]]], least: int
) -> list[Row]:
    references = {(arm.table, row.reference) for row in rows for arm in _arms(row)}
    shown, touched = {}, set()
    for key, lines in tables.items():
        inner = np.array(list(lines.values()))
        # Hiding the reference would take every estimate with it.
        costs = np.outer([1 + ((key, line) in references) for line in lines], [1.0] * inner.shape[1] + [3.0])
        table = protect(inner, least, costs, is_alone=len(tables) == 1)
        touched |= {key} if table.states.any() else set()
        for at, line in enumerate(lines):
            shown[key, line] = [table.cell(at, column) for column in range(inner.shape[1] + 1)]
    has_products = any(len(term) > 1 for row in rows for term in row.model_terms)
    # An interaction's cells are not printed, but its limits give them.
    if has_products and any(row.notes.has(notes.FEW_IN_LEVEL, notes.SEPARATED) for row in rows):
        return [_without_estimate(_with_cells(row, shown, touched)) for row in rows]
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
        found.append(_without_estimate(own) if is_near and (is_pooled or has_products) else own)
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
        return row.but(**changes, **_withheld(row, _OF_ALL_LEVELS))
    return _without_estimate(row).but(**changes)


def _withheld(row: Row, names: list[str]) -> dict[str, float]:
    """A p-value keeps its cell, for the asterisk."""
    return {name: Hidden() if name in _P_VALUES and known(getattr(row, name)) else math.nan for name in names}


def _without_estimate(row: Row) -> Row:
    kept = row.notes.about_the_sample
    blank = row.but(**_withheld(row, _DERIVED), notes=kept, method="", direction="", reading="")
    if row.is_reference:
        return blank.but(estimate=row.estimate, notes=kept.plus(notes.REFERENCE()))
    return blank if row.is_test else blank.but(estimate=Hidden())


def without_counts(row: Row) -> Row:
    return _without_estimate(row).but(**{name: Hidden() for name in _PEOPLE if known(getattr(row, name))})
