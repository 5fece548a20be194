"""The amounts of numeric terms that their coefficients are stated for, such as 10 years or one SD."""

import math
import numbers
from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.design.terms import Design, Term
from pandas_epi.data.design.variables import Variable, values_of
from pandas_epi.errors import InputError, did_you_mean, listing


class Spread(float):
    """An increment that is a standard deviation."""


def check_increments(given: object, columns: list[Hashable]) -> dict[Hashable, float | str]:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise InputError(f"increment takes a dict such as {{'age': 10, 'bmi': 'sd'}}, not {given!r}.")
    for name, amount in given.items():
        if name not in columns:
            raise InputError(
                f"increment names {name!r}, which is not among {listing(map(repr, columns))}."
                f"{did_you_mean(name, columns)}"
            )
        is_number = isinstance(amount, numbers.Real) and not isinstance(amount, bool)
        if not (0 < amount < math.inf if is_number else isinstance(amount, str) and amount.lower() == "sd"):
            raise InputError(f"The increment of {name!r} must be a number above 0, or 'sd'; not {amount!r}.")
    return dict(given)


def scale_terms(design: Design, counts: Counts, given: object) -> None:
    """Each term that a named column enters as it stands is divided by its increment."""
    for name, amount in check_increments(given, list(design.variables)).items():
        variable = design.variables[name]
        if variable.levels or variable.is_flag:
            raise InputError(f"{name!r} enters as a category, so it has no increment. Leave it out.")
        own = [term for term in design.terms if name in term.columns]
        if not all(variable.label in term.labels for term in own):
            raise InputError(
                f"{name!r} enters through a transform, so no one ratio holds for an increment. Use contrast()."
            )
        size = _spread(counts, variable) if isinstance(amount, str) else amount
        design.terms = [_scaled(term, size) if name in term.columns else term for term in design.terms]


def _scaled(term: Term, size: float) -> Term:
    if term.increment is None:
        return replace(term, increment=size if isinstance(size, Spread) else float(size))
    return replace(term, increment=term.increment * size)


def _spread(counts: Counts, variable: Variable) -> Spread:
    """Among all the people analysed, so that `by` groups share it."""
    people = counts.people * counts.event.is_kept[counts.column]
    weights = people if counts.sample is None else people * counts.sample.weights
    values, n = values_of(counts, variable), people.sum()
    variance = np.average((values - np.average(values, weights=weights)) ** 2, weights=weights)
    if n < 2 or not np.ptp(values[people > 0]):
        raise InputError(f"{variable.name!r} does not vary, so it has no SD to be an increment.")
    return Spread(math.sqrt(variance * n / (n - 1)))
