"""Proportions stated per so many people. Their Wald columns stay those of the proportion itself."""

from typing import TypeVar

import numpy as np
import pandas as pd

F = TypeVar("F", bound=pd.DataFrame)

SHARES = ("risk", "prevalence")
_SCALED = ("estimate", "conf_low", "conf_high", "std_error", "null")


def per_people(result: F) -> F:
    """The result with its proportions multiplied by their rows' ``per``."""
    return _rescaled(result, np.multiply)


def as_proportions(result: F) -> F:
    """The reverse of `per_people`."""
    return _rescaled(result, np.divide)


def _rescaled(result: F, operation: np.ufunc) -> F:
    if "per" not in result or "measure" not in result:
        return result
    per = np.where(result["measure"].isin(SHARES), result["per"].fillna(1), 1.0)
    if (per == 1).all():
        return result
    return result.assign(**{name: operation(result[name], per) for name in _SCALED if name in result})
