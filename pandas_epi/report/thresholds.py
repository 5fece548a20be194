"""A marker's threshold, written so that it counts the same people as positive."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from pandas_epi.report.rows import Row
from pandas_epi.report.style import Style

# A value with more digits than the first of these was worked out rather than measured, and is rounded to the second.
_MOST_MEASURED, _FEWEST_SHOWN, _MOST_IN_DOUBLE = 13, 7, 17


def cut_text(row: Row, nearest_negative: float, style: Style) -> str:
    """Such as "≥ 2.5". ``nearest_negative`` is the next value of the marker, or NaN if the result lacks it."""
    sign = "≥" if row.marker_direction == "higher" else "≤"
    if row.level:
        return f"{sign} {style.level(row.exposure, row.level)}"
    if math.isinf(row.threshold):
        return f"{sign} {style.number(row.threshold, 0)}"
    return f"{sign} {style.exact(_rounded(row, nearest_negative))}"


def _rounded(row: Row, nearest_negative: float) -> Decimal:
    """Toward the negative side, since the threshold is itself a value that must stay positive."""
    exact, is_higher = Decimal(repr(row.threshold)), row.marker_direction == "higher"
    if len(exact.normalize().as_tuple().digits) <= _MOST_MEASURED:
        return exact
    # Where the next value is not known, more people leave less room for it.
    is_blind = math.isnan(nearest_negative) and row.total > 1
    fewest = max(_FEWEST_SHOWN, 5 + math.ceil(math.log10(row.total)) if is_blind else 0, exact.adjusted() + 4)
    for digits in range(fewest, _MOST_IN_DOUBLE):
        rounded = Context(digits, ROUND_FLOOR if is_higher else ROUND_CEILING).plus(exact)
        if not (float(rounded) <= nearest_negative if is_higher else float(rounded) >= nearest_negative):
            return rounded
    return exact
