"""The columns of numbers in a table of results. A column with nothing in it is left out."""

import math
from collections.abc import Callable
from dataclasses import replace

from pandas_epi.report import cells
from pandas_epi.report.language.wording import quantity_of
from pandas_epi.report.records import Record, key_of, known, varies
from pandas_epi.report.sheet import Sheet, Text
from pandas_epi.report.style import Style, capitalized, uncapitalized
from pandas_epi.report.table import Cell, Column

Format = Callable[[Style, float], str]


def _decimals(places: int) -> Format:
    return lambda style, value: style.number(value, places)


def _critical(style: Style, value: float) -> str:
    return "" if math.isinf(value) else style.count(value)


# Columns that are one number of the result: its name, header, format and spanning header.
_BEFORE_ESTIMATE: tuple[tuple[str, str, Format, str], ...] = (
    ("both", "Both", Style.count, "Pairs with the event"),
    ("first_only", "First only", Style.count, "Pairs with the event"),
    ("second_only", "Second only", Style.count, "Pairs with the event"),
    ("neither", "Neither", Style.count, "Pairs with the event"),
    ("log_likelihood", "Log-likelihood", _decimals(1), ""),
    ("aic", "AIC", _decimals(1), ""),
    ("deviance", "Deviance", _decimals(1), ""),
    ("residual_dof", "Residual df", Style.count, ""),
    ("expected", "Expected", _decimals(1), ""),
    ("observed_agreement", "Observed", Style.percent, "Agreement"),
    ("expected_agreement", "Expected", Style.percent, "Agreement"),
)
_AFTER_ESTIMATE: tuple[tuple[str, str, Format, str], ...] = (
    ("fitted", "Fitted", _decimals(3), ""),
    ("residual", "Pearson", _decimals(2), "Residual"),
    ("deviance_residual", "Deviance", _decimals(2), "Residual"),
    ("leverage", "Leverage", _decimals(3), ""),
    ("displacement", "Displacement", _decimals(3), ""),
    ("correlation", "Correlation", _decimals(2), ""),
    ("percent_change", "Change, %", _decimals(1), ""),
    ("weight", "Weight", Style.percent, ""),
    ("critical_low", "Count", _critical, "Reject below"),
    ("gamma_low", "γ", _decimals(3), "Reject below"),
    ("critical_high", "Count", _critical, "Reject above"),
    ("gamma_high", "γ", _decimals(3), "Reject above"),
    ("rejection_probability", "Probability of rejecting", _decimals(3), ""),
    ("against", "Against", Style.short, ""),
    ("power", "Power", Style.percent, ""),
)


# Shown for tests, and beside estimates only when asked for.
_ON_REQUEST: tuple[tuple[str, str, Format, str], ...] = (
    ("coefficient", "Coefficient", _decimals(3), ""),
    ("std_error", "SE", _decimals(3), ""),
    ("statistic", "χ²", _decimals(2), ""),
    ("dof", "df", Style.count, ""),
)


def value_columns(sheet: Sheet) -> list[Column]:
    style = sheet.style

    def simple(name: str, header: str, write: Format, spanner: str = "") -> Column:
        def text(record: Record) -> str:
            unused = name.startswith("gamma") and math.isinf(record[name.replace("gamma", "critical")])
            return write(style, record[name]) if known(record[name]) and not unused else ""

        return sheet.column(name, style.phrase(header), text, spanner=style.phrase(spanner))

    columns = _count_columns(sheet) + [simple(*column) for column in _BEFORE_ESTIMATE]
    if sheet.estimates:
        columns += _estimate_columns(sheet)
    columns += [replace(simple(*column), optional=bool(sheet.estimates)) for column in _ON_REQUEST]
    columns += [simple(*column) for column in _AFTER_ESTIMATE]
    columns.append(sheet.column("direction", style.say("Direction"), lambda r: style.phrase(r["direction"])))
    columns += _p_columns(sheet)
    columns.append(sheet.column("reading", style.say("Reading"), lambda r: style.phrase(r["reading"])))
    if sheet.missing_as_column and any(record["n_missing"] > 0 for record in sheet.records):
        missing = Column(
            "n_missing", style.say("Missing"), [Cell(style.count(line["n_missing"])) for line in sheet.lines]
        )
        columns.append(replace(missing, per_block=True, cells=_once_per_block(sheet, missing)))
    return [column for column in columns if any(cell.text for cell in column.cells)]


def _p_columns(sheet: Sheet) -> list[Column]:
    style = sheet.style

    def p_column(name: str, header: str, spanner: str = "") -> Column:
        return sheet.column(
            name, style.phrase(header), lambda r: cells.p_text(r, style, name), spanner=spanner
        )

    if sheet.has("candidate"):
        headers = {
            "homogeneity_p_value": "Homogeneity",
            "outcome_p_value": "Outcome",
            "exposure_p_value": "Exposure",
        }
        return [p_column(name, header, "p") for name, header in headers.items()]
    homogeneity = [p_column("homogeneity_p_value", "p for homogeneity")] * sheet.homogeneity_as_column
    whole = [
        replace(column, per_block=True, cells=_once_per_block(sheet, column))
        for column in (p_column("overall_p_value", "p overall"), p_column("trend_p_value", "p for trend"))
    ]
    has_whole = any(cell.text for column in whole for cell in column.cells)
    return [replace(p_column("p_value", "p"), optional=has_whole), *whole, *homogeneity]


def _once_per_block(sheet: Sheet, column: Column) -> list[Cell]:
    keys = [key_of(line, sheet.sample) for line in sheet.lines]
    return [Cell() if at and keys[at] == keys[at - 1] else cell for at, cell in enumerate(column.cells)]


