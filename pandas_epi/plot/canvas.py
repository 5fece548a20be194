"""What all figures share: the axes, the colours, and users' text kept as text."""

from typing import Any

from pandas_epi.arguments import Labels
from pandas_epi.errors import require_extra
from pandas_epi.report.style import Style

DARK, LIGHT, GREY = "#1b3a6b", "#f0b64d", "#777777"
# Without this, matplotlib reads text between dollar signs as mathematics.
AS_TYPED: dict[str, Any] = {"parse_math": False}


def style_of(labels: Labels, language: str, digits: int | None = None, time_unit: str | None = None) -> Style:
    return Style(digits, {} if labels is None else labels, language=language, time_unit=time_unit)


def axes(ax: Any, width: float, height: float) -> Any:
    if ax is None:
        _, ax = require_extra("matplotlib.pyplot", "plot").subplots(
            figsize=(width, height), layout="constrained"
        )
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def colours(count: int) -> list[Any]:
    """From dark to light, so that they differ in lightness alone: safe in greyscale and for any colour vision."""
    if count <= 2:
        return [DARK, LIGHT][:count]
    scale = require_extra("matplotlib", "plot").colormaps["cividis"]
    return [scale(0.05 + 0.9 * at / (count - 1)) for at in range(count)]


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
