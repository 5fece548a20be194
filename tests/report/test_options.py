"""The options that make a table ready for a manuscript, and a row ready for a sentence."""

import io
import re
import zipfile
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from tests.helpers import close

COHORT, TRIAL, OUTBREAK = pe.datasets.simulated_cohort(), pe.datasets.tolbutamide(), pe.datasets.oswego()
POOLED = TRIAL.epi.odds_ratio("treatment", "died", "age_group")


def cells(result, **options):
    return result.epi.report(**options).to_frame().to_numpy().tolist()


def words(result, **options):
    return " ".join(result.epi.report(**options).to_text().split())


def test_an_attack_rate_table_has_a_line_for_each_food_in_the_results_order():
    result = OUTBREAK.epi.risk_ratio(list(OUTBREAK.columns[-14:]), "ill").sort_values(
        "estimate", ascending=False
    )
    table = cells(result, reference_rows=False)
    assert [line[0] for line in table] == result.exposure.tolist()
    assert table[0][1:4] == ["43/54 (79.6%)", "3/21 (14.3%)", "5.57 (1.94–16.03)"]


@pytest.mark.parametrize(
    "make", [pe.effect_table, lambda frame, terms, outcome: pe.logistic(frame, outcome, terms)]
)
def test_a_table_2_without_reference_rows(make):
    table = cells(make(COHORT, ["diabetes", "smoking", "age"], "heart_disease"), reference_rows=False)
    assert [line[:3] for line in table] == [
        ["diabetes", "109/388 (28.1%)", "354/2,612 (13.6%)"],
        ["smoking: former vs never", "116/814 (14.3%)", "176/1,458 (12.1%)"],
        ["smoking: current vs never", "171/728 (23.5%)", "176/1,458 (12.1%)"],
        ["age, per 1", "", ""],
    ]


@pytest.mark.parametrize(
    ("model", "outcome", "options"),
    [
        ("logistic", "heart_disease", {"method": "profile"}),
        ("poisson", "heart_disease", {"time": "years", "cluster": "clinic"}),
        ("cox", "heart_disease", {"time": "years"}),
        ("linear", "triglycerides", {}),
    ],
)
def test_an_increment_is_the_same_as_dividing_the_column(model, outcome, options):
    fit, terms = getattr(pe, model), ["age", "bmi", "sex", ("age", "sex")]
    result = fit(COHORT, outcome, terms, increment={"age": 10, "bmi": "sd"}, **options)
    spread = COHORT.dropna(subset=[outcome]).bmi.std()
    expected = fit(COHORT.assign(age=COHORT.age / 10, bmi=COHORT.bmi / spread), outcome, terms, **options)
    numbers = ["estimate", "conf_low", "conf_high", "p_value", "std_error"]
    np.testing.assert_allclose(result[numbers], expected[numbers], rtol=1e-7)
    assert {"age, per 10", f"bmi, per SD ({spread:.3g})", "age × sex, per 10"} <= {
        line[0] for line in cells(result)
    }


def test_an_increment_changes_no_prediction_and_works_in_a_formula():
    plain, scaled = (
        COHORT.epi.fit.logistic("heart_disease", formula="age + sex", increment=each)
        for each in (None, {"age": 5})
    )
    np.testing.assert_allclose(scaled.predict(COHORT), plain.predict(COHORT))
    assert scaled.tidy().estimate[1] == close(plain.contrast({"age": 5}, {"age": 0}).estimate[0])


def test_crude_and_adjusted_rows_share_one_sd():
    result = COHORT.epi.effect_table(
        "age", "heart_disease", adjust="bmi", same_people=False, increment={"age": "sd"}
    )
    assert result.increment.tolist() == [close(COHORT.age.std())] * 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"increment": 10}, "takes a dict"),
        ({"increment": {"agee": 10}}, "Did you mean 'age'"),
        ({"increment": {"age": 0}}, "above 0"),
        ({"increment": {"sex": 2}}, "enters as a category"),
        ({"increment": {"age": 2}, "categorical": "age"}, "enters as a category"),
    ],
)
def test_bad_increments(options, message):
    with pytest.raises(pe.InputError, match=message):
        COHORT.epi.logistic("heart_disease", ["age", "sex"], **options)
    with pytest.raises(pe.InputError, match=message):
        COHORT.epi.effect_table(["age", "sex"], "heart_disease", **options)


def test_a_curved_term_has_no_increment():
    with pytest.raises(pe.InputError, match="through a transform"):
        COHORT.epi.logistic("heart_disease", formula="age + I(age**2)", increment={"age": 10})


