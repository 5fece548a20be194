"""Standardised means over an engine's batches: a pass for the means and their gradients, and one for the variance."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from pandas_epi.data.design.terms import Design, Term
from pandas_epi.pipeline.adjusted.arms import Arms
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.influence import Sampling
from pandas_epi.stats.models.batched import Block, OverBatches, Point, Sums


@dataclass(frozen=True)
class _Settings:
    """The outcome model, with everyone's exposure set to each of some values."""

    design: Design
    terms: list[Term]
    name: Hashable
    values: list[float]
    point: Point
    # By pattern.
    is_target: Mask

    def design_at(self, value: float, block: Block) -> Floats:
        length = len(block.pattern)
        values = block.values | {self.name: np.full(length, value)}
        return self.design.matrix(values, length, self.terms, intercept=True)

    def fitted(self, x: Floats, block: Block) -> Floats:
        return block.response.inverse_link((self.point.transform @ self.point.gamma) @ x)

    def sums(self, block: Block) -> Sums:
        people = block.response.data[1]
        in_target, found = people * self.is_target[block.pattern], []
        for value in self.values:
            x = self.design_at(value, block)
            fitted = self.fitted(x, block)
            found.append((in_target @ fitted, x @ (in_target * block.response.slope(fitted)), x @ in_target))
        totals, gradients, centres = map(np.array, zip(*found, strict=True))
        z = self.point.transform.T @ block.x
        sums = {"size": in_target.sum(), "totals": totals, "gradients": gradients, "centres": centres}
        return sums | {"gram": (z * people) @ z.T}

    def influence(self, means: Floats, through: Floats, size: float, block: Block) -> tuple[Floats, Floats]:
        in_target = block.response.data[1] * self.is_target[block.pattern]
        fitted = np.array([self.fitted(self.design_at(value, block), block) for value in self.values])
        z, _, residual, _ = self.point.terms(block)
        slope = through @ z / size
        return in_target * (fitted - means[:, None]) / size + slope * residual, slope


@dataclass(frozen=True)
class BatchMeans:
    """Of the levels that can be estimated."""

    levels: Ints
    values: Floats
    covariance: Floats
    # The people whose plain mean would be as precise, if the model were linear.
    effective_sizes: Floats
    influence: Callable[[Block], tuple[Floats, Floats]]


def arms_of_patterns(fit: OverBatches, arm: Ints) -> Ints:
    found = np.zeros(len(fit.batches.sizes), dtype=np.intp)
    found[fit.batches.pattern] = arm
    return found


def standardized_means(
    arms: Arms, fit: OverBatches, arm: Ints, present: Ints, sampling: Sampling
) -> BatchMeans | None:
    design, transform = arms.setup.design, fit.basis.transform
    values = [arms.value_of(arms.labels[level]) for level in present]
    settings = _Settings(
        design, design.terms, arms.name, values, fit.point, arms.in_target(arms_of_patterns(fit, arm))
    )
    is_known = np.array([_is_estimable(settings, fit, value) for value in values])
    if not is_known.any():
        return None
    settings = replace(
        settings, values=[value for value, known in zip(values, is_known, strict=True) if known]
    )
    sums = fit.batches.total(settings.sums)
    means, through = sums["totals"] / sums["size"], sums["gradients"] @ transform @ fit.bread
    influence = partial(settings.influence, means, through, sums["size"])
    covariance = fit.batches.covariance(influence, sampling)
    centres = sums["centres"] @ transform / sums["size"]
    sizes = 1 / (centres * np.linalg.solve(sums["gram"], centres.T).T).sum(axis=1)
    return BatchMeans(present[is_known], means, covariance, sizes, influence)


def _is_estimable(settings: _Settings, fit: OverBatches, value: float) -> bool:
    """Judged on the sample, which has rows of every pattern."""
    sample = fit.sample.take(np.flatnonzero(settings.is_target[fit.sample.pattern]))
    return bool(fit.basis.can_estimate((settings.design_at(value, sample) - sample.x).T).all())
