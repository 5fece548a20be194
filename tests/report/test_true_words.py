"""A table says nothing false, however its result was named, sorted or stacked."""

import itertools
import re

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from tests.data.test_untidy_columns import PEOPLE
from tests.helpers import counted


def text(result, **options):
    return " ".join(result.epi.report(**options).to_text().split())


def stub(result):
    return [
        line.split("|")[1].replace("&emsp;", "").strip(" *")
        for line in result.epi.to_markdown().splitlines()[2:]
        if line.startswith("|")
    ]


@pytest.mark.parametrize(
    ("call", "columns"),
    [
        *((name, "xy") for name in ("odds_ratio", "effect_table", "impact", "summary")),
        *((name, "xys") for name in ("mantel_haenszel", "stratified", "matched")),
        ("logistic", "yx"),
    ],
)
def test_cases_and_controls_show_no_risk(call, columns):
    result = getattr(pe, call)(PEOPLE, *columns, design="case_control")
    assert f"{100 * PEOPLE.y[PEOPLE.x == 1].mean():.1f}" not in text(result)
    assert "Events/total" not in text(result)


@pytest.mark.parametrize(
    ("call", "columns"), [("risk_ratio", "xy"), ("poisson", "yx"), ("relative_difference", "xy")]
)
def test_cases_and_controls_give_no_ratio_of_risks(call, columns):
    with pytest.raises(pe.InputError, match=r"case.control"):
        getattr(pe, call)(PEOPLE, *columns, design="case_control")


def test_counts_and_parts_of_follow_up_are_records_and_not_people():
    people = PEOPLE.assign(x=PEOPLE.x.mask(PEOPLE.index < 4))
    assert "People left out for missing values: 4" in text(people.epi.rate_ratio("x", "y", time="years"))
    counted = people.assign(y=people.y * (1 + people.index % 3)).epi.rate_ratio(
        "x", "y", time="years", event="count"
    )
    split = people.assign(age_band="40–49", person_years=people.years).epi.rate_ratio(
        "x", "y", time="person_years"
    )
    for result in (counted, split):
        assert "Records left out for missing values: 4" in text(result)
        assert "People" not in text(result)
        assert "We left out 4 records with" in result.epi.methods_text()


@pytest.mark.parametrize("language", ["en", "pt"])
def test_a_test_is_named_only_where_its_p_value_is_shown(language):
    options = {"adjust": "s", "method": "mantel_haenszel"}
    assert "Cochran" in text(PEOPLE.epi.effect_table("x", "y", **options), language=language)
    hidden = PEOPLE.epi.effect_table("x", "y", **options).drop(columns="p_value")
    assert "Cochran" not in text(hidden, language=language)


def test_an_exposure_adjusted_only_for_itself_says_so():
    assert "Not adjusted" in text(PEOPLE.epi.effect_table(["x", "age"], "y", adjust="age"))


def test_a_slope_says_that_it_is_one():
    assert "s, per 1" in text(PEOPLE.epi.effect_table("s", "y"))


def test_a_stratum_that_moves_the_estimate_without_weight_says_so():
    result = counted((9, 11, 4, 16), (6, 14, 0, 20)).epi.stratified(
        "x", "y", "s", weights="n", measure="risk_ratio"
    )
    assert "has no weight" in text(result)


def test_huge_ratios_are_in_powers_of_ten():
    result = PEOPLE.assign(z=(PEOPLE.x + PEOPLE.s / 9) / 100).epi.logistic("y", "z")
    assert "× 10" in text(result)
    assert not re.search(r"[\d,]{16}", text(result))
    axes = result.epi.plot.forest()
    axes.figure.canvas.draw()
    boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
    assert len(boxes) > 1
    assert not any(left.overlaps(right) for left, right in itertools.pairwise(boxes))


def test_a_ratio_beyond_floating_point_says_so():
    assert "rescale the term" in text(
        PEOPLE.assign(z=(PEOPLE.x + PEOPLE.s / 9) / -1e4).epi.logistic("y", "z")
    )


def test_crossed_categories_have_plain_labels():
    frame = PEOPLE.assign(s=PEOPLE.s.map({0: "u", 1: "v", 2: "w"}), k=np.where(PEOPLE.x, "p", "q"))
    assert "q × u vs p × u" in text(frame.epi.logistic("y", formula="k:s"))


def test_a_sorted_table_keeps_each_exposure_together():
    table = PEOPLE.epi.effect_table(["x", "s"], "y", categorical="s").sort_values("estimate")
    assert stub(table).count("x") == stub(table).count("s") == 1


def test_stacked_tables_of_one_exposure_keep_their_own_rows():
    parts = [PEOPLE.epi.effect_table("x", "y", adjust=each) for each in ("age", "s")]
    found = text(pd.concat(parts))
    for part in parts:
        row = part.iloc[-1]
        assert f"{row.estimate:.2f} ({row.conf_low:.2f}–{row.conf_high:.2f})" in found


def test_a_result_without_its_notes_has_each_reference_once():
    table = PEOPLE.epi.effect_table("x", "y")
    assert stub(table.drop(columns="note")) == stub(table)


def test_likelihood_ratios_have_no_counts():
    lines = PEOPLE.epi.diagnostic_accuracy("x", "y").epi.report().to_text().split("\n\n")[0].splitlines()
    assert ["/" in line for line in lines if "ratio" in line] == [False] * 3


def test_a_word_table_has_at_most_63_columns(tmp_path):
    with pytest.raises(pe.LimitError, match="63"):
        PEOPLE.assign(k=PEOPLE.index % 70).epi.table_one("age", by="k").epi.report().save(
            tmp_path / "wide.docx"
        )


def test_letters_beyond_ascii_in_latex_and_html():
    def table(*words):
        return PEOPLE.assign(s=np.array(words)[PEOPLE.x]).epi.table_one("s").epi.report()

    assert not set("ẵΕλά") & set(table("Đà Nẵng", "Ελλάδα").to_latex())
    word = "نمی\u200cدانم"
    assert word in table("a", word).to_html()
    assert "XeLaTeX" in table("a", word).to_latex()


def test_pandas_float_format_is_honoured():
    result = PEOPLE.epi.odds_ratio("x", "y")[["estimate"]]
    with pd.option_context("display.float_format", "{:.8f}".format):
        assert f"{result.estimate[0]:.8f}" in repr(result)
