"""Queries that give other rows on each pass. All data are simulated."""

import duckdb
import pytest

import pandas_epi as pe
from pandas_epi.data.engines import grouping

TABLE = """select i % 2 as x, (i % 3 = 0)::int as y, sin(i) as z, 'ward ' || i % 4 as ward,
    date '2000-01-01' + i::int as entry, date '2020-01-01' + i::int as exit from range(4000) t(i)"""
SAMPLE = "select * from people using sample 3000 rows"


@pytest.fixture
def query(monkeypatch):
    monkeypatch.setattr(grouping, "MOST_PATTERNS", 600)
    connection = duckdb.connect()
    connection.sql(f"create table people as {TABLE}")
    return connection.sql


@pytest.mark.parametrize(
    "text",
    [SAMPLE, "select * from people where random() < 0.5", "select * replace (random() as z) from people"],
)
@pytest.mark.parametrize(
    "call", [lambda rows: pe.logistic(rows, "y", ["x", "z"]), lambda rows: pe.table_one(rows, "z", by="ward")]
)
def test_they_are_refused_as_such(query, text, call):
    with pytest.raises(pe.InputError, match="changed between two passes"):
        call(query(text))


def test_person_time_is_refused_too(query):
    # Twenty groups are all but sure to differ between two samples.
    rows = query(SAMPLE).project("*, day(entry) % 20 as site")
    with pytest.raises(pe.InputError, match="changed between two passes"):
        pe.split_time(rows, "y", "entry", "exit", period=[2010], by="site")


def test_rows_in_another_order_are_the_same_rows(query):
    shuffled, plain = query("select * from people order by random()"), query("select * from people").df()
    found, expected = (pe.logistic(rows, "y", ["x", "z"]).estimate.tolist() for rows in (shuffled, plain))
    assert found == pytest.approx(expected)


def test_one_column_with_too_many_values(query):
    with pytest.raises(pe.LimitError, match="'entry' has over 600 distinct values"):
        pe.epidemic_curve(query("select * from people"), "entry")
