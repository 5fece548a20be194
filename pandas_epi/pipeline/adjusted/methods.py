"""The three ways to a level's adjusted mean, on one group's rows. Each fits only the models that it needs."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pandas_epi.pipeline.adjusted.arms import Arms
from pandas_epi.pipeline.adjusted.overlap import Overlap, from_fit, from_scratch
from pandas_epi.pipeline.models.setup import Problem
from pandas_epi.stats import adjusted
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.models.fit import Fit


@dataclass
class Method(ABC):
    arms: Arms
    # In a survey its rows are weighted.
    problem: Problem
    # Each row's level, and the levels that hold someone.
    arm: Ints
    present: Ints

    @abstractmethod
    def mean(self, level: int) -> adjusted.Mean | None:
        """None if too few of the target have counterparts at the level."""

    @abstractmethod
    def effective_size(self, level: int) -> float:
        """The people whose plain mean would be as precise."""

    @property
    @abstractmethod
    def overlap(self) -> Overlap: ...

    @property
    def weights(self) -> dict[int, adjusted.Weights]:
        """By level, where the method has any."""
        return {}

    @property
    def outcome_fits(self) -> list[Fit]:
        """The model of the outcome, if the means rest on it."""
        return [self.outcome_fit]

    @property
    def fits(self) -> list[Fit]:
        """All the models that the means rest on."""
        return self.outcome_fits

    @cached_property
    def means(self) -> dict[int, adjusted.Mean]:
        """Those of the levels that can be estimated."""
        return {level: mean for level in self.present.tolist() if (mean := self.mean(level))}

    @property
    def values(self) -> Floats:
        """One for each of the exposure's levels, with NaN where there is none."""
        found = np.full(len(self.arms.labels), np.nan)
        found[list(self.means)] = [mean.value for mean in self.means.values()]
        return found

    @property
    def people(self) -> Floats:
        return self.problem.response.data[1]

    @property
    def outcome_fit(self) -> Fit:
        return self.outcome_models[self.present[0]].fit

    def weights_in_arm(self, level: int) -> tuple[Floats, Floats]:
        """The weights of a level's rows, and their people."""
        is_own = self.arm == level
        return self.weights[level].values[is_own], self.people[is_own]

    @cached_property
    def outcome_models(self) -> dict[int, adjusted.Counterfactual]:
        return self.arms.counterfactuals(self.problem, self.present)

    def _standardized(self, level: int) -> adjusted.Mean | None:
        model, is_target = self.outcome_models[level], self.arms.in_target(self.arm)
        if not model.is_estimable(is_target):
            return None
        return adjusted.standardized_mean(model, self.people * is_target, self.weights.get(level))


class Standardization(Method):
    def mean(self, level: int) -> adjusted.Mean | None:
        return self._standardized(level)

    def effective_size(self, level: int) -> float:
        return self.outcome_models[level].effective_size(
            self.people, self.people * self.arms.in_target(self.arm)
        )

    @cached_property
    def overlap(self) -> Overlap:
        values = {name: each[self.problem.cells] for name, each in self.arms.setup.values.items()}
        return from_scratch(self.arms, values, self.arm, self.people)


class _Weighted(Method):
    def effective_size(self, level: int) -> float:
        return adjusted.effective_size(*self.weights_in_arm(level))

    @cached_property
    def overlap(self) -> Overlap:
        return from_fit(self.arms, self._exposure_fit, self.arm, self.people)

    @cached_property
    def weights(self) -> dict[int, adjusted.Weights]:
        to_the_exposed = self.arms.target == "exposed"
        return {
            level: adjusted.Weights.of(self._exposure_fit, self.arm == 1, level == 1, to_the_exposed)
            for level in (0, 1)
        }

    @property
    def fits(self) -> list[Fit]:
        return [self._exposure_fit, *self.outcome_fits]

    @cached_property
    def _exposure_fit(self) -> Fit:
        return self.arms.exposure_model(self.problem.cells, self.arm == 1, self.people)


class InverseProbability(_Weighted):
    def mean(self, level: int) -> adjusted.Mean | None:
        if self.overlap.is_absent[level]:
            return None
        return adjusted.weighted_mean(self.problem.response, self.weights[level])

    @property
    def outcome_fits(self) -> list[Fit]:
        return []


class DoublyRobust(_Weighted):
    def mean(self, level: int) -> adjusted.Mean | None:
        return self._standardized(level)


BY_NAME: dict[str, type[Method]] = {
    "standardization": Standardization,
    "ipw": InverseProbability,
    "doubly_robust": DoublyRobust,
}
