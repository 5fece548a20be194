"""From the arguments of `impute` to its imputations."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.columns import column_label, position_of
from pandas_epi.data.contents.words import label_of
from pandas_epi.data.source import Source
from pandas_epi.data.survey import Survey
from pandas_epi.errors import InputError, LimitError, did_you_mean, listing, plural, warn
from pandas_epi.pipeline.imputation.chained import Chains
from pandas_epi.pipeline.imputation.completed import Cells, Completed
from pandas_epi.pipeline.imputation.context import design_of, follow_up
from pandas_epi.pipeline.imputation.imputations import Imputations
from pandas_epi.pipeline.imputation.origin import Origin
from pandas_epi.pipeline.imputation.shifts import shifted, with_shift
from pandas_epi.pipeline.imputation.variables import Read, read_variable
from pandas_epi.result import notes
from pandas_epi.result.note import Note
from pandas_epi.stats.arrays import Ints

FEWEST_BY_DEFAULT, MOST_BY_DEFAULT = 20, 100
MOST_TERMS, MOST_CELLS = 500, 250_000_000
# A level with fewer people than this may have no observed value by chance alone.
_FEWEST_UNOBSERVED = 5


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of `impute`, with each column named as the frame names it."""

    columns: list[Hashable]
    outcome: Hashable
    time: Hashable
    entry: Hashable
    by: list[Hashable]
    survey: Survey | None
    method: Mapping[Hashable, Any]
    shift: Mapping[Hashable, Any]
    m: int | None
    iterations: int
    seed: int


def imputations_for(frame: pd.DataFrame, request: Request) -> Imputations:
    observed = frame.copy()
    source = Source(observed)
    groups = _groups(source, request.by)
    reads = _variables(source, request, groups)
    design, covered = design_of(source, request.survey) if request.survey is not None else ([], [])
    _check_observed(source, reads, request.by, groups)
    gaps = np.any([np.isnan(each.variable.values) & each.is_returned for each in reads], axis=0)
    n_rows, n_incomplete = sum(map(len, groups)), sum(int(gaps[rows].sum()) for rows in groups)
    m = request.m or min(max(math.ceil(100 * n_incomplete / n_rows), FEWEST_BY_DEFAULT), MOST_BY_DEFAULT)
    chains = Chains(reads + design, groups, m, request.iterations, request.seed)

    remarks = chains.remarks(unremarkable=[*covered, request.time])
    if request.survey and chains.missing:
        known = {*covered, *request.by, *(each.name for each in reads if not each.is_number)}
        if absent := [name for name in request.survey.nesting if name not in known]:
            remarks.append(notes.DESIGN_NOT_IMPUTED(columns=map(column_label, absent)))
    remarks += _never_observed(source, reads, chains.missing)
    for note in remarks:
        if note.is_any(notes.ONE_OBSERVED_VALUE, notes.NEVER_OBSERVED):
            warn(note.text)
    imputed = {reads[at].name: at for at in chains.missing}
    imputed = {name: imputed[name] for name in (*request.columns, request.outcome) if name in imputed}
    origin = Origin(
        n_rows=n_rows,
        n_incomplete=n_incomplete,
        n_imputed={name: len(chains.missing[at]) for name, at in imputed.items()},
        methods={name: reads[at].variable.method for name, at in imputed.items()},
        columns=tuple(request.columns),
        outcome=request.outcome,
        time=request.time,
        entry=request.entry,
        by=tuple(request.by),
        design=tuple(covered),
        as_numbers=tuple(each.name for each in reads if each.is_number),
        shift={name: float(amount) for name, amount in request.shift.items() if amount},
        iterations=request.iterations,
        chains={name: chains.trace(at) for name, at in imputed.items()},
        notes=tuple(remarks),
    )
    return Imputations([_completed(observed, reads, chains, number) for number in range(m)], origin, observed)


