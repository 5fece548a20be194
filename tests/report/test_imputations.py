"""What reports and the methods paragraph say of pooled results. The people are simulated."""

import io
import re

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe

COHORT = pe.datasets.simulated_incomplete_cohort(600)
COLUMNS = ["smoking", "bmi", "age", "sex"]


def impute(**options):
    return COHORT.epi.impute(COLUMNS, outcome="died", time="years", m=3, iterations=2, **options)


@pytest.fixture(scope="module")
def imputed():
    return impute()


@pytest.fixture(scope="module")
def shifted():
    return impute(by="sex", shift={"bmi": 2, "smoking": -0.5})


def text_of(result, **options):
    return " ".join(result.epi.report(**options).to_text().split())


def long_form(*frames):
    """Another program's imputations, numbered from 1."""
    return pd.concat(frame.assign(m=at) for at, frame in enumerate(frames, 1)).epi.imputations("m")


def test_a_table_and_a_paragraph_say_how_much_was_missing_and_how_it_was_imputed(imputed):
    result, gaps = imputed.epi.logistic("died", ["smoking", "bmi"]), COHORT[COLUMNS].isna()
    for text in (text_of(result), result.epi.methods_text()):
        assert f"imputed in {gaps.any(axis=1).sum()} of all 600 records" in text
        assert f"bmi in {gaps.bmi.sum()} ({gaps.bmi.mean():.1%})" in text
        assert "3 imputations by chained equations (2 iterations)" in text
        assert "logistic regression for smoking; predictive mean matching for bmi" in text
        assert "included smoking, bmi, age, sex, died and the Nelson–Aalen cumulative hazard at years" in text
        assert "Rubin's rules" in text
        assert "left out" not in text


def test_groups_and_shifts_are_stated_with_labels_and_in_portuguese(shifted):
    result = shifted.epi.mean("bmi")
    assert set(result.imputation_shift) == {"bmi: +2, smoking: -0.5"}
    text = result.epi.methods_text(labels={"bmi": "BMI"})
    assert "Each level of sex was imputed separately" in text
    assert "the values of BMI by +2 and log odds of smoking by −0.5" in text
    assert "das chances de smoking em −0,5" in text_of(result, language="pt")


def test_the_words_survive_csv(imputed, shifted):
    stacked = pd.concat(each.epi.risk_ratio("smoking", "died") for each in (COHORT, imputed, shifted))
    again = pd.read_csv(io.StringIO(stacked.to_csv(index=False)))
    assert text_of(again) == text_of(stacked)
    assert again.epi.methods_text() == stacked.epi.methods_text()


def test_of_another_programs_imputations_only_what_is_known_is_said(imputed):
    long = imputed.to_frame(observed=True)
    with_observed, without = (
        each.epi.imputations("imputation").epi.mean("bmi").epi.methods_text()
        for each in (long, long.query("imputation > 0"))
    )
    assert "of all 600 records" in with_observed
    assert "records" not in without
    for text in (with_observed, without):
        assert "There were 3 imputations." in text
        assert "chained" not in text
        assert "models included" not in text


def test_those_still_left_out_are_counted(imputed):
    result = imputed.epi.risk_ratio("education", "died")
    text = result.epi.methods_text(COHORT.epi.mean("bmi"))
    assert f"Without imputation, we left out {COHORT.bmi.isna().sum()} people" in text
    assert f"After imputation, we left out {COHORT.education.isna().sum()} people" in text


@pytest.mark.parametrize(
    ("call", "said", "unsaid"),
    [
        (lambda d: d.epi.mantel_haenszel("smoking", "died", "sex"), "limits and Wald test", "Cochran"),
        (lambda d: d.epi.matched("smoking", "died", "sex"), "conditional maximum-likelihood", "Woolf"),
        (lambda d: d.epi.association_test("smoking", "died"), "Rubin's D2", "Rubin's rules"),
        (lambda d: d.epi.fit.logistic("died", "smoking").test("smoking"), "Rubin's D1", "D2"),
        (
            lambda d: d.epi.standardize("died", "smoking", standard={"never": 2, "former": 1, "current": 1}),
            "direct standardisation",
            "gamma",
        ),
    ],
)
def test_each_method_is_named_as_it_was_pooled(imputed, call, said, unsaid):
    result = call(imputed)
    for text in (text_of(result), result.epi.methods_text()):
        assert said in text
        assert unsaid not in text


