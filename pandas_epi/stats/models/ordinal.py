"""The proportional-odds likelihood: the log odds of a level or higher are the linear predictor plus its cut's shift."""

from functools import cached_property

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats, Ints, sums_at
from pandas_epi.stats.models.basis import Basis, row_blocks, standardize
from pandas_epi.stats.models.equations import LevelsFit, LevelsLikelihood
from pandas_epi.stats.models.newton import Evaluation, Maximum, maximize


class ProportionalOdds(LevelsLikelihood):
    """The intercept is the first cut, and the likelihood's own parameters are the later cuts less the first.

    A level between cuts a and b has the probability F(a)·F(−b)·(1 − exp(b − a)), where F is the logistic function.
    The last factor is the same for all of the level's rows, and no difference of probabilities loses digits.
    """

    def __init__(self, z: Floats, level: Ints, weights: Floats, n_levels: int) -> None:
        super().__init__(z, level, weights, n_levels)
        self.n_own = n_levels - 2

    @cached_property
    def _blocks(self) -> list[tuple[int, Floats, Floats]]:
        """Rows of one level share their cuts, so each block is of one level."""
        found = []
        for level in range(self.n_levels):
            rows = np.flatnonzero(self.level == level)
            for block in row_blocks(self.z, len(rows)):
                found.append((level, self.z.take(rows[block], axis=1), self.weights[rows[block]]))
        return found

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_blocks"}

    def shifts(self, gamma: Floats) -> Floats:
        """Level k lies between those at k and k + 1."""
        return np.concatenate([[np.inf, 0.0], gamma[len(self.z) :], [-np.inf]])

    def start(self) -> Floats:
        above = np.cumsum(np.maximum(self.totals[::-1], 0) + 0.5)[::-1]
        cuts = scipy.special.logit(above[1:] / above[0])
        return np.concatenate([cuts[:1] / self.z[0, 0], np.zeros(len(self.z) - 1), cuts[1:] - cuts[0]])

    def highest(self, start: Floats, directions: Floats | None = None) -> Maximum:
        """A start whose cuts are out of order has no likelihood, so they are first moved to where a fit begins."""
        if not (np.diff(self.shifts(start)) < 0).all():
            free, own = np.eye(len(start)) if directions is None else directions, slice(len(self.z), None)
            start = start + free @ np.linalg.lstsq(free[own], (self.start() - start)[own], rcond=None)[0]
        return maximize(self, start, directions)

    def evaluate(self, gamma: Floats) -> Evaluation:
        width, shifts = len(self.z), self.shifts(gamma)
        total, score, information = 0.0, np.zeros(width + len(shifts)), np.zeros((width + len(shifts),) * 2)
        for level, z, weights in self._blocks:
            eta, rows = gamma[:width] @ z, np.zeros((width + 3, len(weights)))
            for side, (cut, sign) in enumerate(((level, 1.0), (level + 1, -1.0))):
                if np.isfinite(shifts[cut]):
                    logs, slope, curvature = _log_logistic(sign * (eta + shifts[cut]))
                    total += float(weights @ logs)
                    slope *= weights
                    rows[-1] += sign * slope
                    np.multiply(curvature, weights, out=rows[width + side])
                    score[width + cut] += sign * slope.sum()
                    information[width + cut, width + cut] += rows[width + side].sum()
            np.multiply(z, rows[width] + rows[width + 1], out=rows[:width])
            sums = rows @ z.T
            information[:width, :width] += sums[:width]
            information[width + level : width + level + 2, :width] += sums[width:-1]
            score[:width] += sums[-1]
        information[:width, width:] = information[width:, :width].T
        gaps, differences = -np.diff(shifts), -np.diff(np.eye(len(shifts)), axis=0)
        slope = 1 / np.expm1(gaps)
        total += float(self.totals @ np.log(-np.expm1(-gaps)))
        score[width:] += self.totals * slope @ differences
        information[width:, width:] += differences.T * (self.totals * slope * (1 + slope)) @ differences
        free = np.r_[:width, width + 2 : len(score) - 1]
        return Evaluation(total, score[free], information[np.ix_(free, free)])

    def residuals(self, gamma: Floats) -> tuple[Floats, Floats]:
        shifts, eta, level = self.shifts(gamma), gamma[: len(self.z)] @ self.z, self.level
        below, above = scipy.special.expit([-eta - shifts[level], eta + shifts[level + 1]])
        of_gap = (1 / np.expm1(-np.diff(shifts)))[level]
        residual, rows = np.zeros((len(shifts), len(level))), np.arange(len(level))
        residual[level, rows], residual[level + 1, rows] = below + of_gap, -above - of_gap
        # The first cut has no parameter of its own, and its place is the linear predictor's.
        residual[1] = below - above
        return residual[1:-1] * self.weights, (below * (1 - below) + above * (1 - above)) * self.weights

    def information_along(self, directions: Floats, gamma: Floats, variance: Floats) -> Floats:
        """The observed information, from the cut on each side of a row's level and from the gap between them."""
        shifts, width, level = self.shifts(gamma), len(self.z), self.level
        moved, own = directions[:, :width] @ self.z, np.pad(directions[:, width:], [(0, 0), (2, 1)])
        slope = 1 / np.expm1(-np.diff(shifts))
        found = (np.diff(own) ** 2 * slope * (1 + slope))[:, level]
        for cut in (level, level + 1):
            found += (moved + own[:, cut]) ** 2 * _log_logistic(gamma[:width] @ self.z + shifts[cut])[2]
        return found * self.weights

    def probabilities(self, gamma: Floats, z: Floats) -> Floats:
        return level_chances(self.shifts(gamma)[1:-1, None] + gamma[: len(z)] @ z)


