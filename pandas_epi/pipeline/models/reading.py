"""From a model's arguments to its cells and its design."""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.columns import check_roles, position_of
from pandas_epi.data.contents.kinds import Kind
from pandas_epi.data.contents.patterns import holds_patterns
from pandas_epi.data.design.formula import FormulaDesign, formula_columns
from pandas_epi.data.design.increments import scale_terms
from pandas_epi.data.design.terms import Design, Products, parse_terms
from pandas_epi.data.design.variables import (
    count_for_model,
    is_constant_in_strata,
    make_variables,
    numeric_columns,
    values_of,
)
from pandas_epi.data.narrowing import for_counts, for_model
from pandas_epi.data.split import SplitSource
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, LimitError
from pandas_epi.pipeline.options import check_categorical


def read_model(
    study: Study,
    terms: Any,
    *,
    formula: str | None = None,
    categorical: Any = None,
    reference: object = None,
    keys: list[Hashable] | None = None,
    within_sets: bool = False,
    increment: object = None,
    needs_patterns: str | None = "This model",
) -> tuple[Counts, Design]:
    """``keys`` are further columns to tell cells apart by, such as clusters.

    ``needs_patterns`` names whatever keeps the model from being summed over an engine's batches.
    """
    frame = study.frame
    if terms is not None and formula is not None:
        raise InputError("terms and formula= both give the model's terms. Pass only one.")
    if study.splines and formula is not None:
        raise InputError(
            "splines= goes with a list of columns, not with formula=. List them, with a tuple for an interaction; or "
            "write the spline in the formula, as in bs(age, df=4)."
        )
    products = parse_terms(frame, terms)
    named = [name for names in products for name in names] if formula is None else formula_columns(formula)
    columns = list(dict.fromkeys(named))
    # A term may be among the strata: it then keeps a row that says why it has no estimate.
    check_roles(frame, study.columns | {"strata": [], study.argument("terms"): columns})
    for name in keys or ():
        position_of(frame, name, "patterns")
    categories = check_categorical(study, categorical, columns, "the terms")
    if formula is not None:
        # Dates must be named as categories, which C() in a formula does too.
        dates = (name for name in columns if study.source.content(name).kind is Kind.DATE)
        categories += [
            name for name in dates if re.search(rf"\bC\(\s*`?{re.escape(str(name))}`?\s*[,)]", formula)
        ]
    numeric = numeric_columns(study.source, columns, categories)
    discrete = [*(name for name in columns if name not in numeric), *(keys or ())]
    if isinstance(study.source, SplitSource) and (obstacle := _obstacle(study, formula, needs_patterns)):
        study = _narrowed_or_refused(study, [*discrete, *numeric], obstacle)
    study = for_model(study, discrete, numeric)
    # A formula's transforms, such as splines, learn from the rows as they stand.
    counts = count_for_model(study, columns, numeric, keys or [], collapse=formula is None)
    if not counts.event.is_kept[counts.column].any():
        raise InputError(
            "No usable rows: every outcome is at a level that is left out. Check event= and nonevent=."
        )
    if formula is not None:
        counts, design = _formula_design(counts, formula, columns, numeric, reference)
    else:
        variables = make_variables(counts, columns, numeric, reference)
        crossed = {name for names in products if len(names) > 1 and within_sets for name in names}
        absorbed = [
            name for name in crossed if is_constant_in_strata(counts, values_of(counts, variables[name]))
        ]
        design = Products(variables, products, frozenset(absorbed))
    scale_terms(design, counts, increment)
    return counts, design


def _obstacle(study: Study, formula: str | None, named: str | None) -> str | None:
    if study.survey and study.survey.replicates:
        return "A refit to each replicate"
    return "A formula" if formula is not None else named


def _narrowed_or_refused(study: Study, columns: list[Hashable], obstacle: str) -> Study:
    try:
        return for_counts(study, columns if study.outcome is None else [*columns, study.outcome])
    except LimitError as error:
        raise LimitError(f"{obstacle} can't be summed over an engine's batches, and {error}") from None


def _formula_design(
    counts: Counts, formula: str, columns: list[Hashable], numeric: list[Hashable], reference: object
) -> tuple[Counts, Design]:
    """Rows for which the formula has no value are left out as missing."""
    kept = counts.event.is_kept[counts.column]
    variables = make_variables(counts, columns, numeric, reference)
    values = {name: values_of(counts, variable)[kept] for name, variable in variables.items()}
    design = FormulaDesign(formula, variables, values, int(kept.sum()))
    matrix = design.matrix(values, int(kept.sum()), design.terms, intercept=False)
    if np.isinf(matrix).any():
        raise InputError(
            f"formula={formula!r} gives an infinite value, as log(0) does. Shift or recode the column."
        )
    design.check_row_by_row(values, matrix)
    if holds_patterns(counts.study.frame):
        design.check_learns_nothing(values, matrix, "stay in their engine")
    elif counts.study.source.imputed:
        design.check_learns_nothing(values, matrix, "differ between imputations")
    undefined = np.zeros(len(kept), dtype=bool)
    undefined[kept] = np.isnan(matrix).any(axis=0)
    if not undefined.any():
        return counts, design
    if counts.study.missing == "raise" or undefined[kept].all():
        raise InputError(
            f"formula={formula!r} has no value in {undefined.sum():,} rows. Recode or leave them out."
        )
    return _formula_design(counts.without(undefined), formula, columns, numeric, reference)
