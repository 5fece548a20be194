"""Each refusal, and what its message says."""

import re

import numpy as np
import pandas as pd
import pytest

import pandas_epi as pe
from tests.helpers import counted, gridded

FRAME = pd.DataFrame(
    {
        "smoker": [1, 0] * 15,
        "ill": [1, 1, 0] * 10,
        "status": [1, 2] * 15,
        "grade": ["mild", "none", "unknown"] * 10,
        "age": range(30),
        "bmi": np.linspace(18, 35, 30),
        "n": 2,
    }
)


def refuses(message, call, *columns, frame=FRAME, error=pe.InputError, **options):
    with pytest.raises(error, match=re.escape(message)):
        getattr(pe, call)(frame, *columns, **options)


def test_errors_are_built_in_types_too():
    assert issubclass(pe.ColumnError, KeyError)
    assert issubclass(pe.LimitError, ValueError)
    with pytest.raises(pe.EpiError) as caught:
        FRAME.epi.odds_ratio("smokr", "ill")
    assert str(caught.value) == "No column 'smokr'. Did you mean 'smoker'?"


def test_missing_columns():
    refuses("The columns are 'smoker', 'ill'", "risk", "zzz", error=KeyError)
    refuses("It is in the index", "risk", "ill", frame=FRAME.set_index("ill"), error=KeyError)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"method": "exakt"},
            "Unknown method 'exakt' for odds_ratio. Did you mean 'exact'? Choose 'wald', 'haldane'",
        ),
        ({"method": "mantel_haenszel"}, "Method 'mantel_haenszel' needs strata="),
        ({"method": "haldane", "strata": "grade"}, "Method 'haldane' does not take strata="),
        ({"reference": 2}, "reference=2 is not a level of 'smoker', which has levels 0 and 1."),
        ({"reference": [0]}, "reference takes one level of 'smoker'"),
        ({"reference": {"smokr": 0}}, "reference has the key 'smokr'"),
        ({"event": "sick"}, "event='sick' is not a level of 'ill'"),
        ({"event": 1, "nonevent": 1}, "Level 1 is both event and nonevent"),
        ({"event": []}, "event is empty"),
        ({"strata": "smoker"}, "Column 'smoker' is given as both exposure and strata"),
        ({"by": "grade", "strata": "grade"}, "both strata and by"),
        ({"by": ["grade", "grade"]}, "Column 'grade' is listed twice in by"),
        ({"weights": FRAME.n}, "weights takes the name of one column, not a Series"),
        (
            {"conf_level": 95},
            "conf_level must be a number between 0 and 1, not 95. For 95%, pass conf_level=0.95.",
        ),
        ({"conf_level": 0.05, "alternative": "less"}, "A one-sided interval needs conf_level above 0.5"),
        ({"conf_level": "0.95"}, "conf_level must be a number"),
        ({"conf_level": np.nan}, "conf_level must be a number"),
        ({"alternative": "two.sided"}, "Did you mean 'two-sided'?"),
        ({"null": 0}, "null must be a finite number above 0, not 0. No effect is null=1."),
        (
            {"correction": True},
            "Method 'wald' has no continuity correction. Leave out correction=True or use method",
        ),
        ({"correction": 0.5}, "correction must be True or False"),
        ({"missing": "keep"}, "Choose 'drop' or 'raise'."),
        ({"trials": "n", "event": 1}, "holds the number of events and has no levels"),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, dict) else "",
)
def test_bad_arguments(options, message):
    refuses(message, "odds_ratio", "smoker", "ill", **options)


def test_ambiguous_events():
    refuses(
        "Outcome 'status' has levels 1 and 2, so the event is ambiguous. Pass event=1 or event=2.",
        "risk",
        "status",
    )
    refuses(
        "'mild', 'none' and 'unknown', so the event is ambiguous. Pass both event= and nonevent=",
        "risk",
        "grade",
    )
    refuses("the non-events are ambiguous. Pass nonevent= as well", "risk", "grade", event="mild")
    refuses("the event is ambiguous. Pass event= as well", "risk", "grade", nonevent="none")


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (-1, "Weights column 'n' has a negative value: -1 in row 4."),
        (np.inf, "has an infinite value"),
        (1.5, "Survey or inverse-probability weights need other variances"),
        ("many", "must hold numbers, but has 'many'"),
        ("1,200", "could mark decimals or thousands"),
        ("1.000", "could mark decimals or thousands"),
        (1e16, "the limit is 1e+15"),
    ],
)
def test_bad_weights(value, message):
    refuses(message, "risk", "ill", frame=FRAME.assign(n=[2] * 4 + [value] + [2] * 25), weights="n")


