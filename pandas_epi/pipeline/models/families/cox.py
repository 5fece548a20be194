"""Cox regression, and Fine and Gray's."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from pandas_epi.data.source import Source
from pandas_epi.errors import InputError, check_choice
from pandas_epi.pipeline.models.families.hazards import predicted_risks, proportionality_rows, residual_frame
from pandas_epi.pipeline.models.family import ModelFamily
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.setup import Index, Problem, Setup
from pandas_epi.pipeline.models.support import TermCells
from pandas_epi.pipeline.rows import Rows
from pandas_epi.pipeline.survival.follow_up import check_times, follow_up_of
from pandas_epi.result import Result, notes
from pandas_epi.result.note import Template
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.inference import LOG_HAZARD, Inference, Scale
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.responses import LogLinear
from pandas_epi.stats.survival.cox import CoxFit, CoxLikelihood
from pandas_epi.stats.survival.fine_gray import FineGrayLikelihood, SubdistributionSets
from pandas_epi.stats.survival.follow_up import FollowUp
from pandas_epi.stats.survival.risk_sets import RiskSets

_TIES = ("efron", "breslow")
_HEAVY = 20
_NO_PATTERNS = (
    "A Cox model has no fitted value for a pattern. For risks use predict(frame, at=), and to check the model "
    "proportional_hazards() or plot.schoenfeld()."
)


@dataclass(frozen=True, kw_only=True)
class RowsAtRisk(Problem):
    # None where there is nothing to fit.
    risk_sets: RiskSets | None = None

    def weighted(self, weights: Floats | None) -> "RowsAtRisk":
        """The likelihood reads its weights from the risk sets."""
        if weights is None or self.risk_sets is None:
            return self
        return replace(self, risk_sets=self.risk_sets.weighted(weights))


@dataclass(frozen=True, kw_only=True)
class Cox(ModelFamily[RowsAtRisk]):
    name = "cox"
    measure = "hazard_ratio"
    has_intercept = False
    constant_note = notes.CONSTANT_AT_RISK
    likelihood: ClassVar[type[CoxLikelihood]] = CoxLikelihood

    ties: str

    def check_setup(self, setup: Setup) -> None:
        if not setup.design.terms:
            raise InputError("A Cox model has no intercept, so it needs terms. Name at least one column.")

    def problems(self, setup: Setup) -> list[RowsAtRisk]:
        follow_up, _ = follow_up_of(setup.counts)
        return [self._problem(setup, cells, follow_up.take(cells)) for cells in setup.group_cells]

    def _problem(self, setup: Setup, cells: Index, own: FollowUp) -> RowsAtRisk:
        response = LogLinear(np.array([setup.events[cells], own.people]))
        if not own.is_event.any():
            return RowsAtRisk(cells, response, notes.NO_EVENTS if len(own.people) else notes.NO_PEOPLE)
        sets, caution = self.risk_sets(own, setup.counts.stratum[cells])
        return RowsAtRisk(
            cells, response, n_strata=len(np.unique(sets.stratum)), caution=caution, risk_sets=sets
        )

    def risk_sets(self, follow_up: FollowUp, stratum: Ints) -> tuple[RiskSets, Template | None]:
        """With the note, if any, that they call for."""
        return RiskSets(follow_up, stratum), None

    def fit(self, x: Floats, problem: RowsAtRisk) -> Fit:
        assert problem.risk_sets is not None
        return CoxFit(x, problem.risk_sets, self.likelihood, self.ties == "efron")

    def outcome_counts(self, data: Floats, equation: int) -> Floats:
        return data[:1]

    def thin_levels(self, problem: RowsAtRisk, cells: TermCells) -> Mask:
        return cells.totals(problem.response.data[1]) <= 3

    def stratum_counts(self, problem: RowsAtRisk) -> dict[str, int]:
        return {"n_strata": problem.n_strata}

    def sample_size(self, setup: Setup, group: int) -> float:
        """The information in a partial likelihood grows with its events."""
        return setup.events[setup.group_cells[group]].sum()

    @property
    def prediction_scale(self) -> Scale:
        return LOG_HAZARD

    def predict(self, fits: Fits, frame: pd.DataFrame, inference: Inference, at: Any) -> Floats:
        if at is None or pd.api.types.is_list_like(at):
            raise InputError("A Cox model predicts the risk by one time. Pass it as at=.")
        return predicted_risks(fits, Source(frame), check_times(fits.setup.counts.study, at)[0], inference)

    def fitted(self, fits: Fits, inference: Inference) -> Result:
        raise InputError(_NO_PATTERNS)

    def diagnostics(self, fits: Fits) -> Result:
        raise InputError(_NO_PATTERNS)

    def goodness_of_fit(self, fits: Fits, groups: int) -> list[Rows]:
        raise InputError("These tests don't hold for a Cox model. Check it with proportional_hazards().")

    def proportional_hazards(self, fits: Fits) -> list[Rows]:
        _refuse_survey(fits)
        return [proportionality_rows(fits, group) for group, _ in fits.each()]

    def schoenfeld(self, fits: Fits, conf_level: float | None) -> pd.DataFrame:
        _refuse_survey(fits)
        return residual_frame(fits, fits.inference(conf_level))


class FineGray(Cox):
    name = "fine_gray"
    measure = "subdistribution_hazard_ratio"
    likelihood = FineGrayLikelihood

    def risk_sets(self, follow_up: FollowUp, stratum: Ints) -> tuple[RiskSets, Template | None]:
        sets = SubdistributionSets(follow_up, stratum)
        return sets, notes.HEAVY_EARLY_WEIGHT if sets.largest_weight > _HEAVY else None


def cox_family(has_competing_events: bool, ties: str | None) -> Cox:
    if not has_competing_events:
        return Cox(ties=check_choice("ties", ties or "efron", _TIES))
    if check_choice("ties", ties or "breslow", _TIES) != "breslow":
        raise InputError("Fine and Gray's model has Breslow's ties. Leave out ties=.")
    # Its weighted risk sets make no true likelihood.
    return FineGray(ties="breslow", is_robust=True)


def _refuse_survey(fits: Fits) -> None:
    fits.setup.counts.study.refuse_survey(
        "This check", "Fit the early and the late follow-up apart, with entry=."
    )
