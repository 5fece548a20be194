"""What reports say: numbers, layouts and notes."""

import io
import math
import re

import pandas as pd
import pytest

import pandas_epi as pe
from pandas_epi.report.language.portuguese import PORTUGUESE
from tests.calls import CALLS, cohort
from tests.report.phrases import all_phrases

TRIAL = pe.datasets.tolbutamide()
CRUDE = TRIAL.epi.odds_ratio("treatment", "died")


def rows(result, **options):
    return result.epi.report(**options).to_frame().to_numpy().tolist()


def words(result, **options):
    return " ".join(repr(result.epi.report(**options)).split())


def test_the_main_table():
    assert TRIAL.epi.mantel_haenszel("treatment", "died", "age_group").epi.to_markdown(caption="Deaths") == (
        "Table: Deaths\n\n"
        "| treatment   |   Events/total |   Crude |   Adjusted odds ratio (95% CI) |     p |\n"
        "|:------------|---------------:|--------:|-------------------------------:|------:|\n"
        "| placebo     | 21/205 (10.2%) |         |               1.00 (reference) |       |\n"
        "| tolbutamide | 30/204 (14.7%) |    1.51 |               1.40 (0.76–2.58) | 0.275 |\n\n"
        "Outcome: died. Odds ratio: Mantel–Haenszel estimate with Robins–Breslow–Greenland limits and "
        "Cochran–Mantel–Haenszel test, adjusted for age_group. Homogeneity across strata: p = 0.555 "
        "(Breslow–Day test with Tarone's correction).\n"
    )


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        ((1.5, 1.125, 2.675), "1.50 (1.13–2.68)"),
        ((1.5, 1.003, 2), "1.500 (1.003–2.000)"),
        ((0.5, 0.2, 0.9996), "0.5000 (0.2000–0.9996)"),
        ((0.05, 0.0012, 0.35), "0.050 (0.001–0.350)"),
        ((1.0032, 1.0011, 1.0054), "1.003 (1.001–1.005)"),
        ((1.2512, 1.2501, 1.2523), "1.251 (1.250–1.252)"),
        ((0, 0, 0.75), "0.00 (0.00–0.75)"),
        ((math.inf, 12.345, math.inf), "∞ (12.35–∞)"),
        ((40991.52, 7179.77, 487544.8), "40,992 (7,180–487,545)"),
        ((math.nan,) * 3, "—"),
    ],
)
def test_ratios(numbers, text):
    result = CRUDE.assign(**dict(zip(("estimate", "conf_low", "conf_high"), numbers, strict=True)))
    assert rows(result)[1][2] == text


def test_differences_are_in_points_without_a_negative_zero():
    result = TRIAL.epi.risk_difference("treatment", "died").assign(estimate=-0.0001)
    assert rows(result)[1][2] == "0.0 (−1.9 to 10.9)"
    assert "Risk difference, % points (95% CI)" in words(result)


@pytest.mark.parametrize(
    ("p_value", "text"),
    [
        (0.0009, "<0.001"),
        (0.001, "0.001"),
        (0.04996, "0.04996"),
        (0.0503, "0.0503"),
        (0.05, "0.050"),
        (1, ">0.999"),
    ],
)
def test_p_values(p_value, text):
    assert rows(CRUDE.assign(p_value=p_value))[1][3] == text


def test_a_small_difference_stays_inside_its_interval():
    frame = pd.DataFrame({"x": [1, 0], "y": [30, 10], "n": [10**7, 2 * 10**7]})
    assert rows(frame.epi.risk_difference("x", "y", trials="n"))[1][2] == "0.0003 (0.0001 to 0.0004)"


def test_a_direction_comes_with_the_order_that_it_is_along():
    frame = pd.DataFrame(
        {"dose": [0, 0, 1, 1, 2, 2], "status": ["died", "recovered"] * 3, "n": [5, 95, 15, 85, 30, 70]}
    )
    assert "Scores of status: died = 0; recovered = 1." in words(
        frame.epi.trend_test("dose", "status", weights="n")
    )


