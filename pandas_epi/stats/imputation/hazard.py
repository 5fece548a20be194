"""Follow-up as a predictor of missing values (White and Royston 2009)."""

import numpy as np

from pandas_epi.stats.arrays import Floats, Mask


def cumulative_hazard(time: Floats, is_event: Mask, entry: Floats | None = None) -> Floats:
    """The Nelson–Aalen estimate over each row's own follow-up, which starts just after its entry."""
    if entry is not None:
        is_event = is_event & (time > entry)
    times, events = np.unique(time[is_event], return_counts=True)
    entered = len(time) if entry is None else np.searchsorted(np.sort(entry), times)
    hazard = np.append(0, np.cumsum(events / (entered - np.searchsorted(np.sort(time), times))))
    before = 0 if entry is None else hazard[np.searchsorted(times, entry, side="right")]
    return hazard[np.searchsorted(times, time, side="right")] - before
