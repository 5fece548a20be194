"""A measurement's values over the whole frame, before groups or missing values in other columns split it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from pandas_epi.data.binned import Bins
from pandas_epi.data.contents.amounts import read_frequencies, read_numbers
from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.contents.patterns import Hidden, hidden_column
from pandas_epi.data.source import Source
from pandas_epi.data.split import SplitSource
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError


@dataclass(frozen=True)
class Distribution:
    """Frequencies count as that many rows. A survey's weights don't, since it is the sample that must fill a curve."""

    # The distinct values in order, and the people at or under each.
    values: Floats
    cumulative: Floats

    def around(self, shares: Sequence[float]) -> tuple[Floats, Floats, Floats]:
        """The values on either side of each quantile, and how far it is from the first to the second."""
        # Rounding keeps a rank that is whole from falling just short of it.
        rank = np.round((self.cumulative[-1] - 1) * np.asarray(shares), 8)
        below, above = (
            self.values[np.searchsorted(self.cumulative, each, side="right")]
            for each in (np.floor(rank), np.ceil(rank))
        )
        return below, above, rank % 1

    def quantiles(self, shares: Sequence[float]) -> Floats:
        below, above, part = self.around(shares)
        return below + part * (above - below)


def distribution_of(study: Study, name: Hashable, exact_at: Sequence[float] = ()) -> Distribution:
    """An engine's many values come back in narrow bins, except around the quantiles ``exact_at``."""
    source = study.source
    if not isinstance(source, SplitSource):
        return _counted(study, source, name)
    if not (source.is_measurement(name) and source.is_fine([name])):
        return _counted(study, source.part([name]), name)
    bins = Bins.of(source, name, [])
    rough = _counted(study, bins.part(source, []), name)
    if not len(exact_at):
        return rough
    below, above, _ = rough.around(exact_at)
    return _counted(study, bins.part(source, [], [*below, *above]), name)


def _counted(study: Study, source: Source, name: Hashable) -> Distribution:
    values, repeats = source.numbers(name, "Term"), hidden_column(source.frame, Hidden.REPEATS)
    people = np.ones(len(values)) if repeats is None else repeats * 1.0
    for role, column in (("Weights", study.weights), ("Trials", study.trials)):
        if column is not None:
            people *= read_frequencies(source.column(column), column, role)
    if study.survey:
        weights = study.survey.weights
        people *= read_numbers(source.column(weights), weights, "Survey weights") > 0
    is_used = (people > 0) & ~np.isnan(values)
    if not is_used.any():
        raise InputError(f"No usable rows: no one has a value of {name!r}. Check that column.")
    values, people = values[is_used], people[is_used]
    if (people == 1).all():
        distinct, people = np.unique(values, return_counts=True)
    else:
        distinct, place = np.unique(values, return_inverse=True)
        people = np.bincount(place, people)
    return Distribution(distinct, np.cumsum(people, dtype=float))
