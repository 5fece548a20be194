"""Large-sample inference on an odds ratio, from one table or common to several."""

from dataclasses import replace

import numpy as np

from pandas_epi.stats import inference as infer
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import LOG, Estimates, Inference
from pandas_epi.stats.roots import find_root
from pandas_epi.stats.tables.fitted import Cells, FittedOdds, fit_odds_ratio
from pandas_epi.stats.tables.two_by_two import Tables


def per_stratum(tables: Tables, added: float = 0.0) -> tuple[Floats, Floats]:
    """Each stratum's odds ratio, and Woolf's variance of its log."""
    a, b, c, d = (cell + added for cell in tables.cells)
    return a * d / (b * c), 1 / a + 1 / b + 1 / c + 1 / d


def wald(tables: Tables, inference: Inference) -> Estimates:
    return infer.wald(*per_stratum(tables), inference, LOG)


def haldane(tables: Tables, inference: Inference) -> Estimates:
    return infer.wald(*per_stratum(tables, 0.5), inference, LOG)


def mantel_haenszel_estimate(tables: Tables) -> Floats:
    a, b, c, d = tables.cells
    return tables.total(a * d / tables.n) / tables.total(b * c / tables.n)


def mantel_haenszel(tables: Tables, inference: Inference) -> Estimates:
    """With Robins, Breslow and Greenland's variance."""
    a, b, c, d = tables.cells
    r, s = a * d / tables.n, b * c / tables.n
    p, q = (a + d) / tables.n, (b + c) / tables.n
    sum_r, sum_s = tables.total(r), tables.total(s)
    variance = (
        tables.total(p * r) / sum_r**2
        + tables.total(p * s + q * r) / (sum_r * sum_s)
        + tables.total(q * s) / sum_s**2
    ) / 2
    return replace(infer.wald(sum_r / sum_s, variance, inference, LOG), weights=s)


def score(tables: Tables, inference: Inference) -> Estimates:
    """Cornfield's limits, from observed minus fitted exposed cases summed over strata."""

    def deviate(log_ratio: Floats, side: int) -> Floats:
        fit = fit_common(tables, np.exp(log_ratio))
        excess = tables.total(fit.excess) - side * inference.correction / 2
        return excess / np.sqrt(tables.total(fit.variance))

    return infer.invert(deviate, mle_estimate(tables), *_rough_log(tables), inference, LOG)


def mle_estimate(tables: Tables) -> Floats:
    """The ratio at which the fitted exposed cases add up to the observed."""
    estimate = mantel_haenszel_estimate(tables)
    wanted = np.isfinite(np.log(estimate)) & (tables.n_strata > 1)
    near, spread = _rough_log(tables)
    root = find_root(
        lambda x: tables.total(fit_common(tables, np.exp(x)).excess) * spread, near, spread, wanted
    )
    return np.where(wanted, np.exp(root), estimate)


def fit_common(tables: Tables, ratio: Floats) -> FittedOdds:
    return fit_odds_ratio(tables.cells, ratio[tables.owner])


def expected(tables: Tables) -> Cells:
    """The cells expected under the Mantel–Haenszel ratio."""
    return fit_common(tables, mantel_haenszel_estimate(tables)).cells


def _rough_log(tables: Tables) -> tuple[Floats, Floats]:
    a, b, c, d = tables.cells
    slack = 0.5 / tables.n_strata[tables.owner]
    near = tables.total((a + slack) * (d + slack) / tables.n) / tables.total(
        (b + slack) * (c + slack) / tables.n
    )
    return np.log(near), np.minimum(1 / np.sqrt(tables.total(fit_common(tables, near).variance)), 1.0)
