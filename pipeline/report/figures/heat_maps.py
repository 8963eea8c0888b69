"""A grid search as heat maps."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from dipso_core.plots.style import as_text
from pipeline.analysis import paper
from pipeline.analysis.comparisons import method_ranks
from pipeline.analysis.study import Study

from .canvas import COLUMN, MAX_HEIGHT, Picture, file_stem, wrapped

MAX_PANELS = 12
Setting = dict[str, Any]


def heat_maps(study: Study) -> Iterator[Picture]:
    if not paper.varies_settings(study):
        return
    ratios = {rank.method: rank.mean_hypervolume_ratio for rank in method_ranks(study)}
    for number, algorithm in enumerate(
        dict.fromkeys(study.methods[method].algorithm for method in ratios), 1
    ):
        settings = {
            m: study.methods[m].parameters | study.methods[m].limits
            for m in study.settings_of(algorithm)
        }
        keys = dict.fromkeys(key for setting in settings.values() for key in setting)
        varied = {key: values for key in keys if len(values := _values(key, settings)) > 1}
        if not varied:
            continue
        panels: dict[str, list[str]] = {}  # the last two keys span a panel; the others choose it
        for method, setting in settings.items():
            panels.setdefault(
                ", ".join(f"{key}={setting.get(key)}" for key in list(varied)[:-2]), []
            ).append(method)
        shown = list(panels.items())[:MAX_PANELS]
        columns = 1 if len(shown) <= 4 else 2
        rows = math.ceil(len(shown) / columns)
        figure = Figure((COLUMN, min(MAX_HEIGHT, 0.5 + 1.6 * rows)), layout="constrained")
        axes = figure.subplots(rows, columns, squeeze=False).ravel()
        scale = Normalize(min(ratios[m] for m in settings) - 1e-9, max(ratios[m] for m in settings))
        for ax, (title, methods) in zip(axes, shown, strict=False):
            cells = [
                (settings[m], ratios[m], paper.has_papers_parameters(study.methods[m]))
                for m in methods
            ]
            _panel(ax, cells, list(varied.items())[-2:], scale)
            ax.set_title(wrapped(title, 44 // columns), **as_text())
        for ax in axes[len(shown) :]:
            ax.remove()
        figure.colorbar(
            axes[0].images[0],
            ax=axes[: len(shown)],
            label="Mean hypervolume ratio",
            location="bottom",
        )
        caption = f"The settings of {algorithm}, averaged over the instances."
        if any(paper.has_papers_parameters(study.methods[method]) for method in settings):
            caption += " A frame marks the paper's choice."
        yield Picture.of(figure, file_stem("grid", number, algorithm), caption)


def _values(key: str, settings: dict[str, Setting]) -> list[Any]:
    values = {str(setting.get(key)): setting.get(key) for setting in settings.values()}.values()
    return sorted(
        values, key=lambda value: (0, value) if isinstance(value, int | float) else (1, str(value))
    )


def _panel(
    ax: Axes,
    cells: list[tuple[Setting, float, bool]],
    keys: list[tuple[str, list[Any]]],
    scale: Normalize,
) -> None:
    (y_key, ys), (x_key, xs) = [("", [None]), *keys][-2:]
    grid = np.full((len(ys), len(xs)), np.nan)
    for setting, ratio, is_papers in cells:
        y, x = ys.index(setting.get(y_key)), xs.index(setting.get(x_key))
        grid[y, x] = ratio
        if len(xs) <= 7:
            ax.text(
                x,
                y,
                f"{ratio:.3f}",
                ha="center",
                va="center",
                fontsize=7 if len(xs) <= 4 else 5.5,
                color="black" if scale(ratio) > 0.55 else "white",
            )
        if is_papers:
            ax.add_patch(
                Rectangle(
                    (x - 0.46, y - 0.46), 0.92, 0.92, fill=False, edgecolor="#D55E00", linewidth=1.8
                )
            )
    ax.imshow(grid, cmap="cividis", norm=scale, aspect="auto", origin="lower")
    ax.set_xticks(
        range(len(xs)), list(map(str, xs)), rotation=90 if len(xs) > 7 else 0, **as_text()
    )
    ax.set_yticks(range(len(ys)) if y_key else [], list(map(str, ys)) if y_key else [], **as_text())
    ax.set(xlabel=x_key, ylabel=y_key)
