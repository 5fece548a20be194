"""Simulated studies that break what the usual limits assume. Each is stacked under ``g``, with its true effect."""

import functools
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special


class Case(NamedTuple):
    design: str
    simulate: object
    call: str
    columns: tuple
    options: dict
    truth: float
    # Which row of the result to follow, as a query.
    rows: str = ""

    @property
    def label(self):
        shown = [
            f"`{name}=`" if value is not True else f"`{name}=True`"
            for name, value in self.options.items()
            if name in ("cluster", "robust", "adjust", "trials")
        ]
        return ", ".join(
            [f"`{self.call}`", *shown, *[self.options.get("measure", "").replace("_", " ")]]
        ).rstrip(", ")


def _frame(replicates, **columns):
    """Columns have a value for each row, or for each replicate and row."""
    shape = (replicates, np.shape(columns["x"])[-1])
    flat = {name: np.broadcast_to(values, shape).ravel() for name, values in columns.items()}
    return pd.DataFrame(flat).assign(g=np.arange(replicates).repeat(shape[1]))


def clustered(exposed, rng, replicates):
    """30 clusters of 20 people, whose log odds vary with an SD of 0.7. Exposure has no effect."""
    risks = special.expit(rng.normal(-1, 0.7, (replicates, 30)))
    return _frame(replicates, x=np.arange(30) < exposed, unit=np.arange(30), n=20, y=rng.binomial(20, risks))


def negative_binomial(rng, replicates):
    """30 rows an arm, with means of 5 and 10 events and a gamma frailty of variance 0.5."""
    x = np.arange(60) < 30
    return _frame(replicates, x=x, n=1.0, y=rng.poisson(rng.gamma(2, 0.5, (replicates, 60)) * 5 * (1 + x)))


def separated(rng, replicates):
    """40 people an arm, with risks of 0.02 and 0.06, and a covariate without effect."""
    x = np.arange(80) < 40
    y = rng.random((replicates, 80)) < 0.02 + 0.04 * x
    return _frame(replicates, x=x, y=y, z=rng.normal(size=y.shape))


def tiny_level(people, rng, replicates):
    """A level of very few people against 100, all with a risk of 0.3."""
    y = rng.random((replicates, 100 + people)) < 0.3
    return _frame(replicates, x=np.arange(100 + people) < people, y=y, z=rng.normal(size=y.shape))


_TERM, _ADJUSTED = "term == 'x'", "kind == 'adjusted' and level != reference"


def _clustered_cases(exposed):
    design = f"{exposed} of 30 clusters exposed", functools.partial(clustered, exposed)
    options = {"trials": "n", "cluster": "unit"}
    return [Case(*design, call, ("y", "x"), options, 1, _TERM) for call in ("logistic", "poisson")]


def _overdispersed_cases():
    rates = ("negative-binomial counts", negative_binomial)
    risks = ("15 of 30 clusters exposed, as plain groups", functools.partial(clustered, 15))
    timed, grouped = {"time": "n", "event": "count"}, {"trials": "n"}
    return [
        Case(*rates, "rate_ratio", ("x", "y"), timed, 2),
        Case(*rates, "rate_difference", ("x", "y"), timed, 5),
        Case(*rates, "poisson", ("y", "x"), timed, 2, _TERM),
        Case(*rates, "poisson", ("y", "x"), timed | {"robust": True}, 2, _TERM),
        Case(*risks, "risk_ratio", ("x", "y"), grouped, 1),
        Case(*risks, "logistic", ("y", "x"), grouped, 1, _TERM),
    ]


def _person_cases(name, simulate, odds_ratio, risk_ratio, difference):
    design, adjusted = (name, simulate), {"adjust": "z"}
    return [
        Case(*design, "odds_ratio", ("x", "y"), {}, odds_ratio),
        Case(*design, "risk_ratio", ("x", "y"), {}, risk_ratio),
        Case(*design, "risk_difference", ("x", "y"), {}, difference),
        Case(*design, "logistic", ("y", ["x", "z"]), {}, odds_ratio, _TERM),
        Case(*design, "poisson", ("y", ["x", "z"]), {}, risk_ratio, _TERM),
        Case(
            *design, "effect_table", ("x", "y"), adjusted | {"measure": "odds_ratio"}, odds_ratio, _ADJUSTED
        ),
        Case(
            *design, "effect_table", ("x", "y"), adjusted | {"measure": "risk_ratio"}, risk_ratio, _ADJUSTED
        ),
    ]


CASES = [
    *(case for exposed in (1, 2, 3, 5, 15) for case in _clustered_cases(exposed)),
    *_overdispersed_cases(),
    *_person_cases("often separated", separated, (6 / 94) / (2 / 98), 3, 0.04),
    *_person_cases("a level of 1 person", functools.partial(tiny_level, 1), 1, 1, 0),
    *_person_cases("a level of 4 people", functools.partial(tiny_level, 4), 1, 1, 0),
]
