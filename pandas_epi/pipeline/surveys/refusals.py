"""What to use for a survey or for clusters, in place of a call that takes neither."""

_ADJUSTED = "logistic() or poisson(), with the strata among the terms"
_INTERACTION = "fit.logistic() or fit.poisson() with a product term, and its test()"
_SLOPE = "logistic() or poisson(), with the scores as a numeric term"
_RATES = "poisson(time=), whose intercept is the rate"
_INSTEAD = {
    **dict.fromkeys(("mantel_haenszel", "matched", "critical_region", "exposure_model"), _ADJUSTED),
    **dict.fromkeys(
        ("homogeneity_test", "chi_square_partition", "compare_strata", "interaction"), _INTERACTION
    ),
    **dict.fromkeys(("effect_trend_test", "odds_ratio_regression"), _INTERACTION),
    **dict.fromkeys(("rate", "rate_ratio", "rate_difference"), _RATES),
    **dict.fromkeys(
        ("impact", "relative_difference", "absolute_risk"), "adjusted_effect(), for each level's risk"
    ),
    **dict.fromkeys(("survival_time", "survival_effect"), "survival(at=, by=)"),
    **dict.fromkeys(("mcnemar", "kappa"), "prevalence() of a column that says whether the two agree"),
    "stratified": f"odds_ratio(by=) or prevalence_ratio(by=) for each stratum, and to adjust, {_ADJUSTED}",
    "confounding": "effect_table(adjust=)",
    "time_trend": "poisson(), with the year as a numeric term",
    "trend_test": _SLOPE,
    "simultaneous_odds_ratios": "odds_ratio() with a higher conf_level",
    "diagnostic_accuracy": "prevalence() of the test, by= the truth",
    **dict.fromkeys(("roc", "auc"), "prevalence() of a positive test at each threshold, by= the truth"),
    "epidemic_curve": "crosstab() of the period",
    "smr": "standardize()",
    "summary": "prevalence(by=), prevalence_ratio() and association_test()",
    "balance": "table_one(by=), for standardised differences",
    "logrank_test": "fit.cox() and its test()",
    "split_time": "split_time() without by=, and a survey with cluster= in poisson(time=)",
}


def refusal_of(call: str, keyword: str) -> str:
    """``keyword`` is "survey", "cluster" or "correlation"."""
    if keyword == "correlation":
        return (
            f"{call}() takes no correlation=. Logistic, Poisson and linear regression do, for odds, risk and rate "
            "ratios and differences in means. Elsewhere, cluster= with method='satterthwaite' allows for repeated "
            "measures."
        )
    if keyword == "cluster":
        return (
            f"{call}() takes no cluster=, since its method needs independent people. With clusters, use a regression, "
            "effect_table() or adjusted_effect()."
        )
    instead = _INSTEAD.get(call, "prevalence(), association_test() or a regression")
    return f"{call}() takes no survey=, since its method needs a simple random sample. With a survey, use {instead}."
