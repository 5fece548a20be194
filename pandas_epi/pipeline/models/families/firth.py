"""Firth's penalty, which goes before another family among a class's bases."""

from collections.abc import Callable
from typing import Any, ClassVar

from pandas_epi.data.design.terms import Term
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError
from pandas_epi.pipeline.models.family import ModelFamily
from pandas_epi.pipeline.models.setup import Setup
from pandas_epi.pipeline.models.support import Support
from pandas_epi.result.note import Template
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.models.firth import FirthFit, Penalized, PenalizedRows
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.newton import Likelihood


class Penalizable(ModelFamily[Any]):
    """A family whose call also offers the penalty."""

    def remedy_for_separation(self, study: Study) -> str:
        if study.survey or study.correlation:
            return super().remedy_for_separation(study)
        return f"Merge sparse levels, or for finite estimates use {self.name}() with firth=True."


class Firth(ModelFamily[Any]):
    batch_obstacle: ClassVar[str | None] = "Firth's penalty"
    penalized: ClassVar[type[Penalized]] = PenalizedRows

    def check_study(self, study: Study) -> None:
        study.refuse_survey("Firth's penalty", "Leave it out, and merge sparse levels.")
        if study.correlation:
            raise InputError(
                "Firth's penalty needs a likelihood, which correlation= gives up. Pass only one."
            )
        super().check_study(study)

    def why_no_fit(self, events: float, total: float) -> Template | None:
        """The estimates are finite even without events."""
        return None

    def maximized(self, x: Floats, likelihood: Callable[[Floats], Likelihood]) -> Fit:
        return FirthFit(x, likelihood, self.has_intercept, self.penalized)

    def fit_together(self, setup: Setup, terms: list[Term]) -> dict[int, tuple[Fit, Support]]:
        return {}

    def check_comparison(self) -> None:
        raise InputError("Firth's penalty differs between models. Use test() on the largest one instead.")
