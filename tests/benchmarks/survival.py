"""Benchmarks of time to event. Run as a module, it shows how time grows with the rows, and split_time's memory."""

import tracemalloc

import numpy as np
import pandas as pd
from tabulate import tabulate

import pandas_epi as pe
from tests.benchmarks.job import InR, Job, best_time

NAMES = [f"x{at}" for at in range(8)]


def cohort(size, in_days=True):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(size, 8)), columns=NAMES)
    onset = rng.exponential(4000 * np.exp(-frame @ np.linspace(-0.3, 0.3, 8)))
    time = np.minimum(onset, rng.uniform(1, 3650, size))
    sick, entry = (time == onset).astype(int), time * rng.random(size)
    # Times this far apart are never taken as tied.
    ranks = np.argsort(np.argsort(np.append(entry, time))).reshape(2, -1)
    entry, time = (np.floor(entry).astype(int), np.ceil(time).astype(int)) if in_days else ranks
    status = np.where(sick, 1, 2 * (rng.random(size) < 0.3))
    return frame.assign(
        time=time, entry=entry, sick=sick, status=status, site=rng.integers(0, size // 500, size)
    )


def cox():
    frame = cohort(500_000)
    in_r = InR(
        frame,
        f"coef(summary(coxph(Surv(time, sick) ~ {' + '.join(NAMES)}, d)))[, c(1, 3)]",
        "library(survival)",
    )
    return lambda: pe.cox(frame, "sick", NAMES, time="time")[["coefficient", "std_error"]].to_numpy(), in_r


def kaplan_meier():
    frame = cohort(500_000)[["time", "sick"]]
    curve = 'with(survfit(Surv(time, sick) ~ 1, d, conf.type = "log-log"), cbind(surv, lower, upper)[n.event > 0, ])'
    in_r = InR(frame, curve, "library(survival)")
    return lambda: pe.survival(frame, "sick", time="time")[
        ["estimate", "conf_low", "conf_high"]
    ].to_numpy(), in_r


JOBS = [
    Job("Cox, 500,000 rows, 8 continuous terms", "R's coxph", 4, cox, 1e-6),
    Job("Kaplan–Meier, 500,000 rows", "R's survfit", 12, kaplan_meier),
]
GROWING = {
    "Cox": ("sick", {}),
    "with late entry": ("sick", {"entry": "entry"}),
    "with strata of 500": ("sick", {"strata": "site"}),
    "with robust errors": ("sick", {"cluster": "site"}),
    "Fine–Gray": ("status", {"event": 1, "competing": 2}),
}


def growth():
    lines = {name: [name] for name in GROWING}
    for in_days in (True, False):
        frames = [cohort(size, in_days) for size in (50_000, 500_000)]
        for name, (outcome, options) in GROWING.items():
            small, large = (
                best_time(lambda: pe.cox(frame, outcome, NAMES, time="time", **options))[0]  # noqa: B023
                for frame in frames
            )
            lines[name] += [f"{large:.2f}", f"{large / small:.0f}×"]
    print(tabulate(lines.values(), ["", "days, s", "growth", "distinct, s", "growth"], disable_numparse=True))


def split_time_memory(size=10_000_000):
    rng = np.random.default_rng(0)
    birth = np.datetime64("1920-01-01") + rng.integers(0, 20_000, size)
    start = np.datetime64("1980-01-01") + rng.integers(0, 7300, size)
    frame = pd.DataFrame({"birth": birth, "start": start, "end": start + rng.integers(0, 7300, size)})
    frame = frame.assign(died=rng.random(size) < 0.2, sex=rng.integers(0, 2, size))
    bands = {"birth": "birth", "age": range(0, 90, 5), "period": range(1980, 2025, 5)}
    seconds, _ = best_time(lambda: pe.split_time(frame, "died", "start", "end", by="sex", **bands))
    tracemalloc.start()
    pe.split_time(frame, "died", "start", "end", by="sex", **bands)
    print(
        f"split_time, {size:,} people: {seconds:.1f} s, {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB more"
    )


if __name__ == "__main__":
    growth()
    split_time_memory()
