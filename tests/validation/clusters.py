"""The coverage of 95% limits in simulated cluster trials with few or unequal clusters.

Usage, from the project's root: python -m tests.validation.clusters [trials]

Exposure is given to whole clusters and has no effect. It is confounded by a covariate of the person, and outcomes also
depend on one of the cluster. Exposed clusters vary twice as much as the others in the measured outcome.
Where over 10% of the limits miss, brackets hold the percentage of those whose row has a caution.
"""

import sys
import warnings

import numpy as np
import pandas as pd
from scipy import special, stats
from tabulate import tabulate

import pandas_epi as pe
from pandas_epi.result.note import Kind
from pandas_epi.result.note_cells import notes_of


def _unequal(count):
    """Sizes at the quantiles of a log-normal distribution, so that the largest holds about a quarter of 20."""
    return np.ceil(15 * np.exp(1.2 * stats.norm.ppf((np.arange(count) + 0.5) / count))).astype(int)


# Each design's cluster sizes, and how many of its clusters are exposed.
DESIGNS = {
    "3 exposed of 30": (np.full(30, 20), 3),
    "8 equal": (np.full(8, 50), 4),
    "20 unequal": (_unequal(20), 10),
    "40 unequal": (_unequal(40), 20),
}
_TERMS, _FEW = ["x", "age", "site"], {"method": "satterthwaite"}
_DIFFERENCE = {"measure": "risk_difference"}
# Each line's call, its columns and its options.
CALLS = {
    "`logistic`": ("logistic", ("y", _TERMS), {}),
    "`logistic`, `satterthwaite`": ("logistic", ("y", _TERMS), _FEW),
    "`logistic`, `exchangeable`": ("logistic", ("y", _TERMS), {"correlation": "exchangeable"}),
    "`poisson`, `satterthwaite`": ("poisson", ("y", _TERMS), _FEW),
    "`linear`": ("linear", ("score", _TERMS), {}),
    "`linear`, `satterthwaite`": ("linear", ("score", _TERMS), _FEW),
    "`linear`, `exchangeable`": ("linear", ("score", _TERMS), {"correlation": "exchangeable"}),
    "`cox`": ("cox", ("ended", _TERMS), {"time": "years"}),
    "`cox`, `satterthwaite`": ("cox", ("ended", _TERMS), {"time": "years"} | _FEW),
    "`adjusted_effect`": ("adjusted_effect", ("x", "y", _TERMS[1:]), _DIFFERENCE),
    "`adjusted_effect`, `satterthwaite`": ("adjusted_effect", ("x", "y", _TERMS[1:]), _DIFFERENCE | _FEW),
    **{
        f"`adjusted_effect`, `{method}`, `satterthwaite`": (
            "adjusted_effect",
            ("x", "y", _TERMS[1:]),
            _DIFFERENCE | {"method": [method, "satterthwaite"]},
        )
        for method in ("ipw", "doubly_robust")
    },
}


def trials(design, count, seed=2026):
    """Stacked under ``trial``. The clusters' log odds and log hazards vary with an SD of 0.5."""
    (sizes, exposed), rng = DESIGNS[design], np.random.default_rng(seed)
    cluster = np.repeat(np.arange(len(sizes)), sizes)
    shape, of_clusters = (count, len(cluster)), (count, len(sizes))
    x = (rng.random(of_clusters).argsort(axis=1) < exposed)[:, cluster]
    site, own = rng.normal(size=(2, *of_clusters))[:, :, cluster]
    age = rng.normal(size=shape) + 0.5 * x
    linear = 0.4 * age + 0.2 * site + 0.5 * own
    years, follow_up = rng.exponential(np.exp(-linear)), rng.uniform(0, 2, shape)
    columns = {
        "trial": np.arange(count)[:, None],
        "cluster": cluster,
        "x": x,
        "age": age,
        "site": site,
        "y": rng.random(shape) < special.expit(linear - 0.7),
        "score": linear + 0.5 * own * x + rng.normal(size=shape),
        "ended": years < follow_up,
        "years": np.minimum(years, follow_up).round(3),
    }
    return pd.DataFrame({name: np.broadcast_to(values, shape).ravel() for name, values in columns.items()})


def coverage(frame, call, columns, options):
    """The percentage of limits that cover, and of the others the percentage with a caution."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pe.EpiWarning)
        result = getattr(pe, call)(frame, *columns, cluster="cluster", by="trial", **options)
    rows = result[result.conf_low.notna() & (result.get("term", "x") == "x")]
    missed = rows[rows.p_value < 0.05]
    cautioned = [any(note.kind is Kind.CAUTION for note in own) for own in notes_of(missed)]
    return 100 * (1 - len(missed) / len(rows)), 100 * np.mean(cautioned or [np.nan])


def main(count):
    frames, lines = [trials(design, count) for design in DESIGNS], []
    for label, job in CALLS.items():
        found = [coverage(frame, *job) for frame in frames]
        lines.append([label, *(f"{a:.1f}" + (f" ({b:.0f})" if a < 90 else "") for a, b in found)])
    print(tabulate(lines, ["call, with `cluster=`", *DESIGNS], "github", disable_numparse=True))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1000)
