"""Kaplan–Meier and Aalen–Johansen curves, many at once, with their steps end to end."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, Mask, cumulative, ratio_or_zero, remaining, sums_at
from pandas_epi.stats.keys import Keys
from pandas_epi.stats.survival.follow_up import FollowUp, shortest_reaching

# A product of fractions is ½ only up to rounding.
_NEAR_HALF = 1.5e-8


class Curves:
    """A step for each time at which someone enters or leaves a curve, after one for its start."""

    def __init__(self, follow_up: FollowUp, curve: Ints, size: int) -> None:
        self.follow_up, self.size = follow_up, size
        firsts, exits = follow_up.keys(np.arange(size), -1), follow_up.keys(curve, follow_up.exit)
        entries = exits[:0] if follow_up.entry is None else follow_up.keys(curve, follow_up.entry)
        self._keys = keys = Keys(np.concatenate([firsts, exits, entries]), size * follow_up.span)
        self.starts = keys.number(firsts)
        self.lasts = np.append(self.starts[1:], len(keys.distinct)) - 1
        self.curve, rank = np.divmod(keys.distinct, follow_up.span)
        self.time = np.append(0.0, follow_up.times)[rank]
        # Each row's steps.
        self.exit = keys.number(exits)
        self.entry = self.starts[curve] if follow_up.entry is None else keys.number(entries)

        people, length = follow_up.mass, len(rank)
        self.leaving = sums_at(self.exit, people, length)
        self.events = sums_at(self.exit, people * follow_up.is_event, length)
        self.competing = sums_at(self.exit, people * follow_up.is_competing, length)
        self.entering = np.zeros(length) if follow_up.entry is None else sums_at(self.entry, people, length)
        self.at_risk = remaining(self.leaving - self.entering, self.starts)
        if follow_up.weights is not None:
            # Fractional weights leave rounding error where no one stays on.
            rows = np.bincount(self.exit, minlength=length) - np.bincount(self.entry, minlength=length) * (
                follow_up.entry is not None
            )
            left = remaining(rows * 1.0, self.starts)
            self.at_risk = np.where(
                left == np.bincount(self.exit, minlength=length), self.leaving, self.at_risk
            )

    def weighted(self, weights: Floats) -> "Curves":
        """The same steps, with each of a row's people counting for its weight."""
        return Curves(replace(self.follow_up, weights=weights), self.curve[self.exit], self.size)

    def so_far(self, values: Floats | Mask) -> Floats:
        """Exactly 0 until there is something to add, whatever rounding the curves before have left."""
        values = np.asarray(values, dtype=float)
        return np.where(cumulative(values != 0, self.starts) > 0, cumulative(values, self.starts), 0.0)

    @property
    def lost(self) -> Floats:
        """Those censored less those who enter, so that a person's follow-up may be split over several rows."""
        return self.leaving - self.events - self.competing - self.entering

    def product_limit(self, failures: Floats) -> Floats:
        """The log of the chance of lasting past each step."""
        hazard = ratio_or_zero(failures, self.at_risk)
        hazard = np.where(self._spares(failures), hazard, np.sign(failures))
        logs = self.so_far(np.log1p(-np.where(hazard < 1, hazard, 0.0)))
        return np.where(self.so_far(hazard >= 1) > 0, -np.inf, logs)

    def greenwood(self, failures: Floats) -> Floats:
        """What each step adds to the variance of that log."""
        return np.where(self._spares(failures), failures / (self.at_risk * (self.at_risk - failures)), 0.0)

    def _spares(self, failures: Floats) -> Mask:
        return failures < self.at_risk * (1 if self.follow_up.weights is None else 1 - 1e-13)

    @cached_property
    def _log_survival(self) -> Floats:
        return self.product_limit(self.events + self.competing)

    @cached_property
    def survival(self) -> Floats:
        """Free of every event."""
        return np.exp(self._log_survival)

    @cached_property
    def survival_before(self) -> Floats:
        before = np.roll(self.survival, 1)
        before[self.starts] = 1
        return before

    @cached_property
    def jumps(self) -> Floats:
        """The risk of the event at each step."""
        return self.survival_before * ratio_or_zero(self.events, self.at_risk)

    @cached_property
    def _has_rivals(self) -> Mask:
        return self.so_far(self.competing * self.survival_before > 0) > 0

    @cached_property
    def risk(self) -> Floats:
        return np.where(self._has_rivals, self.so_far(self.jumps), np.abs(np.expm1(self._log_survival)))

    @cached_property
    def variance(self) -> Floats:
        """Of the risk, by the delta method. Until a competing event occurs, that is Greenwood's formula."""
        any_event, own, cross = self._variance_terms
        logs, risk = self.so_far(any_event), self.risk
        variance = self.survival**2 * logs
        if self._has_rivals.any():
            square = self.so_far(own + 2 * risk * cross + risk**2 * any_event)
            square += risk**2 * logs - 2 * risk * self.so_far(cross + risk * any_event)
            variance = np.where(self._has_rivals, square, variance)
        return np.where(risk > 0, np.maximum(variance, 0), 0.0)

    @cached_property
    def _variance_terms(self) -> tuple[Floats, Floats, Floats]:
        """At each step: from all the events there, from the jump itself, and from the two together."""
        cross = ratio_or_zero(self.jumps, self.at_risk)
        return (
            self.greenwood(self.events + self.competing),
            cross * (self.survival_before - self.jumps),
            cross,
        )

    @cached_property
    def effective_size(self) -> Floats:
        """Peto's: the people who, if no one were censored, would leave this many at risk."""
        alive = np.where(self.survival_before > 0, np.arange(len(self.time)), 0)
        return (self.at_risk / self.survival_before)[np.maximum.accumulate(alive)]

    def time_lost(self, until: float) -> tuple[Floats, Floats]:
        """For each curve, the area under its risk up to a time, and that area's variance."""
        width = np.maximum(until - self.time, 0)
        areas = width * self.jumps
        later = remaining(areas, self.starts) - areas
        any_event, own, cross = self._variance_terms
        terms = later**2 * (width > 0) * any_event + width**2 * own - 2 * later * width * cross
        area, variance = np.add.reduceat(areas, self.starts), np.add.reduceat(terms, self.starts)
        return area, np.where((area > 0) & (variance > (1e-7 * area) ** 2), variance, 0.0)

    def influence(self, step: int, rows: Ints) -> Floats:
        """On the risk at a step, of some rows of its curve."""
        first, follow_up = self.starts[self.curve[step]], self.follow_up
        steps = slice(first, step + 1)
        at_risk, failures = self.at_risk[steps], (self.events + self.competing)[steps]
        # How the risk moves with the event's hazard at each step, and with that of any event.
        gain = np.where(at_risk > 0, self.survival_before[steps] / at_risk, 0.0)
        loss = np.where(
            self._spares(self.events + self.competing)[steps],
            (self.risk[step] - self.risk[steps]) / (at_risk - failures),
            0.0,
        )
        expected = np.cumsum(ratio_or_zero(gain * self.events[steps] - loss * failures, at_risk))
        entry, leaving = (np.minimum(each[rows], step) - first for each in (self.entry, self.exit))
        is_event, is_any = follow_up.is_event[rows], (follow_up.is_event | follow_up.is_competing)[rows]
        own = (self.exit[rows] <= step) * (is_event * gain[leaving] - is_any * loss[leaving])
        return follow_up.mass[rows] * (own - expected[leaving] + expected[entry])

    def around(self, curve: Ints, time: Floats) -> tuple[Ints, Ints]:
        """The last step at or before each time, and the first at or after it, which may be past the curve's last."""
        follow_up = self.follow_up
        ranks = follow_up.rank_through(time), follow_up.rank_before(time)
        through, before = (self._keys.up_to(follow_up.keys(curve, rank)) for rank in ranks)
        last = self.lasts[curve]
        return through - 1, np.where(
            (before > last) & (self.time[last] > shortest_reaching(time)), last, before
        )

    def first(self, holds: Mask) -> Floats:
        """Each curve's first time at which something holds, or NaN."""
        return np.fmin.reduceat(np.where(holds, self.time, np.nan), self.starts)

    def halfway(self, falling: Floats) -> Floats:
        """When each curve reaches ½: the midpoint, where it stays there. NaN if it never does."""
        reaches, passes = self.first(falling <= 0.5 + _NEAR_HALF), self.first(falling < 0.5 - _NEAR_HALF)
        return (reaches + np.where(np.isnan(passes), self.time[self.lasts], passes)) / 2

    def halfway_error(self, falling: Floats, variance: Floats) -> Floats:
        """The median's standard error: that of the curve there, over the curve's slope (Collett 2015, section 2.5).

        The slope runs from the curve's last fall that leaves it at 55% or more, to its first that leaves it at 45% or
        less. A curve that never gets so low has no such error.
        """
        step = np.arange(len(falling))
        has_fallen = np.diff(falling, prepend=1.0) < 0
        has_fallen[self.starts] = True

        def first_step(holds: Mask) -> Ints:
            return np.minimum.reduceat(np.where(holds, step, self.lasts[self.curve]), self.starts)

        is_high = has_fallen & (falling >= 0.55 - _NEAR_HALF)
        before = np.maximum.reduceat(np.where(is_high, step, self.starts[self.curve]), self.starts)
        middle, after = first_step(falling <= 0.5 + _NEAR_HALF), first_step(falling <= 0.45 + _NEAR_HALF)
        # A curve's first step comes before its time starts.
        span = self.time[after] - np.maximum(self.time[before], 0)
        error = np.sqrt(variance[middle]) * span / (falling[before] - falling[after])
        return np.where(falling[after] <= 0.45 + _NEAR_HALF, error, np.nan)
