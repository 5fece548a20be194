"""The size of pooled tests and the coverage of pooled limits, in simulated studies of 400 people.

Usage, from the project's root: python -m tests.validation.pooling [studies]

Three columns are each missing in about 30% of people, more often among the ill. None of them has any effect.
"""

import sys
import warnings

import numpy as np
import pandas as pd
from scipy import special
from tabulate import tabulate

import pandas_epi as pe

PEOPLE = 400


def imputed_studies(count):
    rng, size = np.random.default_rng(25), count * PEOPLE
    age, treated = rng.normal(size=size), rng.random(size) < 0.5
    ill = rng.random(size) < special.expit(-0.7 + 0.6 * age + 0.5 * treated)
    frame = pd.DataFrame(
        {
            "study": np.arange(size) // PEOPLE,
            "age": age,
            "treated": treated,
            "ill": ill,
            "smoker": (rng.random(size) < 0.3) * 1.0,
            "region": rng.choice(list("abcd"), size),
            "marker": rng.normal(size=size) + age / 2,
        }
    )
    for name in ("smoker", "region", "marker"):
        frame[name] = frame[name].mask(rng.random(size) < 0.22 + 0.2 * ill)
    return frame.epi.impute(
        ["smoker", "region", "marker", "age"], outcome="ill", by=["study", "treated"], m=20, iterations=5
    )


def figures(imputed):
    epi, each = imputed.epi, {"by": "study"}
    model = epi.fit.logistic("ill", ["treated", "age", "region", "marker"], **each)
    curve = epi.dose_response("marker", "ill", ["age", "treated"], at=1, **each)
    subgroups = epi.subgroups("treated", "ill", ["smoker", "region"], adjust="age", **each)
    p_values = {
        "a risk ratio": epi.risk_ratio("smoker", "ill", **each).p_value,
        "a model's coefficient": model.tidy(terms="marker").p_value,
        "a model's test of 4 levels, D1": model.test("region").p_value,
        "a whole curve, D1": curve.overall_p_value,
        "association with 4 levels, D2": epi.association_test("region", "ill", **each).p_value,
        "homogeneity across 4 strata, D2": epi.homogeneity_test("treated", "ill", "region", **each).p_value,
        "interaction with 2 imputed subgroups": subgroups.query("strata == 'smoker'").interaction_p_value,
        "interaction with 4 imputed subgroups": subgroups.query("strata == 'region'").interaction_p_value,
    }
    lines = [(name, 100 * (own.dropna() < 0.05).mean()) for name, own in p_values.items()]
    share = epi.prevalence("smoker", **each)
    return [
        *lines,
        ("limits of a prevalence that miss", 100 * ((share.conf_low > 0.3) | (share.conf_high < 0.3)).mean()),
    ]


if __name__ == "__main__":
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pe.EpiWarning)
        found = figures(imputed_studies(int(sys.argv[1]) if sys.argv[1:] else 500))
    print(tabulate(found, ["pooled test", "rejected, %"], "github", floatfmt=".1f"))
