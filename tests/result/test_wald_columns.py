"""Every row with limits has its estimate and standard error on the scale of its Wald limits."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import pandas_epi as pe
from pandas_epi.result import notes
from pandas_epi.result.note_cells import notes_of
from tests.calls import CALLS, SURVEY_CALLS, cohort
from tests.helpers import close, counted, only, run

BACK = {
    "identity": lambda x: x,
    "log": np.exp,
    "logit": special.expit,
    "log_log": lambda x: np.exp(-np.exp(x)),
}
WALD = ["wald_scale", "wald_estimate", "wald_std_error"]
LARGE = cohort(5, 6000)
# The ends of these intervals are not a smooth function of one estimate.
UNEVEN = ("median", "median_follow_up", "number_needed_to_treat", "number_needed_to_harm")


def wald_limits(row):
    ends = BACK[row.wald_scale](
        row.wald_estimate + np.array([-1, 1]) * stats.norm.ppf(0.975) * row.wald_std_error
    )
    return np.sort(ends)


def check_against_the_limits(result, is_simultaneous=False):
    """In a large sample every method's interval is about as wide as Wald's."""
    rows = result[
        result.conf_low.notna() & (result.conf_low < result.estimate) & (result.estimate < result.conf_high)
    ]
    for row, said in zip(rows.itertuples(), notes_of(rows), strict=True):
        if row.measure not in UNEVEN and not said.has(notes.SCORE_AT_EDGE):
            assert BACK[row.wald_scale](row.wald_estimate) == close(row.estimate, abs=1e-12)
            dof = np.nan_to_num(getattr(row, "design_dof", np.nan), nan=np.inf)
            wider = stats.t.ppf(0.975, dof) / stats.norm.ppf(0.975)
            share = np.ptp(wald_limits(row)) * wider / (row.conf_high - row.conf_low)
            assert (0.7 if is_simultaneous else 0.88) < share < 1.12, row
    assert result.wald_std_error[result.conf_low.isna() & result.conf_high.isna()].isna().all()


@pytest.mark.parametrize(
    "call",
    [call for call in CALLS if "test" not in call.name and call.options.get("method") != "fisher"],
    ids=str,
)
def test_the_error_agrees_with_the_limits_of_every_method(call):
    result = call(LARGE)
    if "conf_low" not in result:
        assert not set(WALD) & set(result.columns)
    elif call.options.get("alternative", "two-sided") == "two-sided":
        check_against_the_limits(result, call.name in ("compare_strata", "simultaneous_odds_ratios"))


@pytest.mark.parametrize(
    "call", [call for call in SURVEY_CALLS if call.name not in ("association_test", "counts")], ids=str
)
def test_the_error_agrees_with_a_surveys_limits(call):
    check_against_the_limits(call(LARGE, survey=True))


@pytest.mark.parametrize("method", ["wald", "exact", "midp", "score", "likelihood"])
def test_an_odds_ratio_has_woolfs_error_whatever_its_method(method):
    row = run("odds_ratio", (14, 7, 12, 27), method=method)
    assert (row.wald_scale, row.wald_estimate) == ("log", close(np.log(row.estimate)))
    assert row.wald_std_error == close(np.sqrt(1 / 14 + 1 / 7 + 1 / 12 + 1 / 27))


@pytest.mark.parametrize("method", ["wilson", "exact", "midp", "wald"])
def test_a_proportion_is_on_the_logit_scale_whatever_its_method(method):
    row = only(counted((14, 7, 12, 27)).epi.risk("y", weights="n", method=method))
    assert row[WALD].tolist() == ["logit", close(np.log(26 / 34)), close(np.sqrt(1 / 26 + 1 / 34))]


def test_measures_of_impact_have_the_delta_methods_error():
    rows = counted((14, 7, 12, 27)).epi.impact("x", "y", design="cohort", weights="n").set_index("measure")
    ratio, of_log = (14 / 21) / (12 / 39), np.sqrt(1 / 14 - 1 / 21 + 1 / 12 - 1 / 39)
    difference, of_difference = 14 / 21 - 12 / 39, np.sqrt(14 * 7 / 21**3 + 12 * 27 / 39**3)
    assert set(rows.wald_scale) == {"identity"}
    assert rows.wald_std_error["attributable_fraction_exposed"] == close(of_log / ratio)
    assert rows.wald_std_error["excess_relative_risk"] == close(of_log * ratio)
    assert rows.wald_std_error["number_needed_to_harm"] == close(of_difference / difference**2)


def test_a_curve_is_on_the_log_log_scale():
    row = only(pe.datasets.freireich().epi.survival("relapsed", time="weeks", at=10))
    assert (row.wald_scale, row.wald_estimate) == ("log_log", close(np.log(-np.log(row.estimate))))
    assert wald_limits(row) == close([row.conf_low, row.conf_high])


def test_a_median_has_colletts_error():
    """By hand, from the curves of Freireich's two arms."""
    rows = pe.datasets.freireich().epi.survival_time(
        "relapsed", time="weeks", by="treatment", measure="median"
    )
    errors = dict(zip(rows.estimate, rows.wald_std_error * rows.estimate, strict=True))
    # The placebo arm is at 12/21 from week 5 and 8/21 from week 8, with no one censored.
    assert errors[8] == close(np.sqrt(8 * 13 / 21**3) * (8 - 5) / (4 / 21))
    # The other is at 0.6275 from week 16, and at 0.4482 with Greenwood's error 0.1346 from week 23.
    assert errors[23] == close(0.1346 * (23 - 16) / (0.6275 - 0.4482), rel=1e-3)


def test_the_error_of_a_median_is_near_its_spread_over_samples():
    random = np.random.default_rng(0)
    frame = pd.DataFrame({"sample": np.repeat(np.arange(400), 300), "end": random.exponential(1, 120_000)})
    lost = random.exponential(3, len(frame))
    frame = frame.assign(died=frame.end < lost, end=np.minimum(frame.end, lost))
    rows = frame.epi.survival_time("died", time="end", by="sample", measure="median")
    # The SD of 400 values is itself uncertain by 3.5%.
    assert rows.wald_std_error.mean() == close(rows.wald_estimate.std(), rel=0.12)


def test_there_is_no_error_at_a_zero_cell():
    frame = counted((0, 25, 6, 19))
    for result in (
        frame.epi.odds_ratio("x", "y", weights="n"),
        frame.epi.risk_ratio("x", "y", weights="n"),
        frame.query("x == 1").epi.risk("y", weights="n"),
        frame.epi.effect_table("x", "y", weights="n"),
    ):
        assert result.conf_high.notna().any()
        assert result[["wald_estimate", "wald_std_error"]].isna().all(axis=None)


def test_the_display_shows_them_only_when_they_are_picked_out():
    result = pe.datasets.tolbutamide().epi.odds_ratio("treatment", "died")
    assert not any(name in repr(result) for name in (*WALD, "note_data", "result_family"))
    assert all(name in repr(result[["level", *WALD]]) for name in WALD)
