"""Calls that put several analyses together give, under every method, the numbers of those analyses."""

import numpy as np
import pytest

import pandas_epi as pe
from tests.calls import cohort
from tests.helpers import NUMBERS, close
from tests.validation.methods import methods_of

FRAME = cohort(8).assign(t=lambda f: (f.x > 0) * 1, years=lambda f: 1 + f.x / 4 + f.s / 8 + f.g)


def of_parts(call):
    each = pytest.mark.parametrize(("setting", "method"), methods_of(call))
    return lambda test: pytest.mark.independent("its parts", call)(each(test))


def time_of(setting):
    return {"time": "years"} if setting[0].startswith(("time", "rate")) else {}


def strata_of(setting, name="s"):
    return {"strata": name} if "strata" in setting else {}


def agree(rows, expected, columns=NUMBERS):
    assert len(rows) == len(expected) > 0
    assert expected[columns[0]].notna().all()
    np.testing.assert_allclose(rows[columns].to_numpy(float), expected[columns].to_numpy(float), rtol=1e-8)


@pytest.mark.parametrize("name", ["", "_ratio", "_difference"])
@pytest.mark.independent("its parts", "prevalence", "prevalence_ratio", "prevalence_difference")
def test_prevalences_are_risks_by_another_name(name):
    for setting, method in (each.values for each in methods_of(f"prevalence{name}")):
        arguments = (FRAME, *"xy"[not name :])
        found = [
            getattr(pe, kind + name)(*arguments, method=method, **strata_of(setting))
            for kind in ("prevalence", "risk")
        ]
        agree(*found, NUMBERS[: 4 if name else 3])


@of_parts("stratified")
def test_stratified(setting, method):
    alone, time = getattr(FRAME.epi, setting[0]), time_of(setting)
    rows = FRAME.epi.stratified("t", "y", "s", measure=setting[0], method=method, **time)
    agree(rows[rows.kind == "adjusted"], alone("t", "y", "s", method=method, **time))
    agree(rows[rows.kind == "crude"], alone("t", "y", method=rows.method.iloc[-2], **time))
    agree(rows[rows.kind == "stratum"], alone("t", "y", by="s", method=rows.method[0], **time))


@of_parts("effect_table")
def test_effect_table(setting, method):
    options = {"time": "years"} if setting[0] == "hazard_ratio" else time_of(setting)
    sets = strata_of(setting, "g")
    table = FRAME.epi.effect_table("t", "y", adjust="s", measure=setting[0], method=method, **options, **sets)
    for kind, others in (("crude", []), ("adjusted", ["s"])):
        if method == "model" and setting[0] == "risk_difference":
            expected = FRAME.epi.adjusted_effect("t", "y", others, measure="risk_difference")
        elif setting[0] == "mean_difference":
            expected = FRAME.epi.linear("y", ["t", "s"], robust=True).query("term == 't'")
            expected = expected if others else FRAME.epi.mean_difference("t", "y")
        elif method == "model":
            fit = {"odds_ratio": pe.logistic, "hazard_ratio": pe.cox}.get(setting[0], pe.poisson)
            expected = fit(FRAME, "y", ["t", *others], **options, **sets).query("term == 't'")
        else:
            expected = getattr(FRAME.epi, setting[0])("t", "y", [*sets.values(), *others], **options)
        agree(table[(table.kind == kind) & (table.level == "1")], expected)


@of_parts("interaction")
def test_interaction(setting, method):
    options = {"method": method, **time_of(setting)}
    rows, alone = FRAME.epi.interaction("t", "g", "y", measure=setting[0], **options), getattr(pe, setting[0])
    options["method"] = None if method == "mover" else method
    joint = alone(FRAME.assign(both=FRAME.t + 2 * FRAME.g), "both", "y", **options)
    agree(rows[rows.kind == "joint"][1:], joint)
    agree(rows[rows.kind == "within"][:2], alone(FRAME, "t", "y", by="g", **options))
    agree(rows[rows.kind == "within"][2:], alone(FRAME, "g", "y", by="t", **options))


