"""Fits whose rows come a block at a time, and are never all in one place. Each sum over the rows is one pass."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from pandas_epi.stats import dispersion
from pandas_epi.stats.arrays import Floats, Ints, Mask, ratio_or_zero, sums_at
from pandas_epi.stats.influence import Sampling, covariance
from pandas_epi.stats.models.basis import split_space, standardize
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.linear import Gaussian, LinearFit
from pandas_epi.stats.models.newton import LEAST_STEP, Evaluation, Likelihood, maximize
from pandas_epi.stats.models.responses import Response, RowLikelihood
from pandas_epi.stats.models.unequal_variances import Residuals

Sums = dict[str, Any]
_SAMPLE_ROWS = 100_000
# Beside the largest, a smaller eigenvalue of a sum of squares is its rounding error.
_ROUNDING = 1e-13


class Block(NamedTuple):
    """Some rows. In a survey, ``response`` is weighted."""

    x: Floats
    response: Response
    pattern: Ints
    # The people, or records of person-time, that each row stands for.
    units: Floats
    # The rows alike that it stands for, which differs from its units where it has several trials.
    copies: Floats
    # Whatever the design was made from.
    values: dict[Any, Any]

    def take(self, rows: Ints) -> "Block":
        values = {name: each[rows] for name, each in self.values.items()}
        parts = self.x[:, rows], self.response.take(rows), self.pattern[rows]
        return Block(*parts, self.units[rows], self.copies[rows], values)

    @property
    def spread(self) -> Floats:
        """The sum of squares of a row's trials about their own mean."""
        events = self.response.data[0]
        return np.where(self.units > self.copies, events * (1 - events / self.units), 0.0)


@dataclass(frozen=True)
class Batches(ABC):
    """One group's rows, and the cells that stand in for them."""

    # Each cell's pattern, and its share of that pattern's units.
    pattern: Ints
    share: Floats
    # The rows of each pattern.
    sizes: Floats

    @abstractmethod
    def total(self, job: Callable[[Block], Sums]) -> Sums: ...

    def by_cell(self, sums: Floats) -> Floats:
        return sums[..., self.pattern] * self.share

    def influence_by_cell(self, influence: Callable[[Block], tuple[Floats, Floats]]) -> Floats:
        """``[estimate, cell]``, summed over the rows that each cell stands for."""
        job = partial(_influence_sums, influence, np.ones(len(self.sizes)), True, False)
        return self.by_cell(self.total(job)["by_pattern"])

    def covariance(self, influence: Callable[[Block], tuple[Floats, Floats]], sampling: Sampling) -> Floats:
        """``influence`` gives ``[estimate, row]``: each row's in all, and its slope along the row's residual.

        Sums by pattern serve clusters and strata. Single units need their squares too.
        """
        is_single, factors = sampling.clusters is None, np.ones(len(self.sizes))
        if sampling.strata:
            factors[self.pattern] = sampling.strata.factors[sampling.strata.of_row]
        needs_sums = not is_single or sampling.strata is not None
        sums = self.total(partial(_influence_sums, influence, factors, needs_sums, is_single))
        if not needs_sums:
            return sums["squares"]
        of_cells = self.by_cell(sums["by_pattern"])
        found = covariance(of_cells, sampling)
        if is_single:
            found += sums["squares"] - (of_cells * factors[self.pattern] / sampling.units) @ of_cells.T
        return found


def _influence_sums(
    influence: Callable[[Block], tuple[Floats, Floats]],
    factors: Floats,
    needs_sums: bool,
    needs_squares: bool,
    block: Block,
) -> Sums:
    (whole, slope), found = influence(block), {}
    if needs_sums:
        found["by_pattern"] = np.array([sums_at(block.pattern, each, len(factors)) for each in whole])
    if needs_squares:
        found["squares"] = (whole * (factors[block.pattern] / block.units)) @ whole.T
        if (block.units > block.copies).any():
            found["squares"] += (slope * block.spread) @ slope.T
    return found


