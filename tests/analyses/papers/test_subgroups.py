import numpy as np
import pytest
from scipy import stats

import pandas_epi as pe
from pandas_epi.result import notes
from tests.helpers import NUMBERS, close, only, same

TRIAL = pe.datasets.simulated_trial()[:700].assign(
    site=lambda frame: frame.index % 35, w=lambda frame: 1.5 + frame.index % 4
)
SURVEY = TRIAL.epi.survey(weights="w", cluster="site")
MEASURES = [
    "odds_ratio",
    "risk_ratio",
    "risk_difference",
    "rate_ratio",
    "rate_difference",
    "hazard_ratio",
    "mean_difference",
]
SETTINGS = {
    "crude": {},
    "adjust": {"adjust": "diabetes"},
    "cluster": {"cluster": "site"},
    "survey": {"survey": SURVEY},
}


def arguments(measure):
    timed = {"time": "months"} if measure.startswith(("rate", "hazard")) else {}
    return ("months" if measure == "mean_difference" else "admitted"), {"measure": measure, **timed}


@pytest.mark.independent("its parts", "subgroups")
@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("measure", MEASURES)
def test_each_row_is_the_effect_in_its_own_people(measure, setting):
    outcome, options = arguments(measure)
    options |= SETTINGS[setting]
    if measure == "rate_difference" and setting in ("cluster", "survey"):
        with pytest.raises(pe.InputError, match="rate_ratio"):
            TRIAL.epi.subgroups("arm", outcome, "region", **options)
        return
    result = TRIAL.epi.subgroups("arm", outcome, "region", **options)
    method = None if measure == "rate_difference" else "model"
    for (_, row), part in zip(
        result.iterrows(), [TRIAL, *(part for _, part in TRIAL.groupby("region"))], strict=True
    ):
        *_, reference, expected = (
            each for _, each in part.epi.effect_table("arm", outcome, method=method, **options).iterrows()
        )
        size = "time" if measure.startswith("rate") else "total"
        assert [*row[NUMBERS], row[size], row[f"{size}_ref"]] == close(
            [*expected[NUMBERS], expected[size], reference[size]], 1e-7
        )
    assert result.stratum.tolist() == ["", "Americas", "Asia", "Europe"]
    assert result.interaction_p_value.nunique() == 1
    assert "Cases" not in result.epi.to_markdown()


@pytest.mark.parametrize("measure", MEASURES[:5])
def test_crude_tests_are_the_homogeneity_tests(measure):
    outcome, options = arguments(measure)
    result = TRIAL.epi.subgroups("severity", outcome, "region", by="sex", **options).query(
        "stratum == 'Asia'"
    )
    expected = TRIAL.epi.homogeneity_test("severity", outcome, "region", by="sex", **options)
    assert result.interaction_p_value.tolist() == expected.p_value.tolist()


@pytest.mark.parametrize(
    ("measure", "model"),
    [
        ("odds_ratio", "logistic"),
        ("rate_ratio", "poisson"),
        ("hazard_ratio", "cox"),
    ],
)
def test_three_levels_get_one_joint_test_in_one_model(measure, model):
    outcome, options = arguments(measure)
    result = TRIAL.epi.subgroups("arm", outcome, "region", adjust=["age", "region"], **options)
    del options["measure"]
    terms = ["age", "arm", "region", ("age", "region")]
    options |= {"strata": "region"} if model == "cox" else {}
    models = [
        getattr(pe.fit, model)(TRIAL, outcome, each, **options)
        for each in (terms, [*terms, ("arm", "region")])
    ]
    expected = pe.compare_models(*models).iloc[1]
    assert (result.interaction_p_value[1], expected.dof) == (close(expected.p_value, 1e-6), 2)


@pytest.mark.parametrize("setting", ["adjust", "cluster"])
def test_differences_are_tested_on_their_own_scale(setting):
    # With each person their own cluster, the subgroups are independent.
    frame = TRIAL.assign(site=TRIAL.index)
    result = frame.epi.subgroups("arm", "admitted", "sex", measure="risk_difference", **SETTINGS[setting])[1:]
    errors = (result.conf_high - result.conf_low) / (2 * stats.norm.ppf(0.975))
    expected = 2 * stats.norm.sf(abs(np.diff(result.estimate)[0]) / np.hypot(*errors))
    assert result.interaction_p_value[1] == close(expected, 1e-9 if setting == "adjust" else 0.01)


