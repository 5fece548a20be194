"""Every number that is read from text follows one rule. All data are simulated."""

import re

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from pandas_epi.data.contents.numerals import read_numerals

SIZE = 30
NUMBERS = 50_001 + 137 * np.arange(SIZE)
FRAME = pd.DataFrame({"y": np.arange(SIZE) % 3 == 0, "s": np.arange(SIZE)})
ROLES = {
    "time": lambda df: df.epi.rate("y", time="n").estimate,
    "follow-up": lambda df: df.epi.survival("y", time="n", at=52_000).estimate,
    "weights": lambda df: df.epi.risk("y", weights="n").total,
    "trials": lambda df: df.epi.risk("s", trials="n").estimate,
    "standard": lambda df: df.epi.smr("y", "s", standard=df[["s", "n"]], time="t", per=1e5).estimate,
    "count": lambda df: df.epi.rate("n", time="t").estimate,
    "outcome": lambda df: df.epi.mean("n").estimate,
    "term": lambda df: df.epi.logistic("y", "n").coefficient,
    "marker": lambda df: df.epi.roc("n", "y").threshold,
    "marker with few values": lambda df: df.tail(6).epi.roc("n", "y").threshold,
    "scores": lambda df: df.iloc[[0, 1, 3, 8, 29]].epi.trend_test("n", "y").statistic,
    "table one": lambda df: df.epi.table_one("n")["mean"],
    "survey weights": lambda df: df.epi.table_one("y", survey=df.epi.survey(weights="n")).weighted_count,
}


def typed(numbers, thousands):
    return [f"{number:,}".replace(",", thousands) for number in numbers]


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["1,220.53", "50,412", "3.125"], [1220.53, 50412, 3.125]),
        (["1.220,53", "50.412", "3,125"], [1220.53, 50412, 3.125]),
        (["50.412", "1.220.530"], [50412, 1220530]),
        (["50.412", "0.412"], [50.412, 0.412]),
        (["50.412", "1234.567"], [50.412, 1234.567]),
        (["50,412", "2,5"], [50.412, 2.5]),
        (["1 220,5", "1'220.5", "12,34,567", "−3,5", "1,5e3"], [1220.5, 1220.5, 1234567, -3.5, 1500]),
        (["1.5", "2,5"], [1.5, 2.5]),
        (["18_24", "1,2,3", "1.2.2020", "", "1-4"], [np.nan] * 5),
    ],
)
def test_one_clear_value_settles_its_column(labels, expected):
    np.testing.assert_array_equal(read_numerals(labels).settled("It"), expected)


@pytest.mark.parametrize(
    "labels", [["50.412", "850"], ["1,200"], ["1.200", "1,300"], ["1.5", "2,5", "1.200"]]
)
def test_what_can_be_read_in_two_ways_is_refused(labels):
    with pytest.raises(pe.InputError, match="decimals or thousands"):
        read_numerals(labels).settled("It")


@pytest.mark.parametrize("thousands", ".,")
@pytest.mark.parametrize("role", ROLES)
def test_every_role_follows_the_rule_and_the_advice_works(role, thousands):
    call, frame = ROLES[role], FRAME.assign(t=2.0)
    text = frame.assign(n=typed(NUMBERS, thousands))
    with pytest.raises(pe.InputError, match="decimals or thousands") as refusal:
        call(text)
    advice = re.search("for thousands, with (.*?); for decimals, with (.*)[.]", str(refusal.value))
    as_thousands, as_decimals = (eval(code, {"pd": pd, "column": text.n}) for code in advice.groups())
    assert (as_thousands.tolist(), as_decimals.tolist()) == (NUMBERS.tolist(), (NUMBERS / 1000).tolist())

    settled = [*NUMBERS[:-1], 1_220_530]
    np.testing.assert_allclose(call(frame.assign(n=typed(settled, thousands))), call(frame.assign(n=settled)))


def test_stored_numbers_are_in_no_doubt_unless_a_spreadsheet_converted_half():
    frame = pd.DataFrame({"y": [1, 0], "t": pd.Series([50.412, "7"], dtype=object)})
    assert frame.epi.rate("y", time="t").time[0] == pytest.approx(57.412)
    with pytest.raises(pe.InputError, match="decimals or thousands"):
        frame.assign(t=pd.Series([50.412, "1.220.530"], dtype=object)).epi.rate("y", time="t")


def test_labels_that_are_only_grouped_by_need_no_reading():
    frame = pd.DataFrame({"dose": ["1.000", "500", "2.500"] * 10, "y": [0, 1] * 15})
    assert set(frame.epi.odds_ratio("dose", "y").reference) == {"500"}
