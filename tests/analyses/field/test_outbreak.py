import datetime
import io

import pandas as pd
import polars as pl
import pytest

import pandas_epi as pe
from pandas_epi.result import notes
from tests.helpers import same

DAYS = pd.DataFrame({"onset": pd.date_range("1968-12-20", "2027-01-10")})


def cdc_week(day):
    """Week 1 is the first from Sunday to Saturday that has at least four days of the year."""
    for year in (day.year + 1, day.year, day.year - 1):
        fourth = datetime.date(year, 1, 4)
        first = fourth - datetime.timedelta(fourth.isoweekday() % 7)
        if day >= first:
            return year, (day - first).days // 7 + 1
    raise AssertionError


@pytest.mark.independent("definition", "epidemic_curve")
@pytest.mark.parametrize(
    ("interval", "week_of", "weekday"), [("week", datetime.date.isocalendar, 0), ("epiweek", cdc_week, 6)]
)
def test_weeks_across_new_year_and_in_long_years(interval, week_of, weekday):
    expected = (
        pd.Series(["{}-W{:02}".format(*week_of(day)) for day in DAYS.onset.dt.date])
        .value_counts()
        .sort_index()
    )
    result = DAYS.epi.epidemic_curve("onset", interval)
    assert dict(zip(result.period, result["count"], strict=True)) == expected.to_dict()
    assert (result.start.dt.day_of_week == weekday).all()
    assert ("2015-W53" if interval == "week" else "2014-W53") in set(result.period)


@pytest.mark.parametrize(("interval", "form"), [("day", "%Y-%m-%d"), ("month", "%Y-%m"), ("year", "%Y")])
def test_days_months_and_years(interval, form):
    result = DAYS.epi.epidemic_curve("onset", interval)
    assert (
        dict(zip(result.period, result["count"], strict=True))
        == DAYS.onset.dt.strftime(form).value_counts().to_dict()
    )


@pytest.mark.independent("published figure", "epidemic_curve")
def test_oswego():
    frame = pe.datasets.oswego()
    result = frame.epi.epidemic_curve("onset", "6H", by="sex")
    assert result.groupby("period")["count"].sum().tolist() == [1, 19, 25, 1]
    assert (len(result), result.n_missing.unique().sum()) == (8, 29)
    cream = frame.epi.risk_ratio("vanilla_ice_cream", "ill").iloc[0]
    assert list(cream[["events", "total", "events_ref", "total_ref"]]) == [43, 54, 3, 21]
    assert pd.read_csv(io.StringIO(result.to_csv())).epi.to_markdown() == result.epi.to_markdown()


@pytest.mark.parametrize("day", ["2021-03-14", "2021-11-07"])
def test_time_zones_and_daylight_saving_lose_no_case(day):
    onset = pd.date_range(day, periods=60, freq="30min", tz="America/New_York")
    for column in (onset, onset.astype(str), onset.astype(object)):
        frame = pd.DataFrame({"onset": column})
        daily, hourly = (frame.epi.epidemic_curve("onset", each) for each in ("day", "1h"))
        assert daily["count"].tolist() == pd.Series(onset.day).value_counts(sort=False).tolist()
        assert hourly["count"].sum() == 60
        assert hourly["count"][1:3].tolist() == ([2, 0] if "03" in day else [4, 2])


@pytest.mark.parametrize("mistyped", ["1900-01-01", "2204-03-05", "2025-03-05"])
@pytest.mark.parametrize("size", [4, 200])
def test_a_mistyped_date_is_named_and_makes_no_empty_rows(mistyped, size):
    frame = pd.DataFrame({"onset": [f"2024-03-{1 + at % 4 * 3:02}" for at in range(size)] + [mistyped, None]})
    with pytest.warns(pe.EpiWarning, match=mistyped):
        result = frame.epi.epidemic_curve("onset")
    assert (len(result), result["count"].sum(), result.n_missing[0]) == (11, size + 1, 1)
    assert result.period[result.note == notes.STRAY_DATE().text].tolist() == [mistyped]


def test_a_sporadic_disease_is_not_taken_for_mistyping():
    frame = pd.DataFrame({"onset": ["2001-05-01", "2005-02-11", "2019-09-30"]})
    assert len(frame.epi.epidemic_curve("onset", "year")) == 19


