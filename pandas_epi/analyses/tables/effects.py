"""Ratios and differences between each exposure level and the reference."""

from typing import Any

from pandas_epi.arguments import Column, Columns
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.tables.estimation import effect_result
from pandas_epi.pipeline.tables.standardized_effects import pooled_or_standardized
from pandas_epi.result import Result


@analysis(supports=["survey", "imputations"])
def odds_ratio(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    trials: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    correction: bool = False,
    missing: str = "drop",
) -> Result:
    """The odds of the event at each exposure level, over the odds at the reference: ad/bc.

    Methods without strata:

    - ``wald``: Woolf's limits on the log scale. A table with a zero cell gets ``exact`` instead, and a note.
    - ``haldane``: the same after adding ½ to all four cells.
    - ``exact``: the conditional maximum-likelihood estimate, central limits, and twice the smaller tail.
    - ``midp``: the median-unbiased estimate, with half the observed table's probability in each tail.
    - ``likelihood``: the conditional estimate, with likelihood-ratio limits.
    - ``score``: Cornfield's limits, from z = (a − fitted a)/√V. ``correction=True`` takes ½ off.

    Methods with strata:

    - ``mantel_haenszel``: Σ(ad/n)/Σ(bc/n), with Robins, Breslow and Greenland's variance and the
      Cochran–Mantel–Haenszel test.
    - ``exact``, ``midp``, ``likelihood``: from the distribution of Σa given every stratum's margins.
    - ``mle``: the ratio at which Σ fitted a = Σa; the variance of its log is 1/ΣV.
    - ``score``: that estimate, with limits from the summed z.
    - ``woolf``, ``arithmetic``, ``harmonic``: inverse-variance means of the strata's ratios. A zero cell
      leaves them undefined.
    - ``case_standardized``, ``control_standardized``, ``total_standardized``: the odds ratio of the exposed
      shares of cases and of controls, each averaged over strata with those weights.
    - ``indirect``: the crude ratio over that of the summed null expectations. It is biased toward 1, and
      has no interval.

    Returns
    -------
    Result
        A row for each level but the reference, with `estimate`, `conf_low`, `conf_high` and `p_value`.

    Examples
    --------
    >>> df = pe.datasets.tolbutamide()
    >>> df.epi.odds_ratio("treatment", "died")[["level", "estimate", "conf_low", "conf_high"]]
             level estimate conf_low conf_high
    0  tolbutamide    1.511   0.8333     2.739
    """
    return effect_result(study, "odds_ratio", method, conf_level, alternative, null, correction)


@analysis(supports=["survey", "imputations"])
def risk_ratio(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    standard: Any = None,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    trials: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    correction: bool = False,
    missing: str = "drop",
) -> Result:
    """The risk at each exposure level, over the risk at the reference.

    Methods without strata:

    - ``wald``: Katz's limits on the log scale. Where they don't exist the row gets ``score``, and a note.
    - ``score``: Koopman's limits.

    Methods with strata:

    - ``mantel_haenszel``: with Greenland and Robins's variance and the Cochran–Mantel–Haenszel test.
    - ``score``: the same estimate, with Miettinen and Nurminen's limits.
    - ``mle``: the common ratio of two binomials a stratum, with Wald limits.
    - ``woolf``: the inverse-variance mean of the strata's log ratios.

    Parameters
    ----------
    standard
        A standard population for the `strata`, as in `standardize`, such as "who". The directly standardised
        risks are then compared, with ``mover`` limits, or with `survey` design-based ones.

    Returns
    -------
    Result
        A row for each level but the reference, with `estimate`, `conf_low`, `conf_high` and `p_value`.

    Examples
    --------
    >>> df = pe.datasets.tolbutamide()
    >>> df.epi.risk_ratio("treatment", "died", "age_group")[["estimate", "conf_low", "conf_high"]]
      estimate conf_low conf_high
    0    1.326   0.7979     2.202
    """
    return pooled_or_standardized(
        study, "risk_ratio", standard, method, conf_level, alternative, null, correction
    )


