"""A result's rows as plain records, whether it is fresh, concatenated or read back from a file."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from pandas_epi.errors import InputError
from pandas_epi.report.style import as_text
from pandas_epi.result.glossary import GLOSSARY

Record = dict[str, Any]

_BLANK: Record = {
    name: {"text": "", "flag": False}.get(entry.kind, math.nan) for name, entry in GLOSSARY.items()
}


def read_records(frame: pd.DataFrame) -> tuple[list[Record], list[str]]:
    """Records with every glossary column, and the names of the other columns, which label the rows."""
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
        frame = frame.loc[:, ~frame.columns.astype(str).str.fullmatch(r"level_\d+")]
    if not frame.columns.is_unique:
        twice = frame.columns[frame.columns.duplicated()][0]
        raise InputError(f"Several columns are named {twice!r}. Stack results with pd.concat along the rows.")
    columns: dict[str, list[Any]] = {}
    for name, column in frame.items():
        kind = GLOSSARY[str(name)].kind if name in GLOSSARY else "text"
        kind = "number" if str(name).startswith("delta_beta_") else kind
        if name == "Unnamed: 0":  # the row numbers that to_csv writes
            continue
        if kind == "text":
            columns[as_text(name)] = [as_text(value) for value in column.tolist()]
        elif kind == "flag":
            columns[str(name)] = [as_text(value) in ("True", "1") for value in column.tolist()]
        else:
            try:
                columns[str(name)] = pd.to_numeric(column).to_numpy(dtype=float, na_value=math.nan).tolist()
            except (TypeError, ValueError):
                raise InputError(
                    f"Column {name!r} of a result must hold numbers. Report the unformatted result, and read "
                    "a saved one with the decimal mark that it was written with."
                ) from None
    records = [_BLANK | dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    return records, [name for name in columns if name not in GLOSSARY and not name.startswith("delta_beta_")]


def known(value: float) -> bool:
    return not math.isnan(value)


def key_of(record: Record, names: Iterable[str]) -> tuple[str, ...]:
    """Some of a record's values in a form that compares equal, NaN included."""
    return tuple(str(record[name]) for name in names)


def varies(records: Sequence[Record], *names: str) -> bool:
    return len({key_of(record, names) for record in records}) > 1


def original_name(by: str) -> str:
    """The name that a ``by`` column had in the user's frame."""
    return by.removeprefix("by_") if by.removeprefix("by_") in GLOSSARY else by
