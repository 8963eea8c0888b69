"""Colours and text settings that all plots share."""

from functools import cache
from typing import Any

from matplotlib.axes import Axes
from matplotlib.font_manager import get_font_names

# Colour-blind-safe sets: Okabe and Ito's for lines and markers, Paul Tol's "light" for areas that carry text.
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
_WIDER_FONTS = (
    "Noto Sans CJK JP",
    "Noto Sans CJK SC",
    "Microsoft YaHei",
    "Arial Unicode MS",
    "WenQuanYi Zen Hei",
)


@cache
def as_text() -> dict[str, Any]:
    """Settings for users' names: "$" starts no formula, and other scripts fall back on fonts that have them."""
    installed = set(get_font_names())
    return {
        "parse_math": False,
        "fontfamily": ["DejaVu Sans", *(font for font in _WIDER_FONTS if font in installed)],
    }


def label_of(objective: str) -> str:
    return objective.replace("_", " ").capitalize()


def shortened(name: str, length: int = 32) -> str:
    """Cut in the middle, as long names tend to differ at their ends."""
    return name if len(name) <= length else f"{name[: length // 2]}…{name[-((length - 1) // 2) :]}"


def new_axes(size: tuple[float, float]) -> Axes:
    from matplotlib import pyplot  # which picks a backend, so only when no axes were given

    return pyplot.subplots(figsize=size, layout="constrained")[1]
