"""The built-in standard populations, and how ages are matched to their bands."""

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from pandas_epi.data.cells.built_in_standards import POPULATIONS

# The WHO standard as a million people, as the US National Cancer Institute's SEER programme gives it, to 85+.
WHO_MILLION = [88569, 86870, 85970, 84670, 82171, 79272, 76073, 71475, 65877]
WHO_MILLION += [60379, 53681, 45484, 37187, 29590, 22092, 15195, 9097, 6348]
# Anderson and Rosenberg (1998), National Vital Statistics Reports 47(3).
US_MILLION = {"Under 1 year": 13818, "1–4 years": 55317, "5–14 years": 145565, "15–24 years": 138646}
US_MILLION |= {"25–34 years": 135573, "35–44 years": 162613, "45–54 years": 134834, "55–64 years": 87247}
US_MILLION |= {"65–74 years": 66037, "75–84 years": 44842, "85 years and over": 15508}


def table(ages):
    steps = np.arange(len(ages))
    return pd.DataFrame({"age": ages, "deaths": 3 + steps**2, "person_years": 9000.0 - 70 * steps})


def standardized(frame, standard, **options):
    return pe.standardize(
        frame, "deaths", "age", standard=standard, time="person_years", event="count", **options
    )


def by_hand(frame, sizes):
    return np.average(frame["deaths"] / frame["person_years"], weights=sizes)


@pytest.mark.parametrize(
    ("name", "total"), {"who": 100.035, "segi": 1e5, "european": 1e5, "us2000": 1e6}.items()
)
def test_each_standard_adds_up_to_its_published_total(name, total):
    starts, sizes = POPULATIONS[name]
    assert len(starts) == len(sizes)
    assert sum(sizes) == pytest.approx(total, rel=1e-9)


def test_who_is_seers_standard_million_up_to_its_rounding():
    sizes = np.array(POPULATIONS["who"].sizes)
    assert np.append(sizes[:17], sizes[17:].sum()) / sizes.sum() * 1e6 == pytest.approx(WHO_MILLION, abs=1)


def test_us2000_sums_to_nchs_ten_year_bands():
    # With a rate of 1 in one band and 0 in the others, the standardised rate is that band's share.
    cells = [(own, age, int(own == age), 1.0) for own in US_MILLION for age in US_MILLION]
    frame = pd.DataFrame(cells, columns=["band", "age", "deaths", "person_years"])
    result = standardized(frame, "us2000", by="band", per=1e6)
    # NCHS rounded its own bands to a million, so 15–24 and 75–84 differ by one person.
    assert dict(zip(result["band"], result["estimate"].round(), strict=True)) == pytest.approx(
        US_MILLION, abs=1
    )


@pytest.mark.parametrize(
    "ages",
    [
        ["0-4", "5-14", "15-79", "80+"],
        ["0 a 4 anos", "5 a 14 anos", "De 15 a 79 anos", "80 anos e mais"],
        ["Menor de 5 anos", "05-14", "15 - 79", "80 ou mais"],
        ["<5", "5–14", "15 to 79 years", "≥80"],
        ["≤4", "5-<15", "Age 15-79", ">79"],
        ["under 5", "5-14y", "15_79", ">80"],
        pd.cut([1, 6, 20, 90], [0, 5, 15, 80, np.inf], right=False),
        pd.cut([1, 6, 20, 90], [0, 5, 15, 80, 100], right=False),
        pd.cut([1, 6, 20, 90], [0, 4, 14, 79, 120], include_lowest=True),
        pd.IntervalIndex.from_breaks([-np.inf, 4, 14, 79, np.inf]),
    ],
)
def test_bands_are_read_as_people_write_them(ages):
    frame = table(ages)
    result = standardized(frame.iloc[::-1], "segi")
    assert result["estimate"][0] == pytest.approx(by_hand(frame, [12, 19, 68, 1]), rel=1e-9)
    assert result["note"][0].endswith("at ages 0+.")


def test_finer_bands_are_merged_only_where_the_standard_has_one():
    frame = table(["<1", "1-4", "5-9"])
    merged = frame.groupby(frame.index // 2)[["deaths", "person_years"]].sum()
    assert standardized(frame, "who")["estimate"][0] == pytest.approx(by_hand(merged, [8.86, 8.69]))
    assert standardized(frame, "european")["estimate"][0] == pytest.approx(by_hand(frame, [1, 4, 5.5]))


@pytest.mark.parametrize(
    "ages", [np.arange(40, 50), np.arange(40, 50) + 0.7, [str(age) for age in range(40, 50)]]
)
def test_single_years_are_summed_into_the_standards_bands(ages):
    frame = table(ages)
    merged = frame.groupby(frame.index // 5)[["deaths", "person_years"]].sum()
    result = standardized(frame, "who")
    assert result["estimate"][0] == pytest.approx(by_hand(merged, [6.59, 6.04]))
    assert "at ages 40–49." in result["note"][0]
    assert "only some" not in result["note"][0]


def test_single_years_that_start_inside_a_band_are_noted():
    assert "only some of the ages 15–19," in standardized(table(range(18, 30)), "who")["note"][0]


def test_ages_not_covered_are_left_out_and_the_range_is_named_in_both_languages():
    frame = table(["20-29", "30-34", "50-54"])
    result = standardized(frame, "segi")
    assert result["estimate"][0] == pytest.approx(by_hand(frame, [16, 6, 5]))
    for language, text in {"en": "at ages 20–34 and 50–54", "pt": "nas idades 20–34 e 50–54"}.items():
        for shown in (result.epi.report(language=language), result.epi.methods_text(language=language)):
            assert "Segi" in str(shown)
            assert text in " ".join(str(shown).split())


def test_a_group_that_lacks_a_band_has_no_estimate():
    frame = table(["0-4", "5-9", "0-4"]).assign(town=["a", "a", "b"])
    assert standardized(frame, "who", by="town")["estimate"].isna().tolist() == [False, True]


@pytest.mark.parametrize(
    ("ages", "message"),
    [
        (["0-5", "5-10"], "'0-5' and '5-10' of 'age' overlap"),
        (["60-64", "65+", "80+"], "overlap"),
        (["18-24", "25-29"], "'18-24' of 'age' cuts"),
        (["0-6", "7-9"], "cuts"),
        (["1-4", "5-9"], "'1-4' of 'age' cuts"),
        (["80-84", "85-89"], "'85-89' of 'age' cuts"),
        (pd.cut([42, 47], [40, 45, 50]), "right=False"),
        (["0-4", "Total"], "has 'Total'"),
        (["0-11 months", "1-4"], "has '0-11 months'"),
        (["9-5", "10-14"], "has '9-5'"),
        ([40, 41, 999], "has '999'"),
        ([0, 5, 10], "starts, middles or ends"),
    ],
)
def test_ages_that_cannot_be_matched_are_refused(ages, message):
    with pytest.raises(pe.InputError, match=message):
        standardized(table(ages), "segi")


def test_other_uses_of_a_name_are_refused():
    frame = table(["0-4", "5-9"]).assign(sex="F")
    options = {"time": "person_years", "event": "count"}
    with pytest.raises(pe.InputError, match="us2000"):
        standardized(frame, "brazil")
    with pytest.raises(pe.InputError, match="by age alone"):
        pe.standardize(frame, "deaths", ["age", "sex"], standard="who", **options)
    with pytest.raises(pe.InputError, match="standard's rates"):
        pe.smr(frame, "deaths", "age", standard="who", **options)
