"""What reports call each measure, method and test."""

import math
from typing import NamedTuple


class Quantity(NamedTuple):
    """How a measure is printed. ``family`` selects the descriptions of its methods."""

    title: str
    family: str
    unit: str = ""
    factor: float = 1
    digits: int = 2
    signed: bool = False
    no_effect: float | None = None
    # The estimate gets more decimals until it has this many significant digits.
    significant: int = 0
    # What it is called in a sentence, if it has a short name.
    abbreviation: str = ""
    # What a methods paragraph calls it, if it speaks of it in the plural.
    plural: str = ""


def _proportion(title: str) -> Quantity:
    return Quantity(title, "proportion", "%", 100, 1, significant=2)


def _difference(title: str) -> Quantity:
    return Quantity(title, "risk_difference", "% points", 100, 1, signed=True, no_effect=0)


DIAGNOSTIC = {
    "sensitivity": _proportion("Sensitivity"),
    "specificity": _proportion("Specificity"),
    "positive_predictive_value": _proportion("Positive predictive value"),
    "negative_predictive_value": _proportion("Negative predictive value"),
    "positive_likelihood_ratio": Quantity("Positive likelihood ratio", "risk_ratio", no_effect=1),
    "negative_likelihood_ratio": Quantity("Negative likelihood ratio", "risk_ratio", no_effect=1),
    "accuracy": _proportion("Accuracy"),
    "diagnostic_odds_ratio": Quantity("Diagnostic odds ratio", "odds_ratio", no_effect=1),
}


def _fraction(title: str, family: str = "derived") -> Quantity:
    return Quantity(title, family, "%", 100, 1, signed=True, no_effect=0)


def _duration(title: str) -> Quantity:
    return Quantity(title, "duration", "time", digits=0, significant=3)


def _duration_difference(title: str) -> Quantity:
    return _duration(title)._replace(signed=True, no_effect=0)


