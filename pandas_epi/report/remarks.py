"""Sentences that differ only by a name or a number, said as one."""

import string
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from enum import Enum, auto
from functools import cache
from typing import NamedTuple

from pandas_epi.report.language.wording import NOTES_OF_SEVERAL
from pandas_epi.report.style import Style
from pandas_epi.result.note import Kind, Note, Scope

# The labels that tell one row from the others, from the outermost in.
Place = tuple[str, ...]


class Joining(Enum):
    """How the different values of one field are put together."""

    # Each says itself which rows it is about, as a column's name does.
    LIST = auto()
    ALTERNATIVES = auto()
    SERIES = auto()
    RANGE = auto()
    # Each is followed by the labels of its rows.
    BY_PLACE = auto()


class Field(NamedTuple):
    name: str
    text: str
    joining: Joining = Joining.BY_PLACE
    number: float | None = None


class Remark(str):
    """A sentence that knows which parts of it may differ between rows."""

    parts: tuple[str | Field, ...] = ()
    # Its wording for several values, where the usual one would not read.
    plural: str = ""
    # Whether it is about a whole exposure, and so belongs on its heading.
    is_of_block: bool = False
    # The column that it is about, if not the estimate.
    column: str = ""

    @property
    def fields(self) -> list[Field]:
        return [part for part in self.parts if isinstance(part, Field)]


def remark(sentence: str, /, *fields: Field, column: str = "", **fixed: str) -> Remark:
    """From a sentence in the report's language. Only those that have the same ``fixed`` values are merged."""
    values: dict[str, str | Field] = {**fixed, **{field.name: field for field in fields}}
    parts: list[str | Field] = []
    for text, name, _, _ in string.Formatter().parse(sentence):
        last = parts[-1] if parts else ""
        if isinstance(last, Field) and text.startswith("%"):
            parts[-1], text = last._replace(text=f"{last.text}%"), text[1:]
        parts += [text, values[name]] if name else [text]
    made = Remark("".join(part if isinstance(part, str) else part.text for part in parts))
    made.parts, made.column = tuple(parts), column
    return made


def note_remark(note: Note, style: Style, column: str = "") -> Remark:
    if note.template is None:
        return Remark(style.note(note))
    values, plural = dict(note.values), NOTES_OF_SEVERAL.get(note.key, "")

    def field(name: str, form: str, text: str) -> Field:
        if isinstance(values[name], (int, float)):
            # A reader needs each row's count of those left out, but only the size of a doubt.
            return Field(
                name, text, Joining.RANGE if note.kind is Kind.CAUTION else Joining.BY_PLACE, values[name]
            )
        if form == "name":
            return Field(name, text, Joining.LIST)
        return Field(name, text, Joining.ALTERNATIVES if form == "or" or plural else Joining.BY_PLACE)

    sentence, fillings = style.note_parts(note)
    made = remark(sentence, *(field(*each) for each in fillings), column=column)
    made.plural, made.is_of_block = style.phrase(plural), note.scope in (Scope.EXPOSURE, Scope.FRAME)
    return made


def kinds_of(sentences: Iterable[str]) -> list[list[str]]:
    """The distinct sentences, grouped with those that differ from them only in their fields."""
    kinds: dict[Hashable, list[str]] = {}
    for each in dict.fromkeys(sentences):
        parts = each.parts if isinstance(each, Remark) else ()
        frame = tuple(part if isinstance(part, str) else None for part in parts)
        kinds.setdefault(frame or each, []).append(each)
    return list(kinds.values())


def needs_places(kind: Sequence[str]) -> bool:
    """Whether the sentences differ in a value that means nothing without its rows' labels."""
    of_each = (each.fields for each in kind if isinstance(each, Remark))
    return any(
        fields[0].joining is Joining.BY_PLACE and len({field.text for field in fields}) > 1
        for fields in zip(*of_each, strict=True)
    )


def merged(kind: Sequence[str], names_of: Callable[[str], list[str]] | None, style: Style) -> str:
    """One sentence for a kind. Without ``names_of``, which gives a sentence's rows, numbers become a range."""
    remarks = [each for each in kind if isinstance(each, Remark)]
    if len(remarks) < 2:
        return kind[0]
    first, texts = remarks[0], {}
    for fields in zip(*(each.fields for each in remarks), strict=True):
        texts[fields[0].name] = _joined(dict(zip(remarks, fields, strict=True)), names_of, style)
    if first.plural:
        made = Remark(first.plural.format(**texts))
    else:
        made = Remark("".join(part if isinstance(part, str) else texts[part.name] for part in first.parts))
    made.is_of_block = first.is_of_block
    return made


def _joined(fields: Mapping[Remark, Field], names_of: Callable[[str], list[str]] | None, style: Style) -> str:
    first, texts = next(iter(fields.values())), list(dict.fromkeys(each.text for each in fields.values()))
    if len(texts) == 1:
        return first.text
    if first.joining is Joining.BY_PLACE and names_of is not None:
        names: dict[str, dict[str, None]] = {text: {} for text in texts}
        for sentence, field in fields.items():
            names[field.text] |= dict.fromkeys(names_of(sentence))
        return style.listing(
            [f"{text} ({'; '.join(own) or style.say('all')})" for text, own in names.items()]
        )
    if first.number is not None:
        ranked = sorted(fields.values(), key=lambda field: field.number or 0)
        return style.say("{low} to {high}", low=ranked[0].text, high=ranked[-1].text)
    if first.joining is Joining.SERIES:
        return "; ".join(texts)
    return style.listing(texts, "and" if first.joining is Joining.LIST else "or")


def written(names: Iterable[Place]) -> list[str]:
    return [" / ".join(labels) for labels in names]


def namer(everywhere: Collection[Place]) -> Callable[[Collection[Place]], list[Place]]:
    """Gives a function that names some of these places, by as few labels as tell them from the rest."""
    every = set(everywhere)

    def sizes(places: Iterable[Place], kept: tuple[int, ...]) -> Counter[Place]:
        return Counter(tuple(place[at] for at in kept) for place in places)

    among_all = cache(lambda kept: sizes(every, kept))

    def names(places: Collection[Place]) -> list[Place]:
        own = list(dict.fromkeys(places))
        among_own = cache(lambda kept: sizes(own, kept))

        def strangers(place: Place, kept: tuple[int, ...]) -> int:
            """The other places that these of its labels would name too."""
            labels = tuple(place[at] for at in kept)
            return among_all(kept)[labels] - among_own(kept)[labels]

        found = []
        for place in own:
            kept = tuple(at for at, label in enumerate(place) if label)
            for dropped in reversed(kept):
                fewer = tuple(at for at in kept if at != dropped)
                kept = fewer if strangers(place, fewer) == strangers(place, kept) else kept
            found.append(tuple(place[at] for at in kept))
        return [name for name in dict.fromkeys(found) if name]

    return names
