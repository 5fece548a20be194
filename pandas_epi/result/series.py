"""A trend's periods, kept in one cell of its rows so that a saved or filtered result can still be drawn.

The cell is base 64 of 32-bit floats, which is precise enough for a figure and far quicker to write than digits.
"""

import base64
from typing import Any, NamedTuple

import numpy as np

from pandas_epi.errors import InputError


class Course(NamedTuple):
    """Each field has a value for each period."""

    # Years, or the user's own numbers.
    time: Any
    observed: Any
    fitted: Any
    # The fit without its season, and that again had there been no bend or jump.
    trend: Any
    unchanged: Any
    # 1 at a joinpoint, and at the first period after an interruption.
    is_bend: Any


def write_courses(courses: Course) -> list[str]:
    """From fields of ``[series, period]``, a cell for each series."""
    packed = np.stack(courses, axis=1).astype("<f4")
    return [base64.b64encode(each.tobytes()).decode() for each in packed]


def read_course(cell: str) -> Course:
    try:
        return Course(
            *np.frombuffer(base64.b64decode(cell), "<f4").astype(float).reshape(len(Course._fields), -1)
        )
    except ValueError:
        raise InputError(
            "This result's series_data has been cut short or edited. Run time_trend() again."
        ) from None
