"""Exact methods keep their level, and defaults hold on hard designs."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pandas_epi as pe
from tests.validation import adjusted, coverage
from tests.validation.hard_designs import CASES


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    "job",
    [
        job
        for job in coverage.INTERVALS + coverage.TESTS
        if job.method in ("exact", "fisher") and job.call != "odds_ratio_regression"
    ],
    ids=lambda job: f"{job.call}-{job.setting}",
)
def test_exact_methods_keep_their_level_on_the_small_design(job, monkeypatch):
    monkeypatch.setattr(coverage, "REPLICATES", 1000)
    found, is_enumerated = coverage.measure(job, "small")
    percent = found[""].percent
    errors = percent if job in coverage.TESTS else 100 - percent
    # A simulated figure is allowed two of its standard errors.
    assert 0 < errors <= 5 + (0 if is_enumerated else 200 * np.sqrt(0.05 * 0.95 / 1000))


@pytest.mark.parametrize("conf_level", [0.8, 0.95])
@pytest.mark.parametrize("alternative", ["two-sided", "greater"])
def test_exact_odds_ratio_covers_at_every_pair_of_risks(conf_level, alternative):
    a, c = np.indices((15, 10)).reshape(2, -1)
    frame = pd.DataFrame(
        {"g": np.tile(range(150), 2), "x": [1] * 150 + [0] * 150, "y": [*a, *c], "n": [14] * 150 + [9] * 150}
    )
    found = frame.epi.odds_ratio(
        "x", "y", trials="n", by="g", method="exact", conf_level=conf_level, alternative=alternative
    )
    p1, p0 = np.reshape(np.meshgrid(*[np.linspace(0.01, 0.99, 70)] * 2), (2, -1, 1))
    ratio = p1 * (1 - p0) / (p0 * (1 - p1))
    missed = (found.conf_low.to_numpy() > ratio) | (found.conf_high.to_numpy() < ratio)
    worst = (stats.binom.pmf(a, 14, p1) * stats.binom.pmf(c, 9, p0) * missed).sum(axis=1).max()
    assert (1 - conf_level) / 4 < worst <= 1 - conf_level


def test_exact_risks_and_rates_cover_at_every_value():
    frame, values = (
        pd.DataFrame({"g": range(61), "y": range(61), "n": 60}),
        np.linspace(0.001, 0.4, 2000)[:, None],
    )
    for found, chances in (
        (pe.risk(frame, "y", trials="n", by="g", method="exact"), stats.binom.pmf(frame.y, 60, values)),
        (pe.rate(frame, "y", time="n", by="g"), stats.poisson.pmf(frame.y, 60 * values)),
    ):
        covered = (found.conf_low.to_numpy() <= values) & (values <= found.conf_high.to_numpy())
        assert 0.95 <= (chances * covered).sum(axis=1).min() < 0.96


@pytest.mark.parametrize(
    "case",
    [case for case in CASES if case.call != "effect_table"],
    ids=lambda case: f"{case.design}-{case.label}",
)
def test_a_default_on_a_hard_design_holds_or_notes_its_misses(case):
    found = coverage.measure_hard(case, 200)
    # 86 is two standard errors under 90.
    assert found.percent >= 86 or found.noted >= 80


@pytest.mark.parametrize(("wrong", "misled"), [("outcome", "standardization"), ("exposure", "ipw")])
def test_the_doubly_robust_estimate_needs_one_right_model(wrong, misled):
    errors = {
        method: abs(np.divide(*adjusted.bias(wrong, method, 20, 10_000)))
        for method in (misled, "doubly_robust")
    }
    assert errors["doubly_robust"] < 3 < errors[misled]
