"""Joint tests of a model's terms."""

from typing import Any

import numpy as np

from pandas_epi.data.design.terms import Term
from pandas_epi.errors import InputError, check_choice
from pandas_epi.names import write_term
from pandas_epi.pipeline.imputation.p_values import POOLED_WALD
from pandas_epi.pipeline.models.cautions import note_cautions
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.rows import Rows
from pandas_epi.result import notes


def joint_test_rows(fits: Fits, given: Any, method: str | None) -> list[Rows]:
    name, method = _choose_test(fits, method)
    sets = fits.setup.family.sets_to_test(fits.terms) if given is None else [fits.find(given)]
    if not sets or not all(sets):
        raise InputError("There are no terms to test. Fit a model with some, and name them in terms=.")
    every = [term.labels for term in fits.terms]
    names = [write_term([term.labels for term in each], every) for each in sets]
    within = np.array([_is_within_another(each, fits.terms) for each in sets])
    lines, parts = [fits.parameters.of_terms(each) for each in sets], []
    for group, fit in fits.each():
        rows = fits.setup.rows(group, len(sets), fits.terms).set(hypothesis="terms", method=name, term=names)
        rows.set(
            **fits.setup.blank_test | ({"denominator_dof": np.nan} if name in ("wald_f", POOLED_WALD) else {})
        )
        parts.append(rows)
        for at, columns in enumerate(lines):
            if fit and not fits.support[group].lacks_variance[columns].any():
                pooled = fits.pooled and fits.pooled[group]
                test = pooled.test_together(fit, columns) if pooled else fit.test_together(columns, method)
                rows.fill_test(np.arange(len(sets)) == at, test)
        is_tested = ~np.isnan(rows["p_value"])
        rows.note(~is_tested & bool(fit), notes.TERMS_UNTESTABLE)
        rows.note(within, notes.WITHIN_INTERACTION)
        if fit:
            note_cautions(
                rows, is_tested, fits, lines, np.ones(len(sets), dtype=bool), few_note=notes.FEW_IN_TERM
            )
    return parts


def _choose_test(fits: Fits, method: str | None) -> tuple[str, str]:
    """What the test is called, and the statistic that it is made from."""
    family, sampling = fits.setup.family, fits.setup.sampling
    if fits.pooled:
        if method not in (None, "wald", POOLED_WALD, *family.robust_tests):
            raise InputError(
                f"Method {method!r} can't be pooled over imputations. Leave out method=, for the pooled Wald test."
            )
        return POOLED_WALD, "wald"
    if sampling.has_design:
        if method not in (None, "wald", "adjusted_wald"):
            fits.require_likelihood(f"Method {method!r}")
        return "adjusted_wald", "wald"
    valid = family.tests if sampling.has_likelihood else family.robust_tests
    is_clustered = sampling.clusters is not None
    chosen = check_choice(
        "method",
        valid[0]
        if method is None or (is_clustered and method in ("wald_f", "satterthwaite", "htz"))
        else method,
        family.tests,
    )
    if chosen not in valid:
        fits.require_likelihood(f"Method {chosen!r}")
    if sampling.is_satterthwaite:
        return "htz", chosen
    return "wald_f" if is_clustered and chosen == "wald" else chosen, chosen


def _is_within_another(tested: list[Term], terms: list[Term]) -> bool:
    names = {term.name for term in tested}
    others = [term for term in terms if term.name not in names]
    return any(term.factors < other.factors for term in tested for other in others)
