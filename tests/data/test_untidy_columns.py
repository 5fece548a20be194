"""Columns as exports and people write them give the clean answer, or say what is doubtful."""

import datetime
import io

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from tests.helpers import NUMBERS, close, only, same

rng = np.random.default_rng(5)
PEOPLE = pd.DataFrame(
    {
        "x": rng.integers(0, 2, 360),
        "s": rng.integers(0, 3, 360),
        "age": rng.integers(18, 80, 360),
        "years": rng.integers(1, 9, 360),
    }
).assign(y=lambda frame: (rng.random(360) < 0.2 + 0.25 * frame.x) * 1)
IS_ODD = PEOPLE.index % 30 == 0
PAIRS = [
    ("Checked", "Unchecked"),
    ("Ja", "Nein"),
    ("ja", "nee"),
    ("Oui", "Non"),
    ("1. Yes", "2. No"),
    ("1_yes", "0_no"),
    ("(1) Sim", "(2) Não"),
    ("Treated", "Untreated"),
    ("Current smoker", "Not current smoker"),
    ("com diabetes", "sem diabetes"),
]


def numbers(result):
    return result[NUMBERS].to_numpy().ravel().tolist()


@pytest.mark.parametrize("pair", PAIRS, ids=str)
@pytest.mark.parametrize("dtype", [object, "category"])
def test_a_pair_of_words_is_read_as_0_and_1(pair, dtype):
    worded = PEOPLE.assign(
        **{name: PEOPLE[name].map({1: pair[0], 0: pair[1]}).astype(dtype) for name in "xy"}
    )
    assert numbers(worded.epi.odds_ratio("x", "y")) == close(numbers(PEOPLE.epi.odds_ratio("x", "y")))
    assert worded.epi.logistic("y", "x").estimate.iloc[-1] == close(
        PEOPLE.epi.odds_ratio("x", "y").estimate[0]
    )


@pytest.mark.parametrize(
    "pair", [("Survivor", "Non-survivor"), ("Well", "Unwell"), ("M", "F"), ("1. North", "2. South")], ids=str
)
def test_other_words_are_no_pair(pair):
    with pytest.raises(pe.InputError, match="event is ambiguous"):
        PEOPLE.assign(y=PEOPLE.y.map(dict(enumerate(pair)))).epi.risk("y")


def test_statas_yes_no_and_dont_know():
    file, coded = io.BytesIO(), PEOPLE.assign(x=(2 - PEOPLE.x).mask(IS_ODD, 9))
    coded.to_stata(file, write_index=False, value_labels={"x": {1: "Yes", 2: "No", 9: "Don't know"}})
    frame, known = pd.read_stata(io.BytesIO(file.getvalue())), PEOPLE[~IS_ODD]
    with pytest.warns(pe.EpiWarning, match="Don't know.*kept as a level"):
        found = frame.epi.odds_ratio("x", "y").query("level == 'Yes'")
    assert numbers(found) == close(numbers(known.epi.odds_ratio("x", "y")))
    as_outcome = only(frame.epi.risk("x"))
    assert (as_outcome.estimate, "Don't know: 12" in as_outcome.note) == (close(known.x.mean()), True)


def test_statas_missing_value_objects_are_missing():
    file, gappy = io.BytesIO(), PEOPLE.assign(x=PEOPLE.x.mask(IS_ODD))
    gappy.to_stata(file, write_index=False)
    found = pd.read_stata(io.BytesIO(file.getvalue()), convert_missing=True).epi.odds_ratio("x", "y")
    assert (numbers(found), found.n_missing[0]) == (close(numbers(gappy.epi.odds_ratio("x", "y"))), 12)


@pytest.mark.parametrize("marker", [".", "-", "?", ".a", "n/a", "Ignorado"])
def test_a_marker_is_never_the_reference_and_is_missing_among_numbers(marker):
    frame = PEOPLE.assign(**{name: PEOPLE[name].astype(str).mask(IS_ODD, marker) for name in ("s", "age")})
    with pytest.warns(pe.EpiWarning, match="may mark a missing value"):
        assert set(frame.epi.odds_ratio("s", "y").reference) == {"0"}
    with pytest.warns(pe.EpiWarning, match="read as numbers, with .* as missing"):
        found = frame.epi.logistic("y", "age")
    same(found, PEOPLE.assign(age=PEOPLE.age.mask(IS_ODD)).epi.logistic("y", "age"))
    with pytest.warns(pe.EpiWarning, match="as missing"):
        assert only(frame.epi.table_one("age"))["mean"] == close(PEOPLE.age[~IS_ODD].mean())


