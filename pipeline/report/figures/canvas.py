"""What the report's pictures share.

They are made for print: a column wide, with no title, and legible in grey. Sizes are in inches.
"""

import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from dipso_core.plots.style import as_text, shortened

from .styles import Series

# These are the widths in IEEE's journals.
COLUMN_WIDTH = 3.5
PAGE_WIDTH = 7.16
MAX_HEIGHT = 8.5  # which leaves room on a page for the caption
COLUMN_LETTERS = 58  # that fit across a column
NAME_LETTERS = 52  # of a method, which leaves room for a piece of its line
FOR_PRINT: Any = {
    "pdf.fonttype": 42,  # Publishers refuse Type 3 fonts.
    "text.usetex": False,
    "font.size": 7,
    "axes.titlesize": 7,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1.1,
    "xtick.major.size": 2.5,
    "xtick.major.width": 0.6,
    "xtick.major.pad": 2,
    "ytick.major.size": 2.5,
    "ytick.major.width": 0.6,
    "ytick.major.pad": 2,
}


def file_stem(kind: str, number: int, label: str) -> str:
    """Make a name that is safe on every file system and in LaTeX.

    The number keeps similar labels apart.
    """
    safe_label = re.sub(r"[^A-Za-z0-9]+", "_", label)[:40]
    return f"{kind}_{number}_{safe_label}".rstrip("_")


def wrapped(label: str, letters: int) -> str:
    return "\n".join(textwrap.wrap(shortened(label, 64), letters, break_on_hyphens=False))


def stacked_panels(
    count: int, series: Sequence[Series], share_x: bool
) -> tuple[Figure, list[Axes]]:
    """Make panels one above another, over a legend.

    The margins are fixed, as an automatic layout would double a report's time.
    """
    labels = [shortened(cell.method, NAME_LETTERS) for cell, _ in series]
    entry_letters = max(map(len, labels)) + 8  # with a piece of its line, and a gap
    legend_columns = max(1, min(len(labels), COLUMN_LETTERS // entry_letters))
    legend_rows = math.ceil(len(labels) / legend_columns)

    panel = 1.35
    gap = 0.14 if share_x else 0.42
    above = 0.08
    below = 0.48 + 0.14 * legend_rows
    height = below + count * panel + (count - 1) * gap + above
    margins = {
        "left": 0.155,
        # Half of the last number may stick out beyond its axis.
        "right": 0.94,
        "hspace": gap / panel,
        "bottom": below / height,
        "top": 1 - above / height,
    }
    figure = Figure((COLUMN_WIDTH, height))
    axes = figure.subplots(count, sharex=share_x, squeeze=False, gridspec_kw=margins)
    _add_legend(figure, series, labels, legend_columns)
    return figure, list(axes[:, 0])


def _add_legend(figure: Figure, series: Sequence[Series], labels: list[str], columns: int) -> None:
    legend = figure.legend(
        [Line2D([], [], **style.line) for _, style in series],
        [""] * len(labels),
        loc="lower center",
        ncols=columns,
        frameon=False,
        handlelength=3.6,
        columnspacing=1.2,
        labelspacing=0.35,
        borderaxespad=0,
    )
    # The labels are set afterwards, as a legend drops those that begin with "_".
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, **as_text())


def staggered(place: int, lines: int) -> tuple[float, float]:
    """Return a `markevery` that keeps the markers of coinciding lines from hiding each other."""
    spacing = 0.2
    return spacing * (place + 0.5) / lines, spacing
