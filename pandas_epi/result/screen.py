"""Which of a result's columns a narrow screen shows: those that tell rows apart, then the main numbers."""

from collections.abc import Hashable
from typing import Any

import pandas as pd

from pandas_epi.result.glossary import own_columns

_TELLING = (
    *(
        "period",
        "step",
        "pattern",
        "exposure",
        "variable",
        "term",
        "candidate",
        "outcome",
        "strata",
        "stratum",
    ),
    *("level", "outcome_level", "at", "threshold", "measure", "kind", "hypothesis", "terms", "method"),
    *("period_from", "period_to"),
)
_FIRST = ("estimate", "conf_low", "conf_high", "p_value", "note")
_NEXT = (
    *("period_from", "period_to"),
    *("increment", "interaction_p_value", "overall_p_value", "trend_p_value", "homogeneity_p_value", "level"),
    *(
        "count",
        "percent",
        "events",
        "total",
        "time",
        "mean",
        "sd",
        "median",
        "q1",
        "q3",
        "events_ref",
        "total_ref",
    ),
)
_OF_TABLE_ONE = (
    "count",
    "percent",
    "mean",
    "sd",
    "median",
    "q1",
    "q3",
    "p_value",
    "note",
    "n_missing",
    "standardized_difference",
)
# pandas' own choices for max_columns, in a terminal and in a notebook.
_UNSET = (0, 20)


def columns_that_fit(table: pd.DataFrame, width: int, options: dict[str, Any]) -> list[Hashable]:
    """``options`` are those of ``to_string``. Estimates always show; all do if ``display.max_columns`` is None."""
    most = pd.get_option("display.max_columns")
    if most is None:
        return list(table.columns)
    most = table.shape[1] if most in _UNSET else most

    def fits(names: list[Hashable]) -> bool:
        text = table[[name for name in table.columns if name in names]].to_string(**options)
        return max(map(len, text.splitlines())) <= width

    if table.shape[1] <= most and fits(list(table.columns)):
        return list(table.columns)
    shown = _telling(table)
    if "variable" in table.columns:
        wanted: list[Hashable] = list(_OF_TABLE_ONE)
    else:
        shown += [name for name in _FIRST if name in table.columns]
        wanted = list(_NEXT)
    # Long labels give way to the numbers.
    for room in (30, 22, 16, 12):
        if not fits(shown):
            options["max_colwidth"] = min(room, options["max_colwidth"] or room)
    for name in dict.fromkeys([*wanted, *table.columns]):
        if name in table.columns and name not in shown:
            if len(shown) >= most or not fits([*shown, name]):
                break
            shown.append(name)
    # Half of a fraction would mislead.
    for part, wholes in (("events", {"total", "time"}), ("events_ref", {"total_ref", "time_ref"})):
        if part in shown and wholes & set(table.columns) - set(shown):
            shown.remove(part)
    return [name for name in table.columns if name in shown] or list(table.columns[:1])


def _telling(table: pd.DataFrame) -> list[Hashable]:
    own = own_columns(table.columns)
    found: list[Hashable] = [name for name in table.columns if name not in own]
    for name in (name for name in _TELLING if name in table.columns and name in own):
        before = table[found].astype(str).duplicated().sum() if found else len(table) - 1
        after = table[[*found, name]].astype(str).duplicated().sum()
        if after < before or name in ("exposure", "variable", "term"):
            found.append(name)
    return found
