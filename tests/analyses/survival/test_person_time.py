import numpy as np
import pandas as pd
import polars as pl
import pytest

import pandas_epi as pe
from tests.analyses.survival.data import FOLLOWED, IN_R, agrees
from tests.helpers import close, only, same

COLUMNS = ("sick", "start", "end")
BANDS = {"birth": "birth", "age": [40, 50], "period": [2000, 2005], "follow_up": [2]}
DATED = FOLLOWED.astype(dict.fromkeys(["birth", "start", "end"], "datetime64[ns]"))
YEARS = (DATED.end - DATED.start).dt.days / 365.25


@pytest.mark.independent("R Epi::splitLexis", "split_time")
def test_agrees_with_split_lexis():
    table = FOLLOWED.epi.split_time(*COLUMNS, by=[], **BANDS)
    agrees(table, IN_R["split"])
    assert table.age_band.cat.categories.tolist() == ["<40", "40-49", "50+"]
    assert table.period_band.cat.categories.tolist() == ["<2000", "2000-2004", "2005+"]


def test_split_time_adds_up_to_each_persons_follow_up_and_to_the_table():
    rows = DATED.epi.split_time(*COLUMNS, **BANDS)
    assert rows.groupby(level=0).person_years.sum().tolist() == close(YEARS.tolist())
    assert (rows.groupby(level=0).events.last() == DATED.sick).all()
    assert (rows.events == rows.sick).all()
    keys = ["arm", "age_band", "period_band", "follow_up_band"]
    summed = rows.groupby(keys, observed=True)[["person_years", "events"]].sum().reset_index()
    table = DATED.sample(frac=1, random_state=0).epi.split_time(*COLUMNS, by="arm", **BANDS)
    same(table.set_axis(summed.columns, axis=1), summed)
    rate = only(table.epi.rate("events", time="person_years"))
    assert rate.estimate == close(DATED.sick.sum() / YEARS.sum())


def test_blocks_weights_and_engines_give_the_same_table():
    expected = DATED.assign(n=1000).epi.split_time(*COLUMNS, by="arm", weights="n", **BANDS)
    repeated = DATED.loc[DATED.index.repeat(1000), ["arm", "birth", *COLUMNS]]
    for frame in (repeated, pl.from_pandas(repeated)):
        same(pe.split_time(frame, *COLUMNS, by="arm", **BANDS), expected)


@pytest.mark.parametrize(
    "typed",
    [
        lambda dates: dates.dt.date,
        lambda dates: dates.dt.strftime("%d/%m/%Y"),
        lambda dates: dates.dt.strftime("%m/%d/%Y"),
        lambda dates: dates.dt.strftime("%d%b%Y"),
        lambda dates: dates.dt.strftime("%Y-%m-%d").astype("category"),
        lambda dates: dates.dt.tz_localize("Europe/London"),
        lambda dates: dates.astype("date32[pyarrow]"),
        lambda dates: dates.astype("datetime64[s]"),
    ],
)
def test_dates_may_be_stored_in_any_way(typed):
    frame = DATED.assign(**{name: typed(DATED[name]) for name in ("birth", "start", "end")})
    same(*(each.epi.split_time(*COLUMNS, by=[], **BANDS) for each in (frame, DATED)))


def test_an_event_on_a_cut_or_without_follow_up_is_kept():
    frame = pd.DataFrame({"sick": "yes", "start": ["1999-12-01", "2000-01-01"], "end": "2000-01-01"})
    table = frame.epi.split_time(*COLUMNS, period=[2000], by=[])
    assert table.to_numpy().tolist() == [["<2000", 31 / 365.25, 1], ["2000+", 0, 1]]
    assert frame.assign(end="2001-06-01").epi.split_time(*COLUMNS, period=[2000]).sick.tolist() == [
        "no",
        "yes",
        "yes",
    ]


def test_missing_values_lose_no_one_uncounted():
    frame = DATED.assign(birth=DATED.birth.mask(DATED.index < 3), arm=DATED.arm.mask(DATED.index == 5))
    assert frame.epi.split_time(*COLUMNS, by="arm", **BANDS).person_years.sum() == close(YEARS.sum())
    frame = DATED.assign(end=DATED.end.mask(DATED.index < 4))
    with pytest.warns(pe.EpiWarning, match=r"'end' \(4 rows\)"):
        rows = frame.epi.split_time(*COLUMNS, **BANDS)
    assert only(rows.epi.rate("events", time="person_years")).n_missing == 4
    with pytest.raises(pe.InputError, match=r"'end' \(4 rows\)"):
        frame.epi.split_time(*COLUMNS, missing="raise")


