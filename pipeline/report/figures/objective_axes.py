"""Axes that show one objective against another."""

from collections.abc import Iterable
from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from dipso_core.words import label_of
from pipeline.analysis.reference import Front
from pipeline.analysis.study import Case

ObjectivePair = tuple[int, int]  # as columns of a front


def objective_pairs(case: Case) -> list[ObjectivePair]:
    return list(combinations(range(len(case.instance.objectives)), 2))


def axis_limits(
    points: Front, columns: Iterable[int], case: Case, margin_share: float
) -> tuple[Front, Front]:
    """Return the low and high limits of those columns, with a margin even around one point."""
    instance = case.instance
    least_steps = [1 / instance.scales[instance.objectives[column]] for column in columns]
    span = np.maximum(np.ptp(points, axis=0), least_steps)
    margin = margin_share * span
    return points.min(axis=0) - margin, points.max(axis=0) + margin


def label_axes(ax: Axes, pair: ObjectivePair, case: Case, ticks: int) -> None:
    x_label, y_label = (label_of(case.instance.objectives[column]) for column in pair)
    ax.set(xlabel=x_label, ylabel=y_label)
    for axis, column in zip((ax.xaxis, ax.yaxis), pair, strict=True):
        is_whole = bool((case.front[:, column] % 1 == 0).all())
        axis.set_major_locator(MaxNLocator(ticks, integer=is_whole, min_n_ticks=1))
