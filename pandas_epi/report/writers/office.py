"""Real Word and Excel tables."""

from pathlib import Path
from typing import Any

from pandas_epi.errors import LimitError, require_extra
from pandas_epi.report.table import Cell, Table, one_line, superscript, unbreakable

_PORTRAIT_POINTS, _LANDSCAPE_POINTS = 468, 648
_PADDING_POINTS = 11
_NO_BREAK = "\u00a0"
_LONGEST_LABEL = 32
MOST_WORD_COLUMNS = 63


def write_word(table: Table, path: Path) -> None:
    if len(table.columns) > MOST_WORD_COLUMNS:
        raise LimitError(
            f"The table has {len(table.columns)} columns, and Word opens up to {MOST_WORD_COLUMNS}. Save it as .xlsx, "
            "or report fewer groups at a time."
        )
    docx = require_extra("docx", "office")
    points, oxml = docx.shared.Pt, docx.oxml
    document = docx.Document()
    section = document.sections[0]
    section.left_margin = section.right_margin = points(72)
    # Long labels wrap before the page turns or the type shrinks.
    letters = [
        min(count, _LONGEST_LABEL) if column.is_label else count
        for column, count in zip(table.columns, _letters(table), strict=True)
    ]
    size, room = next(
        (
            (size, room)
            for size, room in ((10, _PORTRAIT_POINTS), (9, _PORTRAIT_POINTS), (9, _LANDSCAPE_POINTS))
            if sum(0.53 * size * count + _PADDING_POINTS for count in letters) <= room
        ),
        (8, _LANDSCAPE_POINTS),
    )
    if room == _LANDSCAPE_POINTS:
        section.orientation = docx.enum.section.WD_ORIENT.LANDSCAPE
        section.page_width, section.page_height = section.page_height, section.page_width
    normal = document.styles["Normal"]
    normal.font.name, normal.font.size = "Times New Roman", points(size)
    normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = points(2), 1
    if table.caption:
        heading = document.add_paragraph()
        heading.add_run(one_line(table.caption)).bold = True
        heading.paragraph_format.keep_with_next = True

    def element(tag: str, **attributes: str) -> Any:
        return oxml.OxmlElement(
            f"w:{tag}", {oxml.ns.qn(f"w:{name}"): value for name, value in attributes.items()}
        )

    def write(target: Any, cell: Cell, align: int, bold: bool = False, rules: tuple[str, ...] = ()) -> None:
        paragraph = target.paragraphs[0]
        paragraph.alignment, paragraph.paragraph_format.space_before = align, points(2)
        paragraph.paragraph_format.left_indent = points(10 * cell.indent)
        paragraph.add_run(cell.text if bold else one_line(cell.text)).bold = bold
        if cell.marks:
            paragraph.add_run(cell.marks).font.superscript = True
        borders = element("tcBorders")
        borders.extend(element(side, val="single", sz="6") for side in rules)
        target._tc.get_or_add_tcPr().append(borders)
        target.vertical_alignment = docx.enum.table.WD_ALIGN_VERTICAL.BOTTOM

    grid = document.add_table(0, len(table.columns))
    grid.autofit = False
    widths = [0.53 * size * count + _PADDING_POINTS for count in letters]
    for column, width in zip(grid.columns, widths, strict=True):
        column.width = points(width * min(room / sum(widths), 1.15))
    aligns = [0 if column.is_label else 2 for column in table.columns]
    if table.spanners:
        targets, start = grid.add_row().cells, 0
        for text, span in table.spanners:
            write(
                targets[start].merge(targets[start + span - 1]),
                Cell(one_line(text)),
                1,
                True,
                ("top", "bottom") if text else ("top",),
            )
            start += span
    for target, column, align in zip(grid.add_row().cells, table.columns, aligns, strict=True):
        header = " ".join(word.replace(" ", _NO_BREAK) for word in unbreakable(column.header))
        write(target, Cell(header), align, True, ("bottom",) if table.spanners else ("top", "bottom"))
    for heading_row in grid.rows:  # repeated on each page
        heading_row._tr.get_or_add_trPr().append(element("tblHeader"))
    rows = table.rows
    for at, row in enumerate(rows, 1):
        for target, cell, align in zip(grid.add_row().cells, row, aligns, strict=True):
            write(target, cell, align, rules=("bottom",) if at == len(rows) else ())
    for note in table.notes:
        paragraph = document.add_paragraph()
        paragraph.paragraph_format.space_before = points(3)
        paragraph.add_run(note.marks).font.superscript = True
        paragraph.add_run(f" {one_line(note.text)}" if note.marks else one_line(note.text))
        for run in paragraph.runs:
            run.font.size = points(size - 1)
    document.core_properties.author = document.core_properties.comments = ""
    document.save(str(path))


