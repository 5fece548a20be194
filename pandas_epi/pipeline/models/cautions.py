"""The cautions that a model's coefficients, contrasts and tests all carry."""

from collections.abc import Sequence

import numpy as np

from pandas_epi.pipeline.clusters import note_few_clusters
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.support import FEW_EVENTS, FEW_UNITS
from pandas_epi.pipeline.rows import Rows, widen
from pandas_epi.pipeline.sampling import note_few_units
from pandas_epi.result import notes
from pandas_epi.result.note import Template
from pandas_epi.stats.arrays import Floats, Ints, Mask


def note_cautions(
    rows: Rows,
    has_numbers: Mask,
    fits: Fits,
    lines: Sequence[Ints],
    fitted: Mask,
    equation: int = 0,
    few_note: Template = notes.FEW_IN_LEVEL,
) -> None:
    """Say which rows rest on little.

    The ``fitted`` rows come a group at a time, and ``lines`` are the parameters behind each of a group's rows.
    """
    setup, sampling, groups = fits.setup, fits.setup.sampling, rows.group[fitted][:: len(lines)].tolist()
    problems = [setup.problems[group] for group in groups]

    def of_rows(by_line: Floats) -> Floats:
        """From ``[group, line]``. The rows that have no fit get infinity."""
        found = np.full(len(rows), np.inf)
        found[fitted] = np.broadcast_to(by_line, (len(groups), len(lines))).ravel()
        return found

    def least(by_parameter: Sequence[Floats]) -> Floats:
        values = np.array(by_parameter, dtype=float)
        return of_rows(np.transpose([values[:, own].min(axis=1, initial=np.inf) for own in lines]))

    support = [fits.support[group] for group in groups]
    has_converged = [bool((fit := fits.by_group[group]) and fit.maximum.converged) for group in groups]
    rows.note(widen(fitted, ~np.repeat(has_converged, len(lines))), notes.NOT_CONVERGED)
    is_few = least([each.fewest for each in support]) < FEW_EVENTS
    rows.note(is_few & has_numbers, few_note)
    n_coefficients = max(fits.parameters.width - fits.parameters.has_intercept, 1)
    totals = np.transpose([each.response.data.sum(axis=1) for each in problems])
    fewest = of_rows(setup.family.outcome_counts(totals, equation).min(axis=0)[:, None])
    rows.note(has_numbers & ~is_few & (fewest < FEW_EVENTS * n_coefficients), notes.FEW_PER_COEFFICIENT)
    if setup.counts.study.correlation:
        _set_correlations(rows, has_numbers, fits)
    if not sampling.has_likelihood:
        units = least([each.fewest_units for each in support])
        if setup.counts.study.clusters:
            note_few_clusters(rows, has_numbers, units)
        else:
            note_few_units(rows, has_numbers & (units < FEW_UNITS), units, sampling)
        is_added = least([1.0 - each.has_added_variance for each in support]) == 0
        rows.note(has_numbers & is_added, notes.VARIANCE_ADDED)
    setup.family.note_limits(rows, has_numbers, fits, lines, fitted)
    if setup.counts.has_counted_events or setup.counts.study.is_measured:
        ratios = [
            [
                setup.family.ignored_dispersion(setup, problem, fit)
                if (fit := fits.by_group[group])
                else np.nan
            ]
            for group, problem in zip(groups, problems, strict=True)
        ]
        rows.note_overdispersion(np.where(fitted, of_rows(np.array(ratios)), np.nan))


def _set_correlations(rows: Rows, has_numbers: Mask, fits: Fits) -> None:
    found = [fit.correlated if (fit := fits.by_group[group]) else None for group in rows.group.tolist()]
    rows.set(within_correlation=np.array([each.correlation if each else np.nan for each in found]))
    rows.note(has_numbers & np.array([each is None for each in found]), notes.INDEPENDENCE_INSTEAD)
