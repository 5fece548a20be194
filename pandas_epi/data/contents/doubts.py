"""Warnings about a column that is read as it stands, but may not mean what it seems to."""

from collections.abc import Hashable, Mapping

import numpy as np

from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.contents.kinds import MOST_NUMERIC_LEVELS
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.contents.order import order_of
from pandas_epi.data.contents.words import fold, masking, word_set
from pandas_epi.errors import columns_that, found_in_columns, warn_of_column

# The codes that questionnaires use for refused, unknown and missing.
UNKNOWN_CODES = (7, 8, 9, 77, 88, 97, 98, 99, 777, 888, 997, 998, 999, 7777, 8888, 9997, 9998, 9999, 99999)
# Text is a stray where there are this many distinct numbers for each label that is none.
_NUMBERS_FOR_A_STRAY = 3
# Beside more numbers than these, "<5" is more likely a limit of detection than the first of some bands.
_MOST_NUMBERS_AMONG_BANDS = 5
_OTHER = word_set("other others outro outra outros otro otra otros autre andere altro")


def warn_of_unknown(levels: Levels, also_words: bool = True) -> None:
    """A level called "unknown" is often meant, where it is only described or adjusted for; a dot never is."""
    if levels.text is None:
        return
    is_number, unknown = levels.numerals.is_number, levels.unknown
    words = [label for label, number in zip(levels.labels, is_number, strict=True) if not number]
    stray = [label for label in words if label not in unknown]
    are_numbers = is_number.any() and not stray
    if found := [label for label in unknown if also_words or are_numbers or len(label) <= 3]:
        warn_of_column(_markers_as_levels, levels.name, found)
    elif levels.categorical or levels.stored_as != "other":
        return
    elif are_numbers and levels.has_blanks and len(levels) > 2:
        warn_of_column(_numbers_as_categories, levels.name)
    elif stray and is_number.sum() >= _NUMBERS_FOR_A_STRAY * len(stray) and not _are_meant(levels, stray):
        warn_of_column(_stray_text, levels.name, stray)


def _are_meant(levels: Levels, words: list[str]) -> bool:
    """As in school grades with "other", or in bands, such as a parity of 0, 1, 2 or 3+."""
    if all(fold(word) in _OTHER for word in words):
        return True
    has_limit = any(word.startswith(tuple("<≤")) for word in words)
    is_long = len(levels) - len(words) > _MOST_NUMBERS_AMONG_BANDS
    known = [label for label in levels.labels if label not in levels.unknown]
    return order_of(known) is not None and not (has_limit and is_long)


def _markers_as_levels(found: Mapping[Hashable, list[str]]) -> str:
    markers = list(dict.fromkeys(marker for each in found.values() for marker in each))
    return (
        f"{found_in_columns({name: map(repr, each) for name, each in found.items()})}, which may mark a missing "
        f"value. Each is kept as a level. To leave those people out, use {masking(markers)}."
    )


_TO_NUMBERS = "pd.to_numeric(column.replace(',', '.', regex=True), errors='coerce')"


def _numbers_as_categories(found: Mapping[Hashable, None]) -> str:
    return (
        f"{columns_that(found, 'holds', 'hold')} numbers as text, perhaps for the sake of a blank cell, so they are "
        f"read as categories. For numbers, use {_TO_NUMBERS}; to confirm, .astype('category')."
    )


def _stray_text(found: Mapping[Hashable, list[str]]) -> str:
    return (
        f"{found_in_columns({name: map(repr, each) for name, each in found.items()})} among numbers, so every value "
        f"is read as a category. For numbers, correct that text and use {_TO_NUMBERS}; to confirm, "
        ".astype('category')."
    )


def warn_of_labelled_numbers(levels: Levels) -> None:
    """Stata's and SPSS's readers make a categorical of any column with a label, even one that no row has."""
    if not (levels.categorical and levels.stored_as == "number" and len(levels) > MOST_NUMERIC_LEVELS):
        return
    if levels.ordered or levels.dtype.categories.dtype.kind == "f":
        warn_of_column(_labelled_numbers, levels.name, len(levels))


def _labelled_numbers(found: Mapping[Hashable, int]) -> str:
    fewest, most = min(found.values()), max(found.values())
    size = f"{most:,}" if fewest == most else f"{fewest:,} to {most:,}"
    return (
        f"{columns_that(found, 'is a categorical', 'are categoricals')} of {size} numbers, so each is a level. For a "
        f"measurement, use .astype(object).astype(float); to confirm, pass categorical={list(found)!r}."
    )


def codes_among(distinct: Floats) -> Floats:
    """Among whole numbers, the codes for unknown that stand far from the rest, as in 1/2/9 or an age of 999."""
    if (distinct != np.floor(distinct)).any():
        return distinct[:0]
    for is_code in (np.isin(distinct, UNKNOWN_CODES[start:]) for start in (0, 3, 8, 13)):
        codes, rest = distinct[is_code], distinct[~is_code]
        if len(codes) and len(rest) > 1 and rest.min() >= 0 and codes.min() >= 1.75 * max(rest.max(), 3):
            return codes
    negative = distinct[distinct < 0]
    are_codes = len(negative) < len(distinct) - 1 and np.isin(-negative, UNKNOWN_CODES).all()
    return negative if are_codes else distinct[:0]


def warn_of_codes(name: Hashable, distinct: Floats, could_be_category: bool) -> None:
    """An outcome or a marker must be a number, so its call has no categorical= to recommend."""
    if len(codes := codes_among(distinct)):
        warn_of_column(_codes_as_numbers, name, ([f"{code:g}" for code in codes], could_be_category))


def _codes_as_numbers(found: Mapping[Hashable, tuple[list[str], bool]]) -> str:
    codes = {name: each for name, (each, _) in found.items()}
    every = sorted({code for each in codes.values() for code in each}, key=float)
    categories = [name for name, (_, could_be_category) in found.items() if could_be_category]
    if len(found) == 1:
        seen = f"{columns_that(found, 'is', 'are')} read as a number, but {' or '.join(every)} may be"
    else:
        seen = f"{found_in_columns(codes)}. Each is read as a number, but may be"
    named = repr(categories) if len(found) == 1 else "[...]"
    other_fix = f" If the other values are codes too, pass categorical={named}." if categories else ""
    example = ", ".join(next(iter(codes.values())))
    return (
        f"{seen} a code for unknown. Set it to missing, as with "
        f".mask(lambda column: pd.to_numeric(column, errors='coerce').isin([{example}])).{other_fix}"
    )


def warn_of_order(levels: Levels) -> None:
    """Before an unordered categorical's order is used for a trend."""
    if levels.ordered or not levels.declares_order or len(levels) <= 2:
        return
    bands = order_of(levels.labels)
    if bands not in (levels.labels, levels.labels[::-1]) and (bands or levels.is_as_first_seen):
        warn_of_column(_undeclared_order, levels.name, levels.describe())


def _undeclared_order(found: Mapping[Hashable, str]) -> str:
    seen = "; the ".join(f"{levels} of {name!r}" for name, levels in found.items())
    return (
        f"The {seen} are taken in that order, but the categorical is not ordered. Set the order with "
        ".cat.reorder_categories([...], ordered=True)."
    )