@of_parts("impact")
def test_impact(setting, method):
    options = {"method": method, **time_of(setting), **strata_of(setting)}
    ratio = (pe.rate_ratio if "time" in options else pe.risk_ratio)(FRAME, "t", "y", **options)
    rows = FRAME.epi.impact("t", "y", design="cohort", **options).set_index("measure")
    limits = ratio[NUMBERS[:3]].to_numpy()[0]
    for measure, expected in (
        ("attributable_fraction_exposed", 1 - 1 / limits),
        ("prevented_fraction", 1 - limits[[0, 2, 1]]),
        ("excess_relative_risk", limits - 1),
    ):
        assert rows.loc[measure, NUMBERS].tolist() == close([*expected, ratio.p_value[0]])


@of_parts("summary")
def test_summary(setting, method):
    options = time_of(setting) | strata_of(setting)
    rows = FRAME.epi.summary("t", "y", design="cohort", **options)
    for measure in ("rate_ratio", "rate_difference") if "time" in options else ("risk_ratio", "odds_ratio"):
        agree(rows[rows.measure == measure], getattr(FRAME.epi, measure)("t", "y", **options))


@of_parts("confounding")
def test_confounding(setting, method):
    options = {"measure": setting[0], **time_of(setting)}
    rows = FRAME.epi.confounding("t", "y", "s", method=method, **options)
    agree(
        rows, FRAME.epi.mantel_haenszel("t", "y", "s", **options), [*NUMBERS, "crude", "homogeneity_p_value"]
    )
    if "time" not in options:
        given = "y" if setting[0] == "odds_ratio" else None
        tests = (
            FRAME.query("t == 0").epi.association_test("s", "y", method=method),
            FRAME.epi.association_test("s", "t", given, method=method),
        )
        slack = 0.02 * (method == "monte_carlo")  # other draws: three standard errors of a difference
        assert [rows.outcome_p_value[0], rows.exposure_p_value[0]] == close(
            [each.p_value[0] for each in tests], abs=slack
        )


@of_parts("diagnostic_accuracy")
def test_diagnostic_accuracy(setting, method):
    rows = FRAME.epi.diagnostic_accuracy("t", "y", method=method).set_index("measure")
    method = "wilson" if method == "score" else method
    agree(rows.loc[["sensitivity"]], FRAME.query("y == 1").epi.risk("t", method=method), NUMBERS[:3])
    agree(rows.loc[["specificity"]], FRAME.query("y == 0").epi.risk("t", event=0, method=method), NUMBERS[:3])


@of_parts("smr")
def test_smr(setting, method):
    standard = {1: 0.1, 2: 0.25, 3: 0.15}
    expected = FRAME.s.map(standard) * (FRAME.years if time_of(setting) else 1)
    rows = FRAME.epi.smr("y", "s", standard=standard, method=method, **time_of(setting))
    agree(rows, FRAME.assign(expected=expected).epi.rate("y", time="expected", method=method, null=1))


@of_parts("exposure_model")
def test_exposure_model(setting, method):
    options = {"method": method, **strata_of(setting, "g")}
    agree(
        FRAME.epi.exposure_model("t", "y", confounders="s", **options),
        FRAME.epi.logistic("t", ["y", "s"], **options),
    )


@of_parts("trend_test")
def test_trend_is_the_same_in_one_stratum(setting, method):
    few, options = FRAME[:60].assign(one=1), {"method": method, **time_of(setting)}
    agree(
        few.epi.trend_test("x", "y", **options), few.epi.trend_test("x", "y", "one", **options), ["p_value"]
    )


@pytest.mark.independent("its parts", "odds_ratio")
def test_the_default_pooled_odds_ratio_is_mantel_haenszels():
    agree(FRAME.epi.odds_ratio("x", "y", "s"), FRAME.epi.mantel_haenszel("x", "y", "s"))
