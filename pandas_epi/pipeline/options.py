"""Checks on the keywords that say how to estimate and test."""

import math
import numbers
from collections.abc import Collection, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pandas_epi.data.columns import column_list
from pandas_epi.data.study import Study
from pandas_epi.errors import InputError, LimitError, check_choice, listing
from pandas_epi.result import notes
from pandas_epi.result.note import Note
from pandas_epi.stats.inference import Inference

DEFAULT_DRAWS = 10_000
DEFAULT_SEED = 0
MOST_DRAWS = 10_000_000


@dataclass(frozen=True)
class Simulation:
    draws: int = DEFAULT_DRAWS
    seed: int = DEFAULT_SEED
    fixed: str = "both"
    statistic: str = "pearson"

    @property
    def note(self) -> Note:
        return notes.SIMULATED(draws=self.draws, fixed=self.fixed)


def check_inference(
    conf_level: object = 0.95,
    alternative: object = "two-sided",
    null: float = np.nan,
    correction: object = False,
) -> Inference:
    inference = Inference(
        check_probability("conf_level", conf_level, 0.95),
        check_choice("alternative", alternative, ("two-sided", "less", "greater")),
        null,
        check_flag("correction", correction),
    )
    if inference.tail >= 0.5:
        raise InputError(
            f"A one-sided interval needs conf_level above 0.5, not {conf_level!r}. For 95%, pass 0.95."
        )
    return inference


def check_tested(
    conf_level: object,
    alternative: object,
    null: object,
    default: float,
    low: float = -math.inf,
    high: float = math.inf,
) -> Inference:
    """For a ``null`` between two bounds. A ``default`` of NaN means no test unless one is given."""
    return check_inference(
        conf_level, alternative, default if null is None else check_number("null", null, low, high)
    )


def check_number(argument: str, value: object, low: float, high: float, advice: str = "") -> float:
    """A number strictly between two bounds."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and low < float(value) < high:
        return float(value)
    if math.isinf(high):
        wanted = "a finite number" + ("" if math.isinf(low) else f" above {low:g}")
    else:
        wanted = f"a number between {low:g} and {high:g}"
    raise InputError(f"{argument} must be {wanted}, not {value!r}.{advice}")


def check_probability(argument: str, value: object, example: float) -> float:
    is_percent = isinstance(value, numbers.Real) and 1 < float(value) < 100
    suggestion = float(value) / 100 if is_percent else example  # type: ignore[arg-type]
    advice = f" For {suggestion * 100:g}%, pass {argument}={suggestion:g}."
    return check_number(argument, value, 0, 1, advice)


def choose_some(argument: str, given: object, choices: Collection[str]) -> list[str]:
    """One choice or a list of them."""
    listed = list(given) if isinstance(given, (list, tuple)) and given else [given]
    return [check_choice(argument, each, choices) for each in listed]


def check_flag(argument: str, value: object) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise InputError(f"{argument} must be True or False, not {value!r}.")
    return bool(value)


def check_whole(argument: str, value: object, least: int) -> int:
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = float(value)
        if number >= least and number.is_integer():
            return int(value)  # type: ignore[call-overload]
    raise InputError(f"{argument} must be a whole number of at least {least}, not {value!r}.")


def check_simulation(draws: object, seed: object) -> Simulation:
    count = check_whole("draws", draws, 1)
    if count > MOST_DRAWS:
        raise LimitError(f"draws={count:,} is over the limit of {MOST_DRAWS:,}. Pass fewer draws.")
    return Simulation(count, check_whole("seed", seed, 0))


def check_correction(inference: Inference, method: str, correcting: Collection[str]) -> None:
    if inference.correction and method not in correcting:
        others = f" or use method {listing(map(repr, correcting), 'or')}" if correcting else ""
        raise InputError(
            f"Method {method!r} has no continuity correction. Leave out correction=True{others}."
        )


def check_categorical(study: Study, categorical: Any, columns: list[Hashable], among: str) -> list[Hashable]:
    names = column_list(study.frame, categorical)
    if stray := [name for name in names if name not in columns]:
        raise InputError(f"categorical names {stray[0]!r}, which is not among {among}. Add it to them.")
    return names
