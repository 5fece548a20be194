"""Logistic, Poisson and linear regression."""

from pandas_epi.analyses.models.fitting import fit_regression
from pandas_epi.analyses.models.model import Model
from pandas_epi.arguments import Column, Columns, Formula, Increments, PersonTime, Splines, Terms
from pandas_epi.data.outcomes import as_counts, holds_counts
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.errors import check_choice
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.designs import check_risks
from pandas_epi.pipeline.models.families.linear import Linear
from pandas_epi.pipeline.models.families.logistic import logistic_family
from pandas_epi.pipeline.models.families.poisson import poisson_family
from pandas_epi.pipeline.options import check_flag, check_tested
from pandas_epi.pipeline.tables.measures import ODDS_RATIO


@analysis(supports=["survey", "cluster", "correlation", "stand_ins", "imputations"])
def logistic(
    study: Study,
    outcome: Column,
    terms: Terms = None,
    *,
    formula: Formula = None,
    categorical: Columns = None,
    splines: Splines = None,
    strata: Columns = None,
    firth: bool = False,
    cluster: Columns = None,
    correlation: str | None = None,
    visit: Column = None,
    patterns: Columns = None,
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
    missing: str = "drop",
    increment: Increments = None,
) -> Model:
    """Logistic regression: odds ratios, each adjusted for the other terms.

    Methods:

    - ``wald``: limits and tests from the standard errors.
    - ``profile``: profile-likelihood limits, with likelihood-ratio p-values.
    - ``satterthwaite``: with `cluster`, limits that hold with few or unequal clusters. It is the default with
      `correlation`.

    A term that separates the outcomes gets the estimate 0 or infinity with its one finite profile limit, and
    a warning. Collinear terms, and terms that are constant within matched sets, keep a row with the reason.

    Parameters
    ----------
    strata
        The column or columns of matched sets. The fit is then conditional on each set's number of cases,
        exactly, for sets of any size.
    firth
        Whether to use Firth's penalised likelihood, whose estimates are always finite.

    Returns
    -------
    Model

    Examples
    --------
    >>> result = pe.datasets.tolbutamide().epi.logistic("died", ["treatment", "age_group"])
    >>> result[["term", "level", "estimate", "conf_low", "conf_high"]]
              term        level estimate conf_low conf_high
    0  (Intercept)               0.05138  0.02679   0.09856
    1    treatment      placebo        1      NaN       NaN
    2    treatment  tolbutamide    1.405   0.7629     2.586
    3    age_group     under 55        1      NaN       NaN
    4    age_group  55 and over    4.216    2.167     8.202
    """
    inference = ODDS_RATIO.inference(conf_level, alternative, null)
    return fit_regression(
        study,
        logistic_family(bool(study.strata), check_flag("firth", firth)),
        terms,
        inference,
        formula=formula,
        categorical=categorical,
        increment=increment,
        patterns=patterns,
        method=method,
    )


@analysis(supports=["survey", "cluster", "correlation", "stand_ins", "imputations"])
def poisson(
    study: Study,
    outcome: Column,
    terms: Terms = None,
    *,
    formula: Formula = None,
    categorical: Columns = None,
    splines: Splines = None,
    time: PersonTime = None,
    per: float = 1,
    robust: bool = False,
    firth: bool = False,
    cluster: Columns = None,
    correlation: str | None = None,
    visit: Column = None,
    patterns: Columns = None,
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
    missing: str = "drop",
    increment: Increments = None,
) -> Model:
    """Poisson regression: rate ratios with `time`, and without it risk or prevalence ratios.

    For risks the errors are robust (HC0), summed over people also when rows are weighted or grouped.
    An outcome that counts events needs no `time`, and then gives ratios of mean counts.
    ``event="count"`` says that it is one.

    Methods: ``wald``; where errors are not robust ``profile``; and for few or unequal clusters ``satterthwaite``.

    Parameters
    ----------
    robust
        Whether rates and counts get robust (HC0) errors, with each row as a unit. They allow for counts that vary
        more than Poisson counts do, which a note points out.
    firth
        Whether to use Firth's penalised likelihood, whose estimates are always finite. Errors for risks are then
        the Poisson likelihood's, which are conservative.

    Returns
    -------
    Model

    Examples
    --------
    >>> result = pe.datasets.doctors().epi.poisson("deaths", ["smoker", "age_group"], time="person_years")
    >>> result.query("term == 'smoker'")[["estimate", "conf_low", "conf_high"]]
      estimate conf_low conf_high
    1    1.345    1.087     1.664
    """
    check_risks(study, "risk or rate ratios")
    inference = ODDS_RATIO.inference(conf_level, alternative, null)
    study = as_counts(study) if holds_counts(study) else study
    return fit_regression(
        study,
        poisson_family(study, check_flag("firth", firth), check_flag("robust", robust)),
        terms,
        inference,
        formula=formula,
        categorical=categorical,
        increment=increment,
        patterns=patterns,
        method=method,
    )


@analysis(supports=["survey", "cluster", "correlation", "stand_ins", "imputations"])
def linear(
    study: Study,
    outcome: Column,
    terms: Terms = None,
    *,
    formula: Formula = None,
    categorical: Columns = None,
    splines: Splines = None,
    cluster: Columns = None,
    correlation: str | None = None,
    visit: Column = None,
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
    robust: bool = False,
) -> Model:
    """Linear regression: differences in the mean of a measured outcome, each adjusted for the other terms.

    The fit is by least squares, with t limits and F tests. With `cluster`, errors are robust and t has one degree of
    freedom fewer than there are clusters. A row has a note where unequal variances make its usual error wrong.

    Methods: ``wald``, which is those t limits; and for few or unequal clusters ``satterthwaite``.

    Parameters
    ----------
    outcome
        A column of numbers.
    robust
        Whether to allow each person a variance of their own, by HC2 errors with Bell and McCaffrey's degrees of
        freedom. Clusters and surveys always allow for that.

    Returns
    -------
    Model

    Examples
    --------
    >>> result = pe.datasets.simulated_cohort().epi.linear("bmi", ["diabetes", "age"])
    >>> result[["term", "level", "estimate", "conf_low", "conf_high"]]
              term level  estimate conf_low conf_high
    0  (Intercept)           27.21    26.28     28.14
    1     diabetes    no         0      NaN       NaN
    2     diabetes   yes     2.042    1.607     2.476
    3          age       -0.008866 -0.02527   0.00754
    """
    check_choice("method", method or "wald", ("wald", "satterthwaite"))
    return fit_regression(
        study.measured(),
        Linear(is_robust=check_flag("robust", robust)),
        terms,
        check_tested(conf_level, alternative, null, 0.0),
        formula=formula,
        categorical=categorical,
        increment=increment,
    )
