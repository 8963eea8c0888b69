"""The spread of hypervolume ratios."""

import math
from collections.abc import Iterator, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dipso_core.plots.style import as_text, shortened
from pipeline.analysis.study import Case
from pipeline.report.picture import Picture

from .canvas import COLUMN_WIDTH, MAX_HEIGHT, wrapped
from .styles import Styles, series_of

PANELS_A_ROW = 2
LEAST_SPAN = 0.03  # of an axis, so that negligible differences are not magnified
CAPTION = "The hypervolume ratios of the runs: median, quartiles and outliers."


def box_plots(cases: Sequence[Case], styles: Styles) -> Iterator[Picture]:
    """Draw a panel an instance, in as many pictures as it takes for each to fit a page."""
    cases = [case for case in cases if _has_several_runs(case, styles)]
    labels = [wrapped(method, 20) for method in styles]
    label_lines = max(len(label.splitlines()) for label in labels)
    row_height = 0.42 + len(labels) * (0.03 + 0.11 * label_lines)
    at_most = PANELS_A_ROW * max(1, int(MAX_HEIGHT / row_height))
    for part, start in enumerate(range(0, len(cases), at_most), 1):
        figure = _figure(cases[start : start + at_most], styles, labels, row_height)
        name = "hypervolume" if part == 1 else f"hypervolume_{part}"
        yield Picture.of(figure, name, CAPTION)


def _has_several_runs(case: Case, styles: Styles) -> bool:
    return any(len(cell.runs) > 1 for cell, _ in series_of(case, styles))


def _figure(cases: Sequence[Case], styles: Styles, labels: list[str], row_height: float) -> Figure:
    columns = min(len(cases), PANELS_A_ROW)
    rows = math.ceil(len(cases) / columns)
    figure = Figure((COLUMN_WIDTH, rows * row_height + 0.2), layout="constrained")
    axes = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    for ax, case in zip(axes, cases, strict=False):
        _panel(ax, case, styles, labels)
    axes[0].set_ylim(len(styles) - 0.5, -0.5)
    for ax in axes[len(cases) :]:
        ax.remove()
    figure.supxlabel("Hypervolume ratio of a run", fontsize=7)
    return figure


def _panel(ax: Axes, case: Case, styles: Styles, labels: list[str]) -> None:
    for cell, style in series_of(case, styles):
        ax.boxplot(
            cell.values("hypervolume_ratio"),
            positions=[list(styles).index(cell.method)],
            orientation="horizontal",
            widths=0.6,
            manage_ticks=False,
            patch_artist=True,
            boxprops={"facecolor": (style.colour, 0.3), "linewidth": 0.6},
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
    ax.set_yticks(range(len(labels)), labels, **as_text())
