"""Every public call and method, found from the code itself."""

import functools
import inspect
import re
from itertools import product

import pytest

import pandas_epi as pe
from tests.calls import EVERY_CALL, Call, cohort

ANALYSES = {
    name: function
    for name in pe.__all__
    if inspect.isfunction(function := getattr(pe, name))
    and "missing" in inspect.signature(function).parameters
}
MODEL_CALLS = [name for name in vars(pe.Model) if not name.startswith("_")]
CONVERSIONS = pe.convert.__all__
MEASURES = ("odds_ratio", "risk_ratio", "risk_difference", "rate_ratio", "rate_difference")
# In these, `measure` only chooses among rows.
_CHOOSE_ROWS = ("summary", "impact", "adjusted_effect", "survival", "survival_time", "survival_effect")


def setting_of(call, arguments):
    """What else decides the arithmetic: the measure or person-time, strata, and a survey."""
    parameters = inspect.signature(ANALYSES[call]).parameters
    timed = arguments.get("time") is not None and parameters["time"].default is None
    measure = arguments.get("measure") or ("rate_ratio" if timed else "odds_ratio")
    parts = [measure] if "measure" in parameters and call not in _CHOOSE_ROWS else ["time"] * timed
    is_optional = "strata" in parameters and parameters["strata"].default is None
    parts += ["strata"] * (is_optional and arguments.get("strata") is not None)
    return ", ".join(parts + ["survey"] * (arguments.get("survey") is not None))


def _refusal(call, **more):
    frame = cohort(0, 120)
    try:
        call(frame.assign(x=frame.x.clip(0, 1)), **more)
    except pe.InputError as error:
        return str(error)
    return ""


def _choices(call):
    """The methods that work in this setting, of those that the refusal of an unknown one lists."""
    if "method" not in inspect.signature(ANALYSES[call.name]).parameters:
        return [] if _refusal(call) else [""]
    listed = re.findall(r"'(\w+)'", _refusal(call, method="?").partition(" Choose ")[2])
    # In an effect table this only names the model's usual limits.
    listed = [name for name in listed if not (name == "wald" and "model" in listed)]
    one_sided = {name: {"alternative": "less"} for name in listed if name.startswith("isotonic")}
    return [name for name in listed if not _refusal(call, method=name, **one_sided.get(name, {}))]


def _variants(name):
    parameters = inspect.signature(ANALYSES[name]).parameters
    call = next(call for call in EVERY_CALL if call.name == name)
    given = dict(zip(list(parameters)[1:], call.columns, strict=False)) | call.options
    given = {key: value for key, value in given.items() if key not in ("method", "per", "alternative")}
    given |= {"design": "cohort"} if name in ("summary", "impact") else {}
    options = {}
    for keyword, value in (("strata", "g"), ("time", "years"), ("survey", True)):
        if keyword in parameters and parameters[keyword].default is None:
            options[keyword] = [None, value]
    if "measure" in parameters and name not in _CHOOSE_ROWS:
        options["measure"] = [*MEASURES, "standardized_difference", "hazard_ratio", "mean_difference"]
    settings = [dict(zip(options, values, strict=True)) for values in product(*options.values())]
    return [Call(name, (), given | setting) for setting in settings]


@functools.cache
def every_method():
    """For each call and setting, its methods with the default first."""
    found = {(f"Model.{name}", ""): [""] for name in MODEL_CALLS}
    found["Model.test", ""] = ["likelihood_ratio", "wald", "score"]
    found |= {
        (name, ""): [""]
        for name in (
            "compare_models",
            "from_counts",
            "e_value",
            *(f"convert.{each}" for each in CONVERSIONS),
            *(f"plan.{each}" for each in pe.plan.__all__),
        )
    }
    for name in ANALYSES:
        if name in ("split_time", "epidemic_curve"):
            found[name, ""] = [""]
            continue
        for call in _variants(name):
            if choices := _choices(call):
                found[name, setting_of(name, call.options)] = choices
    return found


def methods_of(call):
    """For parametrising a test: each setting's parts, with each of its methods."""
    return [
        pytest.param(setting.split(", "), method, id=f"{setting}-{method}")
        for (name, setting), methods in every_method().items()
        if name == call and "survey" not in setting
        for method in methods
    ]
