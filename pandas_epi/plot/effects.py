"""The forest plot."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.arguments import Column, Labels, with_short_types
from pandas_epi.errors import InputError
from pandas_epi.plot.canvas import (
    AS_TYPED,
    DARK,
    GREY,
    add_legend,
    axes,
    check_limits,
    font_size,
    format_ticks,
    log_ticks,
    text_width,
)
from pandas_epi.plot.footnotes import write_footnotes
from pandas_epi.plot.margins import Margins
from pandas_epi.report import cells
from pandas_epi.report.language.imputations import imputation_caption
from pandas_epi.report.language.inequality import direction_sentence, ranking_sentence
from pandas_epi.report.language.sentences import outcome_levels_sentence
from pandas_epi.report.language.splines import spline_sentences
from pandas_epi.report.layouts.choice import lay_out_rows
from pandas_epi.report.rows import Row, distinct, known, rows_of
from pandas_epi.report.shown import shown_rows
from pandas_epi.report.style import Style
from pandas_epi.report.suppression.hidden import WITHHELD, is_hidden
from pandas_epi.report.suppression.results import suppressed
from pandas_epi.report.table import Column as TableColumn, Table
from pandas_epi.result.families import Family
from pandas_epi.result.note import Kind

_PLOT_INCHES, _ROW_INCHES = 3.2, 0.27
_MARKERS = "so^vD"
_LETTERS = "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"


@with_short_types
def forest(
    frame: pd.DataFrame,
    *,
    ax: Any = None,
    labels: Labels = None,
    across: Column = None,
    limits: tuple[float, float] | None = None,
    digits: int | None = None,
    language: str = "en",
    columns: Sequence[str] | None = None,
    favours: Sequence[str] | None = None,
    reference_rows: bool = True,
    style: str | None = None,
    time_unit: str | None = None,
    suppress: int | None = None,
) -> Any:
    """Each estimate with its interval, and the numbers beside it.

    Ratios go on a log axis. A marker's area follows its weight or precision, the pooled row of a stratified
    result is a diamond, and an interval that runs off the axis ends in an arrow. Of a result with several kinds
    of measure, the ratios are drawn, or else differences in means; filter it first for the others. Cautions
    are footnotes to their estimates.

    Parameters
    ----------
    frame
        Any result with estimates.
    ax
        The Axes to draw on. The text stands outside it, so give its figure ``layout="constrained"``.
    labels, across, digits, language, reference_rows, style, time_unit, suppress
        As in `report`. The levels of ``across`` share each row, as do an effect table's crude and adjusted.
    limits
        The two ends of the axis. By default they take in all the finite limits.
    columns
        The columns of the report to print beside the estimates, such as ``["counts", "p_value"]``. Subgroups have
        their counts and interaction p-values by default, and a line at the overall effect.
    favours
        The names of what the left and the right of the axis favour, such as ``("drug", "placebo")``.
    """
    chosen = Style(
        digits,
        labels,
        language=language,
        time_unit=time_unit,
        journal_name=style,
        reference_rows=reference_rows,
        suppress=suppress,
    )
    return _forest(frame, chosen, ax, across, limits, columns, favours)


def _forest(
    frame: pd.DataFrame,
    style: Style,
    ax: Any,
    across: Column,
    limits: tuple[float, float] | None,
    columns: Sequence[str] | None,
    favours: Sequence[str] | None,
) -> Any:
    rows = shown_rows(rows_of(frame))
    # The rows that are not drawn count too, since their small counts may be within reach of those that are.
    rows = _drawable(suppressed(rows, style) if style.suppress else rows)
    table = _table(rows, replace(style, suppress=None), columns, across)
    if all(row.family is Family.COEFFICIENT for row in rows):
        # The margin names each estimate's measure, so the headings need not.
        table.columns = [column for column in table.columns if column.key != "measure"]
    # An ordinal model's odds ratios and the indices of inequality can't be read without their direction.
    directions = distinct(outcome_levels_sentence(row, style) for row in rows if row.is_ordinal)
    directions += distinct(say(row, style) for say in (ranking_sentence, direction_sentence) for row in rows)
    cautions = directions + _mark_cautions(table, style)
    quantity = rows[0].quantity
    is_log = quantity.no_effect == 1
    ends = _ends(rows, is_log, limits)

    margins, series = Margins(table, style), [column for column in table.values if column.key == "estimate"]
    lines = len(table.rows)
    height = (
        _ROW_INCHES * (1 + 0.25 * (len(series) - 1)) * (lines + 1)
        + 0.8
        + 0.3 * (margins.has_two_lines or len(series) > 1)
    )
    ax = axes(ax, _PLOT_INCHES + margins.width / 72, height + 0.25 * (favours is not None))
    if is_log:
        ax.set_xscale("log")
        ax.set_xticks(log_ticks(*ends))
        ax.minorticks_off()
    format_ticks(ax.xaxis, style)
    ax.set(xlim=ends, ylim=(lines - 0.4, -0.6))
    ax.spines["left"].set_visible(False)
    ax.set_xlabel(_axis_title(rows, style, is_log, len(series) > 1), **AS_TYPED)
    margins.write(ax)
    if quantity.no_effect is not None and math.isfinite(quantity.no_effect):
        ax.axvline(quantity.no_effect, color=GREY, linewidth=0.8, linestyle="--", zorder=0)
    overall = [_values(row)[0] for row in rows if row.family is Family.SUBGROUP and row.kind == "overall"]
    if len(overall) == 1 and ends[0] < overall[0] < ends[1]:
        ax.axvline(overall[0], color=DARK, linewidth=0.7, alpha=0.5, zorder=0)
    if favours is not None:
        _write_favours(ax, favours, quantity.no_effect, ends, style)
    _draw_series(ax, series, ends, is_log)
    has_hidden = any(WITHHELD in cell.text for column in table.values for cell in column.cells)
    cautions += spline_sentences([row for row in rows if row.is_spline], style)
    cautions += imputation_caption(rows, style)
    write_footnotes(ax, cautions, style, has_hidden=has_hidden, left=margins.left, right=margins.right - 20)
    return ax


def _mark_cautions(table: Table, style: Style) -> list[str]:
    """Put a letter on each number that has a caution, or is absent for a reason, and return the footnotes.

    One about all the estimates has no letter.
    """
    places = [
        (number, at, cell.record)
        for number, column in enumerate(table.values)
        for at, cell in enumerate(column.cells)
        if column.key == "estimate" and cell.record
    ]
    of_sentence: dict[str, dict[tuple[int, int], None]] = {}
    for number, at, row in places:
        own = [] if row.is_reference else list(row.cautions.shown)
        if not (row.is_reference or (known(row.estimate) and known(row.conf_low))):
            own += row.notes.shown.only(lambda note: note.kind is Kind.REASON and not note.columns)
        for note in own:
            of_sentence.setdefault(style.note(note), {})[number, at] = None
        for note in row.notes.shown:
            if place := _place_of_test(table, note.columns, number, at):
                of_sentence.setdefault(style.note(note), {})[place] = None
    estimates = {(number, at) for number, at, row in places if not row.is_reference}
    lines, letters = [], cycle(_LETTERS)
    for sentence, marked in of_sentence.items():
        letter = "" if estimates <= marked.keys() else next(letters)
        for number, at in marked:
            column = table.values[number].cells
            column[at] = replace(column[at], text=column[at].text + letter)
        lines.append(f"{letter} {sentence}".strip())
    return lines


def _place_of_test(table: Table, keys: Sequence[str], estimate: int, line: int) -> tuple[int, int] | None:
    """The column and line that print one of these for an estimate. A block's test is on its heading."""
    found = [number for number, column in enumerate(table.values) if column.key in keys]
    if not found:
        return None
    number = next((each for each in found if each > estimate), found[0])
    while table.labels and table.labels[-1].cells[line].indent and not table.values[number].cells[line].text:
        line -= 1
    return number, line


