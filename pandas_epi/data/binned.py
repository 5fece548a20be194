"""A measurement with too many values to bring back from an engine, in bins that nearly keep its order."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.engines import grouping
from pandas_epi.data.engines.stand_ins import with_known
from pandas_epi.data.source import Source
from pandas_epi.data.split import SplitSource

# Near the median, the bins in one interquartile range. They widen in proportion further out.
# With many groups there are fewer, since a usual column fills about twelve times this many.
_BINS = 4000


@dataclass(frozen=True)
class Bins:
    name: Hashable
    centre: float
    scale: float
    steps: int

    @classmethod
    def of(cls, source: SplitSource, name: Hashable, keys: Sequence[Hashable]) -> "Bins":
        first = source.first_numbers(name)
        low, centre, high = np.quantile(first, [0.25, 0.5, 0.75])
        room = grouping.MOST_PATTERNS / (12 * max(source.expected_patterns(keys), 1))
        return cls(name, float(centre), float(high - low or first.std()), int(np.clip(room, 1, _BINS)))

    def part(self, source: SplitSource, keys: Sequence[Hashable], exact_near: Sequence[float] = ()) -> Source:
        """Each value is its bin's middle, except in the bins of ``exact_near``, where it is itself."""
        distance = (np.asarray(exact_near, dtype=float) - self.centre) / self.scale
        exact = np.unique(np.round(self.steps * np.sign(distance) * np.log1p(np.abs(distance))))
        frame = source.part(
            [*keys, self.name], coarser={self.name: partial(self._binned, exact.tolist())}
        ).frame
        number = frame[self.name].to_numpy(dtype=float)
        values: Floats = self.centre + self.scale * np.sign(number) * np.expm1(np.abs(number) / self.steps)
        values = np.where(np.isin(number, exact), frame.pop("_exact"), values)
        frame[self.name] = np.where(frame.pop("_has_value"), values, np.nan)
        return source.source_of(frame)

    def _binned(self, exact: list[float], nw: Any, frame: Any, alias: str) -> tuple[Any, list[str]]:
        frame, value = with_known(nw, frame, alias, "_has_value", "_value"), nw.col("_value")
        steps = ((value - self.centre).abs() / self.scale + 1).log() * self.steps
        # Adding 0 makes one bin of −0 and 0.
        frame = frame.with_columns(
            **{alias: nw.when(value < self.centre).then(steps * -1).otherwise(steps).round(0) + 0.0}
        )
        is_exact = nw.col(alias).is_in(exact or [0.5])
        return frame.with_columns(_exact=nw.when(is_exact).then(value).otherwise(0.0)), [
            "_has_value",
            "_exact",
        ]
