"""Tests that an effect is the same in every stratum."""

from collections.abc import Sequence

import numpy as np

from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.exact import configurations
from pandas_epi.stats.exact.family import Family
from pandas_epi.stats.exact.weights import Weights
from pandas_epi.stats.inference import Test, chi_square_test, exact_test, simulated_test
from pandas_epi.stats.strata import cmh
from pandas_epi.stats.tables import odds_ratio
from pandas_epi.stats.tables.fitted import deviance_terms
from pandas_epi.stats.tables.two_by_two import Tables


def tarone(tables: Tables) -> Test:
    """Breslow and Day's sum, less the part due to the Mantel–Haenszel ratio not being the MLE."""
    fit = odds_ratio.fit_common(tables, odds_ratio.mantel_haenszel_estimate(tables))
    statistic = tables.total(fit.excess**2 / fit.variance)
    return _test(tables, statistic - tables.total(fit.excess) ** 2 / tables.total(fit.variance))


def breslow_day(tables: Tables, ratio: Floats) -> Test:
    """Σ(a − fitted a)²/V at a common odds ratio. At the MLE this is the score test."""
    fit = odds_ratio.fit_common(tables, ratio)
    return _test(tables, tables.total(fit.excess**2 / fit.variance))


def zelen_asymptotic(tables: Tables) -> Test:
    excess, variance = cmh.null_moments(tables)
    return woolf(tables, excess / variance, 1 / variance)


def conditional_likelihood_ratio(tables: Tables, weights: Weights) -> Test:
    common, separate = Family.of(weights, tables.owner), Family.of(weights, np.arange(len(tables.owner)))
    best = separate.in_batches(lambda batch: batch.log_likelihood(batch.mle))
    return _test(tables, 2 * (tables.total(best) - common.in_batches(lambda b: b.log_likelihood(b.mle))))


def exact(tables: Tables, weights: Weights) -> Test:
    """Zelen's test: given the total, the configurations no more probable than the observed."""
    each = zip(tables.each(), Family.of(weights, tables.owner).centre, strict=True)
    return exact_test(
        np.array([configurations.zelen_p_value(weights.take(strata), theta) for strata, theta in each])
    )


def simulated(tables: Tables, weights: Weights, draws: int, seed: int) -> Test:
    each = zip(tables.each(), Family.of(weights, tables.owner).centre, strict=True)
    hits = [
        configurations.simulated_hits(weights.take(strata), theta, None, draws, seed)[0]
        for strata, theta in each
    ]
    return simulated_test(np.array(hits, dtype=float), draws)


def partition(tables: Tables, effect: Floats, variance: Floats) -> dict[str, Test]:
    """Fleiss's split of Σ w·effect² into association and homogeneity."""
    mean, mean_variance, weight = inverse_variance_mean(tables, effect, variance)
    return {
        "total": chi_square_test(tables.total(weight * effect**2), tables.n_strata),
        "association": chi_square_test(mean**2 / mean_variance, np.ones(tables.size)),
        "homogeneity": woolf(tables, effect, variance),
    }


def standardized_difference(tables: Tables) -> tuple[Floats, Floats]:
    """Cochran's (p₁ − p₀)/(p̄q̄) in each stratum, and its variance under no effect."""
    spread = tables.events * (tables.n - tables.events) / tables.n**2
    return (tables.a / tables.n1 - tables.c / tables.n0) / spread, tables.n / (spread * tables.n1 * tables.n0)


def woolf(tables: Tables, effect: Floats, variance: Floats) -> Test:
    """Weighted squares of the strata's effects about their inverse-variance mean."""
    mean, _, weight = inverse_variance_mean(tables, effect, variance)
    return _test(tables, tables.total(weight * (effect - mean[tables.owner]) ** 2))


def likelihood_ratio(tables: Tables, observed: Sequence[Floats], fitted: Sequence[Floats]) -> Test:
    """The deviance of the fit with a common effect."""
    return _test(tables, tables.total(deviance_terms(np.array(observed), np.array(fitted)).sum(axis=0)))


def inverse_variance_mean(tables: Tables, effect: Floats, variance: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean, its variance and the weights; NaN if a stratum has no finite effect or no variance."""
    weight = np.where(np.isfinite(effect) & (variance > 0), 1 / variance, np.nan)
    return tables.total(weight * effect) / tables.total(weight), 1 / tables.total(weight), weight


def _test(tables: Tables, statistic: Floats) -> Test:
    return chi_square_test(statistic, tables.n_strata - 1)
