"""The same small model in many groups, all climbed together. A group with anything unusual is left for `Fit`."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.models.basis import WELL_CONDITIONED, Basis
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.newton import Evaluation, Likelihood, Maximum
from pandas_epi.stats.models.responses import Response, RowLikelihood

_MOST_ITERATIONS = 8
# Of a step in standardised coefficients; Newton's method needs no damping within it.
_LONGEST_STEP = 3.0


def fit_together(x: Floats, response: Response, starts: Ints, guess: Floats) -> Iterator[tuple[int, Fit]]:
    """The groups' rows stand end to end, from ``starts``, and this overwrites ``x``. Its first row is constant.

    ``guess`` is at the coefficients; that of the intercept is not used.
    """
    size, lengths = len(x), np.diff(starts, append=x.shape[1])
    parts = [slice(*each) for each in pairwise([*starts.tolist(), x.shape[1]])]
    centre = np.add.reduceat(x, starts, axis=1) / lengths
    centre[0] = 0
    x -= np.repeat(centre, lengths, axis=1)
    spread = np.sqrt(np.add.reduceat(x * x, starts, axis=1) / lengths)
    # A constant column keeps only the rounding of its mean.
    is_usual = (spread > 1e-9 * np.abs(centre)).all(axis=0) & (spread > 0).all(axis=0)
    spread[:, ~is_usual] = 1
    x *= np.repeat(1 / spread, lengths, axis=1)
    designs, both = [x[:, part] for part in parts], np.empty((size + 1, x.shape[1]))

    def linear(gamma: Floats) -> Floats:
        return np.concatenate([own @ z for own, z in zip(gamma, designs, strict=True)])

    def derivatives(residual: Floats, variance: Floats) -> tuple[Floats, Floats]:
        np.multiply(x, variance, out=both[:-1])
        both[-1] = residual
        sums = np.array([both[:, part] @ z.T for part, z in zip(parts, designs, strict=True)])
        return sums[:, -1], sums[:, :-1]

    gamma = guess * spread.T
    gamma[:, 0] = response.overall_of(np.add.reduceat(response.data, starts, axis=1))
    score, information = derivatives(*response.rough_terms(linear(gamma)))
    is_usual &= _is_well_conditioned(information, WELL_CONDITIONED)
    resolution = Likelihood.tolerance * np.maximum(1.0, np.einsum("gii->gi", information).max(axis=1) / 1e4)
    iterations, is_done = np.zeros(len(starts), dtype=int), ~is_usual
    for _ in range(_MOST_ITERATIONS):
        is_usual &= np.linalg.det(information) > 0
        information[~is_usual] = np.eye(size)
        step = np.linalg.solve(information, score[..., None])[..., 0]
        is_usual &= is_done | (np.abs(step).max(axis=1) < _LONGEST_STEP)
        is_moving = ~is_done & is_usual
        gamma[is_moving] += step[is_moving]
        iterations, is_done = iterations + is_moving, ~is_moving | ((step * score).sum(axis=1) < resolution)
        if is_done.all():
            break
        score, information = derivatives(*response.rough_terms(linear(gamma)))

    by_row, residual, variance = response.terms(linear(gamma))
    log_likelihood, (score, information) = np.add.reduceat(by_row, starts), derivatives(residual, variance)
    is_usual &= _is_well_conditioned(information, WELL_CONDITIONED / 100)
    # A row that is predicted perfectly may mean separation.
    least = np.minimum.reduceat(np.maximum(np.abs(residual), variance), starts)
    is_usual &= is_done & (least >= 1e3 * resolution)

    information[~is_usual] = np.eye(size)
    bread, scaling = np.linalg.inv(information), np.eye(size) / spread.T[:, None, :]
    scaling[:, 0, 1:] = -(centre / spread).T[:, 1:]
    kept, aliases = np.ones(size, dtype=bool), np.zeros((size, 0))
    for group in np.flatnonzero(is_usual).tolist():
        part, at = parts[group], Evaluation(float(log_likelihood[group]), score[group], information[group])
        maximum = Maximum(gamma[group], at, int(iterations[group]), True, float(resolution[group]))
        likelihood = RowLikelihood(designs[group], type(response)(response.data[:, part]))
        basis = Basis(scaling[group], kept, scaling[group], aliases)
        yield group, _Finished(likelihood, basis, maximum, bread[group], (residual[part], variance[part]))


def _is_well_conditioned(information: Floats, least: float) -> Mask:
    values = np.linalg.eigvalsh(np.nan_to_num(information, posinf=0, neginf=0))
    return values[:, 0] > least * values[:, -1]


class _Finished(Fit):
    def __init__(
        self,
        likelihood: Likelihood,
        basis: Basis,
        maximum: Maximum,
        bread: Floats,
        by_row: tuple[Floats, Floats],
    ) -> None:
        self.plain = self.likelihood = likelihood
        self.basis, self.maximum, self.gamma, self.at = basis, maximum, maximum.gamma, maximum.at
        self.rank, self.runaway, self.bread, self.spread = len(bread), basis.aliases, bread, bread
        self.residual, self.variance = by_row
