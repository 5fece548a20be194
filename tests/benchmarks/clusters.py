"""Working correlations and Satterthwaite's limits: beside R, and as the rows and the clusters grow.

Usage for the growth alone, from the project's root: python -m tests.benchmarks.clusters
"""

import tracemalloc

import numpy as np
import pandas as pd
from scipy import special
from tabulate import tabulate

import pandas_epi as pe
from tests.benchmarks.job import InR, Job, best_time

TERMS = [f"x{at}" for at in range(9)]


def visits(rows, size):
    rng = np.random.default_rng(5)
    frame = pd.DataFrame(rng.normal(size=(rows, len(TERMS))), columns=TERMS)
    person = np.arange(rows) // size
    risk = special.expit(frame.sum(axis=1) / 5 + rng.normal(size=rows)[person])
    return frame.assign(person=person, visit=np.arange(rows) % size, y=(rng.random(rows) < risk) * 1)


def exchangeable():
    frame = visits(50_000, 5)
    fit = f"geeglm(y ~ {' + '.join(TERMS)}, binomial, d, id = person, corstr = 'exchangeable')"

    def ours():
        rows = pe.logistic(frame, "y", TERMS, cluster="person", correlation="exchangeable", method="wald")
        return rows[["coefficient", "std_error"]].to_numpy()

    return ours, InR(frame, f"as.matrix(summary({fit})$coefficients[, 1:2])", "library(geepack)")


# R's errors lack G/(G − 1), and its search stops at a change of 1e-4.
JOBS = [Job("Exchangeable logistic, 50,000 rows in clusters of 5", "R's geeglm", 4, exchangeable, 1e-3)]

_OPTIONS = {
    "satterthwaite": {"method": "satterthwaite"},
    "exchangeable": {"correlation": "exchangeable"},
    "ar1": {"correlation": "ar1", "visit": "visit"},
}


def _cost(frame, options):
    def run():
        return pe.logistic(frame, "y", TERMS, cluster="person", **options)

    seconds, _ = best_time(run, 1.0)
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([seconds, peak])


def growth():
    """Ten times the rows, in ten times the clusters or in clusters of ten times the size."""
    frames, lines = [visits(50_000, 5), visits(500_000, 5), visits(500_000, 50)], []
    for name, options in _OPTIONS.items():
        base, *larger = (_cost(frame, options) for frame in frames)
        lines.append([name, f"{base[0]:.2f}", *(f"{ratio:.1f}×" for cost in larger for ratio in cost / base)])
    headers = ["", "50,000 rows, s", "more clusters: time", "memory", "larger clusters: time", "memory"]
    print(tabulate(lines, headers, "github", disable_numparse=True))


if __name__ == "__main__":
    growth()
