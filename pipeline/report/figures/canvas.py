"""What the report's pictures share. They are made for print: a column wide, with no title, and legible in grey."""

import io
import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from dipso_core.plots.style import LINE_COLOURS, as_text, shortened
from pipeline.analysis import paper
from pipeline.analysis.comparisons import method_ranks
from pipeline.analysis.study import Case, Cell, Study

COLUMN, PAGE = 3.5, 7.16  # inches: the widths of one column and of two in IEEE's journals
MAX_HEIGHT = 8.5  # which leaves a page room for the caption
FOR_PRINT: Any = {
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "text.usetex": False,
    "font.size": 7,
    "axes.titlesize": 7,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1.1,
    **{
        f"{axis}tick.major.{key}": value
        for axis in "xy"
        for key, value in (("size", 2.5), ("width", 0.6), ("pad", 2))
    },
}
MARKERS = "osD^vPX<"
DASHES = (
    "-",
    (0, (4, 1.5)),
    (0, (1, 1)),
    (0, (5, 1, 1, 1)),
    (0, (2, 2)),
    (0, (8, 2)),
    (0, (4, 1, 1, 1, 1, 1)),
    "-",
)
KEY_LETTERS = 58  # that fit across a column


class Look(NamedTuple):
    colour: str
    dashes: Any
    marker: str

    @property
    def line(self) -> dict[str, Any]:
        """Dashes and markers tell methods apart where colour cannot."""
        marker = {
            "marker": self.marker,
            "markersize": 3.6,
            "markerfacecolor": "white",
            "markeredgewidth": 0.8,
        }
        return {"color": self.colour, "linestyle": self.dashes, **marker}


Methods = dict[str, Look]  # those that are drawn


@dataclass(frozen=True)
class Picture:
    name: str  # of its files
    caption: str
    instance: str | None
    inches: float  # across
    png: bytes
    pdf: bytes

    @classmethod
    def of(cls, figure: Figure, name: str, caption: str, instance: str | None = None) -> "Picture":
        png, pdf = io.BytesIO(), io.BytesIO()
        figure.savefig(png, format="png", dpi=200)
        figure.set_layout_engine("none")  # the layout is settled
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
        return cls(name, caption, instance, figure.get_figwidth(), png.getvalue(), pdf.getvalue())


def file_stem(kind: str, number: int, label: str) -> str:
    """Safe on every file system and in LaTeX; the number keeps like names apart."""
    return f"{kind}_{number}_{re.sub(r'[^A-Za-z0-9]+', '_', label)[:40]}".rstrip("_")


def shown_methods(study: Study) -> Methods:
    """All of a few. Of more than there are colours: the control, the best, the worst and the paper's."""
    methods, algorithms = (
        list(study.methods),
        list(dict.fromkeys(run.algorithm for run in study.methods.values())),
    )
    if (
        len(paper.readings_in(study)) > 1
        and not paper.varies_settings(study)
        and len(algorithms) <= len(LINE_COLOURS)
    ):
        # A colour and a marker an algorithm, and dashes a reading.
        places = {
            m: (algorithms.index(run.algorithm), paper.READINGS.index(paper.reading_of(run)))
            for m, run in study.methods.items()
        }
        return {
            m: Look(LINE_COLOURS[a], DASHES[r], MARKERS[a])
            for m, (a, r) in sorted(places.items(), key=lambda item: item[1])
        }
    if len(methods) > len(LINE_COLOURS):
        ranked = [
            s.method for s in sorted(method_ranks(study), key=lambda s: -s.mean_hypervolume_ratio)
        ] or methods
        papers = [method for method in ranked if paper.has_papers_parameters(study.methods[method])]
        control = [method for method in methods if method == study.sweep.control]
        methods = list(dict.fromkeys([*control, *ranked[:3], *papers[:1], ranked[-1]]))
    return {
        method: Look(LINE_COLOURS[i], DASHES[i], MARKERS[i]) for i, method in enumerate(methods)
    }


def drawn(case: Case, methods: Methods) -> list[tuple[Cell, Look]]:
    return [(case.cells[method], look) for method, look in methods.items() if method in case.cells]


def wrapped(label: str, letters: int) -> str:
    return "\n".join(textwrap.wrap(shortened(label, 64), letters, break_on_hyphens=False))


def stacked_panels(
    count: int, cells: Sequence[tuple[Cell, Look]], share_x: bool
) -> tuple[Figure, list[Axes]]:
    """One above another, over a key. The margins are fixed, as an automatic layout would double a report's time."""
    labels = [shortened(cell.method, KEY_LETTERS - 6) for cell, _ in cells]
    columns = max(1, min(len(labels), KEY_LETTERS // (max(map(len, labels)) + 8)))
    panel, gap = 1.35, 0.14 if share_x else 0.42
    below = 0.48 + 0.14 * math.ceil(len(labels) / columns)
    height = below + count * panel + (count - 1) * gap + 0.08
    figure = Figure((COLUMN, height))
    margins = {
        "left": 0.155,
        "right": 0.975,
        "hspace": gap / panel,
        "bottom": below / height,
        "top": 1 - 0.08 / height,
    }
    axes = list(figure.subplots(count, sharex=share_x, squeeze=False, gridspec_kw=margins)[:, 0])
    handles = [Line2D([], [], **look.line) for _, look in cells]
    spacing: dict[str, Any] = {
        "handlelength": 3.6,
        "columnspacing": 1.2,
        "labelspacing": 0.35,
        "borderaxespad": 0,
    }
    key = figure.legend(
        handles, [""] * len(labels), loc="lower center", ncols=columns, frameon=False, **spacing
    )
    for text, label in zip(key.get_texts(), labels, strict=True):
        text.set(
            text=label, **as_text()
        )  # set afterwards, as a legend drops labels that begin with "_"
    return figure, axes


def staggered(number: int, count: int) -> tuple[float, float]:
    """Matplotlib's `markevery`, so that the markers of lines that coincide do not hide each other."""
    spacing = 0.2
    return spacing * (number + 0.5) / count, spacing
