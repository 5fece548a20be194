"""A model's terms, and the design matrix that they make from its variables' values."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.columns import column_list
from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.design.variables import Variable
from pandas_epi.errors import InputError, LimitError

INTERCEPT = "(Intercept)"
MOST_COEFFICIENTS = 1000
MOST_DESIGN_CELLS = 500_000_000

Values = Mapping[Hashable, Any]


@dataclass(frozen=True)
class Term:
    name: str
    # What it is a product of. A term is within another if its factors are among the other's.
    factors: frozenset[Hashable]
    # Each coefficient's level and reference.
    contrasts: tuple[tuple[str, str], ...]
    # For a main effect of one column.
    variable: Variable | None = None
    # The level that gets a reference row.
    reference: str = ""


class Design(ABC):
    terms: list[Term]
    variables: dict[Hashable, Variable]
    # Columns that are constant within matched sets, which stand in for their main effects.
    absorbed: frozenset[Hashable] = frozenset()

    @abstractmethod
    def fill(self, values: Values, terms: list[Term], out: Floats) -> None:
        """Write the terms' columns into the rows of ``out``."""

    def needs(self, terms: list[Term]) -> set[Hashable]:
        """The columns that some terms are made from."""
        names = {factor for term in terms for factor in term.factors}
        return {
            name
            for name in self.variables
            if any(
                name == f or (isinstance(f, str) and f not in self.variables and str(name) in f)
                for f in names
            )
        }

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
        return matrix


class Products(Design):
    """Terms that are columns, or products of columns."""

    def __init__(
        self,
        variables: dict[Hashable, Variable],
        products: list[tuple[Hashable, ...]],
        absorbed: frozenset[Hashable] = frozenset(),
    ) -> None:
        self.variables, self.terms, self._parts, self._left_out = variables, [], {}, {}
        present: set[frozenset[Hashable]] = {frozenset(names) for names in products} | {frozenset()}
        present |= {
            margin
            for names in products
            for name in names
            if (margin := frozenset(names) - {name}) <= absorbed
        }
        self.absorbed = absorbed
        for names in products:
            parts = [
                variables[name] if frozenset(names) - {name} in present else variables[name].in_full()
                for name in names
            ]
            if len(parts) == 1:
                term = Term(
                    parts[0].label, frozenset(names), parts[0].contrasts, parts[0], parts[0].reference
                )
            else:
                labelled = [
                    part.contrasts if part.reference or len(part.contrasts) > 1 else (("", ""),)
                    for part in parts
                ]
                contrasts = tuple(
                    (":".join(filter(None, levels)), ":".join(filter(None, references)))
                    for levels, references in (zip(*each, strict=True) for each in product(*labelled))
                )
                term = Term(":".join(part.label for part in parts), frozenset(names), contrasts)
                references = [variables[name].reference for name in names]
                if all(references) and not any(each and each < term.factors for each in present):
                    # Categories crossed on their own: each combination against that of the references.
                    first, levels = ":".join(references), [level for level, _ in contrasts]
                    self._left_out[term.factors] = levels.index(first)
                    contrasts = tuple((level, first) for level in levels if level != first)
                    term = Term(term.name, term.factors, contrasts, reference=first)
            self.terms.append(term)
            self._parts[term.factors] = parts

    def fill(self, values: Values, terms: list[Term], out: Floats) -> None:
        start = 0
        for term in terms:
            block, *others = (_columns(part, values[part.name]) for part in self._parts[term.factors])
            for other in others:
                block = (block[:, None] * other).reshape(-1, out.shape[1])
            if term.factors in self._left_out:
                block = np.delete(block, self._left_out[term.factors], axis=0)
            out[start : start + len(block)] = block
            start += len(block)


def parse_terms(frame: pd.DataFrame, given: Any, argument: str = "terms") -> list[tuple[Hashable, ...]]:
    """Each term as its columns. A tuple is an interaction, unless a column has it as its label."""
    listed = (
        [] if given is None else list(given) if isinstance(given, (list, pd.Index, np.ndarray)) else [given]
    )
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


def _columns(variable: Variable, values: Any) -> Floats:
    return values[None, :] if variable.coding is None else variable.coding.T[:, values]
