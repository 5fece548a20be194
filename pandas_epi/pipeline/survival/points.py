"""Curves read at some times: the counts and the risk there, its limits, and what the reader must know."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pandas_epi.data.cells.counts import Counts
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.sampling import note_no_limits, sampling_of
from pandas_epi.pipeline.surveys.curves import design_variance
from pandas_epi.pipeline.survival.follow_up import follow_up_of
from pandas_epi.result import notes
from pandas_epi.result.note import Template
from pandas_epi.stats.arrays import Floats, Ints, Mask, sums_at
from pandas_epi.stats.inference import LOG_LOG, Inference
from pandas_epi.stats.survival.curves import Curves
from pandas_epi.stats.survival.limits import exact_margin, share_limits

FEW_AT_RISK = 10


def curves_of(counts: Counts, curve: Ints, size: int) -> Curves:
    """``curve`` is each cell's."""
    follow_up, is_followed = follow_up_of(counts)
    return Curves(follow_up.take(is_followed), curve[is_followed], size)


def estimator_name(counts: Counts) -> str:
    return "kaplan_meier" if counts.study.competing is None else "aalen_johansen"


@dataclass(frozen=True)
class Points:
    curves: Curves
    curve: Ints
    time: Floats
    # The last step at or before each time, and the first at or after it.
    step: Ints
    following: Ints

    @classmethod
    def at(cls, curves: Curves, curve: Ints, time: Floats) -> "Points":
        return cls(curves, curve, time, *curves.around(curve, time))

    @classmethod
    def of_steps(cls, curves: Curves, step: Ints) -> "Points":
        return cls(curves, curves.curve[step], curves.time[step], step, step)

    @property
    def is_empty(self) -> Mask:
        return (self.curves.starts == self.curves.lasts)[self.curve]

    @cached_property
    def is_past(self) -> Mask:
        return self.following > self.curves.lasts[self.curve]

    @cached_property
    def _ahead(self) -> Ints:
        return np.minimum(self.following, self.curves.lasts[self.curve])

    @cached_property
    def first_entry(self) -> Floats:
        return np.nan_to_num(self.curves.first(self.curves.entering > 0))[self.curve]

    @property
    def is_early(self) -> Mask:
        return (self.step == self.curves.starts[self.curve]) & (self.first_entry > 0)

    @property
    def is_over(self) -> Mask:
        """Whether everyone has had some event, so that nothing can change."""
        return self.curves.survival[self.step] == 0

    @property
    def has_collapsed(self) -> Mask:
        """Whether the curve has reached 0 on an early few, though others enter later."""
        curves = self.curves
        is_wasted = (curves.survival == 0) & (curves.entering > 0)
        return self.is_over & ~np.isnan(curves.first(is_wasted))[self.curve]

    @cached_property
    def is_known(self) -> Mask:
        return ~(self.is_empty | self.is_early | (self.is_past & ~self.is_over))

    def value(self, by_step: Floats) -> Floats:
        return np.where(self.is_known, by_step[self.step], np.nan)

    def so_far(self, by_step: Floats) -> Floats:
        return self.curves.so_far(by_step)[self.step]

    def since_previous(self, so_far: Floats) -> Floats:
        """For points in order of curve and time."""
        return np.where(np.diff(self.curve, prepend=-1) == 0, np.diff(so_far, prepend=0), so_far)

    @property
    def at_risk(self) -> Floats:
        return np.where(self.is_past, 0.0, self.curves.at_risk[self._ahead])

    @property
    def total(self) -> Floats:
        """The curve's people; with late entry, its person-time up to the point."""
        curves = self.curves
        if curves.follow_up.entry is None:
            return sums_at(curves.curve, curves.leaving, curves.size)[self.curve]
        lived = self.so_far(curves.at_risk * np.diff(curves.time, prepend=0))
        since = np.where(self.following > self.step, np.maximum(self.time - curves.time[self.step], 0), 0.0)
        return lived + self.at_risk * since

    @property
    def effective_size(self) -> Floats:
        """The people whom a risk of 0 or 1 rests on. With late entry there is no such number."""
        size = self.curves.effective_size[self._ahead]
        return size if self.curves.follow_up.entry is None else np.full(len(size), np.nan)

    def note_unknown(self, rows: Rows, where: Mask | bool = True) -> None:
        rows.note(where & self.is_empty, notes.NO_PEOPLE)
        rows.note(where & self.is_early, notes.BEFORE_FOLLOW_UP)
        rows.note(where & ~(self.is_known | self.is_empty | self.is_early), notes.AFTER_FOLLOW_UP)

    def cautions(self) -> dict[Template, Mask]:
        curves = self.curves
        is_thin = self.is_known & (self.at_risk < FEW_AT_RISK) & (self.time > self.first_entry)
        if curves.follow_up.entry is None:
            return {notes.FEW_AT_RISK: is_thin}
        follows_gap = (curves.at_risk == 0) & (curves.so_far(curves.leaving) > 0)
        was_thin = (curves.events + curves.competing > 0) & (curves.at_risk < FEW_AT_RISK)
        return {
            notes.FEW_AT_RISK: is_thin,
            notes.COLLAPSED: self.has_collapsed,
            notes.FEW_AT_RISK_EARLIER: self.is_known
            & ~(is_thin | self.has_collapsed)
            & (self.so_far(was_thin * 1.0) > 0),
            notes.GAP_IN_FOLLOW_UP: self.is_known & (curves.so_far(follows_gap)[self._ahead] > 0),
        }

    def note_cautions(self, rows: Rows, where: Mask | bool = True) -> None:
        for text, applies in self.cautions().items():
            rows.note(where & applies, text)
        self.note_late_start(rows, where)

    def note_late_start(self, rows: Rows, where: Mask | bool) -> None:
        is_late = where & self.is_known & (self.first_entry > 0)
        rows.note(is_late, notes.LATE_START, time=self.first_entry)