def write_excel(table: Table, path: Path) -> None:
    openpyxl = require_extra("openpyxl", "office")
    styles = openpyxl.styles
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.sheet_view.showGridLines = False
    sheet.sheet_properties.pageSetUpPr = openpyxl.worksheet.properties.PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight = 0
    rule, width = styles.Side(style="thin"), len(table.columns)
    letters = [count + 2 for count in _letters(table)]

    def write(row: int, column: int, text: str, span: int = 1, bold: bool = False, **alignment: Any) -> Any:
        cell = sheet.cell(row, column, one_line(text) or None)
        if text:
            # Text stays text: neither =SUM(A1) nor 0.10 may be evaluated, now or when the cell is edited.
            cell.data_type, cell.number_format, cell.quotePrefix = "s", "@", True
        cell.font, cell.alignment = (
            styles.Font(name="Calibri", size=11, bold=bold),
            styles.Alignment(**alignment),
        )
        if span > 1:
            sheet.merge_cells(start_row=row, start_column=column, end_row=row, end_column=column + span - 1)
        if alignment.get("wrap_text"):
            lines = len(text) // max(sum(letters[column - 1 : column - 1 + span]) - 2, 1) + 1
            sheet.row_dimensions[row].height = max(sheet.row_dimensions[row].height or 0, 15 * lines)

    row = 1
    if table.caption:
        write(row, 1, table.caption, width, bold=True, wrap_text=True)
        row += 1
    top, start = row, 1
    for text, span in table.spanners:
        write(row, start, text, span, bold=True, horizontal="center", wrap_text=True)
        start += span
    row += bool(table.spanners)
    for at, column in enumerate(table.columns, 1):
        align = "left" if column.is_label else "right"
        write(row, at, column.header, bold=True, horizontal=align, wrap_text=True)
        for below, cell in enumerate(column.cells, 1):
            write(row + below, at, cell.plain, horizontal=align, indent=int(cell.indent))
        sheet.column_dimensions[openpyxl.utils.get_column_letter(at)].width = letters[at - 1]
        for line in {top, row, row + len(column.cells)}:
            sheet.cell(line, at).border = styles.Border(
                top=rule if line == top else None, bottom=rule if line >= row else None
            )
    for below, note in enumerate(table.notes, row + len(table.rows) + 1):
        write(below, 1, f"{superscript(note.marks)} {note.text}", width, wrap_text=True, vertical="top")
    book.properties.creator = ""
    book.save(path)


def _letters(table: Table) -> list[int]:
    """Each column's width in letters: its longest cell, or the longest word of its header."""
    widths = []
    for column in table.columns:
        cells = [_length(cell.plain) + 2 * cell.indent for cell in column.cells]
        widths.append(max([1, *cells, *(_length(word) + 1 for word in unbreakable(column.header))]))
    return widths


def _length(text: str) -> int:
    """Capitals and signs are half as wide again as other letters."""
    return len(text) + (sum(letter.isupper() or letter in "<>≤≥" for letter in text) + 1) // 2