def test_an_adjuster_that_is_constant_in_a_subgroup_is_dropped_there():
    frame = TRIAL.assign(diabetes=TRIAL.diabetes.mask(TRIAL.region == "Asia", "no"))
    result = frame.epi.subgroups("arm", "admitted", "region", adjust=["age", "diabetes"]).set_index("stratum")
    assert result.adjusted_for.tolist() == ["age, diabetes", "age, diabetes", "age", "age, diabetes"]
    assert result.note["Asia"] == notes.CONSTANT_IN_SUBGROUP(columns=["diabetes"]).text
    expected = frame.query("region == 'Asia'").epi.logistic("admitted", ["age", "arm"])
    same(result.loc[["Asia"], NUMBERS], expected[NUMBERS][-1:])


@pytest.mark.parametrize("options", [{}, {"adjust": "age"}, {"measure": "hazard_ratio", "time": "months"}])
def test_a_subgroup_without_events_keeps_its_row(options):
    frame = TRIAL.assign(
        admitted=TRIAL.admitted.mask(TRIAL.region == "Asia", "no"), sex=TRIAL.sex.mask(TRIAL.index < 4)
    )
    result = frame.epi.subgroups("arm", "admitted", ["region", "sex"], **options)
    row = only(result.query("stratum == 'Asia'"))
    assert np.isnan(row.estimate)
    assert notes.NO_EVENTS().text in row.note
    assert row.total + row.total_ref == (TRIAL.region == "Asia").sum()
    assert 0 < row.interaction_p_value < 1
    # What holds for a whole column is marked once, on its heading.
    table = result.epi.report().to_text()
    assert "sex is missing: 4" in " ".join(table.split())
    assert [any(mark in line for mark in "ᵃᵇᶜᵈ") for line in table.splitlines() if "male" in line] == [
        False,
        False,
    ]


def test_a_continuous_subgroup_column_is_refused():
    with pytest.raises(pe.InputError, match="looks continuous"):
        TRIAL.epi.subgroups("arm", "admitted", "age")


def test_each_of_several_arms_has_its_own_test():
    options = {"measure": "risk_ratio"}
    frame = TRIAL.assign(arm=TRIAL.arm.astype(str).mask(TRIAL.index % 3 == 0, "third"))
    result = frame.epi.subgroups("arm", "admitted", "sex", reference="placebo", **options)
    assert result.level.nunique() == 2
    for level, own in result.groupby("level"):
        pair = frame[frame.arm.isin([level, "placebo"])]
        alone = pair.epi.subgroups("arm", "admitted", "sex", reference="placebo", **options)
        assert own.interaction_p_value.iloc[-1] == close(alone.interaction_p_value.iloc[-1], 1e-7)


@pytest.mark.parametrize("measure", ["odds_ratio", "risk_ratio"])
def test_a_subgroup_without_events_takes_no_part_in_the_test(measure):
    frame = TRIAL.assign(admitted=TRIAL.admitted.mask(TRIAL.region == "Asia", "no"))
    whole, rest = (
        each.epi.subgroups("arm", "admitted", "region", measure=measure, adjust="age")
        for each in (frame, frame.query("region != 'Asia'"))
    )
    assert whole.interaction_p_value.iloc[-1] == close(rest.interaction_p_value.iloc[-1], 1e-7)
    assert notes.SUBGROUPS_SKIPPED().text in whole.note.iloc[-1]


def test_each_subgroup_shows_its_own_missing():
    frame = TRIAL.assign(age=TRIAL.age.mask(TRIAL.index < 9))
    table = frame.epi.subgroups("arm", "admitted", "sex", adjust="age").epi.report().to_frame()
    assert table.Missing.tolist() == ["9", "", *map(str, TRIAL.sex[:9].value_counts(sort=False))]
