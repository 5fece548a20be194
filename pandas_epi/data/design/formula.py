"""Terms from the right-hand side of a formula, through formulaic."""

import ast
import builtins
import re
import warnings
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.contents.codes import Floats
from pandas_epi.data.contents.words import label_of
from pandas_epi.data.design.terms import Design, Term, Values, join_levels, named
from pandas_epi.data.design.variables import Variable
from pandas_epi.errors import EpiError, InputError, require_extra
from pandas_epi.names import POLYNOMIAL, Spline

# An explicit context keeps the caller's own names out of a formula.
_CONTEXT = {"np": np, "sqrt": np.sqrt, "abs": np.abs}
_NOT_COLUMNS = ("np", "contr", "Treatment", "Sum", "Poly", "Helmert", "Diff")
# The functions whose coefficients mean nothing alone, and what results call them.
_BASES = {
    "bs": "b_spline",
    "cr": "natural_cubic",
    "cs": "natural_cubic",
    "cc": "cyclic_cubic",
    "poly": POLYNOMIAL,
}

# For each factor of a coefficient: its level, and whether that is set against the factor's reference.
Parts = dict[str, tuple[str, bool]]


def formula_columns(formula: object) -> list[Hashable]:
    return [name for names in formula_products(formula) for name in names]


def formula_products(formula: object) -> list[tuple[Hashable, ...]]:
    """The columns of each of its terms."""
    return [
        tuple(dict.fromkeys(name for factor in term.factors for name in _columns_in(factor)))
        for term in _parsed(formula)
    ]


def _parsed(formula: object) -> Any:
    formulaic = require_extra("formulaic", "formula")
    refusal = f"formula takes only the right-hand side, as in 'age + log(bmi)', not {formula!r}."
    if not isinstance(formula, str):
        raise InputError(refusal)
    if of_package := re.search(r"\w+::\w+(?=\()", formula):
        raise _unknown_function(formula, of_package[0])
    tokenize = require_extra("formulaic.parser.algos.tokenize", "formula").tokenize
    tokens = _guarded(formula, lambda: list(tokenize(formula)))
    for before, token in zip([None, *tokens], tokens, strict=False):
        operator = token.token if token.kind.value == "operator" else ""
        if "~" in operator:
            raise InputError(refusal)
        # Outside a call, a power crosses the terms in the brackets before it.
        if operator.startswith(("^", "**")) and before is not None and before.kind.value != "context":
            raise InputError(
                f"In formula={formula!r}, the power of one term is that term. For a square, write I(x**2)."
            )
    parsed = _guarded(formula, lambda: formulaic.Formula(formula))
    if "1" not in map(str, parsed):
        raise InputError("formula can't remove the intercept. Leave out '0 +' or '- 1'.")
    known = {*require_extra("formulaic.transforms", "formula").TRANSFORMS, *_CONTEXT, *vars(builtins)}
    for name, _ in (call for term in parsed for factor in term.factors for call in _calls_in(factor)):
        if name not in known:
            raise _unknown_function(formula, name)
    return [type(term)([_unquoted(factor) for factor in term.factors]) for term in parsed]


def _unknown_function(formula: str, name: str) -> InputError:
    return InputError(
        f"formula={formula!r} calls {name}(), which formulas here don't have. For a restricted or natural cubic "
        "spline, list the columns without formula=, and pass splines={'age': 4}. For anything else, add a column to "
        "the frame."
    )


def _calls_in(factor: Any) -> list[tuple[str, ast.Call]]:
    """The functions that it calls by a bare name, outermost first."""
    calls = [node for node in _syntax(factor)[0] if isinstance(node, ast.Call)]
    return [(call.func.id, call) for call in calls if isinstance(call.func, ast.Name)]


def _unquoted(factor: Any) -> Any:
    """Q('body mass') on its own is that column."""
    match _syntax(factor)[0][:1]:
        case [ast.Call(func=ast.Name(id="Q"), args=[ast.Constant(value=str(name))])]:
            return type(factor)(name, eval_method="lookup")
    return factor


