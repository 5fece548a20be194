"""Ratios and differences between the directly standardised values of each exposure level and the reference."""

from typing import Any

import numpy as np

from pandas_epi.data.cells.standard import Standard, count_for_standard, read_standard
from pandas_epi.data.columns import column_label
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, check_choice
from pandas_epi.names import join_names
from pandas_epi.pipeline.designs import check_design
from pandas_epi.pipeline.models.support import FEW_EVENTS, FEW_UNITS
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.sampling import DESIGN_BASED, check_design_based, note_few_units, note_no_limits
from pandas_epi.pipeline.surveys.estimates import means_of
from pandas_epi.pipeline.tables.comparisons import Comparisons, comparisons_of
from pandas_epi.pipeline.tables.estimation import effect_result, set_counts
from pandas_epi.pipeline.tables.measures import Measure, choose_measure
from pandas_epi.pipeline.tables.standards import note_standard, shares_of
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Mask
from pandas_epi.stats.inference import Inference, student
from pandas_epi.stats.rates import standardized


def pooled_or_standardized(
    study: Study,
    measure_name: str,
    standard: Any,
    method: str | None,
    conf_level: float,
    alternative: str,
    null: float | None,
    correction: bool,
) -> Result:
    """Without a standard, the usual crude or pooled effect."""
    if standard is None:
        return effect_result(study, measure_name, method, conf_level, alternative, null, correction)
    check_design(study, measure_name)
    measure = choose_measure(measure_name, study)
    inference = measure.inference(conf_level, alternative, null, correction)
    if not study.strata:
        raise InputError("standard= needs strata=, the column or columns to standardise for, such as age.")
    if study.survey:
        check_design_based(method, inference)
    else:
        check_choice("method", method or "mover", ["mover"], " with standard=")
        if correction:
            raise InputError("Standardised values have no continuity correction. Leave out correction=.")
    every = count_for_standard(study, study.strata, standard)
    return build(
        [_rows(comparisons_of(counts), standard, measure, inference) for counts in every], Family.EFFECT
    )


def _rows(comparisons: Comparisons, standard: Any, measure: Measure, inference: Inference) -> Rows:
    counts, tables, crude = comparisons.counts, comparisons.tables, comparisons.crude
    study = counts.study
    rows = comparisons.rows().describe(DESIGN_BASED if study.survey else "mover", inference)
    rows.set(measure=measure.name).set_wald(measure.scale, np.nan)
    rows.set(strata=join_names(column_label(name) for name in study.strata if name not in study.by))
    set_counts(rows, crude)
    has_arms = crude.has_both_arms()
    rows.note(crude.n == 0, notes.NO_PEOPLE)
    rows.note((crude.n > 0) & ~has_arms, notes.EMPTY_ARM)
    if not len(counts.count):
        return rows.set(n_strata=0)
    if (is_timeless := ((tables.a > 0) & (tables.n1 == 0)) | ((tables.c > 0) & (tables.n0 == 0))).any():
        label = counts.strata.labels()[comparisons.stratum[np.argmax(is_timeless)]]
        raise InputError(
            f"Stratum {label!r} has events but no time in {study.time!r}. Merge it with a neighbour."
        )

    population = read_standard(counts, standard, as_rates=False)
    shares = shares_of(population)
    rows.note(True, notes.STANDARDIZED_FIRST)
    note_standard(rows, population, shares)
    is_used = (shares[comparisons.stratum] > 0) & tables.has_both_arms()
    needed = np.bincount(population.part_of_stratum, shares > 0, minlength=len(population.unused))
    lacking = needed[population.part_of_group[rows.group]] - tables.total(is_used)
    rows.set(n_strata=tables.total(is_used)).note(has_arms & (lacking > 0), notes.LEVEL_LACKS_STRATA, lacking)
    known = has_arms & (lacking == 0)
    is_eventless = known & measure.is_ratio & (tables.total(tables.events * is_used) == 0)
    rows.note(is_eventless, notes.NO_EVENTS)
    known &= ~is_eventless
    if study.survey:
        _fill_by_design(rows, known, comparisons, population, measure, inference)
        return rows

    arms = (
        standardized.standardized(
            events[is_used],
            base[is_used] / study.per,
            shares[comparisons.stratum[is_used]],
            tables.owner[is_used],
            tables.size,
            is_risk=not measure.timed,
        )
        for events, base in ((tables.a, tables.n1), (tables.c, tables.n0))
    )
    first, second = (arm.take(known) for arm in arms)
    compare = standardized.ratio if measure.is_ratio else standardized.difference
    rows.fill_estimates(known, compare(first, second, inference))
    return rows


def _fill_by_design(
    rows: Rows,
    known: Mask,
    comparisons: Comparisons,
    population: Standard,
    measure: Measure,
    inference: Inference,
) -> None:
    """The delta method, from the design's variances of the two standardised values and of their difference."""
    counts, shares = comparisons.counts, shares_of(population)
    labels, n_strata = [comparisons.reference, *comparisons.levels], len(counts.strata)
    arm = np.array([labels.index(label) for label in counts.exposure.labels], dtype=np.intp)[counts.row]
    means = means_of(counts, arm * n_strata + counts.stratum, len(labels) * n_strata)
    level, part = np.arange(len(rows)) % len(comparisons.levels) + 1, population.part_of_group[rows.group]
    values, variances, fewest = np.full((3, 3, len(rows)), np.nan)
    for own_level, own_part in dict.fromkeys(zip(level[known], part[known], strict=True)):
        where = known & (level == own_level) & (part == own_part)
        group, own_shares = rows.group[where], shares * (population.part_of_stratum == own_part)
        first, second = (np.kron(np.eye(len(labels))[at], own_shares) for at in (own_level, 0))
        for at, weights in enumerate((first, second, first - second)):
            used = weights != 0
            values[at, where] = means.mean[group][:, used] @ weights[used]
            variances[at, where] = means.variance(weights)[group]
            fewest[at, where] = means.n[group][:, used].min(axis=1)
    clusters = means_of(counts, arm, len(labels)).clusters
    in_fewest = np.minimum(clusters[rows.group, level], clusters[rows.group, 0])

    estimate, variance = values[2], variances[2]
    if measure.is_ratio:
        covariance = (variances[0] + variances[1] - variances[2]) / 2
        estimate = values[0] / values[1]
        variance = (variances[:2] / values[:2] ** 2).sum(axis=0) - 2 * covariance / (values[0] * values[1])
    crude, dof = comparisons.crude, means.dof[rows.group]
    smallest_cell = np.min(crude.cells, axis=0)
    # A level at 0% or 100%, or within one cluster, shows none of its own variance.
    variance = np.where((smallest_cell > 0) & (in_fewest > 1), variance, np.nan)
    rows.set(design_dof=dof)
    found = student(estimate[known], variance[known], dof[known], inference, measure.scale, measure.bounds)
    rows.fill_estimates(known, found)

    has_limits = ~np.isnan(rows["conf_low"])
    rows.note(known & (smallest_cell == 0), notes.DELTA_METHOD_UNDEFINED)
    note_no_limits(rows, known & (smallest_cell > 0) & ~has_limits, dof, variance)
    rows.note(has_limits & (smallest_cell < FEW_EVENTS), notes.FEW_IN_LEVEL)
    rows.note(has_limits & (fewest[2] < FEW_EVENTS), notes.FEW_IN_STRATUM)
    if means.sampling.shows_clusters:
        note_few_units(rows, has_limits & (in_fewest < FEW_UNITS), in_fewest, means.sampling)
