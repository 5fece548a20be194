"""Epidemic curves and ROC curves."""

import math
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.analyses.field.markers import auc, roc as find_roc
from pandas_epi.analyses.field.outbreak import epidemic_curve as find_curve
from pandas_epi.arguments import Column, Columns, Labels, with_short_types
from pandas_epi.errors import InputError, LimitError, each_warning_once, listing, require_extra, warn
from pandas_epi.plot.canvas import (
    AS_TYPED,
    GREY,
    add_legend,
    axes,
    format_ticks,
    group_name,
    line_look,
    stack_colours,
    style_of,
)
from pandas_epi.plot.footnotes import caution_lines, write_footnotes
from pandas_epi.report import cells
from pandas_epi.report.flags import with_flags
from pandas_epi.report.rows import Row, known, original_name, rows_of, varies
from pandas_epi.report.style import Style
from pandas_epi.report.suppression.hidden import WITHHELD, Hidden, is_hidden
from pandas_epi.report.suppression.made_from import WHY_NOT
from pandas_epi.report.suppression.results import suppressed
from pandas_epi.result import notes
from pandas_epi.result.build import group_numbers
from pandas_epi.result.families import Family

_MOST_STACKED, _MOST_BARS, _MOST_TICKS = 12, 3000, 9
# Past this many periods, "<5" is wider than a bar.
_MOST_LABELLED = 28
_UNKNOWN = "?"
# Steps between ticks that fall on round hours, days and months.
_HOURS = (1, 2, 3, 4, 6, 8, 12, 24, 48, 96)
_ROUND_STEPS = {"day": (1, 2, 3, 7, 14, 28), "week": (1, 2, 4, 13, 26, 52), "month": (1, 2, 3, 6, 12, 24, 60)}


@with_short_types
def epidemic_curve(
    frame: pd.DataFrame,
    date: Column = None,
    interval: Any = "day",
    *,
    ax: Any = None,
    labels: Labels = None,
    language: str = "en",
    suppress: int | None = None,
    **options: Any,
) -> Any:
    """Cases by period, as bars that touch, stacked by the groups of `by`.

    Parameters
    ----------
    frame
        A result of `epidemic_curve`; or the data, with `date` and any other of that call's arguments.
    ax
        The Axes to draw on.
    labels, language
        As in `report`.
    suppress
        The smallest count to draw. A period with a hidden count is shaded, and its bar has only the counts shown.
    """
    if date is not None:
        frame = find_curve(frame, date, interval, **options)
    elif options or "period_length" not in getattr(frame, "columns", ()):
        raise InputError(
            "plot.epidemic_curve takes a result of epidemic_curve(), or the data with a column of dates."
        )
    every = rows_of(frame)
    style = with_flags(style_of(labels, language, suppress=suppress), every)
    shown = suppressed(every, style) if suppress else every
    rows = [row for row in shown if not row.notes.has(notes.STRAY_DATE)]
    starts = {row.period: row.start for row in sorted(rows, key=lambda row: row.start)}
    groups: dict[tuple[str, ...], dict[str, float]] = {}
    for row in rows:
        groups.setdefault(row.key(*row.groups), {})[row.period] = (
            0 if is_hidden(row.count) or not known(row.count) else row.count
        )
    if len(groups) > _MOST_STACKED or len(starts) > _MOST_BARS:
        raise LimitError(
            f"A figure takes up to {_MOST_STACKED} groups and {_MOST_BARS:,} periods. Merge groups, or pass a "
            f"longer interval."
        )
    if lost := [Style().note(note) for note in every[0].notes if note.is_any(notes.UNGROUPED)]:
        warn(f"The figure leaves some people out. {lost[0]} To draw them, give them a level with fillna().")
    if strays := [row.period for row in every if row.notes.has(notes.STRAY_DATE) and row.count]:
        warn(
            f"The figure leaves out the cases of {listing(dict.fromkeys(strays))}, far from the other dates."
        )

    ax, x, bottom, bars = axes(ax, 7, 3.8), np.arange(len(starts)), np.zeros(len(starts)), []
    for own, colour in zip(groups.values(), stack_colours(len(groups)), strict=True):
        heights = np.nan_to_num([own.get(period, 0) for period in starts])
        look = {"color": colour, "edgecolor": "white", "linewidth": 0.6 if len(x) <= 80 else 0}
        bars.append(ax.bar(x, heights, 1, bottom=bottom, align="edge", **look))
        bottom = bottom + heights
    ax.set(xlim=(-0.5, len(x) + 0.5), ylim=(0, 1.05 * max(bottom.max(), 1)), ylabel=style.say("Cases"))
    ax.yaxis.set_major_locator(
        require_extra("matplotlib.ticker", "plot").MaxNLocator(6, integer=True, steps=[1, 2, 5, 10])
    )
    format_ticks(ax.yaxis, style)
    _label_periods(ax, list(starts), rows[0], style)
    if rows[0].groups:
        names = [original_name(name) for name in rows[0].groups]
        title = ", ".join(map(style.name, names))
        texts = [", ".join(map(style.level, names, key)) for key in groups]
        add_legend(ax, bars[::-1], texts[::-1], title, loc="upper left", bbox_to_anchor=(1, 1))
    marks = _mark_gaps(ax, rows, list(starts), bottom)
    if _UNKNOWN in marks:
        ax.set_title(f"{_UNKNOWN} {style.say('A count is missing.')}", loc="right", fontsize="small")
    cautions = caution_lines([(row.period, row) for row in rows], style)
    write_footnotes(ax, cautions, style, has_hidden=WITHHELD in marks)
    return ax


