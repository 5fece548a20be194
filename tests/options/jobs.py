"""One run of a call: its frame, its arguments and its engine. Each shared option is a change to a job."""

import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from unittest.mock import patch

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa

import pandas_epi as pe
from pandas_epi.arguments import Column, Columns, PersonTime, Terms
from pandas_epi.data.engines import grouping
from tests.options.people import CLUSTERED, PEOPLE, REPLICATED, SIZE, UNCLUSTERED, with_gaps

# A measurement has more values than this, and the other columns together have fewer patterns.
PATTERN_LIMIT = SIZE * 2 // 3
# An engine's rows then come in several batches, of which the last is short.
BATCH_ROWS = 400
ENGINES = {"polars": pl.from_arrow, "duckdb": duckdb.from_arrow}
SURVEYS = {"survey": CLUSTERED, "survey_of_people": UNCLUSTERED, "replicates": REPLICATED}
# Gaps are made after the options that name more columns, so that those columns get gaps too.
OPTIONS = ("by", "weights", *SURVEYS, "cluster", "missing", *ENGINES)
MAIN_OPTIONS = ("by", "weights", "survey", "replicates", "cluster", "missing", "polars")


@dataclass(frozen=True)
class Answer:
    table: pd.DataFrame
    # Its warnings, and the headings of a wide table.
    remarks: tuple


@dataclass(frozen=True)
class Job:
    function: Callable
    arguments: dict
    frame: pd.DataFrame = field(default_factory=lambda: PEOPLE)
    engine: str | None = None
    # The routes to several options ask for the same runs. A job shares this with those made from it.
    answers: dict = field(default_factory=dict)

    def given(self, **arguments):
        """An argument of None is left out."""
        changed = {name: value for name, value in (self.arguments | arguments).items() if value is not None}
        return replace(self, arguments=changed)

    def on(self, frame):
        return replace(self, frame=frame)

    def with_option(self, option):
        if option in ENGINES:
            return replace(self, engine=option)
        if option in SURVEYS:
            return self.given(survey=SURVEYS[option])
        if option == "missing":
            # A missing size is refused, and each column of subgroups is analysed on its own people.
            return self.on(with_gaps(*self.columns_named(but=("weights", "trials", "groups"))))
        return self.given(**{option: {"by": "region", "weights": "n", "cluster": "site"}[option]})

    def columns_named(self, but=()):
        types, names = self.function.__annotations__, re.findall(r"\w+", self.arguments.get("formula", ""))
        for parameter, value in self.arguments.items():
            if parameter not in but and types.get(parameter) in (Column, Columns, PersonTime, Terms):
                names += value if isinstance(value, list) else [value]
        return list(dict.fromkeys(names))

    def answer(self):
        key = id(self.frame), self.engine, repr(sorted(self.arguments.items()))
        if key not in self.answers:
            # Keeping the frame stops another from taking its id.
            self.answers[key] = self.frame, self._run()
        return self.answers[key][1]

    def table(self):
        return self.answer().table

    def _run(self):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", pe.EpiWarning)
            found = self._run_in_engine() if self.engine else self._call(self.frame)
        remarks = sorted(str(each.message) for each in caught)
        remarks += [str(name) for name in found.columns.names if name]
        is_wide = any(found.index.names)
        table = pd.DataFrame(found).rename_axis(columns=None).reset_index(drop=not is_wide)
        return Answer(table, tuple(remarks))

    def _run_in_engine(self):
        with (
            patch.object(grouping, "MOST_PATTERNS", PATTERN_LIMIT),
            patch(f"pandas_epi.data.engines.{self.engine}.BATCH_ROWS", BATCH_ROWS),
        ):
            survey = self.arguments.get("survey")
            # Moving only these columns is quicker, and the call can have no use for another.
            names = dict.fromkeys([*self.columns_named(), *(survey.columns if survey else ())])
            return self._call(
                ENGINES[self.engine](pa.table({name: pa.array(self.frame[name]) for name in names}))
            )

    def _call(self, frame):
        found = self.function(frame, **self.arguments)
        return found.tidy() if isinstance(found, pe.Model) else found