def test_a_rare_event_is_not_zero_percent():
    assert rows(CRUDE.assign(events=3, total=1_000_000))[1][1] == "3/1,000,000 (<0.1%)"


def test_options():
    labels = {"treatment": "Arm", "placebo": "Placebo", ("treatment", "tolbutamide"): "Drug", "died": "Death"}
    text = words(CRUDE, labels=labels, digits=3, notes="Mine.", caption="Title")
    assert text.startswith("Title Arm Events/total")
    assert "Placebo 21/205 (10.2%) 1.000 (reference) Drug 30/204 (14.7%) 1.511 (0.833–2.739)" in text
    assert text.endswith("Outcome: Death. Odds ratio: Woolf limits and Wald test. Mine.")


@pytest.mark.parametrize(
    ("options", "row"),
    [
        ({"columns": ["p_value", "statistic", "estimate"]}, ["0.174", "1.85", "1.51 (0.83–2.74)"]),
        ({"columns": "estimate", "interval": "{low} to {high}"}, ["1.51 (0.83 to 2.74)"]),
        ({"columns": "estimate", "interval": "[{low}, {high}]"}, ["1.51 [0.83, 2.74]"]),
        ({"columns": "estimate", "interval": "{estimate}; {low}/{high}"}, ["1.51; 0.83/2.74"]),
        ({"language": "pt"}, ["30/204 (14,7%)", "1,51 (0,83; 2,74)", "0,174"]),
    ],
    ids=str,
)
def test_choice_of_columns_and_formats(options, row):
    assert rows(CRUDE, **options)[1][1:] == row


def test_p_value_floor():
    assert [rows(CRUDE.assign(p_value=p), p_floor=1e-5)[1][3] for p in (3e-6, 0.00034)] == [
        "<0.00001",
        "0.0003",
    ]


def test_every_phrase_has_its_portuguese():
    phrases = all_phrases()
    assert len(phrases) > 300
    assert [phrase for phrase in phrases if phrase not in PORTUGUESE] == []
    for english, portuguese in PORTUGUESE.items():
        assert set(re.findall(r"{\w+}", english)) == set(re.findall(r"{\w+}", portuguese))


def test_notes_with_values_are_translated():
    frame = pd.DataFrame(
        {"x": [1, 0] * 3, "y": ["a", "a", "b", "b", "c. d", "e"], "n": [5, 9, 7, 3, 1200, 1]}
    )
    text = words(frame.epi.risk_ratio("x", "y", event="a", nonevent="b", weights="n"), language="pt")
    assert "Razão de riscos (IC 95%)" in text
    assert "Pessoas excluídas porque o desfecho é c. d ou e: 1.201." in text


def test_side_by_side_matches_rows_by_label_and_counts_people_once():
    frame = cohort(0)
    crude, model = (
        frame.epi.odds_ratio(["x", "g"], "y"),
        frame.epi.logistic("y", ["g", "s", "x"], categorical="x"),
    )
    report = pe.side_by_side({"Crude": crude, "Model": model}, columns=["counts", "estimate"])
    table = report.to_frame()
    assert table.columns.tolist() == [
        "Characteristic",
        "Events/total",
        "Crude: Odds ratio (95% CI)",
        "Model: Adjusted odds ratio (95% CI)",
    ]
    assert sorted(table.Characteristic) == sorted([*"x012g", "No", "Yes", "s, per 1"])
    line = table.iloc[table.Characteristic.tolist().index("x") + 3]
    assert [text.split()[0] for text in line[2:]] == [
        f"{crude.estimate[1]:.2f}",
        f"{model.estimate.iloc[-1]:.2f}",
    ]
    assert "Model. Odds ratio: logistic regression" in repr(report)


def test_across_puts_groups_side_by_side():
    table = (
        TRIAL.epi.risk_ratio("treatment", "died", by="age_group")
        .epi.report(across="age_group", columns=["estimate"])
        .to_frame()
    )
    assert table.columns[1] == "under 55: Risk ratio (95% CI)"
    assert table.iloc[1].tolist() == ["tolbutamide", "1.81 (0.61–5.37)", "1.19 (0.67–2.12)"]


