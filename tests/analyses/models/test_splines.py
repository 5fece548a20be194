"""Splines among a model's terms: their knots, their basis, and their one line in a report. The people are simulated."""

import io
import json
import pickle
from unittest.mock import patch

import numpy as np
import pandas as pd
import polars as pl
import pytest

import pandas_epi as pe
from pandas_epi.data.design.splines import Knots
from pandas_epi.data.engines import grouping
from pandas_epi.names import Spline, read_splines, write_splines
from tests.helpers import DATA, NUMBERS, close, read, same
from tests.options.cases import find_calls

FROM_R = json.loads((DATA.parent / "splines_from_r.json").read_text(encoding="utf-8"))
SAMPLE = read("simulated_sample").iloc[:, :13]
CROSSED = ["x", "arm", ("x", "arm")]


def knots_of(result):
    return list(read_splines(result.splines.iloc[-1])[0].knots)


def lines(result, **options):
    return {line[0].strip(): line[1:] for line in result.epi.report(**options).to_frame().to_numpy().tolist()}


@pytest.mark.independent("R splines", "logistic")
def test_coefficients_tests_and_predictions_against_r():
    model = SAMPLE.epi.fit.logistic("sick", CROSSED, splines="x")
    assert knots_of(model.tidy()) == close(FROM_R["knots"])
    assert model.tidy()[["coefficient", "std_error"]].to_numpy() == close(
        np.array(FROM_R["coefficients"]), 1e-6
    )
    assert model.test([("x", "arm")]).p_value[0] == close(FROM_R["interaction"], 1e-7)
    # Three rows have other percentiles, and two of them lie beyond the data.
    new = pd.DataFrame({"x": [-4, 0.3, 6], "arm": [0, 1, 1]})
    assert pickle.loads(pickle.dumps(model)).predict(new).tolist() == close(FROM_R["predicted"], 1e-7)


@pytest.mark.independent("R cox.zph", "Model.proportional_hazards")
def test_proportional_hazards_has_one_test_for_a_spline():
    found = SAMPLE.epi.fit.cox("sick", ["x", "arm"], time="time", splines="x").proportional_hazards()
    assert found.dof.tolist() == [3, 1, 4]
    assert found.p_value.tolist() == close(FROM_R["proportional_hazards"], 1e-6)


def test_the_basis_stays_straight_far_beyond_the_knots():
    values = np.array([5.0, 6.0, 1e9])
    columns = Knots([0.0, 1.0, 2.5, 4.0]).basis(values)
    slopes = np.diff(columns) / np.diff(values)
    assert slopes[:, 1] == close(slopes[:, 0])


@pytest.mark.parametrize(
    ("count", "percentiles"), [(3, [10, 50, 90]), (4, [5, 35, 65, 95]), (5, [5, 27.5, 50, 72.5, 95])]
)
def test_knots_are_percentiles_of_the_whole_frame(count, percentiles):
    frame = SAMPLE.assign(arm=SAMPLE.arm.mask(SAMPLE.x > 1), x=SAMPLE.x.mask(SAMPLE.index < 9))
    expected = np.nanpercentile(frame.x, percentiles).tolist()
    for options in ({}, {"by": "domain"}, {"survey": frame.epi.survey(weights="w")}):
        found = frame.epi.logistic("sick", ["x", "arm"], splines={"x": count}, **options)
        assert found.splines.nunique() == 1
        assert knots_of(found) == close(expected)


def test_frequencies_and_trials_count_as_rows():
    frame = SAMPLE.assign(n=(SAMPLE.x > 0) * 2 + SAMPLE.index % 2)
    expected = frame.loc[frame.index.repeat(frame.n)].epi.logistic("sick", ["x", "arm"], splines="x")
    same(frame.epi.logistic("sick", ["x", "arm"], splines="x", weights="n"), expected)
    grouped = frame.assign(sick=frame.sick * frame.n).epi.logistic(
        "sick", ["x", "arm"], splines="x", trials="n"
    )
    same(grouped[[*NUMBERS, "splines"]], expected[[*NUMBERS, "splines"]])


def test_an_engine_with_too_many_values_finds_the_same_knots():
    frame = SAMPLE[["sick", "x", "arm"]]
    with patch.object(grouping, "MOST_PATTERNS", 300):
        found = pe.logistic(pl.from_pandas(frame), "sick", ["x", "arm"], splines="x")
    expected = frame.epi.logistic("sick", ["x", "arm"], splines="x")
    assert knots_of(found) == knots_of(expected)
    # The two searches stop at different steps.
    assert found[NUMBERS].to_numpy() == close(expected[NUMBERS].to_numpy(), 1e-7)


