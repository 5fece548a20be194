"""A survey's proportions and means, and their contrasts between levels of exposure."""

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.errors import check_choice
from pandas_epi.pipeline.influence import fill_from_influence
from pandas_epi.pipeline.models.support import FEW_EVENTS, FEW_UNITS
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.sampling import (
    DESIGN_BASED,
    check_no_correction,
    note_few_units,
    note_no_limits,
    sampling_of,
)
from pandas_epi.pipeline.tables.comparisons import levels_to_compare
from pandas_epi.pipeline.tables.measures import MEASURES
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.descriptive import Moments
from pandas_epi.stats.inference import IDENTITY, LOG, LOGIT, Inference, student
from pandas_epi.stats.surveys import proportion
from pandas_epi.stats.surveys.means import WeightedMeans
from pandas_epi.stats.tables.two_by_two import Tables

_PROPORTION_METHODS = ("logit", "korn_graubard", "wald")
_FEW_DOF = 8


def means_of(counts: Counts, arm: Ints | None = None, n_arms: int = 1) -> WeightedMeans:
    """Of the event or the measured outcome, in each group and each cell's ``arm``."""
    study, event = counts.study, counts.event
    values = counts.measured[study.outcome] if study.is_measured else (event.is_event * 1.0)[counts.column]
    kept = slice(None) if event.is_kept.all() else event.is_kept[counts.column]
    sampling, shape = sampling_of(counts).take(kept), (len(counts.groups), n_arms)
    return WeightedMeans(values[kept], sampling, counts.group[kept], 0 if arm is None else arm[kept], shape)


def proportion_rows(counts: Counts, measure: str, method: str | None, inference: Inference) -> Rows:
    method = check_choice("method", method or "logit", _PROPORTION_METHODS, " for a survey's proportion")
    check_no_correction(inference)
    means = means_of(counts)
    rows = _own_rows(counts, means, measure).describe(method, inference)
    rows.set(
        events=_events(means)[:, 0], total=means.n[:, 0], weighted_count=means.mean[:, 0] * means.mass[:, 0]
    )
    variance = means.variance(np.ones(1))
    variance = np.where(np.isfinite(variance) & (means.dof > 0), variance, np.nan)
    _set_error(rows, means, variance)
    fill_proportions(rows, means.mean[:, 0], variance, method, inference)
    return rows


def fill_proportions(rows: Rows, share: Floats, variance: Floats, method: str, inference: Inference) -> None:
    n, dof, is_edge = rows["total"], rows["design_dof"], (share == 0) | (share == 1)
    is_exact = is_edge | ((method == "korn_graubard") & (variance > 0))
    usual = np.where(is_exact, np.nan, variance)
    if method == "logit":
        found = student(share, usual / (share * (1 - share)) ** 2, dof, inference, LOGIT)
    else:
        found = student(share, usual, dof, inference, bounds=(0, 1))
    rows.fill_estimates(np.ones(len(rows), dtype=bool), found)
    rows.set(std_error=np.sqrt(variance)).set_error(rows["std_error"], LOGIT)
    size = proportion.effective_size(share, variance, n, dof, inference.tail)
    rows.fill_estimates(is_exact, proportion.korn_graubard(share[is_exact], size[is_exact], inference))
    rows.fill(is_edge, method="korn_graubard")

    has_limits = ~np.isnan(rows["conf_low"])
    rows.note(has_limits & is_edge & (method != "korn_graubard"), notes.KORN_GRAUBARD_INSTEAD)
    note_no_limits(rows, ~(has_limits | np.isnan(share)), dof, variance)
    is_unreliable = has_limits & proportion.is_unreliable(share, variance, n, dof)
    rows.note(is_unreliable, notes.UNRELIABLE)
    rows.note(has_limits & ~is_unreliable & (dof < _FEW_DOF), notes.FEW_DESIGN_DOF)


def standardized_rows(rows: Rows, shares: Floats, inference: Inference) -> Rows:
    """``shares`` are the standard's, in each of the study's strata."""
    counts = rows.counts
    means, used = means_of(counts, counts.stratum, len(counts.strata)), shares > 0
    lacking = (means.n[:, used] == 0).sum(axis=1) * 1.0
    crude = np.nansum(means.mean * means.mass, axis=1) / means.mass.sum(axis=1)
    rows.describe("logit", inference).set(measure="standardized_risk", crude=crude, design_dof=means.dof)
    rows.set(n_strata=(means.n[:, used] > 0).sum(axis=1)).note(lacking > 0, notes.LACKS_STRATA, lacking)
    # Shares that add up to 1 only by rounding must not carry 100% past it.
    value = np.where((means.mean[:, used] == 1).all(axis=1), 1.0, means.mean[:, used] @ shares[used])
    variance = means.variance(shares)
    fill_proportions(rows, value, np.where(np.isfinite(variance), variance, np.nan), "logit", inference)
    rows.note(~np.isnan(rows["conf_low"]) & (means.n[:, used].min(axis=1) < FEW_EVENTS), notes.FEW_IN_STRATUM)
    return rows


def mean_rows(counts: Counts, inference: Inference) -> Rows:
    means = means_of(counts)
    rows = _own_rows(counts, means, "mean")
    rows.set_moments(_of_arm(means, 0))
    variance = fill_from_influence(rows, means.combination(np.ones(1)), inference)
    _set_error(rows.drop("correction"), means, variance)
    _note_support(rows, means, [0])
    return rows


