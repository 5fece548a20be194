"""The deviance table of several models."""

from itertools import pairwise

import numpy as np
import pandas as pd

from pandas_epi.analyses.models.model import Model
from pandas_epi.data.patterns import holds_patterns
from pandas_epi.errors import InputError
from pandas_epi.pipeline.call import quiet
from pandas_epi.pipeline.models.checks import Patterns, glance_rows, pattern_columns
from pandas_epi.pipeline.models.prediction import design_of
from pandas_epi.pipeline.models.setup import Setup
from pandas_epi.pipeline.rows import build
from pandas_epi.result import Result, notes
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import chi_square_test
from pandas_epi.stats.models.basis import split_space, standardize


@quiet
def compare_models(*models: Model) -> Result:
    """The deviance table: each model, and the likelihood-ratio test against the one before it.

    The models must be of one kind and fitted on the same rows. Deviances are on the finest of their covariate
    patterns. A pair that is not nested gets no test; compare those by `aic`.

    Examples
    --------
    >>> df = pe.datasets.alcohol()
    >>> linear = df.epi.fit.logistic("infarction", "risk_score")
    >>> free = df.epi.fit.logistic("infarction", "risk_score", categorical="risk_score")
    >>> pe.compare_models(linear, free)[["deviance", "residual_dof", "statistic", "dof", "p_value"]].round(3)
      deviance residual_dof statistic dof p_value
    0    7.451            3       NaN NaN     NaN
    1        0            0     7.451   3   0.059
    """
    if len(models) < 2 or not all(isinstance(model, Model) for model in models):
        raise InputError("compare_models takes two or more fitted models, as from df.epi.fit.logistic(...).")
    for model in models:
        model._require_likelihood("A deviance table")
        if model._setup.firth:
            raise InputError("Firth's penalty differs between models. Use test() on the largest one instead.")
    for one, other in pairwise(models):
        _check_same_rows(one._setup, other._setup)

    parts = []
    for group in range(len(models[0]._fits)):
        each = [glance_rows(model._setup, group, model._terms, model._fits[group]) for model in models]
        value = {
            name: np.array([rows[name][0] for rows in each])
            for name in ("log_likelihood", "deviance", "n_patterns", "n_coefficients")
        }
        finest = int(np.argmax(value["n_patterns"]))
        for at, (model, rows) in enumerate(zip(models, each, strict=True)):
            rows.drop("pearson", "iterations", "converged", "separated").set(
                step=at + 1, hypothesis="models", method="likelihood_ratio"
            )
            rows.set(residual_dof=rows["dof"], statistic=np.nan, dof=np.nan, p_value=np.nan)
            parts.append(rows)
            if model._fits[group] is None:
                continue
            if not model._setup.conditional and set(model._setup.pattern_columns) <= set(
                models[finest]._setup.pattern_columns
            ):
                gap = 2 * (value["log_likelihood"][finest] - value["log_likelihood"][at])
                count = value["n_patterns"][finest]
                rows.set(
                    deviance=max(value["deviance"][finest] + gap, 0),
                    n_patterns=count,
                    residual_dof=count - value["n_coefficients"][at],
                )
            else:
                rows.note(not model._setup.conditional, notes.OTHER_PATTERNS)
            if at:
                small, large = sorted((at - 1, at), key=value["n_coefficients"].__getitem__)
                gain, dof = (
                    value[name][[large]] - value[name][[small]]
                    for name in ("log_likelihood", "n_coefficients")
                )
                if dof[0] > 0 and _is_nested(models[small], models[large], group):
                    rows.fill_test(np.ones(1, dtype=bool), chi_square_test(2 * gain, dof))
                else:
                    rows.note(True, notes.NOT_NESTED)
    return build(parts)


def _check_same_rows(one: Setup, other: Setup) -> None:
    def kind(setup: Setup) -> tuple[object, ...]:
        study = setup.counts.study
        columns = study.exposures, study.outcome, study.strata_columns, study.by_columns, study.time
        return setup.name, type(setup.problems[0].response), setup.columns, columns

    if kind(one) != kind(other):
        raise InputError(
            "The models differ in kind, likelihood, exposure, outcome, strata, time or by. Only their terms may differ."
        )
    shared = [name for name in one.values if name in other.values]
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


def _is_nested(small: Model, large: Model, group: int) -> bool:
    setup, fit = large._setup, large._fits[group]
    if fit and not setup.conditional and set(small._setup.values) <= set(setup.pattern_columns):
        patterns = Patterns.of(setup, setup.problems[group], fit)
        design, _ = design_of(
            small._setup, small._terms, pd.DataFrame(pattern_columns(setup, patterns.cells))
        )
        own, _ = standardize(np.array(design.T), has_intercept=True)
        return split_space(np.vstack([own, patterns.z]), 1e-7)[0].shape[1] == len(patterns.z)
    wider = {term.factors: term for term in large._terms}
    return all(
        term.factors in wider and (len(term.contrasts) <= len(wider[term.factors].contrasts))
        for term in small._terms
    )