def test_weights_and_engines():
    frame = pe.datasets.oswego()[["sex", "onset"]]
    expected = frame.epi.epidemic_curve("onset", "1h", by="sex")
    same(pe.epidemic_curve(pl.from_pandas(frame), "onset", "1h", by="sex"), expected)
    same(
        frame.value_counts(dropna=False)
        .reset_index()
        .epi.epidemic_curve("onset", "1h", by="sex", weights="count"),
        expected,
    )


def test_a_by_column_keeps_its_name_in_results_that_have_no_use_for_it():
    frame = pe.datasets.oswego().assign(period=1, start="a", at_risk=True, threshold=2.5)
    result = frame.epi.risk("ill", by=["period", "start", "at_risk", "threshold"])
    assert result.epi.report().to_frame().iloc[0, :2].tolist() == ["1", "a"]
    assert list(result.columns[:4]) == ["period", "start", "at_risk", "threshold"]
    assert frame.epi.epidemic_curve("onset", by="period").columns[0] == "by_period"


@pytest.mark.parametrize("interval", ["weekly", "1M", "6", 6, "0h", "1.5s"])
def test_unknown_intervals_are_refused(interval):
    with pytest.raises(pe.InputError, match="Unknown interval"):
        DAYS.epi.epidemic_curve("onset", interval)


def test_hours_without_times_and_too_many_rows():
    with pytest.warns(pe.EpiWarning, match="no times of day"):
        DAYS[:3].epi.epidemic_curve("onset", "6h")
    with pytest.raises(pe.LimitError, match="longer interval"):
        (DAYS + pd.Timedelta("1h")).epi.epidemic_curve("onset", "1min")


@pytest.mark.parametrize("stored", [pd.DataFrame, pl.from_pandas])
@pytest.mark.parametrize("counts", [[0, 4, 9, 0, 0], [0] * 5])
def test_reported_zeros_stay_at_the_ends_and_as_groups(stored, counts):
    weeks = pd.date_range("2023-05-01", periods=5, freq="7D").strftime("%d/%m/%Y")
    frame = pd.DataFrame({"week": [*weeks, weeks[2]], "n": [*counts, 0], "ward": ["east"] * 5 + ["west"]})
    curve = pe.epidemic_curve(stored(frame), "week", "week", weights="n", by="ward")
    assert curve.groupby("ward")["count"].agg(list).to_dict() == {"east": counts, "west": [0] * 5}


def test_a_declared_group_without_cases_keeps_its_rows():
    ward = pd.Categorical(["west", "west"], ["west", "east"])
    frame = pd.DataFrame({"onset": ["2024-05-01", "2024-05-02"], "ward": ward, "sex": ["f", "m"]})
    curve = frame.epi.epidemic_curve("onset", "month", by=["ward", "sex"])
    assert curve[["ward", "sex", "count"]].to_numpy().tolist() == [
        ["west", "f", 1],
        ["west", "m", 1],
        ["east", "f", 0],
        ["east", "m", 0],
    ]


@pytest.mark.parametrize("stored", [pd.DataFrame, pl.from_pandas])
def test_a_missing_count_is_not_zero(stored):
    frame = stored(pd.DataFrame({"day": pd.date_range("2024-05-01", periods=4), "n": [30, None, 41, None]}))
    with pytest.warns(pe.EpiWarning, match="missing count in 2024-05-02 and 2024-05-04"):
        daily = pe.epidemic_curve(frame, "day", weights="n")
    assert daily["count"].fillna(-1).tolist() == [30, -1, 41, -1]
    assert daily.note.str.startswith("Not known").tolist() == [False, True, False, True]
    assert not daily.n_missing.any()
    with pytest.warns(pe.EpiWarning, match="missing count in 2024-05"):
        monthly = pe.epidemic_curve(frame, "day", "month", weights="n")
    assert monthly["count"].tolist() == [71]
    assert "may be more cases" in monthly.note[0]
    with pytest.raises(pe.InputError, match=r"'n' \(2 rows\)"):
        pe.epidemic_curve(frame, "day", weights="n", missing="raise")
