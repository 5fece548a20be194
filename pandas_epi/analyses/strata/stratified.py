"""An effect adjusted for strata, beside the crude effect and a test of homogeneity."""

from dataclasses import replace

import numpy as np

from pandas_epi.arguments import Column, Columns, PersonTime
from pandas_epi.data.study import Study
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.designs import check_design
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.tables.comparisons import Comparisons, compare
from pandas_epi.pipeline.tables.estimation import estimate
from pandas_epi.pipeline.tables.homogeneity import add_homogeneity, mantel_haenszel_rows
from pandas_epi.pipeline.tables.measures import Measure, choose_measure
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats.inference import Inference


@analysis(supports=["imputations"])
def mantel_haenszel(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns,
    *,
    measure: str | None = None,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    time: PersonTime = None,
    per: float = 1,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    correction: bool = False,
    missing: str = "drop",
) -> Result:
    """The Mantel–Haenszel estimate of an effect common to all strata.

    The variance is Robins, Breslow and Greenland's for an odds ratio, Greenland and Robins's for a risk
    ratio, and Sato's for a difference. No effect is tested by the Cochran–Mantel–Haenszel χ², and any other
    `null` by Wald's test. Homogeneity is tested by Tarone's χ² for odds ratios and by Woolf's otherwise;
    where a zero cell leaves Woolf's undefined, by the likelihood ratio. A pooled ratio of 0 or infinity has
    no such variance, so that row uses the exact method (odds) or the score method (risks) and says so.

    Parameters
    ----------
    measure
        "odds_ratio" (the default), "risk_ratio", "risk_difference", "prevalence_ratio" or
        "prevalence_difference"; with `time`, "rate_ratio" (the default) or "rate_difference".

    Returns
    -------
    Result
        A row for each level but the reference: the pooled `estimate` and its limits, `statistic`,
        `p_value`, `crude` and `homogeneity_p_value`.

    Examples
    --------
    >>> df = pe.datasets.tolbutamide()
    >>> result = df.epi.mantel_haenszel("treatment", "died", "age_group")
    >>> result[["estimate", "conf_low", "conf_high", "p_value", "crude", "homogeneity_p_value"]]
      estimate conf_low conf_high p_value crude homogeneity_p_value
    0    1.403   0.7625     2.582   0.275 1.511               0.555
    """
    chosen = choose_measure(measure, study)
    check_design(study, chosen.name)
    inference = chosen.inference(conf_level, alternative, null, correction)
    return build([mantel_haenszel_rows(each, chosen, inference) for each in compare(study)], Family.EFFECT)


@analysis(supports=["imputations"])
def stratified(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns,
    *,
    measure: str | None = None,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    time: PersonTime = None,
    per: float = 1,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    correction: bool = False,
    missing: str = "drop",
) -> Result:
    """The effect in each stratum, then the crude and the adjusted effect.

    Parameters
    ----------
    measure
        "odds_ratio" (the default), "risk_ratio", "risk_difference", "prevalence_ratio" or
        "prevalence_difference"; with `time`, "rate_ratio" (the default) or "rate_difference".
    method
        Any method of that measure, with or without strata. It is used in the rows that can use it, and the
        others keep their default: ``wald`` for one table, ``mantel_haenszel`` for the adjusted row.

    Returns
    -------
    Result
        Rows told apart by `kind`. Each ``"stratum"`` row has its `weight` in the pooled estimate, where
        that is a weighted mean. The ``"adjusted"`` row has `homogeneity_p_value`, as in `mantel_haenszel`.

    Examples
    --------
    >>> df = pe.datasets.tolbutamide()
    >>> result = df.epi.stratified("treatment", "died", "age_group", measure="risk_ratio")
    >>> result[["kind", "stratum", "estimate", "conf_low", "conf_high", "weight"]]
           kind      stratum estimate conf_low conf_high weight
    0   stratum     under 55    1.811   0.6112     5.368 0.2149
    1   stratum  55 and over    1.193   0.6713     2.119 0.7851
    2     crude                 1.436    0.851     2.422    NaN
    3  adjusted                 1.326   0.7979     2.202    NaN
    """
    chosen = choose_measure(measure, study)
    check_design(study, chosen.name)
    inference = chosen.inference(conf_level, alternative, null, correction)
    only_crude = isinstance(method, str) and method in chosen.crude and method not in chosen.pooled
    pooled = None if only_crude else method
    chosen.check_method(pooled, True, inference)
    single = method if method in chosen.crude else None
    parts: list[Rows] = []
    for comparisons in compare(study):
        parts += _stratified_rows(comparisons, chosen, single, pooled, inference)
    return build(parts, Family.STRATIFIED)


def _stratified_rows(
    comparisons: Comparisons, measure: Measure, single: str | None, pooled: str | None, inference: Inference
) -> list[Rows]:
    tables = comparisons.tables
    adjusted = comparisons.rows().set(kind="adjusted")
    shares = estimate(adjusted, tables, measure, pooled, inference, comparisons.strata_seen)
    labels = comparisons.counts.strata.labels()[comparisons.stratum]
    each = comparisons.rows(tables.owner).set(kind="stratum", stratum=labels, weight=shares)
    crude = comparisons.rows().set(kind="crude")
    # These rows are made from no counts but those that they hold.
    for rows in (each, crude):
        rows.set(smallest_count=np.inf)
    inference = replace(
        inference, correction=inference.correction and measure.crude[single or "wald"].corrects
    )
    estimate(each, tables.unpooled(), measure, single, inference)
    each.note((shares == 0) & np.isposinf(each["estimate"]), notes.RAISES_WITHOUT_WEIGHT)
    estimate(crude, comparisons.crude, measure, single, inference)
    return [each, crude, add_homogeneity(adjusted, tables, measure)]
