"""Survival curves, with the numbers at risk under them."""

from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.analyses.survival.curves import survival as find_survival
from pandas_epi.analyses.survival.logrank import logrank_test
from pandas_epi.arguments import Column, Labels, with_short_types
from pandas_epi.errors import InputError, each_warning_once, require_extra, warn
from pandas_epi.plot.canvas import (
    AS_TYPED,
    add_legend,
    axes,
    font_size,
    format_ticks,
    group_name,
    line_look,
    style_of,
    text_width,
)
from pandas_epi.plot.footnotes import about, caution_lines, write_footnotes
from pandas_epi.report import cells, times
from pandas_epi.report.flags import with_flags
from pandas_epi.report.language.imputations import imputation_caption
from pandas_epi.report.rows import Row, known, rows_of
from pandas_epi.report.style import Style
from pandas_epi.report.suppression.hidden import is_hidden
from pandas_epi.report.suppression.results import suppressed, suppressed_by_row
from pandas_epi.report.suppression.withheld import is_withheld, without_counts
from pandas_epi.result import notes
from pandas_epi.result.build import group_numbers
from pandas_epi.result.note_cells import notes_of

# Beyond these, bands hide one another and marks hide the curve.
_MOST_BANDS, _MOST_MARKS = 3, 200
_LONGEST_NAME = 30
_TESTED_WITH = ("entry", "competing", "event", "nonevent", "weights", "survey")


@with_short_types
def survival(
    frame: pd.DataFrame,
    exposure: Column = None,
    outcome: Column = None,
    *,
    time: Column,
    ax: Any = None,
    ticks: Any = None,
    bands: bool | None = None,
    marks: bool | None = None,
    p_value: bool = False,
    labels: Labels = None,
    time_unit: str | None = None,
    language: str = "en",
    suppress: int | None = None,
    **options: Any,
) -> Any:
    """A Kaplan–Meier curve for each level, or with `competing` its cumulative incidence, over the numbers at risk.

    Parameters
    ----------
    frame
        The data.
    exposure
        The column whose levels are compared, or None for one curve.
    outcome, time, options
        As in `survival`, such as `entry`, `competing` or ``measure="risk"``.
    ax
        The Axes to draw on. The numbers stand under it, so give its figure ``layout="constrained"``.
    ticks
        The times at which to mark the axis and count those at risk. The axis runs from the first to the last.
    bands
        Whether to shade the confidence limits. By default, for up to three curves.
    marks
        Whether to mark where people are censored. By default, unless a curve has over 200 such times, or its people
        differ between imputations.
    p_value
        Whether to print the log-rank test's.
    labels, time_unit, language
        As in `report`.
    suppress
        The smallest count to show. Each step of a curve is a count, so the curves are then read only at the ticks and
        joined by straight lines, without the times that `report` would hide.
    """
    if outcome is None:
        raise InputError("plot.survival needs an outcome. For one curve, pass None as the exposure.")
    if stray := [name for name in ("by", "at") if name in options]:
        raise InputError(
            f"plot.survival takes no {stray[0]}=. The exposure gives the curves, and ticks= the times."
        )
    if marks and suppress:
        raise InputError("Each mark of censoring is a count that suppress= must hide. Leave out marks=.")
    style = style_of(labels, language, time_unit=time_unit, suppress=suppress)
    with each_warning_once():
        whole = find_survival(frame, outcome, time=time, by=exposure, at="all", **options)
        curves = [curve for _, curve in whole.groupby(group_numbers(whole))]
        looks = line_look(len(curves))
        firsts = [rows_of(curve.iloc[:1])[0] for curve in curves]
        style = with_flags(style, firsts)
        starts = [row.at if row.entry_column else 0.0 for row in firsts]
        ticks, end = _ticks(ticks, min(starts), float(whole["at"].max()))
        # Those who enter at the first tick are at risk just after it.
        counted = [ticks[0] + 1e-6 * end * bool(firsts[0].entry_column), *ticks[1:]]
        at_ticks = rows_of(find_survival(frame, outcome, time=time, by=exposure, at=counted, **options))
        tested = {name: value for name, value in options.items() if name in _TESTED_WITH}
        tests = rows_of(logrank_test(frame, exposure, outcome, time=time, **tested)) if p_value else []
    _warn_of_left_out(firsts)
    _warn_of_late_entry(whole, max(starts))
    if suppress:
        shown = suppressed_by_row(at_ticks, style)
        at_ticks = [shown.get(row) or without_counts(row) for row in at_ticks]
        tests, end = suppressed(tests, style) if tests else [], ticks[-1]
    readings = [at_ticks[at : at + len(ticks)] for at in range(0, len(at_ticks), len(ticks))]

    names = [group_name(row, style) for row in firsts]
    margin = max(text_width(_short(name), font_size()) for name in names) + 60
    ax = axes(ax, 5.2 + max(margin, 60) / 72, 4.3 + 0.2 * len(curves))
    bands = len(curves) <= _MOST_BANDS if bands is None else bands
    if suppress:
        drawn = [[row for row in own if known(row.estimate) and not is_withheld(row)] for own in readings]
        lines = [_draw_readings(ax, own, look, bands) for own, look in zip(drawn, looks, strict=True)]
        heights = [(row.estimate, row.conf_high) for own in drawn for row in own]
    else:
        if marks is None:
            # Someone whose level is imputed would be marked on several curves.
            marks = all((curve["n_censored"] > 0).sum() <= _MOST_MARKS for curve in curves)
            marks = marks and not (whole["n_censored"] % 1).any()
        lines = [_draw(ax, *each, bands, marks) for each in zip(curves, starts, looks, strict=True)]
        drawn = [_first_with_each_note(curve[curve["at"] <= end]) for curve in curves]
        heights = whole.loc[whole["at"] <= end, ["estimate", "conf_high"]].to_numpy().tolist()
    top = _top(np.reshape(heights, (-1, 2)), bands) if firsts[0].measure == "risk" else 102
    ax.set(xticks=ticks, xlim=(ticks[0], end), ylim=(0, top))
    _label(ax, firsts[0], lines, names, style)
    at_risk = [[row.at_risk for row in own] for own in readings]
    last, left = _numbers_at_risk(ax, [_short(name) for name in names], ticks, at_risk, style)
    cautions = _cautions(names, drawn, bands, style)
    for test in tests:
        name = _print_test(ax, test, style)
        cautions += [about([name], sentence) for sentence in caution_lines([("", test)], style)]
    cautions += imputation_caption(firsts, style)
    has_hidden = any(is_withheld(row) or is_hidden(row.at_risk) for row in (*at_ticks, *tests))
    write_footnotes(ax, cautions, style, has_hidden=has_hidden, under=last, left=left)
    return ax


