"""A model's values at given covariates."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.columns import check_frame, column_label, get_column
from pandas_epi.data.contents.levels import column_levels
from pandas_epi.data.contents.words import label_of
from pandas_epi.data.design.terms import Term
from pandas_epi.errors import InputError, did_you_mean, listing
from pandas_epi.pipeline.models.setup import Setup
from pandas_epi.stats.arrays import Floats, Ints, Mask


def design_of(setup: Setup, terms: list[Term], frame: pd.DataFrame) -> tuple[Floats, Mask]:
    """The design ``[row, coefficient]`` of a new frame's complete rows, and which those are."""
    check_frame(frame)
    needed = setup.design.needs(terms)
    values, complete = {}, np.ones(len(frame), dtype=bool)
    for name, variable in setup.design.variables.items():
        if name in needed:
            values[name] = variable.read(get_column(frame, name, "term"))
            complete &= np.isfinite(values[name]) if variable.levels is None else values[name] >= 0
        else:
            values[name] = np.full(len(frame), setup.values[name][setup.kept][0])
    values = {name: each[complete] for name, each in values.items()}
    return setup.design.matrix(values, int(complete.sum()), terms, not setup.conditional).T, complete


def groups_of(setup: Setup, frame: pd.DataFrame) -> Ints:
    """Each new row's ``by`` group, or −1."""
    groups = setup.counts.groups
    if not groups.levels:
        return np.zeros(len(frame), dtype=np.intp)
    labels = []
    for levels in groups.levels:
        own, codes = column_levels(get_column(frame, levels.name, "by"), levels.name)
        labels.append(np.array([*map(levels.lookup, own.labels), None], dtype=object)[codes])
    return pd.MultiIndex.from_arrays(groups.label_columns()).get_indexer(pd.MultiIndex.from_arrays(labels))


def contrast_of(setup: Setup, terms: list[Term], setting: Any, reference: Any) -> Floats:
    """The difference of two settings' design rows. Columns not named must cancel, whatever their values."""
    variables = setup.design.variables
    for given in (setting, reference):
        if not isinstance(given, Mapping) or not given:
            raise InputError(
                f"contrast takes two dicts, as in contrast({{'age': 60}}, {{'age': 50}}), not {given!r}."
            )
        for name in given:
            if name not in variables:
                raise InputError(
                    f"The model has no column {name!r}.{did_you_mean(name, variables)} "
                    f"It has {listing(map(repr, variables))}."
                )
    others = [name for name in variables if name not in {**setting, **reference}]

    def observed(name: Hashable, pick: Any) -> Any:
        variable, value = variables[name], pick(setup.values[name][setup.kept])
        return variable.levels.labels[value] if variable.levels else value

    low = {name: observed(name, np.min) for name in others}
    trials = [low] + [low | {name: observed(name, np.max)} for name in others]
    records = [
        fill | each for fill in trials for each in ({**reference, **setting}, {**setting, **reference})
    ]
    frame = pd.DataFrame(
        [list(record.values()) for record in ({name: r[name] for name in variables} for r in records)]
    )
    frame.columns = pd.Index(list(variables), tupleize_cols=False)
    design, complete = design_of(setup, terms, frame)
    if not complete.all() or not np.isfinite(design).all():
        raise InputError(
            "A setting of contrast has a value that is missing, or outside the formula's domain."
        )
    differences = design[::2] - design[1::2]
    if needed := [
        name
        for name, each in zip(others, differences[1:], strict=True)
        if not np.allclose(each, differences[0], 1e-9, 0)
    ]:
        raise InputError(
            f"This contrast depends on {listing(map(repr, needed))}, through an interaction. Give each a value."
        )
    return differences[:1]


def describe_setting(setting: Mapping[Hashable, Any]) -> str:
    return ", ".join(f"{column_label(name)} = {label_of(value)}" for name, value in setting.items())
