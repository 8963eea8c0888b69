"""The spread of hypervolume ratios."""

import math
from collections.abc import Iterator, Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dipso_core.plots.style import as_text, shortened
from pipeline.analysis.study import Case

from .canvas import Methods, Picture, styled, tidy

LEAST_SPAN = 0.03  # of an axis, so that negligible differences are not magnified


def box_plots(cases: Sequence[Case], methods: Methods) -> Iterator[Picture]:
    if not (cases := [case for case in cases if any(len(cell.runs) > 1 for cell, _ in styled(case, methods))]):
        return
    columns = min(len(cases), 4 if len(cases) == 4 or len(cases) > 6 else 3)
    rows = math.ceil(len(cases) / columns)
    figure = Figure((11, rows * (0.9 + 0.3 * len(methods)) + 0.3), layout="constrained")
    axes = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    for ax, case in zip(axes, cases, strict=False):
        for cell, style in styled(case, methods):
            colour = style["color"]
            ax.boxplot(
                cell.values("hypervolume_ratio"),
                positions=[list(methods).index(cell.method)],
                orientation="horizontal",
                widths=0.6,
                manage_ticks=False,
                patch_artist=True,
                boxprops={"facecolor": (colour, 0.3), "edgecolor": colour},
                medianprops={"color": colour, "linewidth": 2.5},
                flierprops={"markersize": 4, "markeredgecolor": colour},
            )
        ax.set_title(shortened(case.label), fontsize=10, **as_text())
        low, high = ax.get_xlim()
        margin = max(0, LEAST_SPAN - (high - low)) / 2
        ax.set_xlim(low - margin, high + margin)
        ax.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        ax.ticklabel_format(axis="x", useOffset=False)
        ax.set_yticks(range(len(methods)), [shortened(method, 64) for method in methods], **as_text())
        tidy(ax)
    axes[0].set_ylim(len(methods) - 0.5, -0.5)
    for ax in axes[len(cases) :]:
        ax.remove()
    figure.supxlabel("Hypervolume ratio of a run", fontsize=10)
    yield Picture.of(figure, "hypervolume", "The hypervolume ratios of the runs: median, quartiles and outliers.")
