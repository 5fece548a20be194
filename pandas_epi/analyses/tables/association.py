"""Overall tests of association between an exposure and an outcome."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.columns import Column, Columns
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
from pandas_epi.pipeline.tables.grid import Grid, grid_of
from pandas_epi.pipeline.tables.measures import ODDS_RATIO
from pandas_epi.pipeline.tables.scores import grid_scores, outcome_scores_text, scored_contrasts
from pandas_epi.result import Result, notes
from pandas_epi.stats.arrays import Mask
from pandas_epi.stats.exact import conditional, permutation
from pandas_epi.stats.exact.family import Family, odds_weights
from pandas_epi.stats.inference import Inference, Test, exact_test, excess_test, simulated_test
from pandas_epi.stats.rates import rate_tables
from pandas_epi.stats.strata import cmh, general_cmh
from pandas_epi.stats.tables import independence
from pandas_epi.stats.tables.grids import Grids, without_empty

_STATISTICS = {
    "pearson": independence.pearson,
    "likelihood_ratio": independence.likelihood_ratio,
    "neyman": independence.neyman,
}
_SCORED = ("mean_score", "correlation")
_CRUDE = ("pearson", "yates", "likelihood_ratio", "neyman", "fisher", "monte_carlo", "cmh", *_SCORED)
_STRATIFIED = ("cmh", *_SCORED, "fisher", "monte_carlo")


@analysis
def association_test(
    frame: pd.DataFrame,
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
    method: str | None = None,
    alternative: str = "two-sided",
    correction: bool = False,
    scores: Any = None,
    fixed: str = "both",
    statistic: str = "pearson",
    draws: int = DEFAULT_DRAWS,
    seed: int = DEFAULT_SEED,
    missing: str = "drop",
) -> Result:
    """Test whether exposure and outcome are independent. Both may have any number of levels.

    Methods:

    - ``pearson``: Σ(O − E)²/E.
    - ``yates``: for 2×2 tables; takes ½ off each gap O − E, or the whole gap if that is less.
    - ``likelihood_ratio``: 2·Σ O·log(O/E).
    - ``neyman``: Σ(O − E)²/O.
    - ``fisher``: the probability, given the margins, of the tables no more probable than the observed.
    - ``monte_carlo``: (hits + 1)/(draws + 1), from tables simulated under independence.
    - ``cmh``: Cochran–Mantel–Haenszel general association; the default with strata.
    - ``mean_score``: do the exposure levels differ in their mean outcome score?
    - ``correlation``: are the exposure's and the outcome's scores correlated?

    The last three, ``fisher`` and ``monte_carlo`` also take strata. ``fisher`` then uses the distribution
    of the table summed over strata, and ``monte_carlo`` orders the draws by the ``cmh`` statistic.

    One-sided alternatives need a 2×2 table; ``"greater"`` means that the event is commoner in the exposed.

    Parameters
    ----------
    scores
        For ``mean_score``, the outcome's scores; for ``correlation``, the exposure's; or a dict of them by
        column. Each is a mapping, "rank" or "pooled_rank". By default a numeric column's values, else 1…k
        in category order.
    fixed
        For ``monte_carlo``, the margins that the design fixed: "both", "exposure", "outcome", "total" or
        "none". Margins that are not fixed are drawn at their observed proportions.
    statistic
        For ``monte_carlo``, what orders the tables: "pearson" or "likelihood_ratio".

    Returns
    -------
    Result
        A row for each exposure column, with `statistic`, `dof` and `p_value`.

    Examples
    --------
    >>> df = pe.datasets.azt()
    >>> df.epi.association_test("treatment", "died")[["statistic", "dof", "p_value"]]
      statistic dof  p_value
    0     15.02   1 0.000107
    """
    study = Study(frame, exposure, outcome, strata, by, reference, event, nonevent, weights, trials, missing)
    inference = check_inference(alternative=alternative, correction=correction)
    methods = _STRATIFIED if study.strata_columns else _CRUDE
    context = " with strata" * bool(study.strata_columns)
    method = methods[0] if method is None else check_choice("method", method, methods, context)
    check_correction(inference, method, [name for name in methods if name in ("pearson", "yates", "cmh")])
    if method == "yates" or (method == "pearson" and inference.correction):
        method, inference = "yates", replace(inference, correction=True)
    simulation = replace(
        check_simulation(draws, seed),
        fixed=check_choice("fixed", fixed, independence.MARGINS),
        statistic=check_choice("statistic", statistic, ("pearson", "likelihood_ratio")),
    )
    if (fixed, statistic) != ("both", "pearson") and (method != "monte_carlo" or study.strata_columns):
        raise InputError(
            "fixed= and statistic= belong to method='monte_carlo' without strata. Leave them out."
        )
    if scores is not None and method not in _SCORED:
        raise InputError(f"Method {method!r} uses no scores. Pass method='mean_score' or 'correlation'.")
    needs_event = inference.alternative != "two-sided" and method != "correlation"
    parts = []
    for counts in count_cells(study):
        grid = grid_of(counts, needs_event)
        rows = association_rows(grid, method, inference, simulation, scores)
        rows.columns = {"simulation_error": np.nan, "scores": "", "outcome_scores": ""} | rows.columns
        parts.append(rows)
    return build(parts)


def association_rows(
    grid: Grid, method: str, inference: Inference, simulation: Simulation, scores: Any = None
) -> Rows:
    _check_shape(grid, method, inference)
    rows = grid.rows().describe_test(method, inference).set(hypothesis="association")
    usable, testable = keep_varying(rows, grid)
    if method in _SCORED:
        of_rows, of_columns = grid_scores(
            grid, scores, method == "correlation", inference.alternative != "two-sided"
        )
        rows.set(scores=str(of_rows or ""), outcome_scores=outcome_scores_text(grid, of_columns))
    if not usable.size:
        return rows
    if grid.counts.time is not None:
        test = general_cmh.quadratic_test(rate_tables.RateContrasts(usable))
        test = replace(test, smallest_expected=rate_tables.smallest_expected(usable))
    elif method not in _SCORED:
        test = overall_test(usable, method, inference, simulation, bool(grid.counts.strata.levels))
    else:
        contrasts = scored_contrasts(grid, usable, testable, of_rows, of_columns)
        is_linear = method == "correlation" or len(grid.row_labels) == 2
        test = (
            general_cmh.linear_test(contrasts, inference)
            if is_linear
            else general_cmh.quadratic_test(contrasts)
        )
        test = replace(test, smallest_expected=general_cmh.smallest_expected(usable))
    rows.fill_test(testable, test)
    reason = notes.NEYMAN_ZERO_CELL if method == "neyman" else notes.EQUAL_SCORES
    rows.note(widen(testable, np.isnan(test.p_value)), reason)
    rows.note(testable & (method == "monte_carlo"), simulation.note)
    return rows


def keep_varying(rows: Rows, grid: Grid) -> tuple[Grids, Mask]:
    """The strata in which both exposure and outcome vary, and the groups that have any."""
    tables = grid.tables
    timed = grid.counts.time is not None
    varies = (
        rate_tables.is_informative(tables.cells)
        if timed
        else independence.degrees_of_freedom(tables.cells) > 0
    )
    usable, testable = tables.select(varies)
    skipped = tables.total(~varies)
    rows.set(n_strata=tables.total(varies))
    rows.note(testable & (skipped > 0), notes.STRATA_SKIPPED, skipped)
    rows.note(grid.people == 0, notes.NO_PEOPLE)
    reason = notes.NO_VARIATION_IN_STRATA if grid.counts.strata.levels else notes.NO_VARIATION
    rows.note(~testable & (grid.people > 0), reason)
    return usable, testable


def _check_shape(grid: Grid, method: str, inference: Inference) -> None:
    _, n_rows, n_columns = grid.tables.cells.shape
    if max(n_rows, n_columns) <= 2:
        return
    shape = f"{grid.counts.exposure.name!r} by {grid.counts.outcome.name!r} is {n_rows}×{n_columns}"
    if inference.correction:
        plain = "pearson" if method == "yates" else method
        raise InputError(
            f"A continuity correction needs a 2×2 table, but {shape}. Use method={plain!r} without one."
        )
    if inference.alternative != "two-sided" and method != "correlation":
        raise InputError(
            f"A one-sided test needs a 2×2 table, but {shape}. Leave out alternative=, or use trend_test()."
        )


def overall_test(
    tables: Grids, method: str, inference: Inference, simulation: Simulation, stratified: bool
) -> Test:
    """A test without scores, on strata that all vary."""
    cells = tables.cells
    is_two_by_two = cells.shape[1:] == (2, 2)
    if method in _STATISTICS:
        return independence.chi_square(cells, _STATISTICS[method], inference)
    if method == "yates":
        pairs = tables.as_two_by_two()
        excess, variance = cmh.null_moments(pairs)
        test = excess_test(inference, excess, variance * (pairs.n - 1) / pairs.n)
        return replace(test, smallest_expected=ODDS_RATIO.smallest_expected(pairs))
    if method == "cmh" and is_two_by_two:
        pairs = tables.as_two_by_two()
        return replace(cmh.cmh_test(pairs, inference), smallest_expected=ODDS_RATIO.smallest_expected(pairs))
    if method == "cmh":
        test = general_cmh.quadratic_test(general_cmh.Contrasts(tables))
        return replace(test, smallest_expected=general_cmh.smallest_expected(tables))
    if method == "fisher" and is_two_by_two:
        family = Family.of(odds_weights(tables.as_two_by_two()), tables.owner)
        return exact_test(conditional.fisher_p_value(family, inference))
    if method == "fisher":
        return exact_test(
            np.array([permutation.fisher_p_value(without_empty(cells[k])) for k in tables.each()])
        )
    if stratified:
        contrasts = general_cmh.Contrasts(tables)
        test = general_cmh.simulated(contrasts, inference, simulation.draws, simulation.seed)
        return replace(test, statistic=general_cmh.quadratic_test(contrasts).statistic)
    each = [without_empty(cells[strata])[0] for strata in tables.each()]
    ordering = _STATISTICS[simulation.statistic]
    hits = [
        independence.simulated_hits(
            table, ordering, simulation.fixed, inference.alternative, simulation.draws, simulation.seed
        )
        for table in each
    ]
    return replace(simulated_test(np.array(hits, dtype=float), simulation.draws), statistic=ordering(cells))
