import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pandas_epi as pe
from pandas_epi.result import notes
from tests.analyses.survival.data import COMPETING, FOLLOWED, IN_R, LIMITS, agrees, in_two_rows, people
from tests.helpers import close, only, same

AT = [3, 7.5, 15]


@pytest.mark.independent("R survival::survfit", "survival")
@pytest.mark.parametrize(("method", "in_r"), [("log_log", "log-log"), ("log", "log"), ("wald", "plain")])
def test_curves_agree_with_survfit(method, in_r):
    agrees(FOLLOWED.epi.survival("sick", time="time", at=AT, by="arm", method=method), IN_R["curves"][in_r])


def test_late_entry_and_competing_risks_agree_with_survfit():
    agrees(FOLLOWED.epi.survival("sick", time="time", entry="entry", at=AT, by="arm"), IN_R["late_curve"])
    agrees(FOLLOWED.epi.survival("status", time="time", at=AT, by="arm", **COMPETING), IN_R["incidence"])
    late = FOLLOWED.epi.survival("status", time="time", entry="entry", at=AT, **COMPETING)
    agrees(late, {"estimate": IN_R["late_incidence"]})


@pytest.mark.independent("R survival::survfit", "survival_time")
@pytest.mark.parametrize("measure", ["median", "median_follow_up", "restricted_mean"])
def test_times_agree_with_survfit(measure):
    agrees(FOLLOWED.epi.survival_time("sick", time="time", at=15, by="arm", measure=measure), IN_R[measure])


@pytest.mark.independent("R survival::survfit", "survival_effect")
def test_effects_are_wald_contrasts_of_survfit():
    curve, means = IN_R["curves"]["log"], IN_R["restricted_mean"]
    risk, error = 1 - np.array(curve["estimate"])[[2, 5]], np.array(curve["std_error"])[[2, 5]]
    expected = [
        (np.diff(risk)[0], np.hypot(*error), float),
        (np.diff(np.log(risk))[0], np.hypot(*error / risk), np.exp),
        (np.diff(means["estimate"])[0], np.hypot(*means["std_error"]), float),
    ]
    result = FOLLOWED.epi.survival_effect("arm", "sick", time="time", at=15)
    for (_, row), (value, spread, back) in zip(result.iterrows(), expected, strict=True):
        assert list(row[LIMITS]) == close(
            [back(each) for each in (value, *stats.norm.interval(0.95, value, spread))], 1e-8
        )
        assert row.p_value == close(2 * stats.norm.sf(abs(value) / spread), 1e-8)


@pytest.mark.independent("published figure", "survival", "survival_time", "logrank_test", "cox")
def test_freireichs_trial():
    frame = pe.datasets.freireich()
    curve = frame.query("treatment == '6-MP'").epi.survival("relapsed", time="weeks")
    assert curve.estimate.round(3).tolist() == [0.857, 0.807, 0.753, 0.690, 0.627, 0.538, 0.448]
    assert curve.std_error.round(3).tolist() == [0.076, 0.087, 0.096, 0.107, 0.114, 0.128, 0.135]
    assert frame.epi.survival_time(
        "relapsed", time="weeks", by="treatment", measure="median"
    ).estimate.tolist() == [23, 8]
    assert round(only(frame.epi.logrank_test("treatment", "relapsed", time="weeks")).statistic, 2) == 16.79
    model = frame.epi.cox("relapsed", "treatment", time="weeks", ties="breslow").iloc[1]
    assert (round(model.coefficient, 3), round(model.std_error, 3)) == (-1.509, 0.410)


def test_by_hand_with_an_event_at_zero_ties_and_censoring_at_an_event():
    result = people([0, 2, 2, 2, 3, 5], [1, 1, 1, 0, 0, 1]).epi.survival("sick", time="time")
    assert result[["at", "at_risk", "events", "n_censored"]].to_numpy().tolist() == [
        [0, 6, 1, 0],
        [2, 5, 2, 1],
        [5, 1, 1, 1],
    ]
    assert result.estimate.tolist() == close([5 / 6, 1 / 2, 0])
    assert result.std_error[1] == close(np.sqrt(1 / 30 + 2 / 15) / 2)