def _syntax(factor: Any) -> tuple[list[ast.AST], dict[str, str]]:
    """The nodes of a Python expression, outermost first, and the names that stood between backticks."""
    quoted: dict[str, str] = {}
    if factor.eval_method.value != "python":
        return [], quoted
    code = require_extra("formulaic.utils.code", "formula").sanitize_variable_names(factor.expr, {}, quoted)
    return list(ast.walk(_guarded(factor.expr, lambda: ast.parse(code, mode="eval").body))), quoted


def _columns_in(factor: Any) -> list[str]:
    """formulaic's own list misses the columns inside transforms such as center(x)."""
    nodes, quoted = _syntax(factor)
    called = [node.func for node in nodes if isinstance(node, ast.Call)]
    names = [factor.expr] if factor.eval_method.value == "lookup" else []
    for node in nodes:
        match node:
            case ast.Call(func=ast.Name(id="Q"), args=[ast.Constant(value=str(name))]):
                names.append(name)
            case ast.Name(id=name) if node not in called and name not in _NOT_COLUMNS:
                names.append(quoted.get(name, name))
    return names


class FormulaDesign(Design):
    """A category that is a term has our reference. Inside an expression it has its own values and order."""

    def __init__(
        self, formula: str, variables: dict[Hashable, Variable], values: Values, length: int
    ) -> None:
        formulaic = require_extra("formulaic", "formula")
        self.variables, self._formula = variables, formula
        categories = [name for name, variable in variables.items() if variable.levels is not None]
        self._aliases = {name: f"(category {at})" for at, name in enumerate(categories)}
        written = _parsed(formula)
        # Numbered categories may be named by their labels, as in dose == '5'.
        self._by_label = {
            name
            for term in written
            for factor in term.factors
            for name in _columns_in(factor)
            for node in _syntax(factor)[0]
            if isinstance(node, ast.Constant) and node.value in variables[name].used
        }
        aliased = [self._with_aliases(term) for term in written]
        frame, context = self._inputs(values, length)
        options = {"context": context, "output": "numpy", "na_action": "ignore"}
        self._spec = _guarded(formula, lambda: formulaic.model_matrix(aliased, frame, **options)).model_spec
        terms, self._positions = [], {}
        for term, encoded in zip(written, self._spec.structure, strict=True):
            if str(term) != "1":
                terms.append(self._term(term, encoded))
                self._positions[terms[-1].factors] = list(self._spec.term_indices[encoded.term])
        self.terms = named(terms)

    def check_row_by_row(self, values: Values, matrix: Floats) -> None:
        """A summary such as x.mean() would be worked out afresh for each group, pattern and prediction."""
        for row in {int(pick(each)) for each in values.values() for pick in (np.argmin, np.argmax)}:
            alone = self.matrix({name: each[[row]] for name, each in values.items()}, 1, self.terms, False)
            if not np.allclose(alone[:, 0], matrix[:, row], 1e-8, 1e-10, equal_nan=True):
                raise InputError(
                    f"In formula={self._formula!r}, a row's value depends on the other rows, as with x.mean(). Use "
                    "center(x) or scale(x), write the number out, or add the column to the frame."
                )

    def check_learns_nothing(self, values: Values, matrix: Floats, obstacle: str) -> None:
        """For an engine's patterns, or one of several imputations, whose means and quantiles are not the study's."""
        length = matrix.shape[1]
        padded = {name: np.append(each, np.full(3 * length, each.max())) for name, each in values.items()}
        skewed = FormulaDesign(self._formula, self.variables, padded, 4 * length)
        if not np.allclose(
            skewed.matrix(values, length, skewed.terms, False), matrix, 1e-8, 1e-10, equal_nan=True
        ):
            raise InputError(
                f"formula={self._formula!r} learns a mean or knots from the rows, which {obstacle}. Write "
                "the numbers out, as in I(age - 50) or bs(age, knots=[45, 60]); or use terms with splines=."
            )

    def fill(self, values: Values, terms: list[Term], out: Floats) -> None:
        frame, context = self._inputs(values, out.shape[1])
        matrix = _guarded(self._formula, lambda: self._spec.get_model_matrix(frame, context=context))
        positions = [at for term in terms for at in self._positions[term.factors]]
        out[:] = np.asarray(matrix, dtype=float)[:, positions].T

    def _with_aliases(self, term: Any) -> Any:
        def aliased(factor: Any) -> Any:
            if factor.eval_method.value == "lookup" and factor.expr in self._aliases:
                return type(factor)(self._aliases[factor.expr], eval_method="lookup")
            if factor.eval_method.value == "python":
                return type(factor)(f"_as_levels({factor.expr})", eval_method="python")
            return factor

        return type(term)([aliased(factor) for factor in term.factors])

    def _inputs(self, values: Values, length: int) -> tuple[pd.DataFrame, dict[str, Any]]:
        """The frame and the functions that the formula sees."""
        columns: dict[Hashable, Any] = {}
        for name, variable in self.variables.items():
            if variable.levels is None:
                columns[name] = values[name]
            else:
                labels = np.array(variable.levels.labels, dtype=object)[values[name]]
                columns[self._aliases[name]] = _reference_first(variable, labels)
                columns[name] = self._as_given(variable, values[name])

        functions = {"C": self._as_category, "_as_levels": self._as_levels}
        return pd.DataFrame(columns, index=pd.RangeIndex(length)), _CONTEXT | functions

    def _as_category(self, data: Any, contrasts: Any = None, **options: Any) -> Any:
        """formulaic's C(), in which a level may be named by its value, and a contrast of order keeps the order."""
        kinds = require_extra("formulaic.transforms.contrasts", "formula")
        coded = self._as_levels(data, True)
        variable = self.variables.get(data.name) if type(data) is pd.Series else None
        levels = variable.levels if variable else None
        if variable and levels and _has_own_levels(coded, variable):
            contrasts = contrasts() if isinstance(contrasts, type) else contrasts
            if isinstance(contrasts, kinds.TreatmentContrasts):
                contrasts = replace(contrasts, base=levels.lookup(contrasts.base) or contrasts.base)
            by_order = (kinds.PolyContrasts, kinds.DiffContrasts, kinds.HelmertContrasts)
            if options.get("levels") is not None:
                options["levels"] = [levels.lookup(each) or each for each in options["levels"]]
            elif isinstance(contrasts, by_order) and not levels.pair and levels.has_order:
                present = coded.cat.categories
                coded = coded.cat.reorder_categories([each for each in variable.used if each in present])
            elif isinstance(contrasts, kinds.PolyContrasts) and len(variable.used) > 2:
                raise InputError(
                    f"Poly needs an order, but {levels.name!r} has {levels.describe()}, which have none. Make it an "
                    "ordered categorical with pd.Categorical(..., categories=[...], ordered=True)."
                )
        return kinds.C(coded, contrasts, **options)

    def _as_given(self, variable: Variable, codes: Any) -> Any:
        levels = variable.levels
        assert levels is not None
        if levels.categorical and levels.stored_as != "number":
            return levels.column(codes)
        if levels.stored_as == "other" or variable.name in self._by_label:
            return pd.Categorical.from_codes(codes, pd.Index(levels.labels), levels.ordered)
        return levels.column(codes)

    def _as_levels(self, data: Any, is_category: bool = False) -> Any:
        """An expression that comes to a column's own levels has that column's reference."""
        if type(data) is not pd.Series:
            return data
        variable = self.variables.get(data.name)
        is_categorical = isinstance(data.dtype, pd.CategoricalDtype)
        if variable and variable.levels and (is_categorical or (is_category and data.dtype.kind != "b")):
            labels = {value: variable.levels.lookup(value) for value in data.dropna().unique()}
            if set(labels.values()) <= set(variable.used):
                return pd.Series(
                    _reference_first(variable, data.astype(object).map(labels))
                ).cat.remove_unused_categories()
        return data.cat.remove_unused_categories() if is_categorical else data

    def _term(self, term: Any, encoded: Any) -> Term:
        labels = tuple(factor.expr for factor in term.factors)
        if len(labels) == 1 and labels[0] in self.variables:
            return Term.of(self.variables[labels[0]])
        factors = [factor.expr for factor in encoded.term.factors]
        parts = [_levels_in(name, encoded.scoped_terms) for name in encoded.columns]
        reference = ""
        if len(factors) == 1:
            levels = [each[factors[0]][0] for each in parts]
            reference = self._reference_of(factors[0], parts)
        elif len(encoded.scoped_terms) == 1:
            levels = [join_levels([each[factor][0] for factor in factors]) for each in parts]
        else:
            references = {factor: self._reference_of(factor, parts) for factor in factors}
            levels = [_comparison(each, references) for each in parts]
        columns = frozenset(name for factor in term.factors for name in _columns_in(factor))
        contrasts = tuple((level, reference) for level in levels)
        splines = tuple(filter(None, map(self._spline_in, term.factors)))
        return Term(labels, frozenset(labels), columns, contrasts, reference=reference, splines=splines)

    def _spline_in(self, factor: Any) -> Spline | None:
        for name, call in _calls_in(factor):
            if name in _BASES:
                # What a function learned is kept under the text of its call.
                knots = self._spec.transform_state.get(ast.unparse(call), {}).get("knots", ())
                return Spline(factor.expr, _BASES[name], tuple(np.unique(knots).tolist()))
        return None

    def _reference_of(self, factor: str, parts: list[Parts]) -> str:
        """The one category of a factor that no coefficient sets against it, if there is such a one."""
        state = self._spec.encoder_state.get(factor, (None, {}))[1]
        contrasted = {each[factor][0] for each in parts if factor in each and each[factor][1]}
        rest = [label_of(each) for each in state.get("categories", []) if label_of(each) not in contrasted]
        return rest[0] if len(rest) == 1 and contrasted else ""


