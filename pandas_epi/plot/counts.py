"""Pictures of a table of counts, from raw data."""

import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.analyses.tables.counts import counts
from pandas_epi.arguments import Column, Columns, Labels, with_short_types
from pandas_epi.errors import InputError, LimitError, check_choice
from pandas_epi.plot.canvas import (
    AS_TYPED,
    axes,
    colours,
    font_size,
    format_ticks,
    style_of,
    text_width,
)
from pandas_epi.plot.footnotes import write_footnotes
from pandas_epi.report.flags import with_flags
from pandas_epi.report.language.imputations import imputation_caption
from pandas_epi.report.language.sentences import missing_sentence
from pandas_epi.report.rows import known, rows_of
from pandas_epi.report.style import Style
from pandas_epi.report.suppression.hidden import WITHHELD, Hidden
from pandas_epi.report.suppression.results import suppressed

MOST_COLUMNS, MOST_OUTCOMES = 40, 12


@dataclass(frozen=True)
class _Picture:
    table: Any  # [column of the picture, outcome level]
    # What to print in place of each count and each row percentage that is hidden, and "" for the others.
    marks: Any
    percent_marks: Any
    columns: list[str]
    stratum: Any
    outcomes: list[str]
    x_title: str
    outcome: str


@with_short_types
def bar(
    frame: pd.DataFrame,
    exposure: Column,
    outcome: Column,
    strata: Columns = None,
    *,
    values: str = "count",
    ax: Any = None,
    labels: Labels = None,
    language: str = "en",
    suppress: int | None = None,
    **options: Any,
) -> Any:
    """Bars of each outcome level, grouped by exposure level, with their numbers on top.

    ``values`` is "count" or "row_percent". With ``suppress``, as in `report`, a hidden number has a mark and no bar.
    Other options, such as `weights` and `event`, are those of `counts`.
    """
    is_percent = check_choice("values", values, ("count", "row_percent")) == "row_percent"
    style = style_of(labels, language, suppress=suppress)
    picture = _picture(frame, exposure, outcome, strata, options, style)
    heights = 100 * picture.table / picture.table.sum(axis=1, keepdims=True) if is_percent else picture.table
    marks = picture.percent_marks if is_percent else picture.marks
    heights = np.where(marks == "", heights, 0)
    ax = axes(ax, max(5.5, 2.2 + 0.5 * heights.size), 4)
    centres, width = np.arange(len(heights)) + 0.4 * picture.stratum, 0.8 / heights.shape[1]
    handles = []
    for at, (column, colour) in enumerate(zip(heights.T, colours(heights.shape[1]), strict=True)):
        bars = ax.bar(
            centres - 0.4 + width * (at + 0.5), column, width, color=colour, edgecolor="black", linewidth=0.5
        )
        texts = [
            mark or (style.number(value, 1) if is_percent else style.count(value))
            for mark, value in zip(marks[:, at], column, strict=True)
        ]
        ax.bar_label(bars, texts, fontsize="small", padding=1)
        handles.append(bars)
    ax.margins(y=0.08)
    ax.set_ylabel(style.say("% of the exposure level" if is_percent else "People"))
    format_ticks(ax.yaxis, style)
    _finish(ax, picture, centres, handles)
    write_footnotes(ax, [], style, has_hidden=(marks == WITHHELD).any())
    return ax


@with_short_types
def spine(
    frame: pd.DataFrame,
    exposure: Column,
    outcome: Column,
    strata: Columns = None,
    *,
    ax: Any = None,
    labels: Labels = None,
    language: str = "en",
    suppress: int | None = None,
    **options: Any,
) -> Any:
    """A column for each exposure level, as wide as its people and divided by their outcomes, on a percent axis.

    With ``suppress``, a table that has a small count is refused. Other options, such as `weights` and `event`, are
    those of `counts`.
    """
    style = style_of(labels, language, suppress=suppress)
    ax = _tiles(ax, _picture(frame, exposure, outcome, strata, options, style), style, gap=0.0)
    ax.set_ylabel(style.say("% of the exposure level"))
    format_ticks(ax.yaxis, style)
    return ax


@with_short_types
def mosaic(
    frame: pd.DataFrame,
    exposure: Column,
    outcome: Column,
    strata: Columns = None,
    *,
    ax: Any = None,
    labels: Labels = None,
    language: str = "en",
    suppress: int | None = None,
    **options: Any,
) -> Any:
    """A tile for each cell, with its area in proportion to its count, which is printed where it fits.

    Under independence the tiles line up across columns. With ``suppress``, a table that has a small count is
    refused. Other options, such as `weights` and `event`, are those of `counts`.
    """
    style = style_of(labels, language, suppress=suppress)
    ax = _tiles(ax, _picture(frame, exposure, outcome, strata, options, style), style, gap=1.5)
    ax.set_yticks([])
    ax.spines[["left", "bottom"]].set_visible(False)
    return ax


