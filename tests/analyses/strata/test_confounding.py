import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pandas_epi as pe
from tests.calls import cohort
from tests.helpers import close, only, run

ALCOHOL = pe.datasets.alcohol()
COLUMNS = ("daily_drinker", "infarction", "risk_score")


@pytest.mark.parametrize("measure", ["odds_ratio", "risk_ratio"])
@pytest.mark.independent("scipy", "confounding")
def test_columns_are_those_of_the_separate_analyses(measure):
    row = only(ALCOHOL.epi.confounding(*COLUMNS, measure=measure))
    pooled = only(ALCOHOL.epi.mantel_haenszel(*COLUMNS, measure=measure))
    names = ["crude", "estimate", "conf_low", "conf_high", "homogeneity_p_value"]
    assert row[names].tolist() == pooled[names].tolist()
    assert row.percent_change == close(100 * (pooled.estimate - pooled.crude) / pooled.crude)

    unexposed = ALCOHOL[~ALCOHOL.daily_drinker]
    pearson = stats.chi2_contingency(pd.crosstab(unexposed.risk_score, unexposed.infarction)).statistic
    assert row.outcome_p_value == close(stats.chi2.sf(pearson * (1 - 1 / len(unexposed)), 4))
    given = "infarction" if measure == "odds_ratio" else None
    assert row.exposure_p_value == close(
        ALCOHOL.epi.association_test("risk_score", "daily_drinker", given, method="cmh").p_value[0]
    )
    assert ("without any confounding" in row.note) == (measure == "odds_ratio")
    if given is None:
        assert row.exposure_cramers_v == close(
            stats.contingency.association(pd.crosstab(ALCOHOL.risk_score, ALCOHOL.daily_drinker))
        )


def test_exact_tests_of_association():
    tables = [(8, 3, 2, 6), (1, 4, 5, 12)]
    row = run("confounding", *tables, method="fisher", measure="risk_ratio")
    assert row.outcome_p_value == close(stats.fisher_exact([[2, 6], [5, 12]]).pvalue)
    assert row.exposure_p_value == close(stats.fisher_exact([[11, 8], [5, 17]]).pvalue)
    by_outcome = run("association_test", (8, 2, 1, 5), (3, 6, 4, 12), method="fisher")
    assert run("confounding", *tables, method="fisher").exposure_p_value == close(by_outcome.p_value)


def test_readings_follow_the_stated_thresholds():
    def reading(frame, *columns, **options):
        return only(frame.epi.confounding(*columns, **options)).reading

    assert reading(pe.datasets.gart(), "exposed", "case", "stratum") == "confounder"
    assert reading(pe.datasets.halperin2(), "exposed", "case", "stratum") == "modifier"
    assert reading(ALCOHOL, *COLUMNS) == "neither"
    assert reading(ALCOHOL, *COLUMNS, change=2) == "confounder"
    assert reading(ALCOHOL, *COLUMNS, alpha=0.9) == "modifier"
    assert (
        "by 2% or more; this describes the data and is not causal proof"
        in ALCOHOL.epi.confounding(*COLUMNS, change=2).note[0]
    )


def test_each_candidate_uses_its_own_complete_rows():
    frame = cohort(0).assign(g=lambda frame: frame.g.where(frame.index >= 20), age=np.arange(400))
    result = frame.epi.confounding("x", "y", ["s", "g"])
    assert list(zip(result.candidate, result.level, result.n_missing, strict=True)) == [
        ("s", "1", 0), ("g", "1", 20), ("s", "2", 0), ("g", "2", 20)
    ]  # fmt: skip
    assert result.crude[1] == close(frame.dropna().epi.odds_ratio("x", "y").estimate[0])
    with pytest.raises(pe.InputError, match="Candidate 'age' has 400 distinct values"):
        frame.epi.confounding("x", "y", ["s", "age"])
