"""Counts and patterns of missing values. The people are simulated."""

from unittest.mock import patch

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import pandas_epi as pe
from pandas_epi.data.engines import grouping

COHORT = pe.datasets.simulated_incomplete_cohort(800)
COLUMNS = ["education", "smoking", "bmi"]


def counts_of(result, kind):
    own = result[result.kind == kind]
    return dict(zip(own.variable, own["count"], strict=True))


def people(**patterns):
    """Each keyword's letters are the columns that so many people miss."""
    rows = [
        [None if name in missed else 1.5 for name in "ab"] for missed, n in patterns.items() for _ in range(n)
    ]
    return pd.DataFrame(rows, columns=["a", "b"])


@pytest.mark.independent("pandas' isna and value_counts", "missing_values")
def test_each_groups_counts_are_those_of_pandas():
    result = pe.missing_values(COHORT, COLUMNS, by="sex", patterns=7)
    for sex, own in COHORT.groupby("sex"):
        rows, gaps = result[result.sex == sex], own[COLUMNS].isna()
        patterns = gaps.apply(lambda row: ", ".join(row.index[row]), axis=1).value_counts().to_dict()
        assert counts_of(rows, "column") == gaps.sum().to_dict()
        assert counts_of(rows, "complete") == {"": patterns.pop("")}
        assert {name: n for name, n in counts_of(rows, "pattern").items() if n} == patterns
        np.testing.assert_allclose(rows.percent, 100 * rows["count"] / len(own))


def test_the_commonest_patterns_come_first_and_the_rest_are_added_up():
    result = pe.missing_values(people(none=9, a=2, b=7, ab=4), patterns=2).query("kind != 'column'")
    assert result[["variable", "count"]].to_numpy().tolist() == [["", 9], ["b", 7], ["a, b", 4], ["", 2]]


def test_values_are_missing_as_the_analyses_read_them():
    frame = pd.DataFrame(
        {
            "weight": [".", "", "<0.5", *(str(60.5 + at) for at in range(27))],
            "seen": ["NA", *pd.date_range("2020-01-13", periods=29).strftime("%Y-%m-%d")],
            "smoker": [" ", None, "unknown", *["yes", "no", "no"] * 9],
            "stay": pd.to_timedelta([None, *range(29)], unit="D"),
            "blank": None,
        }
    )
    result = pe.missing_values(frame)
    assert counts_of(result, "column") == {"weight": 2, "seen": 1, "smoker": 2, "stay": 1, "blank": 30}
    assert "(unknown) are not counted as missing" in result.note[2]


def test_weights_count_people_and_those_in_no_group_are_noted():
    frame = COHORT.assign(n=np.arange(800) % 4)
    found = pe.missing_values(frame, by="education", weights="n")
    expanded = frame.loc[frame.index.repeat(frame.n)].drop(columns="n")
    pd.testing.assert_frame_equal(found, pe.missing_values(expanded, by="education"))
    assert f"is missing: {expanded.education.isna().sum()}" in found.note[0]


@pytest.mark.parametrize("engine", [pl.from_arrow, duckdb.from_arrow])
@pytest.mark.parametrize("limit", [grouping.MOST_PATTERNS, 500])
def test_an_engine_gives_the_same(engine, limit):
    frame = COHORT[["sex", "smoking", "bmi", "years"]].astype({"smoking": object})
    with patch.object(grouping, "MOST_PATTERNS", limit):
        found = pe.missing_values(engine(pa.Table.from_pandas(frame)), by="sex")
    expected = pe.missing_values(frame, by="sex")
    assert found.to_numpy().tolist() == expected.to_numpy().tolist()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"survey": COHORT.epi.survey(weights="age")}, "no survey="),
        ({"patterns": -1}, "patterns is how many"),
        ({"columns": []}, "columns is empty"),
        ({"columns": ["bmi", "bmi"]}, "listed twice"),
        ({"columns": "sex", "by": "sex"}, "both columns and by"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(pe.InputError, match=message):
        pe.missing_values(COHORT, **options)


def test_its_report_and_sentence():
    result = pe.missing_values(people(none=20, a=5, ab=15))
    assert dict(result.epi.report().to_frame().to_numpy())["Only a and b missing"] == "15 (37.5%)"
    assert "Of 40 people, 20 (50.0%) had no value missing." in result.epi.methods_text()
    assert "De 40 pessoas, 20 (50,0%)" in result.epi.methods_text(language="pt")
    assert result.epi.report(suppress=5).to_frame().equals(result.epi.report().to_frame())


@pytest.mark.parametrize(
    "studies",
    [
        [{"none": 40 + n, "a": 20 - n, "b": 30 - n, "ab": n} for n in (2, 3)],
        [{"none": 40 - n, "a": n, "b": 30 + n, "ab": 20 - n} for n in (2, 3)],
        [{"none": 40 - n, "a": n, "b": 30} for n in (2, 3)],
        [{"none": n, "a": 20 - n, "b": 30 - n, "ab": 10 + n} for n in (2, 3)],
    ],
)
@pytest.mark.parametrize("patterns", [1, 5])
def test_studies_that_differ_in_a_small_count_print_the_same(studies, patterns):
    one, other = (pe.missing_values(people(**each), patterns=patterns) for each in studies)
    assert one.epi.report(suppress=5).to_text() == other.epi.report(suppress=5).to_text()
    assert one.epi.methods_text(suppress=5) == other.epi.methods_text(suppress=5)


def test_a_groups_small_count_takes_a_partner():
    frames = [
        pd.concat([people(none=40 - n, a=n).assign(g=1), people(none=30 + n, a=20 - n).assign(g=2)])
        for n in (2, 3)
    ]
    one, other = (pe.missing_values(each, by="g").epi.report(suppress=5).to_text() for each in frames)
    assert one == other
