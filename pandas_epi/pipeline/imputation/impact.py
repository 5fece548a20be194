"""Measures of impact. Their limits are those of a ratio or a difference, so that is what is pooled."""

import numpy as np

from pandas_epi.pipeline.imputation.aligned import Aligned
from pandas_epi.pipeline.imputation.pooled_columns import PooledColumns
from pandas_epi.result import notes
from pandas_epi.stats import pooling
from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.inference import Inference, Scale
from pandas_epi.stats.rates.impact import number_needed

_FRACTION = Scale(
    lambda share: -np.log1p(-share), lambda value: -np.expm1(-value), lambda share: 1 / (1 - share)
)
# From each measure to the logarithm of its ratio, or of the inverse.
SCALES = {
    "attributable_fraction_exposed": _FRACTION,
    "attributable_fraction_population": _FRACTION,
    "prevented_fraction": _FRACTION,
    "excess_relative_risk": Scale(np.log1p, np.expm1, lambda excess: 1 / (1 + excess)),
}
_TREAT, _HARM = NUMBERS_NEEDED = "number_needed_to_treat", "number_needed_to_harm"


def on_pooling_scale(aligned: Aligned) -> tuple[Floats, Floats]:
    """Each row's estimates and errors: its Wald columns, or for a measure of impact those that it is derived from."""
    values, errors = aligned.numbers("wald_estimate"), aligned.numbers("wald_std_error")
    measure = aligned.words("measure")
    for name, scale in SCALES.items():
        own = measure == name
        values[own], errors[own] = scale.link(values[own]), errors[own] * scale.slope(values[own])
    for name, sign in ((_TREAT, 1), (_HARM, -1)):
        own = measure == name
        values[own], errors[own] = sign / values[own], errors[own] / values[own] ** 2
    return values, errors


def restate_impact(pooled: PooledColumns, is_pooled: Mask, found: pooling.Pooled) -> None:
    """Put the pooled ratio or difference back into the measure's own terms, in which its Wald columns are too."""
    error = np.sqrt(found.variance)
    slope = np.ones(len(error))
    for name, scale in SCALES.items():
        slope = np.where(pooled["measure"] == name, 1 / scale.slope(pooled["estimate"]), slope)
    if (is_needed := is_pooled & np.isin(pooled["measure"], NUMBERS_NEEDED)).any():
        inference = Inference(pooled["conf_level"][is_needed][0])
        reach = pooling.critical_values(found.dof, inference) * error
        number, low, high, opposite = number_needed(
            found.estimate, found.estimate - reach, found.estimate + reach
        )
        pooled.fill(is_needed, estimate=number, conf_low=low, conf_high=high, opposite_limit=opposite)
        pooled.fill(is_needed, measure=np.where(found.estimate > 0, _TREAT, _HARM).astype(object))
        pooled.note(is_needed & ~np.isnan(opposite), notes.THROUGH_INFINITY())
        slope = np.where(is_needed, number**2, slope)
    own = is_pooled & np.isin(pooled["measure"], [*SCALES, *NUMBERS_NEEDED])
    pooled.fill(own, wald_estimate=pooled["estimate"], wald_std_error=error * slope)
    pooled.fill(own, simulation_error=found.simulation_error * slope)
