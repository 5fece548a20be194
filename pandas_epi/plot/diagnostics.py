"""Plots of a model's diagnostics. Each takes a model, or the result of its ``diagnostics()``.

``extremes`` is how many patterns to label with their number, which is the ``pattern`` column of that result.
"""

from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.analyses.models.model import Model
from pandas_epi.arguments import Labels, with_short_types
from pandas_epi.errors import InputError, check_choice
from pandas_epi.names import COLON, write_term
from pandas_epi.plot.canvas import AS_TYPED, DARK, GREY, axes, format_ticks, style_of
from pandas_epi.plot.footnotes import caution_lines, write_footnotes
from pandas_epi.report import cells
from pandas_epi.report.rows import Row, rows_of
from pandas_epi.report.style import Style

_RESIDUALS = {
    "deviance": ("deviance_residual", "Deviance residual"),
    "pearson": ("residual", "Pearson residual"),
}


@with_short_types
def residuals(
    frame: pd.DataFrame | Model,
    *,
    kind: str = "deviance",
    extremes: int = 3,
    ax: Any = None,
    language: str = "en",
) -> Any:
    """Each pattern's residual, "deviance" or "pearson", against its number, with the most extreme labelled."""
    column, title = _RESIDUALS[check_choice("kind", kind, _RESIDUALS)]
    style = style_of(None, language)
    return _index_plot(_diagnostics(frame), column, style.phrase(title), extremes, ax, style)


@with_short_types
def leverage(frame: pd.DataFrame | Model, *, extremes: int = 3, ax: Any = None, language: str = "en") -> Any:
    """Each pattern's leverage against its number, with a line at twice the mean and the largest labelled."""
    style, table = style_of(None, language), _diagnostics(frame)
    ax = _index_plot(table, "leverage", style.say("Leverage"), extremes, ax, style)
    if 2 * table["leverage"].mean() < 1:
        ax.axhline(2 * table["leverage"].mean(), color=GREY, linewidth=0.8, linestyle="--")
    return ax


@with_short_types
def displacement(
    frame: pd.DataFrame | Model, *, extremes: int = 3, ax: Any = None, language: str = "en"
) -> Any:
    """How far leaving out each pattern moves the coefficients, with the largest labelled."""
    style = style_of(None, language)
    return _index_plot(_diagnostics(frame), "displacement", style.say("Displacement"), extremes, ax, style)


@with_short_types
def delta_beta(
    frame: pd.DataFrame | Model,
    term: str,
    *,
    extremes: int = 3,
    ax: Any = None,
    labels: Labels = None,
    language: str = "en",
) -> Any:
    """Each pattern's effect on one coefficient, over its standard error, with the most extreme labelled.

    ``term`` is the coefficient's name, such as ``"age"`` or ``"smoking[current]"``.
    """
    style, table = style_of(labels, language), _diagnostics(frame)
    names = [
        name.removeprefix("delta_beta_") for name in map(str, table.columns) if name.startswith("delta_beta_")
    ]
    own = [name for name in names if name.startswith(f"{term}[")]
    name = own[0] if len(own) == 1 else check_choice("term", str(term), names)
    label = _coefficient_label(name, rows_of(table.head(1))[0], style)
    return _index_plot(
        table, f"delta_beta_{name}", style.say("Δβ/SE of {term}", term=label), extremes, ax, style
    )


@with_short_types
def normal(frame: pd.DataFrame | Model, *, extremes: int = 3, ax: Any = None, language: str = "en") -> Any:
    """The standardised deviance residuals against normal quantiles, with the most extreme labelled.

    They should lie near the line only where each pattern expects several events and non-events.
    """
    style, table = style_of(None, language), _diagnostics(frame)
    free = (1 - table["leverage"]).where(lambda rest: rest > 1e-9)
    table = (
        table.assign(standardized=table["deviance_residual"] / free**0.5)
        .dropna(subset="standardized")
        .sort_values("standardized")
    )
    x = np.array([NormalDist().inv_cdf((rank + 0.625) / (len(table) + 0.25)) for rank in range(len(table))])
    ax = _points(ax, x, table, "standardized", extremes, style)
    ax.axline((0, 0), slope=1, color=GREY, linewidth=0.8, linestyle="--")
    ax.set(xlabel=style.say("Normal quantile"), ylabel=style.say("Standardised deviance residual"))
    return ax


