"""Every table analysis with every method, as calls on a frame with x, y, s and g.

The yes/no columns t and u, and the person-time in years, are derived from those.
"""

import inspect
import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

import pandas_epi as pe
from pandas_epi.pipeline.tables.measures import MEASURES


@dataclass
class Call:
    name: str
    columns: tuple
    options: dict

    def __call__(self, frame, **more):
        x, s = frame.x.astype(float), frame.s.astype(float)
        frame = frame.assign(t=(x > 0) * 1, u=(s > 1) * 1, years=1 + x / 4 + s / 8)
        options = self.options | more
        if options.get("survey") is True:
            frame = frame.assign(w=1.5 + np.arange(len(frame)) % 7, psu=np.arange(len(frame)) % 9)
            options["survey"] = frame.epi.survey(weights="w", cluster="psu")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Separation", pe.EpiWarning)
            return getattr(frame.epi, self.name)(*self.columns, **options)

    def __str__(self):
        return "-".join(map(str, [self.name, *self.columns[2:], *self.options.values()]))

    @property
    def adds_up_time(self):
        is_to_event = "entry" in inspect.signature(getattr(pe, self.name)).parameters and self.name not in (
            "effect_table",
            "subgroups",
        )
        return "time" in self.options and not is_to_event and self.options.get("measure") != "hazard_ratio"

    def takes(self, keyword):
        return "time" not in self.options and keyword in inspect.signature(getattr(pe, self.name)).parameters


def cohort(seed, size=400):
    """Simulated people: a three-level exposure x, an outcome y, strata s and groups g."""
    rng = np.random.default_rng(seed)
    s, g = rng.integers(1, 4, size), rng.integers(0, 2, size)
    x = rng.binomial(2, 0.2 + 0.12 * s)
    return pd.DataFrame({"x": x, "y": rng.binomial(1, 0.1 + 0.12 * x + 0.06 * s), "s": s, "g": g})


def variants(name, columns, keyword, values, **options):
    return [Call(name, tuple(columns), {keyword: value, **options}) for value in values.split()]


EFFECT_METHODS = [
    (name, method, pooled)
    for name in ("odds_ratio", "risk_ratio", "risk_difference")
    for pooled in (False, True)
    for method in MEASURES[name].methods(pooled)
]
RATE_METHODS = [
    (name, method, pooled)
    for name in ("rate_ratio", "rate_difference")
    for pooled in (False, True)
    for method in MEASURES[name].methods(pooled)
]
MODEL_OPTIONS = ({}, {"method": "profile"}, {"firth": True}, {"cluster": "years"})
TIME = {"time": "years"}
STANDARD = {0: 0.0, 1: 0.5, 2: 0.3, 3: 0.2}
MEASURE_NAMES = "odds_ratio risk_ratio risk_difference"

