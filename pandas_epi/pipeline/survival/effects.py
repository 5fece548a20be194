"""Each level's curve against the reference's, at one time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.pipeline.models.support import FEW_EVENTS
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.survival.follow_up import follow_up_of
from pandas_epi.pipeline.survival.points import FEW_AT_RISK, Points, estimator_name
from pandas_epi.pipeline.survival.times import restricted_means, restricted_name
from pandas_epi.pipeline.tables.comparisons import levels_to_compare
from pandas_epi.pipeline.tables.measures import MEASURES
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.inference import LOG, Inference, wald
from pandas_epi.stats.survival.curves import Curves
from pandas_epi.stats.survival.follow_up import FollowUp
from pandas_epi.stats.tables.two_by_two import Tables


@dataclass(frozen=True)
class Arms:
    """For each group, the curves of the reference and of one other level."""

    counts: Counts
    reference: str
    level: str
    rank: int
    curves: Curves

    @classmethod
    def each(cls, counts: Counts) -> Iterator["Arms"]:
        reference, levels = levels_to_compare(counts)
        follow_up, is_followed = follow_up_of(counts)
        label = np.array(counts.exposure.labels, dtype=object)
        for rank, level in enumerate(levels):
            is_own = (label == level)[counts.row]
            cells = is_followed & (is_own | (label == reference)[counts.row])
            own, curve = _from_one_start(follow_up.take(cells), (2 * counts.group + is_own)[cells])
            yield cls(counts, reference, level, rank, Curves(own, curve, 2 * len(counts.groups)))

    def rows(self, measure: str, time: float, inference: Inference) -> Rows:
        counts, group = self.counts, np.arange(len(self.counts.groups))
        own, base = (Points.at(self.curves, 2 * group + arm, np.full(len(group), time)) for arm in (1, 0))
        rows = Rows(counts, group, self.rank, counts.event).describe("wald", inference).drop("correction")
        rows.set(level=self.level, reference=self.reference)
        rows.set(measure=measure, model=estimator_name(counts), at=time, std_error=np.nan)
        events = [points.so_far(self.curves.events) for points in (own, base)]
        rows.set_counts(events[0], own.total, events[1], base.total)

        is_empty, is_known = own.is_empty | base.is_empty, own.is_known & base.is_known
        rows.note(own.is_empty & base.is_empty, notes.NO_PEOPLE)
        rows.note(own.is_empty != base.is_empty, notes.EMPTY_ARM)
        own.note_unknown(rows, ~is_empty)
        base.note_unknown(rows, ~is_empty & own.is_known)
        if measure == "restricted_mean_difference":
            _fill_means(rows, own, base, time, inference)
        else:
            _fill_risks(rows, own, base, measure, inference)

        is_wald = ~np.isnan(rows["conf_low"]) & (rows["method"] == "wald")
        rows.note(is_wald & (np.minimum(*events) < FEW_EVENTS), notes.FEW_IN_LEVEL)
        of_base = base.cautions()
        for text, applies in own.cautions().items():
            rows.note(is_known & (applies | of_base[text]), text)
        own.note_late_start(rows, is_known)
        return rows


def _from_one_start(follow_up: FollowUp, curve: Ints) -> tuple[FollowUp, Ints]:
    """Each pair of curves from the later of their first entries, as only then do both describe the same stretch."""
    if follow_up.entry is None or not len(curve):
        return follow_up, curve
    first = np.full(curve.max() // 2 * 2 + 2, np.nan)
    np.fmin.at(first, curve, follow_up.entry)
    start = np.fmax(first[::2], first[1::2])[curve // 2].astype(np.intp)
    is_kept = follow_up.exit > start
    return replace(follow_up, entry=np.maximum(follow_up.entry, start)).take(is_kept), curve[is_kept]


def _fill_means(rows: Rows, own: Points, base: Points, time: float, inference: Inference) -> None:
    (mean, variance), (mean_ref, variance_ref) = (
        restricted_means(rows.counts, each, time) for each in (own, base)
    )
    # Only a fair number of people without an event show that an arm hardly varies.
    is_unknown = variance + variance_ref == 0
    for points, spread in ((own, variance), (base, variance_ref)):
        is_unknown |= (spread == 0) & (points.at_risk < FEW_AT_RISK)
    found = wald(mean - mean_ref, np.where(is_unknown, np.nan, variance + variance_ref), inference)
    rows.fill_estimates(np.ones(len(rows), dtype=bool), found)
    rows.set(measure=f"{restricted_name(rows.counts)}_difference", std_error=found.std_error)
    rows.note(is_unknown & ~np.isnan(mean + mean_ref), notes.NO_SPREAD_IN_TIME)


def _fill_risks(rows: Rows, own: Points, base: Points, measure: str, inference: Inference) -> None:
    curves = own.curves
    risk, risk_ref = own.value(curves.risk), base.value(curves.risk)
    variance, variance_ref = own.value(curves.variance), base.value(curves.variance)
    has_collapsed = own.has_collapsed | base.has_collapsed
    is_blank = (has_collapsed | (variance == 0) | (variance_ref == 0)) & ~np.isnan(risk + risk_ref)
    if measure == "risk_ratio":
        spread = variance / risk**2 + variance_ref / risk_ref**2
        found = wald(risk / risk_ref, np.where(is_blank, np.nan, spread), inference, LOG)
    else:
        found = wald(
            risk - risk_ref, np.where(is_blank, np.nan, variance + variance_ref), inference, bounds=(-1, 1)
        )
    rows.fill_estimates(np.ones(len(rows), dtype=bool), found)
    assert found.std_error is not None
    rows.set(std_error=found.std_error * (found.estimate if measure == "risk_ratio" else 1))

    # A risk of 0 or 1 has no variance of its own, so the arms stand in as a table of their effective sizes.
    size, size_ref = _effective_size(own), _effective_size(base)
    is_undefined = is_blank & np.isnan(found.estimate)
    scored = is_blank & ~is_undefined & (size > 0) & (size_ref > 0)
    if scored.any():
        n1, n0 = size[scored], size_ref[scored]
        tables = Tables.separate(risk[scored] * n1, n1, risk_ref[scored] * n0, n0)
        rows.fill_estimates(scored, MEASURES[measure].methods(False)["score"].estimator(tables, inference))
        rows.fill(scored, method="score")
    rows.note(scored, notes.SCORE_AT_EDGE)
    rows.note(is_undefined, notes.NO_EVENTS)
    rows.note(is_blank & ~(scored | is_undefined | has_collapsed), notes.NO_LIMITS_AT_EDGE)


def _effective_size(points: Points) -> Floats:
    risk, variance = points.value(points.curves.risk), points.value(points.curves.variance)
    return np.where(variance > 0, risk * (1 - risk) / variance, points.effective_size)
