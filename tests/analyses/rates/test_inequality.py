import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pandas_epi as pe
from tests.helpers import close

REFERENCE = Path(__file__).parents[2] / "reference"
IN_R = json.loads((REFERENCE / "inequality_from_r.json").read_text())
SAMPLE = pd.read_csv(REFERENCE / "data" / "simulated_sample.csv")
HALVES = [name for name in SAMPLE if name.startswith("half")]
SAMPLE[HALVES] = 2 * SAMPLE[HALVES].mul(SAMPLE.w, axis=0)
CLASSES = ["poor", "middle", "rich"]
TABLE = pd.DataFrame(
    {"wealth": pd.Categorical(CLASSES, CLASSES, ordered=True), "ill": [90, 45, 8], "n": [300, 250, 100]}
)
NUMBERS = ["estimate", "conf_low", "conf_high", "p_value"]
DESIGNS = {
    "people": {},
    "clusters": {"cluster": ["stratum", "psu"]},
    "survey": {"survey": pe.survey(SAMPLE, weights="w", strata="stratum", cluster="psu")},
    "replicates": {"survey": pe.survey(SAMPLE, weights="w", replicates=HALVES, scale=1 / len(HALVES))},
}


@pytest.mark.independent(
    "R survey and clubSandwich, with influence values by numerical derivatives", "inequality"
)
@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize(("position", "outcome"), [("dose", "sick"), ("x", "level")])
def test_agrees_with_r(position, outcome, design):
    found, expected = SAMPLE.epi.inequality(position, outcome, **DESIGNS[design]), IN_R[outcome][design]
    value, error = np.array(expected["value"]), np.array(expected["error"])
    law = stats.t(expected["dof"]) if "dof" in expected else stats.norm()
    assert found.wald_estimate.tolist() == pytest.approx(value, rel=1e-8)
    # R's central differences move one weight in 384 by 1%, so they are off by about 1e-8 of the error.
    for name, side in (("conf_low", -1), ("conf_high", 1)):
        limits = value + side * law.ppf(0.975) * error
        limits[1] = np.exp(limits[1])
        assert found[name].tolist() == pytest.approx(limits, abs=1e-6)
    assert found.p_value.tolist() == pytest.approx(2 * law.sf(np.abs(value / error)), rel=1e-5)


@pytest.mark.independent("its definition, with each cluster's residuals as a dense matrix", "inequality")
@pytest.mark.filterwarnings("ignore:.n. looks like a survey")
def test_satterthwaites_limits_follow_their_definition():
    frame = SAMPLE.assign(place=np.minimum(SAMPLE.stratum, 8))
    found = frame.epi.inequality("x", "level", cluster="place", method="satterthwaite").iloc[0]
    z = np.column_stack([np.ones(len(frame)), (frame.x.rank() - 0.5) / len(frame)])
    loading = np.linalg.pinv(z)[1]
    residual_maker, variance, columns = np.eye(len(z)) - z @ np.linalg.pinv(z), 0, []
    for place in frame.place.unique():
        own = (frame.place == place).to_numpy()
        up, down = (
            frame.assign(n=10**5 + side * own).epi.inequality("x", "level", weights="n").estimate[0]
            for side in (1, -1)
        )
        block = residual_maker[np.ix_(own, own)]
        kept = loading[own] @ block @ loading[own] / (loading[own] @ loading[own])
        variance += ((up - down) * 10**5 / 2) ** 2 / kept
        values, vectors = np.linalg.eigh(block)
        columns.append(residual_maker[:, own] @ (vectors / np.sqrt(values)) @ vectors.T @ loading[own])
    products = np.array(columns) @ np.array(columns).T
    assert "under 20 clusters" in found.note
    law = stats.t(np.trace(products) ** 2 / (products**2).sum())
    assert found.conf_high == pytest.approx(found.estimate + law.ppf(0.975) * np.sqrt(variance), rel=1e-7)
    assert found.p_value == pytest.approx(2 * law.sf(abs(found.estimate) / np.sqrt(variance)), rel=1e-6)


def test_reversing_the_order_reverses_every_index():
    up = TABLE.epi.inequality("wealth", "ill", trials="n")
    down = TABLE.assign(wealth=TABLE.wealth.cat.reorder_categories(CLASSES[::-1])).epi.inequality(
        "wealth", "ill", trials="n"
    )
    assert (up.wald_estimate < 0).all()
    assert down.wald_estimate.tolist() == close((-up.wald_estimate).tolist())
    assert down.p_value.tolist() == close(up.p_value.tolist())
    assert down.position_ends[0] == "rich, poor"


def test_bands_are_ranked_by_their_numbers():
    bands = TABLE.assign(wealth=["<500", "500-999", "1000+"]).epi.inequality("wealth", "ill", trials="n")
    assert bands.estimate.tolist() == close(
        TABLE.epi.inequality("wealth", "ill", trials="n").estimate.tolist()
    )


