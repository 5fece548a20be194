"""The bias and coverage of analyses after `impute`, beside complete cases and R's mice on the same simulated samples.

Usage, from the project's root: python -m tests.validation.imputation [SAMPLES [SAMPLES_FOR_MICE]]

Each sample has 600 people. A number, a flag, an ordered and an unordered column are each missing for 30% of them, at
random given the outcome and a complete covariate. Both programs make 5 imputations of 5 iterations, and both sets are
analysed and pooled by this package, so only the imputers differ. The chance of a missing value is 20% or 53%; in
the steep design it nears 100% for some people, who then have few donors.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit
from tabulate import tabulate

import pandas_epi as pe

PEOPLE, M, ITERATIONS = 600, 5, 5
INCOMPLETE = ["number", "flag", "grade", "kind"]
TERMS = ["z", *INCOMPLETE]
TRUTH = pd.Series(
    [0.4, 0.4, 0.5, 0.3, 0.6, 0.4, -0.4],
    ["z", "number", "flag", "grade 2", "grade 3", "kind b", "kind c"],
)
MICE = f"""suppressMessages(library(mice))
all <- read.csv("samples.csv", na.strings = "")
all <- transform(all, flag = factor(flag), grade = ordered(grade), kind = factor(kind))
completed <- lapply(split(all[-1], all$sample), function(d) {{
  if (!is.null(d$time)) d$hazard <- nelsonaalen(d, time, y)
  predictors <- make.predictorMatrix(d)
  predictors[, colnames(predictors) == "time"] <- 0
  complete(mice(d, m = {M}, maxit = {ITERATIONS}, predictorMatrix = predictors, printFlag = FALSE), "long")
}})
write.csv(do.call(rbind, completed), "completed.csv", row.names = FALSE)"""


def sample(model, random, is_steep=False):
    z = random.normal(size=PEOPLE)
    number = 0.4 * z + random.normal(size=PEOPLE)
    flag = random.logistic(-0.4 + 0.4 * z + 0.4 * number) > 0
    grade = np.digitize(random.logistic(0.3 * z + 0.3 * number + 0.4 * flag), [-0.5, 0.9])
    kind = (np.outer([0, 0.3, -0.3], number - z) + random.gumbel(size=(3, PEOPLE))).argmax(axis=0)
    eta = TRUTH.to_numpy() @ [z, number, flag, grade == 1, grade == 2, kind == 1, kind == 2]
    frame = pd.DataFrame({"z": z, "number": number, "flag": flag * 1.0, "grade": grade + 1})
    frame["kind"] = np.array(["a", "b", "c"])[kind]
    if model == "linear":
        frame["y"] = eta + random.normal(0, 1.5, PEOPLE)
    elif model == "logistic":
        frame["y"] = (random.logistic(eta - 0.8) > 0) * 1
    else:
        onset, leaving = random.exponential(np.exp(-eta)), random.uniform(0, 0.8, PEOPLE)
        frame["y"], frame["time"] = (onset < leaving) * 1, np.minimum(onset, leaving)
    # Values are lost most where the outcome and z are both high, which biases the complete cases.
    y = (frame.y - frame.y.mean()) / frame.y.std()
    chance = expit(-1 + 0.4 * y + 0.2 * z + 0.3 * y * z) if is_steep else 0.2 + 0.33 * ((y > 0) & (z > 0))
    return typed(
        frame.assign(**{name: frame[name].mask(random.random(PEOPLE) < chance) for name in INCOMPLETE})
    )


def typed(frame):
    return frame.assign(grade=pd.Categorical(frame.grade, [1, 2, 3], ordered=True))


def analysed(data, model):
    """``[estimate, standard error or whether the limits cover, coefficient]``."""
    rows = getattr(pe, model)(data, "y", TERMS, **{"time": "time"} if model == "cox" else {})
    rows = rows[rows.std_error.notna() & rows.term.isin(TERMS)]
    low, high = (
        rows[name] if model == "linear" else np.log(rows[name]) for name in ("conf_low", "conf_high")
    )
    truth = TRUTH.to_numpy()
    return np.array([rows.coefficient, rows.std_error, (low < truth) & (truth < high)], dtype=float)


def by_mice(samples):
    with tempfile.TemporaryDirectory() as folder:
        stacked = pd.concat(dict(enumerate(samples)), names=["sample", None]).reset_index("sample")
        stacked.to_csv(Path(folder) / "samples.csv", index=False)
        subprocess.run(["Rscript", "-e", f"set.seed(1); {MICE}"], cwd=folder, check=True, capture_output=True)
        long = typed(pd.read_csv(Path(folder) / "completed.csv"))
    return [pe.imputations(part, ".imp") for _, part in long.groupby(np.arange(len(long)) // (M * PEOPLE))]


def summary(found):
    """The largest bias in standard errors, the mean standard error, and the coverage: mean, lowest and highest."""
    estimate, error, covers = np.mean(found, axis=0)
    bias = (estimate - TRUTH.to_numpy()) / error
    worst = np.abs(bias).argmax()
    spread = f"{100 * covers.mean():.1f} ({100 * covers.min():.1f}–{100 * covers.max():.1f})"
    return [len(found), f"{bias[worst]:+.2f} ({TRUTH.index[worst]})", f"{error.mean():.3f}", spread]


def rows_of(design, n_samples, n_for_mice):
    model, is_steep = design.partition(",")[0], "steep" in design
    random = np.random.default_rng(list(model.encode()))
    samples, ours, unsettled = [sample(model, random, is_steep) for _ in range(n_samples)], [], 0
    for seed, frame in enumerate(samples):
        time = "time" if model == "cox" else None
        imputed = pe.impute(frame, TERMS, outcome="y", time=time, m=M, iterations=ITERATIONS, seed=seed)
        unsettled += any(note.key == "chains_not_settled" for note in imputed.origin.notes)
        ours.append(analysed(imputed, model))
    missing = np.mean([frame[INCOMPLETE].isna().mean() for frame in samples])
    print(f"{design}: {missing:.1%} of each column is missing; {unsettled} notes of unsettled chains")
    yield [design, "complete cases", *summary([analysed(frame, model) for frame in samples])]
    yield [design, "impute", *summary(ours)]
    if n_for_mice and shutil.which("Rscript"):
        theirs = [analysed(each, model) for each in by_mice(samples[:n_for_mice])]
        yield [design, "impute, on mice's samples", *summary(ours[:n_for_mice])]
        yield [design, "mice", *summary(theirs)]
        apart = np.mean(np.subtract(ours[:n_for_mice], theirs), axis=0)[0] / np.mean(theirs, axis=0)[1]
        print(
            f"{design}: the mean estimates differ from mice's by up to {np.abs(apart).max():.2f} standard errors"
        )


def main(n_samples=600, n_for_mice=25):
    rows = [row for model in ("logistic", "linear", "cox") for row in rows_of(model, n_samples, n_for_mice)]
    rows += rows_of("cox, steep", n_samples // 2, n_for_mice)
    headers = ["model", "data", "samples", "largest bias, in SE", "mean SE", "coverage, %"]
    print(tabulate(rows, headers, tablefmt="pipe", disable_numparse=True))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
