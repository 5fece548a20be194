"""A pooled result's columns while they are worked out."""

from typing import Any

import numpy as np

from pandas_epi.pipeline.imputation.aligned import Aligned
from pandas_epi.result.glossary import GLOSSARY
from pandas_epi.result.note import Note, Template
from pandas_epi.stats.arrays import Floats, Mask

# What a row claims, as opposed to the counts that describe its people.
_CLAIMS = (
    *("estimate", "conf_low", "conf_high", "coefficient", "std_error", "p_value", "statistic", "dof"),
    *("denominator_dof", "wald_estimate", "wald_std_error", "missing_information", "simulation_error"),
)
_OF_LIMITS_ALONE = ("exact", "score", "wilson", "profile", "korn_graubard", "gamma")
# These are the same in all the imputations that have the row.
_SETTINGS = ("conf_level", "null", "per", "at", "exposure_value", "increment")


class PooledColumns:
    """Each number starts as the imputations' average, and each word as their commonest."""

    def __init__(self, aligned: Aligned) -> None:
        self.aligned = aligned
        self.columns: dict[str, Any] = {
            name: average(aligned.numbers(name))
            if GLOSSARY[name].kind in ("number", "count")
            else aligned.usual(name)
            for name in aligned.names
        }
        for name in self.columns.keys() & _SETTINGS:
            self.columns[name] = np.fmax.reduce(aligned.numbers(name))
        # How each row's limits or p-value were pooled.
        self.columns["pooling"] = np.full(len(aligned), "", dtype=object)
        self.is_withheld: Mask = np.zeros(len(aligned), dtype=bool)
        self.added: list[list[Note]] = [[] for _ in range(len(aligned))]

    def __getitem__(self, name: str) -> Any:
        """A number that the result lacks is NaN."""
        return self.columns.get(name, np.full(len(self.aligned), np.nan))

    def __setitem__(self, name: str, values: Any) -> None:
        self.columns[name] = values

    @property
    def is_by_rubin(self) -> Mask:
        return np.asarray(self["pooling"] == "rubin")

    def fill(self, where: Mask, **columns: Any) -> None:
        """The values are for all the rows, and only those at ``where`` are taken."""
        for name, values in columns.items():
            self[name] = np.where(where, values, self[name])

    def note(self, where: Mask, note: Note) -> None:
        for row in np.flatnonzero(where):
            self.added[row].append(note)

    def withhold(self, where: Mask, reason: Template) -> None:
        """A pool of only the imputations that gave a number would be biased, so such a row gets none."""
        self.fill(where, **{name: np.nan for name in _CLAIMS if name in self.columns}, pooling="")
        if "method" in self.columns and "conf_low" in self.columns:
            # A method that stood in for the usual one is named only for its limits, which are gone.
            self.fill(where & np.isin(self["method"], _OF_LIMITS_ALONE), method="")
        self.note(where & ~self.is_withheld, reason())
        self.is_withheld |= where


def average(values: Floats) -> Floats:
    """Values that agree keep every digit, and stay infinite if they are."""
    return np.where(agree(values), values[0], values.mean(axis=0))


def agree(values: Floats) -> Mask:
    return np.asarray(((values == values[0]) | (np.isnan(values) & np.isnan(values[0]))).all(axis=0))
