"""A simulated sample under five designs, and what R's survey gives for a subpopulation of it."""

import json

from tests.helpers import DATA, read

SAMPLE = read("simulated_sample")
_HALVES = [name for name in SAMPLE if name.startswith("half")]
SAMPLE = SAMPLE.assign(
    **{f"brr{at}": SAMPLE.w * 2 * SAMPLE[name] for at, name in enumerate(_HALVES)},
    **{f"fay{at}": SAMPLE.w * (0.3 + 1.4 * SAMPLE[name]) for at, name in enumerate(_HALVES)},
).drop(columns=_HALVES)
DOMAIN = SAMPLE.query("domain == 1")
IN_R = json.loads((DATA.parent / "surveys_from_r.json").read_text())
NESTED = {"weights": "w", "strata": "stratum", "cluster": "psu"}
DESIGNS = {
    "linear": SAMPLE.epi.survey(**NESTED),
    "finite": SAMPLE.epi.survey(**NESTED, population="psus"),
    "people": SAMPLE.epi.survey(weights="w", strata="stratum"),
    "brr": SAMPLE.epi.survey(
        weights="w", replicates=SAMPLE.filter(like="brr").columns, scale=1 / len(_HALVES)
    ),
    "fay": SAMPLE.epi.survey(
        weights="w", replicates=SAMPLE.filter(like="fay").columns, scale=1 / (len(_HALVES) * 0.7**2)
    ),
}
