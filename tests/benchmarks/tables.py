"""Benchmarks of the table analyses, and of the import."""

import compileall
import subprocess
import sys
from functools import partial

import numpy as np
import pandas as pd
from scipy.stats.contingency import odds_ratio
from statsmodels.stats.contingency_tables import StratifiedTable, Table2x2

import pandas_epi as pe
from tests.benchmarks.job import InR, Job

INTERVAL = ["estimate", "conf_low", "conf_high"]


def registry(rows, strata=100, dtype=None):
    rng = np.random.default_rng(0)
    stratum = rng.integers(0, strata, rows)
    exposed = rng.random(rows) < 0.2 + 0.3 * stratum / strata
    case = rng.random(rows) < 0.05 + 0.04 * exposed + 0.1 * stratum / strata
    frame = pd.DataFrame({"stratum": stratum, "exposed": exposed.astype(int), "case": case.astype(int)})
    if dtype is None:
        return frame
    labels = {
        "stratum": [f"district {at}" for at in range(strata)],
        "exposed": ["no", "yes"],
        "case": ["no", "yes"],
    }
    return pd.DataFrame(
        {name: pd.Categorical.from_codes(frame[name], labels[name]) for name in frame}
    ).astype(dtype)


def mantel_haenszel(dtype=None):
    frame = registry(10_000_000, dtype=dtype)

    def ours():
        result = pe.mantel_haenszel(frame, "exposed", "case", "stratum")
        return [result.estimate[0], result.conf_low[0], result.statistic[0]]

    def peer():
        counts = frame.groupby(["exposed", "case", "stratum"], observed=False).size()
        table = StratifiedTable(counts.to_numpy(dtype=float).reshape(2, 2, -1))
        return [table.oddsratio_pooled, table.oddsratio_pooled_confint()[0], table.test_null_odds().statistic]

    return ours, peer


def exact_intervals(tables, in_r=False):
    size = len(tables)
    cells = {
        "x": [1, 1, 0, 0] * size,
        "y": [1, 0] * 2 * size,
        "g": np.arange(4 * size) // 4,
        "n": tables.ravel(),
    }
    frame = pd.DataFrame(cells)

    def ours():
        return pe.odds_ratio(frame, "x", "y", by="g", weights="n", method="exact")[INTERVAL].to_numpy()

    def peer():
        return [
            [each.statistic, *each.confidence_interval()]
            for each in map(odds_ratio, tables.reshape(-1, 2, 2))
        ]

    fisher = "t(apply(d, 1, function(n) with(fisher.test(matrix(n, 2)), c(estimate, conf.int))))"
    return ours, InR(pd.DataFrame(tables), fisher) if in_r else peer


def small_call():
    frame = registry(100).assign(case=[1, 0, 0, 0] * 25)

    def ours():
        result = pe.odds_ratio(frame, "exposed", "case")
        return [result[name].iloc[0] for name in (*INTERVAL, "p_value")]

    def peer():
        table = Table2x2(pd.crosstab(frame.exposed, frame.case).to_numpy())
        return [table.oddsratio, *table.oddsratio_confint(), table.oddsratio_pvalue()]

    return ours, peer


def imports():
    # As an installation does.
    compileall.compile_dir(pe.__path__[0], quiet=1)
    return [
        partial(subprocess.call, [sys.executable, "-c", f"import {name}"])
        for name in ("pandas_epi", "pandas")
    ]


SCREEN = np.random.default_rng(0).integers([5, 40, 10, 60], [30, 120, 40, 160], (10_000, 4))
LARGE = np.array([[30_500, 49_500, 41_000, 79_000]])
GROUPBY = "groupby.size + statsmodels"


def area():
    """The peer only sorts, so the two are compared by how many values they took in."""
    rng = np.random.default_rng(0)
    ill = rng.random(10_000_000) < 0.3
    frame = pd.DataFrame({"ill": ill, "marker": rng.normal(ill)})
    return lambda: pe.auc(frame, "marker", "ill").total[0], lambda: len(np.sort(frame.marker.to_numpy()))


JOBS = [
    Job("area under the ROC curve, 10M rows", "one sort", 1 / 3, area),
    Job("Mantel–Haenszel, 10M integer rows, 100 strata", GROUPBY, 5, mantel_haenszel),
    Job("Mantel–Haenszel, categorical columns", GROUPBY, 5, partial(mantel_haenszel, "category")),
    Job("Mantel–Haenszel, text columns", GROUPBY, 1, partial(mantel_haenszel, "str")),
    Job("10,000 exact intervals with by=", "scipy in a loop", 150, partial(exact_intervals, SCREEN)),
    # R stops its search for a root at about 1e-4, on the scale of the inverse for ratios above 1.
    Job(
        "10,000 exact intervals with by=", "R's fisher.test", 4, partial(exact_intervals, SCREEN, True), 2e-3
    ),
    Job("exact interval, 200,000 people", "scipy", 1000, partial(exact_intervals, LARGE)),
    Job("one call on 100 rows", "pd.crosstab + Table2x2", 1, small_call),
    Job("import pandas_epi", "import pandas", 1 / 1.5, imports),
]
