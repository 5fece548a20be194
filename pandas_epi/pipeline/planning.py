"""Solving a plan for whichever of its effect, size and power is left out."""

import math
import numbers
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.errors import InputError, LimitError, check_choice, listing
from pandas_epi.pipeline.options import check_number, check_probability
from pandas_epi.result import Result
from pandas_epi.result.build import make_result
from pandas_epi.result.families import Family
from pandas_epi.result.note_cells import note_columns
from pandas_epi.stats.field.power import first_reaching

MOST_PLANS = 10_000
_SIZES = np.geomspace(1e-3, 1e15, 37).tolist()
# Fine steps, since with unequal arms power can fall again as a risk nears 1.
_STEPS = np.geomspace(1e-9, 50, 150).tolist()


@dataclass(frozen=True)
class Question:
    """One plan's numbers, by the names of the arguments. ``power_at`` takes an effect and a size."""

    given: dict[str, Any]
    effect: str
    size: str
    power_at: Callable[[float, float], float]
    # A ratio's; a difference has none.
    largest_ratio: float | None = math.inf

    def solved(self, direction: str) -> dict[str, Any]:
        """The size is not yet rounded."""
        given = self.given
        unknown = left_out(given, self.effect, self.size, "power")
        effect, size, power = given[self.effect], given[self.size], given["power"]
        if size is not None:
            check_number(self.size, size, 1, 1e15)
        if power is not None and check_probability("power", power, 0.8) <= given["alpha"]:
            raise InputError(
                f"power={power!r} is no more than alpha, which a study has with no effect at all. Try 0.8."
            )
        if effect == (0 if self.largest_ratio is None else 1):
            raise InputError(
                f"{self.effect}={effect!r} is no effect, which no study can detect. Name the least that matters."
            )

        def reached(effect: float, size: float) -> float:
            return self.power_at(effect, size / given["design_effect"])

        found: float | None
        if unknown == "power":
            found = reached(effect, size)
        elif unknown == self.size:
            found = first_reaching(lambda size: reached(effect, size), power, _SIZES)
        else:
            found = first_reaching(lambda effect: reached(effect, size), power, self._effects(direction))
        if found is None:
            known = self.size if unknown == self.effect else self.effect
            raise InputError(
                f"No {unknown} gives power={power!r} with {known}={given[known]!r}. Change one of the two."
            )
        return given | {
            unknown: found,
            "solved_for": unknown,
            "measure": self.effect.replace("difference", "mean_difference"),
        }

    def _effects(self, direction: str) -> list[float]:
        sign = 1 if check_choice("direction", direction, ("higher", "lower")) == "higher" else -1
        if self.largest_ratio is None:
            return [sign * self.given["sd"] * step for step in _STEPS]
        return [min(math.exp(sign * step), self.largest_ratio * (1 - 1e-12)) for step in _STEPS]


def combinations(**arguments: Any) -> Iterator[dict[str, Any]]:
    """Each combination of the arguments' values, with those that all plans share checked."""
    lists = {
        name: list(value) if pd.api.types.is_list_like(value) else [value]
        for name, value in arguments.items()
    }
    if empty := [name for name, values in lists.items() if not values]:
        raise InputError(f"{empty[0]} is an empty list. Give it a number, or several.")
    if (count := math.prod(map(len, lists.values()))) > MOST_PLANS:
        raise LimitError(f"The lists make {count:,} plans, and the limit is {MOST_PLANS:,}. Shorten them.")
    for values in product(*lists.values()):
        given = dict(zip(lists, values, strict=True))
        for name in given.keys() & {
            "ratio",
            "design_effect",
            "sd",
            "risk_ratio",
            "odds_ratio",
            "hazard_ratio",
        }:
            if given[name] is not None or not name.endswith("_ratio"):
                check_number(name, given[name], 0, math.inf)
        for name, value in given.items():
            reach = 1e6 if name in ("ratio", "design_effect") else 1e15
            if (
                isinstance(value, numbers.Real)
                and value
                and not 1 / reach <= abs(float(value)) <= reach
                and math.isfinite(value)
            ):
                raise InputError(f"{name}={value!r} is beyond what a study can have. Check its units.")
        if "alpha" in given:
            check_probability("alpha", given["alpha"], 0.05)
        yield given


def left_out(given: Mapping[str, Any], *names: str) -> str:
    absent = [name for name in names if given[name] is None]
    if len(absent) != 1:
        seen = f"{listing(absent)} are left out" if absent else "all are given"
        raise InputError(f"Leave out exactly one of {listing(names)}, to have it worked out; {seen}.")
    return absent[0]


def arms_of(n: float, ratio: float) -> tuple[float, float]:
    return n / (1 + ratio), n * ratio / (1 + ratio)


def with_arms(plan: dict[str, Any], n: float) -> dict[str, Any]:
    """Each arm is rounded up. A size that was given stays as it is."""
    total, total_ref = (round_up(each) for each in arms_of(n, plan["ratio"]))
    is_given = plan["solved_for"] != "n" and "n" in plan
    return plan | {
        "total": total,
        "total_ref": total_ref,
        "n": round_up(n) if is_given else total + total_ref,
    }


def round_up(value: float) -> int:
    return math.ceil(value * (1 - 1e-11))


def _columns(plan: dict[str, Any]) -> dict[str, Any]:
    numbers = {name: value for name, value in plan.items() if value is not None and name != "notes"}
    return numbers | note_columns([plan.get("notes", ())]) | {"result_family": Family.PLAN.value}


def as_result(plans: list[dict[str, Any]]) -> Result:
    parts = [(1, _columns(plan)) for plan in plans]
    return make_result(parts, np.arange(len(parts)), {})
