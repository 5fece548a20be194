"""The tidy result of an analysis, and its one constructor."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pandas_epi.result import display
from pandas_epi.result.glossary import GLOSSARY

_DTYPES = {"text": object, "number": float, "count": float, "flag": bool}
_BLANKS = {"text": "", "number": np.nan, "count": np.nan, "flag": False}


class _Frame(pd.DataFrame):
    """Keeps its class, and so its display, through pandas' own methods."""

    @property
    def _constructor(self) -> Any:
        return type(self)

    if pd.__version__ in ("2.2.0", "2.2.1"):
        # These two versions warn of their own way of building a subclass.
        def _constructor_from_mgr(self, mgr: Any, axes: Any) -> Any:
            plain: Any = pd.DataFrame
            return type(self)(plain._from_mgr(mgr, axes=axes))


class Result(_Frame):
    """A DataFrame that differs only in how it displays itself.

    It holds no state of its own: all that is needed to read a row is in its columns, and numbers are
    unrounded. ``result.epi.report()`` formats it for a manuscript.
    """

    def __repr__(self) -> str:
        return display.as_text(pd.DataFrame(self))

    def _repr_html_(self) -> str | None:
        return display.as_html(pd.DataFrame(self))


class Crosstab(_Frame):
    """A DataFrame that shows the remarks in its columns' name under the table, where they take no width."""

    def __repr__(self) -> str:
        return display.crosstab_text(pd.DataFrame(self))


def make_result(
    parts: Sequence[tuple[int, Mapping[str, Any]]],
    order: NDArray[np.integer[Any]],
    by: Mapping[Hashable, Any],
) -> Result:
    """Stack ``(length, columns)`` parts, whose values are arrays or constants, and put them in ``order``.

    A column that some part lacks is blank there. Which columns a part has never depends on the data, so
    neither do the dtypes.
    """
    names = {name for _, columns in parts for name in columns}
    data: dict[Hashable, Any] = {by_name(name, list(by)): values for name, values in by.items()}
    for name in sorted(names, key=list(GLOSSARY).index):
        kind = GLOSSARY[name].kind
        pieces = [
            np.broadcast_to(np.asarray(columns.get(name, _BLANKS[kind]), dtype=_DTYPES[kind]), length)
            for length, columns in parts
        ]
        values: Any = np.concatenate(pieces)[order]
        if kind == "count":
            everywhere = all(name in columns for _, columns in parts)
            values = values.astype(np.int64) if everywhere else pd.array(values, dtype="Int64")
        data[name] = values
    result = Result(dict(enumerate(data.values())), copy=False)
    result.columns = pd.Index(list(data), tupleize_cols=False)
    return result


def with_columns(
    result: Result, labels: Mapping[Hashable, Any], values: Mapping[str, Any] | None = None
) -> Result:
    """Add the user's own columns after the ``by`` columns, and columns named by the user's terms before ``note``."""
    start = next(at for at, name in enumerate(result.columns) if name in GLOSSARY)
    for at, (name, column) in enumerate(labels.items()):
        result.insert(start + at, by_name(name, list(labels)), column.array)
    added = pd.DataFrame(values or {}, index=result.index)
    return Result(pd.concat([result.iloc[:, :-1], added, result.iloc[:, -1:]], axis=1))


def by_name(name: Hashable, all_names: Sequence[Hashable]) -> Hashable:
    """A ``by`` column's name in a result."""
    if name not in GLOSSARY:
        return name
    renamed = f"by_{name}"
    while renamed in all_names:
        renamed = f"by_{renamed}"
    return renamed
