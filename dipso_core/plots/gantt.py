"""Draws a schedule as a Gantt chart."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import cycle
from typing import Any, NamedTuple, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.legend import Legend
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from dipso_core.bars import Period, crew_pauses
from dipso_core.model.exact_schedule import ExactSchedule
from dipso_core.model.instance import Instance
from dipso_core.model.parts import goes_into
from dipso_core.model.schedule import Schedule

from .dates import label_with_dates
from .labels import PlacedLabel, add_texts, fitted_label, width_of
from .marks import BAR_HEIGHT, add_marks
from .rows import Rows
from .style import FILL_COLOURS, OUTLINE_COLOUR, as_text, new_axes, shortened

_MAX_JOBS_IN_KEY = 150
_MAX_NAMED_MACHINES = 150
_KEY_FONT_SIZE = 8
_POINTS_PER_INCH = 72
_MARGIN_INCHES = 0.05

_Pauses = dict[int, list[Period]]


class _BarLabels(NamedTuple):
    placed: list[PlacedLabel]
    numbered_jobs: set[int]  # those with a bar that shows a number in place of the name
    needs_key: bool


def gantt_size(instance: Instance, schedule: Schedule) -> tuple[float, float]:
    """Choose a size for a Gantt chart, at which most bars have room for their labels.

    Args:
        instance: The shop.
        schedule: A schedule of that shop.

    Returns:
        The figure's width and height in inches, for Matplotlib's `figsize`. The width is from 9 to
        26, and the height at most 40.
    """
    durations = schedule.end - schedule.start
    durations = durations[durations > 0]
    # So many of the shorter bars would fill the time axis.
    span = schedule.end.max() - min(0, schedule.start.min())
    bars_across = span / np.quantile(durations, 0.15) if len(durations) else 1
    width = float(np.clip(1.5 + 0.125 * bars_across, 9, 26))
    rows = Rows(instance, schedule).count
    row_height = 0.42 if rows <= 30 else 0.3
    height = min(1.3 + row_height * rows, 40)
    return width, height


def plot_gantt(instance: Instance, schedule: Schedule, ax: Axes | None = None) -> Axes:
    """Plot a schedule as a Gantt chart, with a row for each machine and a colour for each order.

    A bar shows its job's name or, for a part, its order's. Where neither fits it shows the job's
    number, and a key below the chart gives the names of up to 150 jobs. Closures, breakdowns,
    pauses for a worker or tool, changeovers and work that is past its due date are marked. So are
    the present, finished work and moved operations after `replan`. The time axis shows dates if the
    shop has a start. The operations that an unlimited machine runs at once stand one below another.

    Args:
        instance: The shop.
        schedule: A schedule of that shop, such as one of `Result.schedules`.
        ax: The axes to draw on. Labels are fitted to the size that they have at this call. By
            default a new pyplot figure is made, of the size that `gantt_size` chooses, and
            taller if there is a key.

    Returns:
        The axes that were drawn on.
    """
    if ax is None:
        return fill_with_gantt(instance, schedule, new_axes(gantt_size(instance, schedule)))
    add_texts(ax, plot_bars(instance, schedule, ax))
    return ax


def fill_with_gantt(instance: Instance, schedule: Schedule, ax: Axes) -> Axes:
    """Draw on the only axes of a figure with a constrained layout.

    The figure grows to hold a key, which would otherwise squeeze the bars under their labels.
    """
    figure = cast(Figure, ax.figure)
    rows = Rows(instance, schedule)
    pauses = _crew_pauses(instance, schedule)
    _add_bars_and_axes(ax, instance, schedule, rows, pauses)
    ConstrainedLayoutEngine().execute(figure)
    labels = _bar_labels(ax, instance, schedule, rows, pauses)
    add_texts(ax, labels.placed)
    if labels.needs_key:
        key = _add_job_key(ax, instance, labels.numbered_jobs)
        overhang = max(0, -key.get_window_extent().y0 / figure.dpi)
        figure.set_figheight(figure.get_figheight() + overhang + _MARGIN_INCHES)
    return ax


def plot_bars(instance: Instance, schedule: Schedule, ax: Axes) -> list[PlacedLabel]:
    """Draw all of the chart but the bars' labels, and return those."""
    rows = Rows(instance, schedule)
    pauses = _crew_pauses(instance, schedule)
    _add_bars_and_axes(ax, instance, schedule, rows, pauses)
    labels = _bar_labels(ax, instance, schedule, rows, pauses)
    if labels.needs_key:
        _add_job_key(ax, instance, labels.numbered_jobs)
    return labels.placed


