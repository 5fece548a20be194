"""Missing values, and the checks of their imputation."""

import math
import textwrap
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.analyses.missing.missing_values import missing_values as find_missing
from pandas_epi.arguments import Columns, Labels, with_short_types
from pandas_epi.errors import InputError, LimitError, check_choice, require_extra
from pandas_epi.names import split_names
from pandas_epi.pipeline.imputation.compared import Compared, compare, imputed_columns
from pandas_epi.pipeline.imputation.imputations import Imputations
from pandas_epi.plot.canvas import (
    AS_TYPED,
    DARK,
    GREY,
    add_legend,
    axes,
    colours,
    font_size,
    format_ticks,
    group_name,
    style_of,
    text_width,
)
from pandas_epi.plot.footnotes import write_footnotes
from pandas_epi.report.flags import with_flags, with_flags_among
from pandas_epi.report.layouts.missing import amount_text
from pandas_epi.report.rows import Row, distinct, known, rows_of
from pandas_epi.report.style import Style, as_text
from pandas_epi.report.suppression.hidden import WITHHELD, is_hidden
from pandas_epi.report.suppression.results import suppressed
from pandas_epi.result.families import Family

_MOST_BARS, _MOST_GROUPS, _MOST_PANELS = 200, 8, 24
_IMPUTED, _KNOWN = "#d55e00", "#dfe3ea"


@with_short_types
def missing_values(
    frame: pd.DataFrame,
    columns: Columns = None,
    *,
    kind: str = "columns",
    ax: Any = None,
    labels: Labels = None,
    language: str = "en",
    suppress: int | None = None,
    **options: Any,
) -> Any:
    """A bar for each column's share of missing values, or a grid of the commonest patterns.

    Parameters
    ----------
    frame
        A result of `missing_values`; or the data, with `columns` and any other of that call's arguments.
    kind
        "columns" for the bars, with one for each group of `by`; or "patterns".
    ax
        The Axes to draw on.
    labels, language, suppress
        As in `report`.
    """
    check_choice("kind", kind, ("columns", "patterns"))
    if not (isinstance(frame, pd.DataFrame) and "result_family" in frame.columns):
        frame = find_missing(frame, columns, **options)
    elif options or columns is not None or (frame["result_family"] != Family.MISSING.value).any():
        raise InputError("plot.missing_values takes a result of missing_values() alone, or the data.")
    every = rows_of(frame)
    style = with_flags(style_of(labels, language, suppress=suppress), every)
    rows = suppressed(every, style) if suppress else every
    if not any(row.kind == "column" for row in rows):
        raise InputError("This result has lost its rows for the columns. Plot it before filtering it.")
    lacks_patterns = [row.kind for row in rows] != [row.kind for row in every]
    if kind == "patterns" and (lacks_patterns or any(is_hidden(row.count) for row in rows)):
        raise InputError(f"These patterns would give away a count under {suppress}. Use kind='columns'.")
    ax, left = (_draw_patterns if kind == "patterns" else _draw_shares)(rows, ax, style)
    said = distinct(style.note(note) for row in rows for note in row.notes.shown)
    has_hidden = any(WITHHELD in amount_text(row, style) for row in rows if row.kind == "column")
    write_footnotes(ax, said, style, has_hidden=has_hidden, left=left)
    return ax


def _draw_shares(rows: list[Row], ax: Any, style: Style) -> tuple[Any, float]:
    """Return the Axes, and how many points its labels reach to the left."""
    rows = [row for row in rows if row.kind == "column"]
    names, groups = (
        distinct(row.variable for row in rows),
        list(dict.fromkeys(str(row.groups) for row in rows)),
    )
    if len(rows) > _MOST_BARS or len(groups) > _MOST_GROUPS:
        raise LimitError(f"A figure takes up to {_MOST_BARS} bars and {_MOST_GROUPS} groups. Name fewer.")
    left = max(text_width(style.name(name), font_size()) for name in names)
    ax = axes(ax, 5 + left / 72, 1.2 + len(names) * (0.12 + 0.18 * len(groups)))
    height, handles, titles = 0.8 / len(groups), [], []
    for at, (group, colour) in enumerate(zip(groups, colours(len(groups)), strict=True)):
        own = [row for row in rows if str(row.groups) == group]
        places = [names.index(row.variable) - 0.4 + height * (at + 0.5) for row in own]
        handles.append(ax.barh(places, np.nan_to_num([row.percent for row in own]), height, color=colour))
        ax.bar_label(handles[-1], [amount_text(row, style) for row in own], fontsize="small", padding=3)
        titles.append(group_name(own[0], style))
    most = max((row.percent for row in rows if known(row.percent)), default=0) or 1
    ax.set_yticks(range(len(names)), [style.name(name) for name in names], **AS_TYPED)
    ax.set(xlim=(0, 1.3 * most), ylim=(len(names) - 0.4, -0.6), xlabel=style.say("Missing, %"))
    ax.set_xticks([tick for tick in ax.get_xticks() if tick <= min(1.3 * most, 100)])
    ax.tick_params(axis="y", length=0)
    format_ticks(ax.xaxis, style)
    if any(titles):
        place: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "borderaxespad": 0}
        add_legend(ax, handles, titles, ncols=min(len(titles), 2), **place)
    return ax, left


