"""The user's labels, from a dict or from what the readers of Stata, SPSS and SAS files give."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import pandas as pd

from pandas_epi.errors import InputError
from pandas_epi.report.stata_labels import stata_labels

Pairs = Iterator[tuple[Hashable, Any]]


def label_pairs(given: Any) -> Pairs:
    """Each column, level or (column, level) with its text, or a column with a dict of its levels'. The last wins."""
    if isinstance(given, (list, tuple)) and not any(isinstance(each, (str, int, float)) for each in given):
        for each in given:
            yield from label_pairs(each)
    elif isinstance(given, pd.DataFrame):
        # read_spss leaves them there.
        yield from _of_readstat(given.attrs) if "column_names_to_labels" in given.attrs else _refuse(given)
    elif isinstance(given, Mapping):
        is_readstat = isinstance(given.get("column_names_to_labels"), Mapping)
        yield from _of_readstat(given) if is_readstat else given.items()
    elif hasattr(given, "column_names_to_labels"):
        yield from _of_readstat(vars(given))
    elif hasattr(given, "variable_labels"):
        yield from stata_labels(given)
    elif type(given).__name__ == "SAS7BDATReader":
        yield from ((_decoded(column.name), _decoded(column.label)) for column in given.columns)
    elif type(given).__name__ == "XportReader":
        yield from ((_decoded(field["name"]), _decoded(field["label"])) for field in given.fields)
    elif given is not None:
        _refuse(given)


def _of_readstat(meta: Mapping[Any, Any]) -> Pairs:
    yield from meta["column_names_to_labels"].items()
    sets = meta.get("value_labels") or {}
    for column, name in (meta.get("variable_to_label") or {}).items():
        yield column, sets.get(name)
    yield from (meta.get("variable_value_labels") or {}).items()


def _decoded(text: str | bytes) -> str:
    if isinstance(text, str):
        return text.strip()
    try:
        return text.decode().strip()
    except UnicodeDecodeError:
        return text.decode("latin-1").strip()


def _refuse(given: Any) -> Pairs:
    raise InputError(
        "labels must be a dict such as {'sex': 'Sex'}, a Stata or SAS reader, pyreadstat's metadata, or a list of "
        f"those; not {type(given).__name__}."
    )
