"""Table 1 against pandas and scipy, and Table 2 against the analyses that it gathers."""

import io
import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pandas_epi as pe
from tests.helpers import NUMBERS, close, expand, only, same

COHORT = pe.datasets.simulated_cohort(700)
COLUMNS = ["age", "bmi", "triglycerides", "education", "diabetes"]


@pytest.mark.parametrize("by", ["sex", "smoking"])
@pytest.mark.independent("scipy", "table_one")
def test_summaries_and_tests(by):
    result = COHORT.epi.table_one(COLUMNS, by=by, p_values=True)
    groups, overall = result[result.kind == "group"], result[result.kind == "overall"]
    assert dict(zip(result.variable, result.measure, strict=True)) == dict(
        zip(COLUMNS, ["mean", "mean", "median", "count", "count"], strict=True)
    )
    for name in COLUMNS[:3]:
        rows, values = groups[groups.variable == name], COHORT.groupby(by, observed=True)[name]
        expected = values.describe()[["count", "mean", "std", "25%", "50%", "75%"]]
        # A sum of 700 positive values is within 8e-14 in any order, and so is one of squares about the mean.
        np.testing.assert_allclose(rows[["total", "mean", "sd", "q1", "median", "q3"]], expected, rtol=1e-12)
        assert only(overall[overall.variable == name])[["mean", "n_missing", "n"]].tolist() == close(
            [COHORT[name].mean(), COHORT[name].isna().sum(), 700]
        )
        samples = [sample.dropna() for _, sample in values]
        gaps = [
            abs(a.mean() - b.mean()) / np.sqrt((a.var() + b.var()) / 2)
            for a, b in itertools.combinations(samples, 2)
        ]
        assert rows.standardized_difference.iloc[0] == close(max(gaps))
        if name == "triglycerides":
            assert rows.p_value.iloc[0] == close(stats.kruskal(*samples).pvalue)
        elif by == "sex":
            assert rows.p_value.iloc[0] == close(stats.ttest_ind(*samples, equal_var=False).pvalue)

    table, rows = pd.crosstab(COHORT[by], COHORT.education), groups[groups.variable == "education"]
    shares = table.div(table.sum(axis=1), axis=0).to_numpy()
    assert rows.percent.tolist() == close((100 * shares).ravel().tolist())
    assert rows.p_value.iloc[0] == close(stats.chi2_contingency(table).pvalue)
    distances = [
        np.sqrt((p - q) @ np.linalg.solve((np.diag(p + q) - np.outer(p, p) - np.outer(q, q)) / 2, p - q))
        for p, q in itertools.combinations(shares[:, 1:], 2)
    ]
    assert rows.standardized_difference.iloc[0] == close(max(distances))


def test_welchs_analysis_of_variance():
    frame = pd.DataFrame({"g": list("aaaabbbbbccc"), "v": [1, 4, 2, 6, 5, 9, 7, 14, 8, 3, 3.5, 2]})
    # R: oneway.test(v ~ g)
    assert frame.epi.table_one("v", by="g", p_values=True, summary="mean").p_value[0] == close(
        0.04155131358176
    )


def test_small_counts_get_fishers_test():
    result = pe.datasets.tea().epi.table_one("guessed_milk_first", by="milk_first", p_values=True)
    assert (result.method[0], result.p_value[0]) == ("fisher", close(34 / 70))
    assert result.milk_first.dtype == "boolean"


def test_weights_dirty_text_and_choices():
    counts = COHORT.groupby(["sex", "age", "education"], observed=True, as_index=False).size()
    options = {"by": "sex", "p_values": True, "summary": "median"}
    same(
        counts.epi.table_one(["age", "education"], weights="size", **options),
        expand(counts, "size").epi.table_one(["age", "education"], **options),
    )
    typed = COHORT.assign(bmi=COHORT.bmi.map("{:.1f}".format).str.replace(".", ",").replace("nan", " "))
    same(typed.epi.table_one("bmi"), COHORT.epi.table_one("bmi"))
    assert (
        len(COHORT.epi.table_one("clinic", categorical="clinic"))
        == len(COHORT.epi.table_one("clinic", summary={"clinic": "count"}))
        == 40
    )
    with pytest.raises(pe.InputError, match="must hold numbers, but has 'female'"):
        COHORT.epi.table_one("sex", summary={"sex": "mean"})


