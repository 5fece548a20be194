"""Overall tests of association between an exposure and an outcome."""

from dataclasses import replace
from typing import Any

import numpy as np

from pandas_epi.arguments import Column, Columns, PersonTime
from pandas_epi.data.cells.counting import count_cells
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.errors import InputError, check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.options import (
    DEFAULT_DRAWS,
    DEFAULT_SEED,
    check_correction,
    check_inference,
    check_simulation,
)
from pandas_epi.pipeline.rows import build
from pandas_epi.pipeline.surveys import tests as surveys
from pandas_epi.pipeline.tables.association import SCORED, association_rows
from pandas_epi.pipeline.tables.grid import grid_of
from pandas_epi.result import Result
from pandas_epi.result.families import Family
from pandas_epi.stats.tables import independence

_CRUDE = ("pearson", "yates", "likelihood_ratio", "neyman", "fisher", "monte_carlo", "cmh", *SCORED)
_STRATIFIED = ("cmh", *SCORED, "fisher", "monte_carlo")


@analysis(supports=["survey", "imputations"])
def association_test(
    study: Study,
    exposure: Columns,
    outcome: Column,
    strata: Columns = None,
    *,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    trials: Column = None,
    time: PersonTime = None,
    method: str | None = None,
    alternative: str = "two-sided",
    correction: bool = False,
    scores: Any = None,
    fixed: str = "both",
    statistic: str = "pearson",
    draws: int = DEFAULT_DRAWS,
    seed: int = DEFAULT_SEED,
    missing: str = "drop",
) -> Result:
    """Test whether exposure and outcome are independent. Both may have any number of levels.

    Methods:

    - ``pearson``: Σ(O − E)²/E.
    - ``yates``: for 2×2 tables; takes ½ off each gap O − E, or the whole gap if that is less.
    - ``likelihood_ratio``: 2·Σ O·log(O/E).
    - ``neyman``: Σ(O − E)²/O.
    - ``fisher``: the probability, given the margins, of the tables no more probable than the observed.
    - ``monte_carlo``: (hits + 1)/(draws + 1), from tables simulated under independence.
    - ``cmh``: Cochran–Mantel–Haenszel general association; the default with strata.
    - ``mean_score``: do the exposure levels differ in their mean outcome score?
    - ``correlation``: are the exposure's and the outcome's scores correlated?

    The last three, ``fisher`` and ``monte_carlo`` also take strata. ``fisher`` then uses the distribution
    of the table summed over strata, and ``monte_carlo`` orders the draws by the ``cmh`` statistic.

    With `time` the one method is ``score``, the two-sided test that the levels' rates are equal.

    With `survey` it is ``rao_scott``, Rao and Scott's second-order F.
    One-sided alternatives need a 2×2 table; ``"greater"`` means that the event is commoner in the exposed.

    Parameters
    ----------
    scores
        For ``mean_score``, the outcome's scores; for ``correlation``, the exposure's; or a dict of them by
        column. Each is a mapping, "rank" or "pooled_rank". By default a numeric column's values, else 1…k
        in category order.
    fixed
        For ``monte_carlo``, the margins that the design fixed: "both", "exposure", "outcome", "total" or
        "none". Margins that are not fixed are drawn at their observed proportions.
    statistic
        For ``monte_carlo``, what orders the tables: "pearson" or "likelihood_ratio".

    Returns
    -------
    Result
        A row for each exposure column, with `statistic`, `dof` and `p_value`.

    Examples
    --------
    >>> df = pe.datasets.azt()
    >>> df.epi.association_test("treatment", "died")[["statistic", "dof", "p_value"]]
      statistic dof  p_value
    0     15.02   1 0.000107
    """
    inference = check_inference(alternative=alternative, correction=correction)
    if survey:
        if study.strata or time is not None or scores is not None or alternative != "two-sided" or correction:
            study.refuse_survey(
                "A test with strata, time, scores, one side or a correction", "Use a regression's test()."
            )
        check_choice("method", method or "rao_scott", ("rao_scott",), " for a survey")
        return build(
            [surveys.association_rows(grid_of(counts), inference) for counts in count_cells(study)],
            Family.TEST,
        )
    methods: tuple[str, ...] = _STRATIFIED if study.strata else _CRUDE
    context = " with strata" if study.strata else ""
    if time is not None:
        methods, context = ("score",), " with time="
    method = methods[0] if method is None else check_choice("method", method, methods, context)
    check_correction(inference, method, [name for name in methods if name in ("pearson", "yates", "cmh")])
    if method == "yates" or (method == "pearson" and inference.correction):
        method, inference = "yates", replace(inference, correction=True)
    simulation = replace(
        check_simulation(draws, seed),
        fixed=check_choice("fixed", fixed, independence.MARGINS),
        statistic=check_choice("statistic", statistic, ("pearson", "likelihood_ratio")),
    )
    if (fixed, statistic) != ("both", "pearson") and (method != "monte_carlo" or study.strata):
        raise InputError(
            "fixed= and statistic= belong to method='monte_carlo' without strata. Leave them out."
        )
    if time is not None and inference.alternative != "two-sided":
        raise InputError("With time= the test is two-sided. For one side, use rate_ratio() or trend_test().")
    if scores is not None and method not in SCORED:
        raise InputError(f"Method {method!r} uses no scores. Pass method='mean_score' or 'correlation'.")
    needs_event = inference.alternative != "two-sided" and method != "correlation"
    parts = []
    for counts in count_cells(study):
        grid = grid_of(counts, needs_event)
        rows = association_rows(grid, method, inference, simulation, scores)
        rows.columns = {"simulation_error": np.nan, "scores": "", "outcome_scores": ""} | rows.columns
        parts.append(rows)
    return build(parts, Family.TEST)