def test_a_measurement_with_one_labelled_code_stays_a_number():
    labelled = PEOPLE.assign(age=PEOPLE.age.astype(object).mask(IS_ODD, "Refused").astype("category"))
    with pytest.warns(pe.EpiWarning, match="'Refused' as missing"):
        row = only(labelled.epi.table_one("age"))
    assert (row["mean"], row.n_missing) == (close(PEOPLE.age[~IS_ODD].mean()), 12)
    with pytest.warns(pe.EpiWarning, match=r"categorical of \d+ numbers"):
        PEOPLE.assign(age=PEOPLE.age.astype(float).astype("category")).epi.table_one("age")


@pytest.mark.parametrize(
    "bands",
    [
        ["<1", "1-4", "5-9", "10-14", "65+"],
        ["Under 18", "18 to 64", "65 and over"],
        ["< $10,000", "$10,000-$19,999", "$100,000+"],
        ["5 a 9 anos", "10 a 14 anos", "80 anos e mais"],
        ["0-5 months", "6-11 months", "1-4 years", "10-14 years"],
        ["None", "0,5 mg", "1,5 mg", "10 mg"],
        ["(-inf, 5]", "(5, 10]", "(10, 20]"],
        ["-10 to -6", "-5 to 0", "1 to 5"],
    ],
    ids=str,
)
def test_bands_are_in_the_order_of_their_numbers(bands):
    coded = PEOPLE.assign(band=PEOPLE.age % len(bands))
    frame = coded.assign(band=np.array(bands)[coded.band])
    declared = frame.assign(band=pd.Categorical(frame.band, bands, ordered=True))
    assert frame.epi.table_one("band").level.tolist() == bands
    assert frame.epi.risk("y", by="band").band.tolist() == bands
    same(frame.epi.trend_test("band", "y"), declared.epi.trend_test("band", "y"))


@pytest.mark.parametrize("labels", [["1/month", "2/week", "1/day"], ["1 a month", "2 a week", "1 a day"]])
def test_frequencies_are_not_ordered_as_durations(labels):
    with pytest.raises(pe.InputError, match="no order"):
        PEOPLE.assign(s=np.array(labels)[PEOPLE.s]).epi.trend_test("s", "y")


@pytest.mark.parametrize(
    "labels", [["<1", "2", "5+", "do not watch"], ["-", "1+", "2+", "3+"], ["0-4", "5-9", "Oct-14", "15-19"]]
)
def test_a_label_that_is_no_band_leaves_the_others_in_order(labels):
    assert PEOPLE.assign(s=np.array(labels)[PEOPLE.age % 4]).epi.table_one("s").level.tolist() == labels


def test_no_trend_runs_through_unknown():
    answers = pd.Categorical.from_codes(PEOPLE.s, ["Yes", "No", "Refused"], ordered=True)
    with pytest.warns(pe.EpiWarning, match="Refused"):
        assert (
            PEOPLE.assign(s=answers).epi.effect_table("s", "y", p_values="trend").trend_p_value.isna().all()
        )


def test_numbered_names_are_sorted_but_have_no_order():
    frame = PEOPLE.assign(s=np.array(["Clinic 2", "Clinic 10", "Clinic 11"])[PEOPLE.s])
    assert frame.epi.odds_ratio("s", "y").reference[0] == "Clinic 2"
    with pytest.raises(pe.InputError, match="order"):
        frame.epi.trend_test("s", "y")


def test_categories_in_first_seen_order_declare_nothing():
    def first_seen(labels):
        column = pd.Series(np.array(labels)[PEOPLE.index % 3])
        return PEOPLE.assign(s=pd.Categorical(column, column.unique()))

    with pytest.warns(pe.EpiWarning, match="order in which they first came"):
        assert first_seen(["5-9", "0-4", "10-14"]).epi.odds_ratio("s", "y").reference[0] == "0-4"
    with pytest.warns(pe.EpiWarning, match="the categorical is not ordered"):
        first_seen(["mid", "low", "high"]).epi.trend_test("s", "y")


@pytest.mark.parametrize(("column", "code"), [("s", 9), ("age", 999), ("age", -9)])
def test_a_code_for_unknown_stays_a_number_with_a_warning(column, code):
    frame = PEOPLE.assign(**{column: PEOPLE[column].mask(IS_ODD, code)})
    with pytest.warns(pe.EpiWarning, match=f"{code} may be a code for unknown"):
        found = frame.epi.logistic("y", column)
    shifted = frame.assign(**{column: frame[column] + 0.5}).epi.logistic("y", column)
    assert found.estimate[1] == close(shifted.estimate[1], 1e-7)


