"""Which columns a call reads, so that another engine can group by them before the call runs."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from pandas_epi.data.columns import column_list, get_column
from pandas_epi.data.design.formula import formula_columns
from pandas_epi.data.design.terms import parse_terms
from pandas_epi.data.engines import collect_patterns

_COLUMNS = (
    *(
        "exposure",
        "exposures",
        "outcome",
        "strata",
        "match",
        "by",
        "weights",
        "trials",
        "cluster",
        "patterns",
    ),
    *("first", "second", "test", "truth", "candidates", "adjust", "columns"),
)
_TERMS = ("terms", "confounders", "modifiers")


def patterns_for(arguments: Mapping[str, Any]) -> pd.DataFrame:
    def choose(empty: pd.DataFrame) -> list[Hashable]:
        named = [(role, name) for role in _COLUMNS for name in column_list(empty, arguments.get(role))]
        for role in _TERMS:
            named += [(role, name) for term in parse_terms(empty, arguments.get(role), role) for name in term]
        if arguments.get("formula") is not None:
            named += [("formula", name) for name in formula_columns(arguments["formula"])]
        if arguments.get("time") is not None:
            get_column(empty, arguments["time"], "time")
        for role, name in named or [("column", None)]:
            get_column(empty, name, role)
        return [name for _, name in named]

    return collect_patterns(arguments["frame"], choose, arguments.get("time"))
