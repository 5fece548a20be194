"""The coverage of ordinal, multinomial and negative binomial limits, and the size of their tests, in simulated studies.

Usage, from the project's root: python -m tests.validation.outcomes [WORD ...]
Words select the designs whose names contain them. The exposure x is confounded by z in every design.
"""

import sys
import warnings

import numpy as np
import pandas as pd
from scipy import special
from tabulate import tabulate

import pandas_epi as pe
from pandas_epi.result.note import Kind
from pandas_epi.result.note_cells import notes_of

REPLICATES, EFFECT = 1000, 0.5
EVEN, RARE_ENDS = (-1.2, 0.0, 1.0, 2.0), (-3.0, -1.0, 0.0, 1.0, 2.0, 4.0)


def studies(size, clusters=0):
    """Stacked under g. Clusters share their exposure, and a part of each person's luck: a uniform number."""
    rng, count = np.random.default_rng(0), REPLICATES * size
    unit = np.arange(count) // (size // clusters if clusters else 1)
    shared, luck = rng.normal(size=(2, unit[-1] + 1))
    x = rng.binomial(1, special.expit(0.6 * shared))[unit]
    z = (shared[unit] + rng.normal(size=count)) / np.sqrt(2)
    luck = special.ndtr(0.4 * luck[unit] + np.sqrt(0.84) * rng.normal(size=count))
    columns = {"g": np.arange(count) // size, "site": unit % (clusters or 1), "x": x, "z": z, "luck": luck}
    return pd.DataFrame(columns | {"noise": rng.integers(0, 3, count)})


def ordered(frame, cuts=EVEN):
    return frame.assign(y=np.digitize(EFFECT * frame.x + 0.7 * frame.z + special.logit(frame.luck), cuts))


def unordered(frame):
    eta = [0 * frame.z, EFFECT * frame.x + 0.7 * frame.z, EFFECT * frame.x - 0.5 * frame.z - 0.7]
    return frame.assign(
        y=(frame.luck.to_numpy() > special.softmax(eta, axis=0).cumsum(axis=0)[:-1]).sum(axis=0)
    )


def counted(frame, alphas=(0.8, 0.8)):
    """The α of the unexposed and of the exposed."""
    rng, alpha = np.random.default_rng(1), np.array(alphas)[frame.x]
    time = rng.uniform(0.5, 2, len(frame))
    frailty = special.gammaincinv(1 / alpha, frame.luck) * alpha if alpha.any() else 1.0
    return frame.assign(
        t=time, y=rng.poisson(frailty * time * np.exp(0.5 + EFFECT * frame.x + 0.4 * frame.z))
    )


def sampled(frame):
    """People with a high outcome are three times as likely to be in the survey."""
    weight = np.where(frame.y > frame.y.median(), 1, 3)
    return frame.assign(w=weight)[np.random.default_rng(2).random(len(frame)) < 1 / weight]


def mostly_unexposed(frame):
    return frame[(frame.x == 0) | (np.random.default_rng(3).random(len(frame)) < 0.25)]


def designs():
    """Each has a name, a call, a function that makes its people, and options."""
    outcomes = {
        "ordinal": (ordered, {}),
        "multinomial": (unordered, {}),
        "negative_binomial": (counted, {"time": "t"}),
    }
    for call, (outcome, options) in outcomes.items():
        for size in (60, 300):
            yield f"{size} people", call, lambda size=size, outcome=outcome: outcome(studies(size)), options
        for count in (10, 40):
            clustered = options | {"cluster": "site"}
            yield (
                f"{count} clusters of 15",
                call,
                lambda n=count, outcome=outcome: outcome(studies(15 * n, n)),
                clustered,
            )
        yield (
            "10 clusters of 15, satterthwaite",
            call,
            lambda outcome=outcome: outcome(studies(150, 10)),
            clustered | {"method": "satterthwaite"},
        )
        yield "survey of about 300", call, lambda outcome=outcome: sampled(outcome(studies(500))), options
    yield "100 people, 7 levels with rare ends", "ordinal", lambda: ordered(studies(100), RARE_ENDS), {}
    for name, size, alphas in (
        ("25 people", 25, (0.8, 0.8)),
        ("300 people, Poisson counts", 300, (0.0, 0.0)),
        ("300 people, α of 0.3 and 2", 300, (0.3, 2.0)),
    ):
        yield (
            name,
            "negative_binomial",
            lambda size=size, alphas=alphas: counted(studies(size), alphas),
            {"time": "t"},
        )
    unequal = "300 people, a fifth exposed, α of 0.3 and 2"
    yield (
        unequal,
        "negative_binomial",
        lambda: mostly_unexposed(counted(studies(480), (0.3, 2.0))),
        {"time": "t"},
    )


def share(result, is_true):
    """The percentage of all the rows, and of those that carry no caution."""
    is_plain = np.array([not any(note.kind is Kind.CAUTION for note in own) for own in notes_of(result)])
    plain = f"{100 * is_true[is_plain].mean():.1f}" if is_plain.sum() >= 100 else "noted"
    return f"{100 * is_true.mean():.1f} / {plain}"


def size_of(tests):
    tests = tests.dropna(subset="p_value")
    return share(tests, tests.p_value < 0.05)


def measure(call, frame, options):
    if "w" in frame:
        options = options | {"survey": frame.epi.survey(weights="w")}
    model = getattr(pe.fit, call)(frame, "y", ["x", "z", "noise"], categorical="noise", by="g", **options)
    rows = model.tidy(terms="x").dropna(subset="conf_low")
    found = [share(rows, (rows.conf_low < np.exp(EFFECT)) & (np.exp(EFFECT) < rows.conf_high))]
    found.append(size_of(model.test("noise")))
    if call == "ordinal":
        brant = model.proportional_odds()
        found += [size_of(brant.query("term == 'x'")), size_of(brant.query("term == ''"))]
    return found


def main(words):
    warnings.simplefilter("ignore", pe.EpiWarning)
    rows = [
        [call, name, *measure(call, people(), options)]
        for name, call, people, options in designs()
        if not words or any(word in f"{call} {name}" for word in words)
    ]
    print("Percentages of all the results / of those with no caution.")
    print(tabulate(rows, ["model", "design", "coverage", "joint test", "Brant, exposure", "Brant, all"]))


if __name__ == "__main__":
    main(sys.argv[1:])
