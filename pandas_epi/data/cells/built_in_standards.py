"""The built-in standard populations, and their age bands matched to the data's."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from pandas_epi.data.cells.counts import Combinations, Counts
from pandas_epi.data.contents.ages import Ages, read_ages
from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.contents.levels import Levels
from pandas_epi.errors import InputError, check_choice


class Population(NamedTuple):
    # The age at which each band starts. The last band is open.
    starts: tuple[int, ...]
    sizes: tuple[float, ...]


# fmt: off
POPULATIONS = {
    # Ahmad et al. (2001), Age standardization of rates: a new WHO standard. GPE Discussion Paper 31. These are its
    # percentages, which add up to 100.035.
    "who": Population(
        tuple(range(0, 101, 5)),
        (8.86, 8.69, 8.60, 8.47, 8.22, 7.93, 7.61, 7.15, 6.59, 6.04, 5.37, 4.55, 3.72, 2.96, 2.21, 1.52, 0.91, 0.44,
         0.15, 0.04, 0.005),
    ),
    # Segi (1960), as modified by Doll, Payne and Waterhouse (1966) for Cancer Incidence in Five Continents.
    "segi": Population(
        tuple(range(0, 86, 5)),
        (12000, 10000, 9000, 9000, 8000, 8000, 6000, 6000, 6000, 6000, 5000, 4000, 4000, 3000, 2000, 1000, 500, 500),
    ),
    # Eurostat (2013), Revision of the European Standard Population.
    "european": Population(
        (0, 1, *range(5, 96, 5)),
        (1000, 4000, 5500, 5500, 5500, 6000, 6000, 6500, 7000, 7000, 7000, 7000, 6500, 6000, 5500, 5000, 4000, 2500,
         1500, 800, 200),
    ),
    # The standard million from the Census Bureau's projection P25-1130 (Day 1996; Anderson and Rosenberg 1998).
    "us2000": Population(
        (0, 1, *range(5, 86, 5)),
        (13818, 55317, 72533, 73032, 72169, 66478, 64529, 71044, 80762, 81851, 72118, 62716, 48454, 38793, 34264,
         31773, 26999, 17842, 15508),
    ),
}
# fmt: on
# A last band that is closed at this age or later, as pd.cut makes it, leaves out almost no one.
_AS_GOOD_AS_OPEN = 100


@dataclass(frozen=True)
class AgeStrata(Combinations):
    """Strata that are each one or more whole bands of a built-in standard."""

    standard: str
    sizes: Floats
    # The unbroken ranges of age that they cover.
    ranges: list[str]
    # Where the data are single years, the bands at the ends of those ranges that lack their first or last year.
    incomplete: list[str]


def on_standard_bands(counts: Counts, standard: object) -> Counts:
    """For a built-in standard, the counts with ages that share one of its bands in one stratum."""
    if not isinstance(standard, str) or isinstance(counts.strata, AgeStrata):
        return counts
    name = check_choice("standard", standard, POPULATIONS, " (or a dict, Series or DataFrame of your own)")
    if len(counts.strata.levels) != 1:
        raise InputError(
            f"standard={name!r} is by age alone, so strata must be the one column of ages, not "
            f"{counts.strata.name!r}. Put other columns in by=, or give a standard of your own."
        )
    (levels,), (codes,) = counts.strata.levels, counts.strata.codes
    population, every = POPULATIONS[name], read_ages(levels)
    ages = [every[code] for code in codes]
    edges = [*population.starts, math.inf]
    spans = [(bisect_right(edges, each.start) - 1, bisect_left(edges, each.stop)) for each in ages]
    bands = sorted(set(spans))
    whole = [Ages(edges[first], edges[last]) for first, last in bands]
    place = {band: at for at, band in enumerate(bands)}
    band_of = np.array([place[span] for span in spans], dtype=np.intp)

    members: list[dict[Ages, int]] = [{} for _ in bands]
    for each, at, code in zip(ages, band_of, codes, strict=True):
        members[at][each] = code
    ranges = _joined(whole)
    incomplete = [
        band.label
        for band, own in zip(whole, members, strict=True)
        if _is_incomplete(band, own, ranges, levels, name)
    ]
    labels = [band.label for band in whole]
    strata = AgeStrata(
        [Levels(levels.name, pd.Index(labels, dtype=object), declares_order=True, text=labels)],
        [np.arange(len(bands))],
        name,
        np.array([sum(population.sizes[first:last]) for first, last in bands], dtype=float),
        [each.label for each in ranges],
        incomplete,
    )
    return replace(counts, strata=strata, stratum=band_of[counts.stratum])


def _is_incomplete(band: Ages, own: dict[Ages, int], ranges: list[Ages], levels: Levels, name: str) -> bool:
    """Bands must fill the standard's. Single years need not, since a sample may have no one of some age."""
    covered = _joined(sorted(own))
    start, stop = covered[0].start, covered[-1].stop
    if all(each.stop - each.start == 1 for each in own):
        return any(
            start > band.start == each.start or stop < band.stop == each.stop < math.inf for each in ranges
        )
    is_open = math.isinf(band.stop) and stop >= _AS_GOOD_AS_OPEN
    if len(covered) == 1 and start == band.start and (stop == band.stop or is_open):
        return False
    label = levels.labels[own[min(own) if start > band.start else max(own)]]
    starts = POPULATIONS[name].starts
    advice = (
        "With pd.cut, pass right=False."
        if label.endswith("]")
        else "Regroup the ages, leave those rows out, or give a standard of your own."
    )
    raise InputError(
        f"The age band {label!r} of {levels.name!r} cuts a band of standard={name!r}, whose bands start at "
        f"{', '.join(map(str, starts[:4]))} and so on up to {starts[-1]}+. {advice}"
    )


def _joined(ages: list[Ages]) -> list[Ages]:
    """Ages in order, with neighbours made into one range."""
    ranges: list[Ages] = []
    for each in ages:
        if ranges and ranges[-1].stop == each.start:
            each = Ages(ranges.pop().start, each.stop)
        ranges.append(each)
    return ranges
