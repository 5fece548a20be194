"""Extra memory, and how time and memory grow at ten times the size. All data are simulated.

Usage, from the project's root: python -m tests.benchmarks.scaling
Memory is the peak that tracemalloc sees, which covers numpy and pandas but not Arrow.
"""

import tracemalloc
import warnings
from functools import partial

import numpy as np
import pandas as pd
from tabulate import tabulate

import pandas_epi as pe
from tests.benchmarks.job import best_time
from tests.benchmarks.models import five_levels, spread_counts
from tests.benchmarks.tables import registry


def peak_bytes(function):
    function()
    tracemalloc.start()
    function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def adjusted(frame, **options):
    return partial(pe.mantel_haenszel, frame, "exposed", "case", "stratum", **options)


def memory_jobs():
    plain = registry(10_000_000)
    yield "integers", plain, {}
    yield "8-bit integers", plain.astype("int8"), {}
    yield "categoricals", plain.astype("category"), {}
    yield "nullable integers", plain.astype("Int64"), {}
    yield "six-digit stratum codes", plain.assign(stratum=plain.stratum * 9001), {}
    yield "sparse combinations", plain.assign(a=plain.stratum, b=plain.stratum), {"by": ["a", "b"]}
    yield "integers with weights", plain.assign(n=plain.stratum + 1), {"weights": "n"}
    yield "integers with trials", plain.assign(n=plain.stratum + 1), {"trials": "n"}
    yield "integers with person-time", plain.assign(years=plain.stratum / 9 + 1), {"time": "years"}


def memory_share(frame, options):
    wide = frame.assign(
        unused=0.0, also_unused=pd.Categorical.from_codes(np.zeros(len(frame), "int8"), ["a"])
    )
    return peak_bytes(adjusted(wide, **options)) / frame.memory_usage(index=False).sum()


def matched_sets(size):
    frame = registry(3 * size).assign(stratum=np.arange(3 * size) // 3, case=[1, 0, 0] * size)
    return partial(pe.matched, frame, "exposed", "case", "stratum")


def three_wide_columns(rows):
    columns = {
        name: np.random.default_rng(at).integers(0, 1000, rows // 4).repeat(4)
        for at, name in enumerate("abc")
    }
    return partial(pe.mantel_haenszel, registry(rows).assign(**columns), "exposed", "case", list("abc"))


def groups(size):
    return partial(pe.odds_ratio, registry(200 * size, size), "exposed", "case", by="stratum", method="exact")


def regression(call, people, rows):
    frame, names = people(rows)
    return partial(call, frame, "y", names)


GROWTH = {
    "rows": (2_000_000, lambda size: adjusted(registry(size))),
    "strata of 100 people": (10_000, lambda size: adjusted(registry(100 * size, size))),
    "groups of 200, exact": (5_000, groups),
    "matched sets, exact": (100_000, matched_sets),
    "rows in three columns of 1,000 levels": (400_000, three_wide_columns),
    "rows, ordinal": (50_000, partial(regression, pe.ordinal, five_levels)),
    "rows, multinomial": (50_000, partial(regression, pe.multinomial, five_levels)),
    "rows, negative binomial": (50_000, partial(regression, pe.negative_binomial, spread_counts)),
}

if __name__ == "__main__":
    # The sparsest job skips most of its strata, as it is meant to.
    warnings.filterwarnings("ignore", "Most of the data", pe.EpiWarning)
    shares = [[name, f"{memory_share(frame, options):.1%}"] for name, frame, options in memory_jobs()]
    print(tabulate(shares, ["10M rows of", "extra memory / columns read"]), end="\n\n")
    rows = []
    for name, (size, prepare) in GROWTH.items():
        small, large = (
            np.array([best_time(job)[0], peak_bytes(job)]) for job in map(prepare, (size, 10 * size))
        )
        rows.append([f"{size:,} → {10 * size:,} {name}", large[0], large[1] / 1e6, *large / small])
    print(
        tabulate(
            rows, ["job", "seconds", "MB", "time ×", "memory ×"], floatfmt=("", ".2g", ".0f", ".1f", ".1f")
        )
    )
