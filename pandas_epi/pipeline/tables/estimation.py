"""Running a method on comparisons: skipping what has no information, falling back, and saying so."""

from dataclasses import replace

import numpy as np

from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.study import Study
from pandas_epi.pipeline.designs import check_design
from pandas_epi.pipeline.rows import SMALL_EXPECTED_COUNT, Rows, build, widen
from pandas_epi.pipeline.sampling import check_design_based
from pandas_epi.pipeline.surveys import estimates as surveys
from pandas_epi.pipeline.tables.comparisons import Comparisons, compare
from pandas_epi.pipeline.tables.measures import Measure, choose_measure
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.result.note import Template
from pandas_epi.stats.arrays import Floats, Mask
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.tables.two_by_two import Tables

SMALL_STRATUM = 20
FALLBACK_NOTES = {"exact": notes.EXACT_INSTEAD, "score": notes.SCORE_INSTEAD}


def effect_result(
    study: Study,
    measure_name: str,
    method: str | None,
    conf_level: float,
    alternative: str,
    null: float | None,
    correction: bool,
) -> Result:
    check_design(study, measure_name)
    measure = choose_measure(measure_name, study)
    inference = measure.inference(conf_level, alternative, null, correction)
    if study.survey:
        if study.strata:
            study.refuse_survey(
                "Pooling over strata=", "To adjust, use logistic(), poisson() or adjusted_effect()."
            )
        check_design_based(method, inference)
        return build(
            [
                rows
                for counts in count_cells(study)
                for rows in surveys.effect_rows(counts, measure.name, inference)
            ],
            Family.EFFECT,
        )
    measure.check_method(method, bool(study.strata), inference)
    return build(
        [effect_rows(comparisons, measure, method, inference) for comparisons in compare(study)],
        Family.EFFECT,
    )


def effect_rows(comparisons: Comparisons, measure: Measure, method: str | None, inference: Inference) -> Rows:
    """A row for each comparison: adjusted if there are strata, else crude."""
    rows = comparisons.rows()
    seen = comparisons.strata_seen if comparisons.is_stratified else None
    estimate(rows, comparisons.tables, measure, method, inference, seen)
    return rows


def estimate(
    rows: Rows,
    tables: Tables,
    measure: Measure,
    asked: str | None,
    inference: Inference,
    strata_seen: Floats | None = None,
    reason: Template | None = None,
) -> Floats:
    """Fill one row for each comparison, pooling if ``strata_seen`` is given. Returns the tables' weights."""
    methods = measure.methods(pooled=strata_seen is not None)
    name = asked or next(iter(methods))
    method = methods[name]
    crude = tables.crude()
    rows.describe(name, inference).set(measure=measure.name).set_wald(measure.scale, np.nan)
    set_counts(rows, crude)
    informative = (method.informative or measure.informative)(tables)
    usable, estimable = keep_informative(rows, tables, informative, measure, strata_seen, reason)
    shares = np.full(len(informative), np.nan)
    if not usable.size:
        return shares

    plain = replace(inference, correction=False)
    uses_own_test = method.no_effect_test is None or inference.null != measure.no_effect
    found = method.estimator(usable, inference if method.no_effect_test is None else plain)
    if found.std_error is None:
        found = replace(
            found, std_error=measure.usual_error(usable, strata_seen is not None), scale=measure.scale
        )
    undefined = np.isnan(found.conf_low)
    doubtful = np.zeros(usable.size, dtype=bool)
    if method.doubtful and not asked:
        doubtful = method.doubtful(usable.crude()) & ~undefined
    if method.no_effect_test and not uses_own_test:
        found = replace(found, test=method.no_effect_test(usable, inference))
    elif method.no_effect_test:
        rows.set(correction=False).note(widen(estimable, ~(undefined | doubtful)), notes.WALD_TEST)
    rows.fill_estimates(estimable, found)
    rows.note(estimable, method.note)
    if found.weights is not None:
        shares[estimable[tables.owner]] = 0.0
        shares[informative] = found.weights / usable.total(found.weights)[usable.owner]

    large_sample = np.full(usable.size, method.large_sample)
    if method.falls_back and (replaced := undefined | doubtful).any():
        fallback, where = methods[measure.fallback], widen(estimable, replaced)
        rows.fill_estimates(where, fallback.estimator(usable.select(replaced[usable.owner])[0], plain))
        rows.fill(where, method=measure.fallback, correction=False)
        rows.note(widen(estimable, undefined), FALLBACK_NOTES[measure.fallback])
        rows.note(widen(estimable, doubtful), notes.SCORE_FOR_NARROW)
        large_sample[replaced] = fallback.large_sample
    elif method.undefined_note:
        rows.note(widen(estimable, undefined), method.undefined_note)
    if method.needs_large_strata:
        sparse = (usable.n_strata > 1) & (usable.total(usable.n) < SMALL_STRATUM * usable.n_strata)
        rows.note(widen(estimable, sparse & ~undefined), notes.SMALL_STRATA)
    expected = np.where(large_sample, measure.smallest_expected(usable), np.inf)
    rows.note_small_expected(estimable, expected)
    used = usable.crude()
    observed = np.min((used.a, used.c) if measure.timed else used.cells, axis=0)
    is_thin = large_sample & (expected >= SMALL_EXPECTED_COUNT) & (observed < SMALL_EXPECTED_COUNT)
    rows.note(widen(estimable, is_thin) & ~np.isnan(rows["conf_low"]), notes.FEW_IN_LEVEL)
    return shares


def rows_for_test(
    comparisons: Comparisons, measure: Measure, hypothesis: str, method: str, inference: Inference
) -> tuple[Rows, Mask]:
    """Rows for a test across each comparison's strata, and which strata have information."""
    rows = (
        comparisons.rows().describe_test(method, inference).set(measure=measure.name, hypothesis=hypothesis)
    )
    set_counts(rows, comparisons.crude)
    informative = measure.informative(comparisons.tables)
    seen = comparisons.strata_seen if comparisons.is_stratified else None
    keep_informative(rows, comparisons.tables, informative, measure, seen)
    return rows, informative


def set_counts(rows: Rows, crude: Tables) -> None:
    rows.set_counts(crude.a, crude.n1, crude.c, crude.n0)


def keep_informative(
    rows: Rows,
    tables: Tables,
    informative: Mask,
    measure: Measure,
    strata_seen: Floats | None,
    reason: Template | None = None,
) -> tuple[Tables, Mask]:
    """The strata to use and the comparisons that have any. The rest are counted and explained.

    A ``reason`` replaces the usual ones, where talk of exposure groups and events would mislead.
    """
    usable, estimable = tables.select(informative)
    used = tables.total(informative)
    rows.set(n_strata=used)
    if strata_seen is not None:
        rows.note_skipped(
            estimable, strata_seen - used, tables.total(tables.n * ~informative), tables.total(tables.n)
        )
    crude, unexplained = tables.crude(), ~estimable
    for applies, text in (
        (bool(reason), reason),
        (crude.n == 0, notes.NO_PEOPLE),
        (~crude.has_both_arms(), notes.EMPTY_ARM),
        (measure.informative(crude), notes.NO_INFORMATIVE_STRATUM),
        (crude.events == 0, notes.NO_EVENTS),
        (True, notes.ONLY_EVENTS),
    ):
        rows.note(unexplained & applies, text)
        unexplained = unexplained & ~np.asarray(applies)
    return usable, estimable
