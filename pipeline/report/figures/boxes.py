"""The spread of hypervolume ratios."""

import math
from collections.abc import Iterator, Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dipso_core.plots.style import as_text, shortened
from pipeline.analysis.study import Case

from .canvas import COLUMN, MAX_HEIGHT, Methods, Picture, drawn, wrapped

LEAST_SPAN = 0.03  # of an axis, so that negligible differences are not magnified


def box_plots(cases: Sequence[Case], methods: Methods) -> Iterator[Picture]:
    """As many pictures as it takes for each to fit a page."""
    cases = [case for case in cases if any(len(cell.runs) > 1 for cell, _ in drawn(case, methods))]
    labels = [wrapped(method, 20) for method in methods]
    row_height = 0.42 + len(labels) * (
        0.03 + 0.11 * max(len(label.splitlines()) for label in labels)
    )
    at_most = 2 * max(1, int(MAX_HEIGHT / row_height))
    for part, start in enumerate(range(0, len(cases), at_most), 1):
        figure = _figure(cases[start : start + at_most], methods, labels, row_height)
        caption = "The hypervolume ratios of the runs: median, quartiles and outliers."
        yield Picture.of(figure, "hypervolume" if part == 1 else f"hypervolume_{part}", caption)


def _figure(
    cases: Sequence[Case], methods: Methods, labels: list[str], row_height: float
) -> Figure:
    columns = min(len(cases), 2)
    rows = math.ceil(len(cases) / columns)
    figure = Figure((COLUMN, rows * row_height + 0.2), layout="constrained")
    axes = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    for ax, case in zip(axes, cases, strict=False):
        for cell, look in drawn(case, methods):
            ax.boxplot(
                cell.values("hypervolume_ratio"),
                positions=[list(methods).index(cell.method)],
                orientation="horizontal",
                widths=0.6,
                manage_ticks=False,
                patch_artist=True,
                boxprops={"facecolor": (look.colour, 0.3), "linewidth": 0.6},
                whiskerprops={"linewidth": 0.6},
                capprops={"linewidth": 0.6},
                medianprops={"color": "black", "linewidth": 1.3},
                flierprops={"markersize": 2.5, "markeredgewidth": 0.5},
            )
        ax.set_title(shortened(case.label, 20), pad=3, **as_text())
        low, high = ax.get_xlim()
        margin = max(0, LEAST_SPAN - (high - low)) / 2
        ax.set_xlim(low - margin, high + margin)
        ax.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
        ax.set_yticks(range(len(methods)), labels, **as_text())
    axes[0].set_ylim(len(methods) - 0.5, -0.5)
    for ax in axes[len(cases) :]:
        ax.remove()
    figure.supxlabel("Hypervolume ratio of a run", fontsize=7)
    return figure
