"""One group's adjusted mean at each level of exposure, and their covariance."""

import copy
from dataclasses import dataclass

import numpy as np
import scipy

from pandas_epi.pipeline.adjusted import overlap
from pandas_epi.pipeline.adjusted.arms import Arms
from pandas_epi.pipeline.adjusted.batches import arms_of_patterns, standardized_means
from pandas_epi.pipeline.models.batches import fit_batches
from pandas_epi.pipeline.models.fitting import overdispersion
from pandas_epi.pipeline.models.setup import Problem
from pandas_epi.progress import track
from pandas_epi.result import notes
from pandas_epi.stats import adjusted
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.descriptive import Moments, moments
from pandas_epi.stats.influence import Replicates, Sampling, covariance
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.surveys.means import WeightedMeans

METHODS = ("standardization", "ipw", "doubly_robust")
_NO_VARIANCE = 1e-6


@dataclass
class Means:
    """Arrays have one value a level."""

    observed: Moments
    events: Floats
    value: Floats
    covariance: Floats
    # Why a level has no value, if so.
    reason: list[str]
    overlap: overlap.Overlap
    extreme_weight: Floats
    # Its clusters, or without them its people.
    units: Floats
    # Whether no one at the level has the event, or everyone has.
    is_blank: Mask
    # Whether the outcome model predicts all its people perfectly, though their outcomes differ.
    is_overfitted: Mask
    # After weighting; infinite without.
    effective_size: Floats
    n_clusters: int = 0
    n_coefficients: int = 0
    is_separated: bool = False
    has_converged: bool = True
    overdispersion: float = np.nan
    # A survey's; and where it has replicates, ``[replicate, level]``: the values from each.
    design_dof: float | None = None
    replicated: tuple[Replicates, Floats] | None = None


def estimate_means(arms: Arms, group: int, method: str) -> Means:
    problem = arms.setup.problems[group]
    arm = arms.of_cell[problem.cells]
    means = _unadjusted(arms, problem, arm)
    present = np.flatnonzero(means.observed.n)
    if len(present) < 2:
        means.reason = [notes.EMPTY_ARM if len(present) else notes.NO_PEOPLE] * len(arms.labels)
        return means
    sampling = arms.setup.sampling(problem)
    if arms.counts.stream:
        sizes = _fill_from_batches(arms, problem, arm, present, means)
    else:
        sizes = _fill_from_rows(arms, problem.weighted(sampling.weights), sampling, present, method, means)
    if np.isnan(means.value).all():
        return means
    _settle_rounding(means, arms.setup.is_linear)
    for level, size in sizes.items():
        # An arm that is all alike shows no variance, so it gets that which reaches Wilson's 95% limit.
        critical = scipy.special.ndtri(0.975)
        means.covariance[level, level] += (critical / (min(size, means.units[level]) + critical**2)) ** 2
    return means


def _fill_from_rows(
    arms: Arms, problem: Problem, sampling: Sampling, present: Ints, method: str, means: Means
) -> dict[int, float]:
    """Gives the blank levels' effective sizes."""
    found, sizes = _fit(arms, problem, arms.of_cell[problem.cells], present, method, means)
    if not found:
        return {}
    levels = np.array(list(found))
    means.value[levels] = [each.value for each in found.values()]
    influence = np.array([each.influence for each in found.values()])
    means.covariance[np.ix_(levels, levels)] = covariance(influence, sampling)
    if replicates := sampling.replicates:
        values = [
            _replicate(arms, problem, ratios, method, means)
            for ratios in track(list(replicates.ratios), "replicates")
        ]
        means.replicated = replicates, np.array(values)
    return sizes


def _fill_from_batches(
    arms: Arms, problem: Problem, arm: Ints, present: Ints, means: Means
) -> dict[int, float]:
    fit = fit_batches(arms.setup, problem, arms.setup.design.terms)
    in_sample = arms_of_patterns(fit, arm)[fit.sample.pattern]
    means.overlap = overlap.from_scratch(arms, fit.sample.values, in_sample, fit.sample.response.data[1])
    means.n_coefficients, means.has_converged = fit.rank, fit.maximum.converged
    _note_outcome_model(arms, problem, arm, fit, means, is_used=True)
    found = standardized_means(arms, fit, arm, present, arms.setup.sampling(problem))
    for level in present:
        if found is None or level not in found.levels:
            means.reason[level] = notes.NO_OVERLAP
    if found is None:
        return {}
    means.value[found.levels] = found.values
    means.covariance[np.ix_(found.levels, found.levels)] = found.covariance
    pairs = zip(found.levels.tolist(), found.effective_sizes, strict=True)
    return {level: size for level, size in pairs if means.is_blank[level]}


