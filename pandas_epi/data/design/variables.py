"""A model's columns, as numbers or as coded levels."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.columns import column_label
from pandas_epi.data.contents.amounts import read_numbers
from pandas_epi.data.contents.choices import check_few_enough, choose_reference, per_column
from pandas_epi.data.contents.codes import Floats, Ints, Mask, as_floats, encode
from pandas_epi.data.contents.doubts import warn_of_labelled_numbers
from pandas_epi.data.contents.kinds import Kind, is_measurement
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.contents.patterns import Hidden
from pandas_epi.data.design.splines import Knots
from pandas_epi.data.source import Source
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, listing

# Rows looked at to judge whether collapsing to covariate patterns will pay. No result depends on it.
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
    # For a number that enters as a restricted cubic spline.
    knots: Knots | None = None

    @property
    def label(self) -> str:
        return column_label(self.name)

    @property
    def is_flag(self) -> bool:
        """Booleans or 0/1 that enter as a number."""
        return self.levels is None and self.knots is None and bool(self.contrasts[0][0])

    def in_full(self) -> "Variable":
        """A coefficient for every level, for an interaction whose other main effect is not in the model."""
        if not (self.levels and self.reference):
            return self
        contrasts = tuple((level, "") for level in self.used)
        return replace(self, coding=indicators(self.levels, self.used), contrasts=contrasts)

    def columns(self, values: Any) -> Floats:
        """``[coefficient, row]``"""
        if self.knots:
            return self.knots.basis(values)
        return values[None, :] if self.coding is None else self.coding.T[:, values]

    def read(self, source: Source) -> Floats | Ints:
        """New data in this variable's terms; a missing level is −1."""
        if self.levels is None:
            return read_numbers(source.column(self.name), self.name, "The")
        own = source.levels(self.name)
        labels = [self.levels.lookup(label) for label in own.labels]
        if unknown := [
            own.quoted(new) for new, known in zip(own.labels, labels, strict=True) if known not in self.used
        ]:
            raise InputError(
                f"{self.name!r} has {listing(unknown)}, but the model was fitted on {listing(map(repr, self.used))}. "
                "Recode or leave out those rows."
            )
        codes = [self.levels.labels.index(str(label)) for label in labels]
        return np.array([*codes, -1])[source.level_of_rows(self.name)]


def indicators(levels: Levels, chosen: Collection[str]) -> Floats:
    """A row for each level, and a column of 0 and 1 for each label chosen."""
    matches = [[label == each for each in chosen] for label in levels.labels]
    return np.array(matches, dtype=float).reshape(len(levels), len(chosen))


def numeric_columns(source: Source, columns: list[Hashable], categorical: list[Hashable]) -> list[Hashable]:
    """Those of a model's columns that enter as numbers."""
    contents = {name: source.content(name) for name in columns if name not in categorical}
    for name, content in contents.items():
        if not content.is_numeric:
            warn_of_labelled_numbers(source.levels(name))
        # Even a few dates could be meant as a trend in time, or as a survey's waves.
        if content.kind is Kind.DATE or (
            content.kind is Kind.DURATION and is_measurement(source.levels(name))
        ):
            raise InputError(
                f"Term {name!r} holds dates or durations. For a slope, turn it into a number, such as years; for a "
                f"row for each value, pass categorical=[{name!r}]."
            )
    return [name for name, content in contents.items() if content.is_numeric]


def references_of(
    source: Source, reference: object, columns: list[Hashable], candidates: list[Hashable]
) -> dict[Hashable, object]:
    """The reference levels given, by column. A single one is for each of ``candidates`` that has such a level."""
    if reference is None or isinstance(reference, Mapping):
        given = zip(columns, per_column(reference, columns, "reference"), strict=True)
        return {name: level for name, level in given if level is not None}
    having = [name for name in candidates if source.levels(name).lookup(reference)]
    # With no such level anywhere, the first column's own refusal says so.
    return dict.fromkeys(having or (candidates or columns)[:1], reference)


