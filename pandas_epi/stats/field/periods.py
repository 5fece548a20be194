"""Calendar periods, numbered from 1970. Times are seconds since then, on the local clock."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, Mask

DAY = 86_400
# The first day of a week, in days from Thursday 1 January 1970.
_WEEK_STARTS = {"week": -3, "epiweek": -4}
_UNITS = {"month": "M", "year": "Y"}
NAMED = ("day", *_WEEK_STARTS, *_UNITS)


@dataclass(frozen=True)
class Periods:
    name: str
    # For those of one length: that, and when one of them starts.
    length: int = 0
    origin: int = 0

    @classmethod
    def named(cls, name: str) -> "Periods":
        if name in _WEEK_STARTS:
            return cls(name, 7 * DAY, _WEEK_STARTS[name] * DAY)
        return cls(name, DAY if name == "day" else 0)

    def number(self, seconds: Ints) -> Ints:
        if self.length:
            return (seconds - self.origin) // self.length
        return seconds.astype("datetime64[s]").astype(f"datetime64[{_UNITS[self.name]}]").astype(np.int64)

    def start(self, numbers: Ints) -> Any:
        if self.length:
            return (self.origin + numbers * self.length).astype("datetime64[s]")
        return numbers.astype(f"datetime64[{_UNITS[self.name]}]").astype("datetime64[s]")

    def labels(self, numbers: Ints) -> list[str]:
        starts = self.start(numbers)
        if self.name in _WEEK_STARTS:
            # A week belongs to the year that has four or more of its days, and so its middle one.
            middle = starts.astype("datetime64[D]") + np.timedelta64(3, "D")
            year = middle.astype("datetime64[Y]")
            week = (middle - year).astype(np.int64) // 7 + 1
            return [f"{each}-W{number:02}" for each, number in zip(year, week, strict=True)]
        finest = next(unit for unit, size in (("D", DAY), ("m", 60), ("s", 1)) if self.length % size == 0)
        unit: Any = _UNITS.get(self.name, finest)
        return [text.replace("T", " ") for text in np.datetime_as_string(starts, unit)]


def stray_dates(days: Floats, cases: Floats, period_days: float) -> Mask:
    """Of distinct days in order: a few that lie far beyond a long gap, as a mistyped year does."""
    reached, total = np.cumsum(cases), cases.sum()
    # Counting inward keeps the extremes out of a small outbreak's core.
    outer = min(np.ceil(0.1 * total), (total - 1) // 2)
    low, middle, high = np.searchsorted(reached, [outer + 1, (total + 1) // 2, total - outer])
    long_gap = max(3 * (days[high] - days[low]), 300, min(100 * period_days, 50 * 365))
    run = np.cumsum(np.diff(days, prepend=days[0]) > long_gap)
    return (run != run[middle]) & (np.bincount(run, cases)[run] <= max(2, 0.02 * total))
