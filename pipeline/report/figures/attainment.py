"""Attainment surfaces, for each pair of objectives: what a share of a method's runs reach."""

from collections.abc import Iterator, Sequence

import moocore
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from pipeline.analysis.reference import Front
from pipeline.analysis.study import Case, Cell
from pipeline.report.picture import Picture

from .canvas import file_stem, stacked_panels, staggered
from .objective_axes import ObjectivePair, axis_limits, label_axes, objective_pairs
from .styles import Series, Styles, series_of

MAX_RUNS = 200
MAX_BANDS = 3  # More would blur.
POINTS_A_SEGMENT = 12
# These are percentiles of a method's runs.
ANY_RUN = 0
HALF_THE_RUNS = 50
ALL_RUNS = 100

Coordinates = NDArray[np.float64]


def attainment(number: int, case: Case, styles: Styles) -> Iterator[Picture]:
    pairs = objective_pairs(case)
    series = [(cell, style) for cell, style in series_of(case, styles) if len(cell.runs) > 1]
    if not pairs or not series:
        return
    has_bands = len(series) <= MAX_BANDS
    figure, axes = stacked_panels(len(pairs), series, share_x=False)
    for ax, pair in zip(axes, pairs, strict=True):
        _panel(ax, case, pair, series, has_bands)
    caption = f"Attainment surfaces on {case.label}: half of a method's runs reach its line."
    if has_bands:
        caption += " The band goes from what any run reaches to what all do."
    yield Picture.of(figure, file_stem("attainment", number, case.label), caption, case.label)


def _panel(
    ax: Axes, case: Case, pair: ObjectivePair, series: Sequence[Series], has_bands: bool
) -> None:
    levels = [HALF_THE_RUNS, ANY_RUN, ALL_RUNS] if has_bands else [HALF_THE_RUNS]
    by_method = [_surfaces(cell, pair, levels) for cell, _ in series]
    points = np.concatenate([surface for own in by_method for surface in own.values()])
    (left, bottom), (right, top) = axis_limits(points, pair, case, margin_share=0.12)
    xs = np.unique([*points[:, 0], right])
    off_the_top = 2 * top - bottom
    for place, (_, style) in enumerate(series):
        surfaces = by_method[place]
        ys = {level: _heights(surfaces[level], xs, off_the_top) for level in levels}
        if has_bands:
            band = ys[ANY_RUN], ys[ALL_RUNS]
            ax.fill_between(xs, *band, step="post", color=style.colour, alpha=0.12, linewidth=0)
        median = ys[HALF_THE_RUNS]
        is_reached = median < off_the_top
        line = _staircase(xs[is_reached], median[is_reached], top)
        ax.plot(*line, markevery=staggered(place, len(series)), **style.line)
    ax.set(xlim=(left, right), ylim=(bottom, top))
    label_axes(ax, pair, case, ticks=5)


def _surfaces(cell: Cell, pair: ObjectivePair, levels: Sequence[int]) -> dict[int, Front]:
    """Return the surface at each level, sorted by its first objective."""
    fronts = [run.front[:, pair] for run in cell.runs[:MAX_RUNS]]
    points = np.concatenate(fronts)
    run_numbers = np.repeat(np.arange(1, len(fronts) + 1), [len(front) for front in fronts])
    surfaces = {}
    for level in levels:
        surface = moocore.eaf(points, run_numbers, percentiles=[level])
        surfaces[level] = np.unique(surface[:, :2], axis=0)
    return surfaces


def _heights(surface: Front, xs: Coordinates, before_start: float) -> Coordinates:
    """Return the surface's height at each x. Left of its first point, that is `before_start`."""
    heights = np.append(before_start, surface[:, 1])
    return heights[np.searchsorted(surface[:, 0], xs, "right")]


def _staircase(xs: Coordinates, ys: Coordinates, top: float) -> tuple[Coordinates, Coordinates]:
    """Trace steps down from the top, with many points on each, as markers stand only on points."""
    corner_xs = np.repeat(xs, 2)
    corner_ys = np.append(top, np.repeat(ys, 2)[:-1])
    corners = np.arange(len(corner_xs))
    segments = len(corners) - 1
    along = np.linspace(0, segments, POINTS_A_SEGMENT * segments + 1)
    return np.interp(along, corners, corner_xs), np.interp(along, corners, corner_ys)
