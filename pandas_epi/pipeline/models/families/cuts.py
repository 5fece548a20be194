"""A logistic regression at each cut of an ordered outcome, and Brant's test that their odds ratios are equal."""

from dataclasses import replace
from typing import cast

import numpy as np
import scipy

from pandas_epi.errors import InputError
from pandas_epi.names import write_term
from pandas_epi.pipeline.models.coefficients import tidy_rows
from pandas_epi.pipeline.models.families.events import fitted_by_row
from pandas_epi.pipeline.models.families.logistic import Logistic
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.support import FEW_CLUSTERS, FEW_EVENTS
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Ints
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.influence import covariance
from pandas_epi.stats.models.fit import Fit
from pandas_epi.stats.models.ordinal import covariance_of_cuts, equal_at_cuts


def fits_at_cuts(fits: Fits, level: Ints, cuts: list[str]) -> list[Fits]:
    """``level`` is each cell's, and ``cuts`` name the event at each."""
    setup = fits.setup
    if not fits.terms:
        raise InputError("There are no terms to test. Fit a model with some.")
    if len(cuts) < 2:
        raise InputError("An outcome with two levels has one cut, so there are no odds ratios to compare.")
    labels = setup.family.outcome_labels()
    return [
        Fits.of(
            replace(
                setup, family=Logistic(), events=setup.total * (level > at), columns=labels | {"event": cut}
            ),
            fits.terms,
        )
        for at, cut in enumerate(cuts)
    ]


def rows_at_cuts(binary: list[Fits], inference: Inference) -> list[Rows]:
    return [rows for fits in binary for rows in tidy_rows(fits, inference, fits.terms)]


def brant_rows(fits: Fits, binary: list[Fits], group: int) -> Rows:
    setup, fit, sampling = fits.setup, fits.by_group[group], fits.setup.sampling
    every = [term.labels for term in fits.terms]
    rows = setup.rows(group, len(every) + 1, fits.terms).set(hypothesis="proportional_odds")
    rows.set(term=[*(write_term([labels], every) for labels in every), ""], **setup.blank_test)
    rows.set(method="brant" if sampling.has_likelihood else "brant_f")
    if not sampling.has_likelihood:
        rows.set(denominator_dof=np.nan)
    if fit is None:
        return rows
    # The cut below a level that no one is in repeats the next one.
    is_present = setup.problems[group].is_present
    binary = [each for each, has in zip(binary, is_present[1:], strict=True) if has and each.by_group[group]]
    own, support = (
        [cast(Fit, each.by_group[group]) for each in binary],
        [each.support[group] for each in binary],
    )
    values = np.array([each.coefficients for each in own])
    is_known = ~np.isnan(values) & ~np.array([each.lacks_variance for each in support])
    fewest, parameters = np.array([each.fewest for each in support]), binary[0].parameters
    sides = np.array(
        [
            each.setup.family.outcome_counts(each.setup.problems[group].response.data, 0).sum(axis=1).min()
            for each in binary
        ]
    )
    fewest = np.minimum(fewest, sides[:, None] / (parameters.width - 1))
    spreads = _covariances(binary, own, group)
    for at, columns in enumerate([*parameters.columns.values(), parameters.of_terms(fits.terms)]):
        row, is_tested = np.arange(len(rows)) == at, np.isin(np.arange(parameters.width), columns)
        used = is_known & is_tested
        tests = [equal_at_cuts(values, spread, used) for spread in spreads]
        statistic, dof = next((each for each in tests if not np.isnan(each[0])), tests[0])
        rows.fill_test(row, fit.joint_test(np.array([statistic]), np.array([dof * 1.0])))
        has_test = row & ~np.isnan(rows["p_value"])
        rows.note(row & ~has_test, notes.NO_CUTS_TO_COMPARE)
        rows.note(has_test & (~used & used.any(axis=0)).any(), notes.CUTS_SKIPPED)
        rows.note(has_test & (fewest[used] < FEW_EVENTS).any(), notes.FEW_AT_CUT)
    if setup.counts.study.cluster is not None:
        count = setup.sampling_in(setup.problems[group]).n_clusters
        rows.note(~np.isnan(rows["p_value"]) & (count < FEW_CLUSTERS), notes.FEW_CLUSTERS, count)
    return rows


def _covariances(binary: list[Fits], own: list[Fit], group: int) -> list[Floats]:
    """Of every cut's coefficients in turn. A second is for where the first is not positive definite."""
    problems = [each.setup.problems[group] for each in binary]
    sampling = binary[0].setup.sampling_in(problems[0])
    if sampling.replicates:
        changes = [(cast(Floats, each.refits) - each.gamma) @ each.basis.transform.T for each in own]
        return [sampling.replicates.covariance(np.hstack(changes))]
    bread = scipy.linalg.block_diag(*(each.basis.transform @ each.bread for each in own))
    if not sampling.has_likelihood:
        return [bread @ covariance(np.vstack([each.scores() for each in own]), sampling) @ bread.T]
    chances, designs = np.array(list(map(fitted_by_row, problems, own))), [each.plain.z for each in own]
    return [
        bread @ covariance_of_cuts(designs, chances, sampling.units, may_cross) @ bread.T
        for may_cross in (False, True)
    ]
