"""Figures of missing values, of imputations and of pooled results. The people are simulated."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy.integrate import trapezoid

import pandas_epi as pe

COHORT = pe.datasets.simulated_incomplete_cohort(600)


@pytest.fixture(scope="module")
def imputed():
    columns = ["smoking", "bmi", "age", "diabetes"]
    return COHORT.epi.impute(columns, outcome="died", time="years", m=3, iterations=4)


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    plt.close("all")


def words_in(ax):
    return " ".join(" ".join(text.get_text() for text in ax.figure.findobj(plt.Text)).split())


def test_bars_are_each_groups_share_missing():
    ax = COHORT.epi.plot.missing_values(["bmi", "smoking"], by="sex")
    shares = 100 * COHORT[["bmi", "smoking"]].isna().groupby(COHORT.sex).mean()
    np.testing.assert_allclose([bar.get_width() for bar in ax.patches], shares.to_numpy().ravel())


def test_the_grid_shades_what_each_pattern_misses():
    people = pd.DataFrame({"a": [1, 2, 3, None, None, None], "b": [1, 2, 3, 4, 5, None]})
    ax = people.epi.plot.missing_values(kind="patterns")
    assert [sum(bar.get_facecolor()[:3]) < 1 for bar in ax.patches] == [False, False, True, False, True, True]
    assert [tick.get_text()[0] for tick in ax.get_xticklabels()] == ["3", "2", "1"]
    with pytest.raises(pe.InputError, match="under 5"):
        people.epi.plot.missing_values(kind="patterns", suppress=5)
    assert not any(bar.get_width() for bar in people.epi.plot.missing_values(suppress=5).patches)


@pytest.mark.parametrize("is_shuffled", [False, True])
def test_imputed_values_stand_against_the_observed(imputed, is_shuffled):
    long = imputed.to_frame(observed=True).sample(frac=1, random_state=1)
    levels, numbers = (long.epi.imputations("imputation") if is_shuffled else imputed).epi.plot.imputations()
    filled = [
        each.smoking[COHORT.smoking.isna()].value_counts(normalize=True, sort=False) for each in imputed
    ]
    np.testing.assert_allclose(levels.lines[0].get_ydata(), 100 * np.ravel(filled))
    observed = COHORT.smoking.value_counts(normalize=True, sort=False)
    np.testing.assert_allclose([bar.get_height() for bar in levels.patches], 100 * observed)
    # Smoothing keeps a mean, but for the bins and the tails that are cut off.
    means = [trapezoid(x * y, x) / trapezoid(y, x) for x, y in (line.get_data() for line in numbers.lines)]
    expected = [*(each.bmi[COHORT.bmi.isna()].mean() for each in imputed), COHORT.bmi.mean()]
    np.testing.assert_allclose(means, expected, atol=0.1)


def test_chains_end_at_the_imputed_values(imputed):
    ((mean, spread),) = imputed.epi.plot.convergence("bmi", language="pt")
    last = [each.bmi[COHORT.bmi.isna()].mean() for each in imputed]
    np.testing.assert_allclose([line.get_ydata()[-1] for line in mean.lines[:3]], last, rtol=1e-6)
    assert spread.get_title("left") == "bmi: DP"
    assert spread.get_xlabel() == "Iteração"


def test_what_cannot_be_drawn_is_refused(imputed):
    other = imputed.to_frame().epi.imputations("imputation")
    for draw, message in (
        (COHORT.epi.plot.imputations, "takes imputations"),
        (other.epi.plot.imputations, "imputation 0"),
        (other.epi.plot.convergence, "without their chains"),
        (lambda: imputed.epi.plot.imputations("age"), "no imputed values"),
        (lambda: imputed.epi.plot.imputations(ax=plt.gca()), "list of 2 Axes"),
        (imputed.epi.plot.missing_values, "as observed"),
        (lambda: imputed.epi.plot.roc("bmi", "died"), "can't be pooled"),
    ):
        with pytest.raises(pe.InputError, match=message):
            draw()


def test_figures_of_imputations_say_that_they_are(imputed):
    plot = imputed.epi.plot
    assert "Pooled over 3 imputations" in words_in(plot.survival("smoking", "died", time="years"))
    assert "averages over 3 imputations" in words_in(plot.bar("smoking", "died"))
    assert "averages over 3 imputations" in words_in(plot.balance("diabetes", ["bmi"]))


def test_complete_cases_and_imputations_are_named_in_one_figure(imputed):
    ratios = pd.concat(each.epi.risk_ratio("smoking", "died") for each in (COHORT, imputed))
    curves = pd.concat(
        each.epi.dose_response("bmi", "died", knots=[22, 27, 33]) for each in (COHORT, imputed)
    )
    for ax in (
        ratios.epi.plot.forest(),
        ratios.epi.plot.forest(across="imputations"),
        curves.epi.plot.dose_response(),
    ):
        text = words_in(ax)
        assert "Complete cases" in text
        assert "Imputed" in text
        assert "imputed results are pooled over 3" in text
