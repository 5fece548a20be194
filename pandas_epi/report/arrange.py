"""What is done to any layout: choosing columns, setting tables side by side, and finishing them."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace

from pandas_epi.errors import check_choice
from pandas_epi.report.flags import is_bare
from pandas_epi.report.language.imputations import OfImputations
from pandas_epi.report.remarks import Place, Remark, kinds_of, merged, namer, needs_places, written
from pandas_epi.report.style import Style
from pandas_epi.report.table import Cell, Column, Table, footnote_mark

_BLANK = Cell()
# One footnote can name this many cells and still be read.
_MOST_NAMED = 60
Key = tuple[tuple[Hashable, ...], int]


def choose_columns(tables: Sequence[Table], wanted: Sequence[str] | None) -> None:
    """Keep the named columns of values. A remark on one that goes moves to the row's first that stays."""
    wanted = [wanted] if isinstance(wanted, str) else wanted
    for name in wanted or ():
        check_choice(
            "column",
            name,
            list(dict.fromkeys(c.key for table in tables for c in table.values)),
            " of this report",
        )
    for table in tables:
        kept = [c for c in table.values if not c.optional]
        if wanted is not None:
            kept = [column for name in dict.fromkeys(wanted) for column in table.values if column.key == name]
        for gone in (column for column in table.values if kept and not any(column is each for each in kept)):
            kept[0].cells = [
                replace(cell, remarks=cell.remarks + old.remarks) if old.remarks else cell
                for cell, old in zip(kept[0].cells, gone.cells, strict=True)
            ]
        table.columns = table.labels + kept


def side_by_side(panels: Sequence[tuple[str, Table]], style: Style) -> Table:
    """Rows that stand for the same thing are joined, and each table's values go under its name."""
    names, tables = zip(*panels, strict=True)
    label_keys = list(dict.fromkeys(column.key for table in tables for column in table.labels))
    keys = [_row_keys(table, label_keys) for table in tables]
    order = _merged_order(keys)

    def aligned(own_keys: list[Key], column: Column) -> Column:
        cell_of = dict(zip(own_keys, column.cells, strict=True))
        return replace(column, cells=[cell_of.get(key, Cell()) for key in order])

    labels = []
    for key in label_keys:
        own = [
            aligned(each, c)
            for each, table in zip(keys, tables, strict=True)
            for c in table.labels
            if c.key == key
        ]
        cells = [
            next((cell for cell in row if cell.text), Cell())
            for row in zip(*(c.cells for c in own), strict=True)
        ]
        is_mixed = key == "level" and len({column.header for column in own}) > 1
        labels.append(
            replace(own[-1], header=style.say("Level") if is_mixed else own[-1].header, cells=cells)
        )

    values = [
        [aligned(own, column) for column in table.values] for own, table in zip(keys, tables, strict=True)
    ]
    # The same people are counted once.
    shared = [c for c in values[0] if len(values) > 1 and all(c in each for each in values)]
    counts, missing = ([column for column in shared if column.key == key] for key in ("counts", "n_missing"))
    apart = [
        replace(column, spanner=name, header=": ".join(filter(None, (column.spanner, column.header))))
        for name, columns in zip(names, values, strict=True)
        for column in columns
        if column not in counts + missing
    ]
    common = [remark for remark in tables[0].remarks if all(remark in table.remarks for table in tables)]
    joined = Table(labels + counts + apart + missing, common, stub=tables[0].stub)
    of_panels: dict[str, list[str]] = {}
    for name, table in panels:
        own_remarks = [remark for remark in table.remarks if remark not in common]
        if remarks := [remark for remark in own_remarks if not isinstance(remark, OfImputations)]:
            joined.notes.append(Cell(f"{name}. {' '.join(remarks)}"))
        for remark in own_remarks:
            if isinstance(remark, OfImputations):
                of_panels.setdefault(remark, []).append(name)
    for sharing in dict.fromkeys(map(tuple, of_panels.values())):
        remarks = [remark for remark, own_names in of_panels.items() if tuple(own_names) == sharing]
        joined.notes.append(Cell(f"{'; '.join(sharing)}. {' '.join(remarks)}"))
    return joined