@pytest.mark.parametrize(
    ("values", "options", "expected"),
    [
        ([0, 1], {}, ["No", "Yes"]),
        ([False, True], {"language": "pt"}, ["Não", "Sim"]),
        ([0, 1], {"labels": {"x": {0: "Male", 1: "Female"}}}, ["Male", "Female"]),
        ([0, 1, 2], {}, ["0", "1", "2"]),
    ],
)
def test_flags_read_no_and_yes(values, options, expected):
    frame = COHORT.assign(x=np.resize(values, len(COHORT)))
    calls = frame.epi.risk_ratio("x", "heart_disease"), frame.epi.risk("heart_disease", by="x")
    for result in (*calls, frame.epi.counts("x", "sex"), frame.epi.crosstab("x", "sex")):
        assert set(expected) <= {line[0] for line in cells(result, **options)}


@pytest.mark.parametrize(
    ("column", "options", "expected"),
    [
        ("years", {}, "Events/person-years Rate per 1,000 person-years"),
        ("years", {"language": "pt"}, "Taxa por 1.000 pessoas-ano"),
        ("thousand_years", {}, "Events/person-time Rate per 1,000 (95"),
        ("t", {"time_unit": "person-month"}, "per 1,000 person-months"),
        ("t", {"time_unit": "catheter-days"}, "Events/catheter-days Rate per 1,000 catheter-days"),
    ],
)
def test_rates_name_their_unit(column, options, expected):
    result = COHORT.rename(columns={"years": column}).epi.rate("heart_disease", time=column, per=1000)
    assert expected in words(result, **options)


@pytest.mark.parametrize(
    ("reference", "shown", "absent"),
    [("no", "ttributable", "Prevented"), ("yes", "Prevented", "ttributable")],
)
def test_impact_shows_the_fractions_that_fit(reference, shown, absent):
    result = COHORT.epi.impact("diabetes", "heart_disease", design="cohort", reference=reference)
    assert shown in words(result)
    assert absent not in words(result)
    assert absent in words(result[result.estimate < 0])


def test_an_estimate_and_its_limits_share_their_decimals():
    rng = np.random.default_rng(0)
    for low, middle, high in np.sort(np.exp(rng.normal(0, rng.choice([0.01, 2.5], (200, 1)), (200, 3)))):
        text = cells(POOLED.assign(estimate=middle, conf_low=low, conf_high=high), columns=["estimate"])[1][1]
        assert len({len(each) for each in re.findall(r"\.(\d+)", text)}) == 1, text


def test_labels_from_statas_reader():
    frame = pd.DataFrame({"smk": [1, 2] * 20, "ill": [1, 1, 0, 0, 1] * 8, "age": range(40)})
    file = io.BytesIO()
    frame.to_stata(
        file,
        write_index=False,
        variable_labels={"smk": "Smoking"},
        value_labels={"smk": {1: "Never", 2: "Ever"}},
    )
    with pd.read_stata(io.BytesIO(file.getvalue()), iterator=True, convert_categoricals=False) as reader:
        result = reader.read().epi.odds_ratio("smk", "ill")
        parts = [reader.variable_labels(), reader.value_labels()]
    for labels in (reader, parts):
        assert re.match(r"Smoking .* Never .* Ever .* Outcome: ill\.", words(result, labels=labels))


def test_labels_from_readstat_and_the_last_wins():
    meta = SimpleNamespace(
        column_names_to_labels={"x": "Dose", "heart_disease": None},
        variable_value_labels={"x": {1.0: "Low", 2.0: "High"}},
    )
    frame = COHORT.assign(x=1.0 + COHORT.index % 2)
    frame.attrs = vars(meta)
    result = frame.epi.odds_ratio("x", "heart_disease")
    for labels in (meta, frame, frame.attrs):
        assert re.match(r"Dose .* Low .* High .* Outcome: heart_disease\.", words(result, labels=labels))
    assert words(result, labels=[meta, {"x": "Arm"}]).startswith("Arm ")
    with pytest.raises(pe.InputError, match="labels must be a dict"):
        words(result, labels=["Dose"])


