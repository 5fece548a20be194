import dataclasses
import inspect
import io
import pickle
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest

import pandas_epi as pe
from pandas_epi.result import notes
from tests.analyses.surveys.data import DESIGNS, NESTED, SAMPLE
from tests.calls import EVERY_CALL, SURVEY_CALLS, Call, cohort
from tests.helpers import NUMBERS, close, only, same
from tests.pipeline.test_hostile_input import attempt, check_valid, rounds
from tests.validation.surveys import coverage

each_call = pytest.mark.parametrize("call", SURVEY_CALLS, ids=str)
TABLE_ONE = Call("table_one", (["years", "y", "s"],), {"summary": {"s": "median"}})


def sampled(seed=0):
    rng, frame = np.random.default_rng(seed), cohort(seed)
    frame = frame.assign(w=rng.lognormal(3, 0.5, 400), h=rng.integers(0, 8, 400), psu=rng.integers(0, 4, 400))
    # Group 1 misses a stratum, and a cluster of another.
    frame.loc[(frame.h == 0) | ((frame.h == 1) & (frame.psu == 0)), "g"] = 0
    return frame, frame.epi.survey(weights="w", strata="h", cluster="psu")


@each_call
def test_filtering_equals_by_and_missing_values(call):
    frame, survey = sampled()
    filtered = call(frame.query("g == 1").sample(frac=1, random_state=0), survey=survey)
    same(call(frame, by="g", survey=survey).query("g == 1").drop(columns="g"), filtered)
    numbers = filtered.columns.intersection([*NUMBERS, "design_dof", "total"])
    if call.name != "mean":
        same(call(frame.assign(y=frame.y.where(frame.g == 1)), survey=survey)[numbers], filtered[numbers])
    weightless = call(frame.assign(w=frame.w * frame.g), survey=survey)
    same(weightless[numbers], filtered[numbers])
    assert weightless.note.str.contains(notes.WEIGHTLESS(count=(frame.g == 0).sum()).text).all()


@pytest.mark.parametrize("call", [*SURVEY_CALLS, TABLE_ONE], ids=str)
def test_scaling_all_weights_changes_only_totals(call):
    frame, survey = sampled(1)
    usual, scaled = (call(frame.assign(w=frame.w * factor), survey=survey) for factor in (1, 1e-6))
    for name in scaled.columns.intersection(["weighted_count", "expected"]):
        scaled[name] *= 1e6
    same(scaled, usual)


@pytest.mark.parametrize("call", [*SURVEY_CALLS, TABLE_ONE], ids=str)
def test_equal_weights_without_clusters_give_the_ordinary_estimates(call):
    frame = cohort(2).assign(w=7.3)
    options = {"method": "wald"} if call.name == "prevalence" else {}
    options |= {"method": "model"} if call.name == "effect_table" else {}
    found, ordinary = call(frame, survey=frame.epi.survey(weights="w")), call(frame, **options)
    names = [
        "estimate",
        "events",
        "total",
        "count",
        "row_percent",
        "percent",
        "mean",
        "sd",
        "median",
        "q1",
        "q3",
    ]
    names = ordinary.columns.intersection(names)
    same(found[names], ordinary[names])
    if "design_effect" in found:
        assert found.design_effect[0] == close(1)


@each_call
def test_engines_reports_and_columns(call):
    frame, survey = sampled(3)
    result = call(frame, survey=survey)
    for language, words in (("en", "strata h and clusters psu"), ("pt", "estratos h e conglomerados psu")):
        assert words in result.epi.methods_text(language=language)
        assert words in pd.read_csv(io.StringIO(result.to_csv())).epi.to_markdown(language=language)
    pd.testing.assert_series_equal(call(frame.assign(y=0), survey=survey).dtypes, result.dtypes)
    # Equal weights make an engine's patterns stand for several rows.
    frame = frame.assign(
        w=frame.h + 1.5, t=(frame.x > 0) * 1, u=(frame.s > 1) * 1, years=1 + frame.x / 4 + frame.s / 8
    )
    for cluster in ("psu", None):
        found = [
            getattr(pe, call.name)(
                data,
                *call.columns,
                **call.options,
                survey=pe.survey(data, weights="w", strata="h", cluster=cluster),
            )
            for data in (frame, pl.from_pandas(frame))
        ]
        same(*found)