def _first_with_each_note(curve: pd.DataFrame) -> list[Row]:
    return rows_of(curve.drop_duplicates("note_data")) if len(curve) else []


def _cautions(names: list[str], curves: list[list[Row]], bands: bool, style: Style) -> list[str]:
    """Each caution once, with the time from which it holds for each curve."""
    starts: dict[str, dict[str, float]] = {}
    for name, rows in zip(names, curves, strict=True):
        for row in rows:
            # This one is only about the limits.
            for caution in row.cautions.shown if bands else row.cautions.shown.without(notes.FEW_AT_RISK):
                starts.setdefault(style.note(caution), {}).setdefault(name, row.at)
    return [
        about(
            (
                f"{name}, t = {times.number_text(float(f'{at:.3g}'), style)}".lstrip(", ")
                for name, at in own.items()
            ),
            sentence,
        )
        for sentence, own in starts.items()
    ]


def _ticks(given: Any, start: float, last: float) -> tuple[list[float], float]:
    """And the end of the axis."""
    if given is not None:
        ticks = list(given) if pd.api.types.is_list_like(given) else []
        if len(ticks) < 2 or not all(map(pd.api.types.is_number, ticks)) or not (np.diff(ticks) > 0).all():
            raise InputError(f"ticks must be two or more rising times, such as [0, 6, 12], not {given!r}.")
        return [float(tick) for tick in ticks], float(ticks[-1])
    last = last if last > start else start + 1
    locator = require_extra("matplotlib.ticker", "plot").MaxNLocator(7, steps=[1, 2, 5, 10])
    return [float(tick) for tick in locator.tick_values(start, last) if 0 <= tick <= last], last


def _warn_of_left_out(firsts: list[Row]) -> None:
    """A figure has no notes to say so."""
    sentences = [Style().note(note) for row in firsts for note in row.notes.about_the_sample]
    if missing := sum(row.n_missing for row in firsts):
        sentences.append(f"Rows left out for missing values: {missing:,.0f}.")
    if sentences:
        warn(f"The figure leaves some people out. {' '.join(dict.fromkeys(sentences))}")


def _warn_of_late_entry(whole: pd.DataFrame, latest: float) -> None:
    advice = "To start all at one time, keep those followed beyond it and raise their entry to it."
    if (whole["events"][whole["at"] <= latest] > 0).any() and latest > 0:
        warn(
            f"The curves start at different times, and some have fallen before the last starts at {latest:g}. {advice}"
        )
    elif any(
        own.has(notes.FEW_AT_RISK_EARLIER, notes.COLLAPSED)
        for own in notes_of(whole.drop_duplicates("note_data"))
    ):
        warn(f"An early event among under 10 people unsettles a curve. {advice}")


