"""A model's columns, as numbers or as coded levels."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.columns import column_label, get_column
from pandas_epi.data.contents.amounts import read_numbers, refuse_rows
from pandas_epi.data.contents.choices import check_discrete, choose_reference, is_measurement, per_column
from pandas_epi.data.contents.codes import Floats, Ints, Mask, encode
from pandas_epi.data.contents.levels import Levels, column_levels
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, listing

# Rows looked at to judge whether collapsing to covariate patterns will pay.
_SAMPLE_ROWS = 2000


@dataclass(frozen=True)
class Variable:
    """A number, or with ``levels`` a category whose values are level codes."""

    name: Hashable
    levels: Levels | None = None
    # A row for each level and a column for each coefficient, with that coefficient's level and reference.
    coding: Floats | None = None
    contrasts: tuple[tuple[str, str], ...] = (("", ""),)
    # The level that gets a reference row of its own, and all the levels in use.
    reference: str = ""
    used: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return column_label(self.name)

    def in_full(self) -> "Variable":
        """A coefficient for every level, for an interaction whose other main effect is not in the model."""
        if not (self.levels and self.reference):
            return self
        coding = np.array([[label == level for level in self.used] for label in self.levels.labels]) * 1.0
        return replace(self, coding=coding, contrasts=tuple((level, "") for level in self.used))

    def read(self, column: "pd.Series[Any]") -> Floats | Ints:
        """New data in this variable's terms; a missing level is −1."""
        if self.levels is None:
            return read_numbers(column, self.name, "The")
        own, codes = column_levels(column, self.name)
        labels = [self.levels.lookup(label) for label in own.labels]
        if unknown := [
            own.quoted(new) for new, known in zip(own.labels, labels, strict=True) if known not in self.used
        ]:
            raise InputError(
                f"{self.name!r} has {listing(unknown)}, but the model was fitted on {listing(map(repr, self.used))}. "
                "Recode or leave out those rows."
            )
        return np.array([*(self.levels.labels.index(str(label)) for label in labels), -1])[codes]


def count_for_model(
    study: Study,
    columns: list[Hashable],
    categorical: list[Hashable],
    keys: list[Hashable],
    collapse: bool = True,
) -> tuple[Counts, set[Hashable]]:
    """The cells with their covariates, and which of ``columns`` are numbers. ``keys`` are only grouped by."""
    frame = study.frame
    numbers = {
        name: found
        for name in columns
        if name not in categorical and (found := _numbers(frame, name)) is not None
    }
    sample = slice(None, None, len(frame) // _SAMPLE_ROWS + 1)
    every = [*columns, *keys, *study.strata_columns, *study.by_columns]
    if (
        collapse
        and len(frame) > _SAMPLE_ROWS
        and all(get_column(frame, name, "term").dtype.kind in "biuf" for name in numbers)
    ):
        patterns = np.prod(
            [float(encode(get_column(frame, name, "term").iloc[sample], name).size) for name in set(every)]
        )
        collapse = bool(patterns <= 4 * len(frame)) and not any(
            _is_continuous(each()[sample]) for each in numbers.values()
        )
    else:
        collapse = False
    measured = {} if collapse else {name: each() for name, each in numbers.items()}
    coded = [name for name in dict.fromkeys([*columns, *keys]) if name not in measured or name in keys]
    (counts,) = count_cells(study, coded, measured, collapse)
    return counts, set(numbers)


def values_of(counts: Counts, variable: Variable) -> Floats | Ints:
    if variable.levels is None and variable.name in counts.measured:
        return counts.measured[variable.name]
    levels, codes = counts.coded[variable.name]
    if variable.levels is not None:
        return codes
    assert levels.numbers is not None
    if np.isinf(levels.numbers).any():
        raise InputError(f"Column {variable.name!r} has an infinite value. Correct it, or set it to missing.")
    return levels.numbers[codes]


def is_constant_in_strata(counts: Counts, values: Any) -> bool:
    block, *_ = counts.blocks(np.ones(len(values), dtype=bool))
    example = np.zeros(block.max() + 1, dtype=values.dtype)
    example[block] = values
    return bool((values == example[block]).all())


def make_variables(
    counts: Counts, columns: list[Hashable], numbers: set[Hashable], reference: object, kept: Mask
) -> dict[Hashable, Variable]:
    """A single ``reference`` applies to each category that has such a level."""
    if isinstance(reference, Mapping):
        given = dict(zip(columns, per_column(reference, columns, "reference"), strict=True))
    else:
        having = [name for name in columns if name not in numbers and counts.coded[name][0].lookup(reference)]
        given = dict.fromkeys(
            having or [name for name in columns if name not in numbers] or columns, reference
        )
    variables = {}
    for name in columns:
        if name not in numbers:
            levels, codes = counts.coded[name]
            variables[name] = _category(
                levels, np.bincount(codes[kept], minlength=len(levels)) > 0, given.get(name)
            )
        elif given.get(name) is not None:
            raise InputError(
                f"{name!r} enters as a number, so it has no reference. Pass categorical=[{name!r}]."
            )
        else:
            values = values_of(counts, Variable(name))
            is_binary = all(bool(((part == 0) | (part == 1)).all()) for part in (values[:50], values))
            is_flag = (
                pd.api.types.infer_dtype(get_column(counts.study.frame, name, "term"), skipna=True)
                == "boolean"
            )
            variables[name] = Variable(
                name, contrasts=((("True", "False") if is_flag else ("1", "0")) if is_binary else ("", ""),)
            )
    return variables


def _category(levels: Levels, used: Mask, given: object) -> Variable:
    check_discrete(replace(levels, categorical=True), "Term")
    labels = [label for label, is_used in zip(levels.labels, used, strict=True) if is_used]
    reference = choose_reference(levels, given, used)
    others = [label for label in labels if label != reference]
    coding = (
        np.array([[label == level for level in others] for label in levels.labels]).reshape(len(levels), -1)
        * 1.0
    )
    return Variable(
        levels.name, levels, coding, tuple((level, reference) for level in others), reference, tuple(labels)
    )


def _numbers(frame: pd.DataFrame, name: Hashable) -> Any:
    """A function that reads the column as numbers, or None if it is a category."""
    column = get_column(frame, name, "term")
    if column.dtype.kind in "mM":
        raise InputError(
            f"Term {name!r} holds dates or durations. Turn it into a number, such as years, or a category."
        )
    if isinstance(column.dtype, pd.CategoricalDtype):
        return None
    if column.dtype.kind not in "biuf":
        kind = pd.api.types.infer_dtype(column, skipna=True)
        if kind not in ("boolean", "integer", "floating", "mixed-integer-float", "decimal"):
            # A few numbers typed as text are codes; many are a measurement that was read as text.
            levels = Levels(
                name,
                pd.Index([]),
                text=[str(value) for value in column.dropna().iloc[:_SAMPLE_ROWS].unique()],
            )
            if not is_measurement(levels):
                return None

    def read() -> Floats:
        numbers = read_numbers(column, name, "Term")
        if not np.isfinite(numbers.sum()):
            refuse_rows(
                np.isinf(numbers),
                f"Term {name!r} has an infinite value",
                column,
                "Correct it, or set it to missing.",
            )
        return numbers

    return read


def _is_continuous(sample: Floats) -> bool:
    return len(np.unique(sample)) > len(sample) / 4
