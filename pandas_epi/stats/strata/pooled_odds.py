"""The classical alternatives to Mantel and Haenszel's pooled odds ratio."""

from dataclasses import replace

import numpy as np

from pandas_epi.stats import inference as infer
from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.inference import LOG, Estimates, Inference
from pandas_epi.stats.strata import cmh
from pandas_epi.stats.tables import odds_ratio
from pandas_epi.stats.tables.two_by_two import Tables


def mle(tables: Tables, inference: Inference) -> Estimates:
    estimate = odds_ratio.mle_estimate(tables)
    variance = 1 / tables.total(odds_ratio.fit_common(tables, estimate).variance)
    return infer.wald(estimate, variance, inference, LOG)


def power_mean(tables: Tables, inference: Inference, power: int) -> Estimates:
    """Gart's weighted arithmetic (power 1) or harmonic (power −1) mean of the strata's odds ratios."""
    ratio, variance = odds_ratio.per_stratum(tables)
    weight = np.where(np.isfinite(variance), 1 / variance, np.nan)
    estimate = (tables.total(weight * ratio**power) / tables.total(weight)) ** power
    root = np.sqrt(tables.total(weight))
    margin = inference.critical / root
    low, high = inference.one_sided(
        estimate / (1 + margin), estimate / np.maximum(1 - margin, 0), (0, np.inf)
    )
    test = infer.normal_test(inference, root * (estimate / inference.null - 1))
    return Estimates(estimate, low, high, test, 1 / root, LOG, weights=weight)


def has_cases_and_controls(tables: Tables) -> Mask:
    return (tables.events > 0) & (tables.events < tables.n)


def standardized(tables: Tables, inference: Inference, standard: str) -> Estimates:
    """The odds ratio of the exposed shares of cases and of controls, each averaged over the standard."""
    a, b, c, d = tables.cells
    weight = {"case": a + c, "control": b + d, "total": tables.n}[standard]

    def odds(exposed: Floats, unexposed: Floats) -> tuple[Floats, Floats]:
        size = exposed + unexposed
        above, below = tables.total(weight * exposed / size), tables.total(weight * unexposed / size)
        variance = tables.total(weight**2 * exposed * unexposed / size**3)
        return above / below, variance * (1 / above + 1 / below) ** 2

    (cases, case_variance), (controls, control_variance) = odds(a, c), odds(b, d)
    return replace(
        infer.wald(cases / controls, case_variance + control_variance, inference, LOG), weights=weight
    )


def indirect(tables: Tables, _inference: Inference) -> Estimates:
    def cross_product(cells: tuple[Floats, ...]) -> Floats:
        a, b, c, d = map(tables.total, cells)
        return a * d / (b * c)

    absent = np.full(tables.size, np.nan)
    estimate = cross_product(tables.cells) / cross_product(cmh.null_expected(tables))
    return Estimates(estimate, absent, absent, infer.exact_test(absent))
