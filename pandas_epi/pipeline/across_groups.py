"""Comparing the estimates that an analysis made in each of its ``by`` groups."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from pandas_epi.result import notes
from pandas_epi.result.note import Template
from pandas_epi.stats import across_groups
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.influence import Sampling, covariance
from pandas_epi.stats.pooling import between_covariance


class Shown(NamedTuple):
    """One comparison's estimates in some groups, as their rows have them."""

    level: str
    groups: Ints
    # On the scale of their Wald limits. Separation makes an estimate infinite.
    estimates: Floats
    errors: Floats
    # Those of each error; infinite for normal limits.
    dof: Floats
    # It tells a model's equations apart, where it has several.
    event: str = ""


class Compared(NamedTuple):
    p_value: float
    method: str
    # Why there is no p-value, if there is none.
    reason: Template


class Comparison(Protocol):
    def __call__(self, shown: Shown, /) -> Compared: ...


def as_independent(shown: Shown) -> Compared:
    """For groups of independent people, whose estimates and errors are then all that a test needs."""
    method = "wald" if np.isinf(shown.dof).all() else "wald_f"
    if not np.isfinite(shown.errors).all():
        return Compared(np.nan, method, notes.INTERACTION_LACKS_ERROR)
    test = across_groups.welch(shown.estimates, shown.errors, shown.dof)
    return Compared(test.p_value[0], method, notes.INTERACTION_LACKS_ERROR)


@dataclass(frozen=True)
class SharedSampling:
    """For groups that share clusters or a survey's strata, so that their estimates move together."""

    # That of all the cells, and each group's cells.
    sampling: Sampling
    cells: list[Ints | slice]
    # From a group and a level: each of the group's cells' influence on that estimate, or its change in each replicate.
    movement: Callable[[int, str], Floats]

    # From the same, the estimate on the scale of its limits.
    estimate: Callable[[int, str], float]

    def _pooled_with(self, runs: Iterable["SharedSampling"]) -> Comparison:
        return partial(_over_imputations, runs)

    def __call__(self, shown: Shown, between: Floats | float = 0.0) -> Compared:
        """``between`` is what imputations add to the estimates' covariance."""
        sampling, groups = self.sampling, shown.groups.tolist()
        method = "adjusted_wald" if sampling.has_design else "wald_f"
        if not np.isfinite(shown.errors).all():
            return Compared(np.nan, method, notes.INTERACTION_LACKS_ERROR)
        cells = [np.arange(len(sampling.units))[self.cells[group]] for group in groups]
        own, moves = (
            sampling.take(np.concatenate(cells)),
            [self.movement(group, shown.level) for group in groups],
        )
        owner = np.repeat(np.arange(len(groups)), list(map(len, cells)))
        if own.replicates:
            spread = own.replicates.covariance(np.transpose(moves))
        else:
            spread = covariance((owner == np.arange(len(groups))[:, None]) * np.concatenate(moves), own)
        # The rows' own errors also allow for their fewer clusters, and for levels of almost nobody.
        spread += between
        np.fill_diagonal(spread, shown.errors**2)
        # Where groups have clusters of their own, each error rests on far fewer than the study has.
        each = np.minimum(own.dof(owner, len(groups)), shown.dof)
        dof = min(own.dof()[0], across_groups.pooled_dof(shown.errors, each))
        test = across_groups.correlated(shown.estimates, spread, dof)
        return Compared(test.p_value[0], method, notes.INTERACTION_LACKS_CLUSTERS)


def _over_imputations(every: Iterable[SharedSampling], shown: Shown) -> Compared:
    """``shown`` is pooled. A person who is in one group or another by imputation moves their estimates apart."""
    estimates, sizes = [], set()
    for own in every:
        sizes.add(len(own.cells))
        # If an imputation lacks a group, the others are no longer numbered as they are shown.
        if len(sizes) > 1 or shown.groups.max() >= len(own.cells):
            return Compared(np.nan, "", notes.NOT_TESTED_IN_SOME)
        estimates.append([own.estimate(group, shown.level) for group in shown.groups.tolist()])
    return own(shown, between_covariance(np.array(estimates)))