def test_table_one_states_its_denominators_and_tests():
    frame = pd.DataFrame(
        {
            "arm": [*"aaabbb", None],
            "ill": ["yes", "no", None, "yes", "yes", "no", "no"],
            "v": [1, 2, 6, 4, 5, 9, 0.0],
        }
    )
    result = frame.epi.table_one(["ill", "v"], by="arm", p_values=True)
    report = result.epi.report(columns=["overall", "groups"])
    assert report.to_frame().columns.tolist() == [
        "Characteristic",
        "Overall (n = 6)",
        "arm: a (n = 3)",
        "arm: b (n = 3)",
    ]
    assert report.to_frame().to_numpy().tolist() == [
        ["ill, n (%)", "3 (60.0%)", "1 (50.0%)", "2 (66.7%)"],
        ["Missing", "1", "1", "0"],
        ["v, mean (SD)", "4.5 (2.9)", "3.0 (2.6)", "6.0 (2.6)"],
    ]
    text = result.epi.to_markdown()
    for part in ("people with a known value", "arm is missing: 1", "Fisher's exact test", "Welch's t-test"):
        assert part in text
    assert pe.to_markdown(pd.read_csv(io.StringIO(result.to_csv(index=False)))) == text
    assert pe.to_markdown(pd.read_parquet(io.BytesIO(result.to_parquet()))) == text
    assert "Fisher's exact test (ill) and Welch's t-test (v)" in result.epi.methods_text()


@pytest.mark.parametrize(
    ("call", "options"),
    [("logistic", {}), ("poisson", {"measure": "risk_ratio"}), ("poisson", {"time": "years"})],
    ids=str,
)
def test_effect_table_by_model(call, options):
    result = COHORT.epi.effect_table(
        ["smoking", "age"], "heart_disease", adjust=["age", "bmi"], p_values=["overall", "trend"], **options
    )
    complete, time = COHORT.dropna(), {name: value for name, value in options.items() if name == "time"}
    for kind, others in (("crude", []), ("adjusted", ["age", "bmi"])):
        rows = result[(result.exposure == "smoking") & (result.kind == kind)]
        model = getattr(complete.epi.fit, call)("heart_disease", ["smoking", *others], **time)
        np.testing.assert_allclose(
            rows[[*NUMBERS, "events"]], model.tidy()[[*NUMBERS, "events"]][1:4], rtol=1e-8
        )
        scored = getattr(complete.assign(smoking=complete.smoking.cat.codes).epi.fit, call)(
            "heart_disease", ["smoking", *others], **time
        )
        assert rows.iloc[0][["overall_p_value", "trend_p_value"]].tolist() == close(
            [each.test("smoking").p_value[0] for each in (model, scored)], 1e-7
        )
    assert result.adjusted_for.unique().tolist() == ["", "age, bmi", "bmi"]
    assert set(result.n_missing) == {COHORT.bmi.isna().sum()}


@pytest.mark.parametrize("same_people", [True, False])
def test_effect_table_by_mantel_haenszel(same_people):
    frame = COHORT.assign(obese=(COHORT.bmi >= 30).where(COHORT.bmi.notna()))
    columns, strata = ("smoking", "heart_disease"), ["sex", "obese"]
    result = frame.epi.effect_table(
        *columns,
        adjust=strata,
        measure="risk_difference",
        same_people=same_people,
        p_values=["overall", "trend"],
    )
    crude = (frame.dropna() if same_people else frame).epi.risk_difference(*columns)
    expected = pd.concat([crude, frame.epi.risk_difference(*columns, strata)])
    # Both sides apply one closed formula to the same counts. Only the order of a sum over four strata can differ.
    np.testing.assert_allclose(
        result[result.level != "never"][[*NUMBERS, "total"]], expected[[*NUMBERS, "total"]], rtol=1e-12
    )
    tests = frame.epi.association_test(*columns, strata), frame.epi.trend_test(*columns, strata)
    assert result.iloc[-1][["overall_p_value", "trend_p_value"]].tolist() == close(
        [each.p_value[0] for each in tests]
    )
    report = result.epi.report()
    assert report.to_frame().columns.str.contains("Events/total").sum() == (1 if same_people else 2)
    assert "Mantel–Haenszel estimate with Sato limits, adjusted for sex and obese." in report.to_markdown()


def test_effect_table_gives_yes_no_numbers_a_reference_row_and_unordered_text_no_trend():
    frame = COHORT.assign(male=(COHORT.sex == "male") * 1, job=COHORT.education.astype(str))
    result = frame.epi.effect_table(
        ["male", "job"], "heart_disease", p_values="trend", reference="university"
    )
    assert result.level.tolist() == ["0", "1", "university", "primary", "secondary"]
    assert result.trend_p_value.isna().tolist() == [False] * 2 + [True] * 3