class Overview(NamedTuple):
    """What the first pass finds."""

    # A few rows with the same weighted means and covariances as the design, then the outcome if it is measured.
    like: Floats
    mass: float
    # Rows drawn from every pattern, each weighted for those that it stands for.
    sample: Block

    @classmethod
    def of(cls, batches: Batches, centre: Floats) -> "Overview":
        """``centre`` is near the means, so that squares keep their digits."""
        sizes = batches.sizes
        chance = np.minimum(_SAMPLE_ROWS * np.maximum(1 / sizes.sum(), 1 / len(sizes) / sizes), 1)
        sums = batches.total(partial(_overview_sums, centre, chance))
        mass, low, high = sums["mass"], np.min(sums["low"], axis=0), np.max(sums["high"], axis=0)
        shift, varies = sums["sum"] / mass, low < high
        spread = _root_of((sums["gram"] / mass - np.outer(shift, shift)) * np.outer(varies, varies))
        middle = np.where(varies, centre + shift, low)[:, None]
        reach = np.sqrt(len(centre)) * spread * varies[:, None]
        return cls(np.hstack([middle + reach, middle - reach]), float(mass), _joined(sums["sample"]))


def _overview_sums(centre: Floats, chance: Floats, block: Block) -> Sums:
    columns, weights = block.response.summarized(block.x)
    moved, size = columns - centre[:, None], len(weights)
    weighted, own = moved * weights, chance[block.pattern]
    drawn = np.flatnonzero(np.random.default_rng(size).random(size) < own)
    sample = block.take(drawn)
    return {
        "mass": weights.sum(),
        "sum": weighted.sum(axis=1),
        "gram": weighted @ moved.T,
        "low": [columns.min(axis=1)],
        "high": [columns.max(axis=1)],
        "sample": [
            sample._replace(response=replace(sample.response, data=sample.response.data / own[drawn]))
        ],
    }


def _joined(blocks: list[Block]) -> Block:
    x, responses, pattern, units, copies, values = zip(*blocks, strict=True)
    response = replace(responses[0], data=np.hstack([each.data for each in responses]))
    merged = {name: np.concatenate([each[name] for each in values]) for name in values[0]}
    return Block(
        np.hstack(x), response, np.concatenate(pattern), np.concatenate(units), np.concatenate(copies), merged
    )


def _root_of(gram: Floats) -> Floats:
    """Columns whose squares add up to it, with nothing in the directions that only rounding gave it."""
    scale = np.sqrt(np.where(np.diag(gram) > 0, np.diag(gram), 1.0))
    values, vectors = np.linalg.eigh(gram / np.outer(scale, scale))
    return scale[:, None] * vectors * np.sqrt(np.where(values > _ROUNDING * values[-1], values, 0.0))


class Point(NamedTuple):
    """Some coefficients, with all that a worker needs to find a block's residuals there."""

    transform: Floats
    gamma: Floats
    # A linear model's.
    variance: float = 1.0

    def terms(self, block: Block) -> tuple[Floats, Floats, Floats, Floats]:
        """The standardised design, then each row's log-likelihood, residual and variance."""
        z = self.transform.T @ block.x
        log_likelihood, residual, variance = block.response.terms(self.gamma @ z)
        return z, log_likelihood, residual / self.variance, variance / self.variance

    def evaluation(self, block: Block) -> Sums:
        z, log_likelihood, residual, variance = self.terms(block)
        return {
            "log_likelihood": log_likelihood.sum(),
            "score": z @ residual,
            "information": (z * variance) @ z.T,
            "least": [np.maximum(np.abs(residual), variance).min()],
        }

    def scores(self, block: Block) -> tuple[Floats, Floats]:
        z, _, residual, _ = self.terms(block)
        return z * residual, z

    def by_pattern(self, size: int, block: Block) -> Sums:
        z, _, residual, variance = self.terms(block)
        return {
            "sums": np.array(
                [sums_at(block.pattern, each, size) for each in (residual, variance, *z * variance)]
            )
        }

    def information_along(self, directions: Floats, size: int, block: Block) -> Sums:
        z, _, _, variance = self.terms(block)
        return {
            "sums": np.array([sums_at(block.pattern, each**2 * variance, size) for each in directions @ z])
        }

    def imperfect(self, bound: float, block: Block) -> Sums:
        z, _, residual, variance = self.terms(block)
        own = z[:, np.maximum(np.abs(residual), variance) >= bound]
        return {"gram": own @ own.T}

    def dispersion(self, block: Block) -> Sums:
        _, _, residual, variance = self.terms(block)
        size = block.response.data[1]
        squares = dispersion.variance_of_squares(ratio_or_zero(variance, size), size, size**2 / block.copies)
        parts = residual**2 / block.copies, variance, squares, block.copies * (size > 0)
        return {"sums": np.sum(parts, axis=1)}


