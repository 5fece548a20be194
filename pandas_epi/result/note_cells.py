"""A row's notes in its two cells: ``note_data``, which is JSON, and ``note``, which is English."""

import json
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from pandas_epi.result.note import Kind, Note, Notes
from pandas_epi.result.released_notes import parse_released

F = TypeVar("F", bound=pd.DataFrame)
NOTE_COLUMNS = ("note_data", "note")
# An empty cell would come back from CSV as missing, like that of a row which never had this column.
_NONE = "[]"
_CUT = "\0"


def note_columns(notes: Sequence[Sequence[Note]] | np.ndarray) -> dict[str, Any]:
    """The two columns, from each row's notes."""
    if not any(notes):
        return {"note_data": _NONE, "note": ""}
    places: dict[Sequence[Note], int] = {}
    index = [places.setdefault(each, len(places)) for each in notes]
    cells = np.array([(_as_json(each), Notes(each).text) for each in places], dtype=object)[index]
    return {"note_data": cells[:, 0], "note": cells[:, 1]}


def notes_of(result: pd.DataFrame) -> list[Notes]:
    """Each row's notes."""
    data, text = (result[name].tolist() if name in result else [""] * len(result) for name in NOTE_COLUMNS)
    return [read_notes(_text(one), _text(other)) for one, other in zip(data, text, strict=True)]


def with_notes(result: F, notes: Sequence[Notes]) -> F:
    return result.assign(**note_columns(notes))


def noted(result: F, note: Note) -> F:
    """The result with one more note on every row."""
    return with_notes(result, [each.plus(note) for each in notes_of(result)])


@lru_cache(maxsize=4096)
def read_notes(data: str, text: str) -> Notes:
    """Whatever else stands in ``text`` is the user's own, and comes last."""
    stored = _from_json(data)
    if stored is None:
        return parse_released(text)
    found = []
    for note in stored:
        found.append(note._replace(is_shown=note.text in text))
        text = text.replace(note.text, _CUT, 1)
    own = " ".join(filter(None, map(str.strip, text.split(_CUT))))
    if not own:
        return Notes(found)
    # The user may have reworded a note, and its count must still be hidden on request.
    counts = [note.people for note in found if not note.is_shown and re.search(rf"\b{note.people}\b", own)]
    values = (("count", min(filter(None, counts))),) if any(counts) else ()
    return Notes([*found, Note("", Kind.REMARK, values, own)])


def _text(cell: Any) -> str:
    """An empty cell comes back from CSV as missing."""
    return "" if pd.isna(cell) else str(cell)


def _as_json(notes: Sequence[Note]) -> str:
    records = [
        {"key": note.key, "kind": note.kind.value, "values": dict(note.values), "text": note.text}
        for note in notes
        if note.key
    ]
    return json.dumps(records, ensure_ascii=False)


def _from_json(data: str) -> list[Note] | None:
    """None where the row has no such record, as in a file from an earlier version."""
    try:
        return [
            Note(
                each["key"],
                Kind(each["kind"]),
                tuple(
                    (name, tuple(value) if isinstance(value, list) else value)
                    for name, value in each["values"].items()
                ),
                each["text"],
            )
            for each in json.loads(data)
        ]
    except (ValueError, KeyError, TypeError):
        return None
