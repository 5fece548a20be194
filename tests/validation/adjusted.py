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
_BOTH_BEND = {"bend_exposure": 0.7, "bend_outcome": (0.7, 0.7)}
# The truth, and the formula that is fitted. Terms with x are in the model of the outcome alone.
WRONG = {
    "outcome": ({"bend_outcome": (-1.0, 1.5)}, "z + s"),
    "exposure": (_BOTH_BEND, "s + x * z + I(x * z**2) + I((1 - x) * z**2)"),
    "both": (_BOTH_BEND, "s + x * z"),
}


def cohorts(replicates, size=SIZE, bend_exposure=0.0, bend_outcome=(0.0, 0.0)):
    """Stacked under g, with each person's expected outcomes at both levels. A bend is a multiple of z²."""
    rng, count = np.random.default_rng(0), replicates * size
    z, s = rng.uniform(-2, 2, count), rng.integers(0, 2, count)
    bend = z**2 - 4 / 3
    x = rng.binomial(1, special.expit(-0.8 + 0.5 * z + 0.5 * s + bend_exposure * bend))
    frame = pd.DataFrame({"g": np.arange(count) // size, "x": x, "z": z, "s": s})
    for level in (0, 1):
        frame[f"m{level}"] = (
            -1.2 + 0.6 * level + 0.6 * z - 0.4 * s + 0.2 * level * z + bend_outcome[level] * bend
        )
        frame[f"y{level}"] = special.expit(frame[f"m{level}"])
    events, measured = (np.where(x, frame[f"{name}1"], frame[f"{name}0"]) for name in "ym")
    return frame.assign(y=rng.binomial(1, events), m=rng.normal(measured))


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


def bias(wrong, method, replicates, size=SIZE):
    """Of the risk difference, in percentage points, with its simulation error."""
    bends, formula = WRONG[wrong]
    frame = cohorts(replicates, size, **bends)
    result = pe.adjusted_effect(
        frame, "x", "y", formula=formula, method=method, measure="risk_difference", by="g"
    )
    return 100 * (
        result.estimate.mean() - truth(frame, "y", "risk_difference", "everyone")
    ), 100 * result.estimate.sem()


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
    for name in WRONG:
        figures = " | ".join(
            "{:.2f} ± {:.2f}".format(*bias(name, method, REPLICATES // 4)).replace("-", "−")
            for method in METHODS
        )
        print(f"| {name} | {figures} |")


if __name__ == "__main__":
    main()
