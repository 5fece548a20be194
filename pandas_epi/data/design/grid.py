"""The values of an exposure at which its curve is read, and the one that they are compared with."""

import math
import numbers
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.distribution import distribution_of
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, LimitError

_ENDS = (0.01, 0.99)
_MOST_STEPS = 100
_MOST_VALUES = 1000


def choose_reference_value(study: Study, name: Hashable, given: Any) -> float:
    """By default the median of everyone in the frame who has a value."""
    distribution = distribution_of(study, name, [0.5])
    if given is None:
        return float(distribution.quantiles([0.5])[0])
    low, high = distribution.values[[0, -1]]
    if not (_is_number(given) and low <= given <= high):
        raise InputError(
            f"reference must be a value of {name!r} within the data, which run from {low:g} to {high:g}; not {given!r}."
        )
    return float(given)


def choose_grid(study: Study, name: Hashable, given: Any, reference: float) -> Floats:
    """In rising order. By default the ends of the middle 98%, round values between them, and the reference."""
    if given is not None:
        return _listed(name, given)
    low, high = distribution_of(study, name, _ENDS).quantiles(_ENDS)
    if low == high:
        raise InputError(
            f"Nearly everyone has the same {name!r}, {low:g}. Name the values to compare with it in at=."
        )
    power = math.floor(math.log10((high - low) / _MOST_STEPS))
    step = next(
        each * 10.0**power for each in (1, 2, 5, 10) if each * 10.0**power * _MOST_STEPS >= high - low
    )
    between = np.round(np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step, max(-power, 0))
    return np.unique([low, *between, high, reference]) + 0.0


def _listed(name: Hashable, given: Any) -> Floats:
    values = list(given) if pd.api.types.is_list_like(given) else [given]
    if not values or not all(map(_is_number, values)):
        raise InputError(
            f"at takes a value of {name!r} or a list of them, such as [40, 50, 60]; not {given!r}."
        )
    if len(values) > _MOST_VALUES:
        raise LimitError(
            f"at has {len(values):,} values, and the limit is {_MOST_VALUES:,}. For each person's own, use a model's "
            "predict()."
        )
    return np.unique(np.array(values, dtype=float))


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)
