"""The curve of an outcome along a measured exposure."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace

from pandas_epi.analyses.models.model import along
from pandas_epi.analyses.papers.effect_rows import Plan, choose_effect, fit_model
from pandas_epi.arguments import Column, Columns, PersonTime, Splines
from pandas_epi.data.columns import check_roles, column_label, column_list
from pandas_epi.data.contents.choices import per_column
from pandas_epi.data.design.grid import choose_grid, choose_reference_value
from pandas_epi.data.design.splines import USUAL_KNOTS, choose_knots
from pandas_epi.data.split import SplitSource
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.errors import InputError, check_choice, warnings_withheld
from pandas_epi.names import join_names
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import check_categorical, check_flag
from pandas_epi.result import Result
from pandas_epi.result.build import columns_of, label_columns, stack_columns


@analysis(supports=["survey", "cluster", "correlation", "imputed_parts"])
def dose_response(
    study: Study,
    exposure: Column,
    outcome: Column,
    adjust: Columns = None,
    *,
    measure: str | None = None,
    knots: int | Sequence[float] = USUAL_KNOTS,
    reference: object = None,
    at: float | Sequence[float] | None = None,
    method: str | None = None,
    design: str | None = None,
    categorical: Columns = None,
    splines: Splines = None,
    strata: Columns = None,
    cluster: Columns = None,
    correlation: str | None = None,
    visit: Column = None,
    robust: bool = False,
    time: PersonTime = None,
    entry: Column = None,
    competing: object = None,
    per: float = 1,
    by: Columns = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    trials: Column = None,
    conf_level: float = 0.95,
    missing: str = "drop",
) -> Result:
    """The ratio or difference at each value of a measured exposure against one reference, from a spline.

    The exposure enters the model of `effect_table` as a restricted cubic spline, which is smooth, and straight beyond
    its outer knots. The limits hold for each value on its own, not for the whole curve at once. Wald's tests are of
    any association, and of a departure from a straight line on the model's scale. The knots, the reference and the
    values are settled on the whole frame, so `by` groups share them. ``plot.dose_response`` draws the result.

    Methods: ``wald``; or with `cluster`, ``satterthwaite``, which is the default with `correlation`.

    Parameters
    ----------
    exposure
        A column of numbers.
    adjust
        The column or columns to adjust for. The exposure may be among them, and is then passed over.
    measure
        The effect, as in `effect_table`: a ratio, or "mean_difference".
    knots
        The exposure's: a number from 3 to 7, which are put at Harrell's percentiles, or a list of values.
    reference
        The value that the others are compared with. By default the median.
    at
        The value or values to estimate at. By default a fine grid of round values over the middle 98%, with the
        reference. One beyond a group's own data has no estimate.
    splines
        Those of `adjust` that enter as splines too, as in `effect_table`.
    strata
        The column or columns of matched sets, to condition on; for hazard ratios, of separate baselines.
    robust
        Whether rate ratios get robust errors, as in `poisson`.
    time
        A column of person-time, or for hazard ratios of when follow-up ends. Timedeltas are read as years.

    Returns
    -------
    Result
        A row for each `exposure_value`, with the curve's `overall_p_value` and `nonlinearity_p_value`. The counts are
        of the whole curve, and `percent_below` and `percent_above` give the exposure's distribution.

    Examples
    --------
    >>> df = pe.datasets.simulated_cohort()
    >>> result = df.epi.dose_response("bmi", "heart_disease", ["age", "sex"], reference=25, at=[20, 30, 35])
    >>> result[["exposure_value", "estimate", "conf_low", "conf_high", "nonlinearity_p_value"]]
      exposure_value estimate conf_low conf_high nonlinearity_p_value
    0             20   0.9829   0.6495     1.488                0.605
    1             30    1.178   0.8969     1.547                0.605
    2             35    1.523    1.111     2.087                0.605
    """
    check_choice("method", method or "wald", ("wald", "satterthwaite"))
    adjusters = [name for name in column_list(study.frame, adjust) if name != exposure]
    check_roles(study.frame, study.columns | {"adjust": adjusters})
    plan = Plan(
        measure=choose_effect(study, measure),
        method="model",
        conf_level=conf_level,
        tests=[],
        references={},
        categorical=check_categorical(study, categorical, adjusters, "adjust"),
        robust=check_flag("robust", robust),
    )
    _check_model(study, plan, exposure)
    study = _with_real_values(study)
    study = replace(study, splines={**study.splines, exposure: choose_knots(study, exposure, knots)})
    if isinstance(reference, Mapping):
        # No adjuster's reference changes the curve.
        reference = per_column(reference, [exposure, *adjusters], "reference")[0]
    value = choose_reference_value(study, exposure, reference)
    grid = choose_grid(study, exposure, at, value)

    # An adjuster's separation does the curve no harm, and the rows' own notes tell of the exposure's.
    with warnings_withheld("Separation"):
        # Of collinear terms the last gets no estimate, and the exposure's must not stand in for an adjuster's.
        rows = along(fit_model(study, plan, [*adjusters, exposure]), exposure, grid, value)
    named = {"adjusted_for": join_names(map(column_label, adjusters)), "design": design or ""}
    columns = {name: values for name, values in columns_of(rows).items() if name != "terms"}
    return stack_columns([(rows[label_columns(rows)], columns | named)])


def _check_model(study: Study, plan: Plan, exposure: Hashable) -> None:
    if exposure in study.splines:
        raise InputError(f"splines= is for the adjusters. Give the knots of {exposure!r} as knots=.")
    if plan.is_standardized or plan.measure == "rate_difference":
        raise InputError(
            f"No model here has a {plan.measure} along a curve. Ask for a ratio; or group {exposure!r} with pd.cut, "
            "and use effect_table."
        )
    if plan.robust and plan.measure != "rate_ratio":
        raise InputError("robust=True is for rate ratios. Leave it out.")
    if study.strata and plan.measure not in ("odds_ratio", "hazard_ratio"):
        raise InputError(
            "strata= is for odds ratios in matched sets, and for hazard ratios. Put those columns in adjust."
        )


def _with_real_values(study: Study) -> Study:
    """An engine's stand-ins have the exposure's mean and variance, but not its distribution."""
    source = study.source
    if not isinstance(source, SplitSource):
        return study
    design = study.survey.columns if study.survey else []
    return replace(study, source=source.part(name for name in source.named if name not in design))
