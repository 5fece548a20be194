"""The population attributable fraction, and the number needed to treat."""

from dataclasses import replace

import numpy as np

from pandas_epi.stats import inference as infer
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import Estimates, Inference, Scale
from pandas_epi.stats.tables import risk_ratio
from pandas_epi.stats.tables.two_by_two import Tables

_LOG_COMPLEMENT = Scale(
    lambda fraction: -np.log1p(-fraction), lambda x: -np.expm1(-x), lambda fraction: 1 / (1 - fraction)
)


def population_fraction(
    ratio: Estimates,
    exposed_cases: Floats,
    all_cases: Floats,
    elasticities: tuple[Floats, Floats],
    inference: Inference,
) -> Estimates:
    """(share of cases exposed)·(1 − 1/ratio), with delta-method limits on log(1 − fraction).

    ``elasticities`` say how the log ratio moves with the log counts of exposed and of unexposed cases. With
    1 and −1, as for odds and rates, the variance is Greenland's (1987), which also holds in small strata.
    """
    assert ratio.std_error is not None
    share, excess = exposed_cases / all_cases, 1 - 1 / ratio.estimate
    covariance = (elasticities[0] - share * (elasticities[0] + elasticities[1])) / all_cases
    slope = share / ratio.estimate
    variance = (
        excess**2 * share * (1 - share) / all_cases
        + (slope * ratio.std_error) ** 2
        + 2 * excess * slope * covariance
    )
    fraction = share * excess
    return infer.wald(fraction, variance / (1 - fraction) ** 2, replace(inference, null=0.0), _LOG_COMPLEMENT)


def risk_elasticities(tables: Tables) -> tuple[Floats, Floats]:
    """For the Mantel–Haenszel risk ratio, where a case also adds to its arm's size."""
    r, s = risk_ratio.mantel_haenszel_terms(tables)
    sum_r, sum_s = tables.total(r), tables.total(s)
    a, c, n = tables.a, tables.c, tables.n
    return (
        tables.total(r * (1 - a / n)) / sum_r - tables.total(r * c / n) / sum_s,
        tables.total(s * a / n) / sum_r - tables.total(s * (1 - c / n)) / sum_s,
    )


def number_needed(difference: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """1/|difference| and its limits, then where the interval resumes on the other side of infinity, if it does."""
    near, far = np.where(difference > 0, low, -high), np.where(difference > 0, high, -low)
    upper = np.where(np.isnan(near), np.nan, np.where(near > 0, 1 / near, np.inf))
    return 1 / np.abs(difference), 1 / far, upper, np.where(near < 0, -1 / near, np.nan)
