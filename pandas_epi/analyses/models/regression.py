"""Logistic and Poisson regression."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.analyses.models.model import Model
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.columns import Column, Columns, check_roles, column_label, column_list, get_column
from pandas_epi.data.contents.choices import choose_event
from pandas_epi.data.design.formula import FormulaDesign, formula_columns
from pandas_epi.data.design.terms import Design, Products, parse_terms
from pandas_epi.data.design.variables import count_for_model, is_constant_in_strata, make_variables, values_of
from pandas_epi.data.patterns import holds_patterns
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.models.setup import Setup, independent_rows, matched_rows
from pandas_epi.pipeline.options import check_flag
from pandas_epi.pipeline.tables.measures import ODDS_RATIO
from pandas_epi.stats.arrays import Mask
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.models.families import Logistic, LogLinear

_ROLES = (None, "outcome", "strata")


@analysis
def logistic(
    frame: pd.DataFrame,
    outcome: Column,
    terms: Any = None,
    *,
    formula: str | None = None,
    categorical: Columns = None,
    strata: Columns = None,
    firth: bool = False,
    cluster: Column = None,
    patterns: Columns = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    missing: str = "drop",
) -> Model:
    """Logistic regression: odds ratios, each adjusted for the other terms.

    Methods:

    - ``wald``: limits and tests from the standard errors.
    - ``profile``: profile-likelihood limits, with likelihood-ratio p-values.

    A term that separates the outcomes gets the estimate 0 or infinity with its one finite profile limit, and
    a warning. Collinear terms, and terms that are constant within matched sets, keep a row with the reason.

    Parameters
    ----------
    strata
        The column or columns of matched sets. The fit is then conditional on each set's number of cases,
        exactly, for sets of any size.
    firth
        Whether to use Firth's penalised likelihood, whose estimates are always finite.

    Returns
    -------
    Model

    Examples
    --------
    >>> result = pe.datasets.tolbutamide().epi.logistic("died", ["treatment", "age_group"])
    >>> result[["term", "level", "estimate", "conf_low", "conf_high"]]
              term        level estimate conf_low conf_high
    0  (Intercept)               0.05138  0.02679   0.09856
    1    treatment      placebo        1      NaN       NaN
    2    treatment  tolbutamide    1.405   0.7629     2.586
    3    age_group     under 55        1      NaN       NaN
    4    age_group  55 and over    4.216    2.167     8.202
    """
    study = Study(
        frame, None, outcome, strata, by, None, event, nonevent, weights, trials, missing, roles=_ROLES
    )
    inference = ODDS_RATIO.inference(conf_level, alternative, null)
    arguments = terms, formula, categorical, reference, patterns
    return Model(
        regression_setup(study, "logistic", arguments, inference, cluster, method, check_flag("firth", firth))
    )


@analysis
def poisson(
    frame: pd.DataFrame,
    outcome: Column,
    terms: Any = None,
    *,
    formula: str | None = None,
    categorical: Columns = None,
    time: Column = None,
    per: float = 1,
    cluster: Column = None,
    patterns: Columns = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    missing: str = "drop",
) -> Model:
    """Poisson regression: rate ratios with `time`, and without it risk or prevalence ratios.

    Without `time` the errors are robust (HC0), summed over people also when rows are weighted or grouped.

    Methods: ``wald``, or for rates without `cluster` also ``profile``.

    Returns
    -------
    Model

    Examples
    --------
    >>> result = pe.datasets.doctors().epi.poisson("deaths", ["smoker", "age_group"], time="person_years")
    >>> result.query("term == 'smoker'")[["estimate", "conf_low", "conf_high"]]
      estimate conf_low conf_high
    1    1.345    1.087     1.664
    """
    study = Study(
        frame,
        None,
        outcome,
        None,
        by,
        None,
        event,
        nonevent,
        weights,
        trials,
        missing,
        time=time,
        per=per,
        roles=_ROLES,
    )
    inference = ODDS_RATIO.inference(conf_level, alternative, null)
    arguments = terms, formula, categorical, reference, patterns
    return Model(regression_setup(study, "poisson", arguments, inference, cluster, method))


def choose_method(method: str | None, is_robust: bool) -> str:
    name = check_choice("method", method or "wald", ("wald", "profile"))
    if name == "profile" and is_robust:
        raise InputError(
            "Profile limits need a true likelihood, and this model has robust errors. Leave out method=."
        )
    return name


def regression_setup(
    study: Study,
    name: str,
    arguments: tuple[Any, ...],
    inference: Inference,
    cluster: Hashable,
    method: str | None = None,
    firth: bool = False,
) -> Setup:
    terms, formula, categorical, reference, patterns = arguments
    baseline = "odds" if name == "logistic" else "risk" if study.time is None else "rate"
    method = choose_method(method, cluster is not None or baseline == "risk")
    conditional = bool(study.strata_columns)
    reading = Reading(study, terms, formula, categorical, patterns, [cluster] * (cluster is not None))
    event = choose_event(reading.counts.outcome, study.event, study.nonevent)
    counts, design = reading.design(reference, event.is_kept[reading.counts.column], conditional)
    setup = Setup(
        counts,
        event,
        design,
        *counts.events_and_total(event),
        problem=(matched_rows if conditional else independent_rows)(
            Logistic if name == "logistic" else LogLinear
        ),
        name=f"conditional_{name}" if conditional else name,
        measure=f"{baseline}_ratio",
        baseline=baseline,
        method=method,
        inference=inference,
        firth=firth,
        is_robust=baseline == "risk",
        cluster=cluster,
        patterns=reading.patterns,
        conditional=conditional,
        columns={} if cluster is None else {"cluster": column_label(cluster)},
    )
    return checked(setup)


def checked(setup: Setup) -> Setup:
    if setup.conditional and not setup.design.terms:
        raise InputError("A conditional model has no intercept, so it needs terms. Name at least one column.")
    for problem in setup.problems if setup.patterns is not None else ():
        if not problem.reason:
            setup.pattern_of(problem)
    if setup.counts.time is not None:
        for name, variable in setup.design.variables.items():
            if variable.levels or variable.contrasts[0][0]:
                codes = setup.values[name].astype(np.intp)
                if ((np.bincount(codes, setup.events) > 0) & (np.bincount(codes, setup.total) == 0)).any():
                    raise InputError(
                        f"A level of {name!r} has events but no time. Correct the time, or merge levels."
                    )
    return setup


class Reading:
    """A model's columns, checked and read once."""

    def __init__(
        self,
        study: Study,
        terms: Any,
        formula: str | None,
        categorical: Any,
        patterns: Any,
        keys: list[Hashable],
    ) -> None:
        frame, self.formula = study.frame, formula
        if terms is not None and formula is not None:
            raise InputError("terms and formula= both give the model's terms. Pass only one.")
        self.products = parse_terms(frame, terms)
        named = (
            [name for names in self.products for name in names]
            if formula is None
            else formula_columns(formula)
        )
        self.columns = list(dict.fromkeys(named))
        self.patterns = None if patterns is None else column_list(frame, patterns)
        others = {
            "outcome": study.outcome,
            "weights": study.weights,
            "trials": study.trials,
            "time": study.time,
        }
        roles = {role: [name] for role, name in others.items() if name is not None} | {"by": study.by_columns}
        check_roles(frame, roles | {"exposure": study.exposures, "terms": self.columns})
        keys = [*keys, *(name for name in self.patterns or () if name not in self.columns)]
        for name in keys:
            get_column(frame, name, "cluster and patterns")
        categories = column_list(frame, categorical)
        if stray := [name for name in categories if name not in self.columns]:
            raise InputError(f"categorical names {stray[0]!r}, which is not among the terms. Add it to them.")
        # A formula's transforms, such as splines, learn from the rows as they stand.
        self.counts, self.numbers = count_for_model(
            study, self.columns, categories, keys, collapse=formula is None
        )

    def design(self, reference: object, kept: Mask, conditional: bool = False) -> tuple[Counts, Design]:
        """The design, and the counts less any rows for which a formula has no value."""
        counts = self.counts
        if not kept.any():
            raise InputError(
                "No usable rows: every outcome is at a level that is left out. Check event= and nonevent=."
            )
        variables = make_variables(counts, self.columns, self.numbers, reference, kept)
        if self.formula is None:
            crossed = {name for names in self.products if len(names) > 1 and conditional for name in names}
            absorbed = [
                name for name in crossed if is_constant_in_strata(counts, values_of(counts, variables[name]))
            ]
            return counts, Products(variables, self.products, frozenset(absorbed))
        values = {name: values_of(counts, variable)[kept] for name, variable in variables.items()}
        design = FormulaDesign(self.formula, variables, values, int(kept.sum()))
        matrix = design.matrix(values, int(kept.sum()), design.terms, intercept=False)
        if np.isinf(matrix).any():
            raise InputError(
                f"formula={self.formula!r} gives an infinite value, as log(0) does. Shift or recode the column."
            )
        design.check_row_by_row(values, matrix)
        if holds_patterns(counts.study.frame):
            design.check_learns_nothing(values, matrix)
        undefined = np.zeros(len(kept), dtype=bool)
        undefined[kept] = np.isnan(matrix).any(axis=0)
        if not undefined.any():
            return counts, design
        if counts.study.missing == "raise" or undefined[kept].all():
            raise InputError(
                f"formula={self.formula!r} has no value in {undefined.sum():,} rows. Recode or leave them out."
            )
        self.counts = counts.without(undefined)
        return self.design(reference, kept[~undefined])
