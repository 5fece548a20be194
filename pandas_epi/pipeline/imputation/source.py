"""The source of a call on imputations, which settles once what must be the same in all of them."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.columns import get_column
from pandas_epi.data.contents.kinds import Kind, are_many
from pandas_epi.data.source import Source
from pandas_epi.pipeline.imputation.imputations import Imputations
from pandas_epi.result.note import Note
from pandas_epi.stats.arrays import Floats


class ImputedSource(Source):
    """Its own frame is the first imputation, with a row for each level that only later ones have.

    Knots, references and a composite's plan come from that frame. Estimates never do.
    """

    def __init__(
        self, imputations: Imputations, named: list[Hashable], sizes: Mapping[str, Hashable]
    ) -> None:
        first, varying = (
            Source(imputations._completed[0].frame(), sizes),
            imputations._varying.intersection(named),
        )
        self._discrete = [name for name in named if name in varying and _has_levels(first, name)]
        super().__init__(_with_every_level(first.frame, imputations, self._discrete), sizes)
        self.imputations, self.imputed = imputations, frozenset(varying)
        # What the rows of every part of the call must say.
        self.notes: tuple[Note, ...] = ()
        self._whole, self._scores = Source(self.frame, sizes), dict[Hashable, Floats]()

    def with_scores(self, name: Hashable, scores: Floats) -> Source:
        other: Any = super().with_scores(name, scores)
        other._scores = self._scores | {name: scores}
        return other

    def completed(self, number: int, decisions: dict[Hashable, Any]) -> Source:
        """One imputation's, with the levels of them all."""
        source = Source(self.imputations._completed[number].frame(), self._sizes)
        source.required, source.is_one_of_many = self.required, self.is_one_of_many
        source.imputed, source.decisions = self.imputed, decisions
        for name in self._discrete:
            source.adopt_levels(self._whole.levels(name))
        for name, scores in self._scores.items():
            source = source.with_scores(name, scores)
        return source


def _has_levels(source: Source, name: Hashable) -> bool:
    return source.content(name).kind not in (Kind.DATE, Kind.DURATION) and not source.has_many_numbers(
        name, are_many
    )


def _with_every_level(first: pd.DataFrame, imputations: Imputations, names: list[Hashable]) -> pd.DataFrame:
    seen, examples = {name: set(get_column(first, name, "column").dropna().unique()) for name in names}, []
    for completed in imputations._completed[1:] if names else ():
        frame = completed.frame()
        for name, known in seen.items():
            column = get_column(frame, name, "column")
            if new := set(column.dropna().unique()) - known:
                known |= new
                examples.append(frame.take(np.flatnonzero(column.isin(list(new)) & ~column.duplicated())))
    return pd.concat([first, *examples]) if examples else first
