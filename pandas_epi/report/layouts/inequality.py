"""The indices of inequality, a line for each."""

from pandas_epi.report.layouts.estimates import Estimates
from pandas_epi.report.rows import Row
from pandas_epi.report.table import Column


class Indices(Estimates):
    def exposure_header(self) -> str:
        return self.style.say("Position")

    def count_columns(self) -> list[Column]:
        """A group's indices are all of the same people, who are described once."""
        measured = [row for row in self.rows if row.model == "linear"]
        style, headers = self.style, [self.counts_header()] if len(measured) < len(self.rows) else []
        if measured:
            headers.append(style.say("Mean (SD); n"))
        mean = self.mean_and_size(measured)

        def text(row: Row) -> str:
            return mean(row) if row.model == "linear" else self.fraction(row)

        return [self.once_a_block(self.column("counts", style.listing(headers, "or"), text))]
