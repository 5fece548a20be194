"""How much of an adjusted mean each cluster holds, going by a linear model with the same terms."""

from dataclasses import dataclass

import numpy as np

from pandas_epi.pipeline.adjusted.methods import Method
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.leverage import Leverage


@dataclass(frozen=True)
class ClusterShares:
    leverage: Leverage
    # [level, axis]: the design's mean over the target, with the exposure set to each level.
    centres: Floats
    # Each row's, numbered without gaps.
    clusters: Ints

    @classmethod
    def of(cls, method: Method, clusters: Ints) -> "ClusterShares":
        z, people = method.outcome_fit.plain.z, method.people
        values, vectors = np.linalg.eigh((z * people) @ z.T)
        axes, in_target = (vectors / np.sqrt(values)).T, people * method.arms.in_target(method.arm)
        centres = np.zeros((len(method.arms.labels), len(axes)))
        for level, model in method.outcome_models.items():
            centres[level] = axes @ model.design_sum(in_target) / in_target.sum()
        _, clusters = np.unique(clusters, return_inverse=True)
        return cls(Leverage.of(lambda along: (along @ z) ** 2 * people, axes, clusters), centres, clusters)

    def variance_and_dof(self, combination: Floats, influence: Floats) -> tuple[float, float]:
        """Of a combination of the levels' means, from each row's influence on it."""
        contrast = combination @ self.centres
        variance = self.leverage.variance(contrast, np.bincount(self.clusters, influence) * 1.0)
        return variance, self.leverage.dof(contrast[None])
