"""The size of the tests of interaction and of joint tests, and coverage in the small domains of replicate designs.

Many simulated studies are analysed in one call, each as a ``by`` group.
"""

import numpy as np
import pandas as pd
from scipy.linalg import hadamard
from scipy.special import expit

import pandas_epi as pe

PEOPLE, CLUSTERS = 600, 20
OUTCOMES = {
    "odds_ratio": ("y", {}),
    "risk_ratio": ("y", {}),
    "risk_difference": ("y", {}),
    "rate_ratio": ("event", {"time": "t"}),
    "rate_difference": ("event", {"time": "t"}),
    "hazard_ratio": ("event", {"time": "t"}),
    "mean_difference": ("v", {}),
}
MODELS = {
    "logistic": ("y", {}),
    "poisson": ("y", {}),
    "cox": ("event", {"time": "t"}),
    "linear": ("v", {}),
}
SAMPLINGS = ("independent", "20 clusters", "survey", "replicates")
CLUSTER_TRIALS = {
    "2 of 20": [20] * 2,
    "4 of 20": [20] * 4,
    "5 of 8": [8] * 5,
    "10 of 6": [6] * 10,
    "56 and 4": [56, 4],
}


def studies(count, is_clustered, seed=0):
    """Nothing depends on x or on arm. The confounder z acts differently in each of the four subgroups k, which also
    differ in their baselines and variances.
    """
    random, size = np.random.default_rng(seed), count * PEOPLE
    study, psu = np.arange(size) // PEOPLE, np.arange(size) % CLUSTERS
    shared = random.normal(0, 0.5 * is_clustered, (2, count * CLUSTERS))[:, study * CLUSTERS + psu]
    k, z = random.choice(4, size, p=[0.35, 0.25, 0.2, 0.2]), random.integers(0, 2, size)
    x = random.random(size) < expit(1.5 * z - 1 + shared[0])
    eta = np.array([1.0, 0.0, -1.0, 0.5])[k] * (z - 0.5) + np.array([0.0, -0.4, 0.4, 0.0])[k] + shared[1]
    onset, lost = random.exponential(np.exp(-eta)), random.uniform(0.5, 3, size)
    arm = random.choice(list("abcde"), size, p=[0.4, 0.15, 0.15, 0.15, 0.15])
    frame = pd.DataFrame({"study": study, "psu": psu, "h": psu // 2, "k": k, "z": z, "x": x, "arm": arm})
    return frame.assign(
        y=random.random(size) < expit(eta - 0.3),
        t=np.minimum(onset, lost),
        event=onset < lost,
        v=eta + random.normal(size=size) * (1 + k / 2) * (1 + 0.5 * x) * (1.5 - 0.7 * (arm == "a")),
        w=random.uniform(1, 3, size),
    )


def with_fay(frame, strata):
    """Fay's replicates for strata of two clusters."""
    size = 2 ** int(strata).bit_length()
    signs = hadamard(size)[:, 1:][:, frame.h] * np.where(frame.psu % 2, 1, -1)
    weights = {f"r{at}": frame.w * (1 + sign / 2) for at, sign in enumerate(signs)}
    frame = frame.assign(**weights)
    return frame, frame.epi.survey(weights="w", replicates=list(weights), scale=4 / size)


def sampled(count, sampling):
    frame = studies(count, sampling != "independent")
    if sampling == "replicates":
        frame, survey = with_fay(frame, CLUSTERS // 2)
        return frame, {"survey": survey}
    if sampling == "survey":
        return frame, {"survey": frame.epi.survey(weights="w", strata="h", cluster="psu")}
    return frame, {} if sampling == "independent" else {"cluster": "psu"}


def interaction_p_values(measure, sampling, count):
    (outcome, options), (frame, design) = OUTCOMES[measure], sampled(count, sampling)
    rows = pe.subgroups(
        frame, "x", outcome, "k", measure=measure, adjust="z", by="study", **options, **design
    )
    return rows.query("stratum == '0'").interaction_p_value


def cluster_trial_size(clusters_in_subgroups, count, method=None):
    """Arms and subgroups are both of whole clusters, of 10 people each, with an intraclass correlation of 0.5."""
    random, subgroup = (
        np.random.default_rng(0),
        np.repeat(*zip(*enumerate(clusters_in_subgroups), strict=True)),
    )
    study, psu = np.divmod(np.arange(count * len(subgroup)).repeat(10), len(subgroup))
    v = random.normal(size=(count, len(subgroup)))[study, psu] + random.normal(size=len(psu))
    frame = pd.DataFrame({"study": study, "psu": psu, "x": psu % 2, "k": subgroup[psu], "v": v})
    rows = pe.subgroups(
        frame, "x", "v", "k", measure="mean_difference", cluster="psu", by="study", method=method
    )
    return 100 * (rows.query("stratum == '0'").interaction_p_value.dropna() < 0.05).mean()


def joint_p_values(model, sampling, count):
    (outcome, options), (frame, design) = MODELS[model], sampled(count, sampling)
    options = options | ({"robust": True} if model == "linear" else {})
    terms = ["k", "z", ("k", "z"), "arm"]
    fit = getattr(pe.fit, model)(frame, outcome, terms, categorical="k", by="study", **options, **design)
    return fit.test("arm").p_value


def size_lines(p_values, names, count):
    """The percentage of true nulls rejected at 5%, under each way of sampling."""

    def size(name, sampling):
        try:
            return f"{100 * (p_values(name, sampling, count).dropna() < 0.05).mean():.1f}"
        except pe.InputError:
            return "refused"

    return [(name, *(size(name, sampling) for sampling in SAMPLINGS)) for name in names]


def domain_coverage(strata_in_domain, count, strata=30):
    """Of a mean and of a difference whose true values are 0, in a domain that lies in a few of the strata."""
    random, size = np.random.default_rng(0), 2 * strata_in_domain * 15
    study, psu = np.divmod(np.arange(count * size), size)
    psu //= 15
    v = random.normal(size=(count, 2 * strata))[study, psu] + random.normal(size=len(psu))
    frame = pd.DataFrame({"study": study, "psu": psu, "h": psu // 2, "w": 1.0, "v": v})
    frame, survey = with_fay(frame.assign(x=random.random(len(psu)) < 0.5), strata)
    results = (
        pe.mean(frame, "v", by="study", survey=survey),
        pe.mean_difference(frame, "x", "v", by="study", survey=survey),
    )
    return [f"{100 * (each.conf_low * each.conf_high <= 0).mean():.1f}" for each in results]