def _crew_pauses(instance: Instance, schedule: Schedule) -> _Pauses:
    return crew_pauses(ExactSchedule.of(instance, schedule)) if instance.resources else {}


def _add_bars_and_axes(
    ax: Axes, instance: Instance, schedule: Schedule, rows: Rows, pauses: _Pauses
) -> None:
    _add_bars(ax, instance, schedule, rows)
    ax.axvline(schedule.end.max(), color=OUTLINE_COLOUR, linestyle=":", linewidth=1)
    _set_time_axis(ax, instance, schedule)
    _set_machine_axis(ax, instance, rows)
    ax.spines[["top", "right", "left"]].set_visible(False)
    add_marks(ax, instance, schedule, rows, pauses)


def _add_bars(ax: Axes, instance: Instance, schedule: Schedule, rows: Rows) -> None:
    colours = np.array(_job_colours(instance))[list(instance.job_of)]
    start = schedule.start
    end = schedule.end
    top = rows.middle - rows.height * BAR_HEIGHT / 2
    bottom = rows.middle + rows.height * BAR_HEIGHT / 2
    corners = np.array([(start, top), (end, top), (end, bottom), (start, bottom)])
    corners_by_bar = list(corners.transpose(2, 0, 1))
    bars = PolyCollection(
        corners_by_bar,
        facecolors=colours,
        edgecolors=OUTLINE_COLOUR,
        linewidths=0.5 if len(colours) < 1000 else 0.2,
    )
    ax.add_collection(bars)

    # An operation that takes no time has no bar to see, so it gets a marker.
    is_instant = start == end
    if instance.past:  # such as those that are finished, but nobody has said when
        is_instant[list(instance.past.finished)] = False
    if is_instant.any():
        ax.scatter(
            start[is_instant],
            top[is_instant],
            s=22,
            c=colours[is_instant],
            marker="v",
            ec=OUTLINE_COLOUR,
            zorder=3,
            clip_on=False,
        )


def _orders(instance: Instance) -> list[int]:
    """By job, the order for which it is a part, or else itself."""
    wholes = goes_into(instance)
    orders = []
    for job in range(len(wholes)):
        while wholes[job]:
            job = wholes[job][0]
        orders.append(job)
    return orders


def _job_colours(instance: Instance) -> list[str]:
    orders = _orders(instance)
    # The last colour is grey, which would be taken for finished work.
    palette = FILL_COLOURS[:-1] if instance.past else FILL_COLOURS
    colours = dict(zip(sorted(set(orders)), cycle(palette)))
    return [colours[order] for order in orders]


def _set_time_axis(ax: Axes, instance: Instance, schedule: Schedule) -> None:
    first = min(0, schedule.start.min())
    last = max(schedule.end.max(), float(instance.past.now) if instance.past else 0)
    ax.set(xlim=(first, last + (0.01 * (last - first) or 1)), xlabel="Time", axisbelow=True)
    ax.xaxis.set_major_locator(MaxNLocator(12, steps=[1, 2, 5, 10], integer=instance.scale == 1))
    if instance.clock:
        width, _ = _size_in_points(ax)
        label_with_dates(ax, instance.clock, width)
    ax.grid(axis="x", color="#e8e8e8")


