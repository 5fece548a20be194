"""The forest plot."""

import math
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.arguments import Column, Labels, with_short_types
from pandas_epi.errors import InputError, require_extra
from pandas_epi.plot.canvas import (
    AS_TYPED,
    DARK,
    GREY,
    axes,
    font_size,
    format_ticks,
    style_of,
    text_width,
)
from pandas_epi.report import cells
from pandas_epi.report.families import Family
from pandas_epi.report.layouts.choice import lay_out_rows
from pandas_epi.report.rows import Row, known, rows_of
from pandas_epi.report.style import Style, uncapitalized
from pandas_epi.report.table import Table

_PLOT_INCHES, _ROW_INCHES, _GAP_POINTS = 3.2, 0.27, 14
_MARKERS = "so^vD"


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
) -> Any:
    """Each estimate with its interval, and the numbers beside it.

    Ratios go on a log axis. A marker's area follows its weight or precision, the pooled row of a stratified
    result is a diamond, and an interval that runs off the axis ends in an arrow. Of a result with several kinds
    of measure, the ratios are drawn, or else differences in means; filter it first for the others.

    Parameters
    ----------
    frame
        Any result with estimates.
    ax
        The Axes to draw on. The text stands outside it, so give its figure ``layout="constrained"``.
    labels, across, digits, language
        As in `report`. The levels of ``across`` share each row, as do an effect table's crude and adjusted.
    limits
        The two ends of the axis. By default they take in all the finite limits.
    """
    style = style_of(labels, language, digits)
    rows = _drawable(rows_of(frame))
    table = lay_out_rows(rows, style, ["estimate"], across)
    quantity = rows[0].quantity
    is_log = quantity.no_effect == 1
    ends = _ends(rows, is_log, limits)

    size, stubs = font_size(), _with_kinds(_stubs(table), table, style)
    title = ", ".join(
        column.header for column in table.labels if not any(cell.indent for cell in column.cells)
    )
    stub_width = max(text_width(stub, size) for stub in [title, *stubs]) + 8
    headers = [column.spanner or column.header for column in table.values]
    widths = [
        max(text_width(text, size * 1.05) for text in [header, *(c.text for c in column.cells)]) + _GAP_POINTS
        for header, column in zip(headers, table.values, strict=True)
    ]
    height = _ROW_INCHES * (1 + 0.25 * (len(headers) - 1)) * (len(stubs) + 1) + 0.8 + 0.3 * (len(headers) > 1)
    ax = axes(ax, _PLOT_INCHES + (stub_width + sum(widths)) / 72, height)
    if is_log:
        ax.set_xscale("log")
        ax.set_xticks(_log_ticks(*ends))
        ax.minorticks_off()
    format_ticks(ax.xaxis, style)
    ax.set(xlim=ends, ylim=(len(stubs) - 0.4, -0.6))
    ax.set_yticks(range(len(stubs)), stubs, ha="left", **AS_TYPED)
    ax.tick_params(axis="y", length=0, pad=stub_width)
    ax.spines["left"].set_visible(False)
    ax.set_xlabel(_axis_title(rows, style, is_log, len(headers) > 1), **AS_TYPED)
    if quantity.no_effect is not None and math.isfinite(quantity.no_effect):
        ax.axvline(quantity.no_effect, color=GREY, linewidth=0.8, linestyle="--", zorder=0)

    beside: dict[str, Any] = {
        "xycoords": ("axes fraction", "data"),
        "textcoords": "offset points",
        "va": "center",
        "annotation_clip": False,
        **AS_TYPED,
    }
    above = beside | {"xycoords": "axes fraction", "fontweight": "bold", "fontsize": size * 0.9}
    ax.annotate(title, (0, 1), (-stub_width, size * 0.8), **above)
    handles = []
    for series, (column, header) in enumerate(zip(table.values, headers, strict=True)):
        is_last = series == len(headers) - 1
        look = {
            "marker": _MARKERS[(len(headers) - 1 - series) % len(_MARKERS)],
            "color": DARK if is_last else GREY,
        }
        look["markerfacecolor"] = DARK if is_last else "white"
        handles += ax.plot([], [], **look)
        areas = _areas([cell.record for cell in column.cells], is_log)
        offset = (sum(widths[: series + 1]), 0)
        ax.annotate(header, (1, 1), (offset[0], size * 0.8), ha="right", **above)
        for row, (cell, area) in enumerate(zip(column.cells, areas, strict=True)):
            ax.annotate(cell.text, (1, row), offset, ha="right", **beside)
            if cell.record:
                _draw(
                    ax,
                    cell.record,
                    row + 0.6 * (series - (len(headers) - 1) / 2) / len(headers),
                    ends,
                    area,
                    look,
                )
    if len(headers) > 1:
        legend = ax.legend(
            handles,
            [" "] * len(headers),
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncols=min(len(headers), 3),
            frameon=False,
            borderaxespad=0,
        )
        for text, header in zip(legend.get_texts(), headers, strict=True):
            text.set(text=header, **AS_TYPED)
    return ax


def _drawable(rows: list[Row]) -> list[Row]:
    estimates = [row for row in rows if not row.is_test and not row.is_baseline]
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
    return [value * row.quantity.factor for value in (row.estimate, row.conf_low, row.conf_high)]


def _ends(rows: list[Row], is_log: bool, limits: tuple[float, float] | None) -> tuple[float, float]:
    if limits is not None:
        if len(limits) != 2 or not (0 if is_log else -math.inf) < limits[0] < limits[1] < math.inf:
            wanted = "two rising numbers, above 0 on a log axis" if is_log else "two rising numbers"
            raise InputError(f"limits must be {wanted}, not {limits!r}.")
        return limits
    no_effect = rows[0].quantity.no_effect
    # A mean, unlike a risk, may be nowhere near 0.
    anchor = [] if rows[0].measure == "mean" else [no_effect or 0.0]
    values = np.array([value for row in rows for value in _values(row)] + anchor)
    with np.errstate(all="ignore"):
        line = np.log(values) if is_log else values
    low, high = line[np.isfinite(line)].min(), line[np.isfinite(line)].max()
    span = (high - low) or 1.0
    # An open end needs room for its arrow.
    low -= span * (0.2 if (line == -np.inf).any() else 0.05 * (low != 0 or no_effect is not None))
    high += span * (0.2 if (line == np.inf).any() else 0.05)
    return (math.exp(max(low, -690)), math.exp(min(high, 690))) if is_log else (float(low), float(high))


def _log_ticks(low: float, high: float) -> list[float]:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    if high / low < 3:
        locator = require_extra("matplotlib.ticker", "plot").MaxNLocator(5, steps=[1, 2, 5, 10])
        return [tick for tick in locator.tick_values(low, high) if low <= tick <= high]
    for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        ticks = [
            step * 10.0**power for power in powers for step in steps if low <= step * 10.0**power <= high
        ]
        if len(ticks) <= (7 if low >= 1e-4 and high < 1e5 else 5):
            return ticks
    every = math.ceil(len(ticks) / 4)
    return [tick for tick in ticks if round(math.log10(tick)) % every == 0]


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
