"""The completed frames of a multiple imputation."""

import inspect
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.errors import InputError, listing, warn
from pandas_epi.pipeline.imputation.completed import Completed, compressed, varying_columns
from pandas_epi.pipeline.imputation.origin import Origin
from pandas_epi.progress import track, watching


class Imputations:
    """Several completed copies of a frame, as from `impute`. An analysis of it is run on each, and pooled.

    It is no DataFrame, so its people can't be counted several times by mistake. Use ``imputed.epi`` as you would
    ``df.epi``, or pass it to a function in place of the frame. ``len`` is the number of imputations, and a loop gives
    each completed frame. Only the values that differ between them are kept more than once.

    Attributes
    ----------
    origin
        How they were made: each column's `methods` and `n_imputed`, the `iterations`, and any `notes`.
    """

    # The accessor adds this.
    epi: Any

    def __init__(self, completed: list[Completed], origin: Origin, observed: pd.DataFrame | None) -> None:
        self._completed, self.origin = completed, origin
        # The data as observed and as first completed, which no later step changes.
        self._observed, self._as_made = observed, completed
        # The columns that a step has added or replaced.
        self._derived: frozenset[Hashable] = frozenset()

    def __len__(self) -> int:
        return len(self._completed)

    def __iter__(self) -> Iterator[pd.DataFrame]:
        return (each.frame().copy() for each in self._completed)

    def __getitem__(self, key: object) -> None:
        raise InputError(
            "Imputations are several frames, so they have no one column or row. Use assign() to make a column, "
            "query() to choose rows, or to_frame() for all the frames stacked."
        )

    def __repr__(self) -> str:
        origin, sizes = (
            self.origin,
            sorted({len(each.shared if each.rows is None else each.rows) for each in self._completed}),
        )
        rows = f"{sizes[0]:,}" if len(sizes) == 1 else f"{sizes[0]:,} to {sizes[-1]:,}"
        lines = [f"{len(self)} imputations of {rows} rows"]
        for name, count in origin.n_imputed.items():
            method = f", by {origin.methods[name]}" if name in origin.methods else ""
            lines.append(f"  {name}: {count:,} imputed{method}")
        return "\n".join([*lines, *(note.text for note in origin.notes)])

    @property
    def columns(self) -> "pd.Index[Any]":
        """Those of a completed frame."""
        return self._completed[0].shared.columns

    def assign(self, **columns: Any) -> "Imputations":
        """Add columns to each completed frame, as ``DataFrame.assign`` does.

        A column that is made from an imputed one needs a function, as in ``assign(obese=lambda d: d.bmi >= 30)``.
        """
        other = self._after(lambda frame: frame.assign(**columns), frozenset(columns))
        other._derived -= self._from_unknown_columns(columns)
        return other

    def query(self, expression: str, **options: Any) -> "Imputations":
        """Keep the rows for which an expression holds. With an imputed column, they differ between imputations."""
        caller = inspect.currentframe().f_back  # type: ignore[union-attr]
        scope: dict[str, Any] = (
            {"local_dict": caller.f_locals, "global_dict": caller.f_globals} if caller else {}
        )
        filtered: list[Completed] = []
        for each in self._completed:
            is_kept = each.frame().eval(expression, **scope | options)
            if not (isinstance(is_kept, pd.Series) and pd.api.types.is_bool_dtype(is_kept)):
                raise InputError(
                    f"query needs a condition that is true or false in each row, not {expression!r}."
                )
            filtered.append(each.filtered(np.flatnonzero(is_kept.to_numpy(dtype=bool, na_value=False))))
        return self._with(filtered, frozenset())

    def pipe(self, function: Callable[..., Any], *args: Any, **options: Any) -> Any:
        """Apply a function from a frame to a frame to each completed frame. One of our own analyses is pooled."""
        if getattr(function, "takes_imputations", False):
            return function(self, *args, **options)
        return self._after(lambda frame: function(frame.copy(), *args, **options), frozenset())

    def to_frame(self, column: Hashable = "imputation", observed: bool = False) -> pd.DataFrame:
        """The long form: the completed frames stacked, with their numbers from 1 up in a first column.

        With `observed`, the data as observed come first, as number 0.
        """
        if column in self.columns:
            raise InputError(f"The frames already have a column {column!r}. Pass another name as column=.")
        frames = dict(enumerate((each.frame() for each in self._completed), 1))
        if observed:
            if self._observed is None or self._completed is not self._as_made:
                raise InputError(
                    "The observed data are not at hand after assign, query or pipe, nor without an imputation 0. "
                    "Leave out observed=True."
                )
            frames = {0: self._observed} | frames
        long = pd.concat(frames.values())
        long.insert(0, column, np.repeat(list(frames), list(map(len, frames.values()))))
        return long

    @cached_property
    def _varying(self) -> set[Hashable]:
        return varying_columns(self._completed)

    def _from_unknown_columns(self, columns: dict[str, Any]) -> frozenset[Hashable]:
        """The new columns that only recode what the imputation left out. They change when that is put out of order."""
        known, frame = self.origin.predictors | self._derived, self._completed[0].frame()
        if not self.origin.predictors or set(frame.columns) <= known:
            return frozenset()
        moved, order = frame.copy(deep=False), np.roll(np.arange(len(frame)), len(frame) // 2 + 1)
        for place in (at for at, name in enumerate(frame.columns) if name not in known):
            moved.isetitem(place, frame.iloc[:, place].take(order).array)
        try:
            usual, other = frame.assign(**columns), moved.assign(**columns)
        except Exception:  # The user's function may need the rows as they were.
            return frozenset()
        return frozenset(name for name in columns if not usual[name].equals(other[name]))

    def _after(self, step: Callable[[pd.DataFrame], Any], named: frozenset[Hashable]) -> "Imputations":
        frames = (_checked(step(each.frame())) for each in track(self._completed, "imputations"))
        with watching("Imputations"):
            found = compressed(frames, self._completed[0].shared.index)
        _warn_of_moving_bands(found)
        return self._with(
            found, named | frozenset(found[0].shared.columns.difference(self.columns, sort=False))
        )

    def _with(self, completed: list[Completed], derived: frozenset[Hashable]) -> "Imputations":
        other = Imputations(completed, self.origin, self._observed)
        other._as_made, other._derived = self._as_made, self._derived | derived
        return other


def _checked(frame: object) -> pd.DataFrame:
    if not isinstance(frame, pd.DataFrame) or "result_family" in frame.columns:
        raise InputError(
            "pipe takes a function that gives a frame of people, and runs it on each imputation. To pool an analysis, "
            "call it on the imputations themselves, as in imputed.epi.odds_ratio(...)."
        )
    return frame


def _warn_of_moving_bands(every: list[Completed]) -> None:
    moving = [
        each.shared.columns[place]
        for each in every
        for place, (positions, values) in each.cells.items()
        if positions is None and isinstance(getattr(values.dtype, "categories", None), pd.IntervalIndex)
    ]
    if moving:
        warn(
            f"The bands of {listing(map(repr, dict.fromkeys(moving)))} have other limits in each imputation, so they "
            "can't be pooled. Give pd.cut fixed limits, or give pd.qcut labels=."
        )
