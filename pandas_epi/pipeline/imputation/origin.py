"""How some imputations were made."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

from pandas_epi.result.note import Note
from pandas_epi.stats.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Origin:
    """Of another program's imputations, little is known: what was missing, and that only with the observed data."""

    n_rows: int
    # The rows that had any value imputed, and how many each column had.
    n_incomplete: int | None = None
    n_imputed: Mapping[Hashable, int] = field(default_factory=dict)
    # By imputed column: "pmm", "logistic", "ordinal" or "multinomial".
    methods: Mapping[Hashable, str] = field(default_factory=dict)
    # Every column that was listed, whether or not it was incomplete.
    columns: tuple[Hashable, ...] = ()
    outcome: Hashable = None
    time: Hashable = None
    entry: Hashable = None
    by: tuple[Hashable, ...] = ()
    # The columns of a survey's design that were among the predictors.
    design: tuple[Hashable, ...] = ()
    # The columns that predicted the others as numbers, and not by an indicator of each level.
    as_numbers: tuple[Hashable, ...] = ()
    shift: Mapping[Hashable, float] = field(default_factory=dict)
    iterations: int = 0
    # By imputed column, ``[mean or SD, imputation, iteration]`` of its imputed values, before any shift. Levels count
    # from 0, and dates are days since 1970.
    chains: Mapping[Hashable, Floats] = field(default_factory=dict)
    # What every pooled row must say, such as that the chains have not settled.
    notes: tuple[Note, ...] = ()

    @property
    def predictors(self) -> set[Hashable]:
        """All the columns that the imputation knew of. It is empty for another program's."""
        return {*self.columns, self.outcome, self.time, self.entry, *self.by, *self.design} - {None}
