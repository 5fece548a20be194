"""A few round values from among the many of a curve."""

import math
from collections.abc import Sequence
from itertools import count


def round_values(values: Sequence[float], most: int) -> list[float]:
    """The multiples of the smallest round step that leaves no more than so many. The values are in rising order."""
    if len(values) <= most:
        return list(values)
    spread = values[-1] - values[0]
    steps = (
        each * 10.0**power for power in count(math.floor(math.log10(spread / most))) for each in (1, 2, 5)
    )
    for step in steps:
        found = [value for value in values if abs(math.remainder(value, step)) < 1e-6 * step]
        if len(found) <= most:
            break
    # Values that a user chose may have no round ones among them.
    return (
        found
        if len(found) > 2
        else [values[round(at * (len(values) - 1) / (most - 1))] for at in range(most)]
    )
