"""The general layout, which suits any mix of rows. Each family's own layout changes a few of its steps.

Whatever differs between rows becomes a column, and the rest a note.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property, partial

from pandas_epi.report import cells, times
from pandas_epi.report.layouts import labels
from pandas_epi.report.layouts.footnotes import result_footnotes
from pandas_epi.report.layouts.labels import Label, Text
from pandas_epi.report.layouts.order import with_frequencies_in_order
from pandas_epi.report.layouts.value_columns import (
    AFTER_ESTIMATE,
    AFTER_TESTS,
    BEFORE_ESTIMATE,
    OF_SURVEYS,
    ON_REQUEST,
    Number,
)
from pandas_epi.report.remarks import Remark
from pandas_epi.report.rows import Row, columns_of, distinct, known, varies
from pandas_epi.report.style import Style, capitalized, uncapitalized
from pandas_epi.report.suppression.hidden import is_hidden
from pandas_epi.report.table import Cell, Column, Table
from pandas_epi.result.families import Family
from pandas_epi.result.glossary import GLOSSARY

_BLANK = Cell()
_TESTS = [
    "p_value",
    "overall_p_value",
    "nonlinearity_p_value",
    "trend_p_value",
    "outcome_p_value",
    "exposure_p_value",
    "interaction_p_value",
]
_SAMPLE = ("exposure", "outcome", "first", "second", "candidate", "n_missing")


def _spreads(rows: list[Row]) -> dict[str, float]:
    """Each outcome's smallest SD, which sets the decimals of its means."""
    return {
        row.outcome: row.sd for row in sorted((row for row in rows if row.sd > 0), key=lambda row: -row.sd)
    }


