"""From influence values to a variance.

To first order, an estimate's error is a sum of one value for each person: their influence. An estimator works those
out and knows nothing of the sampling. Anything derived from it multiplies them by its gradient.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pandas_epi.progress import track
from pandas_epi.stats.arrays import Floats, Ints, Mask, sums_at
from pandas_epi.stats.inference import IDENTITY, Scale
from pandas_epi.stats.keys import Keys

# A variance this small beside that of a random sample is rounding error.
ROUNDING = 1e-20
# As in R's survey package.
_RANK_TOLERANCE = 1e-5


class Estimator(NamedTuple):
    """One estimate for each group of rows, on the scale of its limits."""

    sampling: "Sampling"
    # Each row's group.
    group: Ints
    # The estimates, from the population that each row stands for. A survey's replicates call it with their own.
    estimate: Callable[[Floats], Floats]
    # Each row's influence on its group's estimate, summed over the row's units.
    influence: Floats


class Strata(NamedTuple):
    """A survey's. The sizes are of its full sample, so clusters that the rows lack count as zeros."""

    of_row: Ints
    sizes: Floats
    # (1 − f)·n/(n − 1) for each.
    factors: Floats


class Replicates(NamedTuple):
    # [replicate, row]: its weight there, over that in the full sample.
    ratios: Floats
    scales: Floats
    # Whether each row's weights are sums over an engine's rows, which no longer show their clusters.
    are_summed: bool = False

    def ranks(self, part: Ints, size: int) -> Floats:
        """The rank of each part's replicate weights. The rows of one cluster all move alike, and so have rank 1."""
        order, found = np.argsort(part, kind="stable"), np.zeros(size)
        for at, rows in enumerate(np.split(order, np.cumsum(np.bincount(part, minlength=size))[:-1])):
            own = self.ratios if size == 1 else self.ratios[:, rows]
            squares = np.linalg.eigvalsh(own @ own.T)
            found[at] = np.count_nonzero(squares > _RANK_TOLERANCE**2 * squares[-1])
        return found

    def covariance(self, changes: Floats) -> Floats:
        """From ``changes[replicate, estimate]``: each refit less the full sample's."""
        return (changes.T * self.scales) @ changes


class Linearized(NamedTuple):
    """How some estimates vary, going by their influence values."""

    matrix: Floats

    def covariance(self, estimates: Floats, scale: Scale = IDENTITY, slope: Floats | float = 1.0) -> Floats:
        """Of the estimates once they are on a scale, whose link has this ``slope`` at each."""
        return self.matrix * np.outer(slope, slope)


class Refitted(NamedTuple):
    """How some estimates vary, going by ``values[replicate, estimate]``."""

    replicates: Replicates
    values: Floats

    def covariance(self, estimates: Floats, scale: Scale = IDENTITY, slope: Floats | float = 1.0) -> Floats:
        return self.replicates.covariance(scale.link(self.values) - scale.link(estimates))


Variation = Linearized | Refitted


@dataclass(frozen=True)
class Sampling:
    """How the rows came to be in the study."""

    # The units that each row stands for, all with the same influence.
    units: Floats
    clusters: Ints | None = None
    # A survey has each unit's weight, and either strata or replicates.
    weights: Floats | None = None
    strata: Strata | None = None
    replicates: Replicates | None = None
    # Whether errors come from influence values even for independent units, as the model's variance is in doubt.
    is_robust: bool = False
    # A survey's degrees of freedom, where its manual gives a figure.
    stated_dof: float | None = None
    # Whether limits allow for few or unequal clusters.
    is_satterthwaite: bool = False

    @property
    def is_independent(self) -> bool:
        """Whether the units were drawn one by one, each with the same chance."""
        return self.clusters is None and self.weights is None

    @property
    def has_likelihood(self) -> bool:
        """Whether a model's likelihood is a true one, which gives its errors, profiles and likelihood ratios."""
        return self.is_independent and not self.is_robust

    @property
    def has_design(self) -> bool:
        """Whether a survey's design sets the variance and the degrees of freedom."""
        return self.weights is not None

    @property
    def design_dof(self) -> float | None:
        return float(self.dof()[0]) if self.has_design else None

    def limits_dof(self, residual_dof: float | None) -> float | None:
        """Those of t, or None for normal limits. ``residual_dof`` is a model's own, if its limits are from t."""
        if self.has_design:
            return self.design_dof
        has_t = self.is_satterthwaite or residual_dof is not None
        return self.n_clusters - 1 if has_t and self.clusters is not None else residual_dof

    def wald_name(self, for_independent: str) -> str:
        """What Wald limits are called, given where their errors come from."""
        if self.has_design:
            return "design_based"
        if self.clusters is not None:
            return "satterthwaite" if self.is_satterthwaite else "cluster"
        return for_independent

    def variation(self, linearized: Callable[[], Floats], refit: Callable[[Floats], Floats]) -> Variation:
        """An estimator offers both ways to its variance, and only the one that this sampling needs is run.

        ``linearized`` gives the covariance of its influence values. ``refit`` gives its estimates once each row's
        weight is multiplied by a ratio.
        """
        if not self.replicates:
            return Linearized(linearized())
        values = [refit(ratios) for ratios in track(list(self.replicates.ratios), "replicates")]
        return Refitted(self.replicates, np.array(values))

    @property
    def shows_clusters(self) -> bool:
        """Whether a level's clusters may be fewer than its people."""
        return self.clusters is not None or bool(self.replicates and not self.replicates.are_summed)

    @property
    def n_clusters(self) -> int:
        return 0 if self.clusters is None else int(np.count_nonzero(np.bincount(self.clusters)))

    @property
    def mass(self) -> Floats:
        """The population that each row stands for."""
        return self.units if self.weights is None else self.units * self.weights

    def take(self, rows: Ints | Mask | slice) -> "Sampling":
        return Sampling(
            self.units[rows],
            None if self.clusters is None else self.clusters[rows],
            None if self.weights is None else self.weights[rows],
            self.strata and self.strata._replace(of_row=self.strata.of_row[rows]),
            self.replicates and self.replicates._replace(ratios=self.replicates.ratios[:, rows]),
            self.is_robust,
            self.stated_dof,
            self.is_satterthwaite,
        )

    def rescaled(self) -> "Sampling":
        """With weights that average 1, which keep a solver's tolerances meaningful."""
        if self.weights is None:
            return self
        return replace(self, weights=self.weights * self.units.sum() / self.mass.sum())

    def count_clusters(self, part: Ints, size: int) -> Floats:
        """In each part of the rows. Without clusters each unit is one, and replicates show at least their rank."""
        if self.replicates and not self.replicates.are_summed:
            return self.replicates.ranks(part, size)
        if self.clusters is None:
            return sums_at(part, self.units, size)
        return _count_distinct(part, size, self.clusters)

    def effective_clusters(self, part: Ints, size: int) -> Floats:
        """For the mean of each part of the rows: the number of equal clusters that would serve as well."""
        assert self.clusters is not None
        width = int(self.clusters.max(initial=0)) + 1
        found = Keys(keys := part * width + self.clusters, size * width)
        sizes, owner = sums_at(found.number(keys), self.units, len(found.distinct)), found.distinct // width
        return sums_at(owner, sizes, size) ** 2 / sums_at(owner, sizes**2, size)

    def dof(self, part: Ints | None = None, size: int = 1) -> Floats:
        """For each part of the rows: its clusters less its strata, or the rank of its replicates less one."""
        part = np.zeros(len(self.units), dtype=np.intp) if part is None else part
        strata = _count_distinct(part, size, self.strata.of_row) if self.strata else 1
        own = np.maximum(self.count_clusters(part, size) - strata, 0)
        return own if self.stated_dof is None else np.where(own > 0, self.stated_dof, 0.0)


