"""crosstab, counts, stratified and summary, which arrange the numbers of other calls."""

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from tests.helpers import NUMBERS, close

TRIAL = pe.datasets.tolbutamide()
SMALL = pe.from_counts([[14, 7], [12, 27]])


def test_crosstab_puts_the_exposed_and_the_event_first():
    table = SMALL.epi.crosstab("exposure", "outcome")
    assert table.to_numpy().tolist() == [[14, 7, 21], [12, 27, 39], [26, 34, 60]]
    assert (table.index.tolist(), table.columns.tolist()) == (["1", "0", "Total"], ["1", "0", "Total"])
    assert SMALL.epi.crosstab("exposure", "outcome", reference=1, event=0).iloc[0].tolist() == [27, 12, 39]


@pytest.mark.parametrize(
    ("values", "first_row"),
    [
        ("expected", [9.1, 11.9, 21]),
        ("row_percent", [200 / 3, 100 / 3, 100]),
        ("column_percent", [1400 / 26, 700 / 34, 35]),
        ("residual", [4.9 / 9.1**0.5, -4.9 / 11.9**0.5]),
    ],
)
@pytest.mark.independent("formula", "crosstab")
def test_crosstab_values(values, first_row):
    assert SMALL.epi.crosstab("exposure", "outcome", values=values).iloc[0].tolist() == close(first_row)


@pytest.mark.independent("formula", "crosstab")
def test_crosstab_by_strata():
    table = TRIAL.epi.crosstab("treatment", "died", strata="age_group")
    assert table.loc["55 and over"].to_numpy().tolist() == [[22, 76, 98], [16, 69, 85], [38, 145, 183]]


def test_crosstab_takes_any_levels_and_counts_who_is_left_out():
    frame = pd.DataFrame({"x": ["Total", "b", "c", None], "y": [1, 2, 3, 1]})
    table = frame.epi.crosstab("x", "y")
    assert table.index.tolist() == ["Total", "b", "c", "Total (all)"]
    assert table.columns.tolist() == ["1", "2", "3", "Total"]
    assert repr(table).endswith("\n\n1 left out for missing values")
    assert "1 left out for other outcomes" in frame.epi.crosstab("x", "y", event=1, nonevent=2).columns.name


@pytest.mark.independent("formula", "counts", "from_counts")
def test_counts_include_empty_cells():
    result = pe.from_counts([[[0, 25], [6, 19]], [[2, 0], [0, 0]]]).epi.counts(
        "exposure", "outcome", "stratum"
    )
    assert result["count"].tolist() == [0, 25, 6, 19, 2, 0, 0, 0]
    assert result.stratum.tolist() == ["1"] * 4 + ["2"] * 4


@pytest.mark.parametrize("method", [None, "exact", "haldane"])
def test_stratified_rows_are_those_of_the_separate_calls(method):
    result = TRIAL.epi.stratified("treatment", "died", "age_group", method=method)
    pooled = None if method == "haldane" else method
    expected = pd.concat(
        [
            TRIAL.epi.odds_ratio("treatment", "died", by="age_group", method=method),
            TRIAL.epi.odds_ratio("treatment", "died", method=method),
            TRIAL.epi.odds_ratio("treatment", "died", "age_group", method=pooled),
        ]
    )
    np.testing.assert_allclose(result[NUMBERS], expected[NUMBERS], rtol=1e-10)
    assert result.method.tolist() == expected.method.tolist()
    assert result.kind.tolist() == ["stratum", "stratum", "crude", "adjusted"]
    assert result.homogeneity_p_value.iloc[-1] == close(0.554711024171)


@pytest.mark.parametrize(
    ("design", "measures"),
    [
        ("cohort", "risk risk risk_ratio risk_difference odds_ratio association"),
        ("trial", "risk risk risk_ratio risk_difference odds_ratio association"),
        ("case_control", "exposed_among_cases exposed_among_controls odds_ratio association"),
        (
            "cross_sectional",
            "prevalence prevalence prevalence_ratio prevalence_difference odds_ratio association",
        ),
        ("poisson", "odds_ratio association"),
    ],
)
@pytest.mark.parametrize("strata", [None, "age_group"])
@pytest.mark.independent("its parts", "summary")
def test_summary_gives_what_the_design_allows(design, measures, strata):
    result = TRIAL.epi.summary("treatment", "died", strata, design=design, conf_level=0.9)
    assert result.measure.tolist() == measures.split()
    for _, row in result[result.measure.str.contains("ratio|difference")].iterrows():
        alone = getattr(TRIAL.epi, row.measure)("treatment", "died", strata, conf_level=0.9)
        assert row[NUMBERS].tolist() == alone[NUMBERS].iloc[0].tolist()
    assert result.p_value.iloc[-1] == TRIAL.epi.association_test("treatment", "died", strata).p_value[0]
    risks = TRIAL.epi.risk("died", by="treatment", conf_level=0.9)
    if design == "trial":
        assert result.conf_low[:2].tolist() == risks.conf_low.tolist()


def test_exposure_proportions_are_of_all_cases_and_all_controls():
    frame = pe.datasets.histology()
    result = frame.epi.summary(
        "smoking", "diagnosis", design="case_control", event="epidermoid", nonevent="control"
    )
    pipe = result[result.level == "pipe"]
    assert pipe.estimate.tolist() == close([13 / 472, 68 / 518, 13 * 56 / (68 * 15)])