def _coefficient_label(name: str, row: Row, style: Style) -> str:
    for term in sorted(row.model_terms, key=lambda term: -len(COLON.join(term))):
        prefix, text = write_term([term], row.model_terms), cells.terms_text([term], style)
        if name == prefix:
            return text
        if name.startswith(f"{prefix}["):
            return f"{text} = {style.levels(term, name[len(prefix) + 1 : -1], COLON)}"
    return style.name(name)


def _diagnostics(source: pd.DataFrame | Model) -> pd.DataFrame:
    table = source.diagnostics() if isinstance(source, Model) else source
    if not isinstance(table, pd.DataFrame) or not {"pattern", "leverage"} <= set(table.columns):
        raise InputError("This plot needs a fitted model, or the result of its diagnostics().")
    if table["pattern"].duplicated().any():
        raise InputError("These diagnostics are of several groups. Filter them to one, as with query().")
    return table


def _index_plot(table: pd.DataFrame, column: str, title: str, extremes: int, ax: Any, style: Style) -> Any:
    table = table.dropna(subset=column)
    ax = _points(ax, table["pattern"].to_numpy(dtype=float), table, column, extremes, style)
    ax.axhline(0, color=GREY, linewidth=0.8, zorder=0)
    ax.xaxis.get_major_locator().set_params(integer=True)
    ax.set_xlabel(style.say("Covariate pattern"))
    ax.set_ylabel(title, **AS_TYPED)
    return ax


def _points(ax: Any, x: Any, table: pd.DataFrame, column: str, extremes: int, style: Style) -> Any:
    if table.empty:
        raise InputError(
            "There is nothing to plot: each pattern alone determines a coefficient. Fit fewer terms."
        )
    if isinstance(extremes, bool) or not isinstance(extremes, int) or extremes < 0:
        raise InputError(f"extremes must be a whole number of patterns to label, not {extremes!r}.")
    ax, y = axes(ax, 6, 3.8), table[column].to_numpy(dtype=float)
    ax.scatter(x, y, s=22 if len(x) < 200 else 7, color=DARK, alpha=1 if len(x) < 200 else 0.5, linewidths=0)
    ax.margins(x=0.07, y=0.12)
    taken: list[tuple[float, float]] = []
    scale = (np.ptp(x) or 1) / 330, (np.ptp(y) or 1) / 190  # about one point, in the data's units
    for at in np.argsort(-np.abs(y), kind="stable")[:extremes]:
        # Each label takes the first place around its point that no earlier label has.
        offsets = [(dx, dy * (1 if y[at] >= 0 else -1)) for dy in (8, -9, 19, -20) for dx in (0, -24, 24)]
        places = [(x[at] / scale[0] + dx, y[at] / scale[1] + dy) for dx, dy in offsets]
        free = [all(abs(px - tx) > 26 or abs(py - ty) > 10 for tx, ty in taken) for px, py in places]
        choice = free.index(True) if any(free) else 0
        taken.append(places[choice])
        line = {"arrowstyle": "-", "color": GREY, "linewidth": 0.5, "shrinkA": 0} if choice else None
        ax.annotate(
            str(int(table["pattern"].iloc[at])),
            (x[at], y[at]),
            offsets[choice],
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize="small",
            arrowprops=line,
        )
    format_ticks(ax.xaxis, style)
    format_ticks(ax.yaxis, style)
    # Patterns may be very many, and their notes are few.
    noted = table.drop_duplicates("note") if "note" in table.columns else table.head(1)
    write_footnotes(ax, caution_lines([("", row) for row in rows_of(noted)], style), style)
    return ax
