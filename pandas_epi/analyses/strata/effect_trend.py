"""A trend in an effect along ordered strata."""

from dataclasses import replace
from typing import Any

import numpy as np

from pandas_epi.arguments import Column, Columns, PersonTime
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import (
    DEFAULT_DRAWS,
    DEFAULT_SEED,
    Simulation,
    check_inference,
    check_simulation,
)
from pandas_epi.pipeline.rows import Rows, build, widen
from pandas_epi.pipeline.tables.comparisons import Comparisons, compare
from pandas_epi.pipeline.tables.estimation import rows_for_test
from pandas_epi.pipeline.tables.homogeneity import several_strata
from pandas_epi.pipeline.tables.measures import Measure, choose_measure
from pandas_epi.pipeline.tables.scores import choose_scores, direction, split_scores
from pandas_epi.result import Result, notes
from pandas_epi.result.families import Family
from pandas_epi.stats.arrays import Mask
from pandas_epi.stats.inference import Inference
from pandas_epi.stats.strata import effect_trend, isotonic
from pandas_epi.stats.tables.two_by_two import Tables

_ISOTONIC = ("isotonic", "isotonic_likelihood_ratio")
# Paula's test assumes one ratio of unexposed to exposed time; it notes ratios further apart than this.
_SIMILAR_TIME_RATIOS = 2


@analysis(supports=["imputations"], modifiers="strata")
def effect_trend_test(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns,
    *,
    measure: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    time: PersonTime = None,
    method: str | None = None,
    scores: Any = None,
    alternative: str = "two-sided",
    draws: int = DEFAULT_DRAWS,
    seed: int = DEFAULT_SEED,
    missing: str = "drop",
) -> Result:
    """Test whether an effect grows or shrinks along ordered strata.

    Methods:

    - ``score``: the score test for a slope in the log effect, at the common conditional estimate.
    - ``exact``: the distribution of Σ score·a given Σa. Two-sided, twice the smaller tail.
    - ``monte_carlo``: the same by simulation, for data too large for ``exact``.

    Two more test equal effects against any monotone order, so they use only the strata's order and need a
    one-sided `alternative`. Their p-values are from the χ̄² distribution for the strata's own weights.

    - ``isotonic``: Paula's (1982) test for rate ratios. It assumes that exposed and unexposed time are in
      about the same ratio in every stratum.
    - ``isotonic_likelihood_ratio``: twice the gain in conditional log-likelihood from the common effect to
      the monotone fit.

    Parameters
    ----------
    strata
        One column, whose levels are ordered.
    measure
        "odds_ratio", or with `time` "rate_ratio".
    alternative
        "two-sided", "greater" for a rising effect, or "less" for a falling one.

    Returns
    -------
    Result
        A row for each level but the reference, with `p_value`, `direction` and the `scores` used.

    Examples
    --------
    >>> df = pe.datasets.alcohol()
    >>> df.epi.effect_trend_test("daily_drinker", "infarction", "risk_score")[["p_value", "direction"]]
      p_value   direction
    0   0.871  decreasing
    """
    chosen = choose_measure(measure, study, conditional=True)
    inference = check_inference(alternative=alternative)
    method = check_choice(
        "method", "score" if method is None else method, ("score", "exact", "monte_carlo", *_ISOTONIC)
    )
    if method in _ISOTONIC and inference.alternative == "two-sided":
        raise InputError(
            f"Method {method!r} tests one order. Pass alternative='greater' (rising) or 'less' (falling)."
        )
    if method == "isotonic" and not chosen.timed:
        raise InputError(
            "Method 'isotonic' is for rate ratios. Pass time=, or use 'isotonic_likelihood_ratio'."
        )
    simulation = check_simulation(draws, seed)
    if len(study.strata) > 1:
        raise InputError(
            f"A trend runs along one column, but strata has {len(study.strata)}. Combine them into one "
            "ordered column, or move the others to by=."
        )
    return build(
        [_effect_trend_rows(each, chosen, method, scores, inference, simulation) for each in compare(study)],
        Family.TEST,
    )