def test_methods_text_names_what_was_really_done():
    frame = pe.from_counts([[[14, 7], [12, 27]], [[0, 25], [6, 19]]]).astype(float)
    frame.loc[0, "outcome"] = None
    text = frame.epi.odds_ratio("exposure", "outcome", by="stratum", conf_level=0.9).epi.methods_text(
        labels={"stratum": "centre"}
    )
    for part in (
        "odds ratios (Woolf limits and Wald test) with 90% confidence intervals",
        "For centre 2, a zero cell",
        "exact limits and test",
        "within each level of centre",
        "We left out 1 person (0.9%)",
    ):
        assert part in text
    assert "Mantel" not in text


def test_each_block_has_its_own_reference_row():
    frame = cohort(0)
    table = rows(frame.epi.risk_ratio(["x", "s"], "y", by="g"))
    assert [row[1] for row in table] == list("x012s123x012s123")
    assert [row[0] for row in table[::4]] == ["No", "", "Yes", ""]
    assert [at for at, row in enumerate(table) if "reference" in row[3]] == [1, 5, 9, 13]


def test_stratified_layout_names_the_reference():
    result = TRIAL.epi.stratified("treatment", "died", "age_group", measure="risk_ratio")
    assert rows(result) == [
        ["under 55", "8/106 (7.5%)", "5/120 (4.2%)", "1.81 (0.61–5.37)", "21.5%", "0.284"],
        ["55 and over", "22/98 (22.4%)", "16/85 (18.8%)", "1.19 (0.67–2.12)", "78.5%", "0.548"],
        ["Crude", "30/204 (14.7%)", "21/205 (10.2%)", "1.44 (0.85–2.42)", "", "0.175"],
        ["Adjusted", "", "", "1.33 (0.80–2.20)", "", "0.275"],
    ]
    assert "tolbutamide vs placebo (reference)" in words(result)


def test_rates_show_each_levels_own_person_time():
    result = pe.datasets.doctors().epi.rate_ratio("smoker", "deaths", time="person_years")
    assert [row[1] for row in rows(result)] == ["99/20,430", "598/89,840"]
    rates = pe.datasets.doctors().epi.rate("deaths", time="person_years", by="smoker", per=1000)
    assert "Rate per 1,000 person-years (95% CI)" in words(rates)
    assert rows(rates)[1] == ["Yes", "598/89,840", "6.66 (6.13–7.21)"]


def test_interaction_says_what_each_effect_is_within():
    table = rows(TRIAL.epi.interaction("treatment", "age_group", "died"))
    assert [row[1] for row in table[5:8:2]] == [
        "treatment: tolbutamide vs placebo, at 55 and over",
        "age_group: 55 and over vs under 55, at tolbutamide",
    ]


def test_a_case_control_summary_shows_no_risks():
    text = words(pe.datasets.wynder().epi.summary("smoker", "lung_cancer", design="case_control"))
    assert "60/63 95.2" in text
    assert "60/92" not in text


def test_concatenated_results_are_told_apart():
    adjusted, exact = (
        TRIAL.epi.odds_ratio("treatment", "died", **o) for o in ({"strata": "age_group"}, {"method": "exact"})
    )
    assert [row[0] for row in rows(pd.concat([CRUDE, adjusted]))] == ["Crude", "", "age_group", ""]
    assert [row[0] for row in rows(pd.concat([CRUDE, exact]))] == ["Wald", "", "Exact", ""]
    by_age = TRIAL.epi.odds_ratio("treatment", "died", by="age_group")
    assert [row[0] for row in rows(pd.concat([CRUDE, by_age]))][::2] == ["All", "under 55", "55 and over"]
    narrower = TRIAL.epi.risk_ratio("treatment", "died", conf_level=0.9)
    assert "ᵃ 95% CI. ᵇ 90% CI." in words(pd.concat([CRUDE, narrower]))


