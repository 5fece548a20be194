"""Whether the people in the target have counterparts at each level of exposure."""

from typing import NamedTuple

import numpy as np
import scipy

from pandas_epi.data.design.terms import Values
from pandas_epi.pipeline.adjusted.arms import Arms, exposure_fit
from pandas_epi.pipeline.models.support import FEW_UNITS
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.stats.adjusted import effective_size
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.models.fit import Fit

# A chance of a level is slim under a twentieth of that level's share, and none if only separation could give it.
_SLIM, _NONE = 0.05, 1e-7
_MOST_SLIM = 0.02
# Weights are extreme if they waste most of an arm, or one person with ten times the mean holds over 2% of it.
_LEAST_EFFICIENCY, _LARGE_WEIGHT, _LARGE_SHARE = 0.25, 10, 0.02
# Standardisation fits a model of exposure only for these notes, on up to this many cells of each level.
_MOST_CELLS = 10_000


class Overlap(NamedTuple):
    """For each level, the share of the target whose covariates give them a slim chance of it, or none."""

    slim: Floats
    none: Floats

    @property
    def is_absent(self) -> Mask:
        return self.none > 0.5


def from_fit(arms: Arms, fit: Fit, arm: Ints, people: Floats) -> Overlap:
    """Of two levels, from the model of exposure."""
    log_odds = fit.gamma @ fit.plain.z
    found = [_shares(arms, sign * log_odds, arm, people, level) for level, sign in enumerate((-1, 1))]
    return Overlap(*np.transpose(found))


def from_scratch(arms: Arms, values: Values, arm: Ints, people: Floats) -> Overlap:
    """Each level against the others. ``values`` are those of the design's variables in these rows."""
    found = np.zeros((len(arms.labels), 2))
    if not arms.confounders:
        return Overlap(*found.T)
    at_level = [np.flatnonzero(arm == level) for level in range(len(arms.labels))]
    chosen = np.concatenate([rows[:: len(rows) // _MOST_CELLS + 1] for rows in at_level])
    whole, arm, people = np.bincount(arm, people), arm[chosen], people[chosen]
    people = people * (whole / np.bincount(arm, people))[arm]
    own = {name: each[chosen] for name, each in values.items()}
    x = arms.setup.design.matrix(own, len(chosen), arms.confounders, intercept=True)
    if len(arms.labels) == 2:
        return from_fit(arms, exposure_fit(x, arm == 1, people), arm, people)
    for level in np.unique(arm):
        fit = exposure_fit(x.copy(), arm == level, people)
        found[level] = _shares(arms, fit.gamma @ fit.plain.z, arm, people, level)
    return Overlap(*found.T)


def note_overlap(rows: Rows, overlap: Overlap, compared: Ints) -> None:
    """``compared`` is ``[2, row]``: the levels that each row rests on."""
    slim, none = (each[compared].max(axis=0) for each in overlap)
    is_slim = slim > np.maximum(_MOST_SLIM, none + 0.01)
    rows.note(none > 0, notes.NO_COUNTERPARTS, percent=np.ceil(100 * none - 1e-9))
    rows.note(is_slim, notes.POOR_OVERLAP, percent=100 * slim)


def largest_extreme_weight(weights: Floats, people: Floats) -> float:
    """One arm's largest weight over its mean, if its weights are extreme; else 0."""
    total, size = people @ weights, people.sum()
    ratio = weights.max() * size / total
    effective = effective_size(weights, people)
    is_wasteful = effective < _LEAST_EFFICIENCY * size or effective < min(FEW_UNITS, size / 2)
    return (
        float(ratio)
        if is_wasteful or (ratio > _LARGE_WEIGHT and weights.max() > _LARGE_SHARE * total)
        else 0.0
    )


def _shares(arms: Arms, log_odds: Floats, arm: Ints, people: Floats, level: int) -> tuple[float, float]:
    chance, in_target = scipy.special.expit(log_odds), people * arms.in_target(arm)
    relative = chance / (people[arm == level].sum() / people.sum())
    slim, none = (in_target @ (relative < bound) / in_target.sum() for bound in (_SLIM, _NONE))
    return slim, none
