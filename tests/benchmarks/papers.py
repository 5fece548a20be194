"""Benchmarks of a paper's tables and of many small models."""

import numpy as np
import pandas as pd
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy.special import expit

import pandas_epi as pe
from tests.benchmarks.job import Job
from tests.benchmarks.models import coefficients, continuous_frame

NUMBERS, CATEGORIES = ["age", "bmi", "lab"], ["sex", "smoking", "region"]


def cohort(size=1_000_000):
    """Whole years of age, BMI to one decimal, and a skewed laboratory value that never repeats."""
    rng = np.random.default_rng(0)
    codes = {name: rng.integers(0, count, size) for name, count in zip(CATEGORIES, (2, 3, 5), strict=True)}
    frame = pd.DataFrame(
        {name: pd.Categorical.from_codes(own, [*"abcde"][: own.max() + 1]) for name, own in codes.items()}
    )
    frame = frame.assign(
        age=rng.integers(18, 90, size), bmi=rng.normal(27, 4, size).round(1), lab=rng.lognormal(0, 1, size)
    )
    risk = expit(-4 + 0.03 * frame.age + 0.02 * frame.bmi + 0.3 * codes["smoking"])
    return frame.assign(arm=rng.integers(0, 2, size), y=(rng.random(size) < risk).astype(int))


def table_one():
    """The peer makes no tests."""
    frame = cohort()

    def ours():
        result = pe.table_one(frame, NUMBERS + CATEGORIES, by="arm", p_values=True).query("kind == 'group'")
        return [*result["median"].dropna(), *result["count"][result.measure == "count"]]

    def peer():
        described = frame.groupby("arm")[NUMBERS].describe()
        tables = [pd.crosstab(frame.arm, frame[name]) for name in CATEGORIES]
        return [
            *np.ravel([described[name, "50%"] for name in NUMBERS]),
            *np.concatenate([np.ravel(each) for each in tables]),
        ]

    return ours, peer


def table_two():
    frame = cohort()

    def ours():
        return (
            pe.effect_table(frame, CATEGORIES, "y", adjust=["age", "bmi"])
            .dropna(subset="conf_low")
            .estimate.tolist()
        )

    def peer():
        fits = [
            (name, smf.logit(f"y ~ {name}{more}", frame).fit(disp=0))
            for name in CATEGORIES
            for more in ("", " + age + bmi")
        ]
        return np.exp(np.concatenate([fit.params.filter(like=name) for name, fit in fits]))

    return ours, peer


def profile_limits():
    """The peer is the same model with Wald's limits."""
    frame, names = continuous_frame()
    return [
        lambda method=method: coefficients(pe.logistic(frame, "y", names[:4], method=method))
        for method in ("profile", "wald")
    ]


def many_groups():
    frame, names = continuous_frame()
    frame["g"], names = frame.index % 1000, names[:3]

    def peer():
        fits = (sm.Logit(own.y, sm.add_constant(own[names])).fit(disp=0) for _, own in frame.groupby("g"))
        return np.vstack([np.column_stack([fit.params, fit.bse]) for fit in fits])

    return lambda: coefficients(pe.logistic(frame, "y", names, by="g")), peer


JOBS = [
    Job("Table 1 with tests, 1M rows, 6 columns", "describe + crosstab", 1, table_one),
    Job("Table 2 of three exposures, 1M rows", "six statsmodels fits", 20, table_two, 1e-6),
    Job("profile limits, 1M rows, 4 terms", "our own Wald limits", 1 / 10, profile_limits),
    Job("logistic with by= 1,000 groups", "statsmodels in a loop", 3, many_groups, 1e-6),
]
