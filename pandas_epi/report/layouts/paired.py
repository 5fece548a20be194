"""Layouts of two columns about the same people."""

from pandas_epi.report import cells
from pandas_epi.report.layouts.estimates import Estimates
from pandas_epi.report.layouts.labels import Label
from pandas_epi.report.table import Column


class Paired(Estimates):
    def lone_labels(self) -> list[Label]:
        return []

    def count_columns(self) -> list[Column]:
        # McNemar's four kinds of pair have columns of their own.
        if any(row.measure == "paired_odds_ratio" for row in self.rows):
            return []
        return [self.column("counts", "n", lambda row: cells.count_text(row.total, self.style))]


class Diagnostic(Estimates):
    def exposure_header(self) -> str:
        return self.style.say("Test")
