"""An HTML table, with inline styles so that it keeps its look wherever it is pasted."""

from html import escape

from pandas_epi.report.table import Cell, Table, one_line

_RULE = "1px solid currentColor"


def write_html(table: Table) -> str:
    def tag(name: str, content: str, align: str, style: str = "", more: str = "") -> str:
        return f'<{name}{more} style="text-align:{align};padding:0.2em 0.6em;{style}">{content}</{name}>'

    aligns = ["left" if column.is_label else "right" for column in table.columns]
    # The classes keep a notebook from reading dollar signs in labels as mathematics.
    lines = ['<table class="tex2jax_ignore mathjax_ignore" style="border-collapse:collapse">']
    if table.caption:
        lines.append(tag("caption", _text(table.caption), "left", "caption-side:top"))
    lines.append(f'<thead style="border-top:{_RULE};border-bottom:{_RULE}">')
    if table.spanners:
        spans = (
            tag("th", _text(text), "center", f"border-bottom:{_RULE}" if text else "", f' colspan="{span}"')
            for text, span in table.spanners
        )
        lines.append(f"<tr>{''.join(spans)}</tr>")
    headers = (
        tag("th", _text(column.header), align, "vertical-align:bottom", ' scope="col"')
        for column, align in zip(table.columns, aligns, strict=True)
    )
    lines += [f"<tr>{''.join(headers)}</tr>", "</thead>", f'<tbody style="border-bottom:{_RULE}">']
    for at, row in enumerate(table.rows):
        cells = (
            tag("td", _text(cell.text) + _marks(cell), align, _cell_style(cell, align, at in table.breaks))
            for cell, align in zip(row, aligns, strict=True)
        )
        lines.append(f"<tr>{''.join(cells)}</tr>")
    lines.append("</tbody>")
    if table.notes:
        notes = "<br>".join(f"{_marks(note)} {_text(note.text)}".strip() for note in table.notes)
        # With no width of their own, long notes wrap to the table instead of stretching it.
        block = f'<div style="width:0;min-width:100%;font-size:85%">{notes}</div>'
        span = f' colspan="{len(aligns)}"'
        lines.append(f"<tfoot><tr>{tag('td', block, 'left', more=span)}</tr></tfoot>")
    return "\n".join([*lines, "</table>"]) + "\n"


def write_page(table: Table, language: str) -> str:
    head = f'<meta charset="utf-8"><title>{_text(table.caption or "Table")}</title>'
    body = f"<body>\n{write_html(table)}</body>"
    return f'<!doctype html>\n<html lang="{language}">\n<head>{head}</head>\n{body}\n</html>\n'


def _cell_style(cell: Cell, align: str, starts_block: bool) -> str:
    rules = {
        "padding-top:0.7em;": starts_block,
        "padding-left:1.8em;": cell.indent,
        "white-space:nowrap": align == "right",
    }
    return "".join(rule for rule, applies in rules.items() if applies)


def _text(text: str) -> str:
    return escape(one_line(text), quote=False)


def _marks(cell: Cell) -> str:
    return f"<sup>{cell.marks}</sup>" if cell.marks else ""
