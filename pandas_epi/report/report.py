"""The public way from a result to a finished table."""

import gc
import os
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from pandas_epi.arguments import Column, Labels, with_short_types
from pandas_epi.errors import InputError, check_choice
from pandas_epi.report.layouts.choice import lay_out, lay_out_several
from pandas_epi.report.saving import save_whole
from pandas_epi.report.style import P_FLOOR, Style
from pandas_epi.report.suppression.results import suppression_note
from pandas_epi.report.table import Cell, Table
from pandas_epi.report.writers import office
from pandas_epi.report.writers.html import write_html, write_page
from pandas_epi.report.writers.latex import write_latex
from pandas_epi.report.writers.markdown import write_markdown
from pandas_epi.report.writers.text import write_text
from pandas_epi.result.display import screen_width


@contextmanager
def _without_collection() -> Iterator[None]:
    """A long table makes very many small objects, and Python's search of them for cycles would double its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class Report:
    """A finished table. It shows itself in a terminal and in a notebook."""

    def __init__(self, table: Table, longtable: bool = False, language: str = "en") -> None:
        self._table, self._longtable, self._language = table, longtable, language

    def __repr__(self) -> str:
        return self.to_text(width=screen_width())

    def _repr_html_(self) -> str:
        return self.to_html()

    def to_text(self, *, width: int | None = None) -> str:
        """The table as plain text, fitted to a `width` in letters if one is given, as it is to the terminal."""
        if width is not None and (not isinstance(width, int) or width < 20):
            raise InputError(f"width must be a whole number of letters, from 20 up; not {width!r}.")
        with _without_collection():
            return write_text(self._table, width)

    def to_markdown(self) -> str:
        """A pipe table for GitHub, Quarto or pandoc, with the notes as paragraphs under it."""
        with _without_collection():
            return write_markdown(self._table)

    def to_latex(self, *, longtable: bool | None = None) -> str:
        r"""A ``table`` environment, or a ``longtable`` that can run over pages.

        The document needs ``\usepackage{booktabs}``, and for the second also ``\usepackage{longtable}``.
        """
        return write_latex(self._table, self._longtable if longtable is None else longtable)

    def to_html(self) -> str:
        """A ``<table>`` element with inline styles."""
        return write_html(self._table)

    def to_frame(self) -> pd.DataFrame:
        """The formatted cells as text, without the caption and the notes."""
        rows = [[cell.text for cell in row] for row in self._table.rows]
        return pd.DataFrame(rows, columns=self._table.flat_headers)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the format that the name ends in: .txt, .md, .tex, .html, .docx or .xlsx.

        Text files are UTF-8. If the save fails, an existing file is left as it was. Word and Excel need the
        `office` extra.
        """
        if not isinstance(path, (str, os.PathLike)):
            raise InputError(f"save takes a file's path, not {type(path).__name__}.")

        def text(render: Callable[[], str]) -> Callable[[Path], object]:
            return lambda draft: draft.write_text(render(), encoding="utf-8")

        writers = {
            ".txt": text(lambda: self.to_text() + "\n"),
            ".md": text(self.to_markdown),
            ".tex": text(self.to_latex),
            ".html": text(lambda: write_page(self._table, self._language)),
            ".docx": lambda draft: office.write_word(self._table, draft),
            ".xlsx": lambda draft: office.write_excel(self._table, draft),
        }
        save_whole(Path(path), writers[check_choice("file ending", Path(path).suffix.lower(), writers)])


