"""A screen of candidate confounders and effect modifiers."""

from dataclasses import replace

import numpy as np

from pandas_epi.arguments import Column, Columns, PersonTime
from pandas_epi.data.columns import column_label
from pandas_epi.data.contents.choices import check_discrete
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, LimitError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import (
    DEFAULT_DRAWS,
    DEFAULT_SEED,
    Simulation,
    check_number,
    check_probability,
    check_simulation,
)
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.tables.association import overall_test
from pandas_epi.pipeline.tables.comparisons import Comparisons, compare
from pandas_epi.pipeline.tables.grid import MOST_CELLS
from pandas_epi.pipeline.tables.homogeneity import mantel_haenszel_rows
from pandas_epi.pipeline.tables.measures import ODDS_RATIO, Measure, choose_measure
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Floats
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.rates import rate_tables
from pandas_epi.stats.strata import general_cmh
from pandas_epi.stats.tables import independence
from pandas_epi.stats.tables.grids import Grids


@analysis(strata="candidates")
def confounding(
    study: Study,
    exposure: Columns,
    outcome: Column,
    candidates: Columns,
    *,
    measure: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    time: PersonTime = None,
    per: float = 1,
    method: str | None = None,
    change: float = 10,
    alpha: float = 0.05,
    conf_level: float = 0.95,
    draws: int = DEFAULT_DRAWS,
    seed: int = DEFAULT_SEED,
    missing: str = "drop",
) -> Result:
    """For each candidate: does adjusting for it change the effect, and does the effect differ across it?

    Each candidate is taken alone, on the rows complete for it. Its association with the outcome is tested
    among the unexposed. Its association with the exposure is tested given the outcome for odds ratios
    (Zelen's test of constant exposure odds), and in everyone for risks. For rates it is in person-time, which
    has a strength, `exposure_cramers_v`, but no test.

    The `reading` describes these data and proves nothing about causes: a mediator or a collider changes an
    estimate too, and the odds ratio of a common outcome can change without any confounding.

    Parameters
    ----------
    candidates
        The column or columns to screen.
    measure
        The effect, as in `mantel_haenszel`.
    method
        For the two tests of association: "cmh" (the default), "fisher" or "monte_carlo".
    change
        The percent change, either way, from which a candidate is read as a confounder.
    alpha
        The homogeneity p-value below which a candidate is read as a modifier.

    Returns
    -------
    Result
        A row for each candidate and level: `crude`, the Mantel–Haenszel `estimate`, `percent_change`,
        `homogeneity_p_value`, `outcome_p_value`, `exposure_p_value` and `reading`.

    Examples
    --------
    >>> result = pe.datasets.gart().epi.confounding("exposed", "case", "stratum")
    >>> result[["candidate", "crude", "estimate", "percent_change", "reading"]]
      candidate crude estimate percent_change     reading
    0   stratum 3.467        1         -71.15  confounder
    """
    chosen = choose_measure(measure, study)
    inference = chosen.inference(conf_level)
    method = check_choice("method", "cmh" if method is None else method, ("cmh", "fisher", "monte_carlo"))
    if chosen.timed and method != "cmh":
        raise InputError(f"Method {method!r} is for counts of people. With time=, leave out method=.")
    simulation = check_simulation(draws, seed)
    change = check_number("change", change, 0, np.inf, " For 10%, pass change=10.")
    alpha = check_probability("alpha", alpha, 0.05)
    parts = []
    for candidate in study.strata:
        for comparisons in compare(
            replace(study, strata=[candidate], source=study.source.among(study.strata))
        ):
            check_discrete(comparisons.counts.strata.levels[0], "Candidate")
            rows = mantel_haenszel_rows(comparisons, chosen, inference).set(candidate=column_label(candidate))
            _add_associations(rows, comparisons, chosen, method, simulation)
            _add_reading(rows, change, alpha)
            rows.note(chosen is ODDS_RATIO, notes.NONCOLLAPSIBLE)
            parts.append(rows)
    return build(parts, Family.CONFOUNDING)


def _add_associations(
    rows: Rows, comparisons: Comparisons, measure: Measure, method: str, simulation: Simulation
) -> None:
    tables = comparisons.tables
    shape = (tables.size, len(comparisons.counts.strata), 2, 2)
    if np.prod(shape, dtype=float) > MOST_CELLS:
        raise LimitError(f"The screen needs more than {MOST_CELLS:,} cells. Merge levels or groups.")
    cells = np.zeros(shape)  # comparison, candidate's level, exposure, outcome
    cells[tables.owner, comparisons.stratum] = np.transpose(tables.cells).reshape(-1, 2, 2)
    with_exposure = cells.transpose(0, 3, 1, 2) if measure is ODDS_RATIO else cells.sum(axis=3)[:, None]

    rows.set(association_method=method)
    rows.set(
        exposure_cramers_v=np.sqrt(independence.pearson(with_exposure).sum(axis=1) / comparisons.crude.n)
    )
    if measure.timed:
        unexposed = np.stack([cells[:, :, 1].sum(axis=2), cells[:, :, 1, 0]], axis=2)
        usable, testable = Grids(unexposed, np.arange(tables.size), tables.size).select(
            rate_tables.is_informative(unexposed)
        )
        rows.set(exposure_p_value=np.nan)
        rows.fill(
            testable, outcome_p_value=general_cmh.quadratic_test(rate_tables.RateContrasts(usable)).p_value
        )
        rows.note(True, notes.TIME_HAS_NO_TEST)
        return

    def p_value(strata: Floats) -> Floats:
        grids = Grids(
            strata.reshape(-1, *strata.shape[2:]),
            np.repeat(np.arange(tables.size), strata.shape[1]),
            tables.size,
        )
        usable, testable = grids.select(independence.degrees_of_freedom(grids.cells) > 0)
        found = np.full(tables.size, np.nan)
        if usable.size:
            found[testable] = overall_test(usable, method, Inference(), simulation, stratified=True).p_value
        return found

    rows.set(outcome_p_value=p_value(cells[:, None, :, 1]), exposure_p_value=p_value(with_exposure))


def _add_reading(rows: Rows, change: float, alpha: float) -> None:
    crude, adjusted = rows["crude"], rows["estimate"]
    percent = np.where(adjusted == crude, 0.0, 100 * (adjusted / crude - 1))
    reading = np.select(
        [rows["homogeneity_p_value"] < alpha, np.abs(percent) >= change - 1e-9, ~np.isnan(percent)],
        ["modifier", "confounder", "neither"],
        "",
    )
    rows.set(percent_change=percent, reading=reading)
    rows.note(True, notes.READING, alpha=alpha, change=change)
