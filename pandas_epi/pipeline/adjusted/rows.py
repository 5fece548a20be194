"""Adjusted means, and their differences and ratios, as tidy rows."""

from typing import cast

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.pipeline.adjusted.arms import Arms, outcome_family
from pandas_epi.pipeline.adjusted.estimation import Means
from pandas_epi.pipeline.adjusted.overlap import note_overlap
from pandas_epi.pipeline.clusters import name_clusters, note_few_clusters
from pandas_epi.pipeline.models.support import FEW_EVENTS, FEW_UNITS
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.sampling import note_few_units
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.descriptive import Moments
from pandas_epi.stats.inference import IDENTITY, LOG, LOGIT, Inference, wald_or_student

# Large-sample limits for a mean cover about 93% with this many people in an arm.
_FEW_MEASURED = 20
# Under these there are no limits at all.
_FEWEST_CLUSTERS, _LEAST_EFFECTIVE = 5, 1.5
# Those of t for all the rows or for each, or None for normal limits.
_Dof = Floats | float | None


def compares(measure: str) -> bool:
    """Whether it is of a level against the reference, or of one level alone."""
    return measure.endswith(("_difference", "_ratio"))


def effect_rows(
    arms: Arms, group: int, means: Means, measure: str, method: str, inference: Inference
) -> Rows:
    is_single = not compares(measure)
    level = np.arange(0 if is_single else 1, len(arms.labels))
    compared = np.array([level, level if is_single else 0 * level])
    rows = _labelled(
        arms.rows(group, len(level), with_outcome=method != "ipw"),
        measure,
        method,
        inference,
    )
    rows.set(level=np.array(arms.labels, dtype=object)[level], reference=arms.labels[0])
    _set_counts(rows, means.observed, means.events, level, is_single)

    value, variance, dof, crude = _contrast(means, measure, level)
    is_risk = not arms.counts.study.is_measured
    is_outside = ((means.value < 0) | (means.value > 1))[compared].any(axis=0) & is_risk
    withheld = {
        notes.ONE_UNIT: (means.units[compared] < 2).any(axis=0),
        notes.TOO_FEW_CLUSTERS: np.full(len(rows), 0 < means.sampling.n_clusters < _FEWEST_CLUSTERS),
        notes.WITHIN_ONE_CLUSTER: np.isnan(dof)
        if isinstance(dof, np.ndarray)
        else np.zeros(len(rows), dtype=bool),
        notes.NO_DESIGN_DOF: np.full(len(rows), means.design_dof == 0),
        notes.TOO_THIN_FOR_DESIGN: ~np.isfinite(variance)
        & np.isfinite(value)
        & (means.design_dof is not None),
        notes.ONE_WEIGHT: (means.effective_size[compared] < _LEAST_EFFECTIVE).any(axis=0),
        notes.ALL_PREDICTED: means.is_overfitted[compared].any(axis=0),
        notes.MOSTLY_EXTRAPOLATED: means.overlap.is_absent[compared].any(axis=0),
        notes.RISK_OUT_OF_RANGE: is_outside,
    }
    variance = np.where(np.any(list(withheld.values()), axis=0), np.nan, variance)
    _fill(rows, measure, value, variance, dof, inference)
    if means.design_dof is not None:
        rows.set(design_dof=means.design_dof)
    rows.set(crude=crude)

    reasons = np.array([means.reason[own] or means.reason[other] for own, other in compared.T], dtype=object)
    is_estimated = ~reasons.astype(bool)
    for reason in filter(None, dict.fromkeys(reasons)):
        rows.note(reasons == reason, reason)
    unexplained = np.isnan(rows["conf_low"]) & is_estimated
    for reason, where in withheld.items():
        rows.note(unexplained & where, reason)
        unexplained &= ~where
    rows.note(
        unexplained, notes.ZERO_DENOMINATOR if measure.endswith("_ratio") else notes.NO_RESIDUAL_VARIANCE
    )
    _note_support(rows, means, compared, is_estimated)
    return rows


def idle_rows(counts: Counts, measure: str, method: str, inference: Inference) -> Rows:
    """For an exposure that has nothing to compare."""
    rows = _labelled(
        Rows(counts, np.arange(len(counts.groups)), event=counts.event), measure, method, inference
    )
    nobody, first = np.array([[0.0], [np.nan], [np.nan]]), np.zeros(len(rows), dtype=np.intp)
    _set_counts(rows, Moments(*nobody), np.zeros(1), first, not compares(measure))
    rows.note(True, notes.EMPTY_ARM if len(counts.count) else notes.NO_PEOPLE)
    return rows


def _labelled(rows: Rows, measure: str, method: str, inference: Inference) -> Rows:
    model = outcome_family(rows.counts.study).name
    rows.describe(method, inference).drop("correction").set(coefficient=np.nan, std_error=np.nan)
    if rows.counts.sample:
        rows.set(design_dof=np.nan, denominator_dof=np.nan)
    if rows.counts.study.is_satterthwaite:
        rows.set(denominator_dof=np.nan, cluster_method="satterthwaite")
    rows.set(measure=measure, model="" if method == "ipw" else model)
    return name_clusters(rows)