CALLS = [
    *(
        Call(name, tuple("xys" if pooled else "xy"), {"method": method})
        for name, method, pooled in EFFECT_METHODS
    ),
    Call("prevalence_ratio", tuple("xy"), {}),
    Call("prevalence_difference", tuple("xys"), {}),
    Call("prevalence", tuple("y"), {}),
    Call("counts", tuple("xys"), {}),
    *variants("risk", "y", "method", "wilson exact midp wald"),
    *variants(
        "association_test",
        "xy",
        "method",
        "pearson likelihood_ratio neyman fisher cmh mean_score correlation",
    ),
    *variants("association_test", "xy", "method", "monte_carlo", draws=200),
    *variants("association_test", "xys", "method", "cmh mean_score correlation fisher"),
    *variants("association_test", "xys", "method", "monte_carlo", draws=200),
    *variants("homogeneity_test", "xys", "method", " ".join([*MEASURES["odds_ratio"].homogeneity, "exact"])),
    *variants("homogeneity_test", "xys", "method", "monte_carlo", draws=200),
    *variants("homogeneity_test", "xys", "method", "woolf likelihood_ratio", measure="risk_ratio"),
    *variants("homogeneity_test", "xys", "method", "woolf likelihood_ratio", measure="risk_difference"),
    *variants("chi_square_partition", "xys", "measure", "odds_ratio standardized_difference"),
    *variants("trend_test", "xy", "method", "mantel cochran_armitage exact"),
    *variants("trend_test", "xys", "method", "exact monte_carlo", draws=200),
    *variants("trend_test", "xys", "scores", "rank pooled_rank"),
    *variants("effect_trend_test", "xys", "method", "score exact monte_carlo", draws=200),
    *variants("confounding", "xys", "measure", MEASURE_NAMES),
    *variants("confounding", "xys", "method", "fisher"),
    *variants("matched", "xys", "method", "exact midp mantel_haenszel"),
    *variants("critical_region", "xys", "alternative", "two-sided less", against=2),
    *variants("mcnemar", "ty", "method", "score exact midp"),
    *variants("diagnostic_accuracy", "ty", "method", "wilson exact"),
    Call("diagnostic_accuracy", tuple("ty"), {"prevalence": 0.02}),
    Call("kappa", tuple("ty"), {}),
    *variants("kappa", "xy", "weighting", "linear quadratic"),
    *(
        Call(name, tuple("xys" if pooled else "xy"), {"method": method, **TIME})
        for name, method, pooled in RATE_METHODS
    ),
    *variants("rate", "y", "method", "exact midp wald", per=1000, **TIME),
    *variants("mantel_haenszel", "xys", "measure", "rate_ratio rate_difference", per=100, **TIME),
    *variants("stratified", "xys", "measure", "rate_ratio rate_difference", per=100, **TIME),
    *variants(
        "homogeneity_test", "xys", "method", "woolf likelihood_ratio exact monte_carlo", draws=200, **TIME
    ),
    *variants("homogeneity_test", "xys", "method", "likelihood_ratio", measure="rate_difference", **TIME),
    *variants("trend_test", "xys", "method", "mantel exact monte_carlo", draws=200, **TIME),
    *variants(
        "effect_trend_test",
        "xys",
        "method",
        "score exact isotonic isotonic_likelihood_ratio",
        alternative="less",
        **TIME,
    ),
    *variants("effect_trend_test", "xys", "method", "isotonic_likelihood_ratio", alternative="greater"),
    *(Call(name, tuple("xys"), TIME) for name in ("critical_region", "confounding", "summary", "impact")),
    *variants("impact", "xy", "design", "cohort case_control cross_sectional"),
    *variants("impact", "xys", "design", "trial"),
    *variants("relative_difference", "xy", "model", "harmful protective graded"),
    *variants("relative_difference", "xy", "model", "reversal", former=1),
    *variants("interaction", "tuy", "design", "cohort case_control"),
    Call("interaction", tuple("tuy"), TIME),
    Call("inequality", tuple("xy"), {}),
    Call("absolute_risk", tuple("xy"), {"population_risk": 0.01}),
    *(
        Call(name, tuple("ys"), {"standard": STANDARD, **more})
        for name in ("standardize", "smr")
        for more in ({}, TIME)
    ),
    *(Call("logistic", ("y", ["x", "s"]), {"categorical": "x"} | more) for more in MODEL_OPTIONS),
    *(Call("poisson", ("y", ["x", "s"]), more) for more in ({}, TIME)),
    *(Call(name, ("y", ["x", "s"]), {}) for name in ("ordinal", "multinomial", "negative_binomial")),
    Call("negative_binomial", ("y", ["x", "s"]), TIME),
    Call("logistic", ("y", "x"), {"strata": "s"}),
    Call("logistic", ("y",), {"formula": "x + log(s)"}),
    *variants("odds_ratio_regression", "tyss", "method", "exact asymptotic"),
    Call("exposure_model", tuple("ty"), {"modifiers": "s"}),
    *variants(
        "effect_table",
        ("x", "y"),
        "measure",
        "odds_ratio risk_ratio",
        adjust="s",
        categorical="x",
        p_values=("overall", "trend"),
    ),
    *variants(
        "effect_table",
        ("x", "y"),
        "measure",
        "odds_ratio risk_difference",
        adjust="s",
        method="mantel_haenszel",
        p_values="trend",
    ),
    Call("effect_table", ("t", "y"), {"adjust": "s", **TIME}),
    Call(
        "effect_table",
        ("x", "y"),
        {"adjust": "s", "measure": "risk_difference", "method": "model", "p_values": "trend"},
    ),
    *variants("adjusted_effect", "tys", "method", "standardization ipw doubly_robust"),
    Call("adjusted_effect", tuple("xys"), {"target": "exposed", "cluster": "years"}),
    Call("balance", ("t", ["s", "y"]), {}),
    Call("mean", tuple("y"), {}),
    Call("mean_difference", tuple("xy"), {}),
    Call("linear", ("y", ["x", "s"]), {"categorical": "x"}),
    *variants("survival", "y", "method", "log_log log wald", at=[1.3, 1.6], **TIME),
    Call("survival_time", tuple("y"), {"at": 1.5, **TIME}),
    Call("survival_effect", tuple("xy"), {"at": 1.25, **TIME}),
    Call("logrank_test", tuple("ty"), TIME),
    Call("logrank_test", tuple("xyu"), {"scores": "values", **TIME}),
    *(
        Call("cox", ("y", ["t", "u"]), TIME | more)
        for more in ({}, {"method": "profile"}, {"ties": "breslow", "cluster": "s"}, {"strata": "x"})
    ),
    Call("effect_table", ("t", "y"), {"adjust": "u", "measure": "hazard_ratio", "p_values": "trend", **TIME}),
    *variants("subgroups", "tyu", "measure", "odds_ratio risk_difference"),
    Call("subgroups", tuple("tyu"), {"measure": "risk_ratio", "adjust": "s"}),
    Call("auc", (["x", "s"], "y"), {}),
    Call("compare_strata", tuple("xys"), {}),
    Call("simultaneous_odds_ratios", tuple("xy"), {}),
    *variants("mantel_haenszel", "xys", "measure", MEASURE_NAMES),
    *variants("stratified", "xys", "measure", MEASURE_NAMES),
    *variants("summary", "xy", "design", "cohort case_control cross_sectional poisson"),
    *variants("summary", "xys", "design", "trial"),
]
# One method of each call, with and without person-time, strata and each measure.
ONE_OF_EACH = list(
    {
        (call.name, len(call.columns), "time" in call.options, call.options.get("measure")): call
        for call in CALLS
    }.values()
)
# With those whose results are not a row for each comparison.
EVERY_CALL = [
    *CALLS,
    Call("crosstab", tuple("xys"), {}),
    Call("table_one", (["x", "y"],), {"p_values": True}),
    Call("missing_values", (["x", "y"],), {}),
    Call("roc", ("x", "y"), {}),
    Call("time_trend", tuple("ys"), {}),
    Call("dose_response", ("s", "y"), {"knots": (1, 2, 3), "at": 3}),
]

