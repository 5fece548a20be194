"""Comparing the logistic fits at each cut of an ordered outcome, which share their people."""

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.leverage import Leverage
from pandas_epi.stats.models.fit import Fit


def enlarged_influence(fit: Fit, clusters: Ints) -> tuple[Floats, Floats]:
    """Each cluster's influence ``[coefficient, cluster]`` by Bell and McCaffrey, and each coefficient's dof."""
    _, clusters = np.unique(clusters, return_inverse=True)
    variances, directions = np.linalg.eigh(fit.bread)
    axes = (directions * np.sqrt(np.abs(variances)))[:, fit.runaway.shape[1] :]
    if not axes.size:
        return np.zeros((len(fit.basis.kept), clusters.max() + 1)), np.zeros(len(fit.basis.kept))
    leverage, mapped = Leverage.of(fit.information_along, axes.T, clusters), fit.basis.transform @ axes
    scores = np.transpose([np.bincount(clusters, each) * 1.0 for each in axes.T @ fit.scores()])
    return mapped @ leverage.enlarged(scores).T, np.array([leverage.dof(row[None]) for row in mapped])


def covariance_of_cuts(x: list[Floats], chances: Floats, weights: Floats) -> Floats:
    """That of the scores of a logistic fit at each cut, with the designs ``x`` and fitted ``chances[cut, row]``.

    The chance of being above two cuts is the smaller of their chances. Brant (1990) takes the higher cut's, which is
    the same unless the fits cross. In small studies they do, and his test then rejects several times too often.
    """

    def block(one: int, other: int) -> Floats:
        both = np.minimum(chances[one], chances[other])
        return x[one] * (weights * (both - chances[one] * chances[other])) @ x[other].T

    upper = {(one, other): block(one, other) for other in range(len(x)) for one in range(other + 1)}
    cuts = range(len(x))
    return np.block([[upper[a, b] if a <= b else upper[b, a].T for b in cuts] for a in cuts])


def equal_at_cuts(values: Floats, covariance: Floats, is_known: Mask) -> tuple[float, int]:
    """Wald's χ² that each column of ``values[cut, coefficient]`` is constant where it is known, and its dof."""
    places, eye = np.arange(values.size).reshape(values.shape), np.eye(values.size)
    parts = [np.diff(eye[own[known]], axis=0) for own, known in zip(places.T, is_known.T, strict=True)]
    differences = np.vstack([eye[:0], *parts])
    gaps, spread = (
        differences @ np.where(is_known, values, 0).ravel(),
        differences @ covariance @ differences.T,
    )
    sizes = np.diag(spread)
    if not (
        len(gaps)
        and (sizes > 0).all()
        and np.linalg.eigvalsh(spread / np.sqrt(np.outer(sizes, sizes)))[0] > 1e-10
    ):
        return np.nan, len(gaps)
    return float(gaps @ np.linalg.solve(spread, gaps)), len(gaps)
