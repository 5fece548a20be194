"""Array types, and helpers for rows of unequal length stored end to end."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


def starts_of(widths: Ints) -> Ints:
    """Where each row begins."""
    return np.cumsum(widths) - widths


def positions_within(widths: Ints) -> Ints:
    """0, 1, … within each row."""
    return np.arange(widths.sum()) - np.repeat(starts_of(widths), widths)


def run_starts(*keys: NDArray[Any]) -> Ints:
    """Where each run of equal values begins, in arrays sorted together."""
    changed = np.zeros(len(keys[0]), dtype=bool)
    changed[:1] = True
    for key in keys:
        changed[1:] |= key[1:] != key[:-1]
    return np.flatnonzero(changed)


def log_sums(logs: Floats, starts: Ints) -> Floats:
    """The log of each row's sum, from the logs of its terms."""
    peak = np.maximum.reduceat(logs, starts)
    peak = np.where(np.isfinite(peak), peak, 0.0)
    widths = np.diff(starts, append=len(logs))
    return peak + np.log(np.add.reduceat(np.exp(logs - np.repeat(peak, widths)), starts))


def running_sums(steps: Floats, starts: Ints) -> Floats:
    """Within each row, the sum of the steps after its first; this overwrites ``steps``."""
    # Each row first undoes the one before it, so the running sum stays small and keeps its digits.
    steps[starts] = 0
    steps[starts[1:]] = -np.add.reduceat(steps, starts)[:-1]
    return np.cumsum(steps)


def ratio_or_zero(numerator: Floats, denominator: Floats) -> Floats:
    """A quotient in which 0/0 is 0."""
    return np.where(numerator == 0, 0.0, numerator / denominator)


def cumulative(values: Floats | Mask, starts: Ints) -> Floats:
    """Within each row, the sum of its values so far."""
    steps = np.array(values, dtype=float)
    steps[starts[1:]] -= np.add.reduceat(steps, starts)[:-1]
    return np.cumsum(steps)


def remaining(values: Floats, starts: Ints) -> Floats:
    """Within each row, the sum of each value and those after it."""
    ends = np.append(starts[1:], len(values))
    return cumulative(values[::-1], len(values) - ends[::-1])[::-1]


def sums_at(index: Ints, values: Floats, size: int) -> Floats:
    return np.bincount(index, values, minlength=size).astype(float, copy=False)