def _estimate_columns(sheet: Sheet) -> list[Column]:
    style, estimates = sheet.style, sheet.estimates
    name = cells.title(estimates[0], style) if sheet.one_measure else style.say("Estimate")
    if estimates[0]["kind"] == "joint":
        name = style.say("{measure} or estimate", measure=cells.title(estimates[0], style))
    adjusted = (
        ", " in r["terms"] and not r["comparison"] if r["term"] else cells.is_adjusted(r) for r in estimates
    )
    if (
        sheet.one_measure
        and sheet.has("level", "term")
        and not sheet.has("kind", "stratum", "adjustment")
        and all(adjusted)
    ):
        template = "Matched {measure}" if known(estimates[0]["n_uninformative"]) else "Adjusted {measure}"
        plain = cells.title(estimates[0], style, with_unit=False)
        name = capitalized(style.say(template, measure=uncapitalized(plain))) + name.removeprefix(plain)
    intervals = {cells.interval_header(record, style) for record in estimates}
    if any(known(record["conf_low"]) or known(record["conf_level"]) for record in estimates):
        name = f"{name} ({intervals.pop() if len(intervals) == 1 else style.say('CI')})"

    def crude(record: Record) -> str:
        return cells.value_text(record, "crude", style) if known(record["crude"]) else ""

    return [
        sheet.column("crude", style.say("Crude"), crude),
        sheet.column(
            "estimate",
            name,
            lambda r: cells.estimate_text(r, style),
            lambda r: cells.reference_text(r, style),
        ),
    ]


def _count_columns(sheet: Sheet) -> list[Column]:
    style, records = sheet.style, sheet.records
    timed = any(known(record["time"]) for record in records)
    # Where cases and controls were sampled apart, events over the total is not a risk.
    sampled = all(
        r["design"] == "case_control" or (r["strata"] and r["model"].endswith("logistic")) for r in records
    )
    header = style.say("Events/person-time" if timed else "Cases/controls" if sampled else "Events/total")

    def count(value: Callable[[Record], float]) -> Text:
        return lambda record: style.count(value(record)) if known(value(record)) else ""

    def fraction(record: Record, suffix: str = "") -> str:
        events, total = record["events" + suffix], record["total" + suffix]
        if sampled and known(events):
            return f"{style.count(events)}/{style.count(total - events)}"
        return cells.counts_text(
            record, style, suffix, with_percent=quantity_of(record).family != "proportion"
        )

    if sheet.has("candidate") or any(known(record["both"]) for record in records):
        return []
    if sheet.has("action") or sheet.first["hypothesis"] in ("models", "terms", "goodness_of_fit"):
        return []
    if sheet.has("term", "adjustment"):
        if sheet.has("comparison"):
            return []

        def at_level(record: Record) -> str:
            # Splines and interactions carry the whole model's counts.
            is_own = record["reference"] and (
                ":" not in record["term"] or record["total_ref"] > 0 or record["time_ref"] > 0
            )
            return fraction(record) if record["level"] and is_own else ""

        return [sheet.column("counts", header, at_level, at_level)]
    if known(sheet.first["pattern"]) and not known(sheet.first["total_ref"]):
        return [
            sheet.column(
                "counts",
                header,
                lambda r: fraction(r) if sampled else cells.counts_text(r, style, with_percent=False),
            )
        ]
    if any(known(record["alpha"]) for record in records):
        return [sheet.column("counts", style.say("Exposed events"), count(lambda r: r["events"]))]
    if any(known(record["expected"]) for record in records):
        return [sheet.column("counts", style.say("Observed"), count(lambda r: r["events"]))]
    if any(record["kind"] == "joint" for record in records):
        return [sheet.column("counts", header, lambda r: fraction(r) if r["kind"] == "joint" else "")]
    if not sheet.estimates and timed:
        events = count(lambda r: r["events"] + (r["events_ref"] if known(r["events_ref"]) else 0))
        return [sheet.column("counts", style.say("Events"), events)]
    if not sheet.estimates or (not sheet.has("outcome") and sheet.has("first")):
        people = count(lambda r: r["total"] + (r["total_ref"] if known(r["total_ref"]) else 0))
        return [sheet.column("counts", "n", people)]
    if sheet.reference_rows and (
        sampled or all(known(r["n_uninformative"]) or r["nonevent"] for r in records)
    ):
        cases, controls = count(lambda r: r["events"]), count(lambda r: r["total"] - r["events"])
        return [
            sheet.column("counts", style.say("Cases"), cases, cases),
            sheet.column("counts", style.say("Controls"), controls, controls),
        ]
    if sheet.reference_rows:
        return [sheet.column("counts", header, fraction, fraction)]
    if len(sheet.comparisons) < len(sheet.estimates) and not sheet.has("comparison"):
        if not timed and any(cells.is_diagnostic(r) or r["measure"].startswith("exposed") for r in records):
            header = "n/N"
        return [
            sheet.column(
                "counts", header, lambda r: "" if known(r["events_ref"]) or cells.is_test(r) else fraction(r)
            )
        ]
    if sheet.has("comparison") or varies(sheet.comparisons, "exposure", "level", "reference"):
        arms = [style.say("Exposed"), style.say("Reference")]
    else:
        arms = [style.level(sheet.first["exposure"], sheet.first[name]) for name in ("level", "reference")]
    columns = [
        sheet.column("counts", arms[0], fraction, spanner=header),
        sheet.column("counts", arms[1], lambda r: fraction(r, "_ref"), spanner=header),
    ]
    # Lines about the same people, such as the crude and the adjusted, show their counts once.
    keys = [key_of(line, [*sheet.sample, "level", "reference", "stratum"]) for line in sheet.lines]
    for column in columns:
        column.cells = [
            Cell() if at and keys[at] == keys[at - 1] else cell for at, cell in enumerate(column.cells)
        ]
    return columns
