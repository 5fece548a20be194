"""The outcome in the pieces of someone's follow-up that come before its end."""

from typing import Any

import pandas as pd

from pandas_epi.data.contents.choices import Event
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.contents.words import fold, split_code
from pandas_epi.errors import warn
from pandas_epi.stats.arrays import Mask

# Levels which say that nothing has happened, the likeliest first. Being lost or cured is an ending.
_NOTHING_YET = (
    *(
        "0",
        "ongoing",
        "no event",
        "event free",
        "none",
        "no",
        "alive",
        "living",
        "well",
        "healthy",
        "at risk",
    ),
    *("censored", "censor", "censoring", "cens", "survived", "survivor"),
    *("sem evento", "nenhum", "nao", "vivo", "viva", "sadio", "censura", "censurado", "censurada"),
)


def without_early_endings(column: "pd.Series[Any]", levels: Levels, event: Event, is_early: Mask) -> Any:
    """Left as it was, the outcome would count each ending once for each of the person's bands."""
    if not is_early.any():
        return column.array
    blank = _level_for_nothing(column, levels, event)
    if blank is None:
        taken = {fold(label) for label in levels.labels}
        word = "not ended" if "ongoing" in taken else "ongoing"
        blank = 0 if levels.stored_as == "number" and "0" not in taken else word
        warn(
            f"No level of {levels.name!r} says that nothing has happened yet, so it is {blank!r} before each "
            f"person's last row. Analyse the column 'events', or add {blank!r} to nonevent=."
        )
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column if blank in column.cat.categories else column.cat.add_categories([blank])
    elif isinstance(blank, str) and not pd.api.types.is_string_dtype(column.dtype):
        column = column.astype(object)
    return column.mask(is_early, blank).array


def _level_for_nothing(column: "pd.Series[Any]", levels: Levels, event: Event) -> Any:
    """None where every level that is not the event could be another ending, such as another cause of death."""
    is_other = event.is_kept & ~event.is_event
    others = levels.values[is_other]
    if not len(others):
        if levels.pair and column.dtype.kind in "biuf":
            return column.dtype.type(not levels.values[0])
        return (event.other_label if levels.pair else "") or f"not {event.label}"
    # Of two codes, such as 1 and 2, one is for the censored.
    if len(others) == 1 and (levels.known_pair or (len(levels) == 2 and levels.numbers is not None)):
        return others[0]
    words = [
        fold(split_code(label)[1]) for label, other in zip(levels.labels, is_other, strict=True) if other
    ]
    return next((others[words.index(word)] for word in _NOTHING_YET if word in words), None)