def _draw_patterns(rows: list[Row], ax: Any, style: Style) -> tuple[Any, float]:
    if len({row.key(*row.groups) for row in rows}) > 1:
        raise InputError("A grid of patterns shows one group. Leave out by=, or use kind='columns'.")
    columns, patterns = (
        [row for row in rows if row.kind == "column"],
        [row for row in rows if row.kind != "column"],
    )
    if len(columns) > _MOST_BARS or not 0 < len(patterns) <= _MOST_PANELS:
        raise LimitError(f"A grid takes up to {_MOST_BARS} columns, and from 1 to {_MOST_PANELS} patterns.")
    names = [style.name(row.variable) for row in columns]
    left = max(text_width(name, font_size()) for name in names)
    ax = axes(ax, max(2.2 + 0.65 * len(patterns), 4.2) + left / 72, 1.4 + 0.3 * len(columns))
    for at, pattern in enumerate(patterns):
        missed = split_names(pattern.variable)
        if pattern.kind == "other":
            ax.text(
                at, (len(columns) - 1) / 2, style.say("Other patterns"), rotation=90, ha="center", va="center"
            )
            continue
        shades = [DARK if row.variable in missed else _KNOWN for row in columns]
        ax.barh(range(len(columns)), 0.92, 0.86, left=at - 0.46, color=shades)
    amounts = [amount_text(row, style).replace(" ", "\n") for row in patterns]
    ax.set_xticks(range(len(patterns)), amounts, fontsize="small")
    ax.set_yticks(range(len(columns)), names, **AS_TYPED)
    ax.set(xlim=(-0.5, len(patterns) - 0.5), ylim=(len(columns) - 0.5, -0.5))
    ax.set_xlabel(style.say("People with each pattern"))
    for at, row in enumerate(columns):
        place = {"xycoords": ("axes fraction", "data"), "textcoords": "offset points", "va": "center"}
        ax.annotate(
            amount_text(row, style), (1, at), (5, 0), fontsize="small", annotation_clip=False, **place
        )
    ax.spines[["left", "bottom"]].set_visible(False)
    ax.tick_params(length=0)
    patch = require_extra("matplotlib.patches", "plot").Patch
    handles, titles = [patch(color=_KNOWN), patch(color=DARK)], [style.say("Observed"), style.say("Missing")]
    add_legend(ax, handles, titles, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1), borderaxespad=0)
    return ax, left


@with_short_types
def imputations(
    frame: Imputations,
    columns: Columns = None,
    *,
    ax: Any = None,
    labels: Labels = None,
    language: str = "en",
) -> Any:
    """Each imputation's imputed values against the observed: densities of a measurement, or percentages of levels.

    They needn't agree, since those with missing values may differ from the rest. Look for differences that what is
    known of those people can't explain. The values are as they were imputed, before any `assign` or `query`.

    Parameters
    ----------
    frame
        Imputations. Another program's need the observed data, as imputation 0.
    columns
        The imputed column or columns to draw, a panel each. By default, all.
    ax
        The Axes to draw on, or a list with one for each column. Several are returned as an array.
    labels, language
        As in `report`.
    """
    names, style = imputed_columns(_checked(frame, "imputations"), columns), style_of(labels, language)
    across = min(len(names), 3)
    panels = _panels(ax, len(names), across, 3.4 if across > 1 else 4.8, 3.0)
    for panel, name in zip(panels, names, strict=True):
        found, label = compare(frame, name), as_text(name)
        handles = (_draw_levels if found.levels else _draw_densities)(panel, found, label, style)
        count = style.count(float(frame.origin.n_imputed[name]))
        title = (
            f"{style.name(label)}, {style.phrase(found.unit)}"
            if found.unit not in ("", "date")
            else style.name(label)
        )
        panel.set_xlabel(style.say("{column} ({count} imputed)", column=title, count=count), **AS_TYPED)
        format_ticks(panel.yaxis, style)
        if panel is panels[0]:
            place: dict[str, Any] = {
                "loc": "lower left",
                "bbox_to_anchor": (0, 1),
                "borderaxespad": 0,
                "columnspacing": 1,
            }
            titles = [style.say("Observed"), style.say("Each imputation")]
            add_legend(panel, handles, titles, ncols=2, fontsize="small", handlelength=1.4, **place)
    return panels[0] if len(panels) == 1 else panels


