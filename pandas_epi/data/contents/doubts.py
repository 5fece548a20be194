"""Warnings about a column that is read as it stands, but may not mean what it seems to."""

from collections.abc import Hashable

import numpy as np

from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.contents.kinds import MOST_NUMERIC_LEVELS
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.contents.order import bands_in_order
from pandas_epi.errors import listing, warn

# The codes that questionnaires use for refused, unknown and missing.
UNKNOWN_CODES = (7, 8, 9, 77, 88, 97, 98, 99, 777, 888, 997, 998, 999, 7777, 8888, 9997, 9998, 9999, 99999)


def warn_of_unknown(levels: Levels, also_words: bool = True) -> None:
    """A level called "unknown" is often meant, where it is only described or adjusted for; a dot never is."""
    others = [label for label in levels.labels if label not in levels.unknown]
    are_numbers = bool(others) and all(label.replace(".", "", 1).isdigit() for label in others)
    found = [label for label in levels.unknown if also_words or are_numbers or len(label) <= 3]
    if found:
        warn(
            f"Column {levels.name!r} has {listing(map(repr, found))}, which may mark a missing value. Each is kept as "
            f"a level. To leave those people out, use .mask(lambda column: column.isin({found!r}))."
        )
    elif (
        are_numbers
        and levels.has_blanks
        and len(levels) > 2
        and levels.stored_as == "other"
        and not levels.categorical
    ):
        warn(
            f"Column {levels.name!r} holds numbers as text, perhaps for the sake of a blank cell, so they are read as "
            "categories. For numbers, use pd.to_numeric(..., errors='coerce'); to confirm, .astype('category')."
        )


def warn_of_labelled_numbers(levels: Levels) -> None:
    """Stata's and SPSS's readers make a categorical of any column with a label, even one that no row has."""
    if not (levels.categorical and levels.stored_as == "number" and len(levels) > MOST_NUMERIC_LEVELS):
        return
    if levels.ordered or levels.dtype.categories.dtype.kind == "f":
        warn(
            f"Column {levels.name!r} is a categorical of {len(levels):,} numbers, so each is a level. For a "
            f"measurement, use .astype(float); to confirm, pass categorical=[{levels.name!r}]."
        )


def warn_of_codes(name: Hashable, distinct: Floats) -> None:
    """Whole numbers with a code for unknown that stands far from the rest, as in 1/2/9 or an age of 999."""
    if (distinct != np.floor(distinct)).any():
        return
    for is_code in (np.isin(distinct, UNKNOWN_CODES[start:]) for start in (0, 3, 8, 13)):
        codes, rest = distinct[is_code], distinct[~is_code]
        if len(codes) and len(rest) > 1 and rest.min() >= 0 and codes.min() >= 1.75 * max(rest.max(), 3):
            return _say_codes(name, codes)
    negative = distinct[distinct < 0]
    if 0 < len(negative) < len(distinct) - 1 and np.isin(-negative, UNKNOWN_CODES).all():
        _say_codes(name, negative)


def _say_codes(name: Hashable, codes: Floats) -> None:
    warn(
        f"Column {name!r} is read as a number, but {listing(f'{code:g}' for code in codes)} may be a code for "
        f"unknown. Set it to missing, and if the other values are codes too, pass categorical=[{name!r}]."
    )


def warn_of_order(levels: Levels) -> None:
    """Before an unordered categorical's order is used for a trend."""
    if levels.ordered or not levels.declares_order or len(levels) <= 2:
        return
    bands = bands_in_order(levels.labels)
    if bands not in (levels.labels, levels.labels[::-1]) and (bands or levels.is_as_first_seen):
        warn(
            f"The {levels.describe()} of {levels.name!r} are taken in that order, but the categorical is not ordered. "
            "Set the order with .cat.reorder_categories([...], ordered=True)."
        )
