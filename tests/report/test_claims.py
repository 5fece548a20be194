"""Each claim of a table or a methods paragraph is of something that was done. The data are simulated."""

import re

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from pandas_epi.result import notes
from pandas_epi.result.note_cells import noted

both_languages = pytest.mark.parametrize("language", ["en", "pt"])


def people(size=360):
    rng = np.random.default_rng(7)
    frame = pd.DataFrame({"x": rng.integers(0, 2, size), "age": rng.normal(50, 9, size).round()})
    return frame.assign(
        y=rng.random(size) < 0.25 + 0.25 * frame.x,
        sex=rng.choice(["f", "m"], size),
        town=rng.choice(["north", "south"], size),
        years=rng.uniform(1, 6, size),
        weight=rng.normal(80 - 9 * frame.x, 4),
        patient=np.arange(size) // 4,
    )


PEOPLE = people()


def text(result, **options):
    return " ".join(result.epi.report(**options).to_text().split())


def stub(result, **options):
    return [each.strip() for each in result.epi.report(**options).to_frame().iloc[:, 0]]


def footnotes(result, **options):
    """The lettered ones."""
    _, *found = re.split(r"\n(?=[ᵃᵇᶜᵈᵉᶠᵍʰ] )", result.epi.report(**options).to_text())
    return [" ".join(each.split()) for each in found]


@pytest.mark.parametrize(
    "call",
    [
        lambda **design: PEOPLE.epi.poisson("y", ["x", "age"], **design),
        lambda **design: PEOPLE.epi.poisson("y", ["x"], **design).query("term != 'x'"),
        lambda **design: PEOPLE.epi.fit.poisson("y", ["x", "age"], **design).contrast({"x": 1}, {"x": 0}),
        lambda **design: PEOPLE.epi.impact("x", "y", **design),
        lambda **design: PEOPLE.epi.interaction("x", "sex", "y", reference={"sex": "f"}, **design),
        lambda **design: PEOPLE.epi.adjusted_effect("x", "y", "age", **design),
    ],
)
@pytest.mark.parametrize(
    ("language", "risk", "prevalence"), [("en", "risk", "prevalence"), ("pt", "risco", "prevalência")]
)
def test_existing_cases_give_prevalences_and_new_ones_risks(call, language, risk, prevalence):
    for design, right, wrong in (("cross_sectional", prevalence, risk), ("cohort", risk, prevalence)):
        result = call(design=design).assign(note="")
        for said in (text(result, language=language), result.epi.methods_text(language=language)):
            assert wrong not in said.lower()
        assert right in text(result, language=language).lower()


def test_a_prevalence_ratio_keeps_its_stored_measure_and_has_its_own_name_in_a_figure():
    result = PEOPLE.epi.poisson("y", "x", design="cross_sectional")
    assert result.measure.iloc[-1] == "risk_ratio"
    assert result.epi.plot.forest().get_xlabel().startswith("Prevalence ratio")


@pytest.mark.parametrize(
    ("language", "crude", "same"), [("en", "crude", "same way"), ("pt", "brutas", "mesmo modo")]
)
def test_a_crude_model_beside_an_adjusted_one_is_called_crude(language, crude, same):
    alone, adjusted = (PEOPLE.epi.logistic("y", terms) for terms in ("x", ["x", "age"]))
    subgroups = PEOPLE.epi.subgroups("x", "y", "sex", measure="hazard_ratio", time="years")
    cox = PEOPLE.epi.cox("y", ["x", "age"], time="years")
    for results in ([adjusted, alone], [alone, adjusted], pd.concat([alone, adjusted]), [cox, subgroups]):
        said = pe.methods_text(results, language=language)
        assert crude in said
        assert same not in said
    assert crude not in alone.epi.methods_text(language=language)


def test_a_survey_design_is_claimed_only_for_the_analyses_that_used_it():
    weighted = PEOPLE.epi.odds_ratio("x", "y", survey=PEOPLE.epi.survey(weights="years"))
    assert "did not use this design" in weighted.epi.methods_text(PEOPLE.epi.risk_ratio("x", "y"))
    assert "did not use" not in weighted.epi.methods_text()


def test_confounders_that_were_screened_share_one_sentence():
    said = PEOPLE.epi.confounding("x", "y", ["sex", "town"]).epi.methods_text()
    assert "adjusted for sex and town in turn" in said


@pytest.mark.parametrize(("language", "wrong"), [("en", "people|no one"), ("pt", "pessoa|ninguém")])
def test_the_rows_of_clusters_are_records(language, wrong):
    visits = PEOPLE.assign(
        x=PEOPLE.x.mask(PEOPLE.index % 30 == 0), sex=PEOPLE.sex.mask(PEOPLE.index % 40 == 1)
    )
    for frame, by in ((visits, None), (visits, "sex"), (PEOPLE, None)):
        result = frame.epi.logistic("y", "x", cluster="patient", by=by)
        for said in (text(result, language=language), result.epi.methods_text(language=language)):
            assert not re.search(wrong, said.lower())
    assert "12 records (3.3%)" in visits.epi.logistic("y", "x", cluster="patient").epi.methods_text()