def _merged_order(tables: list[list[Key]]) -> list[Key]:
    """Every table's rows. One that the earlier tables lack joins its block, or goes before the next that they have."""
    order: list[Key] = []
    for own in tables:
        if not order or own == order:
            order = list(own)
            continue
        at = len(order) if own and own[0] not in order else 0
        for position, key in enumerate(own):
            if key not in order:
                following = next(
                    (order.index(later) for later in own[position:] if later in order), len(order)
                )
                same_block = at and order[at - 1][0][:-1] == key[0][:-1]
                order.insert(at if same_block else following, key)
            at = order.index(key) + 1
    return order


def finish(table: Table, style: Style) -> Table:
    _merge_remarks(table, style)
    if [column.key for column in table.labels[-2:]] == ["exposure", "level"]:
        _nest(table, style)
    _blank_repeats(table)
    rows_of: dict[str, list[tuple[int, int]]] = {}
    for row, cells in enumerate(table.rows):
        for column, cell in enumerate(cells):
            for remark in dict.fromkeys(cell.remarks) if cell.remarks else ():
                rows_of.setdefault(remark, []).append((row, column))
    # Sentences about the same cells share a mark.
    together: dict[tuple[tuple[int, int], ...], list[str]] = {}
    for remark, places in rows_of.items():
        together.setdefault(tuple(places), []).append(remark)
    table.notes[:0] = [Cell(" ".join(dict.fromkeys(table.remarks)))] if table.remarks else []
    for index, (marked, remarks) in enumerate(together.items()):
        table.notes.append(Cell(" ".join(remarks), marks=footnote_mark(index)))
        for row, column in marked:
            cell = table.columns[column].cells[row]
            table.columns[column].cells[row] = replace(
                cell, marks=",".join(filter(None, (cell.marks, footnote_mark(index))))
            )
    return table


def _merge_remarks(table: Table, style: Style) -> None:
    """Remarks that differ only by a name or a number become one, which names the rows where it must."""
    cells_of: dict[str, list[tuple[Column, int]]] = {}
    for column in table.columns:
        for row, cell in enumerate(column.cells):
            for each in cell.remarks:
                cells_of.setdefault(each, []).append((column, row))
    said: dict[str, str] = {}
    marked: dict[str, list[tuple[Column, int]]] = {}
    for kind in kinds_of(cells_of):
        if len(kind) > 1 and (sentence := _as_one({each: cells_of[each] for each in kind}, table, style)):
            said |= dict.fromkeys(kind, sentence)
    if not said:
        return
    for each, own in cells_of.items():
        marked.setdefault(said.get(each, each), []).extend(own)
    # A merged remark names its rows, so where it is about them all it needs no mark.
    general = _on_every_estimate(table, marked)
    if set(general) <= set(said.values()):
        table.remarks += general
        said = {each: "" if sentence in general else sentence for each, sentence in said.items()}
    for column, row in (cell for each in said for cell in cells_of[each]):
        remarks = dict.fromkeys(said.get(each, each) for each in column.cells[row].remarks)
        column.cells[row] = replace(column.cells[row], remarks=tuple(filter(None, remarks)))


def _as_one(cells_of: dict[str, list[tuple[Column, int]]], table: Table, style: Style) -> str:
    """Empty where marks tell the rows apart better than their labels would."""
    kind = list(cells_of)
    if not needs_places(kind):
        return merged(kind, None, style)
    if sum(map(len, cells_of.values())) > _MOST_NAMED:
        return ""
    places = {each: [_place(table, *cell) for cell in own] for each, own in cells_of.items()}
    name = namer([place for own in places.values() for place in own])
    names = {each: written(name(own)) for each, own in places.items()}
    are_apart = len({tuple(own) for own in names.values()}) > 1
    return merged(kind, names.__getitem__, style) if are_apart else ""


