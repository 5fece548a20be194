"""The slope, relative and concentration indices of inequality, for many groups at once.

People are ranked from 0 to 1 within their group, with ties at their midpoint. A sample's ranks are estimates, since
each person moves everyone else's, so influence values have a part for that.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats, Ints, Mask, sums_at

SLOPE, RELATIVE, CONCENTRATION = INDICES = ("slope_index", "relative_index", "concentration_index")
_MOST_STEPS, _MOST_HALVINGS = 100, 40
# Newton's method squares its error, so after a step this small only rounding is left.
_LAST_STEP = 1e-8


@dataclass(frozen=True)
class Ladder:
    """A rung is one position in one group. Rungs are in order of group, and then of position."""

    group: Ints
    size: int
    # Each cell's rung, and the outcome of its people.
    rung: Ints
    outcome: Floats
    is_logistic: bool

    def per_group(self, values: Floats) -> Floats:
        return sums_at(self.group, values, self.size)

    def per_rung(self, values: Floats) -> Floats:
        return sums_at(self.rung, values, len(self.group))

    def up_to_midpoint(self, values: Floats) -> Floats:
        """For each rung: the sum over its group's lower rungs, and half its own."""
        # One running total serves all the groups, so none may be large or missing beside the others.
        values = np.where(np.isfinite(values), values, 0.0)
        scale = np.maximum(self.per_group(np.abs(values)), np.finfo(float).tiny)[self.group]
        shares = values / scale
        totals = self.per_group(shares)
        return (np.cumsum(shares) - shares / 2 - (np.cumsum(totals) - totals)[self.group]) * scale

    def span(self, is_held: Mask) -> tuple[Floats, Floats]:
        """Each group's first and last of some rungs. Where it has none, the first is after the last."""
        first, last, held = np.full(self.size, np.inf), np.full(self.size, -np.inf), np.flatnonzero(is_held)
        np.minimum.at(first, self.group[held], held * 1.0)
        np.maximum.at(last, self.group[held], held * 1.0)
        return first, last


