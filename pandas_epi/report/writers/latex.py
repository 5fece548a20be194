"""A booktabs table that fits the text width of a standard article."""

import functools
import re
from dataclasses import dataclass, replace

from pandas_epi.errors import InputError
from pandas_epi.report.table import Cell, Column, Table, filled, one_line, unbreakable
from pandas_epi.report.writers.grid import line_up
from pandas_epi.report.writers.latex_text import escape, needs_unicode_engine

_TEXT_WIDTH = 345.0  # points, in a 10-point article
# Font size, its width relative to normal, and the padding on each side of a column.
_SIZES = (
    ("", 1.0, 6),
    (r"\small", 0.925, 5),
    (r"\footnotesize", 0.85, 4),
    (r"\scriptsize", 0.8, 3),
    (r"\tiny", 0.68, 2),
)
_BREAK = "\ue000"
# Labels wrap to the first of these widths before the type shrinks, and to the second only as a last resort.
_FAIR_LABEL, _NARROWEST_LABEL = 80.0, 45.0
_OTHER_ENGINE = (
    "% This table has letters that pdfLaTeX lacks. Use XeLaTeX or LuaLaTeX, with a font that has them."
)


@dataclass(frozen=True)
class _Fit:
    size: str
    padding: int
    headers: list[list[str]]
    # The width of each label column that must wrap, in ems; None for the others.
    wraps: list[float | None]


def write_latex(table: Table, longtable: bool = False) -> str:
    if not re.fullmatch(r"[\w:.\-/+ ]*", table.label):
        raise InputError(f"label={table.label!r} is not a safe LaTeX label. Use letters, digits and : . - _")
    table, fit = _fitted(table)
    lines = _longtable(table, fit) if longtable else _floating(table, fit)
    latex = "\n".join(filter(None, lines)) + "\n"
    return f"{_OTHER_ENGINE}\n{latex}" if needs_unicode_engine(latex) else latex


def _floating(table: Table, fit: _Fit) -> list[str]:
    head, body = _rows(table, fit)
    lines = [r"\begin{table}[htbp]", r"\centering"]
    if table.caption:
        lines += [_caption(table), _label(table), r"\smallskip"]
    elif table.label:
        lines += [r"\refstepcounter{table}", _label(table)]
    tabular = [
        rf"\begin{{tabular}}{{{_column_types(table, fit)}}}",
        *head,
        *body,
        r"\bottomrule",
        r"\end{tabular}",
    ]
    if table.notes:
        # The table is measured so that its notes can be set to the same width.
        tabular = [r"\sbox0{%", *tabular[:-1], tabular[-1] + r"}\usebox0\par\smallskip"]
        tabular += [
            rf"\begin{{minipage}}{{\wd0}}{_note_size(fit)}\raggedright",
            *_notes(table),
            r"\end{minipage}",
        ]
    return [*lines, _sizing(fit), *tabular, r"\end{table}"]


def _longtable(table: Table, fit: _Fit) -> list[str]:
    head, body = _rows(table, fit)
    lines = [r"\begingroup", _sizing(fit)]
    if table.notes:
        lines.append(r"\setlength{\LTpost}{3pt}")
    lines.append(rf"\begin{{longtable}}{{{_column_types(table, fit)}}}")
    if table.caption:
        lines.append(rf"{_caption(table)}{_label(table)}\\")
    elif table.label:
        lines.append(rf"\noalign{{{_label(table)}}}")
    lines += [
        *head,
        r"\endfirsthead",
        *head,
        r"\endhead",
        r"\bottomrule",
        r"\endfoot",
        *body,
        r"\end{longtable}",
    ]
    if table.notes:
        lines += [rf"{{{_note_size(fit)}\raggedright", *_notes(table), r"}\medskip"]
    return [*lines, r"\endgroup"]


def _caption(table: Table) -> str:
    return rf"\caption{{{escape(table.caption)}}}"


def _label(table: Table) -> str:
    return rf"\label{{{table.label}}}" if table.label else ""


def _sizing(fit: _Fit) -> str:
    return rf"{fit.size}\setlength{{\tabcolsep}}{{{fit.padding}pt}}" if fit.size else ""


def _note_size(fit: _Fit) -> str:
    return r"\scriptsize" if fit.size in (r"\scriptsize", r"\tiny") else r"\footnotesize"


def _notes(table: Table) -> list[str]:
    return [rf"{_marks(note)}{escape(note.text)}\par" for note in table.notes]


def _column_types(table: Table, fit: _Fit) -> str:
    types = []
    for column, wrap in zip(table.columns, fit.wraps, strict=True):
        plain = "l" if column.is_label else "r"
        types.append(f"p{{{wrap:.1f}em}}" if wrap else plain)
    return f"@{{}}{''.join(types)}@{{}}"


def _rows(table: Table, fit: _Fit) -> tuple[list[str], list[str]]:
    headers = [
        _stacked(lines, "l" if c.is_label else "r")
        for c, lines in zip(table.columns, fit.headers, strict=True)
    ]
    rows = [
        [
            (rf"\raggedright\hangindent{1 + cell.indent}em " if wrap and cell.text else "")
            + (r"\hspace*{1em}" if cell.indent else "")
            + _stacked(cell.text.split(_BREAK), "r", "t")
            + _hanging_marks(cell)
            for cell, wrap in zip(row, fit.wraps, strict=True)
        ]
        for row in table.rows
    ]
    # tabulate's booktabs format would escape our markup, so its raw rows go between our own rules.
    _begin, _top, header, _middle, *body, _bottom, _end = line_up(table, rows, "latex_raw", headers)
    lines = []
    for at, row in enumerate(body):
        lines += [r"\addlinespace", row] if at in table.breaks else [row]
    return [r"\toprule", *_spanners(table), header, r"\midrule"], lines


