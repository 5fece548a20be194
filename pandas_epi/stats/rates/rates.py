"""Inference on rates, and on their ratios and differences. In tables, ``n1`` and ``n0`` are person-time."""

from dataclasses import replace

import numpy as np
import scipy

from pandas_epi.stats import inference as infer
from pandas_epi.stats.arrays import Floats, ratio_or_zero
from pandas_epi.stats.exact.family import rate_weights
from pandas_epi.stats.inference import GREATER, LESS, LOG, Estimates, Inference, Scale, Test
from pandas_epi.stats.roots import find_root
from pandas_epi.stats.strata import homogeneity
from pandas_epi.stats.tables import risk_difference, risk_ratio
from pandas_epi.stats.tables.two_by_two import Tables


def poisson(events: Floats, time: Floats, inference: Inference, observed_share: float = 1.0) -> Estimates:
    """Exact limits and test for one rate; mid-p with half the observed count's probability."""

    def tail(mean: Floats, side: int) -> Floats:
        beyond = scipy.special.gammainc if side == GREATER else scipy.special.gammaincc
        including, excluding = (events, events + 1)[::side]
        return observed_share * beyond(including, mean) + (1 - observed_share) * beyond(excluding, mean)

    def deviate(log_rate: Floats, side: int) -> Floats:
        return -side * scipy.special.ndtri(tail(np.exp(log_rate) * time, side))

    found = infer.invert(
        deviate, events / time, np.log((events + 0.5) / time), (events + 1) ** -0.5, inference, LOG
    )
    p_value = inference.p_value(*(tail(inference.null * time, side) for side in (LESS, GREATER)))
    return replace(found, test=infer.exact_test(p_value))


def against_estimated(events: Floats, expected: Floats, variance: Floats, inference: Inference) -> Estimates:
    """Observed over expected, where the expected count has a variance of its own (Silcocks 1994).

    It is as precise as a Poisson count of expected²/variance, so the limits are those of the exact ratio of two
    counts. They tend to the exact Poisson limits as that grows.
    """
    count = expected**2 / variance
    scale = count / expected
    low = np.where(events > 0, scipy.special.betaincinv(events, count + 1, inference.tail), 0.0)
    high = scipy.special.betaincinv(events + 1, count, 1 - inference.tail)
    share = inference.null / (inference.null + scale)
    p_value = inference.p_value(
        scipy.special.betainc(count, events + 1, 1 - share),
        np.where(events > 0, scipy.special.betainc(events, count + 1, share), 1.0),
    )
    limits = inference.one_sided(scale * low / (1 - low), scale * high / (1 - high), (0, np.inf))
    return Estimates(
        events / expected, *limits, infer.exact_test(p_value), np.sqrt(1 / events + 1 / count), LOG
    )


def wald(events: Floats, time: Floats, inference: Inference) -> Estimates:
    return infer.wald(events / time, 1 / events, inference, LOG)


def gamma(estimate: Floats, variance: Floats, largest_weight: Floats, inference: Inference) -> Estimates:
    """Fay and Feuer's limits for a weighted sum of Poisson counts, and the test that they invert."""
    shape, scale = ratio_or_zero(estimate**2, variance), np.where(estimate > 0, variance / estimate, 1.0)
    upper_mean, upper_variance = estimate + largest_weight, variance + largest_weight**2
    upper_shape, upper_scale = upper_mean**2 / upper_variance, upper_variance / upper_mean
    low = np.where(estimate > 0, scale * scipy.special.gammaincinv(shape, inference.tail), 0.0)
    high = upper_scale * scipy.special.gammainccinv(upper_shape, inference.tail)
    p_value = inference.p_value(
        scipy.special.gammaincc(upper_shape, inference.null / upper_scale),
        scipy.special.gammainc(shape, inference.null / scale),
    )
    return Estimates(estimate, *inference.one_sided(low, high, (0, np.inf)), infer.exact_test(p_value))


def null_expected(tables: Tables) -> tuple[Floats, Floats]:
    return tables.events * tables.n1 / tables.n, tables.events * tables.n0 / tables.n


def null_test(tables: Tables, inference: Inference) -> Test:
    """The person-time form of the Cochran–Mantel–Haenszel test."""
    return infer.excess_test(inference, *map(tables.total, _moments(tables, np.zeros(tables.size))))


def ratio_per_stratum(tables: Tables) -> tuple[Floats, Floats]:
    return tables.a * tables.n0 / (tables.c * tables.n1), 1 / tables.a + 1 / tables.c


def ratio_wald(tables: Tables, inference: Inference) -> Estimates:
    return infer.wald(*ratio_per_stratum(tables), inference, LOG)


def ratio_mantel_haenszel(tables: Tables, inference: Inference) -> Estimates:
    """With Greenland and Robins's variance."""
    r, s = risk_ratio.mantel_haenszel_terms(tables)
    variance = tables.total(_moments(tables, np.zeros(tables.size))[1]) / (tables.total(r) * tables.total(s))
    return replace(infer.wald(tables.total(r) / tables.total(s), variance, inference, LOG), weights=s)


