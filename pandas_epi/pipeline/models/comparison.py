"""The deviance table of several models."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from pandas_epi.data.columns import frame_of
from pandas_epi.data.contents.patterns import holds_patterns
from pandas_epi.data.source import Source
from pandas_epi.errors import InputError
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.glance import glance_rows
from pandas_epi.pipeline.models.prediction import columns_at, design_of
from pandas_epi.pipeline.models.setup import Setup
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import chi_square_test
from pandas_epi.stats.models.basis import split_space, standardize


def deviance_rows(models: list[Fits]) -> list[Rows]:
    for fits in models:
        fits.require_likelihood("A deviance table")
        fits.setup.family.check_comparison()
    for one, other in pairwise(models):
        _check_same_rows(one.setup, other.setup)
    return [rows for group, _ in models[0].each() for rows in models[0].setup.family.compare(models, group)]


def steps(models: list[Fits], group: int, method: str) -> list[Rows]:
    """A row for each model, with no test yet."""
    parts = [glance_rows(fits, group) for fits in models]
    for at, rows in enumerate(parts):
        rows.drop("iterations", "converged", "separated").set(step=at + 1, hypothesis="models", method=method)
        rows.set(residual_dof=rows["dof"], statistic=np.nan, dof=np.nan, p_value=np.nan)
    return parts


def nested_pairs(models: list[Fits], group: int, parts: list[Rows]) -> Iterator[tuple[Rows, int, int]]:
    """Each model's rows with the smaller and the larger of it and the one before, where they can be tested."""
    size = [rows["n_coefficients"][0] for rows in parts]
    for at in range(1, len(models)):
        small, large = (at - 1, at) if size[at - 1] <= size[at] else (at, at - 1)
        if size[large] > size[small] and _is_nested(models[small], models[large], group):
            yield parts[at], small, large
        else:
            parts[at].note(models[at].by_group[group] is not None, notes.NOT_NESTED)


def likelihood_steps(models: list[Fits], group: int) -> list[Rows]:
    return [rows.drop("pearson") for rows in steps(models, group, "likelihood_ratio")]


def of_each(parts: list[Rows], name: str) -> Floats:
    """A column's value in each model's row, or 0 where it has no such column."""
    return np.array([rows[name][0] if name in rows.columns else 0 for rows in parts])


def tested(models: list[Fits], group: int, parts: list[Rows]) -> list[Rows]:
    """The models' rows, each with its likelihood-ratio test against the one before."""
    log_likelihood, size = of_each(parts, "log_likelihood"), of_each(parts, "n_coefficients")
    for rows, small, large in nested_pairs(models, group, parts):
        gain = 2 * (log_likelihood[[large]] - log_likelihood[[small]])
        rows.fill_test(np.ones(1, dtype=bool), chi_square_test(gain, size[[large]] - size[[small]]))
    return parts


def _check_same_rows(one: Setup, other: Setup) -> None:
    def kind(setup: Setup) -> tuple[object, ...]:
        study = setup.counts.study
        columns = study.exposures, study.outcome, study.strata, study.by, study.time, study.clock
        return setup.family, setup.columns, columns

    if kind(one) != kind(other):
        raise InputError(
            "The models differ in kind, likelihood, exposure, outcome, strata, time or by. Only their terms may differ."
        )
    # Stand-ins for an engine's rows differ from model to model too.
    read = [name for each in (one, other) if each.counts.stream for name in each.counts.stream.read]
    shared = [name for name in one.values if name in other.values and name not in read]
    # An engine's patterns differ from model to model, so they don't tell which rows were left out.
    same = len(one.counts.groups) == len(other.counts.groups) and (
        one.counts.rows_left_out == other.counts.rows_left_out
        or any(holds_patterns(setup.counts.study.frame) for setup in (one, other))
    )
    if not (same and np.allclose(_summary(one, shared), _summary(other, shared), rtol=1e-9, atol=0)):
        sizes = " and ".join(f"{setup.counts.people[setup.kept].sum():,.0f}" for setup in (one, other))
        raise InputError(
            f"The models were fitted on different rows ({sizes} people), so their deviances don't compare. Fit all "
            "on one frame, after dropna() on every column used."
        )


def _summary(setup: Setup, names: list[object]) -> Floats:
    """Sums that two fits on the same people share, however their rows were collapsed or their terms coded."""
    columns = [np.ones(len(setup.events))]
    for name in names:
        levels, values = setup.design.variables[name].levels, setup.values[name]
        if levels and levels.are_numbers and not levels.numerals.unsettled and levels.numbers is not None:
            values = levels.numbers[values]
        elif levels is not None:
            values = (pd.util.hash_array(np.array(levels.labels, dtype=object)) % 1009)[values]
        columns.append(np.abs(values))
    return np.array(
        [
            setup.counts.per_group(amount * column)
            for amount in (setup.events, setup.total)
            for column in columns
        ]
    )


def _is_nested(small: Fits, large: Fits, group: int) -> bool:
    """Where the rows show it, a trend is within a spline of the same column, or within its categories."""
    setup = large.setup
    if not large.by_group[group] or setup.counts.stream or not set(small.setup.values) <= set(setup.values):
        return _has_all_terms(small, large)
    problem = setup.problems[group]
    cells = np.arange(len(setup.events))[problem.cells]
    own, _ = design_of(small, Source(frame_of(columns_at(setup, list(setup.values), cells))))
    wider, constant = setup.matrix(problem.cells, problem.length, large.terms), np.ones((1, problem.length))
    z, wider_z = (standardize(np.vstack([constant, each]), has_intercept=True)[0] for each in (own.T, wider))
    return split_space(np.vstack([z, wider_z]), 1e-7)[0].shape[1] == len(wider_z)


def _has_all_terms(small: Fits, large: Fits) -> bool:
    wider = {term.factors: term for term in large.terms}
    return all(
        term.factors in wider
        and len(term.contrasts) <= len(wider[term.factors].contrasts)
        and set(term.splines) <= set(wider[term.factors].splines)
        for term in small.terms
    )
