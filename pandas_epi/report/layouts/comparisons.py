"""Layouts without reference rows: a line for each comparison, with both arms' counts, in the result's order."""

from collections.abc import Hashable, Sequence
from functools import cached_property

from pandas_epi.report import cells
from pandas_epi.report.flags import is_yes_against_no
from pandas_epi.report.layouts import effects, labels, models
from pandas_epi.report.layouts.estimates import Estimates
from pandas_epi.report.layouts.labels import Label, Text
from pandas_epi.report.rows import Row, known
from pandas_epi.report.style import Style
from pandas_epi.report.table import Column


class _OneLineEach(Estimates):
    def __init__(
        self, rows: list[Row], style: Style, name_exposures: bool = False, wanted: Sequence[str] | None = None
    ) -> None:
        super().__init__(_comparisons(rows) or rows, style, name_exposures, wanted)

    @cached_property
    def labels(self) -> list[Label]:
        subject = labels.subject("", self.style)

        def identity(row: Row) -> Hashable:
            return subject.identity(row), row.level, row.reference

        outer = [label for label in super().labels if label.key not in ("exposure", "level")]
        return [*outer, Label("level", self.style.say("Exposure"), identity, self._name)]

    @cached_property
    def lines(self) -> list[Row]:
        return self.rows

    def count_columns(self) -> list[Column]:
        return self._arms(self.fraction, self.counts_header())

    def mean_columns(self, measured: list[Row]) -> list[Column]:
        return self._arms(self.mean_and_size(measured), self.style.say("Mean (SD); n"))

    def _arms(self, text: Text, header: str) -> list[Column]:
        style, compared = self.style, [row for row in self.rows if row.has_own_counts]
        other = style.say("Unexposed" if all(map(self._is_yes, compared)) else "Reference")

        def exposed(row: Row) -> str:
            return text(row) if row.has_own_counts else ""

        def at_reference(row: Row) -> str:
            return text(cells.at_reference(row)) if row.has_own_counts else ""

        return [
            self.column("counts", style.say("Exposed"), exposed, header),
            self.column("counts", other, at_reference, header),
        ]

    def _is_yes(self, row: Row) -> bool:
        return is_yes_against_no(row.term or row.exposure, row.level, row.reference, self.style)

    def _name(self, row: Row) -> str:
        heading = cells.heading_text(row, self.style)
        if not row.level or self._is_yes(row):
            return heading
        return f"{heading}: {cells.versus_text(row, self.style)}"


class _Effects(_OneLineEach, effects.Effects):
    pass


class _EffectTable(_OneLineEach, effects.EffectTable):
    pass


class _Coefficients(_OneLineEach, models.Coefficients):
    pass


WITHOUT_REFERENCES: dict[type[Estimates], type[Estimates]] = {
    effects.Effects: _Effects,
    effects.EffectTable: _EffectTable,
    models.Coefficients: _Coefficients,
}


def _comparisons(rows: list[Row]) -> list[Row]:
    """Each with its reference's counts, which an effect table keeps in a row of their own."""

    def key(row: Row) -> tuple[str, ...]:
        return row.key(
            *row.groups, "exposure", "term", "reference", "outcome", "kind", "adjusted_for", "terms"
        )

    references, found = {key(row): row for row in rows if row.is_reference}, []
    for row in rows:
        reference = references.get(key(row))
        if row.is_reference:
            continue
        if reference is None or known(row.total_ref) or known(row.time_ref):
            found.append(row)
        else:
            found.append(row.but(**{f"{name}_ref": getattr(reference, name) for name in cells.OF_AN_ARM}))
    return found