def test_a_pooled_statistic_is_headed_f(imputed):
    pooled, same = (imputed.epi.association_test(name, "died") for name in ("smoking", "sex"))
    assert "F" in pooled.epi.report().to_frame()
    assert "χ²" in same.epi.report().to_frame()
    assert "F or χ²" in pd.concat([pooled, same]).epi.report().to_frame()


def test_average_counts_fit_their_percentages_and_are_never_a_false_zero():
    usual = pd.DataFrame({"level": ["a"] * 20 + ["b"] * 9, "ill": [1, 0] * 10 + [0] * 9})
    imputed = long_form(usual.assign(ill=usual.ill.mask(usual.index == 28, 1)), usual, usual)
    assert imputed.epi.crosstab("level", "ill").epi.report().to_frame().iloc[0].tolist() == [
        "b",
        "0.3",
        "8.7",
        "9",
    ]
    assert "averages over 3 imputations" in text_of(imputed.epi.crosstab("level", "ill"))
    assert "0.3 (3.7%)" in text_of(imputed.epi.counts("level", "ill"))
    table_one = text_of(imputed.epi.table_one("ill", by="level", p_values=True))
    assert "0.3 (3.7%)" in table_one
    assert "Fisher's exact test in each imputation" in table_one
    assert "0.3" not in text_of(imputed.epi.table_one("ill", by="level"), suppress=5)


def test_stacked_analyses_are_named(imputed, shifted):
    names = ["Complete cases", "Imputed", "Imputed (bmi +2, smoking −0.5)"]
    stacked = pd.concat(each.epi.risk_ratio("smoking", "died") for each in (COHORT, imputed, shifted))
    table = stacked.epi.report().to_frame()
    assert [name for name in table["Analysis"] if name] == names
    across = stacked.epi.report(across="imputations", columns="estimate").to_frame()
    assert [header.partition(": ")[0] for header in across.columns[1:]] == names
    assert "Analysis" not in stacked.assign(run=np.repeat(list("abc"), 2)).epi.report().to_frame()
    assert f"For the analysis “{names[2]}”, each level of sex" in stacked.epi.methods_text()


def test_two_tables_one_go_side_by_side(imputed):
    table = pd.concat(each.epi.table_one("smoking") for each in (COHORT, imputed)).epi.report().to_frame()
    assert list(table.columns[1:]) == ["As observed: Overall (n = 600)", "Imputed: Overall (n = 600)"]


def test_side_by_side_says_once_how_one_result_was_imputed(imputed):
    cases, pooled = (each.epi.effect_table("smoking", "died", adjust="age") for each in (COHORT, imputed))
    text = " ".join(pe.side_by_side({"Cases": cases, "MI": pooled}).to_text().split())
    assert text.count("chained equations") == 1
    assert "MI, crude; MI, adjusted. Missing values" in text


@pytest.mark.parametrize(
    "gaps",
    [{"bmi": range(3)}, {"bmi": range(40), "age": range(38, 41)}, {"bmi": range(40), "age": range(2, 42)}],
)
def test_suppression_hides_small_numbers_of_missing_values_and_their_differences(gaps):
    people = pe.datasets.simulated_incomplete_cohort(300, complete=True)
    people = people.assign(
        **{name: people[name].mask(people.index.isin(rows)) for name, rows in gaps.items()}
    )
    result = people.epi.impute(["bmi", "age"], m=2, iterations=1).epi.mean("bmi")
    for text in (text_of(result, suppress=5), result.epi.methods_text(suppress=5)):
        assert re.search("Missing values of bmi( and age)? were imputed", text)
        assert "records" not in text


def test_suppression_takes_nothing_from_large_averages(imputed):
    for result in (imputed.epi.table_one(COLUMNS, by="died"), imputed.epi.risk_ratio("smoking", "died")):
        assert result.epi.report(suppress=5).to_frame().equals(result.epi.report().to_frame())


def test_the_mean_of_two_imputed_values_gives_no_small_count():
    people = pd.DataFrame({"dose": [10.0] * 57 + [25.0] * 3})
    result = long_form(people, people.assign(dose=[10.0] * 58 + [25.0] * 2)).epi.table_one(
        "dose", summary="mean"
    )
    assert result.epi.report(suppress=5).to_frame().iloc[0, 1] == "*"


def test_the_display_leaves_out_the_stored_description(imputed):
    shown = repr(imputed.epi.mean("bmi"))
    assert "imputations: 3" in shown
    assert "imputation_data" not in shown
    assert "pmm" not in shown
