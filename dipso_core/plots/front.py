"""A front in one picture."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from .style import OBJECTIVE_LABELS, new_axes

MAX_NUMBERED = 30


def plot_front(front: NDArray[Any], ax: Axes | None = None) -> Axes:
    """Makespan against total workload, coloured by maximum workload. A few points are numbered from 1, by row."""
    ax = ax or new_axes((7, 4.5))
    front = np.asarray(front)
    few, whole = len(front) <= MAX_NUMBERED, bool((front % 1 == 0).all())
    dots = ax.scatter(
        front[:, 0], front[:, 1], c=front[:, 2], s=70 if few else 22, cmap="cividis", edgecolors="#333", linewidths=0.5
    )
    scale = ax.figure.colorbar(dots, ax=ax, label=OBJECTIVE_LABELS[2])
    if few:
        for number, (makespan, total, _) in enumerate(front, 1):
            ax.annotate(str(number), (makespan, total), xytext=(6, 5), textcoords="offset points", fontsize=9)
    for axis in (ax.xaxis, ax.yaxis, scale.long_axis):
        axis.set_major_locator(MaxNLocator(7, integer=whole, min_n_ticks=1))
    ax.set(xlabel=OBJECTIVE_LABELS[0], ylabel=OBJECTIVE_LABELS[1], axisbelow=True)
    ax.ticklabel_format(useOffset=False)
    ax.margins(0.08)
    ax.grid(color="#eee")
    return ax
