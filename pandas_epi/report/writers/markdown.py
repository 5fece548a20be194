"""A pipe table, as GitHub and pandoc read it."""

import re

from pandas_epi.report.table import Cell, Table, one_line, superscript
from pandas_epi.report.writers.grid import line_up

# Only what could be read as markup is escaped, so that age_group and <0.001 stay readable as source.
_MARKUP = re.compile(
    r"""[\\`*\[\]|~^$@{}"]
    | (?<![^\W_])_ | _(?![^\W_])
    | <(?=[A-Za-z/!?]) | &(?=\#?\w+;)
    | (?<=-)- | (?<=\.)\.(?=\.) | (?<!\w)' | :(?=[\w+-]+:)""",
    re.VERBOSE,
)
_BLOCK_START = re.compile(r"^(\(?\w+)?(?(1)(?=[.)](?:\s|$))|(?=[#>+=:%-]))")


def escape(text: str) -> str:
    return _MARKUP.sub(lambda found: "\\" + found[0], one_line(text))


def _cell(cell: Cell) -> str:
    is_number = not cell.text.strip("0123456789,%()/– .") and not ("  " in cell.text or ".." in cell.text)
    text = cell.text.strip() if is_number else escape(cell.text)
    text += superscript(cell.marks) if cell.marks else ""
    return f"&emsp;{text}" if cell.indent else text


def write_markdown(table: Table) -> str:
    rows = [[_cell(cell) for cell in row] for row in table.rows]
    blocks = [f"Table: {escape(table.caption)}"] if table.caption else []
    blocks.append("\n".join(line_up(table, rows, "pipe", [escape(header) for header in table.flat_headers])))
    for note in table.notes:
        text = f"{superscript(note.marks)} {escape(note.text)}".strip()
        # A note must not begin a list, heading or quotation, nor be taken for the caption.
        blocks.append(
            re.sub(r"^([Tt]able):", r"\1\\:", _BLOCK_START.sub(lambda found: found[0] + "\\", text))
        )
    return "\n\n".join(blocks) + "\n"
