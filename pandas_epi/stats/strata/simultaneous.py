"""Cornfield's limits that hold together for a whole family of contrasts."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import LOG, Estimates, Inference, chi_square_test
from pandas_epi.stats.roots import find_root
from pandas_epi.stats.tables import odds_ratio
from pandas_epi.stats.tables.two_by_two import Tables


@dataclass(frozen=True)
class _Simultaneous(Inference):
    dof: Any = field(default=1)

    @property
    def critical(self) -> Any:
        return np.sqrt(scipy.special.chdtri(self.dof, 1 - self.conf_level))


def odds_ratios(tables: Tables, dof: Floats, inference: Inference) -> Estimates:
    """Score limits and tests on 2×2 tables cut from a larger one with ``dof`` degrees of freedom."""
    found = odds_ratio.score(tables, _Simultaneous(inference.conf_level, null=inference.null, dof=dof))
    error = np.sqrt(odds_ratio.per_stratum(tables)[1])
    return replace(found, test=chi_square_test(found.test.statistic, dof), std_error=error, scale=LOG)


def ratios_of_odds_ratios(later: Tables, earlier: Tables, dof: Floats, inference: Inference) -> Estimates:
    """Move δ into ``a`` of one table and out of the other's, until δ²·Σ(1/cell) reaches the χ² quantile."""
    rising = np.array([later.a, later.d, earlier.b, earlier.c])
    falling = np.array([later.b, later.c, earlier.a, earlier.d])
    down, up = rising.min(axis=0), falling.min(axis=0)
    span = down + up

    def moved(logit: Floats) -> tuple[Floats, Floats]:
        """The log ratio and the signed root of χ², with δ at this logit of its range."""
        risen, fallen = (
            rising - down + span * scipy.special.expit(logit),
            falling - up + span * scipy.special.expit(-logit),
        )
        delta = up * scipy.special.expit(logit) - down * scipy.special.expit(-logit)
        return np.log(risen / fallen).sum(axis=0), delta * np.sqrt((1 / risen + 1 / fallen).sum(axis=0))

    near = np.log((down + 0.5) / (up + 0.5))
    spread = np.minimum(np.sqrt(1 / (down + 0.5) + 1 / (up + 0.5)), 1.0)
    critical = _Simultaneous(inference.conf_level, dof=dof).critical

    def limit(side: int, room: Floats) -> Floats:
        logit = find_root(lambda x: side * critical - moved(x)[1], near, spread, room > 0)
        return np.exp(np.where(room > 0, moved(logit)[0], np.where(span > 0, side * np.inf, np.nan)))

    at_null = find_root(lambda x: (np.log(inference.null) - moved(x)[0]) / spread, near, spread, span > 0)
    test = chi_square_test(moved(at_null)[1] ** 2, dof)
    ratio, error = (
        np.prod(rising, axis=0) / np.prod(falling, axis=0),
        np.sqrt((1 / rising + 1 / falling).sum(axis=0)),
    )
    return Estimates(ratio, limit(-1, down), limit(1, up), test, error, LOG)
