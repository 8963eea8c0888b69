"""Fronts and attainment surfaces, for each pair of objectives."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import moocore
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from dipso_core.plots.style import label_of, shortened
from pipeline.analysis.reference import Front
from pipeline.analysis.study import Case, Cell

from .canvas import Methods, Picture, file_stem, panels, styled

MAX_RUNS = 200


def fronts(number: int, case: Case, methods: Methods) -> Iterator[Picture]:
    if not (pairs := _pairs(case)):
        return
    cells, kind = styled(case, methods), case.reference.kind
    few = len(case.front) <= 40
    # Markers shrink from one method to the next, so that equal points nest and all show.
    sizes = np.linspace(5 + 2.2 * len(cells), 7, len(cells)) if few else [4] * len(cells)
    series: list[tuple[Front, str, dict[str, Any]]] = [
        (
            cell.front,
            cell.method,
            {"marker": methods[cell.method].marker, "ms": size, "mfc": "none", "c": style["color"]},
        )
        for (cell, style), size in zip(cells, sizes, strict=True)
    ]
    if kind != "pooled":
        series.append((case.reference.front, f"{kind} front", {"marker": ".", "ms": 5 if few else 3, "c": "black"}))
    if not series:
        return
    handles = [Line2D([], [], linestyle="", marker=s["marker"], c=s["c"], mfc=s.get("mfc"), ms=7) for *_, s in series]
    figure, axes = panels(
        len(pairs), f"{shortened(case.label)}: pooled fronts", handles, [label for _, label, _ in series]
    )
    for ax, (x, y) in zip(axes, pairs, strict=True):
        for front, _, style in series:
            ax.plot(front[:, x], front[:, y], linestyle="", **style)
        ax.margins(0.12 if few else 0.04)
        _label(ax, x, y, case)
    caption = f"Each method's pooled front{', seen along each objective in turn' if len(pairs) > 1 else ''}."
    yield Picture.of(figure, file_stem("fronts", number, case.label), caption, case.label)


def attainment(number: int, case: Case, methods: Methods) -> Iterator[Picture]:
    cells = [(cell, style) for cell, style in styled(case, methods) if len(cell.runs) > 1]
    if not (pairs := _pairs(case)) or not cells:
        return
    handles = [Line2D([], [], **style) for _, style in cells]
    figure, axes = panels(
        len(pairs), f"{shortened(case.label)}: attainment", handles, [cell.method for cell, _ in cells]
    )
    for ax, pair in zip(axes, pairs, strict=True):
        surfaces = [_surfaces(cell, pair) for cell, _ in cells]
        points = np.concatenate([surface for three in surfaces for surface in three])
        margin = 0.12 * np.maximum(np.ptp(points, axis=0), 1 / case.instance.scale)
        low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
        steps = np.unique([*points[:, 0], high[0]])
        for width, (_, style), three in zip(
            np.linspace(1 + 0.5 * len(cells), 1.5, len(cells)), cells, surfaces, strict=True
        ):
            best, median, worst = (
                np.append(s[:, 1], high[1] + margin[1])[np.searchsorted(s[:, 0], steps, "right") - 1] for s in three
            )
            ax.fill_between(steps, best, worst, step="post", color=style["color"], alpha=0.12, linewidth=0)
            ax.step([steps[0], *steps], [high[1] + margin[1], *median], where="post", linewidth=width, **style)
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
        _label(ax, *pair, case)
    caption = (
        "Attainment surfaces: half of the runs reach the line. The band goes from what any run reaches to what all do."
    )
    yield Picture.of(figure, file_stem("attainment", number, case.label), caption, case.label)


def _pairs(case: Case) -> list[tuple[int, int]]:
    return list(combinations(range(len(case.instance.objectives)), 2))


def _surfaces(cell: Cell, pair: tuple[int, int]) -> list[Front]:
    """The best, the median and the worst, each sorted by its first objective."""
    fronts = [run.front[:, pair] for run in cell.runs[:MAX_RUNS]]
    runs = np.repeat(np.arange(1, len(fronts) + 1), [len(front) for front in fronts])
    return [
        np.unique(moocore.eaf(np.concatenate(fronts), runs, percentiles=[level])[:, :2], axis=0)
        for level in (0, 50, 100)
    ]


def _label(ax: Axes, x: int, y: int, case: Case) -> None:
    names = case.instance.objectives
    ax.set(xlabel=label_of(names[x]), ylabel=label_of(names[y]))
    ax.ticklabel_format(useOffset=False)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(5, integer=bool((case.front % 1 == 0).all()), min_n_ticks=1))
