"""What tables and methods say of ordered outcomes, counts and curves. The people are simulated."""

import re

import numpy as np
import pandas as pd
import pytest

from pandas_epi.report.language.portuguese_notes import NOTES
from pandas_epi.result import notes
from pandas_epi.result.note import TEMPLATES
from pandas_epi.result.note_cells import noted


def simulated(size=400):
    random = np.random.default_rng(5)
    x, age = random.integers(0, 2, size), random.integers(30, 80, size)
    return pd.DataFrame(
        {
            "x": x,
            "z": random.integers(0, 2, size),
            "age": age,
            "year": random.integers(1981, 1994, size),
            "grade": np.digitize(x + random.logistic(size=size), [-0.5, 0.6, 1.9]),
            "visits": random.negative_binomial(1, 0.3 - 0.1 * x),
            "died": (random.random(size) < age / 150) * 1,
        }
    )


PEOPLE = simulated()
LONG_NAMES = PEOPLE.assign(grade=PEOPLE.grade.map("Considerable_deterioration_{}".format))
# Everyone exposed in the first ward has the top grade, and no one unexposed there has.
SEPARATED = PEOPLE.assign(
    ward=np.where(PEOPLE.index < 20, "a", "b"), grade=PEOPLE.grade.mask(PEOPLE.index < 20, 3 * PEOPLE.x)
)


def text(result, **options):
    return " ".join(result.epi.report(**options).to_text().split())


def test_stacked_models_name_their_counts_and_measures():
    ordinal = PEOPLE.epi.ordinal("grade", "x")
    with_counts = text(pd.concat([ordinal, PEOPLE.epi.negative_binomial("visits", "x")]))
    assert "Events" not in with_counts
    assert re.search("grade 1 Odds ratio x .* visits 2 Ratio of means x", with_counts)
    assert "Events/total or n" in text(pd.concat([ordinal, PEOPLE.epi.logistic("died", "x")]))


def test_levels_that_do_not_fit_side_by_side_are_stacked():
    assert text(PEOPLE.epi.multinomial("grade", "x")).count("(95% CI)") == 3
    assert text(LONG_NAMES.epi.multinomial("grade", "x")).count("(95% CI)") == 1


def test_a_nearly_separated_curve_has_no_numbers():
    age = np.arange(20.0, 80.0)
    frame = pd.DataFrame({"age": age, "died": np.isin(age, [55, 57, 58, 61, 66, 67, 70, 74, 77]) * 1})
    curve = frame.epi.dose_response("age", "died")
    others = curve[curve.exposure_value != 49.5]
    assert others[["estimate", "conf_high", "p_value", "overall_p_value"]].isna().all(axis=None)
    assert others.note.str.contains("try fewer with knots=").all()
    assert "can't support this many knots" in text(curve)


def test_a_curves_table_has_the_value_that_most_people_have():
    frame = PEOPLE.assign(nodes=np.where(PEOPLE.index < 190, 0, PEOPLE.index // 11 - 16))
    curve = frame.epi.dose_response("nodes", "died", knots=[0, 4, 12], reference=1)
    assert re.search(r" 0 \d\.\d\d \(\S+\) 1 1.00 \(reference\)", text(curve))


def test_the_test_of_all_terms_names_those_it_leaves_out():
    frame = PEOPLE.assign(rare=(PEOPLE.index < 30) * 1)
    frame["grade"] = frame.grade.mask(frame.rare == 1, 2 + frame.index % 2)
    found = frame.epi.fit.ordinal("grade", ["x", "rare"]).proportional_odds()
    assert "The test of all terms leaves out rare," in found.epi.methods_text()
    last = pd.concat([found.iloc[:-1], noted(found.iloc[-1:], notes.FEW_AT_CUT())])
    assert "This applies to the test of all terms." in last.epi.methods_text()


def test_no_sentence_for_a_manuscript_has_python_in_it():
    sentences = [*(template.without_advice for template in TEMPLATES.values()), *NOTES.values()]
    assert not [each for each in sentences if re.search(r"\w=|\w_\w|\(\)| '", each)]


def test_advice_stays_in_the_result():
    result = PEOPLE.assign(site=PEOPLE.index % 8).epi.logistic("died", "x", cluster="site")
    assert "method='satterthwaite'" in result.note.iloc[-1]
    for saved in (result, result.drop(columns="note_data")):
        for said in (text(saved), saved.epi.methods_text()):
            assert "under 20 clusters, so robust errors may be too small." in said
            assert "satterthwaite" not in said


def test_hidden_cuts_keep_their_model_and_have_one_n():
    frame = PEOPLE.assign(grade=PEOPLE.grade.clip(upper=2).mask(PEOPLE.index < 6, 3))
    said = text(frame.epi.fit.ordinal("grade", "x").proportional_odds(cuts=True), suppress=5)
    assert "Odds ratio: logistic regression" in said
    assert "n = *." in said


def test_a_product_of_flags_has_no_unit():
    said = text(PEOPLE.epi.ordinal("grade", formula="x*z + x:age + age"))
    assert "x × z, per" not in said
    assert "x × age, per 1" in said


def test_knots_share_their_decimals_and_portuguese_has_its_articles():
    curve = PEOPLE.epi.dose_response("age", "died", knots=[34.95, 49, 62.5])
    assert "34.95, 49.00 and 62.50" in text(curve)
    said = curve.epi.methods_text(language="pt")
    assert "Usamos o teste de Wald para a associação global e a não linearidade." in said


@pytest.mark.filterwarnings("ignore::pandas_epi.EpiWarning")
def test_one_separated_subgroup_is_no_second_analysis():
    said = SEPARATED.epi.subgroups("x", "grade", "ward", measure="ordinal").epi.methods_text()
    assert "also estimated" not in said
    assert "Its limits are from the profile likelihood. This applies to ward a." in said
