"""Restricted cubic splines: where their knots go, and their basis."""

import math
import numbers
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.columns import column_list
from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.contents.kinds import Kind
from pandas_epi.data.distribution import Distribution, distribution_of
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, did_you_mean, listing, warn

USUAL_KNOTS = 4
# By the number of knots, Harrell's share of people beyond each outer one. The rest are evenly spread between them.
_OUTSIDE = {3: 0.1, 4: 0.05, 5: 0.05, 6: 0.05, 7: 0.025}
_MOST_CHECKED = 2000


class Knots(tuple[float, ...]):
    """Those that are settled. A call that is handed them by another takes them as they are."""

    __slots__ = ()

    @property
    def levels(self) -> list[str]:
        """What results call each column of the basis."""
        return ["linear", *(f"nonlinear {at}" for at in range(1, len(self) - 1))]

    def basis(self, values: Floats) -> Floats:
        """``[column, row]``: the values, then Harrell's cubics, which have their units and straight tails."""
        *inner, before_last, last = self
        # Past the last knot the cubes cancel, and would take the digits of a far value with them.
        within, beyond = np.minimum(values, last), np.maximum(values - last, 0)
        tail = _positive_cube(within - before_last)
        columns = [values]
        for knot in inner:
            curved = _positive_cube(within - knot) - tail * (last - knot) / (last - before_last)
            straight = 3 * (last - knot) * (before_last - knot) * beyond
            columns.append((curved + straight) / (last - self[0]) ** 2)
        return np.array(columns)


def _positive_cube(values: Floats) -> Floats:
    positive = np.maximum(values, 0)
    return positive * positive * positive


def settle_splines(study: Study, given: object, columns: list[Hashable]) -> dict[Hashable, Knots]:
    """From the argument ``splines``, which may name any of these columns."""
    names = given if isinstance(given, Mapping) else column_list(study.frame, given)
    if not all(map(pd.api.types.is_hashable, names)):
        raise InputError(
            f"splines takes a column, a list of them, or a dict such as {{'age': 4, 'bmi': [20, 25, 30]}}; "
            f"not {given!r}."
        )
    settled = {}
    for name in names:
        knots = given[name] if isinstance(given, Mapping) else USUAL_KNOTS
        if not isinstance(knots, Knots) and name not in columns:
            among = f"is not among {listing(map(repr, columns))}" if columns else "is not in the model"
            raise InputError(
                f"splines names {name!r}, which {among}.{did_you_mean(name, columns)} "
                "It gives a shape to a column that is already a term or an adjuster."
            )
        settled[name] = choose_knots(study, name, knots)
    return settled


def choose_knots(study: Study, name: Hashable, given: Any) -> Knots:
    """From a number of knots, or a list of them. Percentiles are of everyone in the frame who has a value."""
    if isinstance(given, Knots):
        return given
    if (kind := study.source.content(name).kind) is not Kind.NUMBER:
        is_time = kind in (Kind.DATE, Kind.DURATION)
        held = f"holds {kind.value}s" if is_time else f"has {study.source.levels(name).describe()}"
        raise InputError(
            f"A spline needs a measurement, but {name!r} {held}. Turn it into numbers, or enter it as a category."
        )
    if isinstance(given, numbers.Real) and given in _OUTSIDE:
        outside = _OUTSIDE[int(float(given))]
        shares = np.linspace(outside, 1 - outside, int(float(given))).tolist()
        distribution = distribution_of(study, name, shares)
        _check_enough_values(name, distribution, len(shares))
        knots = _without_ties(name, distribution.quantiles(shares), distribution)
    else:
        knots, distribution = _listed(name, given), distribution_of(study, name)
        _check_enough_values(name, distribution, len(knots))
    _check_spread(name, knots, distribution.values)
    return knots


def _listed(name: Hashable, given: Any) -> Knots:
    knots = list(given) if pd.api.types.is_list_like(given) and not isinstance(given, Mapping) else []
    are_numbers = all(isinstance(knot, numbers.Real) and math.isfinite(knot) for knot in knots)
    if not are_numbers or len(knots) < 3 or len(set(knots)) < len(knots):
        raise InputError(
            f"The knots of {name!r} must be a number from 3 to 7, or a list of three or more different values; "
            f"not {given!r}."
        )
    return Knots(sorted(map(float, knots)))


def _check_enough_values(name: Hashable, distribution: Distribution, n_knots: int) -> None:
    if (count := len(distribution.values)) < n_knots:
        raise InputError(
            f"{name!r} has too few distinct values for {n_knots} knots: {count}. "
            f"{'Ask for fewer knots, or enter' if count > 2 else 'Enter'} it as a category."
        )


def _without_ties(name: Hashable, percentiles: Floats, distribution: Distribution) -> Knots:
    """Many people may share one value, as those who never drink do."""
    knots = Knots(np.unique(percentiles).tolist())
    if len(knots) == len(percentiles):
        return knots
    tied = f"So many people share a value of {name!r} that its knots would be at {_written(percentiles)}"
    if len(knots) < 3:
        example = np.quantile(distribution.values, [0.1, 0.5, 0.9])
        raise InputError(f"{tied}. Give three or more different knots, such as [{_written(example)}].")
    warn(f"{tied}. The spline has the {len(knots)} that differ. To choose others, give a list of knots.")
    return knots


def _check_spread(name: Hashable, knots: Knots, values: Floats) -> None:
    """The values must fall among the knots so as to tell the basis's columns apart."""
    # The values next to each knot matter most, and a spread of the rest is enough.
    beside = np.searchsorted(values, knots)[:, None] + np.arange(-2, 2)
    spread = np.linspace(0, len(values) - 1, _MOST_CHECKED).astype(int)
    columns = knots.basis(values[np.unique(np.append(beside, spread).clip(0, len(values) - 1))])
    columns -= columns.mean(axis=1, keepdims=True)
    lengths = np.linalg.norm(columns, axis=1, keepdims=True)
    if not lengths.all() or np.linalg.matrix_rank(columns / lengths, tol=1e-10) < len(columns):
        raise InputError(
            f"{name!r} runs from {values[0]:g} to {values[-1]:g}, and has too few distinct values among the knots "
            f"{_written(knots)}. Move them into the data, or use fewer."
        )


def _written(knots: Any) -> str:
    return ", ".join(f"{knot:.6g}" for knot in knots)
