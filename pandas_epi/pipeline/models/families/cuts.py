"""A logistic regression at each cut of an ordered outcome, and Brant's test that their odds ratios are equal."""

from dataclasses import replace
from typing import cast

import numpy as np
import scipy

from pandas_epi.errors import InputError
from pandas_epi.names import write_term
from pandas_epi.pipeline.models.coefficients import tidy_rows
from pandas_epi.pipeline.models.families.events import events_and_nonevents, fitted_by_row
from pandas_epi.pipeline.models.families.logistic import Logistic
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.support import FEW_EVENTS
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Floats, Ints, Mask
from pandas_epi.stats.inference import Inference, Test, adjusted_wald, chi_square_test
from pandas_epi.stats.influence import covariance
from pandas_epi.stats.models.cuts import covariance_of_cuts, enlarged_influence, equal_at_cuts
from pandas_epi.stats.models.fit import Fit

# With fewer degrees of freedom below, F is only a rough guide.
_ENOUGH_DOF = 10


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
    setup, every = fits.setup, [term.labels for term in fits.terms]
    rows = setup.rows(group, len(every) + 1, fits.terms).set(hypothesis="proportional_odds", method="brant")
    rows.set(term=[*(write_term([labels], every) for labels in every), ""], **setup.blank_test)
    if not setup.sampling.has_likelihood:
        rows.set(method="brant_f", denominator_dof=np.nan)
    if fits.by_group[group] is None:
        return rows
    # The cut below a level that no one is in repeats the next one.
    has_cut = setup.problems[group].is_present[1:]
    cuts = _Cuts(
        [each for each, has in zip(binary, has_cut, strict=True) if has and each.by_group[group]], group
    )
    parameters = binary[0].parameters
    skipped = [
        term for term in fits.terms if (cuts.is_known[:, parameters.columns[term.name]].sum(axis=0) < 2).all()
    ]
    is_omitted = ~cuts.is_known & ~cuts.is_dropped
    for term in skipped:
        is_omitted[:, parameters.columns[term.name]] = False
    for at, columns in enumerate([*parameters.columns.values(), parameters.of_terms(fits.terms)]):
        row, used = np.arange(len(rows)) == at, cuts.is_known & np.isin(np.arange(parameters.width), columns)
        rows.fill_test(row, cuts.test(used))
        has_test = row & ~np.isnan(rows["p_value"])
        rows.note(row & ~has_test, notes.NO_CUTS_TO_COMPARE)
        rows.note(has_test & is_omitted[:, columns].any(), notes.CUTS_SKIPPED)
        if skipped and at == len(every):
            rows.note(has_test, notes.TERMS_SKIPPED, terms=[term.name for term in skipped])
        rows.note(has_test & (cuts.fewest[used] < FEW_EVENTS).any(), notes.FEW_AT_CUT)
    if not setup.sampling.has_likelihood:
        rows.note(rows["denominator_dof"] < _ENOUGH_DOF, notes.FEW_CLUSTERS_AT_CUTS)
    return rows


class _Cuts:
    """One group's fits at its cuts. Arrays are ``[cut, coefficient]``."""

    def __init__(self, binary: list[Fits], group: int) -> None:
        self.fits = [cast(Fit, each.by_group[group]) for each in binary]
        self.problems = [each.setup.problems[group] for each in binary]
        self.sampling = binary[0].setup.sampling_in(self.problems[0])
        self.values = np.array([each.coefficients for each in self.fits])
        self.is_dropped = ~np.array([each.basis.kept for each in self.fits])
        support = [each.support[group] for each in binary]
        self.is_known = ~np.isnan(self.values) & ~np.array([each.lacks_variance for each in support])
        # A slope compares no levels, so it has the people on the rarer side of the cut, for each coefficient.
        sides = np.array(
            [events_and_nonevents(each.response.data).sum(axis=1).min() for each in self.problems]
        )
        self.fewest = np.minimum(
            [each.fewest for each in support], sides[:, None] / max(self.values.shape[1] - 1, 1)
        )
        self.dof = np.full(self.values.shape, self.fits[0].covariance_dof or np.nan)
        self.covariance = self._covariance()

    def _covariance(self) -> Floats:
        """Of every cut's coefficients in turn."""
        sampling, fits = self.sampling, self.fits
        if sampling.replicates:
            changes = [(cast(Floats, each.refits) - each.gamma) @ each.basis.transform.T for each in fits]
            return sampling.replicates.covariance(np.hstack(changes))
        if sampling.clusters is not None and not sampling.has_design:
            influence, dof = zip(*(enlarged_influence(each, sampling.clusters) for each in fits), strict=True)
            self.dof = np.array(dof)
            self.is_known &= self.dof > 0
            return np.vstack(influence) @ np.vstack(influence).T
        bread = scipy.linalg.block_diag(*(each.basis.transform @ each.bread for each in fits))
        if sampling.has_design:
            return bread @ covariance(np.vstack([each.scores() for each in fits]), sampling) @ bread.T
        chances, designs = (
            np.array(list(map(fitted_by_row, self.problems, fits))),
            [each.plain.z for each in fits],
        )
        return bread @ covariance_of_cuts(designs, chances, sampling.units) @ bread.T

    def test(self, used: Mask) -> Test:
        """That each coefficient is the same at the cuts where it is marked."""
        statistic, dof = np.transpose([equal_at_cuts(self.values, self.covariance, used)])
        if self.sampling.has_likelihood:
            return chi_square_test(statistic, dof)
        return adjusted_wald(statistic, dof, float(self.dof[used].mean()) if used.any() else np.nan)