class Estimates:
    # Whether a line is read with its neighbours, as a level is with its reference.
    has_blocks = False

    def __init__(
        self, rows: list[Row], style: Style, name_exposures: bool = False, wanted: Sequence[str] | None = None
    ) -> None:
        """``name_exposures`` is for a table that goes beside others, where a level must say whose it is.

        ``wanted`` are the columns that the user chose, if any.
        """
        self.rows = cells.with_sizes([row for row in rows if not row.is_baseline] or rows)
        self.style, self.name_exposures, self.wanted = style, name_exposures, wanted
        self.first, self.by = self.rows[0], list(rows[0].groups)
        self.estimates = [row for row in self.rows if not row.is_test]
        self.one_measure = len({cells.title(row, style) for row in self.rows}) == 1
        self.present = columns_of(self.rows)

    def table(self) -> Table:
        lines, values = self.lines, self.value_columns()
        columns = [label.column(lines) for label in self.labels]
        printed = (
            {column.key for column in values if not column.optional}
            if self.wanted is None
            else set(self.wanted)
        )
        # The notes name no test whose p-value is not in the table.
        tests = [*_TESTS, "homogeneity_p_value"] if self.homogeneity_as_column() else _TESTS
        hidden = {name: math.nan for name in tests if name not in printed and name in self.present}
        footnotes = result_footnotes(
            [line.but(**hidden) if hidden else line for line in lines if not line.is_added],
            self.style,
            labelled=self.labelled(),
            homogeneity_as_column=self.homogeneity_as_column(),
            missing_as_column=self.missing_as_column(),
            several_samples=varies(self.rows, *self.by, *_SAMPLE, "level"),
        )
        shown = [column for column in values if not column.optional]
        places = [at for at, line in enumerate(lines) if not line.is_added]
        for at, remarks in zip(places, footnotes.by_row, strict=True):
            for each in remarks:
                keys = (
                    each.column if isinstance(each, Remark) else "",
                    "estimate",
                    "p_value",
                    "difference_after",
                )
                about = (c for key in keys for c in shown if c.key == key and c.cells[at].text)
                column = next(about, (shown or columns)[0])
                column.cells[at] = replace(column.cells[at], remarks=(*column.cells[at].remarks, each))
        return Table(columns + values, list(dict.fromkeys(footnotes.general)), breaks=self.breaks())

    # Labels

    @cached_property
    def labels(self) -> list[Label]:
        outer, inner = self.outer_labels(), self.inner_labels()
        for setting in labels.settings(self.style):
            if not varies(self.rows, setting.key):
                continue
            if self._n_distinct([*outer, *inner, setting]) > self._n_distinct(outer + inner):
                outer.append(setting)
        return outer + inner or self.lone_labels()

    def labelled(self) -> set[str]:
        """What the labels say, so that the notes need not."""
        return {label.key for label in self.labels}

    def outer_labels(self) -> list[Label]:
        found = self.sample_labels()
        if self.shows_exposures():
            found.append(labels.subject(self.exposure_header(), self.style))
        if not self.one_measure:
            found.append(labels.measure(self.style.say("Measure" if self.estimates else "Test"), self.style))
        return found

    def sample_labels(self) -> list[Label]:
        style = self.style
        found = [labels.group(name, style) for name in self.by]
        if varies(self.rows, "outcome", "event", "nonevent", "first", "second"):
            has_outcome = any(row.outcome for row in self.rows)
            found.append(labels.outcome(style.say("Outcome" if has_outcome else "Columns"), style))
        return found

    def inner_labels(self) -> list[Label]:
        style, found = self.style, []
        if (self.name_exposures and self.levelled) or varies(
            self.levelled, "exposure", "term", "level", "reference"
        ):
            found.append(labels.comparison(self.level_header(), style))
        if any(row.family is Family.STRATIFIED for row in self.rows):
            header = (
                style.say("Stratum")
                if varies(self.rows, "strata")
                else ", ".join(style.names(self.first.strata))
            )
            found.append(labels.stratum(header, style))
        return found

    def lone_labels(self) -> list[Label]:
        """Where nothing differs, what the one line is about."""
        if self.first.is_slope:
            return [labels.subject(self.exposure_header(), self.style)]
        if self.levelled:
            return [labels.comparison(self.level_header(), self.style)]
        return [labels.outcome(self.style.say("Outcome"), self.style)]

    @cached_property
    def levelled(self) -> list[Row]:
        return [
            row
            for row in self.rows
            if row.level and not row.is_overall and row.family is not Family.DIAGNOSTIC
        ]

    @cached_property
    def named(self) -> list[Row]:
        return [row for row in self.rows if row.exposure or row.term]

    def shows_exposures(self) -> bool:
        return bool(self.named) and (self.name_exposures or varies(self.named, "exposure", "term"))

    def exposure_header(self) -> str:
        return self.style.say("Exposure")

    def level_header(self) -> str:
        if self.named and not self.shows_exposures():
            return cells.subject_text(self.named[0], self.style)
        return self.style.say("Level")

    def _n_distinct(self, chosen: list[Label]) -> int:
        return len({tuple(label.identity(row) for label in chosen) for row in self.rows})

    # Lines

    @cached_property
    def lines(self) -> list[Row]:
        """Levels stay together under their heading, however the result was sorted."""
        if not (self.has_blocks or [label.key for label in self.labels[-2:]] == ["exposure", "level"]):
            return with_frequencies_in_order(self.rows) if "reference" in self.present else self.rows
        blocks: dict[Hashable, list[Row]] = {}
        seen: set[Hashable] = set()
        repeats = 0
        identities = zip(*(map(label.identity, self.rows) for label in self.labels), strict=True)
        for row, (*heading, own) in zip(self.rows, identities, strict=True):
            # A line that comes again is of another result, stacked under the first.
            if (*heading, own) in seen:
                seen, repeats = set(), repeats + 1
            seen.add((*heading, own))
            blocks.setdefault((repeats, *heading, self.block_of(row)), []).append(row)
        return [line for block in blocks.values() for line in self.block_lines(block)]

    def block_of(self, row: Row) -> Hashable:
        """What else, besides their labels, the rows of a block share."""
        return None

    def block_lines(self, block: list[Row]) -> list[Row]:
        return with_frequencies_in_order(block)

    def breaks(self) -> set[int]:
        return set()

    # Values

    def column(self, key: str, header: str, text: Text, spanner: str = "") -> Column:
        """An added reference line has only its counts and its estimate."""
        if (
            key in GLOSSARY
            and key not in self.present
            and key not in ("estimate", "p_value", "interaction_p_value")
        ):
            return Column(key, header, [_BLANK] * len(self.lines), spanner=spanner)
        has_added = key in ("counts", "estimate", "n_missing")
        texts = [text(line) if has_added or not line.is_added else "" for line in self.lines]
        if key == "estimate":
            made = [Cell(each, record=line) for each, line in zip(texts, self.lines, strict=True)]
        else:
            made = [Cell(each) if each else _BLANK for each in texts]
        return Column(key, header, made, spanner=spanner)

    def once_a_block(self, column: Column, *also: str) -> Column:
        """A value that neighbouring lines about the same people share is shown on the first."""
        if not any(cell.text for cell in column.cells):
            return column
        keys = [line.key(*self.by, *_SAMPLE, *also) for line in self.lines]
        kept = [_BLANK if at and keys[at] == keys[at - 1] else cell for at, cell in enumerate(column.cells)]
        return replace(column, cells=kept)

    def value_columns(self) -> list[Column]:
        """A column with nothing in it is left out."""
        style = self.style
        columns = self._observed_columns() + self._number_columns(BEFORE_ESTIMATE)
        if self.estimates:
            columns += self._estimate_columns()
        columns += [replace(each, optional=bool(self.estimates)) for each in self._number_columns(ON_REQUEST)]
        columns += [replace(each, optional=True) for each in self._number_columns(OF_SURVEYS)]
        columns += self._number_columns(AFTER_ESTIMATE)
        columns.append(
            self.column("direction", style.say("Direction"), lambda row: style.phrase(row.direction))
        )
        columns += self.p_columns() + self._number_columns(AFTER_TESTS)
        columns.append(self.column("reading", style.say("Reading"), lambda row: style.phrase(row.reading)))
        if self.missing_as_column() and any(row.n_missing > 0 for row in self.rows):
            columns.append(self.missing_column())
        return [column for column in columns if any(cell.text for cell in column.cells)]

    def _observed_columns(self) -> list[Column]:
        """Means and counts of the same two arms share their columns."""
        measured = [row for row in self.estimates if row.is_measured]
        means = self.mean_columns(measured) if measured else []
        counts = self.count_columns() if len(measured) < len(self.rows) else []
        of_header = {column.header: column for column in counts}
        if not means or not of_header.keys() <= {column.header for column in means}:
            return means + counts

        def shared(mean: Column, count: Column) -> Column:
            spanners = distinct([count.spanner, uncapitalized(mean.spanner)])
            own = zip(self.lines, mean.cells, count.cells, strict=True)
            return replace(
                count,
                spanner=self.style.listing(spanners, "or") if spanners else "",
                cells=[of_mean if line.is_measured else of_count for line, of_mean, of_count in own],
            )

        return [shared(mean, of_header[mean.header]) if mean.header in of_header else mean for mean in means]

    def missing_column(self) -> Column:
        style = self.style
        missing = self.column("n_missing", style.say("Missing"), lambda row: style.count(row.n_missing))
        return replace(self.once_a_block(missing), per_block=True)

    def count_columns(self) -> list[Column]:
        if all(row.is_comparison for row in self.estimates):
            return self.arm_columns()

        def own(row: Row) -> str:
            if not known(row.events_ref):
                return "" if row.is_test else self.fraction(row)
            return self._against_reference(row, self.fraction) if row.has_own_counts else ""

        return [self.column("counts", self.counts_header(), own)]

    @cached_property
    def _with_lines_of_levels(self) -> set[tuple[str, ...]]:
        """The analyses whose levels have lines of their own, with a risk or a mean."""
        own = [row for row in self.estimates if row.level and row.quantity.no_effect is None]
        return {row.key("outcome", "exposure") for row in own}

    def _against_reference(self, row: Row, text: Text) -> str:
        """What a comparison is made from, where its arms have neither columns nor lines of their own."""
        if row.key("outcome", "exposure") in self._with_lines_of_levels:
            return ""
        own, other = text(row), text(cells.at_reference(row))
        if self.has_blocks or row.is_reference or not (own and other):
            return own
        return self.style.say("{level} vs {reference}", level=own, reference=other)

    def mean_columns(self, measured: list[Row]) -> list[Column]:
        """The people behind a measured outcome, with their own mean and SD."""
        style, spreads = self.style, _spreads(measured)

        def spread(row: Row) -> float:
            return spreads.get(row.outcome, math.nan)

        if not self.has_blocks and all(row.is_comparison for row in self.estimates):
            return self.arm_columns(self.mean_and_size(measured), style.say("Mean (SD); n"))

        def own(text: Text) -> Text:
            def shown(row: Row) -> str:
                if row.measure == "mean":
                    return text(row)
                return self._against_reference(row, text) if row.is_measured and row.has_own_counts else ""

            return shown

        people = self.column("counts", "n", own(lambda row: cells.count_text(row.total, style)))
        if all(row.measure == "mean" and not row.is_standardized for row in measured):
            sd = own(lambda row: cells.observed_text(row.sd, spread(row), style) if known(row.sd) else "")
            return [people, self.column("counts", style.say("SD"), sd)]
        return [
            people,
            self.column(
                "counts", style.say("Mean (SD)"), own(lambda row: cells.mean_text(row, spread(row), style))
            ),
        ]

    def mean_and_size(self, measured: list[Row]) -> Text:
        """For an arm that has one column."""
        style, spreads = self.style, _spreads(measured)

        def text(row: Row) -> str:
            parts = (
                cells.mean_text(row, spreads.get(row.outcome, 1.0), style),
                cells.count_text(row.total, style),
            )
            return "; ".join(filter(None, parts)) if row.total else ""

        return text

    def arm_columns(self, text: Text | None = None, header: str = "") -> list[Column]:
        """The counts at the level and at the reference, side by side."""
        style, first = self.style, (self.estimates or self.rows)[0]
        own, header = text or self.fraction, header or self.counts_header()
        arms = [style.say("Exposed"), style.say("Reference")]
        if first.level and not varies(self.estimates, "exposure", "level", "reference"):
            arms = [cells.arm_text(first, style, each) for each in (first.level, first.reference)]
        columns = [
            self.column("counts", arms[0], own, header),
            self.column("counts", arms[1], lambda row: own(cells.at_reference(row)), header),
        ]
        return [
            self.once_a_block(column, "level", "reference", "strata", "stratum", "at") for column in columns
        ]

    @cached_property
    def has_sampled_cases(self) -> bool:
        return all(row.has_sampled_cases for row in self.rows)

    @cached_property
    def is_multinomial(self) -> bool:
        return all(row.is_multinomial for row in self.rows)

    def counts_header(self) -> str:
        """An ordered outcome has no events, so its rows have only their people."""
        are_ordinal = [row.is_ordinal for row in self.rows if not row.is_measured]
        if not any(are_ordinal):
            return self._events_header()
        return "n" if all(are_ordinal) else self.style.listing([self._events_header(), "n"], "or")

    def _events_header(self) -> str:
        if self.is_multinomial:
            return self.style.say("Events/non-events")
        if any(known(row.time) for row in self.rows):
            units = {times.person_time_text(row, self.style) for row in self.rows if known(row.time)}
            unit = units.pop() if len(units) == 1 else ""
            has_people = any(known(row.events + row.total) and not known(row.time) for row in self.rows)
            template = "Events/total or {unit}" if has_people else "Events/{unit}"
            return self.style.say(template, unit=unit or self.style.say("person-time"))
        if any(
            row.measure.startswith("exposed_among") or row.family is Family.DIAGNOSTIC for row in self.rows
        ):
            return "n/N"
        if any(known(row.weighted_percent) for row in self.rows) and not (
            self.has_sampled_cases or any(row.quantity.family == "proportion" for row in self.rows)
        ):
            return self.style.say("Events/total (weighted %)")
        return self.style.say("Cases/controls" if self.has_sampled_cases else "Events/total")

    def fraction(self, row: Row) -> str:
        is_proportion = row.quantity.family == "proportion"
        has_others = self.has_sampled_cases or self.is_multinomial
        if has_others and known(row.events) and not is_proportion:
            return f"{self.style.count(row.events)}/{self.style.count(row.others)}"
        return cells.counts_text(row, self.style, with_percent=not (is_proportion or row.has_sampled_cases))

    def estimate_title(self) -> str:
        style, first = self.style, self.estimates[0]
        if not self.one_measure:
            is_adjusted = all(row.is_standardized and row.adjusted_for for row in self.estimates)
            return style.say("Adjusted" if is_adjusted else "Estimate")
        name = cells.title(first, style)
        if not all(map(self.is_headed_adjusted, self.estimates)):
            return name
        template = "Matched {measure}" if first.in_matched_sets else "Adjusted {measure}"
        plain = cells.title(first, style, with_unit=False)
        # In Portuguese, a risk alone is masculine.
        adjusted = (
            style.say("Adjusted risk")
            if first.true_name(first.measure) == "risk"
            else style.say(template, measure=uncapitalized(plain))
        )
        return capitalized(adjusted) + name.removeprefix(plain)

    def is_headed_adjusted(self, row: Row) -> bool:
        if row.is_standardized:
            return bool(row.adjusted_for)
        if row.term:
            return len(row.model_terms) > 1 and not row.comparison
        return row.is_adjusted and bool(row.level) and row.family is not Family.STRATIFIED

    def p_columns(self) -> list[Column]:
        style = self.style

        def own(row: Row) -> str:
            return cells.p_text(
                row.p_value, row, style, is_expected=row.family in (Family.TEST, Family.MODEL_TEST)
            )

        whole = [
            replace(self.once_a_block(self.p_column(name, header)), per_block=True)
            for name, header in (
                ("overall_p_value", style.say("p overall")),
                ("trend_p_value", style.say("p for trend")),
            )
        ]
        has_whole = any(cell.text for column in whole for cell in column.cells)
        columns = [replace(self.column("p_value", style.p_header("p"), own), optional=has_whole), *whole]
        if self.homogeneity_as_column():
            columns.append(self.p_column("homogeneity_p_value", style.say("p for homogeneity")))
        return columns

    def p_column(self, name: str, header: str, is_expected: bool = False) -> Column:
        return self.column(
            name,
            self.style.p_header(header) if header.startswith("p ") else header,
            lambda row: cells.p_text(getattr(row, name), row, self.style, is_expected),
        )

    def homogeneity_as_column(self) -> bool:
        return len(self.rows) > 1

    def missing_as_column(self) -> bool:
        return varies(self.rows, *self.by, "n_missing")

    def _number_columns(self, numbers: Sequence[Number]) -> list[Column]:
        style, has_f = self.style, any(known(row.denominator_dof) for row in self.rows)
        # A pooled test is F, unless it is the same in every imputation.
        has_both = any(row.is_imputed for row in self.rows) and any(
            known(row.statistic) and not known(row.denominator_dof) for row in self.rows
        )
        f_header = style.listing(["F", "χ²"], "or") if has_both else "F"
        return [
            self.column(
                each.name,
                f_header if each.name == "statistic" and has_f else style.phrase(each.header),
                partial(each.text, style=style),
                style.phrase(each.spanner),
            )
            for each in numbers
            if each.name in self.present and any(known(getattr(row, each.name)) for row in self.rows)
        ]

    def _estimate_columns(self) -> list[Column]:
        style, header = self.style, self.estimate_title()
        intervals = cells.interval_headers(self.estimates, style)
        if any(known(row.conf_low) or known(row.conf_level) for row in self.estimates):
            header = f"{header} ({intervals.pop() if len(intervals) == 1 else style.say('CI')})"

        def crude(row: Row) -> str:
            return cells.value_text(row, "crude", style) if known(row.crude) else ""

        def estimate(row: Row) -> str:
            text = cells.estimate_text(row, style)
            if row.is_spline and known(row.p_value) and not self._has_column_for_test(row):
                return (
                    text
                    if is_hidden(row.estimate)
                    else f"{text}, {cells.p_relation(row.p_value, row, style)}"
                )
            return text

        return [self.column("crude", style.say("Crude"), crude), self.column("estimate", header, estimate)]

    def _has_column_for_test(self, row: Row) -> bool:
        """A spline's test is all that its line has to say, so without a column it takes the estimate's place."""
        holding = {"p_value", "overall_p_value"} if known(row.overall_p_value) else {"p_value"}
        if self.wanted is not None:
            return not holding.isdisjoint(self.wanted)
        return known(row.overall_p_value) or not any(known(each.trend_p_value) for each in self.rows)
