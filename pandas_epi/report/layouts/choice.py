"""From a frame to the layout that suits it, and from several of those to one table."""

from collections.abc import Hashable, Mapping, Sequence

import pandas as pd

from pandas_epi.errors import InputError, listing
from pandas_epi.report import arrange, cells, times
from pandas_epi.report.flags import with_flags
from pandas_epi.report.language.imputations import analysis_names, with_analysis_names
from pandas_epi.report.language.sentences import with_one_adjustment
from pandas_epi.report.layouts import balance, effects, field, models, paired, strata, survival, tests
from pandas_epi.report.layouts.comparisons import WITHOUT_REFERENCES
from pandas_epi.report.layouts.crosstabs import counts_table, crosstab_table, is_crosstab
from pandas_epi.report.layouts.descriptive import descriptive_table
from pandas_epi.report.layouts.dose_response import DoseResponse
from pandas_epi.report.layouts.estimates import Estimates
from pandas_epi.report.layouts.inequality import Indices
from pandas_epi.report.layouts.missing import missing_table
from pandas_epi.report.layouts.trends import Trends
from pandas_epi.report.rows import Row, check_result, distinct, original_name, rows_of, varies
from pandas_epi.report.shown import shown_rows
from pandas_epi.report.style import Style, as_text, capitalized
from pandas_epi.report.suppression.results import suppressed, suppressed_together
from pandas_epi.report.table import Table
from pandas_epi.result.families import Family
from pandas_epi.result.glossary import GLOSSARY

_LAYOUTS: dict[Family, type[Estimates]] = {
    Family.EFFECT: effects.Effects,
    Family.EFFECT_TABLE: effects.EffectTable,
    Family.STRATIFIED: strata.Stratified,
    Family.CONFOUNDING: strata.Confounding,
    Family.INTERACTION: strata.Interaction,
    Family.INEQUALITY: Indices,
    Family.SMR: strata.StandardizedRatio,
    Family.TEST: tests.Tests,
    Family.CRITICAL_REGION: tests.CriticalRegion,
    Family.PAIRED: paired.Paired,
    Family.DIAGNOSTIC: paired.Diagnostic,
    Family.COEFFICIENT: models.Coefficients,
    Family.CONTRAST: models.Coefficients,
    Family.MODEL_TEST: models.ModelTests,
    Family.MODEL_FIT: models.ModelFit,
    Family.PATTERN: models.Patterns,
    Family.BALANCE: balance.Balance,
    Family.SUBGROUP: field.Subgroups,
    Family.DOSE_RESPONSE: DoseResponse,
    Family.ROC: field.Markers,
    Family.AREA: field.Markers,
    Family.CURVE: survival.Curve,
    Family.SURVIVAL_TIME: survival.SurvivalTimes,
    Family.TREND: Trends,
}
# These have columns of their own, so no other rows fit in them.
_WIDE = {
    Family.COUNTS: counts_table,
    Family.DESCRIPTIVE: descriptive_table,
    Family.EPIDEMIC: field.epidemic_table,
    Family.PLAN: field.plan_table,
    Family.MISSING: missing_table,
}

# In letters: what a count, an estimate and a p-value take, and what a page has beside its labels.
_PANEL_WIDTH, _ROOM_FOR_PANELS = 24, 72

Panel = tuple[str, list[Row]]


def _table_of(
    rows: list[Row], style: Style, columns: Sequence[str] | None, name_exposures: bool = False
) -> Table:
    families = {row.family for row in rows}
    if families & set(_WIDE):
        if len(families) > 1:
            raise InputError(
                "Counts, missing values, descriptive tables, epidemic curves and plans can't be stacked with other "
                "results. Report them separately."
            )
        return _WIDE[families.pop()](rows, style)
    if style.percent_of or style.show_missing != "count":
        raise InputError(
            "percent= and show_missing= are for a Table 1, and percent= for counts too. Leave them out."
        )
    layouts = {_LAYOUTS.get(family, Estimates) for family in families}
    layout = layouts.pop() if len(layouts) == 1 else Estimates
    # A reference line holds one value of no effect.
    has_one_measure = len({cells.title(row, style) for row in rows}) == 1
    if Family.DOSE_RESPONSE in families and len(families) > 1:
        raise InputError("A dose-response curve can't be stacked with other results. Report them separately.")
    if layout is effects.Effects and not (has_one_measure and any(row.reference for row in rows)):
        layout = Estimates
    if not style.reference_rows:
        layout = WITHOUT_REFERENCES.get(layout, layout)
    return layout(
        with_one_adjustment(rows), style, name_exposures, [columns] if isinstance(columns, str) else columns
    ).table()


def lay_out(
    frame: pd.DataFrame, style: Style, columns: Sequence[str] | None = None, across: Hashable = None
) -> Table:
    if across is None and is_crosstab(check_result(frame)):
        return _alone(crosstab_table(frame, style), style, columns)
    return lay_out_rows(rows_of(frame), style, columns, across)


