"""Each period's rate, and the trend that was fitted to them."""

from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.analyses.surveillance.time_trend import time_trend as find_trend
from pandas_epi.arguments import Column, Columns, Labels, with_short_types
from pandas_epi.errors import InputError, require_extra
from pandas_epi.plot.canvas import (
    AS_TYPED,
    GREY,
    add_legend,
    axes,
    format_ticks,
    group_name,
    line_look,
    style_of,
)
from pandas_epi.plot.footnotes import about, caution_lines, write_footnotes
from pandas_epi.report import cells, times
from pandas_epi.report.flags import with_flags
from pandas_epi.report.language.trends import observed_text, span_text
from pandas_epi.report.language.wording import method_name
from pandas_epi.report.rows import Row, known, rows_of, varies
from pandas_epi.report.style import Style
from pandas_epi.report.suppression.hidden import WITHHELD, is_hidden
from pandas_epi.report.suppression.results import suppressed
from pandas_epi.result.note import Kind
from pandas_epi.result.series import Course, read_course


@with_short_types
def time_trend(
    frame: pd.DataFrame,
    outcome: Column = None,
    period: Column = None,
    strata: Columns = None,
    *,
    ax: Any = None,
    labels: Labels = None,
    time_unit: str | None = None,
    language: str = "en",
    suppress: int | None = None,
    **options: Any,
) -> Any:
    """Each period's rate as a point, and the fitted trend as a line, with a diamond at each joinpoint.

    After an interruption, a dashed line continues the earlier trend. With a season, a thin line is the whole fit.

    Parameters
    ----------
    frame
        A result of `time_trend`; or the data, with `outcome`, `period` and any other of that call's arguments.
    ax
        The Axes to draw on.
    labels, time_unit, language
        As in `report`.
    suppress
        The smallest count to show. A series that a table would hide is not drawn.
    """
    if outcome is not None:
        frame = find_trend(frame, outcome, period, strata, **options)
    elif options or "series_data" not in getattr(frame, "columns", ()):
        raise InputError(
            "plot.time_trend takes a result of time_trend(), or the data with an outcome and a period."
        )
    rows = rows_of(frame)
    style = with_flags(style_of(labels, language, time_unit=time_unit, suppress=suppress), rows)
    if varies(rows, "per", "period_column"):
        raise InputError("These trends have different units or periods. Draw each on its own Axes, with ax=.")
    series: dict[tuple[Any, ...], list[Row]] = {}
    for row in suppressed(rows, style) if suppress else rows:
        series.setdefault(row.key(*row.groups, "outcome", "series_data"), []).append(row)
    names = _names([own[0] for own in series.values()], style)
    named = list(zip(names, series.values(), strict=True))
    drawn = [(name, own) for name, own in named if own[0].series_data and not is_hidden(own[0].estimate)]
    looks = line_look(len(drawn))

    ax, first = axes(ax, 7, 4.2), rows[0]
    handles = [_draw(ax, own[0], look) for (_, own), look in zip(drawn, looks, strict=True)]
    texts = [name or style.say("Trend") for name, _ in drawn]
    if any(own[0].interruption for _, own in drawn):
        handles.append(require_extra("matplotlib.lines", "plot").Line2D([], [], color=GREY, linestyle="--"))
        texts.append(style.say("Earlier trend continued"))
    if len(handles) > 1:
        add_legend(ax, handles, texts, loc="best")
    ax.set_ylim(0, None)
    format_ticks(ax.yaxis, style)
    _format_time(ax, style)
    ax.set_xlabel(style.name(first.period_column), **AS_TYPED)
    ax.set_ylabel(_axis_text(rows, style), **AS_TYPED)

    lines = [line for name, own in named for line in _findings(name, own, style)]
    lines += caution_lines([(name, own[0]) for name, own in drawn], style)
    write_footnotes(ax, lines, style, has_hidden=any(is_hidden(own[0].estimate) for _, own in named))
    return ax


def _names(rows: list[Row], style: Style) -> list[str]:
    """Each series by its group, and by whatever else tells stacked results apart."""
    names = [group_name(row, style) for row in rows]
    for texts in (
        [cells.outcome_text(row, style) for row in rows],
        [observed_text(row, style) for row in rows],
        [style.phrase(method_name(row.method)) for row in rows],
    ):
        if len(set(zip(names, texts, strict=True))) > len(set(names)):
            names = [", ".join(filter(None, pair)) for pair in zip(names, texts, strict=True)]
    return names


