"""Data as people type it. The table 14/21 against 12/39 has a risk ratio that shows any inversion."""

import datetime
import decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import pandas_epi as pe
from tests.helpers import close, only, same

CLEAN = pe.from_counts([[14, 7], [12, 27]]).rename(columns={"exposure": "x", "outcome": "y"})[["x", "y"]]
RISK_RATIO = (14 / 21) / (12 / 39)


def spelt(column, positives, negatives, dtype=object):
    words = [(negatives, positives)[value] for value in column]
    return pd.Series([spellings[at % len(spellings)] for at, spellings in enumerate(words)], dtype=dtype)


PAIRS = [
    *(
        ([pair.split("/")[0]], [pair.split("/")[1]])
        for pair in [
            "1/0",
            "1.0/0.0",
            "yes/no",
            "Y/N",
            "true/false",
            "T/F",
            "sim/não",
            "SIM/NAO",
            "S/N",
            "sí/no",
            "Si/No",
            "case/control",
            "caso/controle",
            "Caso/Control",
            "positive/negative",
            "Positivo/Negativo",
            "pos/neg",
            "+/-",
            "exposed/unexposed",
            "exposto/não exposto",
            "expuesto/no expuesto",
            "Exposed/Not exposed",
            "dead/alive",
            "morto/vivo",
            "Muerto/Vivo",
            "verdadeiro/falso",
        ]
    ),
    ([True], [False]),
    ([" yes", "YES ", "Yes\u00a0"], ["no", " No", "\ufeffNO"]),
    (["sim", "Sim"], ["não", "nao", "na\u0303o", "NÃO"]),
    (["yes", "Y", "1", True, 1.0], ["no", "n", "0", False]),
    (["1,0"], ["0,0"]),
    ([b"yes"], [b"no"]),
    ([decimal.Decimal(1)], [decimal.Decimal("0.0")]),
]


@pytest.mark.parametrize(("positives", "negatives"), PAIRS, ids=str)
@pytest.mark.parametrize("categorical", [False, True])
def test_pairs_need_no_argument(positives, negatives, categorical):
    frame = pd.DataFrame({name: spelt(CLEAN[name], positives, negatives) for name in "xy"})
    row = only((frame.astype("category") if categorical else frame).epi.risk_ratio("x", "y"))
    assert (row.estimate, row.events, row.total, row.n_missing) == (close(RISK_RATIO), 14, 21, 0)


@pytest.mark.parametrize("dtype", ["bool", "boolean", "bool[pyarrow]"])
def test_booleans(dtype):
    row = only(CLEAN.astype(bool).astype(dtype).epi.risk_ratio("x", "y"))
    assert (row.estimate, row.level, row.reference, row.event) == (close(RISK_RATIO), "True", "False", "True")


TEXT_DTYPES = [object, "str", "string", "category", pd.ArrowDtype(pa.string())]


@pytest.mark.parametrize(
    "dtype", [*TEXT_DTYPES, pd.ArrowDtype(pa.dictionary(pa.int8(), pa.string()))], ids=str
)
def test_dirty_text_gives_the_whole_clean_result(dtype):
    clean = pd.DataFrame({"x": spelt(CLEAN.x, ["café"], ["água"]), "y": spelt(CLEAN.y, ["yes"], ["no"])})
    dirty = pd.DataFrame(
        {
            "x": spelt(CLEAN.x, ["café ", "cafe\u0301"], [" água", "água"]),
            "y": spelt(CLEAN.y, ["Yes", "yes "], ["NO"]),
        }
    )
    same(dirty.astype(dtype).epi.risk_ratio("x", "y"), clean.epi.risk_ratio("x", "y"))


@pytest.mark.parametrize("blank", ["", "  ", None, np.nan, pd.NA])
def test_blank_text_is_missing(blank):
    frame = CLEAN.assign(y=spelt(CLEAN.y, ["yes"], ["no"]))
    frame = pd.concat([frame, pd.DataFrame({"x": [1, 0], "y": pd.Series([blank] * 2, dtype=object)})])
    row = only(frame.epi.risk_ratio("x", "y"))
    assert (row.estimate, row.n_missing) == (close(RISK_RATIO), 2)


