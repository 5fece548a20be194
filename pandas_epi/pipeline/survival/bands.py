"""Bands of age, calendar period and time since entry, and each person's follow-up within them."""

import numbers
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.contents.codes import BLOCK_ROWS
from pandas_epi.data.dated import Dated
from pandas_epi.data.timeline import CALENDAR_YEARS, DAYS_IN_YEAR
from pandas_epi.errors import InputError, LimitError
from pandas_epi.progress import track
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.survival.bands import Pieces, Scale, bands_reached, cut_follow_up

MOST_CUTS = 10_000
# The size of a result is judged from about this many people.
_SAMPLE = 100_000


@dataclass(frozen=True)
class Bands:
    """``name`` is the argument's: age, period or follow_up."""

    name: str
    cuts: list[float]
    labels: list[str]

    @classmethod
    def of(cls, name: str, given: Any) -> "Bands":
        cuts = _checked(name, given)
        is_whole = all(cut.is_integer() for cut in cuts)

        def label(low: float, high: float) -> str:
            if not is_whole:
                return f"{low:.6g}-<{high:.6g}"
            return f"{low:.0f}" if high == low + 1 else f"{low:.0f}-{high - 1:.0f}"

        labels = [f"<{cuts[0]:.6g}", *(label(*pair) for pair in pairwise(cuts)), f"{cuts[-1]:.6g}+"]
        # No one is under 0.
        return cls(name, cuts[1:], labels[1:]) if cuts[0] == 0 else cls(name, cuts, labels)

    def scale(self, dated: Dated, rows: Ints) -> Scale:
        if self.name == "period" and dated.has_even_years:
            return Scale(np.zeros(len(rows)), (np.array(self.cuts) - 1970) * DAYS_IN_YEAR)
        if self.name == "period":
            new_years = (
                (np.array(self.cuts, dtype=np.int64) - 1970).astype("datetime64[Y]").astype("datetime64[D]")
            )
            return Scale(np.zeros(len(rows)), new_years.astype(float))
        origin = dated.birth if self.name == "age" else dated.start
        assert origin is not None
        return Scale(origin[rows], np.array(self.cuts) * DAYS_IN_YEAR)

    def column(self, codes: Ints) -> Any:
        return pd.Categorical.from_codes(codes, dtype=pd.CategoricalDtype(self.labels, ordered=True))


def pieces_of(dated: Dated, bands: list[Bands]) -> Iterator[Pieces]:
    """Of the complete rows, a block of people at a time. Each piece's person is their row in the frame."""
    for first in track(range(0, len(dated.start), BLOCK_ROWS), "splitting"):
        rows = first + np.flatnonzero(dated.is_complete[first : first + BLOCK_ROWS])
        for pieces in cut_follow_up(
            dated.start[rows], dated.end[rows], [each.scale(dated, rows) for each in bands], dated.tolerance
        ):
            yield pieces._replace(person=rows[pieces.person])


def size_of_split(dated: Dated, bands: list[Bands]) -> tuple[int, int]:
    """About how many times follow-up is cut, and how many combinations of bands it could reach."""
    complete = np.flatnonzero(dated.is_complete)
    rows = complete if len(complete) <= _SAMPLE else np.random.default_rng(0).choice(complete, _SAMPLE)
    cuts, combinations = 0, 1
    for each in bands:
        first, last = bands_reached(dated.start[rows], dated.end[rows], each.scale(dated, rows))
        cuts += int((last - first).sum())
        combinations *= int(last.max() - first.min() + 1) if len(first) else 1
    return cuts * len(complete) // max(len(rows), 1), combinations


def _checked(name: str, given: Any) -> list[float]:
    listed = list(islice(given, MOST_CUTS + 1)) if pd.api.types.is_list_like(given) else [given]
    if len(listed) > MOST_CUTS:
        raise LimitError(f"{name} has over {MOST_CUTS:,} cuts, which is the limit. Use wider bands.")
    are_numbers = all(isinstance(cut, numbers.Real) and not isinstance(cut, bool) for cut in listed)
    # The outer bands are open anyway.
    cuts: Floats = np.array([cut for cut in listed if are_numbers and cut != np.inf], dtype=float)
    if not (len(cuts) and cuts[0] >= 0 and (np.diff(cuts) > 0).all()):
        raise InputError(
            f"{name} must be rising numbers of years from 0 up, at which new bands begin, not {given!r}."
        )
    if name == "period" and ((cuts % 1).any() or cuts[0] < CALENDAR_YEARS[0] or cuts[-1] > CALENDAR_YEARS[1]):
        raise InputError(f"period must be whole calendar years, such as [2000, 2010], not {given!r}.")
    return cuts.tolist()
