"""Dose-response curves, their tables and their sentences. The people are simulated."""

import io
import json

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.special import expit

import pandas_epi as pe
from pandas_epi.result import notes
from pandas_epi.result.note_cells import notes_of
from tests.helpers import DATA, NUMBERS, close, read, same

FROM_R = json.loads((DATA.parent / "splines_from_r.json").read_text(encoding="utf-8"))
SAMPLE = read("simulated_sample")
COHORT = pe.datasets.simulated_cohort()
OUTCOMES = {"mean_difference": "level", "ordinal": "dose", "multinomial": "dose", "negative_binomial": "time"}
TESTS = ["overall_p_value", "nonlinearity_p_value"]


def curve(frame=COHORT, **options):
    return pe.dose_response(frame, "bmi", "heart_disease", ["age", "sex"], **options)


def lines(result, **options):
    return result.epi.report(**options).to_frame().to_numpy().tolist()


@pytest.mark.independent("R splines", "dose_response")
@pytest.mark.parametrize("setting", FROM_R["curves"])
def test_against_r(setting):
    measure, *more = setting.split(", ")
    options = {"time": "time"} if measure in ("rate_ratio", "hazard_ratio") else {}
    options |= {"strata": "site"} if "strata" in more else {}
    options |= {"nonevent": 0} if measure == "multinomial" else {}
    if "survey" in more:
        options["survey"] = SAMPLE.epi.survey(weights="w", strata="stratum", cluster="psu")
    outcome = OUTCOMES.get(measure, "sick")
    found = pe.dose_response(
        SAMPLE, "x", outcome, "arm", measure=measure, reference=0.2, at=FROM_R["at"], **options
    )
    # R's Cox and conditional fits stop at a change of 1e-9 in the log-likelihood.
    assert found[NUMBERS + TESTS].to_numpy() == close(np.array(FROM_R["curves"][setting]), rel=1e-6)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"cluster": "clinic"},
        {"cluster": ["clinic", "smoking"], "method": "satterthwaite"},
        {"cluster": "clinic", "correlation": "exchangeable"},
    ],
    ids=str,
)
def test_rows_are_the_models_own_contrasts_and_tests(options):
    model = COHORT.epi.fit.logistic("heart_disease", ["age", "sex", "bmi"], splines=["age", "bmi"], **options)
    found = curve(splines="age", reference=24, at=[33], **options)
    same(found[NUMBERS], model.contrast({"bmi": 33}, {"bmi": 24})[NUMBERS])
    test = model.test("bmi", "wald")
    assert (found.overall_p_value[0], found.association_method[0]) == (close(test.p_value[0]), test.method[0])


@pytest.mark.independent("R's clubSandwich", "dose_response")
@pytest.mark.parametrize(("measure", "outcome"), [("odds_ratio", "sick"), ("mean_difference", "level")])
def test_satterthwaites_limits_and_tests_against_r(measure, outcome):
    options = {"cluster": ["stratum", "psu"], "method": "satterthwaite", "reference": 0.2, "at": FROM_R["at"]}
    found = pe.dose_response(SAMPLE, "x", outcome, "arm", measure=measure, **options)
    assert found[NUMBERS + TESTS].to_numpy() == close(np.array(FROM_R["satterthwaite"][measure]), rel=1e-6)
    assert found.denominator_dof.nunique() == len(found)


def test_the_default_grid_covers_the_middle_and_holds_the_median():
    found, known = curve(), COHORT.bmi.dropna()
    assert found.exposure_value.iloc[[0, -1]].tolist() == close(known.quantile([0.01, 0.99]).tolist())
    assert 40 <= len(found) <= 103
    assert found.exposure_value.is_monotonic_increasing
    (reference,) = found[found.estimate == 1].itertuples()
    assert reference.exposure_value == float(reference.reference) == known.median()
    assert np.isnan(reference.conf_low)


