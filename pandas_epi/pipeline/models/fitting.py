"""One group's fit, with its errors and what its coefficients rest on."""

import numpy as np

from pandas_epi.data.design.terms import Term
from pandas_epi.pipeline.models.batches import fit_batches
from pandas_epi.pipeline.models.parameters import Parameters
from pandas_epi.pipeline.models.repeated import allow_for_correlation
from pandas_epi.pipeline.models.robust import RobustErrors
from pandas_epi.pipeline.models.setup import Problem, Setup
from pandas_epi.pipeline.models.support import Support, TermCells, cells_of_terms
from pandas_epi.stats.models.fit import Fit


def fit_group(setup: Setup, problem: Problem, terms: list[Term]) -> tuple[Fit | None, Support]:
    if problem.reason:
        return None, Support.unlimited(0)
    parameters, x = setup.parameters(terms), setup.matrix(problem.cells, problem.length, terms)
    levels, support = list(cells_of_terms(x, terms, parameters.columns)), Support.unlimited(parameters.size)
    for cells in levels:
        _count_support(support, cells, parameters, setup, problem)
    errors = None if setup.sampling.has_likelihood else RobustErrors(setup, problem, parameters, support)
    # The fit overwrites the design, so its levels are looked at first.
    thin = [(cells, errors.thin_levels(cells, x)) for cells in levels] if errors else []
    if setup.counts.stream:
        fit: Fit = fit_batches(setup, problem, terms)
    else:
        fit = setup.family.fit(x, problem.weighted(errors.sampling.weights if errors else None))
    if setup.counts.study.correlation:
        allow_for_correlation(fit, setup, problem)
    if errors:
        errors.give_to(fit, thin)
    return fit, support


def _count_support(
    support: Support, cells: TermCells, parameters: Parameters, setup: Setup, problem: Problem
) -> None:
    informative = setup.family.informative_rows(problem, cells)
    for equation in range(len(parameters.equations)):
        counts = setup.family.outcome_counts(problem.response.data, equation)
        totals = np.array([cells.totals(each * informative) for each in counts])
        own = parameters.in_equation(equation, cells.columns)
        support.fewest[own] = cells.least(totals.min(axis=0))
        support.is_blank[own] = (totals @ cells.compared.T == 0).any(axis=0)