@pytest.mark.parametrize(
    ("wealth", "options", "message"),
    [
        (CLASSES, {}, "no order"),
        (pd.Categorical(CLASSES), {}, "no order"),
        (pd.Categorical(["1", "2", "unknown"], ordered=True), {}, "can't be ranked"),
        ([1, 2, 3], {"null": 0.1}, "one measure"),
        ([1, 2, 3], {"model": "poisson"}, "logistic"),
        ([1, 2, 3], {"method": "satterthwaite"}, "needs cluster="),
    ],
)
def test_refusals(wealth, options, message):
    with pytest.raises(pe.InputError, match=message):
        TABLE.assign(wealth=wealth).epi.inequality("wealth", "ill", trials="n", **options)


def test_a_code_for_unknown_is_pointed_out():
    with pytest.warns(pe.EpiWarning, match="99"):
        SAMPLE.assign(dose=SAMPLE.dose.mask(SAMPLE.index < 9, 99)).epi.inequality("dose", "sick")


@pytest.mark.parametrize(
    ("ill", "n", "notes"),
    [
        ([0, 0, 0], [9, 9, 9], ["no events"] * 3),
        ([7, 0, 0], [20, 0, 0], ["same position"] * 3),
        (
            [7, 0, 0],
            [20, 9, 9],
            ["Not estimable: the events are all at one end"] * 2 + ["No interval: the events"],
        ),
        ([2, 0, 1], [20, 9, 9], ["No interval: under 5"] * 3),
        ([5, 2, 1], [20, 9, 9], ["Few events"] * 3),
    ],
)
def test_a_thin_group_says_why_and_spoils_no_other(ill, n, notes):
    both = pd.concat([TABLE.assign(ill=ill, n=n, area=1), TABLE.assign(area=2)])
    found = both.epi.inequality("wealth", "ill", trials="n", by="area")
    assert all(expected in note for expected, note in zip(notes, found.note, strict=False))
    assert found.conf_low[:3].notna().tolist() == [each == "Few events" for each in notes]
    alone = TABLE.epi.inequality("wealth", "ill", trials="n")
    assert found[NUMBERS][3:].to_numpy() == close(alone[NUMBERS].to_numpy())


def test_ratios_need_a_positive_outcome():
    negative = SAMPLE.epi.inequality("dose", "x")
    assert negative.estimate.isna().tolist() == [False, True, True]
    assert "never negative" in negative.note[2]
    steep = SAMPLE.assign(cost=np.exp(2 * SAMPLE.x)).epi.inequality("x", "cost")
    assert steep.estimate.isna().tolist() == [False, True, False]
    assert "not above 0" in steep.note[1]


def test_a_constant_has_no_interval():
    found = SAMPLE.assign(level=0.3).epi.inequality("x", "level")
    assert found.estimate.tolist() == pytest.approx([0, 1, 0], abs=1e-9)
    assert found.conf_low.isna().all()


def test_a_linear_model_of_a_flag_is_the_least_squares_line():
    found = SAMPLE.epi.inequality("dose", "sick", model="linear", measure="slope_index")
    assert found.estimate[0] == close(np.polyfit(SAMPLE.dose.rank() / len(SAMPLE), SAMPLE.sick, 1)[0])


def test_areas_that_vary_more_than_people_would_get_a_note():
    rng = np.random.default_rng(3)
    areas = pd.DataFrame({"income": rng.random(200), "n": 2000})
    for spread, is_noted in ((0, False), (0.05, True)):
        ill = rng.binomial(areas.n, 0.3 - 0.1 * areas.income + spread * rng.uniform(-1, 1, 200))
        found = areas.assign(ill=ill).epi.inequality("income", "ill", trials="n")
        assert ("Overdispersion" in found.note[0]) == is_noted


def test_every_text_says_which_end_is_which():
    result = TABLE.epi.inequality("wealth", "ill", trials="n")
    for text in (result.epi.to_markdown(), result.epi.methods_text()):
        assert "from poor (rank 0) to rich (rank 1)" in text
    assert "poor (posto 0) a rich (posto 1)" in result.epi.to_markdown(language="pt")
    assert "% points" in result.epi.to_markdown()
    measured = SAMPLE.epi.inequality("x", "level").epi.to_markdown()
    assert "from the lowest value (rank 0)" in measured
    assert "% points" not in measured


def test_a_small_count_at_one_position_hides_the_indices():
    result = TABLE.epi.inequality("wealth", "ill", trials="n")
    assert result.smallest_count.tolist() == [8, 8, 8]
    shown = f"{result.estimate[1]:.2f}"
    assert shown in result.epi.to_markdown(suppress=5)
    assert shown not in result.epi.to_markdown(suppress=10)
