"""The regression of the log odds ratio on what describes each stratum."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from pandas_epi.pipeline.models.families.goodness import ChiSquareFit
from pandas_epi.pipeline.models.families.patterns import Patterns
from pandas_epi.pipeline.models.setup import Index, Problem, Setup
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.models.responses import ExactOdds, FittedOdds, Response


@dataclass(frozen=True, kw_only=True)
class OddsRatioRegression(ChiSquareFit):
    """A row is a stratum's 2×2 table, with its conditional mean and variance."""

    name = "odds_ratio_regression"
    measure = "ratio_of_odds_ratios"
    baseline = "odds_ratio"
    fitted_measure = "odds_ratio"
    response: ClassVar[type[Response]] = ExactOdds

    # Whether each cell is exposed.
    exposed: Mask = field(compare=False)

    def problem(self, setup: Setup, cells: Index) -> Problem:
        _, example, stratum = np.unique(setup.counts.stratum[cells], return_index=True, return_inverse=True)
        events, others = setup.events[cells], (setup.total - setup.events)[cells]
        arms = self.exposed[cells], ~self.exposed[cells]
        tables = np.array(
            [np.bincount(stratum, x * arm) for arm in arms for x in (events, others)], dtype=float
        )
        a, b, c, d = tables
        used = (a + b) * (c + d) * (a + c) * (b + d) > 0
        chosen = np.arange(len(self.exposed))[cells][example[used]]
        reason = None if used.any() else notes.NO_INFORMATIVE_STRATUM
        return Problem(chosen, self.response(tables[:, used]), reason, int(used.sum()), int((~used).sum()))

    def outcome_counts(self, data: Floats, equation: int) -> Floats:
        """An odds ratio needs all four cells."""
        return data

    def set_pattern_counts(self, rows: Rows, data: Floats) -> None:
        a, b, c, d = data
        rows.set_counts(a, a + b, c, c + d)

    def least_expected(self, patterns: Patterns, size: int) -> float:
        return (patterns.response.data - np.outer([1, -1, -1, 1], patterns.residual)).min()


class AsymptoticOddsRatioRegression(OddsRatioRegression):
    """The same, with each stratum's fitted table."""

    response = FittedOdds


ODDS_RATIO_REGRESSIONS = {"exact": OddsRatioRegression, "asymptotic": AsymptoticOddsRatioRegression}