def test_the_distribution_is_that_of_the_people_analysed():
    frame = COHORT.assign(age=COHORT.age.mask(COHORT.bmi > 33))
    found = curve(frame, at=[22, 26.7, 30], by="diabetes")
    for row in found.itertuples():
        own = frame[frame.diabetes == row.diabetes].dropna(subset=["age", "sex", "bmi"]).bmi
        shares = [100 * (own < row.exposure_value).mean(), 100 * (own > row.exposure_value).mean(), len(own)]
        assert [row.percent_below, row.percent_above, row.total] == close(shares)


def test_defaults_take_frequencies_as_rows_in_any_order_and_on_an_engine():
    frame = COHORT.iloc[:900].assign(n=np.arange(900) % 4 * (1 + (COHORT.bmi[:900] > 28)))
    expanded = frame.loc[frame.index.repeat(frame.n)].sample(frac=1, random_state=0)
    same(curve(frame, weights="n"), curve(expanded))
    same(curve(pl.from_pandas(expanded[["bmi", "heart_disease", "age", "sex"]])), curve(expanded))


def test_groups_share_knots_reference_and_grid():
    whole, grouped = curve(), curve(by="diabetes")
    for _, own in grouped.groupby("diabetes", observed=True):
        same(
            own[["exposure_value", "reference", "splines"]], whole[["exposure_value", "reference", "splines"]]
        )


def test_no_group_is_extrapolated_beyond_its_people():
    frame = COHORT.assign(heavy=(COHORT.bmi > 25).astype("boolean").mask(COHORT.bmi.isna()))
    found = curve(frame, by="heavy", reference=24, at=[21, 30])
    assert found.estimate.notna().tolist() == [True, False, False, False]
    assert [own.has(notes.OUTSIDE_DATA) for own in notes_of(found)] == [False, True, False, False]
    assert [own.has(notes.REFERENCE_OUTSIDE_DATA) for own in notes_of(found)] == [False, False, True, True]


def test_a_tail_without_events_has_a_caution():
    frame = COHORT.assign(heart_disease=COHORT.heart_disease & (COHORT.bmi > 23))
    for reference, expected in ((26, [True, False]), (22, [True, True])):
        found = curve(frame, reference=reference, at=[20, 30])
        assert [own.has(notes.BARE_TAIL) for own in notes_of(found)] == expected
    assert not any(own.has(notes.BARE_TAIL) for own in notes_of(curve()))


def test_robust_tests_of_few_events_have_a_caution():
    for size, measure, expected in (
        (200, "risk_ratio", True),
        (200, "odds_ratio", False),
        (900, "risk_ratio", False),
    ):
        (said,) = notes_of(curve(COHORT.iloc[:size], measure=measure, at=30))
        assert said.has(notes.FEW_FOR_ROBUST_CURVE) == expected


def test_a_group_without_events_keeps_its_rows():
    frame = COHORT.assign(heart_disease=COHORT.heart_disease & (COHORT.sex == "male"))
    found = frame.epi.dose_response("bmi", "heart_disease", by="sex", at=[22, 31])
    assert (
        found.estimate.notna().tolist()
        == found.overall_p_value.notna().tolist()
        == [False, False, True, True]
    )
    assert found.note[0]


def test_an_exposure_that_an_adjuster_determines_has_no_curve():
    frame = COHORT.assign(twice=2 * COHORT.bmi)
    found = frame.epi.dose_response("bmi", "heart_disease", "twice", at=[22, 31])
    assert found.estimate.isna().all()
    assert all(own.has(notes.CONTRAST_UNKNOWN) for own in notes_of(found))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"reference": 90}, "within the data, which run from 14.7 to 46.3"),
        ({"reference": "low"}, "reference must be a value"),
        ({"at": []}, "at takes a value"),
        ({"at": [20, None]}, "at takes a value"),
        ({"at": range(1001)}, "limit is 1,000"),
        ({"knots": 2}, "from 3 to 7"),
        ({"splines": "bmi"}, "as knots="),
        ({"measure": "risk_difference"}, "Ask for a ratio"),
        ({"measure": "risk_ratio", "strata": "clinic"}, "strata= is for odds ratios"),
        ({"measure": "risk_ratio", "design": "case_control"}, "can't support"),
        ({"method": "satterthwaite"}, "cluster"),
        ({"method": "profile"}, "Unknown method"),
        ({"robust": True}, "for rate ratios"),
    ],
    ids=str,
)
def test_refusals(options, message):
    with pytest.raises(pe.EpiError, match=message):
        curve(**options)


