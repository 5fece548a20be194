"""Three ways to fit log rates. Arrays are ``[series, period]``, and a design is ``[series, column, period]``."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from pandas_epi.stats.arrays import Floats, Ints, Mask

# The Prais–Winsten transformation needs a correlation strictly between −1 and 1.
LARGEST_CORRELATION = 0.99
_MOST_POISSON_STEPS, _MOST_CORRELATION_STEPS, _SETTLED = 40, 500, 1e-10
# A column is aliased when the earlier ones leave less than this share of its length.
_ALIASED = 1e-8


@dataclass(frozen=True)
class Series:
    """Series with the same number of periods, which are in order but may be unevenly spaced."""

    years: Floats
    rate: Floats
    variance: Floats
    # The people or person-time that would give a crude rate the same Poisson variance.
    size: Floats

    def take(self, which: Ints | Mask | slice) -> "Series":
        return Series(self.years[which], self.rate[which], self.variance[which], self.size[which])

    @property
    def steps(self) -> Floats:
        """The distance from each period to the next, in units of the series' usual distance."""
        gaps = np.diff(self.years)
        return gaps / np.sort(gaps)[:, [(gaps.shape[1] - 1) // 2]]


class Fit(NamedTuple):
    """A series that can't be fitted has NaN coefficients."""

    coefficients: Floats
    # The fit is the least squares of ``response``, after `whiten` with ``scale`` and ``carried``.
    response: Floats
    scale: Floats
    carried: Floats
    # What the method minimises, on the scale of a residual sum of squares.
    loss: Floats
    correlation: Floats

    def whiten(self, columns: Floats) -> Floats:
        return _whiten(columns, self.scale, self.carried)

    def take(self, which: Ints | Mask | slice) -> "Fit":
        return Fit(*(each[which] for each in self))

    def residuals(self, design: Floats) -> Floats:
        """Whitened, so that under the model they are independent and equally variable."""
        return self.whiten((self.response - predict(design, self.coefficients))[:, None])[:, 0]


Method = Callable[[Series, Floats], Fit]


def predict(design: Floats, coefficients: Floats) -> Floats:
    return np.einsum("scp,sc->sp", design, coefficients)


def inner(first: Floats, second: Floats) -> Floats:
    return np.einsum("...p,...p->...", first, second)


def orthogonalize(design: Floats) -> tuple[Floats, Floats]:
    """Orthonormal columns, and the matrix that makes them from the design's. Both are NaN if a column is aliased."""
    count, width, _ = design.shape
    basis, recipe = design.copy(), np.tile(np.eye(width), (count, 1, 1))
    for at in range(width):
        for earlier in range(at):
            overlap = inner(basis[:, at], basis[:, earlier])[:, None]
            basis[:, at] -= overlap * basis[:, earlier]
            recipe[:, at] -= overlap * recipe[:, earlier]
        left = inner(basis[:, at], basis[:, at])
        is_free = left > _ALIASED**2 * inner(design[:, at], design[:, at])
        length = np.sqrt(np.where(is_free, left, np.nan))[:, None]
        basis[:, at] /= length
        recipe[:, at] /= length
    return basis, recipe


def _whiten(columns: Floats, scale: Floats, carried: Floats) -> Floats:
    if carried.any():
        columns = columns - carried[:, None] * np.roll(columns, 1, axis=-1)
    return scale[:, None] * columns


def _least_squares(design: Floats, response: Floats, scale: Floats, carried: Floats | None = None) -> Fit:
    carried = np.zeros_like(scale) if carried is None else carried
    basis, recipe = orthogonalize(_whiten(design, scale, carried))
    whitened = _whiten(response[:, None], scale, carried)
    along = inner(basis, whitened)
    left = whitened[:, 0] - predict(basis, along)
    return Fit(predict(recipe, along), response, scale, carried, inner(left, left), np.zeros(len(left)))


def _overwrite(fit: Fit, which: Ints, newer: Fit) -> None:
    for whole, part in zip(fit, newer, strict=True):
        whole[which] = part


def weighted(series: Series, design: Floats) -> Fit:
    """Each log rate is weighted by the inverse of its variance."""
    return _least_squares(design, np.log(series.rate), series.rate / np.sqrt(series.variance))


def poisson(series: Series, design: Floats) -> Fit:
    """Iteratively reweighted least squares. A slope that runs off to infinity leaves its series unfitted."""

    def step(which: Ints, line: Floats) -> Fit:
        rate = np.exp(line)
        response = line + series.rate[which] / rate - 1
        return _least_squares(design[which], response, np.sqrt(rate * series.size[which]))

    moving = np.arange(len(design))
    line = np.log((series.rate + series.rate.mean(axis=1, keepdims=True)) / 2)
    fit = step(moving, line)
    for _ in range(_MOST_POISSON_STEPS):
        newer = predict(design[moving], fit.coefficients[moving])
        has_moved = np.abs(newer - line).max(axis=1) > _SETTLED
        moving, line = moving[has_moved], newer[has_moved]
        if not len(moving):
            break
        _overwrite(fit, moving, step(moving, line))
    fit.coefficients[moving] = np.nan
    fitted = np.exp(predict(design, fit.coefficients))
    deviance = 2 * inner(series.size, scipy.special.kl_div(series.rate, fitted))
    return fit._replace(loss=np.maximum(deviance, 0.0))


def prais_winsten(series: Series, design: Floats) -> Fit:
    """Errors are first-order autoregressive. Across a gap of k periods their correlation is ρ to the power k."""
    response, steps = np.log(series.rate), series.steps
    are_neighbours, moving = _are_neighbours(steps), np.arange(len(design))
    fit = _least_squares(design, response, np.ones_like(response))
    for _ in range(_MOST_CORRELATION_STEPS):
        errors = response[moving] - predict(design[moving], fit.coefficients[moving])
        earlier = errors[:, :-1] * are_neighbours[moving]
        rho = inner(earlier, errors[:, 1:]) / inner(earlier, earlier)
        rho = np.clip(rho, -LARGEST_CORRELATION, LARGEST_CORRELATION)
        has_moved = np.abs(rho - fit.correlation[moving]) > _SETTLED
        moving, rho = moving[has_moved], rho[has_moved, None]
        if not len(moving):
            break
        carried = np.abs(rho) ** steps[moving] * np.sign(rho) ** np.round(steps[moving])
        carried = np.pad(carried, [(0, 0), (1, 0)])
        newer = _least_squares(design[moving], response[moving], (1 - carried**2) ** -0.5, carried)
        _overwrite(fit, moving, newer._replace(correlation=rho[:, 0]))
    # The determinant makes fits with different correlations comparable, as their likelihoods are.
    return fit._replace(loss=fit.loss * np.exp(-2 * np.log(fit.scale).mean(axis=1)))


METHODS: dict[str, Method] = {"weighted": weighted, "poisson": poisson, "prais_winsten": prais_winsten}


def sampling_variance(series: Series, method: Method, fit: Fit) -> Floats:
    """Of each period's response in the fit, if the counts varied by chance alone."""
    if method is not poisson:
        return series.variance / series.rate**2
    # A proportion varies less than a Poisson count does.
    share = inner(series.variance, series.size**2) / inner(series.rate, series.size)
    return share[:, None] / fit.scale**2


def _are_neighbours(steps: Floats) -> Mask:
    return np.abs(steps - 1) <= 0.25


def serial_correlation(series: Series, residuals: Floats, basis: Floats) -> tuple[Floats, Floats]:
    """The correlation of neighbouring residuals, and its normal deviate if the errors are independent.

    As in Durbin and Watson's test, its mean and variance are exact for the design, whose orthonormal columns are
    ``basis``.
    """
    half = _are_neighbours(series.steps) / 2
    correlation = 2 * inner(residuals[:, :-1] * half, residuals[:, 1:]) / inner(residuals, residuals)
    lagged = np.zeros_like(basis)
    lagged[..., 1:] += half[:, None] * basis[..., :-1]
    lagged[..., :-1] += half[:, None] * basis[..., 1:]
    within, dof = np.einsum("sap,sbp->sab", basis, lagged), basis.shape[2] - basis.shape[1]
    trace = -np.einsum("saa->s", within)
    squares = 2 * inner(half, half) - 2 * (lagged**2).sum(axis=(1, 2)) + (within**2).sum(axis=(1, 2))
    variance = 2 * (squares - trace**2 / dof) / (dof * (dof + 2))
    return correlation, (correlation - trace / dof) / np.sqrt(np.where(dof > 1, variance, np.nan))
