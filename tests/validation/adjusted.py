"""The coverage and bias of adjusted effects, in simulated cohorts of 1,000.

Usage, from the project's root: python -m tests.validation.adjusted
"""

import numpy as np
import pandas as pd
from scipy import special

import pandas_epi as pe

SIZE, REPLICATES = 1000, 2000
METHODS = ("standardization", "ipw", "doubly_robust")
MEASURES = {"y": ["risk_difference", "risk_ratio"], "m": ["mean_difference"]}
RIGHT = ["z", "s", ("x", "z")]


def _bend(z):
    return z**2 - 4 / 3


def cohorts(replicates, size=SIZE, bend_exposure=0.0, bend_outcome=0.0):
    """Stacked under g, with each person's expected outcomes at both levels. A bend is one that the models lack."""
    rng, count = np.random.default_rng(0), replicates * size
    z, s = rng.uniform(-2, 2, count), rng.integers(0, 2, count)
    x = rng.binomial(1, special.expit(-0.8 + 0.5 * z + 0.5 * s + bend_exposure * _bend(z)))
    frame = pd.DataFrame({"g": np.arange(count) // size, "x": x, "z": z, "s": s})
    for level in (0, 1):
        frame[f"m{level}"] = (
            -1.2 + 0.6 * level + 0.6 * z - 0.4 * s + 0.2 * level * z + bend_outcome * _bend(z)
        )
        frame[f"y{level}"] = special.expit(frame[f"m{level}"])
    return frame.assign(
        y=rng.binomial(1, np.where(x, frame.y1, frame.y0)), m=rng.normal(np.where(x, frame.m1, frame.m0))
    )


def truth(frame, outcome, measure, target):
    people = frame[frame.x == 1] if target == "exposed" else frame
    unexposed, exposed = (people[f"{outcome}{level}"].mean() for level in (0, 1))
    return exposed / unexposed if measure == "risk_ratio" else exposed - unexposed


def coverage(frame, method, target):
    found = []
    for outcome, measures in MEASURES.items():
        result = pe.adjusted_effect(
            frame, "x", outcome, RIGHT, method=method, target=target, measure=measures, by="g"
        )
        for measure in measures:
            rows, true = result[result.measure == measure], truth(frame, outcome, measure, target)
            found.append(100 * ((rows.conf_low <= true) & (true <= rows.conf_high)).mean())
    return found


def bias(frame, method):
    """Of the risk difference, in percentage points, with its simulation error."""
    found = pe.adjusted_effect(
        frame, "x", "y", RIGHT, method=method, measure="risk_difference", by="g"
    ).estimate
    return 100 * (found.mean() - truth(frame, "y", "risk_difference", "everyone")), 100 * found.sem()


WRONG = {
    "neither": {},
    "outcome": {"bend_outcome": 0.7},
    "exposure": {"bend_exposure": 0.7},
    "both": {"bend_outcome": 0.7, "bend_exposure": 0.7},
}


def main():
    frame = cohorts(REPLICATES)
    print(
        "| method | target | risk difference | risk ratio | mean difference |", "| --- " * 5 + "|", sep="\n"
    )
    for method in METHODS:
        for target in ("everyone", "exposed"):
            figures = " | ".join(f"{each:.1f}" for each in coverage(frame, method, target))
            print(f"| {method} | {target} | {figures} |")
    print(f"\n| wrong model | {' | '.join(METHODS)} |", "| --- " * 4 + "|", sep="\n")
    for name, bends in WRONG.items():
        frame = cohorts(REPLICATES, **bends)
        figures = " | ".join(
            "{:.2f} ± {:.2f}".format(*bias(frame, method)).replace("-", "−") for method in METHODS
        )
        print(f"| {name} | {figures} |")


if __name__ == "__main__":
    main()
