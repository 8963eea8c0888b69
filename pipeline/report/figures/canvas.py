"""What the report's pictures share."""

import io
import re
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

MARKERS = "osD^vPX<"
DASHES = ("-", "--", "-.", ":")


class Look(NamedTuple):
    colour: str
    dashes: str
    marker: str


Methods = dict[str, Look]  # those that are drawn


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
    methods, algorithms = list(study.methods), list(dict.fromkeys(run.algorithm for run in study.methods.values()))
    if len(paper.readings_in(study)) > 1 and not paper.varies_settings(study) and len(algorithms) <= len(LINE_COLOURS):
        # A colour an algorithm, and dashes and a marker a reading.
        places = {
            m: (algorithms.index(run.algorithm), paper.READINGS.index(paper.reading_of(run)))
            for m, run in study.methods.items()
        }
        return {
            m: Look(LINE_COLOURS[a], DASHES[r], MARKERS[r])
            for m, (a, r) in sorted(places.items(), key=lambda item: item[1])
        }
    if len(methods) > len(LINE_COLOURS):
        ranked = [s.method for s in sorted(method_ranks(study), key=lambda s: -s.mean_hypervolume_ratio)] or methods
        papers = [method for method in ranked if paper.has_papers_parameters(study.methods[method])]
        methods = list(dict.fromkeys([*ranked[:3], *papers[:1], ranked[-1]]))
    return {method: Look(LINE_COLOURS[i], DASHES[i % len(DASHES)], MARKERS[i]) for i, method in enumerate(methods)}


def styled(case: Case, methods: Methods) -> list[tuple[Cell, dict[str, Any]]]:
    """Methods differ in dashes as well as in colour."""
    return [
        (case.cells[method], {"color": look.colour, "linestyle": look.dashes})
        for method, look in methods.items()
        if method in case.cells
    ]


def panels(count: int, title: str, handles: Sequence[Line2D], labels: Sequence[str]) -> tuple[Figure, list[Axes]]:
    """With fixed margins, as an automatic layout would double the time that a report takes."""
    labels = [shortened(label, 64) for label in labels]
    columns = max(1, min(len(labels), 150 // (max(map(len, labels)) + 8)))
    below = 0.62 + 0.21 * -(-len(labels) // columns)
    height = 3.0 + below
    figure = Figure((11, height))
    margins = {"left": 0.07, "right": 0.985, "wspace": 0.3, "bottom": below / height, "top": 1 - 0.4 / height}
    axes = list(figure.subplots(1, count, squeeze=False, gridspec_kw=margins)[0])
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
