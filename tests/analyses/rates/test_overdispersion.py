"""Counts that vary more than Poisson or binomial counts are noticed, and can be allowed for."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import pandas_epi as pe
from tests.helpers import NUMBERS, close, same

WARDS = pd.DataFrame(
    {
        "x": [0] * 8 + [1] * 8,
        "t": [1, 2, 1.5, 3, 2, 1, 2.5, 2, 1, 1, 2, 3, 1.5, 2, 2, 1],
        "y": [0, 14, 2, 31, 3, 1, 22, 4, 19, 2, 40, 7, 28, 1, 55, 6],
        "n": 60,
    }
)
TIMED = {"time": "t", "event": "count"}


@pytest.mark.independent("R sandwich (HC0)", "poisson")
@pytest.mark.parametrize("engine", [pd.DataFrame, pl.from_pandas])
def test_robust_errors_and_pearsons_statistic_are_over_rows(engine):
    robust = pe.poisson(engine(WARDS), "y", "x", robust=True, **TIMED)
    assert robust.std_error.tolist() == close([0.293094374115, 0.447503007423], 1e-8)
    assert set(robust.note) <= {
        "",
        "Few rows: a level compared has only 8, so robust errors may be too small.",
    }
    fit = pe.fit.poisson(engine(WARDS), "y", "x", **TIMED).glance().iloc[0]
    assert (fit.pearson, fit.deviance, fit.dof) == close((165.303345388789, 189.614815410274, 14), 1e-8)


def test_weights_repeat_rows_in_robust_errors():
    weighted = WARDS.assign(w=WARDS.index % 3 + 1)
    repeated = weighted.loc[weighted.index.repeat(weighted.w)]
    same(
        weighted.epi.poisson("y", "x", robust=True, weights="w", **TIMED),
        repeated.epi.poisson("y", "x", robust=True, **TIMED),
    )


def test_effect_table_takes_robust():
    table = WARDS.epi.effect_table("x", "y", robust=True, **TIMED)
    same(table[1:][NUMBERS], WARDS.epi.poisson("y", "x", robust=True, **TIMED)[1:][NUMBERS])


@pytest.mark.parametrize(
    ("call", "columns", "options", "remedy"),
    [
        ("rate", "y", TIMED, "robust=True"),
        ("rate_ratio", "xy", TIMED, "robust=True"),
        ("rate_difference", "xy", TIMED, "robust=True"),
        ("trend_test", "xy", TIMED, "robust=True"),
        ("effect_table", "xy", TIMED, "robust=True"),
        ("poisson", "yx", TIMED, "robust=True"),
        ("risk", "y", {"trials": "n"}, "cluster="),
        ("odds_ratio", "xy", {"trials": "n"}, "cluster="),
        ("logistic", "yx", {"trials": "n"}, "cluster="),
    ],
)
def test_the_note_names_the_remedy(call, columns, options, remedy):
    result = getattr(pe, call)(WARDS, *columns, **options)
    assert "Overdispersion" in result.note.iloc[-1]
    assert remedy in result.note.iloc[-1]
    assert "uperdispersão" in result.epi.report(language="pt").to_text()


@pytest.mark.parametrize("mean", [0.1, 2, 50])
def test_poisson_counts_are_seldom_flagged(mean):
    rng = np.random.default_rng(0)
    time = rng.exponential(size=60_000)
    frame = pd.DataFrame({"g": np.arange(60_000) // 60, "t": time, "y": rng.poisson(mean * time)})
    assert frame.epi.rate("y", by="g", **TIMED).note.str.contains("Overdispersion").mean() < 0.03
