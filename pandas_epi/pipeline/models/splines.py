"""Wald's tests of a spline, by way of a model's own tests of terms."""

from dataclasses import replace

import numpy as np

from pandas_epi.data.design.terms import Term
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.term_tests import joint_test_rows
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.stats.arrays import Mask

# With 10 events for each, a robust test of three coefficients rejects 8% to 10% of true nulls at 5%.
_EVENTS_PER_ROBUST_DOF = 15


def overall_tests(fits: Fits, term: Term) -> list[Rows]:
    """A row for each group. The test is Wald's, as the limits are, unless they come from the likelihood."""
    setup = fits.setup
    # Without a likelihood, a model's default test is Wald's already, in the form that its sampling needs.
    method = (
        setup.family.robust_tests[0] if setup.sampling.has_likelihood and setup.method != "profile" else None
    )
    tests, sampling = joint_test_rows(fits, [term.name], method), setup.sampling
    if not (sampling.has_likelihood or sampling.is_satterthwaite or setup.counts.study.is_measured):
        for rows, problem in zip(tests, setup.problems, strict=True):
            if not np.isnan(rows["p_value"][0]):
                fewest = setup.family.outcome_counts(problem.response.data, 0).sum(axis=1).min()
                rows.note(fewest < _EVENTS_PER_ROBUST_DOF * rows["dof"], notes.FEW_FOR_ROBUST_CURVE)
    return tests


def nonlinearity_tests(fits: Fits, term: Term) -> list[Rows]:
    """The same for all of a restricted cubic spline's coefficients but the first, which is that of a straight line."""
    line = replace(term, contrasts=term.contrasts[:1])
    # No column has an empty name.
    curve = replace(term, contrasts=term.contrasts[1:], labels=("",), name="")
    at = [each.name for each in fits.terms].index(term.name)
    return overall_tests(replace(fits, terms=[*fits.terms[:at], line, curve, *fits.terms[at + 1 :]]), curve)


def fill_joint_test(rows: Rows, where: Mask, column: str, tests: list[Rows]) -> None:
    """Each group's p-value goes on its rows, with the notes of the test that they lack."""
    for at in where.nonzero()[0]:
        test = tests[rows.group[at]]
        rows.notes[at] = tuple(dict.fromkeys([*rows.notes[at], *test.notes[0]]))
    rows.fill(where, **{column: [tests[group]["p_value"][0] for group in rows.group[where]]})
    rows.fill(where, association_method=tests[0].columns["method"])
