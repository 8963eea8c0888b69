"""Colours and text settings that all plots share."""

from functools import cache
from typing import Any

from matplotlib.axes import Axes
from matplotlib.font_manager import get_font_names

OUTLINE_COLOUR = "#333"
# Okabe and Ito's colour-blind-safe set, for lines and markers.
LINE_COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
    "#000000",
    "#999999",
)
# Paul Tol's colour-blind-safe "light" set, for areas that carry text.
FILL_COLOURS = (
    "#77AADD",
    "#EE8866",
    "#EEDD88",
    "#FFAABB",
    "#99DDFF",
    "#44BB99",
    "#BBCC33",
    "#AAAA00",
    "#DDDDDD",
)
# These have scripts that DejaVu Sans lacks.
_FALLBACK_FONTS = (
    "Noto Sans CJK JP",
    "Noto Sans CJK SC",
    "Microsoft YaHei",
    "Arial Unicode MS",
    "WenQuanYi Zen Hei",
)


@cache
def as_text() -> dict[str, Any]:
    """Return the text settings for users' names.

    With them "$" starts no formula, and other scripts fall back on fonts that have them.
    """
    installed = set(get_font_names())
    fallbacks = [font for font in _FALLBACK_FONTS if font in installed]
    return {"parse_math": False, "fontfamily": ["DejaVu Sans", *fallbacks]}


def shortened(name: str, length: int = 32) -> str:
    """Cut a long name in the middle, as such names tend to differ at their ends."""
    if len(name) <= length:
        return name
    head = length // 2
    tail = length - head - 1
    return f"{name[:head]}…{name[-tail:]}"


def new_axes(size: tuple[float, float]) -> Axes:
    # Importing pyplot picks a backend, which a caller who brings axes may not want.
    from matplotlib import pyplot

    _, ax = pyplot.subplots(figsize=size, layout="constrained")
    return ax
