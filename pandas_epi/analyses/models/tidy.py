"""Each regression as a function that returns its tidy coefficients."""

import functools
from collections.abc import Callable
from typing import ParamSpec

from pandas_epi.analyses.models import case_control, hazards, outcomes, regression
from pandas_epi.analyses.models.model import Model
from pandas_epi.arguments import with_short_types
from pandas_epi.result import Result

P = ParamSpec("P")

_RETURNS = """Result
    A row for each coefficient and each reference level, with `term`, `level`, its effect as `estimate`, its
    limits, `coefficient` and `std_error`. ``df.epi.fit.{name}`` takes the same arguments and returns the model.
"""


def _tidy(fit: Callable[P, Model]) -> Callable[P, Result]:
    @functools.wraps(fit)
    def coefficients(*args: P.args, **kwargs: P.kwargs) -> Result:
        return fit(*args, **kwargs).tidy()

    coefficients.__module__ = __name__
    coefficients.__annotations__ = fit.__annotations__ | {"return": Result}
    coefficients.__doc__ = (fit.__doc__ or "").replace(
        "-\nModel\n", "-\n" + _RETURNS.format(name=fit.__name__)
    )
    return with_short_types(coefficients)


logistic = _tidy(regression.logistic)
poisson = _tidy(regression.poisson)
linear = _tidy(regression.linear)
ordinal = _tidy(outcomes.ordinal)
multinomial = _tidy(outcomes.multinomial)
negative_binomial = _tidy(outcomes.negative_binomial)
odds_ratio_regression = _tidy(case_control.odds_ratio_regression)
exposure_model = _tidy(case_control.exposure_model)
cox = _tidy(hazards.cox)
