"""Cox regression, and Fine and Gray's."""

from pandas_epi.analyses.models.model import Model
from pandas_epi.arguments import Column, Columns, Formula, Increments, Splines, Terms
from pandas_epi.data.study import Study
from pandas_epi.data.survey import Survey
from pandas_epi.pipeline.call import analysis
from pandas_epi.pipeline.models.families.cox import cox_family
from pandas_epi.pipeline.models.fits import Fits
from pandas_epi.pipeline.models.reading import read_model
from pandas_epi.pipeline.models.setup import Setup, choose_limits
from pandas_epi.pipeline.tables.measures import ODDS_RATIO


@analysis(supports=["survey", "cluster", "imputations"])
def cox(
    study: Study,
    outcome: Column,
    terms: Terms = None,
    *,
    time: Column,
    entry: Column = None,
    competing: object = None,
    formula: Formula = None,
    categorical: Columns = None,
    splines: Splines = None,
    strata: Columns = None,
    ties: str | None = None,
    cluster: Columns = None,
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
    """Cox regression: hazard ratios, each adjusted for the other terms.

    With `competing` they are Fine and Gray's subdistribution hazard ratios, which describe the risk itself. Their
    errors are robust, and allow for estimating the censoring curve. For cause-specific hazard ratios, list the
    competing levels in `nonevent` instead.

    Methods: ``wald``; where errors are not robust ``profile``; and for few or unequal clusters ``satterthwaite``. A
    level with no events gets the estimate 0 with its one finite profile limit, and a warning.

    Parameters
    ----------
    strata
        The column or columns whose levels each have a baseline hazard of their own.
    ties
        "efron" (the default) or "breslow". Fine and Gray's model has Breslow's.

    Returns
    -------
    Model

    Examples
    --------
    >>> result = pe.datasets.freireich().epi.cox("relapsed", "treatment", time="weeks")
    >>> result[["level", "estimate", "conf_low", "conf_high"]]
         level estimate conf_low conf_high
    0  placebo        1      NaN       NaN
    1     6-MP   0.2076  0.09251    0.4659
    """
    family = cox_family(competing is not None, ties)
    method = choose_limits(study, method, family.is_robust)
    inference = ODDS_RATIO.inference(conf_level, alternative, null)
    counts, design = read_model(
        study.to_event(),
        terms,
        formula=formula,
        categorical=categorical,
        increment=increment,
        reference=reference,
        keys=study.clusters,
        within_sets=bool(study.strata),
        needs_patterns=family.batch_obstacle,
    )
    events, total = counts.events_and_total(counts.event)
    setup = Setup(
        family=family,
        counts=counts,
        design=design,
        events=events,
        total=total,
        method=method,
        inference=inference,
        columns={"ties_method": family.ties},
    )
    return Model(Fits.of(setup.checked()))