def _set_counts(rows: Rows, observed: Moments, events: Floats, level: Ints, is_single: bool) -> None:
    if rows.counts.study.is_measured:
        rows.set_moments(observed.take(level), None if is_single else observed.take(0 * level))
    else:
        at_reference = () if is_single else (events[0], observed.n[0])
        rows.set_counts(events[level], observed.n[level], *at_reference)
        if rows.counts.sample:
            rows.set(weighted_percent=100 * observed.mean[level])
            if not is_single:
                rows.set(weighted_percent_ref=100 * observed.mean[0])


def _contrast(means: Means, measure: str, level: Ints) -> tuple[Floats, Floats, _Dof, Floats]:
    """The estimate and its variance, of the logarithm for a ratio; the degrees of freedom; and the crude estimate."""
    value, crude = means.value, means.observed.mean
    scale, slope = IDENTITY, np.ones(len(value))
    if measure == "odds_ratio":
        scale, slope = LOGIT, 1 / (value * (1 - value))
    elif measure.endswith("_ratio"):
        scale, slope = LOG, 1 / value
    spread = means.variation.covariance(value, scale, slope) + np.diag(means.added_variance * slope**2)
    variance, dof = np.diag(spread), cast(_Dof, means.design_dof)
    combinations = np.eye(len(value))[level]
    if compares(measure):
        variance = variance[level] + spread[0, 0] - 2 * spread[0, level]
        combinations[:, 0] = -1
    if means.shares:
        gradients = np.where(combinations != 0, combinations * slope, 0.0)
        found = [
            means.shares.variance_and_dof(each, means.movement(gradient))
            for each, gradient in zip(combinations, gradients, strict=True)
        ]
        enlarged, dof = np.transpose(found)
        variance = np.where(np.isnan(variance), np.nan, enlarged + gradients**2 @ means.added_variance)
    if not compares(measure):
        return value, variance, dof, crude
    # What is left of two equal variances and their covariance is rounding error.
    variance[variance < 1e-13 * spread[0, 0]] = 0.0
    adjusted, plain = (scale.link(each)[level] - scale.link(each)[0] for each in (value, crude))
    return adjusted, variance, dof, plain if scale is IDENTITY else np.exp(plain)


def _fill(rows: Rows, measure: str, value: Floats, variance: Floats, dof: _Dof, inference: Inference) -> None:
    if measure.endswith("_ratio"):
        found = wald_or_student(np.exp(value), variance, dof, inference, LOG)
        rows.set(coefficient=value)
    else:
        lowest = -1.0 if measure.endswith("_difference") else 0.0
        found = wald_or_student(
            value, variance, dof, inference, bounds=(-np.inf, np.inf) if "mean" in measure else (lowest, 1.0)
        )
    rows.fill_estimates(np.ones(len(rows), dtype=bool), found)
    rows.set(std_error=found.std_error)


def _note_support(rows: Rows, means: Means, compared: Ints, is_estimated: Mask) -> None:
    has_limits, is_measured = ~np.isnan(rows["conf_low"]), rows.counts.study.is_measured
    note_overlap(rows, means.overlap, compared)
    largest = means.extreme_weight[compared].max(axis=0)
    rows.note(is_estimated & (largest > 0), notes.EXTREME_WEIGHTS, ratio=largest)
    rows.note(is_estimated & means.is_separated, notes.SEPARATED_OUTCOME_MODEL)
    rows.note(has_limits & means.is_blank[compared].any(axis=0), notes.BLANK_ARM)
    rows.note(is_estimated & (not means.has_converged), notes.NOT_CONVERGED)

    people = means.observed.n
    outcomes = [people] if is_measured else [means.events, people - means.events]
    is_few = np.min(outcomes, axis=0)[compared].min(axis=0) < (_FEW_MEASURED if is_measured else FEW_EVENTS)
    rows.note(has_limits & is_few, notes.FEW_MEASURED if is_measured else notes.FEW_IN_LEVEL)
    is_stretched = np.sum(outcomes, axis=1).min() < FEW_EVENTS * (means.n_coefficients - 1)
    rows.note(has_limits & ~is_few & is_stretched, notes.FEW_PER_COEFFICIENT)
    if means.effective_clusters is not None:
        is_comparison = (compared[0] != compared[1]).astype(np.intp)
        note_few_clusters(rows, has_limits, means.effective_clusters[is_comparison, compared[0]])
    elif means.sampling.shows_clusters:
        fewest = means.units[compared].min(axis=0)
        note_few_units(rows, has_limits & (fewest < FEW_UNITS), fewest, means.sampling)
    rows.note_overdispersion(np.full(len(rows), means.overdispersion))