@pytest.mark.parametrize(("language", "test"), [("en", "test"), ("pt", "teste")])
def test_a_statistic_without_a_p_value_is_no_test(language, test):
    fit = PEOPLE.epi.fit.logistic("y", ["x", "weight"]).goodness_of_fit()
    untested = fit[fit.p_value.isna()]
    assert len(untested) == 2
    assert test not in text(untested, language=language) + untested.epi.methods_text(language=language)
    assert "Hosmer" in fit.epi.methods_text(language=language)
    assert "Pearson" not in fit.epi.methods_text(language=language)


def test_person_time_is_not_said_to_have_a_test_of_association_with_the_exposure():
    result = PEOPLE.epi.confounding("x", "y", "sex", time="years")
    assert result.exposure_p_value.isna().all()
    for said in (text(result), result.epi.methods_text()):
        assert "Association with the outcome (among the unexposed): " in said


def test_a_paragraph_gives_the_unit_of_a_duration():
    result = PEOPLE.assign(stay=pd.to_timedelta(PEOPLE.age, unit="D")).epi.mean("stay")
    assert "duration, in days" in result.epi.methods_text()


def test_labelled_numbers_in_a_table_one_share_one_warning():
    table = PEOPLE.epi.table_one(["age", "weight"])
    labels = {name: {1: "low", 2: "high"} for name in ("age", "weight")}
    with pytest.warns(pe.EpiWarning, match="'age' and 'weight' have labelled values") as heard:
        table.epi.report(labels=labels)
    assert len(heard) == 1


def test_a_paragraph_says_where_an_estimate_has_no_interval():
    result = PEOPLE.epi.odds_ratio("x", "y", "sex", method="indirect")
    assert "has no interval" in result.epi.methods_text()


@both_languages
@pytest.mark.parametrize("method", ["likelihood_ratio", "wald", "wald_f", "adjusted_wald"])
def test_every_joint_test_has_words(method, language):
    results = [
        PEOPLE.epi.subgroups("x", "y", "sex").assign(interaction_method=method),
        PEOPLE.epi.effect_table("x", "y", p_values="overall").assign(association_method=method),
        PEOPLE.epi.fit.logistic("y", "x").test().assign(method=method),
    ]
    words = {
        "en": ["likelihood-ratio test", "Wald test", "Wald F test", "design-adjusted Wald test"],
        "pt": ["razão de verossimilhanças", "teste de Wald", "teste F de Wald", "teste de Wald ajustado"],
    }[language][["likelihood_ratio", "wald", "wald_f", "adjusted_wald"].index(method)]
    for result in results:
        assert words in text(result, language=language)
        assert words in result.epi.methods_text(language=language)


@both_languages
def test_robust_errors_of_a_linear_model_are_named(language):
    result = PEOPLE.epi.linear("weight", "x").assign(method="hc2")
    assert "(HC2)" in text(result, language=language)
    assert "(HC2)" in result.epi.methods_text(language=language)


def test_only_a_test_of_the_subgroups_own_estimates_is_called_one():
    result = PEOPLE.epi.subgroups("x", "y", "sex", adjust="age")
    assert "subgroups' own estimates" in text(result)
    assert "subgroups' own estimates" not in text(result.drop(columns="result_family"))


def trial(outcome, yes=True, no=False):
    """The event is 40 points more common with the drug."""
    values = np.repeat(np.array([yes, no, yes, no], dtype=object), [35, 15, 15, 35])
    return pd.DataFrame({"arm": np.repeat(["drug", "placebo"], 50), outcome: values})


@pytest.mark.parametrize(
    ("frame", "options", "measure", "is_assumed"),
    [
        (trial("improved"), {}, "treat", False),
        (trial("Curado", "Sim", "Não"), {}, "treat", False),
        (trial("status", "alive", "dead"), {"event": "alive"}, "treat", False),
        (trial("y"), {"desirable": True}, "treat", False),
        (trial("died", 0, 1), {"event": 0}, "treat", False),
        (trial("improved", "no", "yes"), {"event": "no"}, "harm", False),
        (trial("response"), {"desirable": False}, "harm", False),
        (trial("died"), {}, "harm", False),
        (trial("not_improved"), {}, "harm", True),
        (trial("cured", 1, 2), {"event": 1}, "harm", True),
    ],
)
def test_more_of_a_good_event_is_a_benefit(frame, options, measure, is_assumed):
    result = frame.epi.impact(
        "arm", frame.columns[1], design="trial", measure="number_needed_to_treat", **options
    )
    assert result.measure.item() == f"number_needed_to_{measure}"
    assert result.estimate.item() == pytest.approx(2.5)
    assert ("as adverse" in text(result)) == ("as adverse" in result.epi.methods_text()) == is_assumed