QUANTITIES = {
    "odds_ratio": Quantity("Odds ratio", "odds_ratio", no_effect=1),
    "risk_ratio": Quantity("Risk ratio", "risk_ratio", no_effect=1),
    "prevalence_ratio": Quantity("Prevalence ratio", "risk_ratio", no_effect=1),
    "risk_difference": _difference("Risk difference"),
    "prevalence_difference": _difference("Prevalence difference"),
    "risk": _proportion("Risk"),
    "share_exposed": _proportion("Share exposed"),
    "prevalence": _proportion("Prevalence"),
    "exposed_among_cases": _proportion("Cases exposed"),
    "exposed_among_controls": _proportion("Controls exposed"),
    "ratio_of_odds_ratios": Quantity("Ratio of odds ratios", "simultaneous", no_effect=1),
    "standardized_difference": Quantity("Standardised difference", "", signed=True, no_effect=0),
    "paired_odds_ratio": Quantity("Odds ratio", "paired", no_effect=1),
    "kappa": Quantity("Kappa", "kappa", signed=True, no_effect=0),
    "odds": Quantity("Odds", "odds_ratio", significant=2),
    "exposure_odds_ratio": Quantity("Odds ratio of exposure", "odds_ratio", no_effect=1),
    "rate": Quantity("Rate", "rate", "per", digits=0, significant=3),
    "rate_ratio": Quantity("Rate ratio", "rate_ratio", no_effect=1),
    "rate_difference": Quantity("Rate difference", "rate_difference", "per", 1, 0, True, 0, 3),
    "standardized_rate": Quantity("Standardised rate", "rate", "per", digits=0, significant=3),
    "standardized_risk": _proportion("Standardised risk"),
    "standardized_prevalence": _proportion("Standardised prevalence"),
    "mean": Quantity("Mean", "mean", digits=0, signed=True, significant=3),
    "mean_difference": Quantity("Mean difference", "mean", digits=0, signed=True, no_effect=0, significant=3),
    "mean_ratio": Quantity("Ratio of means", "mean", no_effect=1),
    "hazard_ratio": Quantity("Hazard ratio", "hazard_ratio", no_effect=1),
    "subdistribution_hazard_ratio": Quantity("Subdistribution hazard ratio", "hazard_ratio", no_effect=1),
    "survival": _proportion("Survival"),
    "median": _duration("Median time to event"),
    "median_follow_up": _duration("Median follow-up"),
    "restricted_mean": _duration("Restricted mean survival"),
    "restricted_mean_lost": _duration("Restricted mean time lost"),
    "restricted_mean_difference": _duration_difference("Restricted mean difference"),
    "restricted_mean_lost_difference": _duration_difference("Restricted mean difference in time lost"),
    "auc": Quantity("Area under the curve", "auc", no_effect=0.5),
    "auc_difference": Quantity("Difference in area", "auc", signed=True, no_effect=0),
    "balance": Quantity("Balance", "balance"),
    "smr": Quantity("SMR", "rate", no_effect=1),
    "annual_percent_change": Quantity("Annual percent change", "time_trend", signed=True, no_effect=0),
    "average_annual_percent_change": Quantity(
        "Average annual percent change", "time_trend", signed=True, no_effect=0
    ),
    "level_change": Quantity("Change in level", "time_trend", no_effect=1),
    "trend_change": Quantity("Change in annual trend", "time_trend", no_effect=1),
    "slope_index": _difference("Slope index of inequality")._replace(family="inequality"),
    "mean_slope_index": Quantity("Slope index of inequality", "inequality", "", 1, 0, True, 0, 3),
    "relative_index": Quantity("Relative index of inequality", "inequality", no_effect=1),
    "concentration_index": Quantity("Concentration index", "inequality", digits=3, signed=True, no_effect=0),
    "attributable_fraction_exposed": _fraction("Attributable fraction in the exposed"),
    "attributable_fraction_population": _fraction("Population attributable fraction"),
    "prevented_fraction": _fraction("Prevented fraction"),
    "excess_relative_risk": Quantity("Excess relative risk", "derived", signed=True, no_effect=0),
    "excess_relative_prevalence": Quantity("Excess relative prevalence", "derived", signed=True, no_effect=0),
    "relative_benefit_increase": Quantity("Relative benefit increase", "derived", signed=True, no_effect=0),
    "relative_benefit_reduction": _fraction("Relative benefit reduction"),
    "number_needed_to_treat": Quantity("Number needed to treat", "derived", digits=1, no_effect=math.inf),
    "number_needed_to_harm": Quantity("Number needed to harm", "derived", digits=1, no_effect=math.inf),
    "relative_difference": _fraction("Relative difference", "relative_difference"),
    "multiplicative_interaction": Quantity("Multiplicative interaction", "derived", no_effect=1),
    "interaction_contrast": _difference("Interaction contrast"),
    "reri": Quantity("RERI", "derived", signed=True, no_effect=0),
    "attributable_proportion": Quantity("Attributable proportion", "derived", signed=True, no_effect=0),
    "synergy_index": Quantity("Synergy index", "derived", no_effect=1),
    **DIAGNOSTIC,
    "association": Quantity("Test of association", "association"),
}

ABBREVIATIONS = {
    **dict.fromkeys(("odds_ratio", "paired_odds_ratio", "exposure_odds_ratio"), "OR"),
    "risk_ratio": "RR",
    "prevalence_ratio": "PR",
    "rate_ratio": "IRR",
    "hazard_ratio": "HR",
    "subdistribution_hazard_ratio": "sHR",
    "annual_percent_change": "APC",
    "average_annual_percent_change": "AAPC",
    "auc": "AUC",
    "number_needed_to_treat": "NNT",
    "number_needed_to_harm": "NNH",
}

# The measures that a methods paragraph speaks of in the plural.
PLURALS = {
    name: f"{QUANTITIES[name].title.lower()}s"
    for name in (
        *(
            "risk",
            "prevalence",
            "rate",
            "mean",
            "odds_ratio",
            "risk_ratio",
            "prevalence_ratio",
            "rate_ratio",
            "hazard_ratio",
        ),
        *("subdistribution_hazard_ratio", "risk_difference", "prevalence_difference", "rate_difference"),
        "mean_difference",
    )
} | {"mean_ratio": "ratios of means"}