@pytest.mark.parametrize(
    ("style", "interval", "p_values"),
    [
        ("jama", "1.40 (0.76-2.58)", ["<.001", "<.001", ".004", ".03", ".049", ".28", ">.99"]),
        ("nejm", "1.40 (0.76 to 2.58)", ["<0.001", "<0.001", "0.004", "0.03", "0.049", "0.28", ">0.99"]),
        ("lancet", "1·40 (0·76–2·58)", ["<0·0001", "0·0004", "0·0042", "0·031", "0·049", "0·28", ">0·99"]),
    ],
)
def test_journals(style, interval, p_values):
    results = [POOLED.assign(p_value=p) for p in (0.00004, 0.00042, 0.0042, 0.031, 0.049, 0.275, 0.996)]
    lines = [cells(result, style=style, columns=["estimate", "p_value"])[1] for result in results]
    assert (lines[0][1], [line[2] for line in lines]) == (interval, p_values)


def test_options_win_over_a_journal():
    options = {"style": "lancet", "p_floor": 0.001, "interval": "{low} to {high}", "digits": 1}
    line = cells(POOLED.assign(p_value=0.0005), columns=["estimate", "p_value"], **options)[1]
    assert line[1:] == ["1·4 (0·8 to 2·6)", "<0·001"]


def test_row_percentages_and_missing_values():
    frame = pd.DataFrame({"g": [*"aaaabbbbbb"], "x": ["u", "u", "v", None, "u", "v", "v", "v", None, None]})
    table = frame.epi.table_one("x", by="g")
    assert cells(table, percent="row")[1][:4] == ["u", "3", "2 (66.7%)", "1 (33.3%)"]
    assert cells(table.query("g != 'a'"), percent="row")[2][:3] == ["v", "4", "3 (75.0%)"]
    assert cells(table, show_missing="percent")[3][:4] == ["Missing", "3 (30.0%)", "1 (25.0%)", "2 (33.3%)"]
    assert [line[0] for line in cells(table, show_missing="hide")] == ["x, n (%)", "u", "v"]
    with pytest.raises(pe.InputError, match="are for a Table 1"):
        cells(POOLED, percent="row")


def test_a_surveys_row_percentages_are_weighted():
    frame = pe.datasets.simulated_survey()
    table = frame.epi.table_one("smoker", by="sex", survey=frame.epi.survey(weights="weight"))
    weights = frame.query("smoker == 'yes'").groupby("sex", observed=True).weight.sum()
    assert cells(table, percent="row")[0][2].endswith(f"({100 * weights.iloc[0] / weights.sum():.1f}%)")


def test_a_calendar_year_has_no_separator():
    frame = pd.DataFrame({"birth_year": [1990, 1996, 2001], "grams": [1990, 1996, 2001]})
    table = cells(frame.epi.table_one(["birth_year", "grams"], summary="mean"))
    assert [line[1] for line in table] == ["1995.7 (5.5)", "1,995.7 (5.5)"]


@pytest.mark.parametrize(
    ("result", "options", "expected"),
    [
        (POOLED, {}, "OR 1.40 (95% CI 0.76–2.58; p = 0.275)"),
        (POOLED, {"style": "jama"}, "OR 1.40 (95% CI, 0.76-2.58; P = .28)"),
        (POOLED, {"language": "pt"}, "OR 1,40 (IC 95% 0,76 a 2,58; p = 0,275)"),
        (TRIAL.epi.risk("died", by="treatment"), {"treatment": "placebo"}, "risk 10.2% (95% CI 6.8–15.2)"),
        (
            TRIAL.epi.risk_difference("treatment", "died"),
            {},
            "risk difference 4.5 percentage points (95% CI −1.9 to 10.9; p = 0.171)",
        ),
        (TRIAL.epi.logistic("died", "treatment"), {}, "OR 1.51 (95% CI 0.83–2.74; p = 0.174)"),
        (TRIAL.epi.association_test("treatment", "died"), {}, "p = 0.172"),
    ],
)
def test_inline(result, options, expected):
    assert result.epi.inline(**options) == expected


def test_inline_asks_which_row_and_warns_of_few_people():
    result = COHORT.epi.effect_table("smoking", "heart_disease", adjust="age")
    with pytest.raises(
        pe.InputError, match=r"has 4. Pick one, as in inline\(level='current', kind='adjusted'\)"
    ):
        result.epi.inline()
    with pytest.raises(pe.InputError, match="is the reference"):
        result.epi.inline(level="never", kind="crude")
    with pytest.warns(pe.EpiWarning, match="under 5"):
        pe.from_counts([[2, 3], [1, 4]]).epi.odds_ratio("exposure", "outcome").epi.inline()


