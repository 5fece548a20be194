"""Which columns each row misses, as the analyses would see it."""

from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from pandas_epi.data.contents.codes import Ints, Mask
from pandas_epi.data.contents.kinds import Kind
from pandas_epi.data.contents.tally import number_combinations
from pandas_epi.data.source import Source
from pandas_epi.errors import InputError


def patterns_of_gaps(source: Source, names: Sequence[Hashable]) -> tuple[Ints, NDArray[np.bool_]]:
    """Each row's pattern, and ``[pattern, column]`` for whether that misses the column."""
    gaps = [_gaps(source, name) for name in names]
    pattern, example = number_combinations([each.view(np.uint8) for each in gaps], [2] * len(gaps))
    return pattern, np.transpose([each[example] for each in gaps])


def unknown_levels(source: Source, name: Hashable) -> list[str]:
    """The categories that look like missing values, which analyses keep as levels."""
    is_measured = source.content(name).kind in (Kind.NUMBER, Kind.DATE, Kind.DURATION)
    return [] if is_measured else source.levels(name).unknown


def _gaps(source: Source, name: Hashable) -> Mask:
    column, kind = source.column(name), source.content(name).kind
    if column.dtype.kind in "mM":
        return column.isna().to_numpy()
    if kind is not Kind.DATE:
        try:
            return source.gaps(name)
        except InputError:
            # A value such as "<0.5" stops a model, but it is not missing.
            pass
    levels = source.levels(name)
    return np.append(np.isin(levels.labels, levels.unknown), True)[source.level_of_rows(name)]