@pytest.mark.parametrize("call", [*SURVEY_CALLS, TABLE_ONE], ids=str)
def test_hostile_input(call):
    for frame, options in rounds(call):
        rng, size = np.random.default_rng(len(frame)), len(frame)
        frame = frame.assign(
            w=rng.choice([0, 1, 2.5, 900], size), h=rng.integers(0, 2, size), psu=rng.integers(0, 3, size)
        )
        frame = frame.assign(**{name: frame.w * rng.integers(0, 3, size) for name in "abc"})
        for design in (
            {"strata": "h", "cluster": "psu", "lonely": "center"},
            {"replicates": list("abc"), "scale": 1},
        ):
            survey = attempt(lambda: frame.epi.survey(weights="w", **design))  # noqa: B023
            given = options | {"weights": None, "survey": survey}
            result = survey and attempt(lambda: getattr(pe, call.name)(frame, *call.columns, **given))  # noqa: B023
            if result is not None:
                check_valid(result.drop(columns="psu", errors="ignore"))
                assert "nan" not in result.epi.to_markdown().split()
                if "conf_low" in result:
                    assert (result.note[result.conf_low.isna()] != "").all()


def test_a_survey_is_small_immutable_and_describes_itself():
    survey = DESIGNS["linear"]
    assert "12 strata of 'stratum'\n  24 clusters of 'psu'; 2 in a stratum\n  12 design degrees" in repr(
        survey
    )
    assert pickle.loads(pickle.dumps(survey)) == survey == pd.concat([SAMPLE] * 50).epi.survey(**NESTED)
    with pytest.raises(dataclasses.FrozenInstanceError):
        survey.weights = "x"


