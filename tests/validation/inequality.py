"""Coverage of the indices of inequality in simulated studies. Run with ``python -m tests.validation.inequality``."""

import numpy as np
import pandas as pd
from scipy.special import expit

import pandas_epi as pe

STUDIES, POPULATION = 1000, 1_000_000


def people(rng, size, outcome, cluster_sizes=None):
    """Five unequal classes, or an income for a cost. Clusters share half the variance of position."""
    sizes = np.ones(size, dtype=int) if cluster_sizes is None else np.resize(cluster_sizes, size)
    cluster = np.repeat(np.arange(size), sizes)
    status = (rng.normal(size=size)[cluster] + rng.normal(size=len(cluster))) / np.sqrt(2)
    shared, own = 0.4 * rng.normal(size=size)[cluster], rng.normal(size=len(cluster))
    chance = rng.random(len(cluster))
    values = {
        "no gradient": chance < expit(-1 + shared),
        "common event": chance < expit(-1 - 0.5 * status + shared),
        "steep gradient": chance < expit(-2 * status + shared),
        "rare event": chance < expit(-3.2 - 0.5 * status + shared),
        "measurement": 25 + 2 * status + 2 * shared + own * np.exp(0.3 * status),
        "skewed cost": np.exp(0.3 * status + shared + 0.7 * own + 1),
    }[outcome]
    position = status if outcome == "skewed cost" else np.digitize(status, [-0.6, 0.2, 0.8, 1.4])
    return pd.DataFrame({"position": position, "y": values * 1.0, "cluster": cluster})


def coverage(outcome, units, cluster_sizes=None, has_weights=False, **options):
    rng = np.random.default_rng(26)
    truth = pe.inequality(people(rng, POPULATION, outcome), "position", "y").set_index("measure").estimate
    frame = people(rng, STUDIES * units, outcome, cluster_sizes)
    frame["study"] = frame.cluster // units
    if has_weights:
        # Low positions and high outcomes are each sampled twice as often.
        frame["w"] = (1 + (frame.position > 1)) * (1 + (frame.y < frame.y.mean()))
        frame = frame[rng.random(len(frame)) < 1 / frame.w]
        options["survey"] = pe.survey(frame, weights="w", strata="study", cluster="cluster")
    elif cluster_sizes is not None:
        options["cluster"] = "cluster"
    found = pe.inequality(frame, "position", "y", by="study", **options).dropna(subset="conf_low")
    true = found.measure.map(truth)
    covers = ((found.conf_low <= true) & (true <= found.conf_high)).groupby(found.measure, sort=False).mean()
    return [f"{100 * each:.1f}" for each in (*covers[truth.index], (found.note != "").mean())]


UNEQUAL = [5, 10, 15, 30, 90]
DESIGNS = {
    "no gradient, 500 people": ("no gradient", 500),
    "common event, 500 people": ("common event", 500),
    "common event, 80 people": ("common event", 80),
    "steep gradient, 500 people": ("steep gradient", 500),
    "about 24 events in 500": ("rare event", 500),
    "about 10 events in 200": ("rare event", 200),
    "measurement with unequal variances, 500 people": ("measurement", 500),
    "the same, 50 people": ("measurement", 50),
    "the same, 20 people": ("measurement", 20),
    "skewed cost by income, 500 people": ("skewed cost", 500),
    "the same cost, 100 people": ("skewed cost", 100),
    "common event, 50 clusters of 20": ("common event", 50, [20]),
    "measurement, 50 clusters of 20": ("measurement", 50, [20]),
    "common event, 10 unequal clusters": ("common event", 10, UNEQUAL),
    "survey of 40 clusters, weights that follow the outcome": ("common event", 40, [40], True),
}
WITH_SATTERTHWAITE = {
    "common event, 10 unequal clusters": ("common event", 10, UNEQUAL),
    "measurement, 10 unequal clusters": ("measurement", 10, UNEQUAL),
    "measurement, 50 clusters of 20": ("measurement", 50, [20]),
}

if __name__ == "__main__":
    print("| design | slope | relative | concentration | rows with a caution |\n" + "| --- " * 5 + "|")
    for name, design in DESIGNS.items():
        print("|", " | ".join([name, *coverage(*design)]), "|", flush=True)
    for name, design in WITH_SATTERTHWAITE.items():
        print(
            f"| {name}, `satterthwaite` |",
            " | ".join(coverage(*design, method="satterthwaite")),
            "|",
            flush=True,
        )
