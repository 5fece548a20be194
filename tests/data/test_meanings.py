"""What names and labels say about a column. All data are simulated."""

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from pandas_epi.data.source import Source

RANDOM = np.random.default_rng(3)
PEOPLE = pd.DataFrame(
    {
        "x": RANDOM.integers(0, 2, 200),
        "g": RANDOM.integers(0, 3, 200),
        "y": (RANDOM.random(200) < 0.35) * 1,
        "t": RANDOM.uniform(1, 9, 200),
    }
)
FOLLOW_UP = {
    "survival": lambda df, y, **options: df.epi.survival(y, time="t", at=5, **options),
    "cox": lambda df, y, **options: df.epi.cox(y, "x", time="t", **options),
    "rate": lambda df, y, **options: df.epi.rate(y, time="t", **options),
    "poisson": lambda df, y, **options: df.epi.poisson(y, "x", time="t", **options),
    "effect_table": lambda df, y, **options: df.epi.effect_table("x", y, time="t", **options),
    "subgroups": lambda df, y, **options: df.epi.subgroups(
        "x", y, "g", time="t", measure="hazard_ratio", **options
    ),
}


def same(found, expected):
    np.testing.assert_allclose(found.estimate, expected.estimate)


@pytest.mark.parametrize("call", FOLLOW_UP.values(), ids=FOLLOW_UP)
def test_every_call_with_time_knows_a_flag_of_censoring(call):
    frame = PEOPLE.assign(CNSR=1 - PEOPLE.y)
    with pytest.warns(pe.EpiWarning, match="To confirm that, pass event=0") as caught:
        same(call(frame, "CNSR"), call(frame, "y"))
    assert len(caught) == 1
    same(call(frame, "CNSR", event=0), call(frame, "y"))
    same(call(frame, "CNSR", event=1), call(frame.assign(y=frame.CNSR), "y"))


@pytest.mark.parametrize("name", ["censored", "isCensored", "OSCNSR", "pfs_censored", "censurado", "alive"])
def test_names_that_say_there_was_no_event(name):
    with pytest.warns(pe.EpiWarning, match="False is taken as the event"):
        assert PEOPLE.assign(**{name: PEOPLE.y == 0}).epi.rate(name, time="t").events[0] == PEOPLE.y.sum()


@pytest.mark.parametrize("name", ["cens", "censor", "death_censored_graft_loss"])
def test_names_that_are_used_both_ways_keep_their_one(name):
    with pytest.warns(pe.EpiWarning, match="may mark censoring"):
        assert PEOPLE.assign(**{name: PEOPLE.y}).epi.rate(name, time="t").events[0] == PEOPLE.y.sum()


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("uncensored", [0, 1]),
        ("not_censored", [0, 1]),
        ("discharged_alive", [0, 1]),
        ("censored", ["alive", "dead"]),
        ("status", ["Censored", "Not censored"]),
        ("status", ["censored", "relapse"]),
    ],
)
def test_where_the_event_is_plain_nothing_is_said(name, labels):
    frame = PEOPLE.assign(**{name: np.array(labels)[PEOPLE.y]})
    assert frame.epi.rate(name, time="t").events[0] == PEOPLE.y.sum()


def test_reasons_for_censoring_are_not_added_up_and_a_risk_of_it_is_left_alone():
    with pytest.raises(pe.InputError, match="the event is ambiguous"):
        PEOPLE.assign(CNSR=PEOPLE.g).epi.rate("CNSR", time="t")
    assert PEOPLE.assign(censored=PEOPLE.y).epi.risk("censored").events[0] == PEOPLE.y.sum()


@pytest.mark.parametrize("labels", [["2, No", "1, Yes"], ["2,Não", "1,Sim"], ["No (2)", "Yes (1)"]])
def test_a_pair_behind_its_codes(labels):
    frame = PEOPLE.assign(x=np.array(labels)[PEOPLE.x], y=np.array(labels)[PEOPLE.y])
    same(frame.epi.risk_ratio("x", "y"), PEOPLE.epi.risk_ratio("x", "y"))


@pytest.mark.parametrize(
    "labels",
    [
        ["1_Good", "2_Fair", "3_Poor"],
        ["2. Low", "5. Mid", "10. High"],
        ["0 none", "1 mild", "2 severe"],
        ["1_<20", "2_20-29", "3_30+"],
    ],
)
def test_numbered_labels_have_an_order(labels):
    found = PEOPLE.assign(g=np.array(labels)[PEOPLE.g]).epi.trend_test("g", "y")
    assert found.statistic[0] == pytest.approx(PEOPLE.epi.trend_test("g", "y").statistic[0])


