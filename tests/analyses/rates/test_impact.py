"""Measures derived from risks and rates. Delta-method errors are checked by simulation as well."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pandas_epi as pe
from tests.helpers import NUMBERS, close, counted, only, run

Z = stats.norm.isf(0.025)
PAF = "attributable_fraction_population"
REPLICATES = 6000


def replicates(means, **levels):
    """Simulated Poisson counts around the means, as a frame with the replicate r and the weights n."""
    frame = pd.MultiIndex.from_product([range(REPLICATES), *levels.values()], names=["r", *levels]).to_frame(
        index=False
    )
    return frame.assign(n=np.random.default_rng(0).poisson(np.tile(np.ravel(means), REPLICATES)))


def check_spread(result, link=np.asarray):
    """The limits' own standard error matches the estimates' spread over replicates."""
    claimed = np.abs(link(result.conf_high) - link(result.conf_low)).mean() / (2 * Z)
    assert claimed == close(np.std(link(result.estimate)), 4 / math.sqrt(2 * REPLICATES))


def test_transformed_limits():
    table = (11, 189, 45, 160)
    result = (
        counted(table).epi.impact("x", "y", design="trial", weights="n", method="score").set_index("measure")
    )
    ratio, difference = (
        run(call, table, method="score")[NUMBERS].to_numpy(float)
        for call in ("risk_ratio", "risk_difference")
    )
    flipped = [0, 2, 1]
    for measure, expected, p_value in (
        ("attributable_fraction_exposed", 1 - 1 / ratio[:3], ratio[3]),
        ("prevented_fraction", 1 - ratio[flipped], ratio[3]),
        ("excess_relative_risk", ratio[:3] - 1, ratio[3]),
        ("number_needed_to_treat", -1 / difference[:3], difference[3]),
    ):
        assert result.loc[measure, NUMBERS].tolist() == close([*expected, p_value])


def test_a_vaccine_arm_without_cases():
    row = run("impact", (0, 500, 14, 480), design="trial", measure="prevented_fraction")
    assert (row.estimate, row.conf_high, row.method) == (1, 1, "score")


def test_number_needed_when_the_interval_spans_zero():
    result = pe.datasets.tolbutamide().epi.impact(
        "treatment", "died", design="trial", measure="number_needed_to_treat"
    )
    row, difference = only(result), only(pe.datasets.tolbutamide().epi.risk_difference("treatment", "died"))
    assert (row.measure, row.conf_high) == ("number_needed_to_harm", math.inf)
    assert [row.estimate, row.conf_low, row.opposite_limit] == close(
        [1 / difference.estimate, 1 / difference.conf_high, -1 / difference.conf_low]
    )
    assert "22.4 (9.2 to ∞ to 51.8 to treat)" in result.epi.to_markdown()


def test_crude_population_fraction_has_walters_variance():
    a, b, c, d = table = (20, 156, 32, 685)
    n = sum(table)
    cohort, case_control = 1 - c / (c + d) / ((a + c) / n), 1 - c / (a + c) / (d / (b + d))
    for design, fraction, variance in (
        ("cohort", cohort, (b + cohort * (a + d)) / (n * c)),
        ("case_control", case_control, a / (c * (a + c)) + b / (d * (b + d))),
    ):
        limits = 1 - (1 - fraction) * np.exp(np.array([0, Z, -Z]) * math.sqrt(variance))
        p_value = 2 * stats.norm.sf(-math.log(1 - fraction) / math.sqrt(variance))
        assert run("impact", table, design=design, measure=PAF)[NUMBERS].tolist() == close([*limits, p_value])


@pytest.mark.parametrize(
    "options", [{"design": "cohort"}, {"design": "case_control"}, {"time": "t"}], ids=str
)
@pytest.mark.independent("simulation", "impact")
def test_adjusted_population_fraction_by_simulation(options):
    # Exposure levels 0, 1 and 2 in two strata, as cases and non-cases.
    means = np.array([[[100, 900], [120, 480], [60, 140]], [[60, 240], [280, 420], [240, 160]]])
    if options.get("design") == "case_control":
        means[1, 1:, 1] = [498, 249]
    frame = replicates(means, s=[0, 1], x=[0, 1, 2], y=[1, 0]).assign(t=1.0)
    if "time" in options:
        frame = frame[frame.y == 1].assign(
            y=lambda f: f.n, n=1, t=np.tile(means.sum(axis=2).ravel(), REPLICATES)
        )
    result = frame.epi.impact("x", "y", "s", by="r", weights="n", measure=PAF, **options)
    for _, level in result.groupby("level"):
        check_spread(level, lambda fraction: np.log(1 - fraction))
    if "cohort" in options.values():
        assert result.groupby("r").estimate.sum().mean() == pytest.approx(1 - (180 + 280) / 860, abs=0.003)


@pytest.mark.parametrize(
    ("call", "options"),
    [
        ("risk_difference", {}),
        ("risk_ratio", {}),
        ("impact", {"measure": "risk_difference"}),
        ("impact", {"measure": "number_needed_to_treat"}),
        ("summary", {"measure": "risk"}),
        ("mantel_haenszel", {"measure": "risk_ratio", "strata": "s"}),
    ],
)
def test_a_case_control_study_gives_no_risks(call, options):
    with pytest.raises(
        pe.InputError, match=r"design='case_control' can't support .* chose the numbers of cases"
    ):
        run(call, (14, 7, 12, 27), design="case_control", **options)


def test_other_designs():
    table = (14, 7, 12, 27)
    assert (
        not counted(table)
        .epi.impact("x", "y", design="case_control", weights="n")
        .measure.str.contains("needed")
        .any()
    )
    assert run("prevalence_ratio", table, design="cross_sectional").estimate == close(13 / 6)
    with pytest.raises(pe.InputError, match="no one is followed"):
        run("risk_ratio", table, design="cross_sectional")
    with pytest.raises(pe.InputError, match="gives no rates"):
        pe.datasets.doctors().epi.impact("smoker", "deaths", design="case_control", time="person_years")
    with pytest.raises(pe.InputError, match="needs design="):
        run("impact", table)


@pytest.mark.independent("simulation", "absolute_risk")
def test_absolute_risks_recover_the_cohort_that_the_controls_were_sampled_from():
    cohort = pd.DataFrame({"x": [0, 0, 1, 1, 2, 2], "y": [1, 0] * 3, "n": [300, 9000, 400, 4000, 500, 1000]})
    sampled = cohort.assign(n=cohort.n // np.where(cohort.y, 1, 10))
    result = sampled.epi.absolute_risk("x", "y", population_risk=1200 / 15200, weights="n")
    risks = np.array([300 / 9300, 400 / 4400, 500 / 1500])
    assert result.estimate.tolist() == close([*risks, *risks[1:] / risks[0]])
    simulated = replicates(sampled.n, x=[0, 1, 2], y=[1, 0]).epi.absolute_risk(
        "x", "y", population_risk=0.3, by="r", weights="n"
    )
    for _, rows in simulated.groupby(["measure", "level"]):
        check_spread(rows, np.log)
    last = result.iloc[-1]
    assert last.p_value == close(
        2 * stats.norm.sf(Z * math.log(last.estimate) / math.log(last.conf_high / last.estimate))
    )


MEANS = [[200, 1800], [700, 1300], [1000, 1000]]


@pytest.mark.parametrize(
    ("model", "options", "values"),
    [
        ("harmful", {}, [0.25 / 0.9, 0.4 / 0.9]),
        ("protective", {"reference": 2}, [0.8, 0.3]),
        ("graded", {}, [0.25 / 0.9, 0.15 / 0.65]),
        ("reversal", {"former": 1}, [0.15 / 0.4]),
    ],
)
@pytest.mark.independent("simulation", "relative_difference")
def test_shepss_models(model, options, values):
    exact = pd.DataFrame({"x": [0, 1, 2], "y": [200, 700, 1000], "n": 2000})
    result = exact.epi.relative_difference("x", "y", trials="n", model=model, **options)
    assert result.estimate.tolist() == close(values)
    assert result.p_value.tolist() == close((2 * stats.norm.sf(result.estimate / result.std_error)).tolist())

    frame = replicates(MEANS, x=[0, 1, 2], y=[1, 0])
    simulated = frame.epi.relative_difference("x", "y", by="r", weights="n", model=model, **options)
    last = simulated[simulated.level == result.level.iloc[-1]]
    check_spread(last)
    harmful = frame.epi.relative_difference("x", "y", by="r", weights="n")
    builds_on = {"graded": harmful.estimate[::2], "reversal": harmful.estimate[1::2]}.get(
        model, last.events_ref / last.total_ref
    )
    assert result.correlation.iloc[-1] == pytest.approx(
        np.corrcoef(last.estimate, builds_on)[0, 1], abs=4 / math.sqrt(REPLICATES)
    )


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.independent("simulation", "interaction")
def test_interaction_of_risks_and_rates(timed):
    means = np.array([[[2000, 18000], [3000, 7000]], [[2000, 8000], [6000, 4000]]])
    frame = replicates(means, a=[0, 1], b=[0, 1], y=[1, 0])
    options = {"weights": "n"}
    if timed:
        frame = frame[frame.y == 1].assign(y=lambda f: f.n, t=np.tile(means.sum(axis=2).ravel(), REPLICATES))
        options = {"time": "t"}
    result = frame.epi.interaction("a", "b", "y", by="r", **options)
    expected = [1, 2, 3, 6, 2, 2, 3, 3, 1, 0.2, 2, 1 / 3, 5 / 3]
    assert result.estimate.to_numpy().reshape(REPLICATES, -1).mean(axis=0).tolist() == close(expected, 0.005)
    assert result.level[:4].tolist() == ["0, 0", "1, 0", "0, 1", "1, 1"]
    for measure, rows in result[result.kind == "interaction"].groupby("measure"):
        link = np.log if measure in ("multiplicative_interaction", "synergy_index") else np.asarray
        check_spread(rows, link)
        assert ((rows.p_value < 0.05) == ((rows.conf_low > rows.null) | (rows.conf_high < rows.null))).all()


def test_delta_method_rows_note_small_counts_and_zero_denominators():
    assert "count is under 5" in run("relative_difference", (5, 95, 0, 3)).note
    frame = pd.DataFrame({"a": [0, 1, 0, 1], "b": [0, 0, 1, 1], "y": [15, 10, 20, 30], "n": 100})
    row = frame.epi.interaction("a", "b", "y", trials="n").iloc[-1]
    assert not math.isfinite(row.estimate)
    assert "denominator is zero" in row.note


def test_interaction_refusals_and_cautions():
    frame = pe.datasets.histology().assign(
        other=lambda f: f.index % 2, case=lambda f: f.diagnosis != "control"
    )
    with pytest.raises(pe.InputError, match="two levels, but 'smoking' has"):
        frame.epi.interaction("other", "smoking", "case")
    result = pe.datasets.mice().epi.interaction("fungicide", "sex", "tumour", reference={"sex": "male"})
    assert "meant for harmful exposures" in result.note.iloc[-1]
