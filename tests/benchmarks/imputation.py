"""Multiple imputation beside mice, and its memory.

For the memory, from the project's root on Linux: python -m tests.benchmarks.imputation
"""

import resource
import time

import numpy as np
import pandas as pd

import pandas_epi as pe
from tests.benchmarks.job import InR, Job

NUMBERS = ["bmi", "pressure", "cholesterol"]


def cohort(size):
    """Nine columns, of which three numbers, a flag and a four-level column are each 15% missing."""
    random = np.random.default_rng(1)
    age, male, frailty = random.normal(size=size), random.random(size) < 0.5, random.normal(size=size)
    bmi, pressure, cholesterol, income = 0.3 * age + 0.5 * frailty + random.normal(size=(4, size))
    smoker = random.logistic(-1 + 0.5 * male + 0.5 * frailty) > 0
    region = (np.outer([0, 0.3, -0.3, 0.5], frailty) + random.gumbel(size=(4, size))).argmax(axis=0)
    frame = pd.DataFrame(
        {
            "age": 55 + 10 * age,
            "sex": np.where(male, "male", "female"),
            "income": 30 + 5 * income,
            "died": (random.logistic(-1.5 + 0.5 * age + 0.3 * bmi + 0.6 * smoker) > 0) * 1,
            "bmi": 27 + 4 * bmi,
            "pressure": 130 + 15 * pressure,
            "cholesterol": 200 + 30 * cholesterol,
            "smoker": np.where(smoker, "yes", "no"),
            "region": np.array(["north", "south", "east", "west"])[region],
        }
    )
    gaps = {name: frame[name].mask(random.random(size) < 0.15) for name in [*NUMBERS, "smoker", "region"]}
    return frame.assign(**gaps)


def beside_mice():
    """The two draw at random, so their answers are the means of the imputed numbers, which agree only roughly."""
    frame = cohort(50_000)

    def ours():
        chains = pe.impute(frame, list(frame), m=2, iterations=10).origin.chains
        return [chains[name][0, :, -1].mean() for name in NUMBERS]

    return ours, InR(
        frame,
        "sapply(mice(d, m = 2, maxit = 10, printFlag = FALSE, seed = 1)$imp[numbers], function(x) mean(unlist(x)))",
        f"""suppressMessages(library(mice))
            numbers <- c{tuple(NUMBERS)}
            read.csv <- function(file) utils::read.csv(file, na.strings = "", stringsAsFactors = TRUE)""",
    )


JOBS = [Job("impute, 50,000 rows, 2 imputations of 10 iterations", "R mice", 15, beside_mice, tolerance=0.01)]

if __name__ == "__main__":
    people, start = cohort(1_000_000), time.perf_counter()
    imputed = pe.impute(people, list(people), m=20)
    seconds = time.perf_counter() - start
    imputed.epi.logistic("died", ["smoker", "region", "age", *NUMBERS])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print(f"1,000,000 rows, 20 imputations: {seconds:.0f} s; {peak:.2f} GB at the peak, with a pooled model")
