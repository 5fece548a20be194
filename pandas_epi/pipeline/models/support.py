"""What each of a model's coefficients rests on: the events, people and clusters in the levels that it compares."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from pandas_epi.data.contents.tally import number_combinations
from pandas_epi.data.design.terms import Term
from pandas_epi.stats.arrays import Floats, Ints, Mask

# Under these, a row has a note: events or non-events in a level, and its rows or a survey's clusters.
FEW_EVENTS, FEW_UNITS = 5, 10


@dataclass(frozen=True)
class TermCells:
    """The levels of a term, or for an interaction their combinations."""

    # The term's columns in the design.
    columns: Ints
    of_row: Ints
    # [coefficient, cell]: the coefficient's own cells, and those with a reference in place of some level.
    compared: Mask

    @property
    def size(self) -> int:
        return int(self.compared.shape[1])

    def totals(self, amounts: Floats) -> Floats:
        return np.bincount(self.of_row, amounts, minlength=self.size) * 1.0

    def count_distinct(self, labels: Ints) -> Floats:
        _, example = number_combinations([self.of_row, labels], [self.size, int(labels.max()) + 1])
        return np.bincount(self.of_row[example], minlength=self.size) * 1.0

    def least(self, by_cell: Floats) -> Floats:
        return np.where(self.compared, by_cell, np.inf).min(axis=1)

    def varies_in_set(self, sets: Ints) -> Mask:
        _, example = number_combinations([sets, self.of_row], [int(sets.max()) + 1, self.size])
        return (np.bincount(sets[example]) > 1)[sets]


@dataclass(frozen=True)
class Support:
    """One value a parameter. A slope compares no levels, so its counts are infinite."""

    fewest: Floats
    # Of a survey's clusters, or of the rows behind robust errors for rates. With `cluster`, the effective number.
    fewest_units: Floats
    # Whether no level that it compares has an event, or none has a non-event.
    is_blank: Mask
    has_added_variance: Mask
    # Whether a level is one cluster, and there are no others to say how clusters vary.
    lacks_variance: Mask
    # Each level that lies within one cluster and gets no added variance: its term's columns, and their values there.
    bare_levels: list[tuple[Ints, Floats]] = field(default_factory=list)

    def is_bare(self, design: Floats) -> Mask:
        """Whether each row of a design is at such a level, and so has no variance to show."""
        found = np.zeros(len(design), dtype=bool)
        for columns, values in self.bare_levels:
            found |= (design[:, columns] == values).all(axis=1)
        return found

    @classmethod
    def unlimited(cls, size: int) -> "Support":
        flags = np.zeros((3, size), dtype=bool)
        return cls(np.full(size, np.inf), np.full(size, np.inf), flags[0], flags[1], flags[2])


def cells_of_terms(x: Floats, terms: list[Term], columns: dict[str, Ints]) -> Iterator[TermCells]:
    """From the design itself, so that a formula's terms are treated as any other."""
    codes = {term.name: _level_codes(x, columns[term.name]) for term in terms}
    for term in terms:
        margins = [codes[each.name] for each in terms if each.factors <= term.factors]
        found = [code for code in margins if code is not None]
        if not found:
            continue
        of_row, example = number_combinations(found, [int(code.max()) + 1 for code in found])
        levels = np.array([code[example] for code in found])
        # [cell, other]: whether the other is the cell, with a reference in place of none or more of its levels.
        is_below = ((levels[:, None, :] == levels[:, :, None]) | (levels[:, None, :] == 0)).all(axis=0)
        own = np.array([np.bincount(of_row, x[at] != 0) > 0 for at in columns[term.name]])
        yield TermCells(columns[term.name], of_row, own.reshape(-1, len(example)) * 1.0 @ is_below > 0)


def _level_codes(x: Floats, columns: Ints) -> Ints | None:
    """Each row's level, with 0 for the reference, if these columns are indicators of levels."""
    for rows in (slice(50), slice(None)):
        if not len(columns) or not all(
            (np.sign(x[column, rows]) == x[column, rows]).all() for column in columns
        ):
            return None
    code = np.zeros(x.shape[1], dtype=np.intp)
    for number, column in enumerate(columns, 1):
        code[x[column] != 0] = number
    return code
