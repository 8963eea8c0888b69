"""Fits labels to a Gantt chart's bars, and draws them as texts or as outlines."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from .style import as_text

# These two are in font sizes.
_LETTER_WIDTH = 0.64
_LETTER_HEIGHT = 0.72
# Chinese, Japanese and Korean characters, which are square, come after this code point.
_LAST_NARROW_LETTER = 0x2E80


class Label(NamedTuple):
    """A text with its font size in points, and its angle in degrees."""

    text: str
    size: float
    angle: int


# A label, after the x and y of its centre.
PlacedLabel = tuple[float, float, Label]


def fitted_label(text: str, width: float, height: float) -> Label | None:
    """Return the text at the largest size, level or upright, that fits a bar measured in points."""
    for size in (8, 6.5, 5):
        for angle, along, across in ((0, width, height), (90, height, width)):
            if width_of(text) * size + 1 <= along and size <= across:
                return Label(text, size, angle)
    return None


def width_of(text: str) -> float:
    """Estimate a text's width, in font sizes."""
    return sum(1 if ord(letter) > _LAST_NARROW_LETTER else _LETTER_WIDTH for letter in text)


def add_texts(ax: Axes, labels: Sequence[PlacedLabel]) -> None:
    for x, y, (text, size, angle) in labels:
        ax.text(
            x,
            y,
            text,
            fontsize=size,
            rotation=angle,
            ha="center",
            va="center",
            in_layout=False,
            **as_text(),
        )


def add_outlines(ax: Axes, labels: Sequence[PlacedLabel]) -> None:
    """Draw labels as shapes. That is many times quicker than texts, but they cannot be selected."""
    if labels:
        outlines = PathCollection(
            [_outline(label) for *_, label in labels],
            sizes=[1],
            offsets=[(x, y) for x, y, _ in labels],
            offset_transform=ax.transData,
            transform=Affine2D(),
            color="black",
            linewidths=0,
            zorder=3,
            in_layout=False,
            snap=False,
        )
        ax.add_collection(outlines, autolim=False)


@lru_cache(4096)
def _outline(label: Label) -> Path:
    """Return a label's shape, in points around its centre."""
    font = FontProperties(family=as_text()["fontfamily"])
    one_line = " ".join(label.text.split())
    vertices, codes = text_to_path.get_text_path(font, one_line, ismath=False)
    drawn_size = text_to_path.FONT_SCALE
    xs = [x for x, _ in vertices] or [0]
    transform = Affine2D()
    transform.translate(-(min(xs) + max(xs)) / 2, -_LETTER_HEIGHT * drawn_size / 2)
    transform.scale(label.size / drawn_size)
    transform.rotate_deg(label.angle)
    return Path(vertices, codes).transformed(transform)
