"""Each method's pooled front, for each pair of objectives."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from dipso_core.plots.style import as_text, shortened
from pipeline.analysis.reference import Front
from pipeline.analysis.study import Case
from pipeline.report.picture import Picture

from .canvas import COLUMN_WIDTH, NAME_LETTERS, file_stem
from .objective_axes import ObjectivePair, axis_limits, label_axes, objective_pairs
from .styles import Styles, series_of

REFERENCE_COLOUR = "#c4c4c4"
MAX_LARGE_MARKERS = 40


def fronts(number: int, case: Case, styles: Styles) -> Iterator[Picture]:
    """Draw a row of panels a method, as fronts that lie over each other cannot be told apart."""
    pairs = objective_pairs(case)
    series = series_of(case, styles)
    if not pairs or not series:
        return
    reference = case.reference.front
    measured = [cell.front for cell, _ in series]
    points = np.concatenate([reference, *measured])
    low, high = axis_limits(points, range(points.shape[1]), case, margin_share=0.08)
    marker_size = 3.2 if max(map(len, measured)) <= MAX_LARGE_MARKERS else 1.8
    figure, rows = _rows_of_panels(len(series), len(pairs), digits=len(f"{high.max():.0f}"))
    for (cell, style), axes in zip(series, rows, strict=True):
        for ax, pair in zip(axes, pairs, strict=True):
            _draw_points(ax, reference[:, pair], cell.front[:, pair], style.colour, marker_size)
            x, y = pair
            ax.set(xlim=(low[x], high[x]), ylim=(low[y], high[y]))
            _label_panel(ax, pair, case, is_last_row=axes is rows[-1])
        above_row = axes[0].get_position().y1 + 0.06 / figure.get_figheight()
        name = shortened(cell.method, NAME_LETTERS)
        figure.text(0.01, above_row, name, weight="bold", **as_text())
    views = ", seen along each objective in turn" if len(pairs) > 1 else ""
    caption = (
        f"Each method's pooled front on {case.label} (crosses), "
        f"over the {case.reference.kind} front (grey){views}."
    )
    yield Picture.of(figure, file_stem("fronts", number, case.label), caption, case.label)


def _draw_points(ax: Axes, reference: Front, front: Front, colour: str, size: float) -> None:
    ax.plot(*reference.T, "o", color=REFERENCE_COLOUR, markersize=size + 1.4, markeredgewidth=0)
    # Darkened, so that even a light colour stands out from the reference front in grey print.
    dark = tuple(0.7 * part for part in to_rgb(colour))
    ax.plot(*front.T, "x", color=dark, markersize=size, markeredgewidth=0.7)


def _label_panel(ax: Axes, pair: ObjectivePair, case: Case, is_last_row: bool) -> None:
    label_axes(ax, pair, case, ticks=3)
    ax.tick_params(labelsize=6, labelbottom=is_last_row)
    ax.set_ylabel(ax.get_ylabel(), fontsize=6, labelpad=1.5)
    ax.set_xlabel(ax.get_xlabel() if is_last_row else "", fontsize=6, labelpad=2)


def _rows_of_panels(rows: int, columns: int, digits: int) -> tuple[Figure, list[list[Axes]]]:
    """Lay out the panels, with room beside each for numbers of so many digits."""
    panel_height = 0.68 if columns > 1 else 0.9
    above = 0.22
    below = 0.3
    left = 0.2 + 0.055 * digits
    # Half of the last number may stick out beyond its axis.
    right = 0.04 + 0.03 * digits
    height = rows * (panel_height + above) + below
    panel_width = (COLUMN_WIDTH - right) / columns - left
    margins = {
        "left": left / COLUMN_WIDTH,
        "right": 1 - right / COLUMN_WIDTH,
        "bottom": below / height,
        "top": 1 - above / height,
        "wspace": left / panel_width,
        "hspace": above / panel_height,
    }
    figure = Figure((COLUMN_WIDTH, height))
    axes = figure.subplots(rows, columns, squeeze=False, gridspec_kw=margins)
    return figure, axes.tolist()
