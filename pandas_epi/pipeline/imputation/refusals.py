"""What can't be imputed or pooled, and what to do instead."""

from pandas_epi.data.engines import adapter_for
from pandas_epi.errors import InputError
from pandas_epi.pipeline.imputation.imputations import Imputations

_INSTEAD = {
    "confounding": "Compare the crude and adjusted rows of effect_table()",
    "critical_region": "Use association_test(), or odds_ratio() for pooled Wald limits",
    "chi_square_partition": "Use association_test() and homogeneity_test()",
    "simultaneous_odds_ratios": "Use odds_ratio() or multinomial()",
    "roc": "Use auc(), or diagnostic_accuracy() at one threshold",
    "split_time": "Split each imputation with imputed.pipe(pe.split_time, ...), and analyse that",
    "time_trend": "Use poisson(), with the year as a numeric term",
    "epidemic_curve": "Count the cases in the frame as observed",
}


def refusal_to_pool(call: str) -> str:
    instead = _INSTEAD.get(
        call, "Run it on the frame as observed, or on each frame in `for frame in imputed:`"
    )
    return f"{call}() can't be pooled over imputations. {instead}."


def refuse_engines(frame: object) -> None:
    if isinstance(frame, Imputations):
        raise InputError("These are already imputations. Start again from the frame as observed.")
    if adapter_for(frame):
        raise InputError(
            "Imputations need all the rows in a pandas frame. Select the columns that the study uses, and bring them "
            "over with to_pandas(), df() or compute()."
        )