def _set_machine_axis(ax: Axes, instance: Instance, rows: Rows) -> None:
    ax.set_ylim(rows.count - 0.4, -0.6)
    stride = math.ceil(instance.machines / _MAX_NAMED_MACHINES)
    named = range(0, instance.machines, stride)
    names = [shortened(instance.machine_names[machine]) for machine in named]
    middles = (rows.first + rows.last) / 2
    ax.set_yticks(middles[::stride], names, fontsize=9, **as_text())
    ax.tick_params(axis="y", length=0)
    # A band shows which lanes belong to the one name.
    for machine in instance.unlimited:
        ax.axhspan(*rows.extent(machine), color="#edf1f6", linewidth=0, zorder=0)


def _size_in_points(ax: Axes) -> tuple[float, float]:
    width, height = np.array(ax.bbox.size) * _POINTS_PER_INCH / ax.figure.dpi
    return width, height


def _bar_labels(
    ax: Axes, instance: Instance, schedule: Schedule, rows: Rows, pauses: _Pauses
) -> _BarLabels:
    """Fit a name or a number to each bar, and tell whether the numbers need a key."""
    names = instance.job_names
    orders = _orders(instance)
    names_are_numbers = all(name in (f"J{j}", str(j)) for j, name in enumerate(names, 1))
    number_sign = "" if names_are_numbers else "#"
    axes_width, axes_height = _size_in_points(ax)
    points_per_time = axes_width / np.ptp(ax.get_xlim())
    heights = axes_height * (BAR_HEIGHT / rows.count) * rows.height

    labels = []
    numbered_jobs = set()
    all_names_fit = True
    columns = (schedule.machine.tolist(), schedule.start.tolist(), schedule.end.tolist())
    operations = zip(instance.job_of, *columns, strict=True)
    for operation, (job, machine, start, end) in enumerate(operations):
        left, right = _longest_stretch(pauses.get(operation, instance.closed[machine]), start, end)
        height = heights[operation]
        width = points_per_time * (right - left)
        label = fitted_label(names[job], width, height)
        label = label or fitted_label(names[orders[job]], width, height)
        if label is None:
            all_names_fit = False
            label = fitted_label(f"{number_sign}{job + 1}", width, height)
            if label is not None:
                numbered_jobs.add(job)
        if label is not None:
            labels.append(((left + right) / 2, rows.middle[operation], label))
    needs_key = not all_names_fit and not names_are_numbers and len(names) <= _MAX_JOBS_IN_KEY
    return _BarLabels(labels, numbered_jobs, needs_key)


def _longest_stretch(closed: Sequence[Any], start: float, end: float) -> Period:
    """Return the longest part of an operation between its pauses."""
    pauses = closed[bisect_left(closed, (start,)) : bisect_left(closed, (end,))]
    starts = [start, *(float(until) for _, until in pauses)]
    ends = [*(float(since) for since, _ in pauses), end]
    return max(zip(starts, ends, strict=True), key=lambda stretch: stretch[1] - stretch[0])


def _add_job_key(ax: Axes, instance: Instance, numbered_jobs: set[int]) -> Legend:
    labels = [shortened(name) for name in instance.job_names]
    for job in numbered_jobs:
        labels[job] = f"#{job + 1} {labels[job]}"
    swatches = [
        Patch(facecolor=colour, edgecolor=OUTLINE_COLOUR, linewidth=0.5)
        for colour in _job_colours(instance)
    ]
    axes_width, _ = _size_in_points(ax)
    # A swatch and its gaps are three font sizes wide.
    column_width = _KEY_FONT_SIZE * (max(map(width_of, labels)) + 3)
    key = ax.legend(
        swatches,
        [""] * len(labels),
        ncols=max(1, int(axes_width / column_width)),
        fontsize=_KEY_FONT_SIZE,
        frameon=False,
        handlelength=1,
        columnspacing=1,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=6 if instance.clock else 4.5,
    )
    # The labels are set afterwards, as a legend drops those that begin with "_".
    for text, label in zip(key.get_texts(), labels, strict=True):
        text.set(text=label, **as_text())
    return key
