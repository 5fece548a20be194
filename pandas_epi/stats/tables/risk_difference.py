"""Inference on a difference of two proportions, from one table or common to several."""

from dataclasses import replace

import numpy as np

from pandas_epi.stats import inference as infer
from pandas_epi.stats.arrays import Floats, ratio_or_zero
from pandas_epi.stats.inference import ARCTANH, Estimates, Inference
from pandas_epi.stats.roots import find_root
from pandas_epi.stats.tables.fitted import Cells, fit_risk_difference
from pandas_epi.stats.tables.proportion import wilson_limits
from pandas_epi.stats.tables.two_by_two import Tables

BOUNDS = (-1.0, 1.0)
_ALMOST_ONE = 1 - 1e-15


def per_stratum(tables: Tables) -> tuple[Floats, Floats]:
    """Each stratum's difference and its variance."""
    a, b, c, d = tables.cells
    return a / tables.n1 - c / tables.n0, a * b / tables.n1**3 + c * d / tables.n0**3


def wald(tables: Tables, inference: Inference) -> Estimates:
    return infer.wald(*per_stratum(tables), inference, bounds=BOUNDS, step=1 / tables.n1 + 1 / tables.n0)


def newcombe(tables: Tables, inference: Inference) -> Estimates:
    """The two arms' Wilson limits, squared and added. The test finds the level whose limit is the null."""
    p1, p0 = tables.a / tables.n1, tables.c / tables.n0
    estimate = p1 - p0

    def margins(z: Floats | float) -> tuple[Floats, Floats]:
        low1, high1 = wilson_limits(tables.a, tables.n1, z, inference.correction)
        low0, high0 = wilson_limits(tables.c, tables.n0, z, inference.correction)
        return np.hypot(p1 - low1, high0 - p0), np.hypot(high1 - p1, p0 - low0)

    gap = estimate - inference.null

    def shortfall(log_z: Floats) -> Floats:
        return np.log(np.abs(gap) / np.where(gap > 0, *margins(np.exp(log_z))))

    log_z = find_root(shortfall, np.zeros(tables.size), np.ones(tables.size), gap != 0, bound=40.0)
    deviate = np.where(gap == 0, 0.0, np.sign(gap) * np.exp(log_z))
    below, above = margins(inference.critical)
    low, high = np.clip(inference.one_sided(estimate - below, estimate + above, BOUNDS), *BOUNDS)
    return Estimates(estimate, low, high, infer.normal_test(inference, deviate))


def mantel_haenszel_estimate(tables: Tables) -> tuple[Floats, Floats]:
    """The pooled difference of risks or rates, and each stratum's weight."""
    weight = tables.n1 * tables.n0 / tables.n
    difference = tables.a / tables.n1 - tables.c / tables.n0
    return tables.total(weight * difference) / tables.total(weight), weight


def mantel_haenszel(tables: Tables, inference: Inference) -> Estimates:
    """With Sato's variance, which holds for many small strata as well as for a few large ones."""
    a, b, c, d = tables.cells
    n1, n0, n = tables.n1, tables.n0, tables.n
    estimate, weight = mantel_haenszel_estimate(tables)
    p = tables.total((n1**2 * c - n0**2 * a + n1 * n0 * (n0 - n1) / 2) / n**2)
    q = tables.total((a * d + b * c) / (2 * n))
    # At ±1 the variance is zero, which rounding would hide.
    variance = np.where(np.abs(estimate) < 1, (estimate * p + q) / tables.total(weight) ** 2, 0.0)
    return replace(infer.wald(estimate, variance, inference, bounds=BOUNDS), weights=weight)


def score(tables: Tables, inference: Inference) -> Estimates:
    """Miettinen and Nurminen's limits, with Mantel–Haenszel weights where there are several strata."""
    estimate, weight = mantel_haenszel_estimate(tables)

    def deviate(position: Floats, _side: int) -> Floats:
        difference = _difference_at(position)
        risks, _ = fit_risk_difference(tables, difference[tables.owner])
        variance = risks.p1 * risks.q1 / tables.n1 + risks.p0 * risks.q0 / tables.n0
        spread = np.sqrt(tables.total(weight**2 * variance * tables.n / (tables.n - 1)))
        return ratio_or_zero((estimate - difference) * tables.total(weight), spread)

    return replace(infer.invert(deviate, estimate, *_rough(tables), inference, ARCTANH), weights=weight)


def fitted_at_mle(tables: Tables) -> Cells:
    """The cells under the common difference that maximises the likelihood."""
    near, spread = _rough(tables)

    def slope(position: Floats) -> Floats:
        return tables.total(fit_risk_difference(tables, _difference_at(position)[tables.owner])[1]) * spread

    difference = _difference_at(find_root(slope, near, spread, bound=20.0))
    return fit_risk_difference(tables, difference[tables.owner])[0].cells(tables)


def _difference_at(position: Floats) -> Floats:
    return np.clip(np.tanh(position), -_ALMOST_ONE, _ALMOST_ONE)


def _rough(tables: Tables) -> tuple[Floats, Floats]:
    crude = tables.crude()
    smoothed = Tables.separate(crude.a + 0.5, crude.n1 + 1, crude.c + 0.5, crude.n0 + 1)
    near = mantel_haenszel_estimate(tables)[0] * crude.n / (crude.n + 1)
    return np.arctanh(near), np.minimum(np.sqrt(per_stratum(smoothed)[1]) / (1 - near**2), 1.0)