def test_by_hand_with_late_entry():
    frame = people([2, 4, 4, 6, 7], [1, 1, 0, 1, 0], start=[0, 0, 2, 3, 4])
    result = frame.epi.survival("sick", time="time", entry="start")
    assert result.at_risk.tolist() == [2, 3, 2]
    assert result.estimate.tolist() == close([1 / 2, 1 / 3, 1 / 6])
    assert result.time.tolist() == [4, 9, 13]


def test_a_curve_that_stays_at_a_half_has_the_midpoint_as_its_median():
    assert people(range(1, 21), 1).epi.survival_time("sick", time="time").estimate[0] == 10.5
    assert people([1, 2, 6, 9], [1, 1, 0, 1]).epi.survival_time("sick", time="time").estimate[0] == 5.5


def test_without_censoring_the_curve_is_the_plain_risk():
    frame = FOLLOWED.assign(sick=1, early=FOLLOWED.time <= 9)
    curve = frame.epi.survival("sick", time="time", at=9, measure="risk", method="wald", by="arm")
    same(curve[LIMITS], frame.epi.risk("early", method="wald", by="arm")[LIMITS])
    mean = only(frame.epi.survival_time("sick", time="time", at=100, measure="restricted_mean"))
    assert [mean.estimate, mean.std_error] == close(
        [frame.time.mean(), frame.time.std(ddof=0) / np.sqrt(len(frame))]
    )


@pytest.mark.parametrize("entry", [None, "entry"])
def test_competing_risks_and_survival_add_up_to_one(entry):
    def curve(**options):
        return FOLLOWED.epi.survival("status", time="time", entry=entry, at=AT, by="site", **options).estimate

    total = curve(**COMPETING) + curve(event=2, competing=1) + curve(measure="survival", **COMPETING)
    assert total.tolist() == close([1] * 9)


def test_time_lost_has_the_infinitesimal_jackknifes_error():
    frame, scale = FOLLOWED[:25], 10**8

    def lost(weights):
        options = {"at": 12, "measure": "restricted_mean", "weights": "n"}
        return only(frame.assign(n=weights).epi.survival_time("status", time="time", **options, **COMPETING))

    found = lost(1)
    influence = [
        (lost(scale + 1000 * unit).estimate - lost(scale - 1000 * unit).estimate) * scale / 2000
        for unit in np.eye(25)
    ]
    assert found.measure == "restricted_mean_lost"
    assert found.std_error == close(np.linalg.norm(influence), 1e-7)


@pytest.mark.parametrize("entry", [None, "entry"])
@pytest.mark.parametrize(
    ("call", "columns", "options"),
    [
        ("survival", ["sick"], {}),
        ("survival", ["status"], COMPETING),
        ("survival_time", ["sick"], {"at": 10}),
        ("survival_effect", ["dose", "status"], {"at": 10, **COMPETING}),
        ("logrank_test", ["dose", "sick", "site"], {}),
        ("cox", ["sick", ["arm", "x"]], {"strata": "site"}),
        ("cox", ["status", ["arm", "x"]], {"cluster": "id", **COMPETING}),
    ],
)
def test_splitting_a_persons_row_changes_no_estimate(call, columns, options, entry):
    whole = getattr(FOLLOWED.assign(id=range(160)).epi, call)(*columns, time="time", entry=entry, **options)
    split = in_two_rows(FOLLOWED, FOLLOWED.entry if entry else 0)
    parts = getattr(split.epi, call)(*columns, time="time", entry="start", **options)
    numbers = whole.columns.intersection([*LIMITS, "p_value", "std_error"])
    same(parts[numbers], whole[numbers])