# One or more for each call that takes a survey.
SURVEY_CALLS = [
    *variants("prevalence", "y", "method", "logit korn_graubard wald"),
    Call("risk", tuple("y"), {"null": 0.3}),
    *(
        Call(name, tuple("xy"), {})
        for name in [*MEASURE_NAMES.split(), "prevalence_ratio", "prevalence_difference"]
    ),
    *(Call(name, tuple("xy"), {}) for name in ("association_test", "counts")),
    Call("standardize", tuple("ys"), {"standard": STANDARD}),
    Call("inequality", tuple("xy"), {}),
    Call("mean", ("years",), {}),
    Call("mean_difference", ("y", "years"), {}),
    *(Call(name, ("y", ["x", "s"]), {"categorical": "x"}) for name in ("logistic", "poisson", "linear")),
    *(Call(name, ("y", ["t", "u"]), TIME) for name in ("poisson", "cox")),
    Call("survival", tuple("y"), {"at": [1.3, 1.6], **TIME}),
    *variants("adjusted_effect", "tys", "method", "standardization ipw doubly_robust"),
    *variants(
        "effect_table",
        "xy",
        "measure",
        MEASURE_NAMES,
        adjust="s",
        categorical="x",
        p_values=("overall", "trend"),
    ),
    *variants("subgroups", "tyu", "measure", MEASURE_NAMES),
    Call("dose_response", ("s", "y"), {"knots": (1, 2, 3), "at": 3}),
    *variants("effect_table", "ty", "measure", "rate_ratio hazard_ratio", adjust="u", **TIME),
]

PLANS = {
    "risks": {"risk_ref": 0.1, "risk_ratio": 2, "power": 0.8},
    "case_control": {"exposed_controls": 0.3, "odds_ratio": 2, "power": 0.8},
    "means": {"difference": 1, "sd": 2, "power": 0.8},
    "hazards": {"hazard_ratio": 0.7, "risk": 0.3, "power": 0.8},
    "prevalence": {"expected": 0.2, "margin": 0.05},
}
