"""A frame whose rows each stand for several alike rows of an engine's frame."""

from collections.abc import Hashable, Mapping
from enum import Enum
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pandas_epi.data.columns import frame_of


class Hidden(Enum):
    """Labels that no user's column has."""

    REPEATS = "the number of rows"
    LOG_TIME = "their mean log person-time"
    SQUARED_TIME = "their mean squared person-time"
    INVERSE_TIME = "the mean of one over it, with 0 for no time"
    ROW = "the pattern's own place"
    INDEX = "the name of the index, which marks a frame of patterns"


def as_patterns(columns: Mapping[Hashable, Any]) -> pd.DataFrame:
    frame = frame_of(columns)
    frame.index.name = Hidden.INDEX
    return frame


def holds_patterns(data: "pd.DataFrame | pd.Series[Any]") -> bool:
    return data.index.name is Hidden.INDEX


def hidden_column(frame: pd.DataFrame, label: Hashable) -> NDArray[np.floating[Any]] | None:
    return np.asarray(frame[label]) if holds_patterns(frame) and label in frame.columns else None


def count_rows(frame: pd.DataFrame) -> int:
    repeats = hidden_column(frame, Hidden.REPEATS)
    return len(frame) if repeats is None else int(repeats.sum())
