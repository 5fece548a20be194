"""How much of an estimate each cluster holds, and the limits that allow for clusters which hold much of it.

A fit is drawn towards such a cluster, so its residuals are too small and the usual robust error is too. Bell and
McCaffrey (2002) enlarge each cluster's residuals to undo that, which is called CR2, and take Satterthwaite's degrees of
freedom. Here it is all done on each cluster's share of the information, a matrix with a row for each coefficient, so
the size of a cluster adds no cost.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, Mask, sums_at

# A cluster with a leverage this near 1 is fitted exactly in that direction, whatever its outcomes.
_FULL = 1 - 1e-9
# The share of an estimate's information that may be in such directions, which allows for rounding alone.
_NEGLIGIBLE = 1e-7

# From ``[direction, coefficient]``: each row's information along each direction, as ``[direction, row]``.
InformationAlong = Callable[[Floats], Floats]


def effective_clusters(information: Floats, clusters: Ints) -> Floats:
    """The number of equal clusters that would give as steady a robust error (Carter, Schnepel and Steigerwald 2017).

    ``information`` is ``[estimate, row]``: the variance that each row gives to each estimate.
    """
    size = int(clusters.max(initial=0)) + 1
    shares = np.array([sums_at(clusters, each, size) for each in information]).reshape(len(information), size)
    return shares.sum(axis=1) ** 2 / (shares**2).sum(axis=1)


@dataclass(frozen=True)
class Leverage:
    """Coefficients are on axes that make their information the identity, which the clusters' shares add up to."""

    # The eigenvalues ``[cluster, direction]`` of each share, and its eigenvectors ``[cluster, axis, direction]``.
    values: Floats
    vectors: Floats

    @classmethod
    def of(cls, information_along: InformationAlong, axes: Floats, clusters: Ints) -> "Leverage":
        """``axes`` is ``[axis, coefficient]``, and the clusters are numbered from 0 without gaps."""
        size = int(clusters.max()) + 1

        def by_cluster(directions: Floats) -> Floats:
            return np.transpose([sums_at(clusters, each, size) for each in information_along(directions)])

        alone, shares = by_cluster(axes), np.zeros((size, len(axes), len(axes)))
        for at, axis in enumerate(axes):
            # The information along the sum of two axes holds that along each, and twice what they share.
            shared = (by_cluster(axis + axes[at:]) - alone[:, [at]] - alone[:, at:]) / 2
            shares[:, at, at:] = shares[:, at:, at] = shared
        # Some likelihoods can share out their information among rows only roughly.
        total, directions = np.linalg.eigh(shares.sum(axis=0))
        even = directions / np.sqrt(np.maximum(total, 1e-12)) @ directions.T
        values, vectors = np.linalg.eigh(even @ shares @ even)
        return cls(np.clip(values, 0, 1), vectors)

    @cached_property
    def _enlargement(self) -> Floats:
        return 1 / np.sqrt(np.where(self.values < _FULL, 1 - self.values, np.inf))

    def enlarged(self, scores: Floats) -> Floats:
        """From each cluster's score ``[cluster, axis]``, the one whose square has no bias under the working model."""
        along = np.einsum("gad,ga->gd", self.vectors, scores)
        return np.einsum("gad,gd->ga", self.vectors, along * self._enlargement)

    def misses(self, contrasts: Floats) -> Mask:
        """Whether each contrast leans on something that one cluster alone determines, and so shows no variance of."""
        exact = self.vectors.transpose(0, 2, 1)[self.values >= _FULL]
        return ((contrasts @ exact.T) ** 2).sum(axis=1) > _NEGLIGIBLE * (contrasts**2).sum(axis=1)

    def dof(self, contrasts: Floats) -> float:
        """Satterthwaite's for one contrast; for several together, Tipton and Pustejovsky's (2015)."""
        if not (contrasts.any() and np.isfinite(contrasts).all()) or self.misses(contrasts).any():
            return np.nan
        # Separation may leave fewer axes than there are contrasts.
        if len(contrasts) > contrasts.shape[1]:
            return np.nan
        along = np.einsum("gad,qa->qgd", self.vectors, np.linalg.qr(contrasts.T)[0].T)
        # What each cluster's enlarged residuals lose to the fit, which makes them move with other clusters'.
        lost = np.einsum("gad,qgd->qga", self.vectors, along * self.values * self._enlargement)
        own = np.einsum("sgd,tgd->stg", along * self.values, along)
        within = np.einsum("sga,tga->stg", lost, lost)
        variation = 0.0
        for s, t in combinations_with_replacement(range(len(contrasts)), 2):
            cross = lost[s].T @ lost[t]
            between = np.sum(cross * (cross + cross.T))
            between -= np.sum(within[s, t] ** 2 + within[s, s] * within[t, t])
            variation += (1 + (s != t)) * (between + np.sum(own[s, t] ** 2 + own[s, s] * own[t, t]))
        return len(contrasts) * (len(contrasts) + 1) / variation

    def variance(self, contrast: Floats, influence: Floats) -> float:
        """For an estimate that behaves like this contrast, from each cluster's ``influence`` on it.

        Each is enlarged by the factor that the contrast's own would lose under the working model.
        """
        squares = np.einsum("gad,a->gd", self.vectors, contrast) ** 2 * self.values
        whole, left = squares.sum(axis=1), (squares * (1 - self.values)).sum(axis=1)
        is_seen = left > (1 - _FULL) * whole + 1e-14 * whole.sum()
        return float(influence**2 @ np.where(is_seen, whole / left, 1.0))
