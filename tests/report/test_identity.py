"""A report goes by what a row is, never by how its names read or where it stands."""

import random
import re
import warnings
from html import escape

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe

NAMES = dict(zip("xtysgvwn", (f"zq{letter}q" for letter in "abcdefgh"), strict=True))
PIECES = [
    *(
        ", ",
        ":",
        '"',
        "'",
        "(",
        ")",
        "[",
        "]",
        "{count}",
        "{",
        " and ",
        " or ",
        " vs ",
        ". ",
        "; ",
        " = ",
        " × ",
    ),
    *(
        "Reference.",
        "Total",
        "Crude",
        "contrast",
        "(Intercept)",
        "level",
        "exposure",
        "term",
        "size",
        "time",
        "é",
    ),
]


def people():
    rng, size = np.random.default_rng(0), 300
    frame = pd.DataFrame(
        {
            "x": pd.Categorical.from_codes(rng.integers(0, 3, size), ["lo", "mid", "hi"], ordered=True),
            "t": rng.integers(0, 2, size),
            "y": rng.choice(["yes", "no"], size),
            "s": rng.choice(["north", "south"], size),
            "g": pd.Series(rng.choice(["F", "M"], size)).mask(np.arange(size) < 3),
            "v": pd.Series(rng.normal(size=size)).mask(np.arange(size) > 295),
            "n": rng.uniform(1, 5, size),
        }
    )
    return frame.assign(w=2 * frame.v)


CALLS = [
    "crosstab(x, y, s, by=g)",
    "counts(x, y, [s, t], by=g)",
    "risk(y, by=[g, s])",
    "odds_ratio([x, t], y, [s, g])",
    "stratified(t, y, [s, g], by=x)",
    "stratified(t, y, s, time=n)",
    "compare_strata(t, y, x)",
    "effect_trend_test(t, y, x)",
    "trend_test(x, y, s)",
    "confounding(t, y, [s, x])",
    "interaction(t, s, y)",
    "matched(t, y, s)",
    "mcnemar(t, y)",
    "kappa(t, y)",
    "diagnostic_accuracy(t, y, by=g)",
    "summary([x, t], y, s, design='cohort')",
    "table_one([x, t, v], by=g, p_values=True)",
    "effect_table([x, t, v], y, adjust=[s, v], p_values=['overall', 'trend'], by=g)",
    "effect_table([x, t], y, adjust=[x, t], method='mantel_haenszel', strata=s)",
    "logistic(y, v)",
    "logistic(y, [x, t, v, w, (x, t), (v, s)], cluster=g)",
    "poisson(y, [(x, s)], time=n)",
    "exposure_model(t, y, confounders=v, modifiers=s)",
    "fit.logistic(y, [x, t, (x, t)]).test()",
    "fit.logistic(y, [x, t, v]).test([x, v])",
    "fit.logistic(y, [x, t, v]).select().steps",
    "fit.logistic(y, [x, t]).glance()",
    "fit.logistic(y, [x, t]).diagnostics()",
    "fit.logistic(y, [x, v]).contrast({v: 1}, {v: 0})",
]


def texts(call, names):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pe.EpiWarning)
        result = eval(f"frame.epi.{call}", {"frame": people().rename(columns=names), **names})
    found = [result.epi.report(language=language).to_html() for language in ("en", "pt")]
    if isinstance(result, pe.Result):
        found += [
            escape(result.epi.methods_text(language=language), quote=False) for language in ("en", "pt")
        ]
    return found


@pytest.mark.parametrize("call", CALLS)
def test_renaming_columns_changes_a_report_only_by_their_names(call):
    generator, plain = random.Random(call), texts(call, NAMES)
    for _ in range(8):
        wild = set()
        while len(wild) < len(NAMES):
            wild.add(" ".join("".join(generator.choices(PIECES, k=generator.choice([1, 1, 2, 4]))).split()))
        names = dict(zip(NAMES, generator.sample(sorted(wild), len(wild)), strict=True))
        shown = {NAMES[column]: escape(name, quote=False) for column, name in names.items()}
        expected = [re.sub("zq.q", lambda found, shown=shown: shown[found[0]], text) for text in plain]
        assert texts(call, names) == expected, names


def stub(result, **options):
    return result.epi.report(**options).to_frame().iloc[:, 0].tolist()


def test_two_columns_with_one_label_stay_apart():
    labels = {"t": "Smoker", "s": "Smoker", "north": "No", "south": "Yes"}
    for result in (
        people().epi.effect_table(["t", "s"], "y"),
        people().epi.odds_ratio(["t", "s"], "y"),
        people().epi.logistic("y", ["t", "s"]),
    ):
        assert stub(result, labels=labels) == ["Smoker", "No", "Yes"] * 2


@pytest.mark.parametrize(
    "call",
    [
        "effect_table(['x', 't', 's'], 'y', adjust='v')",
        "odds_ratio(['x', 't'], 'y')",
        "logistic('y', ['x', 't', 's'])",
        "stratified(['t', 's'], 'y', 'x')",
        "table_one(['x', 's', 'v'], by='t')",
    ],
)
def test_a_shuffled_result_has_the_same_lines_in_whole_blocks(call):
    result = eval(f"people().epi.{call}")

    def lines(frame):
        table = frame.epi.report().to_frame()
        return sorted(table.iloc[:, 0]), sorted(table.iloc[:, 1:].to_numpy().ravel())

    for seed in range(5):
        assert lines(result.sample(frac=1, random_state=seed)) == lines(result)


def test_across_exposures_lines_up():
    result = people().assign(u=lambda df: df.v > 0).epi.diagnostic_accuracy(["t", "u"], "y")
    assert len(stub(result, across="exposure")) == 8


def test_labels_reach_the_names_in_notes():
    text = people().epi.logistic("y", ["v", "w"], by="g").epi.to_markdown(labels={"v": "Weight", "g": "Sex"})
    assert "collinear with Weight" in text
    assert "because Sex is missing" in text
