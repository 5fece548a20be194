"""The shape of a trend: the columns of its design, and the combinations of their coefficients that are reported."""

from dataclasses import dataclass

import numpy as np

from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.trends.lines import Fit, inner, orthogonalize, predict

_MOST_HARMONICS = 2
# Scatter under this share of the sampling variance is luck or smoothing, and no measure of the error.
_LEAST_SCATTER = 0.25


@dataclass(frozen=True)
class Season:
    periods: float
    years: float

    @property
    def waves(self) -> list[tuple[int, float]]:
        """Each column's harmonic and phase. A season of under five periods has no room for all four."""
        cosines = [(k, 0.0) for k in range(1, _MOST_HARMONICS + 1) if 2 * k <= self.periods]
        return cosines + [(k, np.pi / 2) for k, _ in cosines if 2 * k < self.periods]


@dataclass(frozen=True)
class Shape:
    """The columns are the intercept, time, a change of slope at each bend, any jump, and then the season's."""

    years: Floats
    # One row a series. An interruption is a single bend with a jump.
    bends: Floats
    season: Season | None = None
    has_jump: bool = False

    @property
    def n_bends(self) -> int:
        return self.bends.shape[1]

    @property
    def n_trend_columns(self) -> int:
        return 2 + self.n_bends + self.has_jump

    @property
    def since_bends(self) -> Floats:
        return self.years[:, None] - self.bends[..., None]

    def design(self) -> Floats:
        time = (self.years - self.years[:, :1])[:, None]
        columns = [np.ones_like(time), time, np.maximum(self.since_bends, 0)]
        if self.has_jump:
            columns.append((self.since_bends >= 0) * 1.0)
        if self.season:
            turns = 2 * np.pi * time / self.season.years
            columns += [np.cos(k * turns - phase) for k, phase in self.season.waves]
        return np.concatenate(columns, axis=1)


@dataclass(frozen=True)
class Contrasts:
    """``[series, contrast]``: each segment's slope, the average slope, each change of slope, and any jump."""

    estimate: Floats
    variance: Floats
    dof: int
    # The series whose variances are those of sampling, since they scatter too little.
    is_too_smooth: Mask


def contrasts(
    shape: Shape, design: Floats, fit: Fit, sampling: Floats, are_bends_estimated: bool
) -> Contrasts:
    """Estimated bends cost a degree of freedom each, and the errors are then those of separate lines.

    Those lines need not meet, and leave out the periods at the bends, as in Kim, Fay, Feuer and Midthune's method.
    """
    count, width, length = design.shape
    bends, span = shape.n_bends, np.ptp(shape.years, axis=1, keepdims=True)
    residuals, dof = fit.residuals(design), length - width
    errors = fit.response - predict(design, fit.coefficients)
    if are_bends_estimated:
        design = np.concatenate([design, shape.since_bends > 0, shape.since_bends == 0], axis=1)
        dof -= bends
    weights = np.zeros((count, 2 * bends + 2 + shape.has_jump, design.shape[1]))
    weights[:, : bends + 1, 1 : bends + 2] = np.tri(bends + 1)
    average = weights[:, bends + 1]
    average[:, 1], average[:, 2 : bends + 2] = 1, (shape.years[:, -1:] - shape.bends) / span
    if are_bends_estimated:
        # Moving a bend shifts all that follows it, and so the whole rise from the first period to the last.
        average[:, width : width + bends] = 1 / span
    weights[:, bends + 2 :, 2 : shape.n_trend_columns] = np.eye(bends + shape.has_jump)

    basis, recipe = orthogonalize(fit.whiten(design))
    spread = np.einsum("skc,sbc->skb", weights, recipe)
    squares, whole = inner(residuals, residuals), inner(fit.scale, fit.scale)
    # Rates that lie on the line but for rounding error have no scatter to take an error from.
    dispersion = np.where(squares > 1e-22 * whole, squares / dof, np.nan)
    estimate = inner(weights[..., :width], fit.coefficients[:, None])
    variance = dispersion[:, None] * inner(spread, spread)
    is_smooth = np.isfinite(dispersion) & (inner(errors, errors / sampling) < _LEAST_SCATTER * dof)
    by_chance = _by_chance(spread[is_smooth] @ basis[is_smooth], fit.take(is_smooth), sampling[is_smooth])
    is_too_smooth = is_smooth.copy()
    is_too_smooth[is_smooth] = (by_chance > variance[is_smooth]).any(axis=1)
    variance[is_smooth] = np.maximum(variance[is_smooth], by_chance)
    return Contrasts(estimate, variance, dof, is_too_smooth)


def _by_chance(on_whitened: Floats, fit: Fit, sampling: Floats) -> Floats:
    """The sampling variance of contrasts that are these sums of the whitened responses."""
    scaled = on_whitened * fit.scale[:, None]
    on_response = scaled - np.roll(scaled * fit.carried[:, None], -1, axis=-1)
    return inner(on_response**2, sampling[:, None])