def _log_logistic(x: Floats) -> tuple[Floats, Floats, Floats]:
    """log F(x), its slope, and minus its curvature."""
    odds = np.exp(-np.abs(x))
    likelier = 1 / (1 + odds)
    rarer = odds * likelier
    return np.minimum(x, 0) - np.log1p(odds), np.where(x > 0, rarer, likelier), rarer * likelier


def level_chances(logits: Floats) -> Floats:
    """``[level, row]``, from the log odds ``[cut, row]`` of each later level or a higher one."""
    ends = np.full((1, logits.shape[1]), np.inf)
    upper, lower = np.vstack([ends, logits]), np.vstack([logits, -ends])
    return scipy.special.expit(upper) * scipy.special.expit(-lower) * -np.expm1(lower - upper)


class OrdinalFit(LevelsFit):
    """Its coefficients are the slopes, and then for each level but the first the log odds of it or a higher one."""

    def __init__(self, x: Floats, level: Ints, weights: Floats, n_levels: int) -> None:
        """The design ``x`` has no constant column."""
        self.is_present = sums_at(level, weights, n_levels) > 0
        z, basis = standardize(np.vstack([np.ones(len(level)), x]), has_intercept=True)
        rank = np.cumsum(self.is_present) - 1
        likelihood = ProportionalOdds(z, rank[level], weights, int(self.is_present.sum()))
        # A level that no one is in has no cut below it, and nor has the lowest that anyone is in.
        self.has_cut = (self.is_present & (rank > 0))[1:]
        basis = _with_cuts(basis, likelihood.n_own)
        self._climb(likelihood, basis.among(np.append(np.ones(len(x), dtype=bool), self.has_cut)))

    def chances(self, design: Floats) -> tuple[Floats, list[Floats]]:
        width, cuts = design.shape[1], np.flatnonzero(self.has_cut) + design.shape[1]
        values = self.basis.transform @ self.gamma
        logits = values[cuts, None] + design @ values[:width]
        chances, density = level_chances(logits), scipy.special.expit(logits) * scipy.special.expit(-logits)
        slopes: list[Floats] = [np.zeros((len(design), len(values))) for _ in chances]
        for at, cut in enumerate(cuts):
            for level, sign in ((at, -1), (at + 1, 1)):
                slopes[level][:, :width] += sign * density[at, :, None] * design
                slopes[level][:, cut] = sign * density[at]
        return chances, slopes


def _with_cuts(basis: Basis, n_own: int) -> Basis:
    """Each cut is the intercept plus its own shift, and so moves with the intercept when columns are centred."""
    whole, width = basis.repeated(1, n_own), len(basis.kept)
    order = np.r_[1:width, 0, width : width + n_own]
    mix = np.eye(width + n_own)[order]
    mix[width:, 0] = 1
    return Basis(
        mix @ whole.transform, whole.kept[order], mix @ whole.scaling[:, order], whole.aliases[order]
    )
