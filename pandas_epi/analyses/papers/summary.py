"""The measures that a study design allows, in one table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pandas_epi.analyses.rates.rates import estimate_rates
from pandas_epi.analyses.tables.association import association_rows
from pandas_epi.analyses.tables.proportions import estimate_proportions
from pandas_epi.data.columns import Column, Columns
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.designs import check_design, measures_of
from pandas_epi.pipeline.options import Simulation, check_inference, choose_some
from pandas_epi.pipeline.rows import Rows, build
from pandas_epi.pipeline.tables.comparisons import Comparisons, compare
from pandas_epi.pipeline.tables.estimation import effect_rows
from pandas_epi.pipeline.tables.grid import grid_of
from pandas_epi.pipeline.tables.measures import MEASURES, choose_measure
from pandas_epi.result import Result, notes
from pandas_epi.stats.inference import Inference

_FREQUENCIES = ("risk", "prevalence", "rate")


@analysis
def summary(
    frame: pd.DataFrame,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    design: str | None = None,
    measure: str | Sequence[str] | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    trials: Column = None,
    time: Column = None,
    per: float = 1,
    conf_level: float = 0.95,
    missing: str = "drop",
) -> Result:
    """Every measure that the design allows, by its default method, and a test of association.

    With strata, ratios and differences are Mantel–Haenszel estimates and the test is
    Cochran–Mantel–Haenszel's; risks and other proportions stay crude.

    Parameters
    ----------
    design
        "cohort" or "trial": risks, their ratio and difference, and the odds ratio.
        "case_control": the proportions exposed among cases and among controls, and the odds ratio.
        "cross_sectional": prevalences, their ratio and difference, and the odds ratio.
        "poisson", where no total was fixed: the odds ratio.
        With `time`, a cohort or trial gives rates, their ratio and difference, and may be left unnamed.
    measure
        Only this measure, or these. One that the design can't support is refused.

    Returns
    -------
    Result
        A row for each `measure` and level. The test's row comes last, with the measure ``"association"``.

    Examples
    --------
    >>> df = pe.datasets.tolbutamide()
    >>> df.epi.summary("treatment", "died", design="trial")[["level", "measure", "estimate", "p_value"]]
             level          measure estimate p_value
    0      placebo             risk   0.1024     NaN
    1  tolbutamide             risk   0.1471     NaN
    2  tolbutamide       risk_ratio    1.436   0.175
    3  tolbutamide  risk_difference  0.04462   0.171
    4  tolbutamide       odds_ratio    1.511   0.174
    5  tolbutamide      association      NaN   0.172
    """
    study = Study(
        frame,
        exposure,
        outcome,
        strata,
        by,
        reference,
        event,
        nonevent,
        weights,
        trials,
        missing,
        time=time,
        per=per,
    )
    allowed = measures_of(design or "cohort", study)
    if design is None and time is None:
        raise InputError(
            "summary needs design=: 'cohort', 'trial', 'case_control', 'cross_sectional' or 'poisson'."
        )
    wanted = allowed if measure is None else choose_some("measure", measure, (*_FREQUENCIES, *MEASURES))
    for name in wanted:
        check_design(design or "cohort", study, name)
    inference = check_inference(conf_level)
    parts: list[Rows] = []
    for comparisons in compare(study):
        if design == "case_control" and measure is None:
            parts += _exposure_proportions(comparisons, inference)
        for name in wanted:
            if name in _FREQUENCIES:
                parts += _frequencies(comparisons, name, inference)
            else:
                effect = choose_measure(name, study)
                method = effect.choose_method(None, comparisons.is_stratified, inference)
                parts.append(effect_rows(comparisons, effect, method, effect.inference(conf_level)))
        method = "score" if time is not None else "cmh" if comparisons.is_stratified else "pearson"
        test = association_rows(grid_of(comparisons.counts), method, inference, Simulation())
        parts.append(test.drop("hypothesis").set(measure="association"))
    for rows in parts:
        rows.rank = 0
    return build(parts)


def _frequencies(comparisons: Comparisons, measure: str, inference: Inference) -> list[Rows]:
    crude = comparisons.crude
    first = np.arange(0, crude.size, len(comparisons.levels))
    reference = comparisons.rows(first).set(level=comparisons.reference)
    estimate, method = (estimate_rates, "exact") if measure == "rate" else (estimate_proportions, "wilson")
    return [
        estimate(rows.set(measure=measure, strata=""), events, total, method, inference)
        for rows, events, total in (
            (reference, crude.c[first], crude.n0[first]),
            (comparisons.rows(), crude.a, crude.n1),
        )
    ]


def _exposure_proportions(comparisons: Comparisons, inference: Inference) -> list[Rows]:
    """Each level's share of all the cases, and of all the controls."""
    a, b, c, d = comparisons.crude.cells
    parts = []
    for measure, exposed, unexposed, empty in (
        ("exposed_among_cases", a, c, notes.NO_EVENTS),
        ("exposed_among_controls", b, d, notes.ONLY_EVENTS),
    ):
        rows = comparisons.rows().set(measure=measure, strata="")
        total = np.bincount(rows.group, exposed)[rows.group] + unexposed
        parts.append(estimate_proportions(rows, exposed, total, "wilson", inference, empty))
    return parts
