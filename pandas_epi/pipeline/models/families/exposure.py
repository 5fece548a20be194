"""Prentice's model of exposure given disease: a logistic regression in which each term has a role."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pandas_epi.data.design.terms import Term
from pandas_epi.names import INTERCEPT
from pandas_epi.pipeline.models.families.logistic import (
    ConditionalLogistic,
    FirthConditionalLogistic,
    FirthLogistic,
    Logistic,
)
from pandas_epi.pipeline.models.family import ModelFamily
from pandas_epi.pipeline.models.setup import Problem, Setup
from pandas_epi.pipeline.rows import Rows
from pandas_epi.stats.arrays import Mask
from pandas_epi.stats.models.fit import Fit

_MEASURES = {
    "intercept": "odds",
    "association": "odds_ratio",
    "confounder": "exposure_odds_ratio",
    "modifier": "ratio_of_odds_ratios",
}


@dataclass(frozen=True, kw_only=True)
class _Roles(ModelFamily[Any]):
    """It goes before a logistic family among a class's bases."""

    name = "exposure_model"

    # Each term's, by its name.
    roles: Mapping[str, str] = field(compare=False)

    def term_labels(self, names: list[str]) -> dict[str, list[str]]:
        roles = ["intercept" if name == INTERCEPT else self.roles[name] for name in names]
        return {"role": roles, "measure": [_MEASURES[role] for role in roles]}

    def note_interactions(self, rows: Rows, where: Mask) -> None:
        """The roles already say what they are."""

    def ignored_dispersion(self, setup: Setup, problem: Problem, fit: Fit) -> float:
        """Any counted events are of the disease, which is not what this model predicts."""
        return np.nan

    def sets_to_test(self, terms: list[Term]) -> list[list[Term]]:
        confounders, modifiers = self._with_role(terms, "confounder"), self._with_role(terms, "modifier")
        return [confounders, modifiers, confounders + modifiers] if modifiers else [confounders]

    def always_selected(self, terms: list[Term]) -> list[Term]:
        return self._with_role(terms, "association")

    def _with_role(self, terms: list[Term], role: str) -> list[Term]:
        return [term for term in terms if self.roles[term.name] == role]


class ExposureModel(_Roles, Logistic):
    fitted_measure = "share_exposed"


class MatchedExposureModel(_Roles, ConditionalLogistic):
    pass


class FirthExposureModel(ExposureModel, FirthLogistic):
    name = "firth_exposure_model"


class FirthMatchedExposureModel(MatchedExposureModel, FirthConditionalLogistic):
    name = "firth_exposure_model"


def exposure_family(roles: Mapping[str, str], is_matched: bool, firth: bool) -> ModelFamily[Any]:
    if is_matched:
        return FirthMatchedExposureModel(roles=roles) if firth else MatchedExposureModel(roles=roles)
    return FirthExposureModel(roles=roles) if firth else ExposureModel(roles=roles)
