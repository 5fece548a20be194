"""Multiple imputation by chained equations."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from pandas_epi.arguments import Column, Columns, with_short_types
from pandas_epi.data.columns import check_frame, check_roles, column_list, position_of
from pandas_epi.data.survey import Survey
from pandas_epi.errors import InputError, LimitError
from pandas_epi.pipeline.call import quiet
from pandas_epi.pipeline.imputation.imputations import Imputations
from pandas_epi.pipeline.imputation.imputer import Request, imputations_for
from pandas_epi.pipeline.imputation.refusals import refuse_engines
from pandas_epi.pipeline.options import DEFAULT_SEED, check_whole

MOST_IMPUTATIONS, MOST_ITERATIONS = 1000, 1000


@with_short_types
@quiet
def impute(
    frame: pd.DataFrame,
    columns: Columns,
    *,
    outcome: Column = None,
    time: Column = None,
    entry: Column = None,
    m: int | None = None,
    iterations: int = 10,
    method: Mapping[Hashable, str] | None = None,
    by: Columns = None,
    shift: Mapping[Hashable, float] | None = None,
    survey: Survey | None = None,
    weights: Column = None,
    seed: int = DEFAULT_SEED,
) -> Imputations:
    """Fill in missing values several times, by chained equations. Every analysis of the result is pooled.

    Each incomplete column is drawn in turn from its regression on all the others, with coefficients from their
    posterior. Numbers, dates and durations are imputed by predictive mean matching with five donors, two levels by
    logistic regression, ordered levels by ordinal and others by multinomial regression. This assumes that values are
    missing at random, given the columns that it knows of. Observed values and dtypes never change.

    Parameters
    ----------
    frame
        One row a person.
    columns
        The columns to impute and those that predict them. List all that the analysis will use.
    outcome
        The analysis's outcome. Without it, estimates are biased towards no effect. Its own missing values are imputed
        too, unless there is a `time`.
    time
        Follow-up time. The predictors then include the outcome and the Nelson–Aalen cumulative hazard at each person's
        time (White and Royston 2009), alone and times their relative risk from the complete columns. With competing
        events each has its own hazard, so no event need be named. A missing time or outcome stays missing.
    entry
        When follow-up starts, on the scale of `time`, if not at 0.
    m
        The number of imputations. The default is the percentage of incomplete rows, from 20 to 100.
    iterations
        The rounds through the columns in each imputation.
    method
        By column: "pmm", "logistic", "ordinal" or "multinomial". The last two make numbers into levels, also as
        predictors.
    by
        Complete columns whose groups are imputed apart, as a trial's arms or an interaction need.
    shift
        By column, an amount to add to the imputed numbers, or to the log odds of a yes or a higher level. It shows how
        a result depends on values being missing at random.
    survey
        A design, as from `survey`. Its weights are predictors, as are its strata and clusters if large enough.
    weights
        Frequencies are refused, since each person needs a value of their own. Expand the table to one row a person.
    seed
        The default is fixed, so results repeat.

    Returns
    -------
    Imputations

    Examples
    --------
    >>> cohort = pe.datasets.simulated_incomplete_cohort()
    >>> imputed = cohort.epi.impute(["smoking", "bmi", "age", "sex"], outcome="died", time="years", m=5)
    >>> imputed.origin.methods
    {'smoking': 'ordinal', 'bmi': 'pmm'}
    """
    refuse_engines(frame)
    check_frame(frame)
    if weights is not None:
        raise InputError(
            "A row that stands for several people can't be imputed, since each needs a value of their own. Expand it "
            f"with df.loc[df.index.repeat(df[{weights!r}])]; or for sampling weights, pass survey=."
        )
    if time is not None and outcome is None:
        raise InputError("time= needs outcome=, the column that says how each person's follow-up ended.")
    if entry is not None and time is None:
        raise InputError("entry= needs time=, the column that says when each person's follow-up ends.")

    def named(name: Hashable, argument: str) -> Hashable:
        return None if name is None else frame.columns[position_of(frame, name, argument)]

    def by_column(given: Any, argument: str, example: str) -> dict[Hashable, Any]:
        if not isinstance(given, Mapping | None):
            raise InputError(f"{argument} takes a dict by column, such as {example}, not {given!r}.")
        return {named(name, argument): value for name, value in (given or {}).items()}

    listed, groups = column_list(frame, columns), column_list(frame, by)
    single = {"outcome": outcome, "time": time, "entry": entry}
    check_roles(frame, {"columns": listed})
    check_roles(frame, {role: [name] for role, name in single.items() if name is not None})
    check_roles(frame, {"by": groups, "time": [] if time is None else [time]})
    request = Request(
        columns=[named(name, "columns") for name in listed],
        outcome=named(outcome, "outcome"),
        time=named(time, "time"),
        entry=named(entry, "entry"),
        by=[named(name, "by") for name in groups],
        survey=survey,
        method=by_column(method, "method", "{'stage': 'ordinal'}"),
        shift=by_column(shift, "shift", "{'bmi': 2}"),
        m=None if m is None else _within("m", m, 2, MOST_IMPUTATIONS),
        iterations=_within("iterations", iterations, 1, MOST_ITERATIONS),
        seed=check_whole("seed", seed, 0),
    )
    return imputations_for(frame, request)


def _within(argument: str, given: object, least: int, most: int) -> int:
    if (count := check_whole(argument, given, least)) > most:
        raise LimitError(f"{argument}={count:,} is over the limit of {most:,}. Pass fewer.")
    return count
