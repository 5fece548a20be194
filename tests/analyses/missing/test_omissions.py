"""An analysis says what its imputation left out."""

import numpy as np
import pytest

import pandas_epi as pe

COHORT = pe.datasets.simulated_incomplete_cohort(300).assign(
    clinic=np.arange(300) % 30, weight=np.arange(300) % 7 + 1
)
SURVEY = COHORT.epi.survey(weights="weight")


def impute(columns=("bmi", "age", "sex"), **options):
    return COHORT.epi.impute(list(columns), m=2, iterations=2, **{"outcome": "died"} | options)


IMPUTED = impute()


@pytest.mark.parametrize(
    ("analysis", "absent"),
    [
        (lambda epi: epi.logistic("diabetes", "bmi"), "diabetes"),
        (lambda epi: epi.effect_table("sex", "died", adjust=["bmi", "diabetes"]), "diabetes"),
        (lambda epi: epi.mean("bmi", by="diabetes"), "diabetes"),
        (lambda epi: epi.cox("died", "bmi", time="years"), "years"),
        (lambda epi: epi.mean("bmi", survey=SURVEY), "weight"),
    ],
)
def test_a_column_that_was_left_out(analysis, absent):
    with pytest.warns(pe.EpiWarning) as caught:
        result = analysis(IMPUTED.epi)
    assert sum(f"left out '{absent}'" in str(each.message) for each in caught) == 1
    assert result.note.str.contains(f"left out {absent}").any()


@pytest.mark.parametrize(
    "analysis",
    [
        lambda epi: epi.logistic("died", ["bmi", "sex", ("bmi", "sex")]),
        lambda epi: epi.subgroups("bmi", "died", "sex"),
    ],
)
def test_an_interaction_needs_groups_imputed_apart(analysis):
    with pytest.warns(pe.EpiWarning, match="interaction bmi × sex"):
        assert analysis(IMPUTED.epi).note.str.contains("left out the interaction").any()
    assert not analysis(impute(by="sex").epi).note.str.contains("left out the interaction").any()


def test_what_was_included_derived_or_not_imputed_is_not_remarked_on():
    results = [
        IMPUTED.assign(obese=lambda frame: frame.bmi >= 30).epi.risk_ratio("obese", "died"),
        IMPUTED.epi.risk_ratio("diabetes", "died"),
        impute(time="years", survey=SURVEY).epi.cox("died", "bmi", time="years", survey=SURVEY),
    ]
    assert not any(result.note.str.contains("imputation left out").any() for result in results)


def test_clusters_are_noted_unless_they_predicted():
    def is_noted(imputed):
        return (
            imputed.epi.linear("bmi", "sex", cluster="clinic").note.str.contains("ignored the clusters").all()
        )

    assert is_noted(IMPUTED)
    assert not is_noted(impute(["bmi", "sex", "clinic"], method={"clinic": "multinomial"}))
