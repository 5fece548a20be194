"""The format-neutral table that layouts make and writers read. All its text is plain and unescaped."""

import re
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from itertools import groupby
from string import ascii_lowercase
from typing import Any

# Unicode has no superscript q.
_MARKS = ascii_lowercase.replace("q", "")
_SUPERSCRIPTS = str.maketrans(_MARKS + ",", "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ˒")
# These are part of the spelling in Persian and in Indian scripts.
_JOINERS = "\u200c\u200d"


@dataclass(slots=True)
class Cell:
    """Tables share cells, so one is never changed, only replaced."""

    text: str = ""
    # Sentences about this cell. Finishing the table turns them into lettered ``marks``, separated by commas.
    remarks: tuple[str, ...] = ()
    marks: str = ""
    indent: bool = False
    is_heading: bool = False
    # The result's row that an estimate came from, for plots.
    record: Any = field(default=None, compare=False)
    # What a label stands for. Two things may share a label, so rows are grouped and matched by this.
    key: Hashable = field(default=None, compare=False)

    @property
    def plain(self) -> str:
        return self.text + superscript(self.marks) if self.marks else self.text


@dataclass
class Column:
    key: str
    header: str
    cells: list[Cell]
    is_label: bool = False
    spanner: str = ""
    # Whether it holds one value for an exposure's whole block of rows.
    per_block: bool = False
    # Whether it is shown only when asked for.
    optional: bool = False


@dataclass
class Table:
    columns: list[Column]
    # Sentences about the whole table. Finishing it moves them, and the cells' own, to ``notes``.
    remarks: list[str] = field(default_factory=list)
    notes: list[Cell] = field(default_factory=list)
    caption: str = ""
    label: str = ""
    # The header of the column that nests levels under their headings, if not the usual one.
    stub: str = ""
    # Rows that begin a new block, and get a little space above them.
    breaks: set[int] = field(default_factory=set)

    @property
    def labels(self) -> list[Column]:
        return [column for column in self.columns if column.is_label]

    @property
    def values(self) -> list[Column]:
        return [column for column in self.columns if not column.is_label]

    @property
    def rows(self) -> list[tuple[Cell, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))

    @property
    def spanners(self) -> list[tuple[str, int]]:
        """Each run of columns under one spanning header, with its length; empty if there are none."""
        runs = [(text, len(list(run))) for text, run in groupby(column.spanner for column in self.columns)]
        return runs if any(text for text, _ in runs) else []

    @property
    def flat_headers(self) -> list[str]:
        """The headers, for formats that have no spanning cells."""
        return [": ".join(filter(None, (column.spanner, column.header))) for column in self.columns]


def footnote_mark(index: int) -> str:
    """a, b, … z, aa, ab, …"""
    lead, last = divmod(index, len(_MARKS))
    return (footnote_mark(lead - 1) if lead else "") + _MARKS[last]


def superscript(marks: str) -> str:
    return marks.translate(_SUPERSCRIPTS)


def one_line(text: str) -> str:
    if text.isprintable():
        return " ".join(text.split())
    return " ".join("".join(c if c.isprintable() or c in _JOINERS else " " for c in text).split())


def unbreakable(text: str) -> list[str]:
    """A header's words, of which "(n = 3,000)" and "(95% CI)" are one each."""
    return re.findall(r"\([^()]{1,16}\)\S*|\S+", one_line(text))


def filled(words: Iterable[str], room: float, width: Callable[[str], float]) -> list[str]:
    """As many of the words on each line as there is room for."""
    lines: list[str] = []
    for word in words:
        if lines and width(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def label_column(key: str, header: str, labels: Iterable[tuple[Hashable, str]]) -> Column:
    """From what each row stands for, and its text."""
    return Column(key, header, [Cell(text, key=identity) for identity, text in labels], is_label=True)
