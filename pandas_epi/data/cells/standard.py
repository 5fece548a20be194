"""A standard population, matched to the data's strata by label."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pandas_epi.data.cells.built_in_standards import AgeStrata, on_standard_bands
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.columns import check_roles
from pandas_epi.data.contents.amounts import check_amounts, read_numbers
from pandas_epi.data.contents.codes import Floats, Ints
from pandas_epi.data.contents.same_bands import labels_for
from pandas_epi.data.source import Source
from pandas_epi.data.study import Study
from pandas_epi.errors import ColumnError, InputError, listing, plural


class Standard(NamedTuple):
    # Its size or rate for each stratum of the data, and their variances if it is a sample.
    values: Floats
    variances: Floats
    # A standard that differs by some of the ``by`` columns, such as sex, has a part for each of their combinations.
    part_of_stratum: Ints
    part_of_group: Ints
    # For each part, its strata that the data lack.
    unused: list[list[str]]
    built_in: AgeStrata | None = None


_Entries = tuple[list[tuple[Any, ...]], Floats, Floats]


def with_strata_of(study: Study, strata: list[Hashable], standard: Any) -> Study:
    """The study, stratified also by any of its ``by`` columns that the standard has values for."""
    if not strata:
        raise InputError("strata is empty, but this analysis needs it. Name a column, or a list of columns.")
    check_roles(study.frame, {"strata": strata})
    own = [name for name in strata if name not in study.by]
    study = replace(study, strata=own, argument_names={}).checked()
    if isinstance(standard, str):
        return study if own else replace(study, strata=strata)
    keys = _keys_of(study, standard)
    if keys is not None and set(own) <= set(keys):
        named = [name for name in strata if name in keys]
        strata = [name for name in study.by if name in keys and name not in named] + named or strata
    return replace(study, strata=strata)


def count_for_standard(study: Study, strata: list[Hashable], standard: Any) -> list[Counts]:
    """The counts of each exposure, in the strata that `read_standard` gives values for."""
    return [
        on_standard_bands(each, standard) for each in count_cells(with_strata_of(study, strata, standard))
    ]


def _keys_of(study: Study, standard: Any) -> list[Hashable] | None:
    """The columns that label a Series, or a table with one column of numbers. Other standards name none."""
    if isinstance(standard, pd.Series):
        return None if None in standard.index.names else list(standard.index.names)
    if not isinstance(standard, pd.DataFrame):
        return None
    labels = [*study.strata, *study.by]
    others = [name for name in standard.columns if name not in labels]
    if len(others) != 1 or others == [study.outcome]:
        return None
    return [name for name in (*standard.index.names, *standard.columns) if name in labels]


def read_standard(counts: Counts, standard: Any, as_rates: bool) -> Standard:
    if isinstance(standard, str):
        return _built_in(counts, standard, as_rates)
    strata = counts.strata
    keys, values, variances = _entries(counts, standard, as_rates)
    index_of = {key: at for at, key in enumerate(zip(*strata.label_columns(), strict=True))}
    found, seen, absent = np.full(len(strata), np.nan), set(), []
    spread = np.zeros(len(strata))
    for key in keys:
        if len(key) != len(strata.levels):
            raise InputError(
                f"standard has the key {key!r}, but strata has {len(strata.levels)} "
                f"{plural(len(strata.levels), 'column')}. Use one label for each, and list in strata any column of by "
                "that the standard differs by."
            )
    known = [labels_for(levels, (key[at] for key in keys)) for at, levels in enumerate(strata.levels)]
    for key, value, variance in zip(keys, values, variances, strict=True):
        labels = tuple(own[part] for own, part in zip(known, key, strict=True))
        if labels in seen:
            raise InputError(
                f"standard lists the stratum {', '.join(labels)!r} twice. Add up its entries first."
            )
        seen.add(labels)
        if labels in index_of:
            found[index_of[labels]], spread[index_of[labels]] = value, variance
        elif value > 0:
            absent.append(labels)
    if np.isnan(found).any():
        hint = f" It does have {listing(repr(', '.join(each)) for each in absent)}." if absent else ""
        raise InputError(
            f"standard lacks {listing(map(repr, strata.labels()[np.isnan(found)]))} of {strata.name!r}.{hint} "
            "Give it every stratum of the data, under the same labels, or leave those rows out."
        )
    return Standard(found, spread, *_parts(counts, list(index_of), absent))


def _built_in(counts: Counts, name: str, as_rates: bool) -> Standard:
    if as_rates:
        raise InputError(
            f"standard must hold the standard's rates, as a dict, Series or DataFrame, not the name {name!r}. The "
            "built-in standards are populations, for standardize()."
        )
    banded = on_standard_bands(counts, name)
    ages = banded.strata
    assert isinstance(ages, AgeStrata)
    if len(ages) < len(counts.strata):
        raise InputError(
            f"Some ages of {ages.name!r} share one band of standard={name!r}. Group them into its bands first."
        )
    sizes = np.zeros(len(ages))
    sizes[counts.stratum] = ages.sizes[banded.stratum]
    parts = np.zeros(len(ages), dtype=np.intp), np.zeros(len(counts.groups), dtype=np.intp)
    return Standard(sizes, np.zeros(len(ages)), *parts, [[]], ages)


def _parts(
    counts: Counts, present: list[tuple[str, ...]], absent: list[tuple[str, ...]]
) -> tuple[Ints, Ints, list[list[str]]]:
    study = counts.study
    shared = [at for at, name in enumerate(study.strata) if name in study.by]
    if not shared:
        unused = [[", ".join(labels) for labels in absent]]
        return np.zeros(len(present), dtype=np.intp), np.zeros(len(counts.groups), dtype=np.intp), unused
    columns = dict(zip(study.by, counts.groups.label_columns(), strict=True))
    of_groups = list(zip(*(columns[study.strata[at]] for at in shared), strict=True))
    part = {key: number for number, key in enumerate(dict.fromkeys(of_groups))}
    unused = [[] for _ in part]
    for labels in absent:
        if (key := tuple(labels[at] for at in shared)) in part:
            unused[part[key]].append(", ".join(labels))
    of_strata = [part[tuple(labels[at] for at in shared)] for labels in present]
    return np.array(of_strata, dtype=np.intp), np.array([part[key] for key in of_groups]), unused


def _entries(counts: Counts, standard: Any, as_rates: bool) -> _Entries:
    study = counts.study
    if isinstance(standard, pd.DataFrame):
        names = study.strata
        standard = standard.reset_index() if set(names) & set(standard.index.names) else standard
        others = [name for name in standard.columns if name not in names]
        if len(others) == len(standard.columns) - len(names) == 1 and others != [study.outcome]:
            standard = standard.set_index(names)[others[0]]
        else:
            return _counted(counts, standard, as_rates)
    elif isinstance(standard, pd.Series) and 1 < standard.index.nlevels == len(study.strata):
        levels = list(standard.index.names)
        if set(levels) == set(study.strata):
            standard = standard.reorder_levels([levels.index(name) for name in study.strata])
    if not isinstance(standard, (Mapping, pd.Series)):
        raise InputError(
            f"standard must be a dict, Series or DataFrame that labels its strata, not {type(standard).__name__}."
        )
    keys = [key if isinstance(key, tuple) else (key,) for key, _ in standard.items()]
    column = pd.Series(
        [value for _, value in standard.items()], index=[", ".join(map(str, key)) for key in keys]
    )
    values = read_numbers(column, "standard", "The")
    check_amounts(values, "standard", column)
    return keys, values, np.zeros(len(values))


def _counted(counts: Counts, frame: pd.DataFrame, as_rates: bool) -> _Entries:
    study = counts.study
    # A census, unlike the survey's own frame, needs no weights.
    survey = study.survey if study.survey and study.survey.weights in frame.columns else None
    try:
        (standard,) = count_cells(
            replace(study, source=Source(frame), exposures=[], by=[], survey=survey).checked()
        )
        event = standard.event
    except (ColumnError, InputError) as error:
        named = [name for names in study.columns.values() for name in names]
        further = [name for name in frame.columns if name in study.frame.columns and name not in named]
        hint = (
            f" If it differs by {listing(map(repr, further))}, add that to strata."
            if further and study.outcome not in frame.columns
            else ""
        )
        raise type(error)(
            f"standard must have the strata and one column of numbers, or the columns of the data. {error}{hint}"
        ) from None
    weights = 1.0 if standard.sample is None else standard.sample.weights
    events, total = (
        np.bincount(standard.stratum, amount * weights) for amount in standard.events_and_total(event)
    )
    values = events / total * study.per if as_rates else total
    keys = list(zip(*standard.strata.label_columns(), strict=True))
    return keys, np.where(np.isfinite(values), values, np.nan), events * (study.per / total) ** 2


def holds_rows(standard: pd.DataFrame, frame: pd.DataFrame) -> bool:
    """Whether the standard has each of the frame's rows, as a country has a region's."""
    if standard is frame:
        return True
    if not standard.columns.equals(frame.columns) or len(standard) < len(frame):
        return False
    try:
        whole, part = (
            pd.util.hash_pandas_object(each, index=False).value_counts() for each in (standard, frame)
        )
    except TypeError:  # a column of lists
        return False
    return bool((part <= whole.reindex(part.index, fill_value=0)).all())
