"""Running a test of homogeneity on comparisons."""

import numpy as np

from pandas_epi.pipeline.options import Simulation
from pandas_epi.pipeline.rows import SMALL_EXPECTED_COUNT, Rows, widen
from pandas_epi.pipeline.tables.comparisons import Comparisons
from pandas_epi.pipeline.tables.estimation import effect_rows
from pandas_epi.pipeline.tables.measures import Measure
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.strata import homogeneity
from pandas_epi.stats.tables.two_by_two import Tables

EXACT_METHODS = ("exact", "monte_carlo")


def several_strata(rows: Rows, tables: Tables, informative: Mask) -> tuple[Tables, Mask, Mask]:
    """The informative strata of the comparisons that have at least two; then those comparisons and strata."""
    n_strata = tables.total(informative)
    rows.note(n_strata == 1, notes.ONE_STRATUM)
    kept = informative & (n_strata > 1)[tables.owner]
    return *tables.select(kept), kept


def homogeneity_columns(
    rows: Rows,
    tables: Tables,
    measure: Measure,
    method: str | None = None,
    simulation: Simulation | None = None,
) -> dict[str, Floats]:
    """The test's columns, with its notes added to ``rows``.

    With no method named, the likelihood ratio stands in where the default is undefined.
    """
    name = method or next(iter(measure.homogeneity))
    found = Rows(rows.counts, rows.group).set(method=name, statistic=np.nan, dof=np.nan, p_value=np.nan)
    usable, testable, _ = several_strata(rows, tables, measure.informative(tables))
    if not usable.size:
        return found.columns
    if name in EXACT_METHODS:
        assert measure.weights
        weights = measure.weights(usable)
        if simulation and name == "monte_carlo":
            found.fill_test(
                testable, homogeneity.simulated(usable, weights, simulation.draws, simulation.seed)
            )
            rows.note(testable, simulation.note)
        else:
            found.fill_test(testable, homogeneity.exact(usable, weights))
        return found.columns

    extreme = measure.is_extreme(usable)
    rows.note(widen(testable, extreme), notes.EXTREME_COMMON_EFFECT)
    usable, finite = usable.select(~extreme[usable.owner])
    testable = widen(testable, finite)
    if not usable.size:
        return found.columns
    test = measure.homogeneity[name](usable)
    found.fill_test(testable, test)
    undefined = np.isnan(test.p_value)
    where = widen(testable, undefined)
    if method is None and undefined.any():
        found.fill_test(
            where, measure.homogeneity["likelihood_ratio"](usable.select(undefined[usable.owner])[0])
        )
        found.fill(where, method="likelihood_ratio")
    rows.note(where, notes.WOOLF_TEST_UNDEFINED if method else notes.LIKELIHOOD_RATIO_INSTEAD)
    small = widen(testable, measure.smallest_in_a_stratum(usable) < SMALL_EXPECTED_COUNT)
    rows.note(small & ~np.isnan(found["p_value"]), notes.SMALL_EXPECTED_HOMOGENEITY)
    return found.columns


def add_homogeneity(rows: Rows, tables: Tables, measure: Measure) -> Rows:
    """The default test, beside an estimate."""
    found = homogeneity_columns(rows, tables, measure)
    return rows.set(homogeneity_p_value=found["p_value"], homogeneity_method=found["method"])


def mantel_haenszel_rows(comparisons: Comparisons, measure: Measure, inference: Inference) -> Rows:
    rows = effect_rows(comparisons, measure, None, inference)
    crude = comparisons.crude
    rows.set(crude=np.where(measure.informative(crude), measure.per_stratum(crude)[0], np.nan))
    return add_homogeneity(rows, comparisons.tables, measure)
