"""The columns at the left of a table, which tell its lines apart."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from operator import methodcaller

from pandas_epi.report import cells
from pandas_epi.report.language.wording import method_name
from pandas_epi.report.rows import Row, known, original_name
from pandas_epi.report.style import Style
from pandas_epi.report.table import Column, label_column

Text = Callable[[Row], str]


@dataclass(frozen=True)
class Label:
    key: str
    header: str
    # What a row stands for, and how that is shown. A user's labels change only the second.
    identity: Callable[[Row], Hashable]
    text: Text

    def column(self, lines: list[Row]) -> Column:
        return label_column(self.key, self.header, ((self.identity(row), self.text(row)) for row in lines))


def of_columns(*names: str) -> Callable[[Row], Hashable]:
    return methodcaller("key", *names)


def group(name: str, style: Style) -> Label:
    def text(row: Row) -> str:
        return style.level(original_name(name), row.groups[name]) if row.groups[name] else style.say("All")

    return Label(name, style.name(original_name(name)), of_columns(name), text)


def outcome(header: str, style: Style) -> Label:
    def identity(row: Row) -> Hashable:
        return row.key("outcome", "event", "nonevent") if row.outcome else row.key("first", "second")

    return Label("outcome", header, identity, lambda row: cells.outcome_text(row, style))


def subject(header: str, style: Style) -> Label:
    """An exposure and a model's term of that column are the same subject, unless their increments differ."""

    def identity(row: Row) -> Hashable:
        name = tuple(row.own_terms) if row.term else ((row.exposure,),)
        return (name, row.increment) if known(row.increment) and row.increment != 1 else name

    return Label("exposure", header, identity, lambda row: cells.heading_text(row, style))


def level(header: str, style: Style) -> Label:
    return Label("level", header, of_columns("level"), lambda row: cells.level_text(row, style, row.level))


def comparison(header: str, style: Style) -> Label:
    def identity(row: Row) -> Hashable:
        return (
            row.key("level", "reference")
            if row.is_comparison or row.is_test or row.term
            else row.key("level")
        )

    return Label("level", header, identity, lambda row: cells.versus_text(row, style))


def measure(header: str, style: Style) -> Label:
    return Label("measure", header, lambda row: cells.title(row, style), lambda row: cells.title(row, style))


def stratum(header: str, style: Style) -> Label:
    def identity(row: Row) -> Hashable:
        return row.stratum, row.stratum_ref, row.is_adjusted

    return Label("stratum", header, identity, lambda row: cells.stratum_text(row, style))


def target(style: Style) -> Label:
    def text(row: Row) -> str:
        return {"everyone": style.say("All"), "exposed": style.say("Exposed")}.get(row.target_population, "")

    return Label("target_population", style.say("Target"), of_columns("target_population"), text)


def settings(style: Style) -> list[Label]:
    """How rows were computed, for those that would otherwise look alike."""

    def names(cell: str) -> str:
        return ", ".join(style.names(cell))

    texts: dict[str, tuple[str, Text]] = {
        "adjusted_for": (style.say("Adjusted for"), lambda row: names(row.adjusted_for)),
        "strata": (style.say("Adjusted for"), lambda row: names(row.strata) or style.say("Crude")),
        "weighting": (style.say("Weights"), lambda row: style.phrase(row.weighting)),
        "method": (style.say("Method"), lambda row: style.phrase(method_name(row.method))),
    }
    return [
        *(Label(key, header, of_columns(key), text) for key, (header, text) in texts.items()),
        target(style),
    ]
