"""The report's own phrases, and a result's notes, in Portuguese."""

import functools
import re

from pandas_epi.result import notes

SEPARATORS = str.maketrans(",.", ".,")
_NUMERIC_FIELDS = ("count", "draws", "percent", "alpha", "change")


def translate(text: str) -> str:
    """Text that is not ours, such as a user's own note, comes back as it is."""
    # The catalogue is long, and most programs never need it.
    from pandas_epi.report.language.portuguese import PORTUGUESE

    if text in PORTUGUESE:
        return PORTUGUESE[text]
    for template, pattern in _filled_notes():
        if found := pattern.fullmatch(text):
            values = {name: _field(name, value) for name, value in found.groupdict().items() if value}
            return values.pop("prefix", "") + PORTUGUESE[template].format(**values)
    return text


def _field(name: str, value: str) -> str:
    if name in _NUMERIC_FIELDS:
        return value.translate(SEPARATORS)
    if name == "fixed":
        return translate(value)
    return re.sub(r" (or|and) (?!.* (or|and) )", lambda word: " ou " if word[1] == "or" else " e ", value)


@functools.cache
def _filled_notes() -> list[tuple[str, re.Pattern[str]]]:
    templates = [
        text for name, text in vars(notes).items() if name.isupper() and isinstance(text, str) and "{" in text
    ]
    return [
        (text, re.compile("(?P<prefix>.+: )??" + re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>.+?)", re.escape(text))))
        for text in templates
    ]
