import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pandas_epi as pe
from tests.helpers import close, only, same

DOCTORS = pe.datasets.doctors()
SIZES = {"45–54": 11000, "55–64": 8000, "65–74": 5000, "75–84": 1500}


def direct(standard, frame=DOCTORS, **options):
    return frame.epi.standardize(
        "deaths", "age_group", standard=standard, time="person_years", by="smoker", **options
    )


def test_ways_to_give_a_standard():
    expected = direct(SIZES)
    same(direct(pd.Series(SIZES)[::-1] / 25500), expected)
    same(
        direct(pd.DataFrame({"people": SIZES.values(), "age_group": [f" {age}" for age in SIZES]})), expected
    )
    same(direct(DOCTORS), direct(DOCTORS.groupby("age_group", observed=True).person_years.sum()))


@pytest.mark.independent("formula", "smr", "standardize")
def test_several_strata_columns_and_risks():
    mice = pe.datasets.mice()
    standard = {("X", "male"): 4, ("X", "female"): 3, ("Y", "male"): 2, ("Y", "female"): 1}
    risks = mice.groupby(["strain", "sex"]).tumour.mean()
    row = only(mice.epi.standardize("tumour", ["strain", "sex"], standard=standard))
    assert (row.measure, row.estimate) == (
        "standardized_risk",
        close(sum(risks[key] * n / 10 for key, n in standard.items())),
    )
    assert only(mice.epi.smr("tumour", ["strain", "sex"], standard=risks)).estimate == close(1)
    assert only(mice.epi.smr("tumour", ["strain", "sex"], standard=mice)).expected == close(mice.tumour.sum())


def test_a_group_standardised_to_itself_has_the_exact_limits_of_its_crude_rate():
    smokers = DOCTORS[DOCTORS.smoker]
    row = only(direct(smokers, smokers, null=0.006))
    crude = only(smokers.epi.rate("deaths", time="person_years", null=0.006))
    names = ["estimate", "conf_low", "conf_high", "p_value"]
    assert row[names].tolist() == close(crude[names].tolist())
    assert direct(SIZES, null=direct(SIZES).conf_high[0]).p_value[0] == close(0.05)


def test_no_events():
    row = direct(SIZES, DOCTORS.assign(deaths=0)).iloc[0]
    assert (row.estimate, row.conf_low, row.conf_high) == (
        0,
        0,
        close(stats.gamma.isf(0.025, 1) * 5000 / 25500 / 2585),
    )


def test_strata_that_the_data_or_a_group_lack():
    result = direct(SIZES | {"85+": 500}, DOCTORS[:-1])
    assert math.isnan(result.estimate[0])
    assert "empty in some strata of the standard: 1." in result.note[0]
    assert result.estimate[1] == close(direct(SIZES).estimate[1])
    assert "leaving out 85+" in result.note[1]


@pytest.mark.parametrize(
    ("standard", "message"),
    [
        (
            {"45-49": 1, "55–64": 1, "65–74": 1, "75–84": 1},
            "standard lacks '45–54' of 'age_group'. It does have '45-49'",
        ),
        (SIZES | {"45–54": np.nan}, "standard lacks '45–54'"),
        (SIZES | {"45–54": -1}, "negative value"),
        (SIZES | {" 45–54": 1}, "twice"),
        (dict.fromkeys(SIZES, 0), "no one in any stratum"),
        ([1, 2, 3, 4], "labels its strata, not list"),
        ({("45–54", "F"): 1}, "Use one label for each"),
    ],
)
def test_bad_standards(standard, message):
    with pytest.raises(pe.InputError, match=message):
        direct(standard)


def test_risks_above_one_are_refused():
    with pytest.raises(pe.InputError, match="risks are from 0 to 1"):
        pe.datasets.mice().epi.smr("tumour", "sex", standard={"male": 12, "female": 5})
