"""Coverage in stratified cluster samples, drawn from a simulated finite population.

Usage, from the project's root: python -m tests.validation.surveys [SAMPLES]
"""

import sys

import numpy as np
import pandas as pd
from scipy.special import expit
from tabulate import tabulate

import pandas_epi as pe

STRATA, CLUSTERS, PEOPLE, TAKEN = 25, 30, 80, 3
JOBS = {
    "prevalence": lambda frame, **more: pe.prevalence(frame, "y", **more),
    "prevalence ratio": lambda frame, **more: pe.prevalence_ratio(frame, "a", "y", **more),
    "odds ratio": lambda frame, **more: pe.odds_ratio(frame, "a", "y", **more),
    "logistic coefficient": lambda frame, **more: pe.logistic(frame, "y", ["x", "a"], **more),
    "Poisson coefficient": lambda frame, **more: pe.poisson(frame, "y", ["a", "x"], **more),
}
PARTS = ("everyone", "a tenth")


def population():
    rng, size = np.random.default_rng(0), STRATA * CLUSTERS * PEOPLE
    cluster = np.arange(size) // PEOPLE
    shared = rng.normal(0, 0.5, (3, STRATA * CLUSTERS))[:, cluster]
    x, a = rng.normal(shared[0]), rng.random(size) < expit(shared[1] - 0.3)
    y = rng.random(size) < expit(-1.3 + 0.6 * a + 0.4 * x + shared[2] + (cluster // CLUSTERS - 12) / 30)
    minority = rng.random(size) < expit(-2.3 + shared[1])
    return pd.DataFrame(
        {"h": cluster // CLUSTERS, "psu": cluster, "x": x, "a": a, "y": y, "minority": minority}
    )


def draw(everyone, rng):
    """Three clusters of each stratum, and within them more of the cases, so that the weights matter."""
    chosen = np.argsort(rng.random((STRATA, CLUSTERS)))[:, :TAKEN] + CLUSTERS * np.arange(STRATA)[:, None]
    frame = everyone.iloc[(chosen.reshape(-1, 1) * PEOPLE + np.arange(PEOPLE)).ravel()]
    chance = np.where(frame.y, 0.6, 0.4) * (0.7 + frame.h / 50)
    return frame.assign(w=CLUSTERS / TAKEN / chance)[rng.random(len(frame)) < chance]


def parts_of(frame):
    return dict(zip(PARTS, (frame, frame[frame.minority]), strict=True))


def coverage(samples, jobs=JOBS):
    everyone, rng = population(), np.random.default_rng(1)
    cases = [(job, part) for job in jobs for part in PARTS]
    truth = {(job, part): JOBS[job](parts_of(everyone)[part]).estimate.iloc[-1] for job, part in cases}
    hits = dict.fromkeys(cases, 0)
    for _ in range(samples):
        frame = draw(everyone, rng)
        survey = frame.epi.survey(weights="w", strata="h", cluster="psu")
        parts = parts_of(frame)
        for job, part in cases:
            row = JOBS[job](parts[part], survey=survey).iloc[-1]
            hits[job, part] += row.conf_low <= truth[job, part] <= row.conf_high
    return {case: count / samples for case, count in hits.items()}


if __name__ == "__main__":
    found = coverage(int(sys.argv[1]) if sys.argv[1:] else 2000)
    print(
        tabulate(
            [[job, *(f"{found[job, part]:.1%}" for part in PARTS)] for job in JOBS], ["", *PARTS], "github"
        )
    )
