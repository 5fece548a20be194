"""Each level's curve against the reference's, at one time."""

from dataclasses import dataclass

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.pipeline.models.support import FEW_EVENTS
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.survival.points import Points, curves_of, estimator_name
from pandas_epi.pipeline.survival.times import restricted_means, restricted_name
from pandas_epi.pipeline.tables.comparisons import levels_to_compare
from pandas_epi.pipeline.tables.measures import MEASURES
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.inference import LOG, Inference, wald
from pandas_epi.stats.survival.curves import Curves
from pandas_epi.stats.tables.two_by_two import Tables


@dataclass(frozen=True)
class Arms:
    """A curve for each group and level, the reference first."""

    counts: Counts
    reference: str
    levels: list[str]
    curves: Curves

    @classmethod
    def of(cls, counts: Counts) -> "Arms":
        reference, levels = levels_to_compare(counts)
        labels = [reference, *levels]
        arm = np.array([labels.index(label) for label in counts.exposure.labels], dtype=np.intp)[counts.row]
        curves = curves_of(counts, counts.group * len(labels) + arm, len(counts.groups) * len(labels))
        return cls(counts, reference, levels, curves)

    def rows(self, measure: str, time: float, inference: Inference) -> Rows:
        counts, width = self.counts, len(self.levels) + 1
        group, level = np.divmod(np.arange(len(counts.groups) * len(self.levels)), len(self.levels))
        own, base = (self._points(curve, time) for curve in (group * width + level + 1, group * width))
        rows = Rows(counts, group, level, counts.event).describe("wald", inference).drop("correction")
        rows.set(level=np.array(self.levels, dtype=object)[level], reference=self.reference)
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
        is_later = own.first_entry >= base.first_entry
        own.note_late_start(rows, is_known & is_later)
        base.note_late_start(rows, is_known & ~is_later)
        return rows

    def _points(self, curve: Ints, time: float) -> Points:
        return Points.at(self.curves, curve, np.full(len(curve), time))


def _fill_means(rows: Rows, own: Points, base: Points, time: float, inference: Inference) -> None:
    (mean, variance), (mean_ref, variance_ref) = (
        restricted_means(rows.counts, each, time) for each in (own, base)
    )
    found = wald(mean - mean_ref, variance + variance_ref, inference)
    rows.fill_estimates(np.ones(len(rows), dtype=bool), found)
    rows.set(measure=f"{restricted_name(rows.counts)}_difference", std_error=found.std_error)
    rows.note(variance + variance_ref == 0, notes.NO_SPREAD_IN_TIME)


def _fill_risks(rows: Rows, own: Points, base: Points, measure: str, inference: Inference) -> None:
    curves = own.curves
    risk, risk_ref = own.value(curves.risk), base.value(curves.risk)
    variance, variance_ref = own.value(curves.variance), base.value(curves.variance)
    is_blank = ((variance == 0) | (variance_ref == 0)) & ~np.isnan(risk + risk_ref)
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
    rows.note(is_blank & ~scored & ~is_undefined, notes.NO_LIMITS_AT_EDGE)


def _effective_size(points: Points) -> Floats:
    risk, variance = points.value(points.curves.risk), points.value(points.curves.variance)
    return np.where(variance > 0, risk * (1 - risk) / variance, points.effective_size)