def fill_curve(rows: Rows, points: Points, measure: str, method: str, inference: Inference) -> None:
    """The survival or the risk at each point."""
    curves, is_competing = points.curves, rows.counts.study.competing is not None
    curves, variance, dof = (
        _weighted(rows, points) if rows.counts.sample else (curves, points.value(curves.variance), None)
    )
    risk, survival = points.value(curves.risk), points.value(curves.survival)
    # With competing events the limits are found on the risk itself, as in R and SAS.
    is_flipped = measure == "risk" and not is_competing
    estimate = risk if measure == "risk" else survival
    low, high = share_limits(survival if is_flipped else estimate, variance, method, inference, dof)
    low, high = (1 - high, 1 - low) if is_flipped else (low, high)

    is_blank = ((risk == 0) | (risk == 1)) & (dof is None or dof > 0)
    low, high = (np.where(points.has_collapsed, np.nan, limit) for limit in (low, high))
    margin = exact_margin(points.effective_size, inference)
    is_exact = is_blank & ~np.isnan(margin)
    low = np.where(is_exact, estimate * (1 - margin), low)
    high = np.where(is_exact, estimate + (1 - estimate) * margin, high)
    rows.set(measure=measure, estimate=estimate, conf_low=low, conf_high=high, std_error=np.sqrt(variance))
    rows.set_error(rows["std_error"], LOG_LOG)
    rows.set(method=np.where(is_exact, "exact", method), conf_level=inference.conf_level)

    points.note_unknown(rows)
    rows.note(is_exact, notes.EXACT_AT_EDGE)
    rows.note(is_blank & ~(is_exact | points.has_collapsed), notes.NO_LIMITS_AT_EDGE)
    if dof is not None:
        note_no_limits(
            rows, points.is_known & np.isnan(low) & ~(is_blank | points.has_collapsed), dof, variance
        )
    points.note_cautions(rows)


def _weighted(rows: Rows, points: Points) -> tuple[Curves, Floats, Floats]:
    """A survey's curves, and each point's variance and degrees of freedom."""
    sampling = sampling_of(rows.counts).take(follow_up_of(rows.counts)[1])
    assert sampling.weights is not None
    curves = points.curves.weighted(sampling.weights)
    dof = sampling.dof(curves.curve[curves.exit], curves.size)[points.curve]
    rows.set(design_dof=dof)
    # What is left where there can be no variance is rounding error.
    variance = design_variance(curves, sampling, points.step)
    return curves, np.where(points.is_known, np.where(variance > 1e-24, variance, 0.0), np.nan), dof
