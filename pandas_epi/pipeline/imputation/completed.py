"""A completed frame, kept as its differences from a frame that it shares with the other imputations."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pandas_epi.stats.arrays import Ints


class Cells(NamedTuple):
    """Some of a column's values, at these positions in the shared frame. With no positions they are all of it."""

    positions: Ints | None
    values: "pd.Series[Any]"


@dataclass(frozen=True)
class Completed:
    shared: pd.DataFrame
    # By the position of their column.
    cells: Mapping[int, Cells] = field(default_factory=dict)
    # The positions of the rows that a filter kept, if it left any out.
    rows: Ints | None = None

    def frame(self) -> pd.DataFrame:
        """It shares memory with the other imputations, so it must not be changed."""
        frame = self.shared.copy(deep=False)
        for place, (positions, values) in self.cells.items():
            if positions is not None:
                sources = np.arange(len(frame))
                sources[positions] = len(frame) + np.arange(len(positions))
                values = pd.concat([frame.iloc[:, place], values], ignore_index=True).take(sources)
            frame.isetitem(place, values.set_axis(frame.index))  # type: ignore[arg-type]
        return frame if self.rows is None else frame.take(self.rows)

    def filtered(self, kept: Ints) -> "Completed":
        """``kept`` are positions among its own rows."""
        return Completed(self.shared, self.cells, kept if self.rows is None else self.rows[kept])


def compressed(frames: Iterable[pd.DataFrame], index: "pd.Index[Any]") -> list[Completed]:
    """The frames are read one at a time. Their rows are matched by their labels, which are usually among ``index``."""
    found: list[Completed] = []
    for frame in frames:
        shared = found[0].shared if found else _spread_over(index, frame)
        found.append(_against(shared, frame))
    return found


def varying_columns(every: list[Completed]) -> set[Hashable]:
    """Those that are not the same in all the imputations. Where the rows differ, that is every column."""
    first = every[0]
    if all(each.shared is first.shared and _are_same_rows(each.rows, first.rows) for each in every):
        return {first.shared.columns[place] for each in every for place in each.cells}
    return {name for each in every for name in each.shared.columns}


def _are_same_rows(one: Ints | None, other: Ints | None) -> bool:
    return one is other or (one is not None and other is not None and np.array_equal(one, other))


def _positions_in(index: "pd.Index[Any]", frame: pd.DataFrame) -> Ints | None:
    """None if the frame's rows can't be told by their labels."""
    if frame.index.equals(index):
        return np.arange(len(index))
    if not (
        len(frame) and index.is_unique and frame.index.is_unique and frame.index.nlevels == index.nlevels
    ):
        return None
    positions = index.get_indexer(frame.index)
    return positions if (positions >= 0).all() else None


def _spread_over(index: "pd.Index[Any]", frame: pd.DataFrame) -> pd.DataFrame:
    """The rows that a filter left out of this frame may be in the next, so they keep a place with any values."""
    positions = _positions_in(index, frame)
    if positions is None or frame.index.equals(index):
        return frame.copy()
    sources = np.zeros(len(index), dtype=np.intp)
    sources[positions] = np.arange(len(frame))
    return frame.take(sources).set_axis(index)


def _against(shared: pd.DataFrame, frame: pd.DataFrame) -> Completed:
    positions = _positions_in(shared.index, frame)
    if positions is None or not frame.columns.equals(shared.columns):
        return Completed(frame.copy())
    is_whole, cells = frame.index.equals(shared.index), {}
    for place in range(frame.shape[1]):
        own, usual = (each.iloc[:, place].reset_index(drop=True) for each in (frame, shared))
        if not _have_one_dtype(own, usual):
            cells[place] = Cells(None, _spread_over(shared.index, frame.iloc[:, [place]]).iloc[:, 0])
            continue
        usual = usual if is_whole else usual.take(positions).reset_index(drop=True)
        if not own.equals(usual):
            differs = _differences(own, usual)
            cells[place] = Cells(positions[differs], own.take(differs).reset_index(drop=True))
    return Completed(shared, cells, None if is_whole else positions)


def _have_one_dtype(one: "pd.Series[Any]", other: "pd.Series[Any]") -> bool:
    """To pandas, unordered categories in another order are the same, but the first is a model's reference."""
    if one.dtype != other.dtype:
        return False
    return not isinstance(one.dtype, pd.CategoricalDtype) or one.cat.categories.equals(other.cat.categories)


def _differences(one: "pd.Series[Any]", other: "pd.Series[Any]") -> Ints:
    is_blank, was_blank = one.isna().to_numpy(), other.isna().to_numpy()
    differs, both = is_blank != was_blank, np.flatnonzero(~(is_blank | was_blank))
    differs[both] = np.asarray(one.array[both] != other.array[both], dtype=bool)
    return np.flatnonzero(differs)
