"""Trends in a rate or a proportion over time."""

import math
from typing import Any

from pandas_epi.arguments import Column, Columns, PersonTime
from pandas_epi.data.cells.built_in_standards import on_standard_bands
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.cells.standard import read_standard, with_strata_of
from pandas_epi.data.columns import check_roles, column_label, column_list
from pandas_epi.data.periods import read_periods
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError
from pandas_epi.names import join_names
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.designs import check_risks
from pandas_epi.pipeline.options import check_inference, check_number
from pandas_epi.pipeline.rows import build
from pandas_epi.pipeline.tables.standards import note_standard, shares_of
from pandas_epi.pipeline.trends.plan import plan_trend
from pandas_epi.pipeline.trends.rows import trend_rows
from pandas_epi.pipeline.trends.series import observe
from pandas_epi.result import Result
from pandas_epi.result.families import Family


# The call gives the study its strata itself, since a column of ``by`` may be among them.
@analysis(strata="")
def time_trend(
    study: Study,
    outcome: Column,
    period: Column,
    strata: Columns = None,
    *,
    time: PersonTime = None,
    per: float = 1,
    standard: Any = None,
    method: str | None = None,
    joinpoints: Any = 0,
    interruption: Any = None,
    season: float | None = None,
    design: str | None = None,
    by: Columns = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    missing: str = "drop",
) -> Result:
    """The annual percent change in a rate, or without `time` in a proportion, from a line through its logarithm.

    Methods: ``weighted``, least squares with weights rate²/variance; ``poisson``, quasi-Poisson regression; or
    ``prais_winsten``, unweighted with autocorrelated errors, which is the default with `interruption`. All take
    their error from the scatter about the line, with t limits. A series that has a period without events is
    fitted by ``poisson``, with a note. A period without rows is a gap, never a zero.

    Parameters
    ----------
    period
        The column of years or other numbers, dates or pandas periods. Numbers are years, unless `season` says
        how many make one.
    strata
        With `standard`, the column or columns to standardise each period's rate for.
    standard
        The standard population, as in `standardize`.
    joinpoints
        Where the slope changes: a list of periods; a number of them to search for; or "bic", to choose that
        number too, up to three.
    interruption
        The first period after a change, at which both the level and the slope may change.
    season
        The number of periods in a cycle, such as 12 for months. The fit then has two pairs of harmonics.

    Returns
    -------
    Result
        For each group, the `annual_percent_change` of each segment, from `period_from` to `period_to`. Joinpoints
        add the `average_annual_percent_change`. An interruption adds two ratios: the `level_change`, and the
        `trend_change` in each year after it.

    Examples
    --------
    >>> df = pd.DataFrame({"year": range(2015, 2023), "cases": [212, 190, 197, 171, 160, 166, 141, 139]})
    >>> result = df.assign(people=500_000).epi.time_trend("cases", "year", time="people")
    >>> result[["period_from", "period_to", "estimate", "conf_low", "conf_high"]]
      period_from period_to estimate conf_low conf_high
    0        2015      2022   -5.797   -7.408    -4.158
    """
    check_risks(study, "a time trend")
    inference = check_inference(conf_level, alternative, 0.0)
    if time is None and isinstance(event, str) and event == "count":
        raise InputError(
            "A trend in counts needs time=, the column of population or person-time. For the counts alone, pass a "
            "column of ones."
        )
    if season is not None:
        season = check_number("season", season, 1, math.inf, " For months, pass season=12.")
    names = column_list(study.frame, strata)
    if names and standard is None:
        raise InputError(
            "A standardised trend needs standard=, such as 'who'. For the crude trend, leave out strata."
        )
    if standard is not None and not names:
        raise InputError(
            "standard= needs strata, the column of age groups or other strata to standardise for."
        )
    study = with_strata_of(study, names, standard) if names else study
    own_strata = [name for name in study.strata if name not in study.by]
    check_roles(study.frame, study.columns | {"strata": own_strata, "period": [period]})

    (counts,) = count_cells(study, coded=[period])
    counts = on_standard_bands(counts, standard)
    periods = read_periods(counts.coded[period][0], season)
    plan = plan_trend(periods, method, joinpoints, interruption, season)
    population = read_standard(counts, standard, as_rates=False) if names else None
    parts = trend_rows(counts, observe(counts, periods, population), plan, inference)
    for rows in parts:
        rows.set(strata=join_names(map(column_label, own_strata or study.strata)))
        if population:
            note_standard(rows, population, shares_of(population))
    return build(parts, Family.TREND)
