"""How an outcome is spread along an ordered social position."""

from pandas_epi.arguments import Column, Columns
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.errors import InputError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.designs import is_measured
from pandas_epi.pipeline.inequality import Inequality, check_order
from pandas_epi.pipeline.options import check_tested, choose_some
from pandas_epi.pipeline.rows import build
from pandas_epi.result import Result
from pandas_epi.result.families import Family
from pandas_epi.stats.rates.inequality import INDICES, RELATIVE


@analysis(exposure="position", supports=["survey", "cluster", "imputations"])
def inequality(
    study: Study,
    position: Column,
    outcome: Column,
    *,
    measure: str | list[str] | None = None,
    model: str | None = None,
    method: str | None = None,
    cluster: Columns = None,
    by: Columns = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    trials: Column = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    missing: str = "drop",
) -> Result:
    """The slope, relative and concentration indices of inequality.

    Each group's people are ranked from 0 at the lowest position to 1 at the highest, with ties at their weighted
    midpoint. From a regression of the outcome on the rank, the slope index is the prediction at 1 less that at 0, and
    the relative index is their ratio. The concentration index is 2·cov(outcome, rank)/mean. So an outcome that is
    commoner at low positions has a relative index under 1, and the other two under 0.

    Methods:

    - ``robust``: delta-method limits from each person's influence, by the design if there is a `survey`.
    - ``satterthwaite``: with `cluster`, limits that hold with few or unequal clusters.

    Parameters
    ----------
    position
        A column with an order, such as income or schooling: numbers, bands, numbered labels or an ordered categorical.
    outcome
        An event, or a measurement: numbers that are fractional, or have more than five values.
    measure
        One or a list of "slope_index", "relative_index" and "concentration_index". By default all three.
    model
        "logistic" for an event or "linear" for a measurement. By default it follows what the outcome holds.
    null
        The value under test, where there is one `measure`. By default, no inequality.

    Returns
    -------
    Result
        A row for each `measure`, with its limits and test. `position_ends` names the levels at ranks 0 and 1.

    Examples
    --------
    >>> result = pe.datasets.simulated_cohort().epi.inequality("bmi", "diabetes")
    >>> result[["measure", "estimate", "conf_low", "conf_high"]]
                   measure estimate conf_low conf_high
    0          slope_index    0.177   0.1312    0.2228
    1       relative_index    4.007    2.791     5.755
    2  concentration_index   0.2231   0.1688    0.2774
    """
    if method is not None:
        check_choice("method", method, ("robust", "satterthwaite"))
    if model is not None:
        check_choice("model", model, ("logistic", "linear"))
    names = INDICES if measure is None else choose_some("measure", measure, INDICES)
    if null is not None and len(names) > 1:
        raise InputError("null= is a value of one measure. Name it, as in measure='slope_index'.")
    inferences = {
        name: check_tested(conf_level, alternative, null, 1.0, low=0)
        if name == RELATIVE
        else check_tested(conf_level, alternative, null, 0.0)
        for name in names
    }
    is_linear = model == "linear" if model else is_measured(study, ())
    (counts,) = count_cells(study.measured() if is_linear else study)
    check_order(counts.exposure)
    indices = Inequality(counts)
    return build([indices.rows(name, each) for name, each in inferences.items()], Family.INEQUALITY)
