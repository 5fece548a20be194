"""How alike the arms are in their covariates, before and after weighting."""

from dataclasses import replace

from pandas_epi.arguments import Column, Columns, Formula, Splines, Terms
from pandas_epi.data.study import Study
from pandas_epi.errors import check_choice
from pandas_epi.pipeline.adjusted.arms import TARGETS, Adjustment, Arms, read_arms
from pandas_epi.pipeline.adjusted.balance import balance_rows, idle_balance_rows
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.rows import build
from pandas_epi.progress import track
from pandas_epi.result import Result
from pandas_epi.result.families import Family


@analysis(terms="adjust", supports=["stand_ins", "imputations"])
def balance(
    study: Study,
    exposure: Columns,
    adjust: Terms = None,
    *,
    target: str = "everyone",
    formula: Formula = None,
    categorical: Columns = None,
    splines: Splines = None,
    by: Columns = None,
    reference: object = None,
    weights: Column = None,
    missing: str = "drop",
) -> Result:
    """Each covariate's standardised difference between two arms, before and after inverse-probability weighting.

    The weights are those of `adjusted_effect`, which also leaves out the people who miss the outcome; drop those first
    to see the same ones. A difference is the exposed less the reference, over the root of the arms' mean variance
    before weighting, which for a share is p(1 − p). Under 0.1 either way is usually taken as balance.

    Parameters
    ----------
    adjust
        A column or a list of columns, with a tuple for an interaction.
    formula
        In place of `adjust`, a right-hand side such as "sex + bs(age, df=4)".

    Returns
    -------
    Result
        A row for each `term` and `level`, with `difference_before` and `difference_after`, the weights' range, and
        each arm's effective size.

    Examples
    --------
    >>> result = pe.datasets.simulated_cohort().epi.balance("diabetes", ["age", "sex", "bmi"])
    >>> result[["term", "level", "difference_before", "difference_after"]].round(3)
      term level difference_before difference_after
    0  age                   0.233           -0.057
    1  sex  male             0.041            0.026
    2  bmi                   0.473           -0.042
    """
    target = check_choice("target", target, TARGETS)
    adjustment = Adjustment(terms=adjust, formula=formula, categorical=categorical, target=target)
    parts = []
    for position in track(range(len(study.exposures)), "exposures"):
        arms = read_arms(replace(study, is_measured=True), position, adjustment)
        if isinstance(arms, Arms):
            arms.check_weighting("Compare two at a time.")
            parts += [balance_rows(arms, group) for group in range(len(arms.counts.groups))]
        else:
            parts.append(idle_balance_rows(arms, target))
    return build(parts, Family.BALANCE)
