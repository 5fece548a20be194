"""Families with a fitted value for each covariate pattern, and so predictions and Pregibon's diagnostics."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from pandas_epi.data.source import Source
from pandas_epi.errors import InputError, LimitError, warn
from pandas_epi.pipeline.models.family import ModelFamily, P
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.prediction import columns_at, design_of
from pandas_epi.pipeline.models.setup import Setup
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.sampling import note_no_limits
from pandas_epi.result import Result, notes
from pandas_epi.result.build import with_columns
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.inference import (
    LOG,
    Inference,
    Scale,
    wald_or_student,
)
from pandas_epi.stats.models import checks
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.responses import Response


@dataclass(frozen=True)
class Patterns:
    """A fit seen by covariate pattern."""

    cells: Ints
    z: Floats
    response: Response
    fitted: Floats
    residual: Floats
    variance: Floats
    deviance: Floats


class ByPattern(ModelFamily[P]):
    """A family with one equation."""

    # What a fitted value is, and the link from it to the linear predictor.
    fitted_measure: ClassVar[str]
    fitted_scale: ClassVar[Scale] = LOG

    @abstractmethod
    def pooled(self, problem: P, fit: Fit, pattern: Ints, example: Ints, cells: Ints) -> Patterns:
        """From each row's pattern, and for each pattern an example row and its cell."""

    def patterns(self, setup: Setup, problem: P, fit: Fit) -> Patterns:
        if setup.counts.stream:
            raise LimitError(
                "This looks at each covariate pattern, and the engine has too many to bring back. Fit a sample of the "
                "rows in pandas for it, or band the numbers."
            )
        pattern, example = setup.pattern_of(problem)
        return self.pooled(
            problem, fit, pattern, example, np.arange(len(setup.events))[problem.cells][example]
        )

    def set_pattern_counts(self, rows: Rows, data: Floats) -> None:
        self.set_counts(rows, *data)

    @property
    def prediction_scale(self) -> Scale:
        return self.fitted_scale

    def predict(self, fits: Fits, frame: pd.DataFrame, inference: Inference, at: Any) -> Floats:
        parts, found = rows_to_predict(fits, frame, at), np.full((3, len(frame)), np.nan)
        for group, fit, rows, design in parts:
            found[:, rows] = self._values(fits, group, fit, design, inference)[0]
        if self._reflects_sampling(fits):
            warn(notes.SAMPLED_CASES().text)
        return found

    def fitted(self, fits: Fits, inference: Inference) -> Result:
        parts = self._pattern_rows(fits)
        for fit, patterns, rows in parts:
            design = fits.setup.matrix(patterns.cells, len(patterns.cells), fits.terms).T
            (estimate, low, high), error = self._values(fits, rows.group[0], fit, design, inference)
            rows.set(measure=self.fitted_measure, method=self.wald_name, conf_level=inference.conf_level)
            rows.set(estimate=estimate, conf_low=low, conf_high=high).set_wald(self.fitted_scale, error)
            if fit.design_dof is not None:
                note_no_limits(rows, np.isnan(low) & ~np.isnan(estimate), fit.design_dof, low)
            rows.note(self._reflects_sampling(fits), notes.SAMPLED_CASES)
        return _by_pattern(fits, parts, {})

    def diagnostics(self, fits: Fits) -> Result:
        parts, changes = self._pattern_rows(fits), []
        for fit, patterns, rows in parts:
            timeless = patterns.response.is_timeless
            found = checks.influence(
                fit, patterns.z, np.where(timeless, np.nan, patterns.residual), patterns.variance
            )
            deviance = np.where(timeless, np.nan, np.maximum(patterns.deviance, 0))
            rows.set(
                fitted=patterns.fitted * fits.setup.counts.study.per,
                residual=found.residual,
                deviance_residual=np.sign(patterns.residual) * np.sqrt(deviance),
                leverage=found.leverage,
                displacement=found.displacement,
            )
            rows.note(np.isnan(found.displacement) & ~timeless, notes.FULL_LEVERAGE)
            rows.note(timeless, notes.EVENTS_WITHOUT_TIME)
            changes.append(found.delta_beta)
        names = [f"delta_beta_{name}" for name in fits.parameters.names]
        return _by_pattern(fits, parts, dict(zip(names, np.hstack(changes), strict=True)))

    def goodness_of_fit(self, fits: Fits, groups: int) -> list[Rows]:
        raise InputError(
            "These tests don't hold for a conditional or linear model, nor for Poisson regression of a yes/no "
            "outcome. Test added terms with test(), or look at diagnostics()."
        )

    def _reflects_sampling(self, fits: Fits) -> bool:
        """A risk fitted to a case-control study only shows how many controls were chosen for each case."""
        return self.fitted_measure == "risk" and fits.setup.counts.study.design == "case_control"

    def _values(
        self, fits: Fits, group: int, fit: Fit, design: Floats, inference: Inference
    ) -> tuple[Floats, Floats]:
        """``[estimate or limit, row]``, and the standard errors on the scale of the link."""
        value, variance, finite = fit.combine(design)
        variance = np.where(fits.support[group].is_bare(design), np.nan, variance)
        # Separation leaves a fitted pattern far out, and a new one between them anywhere.
        value = np.where(finite, value, np.where(np.abs(value) > 15, value * np.inf, np.nan))
        found = wald_or_student(value, variance, fit.limits_dof, replace(inference, alternative="two-sided"))
        on_link = np.array([value, found.conf_low, found.conf_high])
        return self.fitted_scale.inverse(on_link) * fits.setup.counts.study.per, np.sqrt(variance)

    def _pattern_rows(self, fits: Fits) -> list[tuple[Fit, Patterns, Rows]]:
        """For each group that has a fit, a labelled row for each of its patterns."""
        setup, found = fits.setup, []
        for group, fit in fits.each():
            if fit:
                patterns = self.patterns(setup, setup.problems[group], fit)
                size = len(patterns.cells)
                rows = setup.rows(group, size, fits.terms).set(pattern=np.arange(size) + 1)
                self.set_pattern_counts(rows, patterns.response.data)
                found.append((fit, patterns, rows))
        if not found:
            raise InputError(f"The model has no fit to look at. {setup.problems[0].reason().text}")
        return found


def rows_to_predict(fits: Fits, frame: pd.DataFrame, at: Any) -> list[tuple[int, Fit, Mask, Floats]]:
    """Each group that has a fit, with that fit, its complete rows in a new frame, and their design."""
    if at is not None:
        raise InputError("at= is for the risks that a Cox model predicts. Leave it out.")
    source = Source(frame)
    design, complete = design_of(fits, source)
    groups = fits.setup.counts.groups.of_rows(source)
    return [
        (group, fit, complete & (groups == group), design[groups[complete] == group])
        for group, fit in fits.each()
        if fit
    ]


def _by_pattern(fits: Fits, parts: list[tuple[Fit, Patterns, Rows]], more: dict[str, Floats]) -> Result:
    cells = np.concatenate([patterns.cells for _, patterns, _ in parts])
    return with_columns(
        build([rows for *_, rows in parts], Family.PATTERN),
        columns_at(fits.setup, fits.setup.pattern_columns, cells),
        more,
    )
