"""The notes under a figure: its result's cautions, and what was hidden."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from pandas_epi.plot.canvas import AS_TYPED, OWN_FIGURE, font_size
from pandas_epi.report.rows import Row
from pandas_epi.report.style import Style
from pandas_epi.report.suppression.results import suppression_sentences

_MOST_NAMED = 4
# A letter's mean width and a line's height, in units of the font's size.
_LETTER_WIDTH, _LINE_HEIGHT = 0.56, 1.3


def caution_lines(named: Sequence[tuple[str, Row]], style: Style) -> list[str]:
    """Each caution once, after the names of the rows that it is about, unless it is about them all."""
    names_of: dict[str, list[str]] = {}
    for name, row in named:
        for caution in row.cautions.shown:
            names_of.setdefault(style.note(caution), []).append(name)
    return [
        sentence if len(names) == len(named) else about(names, sentence)
        for sentence, names in names_of.items()
    ]


def about(names: Iterable[str], sentence: str) -> str:
    distinct = [name for name in dict.fromkeys(names) if name]
    listed = distinct if len(distinct) <= _MOST_NAMED else [*distinct[: _MOST_NAMED - 1], "…", distinct[-1]]
    return f"{'; '.join(listed)} — {sentence}" if listed else sentence


def write_footnotes(
    ax: Any,
    lines: Sequence[str],
    style: Style,
    *,
    has_hidden: bool = False,
    under: Any = None,
    left: float = 0,
    right: float = 0,
) -> None:
    """Below the artist ``under``, by default the axis's title. The text may reach so many points beyond the axes."""
    lines = [*lines, *([suppression_sentences(style, has_hidden)] if style.suppress else [])]
    if not lines:
        return
    figure, size = ax.figure, 0.8 * font_size()
    is_own = figure.get_gid() == OWN_FIGURE
    if is_own or figure.get_layout_engine():
        figure.draw_without_rendering()
    width = ax.get_window_extent().width * 72 / figure.dpi + left + right
    letters = max(int(width / (_LETTER_WIDTH * size)), 30)
    wrapped = [part for line in lines for part in textwrap.wrap(line, letters, subsequent_indent="  ")]
    if is_own:
        figure.set_figheight(figure.get_figheight() + size * (_LINE_HEIGHT * len(wrapped) + 1) / 72)
    ax.annotate(
        "\n".join(wrapped),
        (0, 0),
        (-left, -size),
        xycoords=("axes fraction", under or ax.xaxis.label),
        textcoords="offset points",
        va="top",
        fontsize=size,
        annotation_clip=False,
        **AS_TYPED,
    )