def mle_estimate(tables: Tables) -> Floats:
    estimate = risk_ratio.mantel_haenszel_estimate(tables)
    wanted = np.isfinite(np.log(estimate)) & (tables.n_strata > 1)
    near, spread = risk_ratio.rough_log(tables)
    root = find_root(lambda x: tables.total(_moments(tables, x)[0]) * spread, near, spread, wanted)
    return np.where(wanted, np.exp(root), estimate)


def ratio_mle(tables: Tables, inference: Inference) -> Estimates:
    estimate = mle_estimate(tables)
    return infer.wald(estimate, 1 / tables.total(_moments(tables, np.log(estimate))[1]), inference, LOG)


def ratio_score(tables: Tables, inference: Inference) -> Estimates:
    def deviate(log_ratio: Floats, side: int) -> Floats:
        excess, variance = map(tables.total, _moments(tables, log_ratio))
        return (excess - side * inference.correction / 2) / np.sqrt(variance)

    return infer.invert(deviate, mle_estimate(tables), *risk_ratio.rough_log(tables), inference, LOG)


def ratio_homogeneity(tables: Tables) -> Test:
    """The likelihood-ratio test."""
    odds = mle_estimate(tables)[tables.owner] * tables.n1 / tables.n0
    fitted = tables.events * odds / (1 + odds), tables.events / (1 + odds)
    return homogeneity.likelihood_ratio(tables, (tables.a, tables.c), fitted)


def difference_per_stratum(tables: Tables) -> tuple[Floats, Floats]:
    return tables.a / tables.n1 - tables.c / tables.n0, tables.a / tables.n1**2 + tables.c / tables.n0**2


def difference_wald(tables: Tables, inference: Inference) -> Estimates:
    """For one stratum the Wald limits; for several, Mantel and Haenszel's with Greenland and Robins's variance."""
    estimate, weight = risk_difference.mantel_haenszel_estimate(tables)
    variance = tables.total(weight**2 * difference_per_stratum(tables)[1]) / tables.total(weight) ** 2
    return replace(infer.wald(estimate, variance, inference), weights=weight)


def difference_score(tables: Tables, inference: Inference) -> Estimates:
    """Miettinen and Nurminen's limits, with Mantel–Haenszel weights where there are several strata."""
    estimate, weight, scale = _difference_scale(tables)

    def deviate(position: Floats, _side: int) -> Floats:
        difference = scale.inverse(position)
        variance = _fitted_rates(tables, difference)[2]
        return ratio_or_zero(
            (estimate - difference) * tables.total(weight), np.sqrt(tables.total(weight**2 * variance))
        )

    found = infer.invert(
        deviate, estimate, np.zeros(tables.size), np.ones(tables.size), inference, scale, 1e30
    )
    return replace(found, weights=weight)


def difference_homogeneity(tables: Tables) -> Test:
    """The likelihood-ratio test."""
    _, _, scale = _difference_scale(tables)
    observed, unit = difference_per_stratum(tables)[0], scale.inverse(np.ones(1)) - scale.inverse(np.zeros(1))

    def slope(position: Floats) -> Floats:
        difference = scale.inverse(position)
        gap = observed - difference[tables.owner]
        return tables.total(ratio_or_zero(gap, _fitted_rates(tables, difference)[2])) * unit

    best = find_root(slope, np.zeros(tables.size), np.ones(tables.size), bound=1e30)
    exposed, unexposed, _ = _fitted_rates(tables, scale.inverse(best))
    return homogeneity.likelihood_ratio(
        tables, (tables.a, tables.c), (exposed * tables.n1, unexposed * tables.n0)
    )


def _moments(tables: Tables, log_ratio: Floats) -> tuple[Floats, Floats]:
    """Each stratum's observed minus expected exposed events, given all its events, and the variance."""
    shortfall, variance = rate_weights(tables).rough_moments(log_ratio[tables.owner])
    return -shortfall, variance


def _difference_scale(tables: Tables) -> tuple[Floats, Floats, Scale]:
    """The pooled difference, its weights, and a scale in rough standard errors about it."""
    estimate, weight = risk_difference.mantel_haenszel_estimate(tables)
    variance = (tables.a + 1) / tables.n1**2 + (tables.c + 1) / tables.n0**2
    unit = np.sqrt(tables.total(weight**2 * variance)) / tables.total(weight)
    return (
        estimate,
        weight,
        Scale(lambda x: (x - estimate) / unit, lambda x: estimate + unit * x, lambda _: 1 / unit),
    )


def _fitted_rates(tables: Tables, difference: Floats) -> tuple[Floats, Floats, Floats]:
    """The likeliest two rates with this difference, and the variance of their observed difference."""
    delta = difference[tables.owner]
    gap, events = np.abs(delta), np.where(delta > 0, tables.c, tables.a)
    linear = tables.events - tables.n * gap
    root = np.sqrt(linear**2 + 4 * tables.n * events * gap)
    lower = np.where(
        linear > 0, (linear + root) / (2 * tables.n), ratio_or_zero(2 * events * gap, root - linear)
    )
    exposed, unexposed = lower + np.maximum(delta, 0), lower + np.maximum(-delta, 0)
    return exposed, unexposed, exposed / tables.n1 + unexposed / tables.n0