def lay_out_rows(rows: list[Row], style: Style, columns: Sequence[str] | None, across: Hashable) -> Table:
    style, rows = with_flags(style, rows), shown_rows(rows)
    is_across_analyses = across == "imputations" or (across is None and rows[0].family in _WIDE)
    if is_across_analyses and len(analyses := _by_analysis(rows, style)) > 1:
        return _lay_out_panels(analyses, style, columns)
    rows = with_analysis_names(rows, style)
    rows = suppressed(rows, style) if style.suppress else rows
    if across is None and _has_equations(rows):
        if all(row.family is Family.COEFFICIENT and row.is_multinomial for row in rows) and _fit_across(
            rows, style
        ):
            across = "event"
        else:
            groups, events = distinct(str(row.groups) for row in rows), distinct(row.event for row in rows)
            rows = sorted(rows, key=lambda row: (groups.index(str(row.groups)), events.index(row.event)))
    if _is_effect_table(rows) and across in (None, "kind"):
        return _side_by_side([("", rows)], style, columns)
    if across is None:
        return _alone(_table_of(rows, style, columns), style, columns)
    return _side_by_side(
        _panels(rows, as_text(across), style), style, columns, by_exposure=across == "exposure"
    )


def lay_out_several(
    frames: Mapping[Hashable, pd.DataFrame], style: Style, columns: Sequence[str] | None
) -> Table:
    if not isinstance(frames, Mapping) or not frames:
        raise InputError(
            "side_by_side takes a dict of headers and results, such as {'Men': one, 'Women': other}."
        )
    panels = [(style.name(as_text(name)), rows_of(frame)) for name, frame in frames.items()]
    style = with_flags(style, (row for _, rows in panels for row in rows))
    return _lay_out_panels([(name, shown_rows(rows)) for name, rows in panels], style, columns)


def _by_analysis(rows: list[Row], style: Style) -> list[Panel]:
    """The complete cases, and each run of imputations."""
    parts: dict[str, list[Row]] = {}
    for name, row in zip(analysis_names(rows, style), rows, strict=True):
        parts.setdefault(name, []).append(row)
    return list(parts.items())


def _lay_out_panels(panels: list[Panel], style: Style, columns: Sequence[str] | None) -> Table:
    shown = [with_analysis_names(rows, style) for _, rows in panels]
    shown = suppressed_together(shown, style) if style.suppress else shown
    return _side_by_side(
        [(name, rows) for (name, _), rows in zip(panels, shown, strict=True)], style, columns
    )


def _is_effect_table(rows: list[Row]) -> bool:
    return all(row.family is Family.EFFECT_TABLE and row.kind for row in rows)


def _has_equations(rows: list[Row]) -> bool:
    """Whether they compare several levels of one outcome with another. Each level's rows then go together."""
    is_one_outcome = all(row.is_multinomial and row.event for row in rows) and not varies(
        rows, "outcome", "nonevent"
    )
    return is_one_outcome and varies(rows, "event")


def _fit_across(rows: list[Row], style: Style) -> bool:
    """Whether the outcome's levels have room side by side on a page."""
    headers = distinct(cells.outcome_text(row, style) for row in rows)
    return sum(max(len(header), _PANEL_WIDTH) for header in headers) <= _ROOM_FOR_PANELS


def _panels(rows: list[Row], across: str, style: Style) -> list[Panel]:
    by = list(rows[0].groups)
    name = f"by_{across}" if f"by_{across}" in by else across
    parts: dict[str, list[Row]] = {}
    for row in rows if name in by or name in GLOSSARY else ():
        value = row.groups[name] if name in by else as_text(getattr(row, name))
        others = {each: text for each, text in row.groups.items() if each != name}
        parts.setdefault(value, []).append(row.but(groups=others))
    if not any(parts):
        choices = [
            *by,
            *(each for each in ("outcome", "measure", "method", "kind") if getattr(rows[0], each)),
        ]
        raise InputError(
            f"across={across!r} is not a label column of this result. Choose {listing(map(repr, choices), 'or')}."
        )

    def header(value: str) -> str:
        if not value:
            return style.say("All")
        if name == "at":
            return times.when_text(parts[value][0], style)
        if name == "event" and (parts[value][0].is_multinomial or parts[value][0].outcome_order):
            return cells.outcome_text(parts[value][0], style)
        if name in by:
            return style.level(original_name(name), value)
        if name in ("measure", "method", "kind", "model", "hypothesis", "role"):
            return style.phrase(capitalized(value.replace("_", " ")))
        return ", ".join(style.names(value)) if name in ("strata", "adjusted_for") else style.name(value)

    return [(header(value), part) for value, part in parts.items()]


def _side_by_side(
    panels: list[Panel], style: Style, columns: Sequence[str] | None, by_exposure: bool = False
) -> Table:
    every = [row for _, rows in panels for row in rows]
    has_own_names = any(row.term or row.family is Family.EFFECT_TABLE for row in every)
    name_exposures = has_own_names or (not by_exposure and len({row.exposure for row in every}) > 1)
    halves = [half for panel in panels for half in _crude_and_adjusted(*panel, style)]
    tables = [(header, _table_of(rows, style, columns, name_exposures)) for header, rows in halves]
    arrange.choose_columns([table for _, table in tables], columns)
    return arrange.finish(arrange.side_by_side(tables, style), style)


def _crude_and_adjusted(header: str, rows: list[Row], style: Style) -> list[Panel]:
    """An effect table has both for the same levels, so each is a panel of its own."""
    if not _is_effect_table(rows):
        return [(header, rows)]
    panels = []
    for kind in sorted(distinct(row.kind for row in rows), key=lambda kind: kind != "crude"):
        own = f"{header}, {style.phrase(kind)}" if header else style.phrase(capitalized(kind))
        panels.append((own, [row for row in rows if row.kind == kind]))
    return panels


def _alone(table: Table, style: Style, columns: Sequence[str] | None) -> Table:
    arrange.choose_columns([table], columns)
    return arrange.finish(table, style)
