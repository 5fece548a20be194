"""Builds the limits and p-values that some standard errors imply, and compares a result's with them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special, stats

from tests.options.comparison import numbers, require, require_close


class Scale(NamedTuple):
    link: Callable
    slope: Callable
    inverse: Callable


SCALES = {
    "identity": Scale(lambda x: x, np.ones_like, lambda x: x),
    "log": Scale(np.log, lambda x: 1 / x, np.exp),
    "logit": Scale(special.logit, lambda x: 1 / (x * (1 - x)), special.expit),
    "log_log": Scale(
        lambda x: np.log(-np.log(x)), lambda x: 1 / (x * np.log(x)), lambda x: np.exp(-np.exp(x))
    ),
    # A risk that is 1 − survival has the survival's limits.
    "log_log_of_rest": Scale(
        lambda x: np.log(-np.log1p(-x)),
        lambda x: 1 / ((x - 1) * np.log1p(-x)),
        lambda x: -np.expm1(-np.exp(x)),
    ),
}


@np.errstate(all="ignore")
def check_inference(found, errors, dof, tolerance):
    """``errors`` takes a function that reads one number a row from a result, and gives their standard errors."""
    has_dof = ~np.isnan(numbers(found, "design_dof"))
    require_close("design_dof", numbers(found, "design_dof")[has_dof], dof[has_dof])
    if "conf_low" not in found:
        return
    scale, estimate = _scale_of_rows(_scales_of_limits(found)), numbers(found, "estimate")
    has_coefficient, has_error = (~np.isnan(numbers(found, name)) for name in ("coefficient", "std_error"))
    # Replicates vary on the scale of `std_error`, which is the estimate's own unless the row has a coefficient.
    own_error = errors(lambda table: numbers(table, "estimate"))
    wald_error = np.where(
        has_error & ~has_coefficient,
        own_error * np.abs(scale.slope(estimate)),
        errors(lambda table: scale.link(numbers(table, "estimate"))),
    )
    # Only a row that is fixed, as a reference is, may go unchecked.
    varies = (own_error > 0) | (numbers(found, "conf_low") < numbers(found, "conf_high"))
    require(varies.any(), "no estimate depends on the weights")

    def check(name, expected, where=varies, tolerance=tolerance):
        if name in found:
            require_close(name, numbers(found, name)[where], expected[where], tolerance)

    linked = scale.link(estimate)
    if "wald_scale" in found:
        stated = _scale_of_rows(found["wald_scale"])
        check("wald_estimate", stated.link(estimate))
        check("wald_std_error", wald_error * np.abs(stated.slope(estimate) / scale.slope(estimate)))
    check("std_error", np.where(has_coefficient, wald_error, own_error), varies & has_error)

    is_wald = varies & (found["method"] != "korn_graubard").to_numpy()
    margin = stats.t.ppf(0.975, dof) * wald_error
    _check_limits(
        found[is_wald], [scale.inverse(linked + sign * margin)[is_wald] for sign in (-1, 1)], tolerance
    )

    deviate = np.abs(linked - scale.link(numbers(found, "null"))) / wald_error
    is_tested = is_wald & ~np.isnan(numbers(found, "p_value"))
    check("statistic", deviate**2, is_tested, 2 * tolerance)
    found_deviate = stats.t.isf(numbers(found, "p_value") / 2, dof)
    require_close("the deviate of p_value", found_deviate[is_tested], deviate[is_tested], tolerance)


def _check_limits(found, limits, tolerance):
    """Their distances from the estimate are compared, since a limit itself may lie near 0."""
    estimate = numbers(found, "estimate")
    for name, limit in zip(("conf_low", "conf_high"), np.sort(limits, axis=0), strict=True):
        # Leaving the log scale multiplies a margin's error by up to one more than the margin, which is under 3 here.
        require_close(
            f"{name} less the estimate", numbers(found, name) - estimate, limit - estimate, 4 * tolerance
        )


def _scale_of_rows(names):
    """One scale whose functions take a value for each row, and treat it on that row's own scale."""
    scales = [SCALES[name or "identity"] for name in names]

    def by_row(functions):
        return lambda values: np.array([each(value) for each, value in zip(functions, values, strict=True)])

    return Scale(*map(by_row, zip(*scales, strict=True)))


def _scales_of_limits(found):
    """For each row, the scale on which its estimate lies most nearly midway between its limits."""
    low, middle, high = (numbers(found, name) for name in ("conf_low", "estimate", "conf_high"))
    gaps = [np.abs(each.link(low) + each.link(high) - 2 * each.link(middle)) for each in SCALES.values()]
    return np.array(list(SCALES))[np.nan_to_num(gaps, nan=np.inf).argmin(axis=0)]
