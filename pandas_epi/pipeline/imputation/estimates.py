"""Rubin's rules, for every row that has an estimate and its standard error on the scale of its Wald limits."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from pandas_epi.pipeline.imputation import impact
from pandas_epi.pipeline.imputation.aligned import Aligned
from pandas_epi.pipeline.imputation.medians import MEDIANS, restate_medians
from pandas_epi.pipeline.imputation.pooled_columns import PooledColumns, agree
from pandas_epi.result import notes
from pandas_epi.stats import pooling
from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.inference import WALD_SCALES, Inference, Scale, student, wald

# The measures whose limits on their own scale can pass the values that they may take.
_BOUNDS = {
    **dict.fromkeys(("risk", "prevalence", "survival", "auc"), (0.0, 1.0)),
    **dict.fromkeys(("risk_difference", "prevalence_difference", "auc_difference", "kappa"), (-1.0, 1.0)),
}


def pool_estimates(pooled: PooledColumns, has_named_method: bool) -> None:
    aligned = pooled.aligned
    (values, errors), estimates = impact.on_pooling_scale(aligned), aligned.numbers("estimate")
    is_same = agree(estimates) & agree(aligned.numbers("conf_low")) & agree(aligned.numbers("conf_high"))
    # A row that no imputed value reaches has nothing to pool, so a method that stands in for Wald's can stay.
    has_fallback = np.array(
        [2 * sum(own.has(*notes.FALLBACKS) for own in row) >= len(row) for row in aligned.notes]
    )
    is_median = np.isin(pooled["measure"], MEDIANS)
    has_wald = has_wald_limits(aligned)
    is_pooled = np.isfinite(values + errors).all(axis=0) & ~(
        is_same & ~has_wald & (has_fallback | has_named_method | is_median)
    )

    complete_dof = np.nan_to_num(aligned.numbers("denominator_dof"), nan=np.inf).mean(axis=0)
    found = pooling.rubin(values, errors**2, complete_dof)
    pooled["simulation_error"] = np.where(is_pooled, found.simulation_error, np.nan)
    pooled.fill(is_pooled, missing_information=found.missing_information, pooling="rubin")
    pooled.fill(is_pooled, wald_estimate=found.estimate, wald_std_error=np.sqrt(found.variance))
    pooled.fill(is_pooled, denominator_dof=np.where(np.isinf(found.dof), np.nan, found.dof))
    _fill_limits(pooled, is_pooled, found)
    impact.restate_impact(pooled, is_pooled, found)
    if (is_pooled & is_median).any():
        restate_medians(pooled, is_pooled & is_median)
    _fill_own_error(pooled, is_pooled)
    if "method" in aligned:
        name = np.where(np.isin(pooled["wald_scale"], ("logit", "log_log")), pooled["wald_scale"], "wald")
        pooled.fill(is_pooled & ~has_wald & ~is_median, method=name.astype(object))
    pooled.note(is_pooled & has_fallback, notes.WALD_ON_LITTLE())
    is_at_edge = _fill_widest_limits(pooled, ~is_pooled & ~is_same & agree(estimates))
    _withhold_the_rest(pooled, ~(is_pooled | is_same | is_at_edge), estimates)


def _settings(
    columns: PooledColumns, where: Mask
) -> Iterator[tuple[Mask, Scale, Inference, tuple[float, float]]]:
    """The rows that share a scale, a confidence level, a null and their bounds."""
    names = ("wald_scale", "conf_level", "alternative", "null", "measure")
    settings = pd.DataFrame({name: columns[name] for name in names})[where]
    for _, alike in settings.groupby(list(names), dropna=False, sort=False):
        scale, conf_level, alternative, null, measure = alike.iloc[0]
        inference = Inference(
            conf_level, alternative if isinstance(alternative, str) and alternative else "two-sided", null
        )
        rows = np.isin(np.arange(len(where)), alike.index)
        if measure in impact.NUMBERS_NEEDED:
            # Its test is that of its difference.
            inference = replace(inference, null=0.0)
        yield (
            rows,
            impact.SCALES.get(measure, WALD_SCALES[scale]),
            inference,
            _BOUNDS.get(measure, (-np.inf, np.inf)),
        )


def _fill_limits(pooled: PooledColumns, is_pooled: Mask, found: pooling.Pooled) -> None:
    # A test of something else than the estimate's null, such as of a trend, is pooled as a test.
    is_tested = ~np.isnan(pooled["p_value"] + pooled["null"])
    for rows, scale, inference, bounds in _settings(pooled, is_pooled):
        estimate, is_normal = scale.inverse(found.estimate), np.isinf(found.dof)
        by_t = student(
            estimate, found.variance, np.where(is_normal, np.nan, found.dof), inference, scale, bounds
        )
        by_z = wald(estimate, found.variance, inference, scale, bounds)
        for own, limits in ((rows & ~is_normal, by_t), (rows & is_normal, by_z)):
            pooled.fill(own, estimate=estimate, conf_low=limits.conf_low, conf_high=limits.conf_high)
            pooled.note(own & np.asarray(limits.truncated), notes.TRUNCATED())
            tested = {
                name: getattr(limits.test, name)
                for name in ("p_value", "statistic", "dof")
                if name in pooled.aligned
            }
            pooled.fill(own & is_tested, **tested)


def _fill_own_error(pooled: PooledColumns, is_pooled: Mask) -> None:
    """``std_error`` is of the coefficient where a row has one, and else of the estimate."""
    aligned = pooled.aligned
    if "std_error" in aligned:
        coefficients = aligned.numbers("coefficient")
        values = np.where(np.isnan(coefficients), aligned.numbers("estimate"), coefficients)
        pooled.fill(
            is_pooled, std_error=np.sqrt(pooling.rubin(values, aligned.numbers("std_error") ** 2).variance)
        )
    if "crude" in aligned:
        crude = aligned.numbers("crude")
        pooled.fill(
            is_pooled & (pooled["wald_scale"] == "log") & ~agree(crude),
            crude=np.exp(np.log(crude).mean(axis=0)),
        )


def _fill_widest_limits(pooled: PooledColumns, where: Mask) -> Mask:
    """A risk or rate of 0 in every imputation, or a risk of 1, takes the widest of their limits. Gives those rows."""
    low, high = map(pooled.aligned.numbers, ("conf_low", "conf_high"))
    is_of_one_group = np.isnan(pooled["null"]) & np.isnan(pooled["coefficient"])
    where = where & is_of_one_group & np.isfinite(low + high).all(axis=0)
    pooled.fill(where, conf_low=low.min(axis=0), conf_high=high.max(axis=0))
    return where


def _withhold_the_rest(pooled: PooledColumns, where: Mask, estimates: Floats) -> None:
    """A share of 0 or 1 has no Wald error but is still an estimate, and so is one whose limits were withheld."""
    is_of_ratio = pooled["wald_scale"] == "log"
    on_scale = np.where(is_of_ratio, np.log(estimates), estimates)
    has_average = where & np.isfinite(on_scale).all(axis=0)
    average = np.where(is_of_ratio, np.exp(on_scale.mean(axis=0)), on_scale.mean(axis=0))
    pooled.withhold(has_average, notes.NO_ERROR_IN_SOME)
    pooled.fill(has_average, estimate=average)
    pooled.withhold(where & pooled.aligned.is_present.all(axis=0) & ~has_average, notes.NOT_ESTIMATED_IN_SOME)


def has_wald_limits(aligned: Aligned) -> Mask:
    """Whether each row's own limits are Wald's in every imputation, so that its method is still true once pooled."""
    columns = PooledColumns(aligned)
    (values, errors), dof = impact.on_pooling_scale(aligned), aligned.numbers("denominator_dof")
    found = np.zeros(len(aligned), dtype=bool)
    for rows, scale, inference, _ in _settings(columns, np.asarray(np.isfinite(values).all(axis=0))):
        reach = pooling.critical_values(dof, inference) * errors
        # One limit may be open, or cut at a bound.
        matches = [
            np.isclose(np.abs(scale.link(aligned.numbers(name)) - values), reach, rtol=1e-7, atol=0)
            for name in ("conf_low", "conf_high")
        ]
        if np.isin(columns["measure"][rows], impact.NUMBERS_NEEDED).all():
            matches = [np.isclose(1 / aligned.numbers("conf_low") - np.abs(values), reach, rtol=1e-7, atol=0)]
        found |= rows & np.any(matches, axis=0).all(axis=0)
    return found