def test_bad_trials():
    refuses(
        "Outcome 'age' has more events than trials in 'n': 3 in row 3 and 26 more.", "risk", "age", trials="n"
    )
    refuses("Trials column 'bmi' has a fractional value", "risk", "ill", trials="bmi")


@pytest.mark.parametrize("column", [FRAME.age, FRAME.bmi, FRAME.bmi.astype(str).str.replace(".", ",")])
def test_continuous_columns(column):
    frame = FRAME.assign(z=column)
    refuses("Exposure 'z' has 30 distinct values and looks continuous", "odds_ratio", "z", "ill", frame=frame)
    refuses("pd.cut(df['z'], ...)", "crosstab", "smoker", "z", frame=frame)
    refuses("Outcome 'z' has 30 distinct values", "risk", "z", frame=frame)
    assert len(frame.epi.odds_ratio("smoker", "ill", by="z")) == 30
    assert len(frame.astype({"z": "category"}).epi.odds_ratio("z", "ill")) == 29


def test_no_usable_rows():
    refuses("No usable rows: the frame is empty", "risk", "ill", frame=FRAME[:0])
    refuses("every row misses a value, in 'ill' (30 rows)", "risk", "ill", frame=FRAME.assign(ill=None))
    refuses("every row stands for 0 people", "risk", "ill", frame=FRAME.assign(n=0), weights="n")


def test_missing_raise():
    frame = FRAME.assign(ill=FRAME.ill.where(FRAME.age > 0), n=FRAME.n.where(FRAME.age > 1))
    refuses(
        "missing in 'ill' (1 row) and 'n' (2 rows)", "risk", "ill", frame=frame, weights="n", missing="raise"
    )


def test_other_refusals():
    refuses("2 columns are named 'ill'", "risk", "ill", frame=FRAME[["ill", "ill"]])
    refuses("must be a pandas DataFrame, not list", "risk", "ill", frame=[[1, 2], [3, 4]])
    refuses("holds lists", "risk", "ill", frame=FRAME.assign(ill=[[1]] * 30))
    refuses("has only level 2, so there is nothing to compare", "odds_ratio", "n", "ill")
    refuses("exposure is empty", "odds_ratio", [], "ill")
    refuses("strata is empty", "mantel_haenszel", "smoker", "ill", [])
    refuses("Unknown measure 'OR'", "stratified", "smoker", "ill", "grade", measure="OR")
    refuses("Did you mean 'case_control'?", "summary", "smoker", "ill", design="case-control")
    refuses("Unknown values 'percent'", "crosstab", "smoker", "ill", values="percent")
    refuses("null must be a number between -1 and 1", "risk_difference", "smoker", "ill", null=1)


@pytest.mark.filterwarnings("ignore:Column 'grade' has 'unknown'")
def test_association_refusals():
    refuses(
        "needs a 2×2 table, but 'grade' by 'ill' is 3×2", "association_test", "grade", "ill", method="yates"
    )
    refuses("A one-sided test needs a 2×2 table", "association_test", "grade", "ill", alternative="less")
    refuses("event is ambiguous", "association_test", "smoker", "status", alternative="less")
    refuses("belong to method='monte_carlo'", "association_test", "smoker", "ill", fixed="total")
    refuses(
        "draws must be a whole number", "association_test", "smoker", "ill", method="monte_carlo", draws=0
    )


def test_limits_name_another_way():
    options = {"weights": "n", "error": pe.LimitError}
    big = gridded(np.random.default_rng(0).integers(50, 90, (5, 5)))
    refuses("Use method='monte_carlo'", "association_test", "x", "y", frame=big, method="fisher", **options)
    assert big.epi.association_test("x", "y", weights="n", method="monte_carlo").p_value[0] == pytest.approx(
        big.epi.association_test("x", "y", weights="n").p_value[0], abs=0.015
    )
    vast = counted([2 * 10**14] * 4)
    refuses("leave method= out", "odds_ratio", "x", "y", frame=vast, method="exact", **options)
    refuses("Pass fixed='total'", "association_test", "x", "y", frame=vast, method="monte_carlo", **options)
    names = pd.DataFrame({"x": [f"id{n}" for n in range(1001)], "y": 1})
    refuses("has 1,001 levels, and a table takes up to 1,000", "crosstab", "x", "y", frame=names)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([1, 2, 3, 4], "each table must be 2×2"),
        ([[1, 2], [3]], "must hold numbers in rows of two"),
        ([[1, 2], [3, -4]], "has the count -4"),
        ([[1, 2], [3, 0.5]], "has the count 0.5"),
        ([[1, 2], [3, 10**9]], "pass its counts as weights="),
        (pd.crosstab(FRAME.smoker, FRAME.ill), "usually has the unexposed first"),
    ],
)
def test_bad_tables_of_counts(table, message):
    refuses(message, "from_counts", frame=table)
