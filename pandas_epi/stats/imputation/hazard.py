"""Follow-up as a predictor of missing values (White and Royston 2009)."""

import numpy as np

from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.models.basis import standardize
from pandas_epi.stats.models.newton import maximize
from pandas_epi.stats.models.responses import LogLinear, RowLikelihood


def cumulative_hazard(time: Floats, is_event: Mask, entry: Floats | None = None) -> Floats:
    """The Nelson–Aalen estimate over each row's own follow-up, which starts just after its entry."""
    if entry is not None:
        is_event = is_event & (time > entry)
    times, events = np.unique(time[is_event], return_counts=True)
    entered = len(time) if entry is None else np.searchsorted(np.sort(entry), times)
    hazard = np.append(0, np.cumsum(events / (entered - np.searchsorted(np.sort(time), times))))
    before = 0 if entry is None else hazard[np.searchsorted(times, entry, side="right")]
    return hazard[np.searchsorted(times, time, side="right")] - before


def own_hazard(hazard: Floats, is_event: Mask, x: Floats) -> Floats:
    """The cumulative hazard times each row's relative risk, from a Poisson regression on the columns ``x``.

    Under proportional hazards it is this product that predicts a covariate. With the Nelson–Aalen estimate alone, a
    strong risk factor such as age biases hazard ratios towards 1.
    """
    rows, found = np.flatnonzero(hazard > 0), np.zeros(len(hazard))
    if len(rows):
        z, _ = standardize(np.vstack([np.ones(len(rows)), x[:, rows]]), has_intercept=True)
        likelihood = RowLikelihood(z, LogLinear(np.array([is_event[rows], hazard[rows]])))
        found[rows] = hazard[rows] * np.exp(maximize(likelihood, likelihood.start()).gamma @ z)
    return found
