"""Regressions of ordered levels, of levels without an order, and of counts that vary more than Poisson's."""

from pandas_epi.analyses.models.fitting import fit_regression
from pandas_epi.analyses.models.model import Model
from pandas_epi.arguments import Column, Columns, Formula, Increments, Splines, Terms
from pandas_epi.data.outcomes import as_counts, as_ordered, as_unordered
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.designs import check_risks
from pandas_epi.pipeline.models.families.multinomial import Multinomial
from pandas_epi.pipeline.models.families.negative_binomial import negative_binomial_family
from pandas_epi.pipeline.models.families.ordinal import Ordinal
from pandas_epi.pipeline.tables.measures import ODDS_RATIO


@analysis(supports=["survey", "cluster", "imputations"])
def ordinal(
    study: Study,
    outcome: Column,
    terms: Terms = None,
    *,
    formula: Formula = None,
    categorical: Columns = None,
    splines: Splines = None,
    cluster: Columns = None,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    missing: str = "drop",
    increment: Increments = None,
) -> Model:
    """Ordinal logistic regression: the odds ratio of a higher level of the outcome, taken to be the same at every cut.

    Errors are from the observed information. The model's `proportional_odds` tests the assumption. Each cut has an
    intercept: the odds of that level or a higher one.

    Methods: ``wald``; without `cluster` or `survey` also ``profile``; and with `cluster` also ``satterthwaite``.

    Parameters
    ----------
    outcome
        A column whose levels have an order: numbers, an ordered categorical, bands or numbered labels. Alphabetical
        order is never taken as one.

    Returns
    -------
    Model

    Examples
    --------
    >>> df = pe.datasets.simulated_cohort()
    >>> df["weight"] = pd.cut(df["bmi"], [0, 25, 30, 99], labels=["normal", "overweight", "obese"])
    >>> df.epi.ordinal("weight", "diabetes")[["term", "level", "estimate", "conf_low", "conf_high"]]
              term         level estimate conf_low conf_high
    0     diabetes            no        1      NaN       NaN
    1     diabetes           yes    2.244    1.824      2.76
    2  (Intercept)  ≥ overweight    1.828    1.687      1.98
    3  (Intercept)       ≥ obese   0.2301   0.2089    0.2534
    """
    check_risks(study, "proportional odds")
    study, order = as_ordered(study)
    return fit_regression(
        study,
        Ordinal(levels=tuple(zip(order))),
        terms,
        ODDS_RATIO.inference(conf_level, alternative, null),
        formula=formula,
        categorical=categorical,
        increment=increment,
        method=method,
    )


@analysis(supports=["survey", "cluster", "imputations"])
def multinomial(
    study: Study,
    outcome: Column,
    terms: Terms = None,
    *,
    formula: Formula = None,
    categorical: Columns = None,
    splines: Splines = None,
    cluster: Columns = None,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    event: object = None,
    nonevent: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    missing: str = "drop",
    increment: Increments = None,
) -> Model:
    """Multinomial logistic regression: the odds ratio of each level of the outcome, the row's `event`, against one.

    Stata calls these relative-risk ratios. A row's `total` is of the two levels that it compares.

    Methods: ``wald``; without `cluster` or `survey` also ``profile``; and with `cluster` also ``satterthwaite``.

    Parameters
    ----------
    outcome
        A column of categories.
    event
        The levels to compare, each on its own. By default all the others. Levels not named are left out and noted.
    nonevent
        The level to compare them with, or a list to merge. By default it is chosen as an exposure's reference is.

    Returns
    -------
    Model

    Examples
    --------
    >>> result = pe.datasets.simulated_cohort().epi.multinomial("smoking", "sex", nonevent="never")
    >>> result.query("level == 'male'")[["event", "estimate", "conf_low", "conf_high"]]
         event estimate conf_low conf_high
    2   former    1.475    1.241     1.752
    5  current    2.224    1.854     2.668
    """
    study, events, others = as_unordered(study)
    return fit_regression(
        study,
        Multinomial(levels=(tuple(others), *zip(events))),
        terms,
        ODDS_RATIO.inference(conf_level, alternative, null),
        formula=formula,
        categorical=categorical,
        increment=increment,
        method=method,
    )


@analysis(supports=["survey", "cluster", "imputations"])
def negative_binomial(
    study: Study,
    outcome: Column,
    terms: Terms = None,
    *,
    formula: Formula = None,
    categorical: Columns = None,
    splines: Splines = None,
    time: Column = None,
    per: float = 1,
    cluster: Columns = None,
    design: str | None = None,
    by: Columns = None,
    reference: object = None,
    weights: Column = None,
    survey: Survey | None = None,
    method: str | None = None,
    conf_level: float = 0.95,
    alternative: str = "two-sided",
    null: float | None = None,
    missing: str = "drop",
    increment: Increments = None,
) -> Model:
    """Negative binomial regression of counts: rate ratios with `time`, and without it ratios of mean counts.

    The variance is μ + αμ², and α is the result's `dispersion`. The fit is by maximum likelihood, with errors from the
    expected information at the fitted α, as in R's ``glm.nb``. Where α is 0 it is the Poisson fit, and a note says so.

    Methods: ``wald``; without `cluster` or `survey` also ``profile``; and with `cluster` also ``satterthwaite``.

    Parameters
    ----------
    outcome
        A column that counts each row's events.
    time
        A column of each row's person-time: numbers, or timedeltas read as years of 365.25 days.

    Returns
    -------
    Model

    Examples
    --------
    >>> attacks = [0, 2, 9, 4, 15] * 4 + [0, 1, 0, 7, 3] * 4
    >>> df = pd.DataFrame({"arm": ["placebo"] * 20 + ["drug"] * 20, "attacks": attacks})
    >>> df.epi.negative_binomial("attacks", "arm")[["level", "estimate", "conf_low", "conf_high", "dispersion"]]
         level estimate conf_low conf_high dispersion
    0                 6    3.609     9.975      1.178
    1  placebo        1      NaN       NaN      1.178
    2     drug   0.3667   0.1721    0.7812      1.178
    """
    check_risks(study, "ratios of rates or counts")
    study = as_counts(study)
    return fit_regression(
        study,
        negative_binomial_family(study),
        terms,
        ODDS_RATIO.inference(conf_level, alternative, null),
        formula=formula,
        categorical=categorical,
        increment=increment,
        method=method,
    )
