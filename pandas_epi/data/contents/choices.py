"""Which level is the event and which the reference: always by value, never by position."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.contents.codes import Mask
from pandas_epi.data.contents.doubts import warn_of_unknown
from pandas_epi.data.contents.kinds import is_measurement
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.contents.words import pair_of, reference_words
from pandas_epi.errors import InputError, did_you_mean, listing

MOST_LEVELS = 1000
_COUNTS_IN_TIME = (
    "For counts of events, pass time=, the person-time, to a call such as rate_ratio; or with no time, use "
    "negative_binomial, or poisson with event='count'."
)


@dataclass(frozen=True)
class Event:
    """The outcome's levels as events, non-events and levels left out."""

    label: str
    other_label: str
    is_event: Mask
    is_kept: Mask
    left_out: list[str]
    # Those of the non-events that preclude the event.
    competing: tuple[str, ...] = ()


def choose_event(
    levels: Levels, event: object, nonevent: object, role: str = "Outcome", timed: bool = False
) -> Event:
    if not len(levels):
        return Event("", "", np.zeros(0, dtype=bool), np.zeros(0, dtype=bool), [])
    if isinstance(event, str) and event == "count" and levels.lookup(event) is None:
        raise InputError(f"event='count' is for a rate, whose call takes time=. {_COUNTS_IN_TIME}")
    events, others = find_all(levels, event, "event"), find_all(levels, nonevent, "nonevent")
    if both := [label for label in events if label in others]:
        raise InputError(f"Level {levels.quoted(both[0])} is both event and nonevent. List it in one only.")
    if not (events and others):
        hint = "" if (events or others) and not timed else _counts_hint(levels, role, timed)
        check_discrete(levels, role, hint)
        pair = levels.known_pair
        labels = [pair.negative, pair.positive] if pair else levels.labels
        if not (events or others) and pair:
            events = [pair.positive]
        if not (events or others) or len({*labels, *events, *others}) > 2:
            raise InputError(_ambiguous_event(levels, events, others, role) + hint)
        rest = [label for label in labels if label not in events + others]
        events, others = events or rest, others or rest
    is_event = np.array([label in events for label in levels.labels], dtype=bool)
    is_kept = is_event | np.array([label in others for label in levels.labels], dtype=bool)
    left_out = [label for label, kept in zip(levels.labels, is_kept, strict=True) if not kept]
    return Event(" or ".join(events), " or ".join(others), is_event, is_kept, left_out)


def choose_among_competing(levels: Levels, event: object, nonevent: object, competing: object) -> Event:
    """With the competing levels set aside, the event and the censored are chosen as usual."""
    if not len(levels):
        return choose_event(levels, event, nonevent)
    rivals = find_all(levels, competing, "competing")
    events, others = find_all(levels, event, "event"), find_all(levels, nonevent, "nonevent")
    if both := [label for label in rivals if label in events + others]:
        role = "event" if both[0] in events else "nonevent"
        raise InputError(f"Level {levels.quoted(both[0])} is both competing and {role}. List it in one only.")
    rest = [label for label in levels.labels if label not in rivals + events + others]
    if not (events or others) and len(rest) == 2 and (pair := pair_of(rest)):
        events, others = [pair.positive], [pair.negative]
    if not events or (not others and len(rest) > 1):
        raise InputError(_ambiguous_event(levels, events, others, "Outcome"))
    chosen = choose_event(levels, events, (others or rest) + rivals)
    return replace(chosen, other_label=" or ".join(others or rest), competing=tuple(rivals))


def choose_reference(levels: Levels, reference: object, usable: Mask) -> str:
    """``usable`` marks the levels that still have someone once incomplete rows are left out."""
    warn_of_unknown(levels)
    if reference is not None:
        if not pd.api.types.is_hashable(reference):
            raise InputError(
                f"reference takes one level of {levels.name!r}, not a {type(reference).__name__}. "
                "For several exposures pass a dict by column; to merge levels, recode the column first."
            )
        return levels.find(reference, "reference") if len(levels) else ""
    if levels.known_pair:
        return levels.known_pair.negative
    used = [label for label, is_used in zip(levels.labels, usable, strict=True) if is_used] or levels.labels
    labels = [label for label in used if label not in levels.unknown] or used
    words = [] if levels.ordered else reference_words(labels)
    return next(iter(words or labels), "")


