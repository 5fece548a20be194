"""Finds the public calls, and builds their arguments from their signatures. No call is named here."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass

import pandas_epi as pe
from pandas_epi.arguments import Column, Columns, PersonTime, Terms
from tests.options.people import PEOPLE

# Percentiles would differ between the frames that a route compares, so knots are given.
KNOTS = [42, 48, 55]
# What each required parameter is given. A key may name the parameter's type too.
REQUIRED = {
    "exposure": "exposed",
    "exposures": "exposed",
    "position": "dose",
    "outcome": "ill",
    "strata": "band",
    "match": "band",
    "candidates": "smoker",
    "groups": "sex",
    "columns": "level",
    "first": "positive",
    "second": "smoker",
    "test": "positive",
    "truth": "ill",
    ("time", PersonTime): "years",
    ("time", Column): "days",
    "at": 5,
    "standard": {1: 0.5, 2: 0.3, 3: 0.2},
    "population_risk": 0.05,
    "design": "cohort",
    "date": "start",
    "period": "days",
}
# Optional parameters that every case is given, because without them a call has little to do.
USUAL = {
    ("terms", Terms): ["exposed", "dose", "age"],
    ("adjust", Terms): ["dose", "age"],
    "confounders": ["age"],
    "at": [3, 6],
    "draws": 200,
    ("p_values", bool): True,
    # Left to itself, a table may choose the mean for one group and the median for all.
    "summary": "mean",
    "follow_up": [1, 3],
    ("start", Column): "start",
    ("end", Column): "end",
}
# Each of these makes another case of the calls that have its first parameter, with that type if one is given.
MAIN_MODES = {
    "strata": {"strata": "band"},
    "time": {"time": "years"},
    "adjust": {("adjust", Columns): ["dose", "age"]},
    "marker": {"direction": "higher", "test": "level"},
    "medians": {"summary": "median"},
    "categories": {"columns": "dose"},
}
FURTHER_MODES = {
    "three_levels": {"exposure": "dose"},
    "discrete_terms": {"terms": ["band"]},
    "formula": {"formula": "band", "terms": None, "adjust": None},
    "trials": {"trials": "trials", "outcome": "cases"},
    "entry": {"entry": "entered", "time": "days"},
    "competing": {"competing": "died", "time": "days", "outcome": "fate", "event": "ill", "nonevent": "well"},
    "firth": {"firth": True},
    "standardized_trend": {
        "joinpoints": 0,
        "strata": "band",
        "standard": REQUIRED["standard"],
        "time": "years",
    },
    "joinpoints": {"joinpoints": 1},
    "interruption": {"interruption": 4},
    "splines": {"splines": {"age": KNOTS}, "adjust": ["dose", "age"], "terms": ["exposed", "dose", "age"]},
    "robust": {"robust": True, "time": "years"},
    "increment": {"increment": {"age": 10}, "exposures": "age"},
    "overall_tests": {"same_people": True, "exposures": "dose", "p_values": "overall", "adjust": "age"},
}
# The refusal by which a call may say that a mode does not apply to it.
INAPPLICABLE = {"three_levels": "two levels", "method=satterthwaite": "needs cluster="}
# Each choice of these parameters makes a case too. The call itself says what the choices are.
CHOSEN = ("measure", "method", "ties", "target", "values")
# Choices that change how the outcome is read are among the main cases.
MAIN_CHOICES = ("mean_difference", "hazard_ratio")
# What a choice needs beside it, by a pattern that its name matches.
NEEDED_BY_CHOICE = {
    "^rate|^profile": {"time": "years"},
    "^hazard": {"time": "days"},
    "^mean(_difference)?$": {"outcome": "level"},
    "^isotonic": {"alternative": "greater", "time": "years"},
    "^(ordinal|multinomial)$": {"outcome": "grade"},
    "^negative_binomial$": {"outcome": "visits"},
    "^prevalence": {"design": "cross_sectional"},
}


@dataclass(frozen=True)
class Case:
    """A call with all its arguments but the shared options."""

    function: Callable
    arguments: dict
    mode: str = "plain"
    is_main: bool = True

    def takes(self, parameter):
        return parameter in inspect.signature(self.function).parameters

    def type_of(self, parameter):
        return self.function.__annotations__.get(parameter)

    def fits(self, key):
        """Whether it has the parameter that a key of the tables above describes."""
        return self.type_of(key[0]) is key[1] if isinstance(key, tuple) else self.takes(key)

    def varied(self, mode, arguments, is_main):
        taken = {_name(key): value for key, value in arguments.items() if self.fits(key)}
        # A call that needs a time already has the kind that suits it.
        if "time" in self.arguments:
            taken.pop("time", None)
        return Case(self.function, self.arguments | taken, mode, is_main)


def frame_functions():
    """Every public function that takes a frame first, by the name that a user would type."""
    return {
        prefix + name: function
        for prefix, module in (("", pe), ("fit.", pe.fit))
        for name, function in vars(module).items()
        if inspect.isfunction(function)
        and not name.startswith("_")
        and next(iter(inspect.signature(function).parameters), None) == "frame"
    }


def find_calls():
    """Those that analyse people. One that needs no more than its frame takes a result."""
    return {
        name: function
        for name, function in frame_functions().items()
        if _required(function) and function.__annotations__.get("return") not in (pe.Survey, pe.Imputations)
    }


def cases_of(function):
    plain = _plain_case(function)
    cases = [plain]
    for modes, is_main in ((MAIN_MODES, True), (FURTHER_MODES, False)):
        varied = (
            plain.varied(mode, arguments, is_main)
            for mode, arguments in modes.items()
            if plain.fits(next(iter(arguments)))
        )
        cases += [case for case in varied if case.arguments != plain.arguments and _suits(case)]
    for parameter in filter(plain.takes, CHOSEN):
        cases += _choice_cases(plain, parameter)
    return cases


def _suits(case):
    """A curve's exposure has no levels and is a spline already, and what describes a stratum here has few values."""
    # A trend's strata come with a standard, in a mode of their own.
    if case.takes("joinpoints"):
        return case.mode != "strata"
    if case.takes("knots"):
        return case.mode not in ("three_levels", "splines")
    return not (case.mode == "splines" and case.takes("terms") and case.takes("exposure"))