QUANTITIES = {
    name: quantity._replace(abbreviation=ABBREVIATIONS.get(name, ""), plural=PLURALS.get(name, ""))
    for name, quantity in QUANTITIES.items()
}

# A result names these measures alike in every study. They have other names where the cases are existing ones,
OF_EXISTING_CASES = {
    "risk": "prevalence",
    "risk_ratio": "prevalence_ratio",
    "risk_difference": "prevalence_difference",
    "standardized_risk": "standardized_prevalence",
    "excess_relative_risk": "excess_relative_prevalence",
}
# and where the event is a good one.
OF_GOOD_EVENTS = {
    "excess_relative_risk": "relative_benefit_increase",
    "prevented_fraction": "relative_benefit_reduction",
}

KINDS_OF_SEVERAL = {
    "stratum": "stratum-specific {measures}",
    "crude": "crude {measures}",
    "adjusted": "adjusted {measures}",
}

# What a test is for, by its hypothesis.
PURPOSES = {
    "association": "association",
    "homogeneity": "homogeneity across strata",
    "total": "any effect in the strata",
    "trend": "trend",
    "effect_trend": "a trend in the effect",
    "survival": "differences in survival",
    "proportional_hazards": "proportional hazards",
    "proportional_odds": "proportional odds",
    "terms": "the model's terms",
    "models": "nested models",
    "goodness_of_fit": "goodness of fit",
    "critical_region": "the effect",
}

# How a note reads when it is about several columns, by its key, where its own sentence would not do.
NOTES_OF_SEVERAL = {
    "constant_in_subgroup": "A subgroup is not adjusted for what is the same throughout it ({columns}).",
    "not_comparable": "No test for {column}: each is constant, or has too few values in a group.",
    "not_comparable_in_survey": (
        "No test for {column}: each is constant, or has a group in too few of the survey's clusters."
    ),
    "small_group": "For each of {column}, a group has under 5 values, so their tests may be inaccurate.",
    "binned_ranks": "The rank tests of {column} are approximate: the engine ranks values in narrow bins.",
}

SUMMARIES = {"count": "n (%)", "mean": "mean (SD)", "median": "median (IQR)"}

# Units of time, each with its singular.
UNITS = {unit: unit[:-1] for unit in ("years", "months", "weeks", "days", "hours", "minutes", "seconds")}
_OTHER_SPELLINGS = {
    "years": "yr yrs ano anos",
    "months": "mês mes meses",
    "weeks": "wk wks semana semanas",
    "days": "dia dias",
    "hours": "hr hrs hora horas",
    "minutes": "min minuto minutos",
    "seconds": "segundo segundos",
}
# The unit that each word names, in either language.
UNIT_OF_WORD = {
    word: unit for unit, one in UNITS.items() for word in (unit, one, *_OTHER_SPELLINGS[unit].split())
}

KINDS = {"joint": "Joint effects", "within": "Each within the other", "interaction": "Interaction"}

HYPOTHESES = {
    "association": "Test of association",
    "homogeneity": "Homogeneity of the {measure}",
    "total": "Total χ²",
    "trend": "Test for trend",
    "effect_trend": "Trend in the {measure}",
    "survival": "Comparison of survival",
    "proportional_hazards": "Test of proportional hazards",
    "proportional_odds": "Test of proportional odds",
    "terms": "Test of terms",
    "models": "Comparison with the model above",
    "goodness_of_fit": "Goodness of fit",
    "critical_region": "Test of the {measure}",
}

METHOD_NAMES = {
    "cmh": "Cochran–Mantel–Haenszel",
    "mantel_haenszel": "Mantel–Haenszel",
    "prais_winsten": "Prais–Winsten",
    "midp": "Mid-p",
    "delong": "DeLong",
    "korn_graubard": "Korn–Graubard",
    "rao_scott": "Rao–Scott",
    "design_based": "Design-based",
    "logrank": "Log-rank",
    "log_log": "Log-log",
    "mover": "MOVER",
    "hc2": "HC2",
    "d1": "Pooled Wald",
    "wald_f": "Wald F",
    "adjusted_wald": "Adjusted Wald",
    "ipw": "IPW",
    "standardization": "Standardisation",
    "mle": "Maximum likelihood",
    "breslow_day": "Breslow–Day",
    "hosmer_lemeshow": "Hosmer–Lemeshow",
    "cochran_armitage": "Cochran–Armitage",
    "monte_carlo": "Monte Carlo",
}

