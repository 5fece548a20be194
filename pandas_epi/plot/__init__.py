"""Figures. Each takes ``ax=`` and returns the Axes, or an array of them; they need the `plot` extra.

``df.epi.plot.forest()`` is ``pandas_epi.plot.forest(df)``.
"""

from pandas_epi.plot.balance import balance
from pandas_epi.plot.counts import bar, mosaic, spine
from pandas_epi.plot.diagnostics import delta_beta, displacement, leverage, normal, residuals
from pandas_epi.plot.dose_response import dose_response
from pandas_epi.plot.effects import forest
from pandas_epi.plot.field import epidemic_curve, roc
from pandas_epi.plot.hazards import schoenfeld
from pandas_epi.plot.missing import convergence, imputations, missing_values
from pandas_epi.plot.survival import survival
from pandas_epi.plot.trends import time_trend

__all__ = [
    "balance",
    "bar",
    "convergence",
    "delta_beta",
    "displacement",
    "dose_response",
    "epidemic_curve",
    "forest",
    "imputations",
    "leverage",
    "missing_values",
    "mosaic",
    "normal",
    "residuals",
    "roc",
    "schoenfeld",
    "spine",
    "survival",
    "time_trend",
]
