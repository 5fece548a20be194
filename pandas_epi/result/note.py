"""A note as data: a key, a kind and the values that fill its sentence. Nothing depends on the sentence's words."""

import string
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cache, partial
from typing import Any, NamedTuple

from pandas_epi.names import join_words


class Kind(Enum):
    LEFT_OUT = "left_out"
    # Why there is no number.
    REASON = "reason"
    # What was done, where the reader might expect something else.
    DECISION = "decision"
    # Why a number may mislead.
    CAUTION = "caution"
    REMARK = "remark"


class Scope(Enum):
    """Which rows of a result a note holds for."""

    ROW = "row"
    # All the levels of one column, or the test of them together.
    EXPOSURE = "exposure"
    # All the rows of one analysis, whatever they estimate.
    SAMPLE = "sample"
    # Every analysis of the frame, so its count belongs to no one group.
    FRAME = "frame"


FIXED_MARGINS = {
    "both": "both margins",
    "exposure": "the exposure totals",
    "outcome": "the outcome totals",
    "total": "the grand total",
    "none": "nothing",
}

# Every template, by its key.
TEMPLATES: dict[str, "Template"] = {}


@dataclass(eq=False)
class Template:
    """One kind of note, without its values. Call it with them to make a `Note`.

    A field of the sentence has a number's format, as in ``{count:,}``; or ``and`` or ``or`` for a list of names,
    ``name`` for one name, or ``margins`` for a key of `FIXED_MARGINS`.
    """

    kind: Kind
    key: str
    english: str
    scope: Scope = Scope.ROW
    # Small numbers of people are hidden on request, so a ``count`` is taken as one unless this says otherwise.
    counts_people: bool = True
    # What the analyst can do about it. This clause ends the sentence in a result, but is no part of a manuscript.
    advice: str = ""
    # The result's columns that it is about, if not the row's own estimate and p-value.
    columns: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.advice:
            self.english = f"{self.english.removesuffix('.')}; {self.advice}."
        TEMPLATES[self.key] = self

    @property
    def without_advice(self) -> str:
        return self.english.replace(f"; {self.advice}.", ".") if self.advice else self.english

    def __call__(self, **values: Any) -> "Note":
        forms = fields_of(self.english)
        plain = {name: _as_stored(values[name], form) for name, form in sorted(forms.items())}
        return Note(self.key, self.kind, tuple(plain.items()), fill(self.english, plain, _in_english))


left_out, reason, decision, caution, remark = (partial(Template, kind) for kind in Kind)


class Note(NamedTuple):
    """Text that a user has added to a result is a note with no key."""

    key: str
    kind: Kind
    values: tuple[tuple[str, Any], ...]
    # The sentence as it was first written, which a later version may word differently.
    text: str
    # A user who takes the sentence out of the ``note`` column takes it out of reports.
    is_shown: bool = True

    @property
    def template(self) -> Template | None:
        return TEMPLATES.get(self.key)

    @property
    def scope(self) -> Scope:
        return self.template.scope if self.template else Scope.ROW

    @property
    def columns(self) -> tuple[str, ...]:
        return self.template.columns if self.template else ()

    @property
    def counted(self) -> int:
        """0 if it counts nothing."""
        return dict(self.values).get("count", 0)

    @property
    def people(self) -> int:
        """The people, or their records, that it counts; 0 if it counts something else, or nothing."""
        return self.counted if self.template is None or self.template.counts_people else 0

    def is_any(self, *templates: Template) -> bool:
        return self.template in templates


class Notes(tuple[Note, ...]):
    """One row's notes, in order."""

    __slots__ = ()

    def has(self, *templates: Template) -> bool:
        return any(note.is_any(*templates) for note in self)

    def only(self, is_kept: Callable[[Note], object]) -> "Notes":
        return Notes(filter(is_kept, self))

    def without(self, *templates: Template) -> "Notes":
        return self.only(lambda note: not note.is_any(*templates))

    def plus(self, *others: Note) -> "Notes":
        """Each note stays once."""
        return Notes(dict.fromkeys((*self, *others)))

    @property
    def shown(self) -> "Notes":
        return self.only(lambda note: note.is_shown)

    @property
    def about_the_sample(self) -> "Notes":
        return self.only(lambda note: note.scope in (Scope.SAMPLE, Scope.FRAME))

    @property
    def text(self) -> str:
        return " ".join(note.text for note in self if note.is_shown)


@cache
def fields_of(sentence: str) -> Mapping[str, str]:
    """Each field's name and format."""
    return {name: form or "" for _, name, form, _ in string.Formatter().parse(sentence) if name}


def fill(sentence: str, values: Mapping[str, Any], show: Callable[[Any, str], str]) -> str:
    """``show`` takes a field's value and its format."""
    return "".join(
        text + (show(values[name], form or "") if name else "")
        for text, name, form, _ in string.Formatter().parse(sentence)
    )


def _in_english(value: Any, form: str) -> str:
    if form in ("and", "or"):
        return join_words(value, form)
    if form == "margins":
        return FIXED_MARGINS[value]
    return value if isinstance(value, str) else format(value, form)


def _as_stored(value: Any, form: str) -> Any:
    """A number keeps only the digits that the sentence shows, so notes that read alike are equal."""
    if form in ("and", "or"):
        names: Iterable[str] = value
        return tuple(names)
    if isinstance(value, str):
        return value
    return round(float(value)) if form == "," else float(format(value, form).replace(",", ""))