class BatchLikelihood(Likelihood):
    """Its ``z`` is only a sample's."""

    least_step = LEAST_STEP

    def __init__(self, batches: Batches, transform: Floats, sample: Block) -> None:
        self.batches, self.transform, self._response = batches, transform, sample.response
        self.z = transform.T @ sample.x
        # At the point last evaluated: the least that any row is from being predicted perfectly.
        self.least = np.inf

    def evaluate(self, gamma: Floats) -> Evaluation:
        sums = self.batches.total(Point(self.transform, gamma).evaluation)
        self.least = min(sums["least"])
        return Evaluation(float(sums["log_likelihood"]), sums["score"], sums["information"])

    def residuals(self, gamma: Floats) -> tuple[Floats, Floats]:
        sums = self.batches.total(partial(Point(self.transform, gamma).by_pattern, len(self.batches.sizes)))
        residual, variance = self.batches.by_cell(sums["sums"][:2])
        return residual, variance

    def start(self) -> Floats:
        """From the fit to the sample, three or four passes reach the maximum."""
        sample = RowLikelihood(self.z, self._response)
        plain = sample.start()
        found = maximize(sample, plain)
        return found.gamma if found.converged and found.iterations <= 10 else plain


class OverBatches(Fit):
    """Its residuals and variances are the sums over the rows that each cell stands for."""

    batches: Batches
    sample: Block
    point: Point

    @cached_property
    def _by_cell(self) -> Floats:
        sums = self.batches.total(partial(self.point.by_pattern, len(self.batches.sizes)))
        return self.batches.by_cell(sums["sums"])

    @cached_property
    def residual(self) -> Floats:  # type: ignore[override]
        return self._by_cell[0]

    @cached_property
    def variance(self) -> Floats:  # type: ignore[override]
        return self._by_cell[1]

    @cached_property
    def overdispersion(self) -> float:
        squares, expected, variance, units = self.batches.total(self.point.dispersion)["sums"]
        left = 1 - self.rank / units
        return float(dispersion.overdispersion(squares, expected * left, variance * left, units - self.rank))

    def scores(self) -> Floats:
        return self.batches.influence_by_cell(self.point.scores)

    def score_covariance(self, sampling: Sampling) -> Floats:
        return self.batches.covariance(self.point.scores, sampling)

    def information_along(self, directions: Floats) -> Floats:
        job = partial(self.point.information_along, directions, len(self.batches.sizes))
        return self.batches.by_cell(self.batches.total(job)["sums"])

    def information_on(self, rows: Mask) -> tuple[Floats, float]:
        return self._by_cell[2:, rows].sum(axis=1), float(self.variance[rows].sum())


class BatchFit(OverBatches):
    def __init__(self, batches: Batches, overview: Overview) -> None:
        self.batches, self.sample = batches, overview.sample
        _, self.basis = standardize(overview.like.copy(), True)
        self.plain = self.likelihood = self._rows = BatchLikelihood(
            batches, self.basis.transform, self.sample
        )
        self.maximum = maximize(self.plain, self.plain.start())
        self.gamma, self.rank, self.at = self.maximum.gamma, len(self.plain.z), self.maximum.at
        self.point = Point(self.basis.transform, self.gamma)
        self._invert()

    def directions(self) -> tuple[Floats, Floats]:
        bound = 1e3 * self.maximum.resolution
        if self._rows.least >= bound:
            return np.eye(self.rank), np.zeros((self.rank, 0))
        values, vectors = np.linalg.eigh(self.batches.total(partial(self.point.imperfect, bound))["gram"])
        return split_space(vectors[:, values > _ROUNDING * values[-1]])


class LinearBatchFit(OverBatches, LinearFit):
    """Least squares needs only means and covariances, so it is fitted to the few rows that share them."""

    def __init__(self, batches: Batches, overview: Overview) -> None:
        self.batches, self.sample, like = batches, overview.sample, overview.like
        people = np.full(like.shape[1], overview.mass / like.shape[1])
        LinearFit.__init__(self, like[:-1].copy(), Gaussian(np.array([people * like[-1], people])))
        self.residual_dof = self.limits_dof = float(round(self.residual_dof))
        self.point = Point(self.basis.transform, self.gamma, self.response.variance)
        del self.residual, self.variance

    def over_rows(self, job: Callable[[Residuals], Sums]) -> Sums:
        return self.batches.total(partial(_on_residuals, self.point, job))


def _on_residuals(point: Point, job: Callable[[Residuals], Sums], block: Block) -> Sums:
    (total, people), z = block.response.data, point.transform.T @ block.x
    return job(Residuals(z, people, total / people - point.gamma @ z))