def test_notes_reach_their_rows():
    frame = pe.from_counts([[[14, 7], [12, 27]], [[0, 25], [6, 19]]]).astype(float)
    frame.loc[0, "outcome"] = None
    text = words(frame.epi.odds_ratio("exposure", "outcome", by="stratum", alternative="less"))
    assert "0.00 (0.00–0.56)ᵃ" in text
    assert (
        "ᵃ Conditional maximum-likelihood estimate with exact limits and test, one-sided (less). A zero cell"
        in text
    )
    assert "(one-sided 95% CI) p Missing" in text
    assert "People left out for missing values: 1." in words(frame.epi.odds_ratio("exposure", "outcome"))


def test_crosstabs():
    assert rows(TRIAL.epi.crosstab("treatment", "died", "age_group"))[:2] == [
        ["under 55", "tolbutamide", "8", "98", "106"],
        ["", "placebo", "5", "115", "120"],
    ]
    frame = TRIAL.assign(died=TRIAL.died.where(TRIAL.index > 0)).rename(columns={"died": "died [1y]"})
    text = words(frame.epi.crosstab("treatment", "died [1y]", values="row_percent"))
    assert text.startswith("died [1y] ")
    assert "placebo 10.2% 89.8% 100.0%" in text
    assert text.endswith("Values are row percentages. 1 left out for missing values.")
    assert rows(TRIAL.epi.counts("treatment", "died"))[0] == ["tolbutamide", "30 (14.7%)", "174 (85.3%)"]


@pytest.mark.parametrize("call", CALLS, ids=str)
def test_saved_results_render_the_same(call):
    result = call(cohort(1, size=90), by="g")
    expected = result.epi.to_latex()
    assert pe.to_latex(pd.read_parquet(io.BytesIO(result.to_parquet()))) == expected
    saved = pd.read_csv(io.StringIO(result.to_csv()))
    assert pe.to_latex(saved) == expected
    assert pe.methods_text(saved) == result.epi.methods_text()
    assert not re.search(
        r"\b(the|and|with|limits|test|nan)\b",
        words(result, language="pt") + result.epi.methods_text(language="pt"),
    )


def test_a_few_columns_are_enough():
    assert rows(CRUDE[["level", "estimate", "conf_low", "conf_high"]]) == [
        ["tolbutamide", "1.51 (0.83 to 2.74)"]
    ]


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (TRIAL, {}, "not a result"),
        (CRUDE[:0], {}, "no rows to report"),
        (CRUDE.assign(estimate="1,5"), {}, "must hold numbers"),
        (CRUDE, {"digits": -1}, "digits must be a whole number"),
        (CRUDE, {"columns": ["estimat"]}, "Did you mean 'estimate'"),
        (CRUDE, {"interval": "{lo}"}, "interval must have"),
        (CRUDE, {"language": "fr"}, "Choose 'en' or 'pt'"),
        (CRUDE, {"p_floor": 5}, "p_floor must be"),
        (CRUDE, {"across": "sex"}, "not a label column"),
        (CRUDE, {"labels": ["a"]}, "labels must be a dict"),
        (CRUDE, {"label": "a}b"}, "not a safe LaTeX label"),
    ],
)
def test_refusals(frame, options, message):
    with pytest.raises(pe.InputError, match=message):
        pe.to_latex(frame, **options)


def test_a_case_control_report_shows_no_risks():
    study, names = pe.datasets.alcohol(), ("daily_drinker", "infarction")
    for result, counts in (
        (study.epi.odds_ratio(*names, design="case_control"), r"Yes +62 +435 "),
        (study.epi.mantel_haenszel(*names, "risk_score", design="case_control"), r"Yes +62 +435 "),
        (study.epi.stratified(*names, "risk_score", design="case_control"), "62/435"),
        (study.epi.effect_table(*names, adjust="risk_score", design="case_control"), "62/435"),
        (study.epi.logistic(*names[::-1], strata="risk_score"), "62/435"),
    ):
        text = str(result.epi.report())
        assert re.search(counts, text)
        assert "%)" not in text
