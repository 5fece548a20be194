"""Benchmarks of surveys. Our time includes making the Survey, and R's leaves out its svydesign."""

import numpy as np
import pandas as pd
from scipy.special import expit

import pandas_epi as pe
from tests.benchmarks.job import InR, Job

NAMES = [f"x{at}" for at in range(5)]
DESIGN = """suppressMessages(library(survey))
    design <- svydesign(~psu, strata = ~stratum, weights = ~w, data = read.csv("d.csv"), nest = TRUE)"""


def sample(size=400_000):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(size, 5)), columns=NAMES)
    y = rng.random(size) < expit(-1.5 + frame @ np.linspace(-0.4, 0.4, 5))
    codes = {
        name: rng.integers(0, count, size) for name, count in (("stratum", 200), ("psu", 20), ("group", 50))
    }
    return frame.assign(y=y.astype(int), w=rng.lognormal(6, 0.7, size), **codes)


def declare(frame):
    return pe.survey(frame, weights="w", strata="stratum", cluster="psu")


def prevalence():
    frame = sample().drop(columns=NAMES)

    def ours():
        return pe.prevalence(frame, "y", by="group", survey=declare(frame))[
            ["estimate", "std_error"]
        ].to_numpy()

    return ours, InR(frame, "svyby(~y, ~group, design, svymean)[, 2:3]", DESIGN)


def logistic():
    frame = sample()

    def ours():
        return pe.logistic(frame, "y", NAMES, survey=declare(frame))[["coefficient", "std_error"]].to_numpy()

    model = f"svyglm(y ~ {' + '.join(NAMES)}, design, family = quasibinomial())"
    return ours, InR(frame, f"(function(fit) cbind(coef(fit), SE(fit)))({model})", DESIGN)


JOBS = [
    Job("survey prevalence in 50 groups, 400,000 rows", "R's svyby", 50, prevalence),
    Job("survey logistic, 400,000 rows, 5 terms", "R's svyglm", 5, logistic, 1e-4),
]