def test_a_standard_may_name_the_bands_with_dashes():
    table = DATED.epi.split_time(*COLUMNS, birth="birth", age=[0, 45], by=[])
    row = only(table.epi.smr("events", "age_band", time="person_years", standard={"0–44": 0.1, "45+": 0.2}))
    assert row.expected == close(np.dot(table.person_years, [0.1, 0.2]))


def test_a_date_that_stands_for_unknown_gets_a_warning():
    with pytest.warns(pe.EpiWarning, match="9999-12-31"):
        FOLLOWED.assign(end=FOLLOWED.end.mask(FOLLOWED.index == 2, "9999-12-31")).epi.split_time(*COLUMNS)


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"end": "1999-01-01"}, {}, r"'end' is before 'start' in \d+ rows"),
        ({"birth": "2030-01-01"}, BANDS, "'start' is before 'birth' in 160 rows"),
        ({"end": "01/02/2030"}, {}, "read in two ways"),
        ({"end": "2030-02-30"}, {}, "is not one"),
        ({"end": 2030}, {}, "must hold dates"),
        ({"events": 1}, {}, "already has"),
        ({}, {"age": [50]}, "needs birth="),
        ({}, {"follow_up": [5, 1]}, "rising"),
        ({}, {"period": [2000.5]}, "whole calendar years"),
    ],
)
def test_refusals(changes, options, message):
    with pytest.raises(pe.InputError, match=message):
        FOLLOWED.assign(**changes).epi.split_time(*COLUMNS, **options)


def split_endings(endings, **options):
    frame = pd.DataFrame({"sick": endings, "start": "2000-01-01", "end": "2004-06-01"})
    return frame.epi.split_time(*COLUMNS, period=[2003], **options).sick.tolist()


@pytest.mark.parametrize("dtype", [None, "category"])
@pytest.mark.parametrize(
    ("event", "others", "before"),
    [
        ("heart", ["cancer", "Censored"], "Censored"),
        (3, [13, 0], 0),
        (2, [1], 1),
        ("dead", ["alive"], "alive"),
    ],
)
def test_only_a_persons_last_row_has_their_ending(event, others, before, dtype):
    found = split_endings(pd.Series([event, *others], dtype=dtype), event=event, nonevent=others)
    assert (set(found[::2]), found[1::2]) == ({before}, [event, *others])


@pytest.mark.parametrize("dtype", [None, "category"])
@pytest.mark.parametrize(
    ("event", "others", "before"),
    [("heart", ["cancer", "emigrated"], "ongoing"), ("heart", ["cancer"], "ongoing"), (1, [2, 3], 0)],
)
def test_no_ending_is_invented_where_every_level_is_one(event, others, before, dtype):
    with pytest.warns(pe.EpiWarning, match=f"add {before!r} to nonevent="):
        found = split_endings(pd.Series([event, *others], dtype=dtype), event=event, nonevent=others)
    assert (set(found[::2]), found[1::2]) == ({before}, [event, *others])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"follow_up": range(10**12)}, "over 10,000 cuts"),
        ({"follow_up": np.arange(1, 3000) / 365}, "Pass by="),
        ({"follow_up": np.arange(1, 3000) / 365, "by": "person"}, "fewer groups"),
    ],
)
def test_a_split_that_would_not_fit_in_memory_is_refused(options, message):
    frame = DATED.loc[DATED.index.repeat(300)].assign(person=lambda rows: range(len(rows)))
    with pytest.raises(pe.LimitError, match=message):
        frame.epi.split_time(*COLUMNS, **options)


def test_a_flag_of_censoring_is_not_counted_as_the_event():
    frame = DATED.assign(CNSR=1 - DATED.sick)
    with pytest.warns(pe.EpiWarning, match="event=0"):
        rows = frame.epi.split_time("CNSR", "start", "end", **BANDS)
    assert rows.events.sum() == (rows.CNSR == 0).sum() == DATED.sick.sum()
