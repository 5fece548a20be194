"""A trend in the outcome along an ordered exposure."""

from dataclasses import replace
from typing import Any

import numpy as np

from pandas_epi.arguments import Column, Columns, PersonTime
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import (
    DEFAULT_DRAWS,
    DEFAULT_SEED,
    Simulation,
    check_correction,
    check_inference,
    check_simulation,
)
from pandas_epi.pipeline.rows import Rows, build, widen
from pandas_epi.pipeline.tables.association import keep_varying
from pandas_epi.pipeline.tables.grid import Grid, grid_of
from pandas_epi.pipeline.tables.scores import direction, grid_scores, outcome_scores_text, scored_contrasts
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.rates import rate_tables
from pandas_epi.stats.strata import general_cmh

_LARGE_SAMPLE = ("mantel", "cochran_armitage")


@analysis(supports=["imputations"])
def trend_test(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    time: PersonTime = None,
    method: str | None = None,
    scores: Any = None,
    alternative: str = "two-sided",
    correction: bool = False,
    draws: int = DEFAULT_DRAWS,
    seed: int = DEFAULT_SEED,
    missing: str = "drop",
) -> Result:
    """Test for a dose-response trend: does the outcome rise or fall with the exposure's scores?

    The statistic is Σ exposure score × outcome score over all people, against its mean given the margins.
    The outcome may be binary or ordered, or with `time` a rate; the first two methods are then the same.

    Methods:

    - ``mantel``: Mantel's 1963 extension, with the exact conditional variance (on n − 1).
    - ``cochran_armitage``: the same with the variance on n.
    - ``exact``: its permutation distribution. Two-sided, twice the smaller tail.
    - ``monte_carlo``: the same by simulation, for data too large for ``exact``.

    Parameters
    ----------
    scores
        The exposure's scores: a mapping, "rank" (midranks over the stratum's size) or "pooled_rank"; or a
        dict of such by column, for the outcome too. By default a numeric column's values, else 1…k in
        category order.
    alternative
        "two-sided", "greater" for a rising trend, or "less" for a falling one.
    correction
        Whether to take off half the smallest step between scores, in the two large-sample methods.

    Returns
    -------
    Result
        A row for each exposure column, with `statistic`, `p_value`, `direction` and the `scores` used.

    Examples
    --------
    >>> df = pe.datasets.framingham_weight()
    >>> df.epi.trend_test("relative_weight", "heart_disease")[["statistic", "p_value", "direction"]]
      statistic  p_value   direction
    0     11.26 0.000793  increasing
    """
    inference = check_inference(alternative=alternative, correction=correction)
    method = check_choice(
        "method", "mantel" if method is None else method, (*_LARGE_SAMPLE, "exact", "monte_carlo")
    )
    check_correction(inference, method, _LARGE_SAMPLE)
    simulation = check_simulation(draws, seed)
    return build(
        [_trend_rows(grid_of(each), method, scores, inference, simulation) for each in count_cells(study)],
        Family.TEST,
    )


def _trend_rows(grid: Grid, method: str, scores: Any, inference: Inference, simulation: Simulation) -> Rows:
    of_rows, of_columns = grid_scores(grid, scores, True, inference.alternative != "two-sided")
    assert of_rows
    if inference.correction and (of_rows.ranks or of_columns.ranks):
        raise InputError(
            "Rank scores have no fixed step to correct by. Leave out correction=True or scores=."
        )
    rows = grid.rows().describe_test(method, inference).set(hypothesis="trend", simulation_error=np.nan)
    rows.set(direction="", scores=str(of_rows), outcome_scores=outcome_scores_text(grid, of_columns))
    usable, testable = keep_varying(rows, grid)
    if not usable.size:
        return rows
    contrasts = scored_contrasts(grid, usable, testable, of_rows, of_columns)
    timed = grid.counts.time is not None
    if timed:
        time = (
            grid.tables.total(grid.tables.cells)[testable][usable.owner]
            if of_rows.ranks == "pooled_rank"
            else usable.cells
        )
        values = of_rows.of(time[:, :, 0])
        contrasts = rate_tables.RateContrasts(usable, values)
    draws = simulation.draws, simulation.seed
    if method == "exact":
        test = (
            rate_tables.exact_trend(usable, values, inference)
            if timed
            else general_cmh.exact_linear_test(contrasts, inference)
        )
    elif method == "monte_carlo":
        test = (
            rate_tables.simulated_trend(usable, values, inference, *draws)
            if timed
            else general_cmh.simulated(contrasts, inference, *draws)
        )
        rows.note(testable, simulation.note)
    else:
        step = float(np.prod([np.diff(np.unique(each.values)).min() for each in (of_rows, of_columns)]))
        test = general_cmh.linear_test(contrasts, inference, step, lost=int(method == "mantel"))
        test = replace(
            test, smallest_expected=(rate_tables if timed else general_cmh).smallest_expected(usable)
        )
    rows.fill_test(testable, test)
    rows.fill(testable, direction=direction(contrasts.observed()[:, 0], contrasts.covariance()[:, 0, 0]))
    rows.note(widen(testable, np.isnan(test.p_value)), notes.EQUAL_SCORES)
    return rows