def test_design_columns_may_change_their_type_and_come_in_several():
    expected = SAMPLE.epi.mean("x", survey=DESIGNS["linear"])[NUMBERS]
    same(
        SAMPLE.astype({"stratum": float, "psu": str}).epi.mean("x", survey=DESIGNS["linear"])[NUMBERS],
        expected,
    )
    frame = SAMPLE.assign(a=SAMPLE.stratum // 5, b=SAMPLE.stratum % 5)
    same(frame.epi.mean("x", survey=frame.epi.survey(**NESTED | {"strata": ["a", "b"]}))[NUMBERS], expected)


def test_a_lonely_cluster_is_refused_by_name_or_taken_as_asked():
    frame = SAMPLE.query("stratum != 7 or psu == 1")
    with pytest.raises(pe.InputError, match="Stratum 7 of 'stratum' has only one cluster"):
        frame.epi.survey(**NESTED)
    influence = frame.w * (frame.x - np.average(frame.x, weights=frame.w)) / frame.w.sum()
    totals = influence.groupby([frame.stratum, frame.psu]).sum().unstack()
    paired = ((totals[1] - totals[2]) ** 2).sum()
    for lonely, variance in (("certainty", paired), ("center", paired + totals[1][7] ** 2)):
        result = frame.epi.mean("x", survey=frame.epi.survey(**NESTED, lonely=lonely))
        assert [result.std_error[0] ** 2, result.design_dof[0]] == close([variance, 11])
        assert "Strata with one cluster" in result.epi.to_markdown()


def test_no_degrees_of_freedom_gives_an_estimate_and_a_reason():
    part, survey = SAMPLE.query("psu == 1"), DESIGNS["linear"]
    for result in (
        part.epi.prevalence("sick", survey=survey),
        part.epi.odds_ratio("arm", "sick", survey=survey),
        part.epi.logistic("sick", "x", survey=survey),
        part.epi.adjusted_effect("arm", "sick", "x", survey=survey),
        part.epi.survival("sick", time="time", at=3, survey=survey),
    ):
        assert result.estimate.notna().all()
        assert result.conf_low.isna().all()
        assert result.note.str.contains(notes.NO_DESIGN_DOF().text).all()


def test_none_and_all_get_korn_graubard_limits_and_score_ratios():
    frame, survey = SAMPLE.assign(sick=SAMPLE.arm), DESIGNS["linear"]
    result, sizes = frame.epi.prevalence("sick", by="arm", survey=survey), frame.groupby("arm").size()
    expected = [[0, 0, 1 - 0.025 ** (1 / sizes[0])], [1, 0.025 ** (1 / sizes[1]), 1]]
    np.testing.assert_allclose(result[NUMBERS[:3]], expected)
    frame = SAMPLE.assign(sick=SAMPLE.sick * SAMPLE.arm)
    row, plain = (
        only(frame.epi.risk_ratio("arm", "sick", survey=survey)),
        only(frame.epi.risk_ratio("arm", "sick")),
    )
    assert (row.estimate, row.method) == (np.inf, "score")
    assert 1 < row.conf_low < plain.conf_low


def test_a_level_within_one_cluster_gets_no_limits():
    frame = SAMPLE.assign(rare=(SAMPLE.stratum == 1) & (SAMPLE.psu == 1))
    for name in ("linear", "brr"):
        for result in (
            frame.epi.odds_ratio("rare", "sick", survey=DESIGNS[name]),
            frame.epi.logistic("sick", "rare", survey=DESIGNS[name]),
        ):
            assert np.isnan(result.conf_low.iloc[-1])
            assert notes.TOO_THIN_FOR_DESIGN().text in result.note.iloc[-1]


def test_a_small_group_is_marked_unreliable():
    result = SAMPLE.assign(small=SAMPLE.index % 16 == 0).epi.prevalence(
        "sick", by="small", survey=DESIGNS["linear"]
    )
    assert result.note.tolist() == ["", notes.UNRELIABLE().text]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"w": lambda f: f.w.mask(f.index < 3)}, {}, "missing in 3 rows.*fillna"),
        ({"w": lambda f: -f.w}, {}, "negative"),
        ({"w": 0}, {}, "all 0"),
        ({"psu": lambda f: f.psu.mask(f.index < 2)}, {}, "'psu' is missing in 2 rows"),
        ({"psus": 0.2}, {"population": "psus"}, "not a sampling fraction"),
        ({"psus": lambda f: 50 + f.index}, {"population": "psus"}, "several or missing"),
        ({}, {"replicates": ["brr0", "brr1"], "scale": 1}, "already hold the design"),
        ({}, {"replicates": ["brr0", "brr1"], "strata": None, "cluster": None}, "1/2 for the jackknife"),
        ({}, {"lonely": "adjust"}, "Choose"),
    ],
)
def test_bad_designs(change, options, message):
    with pytest.raises(pe.InputError, match=message):
        SAMPLE.assign(**change).epi.survey(**NESTED | options)


@pytest.mark.parametrize(
    ("frame", "design", "message"),
    [
        (SAMPLE.drop(columns="psu"), "linear", "No column 'psu', which the survey needs"),
        (SAMPLE.assign(stratum=SAMPLE.stratum + 1), "linear", "no rows with 'stratum' = 13"),
        (SAMPLE.assign(psu=SAMPLE.psu + 1), "linear", "no rows with 'psu' = 3"),
        (pd.concat([SAMPLE, SAMPLE[:1]]), "people", "Stratum 1 of 'stratum' has more rows"),
    ],
)
def test_a_frame_that_is_not_the_surveys_is_refused(frame, design, message):
    with pytest.raises(pe.EpiError, match=message):
        frame.epi.prevalence("sick", survey=DESIGNS[design])


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (lambda epi, s: epi.odds_ratio("arm", "sick", "site", survey=s), "logistic"),
        (lambda epi, s: epi.odds_ratio("arm", "sick", method="exact", survey=s), "design_based"),
        (lambda epi, s: epi.prevalence("sick", weights="site", survey=s), "Leave out weights="),
        (lambda epi, s: epi.prevalence("sick", survey="w"), "must be a Survey"),
        (lambda epi, s: epi.logistic("sick", "x", firth=True, survey=s), "merge sparse"),
        (lambda epi, s: epi.logistic("sick", "x", cluster="site", survey=s), "own clusters"),
        (lambda epi, s: epi.logistic("sick", "x", method="profile", survey=s), "Leave out method="),
        (lambda epi, s: epi.fit.logistic("sick", "x", survey=s).select(), "Wald"),
        (lambda epi, s: epi.fit.logistic("sick", "x", survey=s).goodness_of_fit(), "test"),
        (lambda epi, s: epi.effect_table("arm", "sick", method="mantel_haenszel", survey=s), "for a model"),
        (lambda epi, s: epi.plot.survival("arm", "sick", time="time", p_value=True, survey=s), "cox"),
    ],
)
def test_what_a_survey_cant_support_names_the_alternative(job, message):
    with pytest.raises(pe.InputError, match=message):
        job(SAMPLE.epi, DESIGNS["linear"])


