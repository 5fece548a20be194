"""A Cox model's cumulative hazard for given covariates."""

import numpy as np

from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.influence import Sampling, covariance
from pandas_epi.stats.survival.cox import CoxFit


def log_cumulative_hazard(
    fit: CoxFit, design: Floats, within: Mask, sampling: Sampling | None
) -> tuple[Floats, Floats]:
    """Over the risk sets ``within``, for each row of ``design``; and its variance, robust if there is a sampling."""
    at, sets, transform = fit.hazards, fit.plain.sets, fit.basis.transform
    origin = fit.origins[:, fit.chain[within][0]]
    offsets = (transform.T @ (fit.origins - origin[:, None]))[:, fit.chain]
    # What puts every set on the scale of the first.
    factor = np.where(within, np.exp(-fit.gamma @ offsets), 0.0)
    share = factor / at.total
    baseline = share @ at.u
    centre = (offsets * at.u + at.mean * at.uu - at.tied * at.fuu) @ share / baseline
    value = fit.combine(design - origin)[0]
    gradient = np.column_stack([np.ones(len(design)), (design - origin) @ transform - centre])

    if sampling is None:
        joint = np.pad(fit.spread, (1, 0))
        joint[0, 0] = (share / baseline) ** 2 @ at.uu
    else:
        own = -fit.plain.while_at_risk(at, share * at.uu, share * at.fuu)
        own[sets.event_rows] += (
            sets.follow_up.mass[sets.event_rows] * (share * at.u / sets.events)[sets.own_set]
        )
        joint = covariance(np.vstack([own / baseline, fit.bread @ fit.scores()]), sampling)
        # With any variance that was added for a level of almost nobody.
        joint[1:, 1:] = fit.spread
    variance = ((gradient @ joint) * gradient).sum(axis=1)
    escapes = np.linalg.norm(gradient[:, 1:] @ fit.runaway, axis=1) > 1e-5
    value = value - at.shift + np.log(baseline)
    # Separation leaves some hazards far out, and those between them anywhere.
    value = np.where(escapes, np.where(np.abs(value) > 15, value * np.inf, np.nan), value)
    return value, np.where(escapes, np.nan, variance)
