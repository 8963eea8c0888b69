"""What the report's pictures share."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from dipso_core.plots.style import LINE_COLOURS, as_text, shortened
from pipeline.analysis import paper
from pipeline.analysis.comparisons import method_ranks
from pipeline.analysis.study import Case, Cell, Study

MARKERS = "osD^vPX<"
DASHES = ("-", "--", "-.", ":")
Methods = dict[str, int]  # those that are drawn, each with its number in the palette


@dataclass(frozen=True)
class Picture:
    name: str  # of its files
    caption: str
    instance: str | None
    png: bytes
    pdf: bytes

    @classmethod
    def of(cls, figure: Figure, name: str, caption: str, instance: str | None = None) -> "Picture":
        png, pdf = io.BytesIO(), io.BytesIO()
        figure.savefig(png, format="png", dpi=110)
        figure.set_layout_engine("none")  # the layout is settled
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
        return cls(name, caption, instance, png.getvalue(), pdf.getvalue())


def file_stem(kind: str, number: int, label: str) -> str:
    """Safe on every file system and in LaTeX; the number keeps like names apart."""
    return f"{kind}_{number}_{re.sub(r'[^A-Za-z0-9]+', '_', label)[:40]}".rstrip("_")


def shown_methods(study: Study) -> Methods:
    """All of a few. Of more than there are colours: the best, the worst and the paper's."""
    methods = list(study.methods)
    if len(methods) > len(LINE_COLOURS):
        ranked = [s.method for s in sorted(method_ranks(study), key=lambda s: -s.mean_hypervolume_ratio)] or methods
        papers = [method for method in ranked if paper.has_papers_parameters(study.methods[method])]
        methods = list(dict.fromkeys([*ranked[:3], *papers[:1], ranked[-1]]))
    return {method: number for number, method in enumerate(methods)}


def styled(case: Case, methods: Methods) -> list[tuple[Cell, dict[str, Any]]]:
    """Methods differ in dashes as well as in colour."""
    return [
        (case.cells[method], {"color": LINE_COLOURS[i], "linestyle": DASHES[i % len(DASHES)]})
        for method, i in methods.items()
        if method in case.cells
    ]


def three_panels(title: str, handles: Sequence[Line2D], labels: Sequence[str]) -> tuple[Figure, list[Axes]]:
    """With fixed margins, as an automatic layout would double the time that a report takes."""
    labels = [shortened(label, 64) for label in labels]
    columns = max(1, min(len(labels), 150 // (max(map(len, labels)) + 8)))
    below = 0.62 + 0.21 * -(-len(labels) // columns)
    height = 3.0 + below
    figure = Figure((11, height))
    margins = {"left": 0.07, "right": 0.985, "wspace": 0.3, "bottom": below / height, "top": 1 - 0.4 / height}
    axes = list(figure.subplots(1, 3, gridspec_kw=margins))
    figure.text(0.07, 1 - 0.25 / height, title, fontsize=11, **as_text())
    key = figure.legend(handles, [""] * len(labels), loc="lower center", ncols=columns, frameon=False, fontsize=9)
    for text, label in zip(key.get_texts(), labels, strict=True):
        text.set(text=label, **as_text())  # set afterwards, as a legend drops labels that begin with "_"
    for ax in axes:
        tidy(ax)
    return figure, axes


def tidy(ax: Axes) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(labelsize=9)