@analysis(supports=["survey", "imputations"])
def risk_difference(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    standard: Any = None,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    trials: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    correction: bool = False,
    missing: str = "drop",
) -> Result:
    """The risk at each exposure level, minus the risk at the reference.

    Methods without strata:

    - ``wald``: from the two binomial variances. Where both are zero the row gets ``score``, and a note.
    - ``newcombe``: from the two groups' Wilson limits; the p-value inverts the interval.
    - ``score``: Miettinen and Nurminen's limits, with the factor n/(n − 1).

    Methods with strata:

    - ``mantel_haenszel``: with Sato's variance and the Cochran–Mantel–Haenszel test.
    - ``score``: the same estimate, with Miettinen and Nurminen's limits.

    Parameters
    ----------
    standard
        A standard population for the `strata`, as in `standardize`, such as "who". The directly standardised
        risks are then compared, with ``mover`` limits, or with `survey` design-based ones.

    Returns
    -------
    Result
        A row for each level but the reference, with `estimate`, `conf_low`, `conf_high` and `p_value`.

    Examples
    --------
    >>> df = pe.datasets.azt()
    >>> df.epi.risk_difference("treatment", "died", method="score")[["estimate", "conf_low", "conf_high"]]
      estimate conf_low conf_high
    0  -0.1099  -0.1754  -0.06121
    """
    return pooled_or_standardized(
        study, "risk_difference", standard, method, conf_level, alternative, null, correction
    )


@analysis(supports=["survey", "imputations"])
def prevalence_ratio(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    standard: Any = None,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    trials: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    correction: bool = False,
    missing: str = "drop",
) -> Result:
    """The prevalence at each exposure level, over that at the reference, in a cross-sectional study.

    The arithmetic is that of `risk_ratio`. Methods: ``wald`` (Katz) or ``score`` (Koopman); with strata,
    ``mantel_haenszel`` and the other pooled methods of `risk_ratio`.

    Parameters
    ----------
    standard
        A standard population for the `strata`, as in `standardize`, such as "who". The directly standardised
        prevalences are then compared, with ``mover`` limits, or with `survey` design-based ones.

    Returns
    -------
    Result
        A row for each level but the reference, with `estimate`, `conf_low`, `conf_high` and `p_value`.

    Examples
    --------
    >>> df = pe.from_counts([[14, 7], [12, 27]])
    >>> df.epi.prevalence_ratio("exposure", "outcome")[["estimate", "conf_low", "conf_high"]]
      estimate conf_low conf_high
    0    2.167    1.238     3.791
    """
    return pooled_or_standardized(
        study, "prevalence_ratio", standard, method, conf_level, alternative, null, correction
    )


@analysis(supports=["survey", "imputations"])
def prevalence_difference(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    standard: Any = None,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    trials: Column = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    correction: bool = False,
    missing: str = "drop",
) -> Result:
    """The prevalence at each exposure level, minus that at the reference, in a cross-sectional study.

    The arithmetic is that of `risk_difference`. Methods: ``wald``, ``newcombe`` or ``score``
    (Miettinen–Nurminen); with strata, ``mantel_haenszel`` or ``score``.

    Parameters
    ----------
    standard
        A standard population for the `strata`, as in `standardize`, such as "who". The directly standardised
        prevalences are then compared, with ``mover`` limits, or with `survey` design-based ones.

    Returns
    -------
    Result
        A row for each level but the reference, with `estimate`, `conf_low`, `conf_high` and `p_value`.

    Examples
    --------
    >>> df = pe.from_counts([[14, 7], [12, 27]])
    >>> df.epi.prevalence_difference("exposure", "outcome")[["estimate", "conf_low", "conf_high"]]
      estimate conf_low conf_high
    0    0.359   0.1107    0.6072
    """
    return pooled_or_standardized(
        study, "prevalence_difference", standard, method, conf_level, alternative, null, correction
    )
