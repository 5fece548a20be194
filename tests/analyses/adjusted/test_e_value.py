"""E-values, against the bias that they are defined by."""

import io

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from tests.analyses.adjusted.test_adjusted_effect import PEOPLE
from tests.helpers import close, only, same


def result(measure, *numbers):
    return pd.DataFrame([(measure, *numbers)], columns=["measure", "estimate", "conf_low", "conf_high"])


def most_bias(strength):
    """By which a confounder with this risk ratio on both sides can multiply a ratio."""
    return strength**2 / (2 * strength - 1)


@pytest.mark.independent("defining equation", "e_value")
@pytest.mark.parametrize(
    ("measure", "numbers", "rare", "explained"),
    [
        ("risk_ratio", (3.9, 1.8, 8.7), None, (3.9, 1.8)),
        ("rate_ratio", (0.5, 0.3, 0.8), False, (2, 1.25)),
        ("risk_ratio", (1.3, 0.9, 1.9), None, (1.3, 1)),
        ("odds_ratio", (4, 2.25, 7), True, (4, 2.25)),
        ("odds_ratio", (4, 2.25, 7), False, (2, 1.5)),
        ("hazard_ratio", (4, 1, 16), False, (0.75 / (1 - 0.5**0.5), 1)),
    ],
)
def test_the_confounder_just_explains_the_ratio(measure, numbers, rare, explained):
    row = only(result(measure, *numbers).epi.e_value(rare=rare))
    assert (most_bias(row.e_value), most_bias(row.e_value_limit)) == close(explained)
    assert min(row.e_value, row.e_value_limit) >= 1


def test_only_ratios_get_one():
    whole = PEOPLE.epi.adjusted_effect("x", "y", "z")
    assert whole.epi.e_value().e_value.notna().tolist() == [False, False, False, True, False]
    assert "rare=" in whole.epi.e_value().note[4]
    same(whole.epi.e_value().epi.e_value(rare=False), whole.epi.e_value(rare=False))
    assert "e_value" not in whole
    table = PEOPLE.epi.effect_table("x", "y", adjust="z").epi.e_value(rare=False)
    assert table.e_value.notna().tolist() == [False, True, False, True]
    assert f"{table.e_value[3]:.2f}" in pd.read_csv(io.StringIO(table.to_csv())).epi.to_markdown()
    assert "VanderWeele" in table.epi.methods_text(language="pt")


def test_a_zero_ratio_has_one_only_with_limits():
    assert np.isnan(only(result("risk_ratio", 0, np.nan, np.nan).epi.e_value()).e_value)
    row = only(result("risk_ratio", 0, 0, 0.5).epi.e_value())
    assert (row.e_value, most_bias(row.e_value_limit)) == (np.inf, close(2))


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (result("odds_ratio", 2, 1, 4), "Pass rare=True"),
        (result("risk_difference", 0.1, 0, 0.2), "has none"),
        (PEOPLE, "needs a result"),
    ],
)
def test_refusals(frame, message):
    with pytest.raises(pe.InputError, match=message):
        pe.e_value(frame)
