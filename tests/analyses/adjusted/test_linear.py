"""Means and linear regression, against R."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pandas_epi as pe
from pandas_epi.result import notes
from tests.analyses.models.test_models import PEOPLE
from tests.helpers import DATA, NUMBERS, close, only, same

R = json.loads((DATA.parent / "linear_from_r.json").read_text())
TERMS = ["smoker", "band", "age"]
MODEL = PEOPLE.epi.fit.linear("bmi", TERMS)


def fitted(result):
    return result[result.note != notes.REFERENCE().text]


@pytest.mark.independent("R t.test", "mean")
def test_mean():
    assert only(PEOPLE.epi.mean("bmi", null=27, conf_level=0.9))[NUMBERS].tolist() == close(R["mean"])


@pytest.mark.independent("R t.test", "mean_difference")
def test_mean_difference():
    row = only(PEOPLE.epi.mean_difference("smoker", "bmi", null=-0.5, alternative="greater"))
    assert row[["estimate", "conf_low", "p_value", "denominator_dof"]].tolist() == close(R["welch"])
    assert (row.conf_high, row.sd_ref) == (np.inf, close(PEOPLE.bmi[PEOPLE.smoker == 0].std()))


def test_each_level_is_compared_on_its_own_people():
    for row in PEOPLE.epi.mean_difference("band", "bmi", reference=2).itertuples():
        welch = stats.ttest_ind(
            *(PEOPLE.bmi[PEOPLE.band == each] for each in (int(row.level), 2)), equal_var=False
        )
        assert [row.conf_low, row.conf_high, row.p_value] == close(
            [*welch.confidence_interval(), welch.pvalue]
        )


@pytest.mark.independent("R lm", "linear")
@pytest.mark.parametrize("options", [{"terms": TERMS}, {"formula": "smoker + band + age"}])
def test_coefficients(options):
    np.testing.assert_allclose(fitted(PEOPLE.epi.linear("bmi", **options))[NUMBERS], R["table"], rtol=1e-9)


@pytest.mark.independent("R sandwich::vcovCL", "linear")
def test_clusters():
    found = fitted(PEOPLE.epi.linear("bmi", TERMS, cluster="clinic"))
    assert found.std_error.tolist() == close(R["cluster"])
    assert found.conf_high.tolist() == close(
        (found.estimate + stats.t.isf(0.025, 24) * found.std_error).tolist()
    )


def test_the_models_methods():
    glance = only(MODEL.glance())[["log_likelihood", "aic", "bic", "deviance", "sd", "r_squared"]]
    assert glance.tolist() == close(R["glance"])
    assert MODEL.test().p_value.tolist() == close(R["terms"])
    np.testing.assert_allclose(
        pickle.loads(pickle.dumps(MODEL)).predict_interval(PEOPLE[:3]), R["predicted"], rtol=1e-9
    )
    smaller = [PEOPLE.epi.fit.linear("bmi", terms) for terms in ("smoker", ["smoker", "age"])]
    assert pe.compare_models(*smaller, MODEL).p_value[1:].tolist() == close(R["anova"])
    decade = only(MODEL.contrast({"age": 60}, {"age": 50}))[NUMBERS]
    assert decade.tolist() == close((np.array(R["table"][-1]) * [10, 10, 10, 1]).tolist())
    assert MODEL.diagnostics().leverage.sum() == close(6)
    with pytest.raises(pe.InputError, match="linear model"):
        MODEL.goodness_of_fit()


def test_selection_tests_each_step_in_its_own_model():
    steps = MODEL.select(alpha=1e-9).steps
    terms = list(TERMS)
    for step in steps.itertuples():
        assert step.p_value == close(only(PEOPLE.epi.fit.linear("bmi", terms).test(step.term)).p_value)
        terms.remove(step.term)
    assert len(steps) > 1


@pytest.mark.parametrize(("scale", "shift"), [(1e-12, 0), (1e12, 0), (1, 1e7)])
def test_the_outcomes_unit_does_not_matter(scale, shift):
    frame = PEOPLE.assign(bmi=PEOPLE.bmi * scale + shift)
    for call in (
        lambda df: df.epi.linear("bmi", TERMS)[1:],
        lambda df: df.epi.mean_difference("smoker", "bmi"),
        lambda df: df.epi.adjusted_effect(
            "smoker", "bmi", "age", measure="mean_difference", method="doubly_robust"
        ),
    ):
        np.testing.assert_allclose(
            call(frame)[NUMBERS] / [scale, scale, scale, 1], call(PEOPLE)[NUMBERS], rtol=1e-6
        )


def test_an_exact_fit_and_a_lone_person_have_no_interval():
    exact = PEOPLE.assign(y=0.1 * PEOPLE.age + 3)
    for result in (exact.epi.linear("y", "age"), PEOPLE.assign(y=0.1).epi.mean_difference("smoker", "y")):
        assert result.conf_low.isna().all()
        assert (result.note == notes.NO_RESIDUAL_VARIANCE().text).all()
    lone = pd.DataFrame({"x": [0, 0, 0, 1], "y": [1.5, 2, 4, 9]})
    for result in (
        lone.epi.mean_difference("x", "y"),
        lone.epi.adjusted_effect("x", "y", measure="mean_difference"),
    ):
        assert (only(result).estimate, only(result).note) == (close(6.5), notes.ONE_UNIT().text)
        assert np.isnan(only(result).p_value)


def test_a_measurement_as_people_type_it():
    typed = PEOPLE.assign(bmi=PEOPLE.bmi.astype(str).str.replace(".", ",").mask(PEOPLE.index < 3, ""))
    clean = PEOPLE.assign(bmi=PEOPLE.bmi.mask(PEOPLE.index < 3))
    same(
        typed.epi.effect_table("smoker", "bmi", adjust="age"),
        clean.epi.effect_table("smoker", "bmi", adjust="age"),
    )
    assert only(typed.epi.mean("bmi")).n_missing == 3


def test_effect_table_of_a_measurement():
    table = PEOPLE.epi.effect_table("band", "bmi", adjust=["smoker", "age"], p_values="overall")
    crude, adjusted = (table.query(f"kind == '{kind}' and level != '0'") for kind in ("crude", "adjusted"))
    same(crude[NUMBERS], PEOPLE.epi.mean_difference("band", "bmi")[NUMBERS])
    model = PEOPLE.epi.fit.linear("bmi", ["smoker", "age", "band"], categorical="band", robust=True)
    assert adjusted.estimate.tolist() == close([row[0] for row in R["table"][2:5]])
    same(adjusted[NUMBERS], model.tidy(terms="band")[NUMBERS][1:])
    assert adjusted.overall_p_value.tolist() == close([only(model.test("band")).p_value] * 3)
    first = PEOPLE.bmi[PEOPLE.band == 0]
    assert f"{first.mean():.1f} ({first.std():.1f})" in table.epi.to_markdown()
