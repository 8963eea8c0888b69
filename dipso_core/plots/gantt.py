"""A schedule as a Gantt chart."""

import math
from bisect import bisect_left
from datetime import datetime
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.dates import AutoDateLocator, num2date
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from dipso_core.model.clock import Clock
from dipso_core.model.grids import Closures
from dipso_core.model.instance import Instance
from dipso_core.model.schedule import Schedule

from .labels import Placed, add_texts, fitting, width_of
from .marks import BAR_HEIGHT, add_marks
from .style import FILL_COLOURS, as_text, new_axes, shortened

MAX_KEYED_JOBS = 150


def gantt_size(instance: Instance, schedule: Schedule) -> tuple[float, float]:
    """A figure size, in inches, at which most bars have room for their labels."""
    times = (schedule.end - schedule.start)[schedule.end > schedule.start]
    bars_across = schedule.end.max() / np.quantile(times, 0.15) if len(times) else 1
    row = 0.42 if instance.machines <= 30 else 0.3
    return float(np.clip(1.5 + 0.125 * bars_across, 9, 26)), min(1.3 + row * instance.machines, 40)


def plot_gantt(instance: Instance, schedule: Schedule, ax: Axes | None = None) -> Axes:
    """One row a machine, one colour a job. Where a job's name does not fit, its number does, with a key below."""
    ax = ax or new_axes(gantt_size(instance, schedule))
    add_texts(ax, plot_bars(instance, schedule, ax))
    return ax


def plot_bars(instance: Instance, schedule: Schedule, ax: Axes) -> list[Placed]:
    """All of the chart but the bars' labels, which it returns."""
    jobs = np.array(instance.job_of)
    colours = np.array(FILL_COLOURS)[jobs % len(FILL_COLOURS)]
    start, end, row, makespan = schedule.start, schedule.end, schedule.machine, schedule.end.max()
    top, bottom = row - BAR_HEIGHT / 2, row + BAR_HEIGHT / 2
    corners = np.array([(start, top), (end, top), (end, bottom), (start, bottom)]).transpose(
        2, 0, 1
    )
    edge = 0.5 if len(jobs) < 1000 else 0.2
    ax.add_collection(
        PolyCollection(list(corners), facecolors=colours, edgecolors="#333", linewidths=edge)
    )
    if (instant := start == end).any():
        ax.scatter(
            start[instant],
            top[instant],
            22,
            colours[instant],
            marker="v",
            ec="#333",
            zorder=3,
            clip_on=False,
        )
    ax.axvline(makespan, color="#333", linestyle=":", linewidth=1)
    ax.set(
        xlim=(0, makespan * 1.01 or 1),
        ylim=(instance.machines - 0.4, -0.6),
        xlabel="Time",
        axisbelow=True,
    )
    named = range(0, instance.machines, math.ceil(instance.machines / 150))
    ax.set_yticks(
        named, [shortened(instance.machine_names[k]) for k in named], fontsize=9, **as_text()
    )
    ax.xaxis.set_major_locator(MaxNLocator(12, steps=[1, 2, 5, 10], integer=instance.scale == 1))
    if instance.clock:
        _label_with_dates(ax, instance.clock)
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.grid(axis="x", color="#e8e8e8")
    if marks := add_marks(ax, instance, schedule):
        place: dict[str, Any] = {
            "loc": "upper right",
            "bbox_to_anchor": (1, 0),
            "borderaxespad": 2.2,
        }
        ax.add_artist(
            ax.legend(handles=marks, ncols=len(marks), fontsize=8, frameon=False, **place)
        ).set_clip_on(False)
    return _labels(ax, instance, schedule)


def _label_with_dates(ax: Axes, clock: Clock) -> None:
    first, last = map(clock.date, ax.get_xlim())
    locator = AutoDateLocator(minticks=4, maxticks=11)
    dates = [date.replace(tzinfo=None) for date in num2date(locator.tick_values(first, last))]
    dates = [date for date in dates if first <= date <= last]
    is_one_day = first.date() == last.date()
    forms = ["%H:%M" if date.hour or date.minute else "%a %d %b" for date in dates]
    ax.set_xticks(
        [float(clock.time(date)) for date in dates],
        list(map(datetime.strftime, dates, forms)),
        fontsize=8,
    )
    ax.set_xlabel(f"{first:%a %d %b %Y}" if is_one_day else "")


def _labels(ax: Axes, instance: Instance, schedule: Schedule) -> list[Placed]:
    names = instance.job_names
    numbered = all(name in (f"J{j}", str(j)) for j, name in enumerate(names, 1))
    width, height = np.array(ax.bbox.size) * 72 / ax.figure.dpi
    height *= BAR_HEIGHT / instance.machines
    labels, needs_key, unit = [], False, width / ax.get_xlim()[1]
    columns = (column.tolist() for column in (schedule.machine, schedule.start, schedule.end))
    for job, row, *span in zip(instance.job_of, *columns, strict=True):
        start, end = _longest_stretch(instance.closed[row], *span)
        label = fitting(names[job], length := unit * (end - start), height)
        needs_key |= label is None
        if label := label or fitting(f"{'' if numbered else '#'}{job + 1}", length, height):
            labels.append(((start + end) / 2, row, label))
    if needs_key and not numbered and len(names) <= MAX_KEYED_JOBS:
        _add_key(ax, [f"#{j} {shortened(name)}" for j, name in enumerate(names, 1)], width)
    return labels


def _longest_stretch(closed: Closures, start: float, end: float) -> tuple[float, float]:
    """Of an operation that may pause."""
    pauses = closed[bisect_left(closed, (start,)) : bisect_left(closed, (end,))]
    edges = [start, *(float(edge) for pause in pauses for edge in pause), end]
    return max(
        zip(edges[::2], edges[1::2], strict=True), key=lambda stretch: stretch[1] - stretch[0]
    )


def _add_key(ax: Axes, labels: list[str], width: float) -> None:
    swatches = [
        Patch(facecolor=FILL_COLOURS[j % len(FILL_COLOURS)], edgecolor="#333", linewidth=0.5)
        for j in range(len(labels))
    ]
    columns = max(1, int(width / (8 * (max(map(width_of, labels)) + 3))))
    place: dict[str, Any] = {
        "loc": "upper center",
        "bbox_to_anchor": (0.5, 0),
        "borderaxespad": 4.5,
    }
    key = ax.legend(
        swatches,
        labels,
        ncols=columns,
        fontsize=8,
        frameon=False,
        handlelength=1,
        columnspacing=1,
        **place,
    )
    for text in key.get_texts():
        text.set(**as_text())