@with_short_types
def report(
    frame: pd.DataFrame,
    *,
    caption: str | None = None,
    label: str | None = None,
    notes: str | Sequence[str] = (),
    labels: Labels = None,
    columns: Sequence[str] | None = None,
    across: Column = None,
    digits: int | None = None,
    interval: str | None = None,
    p_floor: float = P_FLOOR,
    language: str = "en",
    longtable: bool = False,
    time_unit: str | None = None,
    style: str | None = None,
    reference_rows: bool = True,
    percent: str | None = None,
    show_missing: str = "count",
    suppress: int | None = None,
) -> Report:
    """Format a result or a crosstab as a table for a manuscript.

    Parameters
    ----------
    frame
        A result, also one that was filtered, concatenated or read back from a file; or a crosstab.
    caption
        The table's title, as plain text.
    label
        The LaTeX label to refer to it by.
    notes
        A note of your own, or a list of them, to follow the automatic ones.
    labels
        Text to show for columns and levels: ``{"sex": "Sex", "F": "Female"}``. For a level of one column
        only, use ``{("sex", "F"): "Female"}``. It may also be pandas' reader of a Stata or SAS file, the frame from
        ``read_spss``, pyreadstat's metadata, or a list of any of these, in which the last wins.
    columns
        The columns of values to show, in order, such as ``["counts", "estimate", "p_value"]``.
    across
        A label column, such as a `by` column, whose levels go side by side under spanning headers.
    digits
        Decimals of estimates and limits. By default 2, or 1 for percentages, and more where they are needed.
    interval
        How to write the limits, such as ``"{low} to {high}"`` or ``"{estimate} [{low}, {high}]"``.
    p_floor
        The smallest p-value to print; those below it are shown as less than it.
    language
        "en", or "pt" for Portuguese words, a decimal comma and a semicolon between limits.
    longtable
        Whether the LaTeX table may run over pages.
    time_unit
        The unit of the time column, such as "days" or "months", where neither its type nor its name says so.
    style
        "jama", "lancet" or "nejm", for that journal's p-values, intervals and decimal mark. Other options win over it.
    reference_rows
        With False, each comparison has one row, with both arms' counts side by side, in the result's own order.
    percent
        In a Table 1 or a table of counts, whether percentages are of the "column" or the "row".
    show_missing
        How a Table 1 shows missing values: "count", "percent" for the count with its percentage, or "hide".
    suppress
        The smallest count to show. Those from 1 to under it are hidden, with whatever else would give them away.

    Examples
    --------
    >>> pe.datasets.tolbutamide().epi.odds_ratio("treatment", "died").epi.report()
    treatment      Events/total    Odds ratio (95% CI)      p
    -----------  --------------  ---------------------  -----
    placebo      21/205 (10.2%)       1.00 (reference)
    tolbutamide  30/204 (14.7%)       1.51 (0.83–2.74)  0.174
    <BLANKLINE>
    Outcome: died. Odds ratio: Woolf limits and Wald test.
    """
    chosen = Style(
        digits,
        labels,
        interval,
        p_floor,
        language,
        time_unit,
        style,
        reference_rows,
        percent,
        show_missing,
        suppress,
    )
    with _without_collection():
        return _titled(lay_out(frame, chosen, columns, across), chosen, caption, label, notes, longtable)


@with_short_types
def side_by_side(
    results: Mapping[Hashable, pd.DataFrame],
    *,
    caption: str | None = None,
    label: str | None = None,
    notes: str | Sequence[str] = (),
    labels: Labels = None,
    columns: Sequence[str] | None = None,
    digits: int | None = None,
    interval: str | None = None,
    p_floor: float = P_FLOOR,
    language: str = "en",
    longtable: bool = False,
    time_unit: str | None = None,
    style: str | None = None,
    reference_rows: bool = True,
    percent: str | None = None,
    show_missing: str = "count",
    suppress: int | None = None,
) -> Report:
    """Several results in one table, each under its own spanning header, with rows matched by their labels.

    ``results`` is a dict of headers and results. The options are those of `report`.

    Examples
    --------
    >>> df = pe.datasets.tolbutamide()
    >>> crude, adjusted = (df.epi.risk_ratio("treatment", "died", strata) for strata in (None, "age_group"))
    >>> pe.side_by_side({"Crude": crude, "By age": adjusted}, columns=["estimate"]).to_frame()
         treatment Crude: Risk ratio (95% CI) By age: Adjusted risk ratio (95% CI)
    0      placebo           1.00 (reference)                     1.00 (reference)
    1  tolbutamide           1.44 (0.85–2.42)                     1.33 (0.80–2.20)
    """
    chosen = Style(
        digits,
        labels,
        interval,
        p_floor,
        language,
        time_unit,
        style,
        reference_rows,
        percent,
        show_missing,
        suppress,
    )
    with _without_collection():
        return _titled(lay_out_several(results, chosen, columns), chosen, caption, label, notes, longtable)


@with_short_types
def to_markdown(frame: pd.DataFrame, **options: Any) -> str:
    """A result or a crosstab as a Markdown table. The options are those of `report`."""
    return report(frame, **options).to_markdown()


@with_short_types
def to_latex(frame: pd.DataFrame, **options: Any) -> str:
    """A result or a crosstab as a LaTeX table that needs only booktabs. The options are those of `report`."""
    return report(frame, **options).to_latex()


def _titled(
    table: Table,
    style: Style,
    caption: str | None,
    label: str | None,
    notes: str | Sequence[str],
    longtable: bool,
) -> Report:
    table.caption, table.label = str(caption or ""), str(label or "")
    table.notes += suppression_note(table, style)
    table.notes += [Cell(str(note)) for note in ([notes] if isinstance(notes, str) else notes or ()) if note]
    return Report(table, longtable, style.language)