def _note_outcome_model(
    arms: Arms, problem: Problem, arm: Ints, fit: Fit, means: Means, is_used: bool
) -> None:
    if arms.counts.has_counted_events and arms.setup.cluster is None:
        means.overdispersion = overdispersion(arms.setup, problem, fit)
    if is_used and fit.is_separated.any():
        is_certain = np.bincount(arm, fit.variance, len(arms.labels)) < _NO_VARIANCE
        means.is_separated, means.is_overfitted = True, is_certain & ~means.is_blank


def _replicate(arms: Arms, problem: Problem, ratios: Floats, method: str, means: Means) -> Floats:
    rows, values = np.flatnonzero(ratios), np.full(len(arms.labels), np.nan)
    cells = np.arange(len(arms.of_cell))[problem.cells][rows]
    own, arm = Problem(cells, problem.weighted(ratios).response.take(rows)), arms.of_cell[cells]
    if len(present := np.unique(arm)) > 1:
        for level, mean in _fit(arms, own, arm, present, method, copy.deepcopy(means))[0].items():
            values[level] = mean.value
    return values


def _unadjusted(arms: Arms, problem: Problem, arm: Ints) -> Means:
    size, (total, people) = len(arms.labels), problem.response.data
    if arms.setup.is_linear:
        observed, events = moments(total / people, people, arm, size), np.full(size, np.nan)
    else:
        events, n = (np.bincount(arm, each, size) * 1.0 for each in (total, people))
        observed = Moments(n, events / n, np.full(size, np.nan))
    sampling = arms.setup.sampling(problem)
    units, is_survey = sampling.count_clusters(arm, size), arms.setup.is_survey
    if is_survey:
        weighted = WeightedMeans(total / people, sampling, 0 * arm, arm, (1, size))
        observed = Moments(*(each[0] for each in weighted.moments))
    return Means(
        observed=observed,
        events=events,
        value=np.full(size, np.nan),
        covariance=np.full((size, size), np.nan),
        reason=["" if n else notes.EMPTY_ARM for n in observed.n],
        overlap=overlap.Overlap(*np.zeros((2, size))),
        extreme_weight=np.zeros(size),
        units=units,
        is_blank=(observed.n > 0) & ((events == 0) | (events == observed.n)),
        is_overfitted=np.zeros(size, dtype=bool),
        effective_size=np.full(size, np.inf),
        n_clusters=sampling.n_clusters,
        design_dof=float(sampling.dof()[0]) if is_survey else None,
    )


def _fit(
    arms: Arms, problem: Problem, arm: Ints, present: Ints, method: str, means: Means
) -> tuple[dict[int, adjusted.Mean], dict[int, float]]:
    """The estimable levels' means, and the blank ones' effective sizes. The rest is written into ``means``."""
    response, people, is_target = problem.response, problem.response.data[1], arms.in_target(arm)
    in_target = people * is_target
    weights, models, fits = {}, {}, []
    if method == "standardization":
        values = {name: each[problem.cells] for name, each in arms.setup.values.items()}
        means.overlap = overlap.from_scratch(arms, values, arm, people)
    else:
        fits.append(arms.exposure_model(problem.cells, arm == 1, people))
        means.overlap = overlap.from_fit(arms, fits[0], arm, people)
        for level in (0, 1):
            weights[level] = adjusted.Weights.of(fits[0], arm == 1, level == 1, arms.target == "exposed")
            own = weights[level].values[arm == level], people[arm == level]
            means.extreme_weight[level] = overlap.largest_extreme_weight(*own)
            means.effective_size[level] = adjusted.effective_size(*own)
    if method != "ipw" or arms.counts.has_counted_events:
        models = arms.counterfactuals(problem.cells, response, present)
        fit = models[present[0]].fit
        _note_outcome_model(arms, problem, arm, fit, means, is_used=method != "ipw")
        fits += [] if method == "ipw" else [fit]
    means.n_coefficients = max(fit.rank for fit in fits)
    means.has_converged = all(fit.maximum.converged for fit in fits)

    found, sizes = {}, {}
    for level in present.tolist():
        if means.overlap.is_absent[level] if method == "ipw" else not models[level].is_estimable(is_target):
            means.reason[level] = notes.NO_OVERLAP
            continue
        if method == "ipw":
            found[level] = adjusted.weighted_mean(response, weights[level])
        else:
            found[level] = adjusted.standardized_mean(models[level], in_target, weights.get(level))
        if means.is_blank[level] and weights:
            sizes[level] = means.effective_size[level]
        elif means.is_blank[level]:
            sizes[level] = models[level].effective_size(people, in_target)
    return found, sizes


def _settle_rounding(means: Means, is_measured: bool) -> None:
    """A separated fit stops just short of 0 or 1, and an exact one leaves a trace of variance."""
    if not is_measured:
        means.value = np.where(means.is_blank & ~np.isnan(means.value), means.observed.mean, means.value)
        for end in (0.0, 1.0):
            means.value[np.abs(means.value - end) < 1e-10] = end
    noise = (1e-13 * np.nanmax(np.abs(means.value))) ** 2
    means.covariance[np.abs(means.covariance) <= noise] = 0.0
