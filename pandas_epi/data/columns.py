"""Finding columns by name."""

import unicodedata
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.errors import ColumnError, InputError, did_you_mean, listing


def check_frame(frame: object) -> None:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            f"The data must be a pandas DataFrame, not {type(frame).__name__}. "
            "For a table of counts, use pandas_epi.from_counts([[a, b], [c, d]])."
        )


def column_list(frame: pd.DataFrame, given: Any) -> list[Hashable]:
    """One name or several, as a list. A tuple is one name if a column has it as its label."""
    labels: Any = frame.columns
    if given is None:
        return []
    if isinstance(given, (list, pd.Index, np.ndarray)):
        return list(given)
    if isinstance(given, tuple) and not any(label == given for label in labels):
        return list(given)
    return [given]


def get_column(frame: pd.DataFrame, name: Any, argument: str) -> "pd.Series[Any]":
    return frame.iloc[:, position_of(frame, name, argument)]


def position_of(frame: pd.DataFrame, name: Any, argument: str) -> int:
    if not pd.api.types.is_hashable(name):
        raise InputError(
            f"{argument} takes the name of one column, not a {type(name).__name__}. "
            "To use computed values, add them to the frame first with df.assign(...)."
        )
    try:
        location = frame.columns.get_loc(name)
    except (KeyError, TypeError, pd.errors.InvalidIndexError):
        positions = []
    else:
        if isinstance(location, (int, np.integer)):
            positions = [int(location)]
        else:
            # A part of a date or of a MultiIndex key also matches several columns.
            found = np.arange(frame.shape[1])[location]
            positions = [position for position in found if frame.columns[position] == name]
    if not positions and isinstance(name, str):
        alike = [
            at
            for at, label in enumerate(frame.columns)
            if isinstance(label, str) and _bare(label) == _bare(name)
        ]
        if len(alike) > 1:
            choices = listing((repr(frame.columns[at]) for at in alike), "or")
            raise ColumnError(f"No column {name!r}. Did you mean {choices}?")
        positions = alike
    if len(positions) > 1:
        raise InputError(
            f"{len(positions)} columns are named {name!r}, so {argument} is ambiguous. "
            "Rename or drop the duplicates."
        )
    if not positions:
        raise ColumnError(f"No column {name!r}.{_hint(frame, name)}")
    return positions[0]


def check_roles(frame: pd.DataFrame, roles: Mapping[str, list[Hashable]]) -> None:
    """Every named column must exist, and play one role only."""
    taken: dict[int, str] = {}
    for role, names in roles.items():
        for name in names:
            position = position_of(frame, name, role)
            if taken.get(position) == role:
                raise InputError(f"Column {name!r} is listed twice in {role}. List it once.")
            if position in taken:
                raise InputError(
                    f"Column {name!r} is given as both {taken[position]} and {role}. "
                    "A column can play one role; remove it from the other."
                )
            taken[position] = role


def frame_of(columns: Mapping[Hashable, Any]) -> pd.DataFrame:
    """A frame whose labels stay as they are, tuples too."""
    frame = pd.DataFrame(dict(enumerate(columns.values())))
    frame.columns = pd.Index(list(columns), dtype=object, tupleize_cols=False)
    return frame


def column_label(name: Hashable) -> str:
    return ", ".join(str(part) for part in name if part != "") if isinstance(name, tuple) else str(name)


def _bare(header: str) -> str:
    """Without the case, padding, byte-order mark or quotes that a file may have given it."""
    unmarked = header.removeprefix("ï»¿").replace("\ufeff", "").strip().strip('"').strip()
    return unicodedata.normalize("NFC", unmarked).casefold()


def _hint(frame: pd.DataFrame, name: Hashable) -> str:
    if name is not None and name in frame.index.names:
        return " It is in the index; call df.reset_index() first."
    if frame.columns.empty:
        return " The frame has no columns."
    headers = [label for label in frame.columns if isinstance(label, str)]
    for header in headers:
        for separator in ";\t,|":
            if len(headers) == 1 and name in header.split(separator):
                return f" The file was read as the one column {header!r}. Read it with sep={separator!r}."
    if 2 * sum(header.startswith("Unnamed: ") for header in headers) > len(frame.columns):
        return " Most columns have no name, as when a title stands above the header. Read the file with skiprows=."
    return did_you_mean(name, frame.columns) or f" The columns are {listing(map(repr, frame.columns))}."