@pytest.mark.parametrize(
    "labels", [["1 kg", "5 lb", "500 g"], ["5-FU", "6-MP", "7-AAD x"], ["1_Good", "2_Poor", "9_Unknown"]]
)
def test_other_labels_that_start_with_a_number_have_none(labels):
    assert not Source(pd.DataFrame({"g": labels})).levels("g").has_order


@pytest.mark.parametrize("letters", [["N", "S"], ["N", "O"], ["F", "V"], ["N"]])
def test_table_one_names_letters_that_may_not_be_yes_and_no(letters):
    table = pd.DataFrame({"region": letters * 5}).epi.table_one("region")
    assert (table.level.tolist(), set(table.event)) == (letters, {""})


def test_table_one_shows_only_the_yes_of_y_and_n():
    assert set(pd.DataFrame({"smoker": ["Y", "N"]}).epi.table_one("smoker").event) == {"Y"}


def test_a_few_dates_are_a_term_only_on_request():
    frame = PEOPLE.assign(wave=pd.Timestamp("2020-01-01") + pd.to_timedelta(PEOPLE.g, "D"))
    with pytest.raises(pe.InputError, match=r"categorical=\['wave'\]"):
        frame.epi.logistic("y", "wave")
    same(frame.epi.logistic("y", "wave", categorical="wave"), frame.epi.logistic("y", "g", categorical="g"))


@pytest.mark.parametrize("contrast", ["Poly", "Diff", "Helmert", "contr.poly()"])
def test_a_reference_leaves_a_contrast_of_order_alone(contrast):
    pytest.importorskip("formulaic")
    frame = PEOPLE.assign(dose=pd.Categorical.from_codes(PEOPLE.g, ["low", "mid", "high"], ordered=True))
    found = frame.epi.logistic("y", formula=f"C(dose, {contrast})", reference="mid")
    same(found, frame.epi.logistic("y", formula=f"C(g, {contrast})"))


def test_a_polynomial_needs_an_order():
    pytest.importorskip("formulaic")
    frame = PEOPLE.assign(dose=np.array(["low", "mid", "high"])[PEOPLE.g])
    with pytest.raises(pe.InputError, match="Poly needs an order"):
        frame.epi.logistic("y", formula="C(dose, Poly)")
    found = frame.epi.logistic("y", formula="C(dose, Poly, levels=['low', 'mid', 'high'])")
    same(found, frame.epi.logistic("y", formula="C(g, Poly)"))


@pytest.mark.parametrize("dtype", ["category", str, int])
@pytest.mark.parametrize("contrast", ["Treatment(2)", "contr.treatment(base=2.0)", "levels=[2, 0, 1]"])
def test_a_contrast_names_a_numbered_level_by_value(contrast, dtype):
    pytest.importorskip("formulaic")
    found = PEOPLE.astype({"g": dtype}).epi.logistic("y", formula=f"C(g, {contrast})")
    expected = PEOPLE.epi.logistic("y", "g", categorical="g", reference=2)
    same(found.sort_values("level"), expected.sort_values("level"))
    assert set(found.reference[1:]) == {"2"}


@pytest.mark.parametrize(("unit", "code"), [("days", "D"), ("minutes", "min")])
@pytest.mark.parametrize("dtype", ["timedelta64[ns]", object])
def test_the_mean_of_a_duration_states_its_unit(unit, code, dtype):
    frame = PEOPLE.assign(stay=pd.to_timedelta(PEOPLE.t, code).mask(PEOPLE.index < 3).astype(dtype))
    plain = frame.assign(stay=PEOPLE.t.mask(PEOPLE.index < 3))
    for call in (lambda df: df.epi.mean("stay"), lambda df: df.epi.mean_difference("x", "stay")):
        found, columns = call(frame), ["estimate", "conf_low", "n_missing"]
        np.testing.assert_allclose(found[columns], call(plain)[columns])
        assert f"in {unit}" in " ".join(found.epi.report().to_text().split())
    same(frame.epi.linear("stay", "x"), plain.epi.linear("stay", "x"))
    same(frame.epi.effect_table("x", "stay"), plain.epi.effect_table("x", "stay"))
