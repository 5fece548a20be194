"""Fits and checks of fit that can look right and be wrong."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special, stats

import pandas_epi as pe
from tests.data.test_untidy_columns import PEOPLE
from tests.helpers import NUMBERS, close, same


def penalized(x, y, is_logistic=True):
    def value(beta):
        eta = x @ beta
        weight = special.expit(eta) * special.expit(-eta) if is_logistic else np.exp(eta)
        plain = y @ eta - (np.logaddexp(0, eta) if is_logistic else weight).sum()
        return plain + 0.5 * np.linalg.slogdet(x.T * weight @ x)[1]

    return value


def highest(function, size, starts=40):
    points = np.random.default_rng(0).normal(0, 4, (starts, size))
    with np.errstate(all="ignore"):
        found = [optimize.minimize(lambda beta: -function(beta), start) for start in points]
    return max(-each.fun for each in found if np.isfinite(each.fun))


def sparse(seed):
    """Few people and a skewed covariate, which can give Firth's likelihood several peaks."""
    rng = np.random.default_rng(seed)
    x = np.column_stack([np.ones(20), rng.random(20) < 0.3, rng.normal(size=20), rng.lognormal(size=20)])
    y = rng.binomial(1, special.expit(x @ [-1, 2.5, 1.5, 0]))
    return x, y, pd.DataFrame(x[:, 1:], columns=list("abc")).assign(y=y)


@pytest.mark.parametrize("seed", [0, 201, 298, 390])
def test_firth_finds_the_highest_peak_in_estimates_and_limits(seed):
    x, y, frame = sparse(seed)
    found, value = frame.epi.logistic("y", list("abc"), firth=True, method="profile"), penalized(x, y)
    top = highest(value, 4)
    assert value(found.coefficient.to_numpy()) == close(top, 1e-7)
    for at in (1, 2):
        for limit in np.log(found.loc[at, ["conf_low", "conf_high"]].to_numpy(dtype=float)):
            best = highest(lambda rest, at=at, limit=limit: value(np.insert(rest, at, limit)), 3)
            assert 2 * (top - best) == close(stats.chi2.isf(0.05, 1), 1e-4)


@pytest.mark.independent("direct optimisation", "poisson")
def test_firths_poisson_regression():
    frame = pd.DataFrame(
        {"x": [0, 0, 0, 1, 1, 1], "z": [0.3, 1, 2, 0, 1.5, 2], "y": [2, 3, 7, 0, 0, 0], "t": 1}
    )
    found = frame.epi.poisson("y", ["x", "z"], time="t", event="count", firth=True, method="profile")
    value = penalized(np.column_stack([np.ones(6), frame.x, frame.z]), frame.y.to_numpy(), False)
    top = highest(value, 3)
    assert value(found.coefficient.to_numpy()) == close(top, 1e-8)
    drops = [
        2 * (top - highest(lambda rest, at=at: value(np.insert(rest, 1, at)), 2))
        for at in np.log([found.conf_low[1], found.conf_high[1], 1])
    ]
    assert stats.chi2.sf(drops, 1).tolist() == close([0.05, 0.05, found.p_value[1]], 1e-4)


@pytest.mark.parametrize("huge", [1e6, 1e9])
@pytest.mark.parametrize(
    ("call", "options", "outcome"),
    [("logistic", {}, 1), ("logistic", {"strata": "s"}, 1), ("poisson", {"time": "years"}, 0)],
)
def test_a_huge_value_that_is_fitted_perfectly_adds_nothing(huge, call, options, outcome):
    frame = PEOPLE.assign(z=np.random.default_rng(0).normal(PEOPLE.y))
    extra = frame[:1].assign(z=huge if outcome else -huge, y=outcome)
    found, without = (
        getattr(pe, call)(each, "y", ["x", "z"], **options) for each in (pd.concat([frame, extra]), frame)
    )
    assert found[NUMBERS].to_numpy().ravel().tolist() == close(
        without[NUMBERS].to_numpy().ravel().tolist(), 1e-5
    )


