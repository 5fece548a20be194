"""A model's terms, and the design matrix that they make from its variables' values."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.columns import column_list
from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.design.variables import Variable
from pandas_epi.errors import InputError, LimitError
from pandas_epi.names import COLON, RESTRICTED_CUBIC, Product, Spline, join_names, write_splines, write_term

MOST_COEFFICIENTS = 1000
MOST_DESIGN_CELLS = 500_000_000

Values = Mapping[Hashable, Any]


@dataclass(frozen=True)
class Term:
    # What it is a product of, as results name them.
    labels: Product
    # The same as a set. A term is within another if its factors are among the other's.
    factors: frozenset[Hashable]
    # The columns that those are made from.
    columns: frozenset[Hashable]
    # Each coefficient's level and reference.
    contrasts: tuple[tuple[str, str], ...]
    # For a main effect of one column.
    variable: Variable | None = None
    # The level that gets a reference row.
    reference: str = ""
    # Its cell in a result, which no other term of the model has.
    name: str = ""
    # The amount of its numbers that a coefficient is for, if one was asked for.
    increment: float | None = None
    # Its factors that are splines, each with its label, kind and knots. Their coefficients mean nothing alone.
    splines: tuple[Spline, ...] = ()

    @classmethod
    def of(cls, variable: Variable) -> "Term":
        own = frozenset([variable.name])
        return cls(
            (variable.label,),
            own,
            own,
            variable.contrasts,
            variable,
            variable.reference,
            splines=_splines_in([variable]),
        )


def _splines_in(variables: list[Variable]) -> tuple[Spline, ...]:
    return tuple(Spline(each.label, RESTRICTED_CUBIC, tuple(each.knots)) for each in variables if each.knots)


def named(terms: list[Term]) -> list[Term]:
    every = [term.labels for term in terms]
    if len(set(every)) < len(every):
        raise InputError("Two of the model's columns have names that read the same. Rename one of them.")
    return [replace(term, name=write_term([term.labels], every)) for term in terms]


def join_levels(levels: Sequence[str]) -> str:
    """An interaction's level. Its numbers have none to add."""
    return join_names(filter(None, levels), COLON)


class Design(ABC):
    terms: list[Term]
    variables: dict[Hashable, Variable]
    # Columns that are constant within matched sets, which stand in for their main effects.
    absorbed: frozenset[Hashable] = frozenset()

    def spline_columns(self, terms: list[Term]) -> dict[str, str]:
        """What a result about some of its terms says of their splines. A design with none adds no column."""
        if not any(term.splines for term in self.terms):
            return {}
        return {"splines": write_splines(dict.fromkeys(each for term in terms for each in term.splines))}

    @abstractmethod
    def fill(self, values: Values, terms: list[Term], out: Floats) -> None:
        """Write the terms' columns into the rows of ``out``."""

    def matrix(self, values: Values, length: int, terms: list[Term], intercept: bool) -> Floats:
        size = intercept + sum(len(term.contrasts) for term in terms)
        if size > MOST_COEFFICIENTS or size * length > MOST_DESIGN_CELLS:
            raise LimitError(
                f"The model has {size:,} coefficients on {length:,} rows, and the limit is {MOST_COEFFICIENTS:,} "
                f"coefficients or {MOST_DESIGN_CELLS:,} cells. Merge levels, or "
                "condition on a large factor with strata=."
            )
        matrix = np.empty((size, length))
        matrix[: int(intercept)] = 1
        self.fill(values, terms, matrix[int(intercept) :])
        start = int(intercept)
        for term in terms:
            if term.increment is not None:
                matrix[start : start + len(term.contrasts)] /= term.increment
            start += len(term.contrasts)
        return matrix


class Products(Design):
    """Terms that are columns, or products of columns."""

    def __init__(
        self,
        variables: dict[Hashable, Variable],
        products: list[tuple[Hashable, ...]],
        absorbed: frozenset[Hashable] = frozenset(),
    ) -> None:
        self.variables, self.absorbed = variables, absorbed
        self._parts: dict[frozenset[Hashable], list[Variable]] = {}
        self._left_out: dict[frozenset[Hashable], int] = {}
        margins = {frozenset(names) - {name} for names in products for name in names}
        self._present = {frozenset(names) for names in products} | {
            each for each in margins if each <= absorbed
        }
        self.terms = named([self._term(names) for names in products])

    def _term(self, names: tuple[Hashable, ...]) -> Term:
        factors, own = frozenset(names), [self.variables[name] for name in names]
        parts = [each if factors - {each.name} in self._present else each.in_full() for each in own]
        self._parts[factors] = parts
        if len(parts) == 1:
            return Term.of(parts[0])
        labelled = [
            part.contrasts if part.reference or len(part.contrasts) > 1 else (("", ""),) for part in parts
        ]
        crossed = [zip(*each, strict=True) for each in product(*labelled)]
        contrasts = tuple((join_levels(levels), join_levels(references)) for levels, references in crossed)
        term = Term(
            tuple(part.label for part in parts), factors, factors, contrasts, splines=_splines_in(parts)
        )
        has_margin = any(each and each < factors for each in self._present)
        if has_margin or not all(each.reference for each in own):
            return term
        # Categories crossed on their own: each combination against that of the references.
        first, levels = join_levels([each.reference for each in own]), [level for level, _ in contrasts]
        self._left_out[factors] = levels.index(first)
        against_first = tuple((level, first) for level in levels if level != first)
        return replace(term, contrasts=against_first, reference=first)

    def fill(self, values: Values, terms: list[Term], out: Floats) -> None:
        start = 0
        for term in terms:
            block, *others = (part.columns(values[part.name]) for part in self._parts[term.factors])
            for other in others:
                block = (block[:, None] * other).reshape(-1, out.shape[1])
            if term.factors in self._left_out:
                block = np.delete(block, self._left_out[term.factors], axis=0)
            out[start : start + len(block)] = block
            start += len(block)


def parse_terms(frame: pd.DataFrame, given: Any, argument: str = "terms") -> list[tuple[Hashable, ...]]:
    """Each term as its columns. A tuple is an interaction, unless a column has it as its label."""
    if given is None:
        return []
    listed = list(given) if isinstance(given, (list, pd.Index, np.ndarray)) else [given]
    products = [tuple(column_list(frame, each)) if isinstance(each, tuple) else (each,) for each in listed]
    seen = set()
    for names in products:
        if not names or not pd.api.types.is_hashable(names):
            raise InputError(
                f"{argument} takes column names, with a tuple for an interaction, not {names!r}."
            )
        if frozenset(names) in seen or len(set(names)) < len(names):
            raise InputError(
                f"{argument} repeats {names if len(names) > 1 else names[0]!r}. List it once; for a square, add a "
                "column or use formula=."
            )
        seen.add(frozenset(names))
    return products
