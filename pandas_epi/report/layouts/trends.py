"""The layout of time trends: a line for each segment, or for each change at an interruption."""

from dataclasses import replace

from pandas_epi.report import cells
from pandas_epi.report.language.trends import span_text
from pandas_epi.report.layouts.estimates import Estimates
from pandas_epi.report.layouts.labels import Label, of_columns
from pandas_epi.report.rows import Row, known
from pandas_epi.report.suppression.hidden import WITHHELD, is_hidden
from pandas_epi.report.table import Column


class Trends(Estimates):
    def inner_labels(self) -> list[Label]:
        def span(row: Row) -> str:
            # Where a joinpoint falls is an estimate too.
            if is_hidden(row.estimate) and row.joinpoint_method in ("search", "bic"):
                return WITHHELD
            return span_text(row, self.style)

        return [Label("period_from", self.style.say("Period"), of_columns("period_from", "period_to"), span)]

    def count_columns(self) -> list[Column]:
        """The events are those of the whole series, so they are left out of a table that has its parts."""
        style = self.style
        is_in_parts = any(row.interruption or row.joinpoint_method for row in self.rows)

        def events(row: Row) -> str:
            return cells.count_text(row.events, style) if known(row.events) else ""

        column = self.column("counts", style.say("Events in all" if is_in_parts else "Events"), events)
        return [replace(self.once_a_block(column, "events"), optional=is_in_parts)]