def test_nan_inside_an_arrow_column_is_missing():
    y = pd.arrays.ArrowExtensionArray(pa.array([1.0, 0.0, 0.0, float("nan"), None]))
    row = only(pd.DataFrame({"y": y}).epi.risk("y"))
    assert (row.events, row.total, row.n_missing) == (1, 3, 2)


@pytest.mark.parametrize(
    "labels", [("M", "F"), (1, 2), ("1", "2"), ("case", "no"), ("F", "F"), ("y", "f"), ("yes", "unknown")]
)
def test_other_outcomes_need_an_event(labels):
    frame = CLEAN.assign(y=spelt(CLEAN.y, labels[:1], labels[1:]))
    with pytest.raises(pe.InputError, match="event is ambiguous"):
        frame.epi.risk_ratio("x", "y")
    if labels[0] != labels[1]:
        assert only(frame.epi.risk_ratio("x", "y", event=labels[0])).estimate == close(RISK_RATIO)
        assert only(frame.epi.risk_ratio("x", "y", nonevent=labels[1])).estimate == close(RISK_RATIO)


@pytest.mark.parametrize(
    "labels", [["y", "n", "s"], ["yes", "no", "s"], ["positive", "negative", "-"], [0, 1, 9]]
)
def test_a_third_level_is_never_taken_for_a_spelling(labels):
    with pytest.raises(pe.InputError, match="nonevent="):
        pd.DataFrame({"y": labels}).epi.risk("y")


def test_other_outcome_levels_are_left_out_and_noted():
    frame = CLEAN.assign(y=spelt(CLEAN.y, ["Yes", "yes"], ["no", "NO"]))
    frame = pd.concat([frame, pd.DataFrame({"x": [1, 1, 0], "y": "unknown"})])
    row = only(frame.epi.risk_ratio("x", "y", event="yes", nonevent="No"))
    assert (row.estimate, row.n_missing) == (close(RISK_RATIO), 0)
    assert row.note == "People left out because the outcome is unknown: 3."


def test_several_levels_can_be_the_event():
    frame = CLEAN.assign(y=spelt(CLEAN.y, [2, 3], [0, 1], int))
    row = only(frame.epi.risk_ratio("x", "y", event=[2, 3], nonevent=(0, 1)))
    assert (row.estimate, row.event) == (close(RISK_RATIO), "2 or 3")


def test_an_argument_may_use_any_spelling_and_may_reverse_a_pair():
    assert only(CLEAN.epi.risk_ratio("x", "y", event=True, reference="0")).estimate == close(RISK_RATIO)
    assert only(CLEAN.epi.risk_ratio("x", "y", event=0)).estimate == close((7 / 21) / (27 / 39))


@pytest.mark.parametrize(("value", "event"), [(0, "1"), ("no", "yes"), ("No", "Yes"), (False, "True")])
def test_an_outcome_without_events_is_valid(value, event):
    row = only(pd.DataFrame({"y": [value] * 9}).epi.risk("y"))
    assert (row.estimate, row.total, row.event) == (0, 9, event)


@pytest.mark.parametrize(
    ("column", "reference"),
    [
        (["case", "control"], "control"),
        (pd.Categorical(["yes", "no"], ["yes", "no"], ordered=True), "no"),
        (pd.Categorical(["high", "none", "low"], ["unused", "low", "high", "none"], ordered=True), "low"),
        (["drug", "Placebo"], "Placebo"),
        (["current", "former", "never"], "never"),
        (["maybe", "no", "yes"], "no"),
        (pd.Categorical(["a", "b"], ["unused", "b", "a"]), "b"),
        (["M", "F"], "F"),
        (["S", "N", "I"], "N"),
        (["10", "9", "11"], "9"),
        (["18_24", "9_12"], "9_12"),
        ([2.5, 0.5], "0.5"),
        (np.array([0.2, 0.1], dtype="float32"), "0.1"),
        (pd.cut([45, 5], [0, 9, 100], right=False), "[0, 9)"),
        (pd.to_datetime(["2021-03-01", "2020-01-05"]), "2020-01-05"),
        ([datetime.date(2021, 3, 1), datetime.date(2020, 1, 5)], "2020-01-05"),
    ],
    ids=str,
)
def test_default_reference(column, reference):
    result = pd.DataFrame({"x": column, "y": 1}).epi.risk_difference("x", "y")
    assert set(result.reference) == {reference}
    assert len(result) == len(column) - 1


