"""What is asked of a method, what it returns, and the two ways from a test to an interval."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.roots import LOG_BOUND, find_root

GREATER, LESS = 1, -1

# deviate(parameter, side) is the normal deviate of the one-sided test on that side, and falls as the
# parameter rises. The two sides differ only through discreteness or a continuity correction.
Deviate = Callable[[Floats, int], Floats]


@dataclass(frozen=True)
class Scale:
    """A map between a measure and the unbounded line on which its limits are found."""

    link: Callable[[Floats], Floats]
    inverse: Callable[[Floats], Floats]
    # The link's derivative, by which the delta method moves a standard error onto the line.
    slope: Callable[[Floats], Floats]
    # Only the scales that results report have a name.
    name: str = ""


LOG = Scale(np.log, np.exp, lambda value: 1 / value, "log")
# scipy.special is slow to import, and loads when it is first named.
LOGIT = Scale(
    lambda risk: scipy.special.logit(risk),
    lambda logit: scipy.special.expit(logit),
    lambda risk: 1 / (risk * (1 - risk)),
    "logit",
)
ARCTANH = Scale(np.arctanh, np.tanh, lambda value: 1 / (1 - value**2))
IDENTITY = Scale(np.asarray, np.asarray, np.ones_like, "identity")
LOG_LOG = Scale(
    lambda share: np.log(-np.log(share)),
    lambda value: np.exp(-np.exp(value)),
    lambda share: 1 / (share * np.log(share)),
    "log_log",
)
# From a risk to the logarithm of its cumulative hazard.
LOG_HAZARD = Scale(
    lambda risk: np.log(-np.log1p(-risk)),
    lambda value: -np.expm1(-np.exp(value)),
    lambda risk: -1 / ((1 - risk) * np.log1p(-risk)),
)
WALD_SCALES = {scale.name: scale for scale in (IDENTITY, LOG, LOGIT, LOG_LOG)}


@dataclass(frozen=True)
class Inference:
    """The interval and test wanted. A NaN ``null`` asks for no test."""

    conf_level: float = 0.95
    alternative: str = "two-sided"
    null: float = np.nan
    correction: bool = False

    @property
    def tail(self) -> float:
        """The probability beyond each limit."""
        return (1 - self.conf_level) / (2 if self.alternative == "two-sided" else 1)

    @property
    def critical(self) -> float:
        return -float(scipy.special.ndtri(self.tail))

    def has_limit(self, side: int) -> bool:
        """The test against greater values gives the lower limit, and the other way round."""
        return self.alternative != ("less" if side == GREATER else "greater")

    def p_value(self, less: Floats, greater: Floats) -> Floats:
        """The p-value from the two one-sided ones."""
        if self.alternative == "two-sided":
            return np.minimum(1.0, 2 * np.minimum(less, greater))
        return np.minimum(1.0, less if self.alternative == "less" else greater)

    def one_sided(self, low: Floats, high: Floats, bounds: tuple[float, float]) -> tuple[Floats, Floats]:
        """Open the end of the interval that a one-sided alternative leaves free."""
        return (
            low if self.has_limit(GREATER) else np.where(np.isnan(high), np.nan, bounds[0]),
            high if self.has_limit(LESS) else np.where(np.isnan(low), np.nan, bounds[1]),
        )


@dataclass(frozen=True)
class Test:
    """A test for each comparison. Exact tests have NaN for the χ² statistic and its degrees of freedom."""

    statistic: Floats
    dof: Floats
    p_value: Floats
    smallest_expected: Floats | None = None
    simulation_error: Floats | None = None
    # With this the statistic is F, or t squared.
    denominator_dof: Floats | None = None


@dataclass(frozen=True)
class Estimates:
    """An estimate for each comparison. Limits are NaN where the method has none for that table."""

    estimate: Floats
    conf_low: Floats
    conf_high: Floats
    test: Test
    # The large-sample standard error, where the method has one of its own, and the scale that it is on.
    std_error: Floats | None = None
    scale: Scale = IDENTITY
    # One a stratum, for pooled estimates that are weighted means.
    weights: Floats | None = None
    truncated: Mask | None = None


def chi_square_test(statistic: Floats, dof: Floats) -> Test:
    dof = np.where((dof > 0) & ~np.isnan(statistic), dof, np.nan)
    # Differences of nearly equal sums can fall a rounding error below zero.
    statistic = np.where(dof > 0, np.maximum(statistic, 0.0), np.nan)
    return Test(statistic, dof, scipy.special.chdtrc(dof, statistic))


def f_test(statistic: Floats, dof: Floats, denominator_dof: Floats | float) -> Test:
    is_known = (dof > 0) & (denominator_dof > 0) & ~np.isnan(statistic)
    dof, below = np.where(is_known, dof, np.nan), np.where(is_known, denominator_dof, np.nan)
    statistic = np.where(is_known, np.maximum(statistic, 0.0), np.nan)
    return Test(statistic, dof, scipy.special.fdtrc(dof, below, statistic), denominator_dof=below)


def exact_test(p_value: Floats) -> Test:
    absent = np.full(len(p_value), np.nan)
    return Test(absent, absent, np.minimum(p_value, 1.0))


def simulated_test(hits: Floats, draws: int) -> Test:
    """The observed data count as one more draw, so that the test keeps its level."""
    p_value = (hits + 1) / (draws + 1)
    return replace(exact_test(p_value), simulation_error=np.sqrt(p_value * (1 - p_value) / draws))


def simulated_tails(inference: Inference, hits: Floats, draws: int) -> Test:
    """From ``hits[comparison]``: the draws at most, and at least, the observed. Two-sided doubles the rarer."""
    less, greater = hits.T
    if inference.alternative != "two-sided":
        return simulated_test(less if inference.alternative == "less" else greater, draws)
    test = simulated_test(np.minimum(less, greater), draws)
    assert test.simulation_error is not None
    return replace(
        test, p_value=np.minimum(2 * test.p_value, 1.0), simulation_error=2 * test.simulation_error
    )


def normal_test(inference: Inference, greater: Floats, less: Floats | None = None) -> Test:
    """The test from a normal deviate, or from one for each side where they differ."""
    less = greater if less is None else less
    statistic = np.maximum(np.maximum(greater, -less), 0.0) ** 2
    p_value = inference.p_value(scipy.special.ndtr(less), scipy.special.ndtr(-greater))
    return Test(statistic, np.where(np.isnan(statistic), np.nan, 1.0), p_value)


def excess_test(inference: Inference, excess: Floats, variance: Floats, step: Floats | float = 1.0) -> Test:
    """The test of observed minus expected; a continuity correction takes off half a ``step``."""
    slack = step / 2 if inference.correction else 0.0
    spread = np.sqrt(np.where(variance > 0, variance, np.nan))
    return normal_test(inference, (excess - slack) / spread, (excess + slack) / spread)


def wald(
    estimate: Floats,
    variance: Floats,
    inference: Inference,
    scale: Scale = IDENTITY,
    bounds: tuple[float, float] = (-np.inf, np.inf),
    step: Floats | float = 0.0,
) -> Estimates:
    """Limits and test from an estimate and the variance of its transform to ``scale``."""
    centre = scale.link(estimate)
    variance = np.where(np.isfinite(centre) & np.isfinite(variance) & (variance > 0), variance, np.nan)
    margin = inference.critical * np.sqrt(variance) + (step / 2 if inference.correction else 0.0)
    test = excess_test(inference, _above_null(centre, inference, scale), variance, step)
    return replace(_around(estimate, margin, test, inference, scale, bounds), std_error=np.sqrt(variance))


def student(
    estimate: Floats,
    variance: Floats,
    dof: Floats | float,
    inference: Inference,
    scale: Scale = IDENTITY,
    bounds: tuple[float, float] = (-np.inf, np.inf),
) -> Estimates:
    """As `wald`, with Student's t."""
    centre = scale.link(estimate)
    is_known = np.isfinite(centre) & np.isfinite(variance) & (variance > 0) & (dof > 0)
    error, dof = np.sqrt(np.where(is_known, variance, np.nan)), np.where(is_known, dof, np.nan)
    ratio = _above_null(centre, inference, scale) / error
    p_value = inference.p_value(scipy.special.stdtr(dof, ratio), scipy.special.stdtr(dof, -ratio))
    test = replace(f_test(ratio**2, np.ones(len(ratio)), dof), p_value=p_value, denominator_dof=dof)
    margin = -scipy.special.stdtrit(dof, inference.tail) * error
    return replace(_around(estimate, margin, test, inference, scale, bounds), std_error=error)


