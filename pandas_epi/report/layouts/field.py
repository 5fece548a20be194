"""Layouts of subgroups, markers, epidemic curves and plans."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from pandas_epi.errors import warn
from pandas_epi.report import cells
from pandas_epi.report.language import plans
from pandas_epi.report.language.sentences import weeks_sentence
from pandas_epi.report.layouts import labels
from pandas_epi.report.layouts.estimates import Estimates
from pandas_epi.report.layouts.footnotes import Footnotes
from pandas_epi.report.layouts.labels import Label, of_columns
from pandas_epi.report.rows import Row, distinct, known, original_name, varies
from pandas_epi.report.style import Style, capitalized
from pandas_epi.report.table import Cell, Column, Table, label_column
from pandas_epi.report.thresholds import cut_text
from pandas_epi.result import notes


class Subgroups(Estimates):
    """Each column's levels under its heading. Several arms each get the whole table."""

    @cached_property
    def labels(self) -> list[Label]:
        style, found = self.style, self.sample_labels()
        if varies(self.rows, "exposure", "level", "reference"):
            found.append(replace(labels.comparison(self.level_header(), style), key="comparison"))
        if not self.one_measure:
            found.append(labels.measure(style.say("Measure"), style))

        def heading(row: Row) -> str:
            return ", ".join(style.names(row.strata)) or style.say("Overall")

        factor = Label("exposure", style.say("Subgroup"), of_columns("strata"), heading)
        return [
            *found,
            factor,
            Label("level", "", of_columns("stratum"), self._stratum),
        ]

    def _stratum(self, row: Row) -> str:
        if row.kind == "subgroup" and not row.stratum:
            warn(
                f"A subgroup of {row.strata} has lost its name, as 'None' and 'NA' do in read_csv. Read the file "
                "with keep_default_na=False, na_values=['']."
            )
            return "?"
        return self.style.levels(row.strata_names, row.stratum) if row.stratum else ""

    @cached_property
    def lines(self) -> list[Row]:
        blocks: dict[object, list[Row]] = {}
        for row in self.rows:
            blocks.setdefault(tuple(label.identity(row) for label in self.labels[:-2]), []).append(row)
        return [row for block in blocks.values() for row in block]

    def labelled(self) -> set[str]:
        own = {label.key for label in self.labels}
        return own if "comparison" in own else own - {"level"}

    def table(self) -> Table:
        return replace(super().table(), stub=self.style.say("Subgroup"))

    def count_columns(self) -> list[Column]:
        return self.arm_columns() if self.first.level else []

    def mean_columns(self, measured: list[Row]) -> list[Column]:
        header = self.style.say("Mean (SD); n")
        return self.arm_columns(self.mean_and_size(measured), header) if self.first.level else []

    def p_columns(self) -> list[Column]:
        style = self.style
        interaction = self.column(
            "interaction_p_value",
            style.p_header(style.say("p for interaction")),
            lambda row: cells.p_text(row.interaction_p_value, row, style, is_expected=row.kind == "subgroup"),
        )
        return [
            *(replace(each, optional=True) for each in super().p_columns()),
            replace(interaction, per_block=True),
        ]

    def missing_as_column(self) -> bool:
        return True

    def missing_column(self) -> Column:
        return self.column(
            "n_missing", self.style.say("Missing"), lambda row: self.style.count(row.n_missing)
        )

    def is_headed_adjusted(self, row: Row) -> bool:
        return bool(row.adjusted_for) or row.notes.has(notes.CONSTANT_IN_SUBGROUP)


class Markers(Estimates):
    """Areas with their best thresholds, or every threshold of a curve."""

    def outer_labels(self) -> list[Label]:
        style = self.style

        def name(row: Row) -> str:
            if not row.reference:
                return style.name(row.exposure)
            return style.say(
                "{level} vs {reference}", level=style.name(row.exposure), reference=style.name(row.reference)
            )

        return [
            *self.sample_labels(),
            Label("test", style.say("Test"), of_columns("exposure", "reference"), name),
        ]

    def estimate_title(self) -> str:
        return super().estimate_title() if self.one_measure else self.style.say("Area, or difference in area")

    def inner_labels(self) -> list[Label]:
        is_curve = not self.estimates
        return (
            [Label("threshold", self.style.say("Positive if"), of_columns("threshold"), self._cut)]
            if is_curve
            else []
        )

    def count_columns(self) -> list[Column]:
        header = self.style.say("Cases/total")
        return (
            [self.column("counts", header, lambda row: cells.counts_text(row, self.style, False))]
            if self.estimates
            else []
        )

    def p_columns(self) -> list[Column]:
        style = self.style

        def percent(name: str) -> Callable[[Row], str]:
            return lambda row: (
                style.number(100 * getattr(row, name), 1, [0, 100]) if known(getattr(row, name)) else ""
            )

        youden = self.column(
            "youden",
            style.say("Youden index"),
            lambda row: style.number(row.youden, 2) if known(row.youden) else "",
        )
        return [
            *super().p_columns(),
            *([self.column("threshold", style.say("Positive if"), self._cut)] if self.estimates else []),
            self.column("sensitivity", f"{style.say('Sensitivity')}, %", percent("sensitivity")),
            self.column("specificity", f"{style.say('Specificity')}, %", percent("specificity")),
            replace(youden, optional=bool(self.estimates)),
        ]

    def _cut(self, row: Row) -> str:
        if not known(row.threshold):
            return ""
        return cut_text(row, self._next_thresholds.get(row, math.nan), self.style)

    @cached_property
    def _next_thresholds(self) -> dict[Row, float]:
        """On a curve, the nearest value of the marker that each threshold counts as negative."""
        curves: dict[tuple[str, ...], list[Row]] = {}
        for row in self.rows:
            if row.is_test and known(row.threshold):
                curves.setdefault(row.key(*row.groups, "exposure", "outcome"), []).append(row)
        found: dict[Row, float] = {}
        for own in curves.values():
            own.sort(key=lambda row: row.threshold, reverse=own[0].marker_direction == "higher")
            found |= {row: following.threshold for row, following in pairwise(own)}
        return found