def _draw_levels(ax: Any, found: Compared, column: str, style: Style) -> list[Any]:
    style = with_flags_among(style, ((column, level) for level in found.levels))
    places, names = np.arange(len(found.levels)), [style.level(column, level) for level in found.levels]
    bars = ax.bar(places, found.observed, 0.7, color=_KNOWN, edgecolor=DARK)
    spread = places + np.linspace(-0.25, 0.25, len(found.imputed))[:, None]
    (dots,) = ax.plot(
        spread.ravel(), found.imputed.ravel(), "o", color=_IMPUTED, markersize=2.5, clip_on=False
    )
    is_crowded = len(names) * max(text_width(name, font_size()) + 4 for name in names) > 200
    look = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    ax.set_xticks(places, [textwrap.fill(name, 22) for name in names], **look, **AS_TYPED)
    ax.set_ylabel("%")
    return [bars, dots]


def _draw_densities(ax: Any, found: Compared, _column: str, style: Style) -> list[Any]:
    lines = ax.plot(found.grid, found.imputed.T, color=_IMPUTED, linewidth=0.7, alpha=0.5)
    (observed,) = ax.plot(found.grid, found.observed, color=DARK, linewidth=2.2)
    ax.set(ylim=(0, None), xlim=found.grid[[0, -1]], ylabel=style.say("Density"))
    ax.xaxis.get_major_locator().set_params(nbins=3 if found.unit == "date" else 5)
    format_ticks(ax.xaxis, style)
    if found.unit == "date":
        ax.xaxis.set_major_formatter(lambda days, _: (date(1970, 1, 1) + timedelta(round(days))).isoformat())
    return [observed, lines[0]]


@with_short_types
def convergence(
    frame: Imputations,
    columns: Columns = None,
    *,
    ax: Any = None,
    labels: Labels = None,
    language: str = "en",
) -> Any:
    """The mean and the SD of each chain's imputed values, by iteration. Chains that have settled mix, with no trend.

    Levels count as 0, 1, 2 and so on, and dates as days since 1970. The values are those before any `shift`.

    Parameters
    ----------
    frame
        Imputations from `impute`.
    columns
        The imputed column or columns to draw. By default, all.
    ax
        A list of the Axes to draw on, two for each column. They are returned as an array, with a row for each column.
    labels, language
        As in `report`.
    """
    origin, style = _checked(frame, "convergence").origin, style_of(labels, language)
    if not origin.iterations:
        raise InputError(
            "Another program's imputations come without their chains. Check those in that program."
        )
    names = imputed_columns(frame, columns)
    panels = _panels(ax, 2 * len(names), 2, 3.6, 2.0).reshape(-1, 2)
    locator = require_extra("matplotlib.ticker", "plot").MaxNLocator
    for pair, name in zip(panels, names, strict=True):
        for panel, chains, title in zip(
            pair, origin.chains[name], (style.say("Mean"), style.say("SD")), strict=True
        ):
            steps, marker = np.arange(1, chains.shape[1] + 1), "o" if chains.shape[1] == 1 else ""
            panel.plot(steps, chains.T, color=GREY, linewidth=0.6, alpha=0.6, marker=marker)
            panel.plot(steps, chains.mean(axis=0), color=DARK, linewidth=2, marker=marker)
            panel.set_title(
                f"{style.name(as_text(name))}: {title}", loc="left", fontsize="medium", **AS_TYPED
            )
            panel.xaxis.set_major_locator(locator(6, integer=True, min_n_ticks=1))
            format_ticks(panel.yaxis, style)
    for panel in panels[-1]:
        panel.set_xlabel(style.say("Iteration"))
    lines = panels[0, 1].lines
    place: dict[str, Any] = {
        "loc": "lower right",
        "bbox_to_anchor": (1, 1),
        "borderaxespad": 0,
        "labelspacing": 0.1,
    }
    titles = [style.say("Each imputation"), style.say("Average")]
    add_legend(panels[0, 1], [lines[0], lines[-1]], titles, fontsize="small", **place)
    return panels


def _checked(frame: Any, plot: str) -> Imputations:
    if not isinstance(frame, Imputations):
        raise InputError(
            f"plot.{plot} takes imputations, as from df.epi.impute(...), not a {type(frame).__name__}."
        )
    return frame


def _panels(given: Any, count: int, across: int, width: float, height: float) -> Any:
    """A flat array of Axes. The sizes are each one's, in inches."""
    if given is None:
        if count > _MOST_PANELS:
            raise LimitError(f"A figure takes up to {_MOST_PANELS} panels, not {count}. Name fewer columns.")
        down = math.ceil(count / across)
        size = across * width, down * height + 0.3
        figure = require_extra("matplotlib.pyplot", "plot").figure(figsize=size, layout="constrained")
        given = [figure.add_subplot(down, across, at + 1) for at in range(count)]
    panels = np.ravel(np.array(given, dtype=object))
    if len(panels) != count:
        raise InputError(
            f"This figure has {count} panels, so ax= needs a list of {count} Axes, not {len(panels)}."
        )
    for panel in panels:
        axes(panel, width, height)
    return panels