def test_levels_are_settled_before_groups_split_them():
    frame = pd.DataFrame({"x": list("abcbc"), "y": [1, 0, 1, 1, 0], "g": [1, 1, 1, 2, 2]})
    result = frame.epi.risk_difference("x", "y", by="g")
    assert result.reference.tolist() == ["a"] * 4
    assert result.estimate.isna().tolist() == [False, False, True, True]
    assert "groups is empty" in result.note[2]


def test_labels_that_differ_in_case_stay_apart_with_a_warning_at_the_callers_line():
    frame = pd.DataFrame({"x": ["Aa", "AA", "aa"], "y": [1, 0, 1]})
    with pytest.warns(pe.EpiWarning, match="'AA' and 'Aa' and 'aa'") as caught:
        result = frame.pipe(pe.risk_difference, "x", "y")
    assert result.level.tolist() == ["Aa", "aa"]
    assert [warning.filename for warning in caught] == [__file__]


def test_categoricals_keep_their_labels_and_order():
    x = pd.Categorical(["z ", "m", "a"], ["z ", "m", "unused", "a"])
    result = pd.DataFrame({"x": x, "y": [1, 0, 1]}).epi.risk_difference("x", "y", reference="m")
    assert result.level.tolist() == ["z ", "a"]


def test_levels_with_no_weight_do_not_count():
    frame = CLEAN.assign(n=1)
    padded = pd.concat([frame, pd.DataFrame({"x": [-1], "y": [9], "n": [0]})])
    same(padded.epi.risk_ratio("x", "y", weights="n"), CLEAN.epi.risk_ratio("x", "y"))


@pytest.mark.parametrize("weights", [["3", " 2 "], ["3,0", "2,0"], [0.1 * 30, 2.0], pd.Categorical([3, 2])])
def test_weights_as_people_store_them(weights):
    row = only(pd.DataFrame({"y": [1, 0], "n": weights}).epi.risk("y", weights="n"))
    assert (row.events, row.total) == (3, 5)


def test_rows_without_a_size_or_a_count_are_counted_as_missing():
    frame = pd.DataFrame({"y": [3, None, 1], "n": [10, 20, None], "w": [2, 1, 1]})
    row = only(frame.epi.risk("y", trials="n", weights="w"))
    assert (row.events, row.total, row.n_missing) == (6, 20, 21)


@pytest.mark.parametrize(
    "names", [(0, 1), (("a", "x"), ("a", "y")), (pd.Timestamp("2020"), 2.5), ("x y", "ß")], ids=str
)
def test_any_column_label(names):
    frame = CLEAN.set_axis(pd.Index(names), axis=1)
    assert only(frame.epi.risk_ratio(*names)).estimate == close(RISK_RATIO)
    assert frame.epi.risk(names[1], by=names[0])[names[0]].tolist() == [0, 1]


@pytest.mark.parametrize(
    "groups",
    [
        pd.Categorical(["b", "a"], ["b", "a", "c"], ordered=True),
        pd.array([1, 2], dtype="Int8"),
        np.array([1, 2], dtype="int16"),
        [False, True],
        pd.array(["a", "b"], dtype="string"),
        pd.to_datetime(["2020-01-01", "2021-01-01"], utc=True),
        pd.period_range("2020", periods=2, freq="Y"),
    ],
    ids=str,
)
def test_by_columns_keep_their_dtype(groups):
    frame = pd.DataFrame({"g": groups, "y": [1, 0]})
    pd.testing.assert_series_equal(frame.epi.risk("y", by="g").g, frame.g)


def test_by_columns_give_way_to_result_columns():
    frame = CLEAN.assign(level="a", by_level="b")
    assert frame.epi.risk_ratio("x", "y", by=["level", "by_level"]).columns[:2].tolist() == [
        "by_by_level",
        "by_level",
    ]


def test_people_without_a_group_and_groups_without_people_are_reported():
    frame = pd.DataFrame({"y": [1, 0, None, 1, 1], "g": ["a", "a", "b", None, ""]})
    result = frame.epi.risk("y", by="g")
    assert (result.total.tolist(), result.n_missing.tolist()) == ([2, 0], [0, 1])
    assert result.note[0] == "People in no group because g is missing: 2."
    assert result.note[1].startswith("Not estimable: no one has complete data.")
