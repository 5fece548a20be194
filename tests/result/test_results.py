"""The accessor, the Result type and its display."""

import inspect
import pickle

import pandas as pd
import pytest

import pandas_epi as pe
from pandas_epi.accessor import EpiAccessor
from tests.calls import cohort
from tests.helpers import same

TRIAL = pe.datasets.tolbutamide()
METHODS = [name for name in dir(EpiAccessor) if inspect.isfunction(getattr(pe, name, None))]


@pytest.mark.parametrize("name", METHODS)
def test_each_method_is_its_function_bound(name):
    method, function = getattr(TRIAL.epi, name), getattr(pe, name)
    assert method.__func__ is function
    assert list(inspect.signature(method).parameters) == list(inspect.signature(function).parameters)[1:]


def test_every_function_of_a_frame_is_a_method():
    functions = [name for name in pe.__all__ if inspect.isfunction(getattr(pe, name))]
    assert [
        name for name in functions if "frame" in inspect.signature(getattr(pe, name)).parameters
    ] == METHODS


def test_help_covers_own_and_shared_keywords():
    assert '\nmeasure\n    "odds_ratio"' in pe.stratified.__doc__
    assert "\nweights\n    A column of whole-number frequencies" in pe.stratified.__doc__


def test_results_hold_no_state_and_survive_handling(tmp_path):
    result = TRIAL.epi.stratified("treatment", "died", "age_group")
    assert result.attrs == {}
    assert isinstance(pd.concat([result, result]).query("kind == 'crude'"), pe.Result)
    same(pickle.loads(pickle.dumps(result)), result)
    result.to_parquet(tmp_path / "result.parquet")
    same(pd.read_parquet(tmp_path / "result.parquet"), result)


def test_display_lists_constants_once_and_hides_no_estimate(monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    result = cohort(0).epi.mantel_haenszel("x", "y", "s", by="g")
    with pd.option_context("display.max_columns", 3, "display.width", 40):
        shown = [repr(result), result._repr_html_()]
    for text in shown:
        assert "..." not in text
        assert text.count("mantel_haenszel") == 1
        assert "reference: 0" in text
        assert all(
            f"{value:.4g}" in text for value in result[["estimate", "conf_low", "conf_high"]].to_numpy().flat
        )


def test_display_numbers_the_notes_and_shortens_long_results():
    text = repr(
        pe.from_counts([[[0, 25], [6, 19]], [[14, 7], [12, 27]]]).epi.odds_ratio(
            "exposure", "outcome", by="stratum"
        )
    )
    assert text.count("[1]") == 2
    assert "[1] A zero cell" in text
    assert len(repr(cohort(0).reset_index().epi.risk("y", by="index")).splitlines()) < 40


def test_display_escapes_html():
    shown = pd.DataFrame({"<b>": ["<i>", "<u>"], "y": [1, 0]}).epi.risk_difference("<b>", "y")._repr_html_()
    assert not any(tag in shown for tag in ("<b>", "<i>", "<u>"))


def test_reshaped_results_still_display():
    result = TRIAL.epi.stratified("treatment", "died", "age_group")
    for frame, text in (
        (result.T, "homogeneity_p_value"),
        (result.describe(), "mean"),
        (result[:0], "Empty"),
        (result[["method"]], "wald"),
        (result[["outcome"]], "died"),
        (result.set_index("kind"), "adjusted"),
        (result.isna(), "True"),
        (result.groupby("kind")[["estimate"]].agg(["min", "max"]), "max"),
        (pd.concat([result.iloc[:, :2]] * 2, axis=1), "tolbutamide"),
    ):
        assert text in repr(frame)
        assert "<table" in frame._repr_html_()