def test_every_call_takes_a_survey_or_says_what_to_use():
    lacking = {
        call.name
        for call in EVERY_CALL
        if "survey" not in inspect.signature(getattr(pe, call.name)).parameters
    }
    assert "mantel_haenszel" in lacking
    for name in [*lacking, "split_time", "epidemic_curve"]:
        with pytest.raises(pe.InputError, match=rf"{name}\(\) takes no survey=.* use [\w.]+\("):
            getattr(pe, name)(SAMPLE, survey=DESIGNS["linear"])


def test_rounded_survey_weights_get_a_warning_and_tables_of_counts_do_not():
    people = pe.datasets.simulated_survey().round({"weight": 0})
    for frame in (people, people[["weight", "diabetes"]], people.assign(id=people.index)):
        with pytest.warns(pe.EpiWarning, match="survey=df.epi.survey"):
            frame.epi.prevalence("diabetes", weights="weight")
    table = people.groupby(["age", "sex", "diabetes"], as_index=False).weight.sum()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for frame in (table, table.assign(years=table.age + 0.5, label=table.sex.str.upper())):
            assert only(frame.epi.prevalence("diabetes", weights="weight")).total == people.weight.sum()


def test_limits_cover_in_samples_from_a_finite_population():
    # Three standard errors of so short a run; the validation page has the long one.
    assert all(0.91 < share < 0.99 for share in coverage(250, ["prevalence", "prevalence ratio"]).values())


def test_nothing_else_about_a_level_within_one_cluster_gets_limits_or_a_test():
    frame, survey = SAMPLE.assign(rest=(SAMPLE.stratum > 1) | (SAMPLE.psu > 1)), DESIGNS["linear"]
    model = frame.epi.fit.linear("level", ["rest", "x"], survey=survey)
    assert model.tidy().conf_low.isna().tolist() == [True, True, False]
    assert (model.predict_interval(frame).conf_low.notna() == frame.rest).all()
    assert notes.TOO_THIN_FOR_DESIGN().text in only(model.contrast({"rest": 1}, {"rest": 0})).note
    assert only(frame.epi.association_test("rest", "sick", survey=survey)).note.endswith(
        notes.NO_DESIGN_TEST().text
    )
    assert frame.epi.table_one(["sick", "x"], by="rest", p_values=True, survey=survey).p_value.isna().all()


def test_replicates_that_are_multipliers_are_refused():
    with pytest.raises(pe.InputError, match="multipliers"):
        SAMPLE.assign(a=SAMPLE.brr0 / SAMPLE.w, b=SAMPLE.brr1 / SAMPLE.w).epi.survey(
            weights="w", replicates=["a", "b"], scale=0.5
        )


def test_rounded_weights_get_a_warning_with_a_measured_outcome_too():
    with pytest.warns(pe.EpiWarning, match="survey=df.epi.survey"):
        SAMPLE[["level", "arm"]].assign(w=(10 * SAMPLE.w).round()).epi.mean("level", weights="w")


def test_a_row_of_counted_events_is_one_unit():
    frame = pe.datasets.simulated_survey()[:400].assign(
        id=range(400), visits=lambda f: f.age % 5, years=lambda f: f.age / 9
    )
    single, clustered = (
        frame.epi.poisson(
            "visits", "sex", time="years", event="count", survey=frame.epi.survey(weights="weight", **more)
        )
        for more in ({}, {"cluster": "id"})
    )
    assert single.std_error[2] == close(clustered.std_error[2])
