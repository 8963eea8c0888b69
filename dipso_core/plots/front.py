"""Draws a front in one picture."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from dipso_core.model.objectives import PAPER_OBJECTIVES
from dipso_core.words import label_of, rounded

from .style import LINE_COLOURS, OUTLINE_COLOUR, new_axes

_MAX_NUMBERED_POINTS = 30


def plot_front(
    front: NDArray[Any], ax: Axes | None = None, objectives: Sequence[str] | None = None
) -> Axes:
    """Plot a front's first objective against its second, coloured by its third.

    If it has at most 30 points, they are numbered from 1 in the order of their rows. A front of one
    objective is drawn as a bar.

    Args:
        front: A row for each point and a column for each objective, as in `Result.front`.
        ax: The axes to draw on. By default a new pyplot figure is made.
        objectives: The name of each column, as in `Instance.objectives`. By default three columns
            are the makespan, the total workload and the maximum workload, and fewer are numbered.

    Returns:
        The axes that were drawn on.

    Raises:
        ValueError: If `objectives` does not have one name for each column.
    """
    front = np.asarray(front)
    labels = _axis_labels(objectives, columns=front.shape[1])
    ax = ax or new_axes((7, 4.5))
    if len(labels) == 1:
        _plot_values(ax, front[:, 0], labels[0])
    else:
        _plot_points(ax, front, labels)
    return ax


def _axis_labels(objectives: Sequence[str] | None, columns: int) -> list[str]:
    if not objectives:
        numbered = [f"objective {number}" for number in range(1, columns + 1)]
        objectives = PAPER_OBJECTIVES if columns == 3 else numbered
    if len(objectives) != columns:
        raise ValueError(f"objectives names {len(objectives)}, but the front has {columns} columns")
    return [label_of(name) for name in objectives]


def _plot_points(ax: Axes, front: NDArray[Any], labels: list[str]) -> None:
    x = front[:, 0]
    y = front[:, 1]
    is_numbered = len(front) <= _MAX_NUMBERED_POINTS
    style: dict[str, Any] = {
        "s": 70 if is_numbered else 22,
        "edgecolors": OUTLINE_COLOUR,
        "linewidths": 0.5,
    }
    scales: list[Axis] = [ax.xaxis, ax.yaxis]
    if len(labels) == 3:
        dots = ax.scatter(x, y, c=front[:, 2], cmap="cividis", **style)
        scales.append(ax.figure.colorbar(dots, ax=ax, label=labels[2]).long_axis)
    else:
        ax.scatter(x, y, color=LINE_COLOURS[0], **style)
        ax.step(*front[np.argsort(x)].T, where="post", color="#bbb", linewidth=1, zorder=0.9)
    if is_numbered:
        for number, point in enumerate(zip(x, y, strict=True), 1):
            ax.annotate(str(number), point, xytext=(6, 5), textcoords="offset points", fontsize=9)

    are_whole = (front % 1 == 0).all(axis=0).tolist()
    for scale, is_whole in zip(scales, are_whole, strict=False):
        scale.set_major_locator(MaxNLocator(7, integer=is_whole, min_n_ticks=1))
    ax.set(xlabel=labels[0], ylabel=labels[1], axisbelow=True)
    ax.ticklabel_format(useOffset=False)
    ax.margins(0.08)
    ax.grid(color="#eee")


def _plot_values(ax: Axes, values: NDArray[Any], label: str) -> None:
    bars = ax.barh(range(len(values)), values, height=0.3, color=LINE_COLOURS[0])
    ax.bar_label(bars, [rounded(value) for value in values.tolist()], padding=4)
    ax.set(xlabel=label, xlim=(0, 1.2 * values.max() or 1), ylim=(len(values), -1), yticks=[])
    ax.spines[["top", "right"]].set_visible(False)
