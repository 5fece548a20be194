"""Terms from the right-hand side of a formula, through formulaic."""

import ast
import re
import warnings
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.contents.words import label_of
from pandas_epi.data.design.terms import Design, Term, Values
from pandas_epi.data.design.variables import Variable
from pandas_epi.errors import EpiError, InputError, require_extra

# An explicit context keeps the caller's own names out of a formula.
_CONTEXT = {"np": np, "sqrt": np.sqrt, "abs": np.abs}


def formula_columns(formula: object) -> list[Hashable]:
    if not isinstance(formula, str) or "~" in formula:
        raise InputError(f"formula takes only the right-hand side, as in 'age + log(bmi)', not {formula!r}.")
    _check_powers(formula)
    formulaic = require_extra("formulaic", "formula")
    parsed = _guarded(formula, lambda: formulaic.Formula(formula))
    if "1" not in map(str, parsed):
        raise InputError("formula can't remove the intercept. Leave out '0 +' or '- 1'.")
    names: list[Hashable] = []
    for factor in (factor for term in parsed for factor in term.factors):
        if factor.eval_method.value == "lookup":
            names.append(factor.expr)
        elif factor.eval_method.value == "python":
            names += _guarded(formula, lambda expression=factor.expr: _names_in(expression))
    return names


def _check_powers(formula: str) -> None:
    """Outside a call, a power crosses terms, so that of one term does nothing."""
    rest, found = re.sub(r"`[^`]*`|\{[^}]*\}", "x", formula), 1
    while found:
        rest, found = re.subn(r"\w\([^()]*\)", "x", rest)
    # Brackets inside a call keep it from being removed above.
    if re.search(r"\w\s*(\^|\*\*)", re.split(r"\w\(", rest)[0]):
        raise InputError(
            f"In formula={formula!r}, the power of one term is that term. For a square, write I(x**2)."
        )


def _names_in(expression: str) -> list[str]:
    """The columns in a Python expression; formulaic misses those inside transforms such as center(x)."""
    quoted = re.findall(r"`([^`]*)`", expression)
    nodes = list(ast.walk(ast.parse(re.sub(r"`[^`]*`", "0", expression).strip(), mode="eval")))
    called = {id(node.func) for node in nodes if isinstance(node, ast.Call)}
    names = [node.id for node in nodes if isinstance(node, ast.Name) and id(node) not in called]
    return quoted + [
        name for name in names if name not in ("np", "contr", "Treatment", "Sum", "Poly", "Helmert", "Diff")
    ]


class FormulaDesign(Design):
    def __init__(
        self, formula: str, variables: dict[Hashable, Variable], values: Values, length: int
    ) -> None:
        formulaic = require_extra("formulaic", "formula")
        self.variables, self._formula = variables, formula
        frame = self._frame(values, length)
        options = {"context": _CONTEXT, "output": "numpy", "na_action": "ignore"}
        self._spec = _guarded(formula, lambda: formulaic.model_matrix(formula, frame, **options)).model_spec
        self.terms, self._positions = [], {}
        for term, positions in self._spec.term_indices.items():
            if str(term) != "1":
                self.terms.append(self._term(term, [self._spec.column_names[at] for at in positions]))
                self._positions[self.terms[-1].name] = list(positions)

    def check_row_by_row(self, values: Values, matrix: Floats) -> None:
        """A summary such as x.mean() would be worked out afresh for each group, pattern and prediction."""
        for row in {int(pick(each)) for each in values.values() for pick in (np.argmin, np.argmax)}:
            alone = self.matrix({name: each[[row]] for name, each in values.items()}, 1, self.terms, False)
            if not np.allclose(alone[:, 0], matrix[:, row], 1e-8, 1e-10, equal_nan=True):
                raise InputError(
                    f"In formula={self._formula!r}, a row's value depends on the other rows, as with x.mean(). Use "
                    "center(x) or scale(x), write the number out, or add the column to the frame."
                )

    def check_learns_nothing(self, values: Values, matrix: Floats) -> None:
        """For an engine's patterns, whose means and quantiles are not those of its rows."""
        length = matrix.shape[1]
        padded = {name: np.append(each, np.full(3 * length, each.max())) for name, each in values.items()}
        skewed = FormulaDesign(self._formula, self.variables, padded, 4 * length)
        if not np.allclose(
            skewed.matrix(values, length, skewed.terms, False), matrix, 1e-8, 1e-10, equal_nan=True
        ):
            raise InputError(
                f"formula={self._formula!r} learns a mean or knots from the rows, which stay in their engine. Write "
                "the numbers out, as in I(age - 50) or bs(age, knots=[45, 60])."
            )

    def fill(self, values: Values, terms: list[Term], out: Floats) -> None:
        frame = self._frame(values, out.shape[1])
        matrix = _guarded(self._formula, lambda: self._spec.get_model_matrix(frame, context=_CONTEXT))
        out[:] = np.asarray(matrix, dtype=float)[
            :, [at for term in terms for at in self._positions[term.name]]
        ].T

    def _frame(self, values: Values, length: int) -> pd.DataFrame:
        columns: dict[Hashable, Any] = {}
        for name, variable in self.variables.items():
            if variable.levels is None:
                columns[name] = values[name]
            else:
                order = [variable.reference, *(level for level, _ in variable.contrasts)]
                columns[name] = pd.Categorical(
                    np.array(variable.levels.labels, dtype=object)[values[name]], order
                )
        return pd.DataFrame(columns, index=pd.RangeIndex(length))

    def _term(self, term: Any, names: list[str]) -> Term:
        factors = [factor.expr for factor in term.factors]
        variable = self.variables.get(factors[0]) if len(factors) == 1 else None
        if variable:
            return Term(factors[0], frozenset(factors), variable.contrasts, variable, variable.reference)
        pattern = ":".join(rf"{re.escape(factor)}(?:\[(?:T\.)?(.*?)\])?" for factor in factors)
        found = [re.fullmatch(pattern, name) for name in names]
        levels = [
            ":".join(_label(part) for part in match.groups() if part) if match else name
            for match, name in zip(found, names, strict=True)
        ]
        state = self._spec.encoder_state.get(factors[0], (None, {}))[1] if len(factors) == 1 else {}
        absent = [label_of(each) for each in state.get("categories", []) if label_of(each) not in levels]
        reference = absent[0] if len(absent) == 1 and all("[T." in name for name in names) else ""
        return Term(
            ":".join(factors),
            frozenset(factors),
            tuple((level, reference) for level in levels),
            None,
            reference,
        )


def _label(text: str) -> str:
    return re.sub(r"^(-?\d+)\.0$", r"\1", text)


def _guarded(formula: str, job: Any) -> Any:
    mismatch = require_extra("formulaic.errors", "formula").DataMismatchWarning
    unseen = (
        f"A category in formula={formula!r} has a level that the model lacks. Recode or leave out those rows."
    )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.simplefilter("error", mismatch)
            return job()
    except EpiError:
        raise
    except Exception as error:  # a formula runs the user's own expressions
        if isinstance(error, mismatch) or isinstance(error.__cause__, mismatch):
            raise InputError(unseen) from None
        reason = re.sub(r"\x1b\[[\d;]*m", "", str(error)).strip().split("\n")[0]
        raise InputError(
            f"formula={formula!r} failed: {reason} Check it, or add the column to the frame and use terms=."
        ) from error
