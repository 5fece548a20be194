"""An engine's frame whose columns have too many patterns together. Each step of a call groups by its own few."""

import copy
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.data.contents.amounts import read_frequencies
from pandas_epi.data.contents.codes import Floats, Mask
from pandas_epi.data.contents.kinds import Content, Kind, are_many
from pandas_epi.data.contents.levels import Levels
from pandas_epi.data.contents.patterns import Hidden, as_patterns
from pandas_epi.data.engines import grouping
from pandas_epi.data.engines.adapter import Adapter
from pandas_epi.data.engines.glimpse import Glimpse
from pandas_epi.data.engines.stream import Stream
from pandas_epi.data.source import Source
from pandas_epi.data.survey import Survey


class SplitSource(Source):
    """It has no rows of its own. It says what a column holds, and gives a `part` for anything more."""

    def __init__(
        self,
        engine: Adapter,
        glimpse: Glimpse,
        named: list[Hashable],
        sizes: Mapping[str, Hashable],
        survey: Survey | None,
    ) -> None:
        super().__init__(as_patterns({}).reindex(columns=engine.empty().columns), sizes)
        self.engine, self.glimpse, self.named, self._survey = engine, glimpse, named, survey
        self._scores: dict[Hashable, dict[str, float]] = {}
        self._grouped: dict[Hashable, pd.DataFrame] = {}
        self._alone: dict[Hashable, Source] = {}

    def column(self, name: Hashable) -> "pd.Series[Any]":
        raise grouping.too_many_patterns(self.named)

    def levels(self, name: Hashable) -> Levels:
        return self._about(name).levels(name)

    def content(self, name: Hashable) -> Content:
        return (self._first if self.is_measurement(name) else self._about(name)).content(name)

    def has_many_numbers(self, name: Hashable, are_many: Callable[[Floats], bool]) -> bool:
        return self.is_measurement(name) or self._about(name).has_many_numbers(name, are_many)

    def rarely_repeats(self, name: Hashable) -> bool:
        return False

    def gaps(self, name: Hashable) -> Mask:
        return (self._first if self.is_measurement(name) else self._about(name)).gaps(name)

    def with_scores(self, name: Hashable, scores: Floats) -> "Source":
        other = copy.copy(self)
        other._scores = self._scores | {name: dict(zip(self.levels(name).labels, scores, strict=True))}
        other._alone = {each: own for each, own in self._alone.items() if each != name}
        return other

    def without_sizes(self) -> "SplitSource":
        """For declaring a survey, whose ``weights`` are no counts of people."""
        other = copy.copy(self)
        other._sizes = {}
        return other

    def is_measurement(self, name: Hashable) -> bool:
        """Whether the glimpse shows numbers with many values."""
        if name in self._scores or not self.glimpse.is_numeric(name):
            return False
        return self._first.content(name).kind is Kind.NUMBER and self._first.has_many_numbers(name, are_many)

    def is_fine(self, names: Sequence[Hashable]) -> bool:
        """Whether passes over the rows would be quicker than bringing back these columns' patterns."""
        return self.expected_patterns(names) > grouping.MOST_PATTERNS / 10

    def expected_patterns(self, names: Sequence[Hashable]) -> float:
        return self.glimpse.expected_patterns([*names, *self._always])

    def first_numbers(self, name: Hashable) -> Floats:
        numbers = self._first.numbers(name, "The")
        return numbers[~np.isnan(numbers)]

    def part(
        self,
        keys: Iterable[Hashable],
        time: Hashable = None,
        *,
        averaged: Sequence[Hashable] = (),
        coarser: Mapping[Hashable, grouping.Coarsening] | None = None,
        survey: Survey | None = None,
    ) -> Source:
        """The patterns of some columns, with stand-ins for those ``averaged``. See `collect_patterns`."""
        survey, keys = survey or self._survey, list(keys)
        # Fractional weights would otherwise be refused for their number, and not for what they are.
        for role in self._sizes.keys() - {"Survey weights"}:
            read_frequencies(self._first.column(self._sizes[role]), self._sizes[role], role)
        # Of these it only matters whether they are missing.
        lacking = [name for name in self.required if name not in (*keys, *averaged, time)]
        averaged = [*averaged, *filter(self.is_measurement, lacking)]
        keys += [name for name in lacking if name not in averaged]
        keys = list(dict.fromkeys([*keys, *self._always, *(survey.nesting if survey else ())]))
        weights = [survey.weights, *survey.replicates] if survey else []
        if not all(self.glimpse.is_numeric(name) and name not in (*keys, *averaged) for name in weights):
            keys, weights = (
                list(dict.fromkeys([*keys, *(name for name in weights if name not in averaged)])),
                [],
            )
        request = tuple(keys), time, tuple(averaged), tuple(weights)
        frame = None if coarser else self._grouped.get(request)
        if frame is None:
            if self.glimpse.has_too_many([name for name in keys if name not in (coarser or ())]):
                raise grouping.too_many_patterns(keys)
            centres = {name: float(np.median(self.first_numbers(name))) for name in averaged}
            frame = grouping.collect_patterns(
                self.engine, keys, time, centres=centres, weights=weights, coarser=coarser
            )
            grouping.check_keys_unchanged(
                self.engine, frame, (name for name in keys if name not in (coarser or ()))
            )
            if not coarser and len(frame) <= grouping.MOST_PATTERNS / 10:
                self._grouped[request] = frame
        return self.source_of(frame)

    def source_of(self, frame: pd.DataFrame) -> Source:
        source = Source(frame, self._sizes)
        source.required, source.is_one_of_many = self.required, self.is_one_of_many
        for name in self._scores.keys() & set(frame.columns):
            scores = [self._scores[name].get(label, np.nan) for label in source.levels(name).labels]
            source = source.with_scores(name, np.array(scores))
        return source

    def streamed(self, keys: Iterable[Hashable], time: Hashable, averaged: Sequence[Hashable]) -> Source:
        """A part that also leads to the rows behind its stand-ins."""
        keys = list(keys)
        part = self.part(keys, time, averaged=averaged)
        frame = part.frame.copy(deep=False)
        frame[Hidden.ROW] = np.arange(len(frame), dtype=float)
        read = [
            *averaged,
            *(name for name in self.required if name not in keys and self.is_measurement(name)),
        ]
        read += [time] if Hidden.LOG_TIME in frame.columns else []
        read += [self._survey.weights] if self._survey and self._survey.weights not in keys else []
        own = [name for name in frame.columns if not isinstance(name, Hidden) and name not in read]
        part.frame = frame
        repeats = np.asarray(frame[Hidden.REPEATS])
        part.stream = Stream(self.engine, frame[own], repeats, tuple(dict.fromkeys(read)))
        return part

    @property
    def _always(self) -> list[Hashable]:
        return [name for role, name in self._sizes.items() if role != "Survey weights"]

    @cached_property
    def _first(self) -> Source:
        return Source(self.glimpse.frame)

    def _about(self, name: Hashable) -> Source:
        """A column with too many values to list is judged by the glimpse."""
        if name not in self._alone:
            plain = copy.copy(self)
            plain.required = ()
            is_fine = self.is_measurement(name) and self.is_fine([name])
            self._alone[name] = self._first if is_fine else plain.part([name])
        return self._alone[name]
