"""Maximum-likelihood fits of a 2×2 table under a given odds ratio, risk ratio or risk difference.

Every root is written in a form without cancellation, so rare events among billions keep their digits.
"""

from typing import NamedTuple

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.roots import find_root
from pandas_epi.stats.tables.two_by_two import Tables

Cells = tuple[Floats, Floats, Floats, Floats]


class FittedOdds(NamedTuple):
    """The table with the observed margins and a given cross-product."""

    cells: Cells
    excess: Floats  # observed minus fitted exposed cases
    variance: Floats  # 1 / Σ(1/cell)


class FittedRisks(NamedTuple):
    """Risks ``p`` and their complements ``q`` in the exposed (1) and unexposed (0)."""

    p1: Floats
    q1: Floats
    p0: Floats
    q0: Floats

    def cells(self, tables: Tables) -> Cells:
        return tables.n1 * self.p1, tables.n1 * self.q1, tables.n0 * self.p0, tables.n0 * self.q0


def fit_odds_ratio(cells: Cells, ratio: Floats) -> FittedOdds:
    a, b, c, d = cells
    root = np.sqrt(
        (d - a) ** 2 + (ratio * (b - c)) ** 2 + 2 * ratio * ((a + b) * (c + d) + (a + c) * (b + d))
    )

    def corner(row: Floats, column: Floats, gap: Floats, odds: Floats, radical: Floats) -> Floats:
        linear = gap + odds * (row + column)
        return np.where(
            linear > 0, 2 * odds * row * column / (linear + radical), (radical - linear) / (2 * (1 - odds))
        )

    fitted = (
        corner(a + b, a + c, d - a, ratio, root),
        corner(a + b, b + d, c - b, 1 / ratio, root / ratio),
        corner(c + d, a + c, b - c, 1 / ratio, root / ratio),
        corner(c + d, b + d, a - d, ratio, root),
    )
    excess = 2 * (a * d - ratio * b * c) / (a + d + ratio * (b + c) + root)
    return FittedOdds(fitted, excess, 1 / np.sum(1 / np.array(fitted), axis=0))


def fit_risk_ratio(tables: Tables, ratio: Floats) -> FittedRisks:
    a, b, c, d = tables.cells
    exposed, unexposed = ratio * (tables.n1 + c), tables.n0 + a
    root = np.sqrt((exposed - unexposed) ** 2 + 4 * ratio * b * d)
    p0 = np.minimum(2 * tables.events / (exposed + unexposed + root), 1.0)
    p1 = np.minimum(ratio * p0, 1.0)
    return FittedRisks(p1, 1 - p1, p0, 1 - p0)


def fit_risk_difference(tables: Tables, difference: Floats) -> tuple[FittedRisks, Floats]:
    """The fitted risks, and the slope of the profile log-likelihood in the difference.

    That slope is the constraint's Lagrange multiplier, and given it each risk solves a quadratic. The usual
    closed form, a cubic, loses all its digits when the risks are below about 1e-8.
    """
    a, b, c, d = tables.cells
    n1, n0 = tables.n1, tables.n0
    variance = (a + 0.5) * (b + 0.5) / (n1 + 1) ** 3 + (c + 0.5) * (d + 0.5) / (n0 + 1) ** 3
    spread = np.sqrt(variance)
    slope = find_root(
        lambda pull: (_pulled_risk(a, n1, pull) - _pulled_risk(c, n0, -pull) - difference) / spread,
        (a / n1 - c / n0 - difference) / variance,
        1 / spread,
        bound=1e40,
    )
    risks = FittedRisks(
        _pulled_risk(a, n1, slope),
        _pulled_risk(b, n1, -slope),
        _pulled_risk(c, n0, -slope),
        _pulled_risk(d, n0, slope),
    )
    return risks, slope


def _pulled_risk(events: Floats, total: Floats, pull: Floats) -> Floats:
    """The risk p that maximises the binomial log-likelihood minus ``pull``·p."""
    linear = pull + total
    root = np.sqrt(
        np.where(pull > 0, (pull - total) ** 2 + 4 * pull * (total - events), linear**2 - 4 * pull * events)
    )
    return np.where(linear > 0, 2 * events / (linear + root), (linear - root) / (2 * pull))


def deviance_terms(observed: Floats, expected: Floats) -> Floats:
    """Each cell's share of the likelihood-ratio χ², where observed and expected have equal totals."""
    gap = observed - expected
    return 2 * np.where(observed > 0, scipy.special.xlog1py(observed, gap / expected) - gap, expected)
