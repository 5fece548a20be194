"""One exposure's levels, with the design that its models of outcome and exposure share."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.counts import Counts
from pandas_epi.data.columns import column_label
from pandas_epi.data.contents.choices import check_discrete
from pandas_epi.data.contents.kinds import Kind
from pandas_epi.data.design.formula import formula_columns
from pandas_epi.data.design.terms import Term, parse_terms
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError
from pandas_epi.names import join_names, join_terms
from pandas_epi.pipeline.models.families.linear import Linear
from pandas_epi.pipeline.models.families.logistic import Logistic
from pandas_epi.pipeline.models.family import ModelFamily
from pandas_epi.pipeline.models.reading import read_model
from pandas_epi.pipeline.models.setup import Index, Problem, Setup, reasons_for_patterns
from pandas_epi.pipeline.options import check_categorical
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.tables.comparisons import levels_to_compare
from pandas_epi.stats.adjusted import Counterfactual
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.models.fit import Fit

TARGETS = ("everyone", "exposed")


@dataclass(frozen=True, kw_only=True)
class Adjustment:
    """What is the same for every exposure of a call."""

    terms: Any
    formula: str | None
    categorical: Any
    target: str
    # Whether the exposure is modelled, which needs the rows in one place.
    is_weighted: bool = True


@dataclass(frozen=True)
class Arms:
    setup: Setup
    target: str
    # The reference comes first.
    labels: list[str]
    of_cell: Ints

    @property
    def counts(self) -> Counts:
        return self.setup.counts

    @property
    def name(self) -> Hashable:
        return self.counts.exposure.name

    @cached_property
    def confounders(self) -> list[Term]:
        return [term for term in self.setup.design.terms if self.name not in term.columns]

    def in_target(self, arm: Ints) -> Mask:
        return arm >= (self.target == "exposed")

    def rows(self, group: int, length: int, with_outcome: bool) -> Rows:
        """``with_outcome`` is whether the outcome is modelled, or the exposure alone."""
        design = self.setup.design
        terms = design.terms if with_outcome else self.confounders
        rows = Rows(self.counts, np.full(length, group), event=self.counts.event)
        others = [column_label(name) for name in design.variables if name != self.name]
        # The terms say more than the columns only with interactions or transforms.
        is_plain = all(term.variable for term in terms)
        rows.set(terms="" if is_plain else join_terms(term.labels for term in terms))
        rows.set(**design.spline_columns(terms))
        return rows.set(adjusted_for=join_names(others), target_population=self.target)

    def counterfactuals(self, problem: Problem, levels: Ints) -> dict[int, Counterfactual]:
        """The outcome model at each of some levels."""
        setup, terms, cells, length = self.setup, self.setup.design.terms, problem.cells, problem.length
        x = setup.matrix(cells, length, terms)
        own = [term for term in terms if self.name in term.columns]
        columns = setup.parameters(terms).of_terms(own)
        observed = x[columns]
        fit, found = setup.family.fit(x, problem), {}
        values = {name: each[cells] for name, each in setup.values.items()}
        for level in levels:
            values[self.name] = np.full(length, self.value_of(self.labels[level]))
            shift = setup.design.matrix(values, length, own, intercept=False) - observed
            found[int(level)] = Counterfactual(fit, problem.response, columns, shift)
        return found

    def exposure_model(self, cells: Index, is_exposed: Mask, people: Floats) -> Fit:
        x = self.setup.matrix(cells, len(people), self.confounders)
        return exposure_fit(x, is_exposed, people)

    def check_weighting(self, instead: str) -> None:
        if len(self.labels) > 2:
            raise InputError(
                f"Weighting needs an exposure of two levels, but {self.name!r} has "
                f"{self.counts.exposure.describe()}. {instead}"
            )
        modelled = {self.name, *(name for term in self.confounders for name in term.columns)}
        if absent := [name for name in self.setup.design.variables if name not in modelled]:
            raise InputError(
                f"formula has {absent[0]!r} only together with the exposure, so the model of exposure would lack it. "
                "Add it as a term of its own."
            )

    def value_of(self, label: str) -> float | int:
        variable = self.setup.design.variables[self.name]
        if variable.levels is None:
            return float(label == variable.contrasts[0][0])
        return variable.levels.labels.index(label)


def exposure_fit(x: Floats, is_exposed: Mask, people: Floats) -> Fit:
    """This overwrites ``x``, the confounders' design."""
    family = Logistic()
    return family.fit(x, Problem(slice(None), family.response(np.array([people * is_exposed, people]))))


def outcome_family(study: Study) -> ModelFamily[Problem]:
    return Linear() if study.is_measured else Logistic()


def read_arms(study: Study, position: int, adjustment: Adjustment) -> Arms | Counts:
    """Of one exposure; or only its counts, if it has nothing to compare."""
    name, source = study.exposures[position], study.source.among(study.exposures)
    study = replace(study, source=source)
    levels = source.levels(name)
    terms, formula, categorical = _with_exposure(study, name, adjustment)
    check_discrete(levels, "Exposure")
    if len(levels.possible) < 2:
        counts = replace(count_cells(replace(study, exposures=[name]))[0], study=study, position=position)
        # This refuses it, unless it is one of several.
        levels_to_compare(counts)
        return counts

    # A flag of numbers stays one, so that a formula can multiply by it.
    if source.content(name).kind is not Kind.FLAG:
        categorical = [*categorical, name]
    keys = [name, *study.clusters]
    counts, design = read_model(
        replace(study, exposures=[]),
        terms,
        formula=formula,
        categorical=categorical,
        keys=keys,
        needs_patterns="Weighting" if adjustment.is_weighted else reasons_for_patterns(study),
    )
    row = counts.coded[name][1]
    study = replace(study, source=counts.study.source)
    counts = replace(counts, study=study, position=position, exposure=levels, row=row)
    events, total = counts.events_and_total(counts.event)
    reference, others = levels_to_compare(counts)
    labels = [reference, *others]
    setup = Setup(
        family=outcome_family(study),
        counts=counts,
        design=design,
        events=events,
        total=total,
        method="wald",
        inference=Inference(),
    )
    return Arms(
        setup, adjustment.target, labels, np.array([labels.index(each) for each in levels.labels])[row]
    )


def _with_exposure(
    study: Study, name: Hashable, adjustment: Adjustment
) -> tuple[Any, str | None, list[Hashable]]:
    """The terms or the formula with the exposure among them, and those of their columns that are named categories."""
    if adjustment.terms is not None and adjustment.formula is not None:
        raise InputError("adjust and formula= both say what to adjust for. Pass only one.")
    products, formula = parse_terms(study.frame, adjustment.terms, "adjust"), adjustment.formula
    columns = [each for names in products for each in names] if formula is None else formula_columns(formula)
    named = check_categorical(
        study, adjustment.categorical, [*study.exposures, *columns], "the exposures or adjust"
    )
    categorical = [each for each in named if each == name or each in columns]
    if formula is not None:
        if not isinstance(name, str) or "`" in name:
            raise InputError(f"A formula can't name the exposure {name!r}. Rename it, or use adjust.")
        return None, f"`{name}` + {formula}", categorical
    # What modifies the exposure's effect is adjusted for too.
    margins = [tuple(each for each in names if each != name) for names in products]
    distinct = {frozenset(names): names for names in [(name,), *margins, *products] if names}
    return [names if len(names) > 1 else names[0] for names in distinct.values()], None, categorical
