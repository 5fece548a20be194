"""The text on either side of a forest plot: labels and counts at the left, and estimates and tests at the right."""

from itertools import groupby
from typing import Any

from pandas_epi.plot.canvas import AS_TYPED, font_size, text_width
from pandas_epi.report import cells
from pandas_epi.report.style import Style, uncapitalized
from pandas_epi.report.table import Column, Table

_GAP = 14


class Margins:
    """Widths are in points."""

    def __init__(self, table: Table, style: Style) -> None:
        self._size, self._stubs = font_size(), _with_kinds(_stubs(table), table, style)
        last = table.labels[-1].cells if table.labels else []
        # Beside headings, a line of its own such as "Overall" is bold too.
        is_nested = any(cell.is_heading for cell in last)
        self._is_bold = [is_nested and not cell.indent for cell in last] or [False] * len(self._stubs)
        self._title = ", ".join(
            column.header for column in table.labels if not any(cell.indent for cell in column.cells)
        )
        self._title = self._title or table.stub
        self._stub_width = 8 + max(
            text_width(stub, self._size * 1.15) for stub in [self._title, *self._stubs]
        )
        self._left = [column for column in table.values if column.key == "counts"]
        self._right = [column for column in table.values if column.key != "counts"]
        self._is_plain = len(table.values) == sum(column.key == "estimate" for column in table.values)
        self.has_two_lines = not self._is_plain and bool(table.spanners)
        self.left = self._stub_width + sum(self._widths(self._left)) + _GAP * bool(self._left)
        self.right = sum(self._widths(self._right))
        self.width = self.left + _GAP * (not self._left) + self.right

    def write(self, ax: Any) -> None:
        left = sum(self._widths(self._left)) + _GAP * bool(self._left)
        ax.set_yticks(range(len(self._stubs)), self._stubs, ha="left", **AS_TYPED)
        for label, is_bold in zip(ax.get_yticklabels(), self._is_bold, strict=True):
            label.set_fontweight("bold" if is_bold else "normal")
        ax.tick_params(axis="y", length=0, pad=self._stub_width + left)
        self._header(ax, self._title, 0, -self._stub_width - left, 0, "left")
        self._columns(ax, self._left, 0, -left)
        self._columns(ax, self._right, 1, 0)

    def _header_of(self, column: Column) -> str:
        """With estimates alone, their panels' names say enough."""
        return column.spanner or column.header if self._is_plain else column.header

    def _widths(self, columns: list[Column]) -> list[float]:
        found: list[float] = []
        for spanner, run in groupby(columns, lambda column: column.spanner):
            texts = [[self._header_of(column), *(cell.text for cell in column.cells)] for column in run]
            widths = [max(text_width(text, self._size * 1.05) for text in own) + _GAP for own in texts]
            widths[0] += max(text_width(spanner, self._size * 1.05) + _GAP - sum(widths), 0)
            found += widths
        return found

    def _columns(self, ax: Any, columns: list[Column], side: int, start: float) -> None:
        place = {
            "xycoords": ("axes fraction", "data"),
            "textcoords": "offset points",
            "ha": "right",
            "va": "center",
        }
        began = start
        for at, (column, width) in enumerate(zip(columns, self._widths(columns), strict=True)):
            start += width
            self._header(ax, self._header_of(column), side, start, 0, "right")
            for line, cell in enumerate(column.cells):
                ax.annotate(cell.text, (side, line), (start, 0), annotation_clip=False, **place, **AS_TYPED)
            if at + 1 == len(columns) or columns[at + 1].spanner != column.spanner:
                if column.spanner and not self._is_plain:
                    self._header(ax, column.spanner, side, (began + _GAP + start) / 2, 1, "center")
                began = start

    def _header(self, ax: Any, text: str, side: int, x: float, line: int, align: str) -> None:
        look = {"fontweight": "bold", "fontsize": 0.9 * self._size, "ha": align, "va": "center", **AS_TYPED}
        offset = x, self._size * (0.8 + 1.4 * line)
        ax.annotate(
            text,
            (side, 1),
            offset,
            xycoords="axes fraction",
            textcoords="offset points",
            annotation_clip=False,
            **look,
        )


def _stubs(table: Table) -> list[str]:
    """Each row's labels as one text. Outer labels, which the table prints once a block, are repeated."""
    stubs, current = [], [""] * len(table.labels)
    for row in zip(*(column.cells for column in table.labels), strict=True):
        current = [cell.text or old for cell, old in zip(row, current, strict=True)]
        stubs.append(
            "    " + row[-1].text
            if row[-1].indent
            else ", ".join(filter(None, [*current[:-1], row[-1].text]))
        )
    return stubs or [""] * len(table.rows)


def _with_kinds(stubs: list[str], table: Table, style: Style) -> list[str]:
    """Where rows differ in measure or confidence level, the axis can't name it, so each row does."""
    for describe in (cells.title, cells.interval_header):
        kinds = [
            ", ".join(dict.fromkeys(describe(cell.record, style) for cell in row if cell.record))
            for row in zip(*(column.cells for column in table.values), strict=True)
        ]
        if len(set(kinds) - {""}) > 1:
            stubs = [
                stub if kind in stub else f"{stub}, {uncapitalized(kind)}"
                for stub, kind in zip(stubs, kinds, strict=True)
            ]
    return stubs