def _short(name: str) -> str:
    """The legend has it in full, and the colour links the two."""
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 12]}…{name[-11:]}"


def _draw(ax: Any, curve: pd.DataFrame, start: float, look: dict[str, Any], bands: bool, marks: bool) -> Any:
    origin = 100.0 * (curve["measure"].iloc[0] == "survival")
    x = np.append(start, curve["at"])
    y, low, high = (np.append(origin, 100 * curve[name]) for name in ("estimate", "conf_low", "conf_high"))
    (line,) = ax.step(x, y, where="post", linewidth=1.5, zorder=3, **look)
    if bands:
        # Before the first event there is no spread to show.
        low, high = (np.where(y == origin, origin, limit) for limit in (low, high))
        ax.fill_between(x, low, high, step="post", color=look["color"], alpha=0.13, linewidth=0)
    if marks:
        censored = np.append(False, curve["n_censored"] > 0)
        ax.plot(
            x[censored], y[censored], "|", markersize=6, markeredgewidth=0.9, color=look["color"], zorder=3
        )
    return line


def _draw_readings(ax: Any, rows: list[Row], look: dict[str, Any], bands: bool) -> Any:
    values = [[row.at, 100 * row.estimate, 100 * row.conf_low, 100 * row.conf_high] for row in rows]
    x, y, low, high = np.reshape(values, (-1, 4)).T
    (line,) = ax.plot(x, y, linewidth=1.5, marker="o", markersize=3.5, clip_on=False, zorder=3, **look)
    if bands:
        is_unmoved = [not row.cumulative_events for row in rows]
        low, high = (np.where(is_unmoved, y, limit) for limit in (low, high))
        ax.fill_between(x, low, high, color=look["color"], alpha=0.13, linewidth=0)
    return line


def _top(risks: Any, bands: bool) -> float:
    """From each risk and its upper limit. A small risk gets the room that it needs, and some for the legend."""
    moved = risks[risks[:, 0] > 0, : 1 + bands]
    return min(110 * float(np.fmax.reduce(moved, None)), 102) if len(moved) else 102


def _label(ax: Any, first: Row, lines: list[Any], names: list[str], style: Style) -> None:
    ax.set_xlabel(times.axis_text(first, style), **AS_TYPED)
    ax.set_ylabel(cells.title(first.but(at=np.nan), style), **AS_TYPED)
    format_ticks(ax.xaxis, style)
    format_ticks(ax.yaxis, style)
    if len(names) > 1:
        place = "upper left" if first.measure == "risk" else "best"
        add_legend(ax, lines, names, loc=place, handlelength=2.6)


def _numbers_at_risk(
    ax: Any, names: list[str], ticks: list[float], counts: list[list[float]], style: Style
) -> tuple[Any, float]:
    """Return the lowest text, and how many points the table reaches left of the axes."""
    size = 0.9 * font_size()
    under = {
        "textcoords": "offset points",
        "va": "top",
        "fontsize": size,
        "annotation_clip": False,
        **AS_TYPED,
    }
    gap = max(text_width(style.count(own[0]), size) for own in counts) / 2 + 1.6 * size
    left = -gap - max(max(text_width(name, size) for name in names), 2 * size)
    ax.annotate(
        style.say("Number at risk"),
        (0, 0),
        (left, -4.6 * size),
        xycoords="axes fraction",
        weight="bold",
        **under,
    )
    for line, (name, own) in enumerate(zip(names, counts, strict=True)):
        y, colour = (
            -(6.1 + 1.4 * line) * size,
            line_look(len(names))[line]["color"] if len(names) > 1 else "black",
        )
        ax.annotate(name, (0, 0), (left, y), xycoords="axes fraction", color=colour, **under)
        for tick, count in zip(ticks, own, strict=True):
            last = ax.annotate(
                style.count(count),
                (tick, 0),
                (0, y),
                xycoords=("data", "axes fraction"),
                ha="center",
                **under,
            )
    return last, -left


def _print_test(ax: Any, test: Row, style: Style) -> str:
    template = "Cause-specific log-rank {p}" if test.competing_event else "Log-rank {p}"
    text = style.say(template, p=cells.p_relation(test.p_value, test, style))
    # Above the axes, no curve or legend can run into it.
    ax.annotate(
        text, (1, 1), (0, 3), xycoords="axes fraction", textcoords="offset points", ha="right", va="bottom"
    )
    return text
