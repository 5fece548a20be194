"""The help on keywords that mean the same in every call."""

import inspect
import re
import textwrap
from collections.abc import Collection

_PARAMETERS = {
    "frame": "One row a person, or counts with `weights` or `trials`: a pandas, Polars, PyArrow, DuckDB, Dask\n"
    "or Spark frame. It is never changed.",
    "exposure": "A column, or a list of columns, each analysed on its own complete rows.",
    "outcome": "The outcome column. Booleans, 0/1 and pairs such as yes/no need no `event`.",
    "strata": "The column or columns to adjust for.",
    "by": "The column or columns to repeat the analysis within.",
    "reference": "The exposure's reference level, or a dict of them by column.",
    "event": "The outcome level or levels that count as the event.",
    "nonevent": "The level or levels that count as no event. Other levels are left out and noted.",
    "weights": "A column of whole-number frequencies: one row stands for that many people.",
    "trials": "A column of group sizes. The outcome column then holds the number of events.",
    "time": "A column of person-time: numbers, or timedeltas read as years of 365.25 days. The outcome is\n"
    "then an event flag or a count of events.",
    "entry": "A column of when follow-up starts, on the scale of `time`: for late entry, age as the time scale, or\n"
    "several rows a person. Someone is at risk after their entry, up to and including their time.",
    "competing": "The outcome level or levels that preclude the event, such as death from another cause.",
    "survey": "A design from `survey`, for weighted estimates with its errors, and t limits on its degrees of freedom.",
    "per": "The person-time to state rates per, such as 1000.",
    "design": "The study's design, as in `summary`. A measure that it can't support is refused.",
    "terms": "A column or a list of columns, with a tuple for an interaction. Numbers and booleans enter\n"
    "linearly; other columns get a row for each level.",
    "target": '"everyone", or "exposed": the people at any level but the reference.',
    "formula": 'In place of `terms`, a right-hand side such as "age + log(bmi)". It needs the `formula` extra.',
    "categorical": "The numeric column or columns to treat as categories.",
    "increment": "The amounts that numeric terms' estimates are for, as in ``{'age': 10, 'bmi': 'sd'}``.",
    "splines": "The numeric column or columns to enter as restricted cubic splines with 4 knots; or a dict with a\n"
    "number of knots or a list of them, as in ``{'age': 5, 'bmi': [20, 25, 30]}``.",
    "cluster": "A column of clusters, for robust errors with the factor G/(G − 1). With a list, such as centre and\n"
    "patient, each combination is one cluster. With few or unequal clusters, pass ``method='satterthwaite'``.",
    "correlation": '"exchangeable" or "ar1": the working correlation within each `cluster`, for generalised\n'
    "estimating equations. Limits are then Satterthwaite's, unless ``method='wald'``.",
    "visit": 'For "ar1", the column of each row\'s visit: a number, a date or an ordered label. Visits may be missed.',
    "patterns": "The columns that define the covariate patterns, so that nested models share one saturated\n"
    "model. By default the model's own.",
    "method": "One of the methods above. The first is the default.",
    "conf_level": "The confidence level, between 0 and 1.",
    "alternative": '"two-sided", "less" or "greater". A one-sided test has a one-sided interval.',
    "null": "The value under test. By default, no effect.",
    "correction": "Whether to apply a continuity correction, in methods that have one.",
    "missing": '"drop" leaves out and counts the rows that miss a used column; "raise" refuses them.',
    "scores": 'Numbers for the ordered levels: a mapping, "rank" or "pooled_rank". By default a numeric '
    "column's\nvalues, else 1…k in category order.",
    "draws": "How many data sets to simulate, for the `monte_carlo` method.",
    "seed": "The seed of the simulation. The default is fixed, so results repeat.",
}


_TO_EVENT = {
    "time": "A column of when follow-up ends: numbers, or timedeltas read as years of 365.25 days.",
    "nonevent": "The level or levels that count as censored. Other levels are left out and noted.",
}


def with_parameters(docstring: str, names: Collection[str]) -> str:
    """The docstring with every parameter in order: its own entry where it has one, else the shared one."""
    head, *rest = re.split(r"\n(?=\w[\w ]*\n---+\n)", inspect.cleandoc(docstring))
    own = rest.pop(0) if rest and rest[0].startswith("Parameters\n") else ""
    entries = dict(re.findall(r"^(\w+)\n((?:    .*\n?)+)", own, flags=re.MULTILINE))
    shared = _PARAMETERS | (_TO_EVENT if "entry" in names else {})
    lines = ["Parameters", "----------"]
    for name in names:
        text = entries[name].rstrip() if name in entries else textwrap.indent(shared[name], "    ")
        lines += [name, text]
    return "\n".join([head.rstrip(), "", *lines, "", *rest])
