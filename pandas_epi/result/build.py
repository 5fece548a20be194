"""The one constructor of results."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pandas_epi.result import Result
from pandas_epi.result.glossary import BLANKS, GLOSSARY, own_columns

_DTYPES: dict[str, Any] = {
    "text": object,
    "number": float,
    "count": float,
    "flag": bool,
    "date": "datetime64[s]",
}
_PLACES = {name: at for at, name in enumerate(GLOSSARY)}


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
    data: dict[Hashable, Any] = {by_name(name, list(by), names): values for name, values in by.items()}
    ends = list(accumulate(length for length, _ in parts))
    for name in sorted(names, key=_PLACES.__getitem__):
        kind = GLOSSARY[name].kind
        values: Any = np.empty(ends[-1], dtype=_DTYPES[kind])
        for (length, columns), end in zip(parts, ends, strict=True):
            values[end - length : end] = np.asarray(columns.get(name, BLANKS[kind]), dtype=_DTYPES[kind])
        values = values[order]
        # A pooled result's counts are averages.
        if kind == "count" and (name == "imputations" or "imputations" not in names):
            everywhere = all(name in columns for _, columns in parts)
            values = values.astype(np.int64) if everywhere else pd.array(values, dtype="Int64")
        data[name] = values
    result = Result(dict(enumerate(data.values())), copy=False)
    result.columns = pd.Index(list(data), tupleize_cols=False)
    return result


def stack(pieces: Sequence[pd.DataFrame]) -> Result:
    """Results of one study as one, in order of their ``by`` groups, and within a group in the order given."""
    by = label_columns(pieces[0])
    return stack_columns([(piece[by], columns_of(piece)) for piece in pieces])


def stack_columns(pieces: Sequence[tuple[pd.DataFrame, Mapping[str, Any]]]) -> Result:
    """The same from each piece's labels and other columns, which are far quicker to change outside a frame."""
    labels = pd.concat([own for own, _ in pieces], ignore_index=True)
    order = np.argsort(group_numbers(labels), kind="stable")
    by = {name: column.take(order).reset_index(drop=True) for name, column in labels.items()}
    return make_result([(len(own), columns) for own, columns in pieces], order, by)


def columns_of(result: pd.DataFrame, names: Collection[str] = GLOSSARY) -> dict[str, Any]:
    """Those of some of ours that it has, as arrays."""
    own = own_columns(result.columns)
    return {name: result[name].to_numpy() for name in result.columns if name in own and name in names}


def group_numbers(result: pd.DataFrame) -> NDArray[np.integer[Any]]:
    """Each row's ``by`` group, numbered as they come."""
    number = np.zeros(len(result), dtype=np.intp)
    for name in label_columns(result):
        codes, distinct = pd.factorize(result[name])
        number = pd.factorize(number * len(distinct) + codes)[0]
    return number


def label_columns(result: pd.DataFrame) -> list[Hashable]:
    """The user's own, such as the ``by`` columns."""
    own = own_columns(result.columns)
    return [name for name in result.columns if name not in own]


def only_columns(result: pd.DataFrame, names: Collection[str]) -> pd.DataFrame:
    """Those that it has, and the user's own."""
    labels = label_columns(result)
    return result[[name for name in result.columns if name in names or name in labels]]


def with_columns(
    result: Result, labels: Mapping[Hashable, Any], values: Mapping[str, Any] | None = None
) -> Result:
    """Add the user's own columns after the ``by`` columns, and columns named by the user's terms before ``note``."""
    start = len(label_columns(result))
    for at, (name, column) in enumerate(labels.items()):
        result.insert(start + at, by_name(name, list(labels), result.columns), column.array)
    added = pd.DataFrame(values or {}, index=result.index)
    return Result(pd.concat([result.iloc[:, :-1], added, result.iloc[:, -1:]], axis=1))


def by_name(name: Hashable, all_names: Sequence[Hashable], columns: Iterable[Hashable]) -> Hashable:
    """A ``by`` column's name in a result that has these columns."""
    if name not in own_columns(columns):
        return name
    renamed = f"by_{name}"
    while renamed in all_names:
        renamed = f"by_{renamed}"
    return renamed