def wald_or_student(
    estimate: Floats,
    variance: Floats,
    dof: Floats | float | None,
    inference: Inference,
    scale: Scale = IDENTITY,
    bounds: tuple[float, float] = (-np.inf, np.inf),
) -> Estimates:
    """Student's where there are degrees of freedom, as in a survey."""
    if dof is None:
        return wald(estimate, variance, inference, scale, bounds)
    return student(estimate, variance, dof, inference, scale, bounds)


def _above_null(centre: Floats, inference: Inference, scale: Scale) -> Floats:
    """Positive where the estimate is greater than the null, whichever way the scale runs."""
    gap = centre - scale.link(np.array(inference.null))
    return -gap if scale is LOG_LOG else gap


def _around(
    estimate: Floats,
    margin: Floats,
    test: Test,
    inference: Inference,
    scale: Scale,
    bounds: tuple[float, float],
) -> Estimates:
    centre = scale.link(estimate)
    low, high = scale.inverse(centre - margin), scale.inverse(centre + margin)
    if scale is not IDENTITY:
        least, most = scale.inverse(np.array([-np.inf, np.inf])).tolist()
        bounds = (least, most)
    if scale is LOG_LOG:
        # This scale falls as the share rises.
        low, high, bounds = high, low, bounds[::-1]
    low, high = inference.one_sided(low, high, bounds)
    truncated = (low < bounds[0]) | (high > bounds[1])
    return Estimates(
        estimate, np.clip(low, *bounds), np.clip(high, *bounds), test, scale=scale, truncated=truncated
    )


def adjusted_wald(statistic: Floats, dof: Floats, design_dof: float) -> Test:
    """Korn and Graubard's F, from a survey's Wald χ²."""
    below = design_dof - dof + 1
    return f_test(statistic * below / (design_dof * dof), dof, below)


def invert(
    deviate: Deviate,
    estimate: Floats,
    near: Floats,
    spread: Floats,
    inference: Inference,
    scale: Scale,
    bound: float = LOG_BOUND,
) -> Estimates:
    """The test at the null, and as limits the values at which it just rejects.

    ``near`` and ``spread`` are a finite guess at the estimate and its standard error, both on ``scale``.
    """
    spread = np.minimum(spread, 1.0)

    def limit(side: int) -> Floats:
        target = side * inference.critical
        wanted = (scale.link(estimate) != -side * np.inf) & inference.has_limit(side)
        root = find_root(lambda x: deviate(x, side) - target, near - target * spread, spread, wanted, bound)
        return scale.inverse(np.where(wanted, root, -side * np.inf))

    null = scale.link(np.full(len(near), inference.null))
    test = normal_test(inference, deviate(null, GREATER), deviate(null, LESS))
    return Estimates(estimate, limit(GREATER), limit(LESS), test)
