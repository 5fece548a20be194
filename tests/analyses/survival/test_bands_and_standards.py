import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from tests.helpers import close, only

PEOPLE = pd.DataFrame(
    {
        "sick": [1, 0, 1],
        "birth": [1990.5, 1906.25, 1950],
        "start": [1990.5, 1990.25, 1993],
        "end": [1997, 1999, 1996],
    }
)
AGES = [0, 1, 5, 85]
RATES = np.array([[3, 2], [5, 7], [11, 13], [17, 19]]) / 1000
# The years that those three people spent in each band, worked out by hand.
YEARS = np.array([[1, 0], [3.5, 0.5], [1 + 2, 1.5 + 1], [3.75, 4]])
TABLE = PEOPLE.epi.split_time(
    "sick", "start", "end", birth="birth", age=AGES, period=[1990, 1995, 2000], by=[]
)


def rates(ages, periods):
    return pd.Series(RATES.ravel(), pd.MultiIndex.from_product([ages, periods], names=["age", "period"]))


def smr(standard, table=TABLE):
    return only(table.epi.smr("events", ["age_band", "period_band"], time="person_years", standard=standard))


@pytest.mark.parametrize(
    ("ages", "periods"),
    [
        (["0", "1-4", "5-84", "85+"], ["1990-1994", "1995-1999"]),
        (["<1", "1–4", "5–84", "85 and over"], ["1990–94", "1995–99"]),
        (["Menor 1 ano", "1 a 4 anos", "5 a 84 anos", "85 anos e mais"], ["1990 a 1994", "1995 a 1999"]),
        (AGES, [1990, 1995]),
        (
            pd.IntervalIndex.from_breaks([*AGES, np.inf], closed="left"),
            pd.IntervalIndex.from_breaks([1990, 1995, 2000], closed="left"),
        ),
    ],
)
def test_bands_match_a_table_however_it_writes_them(ages, periods):
    standard = rates(ages, periods)
    assert smr(standard).estimate == close(2 / (YEARS * RATES).sum())
    sizes = standard.drop(standard.index[1])
    found = TABLE.epi.standardize("events", ["age_band", "period_band"], time="person_years", standard=sizes)
    assert only(found).estimate == close(RATES[2, 1] * 2 / YEARS[2, 1] / sizes.sum())


@pytest.mark.parametrize(
    ("ages", "periods"),
    [
        (["0", "1-4", "5-84", "85-89"], [1990, 1995]),
        (["0", "1-5", "6-84", "85+"], [1990, 1995]),
        (AGES, [1990, 1991]),
        (AGES, ["1990-1995", "1996-2000"]),
    ],
)
def test_other_years_never_match(ages, periods):
    with pytest.raises(pe.InputError, match="standard lacks"):
        smr(rates(ages, periods))


def test_an_open_period_may_run_past_the_table():
    table = PEOPLE.epi.split_time("sick", "start", "end", birth="birth", age=AGES, period=[1990, 1995], by=[])
    with pytest.raises(pe.InputError, match=r"1995\+"):
        smr(rates(AGES, [1990, 1995]), table)
