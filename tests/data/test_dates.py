"""Dates as people type them and as engines store them. All data are simulated."""

import datetime

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import pandas_epi as pe

APRIL = ["2021-04-03", "2021-04-05", "2021-04-25"]
THIS_YEAR = datetime.date.today().year


def periods(values, interval="day"):
    curve = pd.DataFrame({"onset": values}).epi.epidemic_curve("onset", interval)
    return curve.period[curve["count"] > 0].tolist()


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y-%m-%d", "%d%b%Y", "%a, %B %d, %Y"])
def test_whatever_follows_a_date_leaves_its_order_alone(form):
    days = pd.to_datetime(APRIL).strftime(form)
    for time in (
        *(" 10:30 pm", " 10:30PM", " 10:30 p.m.", " 10:30 p. m.", " 22h30", " às 22h30min", " 22.30 Uhr"),
        *(", 22:30", "  22:30", " - 22:30", ":22:30:00", " 2230", " at 22:30 hrs", "T22:30:00.123Z"),
        *(" 22:30:00 -0300", " 22:30+05:30", " 22:30:00 UTC", " 10:30 PM EST", " 22:30 America/Sao_Paulo"),
        " 22:30:00 GMT-0300 (Brasilia Standard Time)",
    ):
        assert periods(days + time, "30min") == [f"{day} 22:30" for day in APRIL], time


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("3 de abril de 2021 10h", "2021-04-03 10:00"),
        ("03/dez/2021 12:15 am", "2021-12-03 00:15"),
        ("April 3rd 2021 12 pm", "2021-04-03 12:00"),
        ("10:30 25/04/2021", "2021-04-25 10:30"),
        ("3. März 2021 9:00", "2021-03-03 09:00"),
        ("04/04/2021 9:00", "2021-04-04 09:00"),
    ],
)
def test_other_spellings(text, expected):
    assert periods([text], "15min") == [expected]


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["03/04/2021 10:30 am", "05/04/2021 10h30"], "two ways"),
        (["25/04/2021 10h", "04/26/2021 10h"], "'25/04/2021 10h' with the day first"),
        (["03/04/21", "25/04/21"], "two ways"),
        (["25/04/2021", "31/04/2021"], "'31/04/2021' is not one"),
        (["2021-25-04"], "is not one"),
        (["25/04/2021 25:30"], "no time of day"),
        (["25/04/2021 or later"], "no time of day"),
        (["25/04/2021", 44300], "must hold dates"),
        ([f"01-Apr-{(THIS_YEAR + step) % 100:02}" for step in range(-5, 5)], "either century"),
        ([datetime.datetime(2021, 3, 4), "25/04/2021"], "Excel"),
    ],
)
def test_what_can_not_be_settled_is_refused(texts, message):
    with pytest.raises(pe.InputError, match=message):
        periods(texts)


@pytest.mark.parametrize("form", ["%d-%b-%y", "%d/%m/%y", "%m/%d/%y"])
@pytest.mark.parametrize(("first", "last"), [(1950, 1964), (1995, 2005)])
def test_years_of_two_digits_are_in_the_past(form, first, last):
    days = pd.to_datetime([f"{year}-04-25" for year in range(first, last + 1)])
    with pytest.warns(pe.EpiWarning, match=f"read as {first} to {last}"):
        assert periods(days.strftime(form), "year") == [str(year) for year in days.year]


def test_dates_that_excel_swapped_are_swapped_back_and_sound_ones_stay():
    def april(stored):
        return [stored(day) if day <= 12 else f"{day}/04/2021" for day in range(1, 29)]

    expected = [f"2021-04-{day:02}" for day in range(1, 29)]
    assert periods(april(lambda day: datetime.datetime(2021, 4, day))) == expected
    swapped = april(lambda day: datetime.datetime(2021, day, 4))
    for cells in (swapped, list(map(str, swapped))):
        with pytest.warns(pe.EpiWarning, match="swapped back"):
            assert periods(cells) == expected


def test_every_reader_of_dates_goes_by_one_rule():
    days = pd.Series(pd.date_range("2021-03-01 10:30", periods=61))
    clean = pd.DataFrame({"start": days, "end": days + pd.Timedelta(days=400), "y": [1] + [0] * 60})
    typed = clean.assign(**{name: clean[name].dt.strftime("%d/%m/%Y %Hh%M") for name in ("start", "end")})
    for frame in (typed, pl.from_pandas(typed)):
        assert "2021-03-31" in pe.table_one(frame, "start").epi.report().to_text()
        assert pe.epidemic_curve(frame, "start", "month")["count"].tolist() == [31, 30]
        pd.testing.assert_frame_equal(
            *(pe.split_time(each, "y", "start", "end", period=[2022], by=[]) for each in (frame, clean))
        )


def test_duckdbs_zone_is_named_and_the_advice_gives_local_days():
    connection = duckdb.connect()
    connection.sql("set TimeZone = 'UTC'")
    relation = connection.sql("select timestamptz '2021-03-06 22:00:00-03' as onset")
    with pytest.warns(pe.EpiWarning, match="'onset'.*UTC.*AT TIME ZONE"):
        assert pe.epidemic_curve(relation, "onset").period.tolist() == ["2021-03-07"]
    local = relation.project("onset AT TIME ZONE 'America/Sao_Paulo' as onset")
    assert pe.epidemic_curve(local, "onset").period.tolist() == ["2021-03-06"]


@pytest.mark.parametrize("kind", ["date", "timestamp", "timestamp_ns"])
def test_infinite_dates_count_as_missing(kind):
    texts = "['2021-01-01', '2021-01-02', 'infinity', '-infinity', null]"
    relation = duckdb.sql(f"select unnest({texts})::{kind} as onset")
    for frame in (relation, pa.table(relation)):
        with pytest.warns(pe.EpiWarning, match="'onset' has infinite dates"):
            curve = pe.epidemic_curve(frame, "onset")
        assert (curve["count"].tolist(), curve.n_missing[0]) == ([1, 1], 3)
