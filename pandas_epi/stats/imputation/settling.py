"""Whether chains have settled. They are independent, so each check compares them with each other."""

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats, Mask

# The chance that any statistic of settled chains seems to drift.
_FALSE_ALARMS = 0.002
# A drift matters from this share of the standard deviation between imputations.
_LEAST_DRIFT = 0.25
_MOST_MEMORY, _LEAST_DEVIATE = 0.3, 4.0


def earlier_iteration(iterations: int) -> int:
    """The position of the one that the last is compared with."""
    return max(iterations - 1 - max(iterations // 4, 1), 0)


def drifts(earlier: Floats, last: Floats) -> Mask:
    """Which statistics ``[imputation, ...]`` moved the same way in all the chains, by a paired t test."""
    change, count = last - earlier, len(last)
    size, spread = np.abs(change.mean(axis=0)), change.std(axis=0, ddof=1)
    varies = spread > 1e-9 * np.abs(last).max(axis=0)
    critical = -scipy.special.stdtrit(count - 1, _FALSE_ALARMS / 2 / max(varies.sum(), 1))
    return (
        varies
        & (size > critical * spread / np.sqrt(count))
        & (size > _LEAST_DRIFT * last.std(axis=0, ddof=1))
    )


def remembers_start(first: Floats, last: Floats) -> bool:
    """Whether the values ``[imputation, row]`` still follow the random ones with which their chains began.

    Chains that are stuck show no drift. Differences between two chains are free of all that the data say about a row.
    """
    pairs = len(first) // 2
    before, after = (each[:pairs] - each[pairs : 2 * pairs] for each in (first, last))
    products = before * after
    total = products.sum()
    is_large = total > _MOST_MEMORY * np.sqrt((before**2).sum() * (after**2).sum())
    return bool(is_large and total > _LEAST_DEVIATE * np.sqrt((products**2).sum()))
