"""Each release's calls, as a user wrote them against it, and the simulated data that they run on."""

import functools
import io
import tarfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import pandas_epi as pe

FOLDER = Path(__file__).parent
RELEASES = ("first", "second")
CALLS = {each: (FOLDER / each / "calls.txt").read_text(encoding="utf-8").splitlines() for each in RELEASES}
READERS = {"csv": pd.read_csv, "parquet": pd.read_parquet, "pickle": pd.read_pickle}
# The versions of pandas that wrote the archives.
WRITERS = ((2, 2), (3, 1))


@functools.cache
def frames():
    # The legacy generator's stream is the same under every numpy.
    random = np.random.RandomState(0)
    s, g = random.randint(1, 4, 400), random.randint(0, 2, 400)
    x = random.binomial(2, 0.2 + 0.12 * s)
    coded = pd.DataFrame({"x": x, "y": random.binomial(1, 0.1 + 0.12 * x + 0.06 * s), "s": s, "g": g})
    coded = coded.assign(t=(x > 0) * 1, u=(s > 1) * 1, years=1 + x / 4 + s / 8)
    people = pe.datasets.simulated_cohort(1500)
    people["obese"] = (people.bmi >= 30).astype("boolean").mask(people.bmi.isna())
    people["band"] = pd.cut(people.age, [30, 50, 60, 80]).cat.rename_categories(str)
    people["age_out"] = people.age + people.years
    sample, replicates = survey_sample()
    return {
        "coded": coded,
        "people": people,
        "untidy": untidy_cohort(),
        "sparse": sparse_groups(),
        "trial": pe.datasets.simulated_trial(),
        "sample": sample,
        "linearised": {"weights": "weight", "strata": "stratum", "cluster": "psu"},
        "replicated": {"weights": "weight", "replicates": replicates, "scale": 0.5},
    }


def survey_sample():
    """Twelve strata of two clusters, with follow-up and the jackknife's replicate weights."""
    sample = pe.datasets.simulated_survey().query("stratum <= 12 and psu <= 2").reset_index(drop=True)
    random = np.random.RandomState(1)
    lifetime = random.exponential(np.where(sample.smoker == "yes", 12, 25))
    sample = sample.assign(years=np.minimum(lifetime, 10).round(1) + 0.1, died=lifetime < 10)
    sample.loc[[5, 300, 900], "weight"] = 0.0
    replicates = {
        f"replicate_{stratum}_{psu}": sample.weight.mask(
            sample.stratum == stratum, 2 * sample.weight * (sample.psu != psu)
        )
        for stratum in range(1, 13)
        for psu in (1, 2)
    }
    return sample.assign(**replicates), list(replicates)


def columns_at_random(size, random):
    x, s = random.binomial(2, 0.4, size), random.randint(1, 4, size)
    y = random.binomial(1, 0.25 + 0.12 * x)
    return pd.DataFrame(
        {
            "x": x,
            "t": (x > 0) * 1,
            "y": y,
            "s": s,
            "u": (s > 1) * 1,
            "marker": random.normal(y, 1.5).round(1),
            "years": random.randint(2, 20, size) / 2,
            "start": random.binomial(1, 0.4, size) * 0.5,
            "psu": random.randint(0, 12, size),
            "weight": random.randint(5, 40, size) / 2,
            "ending": np.where(y, "ill", random.choice(["died", "censored"], size, p=[0.2, 0.8])),
        }
    )


def untidy_cohort():
    """Every table has large counts, but a few people are left out in each way that a note can report."""
    random = np.random.RandomState(2)
    untidy = columns_at_random(600, random).assign(
        status=lambda own: np.where(own.y, "ill", "well"),
        region=random.choice(["north", "south"], 600),
        onset=pd.Timestamp("2024-03-01") + pd.to_timedelta(random.binomial(20, 0.4, 600), "D"),
    )
    untidy.loc[[0, 1, 2], "status"] = "unknown"
    untidy.loc[[3, 4], "region"] = None
    untidy.loc[[5, 6, 7, 8], "marker"] = np.nan
    untidy.loc[9, "onset"] = pd.Timestamp("2014-03-05")
    untidy.loc[[10, 11, 12], ["start", "y"]] = np.column_stack([untidy.years[[10, 11, 12]], [1, 0, 1]])
    return untidy.assign(sets=np.where(untidy.index < 597, untidy.s, 9), twice=2 * untidy.t)


def sparse_groups():
    """Each group is too thin for some estimate, in a way of its own."""
    random = np.random.RandomState(3)
    changes = {
        "small": {},
        "no events": {"y": 0, "ending": "censored"},
        "only events": {"y": 1, "ending": "ill"},
        "one arm": {"t": 1, "x": 1},
        "zero cell": {"y": lambda own: own.y * own.t},
        "separated": {"y": lambda own: own.t, "marker": lambda own: own.t * 1.0},
        "one stratum": {"s": 1, "u": 0, "psu": 0},
        "confounded": {"s": lambda own: own.x + 1, "u": lambda own: own.t},
        "late entry": {"start": lambda own: own.years - 1},
        "no outcome": {"y": np.nan},
    }
    groups = [columns_at_random(30, random).assign(g=name, **own) for name, own in changes.items()]
    return pd.concat([*groups, columns_at_random(1, random).assign(g="one person")], ignore_index=True)


def run(call):
    """A call's answer: a frame, or the text of one that gives a report or a sentence."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pe.EpiWarning)
        answer = eval(call, {"pe": pe, "pd": pd, **frames()})
    if isinstance(answer, pe.Report):
        return answer.to_text()
    if hasattr(answer, "get_xlabel"):
        return pd.DataFrame({"axis_label": [answer.get_xlabel(), answer.get_ylabel()]})
    return answer if isinstance(answer, (pd.DataFrame, str)) else pd.DataFrame({"value": np.ravel(answer)})


@functools.cache
def archive(release, name):
    (path,) = (FOLDER / release).glob(f"{name}*.tar.xz")
    with tarfile.open(path) as opened:
        return {entry.name: opened.extractfile(entry).read() for entry in opened}


def saved_files(release, writer=WRITERS[0]):
    return archive(release, f"pandas-{writer[0]}.{writer[1]}.")


def saved(release, number, ending, writer=WRITERS[0]):
    return READERS[ending](io.BytesIO(saved_files(release, writer)[f"{number}.{ending}"]))
