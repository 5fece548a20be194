"""Ordinal logistic regression, with proportional odds."""

from typing import ClassVar

import numpy as np

from pandas_epi.names import AT_LEAST, INTERCEPT, join_names
from pandas_epi.pipeline.models.families.cuts import brant_rows, fits_at_cuts, rows_at_cuts
from pandas_epi.pipeline.models.families.levels import ByLevel, RowsAtLevels
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.level_counts import Parts
from pandas_epi.pipeline.models.parameters import OwnParameter
from pandas_epi.pipeline.models.setup import Setup
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.result import Result
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.ordinal import OrdinalFit


class Ordinal(ByLevel):
    name = "ordinal"
    # Each cut has a baseline of its own.
    has_intercept = False
    batch_obstacle: ClassVar[str | None] = "An ordinal model"

    @property
    def cuts(self) -> list[str]:
        return [AT_LEAST + label for label in self.labels[1:]]

    def outcome_labels(self) -> dict[str, str]:
        return {"event": "a higher level", "outcome_order": join_names(self.labels)}

    def own_parameters(self, setup: Setup) -> list[OwnParameter]:
        return [OwnParameter(INTERCEPT, self.baseline, cut) for cut in self.cuts]

    def tallies(self, level: Ints, is_present: Mask) -> Mask:
        """A term's level says little if nearly all of its people are at one end of the scale."""
        return np.array([level > level.min(initial=len(is_present)), level < level.max(initial=0)])

    def outcome_counts(self, data: Floats, equation: int) -> Floats:
        return data[1:]

    def fit(self, x: Floats, problem: RowsAtLevels) -> Fit:
        return OrdinalFit(x, problem.level, problem.response.data[0], len(self.levels))

    def summarize(self, setup: Setup, parts: Parts, events: Floats) -> list[Floats]:
        return [parts.total(parts.size_of_cell)]

    def set_summaries(self, rows: Rows, own: Floats, at_reference: Floats) -> None:
        rows.set(total=own[0], total_ref=at_reference[0])

    def proportional_odds(self, fits: Fits, cuts: bool, inference: Inference) -> Result:
        binary = fits_at_cuts(fits, self.level_of_cells(fits.setup), self.cuts)
        if cuts:
            return build(rows_at_cuts(binary, inference), Family.COEFFICIENT)
        return build([brant_rows(fits, binary, group) for group, _ in fits.each()], Family.MODEL_TEST)
