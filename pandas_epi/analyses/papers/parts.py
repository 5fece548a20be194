"""The public calls that a paper's tables are made of."""

from collections.abc import Callable

from pandas_epi.analyses.rates.rates import rate_difference, rate_ratio
from pandas_epi.analyses.tables.effects import (
    odds_ratio,
    prevalence_difference,
    prevalence_ratio,
    risk_difference,
    risk_ratio,
)
from pandas_epi.result import Result

EFFECTS: dict[str, Callable[..., Result]] = {
    "odds_ratio": odds_ratio,
    "risk_ratio": risk_ratio,
    "risk_difference": risk_difference,
    "prevalence_ratio": prevalence_ratio,
    "prevalence_difference": prevalence_difference,
    "rate_ratio": rate_ratio,
    "rate_difference": rate_difference,
}
