"""A dose-response curve with its band, over the exposure's distribution."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.analyses.papers.dose_response import dose_response as find_curve
from pandas_epi.arguments import Column, Columns, Labels, with_short_types
from pandas_epi.errors import InputError
from pandas_epi.plot.canvas import (
    AS_TYPED,
    GREY,
    OWN_FIGURE,
    axes,
    check_limits,
    font_size,
    format_ticks,
    group_name,
    line_look,
    log_ticks,
    style_of,
)
from pandas_epi.plot.footnotes import about, write_footnotes
from pandas_epi.report import cells
from pandas_epi.report.flags import with_flags
from pandas_epi.report.language.imputations import imputation_caption, with_analysis_names
from pandas_epi.report.language.sentences import SETTINGS_IN_PROSE, missing_sentence, outcome_sentence
from pandas_epi.report.language.splines import spline_sentences
from pandas_epi.report.round_values import round_values
from pandas_epi.report.rows import Row, distinct, known, rows_of, varies
from pandas_epi.report.style import Style, capitalized, uncapitalized
from pandas_epi.report.suppression.hidden import is_hidden
from pandas_epi.report.suppression.results import suppressed
from pandas_epi.report.suppression.withheld import is_withheld
from pandas_epi.result import notes
from pandas_epi.result.families import Family
from pandas_epi.result.note import Kind

_MOST_BANDS, _MOST_BARS, _FEWEST_POINTS = 3, 30, 5
# One of several groups is not drawn where under this percentage of its people are further out.
_THINNEST_TAIL = 0.5
# The strip under the curve: its left, bottom, width and height, as shares of the curve's Axes.
_STRIP = (0, -0.27, 1, 0.22)

Curve = list[Row]


@with_short_types
def dose_response(
    frame: pd.DataFrame,
    exposure: Column = None,
    outcome: Column = None,
    adjust: Columns = None,
    *,
    ax: Any = None,
    limits: tuple[float, float] | None = None,
    bands: bool | None = None,
    labels: Labels = None,
    language: str = "en",
    suppress: int | None = None,
    **options: Any,
) -> Any:
    """The curve and its confidence band, with the reference marked, the two p-values, and a histogram beneath.

    Ratios go on a log axis. The groups of `by` are overlaid, each over the middle 99% of its own people, and so are
    stacked results for one exposure, such as a crude and an adjusted curve.

    Parameters
    ----------
    frame
        A result of `dose_response`; or the data, with `exposure`, `outcome` and any other of that call's arguments.
    ax
        The Axes to draw on. The histogram stands under it, so give its figure ``layout="constrained"``.
    limits
        The two ends of the vertical axis. By default they take in the curves, and all but the widest of the bands.
    bands
        Whether to shade the confidence limits. By default, for up to three curves.
    labels, language
        As in `report`.
    suppress
        The smallest count to show. Bars with fewer people are merged with their neighbours.
    """
    if exposure is not None:
        frame = find_curve(frame, exposure, outcome, adjust, **options)
    elif (
        options
        or outcome is not None
        or adjust is not None
        or "exposure_value" not in getattr(frame, "columns", ())
    ):
        raise InputError(
            "plot.dose_response takes a result of dose_response(), or the data with an exposure and outcome."
        )
    rows = rows_of(frame)
    _check_drawable(rows)
    style = with_flags(style_of(labels, language, suppress=suppress), rows)
    rows = with_analysis_names(rows, style)
    curves = _curves(suppressed(rows, style) if suppress else rows)
    looks, names, first = line_look(len(curves)), _names([curve[0] for curve in curves], style), rows[0]
    bands = len(curves) <= _MOST_BANDS if bands is None else bands
    points = [_points(curve, is_alone=not first.groups) for curve in curves]

    ax = axes(ax, 6.2, 4.7 + 0.2 * len(curves))
    lines = [_draw(ax, own, look, bands) for own, look in zip(points, looks, strict=True)]
    _scale(ax, first, np.hstack(points), limits, bands, style)
    _mark_references(ax, [curve[0] for curve in curves], style)
    _print_tests(ax, lines, names, [curve[0] for curve in curves], style)
    strip = _distributions(ax, curves, looks, style)
    ax.set_xlim(min(row.exposure_value for row in rows), max(row.exposure_value for row in rows))
    said = _cautions(names, curves, style) + _analysis(names, [curve[0] for curve in curves], style)
    has_hidden = any(is_withheld(row) for curve in curves for row in curve)
    # Notes on the curve's own Axes would be laid out before the strip had moved.
    write_footnotes(strip, said, style, has_hidden=has_hidden, left=3 * font_size())
    if ax.figure.get_gid() == OWN_FIGURE:
        # The strip's height follows the curve's, so the layout needs another round to settle.
        ax.figure.draw_without_rendering()
    return ax


def _check_drawable(rows: list[Row]) -> None:
    if any(row.family is not Family.DOSE_RESPONSE for row in rows) or varies(rows, "exposure", "measure"):
        raise InputError(
            "plot.dose_response draws curves of one exposure and one measure. Filter the result first."
        )
    if len({row.exposure_value for row in rows}) < _FEWEST_POINTS:
        raise InputError(
            f"A curve needs at least {_FEWEST_POINTS} values to be drawn. Leave out at=, for a fine grid."
        )
    if not any(known(row.estimate) and not row.is_reference for row in rows):
        raise InputError(f"The result has no estimates to draw. {rows[0].note}".strip())


def _curves(rows: list[Row]) -> list[Curve]:
    found: dict[tuple[str, ...], Curve] = {}
    for row in rows:
        key = row.key(*row.groups, "outcome", "event", "adjusted_for", "reference", "splines")
        found.setdefault(key, []).append(row)
    if any(len({row.exposure_value for row in curve}) < len(curve) for curve in found.values()):
        raise InputError(
            "Some of these curves can't be told apart. Give each result a column that names it, with assign."
        )
    return [sorted(curve, key=lambda row: row.exposure_value) for curve in found.values()]


def _names(firsts: list[Row], style: Style, with_events: bool = True) -> list[str]:
    def name(row: Row) -> str:
        parts = [group_name(row, style)]
        if with_events and varies(firsts, "outcome", "event"):
            parts.append(cells.outcome_text(row, style))
        elif varies(firsts, "outcome"):
            parts.append(style.name(row.outcome))
        if varies(firsts, "adjusted_for") and not row.groups:
            columns = style.listing(style.names(row.adjusted_for))
            parts.append(f"{style.say('Adjusted for')} {columns}" if columns else style.say("Crude"))
        return ", ".join(filter(None, parts))

    return [name(row) for row in firsts]


def _points(curve: Curve, is_alone: bool) -> Any:
    """``[value or estimate or limit, point]``. The band closes at the reference, which is compared with itself."""
    found = []
    for row in curve:
        is_thin = not is_alone and max(row.percent_below, row.percent_above) > 100 - _THINNEST_TAIL
        if not (is_hidden(row.estimate) or (is_thin and not row.is_reference)):
            limits = (row.estimate,) * 2 if row.is_reference else (row.conf_low, row.conf_high)
            found.append((row.exposure_value, row.estimate, *limits))
    return np.reshape(found, (-1, 4)).T


def _draw(ax: Any, points: Any, look: dict[str, Any], bands: bool) -> Any:
    x, y, low, high = points
    if bands:
        ax.fill_between(x, low, high, color=look["color"], alpha=0.15, linewidth=0)
    return ax.plot(x, y, linewidth=1.8, zorder=3, **look)[0]


def _scale(ax: Any, first: Row, points: Any, limits: Any, bands: bool, style: Style) -> None:
    is_log = first.quantity.no_effect == 1
    ends = (
        _ends(points[1:] if bands else points[1:2], is_log)
        if limits is None
        else check_limits(limits, is_log)
    )
    if is_log:
        ax.set_yscale("log")
        ax.set_yticks(log_ticks(*ends))
        ax.minorticks_off()
    ax.set_ylim(ends)
    format_ticks(ax.yaxis, style)
    ax.axhline(first.quantity.no_effect, color=GREY, linewidth=0.8, linestyle="--", zorder=1)
    title = cells.title(first, style)
    remarks = [cells.interval_header(first, style)] if bands else []
    remarks += [style.say("log scale")] if is_log else []
    joint = "\n" if len(title) > 20 else " "
    ax.set_ylabel(f"{title}{joint}({', '.join(remarks)})" if remarks else title, **AS_TYPED)


def _ends(heights: Any, is_log: bool) -> tuple[float, float]:
    """From the estimates and then their limits. A band that flares in a tail would flatten all the rest."""
    with np.errstate(all="ignore"):
        line = np.log(heights) if is_log else heights
    estimates, every = (np.append(each[np.isfinite(each)], 0.0) for each in (line[0], line))
    widths = np.ptp(line, axis=0)
    usual = np.median(widths[np.isfinite(widths)]) if np.isfinite(widths).any() else 0.0
    reach = max(np.ptp(estimates) / 2, 2 * usual)
    low, high = max(every.min(), estimates.min() - reach), min(every.max(), estimates.max() + reach)
    margin = 0.05 * (high - low) or 1.0
    # The reference's label needs room at the top.
    low, high = float(low - margin), float(high + 2.5 * margin)
    return (math.exp(max(low, -690)), math.exp(min(high, 690))) if is_log else (low, high)


def _mark_references(ax: Any, firsts: list[Row], style: Style) -> None:
    for row in {row.reference: row for row in firsts}.values():
        value = float(row.reference)
        ax.axvline(value, color=GREY, linewidth=0.8, linestyle=":", zorder=1)
        ax.plot([value], [row.quantity.no_effect], "o", color="black", markersize=5, zorder=4, clip_on=False)
        start, end = ax.dataLim.intervalx
        side = -1 if value > start + 0.7 * (end - start) else 1
        ax.annotate(
            f"{style.say('Reference')}: {cells.exposure_text(row, value, style)}",
            (value, 1),
            (4 * side, -2),
            xycoords=("data", "axes fraction"),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            va="top",
            fontsize=0.9 * font_size(),
            color="#444444",
        )


def _print_tests(ax: Any, lines: list[Any], names: list[str], firsts: list[Row], style: Style) -> None:
    """Above the axes, where no curve can run into them."""

    def tests(row: Row) -> str:
        overall, curved = (
            cells.p_relation(p, row, style) for p in (row.overall_p_value, row.nonlinearity_p_value)
        )
        return style.say("Overall {overall}; non-linearity {curved}", overall=overall, curved=curved)

    size = 0.9 * font_size()
    # The curves of an outcome's several levels share their tests, so those are no one curve's own.
    together = style.say("All the outcome's levels together")
    joint_tests = "\n".join(
        distinct(
            f"{', '.join(filter(None, (together, name)))} ({uncapitalized(tests(row))})"
            for name, row in zip(_names(firsts, style, with_events=False), firsts, strict=True)
            if row.is_multinomial and (known(row.overall_p_value) or known(row.nonlinearity_p_value))
        )
    )
    if len(lines) == 1 and not names[0]:
        ax.set_title(joint_tests or tests(firsts[0]), loc="right", fontsize=size, **AS_TYPED)
        return
    place = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0}
    # matplotlib would skip a name that starts with an underscore.
    legend = ax.legend(lines, [" "] * len(lines), frameon=False, fontsize=size, handlelength=2.6, **place)
    for text, name, row in zip(legend.get_texts(), names, firsts, strict=True):
        joint = "\n" if len(name) > 25 else " "
        text.set(
            text=name if row.is_multinomial else f"{name}{joint}({uncapitalized(tests(row))})", **AS_TYPED
        )
    if joint_tests:
        legend.set_title(joint_tests.replace(" (", "\n("), prop={"size": size})
        legend.get_title().set(**AS_TYPED)
        legend.set_alignment("left")


def _distributions(ax: Any, curves: list[Curve], looks: list[dict[str, Any]], style: Style) -> Any:
    strip, first = ax.inset_axes(_STRIP, sharex=ax), curves[0][0]
    # Curves of the same people share one histogram.
    histograms = {
        bars: look
        for curve, look in zip(curves, looks, strict=True)
        if (bars := _bars(curve, style.suppress))
    }
    for (edges, heights), look in histograms.items():
        colour = look["color"] if len(histograms) > 1 or first.groups else GREY
        strip.stairs(heights, edges, fill=True, color=colour, alpha=0.45 / len(histograms), linewidth=0)
        strip.stairs(heights, edges, color=colour, linewidth=0.8, linestyle=look["linestyle"])
    strip.spines[["top", "right"]].set_visible(False)
    strip.yaxis.get_major_locator().set_params(nbins=2, steps=[1, 2, 5, 10])
    strip.xaxis.get_major_locator().set_params(nbins=7, steps=[1, 2, 5, 10])
    strip.set_xlabel(style.name(first.exposure), **AS_TYPED)
    strip.set_ylabel(style.say("Records, %" if first.is_of_records or first.cluster else "People, %"))
    strip.xaxis.set_major_formatter(lambda value, _: cells.exposure_text(first, round(value, 12), style))
    format_ticks(strip.yaxis, style)
    ax.tick_params(axis="x", labelbottom=False)
    return strip


def _bars(curve: Curve, least: int | None) -> tuple[tuple[float, ...], tuple[float, ...]] | None:
    """Their edges, and the percentage in each, scaled to the usual width where one is wider or narrower."""
    if len(curve) < 2 or not all(known(row.percent_below) for row in curve):
        return None
    whole = _at_whole_numbers(curve)
    below = {row.exposure_value: row.percent_below for row in whole or curve}
    values, last = list(below), (whole or curve)[-1]
    inner = round_values(values, _MOST_BARS)
    width = float(np.median(np.diff(inner)))
    # The last bar takes in the last value. A whole number reaches up to the next.
    end = values[-1] + bool(whole)
    below[end] = 100 - last.percent_above
    edges = [values[0], *(value for value in inner if values[0] + width / 2 < value < end - width / 2), end]
    if least:
        # Where rows are not people, there are at least as many of them as events, unless those are counted.
        edges = _merged(edges, below, 100 * least / (last.n if known(last.n) else last.events))
    heights = np.diff([below[edge] for edge in edges]) * width / np.diff(edges)
    return (tuple(edge - 0.5 * bool(whole) for edge in edges), tuple(heights)) if len(heights) else None


def _at_whole_numbers(curve: Curve) -> Curve:
    """The rows at successive whole numbers, if no one lies between them; or else none."""
    rows = [row for row in curve if row.exposure_value % 1 == 0]
    are_all = all(
        after.exposure_value - row.exposure_value == 1
        and abs(after.percent_below + row.percent_above - 100) < 1e-6
        for row, after in pairwise(rows)
    )
    return rows if are_all and len(rows) > 2 else []


def _merged(edges: list[float], below: dict[float, float], smallest: float) -> list[float]:
    """The edges that leave at least this percentage in each bar, and either that or no one beyond each end."""

    def is_small(percent: float) -> bool:
        return 1e-9 < percent < smallest - 1e-9

    kept: list[float] = []
    for edge in edges:
        is_apart = not kept or below[edge] - below[kept[-1]] >= smallest - 1e-9
        if is_apart and not (is_small(below[edge]) or is_small(100 - below[edge])):
            kept.append(edge)
    return kept


def _analysis(names: list[str], firsts: list[Row], style: Style) -> list[str]:
    """What a reader needs in order to know what the curves are, and who is not in them."""
    settings = [
        {sentence(row, style) for row in firsts} for sentence in (outcome_sentence, *SETTINGS_IN_PROSE)
    ]
    said = [text for texts in settings if len(texts) == 1 for text in texts if text]
    if firsts[0].adjusted_for and not varies(firsts, "adjusted_for"):
        columns = style.listing(style.names(firsts[0].adjusted_for))
        said.append(f"{capitalized(style.say('adjusted for {columns}', columns=columns))}.")
    missing = [
        about([name], missing_sentence(row, style))
        for name, row in zip(names, firsts, strict=True)
        if row.n_missing > 0
    ]
    return [" ".join(said + spline_sentences(firsts, style) + imputation_caption(firsts, style)), *missing]


def _cautions(names: list[str], curves: list[Curve], style: Style) -> list[str]:
    """Each caution once, with why a curve is absent and who was left out."""
    names_of: dict[str, dict[str, None]] = {}
    for name, curve in zip(names, curves, strict=True):
        for row in curve:
            said = row.notes.shown.only(lambda note: note.kind in (Kind.CAUTION, Kind.REASON, Kind.LEFT_OUT))
            for note in said.without(notes.OUTSIDE_DATA):
                names_of.setdefault(style.note(note), {})[name] = None
    return [text if len(own) == len(set(names)) else about(own, text) for text, own in names_of.items()]
