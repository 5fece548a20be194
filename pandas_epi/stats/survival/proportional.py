"""Whether a Cox model's coefficients change with time."""

from typing import NamedTuple

import numpy as np

from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.survival.cox import CoxFit
from pandas_epi.stats.survival.curves import Curves

# The smooth of the residuals has a coefficient for each knot, and needs several event times for each.
_KNOTS, _TIMES_PER_KNOT = 4, 4


def scaled_time(fit: CoxFit) -> Floats:
    """For each risk set, 1 − Kaplan–Meier just before its time, with the strata pooled."""
    sets = fit.plain.sets
    curves = Curves(sets.follow_up, np.zeros(len(sets.follow_up.exit), dtype=np.intp), 1)
    scaled = np.zeros(sets.size)
    scaled[sets.own_set] = -np.expm1(curves.product_limit(curves.events)[curves.exit[sets.event_rows] - 1])
    return scaled


def score_tests(fit: CoxFit, tested: list[Ints]) -> Floats:
    """``[test, χ² or dof]``: of adding, for some of the design's columns, their products with the scaled time."""
    sets, kept = fit.plain.sets, fit.basis.kept
    time = scaled_time(fit)
    time -= np.average(time, weights=sets.events)
    score, cross = fit.plain.moments(fit.hazards, time)
    whole = fit.plain.moments(fit.hazards, time**2)[1]
    efficient = whole - cross @ fit.bread @ cross
    # Each of the design's own columns, as a mix of the standardised ones.
    mixes = np.zeros((len(kept), fit.rank))
    mixes[kept] = np.linalg.inv(fit.basis.transform[kept].T)

    found = np.zeros((len(tested), 2))
    for at, columns in enumerate(tested):
        axes = np.linalg.qr(mixes[columns[kept[columns] & ~fit.is_separated[columns]]].T)[0]
        values, vectors = np.linalg.eigh(axes.T @ efficient @ axes)
        varies = values > 1e-9 * np.trace(axes.T @ fit.at.information @ axes)
        found[at] = np.sum((score @ axes @ vectors[:, varies]) ** 2 / values[varies]), varies.sum()
    return found


class Residuals(NamedTuple):
    """For each event row, in order of time. The last three are ``[coefficient, event row]``."""

    time: Floats
    scaled_time: Floats
    residual: Floats
    smooth: Floats
    variance: Floats


def scaled_residuals(fit: CoxFit) -> Residuals:
    """Grambsch and Therneau's, whose mean at a time is about the coefficient then, and a spline through them."""
    sets, transform = fit.plain.sets, fit.basis.transform
    order = np.argsort(sets.rank[sets.own_set], kind="stable")
    own, people = sets.own_set[order], sets.follow_up.mass[sets.event_rows[order]]
    time, count = scaled_time(fit)[own], people.sum()
    residual = (
        fit.coefficients[:, None]
        + count * transform @ fit.bread @ fit.plain.schoenfeld(fit.hazards)[:, order]
    )
    basis = _natural_spline(time)
    projection = np.linalg.pinv((basis * people) @ basis.T) @ basis
    smooth = (residual * people) @ basis.T @ projection
    variance = count * np.outer(
        np.diag(transform @ fit.bread @ transform.T), (basis * projection).sum(axis=0)
    )
    return Residuals(sets.follow_up.times[sets.rank[own]], time, residual, smooth, variance)


def _natural_spline(x: Floats) -> Floats:
    """``[function, point]``: cubic between the knots, or a line if the points are few."""
    distinct = np.unique(x)
    if len(distinct) < _KNOTS * _TIMES_PER_KNOT:
        return np.array([np.ones(len(x)), x])
    *knots, last = np.quantile(distinct, np.linspace(0, 1, _KNOTS))
    cubes = [np.maximum(x - knot, 0) ** 3 / (last - knot) for knot in knots]
    return np.array([np.ones(len(x)), x, *(cube - cubes[-1] for cube in cubes[:-1])])