def test_hosmer_lemeshow_has_no_more_dof_than_pearson():
    frame = pd.DataFrame({"a": [0, 1, 0, 1], "b": [0, 0, 1, 1], "y": [31, 44, 50, 97], "n": 210})
    checks = frame.epi.fit.logistic("y", ["a", "b"], trials="n").goodness_of_fit()
    assert checks.dof.tolist() == [1, 1, 1]
    assert checks.p_value[2] == close(checks.p_value[1])


@pytest.mark.parametrize("event", [0, 1])
def test_sparse_patterns_have_no_deviance_test_whichever_is_the_event(event):
    frame = PEOPLE.assign(y=(PEOPLE.index % 10 == 0) * 1)
    assert frame.epi.fit.logistic("y", "age", event=event).goodness_of_fit().p_value[:2].isna().all()


def test_a_selected_model_has_its_own_patterns():
    chosen = PEOPLE.epi.fit.logistic("y", ["x", "age"]).select()
    assert chosen.glance().deviance[0] == close(0, abs=1e-8)


def test_a_contrast_needs_every_column_that_changes_it():
    frame = pd.DataFrame({"g": list("aabbcc"), "x": [0, 1] * 3, "y": [20, 20, 20, 60, 20, 20], "n": 100})
    model = frame.epi.fit.logistic("y", formula="x * I(g == 'b')", trials="n")
    assert model.contrast({"x": 1, "g": "b"}, {"x": 0}).estimate[0] == close(6)
    with pytest.raises(pe.InputError, match="'g'"):
        model.contrast({"x": 1}, {"x": 0})


def test_a_group_without_the_reference_has_no_baseline():
    frame = pd.DataFrame({"site": list("uuuvv"), "g": list("abcbc"), "y": [10, 20, 30, 20, 60], "t": 1000})
    found = frame.epi.poisson("y", "g", time="t", by="site").groupby("site").head(1)
    assert found.estimate.tolist() == pytest.approx([0.01, np.nan], nan_ok=True)


def test_an_event_on_day_zero_leaves_the_checks_finite():
    frame = PEOPLE.assign(years=PEOPLE.years.mask(PEOPLE.index == PEOPLE.y.idxmax(), 0), z=PEOPLE.index / 9)
    fit = frame.epi.fit.poisson("y", "z", time="years").glance().iloc[0]
    assert np.isfinite([fit.deviance, fit.pearson]).all()
    assert "no person-time" in fit.note


def test_levels_without_events_on_both_sides_have_no_ratio():
    frame = pd.DataFrame({"g": list("abc"), "y": [0, 0, 9], "n": 30})
    with pytest.warns(pe.EpiWarning, match="Separation"):
        found = frame.epi.logistic("y", "g", trials="n").set_index("level").estimate
    assert np.isnan(found["b"])
    assert found["c"] == np.inf


@pytest.mark.parametrize(
    ("formula", "plain", "options"),
    [
        ("I(s == 2)", "I(k == 2)", {}),
        ("I(s == '2')", "I(k == 2)", {}),
        ("I(dose > 'low')", "I(k > 0)", {}),
        ("I(dose.cat.codes)", "I(k + 1)", {}),
        ("Q('dose')", "C(k)", {}),
        ("C(dose)", "C(k)", {}),
        ("Q('dose')", "dose", {"reference": {"dose": "mid"}}),
    ],
)
def test_a_formula_sees_categories_as_they_are(formula, plain, options):
    dose = pd.Categorical.from_codes(PEOPLE.s + 1, ["unused", "low", "mid", "high"], ordered=True)
    frame = PEOPLE.assign(k=PEOPLE.s, s=PEOPLE.s.astype("category"), dose=dose)
    same(*(frame.epi.logistic("y", formula=each, **options)[NUMBERS] for each in (formula, plain)))
