"""Inference on a ratio of two proportions, from one table or common to several."""

from dataclasses import replace

import numpy as np

from pandas_epi.stats import inference as infer
from pandas_epi.stats.arrays import Floats, ratio_or_zero
from pandas_epi.stats.inference import LOG, Estimates, Inference
from pandas_epi.stats.roots import find_root
from pandas_epi.stats.tables.fitted import Cells, FittedRisks, fit_risk_ratio
from pandas_epi.stats.tables.two_by_two import Tables


def per_stratum(tables: Tables) -> tuple[Floats, Floats]:
    """Each stratum's ratio, and Katz's variance of its log."""
    a, b, c, d = tables.cells
    return a * tables.n0 / (c * tables.n1), b / (a * tables.n1) + d / (c * tables.n0)


def wald(tables: Tables, inference: Inference) -> Estimates:
    return infer.wald(*per_stratum(tables), inference, LOG)


def mantel_haenszel_terms(tables: Tables) -> tuple[Floats, Floats]:
    """Each stratum's part of the numerator and of the denominator, for risks or rates."""
    return tables.a * tables.n0 / tables.n, tables.c * tables.n1 / tables.n


def mantel_haenszel_estimate(tables: Tables) -> Floats:
    r, s = mantel_haenszel_terms(tables)
    return tables.total(r) / tables.total(s)


def mantel_haenszel(tables: Tables, inference: Inference) -> Estimates:
    """With Greenland and Robins's variance."""
    a, b, c, d = tables.cells
    r, s = mantel_haenszel_terms(tables)
    sum_r, sum_s = tables.total(r), tables.total(s)
    variance = tables.total((a * d * tables.n1 + b * c * tables.n0) / tables.n**2) / (sum_r * sum_s)
    return replace(infer.wald(sum_r / sum_s, variance, inference, LOG), weights=s)


def score(tables: Tables, inference: Inference) -> Estimates:
    """Koopman's limits for one table; for several, Miettinen and Nurminen's with Mantel–Haenszel weights."""
    weight = tables.n1 * tables.n0 / tables.n
    # Without n/(n − 1) the variance summed over small strata would be too small, by half for pairs.
    inflation = np.where(tables.n_strata[tables.owner] > 1, tables.n / (tables.n - 1), 1.0)

    def deviate(log_ratio: Floats, _side: int) -> Floats:
        _, gap, variance = _contrast(tables, log_ratio)
        spread = np.sqrt(tables.total(weight**2 * variance * inflation))
        return ratio_or_zero(tables.total(weight * gap), spread)

    found = infer.invert(deviate, mantel_haenszel_estimate(tables), *rough_log(tables), inference, LOG)
    return replace(found, weights=mantel_haenszel_terms(tables)[1])


def mle_estimate(tables: Tables) -> Floats:
    """The common ratio that maximises the likelihood of two binomials a stratum."""
    estimate = mantel_haenszel_estimate(tables)
    wanted = np.isfinite(np.log(estimate)) & (tables.n_strata > 1)
    near, spread = rough_log(tables)

    def slope(log_ratio: Floats) -> Floats:
        risks, gap, variance = _contrast(tables, log_ratio)
        return tables.total(np.where(variance > 0, gap * risks.p1 / variance, 0.0)) * spread

    return np.where(wanted, np.exp(find_root(slope, near, spread, wanted)), estimate)


def mle(tables: Tables, inference: Inference) -> Estimates:
    """With the variance from the expected information, as in a log-binomial model."""
    estimate = mle_estimate(tables)
    risks, _, variance = _contrast(tables, np.log(estimate))
    # A stratum with only events puts a corner in the likelihood at 1, where there is no such variance.
    at_corner = (tables.total(tables.events == tables.n) > 0) & (np.abs(np.log(estimate)) < 1e-9)
    return infer.wald(
        estimate, np.where(at_corner, np.nan, 1 / tables.total(risks.p1**2 / variance)), inference, LOG
    )


def fitted_at_mle(tables: Tables) -> Cells:
    ratio = np.clip(mle_estimate(tables), 1e-100, 1e100)
    return fit_risk_ratio(tables, ratio[tables.owner]).cells(tables)


def rough_log(tables: Tables) -> tuple[Floats, Floats]:
    """A finite guess at the log ratio and its standard error, for risks or rates."""
    r, s = (tables.total(term) for term in mantel_haenszel_terms(tables))
    slack = 0.5 * (r + s) / tables.total(tables.events)
    spread = np.sqrt(1 / (tables.total(tables.a) + 1) + 1 / (tables.total(tables.c) + 1))
    return np.log((r + slack) / (s + slack)), spread


def _contrast(tables: Tables, log_ratio: Floats) -> tuple[FittedRisks, Floats, Floats]:
    """The fit at a ratio φ, with the observed p₁ − φ·p₀ and its fitted variance."""
    ratio = np.exp(log_ratio)[tables.owner]
    risks = fit_risk_ratio(tables, ratio)
    variance = risks.p1 * risks.q1 / tables.n1 + ratio**2 * risks.p0 * risks.q0 / tables.n0
    return risks, tables.a / tables.n1 - ratio * tables.c / tables.n0, variance
