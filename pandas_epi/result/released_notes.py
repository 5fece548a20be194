"""Reading the notes of a result that has only their English, as those saved by versions 0.1 and 0.2 do.

``released_notes.json`` holds the sentences that those versions wrote, by key. It never changes.
"""

import json
import re
import string
from functools import cache
from importlib.resources import files
from typing import Any

from pandas_epi.names import split_words
from pandas_epi.result import notes as _notes  # noqa: F401 (defining the templates registers them)
from pandas_epi.result.note import FIXED_MARGINS, TEMPLATES, Kind, Note, Notes, fields_of

_MARGINS = {words: key for key, words in FIXED_MARGINS.items()}


def parse_released(text: str) -> Notes:
    """Sentences are found by their templates, since labels in them may hold full stops."""
    parts = map(str.strip, _any_sentence().split(text)) if text else ()
    return Notes(map(_parse_sentence, filter(None, parts)))


def _parse_sentence(sentence: str) -> Note:
    for key, template, expression in _sentences():
        if found := expression.fullmatch(sentence):
            values = {name: _value(found[name], form) for name, form in fields_of(template).items()}
            return Note(key, TEMPLATES[key].kind, tuple(sorted(values.items())), sentence)
    return Note("", Kind.REMARK, (), sentence)


def _value(text: str, form: str) -> Any:
    if form in ("and", "or"):
        return tuple(split_words(text)[0])
    if form == "margins":
        return _MARGINS[text]
    if form in ("name", ""):
        return text
    return (int if form == "," else float)(text.replace(",", ""))


def _pattern(template: str, is_named: bool) -> str:
    parts = []
    for text, name, form, _ in string.Formatter().parse(template):
        parts.append(re.escape(text))
        if name:
            parts.append(f"(?{f'P<{name}>' if is_named else ':'}{_filling(form or '')})")
    return "".join(parts)


def _filling(form: str) -> str:
    if form == "margins":
        return "|".join(_MARGINS)
    if form in ("and", "or", "name", ""):
        return ".+?"
    return r"\d[\d,]*" if form == "," else r"inf|-?\d[\d,]*(?:\.\d+)?(?:e[-+]\d+)?"


@cache
def _sentences() -> list[tuple[str, str, re.Pattern[str]]]:
    released = json.loads(files(__package__).joinpath("released_notes.json").read_text(encoding="utf-8"))
    # A program that picks a result's columns by name may keep ``note`` and drop ``note_data``.
    current = [(key, template.english) for key, template in TEMPLATES.items()]
    return [
        (key, template, re.compile(_pattern(template, is_named=True), re.DOTALL))
        for key, template in dict.fromkeys([*released.items(), *current])
    ]


@cache
def _any_sentence() -> re.Pattern[str]:
    patterns = (_pattern(template, is_named=False) for _, template, _ in _sentences())
    return re.compile(f"({'|'.join(patterns)})", re.DOTALL)