def test_tied_percentiles_leave_the_knots_that_differ():
    frame = SAMPLE.assign(x=SAMPLE.x.clip(SAMPLE.x.quantile(0.4)))
    with pytest.warns(pe.EpiWarning, match="the 3 that differ"):
        found = frame.epi.logistic("sick", "x", splines="x")
    assert knots_of(found) == close(np.percentile(frame.x, [5, 65, 95]).tolist())
    with pytest.raises(pe.InputError, match=r"three or more different knots, such as \["):
        frame.assign(x=frame.x.clip(frame.x.quantile(0.7))).epi.logistic("sick", "x", splines="x")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"splines": "level"}, "not among 'x', 'arm' and 'dose'"),
        ({"splines": {"x": 8}}, "from 3 to 7"),
        ({"splines": {"x": [0, 1]}}, "three or more different"),
        ({"splines": {"x": [0, 1, 1]}}, "three or more different"),
        ({"splines": {"x": [0, 1, np.nan]}}, "three or more different"),
        ({"splines": {"x": "four"}}, "from 3 to 7"),
        ({"splines": [["x"]]}, "takes a column, a list"),
        ({"splines": {"x": [40, 50, 60]}}, "Move them into the data"),
        ({"splines": {"x": [-60, -50, -40]}}, "Move them into the data"),
        ({"splines": "dose"}, "too few distinct values for 4 knots: 3"),
        ({"splines": "arm"}, "needs a measurement"),
        ({"splines": {"dose": [0, 1, 2]}, "categorical": "dose"}, "can't be a spline too"),
        ({"splines": "x", "increment": {"x": 2}}, "no one ratio holds"),
        ({"splines": "x", "terms": None, "formula": "x + arm"}, "not with formula="),
        ({"terms": None, "formula": "ns(x, df=3)"}, "splines="),
        ({"terms": None, "formula": "arm + rcs(x, 4)"}, "splines="),
        ({"terms": None, "formula": "splines::ns(x, 3)"}, "splines="),
    ],
    ids=str,
)
def test_refusals(options, message):
    with pytest.raises(pe.InputError, match=message):
        SAMPLE.epi.logistic("sick", **{"terms": ["x", "arm", "dose"]} | options)


def test_selection_takes_a_spline_whole_and_a_line_is_nested_in_it():
    frame = SAMPLE.assign(noise=np.random.default_rng(1).normal(size=len(SAMPLE)))
    model = frame.epi.fit.logistic("sick", ["x", "noise"], splines={"x": 4, "noise": 5})
    chosen = model.select(keep="x")
    assert chosen.steps[["term", "dof"]].iloc[0].tolist() == ["noise", 4]
    assert [each.label for each in read_splines(chosen.tidy().splines[0])] == ["x"]
    assert pe.compare_models(frame.epi.fit.logistic("sick", "x"), chosen).dof[1] == 2


def test_every_call_with_terms_or_adjusters_takes_splines():
    arguments = {name: set(call.__annotations__) for name, call in find_calls().items()}
    modelled = [name for name, own in arguments.items() if own & {"terms", "adjust", "confounders"}]
    assert "cox" in modelled
    assert [name for name in modelled if "splines" not in arguments[name]] == []


