"""The plot of covariates' balance."""

from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.analyses.adjusted.balance import balance as find_balance
from pandas_epi.arguments import Columns, Labels, Terms, with_short_types
from pandas_epi.errors import InputError
from pandas_epi.plot.canvas import AS_TYPED, DARK, GREY, axes, font_size, format_ticks, style_of, text_width
from pandas_epi.plot.footnotes import caution_lines, write_footnotes
from pandas_epi.report import cells
from pandas_epi.report.flags import with_flags
from pandas_epi.report.language.imputations import imputation_caption, with_analysis_names
from pandas_epi.report.rows import Row, original_name, rows_of, varies
from pandas_epi.report.style import Style
from pandas_epi.report.suppression.hidden import WITHHELD
from pandas_epi.report.suppression.results import suppressed
from pandas_epi.report.suppression.withheld import is_withheld

_BALANCED = 0.1


@with_short_types
def balance(
    frame: pd.DataFrame,
    exposure: Columns = None,
    adjust: Terms = None,
    *,
    ax: Any = None,
    labels: Labels = None,
    language: str = "en",
    suppress: int | None = None,
    **options: Any,
) -> Any:
    """Each covariate's standardised difference before and after weighting, with lines at ±0.1.

    Parameters
    ----------
    frame
        A result of `balance`; or the data, with `exposure`, `adjust` and any other of that call's arguments.
    ax
        The Axes to draw on.
    labels, language, suppress
        As in `report`.
    """
    if exposure is not None:
        frame = find_balance(frame, exposure, adjust, **options)
    elif options or adjust is not None or "difference_after" not in getattr(frame, "columns", ()):
        raise InputError("plot.balance takes a result of balance(), or the data with an exposure and adjust.")
    rows = rows_of(frame)
    style = with_flags(style_of(labels, language, suppress=suppress), rows)
    rows = with_analysis_names(rows, style)
    rows = suppressed(rows, style) if suppress else rows
    names = [_name(row, style, varies(rows, "exposure")) for row in rows]
    widest = max(text_width(name, font_size()) for name in names)
    ax, places = axes(ax, 4.2 + widest / 72, 1.3 + 0.26 * len(rows)), range(len(rows))
    ax.axvline(0, color=GREY, linewidth=0.8, zorder=0)
    for edge in (-_BALANCED, _BALANCED):
        ax.axvline(edge, color=GREY, linewidth=0.8, linestyle="--", zorder=0)
    hidden = [at for at, row in enumerate(rows) if is_withheld(row)]
    before, after = np.array([[row.difference_before, row.difference_after] for row in rows]).T
    before[hidden] = after[hidden] = np.nan
    for at in hidden:
        names[at] += f" {WITHHELD}"
    ax.hlines(places, before, after, color=GREY, linewidth=0.6, zorder=1)
    ax.plot(before, places, "o", color=GREY, markerfacecolor="white", label=style.say("Before weighting"))
    ax.plot(after, places, "s", color=DARK, label=style.say("After weighting"))
    ax.set_yticks(places, names, **AS_TYPED)
    ax.tick_params(axis="y", length=0)
    ax.set(ylim=(len(rows) - 0.4, -0.6), xlabel=style.say("Standardised difference"))
    ax.xaxis.get_major_locator().set_params(nbins=6)
    format_ticks(ax.xaxis, style)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False, borderaxespad=0)
    cautions = caution_lines(list(zip(names, rows, strict=True)), style) + imputation_caption(rows, style)
    write_footnotes(ax, cautions, style, has_hidden=bool(hidden), left=widest)
    return ax


def _name(row: Row, style: Style, with_exposure: bool) -> str:
    by = {original_name(name): value for name, value in row.groups.items()}
    groups = [f"{style.name(name)} = {style.level(name, value)}" for name, value in by.items()]
    covariate = ": ".join(
        filter(None, [cells.subject_text(row, style), cells.level_text(row, style, row.level)])
    )
    return ", ".join([*groups, *([style.name(row.exposure)] if with_exposure else []), covariate])
