"""What all figures share: the axes, the colours, and users' text kept as text."""

import math
import textwrap
from typing import Any

from pandas_epi.arguments import Labels
from pandas_epi.errors import InputError, LimitError, require_extra
from pandas_epi.report.flags import is_bare
from pandas_epi.report.rows import Row, original_name
from pandas_epi.report.style import Style

DARK, LIGHT, GREY = "#1b3a6b", "#f0b64d", "#777777"
# Told apart with any colour vision, and by their dashes in greyscale.
_COLOURS = ("#1b3a6b", "#d55e00", "#009e73", "#aa4499", "#c79a00", "#3f9fd8", "#555555", "#882255")
_MOST_SHADES = 5
_DASHES = ("-", (0, (5, 1.5)), (0, (1.2, 1.2)), (0, (5, 1.5, 1.2, 1.5)))
# Marks a figure that was made here, and so may grow to fit its notes.
OWN_FIGURE = "pandas_epi"
# Without this, matplotlib reads text between dollar signs as mathematics.
AS_TYPED: dict[str, Any] = {"parse_math": False}


def style_of(
    labels: Labels,
    language: str,
    digits: int | None = None,
    time_unit: str | None = None,
    suppress: int | None = None,
) -> Style:
    return Style(digits, labels, language=language, time_unit=time_unit, suppress=suppress)


def axes(ax: Any, width: float, height: float) -> Any:
    if ax is None:
        _, ax = require_extra("matplotlib.pyplot", "plot").subplots(
            figsize=(width, height), layout="constrained"
        )
        ax.figure.set_gid(OWN_FIGURE)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def colours(count: int) -> list[Any]:
    """From dark to light, so that they differ in lightness alone: safe in greyscale and for any colour vision."""
    if count <= 2:
        return [DARK, LIGHT][:count]
    scale = require_extra("matplotlib", "plot").colormaps["cividis"]
    return [scale(0.05 + 0.9 * at / (count - 1)) for at in range(count)]


def stack_colours(count: int) -> list[Any]:
    """Past a few, neighbouring shades can't be told apart, so hues take over."""
    if count <= _MOST_SHADES:
        return colours(count)
    return list(require_extra("matplotlib", "plot").colormaps["Paired"].colors[:count])


def text_width(text: str, size: float) -> float:
    """In points."""
    fonts, paths = (require_extra(f"matplotlib.{name}", "plot") for name in ("font_manager", "textpath"))
    return float(
        paths.text_to_path.get_text_width_height_descent(text, fonts.FontProperties(size=size), False)[0]
    )


def font_size() -> float:
    return float(require_extra("matplotlib", "plot").rcParams["font.size"])


def format_ticks(axis: Any, style: Style) -> None:
    ticker = require_extra("matplotlib.ticker", "plot")

    def text(value: float, _position: int) -> str:
        is_far = axis.get_scale() == "log" and not 1e-4 <= value < 1e5
        return style.scientific(value) if is_far or abs(value) >= 1e9 else style.short(round(value, 12))

    axis.set_major_formatter(ticker.FuncFormatter(text))


def log_ticks(low: float, high: float) -> list[float]:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    if high / low < 3:
        locator = require_extra("matplotlib.ticker", "plot").MaxNLocator(5, steps=[1, 2, 5, 10])
        return [tick for tick in locator.tick_values(low, high) if low <= tick <= high]
    for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        ticks = [
            step * 10.0**power for power in powers for step in steps if low <= step * 10.0**power <= high
        ]
        if len(ticks) <= (7 if low >= 1e-4 and high < 1e5 else 5):
            return ticks
    every = math.ceil(len(ticks) / 4)
    return [tick for tick in ticks if round(math.log10(tick)) % every == 0]


def check_limits(limits: tuple[float, float], is_log: bool) -> tuple[float, float]:
    if len(limits) != 2 or not (0 if is_log else -math.inf) < limits[0] < limits[1] < math.inf:
        wanted = "two rising numbers, above 0 on a log axis" if is_log else "two rising numbers"
        raise InputError(f"limits must be {wanted}, not {limits!r}.")
    return limits


def line_look(count: int) -> list[dict[str, Any]]:
    if count > len(_COLOURS):
        raise LimitError(f"A figure takes up to {len(_COLOURS)} curves, not {count:,}. Merge levels.")
    return [
        {"color": _COLOURS[at], "linestyle": _DASHES[at % len(_DASHES)] if count > 2 else "-"}
        for at in range(count)
    ]


def add_legend(ax: Any, handles: list[Any], names: list[str], title: str = "", **place: Any) -> None:
    # matplotlib would skip a name that starts with an underscore.
    legend = ax.legend(handles, [" "] * len(names), frameon=False, title=title or None, **place)
    legend.get_title().set(**AS_TYPED)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=textwrap.fill(name, 50), **AS_TYPED)


def group_name(row: Row, style: Style) -> str:
    parts = []
    for name, value in row.groups.items():
        level = style.level(original_name(name), value)
        parts.append(f"{style.name(original_name(name))} = {level}" if is_bare(level) else level)
    return ", ".join(parts)
