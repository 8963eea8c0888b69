"""A grid search as heat maps."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from dipso_core.plots.style import as_text
from pipeline.analysis import paper
from pipeline.analysis.comparisons import method_ranks
from pipeline.analysis.study import Study
from pipeline.report.picture import Picture

from .canvas import COLUMN_WIDTH, MAX_HEIGHT, file_stem, wrapped

MAX_PANELS = 12
MAX_LABELLED_COLUMNS = 7  # With more, the tiles are too narrow for text.
FRAME_COLOUR = "#D55E00"


class _Tile(NamedTuple):
    """One method of a grid search."""

    settings: dict[str, Any]
    ratio: float
    is_papers_choice: bool


class _Factor(NamedTuple):
    """A setting that a grid search varies, with its values in order."""

    key: str
    values: list[Any]

    def place_of(self, tile: _Tile) -> int:
        return self.values.index(tile.settings.get(self.key))


# This stands for the y axis where only one setting varies.
_ONE_ROW = _Factor("", [None])


def heat_maps(study: Study) -> Iterator[Picture]:
    if not paper.is_grid_search(study):
        return
    by_algorithm: dict[str, list[_Tile]] = {}
    for method, _, ratio in method_ranks(study):
        run = study.methods[method]
        tile = _Tile(run.parameters | run.limits, ratio, paper.has_papers_parameters(run))
        by_algorithm.setdefault(run.algorithm, []).append(tile)
    for number, (algorithm, tiles) in enumerate(by_algorithm.items(), 1):
        factors = _factors(tiles)
        if not factors:
            continue
        caption = f"The settings of {algorithm}, averaged over the instances."
        if any(tile.is_papers_choice for tile in tiles):
            caption += " A frame marks the paper's choice."
        yield Picture.of(_figure(tiles, factors), file_stem("grid", number, algorithm), caption)


def _factors(tiles: Sequence[_Tile]) -> list[_Factor]:
    factors = []
    for key in dict.fromkeys(key for tile in tiles for key in tile.settings):
        values = [tile.settings.get(key) for tile in tiles]
        # Values are told apart by their text, as a list cannot be hashed.
        distinct = {str(value): value for value in values}.values()
        if len(distinct) > 1:
            factors.append(_Factor(key, sorted(distinct, key=_numbers_first)))
    return factors


def _numbers_first(value: Any) -> tuple[int, Any]:
    return (0, value) if isinstance(value, int | float) else (1, str(value))


def _figure(tiles: Sequence[_Tile], factors: Sequence[_Factor]) -> Figure:
    """The last two factors span a panel, and there is a panel for each choice of the others."""
    if len(factors) == 1:
        factors = [_ONE_ROW, *factors]
    *others, y_factor, x_factor = factors
    by_title: dict[str, list[_Tile]] = {}
    for tile in tiles:
        title = ", ".join(f"{key}={tile.settings.get(key)}" for key, _ in others)
        by_title.setdefault(title, []).append(tile)
    titles = list(by_title)[:MAX_PANELS]

    columns = 1 if len(titles) <= 4 else 2
    rows = math.ceil(len(titles) / columns)
    figure = Figure((COLUMN_WIDTH, min(MAX_HEIGHT, 0.5 + 1.6 * rows)), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False).ravel()
    used, spare = np.split(axes, [len(titles)])
    ratios = [tile.ratio for tile in tiles]
    # The scale must have some range, even if all ratios are equal.
    scale = Normalize(min(ratios) - 1e-9, max(ratios))
    for ax, title in zip(used, titles, strict=True):
        _panel(ax, by_title[title], x_factor, y_factor, scale)
        ax.set_title(wrapped(title, 44 // columns), **as_text())
    for ax in spare:
        ax.remove()
    figure.colorbar(used[0].images[0], ax=used, label="Mean hypervolume ratio", location="bottom")
    return figure


def _panel(
    ax: Axes, tiles: Sequence[_Tile], x_factor: _Factor, y_factor: _Factor, scale: Normalize
) -> None:
    columns = len(x_factor.values)
    has_room_for_text = columns <= MAX_LABELLED_COLUMNS
    font_size = 7 if columns <= 4 else 5.5
    ratios = np.full((len(y_factor.values), columns), np.nan)
    for tile in tiles:
        x = x_factor.place_of(tile)
        y = y_factor.place_of(tile)
        ratios[y, x] = tile.ratio
        if has_room_for_text:
            text = f"{tile.ratio:.3f}"
            colour = "black" if scale(tile.ratio) > 0.55 else "white"
            ax.text(x, y, text, ha="center", va="center", fontsize=font_size, color=colour)
        if tile.is_papers_choice:
            ax.add_patch(_frame(x, y))
    ax.imshow(ratios, cmap="cividis", norm=scale, aspect="auto", origin="lower")

    x_labels = [str(value) for value in x_factor.values]
    y_labels = [] if y_factor is _ONE_ROW else [str(value) for value in y_factor.values]
    ax.set_xticks(range(columns), x_labels, rotation=0 if has_room_for_text else 90, **as_text())
    ax.set_yticks(range(len(y_labels)), y_labels, **as_text())
    ax.set(xlabel=x_factor.key, ylabel=y_factor.key)


def _frame(x: int, y: int) -> Rectangle:
    side = 0.92
    corner = x - side / 2, y - side / 2
    return Rectangle(corner, side, side, fill=False, edgecolor=FRAME_COLOUR, linewidth=1.8)
