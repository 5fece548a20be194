"""The plot of a Cox model's Schoenfeld residuals."""

from typing import Any

import numpy as np

from pandas_epi.analyses.models.model import Model
from pandas_epi.arguments import Labels, Terms, with_short_types
from pandas_epi.errors import InputError, listing
from pandas_epi.plot.canvas import AS_TYPED, DARK, GREY, axes, format_ticks, style_of
from pandas_epi.plot.footnotes import caution_lines, write_footnotes
from pandas_epi.report import cells, times
from pandas_epi.report.rows import rows_of


@with_short_types
def schoenfeld(
    model: Model,
    term: Terms = None,
    level: object = None,
    *,
    ax: Any = None,
    labels: Labels = None,
    time_unit: str | None = None,
    language: str = "en",
) -> Any:
    """One coefficient's scaled Schoenfeld residuals over time, with their smooth and the fitted value, dashed.

    Under proportional hazards the smooth is flat. Times are spaced as the events are, and the p-value is that of
    ``proportional_hazards`` for the whole term.

    Parameters
    ----------
    model
        From ``fit.cox``, without `by`.
    term
        By default the first.
    level
        For a term with several coefficients; by default the first.
    ax
        The Axes to draw on.
    labels, time_unit, language
        As in `report`.
    """
    if not isinstance(model, Model):
        raise InputError("plot.schoenfeld takes a fitted model, as from df.epi.fit.cox(...).")
    residuals, style = model.schoenfeld(), style_of(labels, language, time_unit=time_unit)
    fitted = [row for row in rows_of(model.tidy(terms=term)) if np.isfinite(row.std_error)]
    if len({row.key(*row.groups) for row in fitted}) > 1:
        raise InputError("plot.schoenfeld draws one model. Fit it on one group, without by=.")
    chosen = [row for row in fitted if level is None or row.level == str(level)]
    if not chosen:
        levels = listing((repr(row.level) for row in fitted if row.level), "or")
        raise InputError(
            f"There is no such finite coefficient.{f' Choose the level {levels}.' if levels else ''}"
        )
    row = chosen[0]
    own = residuals[(residuals["term"] == row.term) & (residuals["level"] == row.level)]
    test = next(each for each in rows_of(model.proportional_hazards()) if each.term == row.term)

    ax, x = axes(ax, 5.6, 3.8), own["scaled_time"].to_numpy()
    ax.plot(x, own["residual"], "o", markersize=2.5, color=GREY, alpha=0.6, markeredgewidth=0)
    ax.fill_between(x, own["conf_low"], own["conf_high"], color=DARK, alpha=0.15, linewidth=0)
    ax.plot(x, own["smooth"], color=DARK, linewidth=1.6)
    ax.axhline(row.coefficient, color="black", linewidth=0.8, linestyle="--")
    # Round times, at about equal steps along the scale.
    spaced = np.interp(np.linspace(x[0], x[-1], 7)[1:-1], x, own["at"])
    ticks = np.unique([float(f"{time:.2g}") for time in spaced])
    ax.set_xticks(np.interp(ticks, own["at"], x), [times.number_text(tick, style) for tick in ticks])
    format_ticks(ax.yaxis, style)
    ax.set_xlabel(times.axis_text(row, style), **AS_TYPED)
    ax.set_ylabel(style.say("Coefficient of the spline" if row.is_spline else "Log hazard ratio"))
    name = ": ".join(filter(None, [cells.heading_text(row, style), cells.versus_text(row, style)]))
    template = "{term} ({p})" if test.dof == 1 else "{term} (all levels: {p})"
    if row.is_spline:
        template = "{term} (whole curve: {p})"
    title = style.say(template, term=name, p=cells.p_relation(test.p_value, test, style))
    ax.set_title(title, loc="left", fontsize="medium", **AS_TYPED)
    write_footnotes(ax, caution_lines([("", row), ("", test)], style), style)
    return ax
