"""Moving the imputed values, for data that may be missing not at random."""

import math
import numbers
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.contents.codes import as_floats
from pandas_epi.errors import InputError
from pandas_epi.pipeline.imputation.variables import Read


def with_shift(read: Read, column: "pd.Series[Any]", shift: Any) -> Read:
    name, variable = read.name, read.variable
    if not isinstance(shift, numbers.Real) or isinstance(shift, bool) or not math.isfinite(shift):
        raise InputError(f"The shift of {name!r} must be a number, such as 2 or -0.5, not {shift!r}.")
    if not np.isnan(variable.values).any():
        raise InputError(f"shift moves imputed values, but {name!r} has no missing values. Leave it out.")
    if read.is_number and column.dtype.kind not in "iuf":
        raise InputError(
            f"shift adds a number to the imputed values, but {name!r} has dtype {column.dtype}. Turn it into "
            "numbers first, as with pd.to_numeric or .dt.days."
        )
    if read.is_number and column.dtype.kind != "f" and float(shift) % 1:
        raise InputError(_does_not_fit(name, column, float(shift)))
    if not read.is_number and not (read.has_direction and variable.method in ("logistic", "ordinal")):
        raise InputError(
            f"shift moves the log odds of a yes or of a higher level, so {name!r} must be a yes/no column or have "
            "ordered levels, and be imputed by 'logistic' or 'ordinal'. Recode it, or give its levels an order."
        )
    return replace(read, variable=replace(variable, shift=float(shift)))


def shifted(values: "pd.Series[Any]", read: Read) -> "pd.Series[Any]":
    """A column's imputed values, in its own dtype. Levels were already shifted when they were drawn."""
    if not (read.is_number and read.variable.shift):
        return values
    moved = as_floats(values) + read.variable.shift
    if values.dtype.kind != "f":
        limits = np.iinfo(getattr(values.dtype, "numpy_dtype", values.dtype))  # type: ignore[type-var]
        if moved.min() < limits.min or moved.max() > limits.max:
            raise InputError(_does_not_fit(read.name, values, read.variable.shift))
    return pd.Series(moved).astype(values.dtype)


def _does_not_fit(name: object, column: "pd.Series[Any]", shift: float) -> str:
    return (
        f"A shift of {shift:g} gives {name!r} values that its dtype, {column.dtype}, can't hold. Convert it with "
        ".astype(float) first."
    )
