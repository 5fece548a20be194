"""Multinomial logistic regression: each level of the outcome against one of them."""

from typing import ClassVar

import numpy as np

from pandas_epi.pipeline.models.families.levels import ByLevel, RowsAtLevels
from pandas_epi.pipeline.models.level_counts import Parts
from pandas_epi.pipeline.models.parameters import Equation
from pandas_epi.pipeline.models.setup import Setup
from pandas_epi.result import notes
from pandas_epi.result.note import Template
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.multinomial import MultinomialFit


class Multinomial(ByLevel):
    name = "multinomial"
    batch_obstacle: ClassVar[str | None] = "A multinomial model"

    def outcome_labels(self) -> dict[str, str]:
        """A row about one equation has its own event."""
        return {"event": "", "nonevent": self.labels[0]}

    def equations(self, setup: Setup) -> list[Equation]:
        level = self.level_of_cells(setup)
        return [Equation(label, setup.total * (level == at)) for at, label in enumerate(self.labels) if at]

    def why_no_fit(self, is_present: Mask) -> Template | None:
        return super().why_no_fit(is_present) or (None if is_present[0] else notes.NO_NONEVENTS)

    def why_no_equation(self, problem: RowsAtLevels, equation: int) -> Template | None:
        return None if problem.is_present[equation + 1] else notes.NO_EVENTS

    def tallies(self, level: Ints, is_present: Mask) -> Mask:
        """An equation that the fit lacks has the non-events' count, so that it makes no test seem to rest on few."""
        return level == (np.arange(len(is_present)) * is_present)[:, None]

    def outcome_counts(self, data: Floats, equation: int) -> Floats:
        return data[[1, equation + 2]]

    def fit(self, x: Floats, problem: RowsAtLevels) -> Fit:
        return MultinomialFit(x, problem.level, problem.response.data[0], len(self.levels))

    def summarize(self, setup: Setup, parts: Parts, events: Floats) -> list[Floats]:
        """An equation's total is of the two levels that it compares."""
        return [parts.total(events), parts.total(events + parts.size_of_cell - setup.events[parts.cells])]
