"""A front in one picture."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from dipso_core.model.objectives import PAPER_OBJECTIVES
from dipso_core.model.times import format_number

from .style import LINE_COLOURS, label_of, new_axes

MAX_NUMBERED = 30


def plot_front(
    front: NDArray[Any], ax: Axes | None = None, objectives: Sequence[str] | None = None
) -> Axes:
    """The first objective against the second, coloured by the third. A few points are numbered from 1, by row.

    `objectives` names the columns, where they are not the paper's three.
    """
    front = np.asarray(front)
    columns = front.shape[1]
    names = objectives or (
        PAPER_OBJECTIVES if columns == 3 else [f"objective {i + 1}" for i in range(columns)]
    )
    if len(names) != columns:
        raise ValueError(f"objectives names {len(names)}, but the front has {columns} columns")
    ax, labels = ax or new_axes((7, 4.5)), list(map(label_of, names))
    if columns == 1:
        return _plot_value(ax, front[:, 0], labels[0])
    few, whole = len(front) <= MAX_NUMBERED, bool((front % 1 == 0).all())
    colours: dict[str, Any] = (
        {"c": front[:, 2], "cmap": "cividis"} if columns == 3 else {"color": LINE_COLOURS[0]}
    )
    dots = ax.scatter(
        front[:, 0], front[:, 1], s=70 if few else 22, edgecolors="#333", linewidths=0.5, **colours
    )
    axes: list[Axis] = [ax.xaxis, ax.yaxis]
    if columns == 3:
        axes.append(ax.figure.colorbar(dots, ax=ax, label=labels[2]).long_axis)
    else:
        ax.step(
            *front[np.argsort(front[:, 0])].T, where="post", color="#bbb", linewidth=1, zorder=0.9
        )
    if few:
        for number, (x, y, *_) in enumerate(front, 1):
            ax.annotate(str(number), (x, y), xytext=(6, 5), textcoords="offset points", fontsize=9)
    for axis in axes:
        axis.set_major_locator(MaxNLocator(7, integer=whole, min_n_ticks=1))
    ax.set(xlabel=labels[0], ylabel=labels[1], axisbelow=True)
    ax.ticklabel_format(useOffset=False)
    ax.margins(0.08)
    ax.grid(color="#eee")
    return ax


def _plot_value(ax: Axes, values: NDArray[Any], label: str) -> Axes:
    """The front of one objective is one number."""
    bars = ax.barh(range(len(values)), values, 0.3, color=LINE_COLOURS[0])
    ax.bar_label(bars, list(map(format_number, values.tolist())), padding=4)
    ax.set(xlabel=label, xlim=(0, 1.2 * values.max() or 1), ylim=(len(values), -1), yticks=[])
    ax.spines[["top", "right"]].set_visible(False)
    return ax
