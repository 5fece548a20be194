"""One group's fit, with its robust errors and what its coefficients rest on."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from pandas_epi.data.design.terms import Term
from pandas_epi.pipeline.models.batches import fit_batches
from pandas_epi.pipeline.models.setup import Problem, Setup, term_columns
from pandas_epi.pipeline.models.support import Support, TermCells, cells_of_terms
from pandas_epi.stats import dispersion
from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.influence import Sampling, covariance
from pandas_epi.stats.models import sandwich
from pandas_epi.stats.models.batched import OverBatches
from pandas_epi.stats.models.conditional import ConditionalLikelihood, within_sets
from pandas_epi.stats.models.families import Response, RowLikelihood
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.linear import Gaussian, LinearFit
from pandas_epi.stats.survival.cox import CoxFit


def fit_group(setup: Setup, problem: Problem, terms: list[Term]) -> tuple[Fit | None, Support]:
    if problem.reason:
        return None, Support.unlimited(0)
    sampling = setup.sampling(problem) if setup.is_survey else None
    weighted = problem.weighted(sampling.weights if sampling else None)
    x, response, sets = setup.matrix(problem.cells, problem.length, terms), weighted.response, problem.sets
    levels = list(cells_of_terms(x, terms, term_columns(terms, not setup.conditional)))
    support = Support.unlimited(len(x))
    for cells in levels:
        _count_support(support, cells, setup, problem)
        if sampling:
            _count_clusters(support, cells, sampling, x)
    if weighted.risk_sets is not None:
        fit: Fit = CoxFit(x, weighted.risk_sets, setup.columns["ties_method"] == "efron")
    elif setup.counts.stream:
        fit = fit_batches(setup, problem, terms)
    elif sets is None:
        fit = fit_rows(x, response, setup.firth)
    else:
        events, people = response.data
        likelihood = partial(ConditionalLikelihood, events=events, people=people, sets=sets)
        fit = Fit(within_sets(x, sets), likelihood, False, setup.firth)
    if sampling:
        _use_design(fit, sampling, support)
    elif setup.uses_sandwich:
        added = [each for cells in levels for each in _added_variances(support, cells, setup, problem, fit)]
        fit.use_sandwich(_meat(setup, problem, fit) + sum(added))
        if isinstance(fit, LinearFit):
            fit.dof = setup.sampling(problem).n_clusters - 1
    return fit, support


def fit_rows(x: Floats, response: Response, firth: bool = False) -> Fit:
    """This overwrites ``x``."""
    if isinstance(response, Gaussian):
        return LinearFit(x, response)
    return Fit(x, partial(RowLikelihood, response=response), True, firth)


def outcome_counts(setup: Setup, data: Floats) -> Floats:
    """From a response's data, the counts that must all be large: events and non-events, or a table's four cells."""
    if len(data) == 4:
        return data
    if setup.is_linear:
        return data[1:]
    return (
        data[:1] if setup.counts.time is not None or setup.is_cox else np.array([data[0], data[1] - data[0]])
    )


def overdispersion(setup: Setup, problem: Problem, fit: Fit) -> float:
    """Of the rows' counts about the fit; NaN unless it is clear."""
    if isinstance(fit, OverBatches):
        return fit.overdispersion
    sums, size, fitted = setup.row_sums(problem), problem.response.data[1], _fitted(problem, fit)
    unit_variance = fitted if setup.counts.time is not None else np.maximum(fitted * (1 - fitted), 0)
    units = sums["units"].sum()
    left = 1 - fit.rank / units
    ratio = dispersion.overdispersion(
        dispersion.squared_residuals(sums, fitted).sum(),
        unit_variance @ size * left,
        dispersion.variance_of_squares(unit_variance, size, sums["size_squared"]).sum() * left,
        units - fit.rank,
    )
    return float(ratio)


def _fitted(problem: Problem, fit: Fit) -> Floats:
    return problem.response.inverse_link(fit.gamma @ fit.plain.z)


def _count_support(support: Support, cells: TermCells, setup: Setup, problem: Problem) -> None:
    # A matched set in which the term does not vary says nothing about it.
    informative = 1.0 if problem.sets is None else cells.varies_in_set(problem.sets)
    totals = np.array(
        [cells.totals(each * informative) for each in outcome_counts(setup, problem.response.data)]
    )
    support.fewest[cells.columns] = cells.least(totals.min(axis=0))
    support.is_blank[cells.columns] = (totals @ cells.compared.T == 0).any(axis=0)


def _use_design(fit: Fit, sampling: Sampling, support: Support) -> None:
    fit.design_dof = float(sampling.dof()[0])
    if sampling.replicates:
        support.lacks_variance[fit.use_replicates(sampling.replicates)] = True
    else:
        fit.use_sandwich(fit.score_covariance(sampling))


def _count_clusters(support: Support, cells: TermCells, sampling: Sampling, x: Floats) -> None:
    """A level within one cluster shows none of its own variance."""
    clusters = sampling.count_clusters(cells.of_row, cells.compared.shape[1])
    support.lacks_variance[cells.columns[cells.least(clusters) < 2]] = True
    if sampling.clusters is not None:
        support.fewest_units[cells.columns] = cells.least(clusters)
    for cell in np.flatnonzero(clusters < 2):
        support.bare_levels.append((cells.columns, x[cells.columns, np.argmax(cells.of_row == cell)]))


def _meat(setup: Setup, problem: Problem, fit: Fit) -> Floats:
    """The covariance of the score."""
    sampling = setup.sampling(problem)
    if sampling.clusters is None and setup.counts.time is not None and not setup.counts.stream:
        # A cell's rows differ in their time, so it stands in as one unit with their sum of squares.
        residual = np.sqrt(dispersion.squared_residuals(setup.row_sums(problem), _fitted(problem, fit)))
        return covariance(fit.plain.z * residual, Sampling(np.ones(problem.length)))
    return fit.score_covariance(sampling)


def _added_variances(
    support: Support, cells: TermCells, setup: Setup, problem: Problem, fit: Fit
) -> Iterator[Floats]:
    """For each level whose robust error would rest on almost nobody."""
    clusters, is_thin = setup.clusters(problem), _thin_cells(support, cells, setup, problem)
    for cell in np.flatnonzero(is_thin):
        rows, factor = cells.of_row == cell, 1.0
        if clusters is not None:
            factor = sandwich.cluster_dispersion(fit.residual, fit.variance, clusters, rows)
        elif setup.counts.time is not None:
            factor = float(np.fmax(overdispersion(setup, problem, fit), 1.0))
        affected = cells.columns[cells.compared[:, cell]]
        if np.isnan(factor):
            support.lacks_variance[affected] = True
        else:
            support.has_added_variance[affected] = True
            yield sandwich.for_level(*fit.information_on(rows), factor)


def _thin_cells(support: Support, cells: TermCells, setup: Setup, problem: Problem) -> Mask:
    clusters, (events, size) = setup.clusters(problem), map(cells.totals, problem.response.data)
    is_thin = np.zeros(len(size), dtype=bool)
    if setup.baseline == "risk":
        is_thin = (size <= 3) | ((events == size) & (size < 30))
    elif setup.is_cox:
        is_thin = size <= 3
    if clusters is not None:
        units = cells.count_distinct(clusters)
        is_thin |= units <= (2 if setup.sampling(problem).n_clusters >= 10 else 1)
    elif setup.counts.time is not None:
        units = cells.totals(setup.row_sums(problem)["units"])
        is_thin = units <= 1
    else:
        return is_thin
    support.fewest_units[cells.columns] = cells.least(units)
    return is_thin
