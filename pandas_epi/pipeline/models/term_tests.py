"""Joint tests of a model's terms."""

from typing import Any

import numpy as np

from pandas_epi.data.design.terms import Term
from pandas_epi.errors import InputError, check_choice
from pandas_epi.names import write_term
from pandas_epi.pipeline.models.coefficients import note_overdispersion
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.support import FEW_EVENTS
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes
from pandas_epi.stats.inference import chi_square_test


def joint_test_rows(fits: Fits, given: Any, method: str | None) -> list[Rows]:
    name, method = _choose_test(fits, method)
    sets = fits.setup.family.sets_to_test(fits.terms) if given is None else [fits.find(given)]
    if not sets or not all(sets):
        raise InputError("There are no terms to test. Fit a model with some, and name them in terms=.")
    every = [term.labels for term in fits.terms]
    names = [write_term([term.labels for term in each], every) for each in sets]
    within = np.array([_is_within_another(each, fits.terms) for each in sets])
    parts = []
    for group, fit in fits.each():
        found = [_tested(fits, group, each, method) for each in sets]
        rows = fits.setup.rows(group, len(sets), fits.terms).set(
            hypothesis="terms", method=name, term=names, **fits.setup.blank_test
        )
        statistic, dof = np.transpose(found)
        test = fit.joint_test(statistic, dof) if fit else chi_square_test(statistic, dof)
        rows.fill_test(np.ones(len(sets), dtype=bool), test)
        rows.note(np.isnan(rows["p_value"]) & bool(fit), notes.TERMS_UNTESTABLE)
        rows.note(within, notes.WITHIN_INTERACTION)
        if fit:
            support, tested = fits.support[group], ~np.isnan(rows["p_value"])
            is_few = np.array(
                [
                    support.fewest[fits.parameters.of_terms(each)].min(initial=np.inf) < FEW_EVENTS
                    for each in sets
                ]
            )
            rows.note(is_few & tested, notes.FEW_IN_TERM)
        note_overdispersion(rows, fits)
        parts.append(rows)
    return parts


def _tested(fits: Fits, group: int, terms: list[Term], method: str) -> tuple[float, int]:
    fit, columns = fits.by_group[group], fits.parameters.of_terms(terms)
    if fit is None or fits.support[group].lacks_variance[columns].any():
        return np.nan, 0
    return fit.test(columns, method)


def _choose_test(fits: Fits, method: str | None) -> tuple[str, str]:
    """What the test is called, and the statistic that it is made from."""
    family, sampling = fits.setup.family, fits.setup.sampling
    if sampling.has_design:
        if method not in (None, "wald", "adjusted_wald"):
            fits.require_likelihood(f"Method {method!r}")
        return "adjusted_wald", "wald"
    valid = family.tests if sampling.has_likelihood else family.robust_tests
    chosen = check_choice("method", method or valid[0], family.tests)
    if chosen not in valid:
        fits.require_likelihood(f"Method {chosen!r}")
    return chosen, chosen


def _is_within_another(tested: list[Term], terms: list[Term]) -> bool:
    names = {term.name for term in tested}
    others = [term for term in terms if term.name not in names]
    return any(term.factors < other.factors for term in tested for other in others)
