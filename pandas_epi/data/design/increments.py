"""The amounts of numeric terms that their coefficients are stated for, such as 10 years or one SD."""

import math
import numbers
from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.contents.codes import Floats, Ints
from pandas_epi.data.design.terms import Design, Term
from pandas_epi.data.design.variables import Variable, values_of
from pandas_epi.errors import InputError, did_you_mean, listing


class Spread(float):
    """An increment that is a standard deviation."""


class SpreadOfRows(Spread):
    """One in which a person may have counted several times."""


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
        if variable.knots:
            raise InputError(
                f"{name!r} enters as a spline, so no one ratio holds for an increment. Use contrast() or dose_response."
            )
        own = [term for term in design.terms if name in term.columns]
        if not all(variable.label in term.labels for term in own):
            raise InputError(
                f"{name!r} enters through a transform, so no one ratio holds for an increment. Use contrast()."
            )
        size = (
            counts.study.source.once(("sd", name), _spread(counts, variable))
            if isinstance(amount, str)
            else amount
        )
        design.terms = [_scaled(term, size) if name in term.columns else term for term in design.terms]


def _scaled(term: Term, size: float) -> Term:
    if term.increment is None:
        return replace(term, increment=size if isinstance(size, Spread) else float(size))
    return replace(term, increment=term.increment * size)


def _spread(counts: Counts, variable: Variable) -> Spread:
    """Among all the people analysed, so that `by` groups share it."""
    rows, values = counts.people * counts.event.is_kept[counts.column], values_of(counts, variable)
    shares = _shares_of_people(counts, rows, values)
    people = rows if shares is None else shares
    weights = people if counts.sample is None else people * counts.sample.weights
    n = people.sum()
    variance = np.average((values - np.average(values, weights=weights)) ** 2, weights=weights)
    if n < 2 or not np.ptp(values[people > 0]):
        raise InputError(f"{variable.name!r} does not vary, so it has no SD to be an increment.")
    kind = SpreadOfRows if shares is None and _has_split_rows(counts) else Spread
    return kind(math.sqrt(variance * n / (n - 1)))


def _shares_of_people(counts: Counts, rows: Floats, values: Floats | Ints) -> Floats | None:
    """Each cell's share of one person, if a cluster's rows are one person's. None if they may be several people.

    They are taken as one person's if they follow one another in time, or if they all have one value of the column.
    """
    cluster, amounts = counts.cluster, rows
    if cluster is None:
        return None
    if counts.study.entry is None:
        example = np.zeros(cluster.max() + 1)
        example[cluster[rows > 0]] = values[rows > 0]
        is_person = (values == example[cluster])[rows > 0].all()
    else:
        amounts = rows * counts.duration
        ends, entries = (counts.coded[name][1][amounts > 0] for name in counts.study.clock)
        order = np.lexsort((entries, own := cluster[amounts > 0]))
        overlaps = (np.diff(own[order]) == 0) & (entries[order][1:] < ends[order][:-1])
        is_person = not overlaps.any() and rows[amounts > 0].max(initial=0) <= 1
    return np.nan_to_num(amounts / np.bincount(cluster, amounts)[cluster]) if is_person else None


def _has_split_rows(counts: Counts) -> bool:
    """Whether some row seems to take up another's follow-up."""
    study = counts.study
    if study.cluster is not None:
        return False
    if study.entry is None:
        return study.time == "person_years" and any(
            str(name).endswith("_band") for name in study.frame.columns
        )
    ends, entries = (counts.coded[name][1] for name in study.clock)
    return bool(np.isin(entries, ends[~counts.event.is_event[counts.column]]).any())