def _has_own_levels(coded: Any, variable: Variable) -> bool:
    return isinstance(coded.dtype, pd.CategoricalDtype) and set(coded.cat.categories) <= set(variable.used)


def _reference_first(variable: Variable, labels: Any) -> "pd.Categorical":
    return pd.Categorical(labels, [variable.reference, *(level for level, _ in variable.contrasts)])


def _levels_in(column: str, scoped_terms: list[Any]) -> Parts:
    """From formulaic's name for a column, such as ``a[T.x]:b[y]``, which holds its factors in a known order."""
    for scoped in sorted(scoped_terms, key=lambda each: -len(each.factors)):
        factors = [each.factor.expr for each in scoped.factors]
        found, rest = {}, column
        for factor, following in zip(factors, [*factors[1:], None], strict=True):
            if not rest.startswith(factor):
                break
            field, rest = rest.removeprefix(factor), ""
            if following is not None:
                field, joint, after = field.partition(f":{following}")
                rest = following + after if joint else ""
            level = field.removeprefix("[").removesuffix("]")
            found[factor] = _label(level.removeprefix("T.")), level.startswith("T.")
        else:
            return found
    raise InputError(f"The formula's column {column!r} has no name that can be read. Use terms= instead.")


def _comparison(parts: Parts, references: dict[str, str]) -> str:
    """Without its main effects, an interaction also holds theirs, so each coefficient says what it compares."""
    filled = {factor: parts.get(factor, (reference, False)) for factor, reference in references.items()}
    level = join_levels([label for label, _ in filled.values()])
    if sum(is_contrast for _, is_contrast in filled.values()) != 1:
        return level
    base = [references[factor] if is_contrast else label for factor, (label, is_contrast) in filled.items()]
    return f"{level} vs {join_levels(base)}"


def _label(text: str) -> str:
    """Whole numbers reach a formula as floats."""
    whole = text.removesuffix(".0")
    return whole if whole.removeprefix("-").isdigit() else text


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