def count_for_model(
    study: Study, columns: list[Hashable], numeric: list[Hashable], keys: list[Hashable], collapse: bool
) -> Counts:
    """The cells with their covariates. ``keys`` are only grouped by."""
    source = study.source
    collapse = (
        collapse
        and not (study.is_measured or source.stream)
        and _collapsing_pays(study, [*columns, *keys, *study.clock], numeric)
    )
    # Reading numbers also checks them. A flag has nothing to check, so collapsed rows never need it as floats.
    to_read = [name for name in numeric if not (collapse and source.content(name).kind is Kind.FLAG)]
    numbers = {name: source.numbers(name, "Term") for name in to_read}
    if source.stream:
        numbers[Hidden.ROW] = np.asarray(study.frame[Hidden.ROW])
    measured = {} if collapse else numbers
    coded = [name for name in dict.fromkeys([*columns, *keys]) if name not in measured or name in keys]
    (counts,) = count_cells(study, coded, measured, collapse)
    return counts


def _collapsing_pays(study: Study, columns: list[Hashable], numeric: list[Hashable]) -> bool:
    source, length = study.source, len(study.frame)
    if length <= _SAMPLE_ROWS or any(source.column(name).dtype.kind not in "biuf" for name in numeric):
        return False
    sample = slice(None, None, length // _SAMPLE_ROWS + 1)
    some = (as_floats(source.column(name).iloc[sample]) for name in numeric)
    if any(len(np.unique(each)) > len(each) / 4 for each in some):
        return False
    sizes = [
        encode(source.column(name).iloc[sample], name).size for name in {*columns, *study.strata, *study.by}
    ]
    return bool(np.prod(sizes, dtype=float) <= 4 * length)


def values_of(counts: Counts, variable: Variable) -> Floats | Ints:
    if variable.levels is None and variable.name in counts.measured:
        return counts.measured[variable.name]
    levels, codes = counts.coded[variable.name]
    if variable.levels is not None:
        return codes
    assert levels.numbers is not None
    return levels.numbers[codes]


def is_constant_in_strata(counts: Counts, values: Any) -> bool:
    block, *_ = counts.blocks(np.ones(len(values), dtype=bool))
    example = np.zeros(block.max() + 1, dtype=values.dtype)
    example[block] = values
    return bool((values == example[block]).all())


def make_variables(
    counts: Counts, columns: list[Hashable], numeric: list[Hashable], reference: object
) -> dict[Hashable, Variable]:
    source, kept = counts.study.source, counts.event.is_kept[counts.column]
    given = references_of(source, reference, columns, [name for name in columns if name not in numeric])
    variables = {}
    for name in columns:
        if name in counts.study.splines:
            variables[name] = _spline(
                name, Knots(counts.study.splines[name]), name in numeric and name not in given
            )
        elif name not in numeric:
            levels, codes = counts.coded[name]
            used = np.bincount(codes[kept], minlength=len(levels)) > 0
            variables[name] = _category(levels, used, given.get(name))
        elif name in given:
            raise InputError(
                f"{name!r} enters as a number, so it has no reference. Pass categorical=[{name!r}]."
            )
        elif pair := source.content(name).pair:
            variables[name] = Variable(name, contrasts=((pair.positive, pair.negative),))
        else:
            variables[name] = Variable(name)
    return variables


def _spline(name: Hashable, knots: Knots, is_number: bool) -> Variable:
    if not is_number:
        raise InputError(
            f"{name!r} enters as a category or has a reference, so it can't be a spline too. For its curve against "
            "a reference value, use dose_response."
        )
    return Variable(name, contrasts=tuple((level, "") for level in knots.levels), knots=knots)


def _category(levels: Levels, used: Mask, given: object) -> Variable:
    check_few_enough(levels, "Term")
    labels = [label for label, is_used in zip(levels.labels, used, strict=True) if is_used]
    reference = choose_reference(levels, given, used)
    others = [label for label in labels if label != reference]
    contrasts = tuple((level, reference) for level in others)
    return Variable(levels.name, levels, indicators(levels, others), contrasts, reference, tuple(labels))
