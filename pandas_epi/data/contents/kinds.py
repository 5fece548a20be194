"""What a column holds. Every call and engine asks here, and the answer rests on all its distinct values."""

from dataclasses import dataclass
from enum import Enum
from numbers import Real

import numpy as np

from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.contents.dates import look_like_dates
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.contents.words import Pair

# More distinct numbers than these are a measurement, and no more can be codes.
MOST_NUMERIC_LEVELS = 20
_MOST_OUTCOME_CODES = 5
MOST_FRACTIONAL_LEVELS = 10


class Kind(Enum):
    FLAG = "flag"
    CATEGORY = "category"
    ORDERED = "ordered category"
    NUMBER = "number"
    DATE = "date"
    DURATION = "duration"


@dataclass(frozen=True)
class Content:
    kind: Kind
    # Whether the values are numbers to compute with: a number's are, and so are a flag's booleans or 0/1.
    is_numeric: bool = False
    pair: Pair | None = None


def content_of(levels: Levels) -> Content:
    is_typed = levels.stored_as == "number" and not levels.categorical
    if levels.pair:
        return Content(Kind.FLAG, is_typed, levels.pair)
    if levels.stored_as in ("date", "duration") and not levels.categorical:
        return Content(Kind(levels.stored_as))
    if levels.text is not None and _are_typed_dates(levels):
        return Content(Kind.DATE)
    # A few numbers typed as text are codes; many are a measurement that was read as text.
    if is_typed or _is_labelled_number(levels) or (levels.text is not None and is_measurement(levels)):
        return Content(Kind.NUMBER, is_numeric=True)
    return Content(Kind.ORDERED if levels.has_order else Kind.CATEGORY)


def is_measurement(levels: Levels) -> bool:
    """Whether there are too many numbers or dates to be categories, unless they are declared as such."""
    if levels.categorical or len(levels) <= MOST_FRACTIONAL_LEVELS:
        return False
    if levels.stored_as in ("date", "duration") or _are_typed_dates(levels):
        return len(levels) > MOST_NUMERIC_LEVELS
    return are_many(levels.numerals.values[levels.numerals.is_number])


def are_many(numbers: Floats) -> bool:
    is_whole = (numbers == np.floor(numbers)).all()
    return len(numbers) > (MOST_NUMERIC_LEVELS if is_whole else MOST_FRACTIONAL_LEVELS)


def are_amounts(numbers: Floats) -> bool:
    """As an outcome: whether distinct numbers can't be codes, such as 1/2/9, that need an event."""
    return len(numbers) > _MOST_OUTCOME_CODES or bool((numbers % 1).any())


def _are_typed_dates(levels: Levels) -> bool:
    is_long_text = levels.text is not None and not levels.categorical and len(levels) > MOST_NUMERIC_LEVELS
    return is_long_text and look_like_dates(levels.labels[:: len(levels) // 1000 + 1])


def _is_labelled_number(levels: Levels) -> bool:
    """Stata's and SPSS's readers make a categorical of a measurement in which only 999 has a label."""
    if not levels.categorical or levels.stored_as == "number":
        return False
    numbers = [value for value in levels.values if isinstance(value, Real)]
    return are_many(np.array(numbers, dtype=float)) and len(numbers) > 4 * (len(levels) - len(numbers))