def test_with_everyone_censored_the_curve_has_exact_limits():
    frame = people([5, 5, 5, 8, 8, 9], 0)
    result = frame.epi.survival("sick", time="time", at=[4, 8, 10])
    assert result.conf_low[:2].tolist() == close([0.025 ** (1 / 6), 0.025 ** (1 / 3)])
    assert result.method.tolist() == ["exact", "exact", "log_log"]
    assert result.note[2] == notes.AFTER_FOLLOW_UP().text
    assert only(frame.epi.survival("sick", time="time")).estimate == 1
    median = frame.epi.survival_time("sick", time="time", measure="median")
    assert np.isnan(median.estimate[0])
    assert "Not reached" in median.epi.report().to_frame().iloc[0, -1]


def test_a_curve_that_has_reached_zero_stays_there():
    row = only(people(range(1, 9), 1).epi.survival("sick", time="time", at=50))
    assert list(row[LIMITS]) == close([0, 0, stats.beta.ppf(0.975, 1, 8)])


def test_an_arm_without_events_gets_the_score_limits_of_its_table():
    frame = people([3] * 5 + [10] * 25, [1] * 5 + [0] * 25, arm=[0] * 12 + [1] * 18)
    result = frame.epi.survival_effect("arm", "sick", time="time", at=6)
    for at, call in enumerate((pe.risk_difference, pe.risk_ratio)):
        assert list(result.loc[at, LIMITS]) == close(
            list(only(call(frame, "arm", "sick", method="score"))[LIMITS])
        )


def test_a_gap_a_late_start_and_no_follow_up_are_noted():
    frame = people([3, 4, 9, 9, 6, 6], [1, 0, 1, 0, 0, 1], start=[1, 1, 7, 7, 6, 6])
    with pytest.warns(pe.EpiWarning, match="for 1 of the events"):
        result = frame.epi.survival("sick", time="time", entry="start", at=[0.5, 4, 5, 9])
    assert result.estimate[1:].tolist() == close([1 / 2, 1 / 2, 1 / 4])
    assert notes.BEFORE_FOLLOW_UP().text in result.note[0]
    assert [notes.GAP_IN_FOLLOW_UP().text in note for note in result.note] == [False, False, True, True]
    for sentence in (
        notes.NO_FOLLOW_UP(count=2).text,
        notes.EVENTS_WITHOUT_FOLLOW_UP(count=1).text,
        "from time 1,",
    ):
        assert sentence in result.note[3]


def test_subtracting_ages_makes_no_new_times():
    ages = np.random.default_rng(0).uniform(20, 90, 160).round(1)
    noisy = FOLLOWED.assign(time=(ages + FOLLOWED.time / 10) - ages)
    assert noisy.time.nunique() > FOLLOWED.time.nunique()
    same(noisy.epi.survival("sick", time="time")[LIMITS], FOLLOWED.epi.survival("sick", time="time")[LIMITS])


def test_durations_are_years_and_reports_name_the_time():
    frame = FOLLOWED.assign(time=pd.to_timedelta(FOLLOWED.time * 30, "D"))
    result = frame.epi.survival("sick", time="time", at=[pd.Timedelta(days=90), 1], by="arm")
    same(result[LIMITS], FOLLOWED.epi.survival("sick", time="time", at=[3, 12], by="arm")[LIMITS])
    assert "1-year survival, % (95% CI)" in result.query("at == 1").epi.to_markdown()
    assert "90-day survival" in result.query("at < 1").epi.to_markdown()
    assert "Sobrevida em 1 ano" in result.query("at == 1").epi.to_markdown(language="pt")
    plain = FOLLOWED.epi.survival("status", time="time", at=6, **COMPETING)
    assert "Cumulative incidence at time = 6" in plain.epi.to_markdown()
    assert "6-month cumulative incidence" in plain.epi.to_markdown(time_unit="months")


