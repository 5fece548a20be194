"""The deviance table of several models."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from pandas_epi.data.columns import frame_of
from pandas_epi.data.contents.patterns import holds_patterns
from pandas_epi.data.source import Source
from pandas_epi.errors import InputError
from pandas_epi.pipeline.models.checks import Patterns, glance_rows, pattern_columns
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.prediction import design_of
from pandas_epi.pipeline.models.setup import Setup
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import chi_square_test, f_test
from pandas_epi.stats.models.basis import split_space, standardize


def deviance_rows(models: list[Fits]) -> list[Rows]:
    for fits in models:
        fits.require_likelihood("A deviance table")
        if fits.setup.firth:
            raise InputError("Firth's penalty differs between models. Use test() on the largest one instead.")
    for one, other in pairwise(models):
        _check_same_rows(one.setup, other.setup)
    table = _variance_rows if models[0].setup.is_linear else _group_rows
    return [rows for group, _ in models[0].each() for rows in table(models, group)]


def _steps(models: list[Fits], group: int, method: str) -> list[Rows]:
    parts = [glance_rows(fits, group) for fits in models]
    for at, rows in enumerate(parts):
        rows.drop("iterations", "converged", "separated").set(step=at + 1, hypothesis="models", method=method)
        rows.set(residual_dof=rows["dof"], statistic=np.nan, dof=np.nan, p_value=np.nan)
    return parts


def _nested_pairs(models: list[Fits], group: int, parts: list[Rows]) -> Iterator[tuple[Rows, int, int]]:
    """Each model's rows with the smaller and the larger of it and the one before, where they can be tested."""
    size = [rows["n_coefficients"][0] for rows in parts]
    for at in range(1, len(models)):
        small, large = (at - 1, at) if size[at - 1] <= size[at] else (at, at - 1)
        if size[large] > size[small] and _is_nested(models[small], models[large], group):
            yield parts[at], small, large
        else:
            parts[at].note(models[at].by_group[group] is not None, notes.NOT_NESTED)


def _variance_rows(models: list[Fits], group: int) -> list[Rows]:
    """F tests, against the residual variance of the largest model."""
    parts = [rows.set(denominator_dof=np.nan) for rows in _steps(models, group, "f")]
    squares, dof = (np.array([rows[name][0] for rows in parts]) for name in ("deviance", "residual_dof"))
    largest = int(np.argmin(dof))
    variance = squares[largest] / dof[largest] or np.nan
    for rows, small, large in _nested_pairs(models, group, parts):
        gain, spent = squares[[small]] - squares[[large]], dof[[small]] - dof[[large]]
        rows.fill_test(np.ones(1, dtype=bool), f_test(gain / spent / variance, spent, dof[largest]))
    return parts


def _group_rows(models: list[Fits], group: int) -> list[Rows]:
    parts = [rows.drop("pearson") for rows in _steps(models, group, "likelihood_ratio")]
    log_likelihood, deviance, n_patterns, size = (
        np.array([rows[name][0] if name in rows.columns else 0 for rows in parts])
        for name in ("log_likelihood", "deviance", "n_patterns", "n_coefficients")
    )
    finest = int(np.argmax(n_patterns))
    for at, (fits, rows) in enumerate(zip(models, parts, strict=True)):
        if fits.by_group[group] is None:
            continue
        shares_patterns = set(fits.setup.pattern_columns) <= set(models[finest].setup.pattern_columns)
        shares_patterns |= fits.setup.is_checked_by_row and models[finest].setup.is_checked_by_row
        if any(each.setup.counts.stream for each in models):
            rows.set(deviance=np.nan, residual_dof=np.nan)
        elif shares_patterns and not fits.setup.conditional:
            gap = 2 * (log_likelihood[finest] - log_likelihood[at])
            rows.set(deviance=max(deviance[finest] + gap, 0), n_patterns=n_patterns[finest])
            rows.set(residual_dof=n_patterns[finest] - size[at])
        else:
            rows.note(not fits.setup.conditional, notes.OTHER_PATTERNS)
    for rows, small, large in _nested_pairs(models, group, parts):
        gain = 2 * (log_likelihood[[large]] - log_likelihood[[small]])
        rows.fill_test(np.ones(1, dtype=bool), chi_square_test(gain, size[[large]] - size[[small]]))
    return parts


def _check_same_rows(one: Setup, other: Setup) -> None:
    def kind(setup: Setup) -> tuple[object, ...]:
        study = setup.counts.study
        columns = study.exposures, study.outcome, study.strata, study.by, study.time, study.clock
        return setup.name, type(setup.problems[0].response), setup.columns, columns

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
        if levels is not None and levels.numbers is not None:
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
    setup, fit = large.setup, large.by_group[group]
    if (
        fit
        and not (setup.conditional or setup.counts.stream)
        and set(small.setup.values) <= set(setup.pattern_columns)
    ):
        patterns = Patterns.of(setup, setup.problems[group], fit)
        design, _ = design_of(small, Source(frame_of(pattern_columns(setup, patterns.cells))))
        own, _ = standardize(np.array(design.T), has_intercept=True)
        return split_space(np.vstack([own, patterns.z]), 1e-7)[0].shape[1] == len(patterns.z)
    wider = {term.factors: term for term in large.terms}
    return all(
        term.factors in wider and (len(term.contrasts) <= len(wider[term.factors].contrasts))
        for term in small.terms
    )
