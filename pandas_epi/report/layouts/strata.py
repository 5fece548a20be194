"""Layouts of an effect within, across and beside other columns."""

from dataclasses import replace
from functools import cached_property

from pandas_epi.names import split_names
from pandas_epi.report import cells
from pandas_epi.report.language.wording import KINDS
from pandas_epi.report.layouts.estimates import Estimates
from pandas_epi.report.layouts.labels import Label, of_columns
from pandas_epi.report.rows import Row
from pandas_epi.report.table import Column


class Stratified(Estimates):
    has_blocks = True

    def block_lines(self, block: list[Row]) -> list[Row]:
        return sorted(block, key=lambda row: (row.kind == "adjusted", row.kind == "crude"))

    def breaks(self) -> set[int]:
        return {at for at, line in enumerate(self.lines) if at and line.kind == "crude"}

    def homogeneity_as_column(self) -> bool:
        return False


class Confounding(Estimates):
    def outer_labels(self) -> list[Label]:
        style = self.style
        candidate = Label(
            "candidate",
            style.say("Candidate"),
            of_columns("candidate"),
            lambda row: style.name(row.candidate),
        )
        return [*super().outer_labels(), candidate]

    def count_columns(self) -> list[Column]:
        return []

    def p_columns(self) -> list[Column]:
        headers = {
            "homogeneity_p_value": self.style.say("Homogeneity"),
            "outcome_p_value": self.style.say("Outcome"),
            "exposure_p_value": self.style.say("Exposure"),
        }
        return [
            replace(self.p_column(name, header, is_expected=True), spanner=self.style.p_header("p"))
            for name, header in headers.items()
        ]

    def homogeneity_as_column(self) -> bool:
        return True


class Interaction(Estimates):
    has_blocks = True

    @cached_property
    def labels(self) -> list[Label]:
        style = self.style
        kind = Label("kind", "", of_columns("kind"), lambda row: style.phrase(KINDS[row.kind]))
        header = f"{style.name(self.first.first)}, {style.name(self.first.second)}"
        level = Label("level", header, of_columns("level", "reference", "measure"), self._level_text)
        return [*self.sample_labels(), kind, level]

    def count_columns(self) -> list[Column]:
        header = self.counts_header()
        return [self.column("counts", header, lambda row: self.fraction(row) if row.kind == "joint" else "")]

    def estimate_title(self) -> str:
        ratios = [row for row in self.rows if row.kind != "interaction"]
        if not ratios or self.one_measure:
            return super().estimate_title()
        return self.style.say("{measure} or estimate", measure=cells.title(ratios[0], self.style))

    def _level_text(self, row: Row) -> str:
        style, columns = self.style, [row.first, row.second]
        if row.kind == "interaction":
            return cells.title(row, style)
        levels, references = split_names(row.level), split_names(row.reference)
        if row.kind == "joint":
            return style.levels(columns, row.level)
        if len(levels) != 2 or len(references) != 2:
            return style.say("{level} vs {reference}", level=row.level, reference=row.reference)
        # The half that both labels share is said once, as what the comparison is within.
        compared = int(levels[0] == references[0])
        return style.say(
            "{column}: {level} vs {reference}, at {within}",
            column=style.name(columns[compared]),
            level=style.level(columns[compared], levels[compared]),
            reference=style.level(columns[compared], references[compared]),
            within=style.level(columns[1 - compared], levels[1 - compared]),
        )


class StandardizedRatio(Estimates):
    def count_columns(self) -> list[Column]:
        return [
            self.column(
                "counts", self.style.say("Observed"), lambda row: cells.count_text(row.events, self.style)
            )
        ]
