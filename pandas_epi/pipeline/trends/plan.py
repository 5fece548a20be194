"""The trend that the user asked for, checked against the periods of the whole frame."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.periods import SAME_TIME, Periods
from pandas_epi.errors import InputError, LimitError, check_choice
from pandas_epi.pipeline.options import check_whole
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.trends import joinpoints as searches
from pandas_epi.stats.trends.lines import METHODS
from pandas_epi.stats.trends.shapes import Season

_FEWEST_EACH_SIDE = 3


@dataclass(frozen=True)
class Plan:
    periods: Periods
    method: str
    season: Season | None
    # "given", "search" or "bic" for joinpoints; else empty.
    joinpoint_method: str
    # The levels at which given joinpoints or the interruption fall, and the number of joinpoints to search for.
    given: Ints
    n_searched: int
    is_interrupted: bool

    @property
    def are_bends_estimated(self) -> bool:
        return self.joinpoint_method in ("search", "bic")

    @property
    def fewest_periods(self) -> int:
        """Enough to leave a degree of freedom."""
        n_seasonal = len(self.season.waves) if self.season else 0
        if self.n_searched:
            return searches.fewest_periods(self.n_searched) + n_seasonal
        return n_seasonal + (2 * _FEWEST_EACH_SIDE if self.is_interrupted else 3 + len(self.given))

    def suits(self, years: Floats) -> Mask:
        """For ``[series, period]``: whether each has periods enough on both sides of the given bends."""
        bends = self.periods.years[self.given]
        before, after = (years[..., None] < bends).sum(axis=1), (years[..., None] > bends).sum(axis=1)
        if self.is_interrupted:
            return (np.minimum(before, years.shape[1] - before) >= _FEWEST_EACH_SIDE).all(axis=1)
        return (np.minimum(before, after) > 0).all(axis=1)


def plan_trend(
    periods: Periods, method: str | None, joinpoints: Any, interruption: Any, season: float | None
) -> Plan:
    is_interrupted = interruption is not None
    usual = "prais_winsten" if is_interrupted else "weighted"
    method = check_choice("method", usual if method is None else method, METHODS)
    kind, given, count = _read_joinpoints(periods, joinpoints)
    if is_interrupted and kind:
        raise InputError(
            "An interruption is a joinpoint with a jump. Pass interruption= or joinpoints=, not both."
        )
    length, cycle = len(periods.years), _season_of(periods, season)
    if is_interrupted:
        periods, at = _read_interruption(periods, interruption)
        given = [at]
    plan = Plan(
        periods,
        method,
        cycle,
        kind,
        np.array(given, dtype=np.intp),
        count,
        is_interrupted,
    )
    if length < plan.fewest_periods:
        asked = f"joinpoints={count}" if count else "This trend"
        advice = "Ask for fewer; to name a period, pass it in a list." if count else "Use a longer series."
        raise InputError(
            f"{asked} needs at least {plan.fewest_periods:,} periods, but {periods.name!r} has {length:,}. {advice}"
        )
    is_too_long = length > searches.MOST_SEARCHED_PERIODS
    if plan.are_bends_estimated and (
        is_too_long or searches.n_choices(length, count) > searches.MOST_CHOICES
    ):
        raise LimitError(
            f"A search for joinpoints takes up to {searches.MOST_SEARCHED_PERIODS:,} periods and "
            f"{searches.MOST_CHOICES:,} ways to place them, and {length:,} periods are too many for this one. Ask for "
            "fewer joinpoints, list them, or use longer periods."
        )
    return plan


def _read_joinpoints(periods: Periods, joinpoints: Any) -> tuple[str, list[int], int]:
    if isinstance(joinpoints, str):
        check_choice("joinpoints", joinpoints, ("bic",), " (or a number, or a list of periods)")
        return "bic", [], 0
    if not pd.api.types.is_list_like(joinpoints):
        count = 0 if joinpoints is None else check_whole("joinpoints", joinpoints, 0)
        return ("search" if count else ""), [], count
    given = []
    for value in joinpoints:
        distance = np.abs(periods.years - periods.time_of(value, "joinpoints"))
        at = int(distance.argmin())
        if distance[at] > SAME_TIME or at in (periods.years.argmin(), periods.years.argmax()):
            raise InputError(
                f"joinpoints has {value!r}, but each must be one of the periods between the first and the last. "
                f"{periods.describe()}."
            )
        if at in given:
            raise InputError(f"joinpoints gives the period {periods.labels[at]} twice. List each once.")
        given.append(at)
    return ("given" if given else ""), sorted(given, key=periods.years.__getitem__), 0


def _read_interruption(periods: Periods, value: Any) -> tuple[Periods, int]:
    """It stays where it is named even if no row has that period, so that other groups' rows can't move it."""
    with_it, at = periods.including(value, "interruption")
    is_after = periods.years >= with_it.years[at]
    if is_after.all() or not is_after.any():
        raise InputError(
            f"interruption={value!r} is not inside the series: {periods.describe()}. Name the first period after "
            "the change."
        )
    if min(is_after.sum(), (~is_after).sum()) < _FEWEST_EACH_SIDE:
        raise InputError(
            f"interruption={value!r} leaves {(~is_after).sum():,} of the periods before it and {is_after.sum():,} "
            f"after, but each side needs at least {_FEWEST_EACH_SIDE}. Use a longer series, or shorter periods."
        )
    return with_it, at


def _season_of(periods: Periods, season: float | None) -> Season | None:
    if season is None:
        return None
    if periods.per_year != 1 or len(periods.years) < 2:
        return Season(season, 1.0)
    step = float(np.quantile(np.diff(np.sort(periods.years)), 0.5, method="lower"))
    # A year is a little over 52 weeks, and a season of 52 would drift.
    if abs(season * step - 1) < 0.03:
        return Season(season, 1.0)
    if season * step > 1:
        raise InputError(
            f"season={season:g} is the number of periods in a cycle, but {periods.name!r} has about "
            f"{1 / step:.3g} a year. Pass that number, or leave season= out."
        )
    return Season(season, season * step)
