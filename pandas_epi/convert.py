"""Conversions between measures. Each takes numbers, arrays or Series, and lets NaN pass through.

Rates and times must be in the same unit, and a rate is per one unit of person-time: 5 per 1,000 is 0.005.
"""

from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.errors import InputError

__all__ = [
    "cumulative_risk",
    "mortality_rate",
    "odds_ratio_to_risk_ratio",
    "rate_to_risk",
    "risk_ratio_to_odds_ratio",
    "risk_to_rate",
    "steady_state",
]


@np.errstate(all="ignore")
def rate_to_risk(rate: Any, time: Any = 1) -> Any:
    """The risk over ``time`` at a constant rate, with no competing risks: 1 − exp(−rate·time).

    >>> round(pe.convert.rate_to_risk(0.02, time=10), 4)
    0.1813
    """
    return _plain(-np.expm1(-_checked("rate", rate) * _checked("time", time)))


def cumulative_risk(rates: Any, times: Any) -> Any:
    """The risk over successive intervals, each with its own rate: 1 − exp(−Σ rate·time).

    >>> round(pe.convert.cumulative_risk([0.001, 0.004, 0.01], times=10), 4)
    0.1393
    """
    rates, times = (np.atleast_1d(_checked(*each)) for each in (("rates", rates), ("times", times)))
    if 1 not in (rates.shape[-1], times.shape[-1]) and rates.shape[-1] != times.shape[-1]:
        raise InputError(
            f"There are {rates.shape[-1]} rates but {times.shape[-1]} times. Give each interval both."
        )
    return rate_to_risk(np.sum(rates * times, axis=-1))


@np.errstate(all="ignore")
def risk_to_rate(risk: Any, time: Any = 1) -> Any:
    """The constant rate that gives this risk over ``time``: −log(1 − risk)/time.

    >>> round(pe.convert.risk_to_rate(0.1813, time=10), 4)
    0.02
    """
    return _plain(-np.log1p(-_checked("risk", risk, most=1)) / _checked("time", time, positive=True))


@np.errstate(all="ignore")
def steady_state(*, prevalence: Any = None, rate: Any = None, duration: Any = None) -> Any:
    """Whichever of the three is left out, from prevalence odds = incidence rate × mean duration.

    >>> round(pe.convert.steady_state(rate=0.01, duration=5), 4)
    0.0476
    """
    if sum(value is None for value in (prevalence, rate, duration)) != 1:
        raise InputError("Pass exactly two of prevalence=, rate= and duration=; the third is solved for.")
    if prevalence is None:
        return _plain(1 / (1 + 1 / (_checked("rate", rate) * _checked("duration", duration))))
    share = _checked("prevalence", prevalence, most=1)
    known = (
        _checked("duration", duration, positive=True)
        if rate is None
        else _checked("rate", rate, positive=True)
    )
    return _plain(share / (1 - share) / known)


@np.errstate(all="ignore")
def mortality_rate(incidence: Any, fatality_rate: Any) -> Any:
    """The steady-state rate of death from a disease: 1/(1/incidence + 1/fatality rate).

    The fatality rate is the rate of death among those who have the disease, not a proportion.

    >>> round(pe.convert.mortality_rate(0.01, 0.04), 4)
    0.008
    """
    return _plain(1 / (1 / _checked("incidence", incidence) + 1 / _checked("fatality_rate", fatality_rate)))


@np.errstate(all="ignore")
def odds_ratio_to_risk_ratio(odds_ratio: Any, baseline_risk: Any) -> Any:
    """The risk ratio, given the risk in the unexposed. It does not hold for a ratio pooled over strata.

    >>> round(pe.convert.odds_ratio_to_risk_ratio(4.5, baseline_risk=12 / 39), 3)
    2.167
    """
    risk = _checked("baseline_risk", baseline_risk, most=1)
    return _plain(1 / ((1 - risk) / _checked("odds_ratio", odds_ratio) + risk))


@np.errstate(all="ignore")
def risk_ratio_to_odds_ratio(risk_ratio: Any, baseline_risk: Any) -> Any:
    """The odds ratio, given the risk in the unexposed.

    >>> round(pe.convert.risk_ratio_to_odds_ratio(13 / 6, baseline_risk=12 / 39), 3)
    4.5
    """
    ratio, risk = _checked("risk_ratio", risk_ratio), _checked("baseline_risk", baseline_risk, most=1)
    exposed = _checked("risk_ratio × baseline_risk, the risk in the exposed,", ratio * risk, most=1)
    return _plain(ratio * (1 - risk) / (1 - exposed))


def _checked(argument: str, value: Any, most: float = np.inf, positive: bool = False) -> Any:
    try:
        if value is None or np.asarray(value).dtype.kind in "mM":
            raise TypeError
        numbers = value.astype(float) if isinstance(value, pd.Series) else np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{argument} must be a number or numbers, not {value!r}.") from None
    flat = np.ravel(np.asarray(numbers))
    bad = flat[(flat < 0) | (flat > most) | (positive & (flat == 0))]
    if len(bad):
        wanted = "above 0" if positive else "0 or more"
        if most == 1:
            wanted = "from 0 to 1"
        advice = " Write 5% as 0.05." if bad[0] > most else ""
        raise InputError(f"{argument} must be {wanted}, not {bad[0]:g}.{advice}")
    return numbers


def _plain(result: Any) -> Any:
    return float(result) if np.ndim(result) == 0 else result