def effect_rows(counts: Counts, measure: str, inference: Inference) -> list[Rows]:
    reference, levels = levels_to_compare(counts)
    labels = [reference, *levels]
    arm = np.array([labels.index(label) for label in counts.exposure.labels], dtype=np.intp)[counts.row]
    means, parts = means_of(counts, arm, len(labels)), []
    for at, level in enumerate(levels, 1):
        rows = Rows(counts, np.arange(len(counts.groups)), at, counts.event).describe(DESIGN_BASED, inference)
        rows.set(level=level, reference=reference, measure=measure, design_dof=means.dof)
        if counts.study.is_measured:
            rows.drop("correction").set_moments(_of_arm(means, at), _of_arm(means, 0))
        else:
            events = _events(means)
            rows.set(strata="").set_counts(events[:, at], means.n[:, at], events[:, 0], means.n[:, 0])
            rows.set(weighted_percent=100 * means.mean[:, at], weighted_percent_ref=100 * means.mean[:, 0])
        _fill_contrast(rows, means, at, measure, inference)
        parts.append(rows)
    return parts


def _fill_contrast(rows: Rows, means: WeightedMeans, arm: int, measure: str, inference: Inference) -> None:
    ratio_scale = LOGIT if measure == "odds_ratio" else LOG
    scale, coefficients = ratio_scale if measure.endswith("_ratio") else IDENTITY, np.zeros(means.shape[1])
    coefficients[[arm, 0]] = 1, -1
    both, is_measured = means.mean[:, [arm, 0]], rows.counts.study.is_measured
    value, variance = scale.link(both) @ [1, -1], means.variance(coefficients, scale)
    # An arm within one cluster shows none of its own variance.
    is_thin = means.clusters[:, [arm, 0]].min(axis=1) < 2
    is_blank = ((both == 0) | (both == 1)).any(axis=1) & (not is_measured)
    variance = np.where(is_thin | is_blank, np.nan, variance)
    if scale is IDENTITY:
        found = student(
            value, variance, means.dof, inference, bounds=(-np.inf, np.inf) if is_measured else (-1, 1)
        )
    else:
        found = student(np.exp(value), variance, means.dof, inference, LOG)
        rows.set(coefficient=value)
    rows.set(std_error=found.std_error).fill_estimates(np.ones(len(rows), dtype=bool), found)
    if not is_measured:
        _fill_blank(rows, is_blank & ~is_thin & ~np.isnan(value), means, arm, inference)

    n = means.n[:, [arm, 0]]
    is_nobody, is_empty = means.n.sum(axis=1) == 0, (n == 0).any(axis=1)
    rows.note(is_nobody, notes.NO_PEOPLE)
    rows.note(is_empty & ~is_nobody, notes.EMPTY_ARM)
    rows.note(np.isnan(value) & (both == 0).all(axis=1), notes.NO_EVENTS)
    rows.note(np.isnan(value) & (both == 1).all(axis=1), notes.ONLY_EVENTS)
    note_no_limits(rows, np.isnan(rows["conf_low"]) & ~np.isnan(value), means.dof, variance)
    _note_support(rows, means, [arm, 0])


def _fill_blank(rows: Rows, where: Mask, means: WeightedMeans, arm: int, inference: Inference) -> None:
    """An arm at 0% or 100% shows no variance, so the two stand in as a table of their effective sizes."""
    if not where.any():
        return
    shares, n = means.mean[:, [arm, 0]], means.n[:, [arm, 0]]
    variance = np.transpose([means.variance(np.eye(means.shape[1])[each]) for each in (arm, 0)])
    effects = np.where(variance > 0, variance * n / (shares * (1 - shares)), 1.0)
    # The blank arm borrows the other's design effect, if that is above what its own weights cause.
    borrowed = np.maximum(effects.max(axis=1, keepdims=True), n / means.kish_size[:, [arm, 0]])
    effects = np.where(variance > 0, effects, borrowed)
    size = n / np.maximum(effects, 1) * proportion.for_dof(means.dof, inference.tail)[:, None]
    where = where & (means.dof > 0)
    (a, c), (n1, n0) = (size * shares)[where].T, size[where].T
    score = MEASURES[rows["measure"][0]].methods(False)["score"]
    if where.any():
        rows.fill_estimates(where, score.estimator(Tables.separate(a, n1, c, n0), inference))
        rows.fill(where, method="score")
        rows.note(where, notes.SCORE_FOR_SURVEY)


def _own_rows(counts: Counts, means: WeightedMeans, measure: str) -> Rows:
    rows = Rows(counts, np.arange(len(counts.groups)), event=counts.event)
    rows.note(means.n[:, 0] == 0, notes.NO_PEOPLE)
    return rows.set(measure=measure, design_dof=means.dof)


def _set_error(rows: Rows, means: WeightedMeans, variance: Floats) -> None:
    """The design effect is against a simple random sample of as many people, with replacement."""
    own = _of_arm(means, 0)
    rows.set(std_error=np.sqrt(variance), design_effect=variance / (own.variance / own.n))


def _of_arm(means: WeightedMeans, arm: int) -> Moments:
    return Moments(*(each[:, arm] for each in means.moments))


def _events(means: WeightedMeans) -> Floats:
    return means.total(means.values * means.sampling.units)


def _note_support(rows: Rows, means: WeightedMeans, arms: list[int]) -> None:
    has_limits, counts = rows["method"] == DESIGN_BASED, [means.n]
    has_limits = has_limits & ~np.isnan(rows["conf_low"])
    if not rows.counts.study.is_measured:
        counts = [_events(means), means.n - _events(means)]
    rows.note(has_limits & (np.min(counts, axis=0)[:, arms].min(axis=1) < FEW_EVENTS), notes.FEW_IN_LEVEL)
    if means.sampling.shows_clusters and len(arms) > 1:
        fewest = means.clusters[:, arms].min(axis=1)
        note_few_units(rows, has_limits & (fewest < FEW_UNITS), fewest, means.sampling)
