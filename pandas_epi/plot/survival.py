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
from pandas_epi.report import cells, times
from pandas_epi.report.flags import with_flags
from pandas_epi.report.rows import Row, rows_of
from pandas_epi.report.style import Style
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
        Whether to mark where people are censored. By default, unless a curve has over 200 such times.
    p_value
        Whether to print the log-rank test's.
    labels, time_unit, language
        As in `report`.
    """
    if outcome is None:
        raise InputError("plot.survival needs an outcome. For one curve, pass None as the exposure.")
    if stray := [name for name in ("by", "at") if name in options]:
        raise InputError(
            f"plot.survival takes no {stray[0]}=. The exposure gives the curves, and ticks= the times."
        )
    style = style_of(labels, language, time_unit=time_unit)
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
        at_risk = find_survival(frame, outcome, time=time, by=exposure, at=counted, **options)["at_risk"]
        tested = {name: value for name, value in options.items() if name in _TESTED_WITH}
        test = logrank_test(frame, exposure, outcome, time=time, **tested) if p_value else None
    _warn_of_left_out(firsts)
    _warn_of_late_entry(whole, max(starts))

    names = [group_name(row, style) for row in firsts]
    margin = max(text_width(_short(name), font_size()) for name in names) + 60
    ax = axes(ax, 5.2 + max(margin, 60) / 72, 4.3 + 0.2 * len(curves))
    bands = len(curves) <= _MOST_BANDS if bands is None else bands
    marks = (
        all((curve["n_censored"] > 0).sum() <= _MOST_MARKS for curve in curves) if marks is None else marks
    )
    for curve, start, look in zip(curves, starts, looks, strict=True):
        _draw(ax, curve, start, look, bands, marks)
    ax.set(xticks=ticks, xlim=(ticks[0], end), ylim=(0, _top(whole[whole["at"] <= end], bands)))
    _label(ax, firsts[0], names, style)
    _numbers_at_risk(
        ax, [_short(name) for name in names], ticks, at_risk.to_numpy().reshape(len(curves), -1), style
    )
    if test is not None:
        _print_test(ax, rows_of(test)[0], style)
    return ax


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


def _draw(ax: Any, curve: pd.DataFrame, start: float, look: dict[str, Any], bands: bool, marks: bool) -> None:
    origin = 100.0 * (curve["measure"].iloc[0] == "survival")
    x = np.append(start, curve["at"])
    y, low, high = (np.append(origin, 100 * curve[name]) for name in ("estimate", "conf_low", "conf_high"))
    ax.step(x, y, where="post", linewidth=1.5, zorder=3, **look)
    if bands:
        # Before the first event there is no spread to show.
        low, high = (np.where(y == origin, origin, limit) for limit in (low, high))
        ax.fill_between(x, low, high, step="post", color=look["color"], alpha=0.13, linewidth=0)
    if marks:
        censored = np.append(False, curve["n_censored"] > 0)
        ax.plot(
            x[censored], y[censored], "|", markersize=6, markeredgewidth=0.9, color=look["color"], zorder=3
        )


def _top(shown: pd.DataFrame, bands: bool) -> float:
    """Survival runs up to 100%. A small risk gets the room that it needs, and some for the legend."""
    if not (shown["measure"] == "risk").any():
        return 102
    moved = shown[shown["estimate"] > 0]
    highest = np.fmax.reduce(
        moved[["estimate", "conf_high"] if bands else ["estimate"]].to_numpy(), None, initial=0
    )
    return min(110 * float(highest), 102) if len(moved) else 102


def _label(ax: Any, first: Row, names: list[str], style: Style) -> None:
    ax.set_xlabel(times.axis_text(first, style), **AS_TYPED)
    ax.set_ylabel(cells.title(first.but(at=np.nan), style), **AS_TYPED)
    format_ticks(ax.xaxis, style)
    format_ticks(ax.yaxis, style)
    if len(names) > 1:
        steps = [line for line in ax.get_lines() if line.get_drawstyle() == "steps-post"][-len(names) :]
        place = "upper left" if first.measure == "risk" else "best"
        add_legend(ax, steps, names, loc=place, handlelength=2.6)


def _numbers_at_risk(ax: Any, names: list[str], ticks: list[float], counts: Any, style: Style) -> None:
    size = 0.9 * font_size()
    under = {
        "textcoords": "offset points",
        "va": "top",
        "fontsize": size,
        "annotation_clip": False,
        **AS_TYPED,
    }
    gap = max(text_width(style.count(count), size) for count in counts[:, 0]) / 2 + 1.6 * size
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
            ax.annotate(
                style.count(count),
                (tick, 0),
                (0, y),
                xycoords=("data", "axes fraction"),
                ha="center",
                **under,
            )


def _print_test(ax: Any, test: Row, style: Style) -> None:
    template = "Cause-specific log-rank {p}" if test.competing_event else "Log-rank {p}"
    text = style.say(template, p=cells.p_relation(test.p_value, test, style))
    # Above the axes, no curve or legend can run into it.
    ax.annotate(
        text, (1, 1), (0, 3), xycoords="axes fraction", textcoords="offset points", ha="right", va="bottom"
    )
