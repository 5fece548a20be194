"""A marker's values beside the true state, row by row."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.cells.row_amounts import read_amounts
from pandas_epi.data.contents.codes import Floats, Ints, Mask
from pandas_epi.data.contents.doubts import warn_of_order
from pandas_epi.data.contents.kinds import Kind
from pandas_epi.data.source import Source
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError


@dataclass(frozen=True)
class Marker:
    values: Floats
    # For ordered categories, whose values are 1…k.
    labels: list[str] | None = None


def read_marker(source: Source, name: Hashable) -> Marker:
    content = source.content(name)
    if content.is_numeric:
        return Marker(source.numbers(name, "Test"))
    if content.kind in (Kind.DATE, Kind.DURATION):
        raise InputError(
            f"Test {name!r} holds dates or durations, so its cutoffs would have no unit. Turn it into a number, as "
            "with duration / pd.Timedelta(days=1)."
        )
    levels, level = source.levels(name), source.level_of_rows(name)
    if levels.numbers is not None:
        return Marker(np.append(levels.numbers, np.nan)[level])
    numerals = levels.numerals
    if not levels.categorical and numerals.is_number.sum() == len(levels) - len(levels.unknown) > 1:
        return Marker(source.numbers(name, "Test"))
    warn_of_order(levels)
    if len(levels) and (content.kind not in (Kind.FLAG, Kind.ORDERED) or levels.unknown):
        raise InputError(
            f"Test {name!r} has {levels.describe()}, which are not all numbers or in an order. Make it an ordered "
            "categorical with pd.Categorical(..., categories=[...], ordered=True), and set unknown values to missing."
        )
    ranks = [levels.possible.index(label) + 1.0 for label in levels.labels]
    return Marker(np.append(ranks, np.nan)[level], levels.possible)


@dataclass(frozen=True)
class Tested:
    """The people who have a true state and some markers."""

    counts: Counts
    is_case: Mask
    is_other: Mask
    # Unless each row is one person.
    people: Floats | None

    def groups(self) -> Iterator[Ints | slice]:
        """The rows of each ``by`` group."""
        study, groups = self.counts.study, self.counts.groups
        if not study.by:
            yield slice(None)
            return
        group = groups.of_rows(study.source)
        order = np.argsort(group, kind="stable")
        yield from np.split(order, np.searchsorted(group[order], np.arange(len(groups))))[1:]


def read_tested(study: Study, markers: dict[Hashable, Marker]) -> Tested:
    source = study.source.among(study.exposures).complete_for(markers)
    (counts,) = count_cells(replace(study, source=source, exposures=[]))
    event, people = counts.event, read_amounts(counts.study, False).sums.get("people")
    sides = [
        source.rows_at(study.outcome, levels) for levels in (event.is_event, event.is_kept & ~event.is_event)
    ]
    for marker in markers.values():
        if np.isnan(marker.values.sum()):
            sides = [side & ~np.isnan(marker.values) for side in sides]
    if people is None:
        return Tested(counts, sides[0], sides[1], None)
    is_counted = (people[:] > 0) & (True if study.weights is None else ~source.gaps(study.weights))
    return Tested(counts, sides[0] & is_counted, sides[1] & is_counted, people[:] * 1.0)
