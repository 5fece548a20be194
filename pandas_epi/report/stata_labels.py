"""The labels in a Stata file, from pandas' reader of it.

Columns share sets of value labels, and pandas has no public way to say which column has which. Its private list is
used only after checks, since reading some of the columns shortens and reorders it.
"""

import contextlib
import io
import os
import struct
from collections.abc import Hashable, Iterator
from typing import Any

import pandas as pd

from pandas_epi.errors import warn

_UNREADABLE = (OSError, ValueError, struct.error)


def stata_labels(reader: Any) -> Iterator[tuple[Hashable, Any]]:
    names = reader.variable_labels()
    yield from names.items()
    by_column = _value_labels(reader)
    if by_column is None:
        by_column = _read_again(reader)
    if by_column is None:
        warn(
            "The Stata reader no longer shows which value labels belong to which column, so they are left out. Pass "
            "a new reader of the file, or a dict such as {'sex': {1: 'Male', 2: 'Female'}}."
        )
    yield from (by_column or {}).items()


def _value_labels(reader: Any) -> dict[Hashable, Any] | None:
    columns, set_names = reader.variable_labels(), getattr(reader, "_lbllist", None)
    is_whole = getattr(reader, "_column_selector_set", None) is False
    if not (is_whole and isinstance(set_names, list) and len(set_names) == len(columns)):
        return None
    try:
        sets = reader.value_labels()
    except _UNREADABLE:
        return None
    return {column: sets.get(name) for column, name in zip(columns, set_names, strict=True)}


def _read_again(reader: Any) -> dict[Hashable, Any] | None:
    """With a new reader of the same file, if that is still open or on disk."""
    for attribute in ("_path_or_buf", "_original_path_or_buf"):
        with contextlib.suppress(*_UNREADABLE), contextlib.ExitStack() as stack:
            file: Any = getattr(reader, attribute, None)
            if isinstance(file, io.IOBase):
                stack.callback(file.seek, file.tell())
                file.seek(0)
            elif not (isinstance(file, (str, os.PathLike)) and os.path.isfile(os.path.expanduser(file))):
                continue
            new: Any = stack.enter_context(pd.read_stata(file, iterator=True))
            if (new.variable_labels(), new.time_stamp) == (reader.variable_labels(), reader.time_stamp):
                return _value_labels(new)
    return None