def _mark_gaps(ax: Any, rows: list[Row], periods: list[str], tops: Any) -> set[str]:
    """Shade the periods whose counts are hidden or unknown, which would read as 0. Return the marks drawn."""
    marks: dict[str, str] = {}
    for row in rows:
        if isinstance(row.count, Hidden):
            is_whole_bar = not row.groups and len(periods) <= _MOST_LABELLED
            marks[row.period] = row.count.mark if is_whole_bar else WITHHELD
        elif not known(row.count) or row.notes.has(notes.PARTIAL_COUNT):
            marks.setdefault(row.period, _UNKNOWN)
    for at, period in enumerate(periods):
        if period in marks:
            ax.axvspan(at, at + 1, color=GREY, alpha=0.15, linewidth=0, zorder=0)
            ax.text(at + 0.5, tops[at], marks[period], ha="center", va="bottom", fontsize="small")
    return set(marks.values())


def _label_periods(ax: Any, periods: list[str], first: Row, style: Style) -> None:
    """A label's first part, its year, month or day, stands under it only where that changes."""
    length = first.period_length
    is_weekly = "week" in length
    split = [_two_parts(period, is_weekly, style) for period in periods]
    least = math.ceil(len(periods) / (_MOST_TICKS if " " in periods[0] else 14))
    step = next(
        (step for step in _ROUND_STEPS.get(length.removeprefix("epi"), _HOURS) if step >= least), least
    )
    # Ticks are counted from where the first part first changes, so that they fall on midnight or New Year.
    turn = next((at for at in range(1, len(split)) if split[at][0] != split[at - 1][0]), 0)
    places, texts, shown = range(turn % step, len(periods), step), [], ""
    for outer, inner in (split[at] for at in places):
        texts.append("\n".join(filter(None, (inner, "" if outer == shown else outer))))
        shown = outer
    # A time of day is the edge of its bar; a day, week or month is the whole of it.
    ax.set_xticks([at + 0.5 * length.isalpha() for at in places], texts)
    name = style.name(first.outcome)
    if is_weekly:
        name = style.say(
            "{column}, ISO week" if length == "week" else "{column}, epidemiological week", column=name
        )
    ax.set_xlabel(name, **AS_TYPED)


def _two_parts(period: str, is_weekly: bool, style: Style) -> tuple[str, str]:
    date, _, time = period.partition(" ")
    year, *rest = date.split("-")
    if is_weekly or not rest:
        return year, "".join(rest).lstrip("W0")
    month = style.say("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec").split()[int(rest[0]) - 1]
    if len(rest) == 1:
        return year, month
    day = rest[1].lstrip("0")
    return (f"{day} {month}", time) if time else (f"{month}\n{year}", day)


@with_short_types
def roc(
    frame: pd.DataFrame,
    test: Columns = None,
    truth: Column = None,
    *,
    ax: Any = None,
    labels: Labels = None,
    language: str = "en",
    suppress: int | None = None,
    **options: Any,
) -> Any:
    """The ROC curve of each test and group, with its area in the legend.

    Parameters
    ----------
    frame
        The data, with `test`, `truth` and any other of the arguments of `auc`; or a result of `roc`, which has no
        areas to show.
    ax
        The Axes to draw on.
    labels, language
        As in `report`.
    suppress
        Refused, since each step of the curve gives a count away.
    """
    if suppress is not None:
        raise InputError(WHY_NOT[Family.ROC])
    areas = {}
    if test is not None:
        with each_warning_once():
            found = rows_of(auc(frame, test, truth, **options))
            frame = find_roc(
                frame, test, truth, **{name: each for name, each in options.items() if name != "conf_level"}
            )
        areas = {row.key(*row.groups, "exposure"): row for row in found if row.measure == "auc"}
    elif options or "marker_direction" not in getattr(frame, "columns", ()) or "measure" in frame.columns:
        raise InputError("plot.roc takes the data with a test and a truth, or a result of roc().")
    style = style_of(labels, language)
    curves = [curve for _, curve in frame.groupby([group_numbers(frame), "exposure"], sort=False)]
    firsts = [rows_of(curve.iloc[:1])[0] for curve in curves]
    looks, style = line_look(len(curves)), with_flags(style, firsts)

    ax, lines, names = axes(ax, 5, 5 + 0.2 * len(curves)), [], []
    ax.plot([0, 100], [0, 100], color=GREY, linewidth=0.8, linestyle="--")
    noted = []
    for curve, first, look in zip(curves, firsts, looks, strict=True):
        points = curve.sort_values(["specificity", "sensitivity"], ascending=[False, True])
        x, y = np.append(0, 100 - 100 * points["specificity"]), np.append(0, 100 * points["sensitivity"])
        lines += ax.plot(x, y, linewidth=1.5, clip_on=False, **look)
        name = ", ".join(filter(None, (style.name(first.exposure), group_name(first, style))))
        area = areas.get(first.key(*first.groups, "exposure"))
        noted.append((name, area or first))
        if area:
            if varies(list(areas.values()), "total"):
                name = f"{name} (n = {style.count(area.total)})"
            name = f"{name}: {cells.estimate_text(area, style)}"
        names.append(name)
    ax.set(xlim=(0, 100), ylim=(0, 100), aspect="equal")
    ax.set(xlabel=style.say("100 − specificity, %"), ylabel=f"{style.say('Sensitivity')}, %")
    title = ""
    if areas:
        first = next(iter(areas.values()))
        title = f"{cells.title(first, style)} ({cells.interval_header(first, style)})"
    add_legend(ax, lines, names, title, loc="upper center", bbox_to_anchor=(0.5, -0.12))
    write_footnotes(ax, caution_lines(noted, style), style, under=ax.get_legend())
    return ax
