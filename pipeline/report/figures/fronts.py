"""Fronts and attainment surfaces, for each pair of objectives."""

from collections.abc import Iterator
from itertools import combinations

import moocore
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dipso_core.plots.style import as_text, label_of, shortened
from pipeline.analysis.reference import Front
from pipeline.analysis.study import Case, Cell

from .canvas import (
    COLUMN,
    KEY_LETTERS,
    Methods,
    Picture,
    drawn,
    file_stem,
    stacked_panels,
    staggered,
)

MAX_RUNS = 200
MAX_BANDS = 3  # more would blur
Pair = tuple[int, int]


def fronts(number: int, case: Case, methods: Methods) -> Iterator[Picture]:
    """A row of panels a method, as fronts that are drawn over each other cannot be told apart."""
    if not (pairs := _pairs(case)) or not (cells := drawn(case, methods)):
        return
    reference = case.reference.front
    points = np.concatenate([reference, *(cell.front for cell, _ in cells)])
    low, high = _limits(points, case, 0.08)
    size = 3.2 if max(len(cell.front) for cell, _ in cells) <= 40 else 1.8
    figure, rows = _rows_of_panels(len(cells), len(pairs), digits=len(f"{high.max():.0f}"))
    for (cell, look), axes in zip(cells, rows, strict=True):
        for ax, (x, y) in zip(axes, pairs, strict=True):
            ax.plot(
                reference[:, x],
                reference[:, y],
                "o",
                color="#c4c4c4",
                markersize=size + 1.4,
                markeredgewidth=0,
            )
            ax.plot(
                cell.front[:, x],
                cell.front[:, y],
                "x",
                color=_dark(look.colour),
                markersize=size,
                mew=0.7,
            )
            ax.set(xlim=(low[x], high[x]), ylim=(low[y], high[y]))
            _label(ax, (x, y), case, ticks=3)
            ax.tick_params(labelsize=6, labelbottom=axes is rows[-1])
            ax.set_ylabel(ax.get_ylabel(), fontsize=6, labelpad=1.5)
            ax.set_xlabel(ax.get_xlabel() if axes is rows[-1] else "", fontsize=6, labelpad=2)
        name = shortened(cell.method, KEY_LETTERS - 6)
        figure.text(
            0.01,
            axes[0].get_position().y1 + 0.06 / figure.get_figheight(),
            name,
            weight="bold",
            **as_text(),
        )
    views = ", seen along each objective in turn" if len(pairs) > 1 else ""
    caption = f"Each method's pooled front on {case.label} (crosses), over the {case.reference.kind} front (grey){views}."
    yield Picture.of(figure, file_stem("fronts", number, case.label), caption, case.label)


def _dark(colour: str) -> tuple[float, ...]:
    """So that even a light colour stands out from the reference front, in grey."""
    return tuple(0.7 * part for part in to_rgb(colour))


def _rows_of_panels(rows: int, columns: int, digits: int) -> tuple[Figure, list[list[Axes]]]:
    """The sizes are in inches."""
    panel, above, below, beside = 0.68 if columns > 1 else 0.9, 0.22, 0.3, 0.2 + 0.055 * digits
    height = rows * (panel + above) + below
    width = (COLUMN - 0.06) / columns - beside
    margins = {
        "left": beside / COLUMN,
        "right": 1 - 0.06 / COLUMN,
        "bottom": below / height,
        "top": 1 - above / height,
    }
    figure = Figure((COLUMN, height))
    spaces = {"wspace": beside / width, "hspace": above / panel}
    return figure, figure.subplots(
        rows, columns, squeeze=False, gridspec_kw=margins | spaces
    ).tolist()


def attainment(number: int, case: Case, methods: Methods) -> Iterator[Picture]:
    cells = [(cell, look) for cell, look in drawn(case, methods) if len(cell.runs) > 1]
    if not (pairs := _pairs(case)) or not cells:
        return
    has_bands = len(cells) <= MAX_BANDS
    figure, axes = stacked_panels(len(pairs), cells, share_x=False)
    for ax, pair in zip(axes, pairs, strict=True):
        surfaces = [
            _surfaces(cell, pair, (50, 0, 100) if has_bands else (50,)) for cell, _ in cells
        ]
        points = np.concatenate([surface for own in surfaces for surface in own])
        low, high = _limits(points, case, 0.12)
        steps, off_the_top = np.unique([*points[:, 0], high[0]]), 2 * high[1] - low[1]
        for place, ((_, look), own) in enumerate(zip(cells, surfaces, strict=True)):
            median, *band = (
                np.append(s[:, 1], off_the_top)[np.searchsorted(s[:, 0], steps, "right") - 1]
                for s in own
            )
            if band:
                ax.fill_between(
                    steps, band[0], band[1], step="post", color=look.colour, alpha=0.12, linewidth=0
                )
            x, y = _staircase(steps[median < off_the_top], median[median < off_the_top], high[1])
            ax.plot(x, y, markevery=staggered(place, len(cells)), **look.line)
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
        _label(ax, pair, case, ticks=5)
    caption = f"Attainment surfaces on {case.label}: half of a method's runs reach its line."
    caption += " The band goes from what any run reaches to what all do." if has_bands else ""
    yield Picture.of(figure, file_stem("attainment", number, case.label), caption, case.label)


def _staircase(xs: Front, ys: Front, top: float) -> tuple[Front, Front]:
    """With many points on each step, as markers stand on points only."""
    corners = np.repeat(xs, 2), np.append(top, np.repeat(ys, 2)[:-1])
    along = np.linspace(0, len(corners[0]) - 1, 12 * (len(corners[0]) - 1) + 1)
    x, y = (np.interp(along, np.arange(len(values)), values) for values in corners)
    return x, y


def _pairs(case: Case) -> list[Pair]:
    return list(combinations(range(len(case.instance.objectives)), 2))


def _limits(points: Front, case: Case, share: float) -> tuple[Front, Front]:
    margin = share * np.maximum(np.ptp(points, axis=0), 1 / case.instance.scale)
    return points.min(axis=0) - margin, points.max(axis=0) + margin


def _surfaces(cell: Cell, pair: Pair, percentiles: tuple[int, ...]) -> list[Front]:
    """What so many of the runs reach, each sorted by its first objective."""
    fronts = [run.front[:, pair] for run in cell.runs[:MAX_RUNS]]
    runs = np.repeat(np.arange(1, len(fronts) + 1), [len(front) for front in fronts])
    return [
        np.unique(moocore.eaf(np.concatenate(fronts), runs, percentiles=[level])[:, :2], axis=0)
        for level in percentiles
    ]


def _label(ax: Axes, pair: Pair, case: Case, ticks: int) -> None:
    x, y = (label_of(case.instance.objectives[column]) for column in pair)
    ax.set(xlabel=x, ylabel=y)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(
            MaxNLocator(ticks, integer=bool((case.front % 1 == 0).all()), min_n_ticks=1)
        )
