"""The layout of a dose-response curve: its counts and tests on a heading, and a few values under it."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property

from pandas_epi.report import cells
from pandas_epi.report.layouts.estimates import Estimates
from pandas_epi.report.layouts.labels import Label, of_columns
from pandas_epi.report.round_values import round_values
from pandas_epi.report.rows import Row
from pandas_epi.report.style import Style
from pandas_epi.report.table import Column

# A curve of more values than the first is a grid for drawing, and up to the second are shown.
_MOST_IN_FULL, _MOST_ROUND = 20, 8
# A value that this percentage of the people have is shown too, round or not.
_COMMON = 20


class DoseResponse(Estimates):
    has_blocks = True

    def __init__(
        self, rows: list[Row], style: Style, name_exposures: bool = False, wanted: Sequence[str] | None = None
    ) -> None:
        super().__init__(_at_few_values(rows), style, name_exposures, wanted)

    @cached_property
    def labels(self) -> list[Label]:
        """The exposure comes just before its values, so that it heads them."""
        return sorted(super().labels, key=lambda label: label.key in ("exposure", "level"))

    def shows_exposures(self) -> bool:
        return True

    def inner_labels(self) -> list[Label]:
        def text(row: Row) -> str:
            return cells.exposure_text(row, row.exposure_value, self.style)

        return [Label("level", self.style.say("Level"), of_columns("exposure_value"), text)]

    def block_of(self, row: Row) -> Hashable:
        return row.key("reference", "conf_level", "splines")

    def block_lines(self, block: list[Row]) -> list[Row]:
        if not any(row.is_reference for row in block):
            first = block[0]
            line = cells.at_reference(first).but(exposure_value=float(first.reference), level="")
            block = [*block, line.but(**{name: getattr(first, name) for name in cells.OF_AN_ARM})]
        return sorted(block, key=lambda row: row.exposure_value)

    def is_headed_adjusted(self, row: Row) -> bool:
        return bool(row.adjusted_for)

    def count_columns(self) -> list[Column]:
        return [self._of_curve(self.column("counts", self.counts_header(), self.fraction))]

    def mean_columns(self, measured: list[Row]) -> list[Column]:
        header = self.style.say("Mean (SD); n")
        return [self._of_curve(self.column("counts", header, self.mean_and_size(measured)))]

    def p_columns(self) -> list[Column]:
        style = self.style
        own = self.column("p_value", style.p_header("p"), lambda row: cells.p_text(row.p_value, row, style))
        tests = {
            "overall_p_value": style.say("p overall"),
            "nonlinearity_p_value": style.say("p for non-linearity"),
        }
        return [
            replace(own, optional=True),
            *(self._of_curve(self.p_column(name, header)) for name, header in tests.items()),
        ]

    def _of_curve(self, column: Column) -> Column:
        """All of a curve's lines have the same value, which goes on their heading."""
        return replace(column, per_block=True)


def _at_few_values(rows: list[Row]) -> list[Row]:
    """The curves of one exposure share their values, so that they can be read across."""
    kept: set[tuple[str, float]] = set()
    for exposure in {row.exposure for row in rows}:
        own = [row for row in rows if row.exposure == exposure]
        values = sorted({row.exposure_value for row in own})
        if len(values) > _MOST_IN_FULL:
            values, references = round_values(values, _MOST_ROUND), {float(row.reference) for row in own}
            # A value right beside the reference would say nothing.
            near = (values[-1] - values[0]) / (len(values) - 1) / 4
            values = [value for value in values if any(abs(value - each) > near for each in references)]
            values += [
                row.exposure_value for row in own if 100 - row.percent_below - row.percent_above >= _COMMON
            ]
        kept |= {(exposure, value) for value in values}
    return [row for row in rows if row.is_reference or (row.exposure, row.exposure_value) in kept]
