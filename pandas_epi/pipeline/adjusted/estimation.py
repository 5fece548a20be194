"""One group's adjusted mean at each level of exposure, and their covariance."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy

from pandas_epi.pipeline.adjusted import overlap
from pandas_epi.pipeline.adjusted.arms import Arms
from pandas_epi.pipeline.adjusted.batches import arms_of_patterns, standardized_means
from pandas_epi.pipeline.adjusted.clusters import ClusterShares
from pandas_epi.pipeline.adjusted.methods import BY_NAME, Method
from pandas_epi.pipeline.models.batches import fit_batches
from pandas_epi.pipeline.models.setup import Problem
from pandas_epi.result import notes
from pandas_epi.result.note import Template
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.descriptive import Moments, moments
from pandas_epi.stats.influence import Linearized, Refitted, Sampling, Variation, covariance
from pandas_epi.stats.leverage import effective_clusters
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.surveys.means import WeightedMeans

METHODS = tuple(BY_NAME)
_NO_VARIANCE = 1e-6


@dataclass(frozen=True)
class Means:
    """Arrays have one value a level."""

    observed: Moments
    events: Floats
    value: Floats
    variation: Variation
    # What a blank level gets for the variance that it can't show.
    added_variance: Floats
    # Why a level has no value, if so.
    reason: list[Template | None]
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
    sampling: Sampling
    n_coefficients: int = 0
    is_separated: bool = False
    has_converged: bool = True
    overdispersion: float = np.nan
    design_dof: float | None = None
    # From coefficients for the levels: each row's influence on that combination, or its change in each replicate.
    movement: Callable[[Floats], Floats] = np.zeros_like
    # With clusters: by level, the effective number behind its mean, and behind its comparison with the reference.
    effective_clusters: Floats | None = None
    # Where limits are Satterthwaite's.
    shares: ClusterShares | None = None


def estimate_means(arms: Arms, group: int, method: str) -> Means:
    problem = arms.setup.problems[group]
    arm, sampling = arms.of_cell[problem.cells], arms.setup.sampling_in(problem)
    means = _unadjusted(arms, problem, arm, sampling)
    present = np.flatnonzero(means.observed.n)
    if len(present) < 2:
        return replace(
            means, reason=[notes.EMPTY_ARM if len(present) else notes.NO_PEOPLE] * len(arms.labels)
        )
    if arms.counts.stream:
        means = _from_batches(means, arms, problem, arm, present, sampling)
    else:
        means = _from_rows(
            means, BY_NAME[method](arms, problem.weighted(sampling.weights), arm, present), sampling
        )
    reasons = zip(means.reason, np.isnan(means.value), strict=True)
    return replace(means, reason=[own or (notes.NO_OVERLAP if is_lost else None) for own, is_lost in reasons])


def _from_rows(means: Means, method: Method, sampling: Sampling) -> Means:
    arms, extreme_weight, sizes = method.arms, means.extreme_weight.copy(), means.effective_size.copy()
    for level in method.weights:
        extreme_weight[level] = overlap.largest_extreme_weight(*method.weights_in_arm(level))
        sizes[level] = method.effective_size(level)
    means = replace(means, overlap=method.overlap, extreme_weight=extreme_weight, effective_size=sizes)
    means = _with_models(means, method.fits, method.outcome_fits, method.arm)
    means = replace(means, overdispersion=_overdispersion(arms, method.problem, lambda: method.outcome_fit))
    if not method.means:
        return means
    levels, value = np.array(list(method.means)), _settled(arms, means, method.values)

    def linearized() -> Floats:
        influence = np.array([each.influence for each in method.means.values()])
        return _among_all(covariance(influence, sampling), levels, value)

    def refit(ratios: Floats) -> Floats:
        # A blank level is at 0 or 1 in every replicate, so all its variance is what is added.
        return np.where(means.is_blank, value, _reweighted(method, ratios))

    added = _added_variance(means, levels, method.effective_size)
    variation = sampling.variation(linearized, refit)

    def movement(coefficients: Floats) -> Floats:
        if isinstance(variation, Refitted):
            return (variation.values - value)[:, coefficients != 0] @ coefficients[coefficients != 0]
        return coefficients[levels] @ [each.influence for each in method.means.values()]

    if sampling.clusters is not None and sampling.is_satterthwaite:
        means = replace(means, shares=ClusterShares.of(method, sampling.clusters))
    return replace(means, value=value, variation=variation, added_variance=added, movement=movement)


def _reweighted(method: Method, ratios: Floats) -> Floats:
    """The method's values in one of a survey's replicates."""
    arms, problem, rows = method.arms, method.problem, np.flatnonzero(ratios)
    cells, arm = np.arange(len(arms.of_cell))[problem.cells][rows], method.arm[rows]
    if len(present := np.unique(arm)) < 2:
        return np.full(len(arms.labels), np.nan)
    own = Problem(cells, problem.weighted(ratios).response.take(rows))
    return replace(method, problem=own, arm=arm, present=present).values


def _from_batches(
    means: Means, arms: Arms, problem: Problem, arm: Ints, present: Ints, sampling: Sampling
) -> Means:
    fit = fit_batches(arms.setup, problem, arms.setup.design.terms)
    in_sample = arms_of_patterns(fit, arm)[fit.sample.pattern]
    means = replace(
        _with_models(means, [fit], [fit], arm),
        overlap=overlap.from_scratch(arms, fit.sample.values, in_sample, fit.sample.response.data[1]),
        overdispersion=_overdispersion(arms, problem, lambda: fit),
    )
    found = standardized_means(arms, fit, arm, present, sampling)
    if found is None:
        return means
    value, sizes = np.full((2, len(arms.labels)), np.nan)
    value[found.levels], sizes[found.levels] = found.values, found.effective_sizes
    value = _settled(arms, means, value)
    return replace(
        means,
        value=value,
        variation=Linearized(_among_all(found.covariance, found.levels, value)),
        added_variance=_added_variance(means, found.levels, sizes.item),
        movement=lambda coefficients: (
            coefficients[found.levels] @ fit.batches.influence_by_cell(found.influence)
        ),
    )


def _with_models(means: Means, fits: list[Fit], outcome_fits: list[Fit], arm: Ints) -> Means:
    """With what the rows must say of the models behind them."""
    means = replace(
        means,
        n_coefficients=max(fit.rank for fit in fits),
        has_converged=all(fit.maximum.converged for fit in fits),
    )
    for fit in outcome_fits:
        if fit.is_separated.any():
            is_certain = np.bincount(arm, fit.variance, len(means.value)) < _NO_VARIANCE
            return replace(means, is_separated=True, is_overfitted=is_certain & ~means.is_blank)
    return means


def _overdispersion(arms: Arms, problem: Problem, outcome_fit: Callable[[], Fit]) -> float:
    """Weighting has no other use for a model of the outcome, so it is asked for only where events are counted."""
    if not arms.counts.has_counted_events:
        return np.nan
    return arms.setup.family.ignored_dispersion(arms.setup, problem, outcome_fit())


def _unadjusted(arms: Arms, problem: Problem, arm: Ints, sampling: Sampling) -> Means:
    size, (total, people) = len(arms.labels), problem.response.data
    if arms.counts.study.is_measured:
        observed, events = moments(total / people, people, arm, size), np.full(size, np.nan)
    else:
        events, n = (np.bincount(arm, each, size) * 1.0 for each in (total, people))
        observed = Moments(n, events / n, np.full(size, np.nan))
    if sampling.has_design:
        weighted = WeightedMeans(total / people, sampling, 0 * arm, arm, (1, size))
        observed = Moments(*(each[0] for each in weighted.moments))
    return Means(
        observed=observed,
        events=events,
        value=np.full(size, np.nan),
        variation=Linearized(np.full((size, size), np.nan)),
        added_variance=np.zeros(size),
        reason=[None if n else notes.EMPTY_ARM for n in observed.n],
        overlap=overlap.Overlap(*np.zeros((2, size))),
        extreme_weight=np.zeros(size),
        units=sampling.count_clusters(arm, size),
        is_blank=(observed.n > 0) & ((events == 0) | (events == observed.n)),
        is_overfitted=np.zeros(size, dtype=bool),
        effective_size=np.full(size, np.inf),
        sampling=sampling,
        design_dof=sampling.design_dof,
        effective_clusters=_effective_clusters(arm, size, sampling),
    )


def _effective_clusters(arm: Ints, size: int, sampling: Sampling) -> Floats | None:
    if sampling.clusters is None or sampling.has_design:
        return None
    of_row = sampling.units / np.bincount(arm, sampling.units)[arm] ** 2
    variances = (arm == np.arange(size)[:, None]) * of_row
    return np.array(
        [effective_clusters(each, sampling.clusters) for each in (variances, variances + variances[0])]
    )


def _settled(arms: Arms, means: Means, value: Floats) -> Floats:
    """A separated fit stops just short of a risk of 0 or 1."""
    if arms.counts.study.is_measured:
        return value
    value = np.where(means.is_blank & ~np.isnan(value), means.observed.mean, value)
    for end in (0.0, 1.0):
        value[np.abs(value - end) < 1e-10] = end
    return value


def _among_all(of_levels: Floats, levels: Ints, value: Floats) -> Floats:
    """The covariance of every level, from that of some, without the trace of variance that an exact fit leaves."""
    found = np.full((len(value), len(value)), np.nan)
    noise = (1e-13 * np.nanmax(np.abs(value))) ** 2
    found[np.ix_(levels, levels)] = np.where(np.abs(of_levels) <= noise, 0.0, of_levels)
    return found


def _added_variance(means: Means, levels: Ints, effective_size: Callable[[int], float]) -> Floats:
    """An arm that is all alike shows no variance, so it gets that which reaches Wilson's 95% limit."""
    added, critical = np.zeros(len(means.value)), scipy.special.ndtri(0.975)
    for level in levels[means.is_blank[levels]].tolist():
        added[level] = (critical / (min(effective_size(level), means.units[level]) + critical**2)) ** 2
    return added
