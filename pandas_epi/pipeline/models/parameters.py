"""Which of a fit's parameters belongs to which term and equation."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pandas_epi.data.design.terms import Term
from pandas_epi.names import INTERCEPT
from pandas_epi.stats.arrays import Floats, Ints


class Equation(NamedTuple):
    """One linear predictor, with a coefficient for each of the design's columns."""

    # Where a model has several, the outcome level that this one is about.
    event: str
    # Each cell's events, for the counts beside its coefficients.
    events: Floats


class OwnParameter(NamedTuple):
    """One that multiplies no column, such as a dispersion or the cut between two ordered levels."""

    term: str
    measure: str
    level: str = ""


@dataclass(frozen=True)
class Parameters:
    """The design's columns in each equation in turn, and then the family's own parameters."""

    terms: list[Term]
    has_intercept: bool
    equations: list[Equation]
    own: list[OwnParameter]

    @cached_property
    def columns(self) -> dict[str, Ints]:
        """Where each term is in the design."""
        found: dict[str, Ints] = {}
        start = int(self.has_intercept)
        for term in self.terms:
            found[term.name] = np.arange(start, start + len(term.contrasts))
            start += len(term.contrasts)
        return found

    @cached_property
    def width(self) -> int:
        """The number of the design's columns."""
        return self.has_intercept + sum(len(term.contrasts) for term in self.terms)

    @property
    def size(self) -> int:
        return self.width * len(self.equations) + len(self.own)

    @property
    def own_places(self) -> Ints:
        return np.arange(self.size - len(self.own), self.size)

    def in_equation(self, equation: int, columns: Ints) -> Ints:
        """The parameters of some of the design's columns."""
        return equation * self.width + columns

    def in_every_equation(self, columns: Ints) -> Ints:
        return np.concatenate([self.in_equation(at, columns) for at in range(len(self.equations))])

    def of_terms(self, terms: list[Term]) -> Ints:
        """All the parameters that are zero if these terms have no effect."""
        columns = [np.zeros(0, dtype=np.intp), *(self.columns[term.name] for term in terms)]
        return self.in_every_equation(np.concatenate(columns))

    @property
    def intercepts(self) -> Ints:
        """Each equation's, and then any of the family's own, as the cuts between ordered levels are."""
        own = self.own_places[np.array([each.term == INTERCEPT for each in self.own], dtype=bool)]
        return np.append(self.in_every_equation(np.arange(int(self.has_intercept))), own)

    def contrasts(self, design: Floats, equation: int) -> Floats:
        """``[row, parameter]``: what gives one equation's linear predictor for each row of a design."""
        found = np.zeros((len(design), self.size))
        found[:, self.in_equation(equation, np.arange(self.width))] = design
        return found

    @property
    def term_names(self) -> list[str]:
        """Each parameter's term."""
        names = [INTERCEPT] if self.has_intercept else []
        names += [term.name for term in self.terms for _ in term.contrasts]
        return names * len(self.equations) + [each.term for each in self.own]

    @property
    def names(self) -> list[str]:
        """A name for each parameter that no other has."""
        columns = [INTERCEPT] if self.has_intercept else []
        for term in self.terms:
            is_plain = term.variable and not term.reference and len(term.contrasts) == 1
            columns += [_named(term.name, "" if is_plain else level) for level, _ in term.contrasts]
        names = [f"{event}: {name}" if event else name for event, _ in self.equations for name in columns]
        return names + [_named(each.term, each.level) for each in self.own]


def _named(term: str, level: str) -> str:
    return f"{term}[{level}]" if level else term