def _effect_trend_rows(
    comparisons: Comparisons,
    measure: Measure,
    method: str,
    scores: Any,
    inference: Inference,
    simulation: Simulation,
) -> Rows:
    tables, strata = comparisons.tables, comparisons.counts.strata
    (levels,) = strata.levels
    given = split_scores(scores, levels.name, [levels.name]).get(levels.name)
    chosen = choose_scores(levels, given, directed=inference.alternative != "two-sided")
    rows, informative = rows_for_test(comparisons, measure, "effect_trend", method, inference)
    rows.set(direction="", scores=str(chosen), simulation_error=np.nan)
    usable, testable, kept = several_strata(rows, tables, informative)
    if not usable.size:
        return rows

    level = strata.codes[0][comparisons.stratum]
    values = chosen.values[level]
    if chosen.ranks:
        sizes = np.zeros((tables.size, len(levels)))
        sizes[tables.owner, level] = tables.n
        values = chosen.of(sizes)[tables.owner, level]
    assert measure.weights
    arguments = usable, measure.weights(usable), values[kept]
    if method in _ISOTONIC:
        if len(np.unique(chosen.values)) < len(levels):
            raise InputError(
                f"Method {method!r} needs a strict order, but scores has ties. Merge the tied strata."
            )
        rows.fill(testable, direction=direction(*effect_trend.slope(*arguments)))
        order = np.lexsort((values[kept], usable.owner))
        ordered = replace(usable.take(order), owner=usable.owner, size=usable.size)
        return _isotonic_rows(
            rows, ordered, testable, measure, method, 1 if inference.alternative == "greater" else -1
        )
    if method == "score":
        test = effect_trend.score_test(*arguments, inference)
        test = replace(test, smallest_expected=measure.smallest_in_a_stratum(usable))
    elif method == "exact":
        test = effect_trend.exact(*arguments, inference)
    else:
        test = effect_trend.simulated(*arguments, inference, simulation.draws, simulation.seed)
        rows.note(testable, simulation.note)
    rows.fill_test(testable, test)
    rows.fill(testable, direction=direction(*effect_trend.slope(*arguments)))
    undefined, extreme = np.isnan(test.p_value), measure.is_extreme(usable)
    rows.note(widen(testable, undefined & extreme), notes.EXTREME_COMMON_EFFECT)
    rows.note(widen(testable, undefined & ~extreme), notes.EQUAL_SCORES)
    return rows


def _isotonic_rows(
    rows: Rows, tables: Tables, testable: Mask, measure: Measure, method: str, sign: int
) -> Rows:
    extreme = measure.is_extreme(tables)
    rows.note(widen(testable, extreme), notes.EXTREME_COMMON_EFFECT)
    tables, finite = tables.select(~extreme[tables.owner])
    testable = widen(testable, finite)
    if not tables.size:
        return rows
    assert measure.weights
    if method == "isotonic":
        test = isotonic.paula(tables, sign)
        time_ratio = tables.n0 / tables.n1
        spread = 1 / (tables.smallest(time_ratio) * tables.smallest(1 / time_ratio))
        rows.note(widen(testable, spread > _SIMILAR_TIME_RATIOS), notes.UNEQUAL_TIME_RATIOS)
        rows.note(
            widen(testable, tables.total(isotonic.paula_weights(tables)[0] == 0) > 0), notes.WEIGHTLESS_STRATA
        )
        rows.note(widen(testable, np.isnan(test.p_value)), notes.ONE_STRATUM)
    else:
        test = isotonic.likelihood_ratio(tables, measure.weights(tables), sign)
    rows.fill_test(testable, replace(test, smallest_expected=measure.smallest_in_a_stratum(tables)))
    return rows
