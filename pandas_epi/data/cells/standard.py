"""A standard population, matched to the data's strata by label."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.contents.amounts import check_amounts, read_numbers
from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.contents.words import label_of
from pandas_epi.data.source import Source
from pandas_epi.errors import ColumnError, InputError, listing


class Standard(NamedTuple):
    # Its size or rate for each stratum of the data, and their variances if it is a sample.
    values: Floats
    variances: Floats
    # Its strata that the data lack.
    unused: list[str]


_Entries = tuple[list[tuple[Any, ...]], Floats, Floats]


def read_standard(counts: Counts, standard: Any, as_rates: bool) -> Standard:
    strata = counts.strata
    keys, values, variances = _entries(counts, standard, as_rates)
    index_of = {key: at for at, key in enumerate(zip(*strata.label_columns(), strict=True))}
    found, seen, unused = np.full(len(strata), np.nan), set(), []
    spread = np.zeros(len(strata))
    for key, value, variance in zip(keys, values, variances, strict=True):
        if len(key) != len(strata.levels):
            raise InputError(
                f"standard has the key {key!r}, but strata has {len(strata.levels)} columns. Use one label for each."
            )
        labels = tuple(
            levels.lookup(part) or label_of(part) for levels, part in zip(strata.levels, key, strict=True)
        )
        if labels in seen:
            raise InputError(
                f"standard lists the stratum {', '.join(labels)!r} twice. Add up its entries first."
            )
        seen.add(labels)
        if labels in index_of:
            found[index_of[labels]], spread[index_of[labels]] = value, variance
        elif value > 0:
            unused.append(", ".join(labels))
    if np.isnan(found).any():
        hint = f" It does have {listing(map(repr, unused))}." if unused else ""
        raise InputError(
            f"standard lacks {listing(map(repr, strata.labels()[np.isnan(found)]))} of {strata.name!r}.{hint} "
            "Give it every stratum of the data, under the same labels, or leave those rows out."
        )
    return Standard(found, spread, unused)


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
        (standard,) = count_cells(replace(study, source=Source(frame), by=[], survey=survey).checked())
        event = standard.event
    except (ColumnError, InputError) as error:
        raise type(error)(
            f"standard must have the strata and one column of numbers, or the columns of the data. {error}"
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