@pytest.mark.parametrize(
    ("outcome", "options", "message"),
    [
        ("sick", {"time": "entry", "entry": "time"}, "'entry' is before 'time' in 160 rows"),
        ("sick", {"time": "end"}, "holds dates"),
        ("sick", {"time": "x"}, "negative"),
        ("sick", {"time": None}, "time is empty|needs time="),
        ("sick", {"time": "time", "at": -1}, "at must be a time"),
        ("sick", {"time": "time", "at": pd.Timedelta(days=3)}, "holds numbers"),
        ("sick", {"time": "time", "event": "count"}, "one event a row"),
        ("status", {"time": "time", "event": 1}, "competing="),
        ("status", {"time": "time", "event": 1, "competing": 1}, "both competing and event"),
        ("status", {"time": "time", "competing": 1}, "ambiguous"),
    ],
)
def test_refusals(outcome, options, message):
    with pytest.raises(pe.InputError, match=message):
        FOLLOWED.epi.survival(outcome, **options)


@pytest.mark.independent("R survival::survdiff", "logrank_test")
@pytest.mark.parametrize(
    ("name", "columns", "options", "dof"),
    [
        ("plain", ["dose", "sick"], {}, 2),
        ("strata", ["dose", "sick", "site"], {}, 2),
        ("trend", ["dose", "sick"], {"scores": [0, 1, 5]}, 1),
        ("late", ["arm", "sick"], {"entry": "entry"}, 1),
    ],
)
def test_logrank_agrees_with_survdiff(name, columns, options, dof):
    row, expected = only(FOLLOWED.epi.logrank_test(*columns, time="time", **options)), IN_R["logrank"][name]
    assert [row.statistic, row.dof, row.p_value] == close([expected, dof, stats.chi2.sf(expected, dof)])


def test_one_sided_logrank_is_about_the_hazard():
    both, greater = (
        only(FOLLOWED.epi.logrank_test("arm", "sick", time="time", alternative=side))
        for side in ("two-sided", "greater")
    )
    assert FOLLOWED.epi.cox("sick", "arm", time="time").estimate[0] > 1
    assert greater.p_value == close(both.p_value / 2)


def test_arms_that_enter_at_different_times_are_compared_from_the_later():
    late = FOLLOWED.assign(entry=np.maximum(FOLLOWED.entry, 4 * FOLLOWED.arm)).query("time > entry")
    alike = late.assign(entry=np.maximum(late.entry, 4)).query("time > entry")
    same(
        *(
            each.epi.survival_effect("arm", "sick", time="time", entry="entry", at=12)
            for each in (late, alike)
        )
    )


def test_a_curve_that_collapses_on_its_first_entrants_gets_no_limits():
    first = people([1, 2], 1, entry=0, arm=1)
    frame = pd.concat([first, FOLLOWED.eval("time = time + 3").assign(entry=3 * FOLLOWED.arm)])
    options = {"time": "time", "entry": "entry", "at": 12}
    times = frame.query("arm == 1").epi.survival_time(
        "sick", measure=["median", "restricted_mean"], **options
    )
    for result in (times, frame.epi.survival_effect("arm", "sick", **options)):
        assert result.conf_low.isna().all()
        assert result.note.str.contains(notes.COLLAPSED().text).all()


def test_an_arm_that_shows_no_spread_gets_no_limits_for_its_mean():
    frame = FOLLOWED.assign(
        sick=FOLLOWED.sick * (FOLLOWED.dose != 1), one=FOLLOWED.index == FOLLOWED.sick.idxmax()
    )
    means = frame.epi.survival_time("sick", time="time", at=9.3, by="dose", measure="restricted_mean")
    assert means.conf_low.isna().tolist() == [False, True, False]
    row = only(
        FOLLOWED.assign(one=frame.one).epi.survival_effect(
            "one", "sick", time="time", at=30, measure="restricted_mean_difference"
        )
    )
    assert np.isfinite(row.estimate)
    assert np.isnan(row.p_value)
