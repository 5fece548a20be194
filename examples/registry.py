"""A simulated birth registry in Parquet, analysed where it lies by DuckDB and by Dask.

Usage: python examples/registry.py [ROWS]. The default of 100 million rows takes about 2 GB of disk for a
while. It needs duckdb, distributed and the dask extra, and Linux or macOS to measure memory.
"""

import logging
import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

import pandas_epi as pe

ROWS_A_FILE = 2_000_000


def simulate(folder, part, rows):
    """Smoking multiplies the odds of a preterm birth by 1.5, 10 years of age by 1.2, and 5 units of BMI by 1.1."""
    rng = np.random.default_rng(part)
    region, age, bmi = (
        rng.integers(0, 27, rows, dtype=np.int8),
        rng.uniform(15, 45, rows),
        rng.lognormal(3.2, 0.2, rows),
    )
    smoker = rng.random(rows) < 0.1 + 0.005 * region
    odds = 0.04 * 1.5**smoker * 1.2 ** (age / 10) * 1.1 ** (bmi / 5)
    preterm = rng.random(rows) < odds / (1 + odds)
    births = {"region": region, "age": age, "bmi": bmi, "smoker": smoker, "preterm": preterm}
    pd.DataFrame(births).to_parquet(f"{folder}/{part}.parquet")


def analyse(births):
    calls = {
        "Mantel–Haenszel": lambda: pe.mantel_haenszel(births, "smoker", "preterm", "region"),
        "Table 1": lambda: pe.table_one(
            births, ["age", "bmi", "smoker"], by="preterm", summary={"bmi": "median"}
        ),
        "Logistic model": lambda: pe.logistic(
            births, "preterm", ["smoker", "age", "bmi"], increment={"age": 10, "bmi": 5}
        ),
    }
    found = []
    for name, call in calls.items():
        start = time.perf_counter()
        result = call()
        found.append(result.epi.report(caption=f"{name}, in {time.perf_counter() - start:.0f} s"))
    return found


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def with_duckdb(files):
    import duckdb

    return analyse(duckdb.read_parquet(files)), peak_megabytes()


def with_dask(files):
    import dask.dataframe as dd
    from distributed import Client

    local = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with Client(n_workers=2, threads_per_worker=1, silence_logs=logging.ERROR, **local) as client:
        reports = analyse(dd.read_parquet(files))
        return reports, max(peak_megabytes(), *client.run(peak_megabytes).values())


if __name__ == "__main__":
    rows = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000_000
    with tempfile.TemporaryDirectory() as folder:
        for part, start in enumerate(range(0, rows, ROWS_A_FILE)):
            simulate(folder, part, min(ROWS_A_FILE, rows - start))
        for name, job in (("DuckDB", with_duckdb), ("Dask", with_dask)):
            # A fresh process each, so that its peak memory is its own.
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                reports, megabytes = process.submit(job, f"{folder}/*.parquet").result()
            print(
                f"{name}: {rows:,} rows; the largest process took {megabytes:,.0f} MB.",
                *reports,
                sep="\n\n",
                end="\n\n",
            )
