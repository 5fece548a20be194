"""Released names stay. In surface.json a line may gain a keyword or a column, but never lose or change one."""

import inspect
import json

import pandas_epi as pe
from tests import surface
from tests.validation.methods import ANALYSES


def test_signatures_and_result_columns_are_as_pinned():
    assert surface.surface() == json.loads(surface.PINNED.read_text(encoding="utf-8"))


def test_every_analysis_has_its_columns_pinned():
    pinned = {
        name.split()[2].split("-")[0]
        for name in json.loads(surface.PINNED.read_text(encoding="utf-8"))
        if name.startswith("columns of")
    }
    assert set(ANALYSES) - pinned == {"crosstab"}


def test_a_shared_keyword_has_one_default_and_is_never_positional():
    shared = {
        "conf_level": 0.95,
        "alternative": "two-sided",
        "correction": False,
        "missing": "drop",
        "per": 1,
    }
    shared |= dict.fromkeys(["by", "reference", "event", "nonevent", "weights", "trials", "method"])
    for name, function in ANALYSES.items():
        parameters = inspect.signature(function).parameters
        assert {"by", "weights", "missing"} <= set(parameters), name
        for keyword in set(shared) & set(parameters):
            assert parameters[keyword].kind is inspect.Parameter.KEYWORD_ONLY, name
            assert parameters[keyword].default == shared[keyword], name


def test_the_accessor_binds_every_function_of_a_frame():
    frame = pe.datasets.tea()
    for name, function in surface.functions().items():
        if next(iter(inspect.signature(function).parameters), "") == "frame":
            bound = frame.epi
            for part in name.split("."):
                bound = getattr(bound, part)
            assert bound.__func__ is function
