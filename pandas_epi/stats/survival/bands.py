"""Follow-up cut where it crosses the bands of some time scales."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, Mask


class Scale(NamedTuple):
    """Its bands change ``cuts`` days after each person's ``origin``, which is NaN where it is not known."""

    origin: Floats
    cuts: Floats


class Pieces(NamedTuple):
    person: Ints
    # On each scale; −1 where it is not known.
    bands: list[Ints]
    days: Floats
    is_last: Mask


def bands_reached(start: Floats, end: Floats, scale: Scale) -> tuple[Ints, Ints]:
    """The first and last band of each person whose origin is known."""
    is_known = ~np.isnan(scale.origin)
    first = np.searchsorted(scale.cuts, (start - scale.origin)[is_known], side="right")
    return first, np.maximum(first, np.searchsorted(scale.cuts, (end - scale.origin)[is_known]))


def cut_follow_up(
    start: Floats, end: Floats, scales: Sequence[Scale], tolerance: float = 0.0
) -> Iterator[Pieces]:
    """Everyone's first piece, then the second piece of those who have one, and so on.

    A piece that ends on a cut is the last, so an event on that day stays with the time that led to it. A time within
    ``tolerance`` of a cut is on it.
    """
    person, now = np.arange(len(start)), start
    origins = [scale.origin for scale in scales]
    # Band −1 reaches the last of these, and so never ends.
    uppers = [np.append(scale.cuts, np.inf) for scale in scales]
    bands = [
        np.where(np.isnan(origin), -1, np.searchsorted(scale.cuts, start + tolerance - origin, side="right"))
        for origin, scale in zip(origins, scales, strict=True)
    ]
    while len(person):
        edges = [origin + upper[band] for origin, upper, band in zip(origins, uppers, bands, strict=True)]
        until = np.fmin.reduce([end, *edges])
        goes_on = until + tolerance < end
        until = np.where(goes_on, until, end)
        yield Pieces(person, bands, until - now, ~goes_on)
        bands = [
            (band + (edge <= until + tolerance))[goes_on] for band, edge in zip(bands, edges, strict=True)
        ]
        origins = [origin[goes_on] for origin in origins]
        person, now, end = person[goes_on], until[goes_on], end[goes_on]