def _spanners(table: Table) -> list[str]:
    cells, rules, start = [], "", 1
    for text, span in table.spanners:
        if text:
            room = sum(
                max(_natural(column), 30) + 6 for column in table.columns[start - 1 : start - 1 + span]
            )
            cells.append(rf"\multicolumn{{{span}}}{{c}}{{{_stacked(_wrapped(text, room), 'c')}}}")
            trim = "l" if start + span > len(table.columns) else "lr"
            rules += rf"\cmidrule({trim}){{{start}-{start + span - 1}}}"
        else:
            cells += [""] * span
        start += span
    return [" " + " & ".join(cells) + r" \\", rules] if cells else []


def _stacked(lines: list[str], align: str, anchor: str = "b") -> str:
    if len(lines) < 2:
        return escape("".join(lines))
    body = r"\\".join(map(escape, lines))
    return rf"\begin{{tabular}}[{anchor}]{{@{{}}{align}@{{}}}}{body}\end{{tabular}}"


def _marks(cell: Cell) -> str:
    return rf"\textsuperscript{{{cell.marks}}}" if cell.marks else ""


def _hanging_marks(cell: Cell) -> str:
    """A single mark hangs in the gap between columns, so that the numbers stay aligned."""
    return rf"\rlap{{{_marks(cell)}}}" if len(cell.marks) == 1 else _marks(cell)


def _fitted(table: Table) -> tuple[Table, _Fit]:
    """Break headers and labels before shrinking the type, and set cells on two lines before it gets hard to read."""
    stacked = _on_two_lines(table)
    attempts = [(own, size, _FAIR_LABEL) for own in (table, stacked) for size in _SIZES[:3]]
    attempts += [(stacked, size, _NARROWEST_LABEL) for size in _SIZES[2:]]
    floors: dict[tuple[int, float], list[float]] = {}
    for own, (size, scale, padding), label in attempts:  # noqa: B007
        if (id(own), label) not in floors:
            floors[id(own), label] = [_narrowest(column, label) for column in own.columns]
        room = (_TEXT_WIDTH - 2 * padding * (len(own.columns) - 1)) / scale
        if sum(floors[id(own), label]) <= room:
            break
    return own, _Fit(size, padding, *_shared_out(own.columns, floors[id(own), label], room))


def _shared_out(
    columns: list[Column], floors: list[float], room: float
) -> tuple[list[list[str]], list[float | None]]:
    """The lines of the headers, and the widths to wrap to. Spare room goes to labels first."""
    cells, widths = [_natural(column) for column in columns], list(floors)
    wishes = list(enumerate(cells))
    wishes += [
        (at, max(map(_width, _wrapped(c.header, cells[at])), default=0)) for at, c in enumerate(columns)
    ]
    whole = [max(own, _width(column.header)) for column, own in zip(columns, cells, strict=True)]
    for at, wish in wishes:
        widths[at] += max(min(wish - widths[at], room - sum(widths)), 0)
    widths = whole if sum(whole) <= room else widths
    headers = [
        filled(unbreakable(c.header), width + 0.01, _width) for c, width in zip(columns, widths, strict=True)
    ]
    return headers, [
        width / 10 if width < own - 0.01 else None for width, own in zip(widths, cells, strict=True)
    ]


def _on_two_lines(table: Table) -> Table:
    """Intervals and percentages under their numbers, for a table too wide to read otherwise."""
    broken = [
        replace(
            column,
            cells=[replace(cell, text=cell.text.replace(" (", f"{_BREAK}(", 1)) for cell in column.cells],
        )
        for column in table.values
    ]
    return replace(table, columns=table.labels + broken)


def _wrapped(text: str, room: float) -> list[str]:
    """Text on up to three lines, with a final remark in parentheses on one of its own."""
    text = one_line(text)
    if _width(text) <= room:
        return [text]
    lead, tail = re.fullmatch(r"(.*?)(?: (\([^()]*\)))?", text).groups()  # type: ignore[union-attr]
    words = lead.split()
    splits = [[" ".join(words[:at]), " ".join(words[at:])] for at in range(1, len(words))]
    lines = (
        min(splits, key=lambda two: max(map(_width, two))) if splits and _width(lead) > room + 15 else [lead]
    )
    return [*lines, tail] if tail else lines


def _natural(column: Column) -> float:
    return max(
        max(map(_width, cell.text.split(_BREAK))) + 4 * len(cell.marks) + 10 * cell.indent
        for cell in column.cells
    )


def _narrowest(column: Column, label: float) -> float:
    """Labels and headers can break between words; numbers can't."""
    words = [_width(word) for word in unbreakable(column.header)]
    if not column.is_label:
        return max([_natural(column), *words])
    words += [_width(word) + 10 * cell.indent for cell in column.cells for word in cell.text.split()]
    return max([min(label, _natural(column)), *words])


@functools.lru_cache(maxsize=4096)
def _width(text: str) -> float:
    """About how many points the text takes in 10-point Computer Modern."""
    return sum(_letter_width(letter) for letter in text)


@functools.cache
def _letter_width(letter: str) -> float:
    for letters, width in (
        ("il.,:;'[]|!jf", 2.9),
        (" -", 3.4),
        ("()rstI", 3.9),
        ("cez", 4.5),
        ("—∞WM", 10.0),
    ):
        if letter in letters:
            return width
    if letter.isupper() or letter in "%mw&<>=+−≥≤#@":
        return 8.0
    return 5.0 if letter.isdigit() or letter in "/–aog" else 5.5
