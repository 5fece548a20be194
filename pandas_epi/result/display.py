"""How a result looks to someone exploring in a terminal or a notebook."""

import html
import shutil
import textwrap
from typing import Any

import numpy as np
import pandas as pd

from pandas_epi.result.glossary import BOOKKEEPING, GLOSSARY, own_columns
from pandas_epi.result.remarks import split_remarks
from pandas_epi.result.screen import columns_that_fit

_ALWAYS_SHOWN = ("estimate", "conf_low", "conf_high", "p_value")
_NO_BREAK = "\u00a0"
_USUAL_WIDTH = 80
# With their decimals.
_OF_FIT = {"n": 0, "events": 0, "log_likelihood": 1, "aic": 1, "r_squared": 3}


def screen_width() -> int:
    """pandas' ``display.width`` where the user has set it, and otherwise the terminal's."""
    chosen = pd.get_option("display.width")
    return max(shutil.get_terminal_size().columns if chosen in (None, _USUAL_WIDTH) else chosen, 20)


def as_text(frame: pd.DataFrame) -> str:
    if not _is_tidy(frame):
        return repr(frame)
    table, settings, notes = _split(frame)
    width, options = screen_width(), _table_options(table, is_whole="note" in frame.columns)
    options["max_colwidth"] = pd.get_option("display.max_colwidth")
    with np.errstate(over="ignore"):  # pandas overflows when it formats a float16 column
        is_wrapped = pd.get_option("display.expand_frame_repr")
        shown = columns_that_fit(table, width, options) if is_wrapped else list(table.columns)
        lines = [table[shown].to_string(**options)]
        if is_wrapped and max(map(len, lines[0].splitlines())) > width:
            lines = [table[shown].to_string(line_width=width, **options)]
    hidden = [str(name) for name in table.columns if name not in shown]
    if "level" in hidden and table["level"].nunique() == 1:
        settings.insert(1, f"{hidden.pop(hidden.index('level'))}: {table['level'].iloc[0]}")
    if hidden:
        notes.append(f"Not shown: {', '.join(hidden)}.")
    if settings or notes:
        lines.append("")
    # Each setting stays on one line.
    listed = ", ".join(setting.replace(" ", _NO_BREAK) for setting in settings)
    for paragraph in (listed, *notes):
        wrapped = textwrap.wrap(paragraph, width, break_on_hyphens=False, break_long_words=False)
        lines += [line.replace(_NO_BREAK, " ") for line in wrapped]
    return "\n".join(lines)


def as_html(frame: pd.DataFrame) -> str | None:
    if not _is_tidy(frame) or not pd.get_option("display.notebook_repr_html"):
        return frame._repr_html_()  # type: ignore[operator]
    table, settings, notes = _split(frame)
    options = _table_options(table, is_whole="note" in frame.columns)
    del options["min_rows"]
    below = "<br>".join(html.escape(line) for line in (", ".join(settings), *notes) if line)
    # The classes keep a notebook from reading dollar signs in labels as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore">'
        f"{table.to_html(border=0, **options)}<p><small>{below}</small></p></div>"
    )


def fit_text(glance: pd.DataFrame) -> str:
    """How a model fits: a line, or with ``by`` a table."""
    own = own_columns(glance.columns)
    groups = [name for name in glance.columns if name not in own]
    names = [name for name in _OF_FIT if name in glance.columns and glance[name].notna().any()]
    if groups:
        return f"Fit:\n{as_text(pd.DataFrame(glance[groups + names]))}"
    parts = [f"{name}:{_NO_BREAK}{glance[name].iloc[0]:.{_OF_FIT[name]}f}" for name in names]
    return textwrap.fill(f"Fit: {', '.join(parts)}", screen_width()).replace(_NO_BREAK, " ")


def crosstab_text(frame: pd.DataFrame) -> str:
    outcome, remarks = split_remarks(str(frame.columns.name))
    return f"{frame.rename_axis(columns=outcome)!r}\n\n{'; '.join(remarks)}" if remarks else repr(frame)


def _is_tidy(frame: pd.DataFrame) -> bool:
    """Results stay Results through pivots and transposes, which are best shown as pandas shows them."""
    flat = frame.columns.is_unique and frame.columns.nlevels == 1
    return flat and not frame.empty and not own_columns(frame.columns).keys().isdisjoint(frame.columns)


def _split(frame: pd.DataFrame) -> tuple[pd.DataFrame, list[str], list[str]]:
    """The columns that vary, the settings that don't, and the notes."""
    # Someone who has picked out a few columns wants to see them all.
    if {"result_family", "note"} <= set(frame.columns):
        frame = frame.drop(columns=list(BOOKKEEPING), errors="ignore")
    constant, settings, own = [], [], own_columns(frame.columns)
    for name, column in frame.items():
        if name not in own or (name in _ALWAYS_SHOWN and ("note" not in frame.columns or name == "estimate")):
            continue
        text = column.astype(object).where(column.notna(), "").astype(str)
        if (text == "").all():
            constant.append(name)
        elif own[name].descriptive and (text == text.iloc[0]).all():
            constant.append(name)
            value = column.iloc[0]
            settings.append(f"{name}: {f'{value:.10g}' if isinstance(value, float) else value}")
    if len(constant) == frame.shape[1]:
        return frame, [], []
    table = frame.drop(columns=constant)
    if "note" in frame.columns:
        # pandas writes <NA> whatever it is asked for.
        gapped = [name for name, column in table.items() if column.dtype.kind in "ib" and column.hasnans]
        for name in gapped:
            table[name] = table[name].astype(object).where(table[name].notna(), "")
    notes = [setting for setting in settings if setting.startswith("note: ")]
    settings = [setting for setting in settings if setting not in notes]
    if "note" in table.columns:
        codes, texts = pd.factorize(table["note"].where(table["note"] != ""))
        table = table.assign(note=np.where(codes < 0, "", np.char.mod("[%d]", codes + 1)))
        most = pd.get_option("display.max_rows") or len(texts)
        notes = [f"[{number}] {text}" for number, text in enumerate(texts[:most], 1)]
    return table, settings, notes


def _table_options(table: pd.DataFrame, is_whole: bool) -> dict[str, Any]:
    """In a result that ``is_whole``, a gap has its reason in the notes, and shows as a blank."""

    def formatter(column: str) -> Any:
        digits = 3 if column.endswith("p_value") else 4
        return lambda value: f"{value:.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.{digits}g}"

    # A format or a precision that the user has set wins over ours.
    is_set = pd.get_option("display.float_format") is not None or pd.get_option("display.precision") != 6
    formatters = {
        name: formatter(str(name))
        for name, dtype in table.dtypes.items()
        if name in GLOSSARY and dtype == "float64" and not is_set
    }
    most, least = pd.get_option("display.max_rows"), pd.get_option("display.min_rows")
    blank = {"na_rep": ""} if is_whole else {}
    return {
        "formatters": formatters,
        "max_rows": most,
        "min_rows": least,
        "show_dimensions": "truncate",
    } | blank
