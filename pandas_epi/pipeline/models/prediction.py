"""A model's design at given covariates, and the contrast between two settings of them."""

from collections.abc import Hashable, Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.columns import column_label, frame_of
from pandas_epi.data.contents.words import label_of
from pandas_epi.data.source import Source
from pandas_epi.errors import InputError, did_you_mean, listing
from pandas_epi.pipeline.models.cautions import note_cautions
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.setup import Setup
from pandas_epi.pipeline.rows import Rows, widen
from pandas_epi.pipeline.sampling import note_no_limits
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.inference import Inference

_MOST_TRIED = 25


def design_of(fits: Fits, source: Source) -> tuple[Floats, Mask]:
    """The design ``[row, coefficient]`` of a new frame's complete rows, and which those are."""
    setup, needed = fits.setup, {name for term in fits.terms for name in term.columns}
    values, complete = {}, np.ones(len(source.frame), dtype=bool)
    for name, variable in setup.design.variables.items():
        if name in needed:
            values[name] = variable.read(source)
            complete &= np.isfinite(values[name]) if variable.levels is None else values[name] >= 0
        else:
            values[name] = np.full(len(complete), setup.values[name][setup.kept][0])
    values = {name: each[complete] for name, each in values.items()}
    return setup.design.matrix(
        values, int(complete.sum()), fits.terms, setup.family.has_intercept
    ).T, complete


def columns_at(setup: Setup, names: list[Hashable], cells: Ints) -> dict[Any, Any]:
    """Some of the model's columns at some cells, as the frame had them."""
    counts, columns = setup.counts, {}
    for name in names:
        if name in counts.coded:
            levels, codes = counts.coded[name]
            columns[name] = levels.column(codes[cells])
        else:
            dtype = counts.study.source.column(name).dtype
            columns[name] = pd.Series(counts.measured[name][cells]).astype(
                dtype if dtype.kind in "biuf" else float
            )
    return columns


def contrast_rows(fits: Fits, setting: Any, reference: Any, inference: Inference) -> list[Rows]:
    setup = fits.setup
    _check_settings(setup, setting, reference)
    setting, reference = {**reference, **setting}, {**setting, **reference}
    difference, parts = _contrast_of(fits, setting, reference), []
    for group, fit in fits.each():
        for equation in range(len(fits.parameters.equations)):
            rows = blank_contrasts(fits, group, 1, equation, inference)
            parts.append(
                rows.set(term="contrast", level=_described(setting), reference=_described(reference))
            )
            if fit:
                fill_contrasts(rows, np.ones(1, dtype=bool), fits, difference, equation, inference)
    return parts


def blank_contrasts(fits: Fits, group: int, length: int, equation: int, inference: Inference) -> Rows:
    setup = fits.setup
    rows = setup.rows(group, length, fits.terms, fits.parameters.equations[equation])
    rows.describe(setup.wald_name, inference).drop("correction")
    setup.family.describe_fits(rows, fits)
    return rows.set(measure=setup.family.measure, coefficient=np.nan, std_error=np.nan, **setup.blank_test)


def fill_contrasts(
    rows: Rows, where: Mask, fits: Fits, differences: Floats, equation: int, inference: Inference
) -> None:
    """Some rows of a group that has a fit, each from its own difference between two rows of the design."""
    family, fit, support = fits.setup.family, fits.by_group[rows.group[0]], fits.support[rows.group[0]]
    assert fit is not None
    if reason := family.why_no_equation(fits.setup.problems[rows.group[0]], equation):
        rows.note(where, reason)
        return
    vectors = fits.parameters.contrasts(differences, equation)
    value, variance, finite = fit.combine(vectors)
    value = np.where(finite, value, np.nan)
    variance = np.where(((vectors != 0) & support.lacks_variance).any(axis=1), np.nan, variance)
    rows.fill(where, coefficient=value, std_error=np.sqrt(variance))
    rows.fill_estimates(where, family.limits(value, variance, fit.dof_of(vectors), inference))
    rows.note(widen(where, np.isnan(value)), notes.CONTRAST_UNKNOWN)
    has_limits = ~np.isnan(rows["conf_low"])
    is_bare = widen(where, ~np.isnan(value)) & ~has_limits
    if fit.design_dof is not None:
        note_no_limits(rows, is_bare, fit.design_dof, rows["std_error"] ** 2)
    else:
        rows.note(is_bare, family.why_no_variance(fits.setup.sampling))
    note_cautions(rows, has_limits, fits, [np.flatnonzero(each) for each in vectors], where, equation)


def _check_settings(setup: Setup, *settings: Any) -> None:
    variables = setup.design.variables
    for given in settings:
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


def _contrast_of(fits: Fits, setting: dict[Hashable, Any], reference: dict[Hashable, Any]) -> Floats:
    """The difference of two settings' design rows. Columns not named must cancel, whatever their values."""
    setup, variables = fits.setup, fits.setup.design.variables
    linked = {name for term in fits.terms if not term.columns.isdisjoint(setting) for name in term.columns}
    others = [name for name in variables if name not in setting]

    def observed(name: Hashable) -> list[Any]:
        """Every level, or a spread of values, of a column that shares a term with the settings; else any one."""
        variable, values = variables[name], setup.values[name][setup.kept]
        values = np.unique(values) if name in linked else values[:1]
        if variable.levels:
            return [variable.levels.labels[code] for code in values]
        return list(values[np.unique(np.linspace(0, len(values) - 1, _MOST_TRIED).astype(int))])

    choices = [observed(name) for name in others]
    trials = [dict(zip(others, each, strict=True)) for each in product(*choices)]
    records = [fill | each for fill in trials for each in (setting, reference)]
    frame = frame_of({name: [record[name] for record in records] for name in variables})
    design, complete = design_of(fits, Source(frame))
    if not complete.all() or not np.isfinite(design).all():
        raise InputError(
            "A setting of contrast has a value that is missing, or outside the formula's domain."
        )
    differences = design[::2] - design[1::2]
    grid = differences.reshape(*map(len, choices), -1)
    if needed := [
        name for axis, name in enumerate(others) if not np.allclose(grid, grid.take([0], axis), 1e-9, 1e-12)
    ]:
        raise InputError(
            f"This contrast depends on {listing(map(repr, needed))}, through an interaction. Give each a value."
        )
    return differences[:1]


def _described(setting: Mapping[Hashable, Any]) -> str:
    return ", ".join(f"{column_label(name)} = {label_of(value)}" for name, value in setting.items())
