"""Fits that defeat other programs: separation, collinearity, extreme scales and huge matched sets."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

import pandas_epi as pe
from tests import oracles
from tests.analyses.models.test_models import PEOPLE
from tests.helpers import NUMBERS, close, counted, only


def separated(frame, *arguments, named, call="logistic", **options):
    with pytest.warns(pe.EpiWarning, match=f"Separation: {named} predicts") as caught:
        result = getattr(frame.epi, call)(*arguments, **options)
    assert [warning.filename for warning in caught] == [__file__]
    assert ("firth=True" in str(caught[0].message)) == (call != "odds_ratio_regression")
    return result


@pytest.mark.parametrize("scale", [1, 10**7])
def test_a_zero_cell_is_reported_by_term_with_its_finite_limit(scale):
    table = tuple(scale * n for n in (30, 0, 10, 20))
    result = separated(counted(table), "y", "x", weights="n", named="'x'")
    assert result.separated.tolist() == [False, True]
    assert result.estimate.tolist() == [close(0.5), math.inf]
    row = result.iloc[1]
    assert (row.conf_high, row.method) == (math.inf, "profile")

    def profile(ratio):
        fitted = oracles.fitted_table(table, ratio)
        return 2 * special.xlogy(table, table / fitted).sum()

    assert profile(row.conf_low) == close(stats.chi2.ppf(0.95, 1), 1e-6 if scale == 1 else 1e-3)
    assert row.statistic == close(profile(1), 1e-8)


def test_partial_separation_leaves_the_other_terms_at_their_limits():
    frame = PEOPLE.assign(
        group=np.where(
            (PEOPLE.case == 0) & (PEOPLE.index % 9 == 0), "rare", np.where(PEOPLE.index % 2, "a", "b")
        )
    )
    for call, options in (
        ("logistic", {}),
        ("poisson", {"time": "years"}),
        ("logistic", {"strata": "large"}),
    ):
        result = separated(frame, "case", ["age", "group"], named="'group'", call=call, **options)
        without = getattr(frame[frame.group != "rare"].epi, call)("case", ["age", "group"], **options)
        assert result.iloc[-1][["level", "estimate", "conf_low"]].tolist() == ["rare", 0, 0]
        assert 0 < result.conf_high.iloc[-1] < 1
        np.testing.assert_allclose(result[NUMBERS][:-1], without[NUMBERS], rtol=1e-7)


def test_complete_separation_names_the_term_that_causes_it():
    result = separated(PEOPLE.assign(case=PEOPLE.age > 60), "case", ["age", "bmi"], named="'age'")
    assert result.estimate[1] == math.inf
    assert math.isnan(result.estimate[2])
    assert "undetermined" in result.note[2]


def test_separation_by_a_combination_of_terms():
    frame = PEOPLE.assign(case=PEOPLE.age - 2 * PEOPLE.bmi > 3.05)
    assert separated(frame, "case", ["age", "bmi"], named="'age' and 'bmi'").estimate[1:].tolist() == [
        math.inf,
        0,
    ]


@pytest.mark.parametrize("seed", range(40))
def test_separation_is_found_exactly_when_a_linear_program_finds_it(seed, recwarn):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame({"a": rng.integers(0, 2, 14), "b": rng.integers(0, 3, 14), "c": rng.normal(size=14)})
    y = rng.random(14) < special.expit(frame.a + frame.c - 0.5)
    signed = np.column_stack([np.ones(14), frame]) * np.where(y, 1, -1)[:, None]
    best = optimize.linprog(-signed.sum(axis=0), A_ub=-signed, b_ub=np.zeros(14), bounds=(-1, 1))
    result = frame.assign(y=y).epi.logistic("y", list("abc"))
    assert result.separated.any() == (best.fun < -1e-7) == bool(recwarn)
    assert not (result.std_error > 1e3).any()


def test_an_outlier_that_is_fitted_perfectly_is_no_separation():
    frame = pd.concat([PEOPLE, pd.DataFrame({"age": [5000], "case": [1]})])
    assert frame.epi.logistic("case", "age").coefficient.tolist() == close(
        PEOPLE.epi.logistic("case", "age").coefficient.tolist()
    )


@pytest.mark.parametrize(
    "options", [{}, {"strata": "large"}, {"firth": True}, {"method": "profile"}], ids=str
)
@pytest.mark.parametrize(("factor", "shift"), [(1e9, 0), (1e-9, 0), (1, 1e9)])
def test_extreme_scales(factor, shift, options):
    terms = ["smoker", "age", ("smoker", "age")]
    usual = PEOPLE.epi.logistic("case", terms, **options).iloc[-2:]
    scaled = PEOPLE.assign(age=PEOPLE.age * factor + shift).epi.logistic("case", terms, **options).iloc[-2:]
    np.testing.assert_allclose(
        scaled[["coefficient", "std_error"]] * factor,
        usual[["coefficient", "std_error"]],
        rtol=1e-5 if shift else 1e-8,
    )
    np.testing.assert_allclose(scaled.p_value, usual.p_value, rtol=1e-5 if shift else 1e-7)


@pytest.mark.parametrize("shift", [300, 1000, 3000, 5000])
def test_an_interaction_far_from_zero_keeps_the_digits_that_its_conditioning_allows(shift):
    """As with a calendar year, whose product with a flag is nearly that flag.

    Solving with the Gram matrix loses digits in proportion to its condition number. That is accepted while its
    least eigenvalue is over 1e-4. Beyond that the design must be factorised, which loses only the square root.
    The factor of 10 is for the order of the sums, which depends on the processor.
    """
    terms = ["smoker", "age", ("smoker", "age")]
    whole = PEOPLE.assign(age=PEOPLE.age.round())
    usual, far = (each.epi.logistic("case", terms) for each in (whole, whole.assign(age=whole.age + shift)))
    columns = np.array([whole.smoker, whole.age + shift, whole.smoker * (whole.age + shift)], dtype=float)
    design = np.vstack([np.ones(len(whole)), columns - np.median(columns, axis=1, keepdims=True)])
    design /= np.linalg.norm(design, axis=1, keepdims=True)
    least, *_, greatest = np.linalg.eigvalsh(design @ design.T)
    loss = greatest / least if least > 1e-4 else math.sqrt(greatest / least)
    np.testing.assert_allclose(far.std_error[-2:], usual.std_error[-2:], rtol=10 * loss * np.finfo(float).eps)


def test_collinear_and_constant_terms_keep_a_row_with_a_reason():
    frame = PEOPLE.assign(months=12 * PEOPLE.age + 0.1, fixed=0.1)
    result = frame.epi.logistic("case", ["age", "months", "fixed", "bmi"]).set_index("term")
    assert result.note["months"] == "Not estimable: collinear with age."
    assert "told apart from the effect of months" in result.note["age"]
    assert "does not vary" in result.note["fixed"]
    assert result.estimate.dropna().tolist() == close(
        PEOPLE.epi.logistic("case", ["age", "bmi"]).estimate.tolist()
    )
    matched = PEOPLE.epi.logistic("case", ["large", "age"], strata="large")
    assert "does not vary within any matched set" in matched.note[0]


def test_a_group_without_the_reference_level_compares_nothing_with_it():
    frame = PEOPLE[(PEOPLE.smoker == 0) | (PEOPLE.band != 0)]
    result = frame.epi.logistic("case", ["band", "bmi"], by="smoker").query("smoker == 1 and level != '0'")
    assert result.estimate[result.term == "band"].isna().all()
    assert result.estimate.iloc[-1] == close(
        frame[frame.smoker == 1].epi.logistic("case", ["band", "bmi"]).estimate.iloc[-1]
    )


def test_two_sets_of_three_thousand():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"s": np.arange(6000) // 3000, "y": np.arange(6000) % 2})
    frame = frame.assign(x=rng.random(6000) < 0.3 + 0.2 * frame.y, z=rng.normal(0.3 * frame.y))
    row = only(frame.epi.logistic("y", "x", strata="s", method="profile"))
    assert row[NUMBERS].tolist() == close(
        only(frame.epi.odds_ratio("x", "y", "s", method="likelihood"))[NUMBERS].tolist(), 1e-7
    )

    model = frame.epi.fit.logistic("y", ["x", "z"], strata="s")

    def log_likelihood(beta):
        total = 0
        for _, part in frame.groupby("s"):
            eta = part[["x", "z"]].to_numpy(float) @ beta
            sums = np.concatenate([[0], np.full(1500, -np.inf)])
            for value in eta:
                sums[1:] = np.logaddexp(sums[1:], sums[:-1] + value)
            total += eta @ part.y - sums[-1]
        return total

    beta, step = model.tidy().coefficient.to_numpy(), np.array([0.003, -0.002])
    at, up, down = (log_likelihood(beta + sign * step) for sign in (0, 1, -1))
    # A set's recursion rounds once for each of its 3,000 people, which is at most 3.3e-13 on either side.
    assert only(model.glance()).log_likelihood == close(at, 1e-12)
    assert [2 * (at - up), 2 * (at - down)] == close(
        [step @ np.linalg.inv(model.covariance()) @ step] * 2, 1e-3
    )


def test_mixed_sets_equal_enumeration():
    rng = np.random.default_rng(3)
    sizes = rng.integers(2, 8, 25)
    frame = pd.DataFrame({"s": np.repeat(np.arange(25), sizes), "x": rng.normal(size=sizes.sum()) * 3})
    frame["y"] = rng.random(len(frame)) < special.expit(frame.x)

    def loss(beta):
        return -sum(
            beta * part.x[part.y].sum()
            - special.logsumexp([beta * sum(each) for each in itertools.combinations(part.x, part.y.sum())])
            for _, part in frame.groupby("s")
        )

    row = only(frame.epi.logistic("y", "x", strata="s"))
    assert row.coefficient == close(optimize.minimize_scalar(loss, tol=1e-12).x, 1e-6)
    curvature = (
        loss(row.coefficient + 1e-3) - 2 * loss(row.coefficient) + loss(row.coefficient - 1e-3)
    ) / 1e-6
    assert row.std_error == close(curvature**-0.5, 1e-5)