def test_a_report_has_a_few_round_values_under_the_tests():
    result = curve(reference=25)
    heading, *values = lines(result)
    assert [heading[0], *heading[-2:]] == ["bmi", *(f"{result[name][0]:.3f}" for name in TESTS)]
    assert [line[0].strip() for line in values] == ["20", "25", "30", "35"]
    row = result[result.exposure_value == 30].iloc[0]
    assert values[1][2] == "1.00 (reference)"
    assert values[2][2] == f"{row.estimate:.2f} ({row.conf_low:.2f}–{row.conf_high:.2f})"
    assert result.epi.inline(exposure_value=30).startswith(f"OR {row.estimate:.2f} (95% CI")
    assert lines(pd.read_csv(io.StringIO(result.iloc[::-1].to_csv(index=False)))) == [heading, *values]


def test_a_report_keeps_the_values_asked_for_and_adds_the_reference():
    found = lines(curve(reference=24.5, at=[31.25, 19]), language="pt")
    assert [line[0].strip() for line in found] == ["bmi", "19", "24,5", "31,25"]
    assert found[2][2] == "1,00 (referência)"


def test_calendar_years_have_no_separator():
    result = COHORT.assign(born=2020 - COHORT.age).epi.dose_response("born", "heart_disease", reference=1960)
    assert [line[0].strip() for line in lines(result, language="pt")[1:3]] == ["1950", "1960"]
    assert "knots at 1949, 1961, 1968 and 1979" in result.epi.methods_text()


def test_the_methods_name_the_spline_its_knots_and_both_tests():
    result = curve(knots=[20, 25.5, 32], reference=22.5)
    english, portuguese = (result.epi.methods_text(language=each) for each in ("en", "pt"))
    assert "The reference was 22.5 for bmi." in english
    assert "bmi as a restricted cubic spline with knots at 20.0, 25.5 and 32.0." in english
    assert "the Wald test for the overall association and non-linearity" in english
    assert "22,5 para bmi" in portuguese
    assert "spline cúbico restrito com nós em 20,0; 25,5 e 32,0." in portuguese


def test_a_curve_through_few_values_hides_a_small_count():
    """With as many coefficients as doses, the estimates are those of the table."""

    def printed(events):
        frame = pd.DataFrame({"dose": [0, 1, 2], "cases": events, "n": [200, 150, 90]})
        result = frame.epi.dose_response("dose", "cases", trials="n", knots=[0, 1, 2], reference=0, at=[1, 2])
        return result.epi.report(suppress=5).to_text(), result.epi.methods_text(suppress=5)

    assert printed([40, 30, 2]) == printed([39, 30, 3])
    assert "*" not in printed([40, 30, 12])[0]


def test_a_small_group_and_its_partner_are_hidden():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"x": rng.normal(size=900), "g": np.repeat(list("abc"), [100, 300, 500])})
    frame["y"] = np.where(frame.g == "a", frame.index < 3, rng.random(900) < expit(frame.x))
    found = lines(frame.epi.dose_response("x", "y", by="g", reference=0, at=[1]), suppress=5)
    assert ["*" in line[3] for line in found[2::3]] == [True, True, False]
    assert [line[-2:] == ["*", "*"] for line in found[::3]] == [True, True, False]
