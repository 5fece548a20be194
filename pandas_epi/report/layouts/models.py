"""Layouts of a model's coefficients, tests and patterns."""

from collections.abc import Hashable
from dataclasses import replace

from pandas_epi.report import cells
from pandas_epi.report.layouts import labels
from pandas_epi.report.layouts.estimates import Estimates
from pandas_epi.report.layouts.labels import Label, Text, of_columns
from pandas_epi.report.layouts.order import with_reference_in_place
from pandas_epi.report.rows import Row, known, varies
from pandas_epi.report.style import capitalized
from pandas_epi.report.table import Column
from pandas_epi.result.families import Family


class _OfModels(Estimates):
    def outer_labels(self) -> list[Label]:
        return self.sample_labels() + self.model_labels()

    def model_labels(self) -> list[Label]:
        style, found = self.style, []
        models = list(dict.fromkeys(row.key("terms", "model") for row in self.rows))

        def number(row: Row) -> str:
            return str(models.index(row.key("terms", "model")) + 1)

        def terms(row: Row) -> str:
            return cells.terms_text(row.model_terms, style) or style.say("None")

        if all(row.term or row.hypothesis in cells.OF_EACH_TERM for row in self.rows):
            if len(models) > 1:
                found.append(Label("model", style.say("Model"), number, number))
            if self.estimates and not self.one_measure and varies(self.rows, "model"):
                found.append(labels.measure(style.say("Measure"), style))
            found.append(labels.subject(style.say("Term"), style))
        elif len(models) > 1 or self.first.family is Family.MODEL_FIT:
            found.append(Label("exposure", style.say("Terms"), of_columns("terms"), terms))
        return found

    def inner_labels(self) -> list[Label]:
        return []

    def lone_labels(self) -> list[Label]:
        return []


class Coefficients(_OfModels):
    has_blocks = True

    def model_labels(self) -> list[Label]:
        style = self.style
        role = Label(
            "role", style.say("Role"), of_columns("role"), lambda row: style.phrase(capitalized(row.role))
        )
        return (
            [role, *super().model_labels()] if any(row.role for row in self.rows) else super().model_labels()
        )

    def inner_labels(self) -> list[Label]:
        level, comparison = (
            make(self.style.say("Level"), self.style) for make in (labels.level, labels.comparison)
        )

        def own(row: Row) -> Label:
            return comparison if row.family is Family.CONTRAST else level

        either = replace(
            level, identity=lambda row: own(row).identity(row), text=lambda row: own(row).text(row)
        )
        return [either] if any(row.level for row in self.rows) else []

    def block_of(self, row: Row) -> Hashable:
        return row.key("reference", "events_ref", "total_ref", "time_ref")

    def block_lines(self, block: list[Row]) -> list[Row]:
        lines = sorted(block, key=lambda row: not row.is_reference)
        # A yes/no number has no reference row of its own.
        if lines[0].has_own_counts and not lines[0].is_reference:
            lines.insert(0, cells.at_reference(lines[0]))
        return with_reference_in_place(lines[0], lines[1:]) if lines[0].is_reference else lines

    def count_columns(self) -> list[Column]:
        def at_level(row: Row) -> str:
            return self.fraction(row) if row.has_own_counts else ""

        def people(name: str) -> Text:
            return lambda row: cells.count_text(getattr(row, name), self.style) if row.has_own_counts else ""

        if self.is_multinomial and not varies(self.rows, "outcome", "event", "nonevent"):
            # Tables side by side print the column that they share once.
            nonevent = self.style.level(self.first.outcome, self.first.nonevent)
            return [
                self.column("counts", "n", people("others"), nonevent),
                self.column("counts", "n", people("events")),
            ]
        return [self.column("counts", self.counts_header(), at_level)]


class ModelTests(_OfModels):
    def model_labels(self) -> list[Label]:
        style = self.style

        def step(row: Row) -> str:
            return f"{style.count(row.step)}. {style.phrase(row.action)}" if row.action else ""

        steps = Label("action", style.say("Step"), of_columns("step"), step)
        return (
            [steps, *super().model_labels()]
            if any(row.action for row in self.rows)
            else super().model_labels()
        )

    def count_columns(self) -> list[Column]:
        return []


class ModelFit(_OfModels):
    def count_columns(self) -> list[Column]:
        style = self.style
        if any(row.hypothesis for row in self.rows):
            return []
        if any(known(row.time) for row in self.rows):
            return [
                self.column("counts", style.say("Events"), lambda row: cells.count_text(row.events, style))
            ]
        return [self.column("counts", "n", lambda row: cells.count_text(row.total, style))]


class Patterns(_OfModels):
    """The covariates' own columns label the lines."""

    def count_columns(self) -> list[Column]:
        if any(row.model == "odds_ratio_regression" for row in self.rows):
            return self.arm_columns()

        def counts(row: Row) -> str:
            return (
                self.fraction(row)
                if self.has_sampled_cases
                else cells.counts_text(row, self.style, with_percent=False)
            )

        return [self.column("counts", self.counts_header(), counts)]