def two_levels(levels: Levels, reference: object) -> tuple[str, str]:
    """The unexposed and the exposed level of a column that must have just those."""
    check_discrete(levels, "Exposure")
    unexposed = choose_reference(levels, reference, np.ones(len(levels), dtype=bool))
    others = [label for label in levels.possible if label != unexposed]
    if len(others) != 1:
        raise InputError(
            f"This analysis needs an exposure with two levels, but {levels.name!r} has {levels.describe()}. "
            "Merge or filter them, or fit it as a term of logistic() or poisson()."
        )
    return unexposed, others[0]


def per_column(given: object, names: list[Hashable], argument: str) -> list[object]:
    """An argument that is one value for all the columns, or a dict by column."""
    if not isinstance(given, Mapping):
        return [given] * len(names)
    for name in given:
        if name not in names:
            raise InputError(
                f"{argument} has the key {name!r}, which is not among {listing(map(repr, names))}."
                f"{did_you_mean(name, names)}"
            )
    return [given.get(name) for name in names]


def check_discrete(levels: Levels, role: str, hint: str = "") -> None:
    """Refuse a measurement or an identifier where a table needs categories."""
    if is_measurement(levels):
        grouping = "Group it" if levels.stored_as != "other" else "Convert it from text, and group it"
        raise InputError(
            f"{role} {levels.name!r} has {len(levels):,} distinct values and looks continuous, but a table "
            f"needs categories. {grouping} with pd.cut(df[{levels.name!r}], ...), or if the values are codes, "
            f"convert it with .astype('category').{hint}"
        )
    check_few_enough(levels, role)


def check_few_enough(levels: Levels, role: str) -> None:
    if len(levels) > MOST_LEVELS:
        raise InputError(
            f"{role} {levels.name!r} has {len(levels):,} levels, and a table takes up to {MOST_LEVELS:,}. "
            "Merge levels first, for numbers with pd.cut."
        )


def find_all(levels: Levels, given: Any, argument: str) -> list[str]:
    if given is None:
        return []
    values = list(given) if pd.api.types.is_list_like(given) else [given]
    if not values:
        raise InputError(f"{argument} is empty. Name at least one level of {levels.name!r}.")
    found = list(dict.fromkeys(levels.find(value, argument) for value in values))
    return sorted(found) if isinstance(given, (set, frozenset)) else found


def _counts_hint(levels: Levels, role: str, timed: bool) -> str:
    numbers = levels.numerals.values[levels.numerals.is_number]
    are_numbers = 0 < len(numbers) == len(levels) - len(levels.unknown)
    if role != "Outcome" or not are_numbers or (numbers < 0).any() or (numbers % 1).any():
        return ""
    if timed:
        return " If they count events, pass event='count'."
    if numbers.max(initial=0) <= 2:
        return ""
    return (
        " If they count the cases in groups, pass trials=, the groups' sizes; for a score, ask for mean_difference. "
        + _COUNTS_IN_TIME
    )


def _ambiguous_event(levels: Levels, events: list[str], others: list[str], role: str) -> str:
    seen = f"{role} {levels.name!r} has {levels.describe()}"
    choices = [levels.quoted(label) for label in levels.labels]
    if len(levels) <= 2 and not (events or others):
        fixes = [f"event={choice}" for choice in choices]
        if len(levels) == 1:
            fixes.append(f"nonevent={choices[0]}")
        return f"{seen}, so the event is ambiguous. Pass {' or '.join(fixes)}."
    if events:
        problem = "the non-events are ambiguous. Pass nonevent= as well, with a level or a list"
    elif others:
        problem = "the event is ambiguous. Pass event= as well, with a level or a list"
    else:
        problem = "the event is ambiguous. Pass both event= and nonevent=, each a level or a list"
    return f"{seen}, so {problem}; other levels are left out and noted."
