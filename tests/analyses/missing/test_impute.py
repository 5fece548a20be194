"""Imputing data as it is, with each option."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.special import logit

import pandas_epi as pe

COHORT = pe.datasets.simulated_incomplete_cohort(400)
RANDOM = np.random.default_rng(0)
X = RANDOM.normal(size=240)
NUMBER = pd.Series(np.round(50 + 10 * X + RANDOM.normal(0, 4, 240)))
FLAG = pd.Series(RANDOM.logistic(2 * X) > 0.5)
GRADE = pd.Series(np.digitize(RANDOM.logistic(2 * X), [-1, 1.5]))
IS_LOST = RANDOM.random(240) < 0.25


def impute(frame, columns=None, **options):
    return frame.epi.impute(
        list(frame) if columns is None else columns, **{"m": 2, "iterations": 3} | options
    )


def said(imputed):
    return {note.key: dict(note.values)["columns"] for note in imputed.origin.notes}


def filled(imputed, name, rows=IS_LOST):
    return np.array([frame[name].to_numpy()[rows] for frame in imputed])


def labelled(codes, *labels):
    return pd.Series(np.array(labels, dtype=object)[codes * 1])


def stored(column, dtype):
    return column.astype(dtype).mask(IS_LOST)


NUMBERS = {
    **{dtype: stored(NUMBER, dtype) for dtype in ("float32", "Int16", "Float64", "int64[pyarrow]", "object")},
    "text": stored(NUMBER.map("{:.1f}".format), "string"),
    "duration": pd.to_timedelta(NUMBER, unit="D").mask(IS_LOST),
    "date": (pd.Timestamp("2020-01-01", tz="UTC") + pd.to_timedelta(NUMBER, unit="D")).mask(IS_LOST),
    "typed date": (pd.Timestamp("2020-01-01") + pd.to_timedelta(NUMBER, unit="D")).astype(str).mask(IS_LOST),
}
FLAGS = {
    **{dtype: stored(FLAG, dtype) for dtype in ("boolean", "bool[pyarrow]", "object", "Int8", "category")},
    "words": stored(labelled(FLAG, "não", "sim"), "string[pyarrow]"),
    "blanks": labelled(FLAG, "no", "yes").mask(IS_LOST, " "),
    "yes first": stored(labelled(FLAG, "no", "yes"), pd.CategoricalDtype(["yes", "no", "unused"])),
    "codes": stored(FLAG + 1, float),
}
GRADES = {
    "declared": stored(
        labelled(GRADE, "low", "mid", "high"), pd.CategoricalDtype(["low", "mid", "high"], True)
    ),
    "bands": labelled(GRADE, "<5", "5-9", "10+").mask(IS_LOST),
    "intervals": pd.cut(GRADE, [-1, 0, 1, 2]).mask(IS_LOST),
}


@pytest.mark.parametrize(
    ("column", "plain", "method"),
    [
        pytest.param(column, plain, method, id=f"{method}-{name}")
        for columns, plain, method in [
            (NUMBERS, NUMBER, "pmm"),
            (FLAGS, FLAG, "logistic"),
            (GRADES, GRADE, "ordinal"),
        ]
        for name, column in columns.items()
    ],
)
def test_any_dtype_gets_the_values_that_plain_numbers_get(column, plain, method):
    frame = pd.DataFrame({"x": X, ("v", 1): column}).set_axis(["same"] * 240)
    before = frame.copy()
    imputed = impute(frame)
    expected = impute(pd.DataFrame({"x": X, "v": stored(plain, float)}), method={"v": method})
    assert imputed.origin.methods == {("v", 1): method}
    meaning = dict(zip(column[~IS_LOST], plain[~IS_LOST], strict=True))
    for ours, theirs in zip(imputed, expected, strict=True):
        pd.testing.assert_frame_equal(ours[~IS_LOST], before[~IS_LOST])
        assert [meaning[value] for value in ours[("v", 1)]] == theirs.v.tolist()
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize(
    "column", [NUMBER.astype(str), labelled(FLAG, "no", "yes"), labelled(GRADE, "a", "b", "c")]
)
def test_a_dot_is_missing(column):
    with pytest.warns(pe.EpiWarning, match=r"'\.'.* as missing"):
        dotted = impute(pd.DataFrame({"x": X, "v": column.mask(IS_LOST, ".")}))
    assert (
        filled(dotted, "v") == filled(impute(pd.DataFrame({"x": X, "v": column.mask(IS_LOST)})), "v")
    ).all()


def test_the_word_unknown_stays_a_level():
    with pytest.warns(pe.EpiWarning, match="kept as a level"):
        imputed = impute(pd.DataFrame({"x": X, "v": labelled(GRADE, "no", "yes", "unknown").mask(IS_LOST)}))
    assert imputed.origin.methods == {"v": "multinomial"}
    assert imputed.origin.n_imputed == {"v": IS_LOST.sum()}


def test_defaults_and_seeds():
    frame = pd.DataFrame({"x": X, "v": NUMBER.mask(np.arange(240) < 61), "w": NUMBER.mask(IS_LOST)})
    imputed = impute(frame, ["x", "v"], m=None)
    assert (len(imputed), imputed.origin.n_incomplete) == (26, 61)
    assert len(impute(frame, ["x"], m=None)) == 20
    values = filled(pickle.loads(pickle.dumps(imputed)), "v", slice(61))
    np.testing.assert_allclose(imputed.origin.chains["v"][:, :, -1], [values.mean(1), values.std(1, ddof=1)])
    assert (filled(impute(frame, ["x", "v"]), "v", slice(61)) == values[:2]).all()
    assert (filled(impute(frame, ["x", "v"], seed=1), "v", slice(61)) != values[:2]).any()
    frame.iloc[:, 0] = 0.0
    assert (next(iter(imputed)).x == X).all()
    assert next(iter(imputed)).w.isna().sum() == IS_LOST.sum()


def test_imputation_removes_the_bias_of_complete_cases():
    def log_ratio(data):
        rows = data.epi.cox("died", ["sex", "smoking", "age", "bmi"], time="years")
        return rows.coefficient[1], rows.std_error[1]

    whole, error = log_ratio(pe.datasets.simulated_incomplete_cohort(complete=True))
    cohort = pe.datasets.simulated_incomplete_cohort()
    assert abs(log_ratio(cohort)[0] - whole) > 5 * error
    assert abs(log_ratio(impute(cohort, outcome="died", time="years", m=5))[0] - whole) < error


def test_predictions_in_clumps_lose_no_more_information_than_is_missing():
    cohort = pe.datasets.simulated_cohort()
    cohort = cohort.assign(bmi=cohort.bmi.mask(cohort.index % 4 == 0))
    imputed = impute(cohort, ["bmi", "age", "sex", "diabetes"], outcome="heart_disease", m=100, iterations=1)
    # Of the values, 27% are missing. With only ever the five nearest donors, the share is over 0.6.
    assert 0.18 < imputed.epi.mean("bmi").missing_information[0] < 0.38


def test_groups_are_imputed_apart():
    frame = pd.DataFrame({"x": X, "arm": FLAG.sample(frac=1, random_state=0).to_numpy()})
    truth = np.where(frame.arm, X, -X)
    frame["v"] = pd.Series(truth).mask(IS_LOST)
    assert np.corrcoef(filled(impute(frame, by="arm"), "v")[0], truth[IS_LOST])[0, 1] > 0.9
    assert np.corrcoef(filled(impute(frame), "v")[0], truth[IS_LOST])[0, 1] < 0.6


@pytest.mark.parametrize("dtype", ["float64", "Int64", "int16[pyarrow]"])
def test_a_shift_moves_numbers_by_just_that_and_nothing_else(dtype):
    frame = pd.DataFrame({"x": pd.Series(X).mask(np.roll(IS_LOST, 1)), "v": stored(NUMBER, dtype)})
    for moved, plain in zip(impute(frame, shift={"v": -3}), impute(frame), strict=True):
        pd.testing.assert_frame_equal(moved, plain.assign(v=plain.v.mask(IS_LOST, plain.v - 3).astype(dtype)))


@pytest.mark.parametrize(
    "labels", [["no", "yes"], ["alive", "dead"], ["control", "case"], ["<5", "5-9", "10+"]]
)
def test_a_shift_moves_the_log_odds_of_a_yes_or_a_higher_level(labels):
    frame = pd.DataFrame({"v": [*np.resize(labels, 6000), *[None] * 6000]})
    plain, moved = (filled(impute(frame, shift=each), "v", slice(6000, None)) for each in (None, {"v": 0.8}))
    # The two share their random numbers, and the simulation's error is about 0.015.
    assert logit((moved == labels[-1]).mean()) - logit((plain == labels[-1]).mean()) == pytest.approx(
        0.8, abs=0.06
    )


def test_a_missing_outcome_is_imputed_unless_it_ends_follow_up():
    frame = COHORT.assign(died=COHORT.died.astype("boolean").mask(COHORT.index < 9))
    assert impute(frame, ["bmi", "age"], outcome="died").origin.n_imputed["died"] == 9
    frame["years"] = frame.years.mask(frame.index >= 396)
    imputed = impute(frame, outcome="died", time="years")
    assert list(imputed.origin.n_imputed) == ["education", "smoking", "bmi"]
    assert imputed.epi.cox("died", "bmi", time="years").n_missing[0] == 13


@pytest.mark.parametrize("kind", ["flag", "1 and 2", "competing", "count"])
def test_follow_up_predicts_however_the_outcome_is_coded(kind):
    random = np.random.default_rng(1)
    time = random.exponential(np.exp(-2 * X))
    outcomes = {"flag": time < 5, "1 and 2": 2 - (time < 5), "competing": (time < 5) * (1 + FLAG)}
    frame = pd.DataFrame({"v": pd.Series(X).mask(IS_LOST), "y": outcomes.get(kind, random.poisson(3, 240))})
    frame = frame.assign(start=1.0, end=1 + np.minimum(time, 5))
    imputed = impute(frame, "v", outcome="y", time="end", entry="start")
    assert np.corrcoef(filled(imputed, "v").mean(axis=0), X[IS_LOST])[0, 1] > 0.55


def test_a_survey_predicts_by_its_clusters_or_says_that_it_could_not():
    cluster = np.arange(240) // 30
    frame = pd.DataFrame({"stratum": cluster // 2, "psu": cluster % 2, "weight": 1 + cluster // 2})
    frame["v"] = pd.Series(10 * (cluster * 3 % 8) + X).mask(IS_LOST)
    imputed = impute(frame, "v", survey=frame.epi.survey(weights="weight", strata="stratum", cluster="psu"))
    assert np.abs(filled(imputed, "v") - 10 * (cluster * 3 % 8)[IS_LOST]).max() < 5
    assert (imputed.origin.design, said(imputed)) == (("weight", "stratum", "psu"), {})
    frame["psu"] = np.arange(240) // 4
    imputed = impute(frame, "v", survey=frame.epi.survey(weights="weight", strata="stratum", cluster="psu"))
    assert said(imputed) == {"design_not_imputed": ("psu",)}


def test_constant_and_collinear_predictors_are_left_out_and_named():
    frame = pd.DataFrame({"x": X, "v": NUMBER.mask(IS_LOST), "flag": stored(FLAG, float).shift()})
    wider = impute(frame.assign(twice=2 * X + 1, one=0.1, site="Recife"))
    assert said(wider) == {"redundant_predictors": ("twice", "one", "site")}
    assert (filled(wider, "v") == filled(impute(frame), "v")).all()


def test_a_level_that_is_predicted_perfectly_stays_so():
    frame = pd.DataFrame({"x": X, "male": FLAG, "pregnant": stored(~FLAG & (GRADE > 0), "boolean")})
    imputed = impute(frame, m=10)
    assert said(imputed) == {"perfect_prediction": ("pregnant",)}
    assert filled(imputed, "pregnant", IS_LOST & FLAG).mean() < 0.05


def test_copies_of_a_column_are_imputed_together_or_noted_as_stuck():
    frame = pd.DataFrame({"x": X, "kg": NUMBER.mask(IS_LOST), "lb": 2.2 * NUMBER.mask(IS_LOST)})
    together = impute(frame, m=6)
    assert np.corrcoef(filled(together, "kg").mean(axis=0), NUMBER[IS_LOST])[0, 1] > 0.8
    assert "chains_not_settled" not in said(together)
    frame.loc[np.argmin(IS_LOST), "lb"] = np.nan
    assert "lb" in said(impute(frame, m=6))["chains_not_settled"]


def test_chains_that_still_drift_are_noted():
    random = np.random.default_rng(2)
    x, y, z = random.normal(size=2000) + 0.35 * random.normal(size=(3, 2000))
    is_lost = (z > 0) & (random.random((2, 2000)) < 0.7)
    frame = pd.DataFrame({"x": np.where(is_lost[0], np.nan, x), "y": np.where(is_lost[1], np.nan, y), "z": z})
    assert "chains_not_settled" in said(impute(frame, m=20, iterations=2))
    assert not said(impute(frame, m=20, iterations=10))


def test_little_to_go_on_is_noted():
    with pytest.warns(pe.EpiWarning, match="Only one value of ticked.*too narrow"):
        imputed = impute(pd.DataFrame({"x": X, "ticked": pd.Series(["yes"] * 240).mask(IS_LOST)}))
    assert set(filled(imputed, "ticked").ravel()) == {"yes"}
    tiny = impute(pd.DataFrame({"a": [1, 2.5, None, 4], "b": ["u", None, "v", "w"], "c": [None, 0, 1, None]}))
    assert said(tiny)["few_observed_values"] == ("a", "b", "c")
    assert not tiny.to_frame().isna().any(axis=None)


def test_a_column_that_one_group_never_has_is_a_caution_on_every_row():
    frame = COHORT.assign(diabetes=COHORT.diabetes.mask(COHORT.sex == "female"))
    with pytest.warns(pe.EpiWarning, match="No value of diabetes was observed where sex = female"):
        imputed = impute(frame, ["diabetes", "age", "sex"])
    assert imputed.epi.risk_ratio("sex", "diabetes").note.str.contains("where sex = female").all()


def test_empty_rows_are_no_people():
    imputed = impute(COHORT.reindex(range(403)), outcome="died", time="years", by="sex")
    assert imputed.origin.n_rows == 400
    assert next(iter(imputed)).isna().sum().tolist() == [3] * 8


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"columns": ["bmi", "name"]},
            "'name' has 400 distinct values and looks like an identifier or free text",
        ),
        ({"columns": ["bmi", "serial"]}, "'serial'.*identifier"),
        ({"columns": ["bmi", "patient_id"]}, "'patient_id'.*identifier"),
        ({"columns": ["bmi", "empty"]}, "'empty' has no values"),
        ({"columns": ["bmi", "town"]}, "'town' has 40 levels"),
        ({"columns": ["bmi", "bmi"]}, "listed twice"),
        ({"columns": []}, "List the columns"),
        ({"columns": ["bmj"]}, "Did you mean 'bmi'"),
        ({"time": "years"}, "needs outcome="),
        ({"entry": "years"}, "needs time="),
        ({"outcome": "died", "time": "years", "entry": "age"}, "'years' is before 'age'"),
        ({"weights": "age"}, "index.repeat"),
        ({"survey": "age"}, "must be a Survey"),
        ({"m": 1}, "m must be"),
        ({"iterations": 10**6}, "over the limit"),
        ({"by": "education"}, "by='education' is missing in"),
        ({"by": "has_bmi"}, "'bmi' has no values where 'has_bmi' is False"),
        ({"method": "pmm"}, "dict by column"),
        ({"method": {"bmi": "norm"}}, "Unknown method 'norm' for 'bmi'"),
        ({"method": {"smoking": "logistic"}}, "needs two levels"),
        ({"method": {"kind": "ordinal"}}, "needs an order"),
        ({"shift": {"education": 1}}, "not among the columns"),
        ({"shift": {"age": 1}}, "no missing values"),
        ({"shift": {"bmi": "2"}}, "must be a number"),
        ({"shift": {"kind": 1}}, "yes/no column"),
        ({"shift": {"whole": 0.5}}, "can't hold"),
        ({"shift": {"whole": -30}}, "can't hold"),
    ],
)
def test_refusals(options, message):
    frame = COHORT.assign(
        name=[f"person {at}" for at in range(400)],
        serial=range(400),
        patient_id=np.arange(400) ** 2,
        empty=np.nan,
        town=pd.Series([f"{'abcdefgh'[at % 8]}{'vwxyz'[at % 5]}ton" for at in range(400)]).mask(
            COHORT.bmi.isna()
        ),
        has_bmi=COHORT.bmi.notna(),
        kind=COHORT.smoking.astype(object),
        whole=COHORT.bmi.shift().round().astype("UInt8"),
    )
    with pytest.raises(pe.EpiError, match=message):
        impute(frame, **{"columns": ["bmi", "smoking", "age", "kind", "whole"]} | options)


def test_other_engines_and_imputations_are_refused():
    with pytest.raises(pe.InputError, match="to_pandas"):
        pe.impute(pl.DataFrame({"a": [1, None]}), "a")
    with pytest.raises(pe.InputError, match="already imputations"):
        impute(COHORT, "bmi").epi.impute("smoking")
