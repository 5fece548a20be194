"""Whole-number weights that are more likely a survey's than counts of people."""

import numpy as np
import pandas as pd

from pandas_epi.data.columns import column_label, position_of
from pandas_epi.data.contents.amounts import read_frequencies
from pandas_epi.data.contents.patterns import holds_patterns
from pandas_epi.data.study import Study
from pandas_epi.errors import warn

_FEWEST_ROWS, _LARGE, _LOOKED_AT = 50, 100, 10_000
_NAMES_OF_COUNTS = ("count", "counts", "freq", "frequency", "frequencia", "frequência")


def warn_of_survey_weights(study: Study) -> None:
    """An engine's patterns lack the columns that would show whether a row is a person."""
    frame, name = study.frame, study.weights
    if name is None or len(frame) < _FEWEST_ROWS or holds_patterns(frame) or study.trials is not None:
        return
    if column_label(name).lower() in _NAMES_OF_COUNTS:
        return
    some = read_frequencies(study.source.column(name).iloc[:: len(frame) // _LOOKED_AT + 1], name, "Weights")
    some = some[some > 0]
    # A table of counts nearly always has some small cells.
    if not len(some) or np.median(some) < _LARGE or np.quantile(some, 0.05) < _LARGE / 10 or _is_table(study):
        return
    warn(
        f"{name!r} looks like a survey's weights, with a row for each person, but weights= counts every unit as a "
        "person observed, so limits would be far too narrow. For a survey, pass "
        f"survey=df.epi.survey(weights={name!r}, strata=..., cluster=...). If they are counts, naming the column "
        "'count' says so."
    )


def _is_table(study: Study) -> bool:
    """A table lists each cell once, and for every outcome."""
    frame = study.frame
    skipped = {
        position_of(frame, name, "column") for name in (study.weights, study.outcome) if name is not None
    }
    if study.outcome is not None:
        level = study.source.level_of_rows(study.outcome)
        rows = np.bincount(level[level >= 0], minlength=1)
        if np.median(rows) == 1:
            # Values that never repeat are people's measurements, unless the frame is just a list of them.
            return frame.shape[1] == 2 and rows.max() == 1
        if len(rows) > 1 and not np.ptp(rows):
            return True
    else:
        level = np.zeros(len(frame), dtype=np.intp)
    others = frame.iloc[:, [at for at in range(frame.shape[1]) if at not in skipped]]
    try:
        keys = pd.util.hash_pandas_object(others, index=False).to_numpy() if others.shape[1] else 0 * level
    except (TypeError, ValueError):  # a column of lists
        return False
    cells = pd.DataFrame({"others": keys, "outcome": level})
    return not cells.duplicated().any() and cells["others"].duplicated(keep=False).mean() > 0.5
