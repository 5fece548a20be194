"""A column's distinct values, cleaned, merged and put in order."""

import unicodedata
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.contents.codes import Codes, Floats, Ints, Mask, as_floats
from pandas_epi.data.contents.numerals import Numerals, read_numerals
from pandas_epi.data.contents.order import in_order, order_of
from pandas_epi.data.contents.words import (
    Pair,
    fold,
    label_of,
    pair_of,
    pair_spellings,
    split_code,
    unknown_among,
    vocabulary_of,
)
from pandas_epi.errors import InputError, columns_that, did_you_mean, listing, plural, warn_of_column

# A column with more distinct values than this is not a pair of words, however they are spelt.
_MOST_SPELLINGS = 64
_STORED_AS = {
    **dict.fromkeys(("boolean", "integer", "floating", "mixed-integer-float", "decimal"), "number"),
    **dict.fromkeys(("date", "datetime", "datetime64"), "date"),
    **dict.fromkeys(("timedelta", "timedelta64"), "duration"),
}


@dataclass(frozen=True)
class Levels:
    """The levels that occur in a column, in order."""

    name: Hashable
    values: "pd.Index[Any]"
    dtype: Any = None
    categorical: bool = False
    ordered: bool = False
    declares_order: bool = False
    # What all the values are as Python objects: "number" (booleans too), "date", "duration", or else "other".
    stored_as: str = "other"
    # Whether an order that counts as declared may be only that in which the values first came.
    is_as_first_seen: bool = False
    has_blanks: bool = False
    # Set for text and categories; other columns make their labels only when asked.
    text: list[str] | None = None
    # Other spellings of a level, and levels that are declared but have no one in them, to their labels.
    aliases: dict[str, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def labels(self) -> list[str]:
        return _labels_of(self.values) if self.text is None else self.text

    @cached_property
    def numerals(self) -> Numerals:
        """Each level's number, if it is one."""
        if self.text is not None:
            return read_numerals(self.text, self.values.tolist())
        is_numeric = self.values.dtype.kind in "biuf"
        return Numerals(as_floats(self.values) if is_numeric else np.full(len(self), np.nan))

    @cached_property
    def are_numbers(self) -> bool:
        if self.text is None:
            return self.values.dtype.kind in "biuf"
        # The first label spares most columns of words a reading of the rest.
        return _are_numbers(self.text[:1]) and bool(np.isfinite(self.numerals.values).all())

    @cached_property
    def numbers(self) -> Floats | None:
        """The levels' values, if all are numbers. Text that can be read as two numbers is refused."""
        return self.numerals.settled(f"Column {self.name!r}") if self.are_numbers else None

    @cached_property
    def pair(self) -> Pair | None:
        return pair_of(self.labels) if len(self) <= 2 else None

    @cached_property
    def unknown(self) -> list[str]:
        """The labels that mark a missing value."""
        return [] if self.text is None or self.pair else unknown_among(self.text)

    @cached_property
    def known_pair(self) -> Pair | None:
        """The pair that the levels make, if need be without those that mean unknown."""
        if not self.unknown:
            return self.pair
        known = [label for label in self.labels if label not in self.unknown]
        pair = pair_of(known) if len(known) == 2 else None
        # Beside "positive", a dash could be one more way to write "negative".
        return None if pair and "-" in self.unknown and "positive" in pair.vocabulary.written else pair

    @property
    def possible(self) -> list[str]:
        """The labels, and for a yes/no column both of them, the negative first."""
        return [self.pair.negative, self.pair.positive] if self.pair else self.labels

    @property
    def has_order(self) -> bool:
        """Whether the order means something: numbers, bands, numbered labels, dates or declared categories."""
        return (
            self.declares_order
            or self.are_numbers
            or not any(isinstance(value, (str, bytes)) for value in self.values)
            or order_of(self.labels) is not None
        )

    def before(self, reference: str) -> list[str]:
        """The labels that come before one, if there are over two and they have an order."""
        is_late = len(self) > 2 and reference in self.labels[1:]
        return self.labels[: self.labels.index(reference)] if is_late and self.has_order else []

    def lookup(self, value: object) -> str | None:
        """The label of the level that a user named, which may be one with no one in it."""
        wanted = label_of(value)
        if wanted in self.labels:
            return wanted
        pair = self.known_pair
        codes = {split_code(label)[0]: label for label in self.labels} if pair else {}
        if wanted.isdigit() and any(codes):
            return codes.get(wanted)
        if pair and fold(wanted) in pair.vocabulary.written:
            return pair.positive if pair.vocabulary.is_positive(fold(wanted)) else pair.negative
        if self.are_numbers:
            number = read_numerals([wanted], [value])
            is_same = self.numerals.values == number.values
            if is_same.sum() == 1 and not (number.unsettled or self.numerals.unsettled):
                return self.labels[int(np.argmax(is_same))]
        # A band may be typed with a hyphen or a dash.
        dashed = [
            each for each in (wanted.replace("–", "-"), wanted.replace("-", "–")) if each in self.labels
        ]
        return self.aliases.get(wanted) or self.aliases.get(fold(wanted)) or next(iter(dashed), None)

    def find(self, value: object, argument: str) -> str:
        label = self.lookup(value)
        if label is None:
            raise InputError(
                f"{argument}={value!r} is not a level of {self.name!r}, which has {self.describe()}."
                f"{did_you_mean(label_of(value), self.labels)}"
            )
        return label

    def quoted(self, label: str) -> str:
        """A label as it would be typed in an argument."""
        bare = not isinstance(self.values[0], str) and (self.are_numbers or label in ("True", "False"))
        return label if bare else repr(label)

    def describe(self) -> str:
        return f"{plural(len(self), 'level')} {listing(map(self.quoted, self.labels))}"

    def column(self, codes: Ints) -> Any:
        """The levels at ``codes`` in the column's own dtype."""
        return pd.Series(self.values.take(codes), dtype=self.values.dtype).astype(self.dtype)


def settle_levels(name: Hashable, column: Codes, slots: Ints, occupied: Mask) -> tuple[Levels, Ints]:
    """The levels of the cells that hold someone, and each slot's level: −1 where it has none."""
    rows = np.bincount(slots, minlength=column.size)
    present = (rows > 0) | column.categorical
    present[:1] &= column.distinct is None
    candidates = np.flatnonzero(present)
    values = column.values_at(candidates)
    seen = (rows if occupied.all() else np.bincount(slots[occupied], minlength=column.size))[candidates] > 0

    is_text = column.categorical or values.dtype.kind in "OSU" or pd.api.types.is_string_dtype(values.dtype)
    levels, codes = (_settle_text if is_text else _settle_sortable)(name, column, values, seen)
    level_of_slot = np.full(column.size, -1)
    level_of_slot[candidates] = codes
    return levels, level_of_slot


def joint_levels(first: Levels, second: Levels) -> tuple[Levels, Ints, Ints]:
    """The levels of two columns on one scale, and where each column's own levels fall on it."""
    name = f"{first.name} and {second.name}"
    if first.pair and second.pair:
        levels = Levels(name, pd.Index([first.pair.negative, first.pair.positive], dtype=object))
        is_positive = (
            np.array(each.labels) == pair.positive
            for each, pair in ((first, first.pair), (second, second.pair))
        )
        return levels, *(side.astype(np.intp) for side in is_positive)  # type: ignore[return-value]
    values = [*first.values, *second.values]
    orders = []
    for each in (first, second):
        if each.declares_order and isinstance(each.dtype, pd.CategoricalDtype):
            rank = {label_of(category): at for at, category in enumerate(each.dtype.categories)}
            if all(label_of(value) in rank for value in values):
                orders.append(np.argsort([rank[label_of(value)] for value in values], kind="stable"))
    declared = bool(orders) and all((order == orders[0]).all() for order in orders)
    order = orders[0] if declared else np.arange(len(values))
    distinct = pd.Index([values[at] for at in order], dtype=object, tupleize_cols=False)
    column = Codes(order, -1, len(values) + 1, distinct, object, declared, declared)
    levels, codes = _settle_text(name, column, distinct, np.ones(len(values), dtype=bool))
    codes = codes[np.argsort(order)]
    return levels, codes[: len(first)], codes[len(first) :]


def _settle_sortable(
    name: Hashable, column: Codes, values: "pd.Index[Any]", seen: Mask
) -> tuple[Levels, Ints]:
    if values.dtype.kind == "f":
        # Arrow and nullable floats can hold NaN beside their own missing value.
        seen = seen & ~np.isnan(values.to_numpy(dtype=float))
    order = np.flatnonzero(seen)[values[seen].argsort()]
    codes = np.full(len(values), -1)
    codes[order] = np.arange(len(order))
    unused = {label: label for label in _labels_of(values[~seen]) if label}
    stored_as = {"M": "date", "m": "duration"}.get(values.dtype.kind, "number")
    return Levels(name, values.take(order), column.dtype, stored_as=stored_as, aliases=unused), codes


def _settle_text(name: Hashable, column: Codes, values: "pd.Index[Any]", seen: Mask) -> tuple[Levels, Ints]:
    spellings = _labels_of(values)
    raw = values.to_numpy(dtype=object)
    in_use = {spelling for spelling, used in zip(spellings, seen, strict=True) if used and spelling}
    merged = _merge_words(in_use) if len(in_use) <= _MOST_SPELLINGS else {}
    labels = [merged.get(spelling, spelling) for spelling in spellings]

    example: dict[str, int] = {}
    for position in np.flatnonzero(seen).tolist():
        example.setdefault(labels[position], position)
    has_blanks = example.pop("", None) is not None
    # Unordered categories that are merely sorted come from astype("category"), and say nothing of order.
    declares = column.categorical and (column.ordered or not _is_sorted(column.distinct))
    bands = order_of(list(example)) if column.as_first_seen else None
    if declares and bands and bands != list(example):
        declares = False
        warn_of_column(_reordered, name)
    order = list(example) if declares else _sorted_labels(example, raw)
    rank = {label: code for code, label in enumerate(order)}
    codes = np.array([rank.get(label, -1) for label in labels], dtype=np.intp)
    _warn_of_near_twins(name, order)

    aliases = {label: label for label in labels if label and label not in rank}
    aliases |= merged | {fold(spelling): label for spelling, label in merged.items()}
    shown = [raw[example[label]] for label in order]
    if declares:
        alone = np.bincount(codes[seen & (codes >= 0)], minlength=len(order)) == 1
        declared = {
            label: value
            for label, value, keep in zip(order, shown, alone, strict=True)
            if keep and isinstance(value, str) and value != label and not merged
        }
        aliases |= declared
        order = [declared.get(label, label) for label in order]
    elif not column.categorical:
        shown = [
            label if isinstance(value, str) else value for label, value in zip(order, shown, strict=True)
        ]
    index = pd.Index(shown, dtype=object, tupleize_cols=False)
    inferred = pd.api.types.infer_dtype(raw[seen & (codes >= 0)])
    return Levels(
        name,
        index,
        column.dtype,
        categorical=column.categorical,
        ordered=column.ordered,
        declares_order=declares,
        is_as_first_seen=declares and column.as_first_seen,
        has_blanks=has_blanks,
        stored_as=_STORED_AS.get(inferred, "other"),
        text=order,
        aliases=aliases,
    ), codes


def _is_sorted(categories: Any) -> bool:
    return bool(categories.is_monotonic_increasing) or categories.inferred_type.startswith("mixed")


def _labels_of(values: "pd.Index[Any]") -> list[str]:
    # Through numpy, a float32 keeps its short spelling.
    return [label_of(value) for value in (values.to_numpy() if values.dtype.kind == "f" else values.tolist())]


def _merge_words(spellings: set[str]) -> dict[str, str]:
    """One label for each side of a recognised pair that is spelt in several ways."""
    vocabulary = vocabulary_of(spellings)
    if vocabulary is None:
        return pair_spellings(spellings)
    side = {spelling: vocabulary.is_positive(fold(spelling)) for spelling in spellings}
    if len(set(side.values())) == len(side):
        return {}
    return {
        spelling: vocabulary.usual_spelling({fold(other) for other in spellings if side[other] == positive})
        for spelling, positive in side.items()
    }


def _sorted_labels(example: dict[str, int], raw: Any) -> list[str]:
    labels = sorted(example)
    if _are_numbers(labels[:1]):
        numbers = read_numerals(labels, raw[[example[label] for label in labels]].tolist()).values
        if np.isfinite(numbers).all():
            return [labels[position] for position in np.argsort(numbers, kind="stable")]
    if not any(isinstance(raw[position], str) for position in example.values()):
        try:
            return sorted(labels, key=lambda label: raw[example[label]])
        except TypeError:
            pass
    return in_order(labels)


def _are_numbers(labels: list[str]) -> bool:
    return bool(np.isfinite(read_numerals(labels).values).all())


def _reordered(found: Mapping[Hashable, None]) -> str:
    return (
        f"{columns_that(found, 'has', 'have')} categories in the order in which they first came, so they are put in "
        "the order of their numbers. To keep their own, call .cat.as_ordered()."
    )


def _warn_of_near_twins(name: Hashable, labels: list[str]) -> None:
    def plain(label: str) -> str:
        narrow = label if label.isascii() else unicodedata.normalize("NFKC", label)
        return " ".join(narrow.casefold().split()).removesuffix(".")

    keys = [plain(label) for label in labels]
    if len(set(keys)) == len(labels):
        return
    alike: dict[str, list[str]] = {}
    for key, label in zip(keys, labels, strict=True):
        alike.setdefault(key, []).append(label)
    warn_of_column(_near_twins, name, [group for group in alike.values() if len(group) > 1])


def _near_twins(found: Mapping[Hashable, list[list[str]]]) -> str:
    groups = list(dict.fromkeys(tuple(group) for each in found.values() for group in each))[:5]
    merging = {label: first for first, *rest in groups for label in rest}
    return (
        f"{columns_that(found, 'has', 'have')} labels that differ only in case, spacing, width or a full stop: "
        f"{'; '.join(' and '.join(map(repr, group)) for group in groups)}. They are kept apart. If they mean the "
        f"same, merge them, as with .str.strip().replace({merging!r})."
    )
