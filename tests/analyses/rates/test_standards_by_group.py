"""A standard that differs by a column of ``by``. All data are simulated."""

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe

CELLS = pd.MultiIndex.from_product([["f", "m"], ["young", "old"]], names=["sex", "age"])
STANDARD = pd.Series([3.0, 20, 5, 45], CELLS, name="value")
TABLE = pd.concat(
    CELLS.to_frame(index=False).assign(town=town, deaths=deaths, years=years)
    for town, deaths, years in [
        ("a", [9, 41, 17, 66], [2500, 1800, 2400, 1300]),
        ("b", [4, 30, 11, 25], [900, 1100, 1500, 700]),
    ]
)
NUMBERS = ["estimate", "conf_low", "conf_high"]
OPTIONS = {"time": "years", "per": 1000}


@pytest.mark.parametrize("call", [pe.smr, pe.standardize])
@pytest.mark.parametrize(
    ("strata", "standard"),
    [
        ("age", STANDARD),
        ("age", STANDARD.swaplevel()),
        ("age", STANDARD.reset_index()),
        ("age", STANDARD.to_frame()),
        (["sex", "age"], STANDARD.to_dict()),
        (["age", "sex"], STANDARD),
        (["age", "sex"], STANDARD.reset_index()),
    ],
)
def test_each_sex_gets_its_own_part(call, strata, standard):
    found = call(TABLE, "deaths", strata, standard=standard, by=["town", "sex"], **OPTIONS)
    for sex in "fm":
        alone = call(TABLE[TABLE.sex == sex], "deaths", "age", standard=STANDARD[sex], by="town", **OPTIONS)
        np.testing.assert_allclose(found[found.sex == sex][NUMBERS], alone[NUMBERS])
    assert set(found.strata) == {"age"}
    assert found.note.str.contains("can't be compared").all() == (call is pe.standardize)


def test_the_smr_is_observed_over_expected():
    found = TABLE[:4].epi.smr("deaths", "age", standard=STANDARD, by="sex", **OPTIONS)
    assert found.estimate.tolist() == pytest.approx([50 / (7.5 + 36), 83 / (12 + 58.5)])


def test_a_standard_laid_out_as_the_data_is_split_only_on_request():
    pooled = TABLE.epi.smr("deaths", "age", standard=TABLE, by="sex", **OPTIONS)
    split = TABLE.epi.smr("deaths", ["sex", "age"], standard=TABLE, by="sex", **OPTIONS)
    assert pooled.estimate[0] < 1 < pooled.estimate[1]
    assert split.estimate.tolist() == pytest.approx([1, 1])


def test_one_standard_serves_both_sexes():
    options = {"standard": STANDARD["f"].reset_index(), "by": "sex", **OPTIONS}
    found = TABLE.epi.standardize("deaths", ["sex", "age"], **options)
    pd.testing.assert_frame_equal(found, TABLE.epi.standardize("deaths", "age", **options))


def test_a_stratum_that_one_sex_lacks_is_noted_for_it_alone():
    found = TABLE[1:4].epi.standardize("deaths", "age", standard=STANDARD, by="sex", **OPTIONS)
    assert found.note.str.contains("young").tolist() == [True, False]


def test_a_column_that_the_call_does_not_name_is_pointed_out():
    with pytest.raises(pe.ColumnError, match="differs by 'sex', add that to strata"):
        TABLE.epi.smr("deaths", "age", standard=STANDARD.reset_index(), **OPTIONS)
    assert (
        TABLE.epi.smr("deaths", ["age", "sex"], standard=STANDARD.reset_index(), **OPTIONS).n_strata[0] == 4
    )


def test_in_a_survey():
    random = np.random.default_rng(0)
    people = CELLS.to_frame(index=False).sample(400, replace=True, random_state=0)
    people = people.assign(ill=random.random(400) < 0.3, w=random.uniform(1, 3, 400))
    options = {"by": "sex", "survey": people.epi.survey(weights="w")}
    found = people.epi.standardize("ill", "age", standard=STANDARD, **options)
    for row, sex in enumerate("fm"):
        common = people.epi.standardize("ill", "age", standard=STANDARD[sex], **options)
        np.testing.assert_allclose(found[NUMBERS].iloc[row], common[NUMBERS].iloc[row])