def test_causes_of_death_are_summed_with_a_warning():
    frame = PEOPLE.assign(y=PEOPLE.y * np.array([1, 3, 13])[PEOPLE.s])
    with pytest.warns(pe.EpiWarning, match="pass event= and nonevent="):
        assert frame.epi.rate("y", time="years").events[0] == frame.y.sum()
    assert frame.epi.rate("y", time="years", event=[1, 3, 13], nonevent=0).events[0] == PEOPLE.y.sum()


def test_counts_of_cases_point_to_trials():
    with pytest.raises(pe.InputError, match="pass trials="):
        pd.DataFrame({"x": [0, 1], "y": [12, 30]}).epi.odds_ratio("x", "y")


@pytest.mark.parametrize("spell", [str.upper, " {} ".format, "\ufeff{}".format, "ï»¿{}".format])
def test_a_header_is_found_whatever_its_case_or_padding(spell):
    frame = PEOPLE.rename(columns=spell)
    for call in (
        lambda df: df.epi.mantel_haenszel("x", "y", "s"),
        lambda df: df.epi.logistic("y", ["x", "age"]),
    ):
        assert numbers(call(frame)) == close(numbers(call(PEOPLE)))


def test_a_name_that_matches_two_headers_is_refused():
    with pytest.raises(pe.ColumnError):
        PEOPLE.rename(columns={"x": "Age", "age": "AGE"}).epi.odds_ratio("age", "y")


def test_wholly_empty_rows_are_counted_and_named():
    row = only(PEOPLE.reindex(range(367)).epi.odds_ratio("x", "y"))
    assert (row.n_missing, row.note.endswith("count as missing: 7.")) == (7, True)


@pytest.mark.parametrize(
    ("call", "options"),
    [
        ("odds_ratio", {}),
        ("effect_table", {"adjust": "age", "p_values": "overall"}),
        ("effect_table", {"adjust": "s", "method": "mantel_haenszel"}),
        ("adjusted_effect", {"adjust": "age"}),
        ("mean_difference", {}),
        ("diagnostic_accuracy", {}),
        ("relative_difference", {}),
        ("simultaneous_odds_ratios", {}),
        ("association_test", {}),
    ],
)
def test_an_empty_column_keeps_a_row_beside_the_others(call, options):
    both = getattr(pe, call)(PEOPLE.assign(lab=np.nan), ["x", "lab"], "y", **options)
    alone = getattr(pe, call)(PEOPLE, "x", "y", **options)
    shown = alone.columns.intersection(NUMBERS)
    same(both[: len(alone)][shown], alone[shown])
    empty = both[len(alone) :]
    assert len(empty)
    assert (empty.n_missing == 360).all()
    assert (empty.note != "").all()
    assert "lab" in both.epi.report().to_text()


@pytest.mark.parametrize(
    "written",
    [
        lambda days: days,
        lambda days: days.dt.date,
        lambda days: days.dt.tz_localize("Asia/Tokyo"),
        *(
            lambda days, form=form: days.dt.strftime(form)
            for form in ("%Y-%m-%d", "%d/%m/%Y", "%d%b%Y", "%b %d, %Y")
        ),
    ],
)
def test_dates_have_a_median_in_table_one_and_are_no_term(written):
    days = pd.Timestamp("2021-03-01") + pd.to_timedelta(PEOPLE.index.to_series() * 2, "D")
    frame = PEOPLE.assign(seen=written(days))
    middle = datetime.date(2021, 3, 1) + datetime.timedelta(359)
    assert middle.isoformat() in frame.epi.table_one("seen").epi.report().to_text()
    with pytest.raises(pe.InputError, match="dates"):
        frame.epi.logistic("y", "seen")


def test_dates_that_read_two_ways_are_refused():
    frame = PEOPLE.assign(seen=[f"{1 + at % 12}/{1 + at % 11}/2020" for at in PEOPLE.index])
    with pytest.raises(pe.InputError, match="can be read in two ways"):
        frame.epi.table_one("seen")


def test_durations_are_days_in_table_one():
    row = only(PEOPLE.assign(stay=pd.to_timedelta(PEOPLE.years, "D")).epi.table_one("stay"))
    assert (row["mean"], row.value_unit) == (close(PEOPLE.years.mean()), "days")


@pytest.mark.parametrize("twin", ["North.", "Ｎorth", "north"])
def test_labels_that_are_nearly_the_same_warn_in_strata(twin):
    frame = PEOPLE.assign(s=np.array(["North", twin, "South"])[PEOPLE.s])
    with pytest.warns(pe.EpiWarning, match="differ only in"):
        assert frame.epi.mantel_haenszel("x", "y", "s").n_strata[0] == 3