def _picture(
    frame: pd.DataFrame,
    exposure: Column,
    outcome: Column,
    strata: Columns,
    options: dict[str, Any],
    style: Style,
) -> _Picture:
    if isinstance(exposure, list) or options.get("by") is not None:
        raise InputError(
            "A plot shows one exposure, with no by=. Pass strata= for groups, or draw each on its own ax=."
        )
    records = rows_of(counts(frame, exposure, outcome, strata, **options))
    records = suppressed(records, style) if style.suppress else records
    first, style = records[0], with_flags(style, records)
    outcomes = list(dict.fromkeys(record.outcome_level for record in records))
    sizes = [record.weighted_count if first.survey_weights else record.count for record in records]
    marks = np.array(
        [record.count.mark if isinstance(record.count, Hidden) else "" for record in records], dtype=object
    )
    percent_marks = np.array([WITHHELD * (not known(record.row_percent)) for record in records], dtype=object)
    # A hidden count stands as 1, so that its column keeps its place.
    table, marks, percent_marks = (
        np.reshape(each, (-1, len(outcomes)))
        for each in (np.where(marks == "", sizes, 1.0), marks, percent_marks)
    )
    columns = [record for record, row in zip(records[:: len(outcomes)], table, strict=True) if row.any()]
    if len(columns) > MOST_COLUMNS or len(outcomes) > MOST_OUTCOMES:
        raise LimitError(
            f"A plot takes up to {MOST_COLUMNS} columns and {MOST_OUTCOMES} outcome levels. Merge levels or strata."
        )
    texts = [
        "\n".join(
            filter(
                None,
                (
                    textwrap.fill(style.level(r.exposure, r.level), 14),
                    textwrap.fill(style.levels(r.strata_names, r.stratum), 14),
                ),
            )
        )
        for r in columns
    ]
    title = " / ".join([style.name(first.exposure), *filter(None, style.names(first.strata))])
    remarks = [style.note(note) for note in first.notes.shown] + imputation_caption(records, style)
    if first.survey_weights:
        remarks.insert(0, style.say("Values are weighted to the survey's population."))
    if first.n_missing > 0:
        remarks.insert(0, missing_sentence(first, style))
    return _Picture(
        table[table.any(axis=1)],
        marks[table.any(axis=1)],
        percent_marks[table.any(axis=1)],
        texts,
        pd.factorize(np.array([record.stratum for record in columns]))[0],
        [style.level(first.outcome, level) for level in outcomes],
        f"{title}\n{textwrap.fill(' '.join(remarks), 60)}".strip(),
        style.name(first.outcome),
    )


def _tiles(ax: Any, picture: _Picture, style: Style, gap: float) -> Any:
    if (picture.marks != "").any():
        raise InputError(
            f"This table has a count under {style.suppress}, which the tiles' sizes would give away. Merge levels, or "
            f"use plot.bar(..., suppress={style.suppress}), which leaves such bars out."
        )
    table = picture.table
    ax = axes(ax, max(6.5, 2.5 + 0.9 * len(table)), 4.2)
    widths = 100 * table.sum(axis=1) / table.sum()
    lefts = np.cumsum(widths) - widths + np.arange(len(table)) + 3 * picture.stratum
    heights = 100 * table / table.sum(axis=1, keepdims=True)
    bottoms = np.cumsum(heights, axis=1) - heights + gap * np.arange(table.shape[1])
    ax.set(xlim=(-0.5, lefts[-1] + widths[-1] + 0.5), ylim=(0, 100 + gap * table.shape[1]))
    points_per_unit = _width_in_points(ax) / ax.get_xlim()[1]
    handles = []
    for at, colour in enumerate(colours(table.shape[1])):
        handles.append(
            ax.bar(
                lefts,
                heights[:, at],
                widths,
                bottoms[:, at],
                align="edge",
                color=colour,
                edgecolor="black",
                linewidth=0.5,
            )
        )
        for left, width, bottom, height, count in zip(
            lefts, widths, bottoms[:, at], heights[:, at], table[:, at], strict=True
        ):
            text = style.count(count)
            if gap and height > 6 and text_width(text, font_size()) < width * points_per_unit:
                ink = "white" if at < (table.shape[1] - 1) / 2 + 0.1 else "black"
                ax.text(
                    left + width / 2,
                    bottom + height / 2,
                    text,
                    ha="center",
                    va="center",
                    color=ink,
                    fontsize="small",
                )
    return _finish(ax, picture, lefts + widths / 2, handles, stacked=True)


def _width_in_points(ax: Any) -> float:
    """Roughly, once the legend has taken its share."""
    return 0.85 * ax.get_position().width * ax.figure.get_figwidth() * 72


def _finish(ax: Any, picture: _Picture, centres: Any, handles: list[Any], stacked: bool = False) -> Any:
    widths = np.array(
        [max(text_width(line, font_size()) for line in text.split("\n")) for text in picture.columns]
    )
    room = np.diff(centres) * _width_in_points(ax) / np.ptp(ax.get_xlim())
    if ((widths[1:] + widths[:-1]) / 2 + 4 > room).any():
        ax.set_xticks(
            centres,
            [
                ", ".join(text.rsplit("\n", 1)).replace("\n", " ")
                if picture.stratum.any()
                else text.replace("\n", " ")
                for text in picture.columns
            ],
            rotation=90,
            **AS_TYPED,
        )
    else:
        ax.set_xticks(centres, picture.columns, **AS_TYPED)
    ax.tick_params(axis="x", length=0)
    ax.set_xlabel(picture.x_title, **AS_TYPED)
    order = slice(None, None, -1 if stacked else 1)
    legend = ax.legend(
        handles[order],
        [" "] * len(handles),
        title=" ",
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
    )
    for text, label in zip(
        [legend.get_title(), *legend.get_texts()], [picture.outcome, *picture.outcomes[order]], strict=True
    ):
        text.set(text=label, **AS_TYPED)
    return ax
