"""Layouts of tests, which have no estimate."""

from pandas_epi.report import cells
from pandas_epi.report.layouts.estimates import Estimates
from pandas_epi.report.rows import known
from pandas_epi.report.table import Column


class Tests(Estimates):
    def shows_exposures(self) -> bool:
        return super().shows_exposures() or (bool(self.named) and all(row.is_overall for row in self.rows))

    def count_columns(self) -> list[Column]:
        def both_arms(at_level: float, at_reference: float) -> str:
            return cells.count_text(at_level + (at_reference if known(at_reference) else 0), self.style)

        if all(row.time_column for row in self.rows):
            return [self.column("counts", self.counts_header(), self.fraction)]
        if any(known(row.time) for row in self.rows):
            return [
                self.column(
                    "counts", self.style.say("Events"), lambda row: both_arms(row.events, row.events_ref)
                )
            ]
        return [self.column("counts", "n", lambda row: both_arms(row.total, row.total_ref))]


class CriticalRegion(Estimates):
    def count_columns(self) -> list[Column]:
        style = self.style
        return [
            self.column(
                "counts", style.say("Exposed events"), lambda row: cells.count_text(row.events, style)
            )
        ]