def _table(rows: list[Row], style: Style, columns: Sequence[str] | None, across: Column) -> Table:
    wanted = [columns] if isinstance(columns, str) else columns
    if wanted is not None:
        return lay_out_rows(rows, style, wanted if "estimate" in wanted else ["estimate", *wanted], across)
    if not all(row.family is Family.SUBGROUP for row in rows):
        return lay_out_rows(rows, style, ["estimate"], across)
    table = lay_out_rows(rows, style, None, across)
    table.columns = [column for column in table.columns if column.key != "n_missing"]
    return table


def _draw_series(ax: Any, series: list[TableColumn], ends: tuple[float, float], is_log: bool) -> None:
    handles, count = [], len(series)
    for at, column in enumerate(series):
        is_last = at == count - 1
        look = {"marker": _MARKERS[(count - 1 - at) % len(_MARKERS)], "color": DARK if is_last else GREY}
        look["markerfacecolor"] = DARK if is_last else "white"
        handles += ax.plot([], [], **look)
        records = [cell.record for cell in column.cells]
        for line, (row, area) in enumerate(zip(records, _areas(records, is_log), strict=True)):
            if row:
                _draw(ax, row, line + 0.6 * (at - (count - 1) / 2) / count, ends, area, look)
    if count > 1:
        place: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "borderaxespad": 0}
        names = [column.spanner or column.header for column in series]
        # A legend much wider than the Axes would squeeze them.
        widest = max(text_width(name, font_size()) for name in names) + 3 * font_size()
        add_legend(
            ax, handles, names, ncols=int(np.clip(90 * _PLOT_INCHES // widest, 1, min(count, 3))), **place
        )


def _write_favours(
    ax: Any, favours: Any, no_effect: float | None, ends: tuple[float, float], style: Style
) -> None:
    if isinstance(favours, str) or not pd.api.types.is_list_like(favours) or len(favours) != 2:
        raise InputError(
            f"favours takes the names for the left and the right, as in ('drug', 'placebo'), not {favours!r}."
        )
    if no_effect is None or not ends[0] <= no_effect <= ends[1]:
        raise InputError(
            "favours needs an axis that shows the line of no effect. Widen limits=, or leave it out."
        )
    size = 0.9 * font_size()
    left, right = (style.say("Favours {arm}", arm=each) for each in favours)
    for text, side, align in ((f"← {left}", -1, "right"), (f"{right} →", 1, "left")):
        place = {
            "xycoords": ("data", "axes fraction"),
            "textcoords": "offset points",
            "ha": align,
            "va": "top",
        }
        ax.annotate(
            text,
            (no_effect, 0),
            (side * size / 2, -2.3 * size),
            fontsize=size,
            annotation_clip=False,
            **place,
            **AS_TYPED,
        )
    ax.xaxis.labelpad = 2.2 * size


def _drawable(rows: list[Row]) -> list[Row]:
    estimates = [row for row in rows if not row.is_test and not row.is_baseline]
    if estimates and all(row.is_spline for row in estimates):
        raise InputError(
            "A spline has no one estimate for a forest plot. Draw its curve with plot.dose_response."
        )
    if not any(known(row.estimate) for row in estimates):
        raise InputError(
            "A forest plot needs estimates, and this result has none. Plot a result such as odds_ratio(...)."
        )

    def scale(row: Row) -> tuple[object, ...]:
        quantity = row.quantity
        return quantity.no_effect, quantity.unit, row.key("per") if quantity.unit == "per" else None

    ratios = [row for row in estimates if row.quantity.no_effect == 1]
    chosen = (ratios or [row for row in estimates if row.measure == "mean_difference"] or estimates)[0]
    return [row for row in estimates if scale(row) == scale(chosen)]


def _values(row: Row) -> list[float]:
    if is_hidden(row.estimate):
        return [math.nan] * 3
    return [value * row.quantity.factor for value in (row.estimate, row.conf_low, row.conf_high)]


def _ends(rows: list[Row], is_log: bool, limits: tuple[float, float] | None) -> tuple[float, float]:
    if limits is not None:
        return check_limits(limits, is_log)
    no_effect = rows[0].quantity.no_effect
    # A mean, unlike a risk, may be nowhere near 0.
    anchor = [] if rows[0].measure == "mean" else [no_effect or 0.0]
    values = np.array([value for row in rows for value in _values(row)] + anchor)
    with np.errstate(all="ignore"):
        line = np.log(values) if is_log else values
    finite = line[np.isfinite(line)] if np.isfinite(line).any() else np.zeros(1)
    low, high = finite.min(), finite.max()
    span = (high - low) or 1.0
    # An open end needs room for its arrow.
    low -= span * (0.2 if (line == -np.inf).any() else 0.05 * (low != 0 or no_effect is not None))
    high += span * (0.2 if (line == np.inf).any() else 0.05)
    return (math.exp(max(low, -690)), math.exp(min(high, 690))) if is_log else (float(low), float(high))


def _axis_title(rows: list[Row], style: Style, is_log: bool, with_level: bool) -> str:
    titles = list(dict.fromkeys(cells.title(row, style) for row in rows))
    title = titles[0] if len(titles) == 1 else style.say("Estimate")
    remarks = [cells.interval_header(rows[0], style)] if with_level else []
    if is_log:
        remarks.append(style.say("log scale"))
    return f"{title} ({', '.join(remarks)})" if remarks else title


def _areas(rows: list[Row | None], is_log: bool) -> list[float]:
    """From 0 to 1: each row's weight where the result has weights, else its precision."""
    if any(row and known(row.weight) for row in rows):
        shares = np.array([row.weight if row else np.nan for row in rows])
    else:
        limits = np.array([_values(row)[1:] if row else [np.nan] * 2 for row in rows])
        with np.errstate(all="ignore"):
            shares = 1 / np.diff(np.log(limits) if is_log else limits)[:, 0] ** 2
        # The interval for one unit of a number says nothing of its precision beside a category's.
        shares[[bool(row and not row.level and (row.term or row.adjustment)) for row in rows]] = np.nan
    largest = shares[np.isfinite(shares)].max(initial=0) or 1.0
    return np.where(np.isfinite(shares), shares / largest, 0.25).tolist()


def _draw(ax: Any, row: Row, y: float, ends: tuple[float, float], area: float, look: dict[str, Any]) -> None:
    estimate, low, high = _values(row)
    if row.is_reference:
        ax.plot([row.quantity.no_effect], [y], marker="|", markersize=7, color=look["color"])
        return
    inside = [ends[0] <= value <= ends[1] for value in (estimate, low, high)]
    kind = row.kind if row.family is Family.STRATIFIED else ""
    kind = "adjusted" if row.family is Family.SUBGROUP and row.kind == "overall" else kind
    if kind == "adjusted" and all(inside):
        ax.fill([low, estimate, high, estimate], [y, y - 0.3, y, y + 0.3], color=look["color"])
        return
    if known(low) and known(high):
        ax.plot(
            np.clip([low, high], *ends), [y, y], color=look["color"], linewidth=1.2, solid_capstyle="butt"
        )
        for beyond, end, arrow in ((low < ends[0], ends[0], "<"), (high > ends[1], ends[1], ">")):
            if beyond:
                ax.plot([end], [y], marker=arrow, markersize=6, color=look["color"], clip_on=False)
    if inside[0]:
        marker = {"adjusted": {"marker": "D"}, "crude": {"markerfacecolor": "white"}}.get(kind, {})
        ax.plot([estimate], [y], markersize=3 + 6 * math.sqrt(area), **look | marker)
