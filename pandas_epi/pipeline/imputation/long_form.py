"""Imputations that another program made, from its long frame."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from pandas_epi.data.columns import position_of
from pandas_epi.data.source import Source
from pandas_epi.errors import InputError
from pandas_epi.pipeline.imputation.completed import compressed
from pandas_epi.pipeline.imputation.imputations import Imputations
from pandas_epi.pipeline.imputation.origin import Origin


def from_long_form(frame: pd.DataFrame, column: Hashable) -> Imputations:
    place, source = position_of(frame, column, "column"), Source(frame)
    levels, number = source.levels(column), source.level_of_rows(column)
    if blank := int((number < 0).sum()):
        raise InputError(
            f"{column!r} is missing in {blank:,} rows. Give each row its imputation's number, or 0 as observed."
        )
    others = frame.iloc[:, np.arange(frame.shape[1]) != place]
    order, sizes = np.argsort(number, kind="stable"), np.bincount(number, minlength=len(levels))
    parts = np.split(order, np.cumsum(sizes)[:-1])
    is_observed = [False] * len(levels) if levels.numbers is None else (levels.numbers == 0).tolist()
    if len(levels) - sum(is_observed) < 2:
        raise InputError(
            f"{column!r} has {levels.describe()}, but pooling needs two imputations or more, numbered from 1."
        )
    if sizes.min() != sizes.max():
        raise InputError(
            f"The imputations in {column!r} have from {sizes.min():,} to {sizes.max():,} rows, but each must hold "
            "everyone. In Stata, use `mi convert flong`. To leave people out, use query() on the imputations."
        )
    index = others.index[parts[0]]
    frames = (
        others.take(rows).set_axis(index) for rows, skip in zip(parts, is_observed, strict=True) if not skip
    )
    completed = compressed(frames, index)
    if not any(is_observed):
        return Imputations(completed, Origin(n_rows=len(index)), None)
    observed = others.take(parts[is_observed.index(True)]).set_axis(index)
    return Imputations(completed, _what_was_missing(observed, completed[0].frame()), observed)


def _what_was_missing(observed: pd.DataFrame, completed: pd.DataFrame) -> Origin:
    """The counts hold even if the two frames have their rows in another order."""
    was_blank = observed.isna()
    filled = was_blank.sum().to_numpy() - completed.isna().sum().to_numpy()
    return Origin(
        n_rows=len(observed),
        n_incomplete=int(was_blank.loc[:, filled > 0].any(axis=1).sum()),
        n_imputed={
            name: int(count) for name, count in zip(observed.columns, filled, strict=True) if count > 0
        },
    )
