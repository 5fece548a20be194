"""The terms of Efron's sum over tied events, in a number that grows only with the log of the ties."""

from typing import NamedTuple

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, positions_within

_ONE_BY_ONE, _NODES = 32, 10


class TiedTerms(NamedTuple):
    """Σ g(k/d) over k = 0…d − 1 is the sum of ``weight``·g(``gone``) over a set's terms."""

    set: Ints
    gone: Floats
    weight: Floats


def tied_terms(events: Floats) -> TiedTerms:
    """Each set's last events are taken one by one, and the earlier ones in runs that double in length.

    The summand's pole lies beyond the last event, so each run is at least its own length from it. Ten nodes of Gauss's
    rule then sum a run to the last digit.
    """
    widths = np.minimum(events, _ONE_BY_ONE).astype(np.intp)
    sets, from_last, counts = (
        [np.repeat(np.arange(len(events)), widths)],
        [positions_within(widths) * 1.0],
        [np.ones(widths.sum())],
    )
    start = _ONE_BY_ONE
    while len(longer := np.flatnonzero(events > start)):
        lengths, which = np.unique(np.minimum(events[longer] - start, start), return_inverse=True)
        nodes, weights = (each[which] for each in _gauss_rule(lengths))
        sets.append(np.repeat(longer, _NODES))
        from_last.append(start + nodes.ravel())
        counts.append(weights.ravel())
        start *= 2
    own = np.concatenate(sets)
    return TiedTerms(own, 1 - (np.concatenate(from_last) + 1) / events[own], np.concatenate(counts))


def _gauss_rule(lengths: Floats) -> tuple[Floats, Floats]:
    """``[length, node]``: for sums over 0…length − 1, from the recurrence of the discrete Chebyshev polynomials."""
    k, length = np.arange(1, _NODES), lengths[:, None]
    jacobi = np.zeros((len(lengths), _NODES, _NODES))
    jacobi[:, k, k - 1] = k / 2 * np.sqrt(np.maximum(length**2 - k**2, 0) / (4 * k**2 - 1))
    nodes, vectors = np.linalg.eigh(jacobi)
    return nodes + (length - 1) / 2, length * vectors[:, 0] ** 2
