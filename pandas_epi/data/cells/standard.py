"""A standard population, matched to the data's strata by label."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.contents.amounts import check_amounts, read_numbers
from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.contents.words import label_of
from pandas_epi.data.source import Source
from pandas_epi.errors import ColumnError, InputError, listing


def read_standard(counts: Counts, standard: Any, as_rates: bool) -> tuple[Floats, list[str]]:
    """The standard's size or rate for each stratum of the data, and its strata that the data lack."""
    strata = counts.strata
    keys, values = _entries(counts, standard, as_rates)
    index_of = {key: at for at, key in enumerate(zip(*strata.label_columns(), strict=True))}
    found, seen, unused = np.full(len(strata), np.nan), set(), []
    for key, value in zip(keys, values, strict=True):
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
            found[index_of[labels]] = value
        elif value > 0:
            unused.append(", ".join(labels))
    if np.isnan(found).any():
        hint = f" It does have {listing(map(repr, unused))}." if unused else ""
        raise InputError(
            f"standard lacks {listing(map(repr, strata.labels()[np.isnan(found)]))} of {strata.name!r}.{hint} "
            "Give it every stratum of the data, under the same labels, or leave those rows out."
        )
    return found, unused


def _entries(counts: Counts, standard: Any, as_rates: bool) -> tuple[list[tuple[Any, ...]], Floats]:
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
    return keys, values


def _counted(counts: Counts, frame: pd.DataFrame, as_rates: bool) -> tuple[list[tuple[Any, ...]], Floats]:
    study = counts.study
    try:
        (standard,) = count_cells(replace(study, source=Source(frame), by=[]).checked())
        event = standard.event
    except (ColumnError, InputError) as error:
        raise type(error)(
            f"standard must have the strata and one column of numbers, or the columns of the data. {error}"
        ) from None
    events, total = (np.bincount(standard.stratum, amount) for amount in standard.events_and_total(event))
    values = events / total * study.per if as_rates else total
    return list(zip(*standard.strata.label_columns(), strict=True)), np.where(
        np.isfinite(values), values, np.nan
    )
