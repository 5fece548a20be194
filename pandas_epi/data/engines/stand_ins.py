"""Two rows in place of all those of a pattern, with the same number, mean and variance of each measurement.

One of the two stands for a single row, and the other for the rest, so that both stand for whole numbers of people.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.contents.codes import Floats, Ints


@dataclass(frozen=True)
class StandIns:
    """The columns go by the engine's aliases."""

    # Each with a value near its mean, from which squares keep their digits.
    centres: Mapping[str, float] = field(default_factory=dict)
    # A survey's weights, by which the measurements' means and variances are weighted, and its replicates.
    weights: str | None = None
    replicates: tuple[str, ...] = ()

    @property
    def aliases(self) -> list[str]:
        return [*self.centres, *([self.weights] if self.weights else []), *self.replicates]

    def prepared(self, nw: Any, frame: Any) -> tuple[Any, list[str], list[Any]]:
        """The frame with what is to be added up; the flags to group by too; and the sums."""
        flags, sums, weight = [], [], 1.0
        for alias in sorted(self.aliases, key=lambda alias: alias != self.weights):
            value, known = f"{alias}_value", f"{alias}_known"
            frame = with_known(nw, frame, alias, known, value, self.centres.get(alias, 0.0))
            flags.append(known)
            if alias == self.weights:
                # Rows of no weight, or a negative one, stay apart to be counted or refused.
                frame = frame.with_columns(_weighted=nw.col(value) > 0)
                flags.append("_weighted")
            first = nw.col(value) * (weight if alias in self.centres else 1.0)
            frame = frame.with_columns(**{f"{alias}_sum": first, f"{alias}_squares": first * nw.col(value)})
            sums += [nw.col(f"{alias}_sum").sum(), nw.col(f"{alias}_squares").sum()]
            sums += [nw.col(value).min().alias(f"{alias}_least"), nw.col(value).max().alias(f"{alias}_most")]
            weight = nw.col(value) if alias == self.weights else weight
        return frame, flags, sums

    def rows(self, found: pd.DataFrame) -> tuple[Ints, Floats, dict[str, Floats]]:
        """From the engine's sums: each stand-in's pattern, the rows that it stands for, and its values."""

        def column(alias: str, name: str) -> Floats:
            return found[f"{alias}_{name}"].to_numpy(dtype=float)

        def pair(alias: str, masses: Floats) -> Floats:
            whole, least, most = masses.sum(axis=0), column(alias, "least"), column(alias, "most")
            mean = column(alias, "sum") / whole
            spread = np.sqrt(np.maximum(column(alias, "squares") / whole - mean**2, 0))
            values = mean + spread * np.sqrt(masses[::-1] / masses) * [[-1], [1]]
            # A constant stays exactly so, and an infinite value stays to be refused.
            values = np.where((least == most) | ~(whole > 0) | (least == -np.inf), least, values)
            values = np.where(most == np.inf, most, values)
            return np.where(found[f"{alias}_known"], values + self.centres.get(alias, 0.0), np.nan)

        size = found["_rows"].to_numpy(dtype=float)
        repeats = masses = np.array([size - 1, np.ones(len(size))])
        values = {}
        if self.weights:
            least = column(self.weights, "least")
            values[self.weights] = np.where(least > 0, np.fmax(pair(self.weights, repeats), least), least)
            values[self.weights][:, ~found[f"{self.weights}_known"].to_numpy(dtype=bool)] = np.nan
            masses = repeats * values[self.weights]
        for alias in self.replicates:
            share = np.nan_to_num(values[str(self.weights)] / masses.sum(axis=0))
            values[alias] = np.where(found[f"{alias}_known"], share * column(alias, "sum"), np.nan)
        values |= {alias: pair(alias, masses) for alias in self.centres}
        is_used = repeats.ravel() > 0
        pattern = np.tile(np.arange(len(size)), 2)[is_used]
        return (
            pattern,
            repeats.ravel()[is_used],
            {alias: each.ravel()[is_used] for alias, each in values.items()},
        )


def with_known(nw: Any, frame: Any, alias: str, known: str, value: str, centre: float = 0.0) -> Any:
    """With a flag for whether a number is there, and that number less a centre, or else 0."""
    number = nw.col(alias).cast(nw.Float64)
    frame = frame.with_columns(**{known: ~(number.is_null() | number.is_nan().fill_null(True))})
    return frame.with_columns(**{value: nw.when(nw.col(known)).then(number - centre).otherwise(0.0)})
