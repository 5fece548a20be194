"""Limits that combine the errors of several estimates."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pandas_epi as pe
from pandas_epi.result import notes
from tests.helpers import NUMBERS, close, counted, only

# Rothman and Keller's (1972) oral cancers and controls, by alcohol and smoking.
ORAL = pd.DataFrame({"a": [0, 1, 0, 1], "b": [0, 0, 1, 1], "y": [3, 6, 8, 225], "n": [23, 18, 26, 391]})


def reri(**options):
    return only(ORAL.epi.interaction("a", "b", "y", method="mover", **options).query("measure == 'reri'"))


@pytest.mark.independent("formula", "interaction")
@pytest.mark.parametrize("measure", ["odds_ratio", "risk_ratio", "rate_ratio"])
def test_mover_limits_for_reri(measure):
    y, n = ORAL.y.to_numpy(), ORAL.n.to_numpy()
    value, variance = {
        "odds_ratio": (y / (n - y), 1 / y + 1 / (n - y)),
        "risk_ratio": (y / n, 1 / y - 1 / n),
        "rate_ratio": (y / n, 1 / y),
    }[measure]
    ratio, error = value[1:] / value[0], np.sqrt(variance[1:] + variance[0])
    low, high = (ratio * np.exp(sign * stats.norm.isf(0.025) * error) for sign in (-1, 1))

    def distance(first, second, both):
        r12, r1, r2 = (variance[0] / (error[i] * error[j]) for i, j in ((0, 1), (0, 2), (1, 2)))
        crossed = r12 * first * second - r1 * first * both - r2 * second * both
        return np.sqrt(first**2 + second**2 + both**2 + 2 * crossed)

    options = {"measure": measure} | (
        {"time": "n", "event": "count"} if "rate" in measure else {"trials": "n"}
    )
    row, estimate = reri(**options), ratio[2] - ratio[0] - ratio[1] + 1
    below = distance(*(high - ratio)[:2], (ratio - low)[2])
    above = distance(*(ratio - low)[:2], (high - ratio)[2])
    assert row[NUMBERS[:3]].tolist() == close([estimate, estimate - below, estimate + above])
    assert reri(conf_level=1 - row.p_value, **options).conf_low == close(0, abs=1e-7)


@pytest.mark.independent("its parts", "diagnostic_accuracy")
@pytest.mark.parametrize(("method", "cells"), [("score", (41, 12, 9, 88)), (None, (20, 250, 0, 250))])
def test_likelihood_ratios_have_score_limits_on_request_and_at_a_zero_cell(method, cells):
    frame = counted(cells)
    found = frame.epi.diagnostic_accuracy("x", "y", weights="n", method=method).set_index("measure")
    for name, event in (("positive", 1), ("negative", 0)):
        score = only(frame.epi.risk_ratio("y", "x", weights="n", event=event, method="score"))
        assert found.loc[f"{name}_likelihood_ratio", NUMBERS[:3]].tolist() == close(
            score[NUMBERS[:3]].tolist()
        )


def test_accuracy_is_restated_at_a_prevalence():
    frame = counted((41, 12, 9, 88))
    found = frame.epi.diagnostic_accuracy("x", "y", weights="n", prevalence=0.1).set_index("measure")
    parts, shares = found.loc[["sensitivity", "specificity"]], np.array([0.1, 0.9])
    value = 0.1 * 41 / 50 + 0.9 * 88 / 100
    below, above = (np.hypot(*(shares * (parts[end] - parts.estimate))) for end in NUMBERS[1:3])
    assert found.loc["accuracy", NUMBERS[:3]].tolist() == close([value, value - below, value + above])


def test_cases_and_controls_have_no_predictive_values():
    found = counted((41, 12, 9, 88)).epi.diagnostic_accuracy("x", "y", weights="n", design="case_control")
    assert set(found.measure[found.estimate.isna()]) == {
        "accuracy",
        "positive_predictive_value",
        "negative_predictive_value",
    }


def test_smr_against_one_sampled_stratum_is_the_exact_rate_ratio():
    frame = pd.DataFrame({"x": [1, 0], "s": 0, "y": [23, 9], "t": [700.0, 520.0]})
    found = only(frame[:1].epi.smr("y", "s", standard=frame[1:], time="t"))
    exact = only(frame.epi.rate_ratio("x", "y", time="t", method="exact"))
    assert found[NUMBERS[:3]].tolist() == close(exact[NUMBERS[:3]].tolist())
    assert found.p_value == close(2 * stats.binom.sf(22, 32, 700 / 1220))


def test_smr_against_a_sampled_standard_keeps_its_level():
    rng, covered = np.random.default_rng(0), []
    own, standard = (pd.DataFrame({"s": range(3), "t": time}) for time in ([900, 500, 200], [100, 150, 200]))
    rates = np.array([0.05, 0.1, 0.3])
    for _ in range(200):
        sample = standard.assign(y=rng.poisson(standard.t * rates))
        row = only(
            pe.smr(own.assign(y=rng.poisson(1.5 * own.t * rates)), "y", "s", standard=sample, time="t")
        )
        covered.append(row.conf_low < 1.5 < row.conf_high)
    assert 0.92 <= np.mean(covered) < 0.995
    named = only(pe.smr(own.assign(y=50), "y", "s", standard=sample, time="t", method="exact"))
    assert named.note == notes.STANDARD_AS_KNOWN().text


def test_a_standard_that_holds_the_group_is_taken_as_known():
    whole = pe.datasets.doctors()
    part = only(whole[whole.smoker].epi.smr("deaths", "age_group", standard=whole, time="person_years"))
    both = whole.epi.smr("deaths", "age_group", standard=whole, time="person_years", by="smoker")
    assert part[NUMBERS].tolist() == close(both[NUMBERS].iloc[1].tolist())
    assert (part.method, part.note) == ("exact", notes.STANDARD_HOLDS_DATA().text)
