"""How strong an unmeasured confounder would have to be to explain a ratio away."""

import numpy as np
import pandas as pd

from pandas_epi.arguments import with_short_types
from pandas_epi.errors import InputError
from pandas_epi.pipeline.call import quiet
from pandas_epi.pipeline.options import check_flag
from pandas_epi.result import Result, notes
from pandas_epi.result.note_cells import notes_of, with_notes
from pandas_epi.stats import e_value as formulas

_LIKE_RISK_RATIOS = ("risk_ratio", "prevalence_ratio", "rate_ratio", "smr")
# What turns each of the others into a risk ratio, where the outcome is common.
_CONVERSIONS = {
    "odds_ratio": formulas.from_common_odds_ratio,
    "paired_odds_ratio": formulas.from_common_odds_ratio,
    "hazard_ratio": formulas.from_common_hazard_ratio,
    "subdistribution_hazard_ratio": formulas.from_common_hazard_ratio,
}
_NUMBERS = ["estimate", "conf_low", "conf_high"]
_OWN_NOTES = (notes.E_VALUE_RARE, notes.E_VALUE_COMMON, notes.E_VALUE_NEEDS_RARE)


@with_short_types
@quiet
def e_value(frame: pd.DataFrame, rare: bool | None = None) -> Result:
    """A result with VanderWeele and Ding's (2017) E-values added to its ratios.

    The E-value of a risk ratio R above 1 is R + √(R(R − 1)), and below 1 that of 1/R. An unmeasured confounder would
    need at least this risk ratio with both the exposure and the outcome to explain the estimate away.

    Parameters
    ----------
    frame
        A result with risk, prevalence, rate, odds or hazard ratios.
    rare
        For odds and hazard ratios: whether the outcome is rare, under about 15% by the end of follow-up. If not, they
        are first turned into approximate risk ratios, an odds ratio by its square root.

    Returns
    -------
    Result
        The same rows, with `e_value` and `e_value_limit`. That is for the limit nearer 1, and is 1 if the interval
        holds it. Both are NaN on other measures and on reference rows.

    Examples
    --------
    >>> result = pe.datasets.doctors().epi.rate_ratio("smoker", "deaths", "age_group", time="person_years")
    >>> result.epi.e_value()[["estimate", "conf_low", "e_value", "e_value_limit"]]
      estimate conf_low e_value e_value_limit
    0    1.346    1.087   2.028         1.395
    """
    if not isinstance(frame, pd.DataFrame) or not {"measure", *_NUMBERS} <= set(frame.columns):
        raise InputError(
            "e_value needs a result with estimates and limits, as in df.epi.risk_ratio(...).epi.e_value()."
        )
    rare = None if rare is None else check_flag("rare", rare)
    measure = frame["measure"].astype(str).to_numpy()
    earlier = notes_of(frame)
    # A reference is compared with nothing, an interaction is a ratio of ratios, and a basis has no ratio.
    is_effect = np.array(
        [not own.has(notes.REFERENCE, notes.INTERACTION_TERM, notes.SPLINE_BASIS) for own in earlier],
        dtype=bool,
    )
    is_direct, needs_rare = (
        np.isin(measure, list(names)) & is_effect for names in (_LIKE_RISK_RATIOS, _CONVERSIONS)
    )
    _check_ratios(bool(is_direct.any()), measure[needs_rare], rare)

    ratios = frame[_NUMBERS].to_numpy(dtype=float, na_value=np.nan).T.copy()
    ratios[:, ~(is_direct | (needs_rare & (rare is not None)))] = np.nan
    # A ratio of 0 or infinity without limits may rest on one person.
    ratios[:, np.isin(ratios[0], [0, np.inf]) & np.isnan(ratios[1:]).all(axis=0)] = np.nan
    if rare is False:
        for name, convert in _CONVERSIONS.items():
            ratios[:, measure == name] = convert(ratios[:, measure == name])
    said = {True: notes.E_VALUE_RARE, False: notes.E_VALUE_COMMON, None: notes.E_VALUE_NEEDS_RARE}[rare]
    later = [
        own.without(*_OWN_NOTES).plus(*([said()] if is_said else []))
        for own, is_said in zip(earlier, needs_rare, strict=True)
    ]
    result = Result(with_notes(frame.drop(columns=["e_value", "e_value_limit"], errors="ignore"), later))
    after = list(result.columns).index("p_value" if "p_value" in result.columns else "conf_high")
    of_estimate, of_limit = formulas.e_values(*ratios)
    result.insert(after + 1, "e_value", of_estimate)
    result.insert(after + 2, "e_value_limit", of_limit)
    return result


def _check_ratios(has_direct: bool, others: "np.ndarray", rare: bool | None) -> None:
    if not has_direct and not len(others):
        raise InputError(
            "E-values are for risk, prevalence, rate, odds and hazard ratios, and this result has none."
        )
    if not has_direct and rare is None:
        raise InputError(
            f"The E-value of {others[0]} depends on how common the outcome is. Pass rare=True if it is under "
            "about 15%, or rare=False."
        )
