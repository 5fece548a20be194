"""Running a test of association on whole tables."""

from dataclasses import replace
from typing import Any

import numpy as np

from pandas_epi.errors import InputError
from pandas_epi.pipeline.options import (
    Simulation,
)
from pandas_epi.pipeline.rows import Rows, widen
from pandas_epi.pipeline.tables.grid import Grid
from pandas_epi.pipeline.tables.measures import ODDS_RATIO
from pandas_epi.pipeline.tables.scores import grid_scores, outcome_scores_text, scored_contrasts
from pandas_epi.result import notes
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
SCORED = ("mean_score", "correlation")


def association_rows(
    grid: Grid, method: str, inference: Inference, simulation: Simulation, scores: Any = None
) -> Rows:
    _check_shape(grid, method, inference)
    rows = grid.rows().describe_test(method, inference).set(hypothesis="association")
    usable, testable = keep_varying(rows, grid)
    if method in SCORED:
        of_rows, of_columns = grid_scores(
            grid, scores, method == "correlation", inference.alternative != "two-sided"
        )
        rows.set(scores=str(of_rows or ""), outcome_scores=outcome_scores_text(grid, of_columns))
    if not usable.size:
        return rows
    if grid.counts.time is not None:
        test = general_cmh.quadratic_test(rate_tables.RateContrasts(usable))
        test = replace(test, smallest_expected=rate_tables.smallest_expected(usable))
    elif method not in SCORED:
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
    sizes = tables.cells[:, :, 0].sum(axis=1) if timed else tables.cells.sum(axis=(1, 2))
    rows.note_skipped(testable, skipped, tables.total(sizes * ~varies), tables.total(sizes))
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
