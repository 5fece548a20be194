"""Layouts of curves, and of the times that sum them up."""

import math
from collections.abc import Sequence

from pandas_epi.report import cells, times
from pandas_epi.report.layouts.estimates import Estimates
from pandas_epi.report.layouts.labels import Label
from pandas_epi.report.rows import Row, varies
from pandas_epi.report.style import Style
from pandas_epi.report.table import Column


class Curve(Estimates):
    """One time is named in the header, and several in a column."""

    def __init__(
        self, rows: list[Row], style: Style, name_exposures: bool = False, wanted: Sequence[str] | None = None
    ) -> None:
        self.has_many_times = varies(rows, "at")
        if self.has_many_times:
            rows = [row.but(at=math.nan, line_time=row.at) for row in rows]
        super().__init__(rows, style, name_exposures, wanted)

    def inner_labels(self) -> list[Label]:
        if not self.has_many_times:
            return []
        style = self.style
        header = times.axis_text(self.first, style)
        return [
            Label(
                "at", header, lambda row: row.line_time, lambda row: times.number_text(row.line_time, style)
            )
        ]

    def count_columns(self) -> list[Column]:
        style = self.style

        def events(row: Row) -> str:
            if self.has_many_times or row.entry_column:
                return cells.count_text(row.cumulative_events, style)
            return self.fraction(row.but(events=row.cumulative_events))

        header = (
            style.say("Events so far")
            if self.has_many_times or self.first.entry_column
            else self.counts_header()
        )
        return [
            self.column("counts", header, events),
            self.column("at_risk", style.say("At risk"), lambda row: cells.count_text(row.at_risk, style)),
        ]


class SurvivalTimes(Estimates):
    def count_columns(self) -> list[Column]:
        return [self.once_a_block(self.column("counts", self.counts_header(), self.fraction), "events")]
