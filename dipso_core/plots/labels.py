"""The labels of a Gantt chart's bars: which fit, and two ways to draw them."""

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

LETTER_WIDTH, LETTER_HEIGHT = 0.64, 0.72  # in font sizes


class Label(NamedTuple):
    text: str
    size: float
    angle: int


Placed = tuple[float, float, Label]  # by its centre


def fitting(text: str, width: float, height: float) -> Label | None:
    """The largest font size, level or upright, at which the text fits a bar of that size in points."""
    for size in (8, 6.5, 5):
        for angle, along, across in ((0, width, height), (90, height, width)):
            if width_of(text) * size + 1 <= along and size <= across:
                return Label(text, size, angle)
    return None


def width_of(text: str) -> float:
    return sum(1 if ord(letter) > 0x2E80 else LETTER_WIDTH for letter in text)


def add_texts(ax: Axes, labels: Sequence[Placed]) -> None:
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


def add_outlines(ax: Axes, labels: Sequence[Placed]) -> None:
    """Many times quicker than texts, for pictures in which nobody will select or restyle them."""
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
    """In points, around its centre."""
    font, size = FontProperties(family=as_text()["fontfamily"]), text_to_path.FONT_SCALE
    vertices, codes = text_to_path.get_text_path(font, " ".join(label.text.split()), ismath=False)
    across = [x for x, _ in vertices] or [0]
    centred = Affine2D().translate(-(min(across) + max(across)) / 2, -LETTER_HEIGHT * size / 2)
    return Path(vertices, codes).transformed(
        centred.scale(label.size / size).rotate_deg(label.angle)
    )