CALLS = {
    "exposure_model": lambda frame, terms, **more: pe.exposure_model(
        frame, "arm", "sick", confounders=terms, **more
    ),
    "adjusted_effect": lambda frame, terms, **more: pe.adjusted_effect(
        frame, "arm", "sick", terms, method="doubly_robust", **more
    ),
    "effect_table": lambda frame, terms, **more: pe.effect_table(frame, "arm", "sick", adjust=terms, **more),
    "differences": lambda frame, terms, **more: pe.effect_table(
        frame, "arm", "sick", adjust=terms, measure="risk_difference", **more
    ),
    "subgroups": lambda frame, terms, **more: pe.subgroups(
        frame, "arm", "sick", "domain", adjust=terms, **more
    ),
    "clustered_subgroups": lambda frame, terms, **more: pe.subgroups(
        frame, "arm", "sick", "domain", adjust=terms, measure="risk_difference", cluster="time", **more
    ),
    "balance": lambda frame, terms, **more: pe.balance(frame, "arm", terms, **more),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_a_call_adjusts_as_for_the_columns_of_the_basis(call):
    frame = SAMPLE.assign(**dict(zip("abc", Knots(FROM_R["knots"]).basis(SAMPLE.x.to_numpy()), strict=True)))
    found, expected = call(frame, ["x"], splines="x"), call(frame, list("abc"))
    names = found.columns.intersection([*NUMBERS, "interaction_p_value", "difference_after"])
    same(found[names], expected[names])
    assert "x as a restricted cubic spline with knots at" in found.epi.methods_text()


def test_an_odds_ratio_regression_takes_a_spline():
    frame = SAMPLE.assign(band=SAMPLE.x.round().clip(-2, 2))
    found = frame.epi.fit.odds_ratio_regression(
        "arm", "sick", "band", "band", splines={"band": [-2, -1, 0, 1, 2]}
    )
    # With a knot at each of the five strata, the curve passes through their own odds ratios.
    own = frame.epi.odds_ratio("arm", "sick", by="band", method="exact")
    assert found.fitted().estimate.tolist() == close(own.estimate.tolist(), 1e-7)


@pytest.mark.parametrize(
    ("arguments", "term", "word"),
    [
        ({"terms": ["x", "arm"], "splines": "x"}, "x", "Spline"),
        ({"formula": "bs(x, df=4) + arm"}, "bs(x, df=4)", "Spline"),
        ({"formula": "cr(x, df=4) + arm"}, "cr(x, df=4)", "Spline"),
        ({"formula": "cc(x, df=3) + arm"}, "cc(x, df=3)", "Spline"),
        ({"formula": "poly(x, 2) + arm"}, "poly(x, 2)", "Polynomial"),
    ],
    ids=str,
)
def test_a_report_has_one_line_with_the_joint_test(arguments, term, word):
    model = SAMPLE.epi.fit.logistic("domain", **arguments)
    result, p_value = model.tidy(), f"{model.test(term, 'wald').p_value[0]:.3f}"
    found = lines(result)
    assert list(found) == [term, "arm", "No", "Yes"]
    assert found[term] == ["", word, p_value]
    assert lines(pd.read_csv(io.StringIO(result.to_csv(index=False)))) == found
    assert lines(result, columns=["estimate"])[term] == [f"{word}, p = {p_value}"]
    assert result.epi.inline(term=term) == f"p = {p_value}"
    assert result.epi.e_value(rare=True).e_value.notna().sum() == 1
    assert f"We modelled {term} as a" in result.epi.methods_text()
    assert "coefficient of a curve" not in result.epi.report().to_text()


def test_a_formulas_knots_are_named():
    result = SAMPLE.epi.logistic("sick", formula="bs(x, knots=[0.5], lower_bound=-5, upper_bound=5)")
    assert "a B-spline with knots at −5.0, 0.5 and 5.0." in result.epi.methods_text()


def test_each_group_and_each_interaction_has_its_own_line():
    model = SAMPLE.epi.fit.logistic("sick", CROSSED, splines="x", by="domain")
    table = model.tidy().epi.report().to_frame()
    tests = model.test(method="wald").query("term != 'arm'")
    found = table[table.iloc[:, -2].str.startswith("Spline")].iloc[:, -1]
    assert found.tolist() == [f"{p:.3f}" if p >= 0.001 else "<0.001" for p in tests.p_value]


def test_an_effect_tables_spline_has_one_row_and_its_trend_is_the_slopes():
    options = {"adjust": "arm", "p_values": ["overall", "trend"]}
    found = SAMPLE.epi.effect_table("x", "sick", splines="x", **options)
    tests = [
        SAMPLE.epi.fit.logistic("sick", terms, splines="x").test("x").p_value[0]
        for terms in ("x", ["arm", "x"])
    ]
    assert found.p_value.tolist() == found.overall_p_value.tolist() == close(tests)
    assert found[["estimate", "conf_low", "wald_estimate"]].isna().all(axis=None)
    same(found[["trend_p_value"]], SAMPLE.epi.effect_table("x", "sick", **options)[["trend_p_value"]])
    assert lines(found)["x"].count("Spline") == 2


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pe.subgroups(SAMPLE, "x", "sick", "domain", splines="x"), "dose_response with by="),
        (lambda: pe.effect_table(SAMPLE, "x", "sick", splines="x", increment={"x": 2}), "no increment"),
        (lambda: pe.effect_table(SAMPLE, "x", "sick", splines="x", measure="risk_difference"), "continuous"),
        (
            lambda: pe.effect_table(SAMPLE, "arm", "sick", adjust="x", splines="x", method="mantel_haenszel"),
            "a model",
        ),
        (
            lambda: pe.adjusted_effect(SAMPLE, "dose", "sick", "x", splines={"dose": [0, 1, 2]}),
            "as a category",
        ),
    ],
)
def test_a_spline_is_never_passed_over_in_silence(call, message):
    with pytest.raises(pe.InputError, match=message):
        call()


def test_any_name_survives_the_cell_of_splines():
    splines = [
        Spline(name, "restricted_cubic", (-1.5, 2e-7, 3e12)) for name in ('a: b, "c"', "dose (mg", "x)")
    ]
    assert read_splines(write_splines(splines)) == splines