def _never_observed(source: Source, reads: list[Read], missing: Mapping[int, Ints]) -> list[Note]:
    """A note for each level of a predictor at which an imputed column was observed in no one."""
    found = []
    for read in (each for each in reads if each.variable.n_levels > 1):
        count, values = read.variable.n_levels, read.variable.values
        level = np.nan_to_num(values, nan=count).astype(np.intp)
        sizes, absent = np.bincount(level, minlength=count)[:count], dict[int, list[str]]()
        for at, rows in missing.items():
            is_unseen = np.bincount(level[rows], minlength=count)[:count] == sizes
            for code in np.flatnonzero(is_unseen & (sizes >= _FEWEST_UNOBSERVED)).tolist():
                absent.setdefault(code, []).append(column_label(reads[at].name))
        for code, names in absent.items():
            label = label_of(source.column(read.name).iloc[int(np.argmax(level == code))])
            found.append(notes.NEVER_OBSERVED(columns=names, level=f"{column_label(read.name)} = {label}"))
    return found


def _completed(observed: pd.DataFrame, reads: list[Read], chains: Chains, number: int) -> Completed:
    cells = {}
    for at, rows in chains.missing.items():
        place = position_of(observed, reads[at].name, "columns")
        values = observed.iloc[:, place].take(chains.donors[at][number]).reset_index(drop=True)
        cells[place] = Cells(rows, shifted(values, reads[at]))
    return Completed(observed, cells)


def _variables(source: Source, request: Request, groups: list[Ints]) -> list[Read]:
    """The outcome comes first, so that it is never the one left out of a collinear set."""
    outcome, time = request.outcome, request.time
    apart = {None, *request.by, *(() if time is None else (outcome, time, request.entry))}
    names = [name for name in dict.fromkeys([outcome, *request.columns]) if name not in apart]
    if not names:
        raise InputError(
            "List the columns to impute, and those that predict them, as in impute(['bmi', 'age'])."
        )
    for argument, given in (("method", request.method), ("shift", request.shift)):
        if stray := [name for name in given if name not in names]:
            raise InputError(
                f"{argument} names {stray[0]!r}, which is not among the columns that can be imputed: "
                f"{listing(map(repr, names))}.{did_you_mean(stray[0], names)}"
            )
    reads = {name: read_variable(source, name, request.method.get(name)) for name in names}
    for name, amount in request.shift.items():
        reads[name] = with_shift(reads[name], source.column(name), amount)
    listed = list(reads.values())
    _check_size(listed, groups)
    return (
        listed if time is None else follow_up(source, outcome, time, request.entry, groups, listed) + listed
    )


def _groups(source: Source, by: list[Hashable]) -> list[Ints]:
    """The rows of each. A spreadsheet's empty rows are in none, since imputing them would invent people."""
    rows = np.arange(len(source.frame))
    if source.n_empty_rows:
        rows = np.flatnonzero(~(source.frame.isna() | source.frame.isin(["", " "])).all(axis=1).to_numpy())
    if not len(rows):
        raise InputError("No usable rows: the frame is empty. Check any filter applied before this call.")
    group = np.zeros(len(rows), dtype=np.intp)
    for name in by:
        level = source.level_of_rows(name)[rows]
        if count := int((level < 0).sum()):
            raise InputError(
                f"by={name!r} is missing in {count:,} {plural(count, 'row')}, but each row must be in a group to be "
                "imputed. Leave those rows out, or list the column among those to impute instead."
            )
        group = np.unique(group * len(source.levels(name)) + level, return_inverse=True)[1]
    return np.split(rows[np.argsort(group, kind="stable")], np.cumsum(np.bincount(group))[:-1])


def _check_observed(source: Source, reads: list[Read], by: list[Hashable], groups: list[Ints]) -> None:
    for rows in groups:
        for read in reads:
            if np.isnan(read.variable.values[rows]).all():
                where = listing(f"{name!r} is {source.column(name).iloc[rows[0]]}" for name in by)
                raise InputError(
                    f"Column {read.name!r} has no values where {where}, so that group can't be imputed apart. Merge "
                    "groups, or move the by= column into the list."
                    if by
                    else f"Column {read.name!r} has no values in rows with an outcome. Check that column."
                )


def _check_size(reads: list[Read], groups: list[Ints]) -> None:
    terms, rows = sum(each.variable.width for each in reads), max(map(len, groups))
    if terms > (most := min(MOST_TERMS, MOST_CELLS // rows)):
        widest = max(reads, key=lambda each: each.variable.width)
        raise LimitError(
            f"These columns make {terms:,} predictors, and an imputation of {rows:,} rows takes up to {most:,}. List "
            f"fewer columns, or merge levels: {widest.name!r} makes {widest.variable.width:,}."
        )
