"""What the ordinal and multinomial regressions share: each person is at one of several levels of the outcome."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
import pandas as pd
import scipy

from pandas_epi.errors import warn
from pandas_epi.pipeline.models.families.patterns import rows_to_predict
from pandas_epi.pipeline.models.family import ModelFamily
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.setup import Problem, Setup
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.result.note import Template
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.inference import Inference, wald_or_student
from pandas_epi.stats.models.equations import LevelsFit
from pandas_epi.stats.models.responses import Tallies

# The rows that are predicted at a time, since each has a slope for every level and coefficient.
_BLOCK_ROWS = 5000


@dataclass(frozen=True, kw_only=True)
class RowsAtLevels(Problem):
    """The first row of the response's data is each cell's people."""

    level: Ints
    is_present: Mask


@dataclass(frozen=True, kw_only=True)
class ByLevel(ModelFamily[RowsAtLevels]):
    measure = "odds_ratio"
    baseline = "odds"

    # The labels of the outcome that make each of the model's levels, from the lowest or the non-event.
    levels: tuple[tuple[str, ...], ...]

    @property
    def labels(self) -> list[str]:
        return [" or ".join(each) for each in self.levels]

    @abstractmethod
    def tallies(self, level: Ints, is_present: Mask) -> Mask:
        """``[count, row]``: whether the row's people are in each of the counts that `outcome_counts` reads."""

    def why_no_fit(self, is_present: Mask) -> Template | None:
        return notes.ONE_OUTCOME_LEVEL if is_present.sum() < 2 else None

    def level_of_cells(self, setup: Setup) -> Ints:
        """−1 where the outcome is left out."""
        place = {label: at for at, own in enumerate(self.levels) for label in own}
        return np.array([place.get(label, -1) for label in setup.counts.outcome.labels])[setup.counts.column]

    def problems(self, setup: Setup) -> list[RowsAtLevels]:
        of_cells, found = self.level_of_cells(setup), []
        for cells in setup.group_cells:
            level, people = of_cells[cells], setup.total[cells]
            is_present = np.bincount(level, minlength=len(self.levels)) > 0
            reason = self.why_no_fit(is_present) if len(level) else notes.NO_PEOPLE
            caution = None if reason or is_present.all() else notes.EMPTY_OUTCOME_LEVELS
            data = Tallies(np.vstack([people, self.tallies(level, is_present) * people]))
            found.append(
                RowsAtLevels(cells, data, reason, caution=caution, level=level, is_present=is_present)
            )
        return found

    def set_counts(self, rows: Rows, events: Floats, total: Floats) -> None:
        rows.set(total=total)

    def predicted_levels(self, setup: Setup) -> list[Any]:
        """As the frame has them."""
        outcome = setup.counts.outcome
        values = dict(zip(outcome.labels, outcome.values.tolist(), strict=True))
        return [values.get(label, label) for label in self.labels]

    def predict(self, fits: Fits, frame: pd.DataFrame, inference: Inference, at: Any) -> Floats:
        parts, found = rows_to_predict(fits, frame, at), np.full((3, len(frame), len(self.levels)), np.nan)
        for group, fit, rows, design in parts:
            blocks = np.array_split(design, len(design) // _BLOCK_ROWS + 1)
            found[:, rows] = np.hstack(
                [
                    _chances(cast(LevelsFit, fit), each, fits.support[group].is_bare(each), inference)
                    for each in blocks
                ]
            )
        if fits.setup.counts.study.design == "case_control":
            warn(notes.SAMPLED_CASES().text)
        return found


def _chances(fit: LevelsFit, design: Floats, is_bare: Mask, inference: Inference) -> Floats:
    """``[estimate or limit, row, level]``, with limits by the delta method on the logit scale."""
    found = np.full((3, len(design), len(fit.is_present)), np.nan)
    chances, slopes = fit.chances(design)
    for at, level in enumerate(np.flatnonzero(fit.is_present)):
        chance, rest = chances[at], np.delete(chances, at, axis=0).sum(axis=0)
        moved, variance, finite = fit.combine(slopes[at])
        value = np.where(np.isnan(moved), np.nan, np.log(chance) - np.log(rest))
        # Separation leaves a fitted pattern far out, and a new one between them anywhere.
        is_far = (np.abs(value) > 15) & bool(fit.runaway.size)
        value = np.where(is_far, value * np.inf, np.where(finite, value, np.nan))
        variance = np.where(is_bare | is_far, np.nan, variance / (chance * rest) ** 2)
        limits = wald_or_student(value, variance, fit.limits_dof, replace(inference, alternative="two-sided"))
        found[:, :, level] = scipy.special.expit([value, limits.conf_low, limits.conf_high])
    found[0][:, ~fit.is_present] = np.where(np.isnan(found[0]).all(axis=1), np.nan, 0.0)[:, None]
    return found