class Gradient:
    """The outcome along the ranks, where each cell stands for ``mass`` people."""

    def __init__(self, ladder: Ladder, mass: Floats) -> None:
        self.ladder, self.mass = ladder, mass
        self.people, self.sums = ladder.per_rung(mass), ladder.per_rung(mass * ladder.outcome)
        self.population, self.total = ladder.per_group(self.people), ladder.per_group(self.sums)
        self.mean = self.total / self.population
        # Ranks are kept less their mean, which is ½.
        self.rank = ladder.up_to_midpoint(self.people) / self.population[ladder.group] - 0.5
        self.has_ranks: Mask = ladder.per_group((self.people > 0) * 1.0) > 1
        self.is_separated = self._is_separated()
        self.line = self._logistic_line() if ladder.is_logistic else self._linear_line()

    @cached_property
    def has_negatives(self) -> Mask:
        """A ratio or a share of the total means nothing on a scale that has no true zero."""
        ladder = self.ladder
        return ladder.per_group(ladder.per_rung((ladder.outcome < 0) * 1.0)) > 0

    @cached_property
    def ends(self) -> Floats:
        """``[end, group]``: the fitted outcome at ranks 0 and 1."""
        return self._fitted(self.line[0] + np.array([[-0.5], [0.5]]) * self.line[1])

    def index(self, name: str) -> Floats:
        """Each group's, and for the relative index its logarithm."""
        low, high = self.ends
        if name == SLOPE:
            return high - low
        if name == RELATIVE:
            return np.where((low > 0) & (high > 0) & ~self.has_negatives, np.log(high / low), np.nan)
        found = 2 * self.ladder.per_group(self.sums * self.rank) / self.total
        return np.where(self.has_ranks & ~self.has_negatives, found, np.nan)

    def influence(self, name: str, has_known_ranks: bool = False) -> Floats:
        """Each cell's on its group's `index`."""
        ladder, group, rung = self.ladder, self.ladder.group, self.ladder.rung
        if name == CONCENTRATION:
            own = ladder.outcome * self.loading(name)[rung]
            by_rank = 2 * self.sums / self.total[group]
        else:
            fitted, loading = self._fitted(self._along(self.line)), self.loading(name)
            own = (ladder.outcome - fitted[rung]) * loading[rung]
            by_rank = self._direction(name)[1][group] * (self.sums - self.people * fitted)
            by_rank -= loading * self.people * self.unit_variance * self.line[1][group]
        if has_known_ranks:
            return self.mass * own
        # One more person raises the ranks above theirs, and lowers every rank in proportion to it.
        moved = ladder.per_group(by_rank * (0.5 - self.rank))[group] - ladder.up_to_midpoint(by_rank)
        return self.mass * (own + (moved / self.population[group])[rung])

    def loading(self, name: str) -> Floats:
        """How much an index moves with the sum of the outcome on each rung."""
        if name == CONCENTRATION:
            return (2 * self.rank - self.index(name)[self.ladder.group]) / self.total[self.ladder.group]
        return self._along(self._direction(name))

    @cached_property
    def unit_variance(self) -> Floats:
        """Of one person's outcome on each rung, going by the model and up to a constant."""
        return self._slope_of_link(self._fitted(self._along(self.line)))

    def _direction(self, name: str) -> Floats:
        """The inverse of the information, times the index's derivatives by the intercept and the slope."""
        low, high = self._slope_of_link(self.ends) / (self.ends if name == RELATIVE else 1)
        return self._solve(self.people * self.unit_variance, np.array([high - low, (high + low) / 2]))

    def _fitted(self, values: Floats) -> Floats:
        return scipy.special.expit(values) if self.ladder.is_logistic else values

    def _slope_of_link(self, fitted: Floats) -> Floats:
        return fitted * (1 - fitted) if self.ladder.is_logistic else np.ones_like(fitted)

    def _along(self, line: Floats) -> Floats:
        return line[0][self.ladder.group] + line[1][self.ladder.group] * self.rank

    def _scores(self, residuals: Floats) -> Floats:
        return np.array([self.ladder.per_group(residuals), self.ladder.per_group(residuals * self.rank)])

    def _solve(self, weights: Floats, right: Floats) -> Floats:
        """Each group's two normal equations, taken about the weighted mean rank so that no digits cancel."""
        total, moment = self._scores(weights)
        centre = moment / total
        spread = self.ladder.per_group(weights * (self.rank - centre[self.ladder.group]) ** 2)
        slope = (right[1] - centre * right[0]) / spread
        return np.array([right[0] / total - centre * slope, slope])

    def _is_separated(self) -> Mask:
        """Whether no event is ranked above a non-event, or none below one, so that the logistic slope is infinite."""
        ladder = self.ladder
        if not ladder.is_logistic:
            return np.zeros(ladder.size, dtype=bool)
        events, others = ladder.span(self.sums > 0), ladder.span(self.people > self.sums)
        return (events[1] <= others[0]) | (others[1] <= events[0])

    def _linear_line(self) -> Floats:
        residuals = self.sums - self.people * self.mean[self.ladder.group]
        slope = self._solve(self.people, self._scores(residuals))[1]
        return np.where(self.has_ranks, [self.mean, slope], np.nan)

    def _logistic_line(self) -> Floats:
        """The intercept and slope of every group, by one vectorised Newton iteration."""

        def log_likelihood(line: Floats) -> Floats:
            logit = self._along(line)
            return self.ladder.per_group(self.sums * logit - self.people * np.logaddexp(0, logit))

        start = [scipy.special.logit(self.mean), np.zeros(self.ladder.size)]
        line = np.where(self.is_separated, np.nan, start)
        for _ in range(_MOST_STEPS):
            risk, floor = self._fitted(self._along(line)), log_likelihood(line) * (1 + 1e-10)
            step = self._solve(self.people * risk * (1 - risk), self._scores(self.sums - self.people * risk))
            is_moving = (np.abs(step) > _LAST_STEP * (1 + np.abs(line))).any(axis=0)
            if not is_moving.any():
                return line + step
            for _ in range(_MOST_HALVINGS):
                if not (is_worse := log_likelihood(line + step) < floor).any():
                    break
                step[:, is_worse] /= 2
            line = line + step
        return np.where(is_moving, np.nan, line)