def _name(key):
    return key[0] if isinstance(key, tuple) else key


def _required(function):
    _, *others = inspect.signature(function).parameters.values()
    named = [each for each in others if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    return [each.name for each in named if each.default is each.empty]


def _plain_case(function):
    case = Case(function, {}).varied("plain", USUAL, is_main=True)
    for parameter in _required(function):
        case.arguments[parameter] = _required_value(case, parameter)
    # A call that can't be told its event averages its outcome.
    if case.takes("outcome") and not case.takes("event"):
        case.arguments["outcome"] = "level"
    # A regression that is also a measure needs the same outcome as that does.
    case.arguments.update(_needed_by(function.__name__) if case.takes("terms") else {})
    # Terms that stand beside an exposure describe its strata.
    if case.takes("terms") and case.takes("exposure"):
        case.arguments["terms"] = "band"
    # A curve is along a measurement, and its reference and grid are percentiles too.
    if case.takes("knots"):
        case.arguments.update(exposure="age", knots=KNOTS, reference=50, at=[43, 50, 56])
    # Without `by`, even an empty one, the bands of follow-up are not added up.
    if case.takes("follow_up"):
        case.arguments["by"] = []
    # Some parameters have a default only so that the call can explain why it needs them.
    if needed := re.search(r"needs (\w+)=", _refusal(case)):
        case.arguments[needed[1]] = _required_value(case, needed[1])
    return case


def _required_value(case, parameter):
    for key, value in REQUIRED.items():
        if _name(key) == parameter and case.fits(key):
            return value
    raise LookupError(f"{case.function.__name__}() needs {parameter!r}. Give it a value in REQUIRED.")


def _choice_cases(plain, parameter):
    refusal = _refusal(plain, **{parameter: "?"})
    choices = re.findall(r"'(\w+)'", refusal.partition("Choose")[2])
    assert choices, f"{plain.function.__name__}() lists no choices when it is given {parameter}='?'."
    for choice in choices:
        arguments = {parameter: choice} | _needed_by(choice)
        # No model gives a difference in risks or rates along a curve.
        if not (plain.takes("knots") and re.search("(risk|prevalence|rate)_difference", choice)):
            yield plain.varied(f"{parameter}={choice}", arguments, choice in MAIN_CHOICES)


def _needed_by(choice):
    found = (needed for pattern, needed in NEEDED_BY_CHOICE.items() if re.search(pattern, choice))
    return {name: value for needed in found for name, value in needed.items()}


def _refusal(case, **arguments):
    try:
        case.function(PEOPLE, **case.arguments | arguments)
    except pe.InputError as error:
        return str(error)
    return ""
