"""The Wald columns: each estimate and its large-sample standard error, on the scale of its Wald limits."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pandas_epi.stats.inference import WALD_SCALES


def wald_columns(columns: Mapping[str, Any]) -> dict[str, Any]:
    """The rows' estimator has set the scale and the error. A row with no limits gets neither number."""
    if "conf_low" not in columns:
        return {}
    estimate, low, high, error = (
        np.asarray(columns.get(name, np.nan), dtype=float)
        for name in ("estimate", "conf_low", "conf_high", "wald_std_error")
    )
    has_limits, name = ~(np.isnan(low) & np.isnan(high)), columns.get("wald_scale", "")
    if not name and has_limits.any():
        raise TypeError("These rows have limits but no standard error. Their call must use Rows.set_wald.")
    value = WALD_SCALES[name or "identity"].link(estimate)
    exists = has_limits & np.isfinite(value) & np.isfinite(error) & (error > 0)
    return {
        "wald_scale": name,
        "wald_estimate": np.where(exists, value, np.nan),
        "wald_std_error": np.where(exists, error, np.nan),
    }
