"""The measures that a study design allows, in one table."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from pandas_epi.analyses.papers.parts import EFFECTS
from pandas_epi.analyses.tables.association import association_test
from pandas_epi.arguments import Column, Columns, PersonTime
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError
from pandas_epi.pipeline.call import analysis, run_on
from pandas_epi.pipeline.designs import check_design, measures_of
from pandas_epi.pipeline.options import check_inference, choose_some
from pandas_epi.pipeline.rows import build
from pandas_epi.pipeline.tables.comparisons import compare
from pandas_epi.pipeline.tables.frequencies import frequency_rows, share_exposed_rows
from pandas_epi.result import Result
from pandas_epi.result.build import stack
from pandas_epi.result.families import Family

_FREQUENCIES = ("risk", "prevalence", "rate")
_NOT_FOR_A_SUMMARY = ["hypothesis", "simulation_error", "scores", "outcome_scores"]


@analysis(supports=["imputations"])
def summary(
    study: Study,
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
    time: PersonTime = None,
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
    if design is None and time is None:
        raise InputError(
            "summary needs design=: 'cohort', 'trial', 'case_control', 'cross_sectional' or 'poisson'."
        )
    study = replace(study, design=design or "cohort", source=study.source.among(study.exposures))
    wanted = (
        measures_of(study) if measure is None else choose_some("measure", measure, (*_FREQUENCIES, *EFFECTS))
    )
    for name in wanted:
        check_design(study, name)
    inference = check_inference(conf_level)
    pieces: list[pd.DataFrame] = []
    for column, comparisons in zip(study.exposures, compare(study), strict=True):
        columns, level = ([column], outcome, study.strata), comparisons.counts.reference
        if design == "case_control" and measure is None:
            pieces.append(build(share_exposed_rows(comparisons, inference), Family.ESTIMATE))
        for name in wanted:
            if name in _FREQUENCIES:
                pieces.append(build(frequency_rows(comparisons, name, inference), Family.ESTIMATE))
            else:
                pieces.append(run_on(study, EFFECTS[name], *columns, reference=level, conf_level=conf_level))
        test: pd.DataFrame = run_on(study, association_test, *columns, reference=level)
        test = test.drop(columns=_NOT_FOR_A_SUMMARY).assign(measure="association", design=study.design)
        pieces.append(test if time is None else test.assign(per=per))
    return stack(pieces)