def test_less_of_a_good_event_is_a_harm_and_is_not_called_prevention():
    result = trial("cured").epi.impact("arm", "cured", design="trial", reference="drug")
    assert stub(result) == [
        "Relative benefit reduction, %",
        "Relative benefit increase",
        "Number needed to harm",
    ]
    with pytest.raises(pe.InputError, match="True or False"):
        trial("y").epi.impact("arm", "y", design="trial", desirable="yes")


@pytest.mark.parametrize(
    "parts",
    [
        lambda epi: [epi.risk_ratio("x", "y"), epi.mean_difference("x", "weight")],
        lambda epi: [epi.summary("x", "y", design="trial"), epi.mean_difference("x", "weight")],
        lambda epi: [epi.risk_ratio("x", "y"), epi.linear("weight", "x")],
        lambda epi: [epi.mean("age"), epi.risk_ratio("x", "y"), epi.mean_difference("x", "weight")],
        lambda epi: [epi.subgroups("x", "y", "sex"), epi.subgroups("x", "weight", "sex")],
    ],
)
def test_stacked_outcomes_keep_both_arms(parts):
    said = text(pd.concat(parts(PEOPLE.epi)))
    for _, arm in PEOPLE.groupby("x"):
        assert f"{arm.weight.mean():.1f} ({arm.weight.std():.1f})" in said
        assert f"{arm.y.sum()}/{len(arm)}" in said


def test_a_header_of_people_and_of_person_time_names_both():
    both = pd.concat([PEOPLE.epi.risk_ratio("x", "y"), PEOPLE.epi.rate_ratio("x", "y", time="years")])
    assert "Events/total or person-years" in text(both)


def test_imbalance_is_marked_after_weighting():
    # Each sex is a copy of the other, so only z can be out of balance.
    half = PEOPLE.assign(z=np.exp((PEOPLE.weight - 75) / 6))
    result = pd.concat([half.assign(sex="f"), half.assign(sex="m")]).epi.balance("x", ["z", "sex"])
    line = next(each for each in result.epi.report().to_text().splitlines() if each.startswith("z "))
    assert "over 0.1" in result.note.iloc[0]
    assert [each[-1].isdigit() for each in line.split()[1:]] == [True, False]


@pytest.mark.parametrize(
    ("unit", "english", "portuguese"),
    [
        ("anos", "person-years", "pessoas-ano"),
        ("Pessoas-Ano", "person-years", "pessoas-ano"),
        ("mês", "person-months", "pessoas-mês"),
        ("meses", "person-months", "pessoas-mês"),
        ("dias", "person-days", "pessoas-dia"),
        ("yrs", "person-years", "pessoas-ano"),
        ("cateter-dia", "cateter-dia", "cateter-dia"),
    ],
)
def test_a_unit_of_time_may_be_in_either_language(unit, english, portuguese):
    result = PEOPLE.epi.rate("y", time="weight", per=100)
    assert f"per 100 {english}" in text(result, time_unit=unit)
    assert f"por 100 {portuguese}" in text(result, time_unit=unit, language="pt")


@pytest.mark.parametrize(
    "labels", [["Q1", "Q2", "Q3", "Q4"], ["<5", "5-9", "10-14", "15+"], ["poor", "fair", "good", "excellent"]]
)
@pytest.mark.parametrize("at", [2, 3])
def test_ordered_levels_stay_in_order_whichever_is_the_reference(labels, at):
    epi, reference = PEOPLE.assign(band=pd.qcut(PEOPLE.weight, 4, labels=labels)).epi, labels[at]
    for result in (
        epi.odds_ratio("band", "y", reference=reference),
        epi.effect_table("band", "y", adjust="age", reference=reference),
        epi.logistic("y", ["band", "age"], reference={"band": reference}),
        epi.summary("band", "y", design="cohort", reference=reference),
    ):
        shown = result.epi.report().to_frame().to_numpy().ravel()
        assert [each.strip() for each in shown if each.strip() in labels] == labels


def test_levels_that_the_user_has_sorted_follow_their_reference():
    frame = PEOPLE.assign(band=pd.qcut(PEOPLE.weight, 4, labels=["Q1", "Q2", "Q3", "Q4"]))
    result = frame.epi.odds_ratio("band", "y", reference="Q3")
    assert stub(result.iloc[[2, 0, 1]]) == ["Q3", "Q4", "Q1", "Q2"]


