"""Layouts with a line for each level, under a line for the reference."""

from collections.abc import Hashable

from pandas_epi.report import cells
from pandas_epi.report.layouts import labels
from pandas_epi.report.layouts.estimates import Estimates
from pandas_epi.report.layouts.labels import Label
from pandas_epi.report.layouts.order import with_reference_in_place
from pandas_epi.report.rows import Row
from pandas_epi.report.table import Column


class Effects(Estimates):
    """One measure for each exposure level."""

    has_blocks = True

    def inner_labels(self) -> list[Label]:
        return [labels.level(self.level_header(), self.style)]

    def block_of(self, row: Row) -> Hashable:
        return row.key("reference", "events_ref", "total_ref", "time_ref")

    def block_lines(self, block: list[Row]) -> list[Row]:
        # An empty or constant column compares nothing.
        if not (block[0].reference and block[0].level):
            return block
        return with_reference_in_place(cells.at_reference(block[0]), block)

    def count_columns(self) -> list[Column]:
        style = self.style
        if not all(row.has_sampled_cases or row.in_matched_sets or row.nonevent for row in self.rows):
            return [self.column("counts", self.counts_header(), self.fraction)]
        return [
            self.column("counts", style.say("Cases"), lambda row: cells.count_text(row.events, style)),
            self.column("counts", style.say("Controls"), lambda row: cells.count_text(row.others, style)),
        ]


class EffectTable(Estimates):
    """The crude or the adjusted half of a Table 2, which has its own reference rows."""

    has_blocks = True

    def inner_labels(self) -> list[Label]:
        return [labels.level(self.level_header(), self.style)]

    def block_of(self, row: Row) -> Hashable:
        return row.key("reference", "conf_level")

    def block_lines(self, block: list[Row]) -> list[Row]:
        first, *others = sorted(block, key=lambda row: not row.is_reference)
        return with_reference_in_place(first, others) if first.is_reference else block

    def count_columns(self) -> list[Column]:
        return [
            self.column("counts", self.counts_header(), lambda row: self.fraction(row) if row.level else "")
        ]

    def shows_exposures(self) -> bool:
        return True

    def is_headed_adjusted(self, row: Row) -> bool:
        return False