def epidemic_table(rows: list[Row], style: Style) -> Table:
    """A row for each period, and a column for each group."""
    periods = {row.period: row for row in rows}
    groups: dict[tuple[str, ...], dict[str, Row]] = {}
    for row in rows:
        groups.setdefault(row.key(*row.groups), {})[row.period] = row
    stub = label_column("period", style.name(rows[0].outcome), ((period, period) for period in periods))
    stray = (style.note(notes.STRAY_DATE()),)
    stub.cells = [
        replace(cell, remarks=stray) if row.notes.shown.has(notes.STRAY_DATE) else cell
        for cell, row in zip(stub.cells, periods.values(), strict=True)
    ]
    columns, names = [stub], [original_name(name) for name in rows[0].groups]
    for key, own in groups.items():
        texts = [_cases(own[period], style) if period in own else Cell("") for period in periods]
        header = ", ".join(map(style.level, names, key)) or style.say("Cases")
        columns.append(Column("count", header, texts, spanner=", ".join(map(style.name, names))))
    return Table(columns, [*distinct([weeks_sentence(rows[0], style)]), *undated_sentences(rows, style)])


def _cases(row: Row, style: Style) -> Cell:
    own = row.notes.shown.without(notes.STRAY_DATE).only(lambda note: note not in row.notes.about_the_sample)
    return Cell(style.count(row.count), remarks=tuple(map(style.note, own)))


def undated_sentences(rows: list[Row], style: Style) -> list[str]:
    """Who is not on an epidemic curve."""
    undated = sum({row.key(*row.groups): row.n_missing for row in rows}.values())
    found = [style.say("People with no date: {count}.", count=style.count(undated))] if undated > 0 else []
    return found + [style.note(each) for each in rows[0].notes.about_the_sample.shown]


def plan_table(rows: list[Row], style: Style) -> Table:
    """What was assumed, then what follows from it."""
    is_case_control = all(row.measure == "odds_ratio" for row in rows)
    number, percent = plans.number_text, plans.percent_text

    def count(value: float, style: Style) -> str:
        return style.count(value)

    parts = [
        ("risk_ref", style.say("Reference risk"), percent),
        ("exposed_controls", style.say("Controls exposed"), percent),
        ("expected", style.say("Prevalence"), percent),
        ("risk_ratio", style.say("Risk ratio"), number),
        ("odds_ratio", style.say("Odds ratio"), number),
        ("hazard_ratio", style.say("Hazard ratio"), number),
        ("difference", style.say("Mean difference"), number),
        ("sd", style.say("SD"), number),
        ("margin", style.say("Margin"), percent),
        ("conf_level", style.say("Confidence"), percent),
        ("alpha", "α", number),
        ("power", style.say("Power"), percent),
        ("risk", style.say("Risk"), percent),
        *([("ratio", style.say("Allocation ratio"), number)] if any(row.ratio != 1 for row in rows) else []),
        *([("design_effect", style.say("Design effect"), number)] if varies(rows, "design_effect") else []),
        *([("population", style.say("Population"), count)] if varies(rows, "population") else []),
        ("events", style.say("Events"), count),
        ("total", style.say("Cases" if is_case_control else "Exposed"), count),
        ("total_ref", style.say("Controls" if is_case_control else "Reference"), count),
        ("n", style.say("Total"), count),
    ]
    columns = [
        Column(
            name,
            header,
            [Cell(write(getattr(row, name), style) if known(getattr(row, name)) else "") for row in rows],
        )
        for name, header, write in parts
        if any(known(getattr(row, name)) for row in rows)
    ]
    footnotes = Footnotes(rows, style)
    footnotes.add_each(lambda row: f"{capitalized(', '.join(plans.assumptions(row, style)))}.")
    footnotes.add_each(lambda row: style.say("P-values are two-sided.") if known(row.alpha) else "")
    footnotes.add_row_notes(several_samples=False)
    columns[-1].cells = [
        replace(cell, remarks=tuple(own))
        for cell, own in zip(columns[-1].cells, footnotes.by_row, strict=True)
    ]
    return Table(columns, list(dict.fromkeys(footnotes.general)))
