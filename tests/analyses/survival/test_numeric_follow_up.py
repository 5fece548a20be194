import numpy as np
import pandas as pd
import polars as pl
import pytest

import pandas_epi as pe
from tests.helpers import close, same

_RNG = np.random.default_rng(8)
# In tenths of a year, so that many people start or end on a cut, give or take rounding.
TENTHS = pd.DataFrame({"birth": _RNG.integers(19_400, 19_600, 600), "sick": _RNG.integers(0, 2, 600)})
TENTHS["start"] = _RNG.integers(19_900, 20_000, 600)
TENTHS["end"] = TENTHS.start + _RNG.integers(1, 120, 600)
PEOPLE = (TENTHS / 10).assign(
    sick=TENTHS.sick,
    length=(TENTHS.end - TENTHS.start) / 10,
    age_in=(TENTHS.start - TENTHS.birth) / 10,
    age_out=(TENTHS.end - TENTHS.birth) / 10,
)
PEOPLE["days"] = PEOPLE.length * 365.25
CUTS = {"age": [40, 45, 50], "period": [1995, 2000], "follow_up": [1, 5]}


def counted(scales):
    """Each tenth of a year is put in its bands, in whole numbers."""
    steps = TENTHS.loc[TENTHS.index.repeat(TENTHS.end - TENTHS.start)]
    now = steps.start + steps.groupby(level=0).cumcount()
    on_scale = {"age": now - steps.birth, "period": now, "follow_up": now - steps.start}
    keys = [np.digitize(on_scale[name], 10 * np.array(CUTS[name])) for name in scales]
    return (
        pd.DataFrame({"person_years": 0.1, "events": steps.sick * (now + 1 == steps.end)}).groupby(keys).sum()
    )


@pytest.mark.independent("counting each tenth of a year", "split_time")
@pytest.mark.parametrize(
    ("columns", "scales"),
    [
        ({"start": "start", "end": "end", "birth": "birth"}, list(CUTS)),
        ({"start": "start", "end": "end", "birth": "birth"}, ["age"]),
        ({"start": "start", "duration": "length", "entry_age": "age_in"}, list(CUTS)),
        ({"start": "start", "duration": "days", "time_unit": "days", "birth": "birth"}, list(CUTS)),
        ({"start": "age_in", "end": "age_out", "entry_age": "age_in"}, ["age", "follow_up"]),
        ({"duration": "length", "entry_age": "age_in"}, ["age", "follow_up"]),
        ({"duration": "length"}, ["follow_up"]),
    ],
)
def test_every_way_of_giving_follow_up(columns, scales):
    options, expected = columns | {name: CUTS[name] for name in scales}, counted(scales)
    table = PEOPLE.epi.split_time("sick", by=[], **options)
    assert table.events.tolist() == expected.events.tolist()
    assert table.person_years.tolist() == close(expected.person_years.tolist())
    assert PEOPLE.epi.split_time("sick", **options).person_years.min() == close(0.1)
    same(pe.split_time(pl.from_pandas(PEOPLE), "sick", by=[], **options), table)


def test_a_date_with_a_duration_is_that_date_and_the_end():
    cohort = pe.datasets.simulated_cohort()
    cohort = cohort.assign(span=cohort.exit - cohort.entry, days=(cohort.exit - cohort.entry).dt.days)
    options = {"birth": "birth", "age": [55, 65], "period": range(2000, 2030, 3), "by": "sex"}
    expected = cohort.epi.split_time("heart_disease", "entry", "exit", **options)
    for length in ({"duration": "span"}, {"duration": "days", "time_unit": "days"}):
        same(cohort.epi.split_time("heart_disease", "entry", **length, **options), expected)


def test_each_row_has_its_own_part_of_the_duration():
    frame = PEOPLE.assign(span=pd.to_timedelta(PEOPLE.days, unit="D"))
    rows = frame.epi.split_time("sick", duration="days", time_unit="days", follow_up=[1, 5])
    assert rows.days.tolist() == close((rows.person_years * 365.25).tolist())
    spans = frame.epi.split_time("sick", duration="span", follow_up=[1, 5]).span
    assert (spans / pd.Timedelta(days=1)).tolist() == close(rows.days.tolist())


def test_dates_may_have_a_cut_that_no_one_reaches():
    cohort = pe.datasets.simulated_cohort()
    table = cohort.epi.split_time("heart_disease", "entry", "exit", birth="birth", age=[60, 200], by=[])
    assert len(table) == 2


def test_a_missing_length_is_counted_and_a_missing_age_keeps_its_time():
    frame = pd.DataFrame({"sick": [1, 0, 1], "length": ["2,5", None, "4"], "age_in": [49, 50, np.nan]})
    with pytest.warns(pe.EpiWarning, match=r"'length' \(1 row\)"):
        table = frame.epi.split_time("sick", duration="length", entry_age="age_in", age=[50], by=[])
    assert table.person_years.tolist() == close([1, 1.5, 4])
    assert table.age_band.isna().tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": "start"}, "either start and end, or duration="),
        ({"start": "start", "end": "end", "duration": "length"}, "either start and end"),
        ({"end": "end"}, "needs start="),
        ({"duration": "length", "period": [2000]}, "period= needs start="),
        ({"start": "age_in", "end": "age_out", "period": [2000]}, "calendar years"),
        ({"start": "age_in", "end": "age_out", "age": [50]}, "entry_age="),
        ({"start": "end", "end": "start"}, "is before"),
        ({"duration": "days"}, "its name says days"),
        ({"duration": "unnamed"}, "over 125 years"),
        ({"duration": "days", "time_unit": "days", "follow_up": [365, 1825], "by": []}, "1825 is over 125"),
        ({"duration": "length", "entry_age": "age_in", "age": [600]}, "600 is over 125"),
        ({"duration": "negative"}, "negative"),
        ({"duration": "length", "time_unit": "decades"}, "time_unit"),
        ({"start": "start", "end": "end", "period": [2000], "time_unit": "days"}, "Leave out time_unit="),
        ({"start": "start", "end": "end", "birth": "date", "age": [50]}, "all dates"),
        ({"start": "compact", "duration": "length"}, "must hold dates"),
    ],
)
def test_refusals(options, message):
    frame = PEOPLE.assign(unnamed=PEOPLE.days, negative=-1.5, date="1950-03-01", compact=19_950_301)
    with pytest.raises(pe.InputError, match=message):
        frame.epi.split_time("sick", **options)
