"""Convergence and diversity over a run."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator, PercentFormatter
from numpy.typing import NDArray

from dipso_core.plots.style import label_of
from pipeline.analysis.scores import hypervolume_curve, lowest_curve, population_of
from pipeline.analysis.study import Case, Cell
from pipeline.store.run_file import Run

from .canvas import Look, Methods, Picture, drawn, file_stem, stacked_panels, staggered

MAX_RUNS = 100
MARKS = 48
MAX_BANDS = 4  # more would blur
Marks = NDArray[np.float64]


def curves(number: int, case: Case, methods: Methods) -> Iterator[Picture]:
    if not (cells := drawn(case, methods)):
        return
    objective = label_of(case.instance.objectives[0])
    for clock, suffix in (("evaluations", ""), ("seconds", "_time")):
        if (marks := _marks(cells, clock)) is None:
            continue
        figure, axes = stacked_panels(2, cells, share_x=True)
        for place, (cell, look) in enumerate(cells):
            runs = cell.runs[:MAX_RUNS]
            own = _until_the_end(marks, runs, clock)
            lowest = np.array([lowest_curve(run, clock, own) for run in runs])
            ratios = np.array([hypervolume_curve(run, case.reference, clock, own) for run in runs])
            for ax, values in zip(
                axes, (np.where(np.isnan(lowest), np.nan, ratios), lowest), strict=True
            ):
                _median(ax, own, values, look, place, len(cells))
        _label(axes, clock, ["Hypervolume ratio", f"Lowest {objective.lower()}"])
        caption = f"What a run on {case.label} has found so far, by {clock}. {_what_lines_are(len(cells))}"
        yield Picture.of(
            figure, file_stem("curves", number, case.label) + suffix, caption, case.label
        )


def diversity(number: int, case: Case, methods: Methods) -> Iterator[Picture]:
    cells = [
        (cell, look)
        for cell, look in drawn(case, methods)
        if all(len(r.history.samples) for r in cell.runs)
    ]
    if not cells or (marks := _marks(cells, "evaluations")) is None:
        return
    figure, axes = stacked_panels(2, cells, share_x=True)
    for place, (cell, look) in enumerate(cells):
        runs = cell.runs[:MAX_RUNS]
        own = _until_the_end(marks, runs, "evaluations")
        distinct = [_sampled(run, "distinct", own) / population_of(run) for run in runs]
        on_front = [_sampled(run, "share_on_front", own) for run in runs]
        for ax, values in zip(axes, (distinct, on_front), strict=True):
            _median(ax, own, values, look, place, len(cells))
    _label(axes, "evaluations", ["Distinct particles", "Population on the front"])
    for ax in axes:
        ax.set_ylim(0, 1.03)
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    caption = f"The population's diversity on {case.label}. {_what_lines_are(len(cells))}"
    yield Picture.of(figure, file_stem("diversity", number, case.label), caption, case.label)


def _marks(cells: Sequence[tuple[Cell, Look]], clock: str) -> Marks | None:
    """From when the quickest method has its starting population. None if the runs took no time."""
    ends = [max(getattr(run, clock) for run in cell.runs) for cell, _ in cells]
    started = min(np.median([_start(run, clock) for run in cell.runs]) for cell, _ in cells)
    last = max(ends)
    earliest = np.clip(
        min(ends) / 30, last / 10**5, last / 10**3
    )  # three decades, or more to show a short method
    first = max(min(started, last / 10), earliest)
    return np.geomspace(first, last, MARKS) if last > 0 else None


def _start(run: Run, clock: str) -> float:
    samples, discoveries = run.history.samples, run.history.discoveries
    return float((samples if len(samples) else discoveries)[clock][0])


def _until_the_end(marks: Marks, runs: Sequence[Run], clock: str) -> Marks:
    """A line ends where its method's longest run does."""
    end = max(getattr(run, clock) for run in runs)
    return np.append(marks[marks < end], max(end, marks[0]))


def _median(ax: Axes, marks: Marks, values: Any, look: Look, place: int, lines: int) -> None:
    low, median, high = np.percentile(values, [25, 50, 75], axis=0)
    if lines <= MAX_BANDS:
        ax.fill_between(marks, low, high, color=look.colour, alpha=0.15, linewidth=0)
    is_short = np.isfinite(median).sum() < MARKS / 4
    ax.plot(
        marks,
        median,
        markevery=[len(marks) - 1] if is_short else staggered(place, lines),
        **look.line,
    )


def _label(axes: Sequence[Axes], clock: str, quantities: Sequence[str]) -> None:
    for ax, quantity in zip(axes, quantities, strict=True):
        ax.set(xscale="log", ylabel=quantity)
        if np.divide(*ax.get_xlim()) < 0.05:
            ax.xaxis.set_minor_locator(NullLocator())
    axes[-1].set_xlabel(clock.capitalize())


def _what_lines_are(lines: int) -> str:
    band = ", with a band between the quartiles" if lines <= MAX_BANDS else ""
    return f"Lines are medians of up to {MAX_RUNS} runs a method{band}."


def _sampled(run: Run, name: str, evaluations: Marks) -> NDArray[np.float64]:
    return np.interp(
        evaluations, run.history.samples["evaluations"], run.history.samples[name], left=np.nan
    )
