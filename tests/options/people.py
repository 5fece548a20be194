"""The simulated people that every call is run on, and the surveys of them."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.special import expit

import pandas_epi as pe

SIZE = 900
# The strata have unequal numbers of clusters, so that their factors n/(n − 1) differ.
STRATUM_OF_CLUSTER = pd.Series(["coast"] * 4 + ["inland"] * 2, index=list("ABCDEF"))
REPLICATE_SCALES = {"r0": 0.4, "r1": 0.2, "r2": 0.3}


def _simulate():
    rng = np.random.default_rng(20)
    cluster = rng.choice(len(STRATUM_OF_CLUSTER), SIZE, p=[0.12, 0.2, 0.15, 0.17, 0.2, 0.16])
    # Clusters differ in their risk, and in the effect of the exposure.
    shift = np.array([-0.6, 0.5, 0.1, -0.3, 0.4, -0.2])[cluster]
    effect = np.array([0.2, 1.1, 0.5, 0.9, 0.1, 0.8])[cluster]
    # No one in the south is in the first cluster, which a survey must still count.
    is_south = (rng.random(SIZE) < 0.5) & (cluster > 0)
    age, band = rng.normal(50, 10, SIZE), rng.choice(3, SIZE, p=[0.4, 0.35, 0.25])
    dose, is_male = rng.choice(3, SIZE, p=[0.45, 0.3, 0.25]), rng.random(SIZE) < 0.45
    is_exposed = rng.random(SIZE) < expit(-0.6 + (age - 50) / 20 + 0.3 * band + shift / 2)
    burden = shift + effect * is_exposed + (age - 50) / 25 + 0.25 * dose + 0.2 * band + 0.4 * is_south
    is_ill = rng.random(SIZE) < expit(burden - 1.4)
    level = np.exp(1 + burden / 4 + rng.normal(0, 0.35, SIZE))
    days = np.ceil(np.minimum(rng.exponential(9 * np.exp(-burden / 3)), 8)).astype(int)
    start = pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, 3 * 86_400, SIZE), unit="s")
    trials = rng.integers(1, 5, SIZE)
    # The weights depend on the outcomes, so an unweighted answer is far from the weighted one.
    weight = rng.integers(1, 12, SIZE) + 9 * (is_ill & is_exposed) + 5 * (level > 3.5) + 3 * (band == 0)
    columns = {
        "exposed": np.where(is_exposed, "yes", "no"),
        "dose": np.array(["0 mg", "5 mg", "10 mg"])[dose],
        "ill": is_ill * 1.0,
        "positive": (rng.random(SIZE) < 0.25 + 0.5 * is_ill) * 1.0,
        "smoker": (rng.random(SIZE) < 0.3 + 0.2 * is_ill) * 1.0,
        "level": level,
        "age": age,
        "band": band + 1.0,
        "sex": np.where(is_male, "male", "female"),
        "region": np.where(is_south, "south", "north"),
        "years": rng.gamma(4, 0.5, SIZE),
        "days": days,
        "entered": np.where(rng.random(SIZE) < 0.3, days // 2, 0),
        "fate": np.where(is_ill, "ill", rng.choice(["well", "died"], SIZE, p=[0.75, 0.25])),
        "trials": trials,
        "cases": rng.binomial(trials, expit(burden - 1.4)),
        "start": start,
        "end": start + pd.to_timedelta(rng.integers(1, 2000, SIZE), unit="D"),
        "n": rng.integers(0, 3, SIZE) + (is_ill & is_exposed),
        "site": STRATUM_OF_CLUSTER.index[cluster],
        "area": STRATUM_OF_CLUSTER.to_numpy()[cluster],
        "person": np.arange(SIZE),
        "w": 2 * weight,
    }
    # Each replicate multiplies a cluster's weights by ½, 1 or 1½, and all the weights stay whole.
    halves = np.array([[1, 3, 2, 3, 1, 2], [3, 2, 1, 1, 3, 1], [2, 1, 3, 3, 2, 1]])
    columns |= dict(zip(REPLICATE_SCALES, weight * halves[:, cluster], strict=True))
    columns["grade"] = np.digitize(burden + rng.logistic(size=SIZE), [0.2, 1.6]) + 1.0
    columns["visits"] = rng.poisson(rng.gamma(2, np.exp(burden / 3) * columns["years"] / 3)) * 1.0
    return pd.DataFrame(columns)


PEOPLE = _simulate()
CLUSTERED = pe.survey(PEOPLE, weights="w", strata="area", cluster="site")
UNCLUSTERED = pe.survey(PEOPLE, weights="w", strata="area")
REPLICATED = pe.survey(
    PEOPLE, weights="w", replicates=list(REPLICATE_SCALES), scale=list(REPLICATE_SCALES.values())
)
_GAPS = pd.DataFrame(np.random.default_rng(21).random(PEOPLE.shape) < 0.02, columns=PEOPLE.columns)


@cache
def with_gaps(*names):
    """Each column loses its own rows, so a call that overlooks one column's gaps is found out."""
    return PEOPLE.assign(**{name: PEOPLE[name].mask(_GAPS[name]) for name in names})