def _draw(ax: Any, row: Row, look: dict[str, Any]) -> Any:
    course, colour = read_course(row.series_data), look["color"]
    factor = 1 if known(row.per) else 100
    time, observed, fitted, trend, unchanged = course.time, *(factor * each for each in course[1:5])
    size = 3.5 if len(time) < 100 else 2.5
    ax.plot(time, observed, "o", color=colour, markersize=size, alpha=0.65, markeredgewidth=0)
    if known(row.season_length):
        ax.plot(*_broken(course, fitted, _after_gaps(time)), color=colour, linewidth=0.6, alpha=0.5)
    bends = np.flatnonzero(course.is_bend)
    if not row.interruption:
        ax.plot(
            time[bends], trend[bends], "D", color=colour, markersize=5.5, markerfacecolor="white", zorder=3
        )
        return ax.plot(*_curve(time, trend), linewidth=1.8, **look)[0]
    change = bends[0]
    ax.axvline(time[change - 1 : change + 1].mean(), color=GREY, linewidth=0.8, linestyle=":")
    ax.plot(*_curve(time[change - 1 :], unchanged[change - 1 :]), color=colour, linewidth=1.2, linestyle="--")
    ax.plot(*_curve(time[:change], trend[:change]), color=colour, linewidth=1.8)
    return ax.plot(*_curve(time[change:], trend[change:]), color=colour, linewidth=1.8)[0]


def _curve(time: Any, line: Any) -> tuple[Any, Any]:
    """A trend is straight in the logarithm, so across a gap it needs more points than the two ends."""
    fine = np.union1d(time, np.linspace(time[0], time[-1], 200))
    return fine, np.exp(np.interp(fine, time, np.log(np.maximum(line, np.finfo(float).tiny))))


def _after_gaps(time: Any) -> Any:
    steps = np.diff(time)
    return np.flatnonzero(steps > 1.5 * np.median(steps)) + 1


def _broken(course: Course, line: Any, places: Any) -> tuple[Any, Any]:
    return np.insert(course.time, places, np.nan), np.insert(line, places, np.nan)


def _format_time(ax: Any, style: Style) -> None:
    """Years take no thousands separator, and a series of under three years is marked in months."""
    ticker, (low, high) = require_extra("matplotlib.ticker", "plot"), ax.get_xlim()
    is_in_months = high - low < 3 and low > 1500
    if is_in_months:
        months = next(each for each in (1, 2, 3, 6) if (high - low) * 12 <= 7 * each)
        ax.xaxis.set_major_locator(ticker.MultipleLocator(months / 12))
    else:
        ax.xaxis.set_major_locator(ticker.MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))

    def text(value: float, _position: int) -> str:
        year, month = divmod(round(value * 12), 12)
        if is_in_months:
            return f"{year}-{month + 1:02}"
        return style.short(round(value, 6)) if month else str(year)

    ax.xaxis.set_major_formatter(ticker.FuncFormatter(text))


def _axis_text(rows: list[Row], style: Style) -> str:
    first = rows[0].but(strata="") if varies(rows, "strata") else rows[0]
    name, per = observed_text(first, style), times.per_text(first, style)
    if not known(first.per):
        return f"{name}, %"
    return style.say("{measure} per {per}", measure=name, per=per) if per else name


def _findings(name: str, rows: list[Row], style: Style) -> list[str]:
    """A series' estimates, or why it has none."""
    if is_hidden(rows[0].estimate):
        return [about([name], WITHHELD)]
    if not known(rows[0].estimate):
        return [about([name], style.note(note)) for note in rows[0].notes.shown if note.kind is Kind.REASON]
    by_title: dict[str, list[str]] = {}
    for row in rows:
        title = f"{cells.title(row, style)} ({cells.interval_header(row, style)})"
        by_title.setdefault(title, []).append(f"{span_text(row, style)}: {cells.estimate_text(row, style)}")
    return [about([name], " ".join(f"{title}, {'; '.join(own)}." for title, own in by_title.items()))]
