"""Each draw of the imputer, against its definition."""

import numpy as np
import pytest
from scipy import optimize, special, stats

from pandas_epi.stats.imputation.hazard import cumulative_hazard, own_hazard
from pandas_epi.stats.imputation.levels import LevelsModel, normal_draw, with_pseudo_rows
from pandas_epi.stats.imputation.matching import linear_draw, match
from pandas_epi.stats.imputation.settling import drifts

pytestmark = pytest.mark.independent("the definition of each draw", "impute")


def test_donors_are_the_five_nearest_with_equal_chances():
    random = np.random.default_rng(0)
    offered = random.exponential(size=40)
    for wanted in (-1, 0.3, 1.7, 99):
        donors, counts = np.unique(match(offered, *np.full((2, 2000), wanted), random), return_counts=True)
        assert set(donors) == set(np.argsort(np.abs(offered - wanted))[:5])
        assert stats.chisquare(counts).pvalue > 0.001


def test_tied_donors_give_the_bayesian_bootstrap_of_their_group():
    random, offered = np.random.default_rng(1), np.tile([0.0, 1.0], 30)
    values = random.exponential(size=60)
    drawn = np.array([match(offered, np.full(60, 0.9), np.ones(60), random) for _ in range(1500)])
    assert set(drawn.ravel()) == set(range(1, 60, 2))
    # The posterior variance of a mean of 30 values, and that of 60 draws around it. The simulation's error is 4%.
    expected = values[1::2].var() * (1 / 31 + 30 / 31 / 60)
    assert values[drawn].mean(axis=1).var() == pytest.approx(expected, rel=0.12)


def test_linear_coefficients_are_drawn_from_their_t_posterior():
    random = np.random.default_rng(2)
    x = np.column_stack([np.ones(7), random.exponential(size=(7, 2))])
    y = x @ [1, 2, -1] + random.normal(size=7)
    draws = np.array([linear_draw(x.T @ x, x.T @ y, y @ y, 7, random) for _ in range(2000)])
    estimate, (squares,), *_ = np.linalg.lstsq(x, y, rcond=None)
    np.testing.assert_allclose(draws[0, 0], estimate, rtol=1e-9)
    deviates = (draws[:, 1] - estimate) / np.sqrt(np.diag(np.linalg.inv(x.T @ x)) * squares / 4)
    assert min(stats.kstest(each, stats.t(4).cdf).pvalue for each in deviates.T) > 0.001


def test_normal_draws_have_the_inverse_information_as_their_variance():
    random, information = np.random.default_rng(3), np.array([[4, 1.5, 0], [1.5, 1, 0.3], [0, 0.3, 9]])
    draws = np.array([normal_draw(np.array([1, 2, 3]), information, random) for _ in range(3000)])
    standard = (draws - [1, 2, 3]) @ np.linalg.cholesky(information)
    # Four standard errors of a variance.
    np.testing.assert_allclose(standard.T @ standard / 3000, np.eye(3), atol=4 * np.sqrt(2 / 3000))


def chances_of(coefficients, z, is_ordered):
    if is_ordered:
        above = special.expit(coefficients[:2] @ z + np.append(0, coefficients[2:])[:, None])
        return -np.diff(np.vstack([np.ones(z.shape[1]), above, np.zeros(z.shape[1])]), axis=0)
    return special.softmax(np.vstack([np.zeros(z.shape[1]), coefficients.reshape(-1, 2) @ z]), axis=0)


@pytest.mark.parametrize(("n_levels", "is_ordered"), [(2, False), (3, False), (3, True)])
def test_levels_are_drawn_with_the_chances_of_the_best_fit(n_levels, is_ordered):
    random = np.random.default_rng(4)
    z = np.array([np.ones(400), random.normal(size=400)])
    level = np.digitize(random.logistic(z[1]), [-0.3, 1.2][: n_levels - 1])
    model = LevelsModel(level, n_levels, is_ordered)
    model.posterior(z, np.arange(2))
    # As in a chain, some of a predictor's values change, and the next fit starts from the last.
    z[1, :20] = random.normal(size=20)
    estimate, information = model.posterior(z, np.arange(2))
    best = optimize.minimize(
        lambda each: -np.log(chances_of(each, z, is_ordered)[level, np.arange(400)]).sum(), estimate
    ).x
    assert (estimate - best) @ information @ (estimate - best) < 0.1**2
    assert not model.is_augmented
    one, quantiles = np.array([[1], [0.7]]), (np.arange(1000) + 0.5) / 1000
    shares = np.bincount(model.levels(best, np.tile(one, 1000), quantiles)) / 1000
    np.testing.assert_allclose(shares, chances_of(best, one, is_ordered)[:, 0], atol=1 / 1000)


def test_pseudo_rows_follow_white_daniel_and_royston():
    z = np.array([[1, 1, 1, 1], [0, 0, 4, 4], [1, 1, 7, 7.0]])
    design, level, weights = with_pseudo_rows(z, np.array([0, 0, 1, 2]), 3)
    added = {(*point, own) for point, own in zip(design.T[4:], level[4:], strict=True)}
    assert added == {(1, *point, own) for point in [(0, 4), (4, 4), (2, 1), (2, 7)] for own in range(3)}
    assert weights.tolist() == [1] * 4 + [3 / 12] * 12


def test_augmentation_keeps_a_rare_level_rare():
    z = np.vstack([np.ones(500), np.arange(500) >= 400, np.random.default_rng(5).normal(size=(10, 500))])
    model = LevelsModel((np.arange(500) < 8) * 1, 2, False)
    estimate, _ = model.posterior(z, np.arange(12))
    assert model.is_augmented
    assert special.expit(estimate @ z).sum() == pytest.approx(8, abs=0.01)


@pytest.mark.parametrize("has_entry", [False, True])
def test_the_cumulative_hazard_is_a_sum_over_risk_sets(has_entry):
    random = np.random.default_rng(6)
    entry = random.integers(0, 5, 40) * 1.0 if has_entry else np.full(40, -1.0)
    time, is_event = np.maximum(entry, 0) + random.integers(0, 8, 40), random.random(40) < 0.6
    at = time[is_event & (time > entry)][:, None]
    is_at_risk = (entry < at) & (at <= time)
    expected = (is_at_risk / is_at_risk.sum(axis=1, keepdims=True)).sum(axis=0)
    np.testing.assert_allclose(cumulative_hazard(time, is_event, entry if has_entry else None), expected)


def test_own_hazards_add_up_to_the_events_of_each_group():
    hazard, is_event = np.array([0, 0.2, 0.6, 0.1, 0.4, 0.5]), np.array([0, 1, 0, 1, 1, 0]) > 0
    found = own_hazard(hazard, is_event, np.array([[0, 0, 0, 1, 1, 1.0]]))
    np.testing.assert_allclose(found, [0, 0.25, 0.75, 0.2, 0.8, 1], atol=1e-7)


def test_settled_chains_rarely_seem_to_drift():
    earlier, last = np.random.default_rng(7).normal(size=(2, 1000, 20, 30))
    assert sum(drifts(*each).any() for each in zip(earlier, last, strict=True)) <= 6
    assert drifts(last[0] + 0.1 * earlier[0] - 1, last[0]).all()