def covariance(influence: Floats, sampling: Sampling) -> Floats:
    """From ``influence[estimate, row]``, summed over each row's units."""
    if sampling.replicates:
        return sampling.replicates.covariance((sampling.replicates.ratios - 1) @ influence.T)
    deviations, _ = _deviations(influence, sampling, np.zeros(influence.shape[1], dtype=np.intp), 1)
    return deviations @ deviations.T


def variances(estimator: Estimator, size: int) -> Floats:
    """Of the estimates of so many groups."""
    sampling, part, estimate, influence = estimator
    if replicates := sampling.replicates:
        mass = sampling.mass
        refits = np.array([estimate(mass * ratios) for ratios in replicates.ratios])
        variance = replicates.scales @ (refits - estimate(mass)) ** 2
    else:
        (deviations,), owner = _deviations(influence[None], sampling, part, size)
        variance = sums_at(owner, deviations**2, size)
    if sampling.is_independent:
        variance = variance * _unbiasing(sampling.count_clusters(part, size))
    at_random = sums_at(part, influence**2 / sampling.units, size)
    return np.where((variance <= ROUNDING * at_random) | (at_random == 0), 0.0, variance)


def _deviations(influence: Floats, sampling: Sampling, part: Ints, size: int) -> tuple[Floats, Ints]:
    """Terms whose squares add up to the variance, and the part that each is of."""
    units, strata = sampling.units, sampling.strata
    stratum = strata.of_row if strata else part
    if sampling.clusters is not None:
        width = int(sampling.clusters.max(initial=0)) + 1
        keys = part * width + sampling.clusters
        found = Keys(keys, size * width)
        cluster, count = found.number(keys), len(found.distinct)
        influence = np.array([sums_at(cluster, values, count) for values in influence]).reshape(
            len(influence), count
        )
        of_cluster = np.zeros(count, dtype=np.intp)
        of_cluster[cluster] = stratum
        units, part, stratum = np.ones(count), found.distinct // width, of_cluster
    if not strata:
        # Clusters that are no survey's have the factor G/(G − 1).
        factor = 1.0 if sampling.clusters is None else _unbiasing(np.bincount(part, minlength=size))[part]
        return influence * np.sqrt(factor / units), part

    keys = part * len(strata.sizes) + stratum
    found = Keys(keys, size * len(strata.sizes))
    block, (owner, own) = found.number(keys), np.divmod(found.distinct, len(strata.sizes))
    sizes, factors = strata.sizes[own], strata.factors[own]
    # A stratum's lone cluster is measured from 0, which is the mean of all.
    means = np.array([sums_at(block, values, len(own)) for values in influence]).reshape(
        len(influence), len(own)
    )
    means = means * (sizes > 1) / sizes
    present = (influence / units - means[:, block]) * np.sqrt(factors[block] * units)
    absent = means * np.sqrt(factors * (sizes - sums_at(block, units, len(own))))
    return np.hstack([present, absent]), np.append(part, owner)


def _unbiasing(count: Floats | Ints) -> Floats:
    return count / np.where(count > 1, count - 1, np.nan)


def _count_distinct(part: Ints, size: int, labels: Ints) -> Floats:
    width = int(labels.max(initial=0)) + 1
    return np.bincount(Keys(part * width + labels, size * width).distinct // width, minlength=size) * 1.0
