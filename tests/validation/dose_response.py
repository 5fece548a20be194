"""The size of a dose-response curve's two tests, and the coverage of its band.

Many simulated studies are analysed in one call, each as a ``by`` group. From the project's root:
python -m tests.validation.dose_response [design ...]
"""

import sys
import warnings

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import expit

import pandas_epi as pe

# The exposure is skewed. Its knots are the population's, so that one spline is the truth in every study.
EXPOSURE = stats.gamma(4)
KNOTS = EXPOSURE.ppf([0.05, 0.35, 0.65, 0.95]).tolist()
REFERENCE, AT = EXPOSURE.median(), EXPOSURE.ppf([0.025, 0.1, 0.3, 0.7, 0.9, 0.975])
# The people in a study, a scale for their risk, and their clusters.
DESIGNS = {
    "1,000 people": (1000, 1.0, 0),
    "200 people": (200, 1.0, 0),
    "1,000 people, 30 events": (1000, 0.15, 0),
    "30 clusters": (900, 1.0, 30),
    "30 clusters, satterthwaite": (900, 1.0, 30),
}
# Where events are few, there is time for more studies than the usual 500.
STUDIES = {"200 people": 1000, "1,000 people, 30 events": 1000}
MEASURES = {
    "odds_ratio": {},
    "risk_ratio": {},
    "rate_ratio": {"time": "t"},
    "hazard_ratio": {"time": "t"},
    "mean_difference": {},
}


def _curved(x):
    first, _, third, last = (np.maximum(x - knot, 0) ** 3 for knot in KNOTS)
    gap = KNOTS[3] - KNOTS[2]
    return -0.15 * x + 0.0045 * (
        first - third * (KNOTS[3] - KNOTS[0]) / gap + last * (KNOTS[2] - KNOTS[0]) / gap
    )


SHAPES = {"flat": np.zeros_like, "straight": lambda x: 0.08 * x, "curved": _curved}


def studies(count, design, measure, shape, seed):
    """The confounder z goes with the exposure, and a measured outcome's variance grows with it.

    A cluster shares part of its exposure. Its effect on the outcome multiplies the risk or adds to the mean, so that
    the curve over all clusters is the curve within one.
    """
    people, scale, clusters = DESIGNS[design]
    rng, size = np.random.default_rng(seed), count * people
    cluster = np.arange(size) // (people // clusters) if clusters else np.arange(size)
    shared, effect = rng.normal(size=(2, cluster[-1] + 1))[:, cluster]
    score = 0.5 * shared + np.sqrt(0.75) * rng.normal(size=size)
    x, z = EXPOSURE.ppf(stats.norm.cdf(score)), rng.random(size) < expit(score)
    link, frailty = (
        SHAPES[shape](x) - SHAPES[shape](REFERENCE) + 0.4 * z,
        1 + 0.4 * np.sign(effect) * bool(clusters),
    )
    t, risk = np.ones(size), 0.15 * scale * np.exp(link)
    if measure == "mean_difference":
        y = link + frailty + rng.normal(size=size) * (0.4 + 0.15 * x)
    elif measure in ("odds_ratio", "risk_ratio"):
        chance = risk / (1 + risk) if measure == "odds_ratio" else risk
        # This leaves each person's chance, over all clusters, as it is.
        y = rng.random(size) < chance + (frailty - 1) * np.minimum(chance, 1 - chance)
    else:
        t = np.minimum(rng.exponential(1 / (risk * frailty)), 1)
        y = t < 1
    return pd.DataFrame(
        {"study": np.arange(size) // people, "cluster": cluster, "x": x, "z": z, "y": y, "t": t}
    )


def analysed(count, design, measure, shape, seed=0, **options):
    options |= MEASURES[measure] | ({"cluster": "cluster"} if DESIGNS[design][2] else {})
    options |= {"method": "satterthwaite"} if "satterthwaite" in design else {}
    frame = studies(count, design, measure, shape, seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pe.EpiWarning)
        return pe.dose_response(
            frame,
            "x",
            "y",
            "z",
            measure=measure,
            knots=KNOTS,
            reference=REFERENCE,
            at=AT,
            by="study",
            **options,
        )


def size_of(test, found):
    return 100 * (found.groupby("study")[test].first().dropna() < 0.05).mean()


def coverage_of(found, shape):
    """At each value, of the studies that have limits there."""
    truth = SHAPES[shape](found.exposure_value) - SHAPES[shape](REFERENCE)
    truth = truth if found.measure[0] == "mean_difference" else np.exp(truth)
    covers = (found.conf_low <= truth) & (truth <= found.conf_high)
    return 100 * covers[found.conf_low.notna()].groupby(found.exposure_value).mean()


def main(designs):
    print(
        "| design | measure | overall test, % | non-linearity, % | band's coverage, % |\n"
        + "| --- " * 5
        + "|"
    )
    for design in designs:
        count = STUDIES.get(design, 500)
        for measure in MEASURES:
            if measure == "mean_difference" and DESIGNS[design][1] < 1:
                continue
            flat, straight, curved = (
                analysed(count, design, measure, shape, seed) for seed, shape in enumerate(SHAPES)
            )
            sizes = size_of("overall_p_value", flat), size_of("nonlinearity_p_value", straight)
            covered = coverage_of(curved, "curved")
            print(
                f"| {design} | {measure} | {sizes[0]:.1f} | {sizes[1]:.1f} | {covered.min():.0f}–{covered.max():.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1:] or DESIGNS)
