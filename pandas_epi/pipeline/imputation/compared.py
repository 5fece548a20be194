"""An imputed column's distribution as observed, and as each imputation filled it in."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pandas_epi.data.columns import column_list, position_of
from pandas_epi.data.contents.kinds import Kind, are_many
from pandas_epi.data.source import Source
from pandas_epi.errors import InputError, listing
from pandas_epi.pipeline.call import quiet
from pandas_epi.pipeline.imputation.imputations import Imputations
from pandas_epi.stats.arrays import Floats

_BINS = 200


@dataclass(frozen=True)
class Compared:
    """Categories have their ``levels`` and percentages. A measurement has its ``grid`` and densities along it."""

    observed: Floats
    # ``[imputation, level or point]``.
    imputed: Floats
    levels: list[str]
    grid: Floats
    # "date" where the grid is of days since 1970, or a duration's unit.
    unit: str = ""


def imputed_columns(imputations: Imputations, given: Any) -> list[Hashable]:
    """Those named, or else all that have imputed values."""
    observed, imputed = imputations._observed, [name for name, n in imputations.origin.n_imputed.items() if n]
    if observed is None:
        raise InputError(
            "These imputations came without the data as observed. Add those to the long frame as imputation 0."
        )
    if not imputed:
        raise InputError("No value was imputed, so there is nothing to draw.")
    names: list[Hashable] = [
        observed.columns[position_of(observed, name, "columns")] for name in column_list(observed, given)
    ]
    if stray := [name for name in names if name not in imputed]:
        raise InputError(f"{stray[0]!r} has no imputed values. Choose {listing(map(repr, imputed), 'or')}.")
    return names or imputed


@quiet
def compare(imputations: Imputations, name: Hashable) -> Compared:
    """The imputed values are what a completed frame has beyond the observed, whatever the order of its rows."""
    assert imputations._observed is not None
    observed, completed = (
        Source(imputations._observed),
        (Source(each.frame()) for each in imputations._as_made),
    )
    kind = observed.content(name).kind
    if kind in (Kind.DATE, Kind.DURATION) or observed.has_many_numbers(name, are_many):
        return _densities(observed, imputations, name, kind)
    known, every = _counts(observed, name), [_counts(source, name) for source in completed]
    # A marker of a missing value is a level only until it is imputed.
    levels = list(dict.fromkeys(label for own in every for label in own))
    if kind is Kind.NUMBER:
        levels.sort(key=float)
    counts = np.array([[own.get(label, 0) for label in levels] for own in (known, *every)], dtype=float)
    shares = 100 * _shares(np.vstack([counts[0], counts[1:] - counts[0]]))
    return Compared(shares[0], shares[1:], levels, np.zeros(0))


def _counts(source: Source, name: Hashable) -> dict[str, int]:
    labels, level = source.levels(name).labels, source.level_of_rows(name)
    return dict(zip(labels, np.bincount(level[level >= 0], minlength=len(labels)).tolist(), strict=True))


def _shares(counts: Floats) -> Floats:
    counts = np.maximum(counts, 0)
    return counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)


def _densities(observed: Source, imputations: Imputations, name: Hashable, kind: Kind) -> Compared:
    """All are smoothed alike, by Silverman's rule for the imputed values, so that they can be compared."""

    def read(source: Source) -> Floats:
        values = source.days(name) if kind is Kind.DATE else source.measurement(name)[0]
        return values[~np.isnan(values)]

    known, first = read(observed), read(Source(imputations._as_made[0].frame()))
    spread = min(known.std(), np.ptp(np.percentile(known, [25, 75])) / 1.34) or known.std() or 1.0
    width = 0.9 * spread * max(len(first) - len(known), 1) ** -0.2
    # The axis leaves out the furthest values, which would squeeze all the rest.
    low, high = np.percentile(np.concatenate([known, first]), [0.1, 99.9])
    shift = imputations.origin.shift.get(name, 0.0)
    edges = np.linspace(low + min(shift, 0) - 2 * width, high + max(shift, 0) + 2 * width, _BINS + 1)
    every = (read(Source(each.frame())) for each in imputations._as_made)
    bins = [-np.inf, *edges, np.inf]
    counts = np.array(
        [np.histogram(known, bins)[0], *(np.histogram(each, bins)[0] for each in every)], dtype=float
    )
    grid, step = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]
    width = max(width, step)
    kernel = np.exp(-((np.subtract.outer(grid, grid) / width) ** 2) / 2) / (width * np.sqrt(2 * np.pi))
    density = _shares(np.vstack([counts[0], counts[1:] - counts[0]]))[:, 1:-1] @ kernel
    unit = "date" if kind is Kind.DATE else observed.measurement(name)[1]
    return Compared(density[0], density[1:], [], grid, unit)
