"""Outcomes that are not one event: ordered levels, levels without an order, and counts."""

from dataclasses import replace

import numpy as np

from pandas_epi.data.contents.choices import check_discrete, choose_reference, find_all
from pandas_epi.data.contents.doubts import warn_of_codes, warn_of_unknown
from pandas_epi.data.contents.kinds import Kind, are_amounts
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, LimitError, listing, warn

# A score from 0 to 100 fits. Each level without an order has its own coefficients, so those must be far fewer.
MOST_ORDERED_LEVELS, MOST_UNORDERED_LEVELS = 101, 20


def as_ordered(study: Study) -> tuple[Study, list[str]]:
    """The study with its outcome's levels kept apart, and those levels from the lowest up."""
    _refuse(study, "An ordinal outcome", "event", "nonevent", "trials", "time")
    levels = _several_levels(study)
    name = levels.name
    if levels.unknown:
        raise InputError(
            f"Outcome {name!r} has {listing(map(repr, levels.unknown))}, which is no place on a scale. Make it "
            f"missing, as with df[{name!r}].mask(df[{name!r}].isin({levels.unknown!r})), and drop its category."
        )
    if not (levels.pair or has_true_order(levels)):
        raise InputError(
            f"Outcome {name!r} has {levels.describe()}, which have no order. Give them one, from the lowest up, with "
            f"pd.Categorical(df[{name!r}], [...], ordered=True); or use multinomial()."
        )
    if len(levels) > MOST_ORDERED_LEVELS:
        raise LimitError(
            f"Outcome {name!r} has {len(levels):,} levels, and an ordinal model takes up to {MOST_ORDERED_LEVELS}. "
            "Group them with pd.cut, or use linear()."
        )
    _check_none_empty(levels)
    if levels.numbers is not None:
        warn_of_codes(name, levels.numbers, False)
    order = levels.labels if levels.ordered and not levels.pair else levels.possible
    return replace(study, event=order[1:], nonevent=order[:1], keeps_levels=True), order


def has_true_order(levels: Levels) -> bool:
    """Categories that are only listed, as in the order in which they first came, are no scale."""
    return levels.ordered or (levels.has_order and not levels.is_as_first_seen)


def as_unordered(study: Study) -> tuple[Study, list[str], list[str]]:
    """The same, with the levels that each get an equation, and those that they are compared with."""
    _refuse(study, "A multinomial outcome", "trials", "time")
    levels = _several_levels(study)
    check_discrete(levels, "Outcome")
    events, others = find_all(levels, study.event, "event"), find_all(levels, study.nonevent, "nonevent")
    if not events:
        _check_none_empty(levels)
        warn_of_unknown(levels)
    if empty := [label for label in events + others if label not in levels.possible]:
        raise InputError(
            f"No one has {listing(map(repr, empty), 'or')} as outcome {levels.name!r}. Name other levels."
        )
    if not others:
        is_free = np.array([label not in events for label in levels.possible])
        if events and is_free.sum() != 1:
            raise InputError(f"With event=, name the level of {levels.name!r} to compare with as nonevent=.")
        others = [
            levels.possible[is_free.argmax()]
            if events
            else choose_reference(levels, None, is_free[: len(levels)])
        ]
    events = events or [label for label in levels.possible if label not in others]
    if not events:
        raise InputError(
            f"nonevent= names every level of {levels.name!r}. Leave one out, to compare with them."
        )
    if len(events) >= MOST_UNORDERED_LEVELS:
        raise LimitError(
            f"Outcome {levels.name!r} has {len(events) + 1:,} levels, and a multinomial model takes up to "
            f"{MOST_UNORDERED_LEVELS}. Merge the rare ones, or choose some with event=."
        )
    return replace(study, event=events, nonevent=others, keeps_levels=True), events, others


def _several_levels(study: Study) -> Levels:
    levels = study.source.levels(study.outcome)
    if len(levels.possible) < 2:
        seen = f"only {levels.describe()}" if len(levels) else "no values"
        raise InputError(f"Outcome {levels.name!r} has {seen}, and this model needs two levels or more.")
    return levels


def _check_none_empty(levels: Levels) -> None:
    empty = list(dict.fromkeys(label for label in levels.aliases.values() if label not in levels.possible))
    if levels.categorical and empty:
        raise InputError(
            f"No one has {listing(map(repr, empty), 'or')} as outcome {levels.name!r}, so the model can't estimate "
            f"its odds. Drop it with df[{levels.name!r}].cat.remove_unused_categories()."
        )


def holds_counts(study: Study) -> bool:
    """With no time, whether the outcome counts events: by the user's word, or as numbers that don't look like codes."""
    if study.time is not None or study.trials is not None:
        return False
    if study.names_levels:
        return _says_count(study) and study.source.levels(study.outcome).lookup("count") is None
    if study.source.content(study.outcome).kind is not Kind.NUMBER:
        return False
    numerals = study.source.levels(study.outcome).numerals
    numbers = numerals.values[numerals.is_number]
    if are_amounts(numbers):
        return True
    # A few numbers are taken for counts only if they run 0, 1, 2 and so on, which 1/2 and 0/1/9 don't.
    if len(numbers) < 3 or numbers.tolist() != list(range(len(numbers))):
        return False
    warn(
        f"Outcome {study.outcome!r} is read as a count of events. If it is one, pass event='count'; if its numbers "
        "are codes, pass event= and nonevent=."
    )
    return True


def as_counts(study: Study) -> Study:
    """The same study, with its outcome read as a count. With no time, it is a measurement to average."""
    study = replace(study, event=None) if _says_count(study) else study
    _refuse(study, "A count", "event", "nonevent", "trials")
    if study.time is not None:
        return replace(study, event="count")
    if study.source.content(study.outcome).kind in (Kind.DATE, Kind.DURATION):
        raise InputError(f"Outcome {study.outcome!r} holds dates or durations, and this model needs counts.")
    return study.measured()


def _says_count(study: Study) -> bool:
    return isinstance(study.event, str) and study.event == "count"


def _refuse(study: Study, what: str, *keywords: str) -> None:
    if given := [name for name in keywords if getattr(study, name) is not None]:
        raise InputError(f"{what}, as {study.outcome!r} is here, takes no {given[0]}=. Leave that out.")
