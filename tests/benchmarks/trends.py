"""Time trends: many regions beside a loop of statsmodels fits, and the search for joinpoints.

Usage for the search alone, from the project's root: python -m tests.benchmarks.trends
"""

import numpy as np
import pandas as pd

import pandas_epi as pe
from tests.benchmarks.job import Job, best_time


def regions(count, years, smallest):
    rng = np.random.default_rng(26)
    region, year = np.indices((count, years)).reshape(2, -1)
    people = np.round(smallest * (1 + rng.lognormal(size=count))[region] * 1.01**year)
    deaths = rng.poisson(0.006 * people * np.exp(rng.normal(-0.01, 0.01, count)[region] * year))
    return pd.DataFrame({"region": region, "year": 1970 + year, "deaths": deaths, "people": people})


def municipalities(method):
    import statsmodels.api as sm

    frame = regions(5570, 20, 10_000 if method == "weighted" else 500)

    def ours():
        rows = pe.time_trend(frame, "deaths", "year", time="people", by="region", method=method)
        return rows[["conf_low", "conf_high"]].to_numpy() / 100 + 1

    def fit(own):
        deaths, people, year = (own[name].to_numpy() for name in ("deaths", "people", "year"))
        design = sm.add_constant(year - 1970.0)
        if method == "weighted":
            return sm.WLS(np.log(deaths / people), design, deaths).fit()
        return sm.GLM(deaths, design, sm.families.Poisson(), exposure=people).fit(scale="X2", use_t=True)

    return ours, lambda: np.exp([fit(own).conf_int()[1] for _, own in frame.groupby("region")])


JOBS = [
    Job(
        "Weighted trends, 5,570 regions over 20 years",
        "statsmodels' WLS in a loop",
        10,
        lambda: municipalities("weighted"),
    ),
    Job(
        "Quasi-Poisson trends, the same",
        "statsmodels' GLM in a loop",
        10,
        lambda: municipalities("poisson"),
        1e-5,
    ),
]


def main():
    for count, years, joinpoints in ((1, 50, 3), (1, 50, "bic"), (5570, 20, "bic")):
        frame = regions(count, years, 10_000)
        options = {"time": "people", "by": "region", "joinpoints": joinpoints}
        seconds, _ = best_time(
            lambda frame=frame, options=options: pe.time_trend(frame, "deaths", "year", **options)
        )
        print(f"{count:,} series of {years} years, joinpoints={joinpoints!r}: {seconds:.3g} s")


if __name__ == "__main__":
    main()