_CONDITIONAL = {
    "exact": "conditional maximum-likelihood estimate with exact limits and test",
    "midp": "median-unbiased estimate with mid-p limits and test",
    "likelihood": "conditional maximum-likelihood estimate with likelihood-ratio limits and test",
}
_PARTITION = {"woolf": "Woolf's test", "cochran": "Cochran's test"}

# By family, then method. A key with "pooled" before the method's name is for rows adjusted for strata.
_DESCRIPTIONS = {
    "proportion": {
        "wilson": "Wilson score limits",
        "exact": "Clopper–Pearson exact limits",
        "midp": "mid-p exact limits",
        "wald": "Wald limits",
        "score": "score limits",
    },
    "odds_ratio": {
        "wald": "Woolf limits and Wald test",
        "haldane": "Haldane estimate with Woolf limits and Wald test",
        **_CONDITIONAL,
        "score": "Cornfield score limits and test",
        "pooled score": "maximum-likelihood estimate with Cornfield score limits and test",
        "mantel_haenszel": "Mantel–Haenszel estimate with Robins–Breslow–Greenland limits",
        "mle": "maximum-likelihood estimate with Wald limits and test",
        "woolf": "Woolf's inverse-variance estimate with Wald limits and test",
        "arithmetic": "Gart's weighted arithmetic mean, limits and test",
        "harmonic": "Gart's weighted harmonic mean, limits and test",
        "case_standardized": "standardised to the cases, with delta-method limits and test",
        "control_standardized": "standardised to the controls, with delta-method limits and test",
        "total_standardized": "standardised to all subjects, with delta-method limits and test",
        "indirect": "indirectly standardised estimate",
        "simultaneous": "Cornfield's simultaneous limits and test",
    },
    "risk_ratio": {
        "wald": "Katz limits and Wald test",
        "pooled wald": "Wald limits and test",
        "score": "Koopman score limits and test",
        "pooled score": "Mantel–Haenszel estimate with score limits and test",
        "mantel_haenszel": "Mantel–Haenszel estimate with Greenland–Robins limits",
        "mle": "maximum-likelihood estimate with Wald limits and test",
        "woolf": "Woolf's inverse-variance estimate with Wald limits and test",
    },
    "risk_difference": {
        "wald": "Wald limits and test",
        "newcombe": "Newcombe hybrid score limits and test",
        "score": "Miettinen–Nurminen score limits and test",
        "pooled score": "Mantel–Haenszel estimate with score limits and test",
        "mantel_haenszel": "Mantel–Haenszel estimate with Sato limits",
    },
    "models": {
        "logistic": "logistic regression",
        "conditional_logistic": "conditional logistic regression",
        "firth_logistic": "Firth's penalised logistic regression",
        "firth_conditional_logistic": "Firth's penalised conditional logistic regression",
        "poisson": "Poisson regression",
        "negative_binomial": "negative binomial regression",
        "ordinal": "proportional-odds logistic regression",
        "multinomial": "multinomial logistic regression",
        "linear": "linear regression",
        "cox": "Cox regression",
        "fine_gray": "Fine–Gray regression",
        "kaplan_meier": "Kaplan–Meier method",
        "reverse_kaplan_meier": "reverse Kaplan–Meier method",
        "aalen_johansen": "Aalen–Johansen method",
        "firth_poisson": "Firth's penalised Poisson regression",
        "odds_ratio_regression": "regression of the log odds ratio",
        "exposure_model": "Prentice's model of exposure",
        "firth_exposure_model": "Prentice's model of exposure with Firth's penalty",
    },
    "coefficients": {
        "wald": "Wald limits",
        "profile": "profile-likelihood limits",
        "penalized_profile": "a limit from Firth's penalised profile likelihood",
        "t": "t limits",
        "robust": "robust (HC0) limits",
        "cluster": "cluster-robust limits",
        "exact": "Wald limits from the conditional likelihood",
        "asymptotic": "Wald limits from the fitted tables",
    },
    "terms": {
        "f": "F test",
        "penalized_likelihood_ratio": "penalised likelihood-ratio test",
        "likelihood_ratio": "likelihood-ratio test",
        "wald": "Wald test",
        "d1": "pooled Wald test",
        "wald_f": "Wald F test",
        "htz": "small-sample (HTZ) Wald F test",
        "adjusted_wald": "design-adjusted Wald test",
        "score": "score test",
    },
    "splines": {
        "restricted_cubic": "a restricted cubic spline",
        "natural_cubic": "a natural cubic spline",
        "cyclic_cubic": "a cyclic cubic spline",
        "b_spline": "a B-spline",
        "polynomial": "a polynomial",
    },
    "to_event": {
        "robust": "robust limits",
        "cluster": "cluster-robust limits",
        "profile": "profile-likelihood limits",
        "log_log": "log-log limits",
        "log": "limits on the log scale",
        "wald": "Wald limits",
        "exact": "exact limits",
        "score": "score limits",
    },
    "imputers": {
        "pmm": "predictive mean matching",
        "logistic": "logistic regression",
        "ordinal": "proportional-odds logistic regression",
        "multinomial": "multinomial logistic regression",
    },
    "lonely": {
        "certainty": "Strata with one cluster add no variance.",
        "center": "Strata with one cluster are measured from the overall mean.",
    },
    "plans": {
        "fleiss": "Fleiss's formula",
        "noncentral_t": "noncentral t distribution",
        "schoenfeld": "Schoenfeld's formula",
        "wald": "Wald interval",
    },
    "periods": {
        "day": "days",
        "month": "months",
        "year": "years",
        "week": "ISO weeks, from Monday",
        "epiweek": "epidemiological weeks, from Sunday",
    },
    "correlations": {
        "exchangeable": "generalised estimating equations with an exchangeable correlation",
        "ar1": "generalised estimating equations with a first-order autoregressive correlation over {visit}",
    },
    "ties": {"efron": "Efron's method for ties", "breslow": "Breslow's method for ties"},
    "proportional_hazards": {"score": "Grambsch–Therneau test"},
    "proportional_odds": {"brant": "Brant's test", "brant_f": "Brant's test with a robust covariance"},
    "goodness_of_fit": {
        "deviance": "deviance test",
        "pearson": "Pearson's χ² test",
        "hosmer_lemeshow": "Hosmer–Lemeshow test",
    },
    # For the same rows where they have no p-value.
    "untested": {
        "deviance": "deviance",
        "pearson": "Pearson's χ² statistic",
        "hosmer_lemeshow": "Hosmer–Lemeshow statistic",
    },
    "any": {
        "design_based": "design-based limits",
        "robust": "robust limits",
        "satterthwaite": "bias-reduced (CR2) cluster-robust limits on Satterthwaite's degrees of freedom",
        "hc2": "t limits from heteroskedasticity-robust (HC2) errors",
        "design_rank": "design-based rank test",
        "rao_scott": "Rao–Scott test",
        "logit": "logit limits",
        "korn_graubard": "Korn–Graubard limits",
        "delong": "DeLong's limits and test",
        "logrank": "log-rank test",
        "mover": "MOVER limits",
        "delta": "delta-method limits",
        "gamma": "direct standardisation with Fay–Feuer gamma limits",
    },
    "mean": {"t": "t limits", "welch": "Welch's limits and test"},
    "adjusted": {
        "standardization": "standardisation by {model}",
        "ipw": "inverse-probability weighting by a logistic model of exposure",
        "doubly_robust": "doubly robust estimation by {model} and a logistic model of exposure",
    },
    "targets": {"everyone": "for the whole sample", "exposed": "for the exposed"},
    "rate": {
        "exact": "exact Poisson limits",
        "midp": "mid-p Poisson limits",
        "wald": "Wald limits on the log scale",
        "sampled_standard": "limits that allow for the standard's own sampling error",
    },
    "rate_ratio": {
        **_CONDITIONAL,
        "wald": "Wald limits and test",
        "score": "score limits and test",
        "mle": "maximum-likelihood estimate with Wald limits and test",
        "mantel_haenszel": "Mantel–Haenszel estimate with Greenland–Robins limits",
    },
    "rate_difference": {
        "wald": "Wald limits and test",
        "score": "Miettinen–Nurminen score limits and test",
        "mantel_haenszel": "Mantel–Haenszel estimate with Greenland–Robins limits",
    },
    "simultaneous": {"score": "Cornfield's simultaneous limits and test"},
    "paired": {
        "wald": "ratio of discordant pairs with Wald limits and test",
        "score": "ratio of discordant pairs with score limits and McNemar's test",
        "exact": "ratio of discordant pairs with exact limits and test",
        "midp": "ratio of discordant pairs with mid-p limits and test",
    },
    "time_trend": {
        "weighted": "weighted least squares with t limits that assume independent errors",
        "poisson": "quasi-Poisson regression with t limits that assume independent errors",
        "prais_winsten": "Prais–Winsten regression with t limits",
    },
    "kappa": {"wald": "Cohen's estimate with Fleiss–Cohen–Everitt limits and test"},
    "trend": {
        "mantel": "Mantel's extension test",
        "cochran_armitage": "Cochran–Armitage test",
        "exact": "exact permutation test",
        "monte_carlo": "Monte Carlo permutation test",
    },
    "effect_trend": {
        "score": "conditional score test",
        "exact": "exact conditional test",
        "monte_carlo": "Monte Carlo conditional test",
        "isotonic": "Paula's isotonic test",
        "isotonic_likelihood_ratio": "isotonic likelihood-ratio test",
    },
    "critical_region": {"randomized": "most powerful unbiased conditional test"},
    "total": _PARTITION,
    "association": {
        **_PARTITION,
        "score": "score test",
        "welch_t": "Welch's t-test",
        "welch_anova": "Welch's analysis of variance",
        "wilcoxon": "Wilcoxon rank-sum test",
        "wilcoxon_exact": "exact Wilcoxon rank-sum test",
        "kruskal_wallis": "Kruskal–Wallis test",
        "kruskal_wallis_monte_carlo": "Kruskal–Wallis test with a Monte Carlo p-value",
        "mean_score": "Cochran–Mantel–Haenszel mean score test",
        "correlation": "Cochran–Mantel–Haenszel correlation test",
        "pearson": "Pearson's χ² test",
        "yates": "Yates's χ² test",
        "likelihood_ratio": "likelihood-ratio χ² test",
        "neyman": "Neyman's χ² test",
        "fisher": "Fisher's exact test",
        "monte_carlo": "Monte Carlo test",
        "cmh": "Cochran–Mantel–Haenszel test",
    },
    "homogeneity": {
        **_PARTITION,
        "breslow_day": "Breslow–Day test",
        "score": "score test",
        "conditional_likelihood_ratio": "conditional likelihood-ratio test",
        "exact": "Zelen's exact test",
        "monte_carlo": "Monte Carlo version of Zelen's exact test",
        "zelen_asymptotic": "Zelen's asymptotic test",
        "tarone": "Breslow–Day test with Tarone's correction",
        "likelihood_ratio": "likelihood-ratio test",
    },
}


def quantity_of(measure: str, basis: str = "") -> Quantity:
    """A measure that is not ours, in a frame that a user has edited, is printed as it stands."""
    if measure == "interaction_contrast" and basis == "rate_ratio":
        return QUANTITIES["rate_difference"]._replace(title=QUANTITIES[measure].title)
    return QUANTITIES.get(measure) or Quantity(measure or "Estimate", measure, signed=True)


def method_name(method: str) -> str:
    return METHOD_NAMES.get(method, method.replace("_", " ").capitalize())


def description(family: str, method: str, pooled: bool = False) -> str:
    known = _DESCRIPTIONS["terms"] | _DESCRIPTIONS["any"] | _DESCRIPTIONS.get(family, {})
    return (pooled and known.get(f"pooled {method}")) or known.get(method, method.replace("_", " "))