def test_a_methods_paragraph_names_each_method_once():
    options = {"time": "years", "adjust": ["age", "sex", "bmi"]}
    first, second = (
        COHORT.epi.effect_table(each, "heart_disease", **options) for each in ("smoking", "diabetes")
    )
    text = first.epi.methods_text(second, COHORT.epi.table_one("age", by="sex"), labels={"bmi": "BMI"})
    assert (
        "We estimated rate ratios with 95% confidence intervals by Poisson regression, crude and adjusted for age, "
        "sex and BMI."
    ) in text
    assert "We left out 88 people (2.9%) with missing values." in text
    assert text.count("Poisson") == text.count("We summarised") == 1
    assert pe.methods_text([first, second]) == pe.methods_text(pd.concat([first, second]))


def test_an_outcome_named_outcome_is_not_said_twice():
    result = TRIAL.assign(outcome=np.where(TRIAL.index % 3, "Good", "Poor")).epi.risk("outcome", event="Poor")
    assert "The outcome was “Poor”." in result.epi.methods_text()


SHOWN = [
    COHORT.epi.effect_table(["smoking", "diabetes", "bmi"], "heart_disease", adjust=["age", "sex"]),
    COHORT.epi.summary("smoking", "heart_disease", design="cohort"),
    COHORT.epi.table_one(["age", "triglycerides", "education"], by="smoking", p_values=True),
    COHORT.epi.subgroups("diabetes", "heart_disease", ["sex", "education"]),
]


@pytest.mark.parametrize("width", [50, 80])
@pytest.mark.parametrize("result", SHOWN, ids=range(len(SHOWN)))
def test_a_report_fits_the_screen_and_loses_nothing(result, width):
    report = result.epi.report()
    with pd.option_context("display.width", width - 1):
        fitted = repr(report)
    assert max(map(len, fitted.splitlines())) < width
    assert set(re.findall(r"\d[\d.,]*\d", report.to_text())) == set(re.findall(r"\d[\d.,]*\d", fitted))


@pytest.mark.parametrize(
    "shown", [*SHOWN, COHORT.epi.fit.logistic("heart_disease", ["smoking", "age"])], ids=range(5)
)
def test_a_result_shows_in_one_block_without_nan(shown, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    text = repr(shown)
    assert max(map(len, text.splitlines())) <= 80
    assert not re.search(r"NaN|<NA>|\\", text)
    assert ("log_likelihood" in text) == isinstance(shown, pe.Model)
    with pd.option_context("display.max_columns", None):
        assert "Not shown" not in repr(shown)


def test_word_and_latex_keep_a_table_1_readable(tmp_path):
    report = COHORT.epi.table_one(["age", "triglycerides", "education"], by="smoking").epi.report()
    report.save(tmp_path / "table.docx")
    assert (
        "(n\u00a0=\u00a03,000)" in zipfile.ZipFile(tmp_path / "table.docx").read("word/document.xml").decode()
    )
    assert not re.search(r"scriptsize|tiny|tabcolsep\}\{[0-3]pt", report.to_latex())


def test_different_increments_never_share_a_line():
    fits = {
        name: COHORT.epi.logistic("heart_disease", "age", increment=each)
        for name, each in (("A", None), ("B", {"age": 10}))
    }
    assert pe.side_by_side(fits).to_frame().iloc[:, 0].tolist() == ["age, per 1", "age, per 10"]
    assert "Estimates are per 10 units of age." in fits["B"].epi.methods_text()


def test_a_labelled_flag_shows_both_levels_in_a_table_1():
    result = COHORT.assign(sex=(COHORT.sex == "female") * 1, race=1 + COHORT.index % 3).epi.table_one(
        ["sex", "race"]
    )
    with pytest.warns(pe.EpiWarning, match="'race' has labelled values"):
        table = cells(result, labels={"sex": {0: "Male", 1: "Female"}, "race": {1: "A", 2: "B", 3: "C"}})
    assert [line[0] for line in table[:3]] == ["sex, n (%)", "Male", "Female"]


def test_the_zero_of_a_sas_transport_file_is_zero():
    clean = pd.DataFrame({"x": [0.0, 1, 1, 0, 1, 0, 0], "y": [1.0, 1, 0, 0, 1, 0, 0]})
    pd.testing.assert_frame_equal(
        clean.replace(0, 5.397605346934028e-79).epi.odds_ratio("x", "y"), clean.epi.odds_ratio("x", "y")
    )


def test_each_result_keeps_its_own_outcome_level_and_groups():
    text = pe.methods_text(
        COHORT.epi.logistic("diabetes", "age", conf_level=0.9), COHORT.epi.linear("bmi", "age", by="sex")
    )
    assert "odds ratios for diabetes with 90% confidence intervals by logistic regression." in text
    assert (
        "differences for bmi with 95% confidence intervals by linear regression, within each level of sex."
        in text
    )