def _on_every_estimate(table: Table, marked: dict[str, list[tuple[Column, int]]]) -> list[str]:
    estimates = {
        (id(column), row)
        for column in table.values
        for row, cell in enumerate(column.cells)
        if cell.record is not None and not cell.record.is_reference
    }
    cells_of = {each: {(id(column), row) for column, row in own} for each, own in marked.items()}
    return [each for each, own in cells_of.items() if estimates and estimates <= own]


def _place(table: Table, column: Column, row: int) -> Place:
    """A cell's labels, each in words that can stand alone, and its spanning header."""
    labels, heading = [], ""
    for each in table.labels:
        text = each.cells[row].text
        if text and each.key == "level" and heading:
            text = f"{heading} {text}"
        elif text and is_bare(text):
            text = f"{each.header} {text}".strip()
        heading = text if each.key == "exposure" else ""
        labels.append(text)
    return *labels, column.spanner


def _row_keys(table: Table, label_keys: list[str]) -> list[Key]:
    found = {
        column.key: [cell.key if cell.text else None for cell in column.cells] for column in table.labels
    }
    seen: Counter[tuple[Hashable, ...]] = Counter()
    keys = []
    for row in range(len(table.columns[0].cells)):
        labels = tuple(found[key][row] if key in found else None for key in label_keys)
        keys.append((labels, seen[labels]))
        seen[labels] += 1
    return keys


def _nest(table: Table, style: Style) -> None:
    """Exposure and level in one column, as journals set them: a heading, then its levels indented."""
    *outer, exposure, level = table.labels
    blocks = list(zip(*([cell.key for cell in column.cells] for column in (*outer, exposure)), strict=True))
    stub = Column("level", table.stub or style.say("Characteristic"), [], is_label=True)
    kept = outer + table.values
    cells: list[list[Cell]] = [[] for _ in kept]
    for row, block in enumerate(blocks):
        has_level = bool(level.cells[row].text)
        if has_level and (not row or blocks[row - 1] != block):
            end = next((at for at in range(row, len(blocks)) if blocks[at] != block), len(blocks))
            rows = range(row, end)
            stub.cells.append(
                replace(exposure.cells[row], remarks=_lift_remarks(table.values, rows), is_heading=True)
            )
            for column, new in zip(kept, cells, strict=True):
                found = (column.cells[at] for at in rows if column.cells[at].text)
                new.append(next(found, Cell()) if column.is_label or column.per_block else Cell())
        stub.cells.append(replace(level.cells[row], indent=True) if has_level else exposure.cells[row])
        for column, new in zip(kept, cells, strict=True):
            new.append(Cell() if column.per_block and has_level else column.cells[row])
    kept = [replace(column, cells=new) for column, new in zip(kept, cells, strict=True)]
    table.columns, table.breaks = [*kept[: len(outer)], stub, *kept[len(outer) :]], set()


def _lift_remarks(columns: list[Column], rows: range) -> tuple[str, ...]:
    """What is said of all of a block's levels is taken off them, to be said once on its heading."""
    lifted: list[str] = []
    for column in columns if len(rows) > 1 else ():
        shared = [
            each
            for each in column.cells[rows[0]].remarks
            if all(each in column.cells[at].remarks for at in rows)
        ]
        shared = [each for each in shared if isinstance(each, Remark) and each.is_of_block]
        for at in rows:
            column.cells[at] = replace(
                column.cells[at],
                remarks=tuple(each for each in column.cells[at].remarks if each not in shared),
            )
        lifted += shared
    return tuple(lifted)


def _blank_repeats(table: Table) -> None:
    """A label is left blank where it and all those to its left repeat the row above; the last never is."""
    outer = table.labels[:-1]
    rows = list(zip(*([cell.key for cell in column.cells] for column in outer), strict=True))
    for depth, column in enumerate(outer, 1):
        column.cells = [
            _BLANK if at and rows[at][:depth] == rows[at - 1][:depth] else cell
            for at, cell in enumerate(column.cells)
        ]
    breaks = {at for at in range(1, len(rows)) if rows[at] != rows[at - 1]}
    table.breaks |= breaks if len(breaks) < len(rows) - 1 else set()
