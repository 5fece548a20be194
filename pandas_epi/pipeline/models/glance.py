"""One row about a whole model."""

import numpy as np

from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes


def glance_rows(fits: Fits, group: int) -> Rows:
    setup, family, fit = fits.setup, fits.setup.family, fits.by_group[group]
    cells, rows = setup.group_cells[group], setup.rows(group, 1, fits.terms)
    family.set_counts(rows, setup.events[cells].sum(), setup.total[cells].sum())
    rows.set(**dict.fromkeys(("log_likelihood", "deviance", "dof", "pearson", "aic", "bic"), np.nan))
    rows.set(n=setup.people_by_group[group], n_patterns=0, n_coefficients=0)
    family.blank_glance(rows.set(iterations=0, converged=False, separated=False))
    family.describe_fits(rows, fits)
    if fit is None:
        return rows
    rows.set(n_coefficients=fit.rank, iterations=fit.maximum.iterations)
    rows.set(converged=fit.maximum.converged, separated=fit.is_separated.any())
    if setup.sampling.has_design or setup.counts.study.correlation:
        rows.note(True, notes.NO_LIKELIHOOD if setup.sampling.has_design else notes.NO_GEE_LIKELIHOOD)
        return rows
    size, log_likelihood = family.n_estimated(fit), fit.at.log_likelihood + family.constant(setup, cells)
    rows.set(
        log_likelihood=log_likelihood,
        aic=2 * size - 2 * log_likelihood,
        bic=size * np.log(family.sample_size(setup, group)) - 2 * log_likelihood,
    )
    family.set_deviance(rows, setup, setup.problems[group], fit)
    return rows
