"""A frame whose rows each stand for several alike rows of an engine's frame."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.contents.codes import Floats

# Labels that no user's column has: the number of rows, and their mean log person-time.
REPEATS, LOG_TIME = object(), object()
_INDEX_NAME = object()


def as_patterns(columns: Mapping[Hashable, Any]) -> pd.DataFrame:
    frame = pd.DataFrame(dict(enumerate(columns.values())))
    frame.columns = pd.Index(list(columns), dtype=object, tupleize_cols=False)
    frame.index.name = _INDEX_NAME
    return frame


def holds_patterns(data: "pd.DataFrame | pd.Series[Any]") -> bool:
    return data.index.name is _INDEX_NAME


def hidden_column(frame: pd.DataFrame, label: Hashable) -> Floats | None:
    return np.asarray(frame[label]) if holds_patterns(frame) and label in frame.columns else None


def count_rows(frame: pd.DataFrame) -> int:
    repeats = hidden_column(frame, REPEATS)
    return len(frame) if repeats is None else int(repeats.sum())