@pytest.mark.parametrize("direction", ["higher", "lower"])
@pytest.mark.parametrize(
    "scale", [lambda k: k / 3, lambda k: -k / 7, lambda k: 1e9 + k, lambda k: 1 + k / 1e8]
)
def test_a_printed_threshold_gives_its_accuracy(scale, direction):
    values = scale(np.array([2, 3, 4, 5, 6, 8, 7, 8, 8, 10, 11, 13]))
    frame = pd.DataFrame({"x": values, "y": np.repeat([0, 1], 6)})
    for call in (frame.epi.auc, frame.epi.roc):
        result = call("x", "y", direction=direction)
        cuts = result.epi.report().to_frame()["Positive if"]
        for cut, row in zip(cuts, result.itertuples(), strict=True):
            value = float(cut[2:].replace(",", "").replace("−", "-").replace("∞", "inf"))
            positive = values >= value if direction == "higher" else values <= value
            assert (positive[6:].mean(), 1 - positive[:6].mean()) == pytest.approx(
                (row.sensitivity, row.specificity)
            )


def test_a_curve_tells_close_thresholds_apart():
    frame = pd.DataFrame({"x": 1 + np.arange(8) / 3e9, "y": [0, 1] * 4})
    assert frame.epi.roc("x", "y").epi.report().to_frame()["Positive if"].is_unique


@both_languages
def test_footnotes_that_differ_by_a_name_are_one(language):
    result = PEOPLE.epi.subgroups("x", "y", ["sex", "town"], adjust=["sex", "town"])
    (only,) = footnotes(result, language=language)
    assert re.search(r"\(sex (or|ou) town\)", only)
    table = PEOPLE.assign(a=1.5, b=2.5).epi.table_one(["a", "b"], by="sex", p_values=True)
    assert re.search(r"(No test for a and b|Sem teste para a e b):", text(table, language=language))


def with_skipped_strata():
    """Of 5 and of 7 people, in a stratum of each town where no one is exposed."""
    extra = pd.DataFrame({"x": 0, "y": True, "sex": "other", "town": ["north"] * 5 + ["south"] * 7})
    return pd.concat([PEOPLE, extra]).epi.odds_ratio("x", "y", "sex", by="town")


def test_footnotes_that_differ_by_a_count_are_one_that_keeps_each_count():
    result = with_skipped_strata()
    assert footnotes(result) == [
        "ᵃ Strata skipped for lack of information: 1. People in those strata: 5 (north) and 7 (south)."
    ]
    assert "5 (north) e 7 (south)" in text(result, language="pt")
    assert "People in those strata: 5 (town north) and 7 (town south)." in result.epi.methods_text()


@both_languages
def test_a_caution_reaches_the_paragraph_once(language):
    frame = PEOPLE.assign(rare=(PEOPLE.index < 8) * 1, scarce=(PEOPLE.index > 352) * 1)
    result = frame.epi.logistic("y", ["x", "rare", "scarce"])
    said = result.epi.methods_text(result, language=language)
    assert len(re.findall("count under 5|menor que 5|abaixo de 5|inferior a 5", said)) == 1
    assert re.search(r"(applies to rare and scarce|vale para rare e scarce)\.", said)


def test_cautions_of_different_sizes_become_a_range():
    result = PEOPLE.epi.logistic("y", "x")
    parts = [noted(result, notes.FEW_ROWS_IN_LEVEL(count=count)) for count in (12, 15, 13)]
    assert pe.methods_text(parts).count("has only 12 to 15,") == 1


@both_languages
def test_a_suppressed_paragraph_gives_no_small_count(language):
    frame = PEOPLE.assign(x=PEOPLE.x.mask(PEOPLE.index < 3), sex=PEOPLE.sex.mask(PEOPLE.index > 357))
    for result in (
        frame.epi.odds_ratio("x", "y"),
        frame.epi.risk_ratio("x", "y", by="sex"),
        frame.epi.logistic("y", ["x", "age"]),
        frame.epi.roc("x", "y"),
        frame.epi.survival("y", time="years", by="sex"),
        frame.epi.balance("x", "age"),
    ):
        assert re.search(r"\b[23]\b(?![.,]\d)", result.epi.methods_text(language=language))
        said = result.epi.methods_text(language=language, suppress=5).replace("1 vs", "")
        assert not re.search(r"(?<![\d.,])[1-4]\b(?![.,]\d)|0[.,]8%", said)


def test_a_suppressed_paragraph_still_describes_what_its_table_hides():
    result = PEOPLE.assign(rare=(PEOPLE.index < 6) * 1).epi.odds_ratio(["rare", "x"], "y")
    said = result.epi.methods_text(suppress=5)
    assert "odds ratios (Woolf limits and Wald test)" in said
    assert "may be inaccurate" in said
    assert "rare" not in said
    assert not re.search(r"\b[57] \(", with_skipped_strata().epi.methods_text(suppress=10))
    with pytest.raises(pe.InputError, match="smallest count"):
        result.epi.methods_text(suppress=1)
