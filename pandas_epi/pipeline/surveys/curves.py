"""A survey's survival curves, and their design-based variance."""

import numpy as np

from pandas_epi.errors import LimitError
from pandas_epi.progress import track
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.influence import Sampling, covariance
from pandas_epi.stats.survival.curves import Curves

_MOST_WORK = 500_000_000


def design_variance(curves: Curves, sampling: Sampling, steps: Ints) -> Floats:
    """Of the weighted risk at some steps."""
    if replicates := sampling.replicates:
        assert sampling.weights is not None
        refits = [curves.weighted(sampling.weights * ratios).risk[steps] for ratios in replicates.ratios]
        return replicates.scales @ (refits - curves.risk[steps]) ** 2

    # Steps with no event since the one before share its variance.
    has_moved = curves.events > 0
    has_moved[curves.starts] = True
    latest = np.maximum.accumulate(np.where(has_moved, np.arange(len(has_moved)), 0))
    distinct, which = np.unique(latest[steps], return_inverse=True)
    of_row = curves.curve[curves.exit]
    if np.bincount(of_row, minlength=curves.size)[curves.curve[distinct]].sum() > _MOST_WORK:
        raise LimitError(
            f"A survey's curve takes up to {_MOST_WORK:,} rows × event times. Pass at=, with the times that you need, "
            "or round the times."
        )
    found = np.zeros(len(distinct))
    for curve in range(curves.size):
        rows = np.flatnonzero(of_row == curve)
        own = sampling.take(rows)
        for at in track(np.flatnonzero(curves.curve[distinct] == curve).tolist(), "times"):
            found[at] = covariance(curves.influence(distinct[at], rows)[None], own)[0, 0]
    return found[which]
